"""The stage that judges every cell of a column by its law."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ....notation.column import BLANK
from ....parallel import in_batches
from ...model import Verdict
from ...reasons import Reason, Why
from ..law import FormulaLaw, Judgement, Law, unchecked
from .cell import judge

if TYPE_CHECKING:
    from .fast_pass import Cleared

_OFTEN = 0.1  # of a column's cells; a correctly rounded one has none a unit off
UNFITTING = unchecked(Why.MISFIT())


@dataclass(frozen=True, eq=False)
class JudgedColumn:
    """A column's judgements. Sound cells that no report is likely to show are only counted."""

    law: Law
    judged: Mapping[int, Judgement] = field(default_factory=dict)
    cleared: "Cleared | None" = None  # the cells that were only counted; ``judged`` overrides it
    misfit: Reason | None = None
    near_fit: bool = False  # the law nearly fits, and gross misprints were sought

    @property
    def name(self) -> str:
        return self.law.column.name

    def revised(self, judged: Mapping[int, Judgement]) -> "JudgedColumn":
        return replace(self, judged={**self.judged, **judged}) if judged else self

    def verdict(self, row: int) -> Verdict | None:
        """None for a blank, or a row that does not exist."""
        if row in self.judged:
            return self.judged[row].verdict
        if not 0 <= row < len(self.law.column) or self.law.column.texts[row] in BLANK:
            return None
        if self.misfit:
            return "unchecked"
        return "rounding" if self.cleared and self.cleared.units_off(row) else "exact"

    def units_off(self, row: int) -> int | None:
        if row in self.judged:
            return self.judged[row].off
        return self.cleared.units_off(row) if self.cleared else None

    def rows(self, *verdicts: Verdict) -> list[int]:
        return sorted(row for row, judged in self.judged.items() if judged.verdict in verdicts)

    @cached_property
    def counted(self) -> "Cleared | None":
        """The sound cells that are not in ``judged``."""
        return self.cleared and self.cleared.without(self.judged)

    @cached_property
    def counted_units_off(self) -> Counter[int]:
        return Counter(self.counted.tally() if self.counted else {})

    def unlisted(self) -> Counter[str]:
        """The verdicts of the cells that are not in ``judged``."""
        if self.misfit:
            column = self.law.column
            return Counter(unchecked=len(column) - column.blanks - len(self.judged))
        offs = self.counted_units_off
        return Counter(exact=offs[0], rounding=offs.total() - offs[0])

    @cached_property
    def counts(self) -> Counter[str]:
        """The verdicts of all its cells."""
        return self.unlisted() + Counter(judged.verdict for judged in self.judged.values())

    def doubts(self) -> Counter[str]:
        """Why verdicts are estimated, with their number for each reason."""
        others = self.cleared.doubts.items() if self.cleared else ()
        listed = Counter(j.doubt for j in self.judged.values() if j.doubt)
        return Counter(why for row, why in others if row not in self.judged) + listed

    @property
    def often_a_unit_off(self) -> bool:
        return self.counts["rounding"] >= _OFTEN * self.counts.total()

    def in_full(self, among: Iterable[int] | None = None) -> "JudgedColumn":
        """With a judgement for each cell, ``among`` some rows, that is not exact."""
        if among is None:
            inexact = self.counted.inexact() if self.counted else []
            among = range(len(self.law.column)) if self.misfit else inexact
        pending = ("rounding", "unchecked")
        rows = [row for row in among if row not in self.judged and self.verdict(row) in pending]
        if self.misfit:
            return self.revised(dict.fromkeys(rows, UNFITTING))
        return self.revised(dict(_judged(self.law, rows, frozenset())))


def judge_column(law: Law, shown: Sequence[int]) -> JudgedColumn:
    """``shown`` are the rows that are reported even if they are exact."""
    rows, kept = range(len(law.column)), frozenset(shown)
    if len(shown) == len(rows) or not isinstance(law, FormulaLaw):
        return JudgedColumn(law, dict(_judged(law, rows, frozenset(rows))))
    from .fast_pass import clear  # a short table needs no NumPy

    cleared, judged = clear(law).without(shown), {}
    for row, each in _judged(law, cleared.left(law.column.texts), kept):
        if each.verdict == "exact" and each.right is None:
            cleared.add_exact(row, each)
        else:
            judged[row] = each
    return JudgedColumn(law, judged, cleared)


def _judged(
    law: Law, rows: Sequence[int], shown: frozenset[int]
) -> Iterable[tuple[int, Judgement]]:
    return in_batches(partial(_judge_batch, law, shown), rows, law.column.name, law.options)


def _judge_batch(
    law: Law, shown: frozenset[int], rows: Sequence[int]
) -> list[tuple[int, Judgement]]:
    blocks = bool(law.column.notation.blocks)
    return [(row, each) for row in rows if (each := judge(law, row, blocks or row in shown))]
