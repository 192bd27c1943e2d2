"""A column's deviations as a whole: its scatter, its method, and whether its formula is astray."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....notation.decimals import decimal
from ...reasons import Reason, Why
from ..evaluate.residuals import Residuals
from ..law import Allowance, FormulaLaw
from . import methods
from .robust import deviation
from .scatter import scatter_of
from .search import slopes
from .smoothing import within

FEWEST = 5  # cells from which a scatter is measured
_NEAR = 0.15  # of the range of the values, within which a formula nearly fits
_ASTRAY = 4  # times the scatter from cell to cell
_ORDINALS = {2: "2nd", 3: "3rd"}


@dataclass
class Survey:
    residuals: Residuals
    deviations: Any

    @classmethod
    def of(cls, law: FormulaLaw) -> "Survey":
        residuals = Residuals(law)
        return cls(residuals, residuals.of(law))

    @property
    def law(self) -> FormulaLaw:
        return self.residuals.law

    @cached_property
    def known(self) -> Any:
        return np.isfinite(self.deviations)

    @cached_property
    def hidden_unit(self) -> methods.HiddenUnit | None:
        return methods.hidden_unit(
            self.residuals.printed, self.deviations, self.residuals.figures[1]
        )

    @property
    def grid(self) -> float:
        return self.hidden_unit.units if self.hidden_unit else 1

    @cached_property
    def interpolation(self) -> methods.Interpolation | None:
        rows = self.residuals.rows - self.residuals.rows[0]
        printed, deviations = np.full((2, rows[-1] + 1), np.nan)
        printed[rows], deviations[rows] = self.residuals.printed, self.deviations
        if not (found := methods.interpolation(printed, deviations)):
            return None
        sag = None if found.sag is None else found.sag[rows]
        first = int(found.first + self.residuals.rows[0])
        return found._replace(first=first, sag=sag, on_line=found.on_line[rows])

    @cached_property
    def sag(self) -> Any:
        """What the author's interpolation adds to each deviation, as far as that is known."""
        found = self.interpolation
        return np.zeros(len(self.known)) if not found or found.sag is None else found.sag

    @cached_property
    def own(self) -> Any:
        """The deviations without that."""
        return self.deviations - self.sag

    @cached_property
    def allowance(self) -> Allowance:
        true = self.residuals.printed - self.deviations
        own = scatter_of(self.own, true, self.grid)
        centre, width = own.centre + np.nan_to_num(self.sag), own.width
        if found := self.interpolation:
            # Before the first computed value and after the last, the sag may be any that is near.
            near = within(np.nan_to_num(abs(self.sag)), 2 * found.step)
            width = width + 3 * near * np.isnan(self.sag)
            # Where a computed value is off, those that he drew from it are no misprints.
            width = np.fmax(width, (abs(self.deviations - centre) + 0.5) * found.on_line)
        return replace(own, centre=centre, width=width)

    @property
    def reach(self) -> float:
        """The greatest deviation, but for those that stand alone."""
        threes = sliding_window_view(abs(self.deviations[self.known]), 3)
        return float(np.median(threes, 1).max())

    @property
    def is_near(self) -> bool:
        """Whether the deviations are small beside the range of the values."""
        figures, unit = (each[self.known] for each in self.residuals.figures)
        low, high = np.quantile(figures, [0.1, 0.9], method="nearest")
        usual = np.quantile(abs(self.deviations[self.known]) * unit, 0.7)
        return bool(usual <= max(_NEAR * (high - low), 1.5 * np.median(unit)))

    @property
    def is_astray(self) -> bool:
        """Whether the deviations follow a course that dwarfs their scatter about it."""
        rows = np.isfinite(self.own)
        if self.interpolation and self.interpolation.sag is None:
            rows &= (self.residuals.rows - self.interpolation.first) % self.interpolation.step == 0
        values = self.own[rows]
        if len(values) < FEWEST:
            return False
        size, local = deviation(values), deviation(np.diff(values, 2) / 6**0.5)
        if size <= max(_ASTRAY * local, 2 * self.grid):
            return False
        # The teeth that a coarse intermediate value leaves are no such course.
        calm = np.median(
            sliding_window_view(np.pad(values, 2, "reflect", reflect_type="odd"), 5), 1
        )
        places = np.arange(len(values))
        curve = np.polynomial.Chebyshev.fit(places, calm, min(8, len(values) // 3))(places)
        return bool(size > _ASTRAY / 2 * min(deviation(values - curve), self._left_by_factor(rows)))

    def _left_by_factor(self, rows: Any) -> float:
        true, values = (self.residuals.printed - self.deviations)[rows], self.own[rows]
        ratios = values[true != 0] / true[true != 0]
        return float(deviation(values - true * np.median(ratios))) if ratios.size else np.inf

    def changed_constant(self, names: Sequence[str], lines: Sequence[int]) -> Reason | None:
        """The place at which one of these constants, or a factor or a term, takes another value."""
        law, (figures, unit) = self.law, self.residuals.figures
        own = self.own[np.isfinite(self.own)]
        if len(own) < FEWEST or np.quantile(abs(own), 0.9) < 3 * deviation(np.diff(own) / 2**0.5):
            return None  # no stretch stands off
        effects = {}
        if names := [name for name in names if name in law.formula.all_names]:
            point = tuple(law.constants[name] for name in names)

            def model(values: Sequence[Any]) -> Any:
                return self.residuals.of(law.with_constants(dict(zip(names, values, strict=True))))

            effects = dict(zip(names, -slopes(model, point).T, strict=True))
        factor, term = "a factor before the formula", "a term added to the formula"
        usual = {factor: 1, term: 0} | {name: law.constants[name] for name in names}
        effects |= {factor: figures / unit - self.deviations, term: 1 / unit}
        if not (found := methods.find_break(self.own, effects)):
            return None
        error = 5 / np.nanmax(abs(effects[found.name]))  # what a few units are worth
        before, after = (_about(float(usual[found.name]) + by, error) for by in found.shifts)
        line = lines[self.residuals.rows[found.row]]
        return Why.CONSTANT_CHANGES(line, found.name, before, after)

    def notes(self, lines: Sequence[int]) -> list[str]:
        """The allowance, and what is known of the method."""
        found = self.allowance
        centre = (found.centre - self.sag)[np.isfinite(self.own)]
        about = "the formula's value" if not np.any(self.sag) else "the interpolated value"
        if np.ptp(centre) >= 0.5:
            about = (
                f"a trend that runs from {centre.min():+,.1f} to {centre.max():+,.1f} off {about}"
            )
        elif abs(centre.mean()) >= 0.05:
            about = f"{centre.mean():+,.1f} off {about}"
        notes = [
            f"judged by its own scatter of {span(found.scatter[self.known])} units, which allows "
            f"{span(found.width[np.isfinite(self.own)])} on either side of {about}"
        ]
        if self.hidden_unit:
            notes.append(self.hidden_unit.evidence)
        if self.interpolation:
            step, first, *_, evidence = self.interpolation
            every = _ORDINALS.get(step, f"{step}th")
            notes.append(f"computed at every {every} row from line {lines[first]}, and {evidence}")
        elif not self.law.column.notation.truncated:
            cut = methods.truncation(self.residuals.printed, self.deviations, self.grid)
            notes += [cut] if cut else []
        return notes


def span(values: Any) -> str:
    """``1.5``, or ``1.5 to 12.0``"""
    low, high = (f"{each:,.1f}" for each in (np.nanmin(values), np.nanmax(values)))
    return low if low == high else f"{low} to {high}"


def _about(value: float, error: float) -> str:
    places = int(np.ceil(-np.log10(error)))
    return decimal(round(Fraction(value), places), 15)
