"""What should stand in each place of a column: by its formula, or else by its differences."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import isnan
from typing import NamedTuple

import numpy as np

from ..model import Options
from ..table.evaluate.residuals import Residuals
from ..table.law import FARTHEST, Allowance, as_float
from ..table.statistics.methods import hidden_unit
from ..table.statistics.robust import ROUNDING
from ..table.statistics.scatter import scatter_of
from ..table.statistics.smoothing import SHORTEST, smooth_exact
from ..table.statistics.steps import is_even
from ..table.statistics.survey import FEWEST
from .witnesses import Attested, Key, Series

_WIDE = 6  # standard deviations, where the neighbours can tell readings apart but accuse none


class Expected(NamedTuple):
    value: Fraction  # the true one, or what the neighbours give
    unit: Fraction
    allowance: Allowance  # of the whole column
    row: int
    accuses: bool = True  # it is sure enough to call a reading of every witness wrong

    @property
    def scatter(self) -> float:
        return float(self.allowance.scatter[self.row])

    def off(self, reading: Attested) -> float:
        """In units, from where the author's values lie."""
        return self._deviation(reading) - float(self.allowance.centre[self.row])

    def allows(self, reading: Attested) -> bool:
        """A reading to fewer places may be a unit of its own from the rounded value."""
        own = float(reading.unit / self.unit)
        coarse = own > 1 and abs(self.off(reading)) <= 1.5 * own
        return coarse or bool(self.allowance.covers(self._deviation(reading), self.row))

    def is_gross(self, reading: Attested) -> bool:
        within = self.allowance.gross.covers(self._deviation(reading), self.row)
        return not within and abs(self.off(reading)) > 3 * float(reading.unit / self.unit)

    def _deviation(self, reading: Attested) -> float:
        return as_float((reading.value - self.value) / self.unit)


def by_formula(series: Series, keys: Sequence[Key], options: Options) -> list[Expected | None]:
    """The scatter is that of the commonest readings."""
    true = _true_values(series, keys)
    usual = [
        (place[0], value)
        if place and value is not None and place[0].cell and place[0].unit
        else None
        for place, value in zip(series.places, true, strict=True)
    ]
    unit, printed, deviations = np.full((3, len(keys)), np.nan)
    for n, (reading, value) in ((n, each) for n, each in enumerate(usual) if each):
        if abs(reading.value) < 10**99 * reading.unit:
            unit[n], printed[n] = reading.unit, reading.value / reading.unit
            deviations[n] = (reading.value - value) / reading.unit
    scatter, width = max(ROUNDING, options.tolerance / 3), options.tolerance + 0.5
    found = Allowance(np.zeros(len(keys)), np.full(len(keys), scatter), np.full(len(keys), width))
    if options.auto and np.isfinite(deviations).sum() >= FEWEST:
        hidden = hidden_unit(printed, deviations, unit)
        found = scatter_of(deviations, printed - deviations, hidden.units if hidden else 1)
        found = replace(found, width=np.maximum(found.width, width + abs(found.centre)))
    return [each and Expected(each[1], each[0].unit, found, n) for n, each in enumerate(usual)]


def _true_values(series: Series, keys: Sequence[Key]) -> list[Fraction | None]:
    """Each is computed once, for the first witness that has a number there."""
    true: dict[Key, Fraction] = {}
    for witness, law in series.laws:
        wanted = {
            r: k for k, r in witness.rows.items() if k not in true and k not in witness.mislabelled
        }
        deviations = Residuals(law, list(wanted)).of(law).tolist() if wanted else []
        for (row, key), deviation in zip(wanted.items(), deviations, strict=True):
            if not isnan(deviation) and (cell := law.column.readable(row)):
                if (ends := law.leeway(row, cell)) and ends[1] - ends[0] > cell.unit:
                    continue  # its rounded inputs leave the true value open
                figures = cell.value - Fraction(deviation) * cell.unit
                true[key] = figures - (
                    cell.notation.kind != "decimal" and replace(cell, value=figures).tens()
                )
    return [true.get(key) for key in keys]


def by_differences(series: Series, keys: Sequence[Key]) -> list[Expected | None]:
    """From the places on which the witnesses agree, so that no displaced run can draw the curve."""
    expected: list[Expected | None] = [None] * len(keys)
    rows = [n for n, p in enumerate(series.places) if p and p[0].cell and p[0].unit]
    first = [series.places[n][0] for n in rows]
    arguments = [Fraction(*keys[n][0]) for n in rows]
    if len(rows) < SHORTEST or len(keys[0]) > 1 or not is_even(arguments):
        return expected
    shares = np.array(
        [
            len(p[0].holders) / sum(len(r.holders) for r in p)
            for p in (series.places[n] for n in rows)
        ]
    )
    known = shares == 1 if np.mean(shares == 1) > 0.7 else shares > 0.7
    values, units = [each.value for each in first], [each.unit for each in first]
    if known.sum() < SHORTEST or max(map(abs, values)) > FARTHEST * min(units):
        return expected
    found = smooth_exact(arguments, values, units, known)
    sure = np.isfinite(found.allowance)
    width = np.where(sure, found.allowance, np.maximum(3, _WIDE * found.scatter))
    allowance = Allowance(np.zeros(len(rows)), found.scatter, width)
    for at in np.flatnonzero(np.isfinite(found.residual + found.scatter)).tolist():
        value = values[at] - Fraction(float(found.residual[at])) * units[at]
        accuses = bool(sure[at]) and 0 < at < len(rows) - 1
        expected[rows[at]] = Expected(value, units[at], allowance, at, accuses)
    return expected
