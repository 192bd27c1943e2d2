"""What an audit is made of: judged cells, gathered in one section per part of a description."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from .. import limits
from ..errors import InputError, quoted
from ..files import Edit, Sheet
from ..notation.slips import Slip
from .origin import UNKNOWN
from .reasons import Reason, Why

Verdict = Literal["exact", "rounding", "error", "inherited", "unreadable", "unchecked"]
Cause = Slip | Literal["swap", "repeat", "shift", "label", "formula"]
VERDICTS: tuple[str, ...] = get_args(Verdict)
SOUND: tuple[Verdict, ...] = ("exact", "rounding")
FINDINGS: tuple[Verdict, ...] = ("error", "inherited", "unreadable")
ESTIMATED = "estimated, not proved"
READ = "We read "  # opens the note on a letter that was put for another: "... a for b, in (3)."
AUTO = "auto"


@dataclass(frozen=True)
class Options:
    """How an audit is run. Only ``tolerance`` and ``auto`` can change a verdict."""

    digits: int = 30
    tolerance: int = 1
    all_cells: bool = False
    fast: bool = True
    jobs: int = 1
    progress: bool = False
    # Whether a table is judged by its own scatter. None leaves that, and the tolerance, to each.
    auto: bool | None = field(default=None, compare=False)

    @classmethod
    def of(cls, digits: int = 30, tolerance: int | str | None = None, **others: Any) -> "Options":
        """With the tolerance as a user gives it: a number of units, ``auto``, or none."""
        if isinstance(tolerance, str) and tolerance != AUTO:
            raise InputError(f"tolerance must be a whole number or auto, not {quoted(tolerance)}")
        if tolerance is None or isinstance(tolerance, str):
            return cls(digits, auto=None if tolerance is None else True, **others)
        return cls(digits, tolerance, auto=False, **others)

    def __post_init__(self) -> None:
        limits.require_digits(self.digits)
        limits.require_range("tolerance", self.tolerance, 0, 10**9)
        limits.require_range("jobs", self.jobs, 1, limits.JOBS)


class Fix(NamedTuple):
    edits: tuple[Edit, ...] = ()
    risk: Reason | None = None  # why it is unsafe; None if it is safe


@dataclass(frozen=True, slots=True)
class Cell:
    """One printed value and its verdict. Numbers are decimal strings."""

    table: str
    row: str
    column: str
    printed: str
    verdict: Verdict
    corrected: str | None = None
    value: str | None = None
    deviation: str | None = None
    cause: Cause | None = None
    note: str = ""
    line: int | None = None
    extra: Mapping[str, str] | None = None  # further keys of the JSON report
    argument: float | None = field(default=None, repr=False, compare=False)  # to plot it against
    position: int | None = field(default=None, repr=False, compare=False)  # its row of the sheet
    # The fields of the sheet that hold this value, each with its right text.
    edits: tuple[Edit, ...] = field(default=(), repr=False, compare=False)
    risk: Reason | None = field(default=None, repr=False, compare=False)  # why those are unsafe
    reasons: tuple[Reason, ...] = field(default=(), repr=False, compare=False)  # of ``note``

    @property
    def why(self) -> Why | None:
        return self.reasons[0].why if self.reasons else None

    def said(self, key: str) -> str:
        """One of the further keys; empty if it has none such."""
        return self.extra.get(key, "") if self.extra else ""

    @property
    def origin(self) -> str | None:
        """Of an ``error``: computation, print-or-reading, reading or unknown."""
        return self.said("origin") or UNKNOWN if self.verdict == "error" else None

    @property
    def follows(self) -> str | None:
        """In a worked example: the text that the author's own printed numbers give."""
        return self.said("follows") or None


@dataclass(frozen=True)
class ColumnSummary:
    """One checked column: how many cells are how many units off, and their mean deviation."""

    name: str
    formula: str
    counts: Mapping[str, int]
    units_off: Mapping[int, int]
    bias: str | None = None


@dataclass(frozen=True)
class FoundLaw:
    """A law that nobody stated: it ``holds`` for so many cells ``of`` those it speaks of."""

    text: str
    kind: str
    holds: int
    of: int
    check: str | None = None  # the options that state it, where some do
    # The same as keys of a description.
    keys: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)


@dataclass(frozen=True)
class Constant:
    """What a fit found of one constant, in decimal strings. One that the table does not determine
    has neither an interval nor candidates."""

    estimate: str
    low: str | None
    high: str | None
    candidates: tuple[str, ...]  # the round values in the interval, the roundest first
    used: str  # for the verdicts
    written: Mapping[str, str]  # each candidate in the base in which it is round

    def as_written(self, value: str) -> str:
        return self.written.get(value, value)


@dataclass(frozen=True)
class Section:
    """The audit of one table, worked example, set of formulas or table of series.

    ``cells`` are in the order of the source. A long table keeps only a sample of its exact cells,
    unless all were asked for; ``counts`` is always complete.
    """

    name: str
    kind: str
    title: str
    counts: Mapping[str, int]
    cells: tuple[Cell, ...]
    notes: tuple[str, ...] = ()
    columns: tuple[ColumnSummary, ...] = ()
    misfits: tuple[str, ...] = ()  # one message for each column that its formula does not fit
    work: str = ""
    proved: int = 0  # verdicts that exact arithmetic or an enclosure settles
    constants: Mapping[str, Constant] = field(default_factory=dict)  # those that were fitted
    unreached: int = 0  # numbers of a table that no check reads or judges
    laws: tuple[FoundLaw, ...] | None = None  # None unless they were searched for
    # The misfits for which nothing is corrected; None for all of them.
    refusals: tuple[str, ...] | None = field(default=None, repr=False, compare=False)
    unproved: tuple[str, ...] = field(default=(), repr=False, compare=False)  # the notes on that
    sheet: Sheet | None = field(default=None, repr=False, compare=False)
    # The sheet's columns behind each name in ``Cell.column``, where the sheet is the printed table.
    layout: Mapping[str, tuple[int, ...]] = field(default_factory=dict, repr=False, compare=False)
    # Fields that take their text from the row above (ditto marks), each with that text.
    carried: tuple[Edit, ...] = field(default=(), repr=False, compare=False)
    assumed: tuple[str, ...] = ()  # those of the notes that say what was restored or inferred
    symbols: Mapping[str, str] = field(default_factory=dict)  # how the work prints its names
    # The edits that put a text into a column and row, where a value may have several fields.
    edits_for: Callable[[str, int, str], tuple[Edit, ...]] | None = field(
        default=None, repr=False, compare=False
    )
    # Gives ``cells`` together with those that were only counted, although they are not exact.
    deferred: Callable[[], list[Cell]] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def listed(self) -> Sequence[Cell]:
        """``cells``, and every other cell that is not exact. For a long table this takes time."""
        return self.deferred() if self.deferred else self.cells

    @property
    def findings(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.verdict in FINDINGS]


@dataclass(frozen=True)
class Work:
    """What a description says of its source."""

    name: str
    title: str = ""
    citation: str = ""
    transcription: str = ""


@dataclass(frozen=True)
class Audited:
    """Every section of one run."""

    sections: tuple[Section, ...] = field(repr=False)
    works: tuple[Work, ...] = field(repr=False)
    options: Options = field(repr=False)
    inputs: tuple[Path, ...] = field(default=(), repr=False, compare=False)

    @property
    def summary(self) -> dict[str, int]:
        """The number of cells with each verdict."""
        return total(section.counts for section in self.sections)

    @property
    def proved(self) -> int:
        """How many verdicts are proved. The others rest on an estimate of the error."""
        return sum(section.proved for section in self.sections)

    @property
    def cells(self) -> list[Cell]:
        """The cells that are not ``exact``; with ``all_cells``, those too."""
        every = (cell for section in self.sections for cell in section.listed)
        return [cell for cell in every if self.options.all_cells or cell.verdict != "exact"]

    @property
    def findings(self) -> list[Cell]:
        """The ``error``, ``inherited`` and ``unreadable`` cells."""
        return [cell for section in self.sections for cell in section.findings]

    @property
    def constants(self) -> dict[str, Constant]:
        """The fitted constants. A name that an earlier table has too comes after its table's."""
        found: dict[str, Constant] = {}
        for section in self.sections:
            for name, constant in section.constants.items():
                found[f"{section.name}: {name}" if name in found else name] = constant
        return found

    @property
    def misfits(self) -> list[str]:
        """One message for each column that went unchecked because its formula does not fit it."""
        return [message for section in self.sections for message in section.misfits]


def tally(cells: Iterable[Cell]) -> dict[str, int]:
    """The count of every verdict, zeros too."""
    counts = dict.fromkeys(VERDICTS, 0)
    for cell in cells:
        counts[cell.verdict] += 1
    return counts


def total(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    """Several tallies added up."""
    each = list(counts)
    return {verdict: sum(one[verdict] for one in each) for verdict in VERDICTS}


def is_book(sections: Sequence[Section]) -> bool:
    """Whether they are from a file of several tables, of which nothing was said."""
    several = sections[1:] or any(s.sheet and s.sheet.origin.among_others for s in sections)
    return bool(several) and all(section.laws is not None for section in sections)
