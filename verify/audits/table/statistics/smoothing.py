"""Each value of a column beside what its neighbours give for it, by a local polynomial.

This is the table-maker's check by differences, in a form that bears gaps and several errors. A
value takes no part in its own fit. Those that disturb the fits most are set aside one after
another, and judged at the end by the sound ones alone. Each gets the degree and the number of
neighbours that pin it down best.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb, lcm, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .robust import ROUNDING, deviation, reach

SHORTEST = 8  # values
_WINDOWS = (24, 14, 9)  # neighbours
_FEW = 100  # rows
_HIGHEST_DEGREE = 9  # higher ones follow the noise
_LEAST = 2.2  # units; no allowance is smaller. An error of three is 2.5 from the curve at least
_SUSPECT = 0.6  # of the allowance, past which a value is set aside for the time being
_RIVALS = 5  # rows on either side, among which only the worst is set aside at a time
_PASSES = 12  # of setting values aside, which bounds the time
_LONGEST_RUN = 20  # rows; two wrong steps further apart are two errors
_TOWARDS_A_POLE = 1.4  # times the step before; those of 1/x grow by more over the last four
_GAP = 3  # rows within which an error needs a sound value on either side
# Times the usual allowance, past which a value that passes has not been checked, and past which
# one that fails has to be very far off.
_LOOSE, _VAGUE = 3, 5


class Smoothed(NamedTuple):
    """For each row, in its own units."""

    residual: Any  # the value less what its neighbours give
    scatter: Any  # the standard deviation of that
    allowance: Any  # NaN where the neighbours cannot tell
    noise: float  # the scatter of the column itself


@dataclass
class _Fits:
    x: Any
    y: Any
    unit: Any
    good: Any
    noise: float

    def at(self, rows: Any, side: int = 0) -> Any:
        """Residual, scatter, allowance and the neighbours' own scatter, from one side or both."""
        sound = np.flatnonzero(self.good)
        counts = sorted({min(window, len(sound) - 1) for window in _WINDOWS} - {0, -1})
        best = np.full((4, len(rows)), np.inf)
        if not counts or not len(rows):
            return best
        # For few rows the calls cost more than the arithmetic, so all windows go in one.
        for group in [counts] if len(rows) <= _FEW else [[count] for count in counts]:
            count, each = np.repeat(group, len(rows)), np.tile(rows, len(group))
            own, place = self.good[each], np.searchsorted(sound, each)
            wanted = place - (1 - side) * count // 2
            first = np.clip(wanted, 0, len(sound) - count - own)
            among = first[:, None] + np.minimum(np.arange(group[-1]), count[:, None] - 1)
            near = sound[among + (own[:, None] & (among >= place[:, None]))]
            fits = self._polynomials(each, near, count)
            fits[2, (first != wanted) & (side != 0)] = np.inf
            for fit in np.split(fits, len(group), axis=1):
                best = np.where(fit[2] < best[2], fit, best)
        return best

    def _polynomials(self, rows: Any, near: Any, count: Any) -> Any:
        """The best degree for each row, by polynomials that are orthonormal on the first ``count``
        of its neighbours."""
        used = np.arange(near.shape[1]) < count[:, None]
        t = self.x[near] - self.x[rows, None]
        t /= abs(t).max(1, keepdims=True)
        rest = used * (self.y[near] - self.y[rows, None]).astype(float) / self.unit[near]
        basis, here = used * self.unit[rows, None] / self.unit[near], np.ones(len(rows))
        before, there = np.zeros_like(basis), np.zeros(len(rows))
        terms, values, squares = [], [], []
        for _ in range(min(_HIGHEST_DEGREE + 3, near.shape[1] - 1)):
            size = np.sqrt(np.einsum("ij,ij->i", basis, basis))
            basis, here = basis / size[:, None], here / size
            terms.append(np.einsum("ij,ij->i", basis, rest))
            rest -= terms[-1][:, None] * basis
            values.append(here)
            squares.append(np.einsum("ij,ij->i", rest, rest))
            mean = np.einsum("ij,ij,ij->i", t, basis, basis)
            basis, before = (t - mean[:, None]) * basis - size[:, None] * before, basis
            here, there = -mean * here - size * there, here
        if len(terms) < 3:
            return np.full((4, len(rows)), np.inf)
        c, p = np.array(terms), np.array(values)
        freedom = count - 1 - np.arange(len(terms) - 2)[:, None]
        own = np.sqrt(np.array(squares[:-2]) / freedom)
        gain = np.sqrt(1 + np.cumsum(p * p, 0)[:-2])
        # What the next two degrees would add, beyond their noise, shows what this one leaves out.
        left_out = np.maximum(abs(c) - 1.5 * self.noise, 0) * abs(p)
        known = reach(len(self.y) / 3) * self.noise  # which is measured on overlapping fits
        allowance = gain * np.maximum(known, known + reach(freedom) * (own - self.noise) * 1.5)
        allowance += 2 * (left_out[1:-1] + left_out[2:])
        allowance[freedom < 3] = np.inf  # the next two degrees have to be known
        each = np.array(
            [-np.cumsum(c * p, 0)[:-2], gain * np.maximum(own, self.noise), allowance, own]
        )
        return each[:, np.argmin(np.nan_to_num(allowance, nan=np.inf), 0), np.arange(len(rows))]


def smooth(x: Any, y: Any, unit: Any, known: Any) -> Smoothed:
    """``x`` rises or falls throughout. ``y`` may hold integers too long for floats.

    A row that is not ``known`` takes no part, but gets its residual from whatever ``y`` has there.
    """
    y = y if abs(y).max() > 2**52 else y.astype(float)
    found = _smooth(x, y, unit, known, np.zeros(len(y), bool))
    usual = np.median(np.nan_to_num(found.allowance, nan=np.inf))
    if not np.all(found.allowance[known] < 2 * usual) and (runs := _runs(x, y, unit, known)).any():
        return _smooth(x, y, unit, known & ~runs, runs)
    return found


def smooth_exact(
    x: Sequence[Fraction], y: Sequence[Fraction], units: Sequence[Fraction], known: Any
) -> Smoothed:
    """:func:`smooth` for printed numbers, none of whose figures is lost to a float."""
    finest = Fraction(1, lcm(*{each.denominator for each in (*units, *y)}))
    places = np.array([(each - x[0]) / (x[-1] - x[0]) for each in x], float)
    scaled = np.array([int(each / finest) for each in y], object)
    return smooth(places, scaled, np.array([each / finest for each in units], float), known)


def _runs(x: Any, y: Any, unit: Any, known: Any) -> Any:
    """Rows that stand off together, which hide each other: two steps are wrong in opposite ways."""
    runs, widths = np.zeros(len(y), bool), np.diff(x)
    even = known[1:] & known[:-1] & np.isclose(widths, np.median(widths), 1e-6, 0)
    if even.sum() < 2 * SHORTEST:
        return runs
    steps = _smooth(x[1:], np.diff(y), unit[1:], even, runs[1:])
    wrong = np.flatnonzero(even & (abs(steps.residual) > steps.allowance)).tolist()
    while wrong[1:]:
        a, b = wrong.pop(0), wrong[0]
        up, down = steps.residual[[a, b]] * unit[[a + 1, b + 1]]
        if b - a <= _LONGEST_RUN and abs(up + down) < abs(up - down) / 5:
            runs[a + 1 : b + 1] = b - a > 1
            del wrong[0]
    return runs & known


def _smooth(x: Any, y: Any, unit: Any, known: Any, runs: Any) -> Smoothed:
    first = _first_noise(y[known], unit[known]) / 2  # one that is too high hides errors for good
    fits = _Fits(x, y, unit, known.copy(), max(ROUNDING, first))
    every = np.arange(len(y))
    with np.errstate(all="ignore"):
        found = _in_chunks(fits, every)
        for _ in range(4):
            _set_aside(fits, found)
            _take_back(fits, found, known)
            noise = _noise(fits, found, known)
            if not np.isfinite(noise) or abs(noise / fits.noise - 1) < 0.1:
                break
            fits.noise = noise
            found = _in_chunks(fits, every)
        _take_back(fits, found, known)
        plain = np.maximum(found[2], _LEAST)
        in_run = np.where(abs(found[0]) > plain, plain, np.nan)
        allowance = np.where(runs, in_run, _trusted(fits, found, known))
        return Smoothed(found[0], found[1], allowance, fits.noise)


def _first_noise(y: Any, unit: Any) -> float:
    """From the smaller differences of the order at which they are least: errors spoil the rest."""
    estimates = [
        np.quantile(abs(np.diff(y, k).astype(float)) / unit[k:], 0.3) / 0.385 / sqrt(comb(2 * k, k))
        for k in range(1, min(9, len(y) - 4))
    ]
    return float(min(estimates, default=0))


def _noise(fits: _Fits, found: Any, known: Any) -> float:
    """From the residuals: the fits themselves leave too little, since the best is chosen."""
    residual, scatter, _, own = found[:, known & np.isfinite(found[2])]
    return (
        float(deviation(residual * np.maximum(own, fits.noise) / scatter)) if len(own) else np.inf
    )


def _in_chunks(fits: _Fits, rows: Any) -> Any:
    return np.hstack([fits.at(chunk) for chunk in np.array_split(rows, len(rows) // 1000 + 1)])


def _refit(fits: _Fits, found: Any, changed: Any) -> None:
    rows = np.flatnonzero(within(changed, _WINDOWS[0] + _RIVALS))
    found[:, rows] = _in_chunks(fits, rows)


def within(values: Any, rows: int) -> Any:
    """The greatest value so near to each row."""
    return sliding_window_view(np.pad(values, rows), 2 * rows + 1).max(1)


def _excess(found: Any) -> Any:
    return np.nan_to_num(abs(found[0]) / np.maximum(found[2], _LEAST))


def _set_aside(fits: _Fits, found: Any) -> None:
    for _ in range(_PASSES):
        excess = _excess(found) * fits.good
        worst = (excess > _SUSPECT) & (abs(found[0]) > _LEAST) & (excess == within(excess, _RIVALS))
        if not worst.any() or (fits.good & ~worst).sum() < max(SHORTEST - 1, 0.6 * len(worst)):
            return
        fits.good &= ~worst
        _refit(fits, found, worst)


def _take_back(fits: _Fits, found: Any, known: Any) -> None:
    while (sound := known & ~fits.good & (_excess(found) <= 1)).any():
        fits.good |= sound
        _refit(fits, found, sound)


def _kinks(fits: _Fits, known: Any, residual: Any) -> Any:
    """Rows like the nodes of an interpolated table. An error shows in the third differences that
    end and begin with it; a kink does not."""
    third = np.diff(fits.y, 3).astype(float)
    error = abs(third[:-3] - third[3:]) / 2 / fits.unit[3:-3]
    return np.pad(error < residual[3:-3] / 2.5, 3) & ~within(~known, 3)


def _poles(fits: _Fits) -> Any:
    """The rows round a place towards which the steps grow quickly from both sides."""
    steps = np.pad(abs(np.diff(fits.y).astype(float)), 4, constant_values=np.nan)
    away = sliding_window_view(steps, 8)  # of each row, the four steps on either side
    sides = away[:, 2::-1], away[:, 5:]  # without its own two
    with np.errstate(invalid="ignore"):  # a side that ends does not speak against a pole
        grows = [~(side[:, :-1] <= _TOWARDS_A_POLE * side[:, 1:]).any(1) for side in sides]
    steep = np.fmin(sides[0][:, 0], sides[1][:, 0]) > _LOOSE * _LEAST * fits.unit
    return within(grows[0] & grows[1] & steep, _GAP)


def _trusted(fits: _Fits, found: Any, known: Any) -> Any:
    """The allowances, without those of rows at which the column itself may bend or break."""
    residual, allowance = abs(found[0]), np.maximum(found[2], _LEAST)
    usual = np.median(allowance[fits.good])
    rows, sound = np.arange(len(residual)), np.flatnonzero(fits.good)
    padded = np.concatenate(([-np.inf], sound, [np.inf]))
    above = rows - padded[np.searchsorted(sound, rows)]
    below = padded[np.searchsorted(sound, rows, "right") + 1] - rows
    held = above + below <= _GAP + 1  # never at an end, to which the others only extrapolate
    # A bend sets several neighbours aside, or one at the end; so these have to be further off.
    doubtful = ~held | ((above + below > 2) & (residual < 2 * allowance))
    doubtful |= (allowance > _VAGUE * usual) & (residual < 4 * allowance)
    doubtful |= (allowance > 2 * usual) & (residual < 2 * allowance)
    off = residual > allowance
    doubtful |= _kinks(fits, known, residual)
    for side in (-1, 1):  # a value that plainly continues one side stands at a kink or a jump
        suspects = np.flatnonzero(off & known & ~doubtful)
        beside, _, leeway, _ = fits.at(suspects, side)
        doubtful[suspects] |= (abs(beside) < leeway) & (abs(beside) < residual[suspects] / 3)
    vague = np.where(off & known, doubtful | _poles(fits), allowance > _LOOSE * usual)
    return np.where(vague | ~np.isfinite(allowance), np.nan, allowance)
