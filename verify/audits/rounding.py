"""The true value on the scale of a printed cell, computed until its rounding is sure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from math import floor

from flint import arb

from .. import limits
from ..formula import Formula, TooLarge, Undefined, Value
from ..formula.balls import TAKEN, as_single
from ..formula.inexact import Inexact, is_narrow, simplest
from ..formula.precision import Evaluated
from ..formula.values import LARGEST_BITS, middle
from ..notation import Printed
from ..notation.decimals import exact

_SURE = 10**6  # parts of a unit to which a deviation is known
_FINEST = Fraction(1, 10**100)  # last place in which a value may be taken for zero
_LEAST = arb((1, -LARGEST_BITS))


@dataclass(frozen=True, slots=True)
class TrueFigures:
    figures: Fraction  # unrounded; see Printed.figures_of
    roundings: tuple[int, ...]  # in units of the cell: one, or both neighbours at an exact tie
    negative: bool
    doubt: str  # why the rounding is estimated; empty if it is proved


@lru_cache(maxsize=64)
def around(outer: str, formula: Formula) -> Formula:
    """The formula in the place of x in another."""
    return Formula(outer).substitute({"x": formula})


def truth(formula: Formula, values: Mapping[str, Value], cell: Printed) -> TrueFigures:
    """Raises ``Undefined`` where there is no value. Only the cell decides the precision."""
    digits, question = max(cell.style.places, len(cell.text)) + 10, partial(_settled, cell)
    if not cell.by_logarithm:
        return formula.decide(values, digits, question)
    sign, doubt = around("sign(x)", formula).settled(values)
    if not sign:
        raise Undefined("it is zero there, which has no logarithm")
    found = around("log10(abs(x))", formula).decide(values, digits, question)
    return replace(found, negative=sign < 0, doubt=found.doubt or doubt)


def _settled(cell: Printed, evaluated: Evaluated) -> TrueFigures:
    x = as_single(evaluated.value)
    if isinstance(x, Inexact) and not cell.unit:
        if evaluated.evaluator.last and is_narrow(x.ball) and simplest(x.ball) is None:
            raise Undefined(
                "its value there is no fraction, so the cell has no last place to count in"
            )
    elif isinstance(x, Inexact) and cell.style.power and 0 < abs(x.ball) < _LEAST:
        raise TooLarge(f"its value is under 10^-{limits.MAGNITUDE}, which is the limit")
    value = exact(evaluated.number(x, partial(_settles, cell)))
    if not value and evaluated.doubt == TAKEN and 0 < cell.unit < _FINEST:
        raise Undefined("the highest precision cannot tell it from zero, nor from the cell")
    return on_scale(cell, value, evaluated.doubt)


def on_scale(cell: Printed, value: Fraction, doubt: str) -> TrueFigures:
    figures = value + cell.tens(value)
    return TrueFigures(figures, _roundings(cell, figures), value < 0, doubt)


def _settles(cell: Printed, ball: arb) -> bool:
    """A fraction has to be the value itself, which no ball shows."""
    low, high = (end + cell.tens(end) for end in map(middle, (ball.lower(), ball.upper())))
    if abs(high - low) * _SURE >= cell.unit or _roundings(cell, low) != _roundings(cell, high):
        return False
    # In scientific notation the right text has an exponent, and so a last place, of its own.
    return not cell.style.power or cell.write(low) == cell.write(high)


def _roundings(cell: Printed, figures: Fraction) -> tuple[int, ...]:
    if not cell.unit:
        return ()
    units = figures / cell.unit
    if cell.notation.truncated:
        return (int(units),)
    return (floor(units), floor(units) + 1) if units.denominator == 2 else (round(units),)
