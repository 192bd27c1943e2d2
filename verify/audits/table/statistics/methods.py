"""What the deviations of a column tell of how it was computed, each with its evidence."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import log, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .robust import ROUNDING, deviation

_BY_CHANCE = log(1e-7)  # the likelihood under which a pattern is no accident
_MULTIPLES = (2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 50, 60, 100)
_PARTS = {
    **{Fraction(1, 10**n): f"multiples of 0.{1:0{n}}" for n in range(1, 5)},
    **{Fraction(1, 2**n): f"multiples of 1/{2**n}" for n in range(2, 7)},
    Fraction(1, 12): "multiples of 1/12",
    Fraction(1, 240): "multiples of 1/240",
    Fraction(1, 960): "multiples of 1/960",
    Fraction(1, 60): "whole minutes (1/60)",
    Fraction(1, 360): "tens of seconds (1/360)",
    Fraction(1, 600): "tenths of minutes (1/600)",
    Fraction(1, 3600): "whole seconds (1/3600)",
    Fraction(1, 36000): "tenths of seconds (1/36000)",
    Fraction(1, 60**3): "whole thirds (1/216000)",
}
_STEPS = (2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 20, 24, 30)  # rows from one computed value to the next
_SEARCHED = 2000  # rows in which such steps are looked for


class HiddenUnit(NamedTuple):
    units: float  # of the printed last place
    sexagesimal: bool
    evidence: str


def hidden_unit(printed: Any, deviations: Any, unit: Any) -> HiddenUnit | None:
    """The coarsest unit on whose multiples the values lie, although the true ones do not."""
    known = np.isfinite(deviations) & (abs(printed) < 1e13)
    if not known.any():
        return None
    usual = float(np.quantile(unit[known], 0.5, method="nearest"))
    values = np.unique(printed[known & (unit == usual)])
    if len(np.unique(np.diff(values))) < 4:  # a straight line has the grid of its own steps
        return None
    scatter = deviation(deviations[known])
    grids = {float(n): (f"multiples of {n} units", False) for n in _MULTIPLES}
    grids |= {
        round(float(part) / usual, 9): (words, part.denominator % 60 == 0)
        for part, words in _PARTS.items()
    }
    for grid in sorted((g for g in grids if 2 <= g < 6 * scatter), reverse=True):
        whole = grid == round(grid)
        chance = (1 if whole else 2) / grid
        off = abs(values - grid * np.round(values / grid))
        hits, count = int(np.sum(off < (0.01 if whole else 1))), len(values)
        if hits >= 0.8 * count and hits / count > chance:
            misses = (count - hits) * log(count * (1 - chance) / max(1, count - hits))
            if hits * log(count * chance / hits) + misses < _BY_CHANCE:
                words, sexagesimal = grids[grid]
                evidence = (
                    f"{hits:,} of its {count:,} values lie on {words}, where chance would put "
                    f"{chance * count:,.0f}; the author seems to have worked in that unit"
                )
                return HiddenUnit(grid, sexagesimal, evidence)
    return None


def truncation(printed: Any, deviations: Any, grid: float) -> str | None:
    """Cutting off leaves a value short of the true one by half a unit on average."""
    inward = (-np.sign(printed) * deviations / grid)[np.isfinite(deviations) & (printed != 0)]
    if len(inward) < 12:
        return None
    inward = inward[abs(inward - np.median(inward)) < 4 * deviation(inward - np.median(inward))]
    short, mean = int(np.sum(inward > 0)), float(inward.mean())
    if (
        short < 0.8 * len(inward)
        or not 0.35 < mean < 0.7
        or mean * sqrt(len(inward)) < 4 * inward.std()
    ):
        return None
    return (
        f"the values look truncated, not rounded: {short:,} of {len(inward):,} fall short of the "
        f"true ones, by {mean:.2f} of the author's unit on average"
    )


class Interpolation(NamedTuple):
    step: int
    first: int  # the row of the first computed value
    # What linear interpolation adds to each deviation, NaN beyond the first and the last computed
    # value. None for any other kind.
    sag: Any
    on_line: Any  # the rows that follow from the printed values on either side
    evidence: str


def interpolation(printed: Any, deviations: Any) -> Interpolation | None:
    """Values that were computed at every nth row only. The rows have equal steps."""
    rows = np.flatnonzero(np.isfinite(deviations))
    if len(rows) < max(12, 0.8 * len(deviations)) or np.mean(abs(deviations[rows]) <= 0.5) > 0.85:
        return None
    true = np.interp(np.arange(len(printed)), rows, (printed - deviations)[rows])
    bends = np.diff(true, 2)
    usual = np.median(sliding_window_view(np.pad(bends, 3, "edge"), 7), 1)
    out_of_step = np.pad(abs(bends - usual) > 1 + 1.5 * abs(usual), 1)  # its argument is
    true[out_of_step & np.isfinite(deviations)] = np.nan
    some = slice(_SEARCHED)
    grids = [(n, first) for n in _STEPS if 3 * n <= len(printed) for first in range(n)]
    for test in (_linear, _of_any_kind):
        tried = ((*test(printed[some], true[some], *grid), grid) for grid in grids)
        weight, evidence, grid = max(tried)
        if weight:
            sag = _chords(true, *grid) - true if test is _linear else None
            on_line = (abs(printed - _chords(printed, *grid)) < 1) & (test is _linear)
            on_line[grid[1] :: grid[0]] = False
            return Interpolation(*grid, sag, on_line, evidence)
    return None


def _chords(values: Any, step: int, first: int) -> Any:
    """The straight lines between every nth value; NaN before the first and after the last."""
    rows = np.arange(len(values))
    return np.interp(rows, rows[first::step], values[first::step], np.nan, np.nan)


def _linear(printed: Any, true: Any, step: int, first: int) -> tuple[float, str]:
    """The weight of the evidence, if it is enough, and its words."""
    sag = _chords(true, step, first) - true
    telling = abs(sag) > 1  # only there can a value show whether it follows the line or the curve
    stretches = np.unique((np.flatnonzero(telling) - first) // step)
    if (count := int(telling.sum())) < 8 or len(stretches) < 3:
        return 0, ""
    off = (printed - _chords(printed, step, first))[telling]
    line, curve = (int(np.sum(abs(each) < 0.75)) for each in (off, off + sag[telling]))
    if line < max(8, 0.4 * count, 4 * curve + 4):
        return 0, ""
    return line - curve - count / 3, (
        f"interpolated linearly between: of {count:,} values for which the straight line leaves "
        f"the curve by more than a unit, {line:,} lie on the line and {curve:,} on the curve"
    )


def _of_any_kind(printed: Any, true: Any, step: int, first: int) -> tuple[float, str]:
    deviations = printed - true
    nodes, others = deviations[first::step], np.delete(deviations, slice(first, None, step))
    nodes, others = nodes[np.isfinite(nodes)], others[np.isfinite(others)]
    if len(nodes) < 8 or len(others) < 8:
        return 0, ""
    sound = np.sort(nodes**2)[: len(nodes) * 9 // 10]
    sharp, blunt = max(ROUNDING, sqrt(sound.mean()) / 0.8), np.median(abs(others)) / 0.6745
    ratio = (sharp / max(blunt, ROUNDING)) ** 2
    if ratio > 0.16 or (chance := len(sound) * (log(ratio) + 1 - ratio) / 2) > _BY_CHANCE:
        return 0, ""
    return -chance, (
        f"interpolated between: those rows scatter by {sharp:.1f} units, the others by {blunt:.1f}"
    )


class Break(NamedTuple):
    row: int  # the first after it
    name: str
    shifts: tuple[float, float]  # the deviations are these times the name's effect, on either side


def find_break(deviations: Any, effects: Mapping[str, Any]) -> Break | None:
    """A row at which a constant takes another value. ``effects`` has the deviations that a unit
    more of each would cause. No smooth curve may explain them as well."""
    rows = np.flatnonzero(np.isfinite(deviations + sum(effects.values())))
    if len(rows) < 16:
        return None
    rows = rows[:: len(rows) // _SEARCHED + 1]
    calm = np.median(sliding_window_view(np.pad(deviations[rows], 3, "reflect"), 7), 1)
    curve = np.polynomial.Polynomial.fit(rows, calm, 5)(rows)
    found = sorted(_splits(calm, {name: each[rows] for name, each in effects.items()}))
    for left, at, name, shifts, jump in found[:1]:
        noise = max(sqrt(left / len(rows)), deviation(deviations[rows] - calm))
        if left < 0.3 * np.sum((calm - curve) ** 2) and jump > max(2, 4 * noise):
            return Break(int(rows[at]), name, shifts)
    return None


def _splits(
    values: Any, effects: Mapping[str, Any]
) -> Iterator[tuple[float, int, str, tuple[float, float], float]]:
    """For each effect its best split: the squares left, the place, the shifts and the jump."""
    margin = max(6, len(values) // 10)
    places = np.arange(margin, len(values) - margin + 1)
    for order, (name, effect) in enumerate(effects.items()):
        products, squares = np.cumsum(effect * values), np.cumsum(effect**2)
        above, below = (
            np.array([each[places - 1], each[-1] - each[places - 1]])
            for each in (products, squares)
        )
        shifts = above / np.maximum(below, 1e-300)
        best = int(np.argmax((shifts * above).sum(0)))
        before, after = shifts[:, best].tolist()
        at = int(places[best])
        left = np.sum((values - effect * np.where(np.arange(len(values)) < at, before, after)) ** 2)
        # A later effect has to do clearly better than a named constant.
        yield left * (1 + order / 5), at, name, (before, after), abs((after - before) * effect[at])
