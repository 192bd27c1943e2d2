"""The deviations of a column's cells as floats, by the quickest way that its formula allows."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from ....formula.intervals import Unsupported
from ....notation.column import BLANK, Column
from ....rows import evenly_spaced
from ..law import FARTHEST, FormulaLaw
from .bounds import CHUNK, Deviations, Scaled
from .cell import deviation_of

_SURE = 1e-3  # units, or parts of the deviation


class Residuals:
    """Of some rows of one column, by any formula of its inputs. NaN marks a cell that has none."""

    def __init__(self, law: FormulaLaw, rows: Sequence[int] | None = None) -> None:
        self.law = law
        self.rows = np.arange(len(law.column)) if rows is None else np.array(rows, int)
        self.quick: Deviations | None = None
        with suppress(Unsupported):
            self.quick = Deviations(law)
            given = (self.quick.printed, *self.quick.inputs.values())
            some = self.rows[:: len(self.rows) // 50 + 1]
            if any(2 * each.integers(some)[1].count(0) > len(some) for each in given):
                self.quick = None

    @classmethod
    def sampled(cls, law: FormulaLaw, many: int, few: int) -> "Residuals":
        """Of evenly spread cells that can be read: ``few``, if each has to go through mpmath."""
        column = law.column
        spread = evenly_spaced(range(len(column)), 4 * many)
        filled = evenly_spaced([row for row in spread if column.texts[row] not in BLANK], many)
        sample = cls(law, filled)
        rows = sample.rows[np.isfinite(sample.printed)].tolist()
        sample.rows = np.array(rows if sample.is_quick(law) else evenly_spaced(rows, few), int)
        del sample.figures
        return sample

    @cached_property
    def figures(self) -> tuple[Any, Any]:
        """The printed figures, and their units."""
        return approximate(self.quick.printed if self.quick else self.law.column, self.rows)

    @property
    def printed(self) -> Any:
        """In units."""
        return self.figures[0] / self.figures[1]

    def is_quick(self, law: FormulaLaw) -> bool:
        try:
            return bool(len(self.rows)) and self._quickly(law, self.rows[:1]) is not None
        except Unsupported:
            return False

    def of(self, law: FormulaLaw) -> Any:
        try:
            chunks = np.array_split(self.rows, len(self.rows) // CHUNK + 1)
            return np.concatenate([self._quickly(law, rows) for rows in chunks])
        except Unsupported:
            return self.in_mpmath(law)

    def in_mpmath(self, law: FormulaLaw) -> Any:
        return np.array([deviation_of(law, row) for row in self.rows.tolist()], float)

    def _quickly(self, law: FormulaLaw, rows: Any) -> Any:
        if not (self.quick and len(rows)):
            raise Unsupported
        found = np.full(len(rows), np.nan)
        with np.errstate(all="ignore"):
            with suppress(Unsupported):
                low, high = self.quick.in_floats(law, rows)[1]
                sure = high - low < _SURE * np.maximum(1, abs(low) * _SURE)
                found = np.where(sure, (low + high) / 2, np.nan)
            if (left := np.isnan(found)).any():
                low, high = self.quick.in_balls(law, rows[left])[1]
                found[left] = (low + high) / 2
        return np.where(abs(found) < FARTHEST, found, np.nan)


def approximate(source: Column | Scaled, rows: Any) -> tuple[Any, Any]:
    """The figures and the units of some rows as floats; NaN where a cell has no last place."""
    if isinstance(source, Scaled):
        column, figures, units = source.column, source.figures[rows], source.unit[rows]
    else:
        column, figures, units = source, np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    for at in np.flatnonzero(np.isnan(figures)).tolist():
        cell = column.readable(int(rows[at]))
        if cell and 1e-100 < cell.unit < 1e100 and abs(cell.value) < 1e100:
            figures[at], units[at] = cell.value, cell.unit
    return figures, units
