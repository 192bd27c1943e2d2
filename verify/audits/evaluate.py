"""The value of one formula."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import limits
from ..errors import InputError, quoted
from ..formula import Formula, Indistinct, Undefined, Value, flatten, given_value
from ..formula.precision import Unsettled
from ..formula.values import is_number
from ..notation.decimals import decimal
from ..output.document import Block, Grid, Paragraph, render
from ..output.result import Renderable, Writers
from .targets import Assignments, assignments

_LONGEST_EXACT = 10**1000


@dataclass(frozen=True)
class Evaluation(Renderable):
    """A formula's value as decimal strings: one under ``value``, or one for each field."""

    formula: str
    digits: int
    values: Mapping[str, str | None]
    exact: str | None = None  # the value as a fraction, where it is known to be one
    doubt: str = ""  # why the digits are estimated
    by_arb: tuple[str, ...] = ()  # the functions whose values are Arb's alone, not mpmath's too

    @property
    def proved(self) -> bool:
        """Whether exact arithmetic or an enclosure settles every digit."""
        return not self.doubt

    @property
    def assurance(self) -> str:
        sure = f"Estimated, not proved: {self.doubt}." if self.doubt else "Every digit is proved."
        if not self.by_arb:
            return sure
        return f"{sure} Taken from Arb's enclosure, not from mpmath: {', '.join(self.by_arb)}."

    @property
    def value(self) -> str | None:
        return self.values.get("value")

    @property
    def _single(self) -> bool:
        return list(self.values) == ["value"]

    def _writers(self) -> Writers:
        return super()._writers() | {"text": self._text}

    def _text(self) -> str:
        """The numbers alone, for other programs to read."""
        return f"{self.value}\n" if self._single else render([self._grid()], "text")

    def _record(self) -> dict[str, Any]:
        record = {"formula": self.formula, "digits": self.digits, "value": self.value}
        return {
            "schema": 1,
            **record,
            "exact": self.exact,
            "values": self.values,
            "proved": self.proved,
            "doubt": self.doubt or None,
            "by_arb": self.by_arb,
        }

    def _grid(self) -> Grid:
        if self._single:
            return Grid(["formula", "value"], [[self.formula, self.value or ""]])
        return Grid(["result", "value"], [[name, x or ""] for name, x in self.values.items()])

    def _blocks(self) -> list[Block]:
        return [self._grid(), Paragraph(self.assurance)]


def evaluate(formula: str, let: Assignments = (), *, digits: int = 30) -> Evaluation:
    """A formula's value, good to ``digits``. ``let`` gives names printed numbers or formulas.

    >>> evaluate("120*sind(x/2)", {"x": "9° 30′"}, digits=10).value
    '9.936984901'
    """
    limits.require_digits(digits)
    parsed = Formula(formula)
    values = {
        name: given_value(name, text)
        for name, text in assignments(let, "--let", "NAME=VALUE").items()
    }
    if missing := [name for name in parsed.names if name not in values]:
        raise InputError(
            f"formula {quoted(formula)}: {quoted(missing[0])} has no value; give it one with --let"
        )
    try:
        result, doubt, by_arb = parsed.decide(
            values, digits, lambda it: (it.settled(digits), it.doubt, it.by_arb)
        )
        if result is None:
            raise Undefined("that result does not exist there")
    except Indistinct as why:
        raise InputError(f"formula {quoted(formula)} has only a bound: {why}") from None
    except Unsettled as why:
        raise InputError(f"formula {quoted(formula)}: {why}") from None
    except Undefined as why:
        raise InputError(f"formula {quoted(formula)} has no value: {why}") from None
    texts = {path or "value": _text(value, digits) for path, value in flatten(result).items()}
    rational = (
        isinstance(result, Fraction) and abs(result.numerator) + result.denominator < _LONGEST_EXACT
    )
    return Evaluation(
        parsed.text,
        digits,
        texts,
        str(result) if rational and not (parsed.functions or doubt) else None,
        doubt,
        by_arb,
    )


def _text(value: Value, digits: int) -> str | None:
    if value is None:
        return None
    return decimal(value, digits) if is_number(value) else str(value)
