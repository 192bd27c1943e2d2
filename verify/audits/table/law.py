"""What the stages share: the law that a column should obey, and the judgement on one cell."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import isnan
from typing import Any, ClassVar, NamedTuple, Self

from flint import ctx

from ...errors import quoted
from ...formula import Formula, Undefined, Value, value_of
from ...formula.values import ball_of
from ...notation import Printed
from ...notation.column import BLANK, Column
from ...notation.decimals import decimal, fixed
from ..model import SOUND, Cause, Cell, Fix, FoundLaw, Options, Verdict
from ..reasons import Reason, Why
from ..rounding import TrueFigures, around, truth

# An error is gross if no computer, however rough, would come to it: it is so many times the
# allowance, and has spoilt more than the last digit.
_GROSS_ALLOWANCES, GROSS_UNITS = 3, 10
_BALL_BITS = 400  # more than the figures of any printed input
FARTHEST = 1e99  # units; squares of larger deviations would overflow a float


class Judgement(NamedTuple):
    verdict: Verdict
    reasons: tuple[Reason, ...] = ()
    off: int | None = None  # units from the correctly rounded value
    deviation: Fraction | None = None
    figures: Fraction | None = None  # the true ones, unrounded
    right: str | None = None
    value: str | None = None
    cause: Cause | None = None
    new_lead: bool = False  # an abbreviated cell that is right under other leading figures
    too_large: bool = False  # the law's value passes a limit
    doubt: str = ""  # why the verdict is estimated; empty if it is proved
    stays: bool = False  # its text is right as it stands once the sign above it is corrected
    restored: bool = True  # its right text is known well enough to be written
    leeway: float = 0  # units on either side that rounded inputs leave open, if that mattered
    law: FoundLaw | None = None  # that speaks against it, if the law was found and not stated
    evidence: float = 0  # in bits, for such a finding: the surest have the most
    origin: str = ""  # of such a finding, where later values show it
    source: int | None = None  # the row with the first error of its run

    @property
    def fits(self) -> bool:
        return self.verdict in SOUND

    @property
    def why(self) -> Why | None:
        return self.reasons[0].why if self.reasons else None

    def because(self, reason: Reason, **changes: Any) -> "Judgement":
        return self._replace(reasons=(reason,), **changes)


class Discovery(NamedTuple):
    """What a search found in a table of which nothing was said."""

    laws: list[FoundLaw]
    judged: dict[tuple[int, int], Judgement]  # by row and column of the sheet


def as_cell(judged: Judgement, fix: Fix, **place: Any) -> Cell:
    """A judgement as a report has it. ``place`` gives the other fields of the cell."""
    return Cell(
        verdict=judged.verdict,
        corrected=judged.right,
        value=judged.value,
        deviation=None if judged.deviation is None else fixed(judged.deviation),
        cause=judged.cause if judged.verdict == "error" else None,
        note="; ".join(map(str, judged.reasons)),
        reasons=judged.reasons,
        edits=fix.edits,
        risk=fix.risk,
        **place,
    )


def found_keys(judged: Judgement) -> dict[str, str]:
    """What a report says of a cell that a found law speaks against."""
    keys = {"origin": judged.origin} if judged.origin else {}
    if law := judged.law:
        keys |= {"law": law.text, "holds": f"{law.holds} of {law.of}"}
        keys["evidence"] = fixed(judged.evidence, 1)
    return keys


def unchecked(reason: Reason) -> Judgement:
    return Judgement("unchecked", (reason,))


class Unchecked(Exception):
    """A law says nothing of a cell. The one argument is the reason."""


@dataclass(frozen=True, eq=False)
class Allowance:
    """Where a column's own scatter lets its deviations lie: arrays of units, one for each row."""

    centre: Any
    scatter: Any
    width: Any  # on either side; NaN where a cell cannot be judged
    grid: float = 1  # the unit in which the author worked

    def covers(self, deviation: Any, rows: Any = slice(None), margin: float = 0) -> Any:
        """Of one row, or of an array of rows."""
        return abs(deviation - self.centre[rows]) <= self.width[rows] - margin

    @cached_property
    def gross(self) -> "Allowance":
        """The allowance outside which an error is gross."""
        return replace(self, width=(_GROSS_ALLOWANCES * self.width).clip(GROSS_UNITS))


def as_float(deviation: Fraction) -> float:
    return float(deviation) if abs(deviation) < FARTHEST else FARTHEST


@dataclass(frozen=True, eq=False, kw_only=True)
class Law(ABC):
    """A constraint on each cell of one column: what other cells, or a formula, give for it."""

    column: Column
    inputs: Mapping[str, Column]  # by name, with every column of ``arguments`` and ``reads``
    arguments: tuple[str, ...]  # the columns that label its rows
    options: Options
    constants: Mapping[str, Value] = field(default_factory=dict)
    allowance: Allowance | None = None  # beyond the tolerance
    estimated: bool = False  # it was found from the table and not stated, so it proves nothing
    notes: tuple[str, ...] = ()  # each to follow the column's name
    premises: tuple[str, ...] = ()  # likewise: what was assumed, and is not proved
    knows_rounding: ClassVar[bool] = True  # it is sharp enough to call a cell ``exact``

    @property
    @abstractmethod
    def text(self) -> str:
        """The law as a report states it."""

    @abstractmethod
    def true_figures(self, row: int, like: Printed) -> TrueFigures:
        """On the scale of the cell ``like``. Raises :class:`Unchecked` or ``Undefined``."""

    @property
    def reads(self) -> tuple[str, ...]:
        """The other columns whose cells in the same row take part."""
        return ()

    @property
    def alternative(self) -> "Law | None":
        """Another form of the law, which a cell may obey instead."""
        return None

    @property
    def as_printed(self) -> "Law | None":
        """The law with its inputs as they are printed, if it takes them for something else."""
        return None

    def value(self, row: int) -> str | None:
        """The true value to the digits asked for, if the law gives so many."""
        return None

    def leeway(self, row: int, like: Printed) -> tuple[Fraction, Fraction] | None:
        """The least and the greatest true figures, if its inputs are rounded."""
        return None

    def excludes(self, row: int, difference: Fraction) -> bool:
        """Whether it is proved that such inputs cannot move the true value by so much."""
        return False

    def with_constants(self, values: Mapping[str, Value]) -> Self:
        return replace(self, constants={**self.constants, **values})

    def admits(self, off: Any, deviation: Any, rows: Any, margin: float = 0) -> Any:
        """Whether a cell, or each of an array, is within the tolerance or the allowance."""
        near = abs(off) <= self.options.tolerance
        return near | self.allowance.covers(deviation, rows, margin) if self.allowance else near

    def slack(self, row: int) -> int:
        """The units by which a sound cell may be off."""
        reach = abs(self.allowance.centre[row]) + self.allowance.width[row] if self.allowance else 0
        return max(self.options.tolerance, 0 if isnan(reach) else int(reach))


@dataclass(frozen=True, eq=False, kw_only=True)
class FormulaLaw(Law):
    """A formula of the other cells in a row. Only this law has a fast pass."""

    formula: Formula
    labels: Mapping[str, Formula] = field(default_factory=dict)  # arguments printed as a name
    # Where the formula reads checked columns: the same with their own formulas in their place.
    unrounded: Formula | None = None
    # The formula gives the number, and the column its logarithm, with an n if it is negative.
    of_logarithm: bool = False
    meant: Mapping[str, Mapping[int, Fraction]] = field(default_factory=dict)  # by input and row
    rounded: frozenset[str] = frozenset()  # inputs that are only known to their last place

    @property
    def text(self) -> str:
        return self.formula.text

    @cached_property
    def reads(self) -> tuple[str, ...]:
        names = self.formula.all_names
        return tuple(name for name in names if name in self.inputs and name not in self.constants)

    @cached_property
    def alternative(self) -> "FormulaLaw | None":
        return self.with_formula(self.unrounded) if self.unrounded else None

    @cached_property
    def as_printed(self) -> "FormulaLaw | None":
        return replace(self, meant={}) if self.meant else None

    def with_formula(self, formula: Formula) -> "FormulaLaw":
        return replace(self, formula=formula, unrounded=None)

    def true_figures(self, row: int, like: Printed) -> TrueFigures:
        return truth(self.formula, self._values(row), like)

    def value(self, row: int) -> str | None:
        digits = self.options.digits
        shown = around("log10(abs(x))", self.formula) if self.of_logarithm else self.formula
        with suppress(Undefined):  # which must not change the verdict
            return decimal(shown.settle(self._values(row), digits), digits)
        return None

    @property
    def is_plain(self) -> bool:
        """Whether all its numbers are just what they print, as the fast pass needs."""
        notation = self.column.notation
        return not (notation.figures or notation.floats or self.meant.keys() & set(self.reads))

    def leeway(self, row: int, like: Printed) -> tuple[Fraction, Fraction] | None:
        if not (ends := self._ends(row)):
            return None
        values = self._values(row)
        reached = [truth(self.formula, values, like).figures]

        def at(inputs: Mapping[str, Printed]) -> Fraction:
            with suppress(Undefined):  # an end may lie outside the formula's domain
                moved = values | {name: value_of(cell) for name, cell in inputs.items()}
                reached.append(truth(self.formula, moved, like).figures)
                return reached[-1]
            return reached[0]

        ordered = {name: sorted(two, key=lambda c: at({name: c})) for name, two in ends.items()}
        for side in (0, 1) if len(ends) > 1 else ():
            at({name: two[side] for name, two in ordered.items()})
        return min(reached), max(reached)

    def excludes(self, row: int, difference: Fraction) -> bool:
        from ...formula.columns import ColumnEvaluator  # these bring NumPy
        from ...formula.intervals import Unsupported

        values, ends = self._values(row), self._ends(row)
        if self.of_logarithm or not all(isinstance(x, Fraction) for x in values.values()):
            return False
        with suppress(Unsupported, Undefined), ctx.workprec(_BALL_BITS):
            point: dict[str, Any] = {name: ball_of(x) for name, x in values.items()}
            box = point | {
                n: ball_of(a.quantity()).union(ball_of(b.quantity())) for n, (a, b) in ends.items()
            }
            over, at = (ColumnEvaluator(each).value(self.formula.root) for each in (box, point))
            moved = over - at  # type: ignore[operator]
            return bool(
                moved < ball_of(difference) if difference > 0 else moved > ball_of(difference)
            )
        return False

    def _ends(self, row: int) -> dict[str, tuple[Printed, Printed]]:
        """For each rounded input the two values between which it lies."""
        ends = {}
        for name in self.rounded.intersection(self.reads):
            if (cell := self.inputs[name].readable(row)) and cell.unit:
                cut = cell.notation.truncated and (-1 if cell.negative else 1) * cell.unit / 2
                low, high = (cell.value + (cut or 0) + side * cell.unit / 2 for side in (-1, 1))
                ends[name] = replace(cell, value=low), replace(cell, value=high)
        return ends

    def _values(self, row: int) -> dict[str, Value]:
        values = dict(self.constants)
        for name in self.reads:
            if (text := self.inputs[name].texts[row]) in self.labels:
                values[name] = self.labels[text]
            elif row in self.meant.get(name, ()):
                values[name] = self.meant[name][row]
            elif cell := self.inputs[name].readable(row):
                values[name] = value_of(cell)
            else:
                why = Why.BLANK_ARGUMENT if text in BLANK else Why.UNREADABLE_ARGUMENT
                raise Unchecked(why(quoted(name)))
        return values
