"""The true values of a formula at one point, and how sensitive they are to its inputs."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from flint import ctx
from mpmath import mp

from ...reference.precision import Real, real
from ..formula import Formula, Pole, Undefined, Value, flatten
from ..formula.precision import Evaluated
from ..formula.values import is_number
from ..notation.decimals import decimal, significant
from .draws import Point
from .floats import FloatType
from .following import following
from .specials import INFINITE, below_zero, infinity_at, on_its_side

_DIGITS = 30  # of the values whose differences give a condition number
_NEGLIGIBLE = "1e-9"  # a smaller condition number is written as 0
_PLAIN_BITS = 127  # 38 digits: the first precision for the usual 30, whose results are remembered

_Inputs = dict[str, Fraction]
_Numbers = dict[str, Value]


@dataclass(frozen=True)
class TrueOutputs:
    """Decimal texts, by the ending of their column's name: ``""``, ``_m1``, ``_roots_2``."""

    expected: dict[str, str]
    conditions: dict[str, str]
    doubt: str  # why they are estimated; empty if they are proved


def truth_at(formula: Formula, point: Point, digits: int, type: FloatType) -> TrueOutputs:
    """Every number in the formula's value, rightly rounded, with its condition.

    The condition number of f is Σ |xᵢ ∂f/∂xᵢ| / |f|. Each derivative is the difference quotient
    over one rounding error of xᵢ, so that it stays finite at a double root; |f| is at least the
    smallest normal number, so that it stays finite at a zero. Whole numbers carry no rounding
    error and add nothing.
    """
    values = {name: Fraction(x) for name, x in point.items()}
    below, formula = numbers_in(below_zero(formula, point)), on_its_side(formula, point)
    try:
        true, doubt, plain = formula.decide(values, digits, partial(_found, digits))
    except Pole:
        if infinity := infinity_at(formula, point):
            return TrueOutputs({"": infinity}, {}, INFINITE)
        raise
    step = type.eps / 2
    with mp.workdps(_DIGITS + 10):
        changes = dict.fromkeys(true, mp.zero)
        centre, beside = _beside(formula, values, true, plain)
        for name, x in point.items():
            if x and isinstance(x, float):
                for key, moved in _moved(beside, values, name, step, true).items():
                    changes[key] += abs(real(moved) - real(centre[key]))
        conditions = {
            key: change / real(step) / max(abs(real(true[key])), type.tiny)
            for key, change in changes.items()
        }
        return TrueOutputs(
            {
                key: "-0" if not x and below.get(key, 0) < 0 else _in_full(x, digits)
                for key, x in true.items()
            },
            {key: _short(x) if x > real(_NEGLIGIBLE) else "0" for key, x in conditions.items()},
            doubt,
        )


def _found(digits: int, evaluated: Evaluated) -> tuple[_Numbers, str, bool]:
    """The numbers and their doubt; and whether a plain evaluation will do for the points beside
    this one, since enclosures are not to be had and the first precision sufficed."""
    true = numbers_in(evaluated.settled(digits))
    plain = evaluated.doubt and ctx.prec == evaluated.evaluator.ladder[0]
    return true, evaluated.doubt, bool(plain)


def numbers_in(value: Value) -> _Numbers:
    """The numbers in a result. Words, and results that do not exist, are left out."""
    return {
        re.sub(r"\W+", "_", f".{path}").rstrip("_"): Fraction(x) if isinstance(x, bool) else x
        for path, x in flatten(value).items()
        if is_number(x) or isinstance(x, bool)
    }


def _beside(
    formula: Formula, values: _Inputs, true: _Numbers, plain: bool
) -> tuple[_Numbers, Callable[[_Inputs], _Numbers]]:
    """The cheapest sound way to the results next to a point, and what it gives at the point."""
    if not plain:
        return true, lambda there: numbers_in(formula.settle(there, _DIGITS))

    def numbers(evaluate: Callable[[_Inputs], Value], there: _Inputs) -> _Numbers:
        with mp.workprec(_PLAIN_BITS):
            return numbers_in(evaluate(there))

    with suppress(Undefined), mp.workprec(_PLAIN_BITS):
        quick = following(formula, values)
        if quick and (centre := numbers(quick, values)).keys() == true.keys():
            return centre, partial(numbers, quick)
    return true, partial(numbers, formula.evaluate)


def _moved(
    beside: Callable[[_Inputs], _Numbers],
    values: _Inputs,
    name: str,
    step: Fraction,
    true: _Numbers,
) -> _Numbers:
    """The results with one input moved, to whichever side keeps them all; none if neither does."""
    for factor in (1 - step, 1 + step):
        with suppress(Undefined):
            if (found := beside(values | {name: values[name] * factor})).keys() == true.keys():
                return found
    return {}


def _in_full(x: Real, digits: int) -> str:
    """With its trailing zeros, by which a reader sees that no digits were lost on the way."""
    if not x:
        return "0"
    text: str = mp.nstr(
        significant(x, digits), digits, strip_zeros=False, min_fixed=-5, max_fixed=digits
    )
    return text.replace(".e", "e").removesuffix(".")


def _short(x: Real) -> str:
    return decimal(x, 3) if x < 10**6 else mp.nstr(x, 3, max_fixed=0)
