"""Clearing the plainly sound cells of a long column: in float64, then in extended precision, then
with one ball for each.

Each pass bounds a cell's deviation. A cell is cleared if all deviations within the bounds put it
the same number of units off, within what is allowed. All other cells go to mpmath.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ....formula.intervals import EXTENDED, FloatBounds, Unsupported
from ....notation.column import BLANK
from ....parallel import with_progress
from ..law import FormulaLaw, Judgement
from .bounds import CHUNK, Deviations

_BALLS = 4_096  # rows at a time, which bounds the memory
_MARGIN = 1e-6  # units kept clear of a tie
_WIDEST = 0.01  # units; a wider interval would blur the column's bias


@dataclass(frozen=True)
class Cleared:
    """For each row; the deviation is NaN where the cell is not cleared."""

    deviation: Any
    off: Any  # units from the correctly rounded value
    negative: Any  # the printed figures
    doubts: dict[int, str] = field(default_factory=dict)  # of the exact cells that are not proved

    @property
    def rows(self) -> Any:
        return ~np.isnan(self.deviation)

    def units_off(self, row: int) -> int | None:
        return None if np.isnan(self.deviation[row]) else int(self.off[row])

    def without(self, rows: Iterable[int]) -> "Cleared":
        deviation = self.deviation.copy()
        deviation[list(rows)] = np.nan
        return replace(self, deviation=deviation)

    def add_exact(self, row: int, judged: Judgement) -> None:
        self.deviation[row], self.off[row] = judged.deviation or 0, 0
        if judged.doubt:
            self.doubts[row] = judged.doubt

    def left(self, texts: list[str]) -> list[int]:
        return [row for row in np.flatnonzero(~self.rows).tolist() if texts[row] not in BLANK]

    def inexact(self) -> list[int]:
        rows: list[int] = np.flatnonzero(self.rows & (self.off != 0)).tolist()
        return rows

    def tally(self) -> dict[int, int]:
        """How many cells are how many units off."""
        offs, counts = np.unique(self.off[self.rows], return_counts=True)
        return dict(zip(offs.tolist(), counts.tolist(), strict=True))

    def total_deviation(self) -> float:
        return float(np.nansum(self.deviation))

    def short_by_a_unit(self) -> int:
        """How many cells are one unit off, but less than one nearer to zero than the true value."""
        inward = np.where(self.negative, self.deviation, -self.deviation)
        return int(((abs(self.off) == 1) & (inward > 0) & (inward < 1)).sum())


def clear(law: FormulaLaw) -> Cleared:
    count = len(law.column)
    cleared = Cleared(np.full(count, np.nan), np.zeros(count, np.int32), np.zeros(count, bool))
    if not law.options.fast:
        return cleared
    with np.errstate(all="ignore"), suppress(Unsupported):
        deviations = Deviations(law)
        with suppress(Unsupported):
            for start in range(0, count, CHUNK):
                chunk = slice(start, start + CHUNK)
                _record(law, cleared, chunk, *deviations.in_floats(law, chunk))
            left = np.flatnonzero(~cleared.rows & ~np.isnan(deviations.printed.figures))
            for start in range(0, len(left) if EXTENDED else 0, _BALLS):
                rows = left[start : start + _BALLS]
                _record(law, cleared, rows, *deviations.in_floats(law, rows, EXTENDED))
        left = np.flatnonzero(~cleared.rows)
        starts, shown = range(0, len(left), _BALLS), law.options.progress
        for start in with_progress(starts, law.column.name, shown=shown, scale=_BALLS):
            rows = left[start : start + _BALLS]
            _record(law, cleared, rows, *deviations.in_balls(law, rows))
    return cleared


def _record(
    law: FormulaLaw, cleared: Cleared, rows: Any, in_units: Any, deviation: FloatBounds
) -> None:
    least, most = deviation
    shift: Any = 0.0
    if law.column.notation.truncated:  # towards zero, so the sign of the true value matters
        size = in_units - least
        shift = np.where(abs(size) > 2 * _WIDEST, np.sign(size) / 2, np.nan)
    off = np.floor(least + shift + (0.5 - _MARGIN))
    # Beside a second formula, a cell that is not exact by this one may still be so by that.
    sound = off == 0 if law.unrounded else law.admits(off, least, rows, _WIDEST)
    sound &= (off == np.floor(most + shift + (0.5 + _MARGIN))) & (most - least < _WIDEST)
    sound &= abs(off) < 2**30
    cleared.deviation[rows] = np.where(sound, (least + most) / 2, np.nan)
    cleared.off[rows] = np.where(sound, off, 0)
    cleared.negative[rows] = in_units - least < 0
