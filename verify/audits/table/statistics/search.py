"""The constants under which most cells fit best, however wrong the others are.

Gauss–Newton steps lower the sum of the smallest squares (least trimmed squares). Each step is the
best of many that a few cells alone would give, so that no gross error can steer it.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Point: TypeAlias = tuple[Fraction, ...]
Model: TypeAlias = Callable[[Point], Any]
"""The deviations of the cells in units, column after column; NaN where there is none."""

_KEPT = 0.72  # of each column's cells
_SUBSETS = 60  # tried for each step, so that one is very likely free of errors
_STEPS = 40  # a search that needs more has a bad start
_FAR = 1e100  # units, for a cell without a value; its square is still a float
_STARTS = [Fraction(x) for x in ("1", "0.1", "10", "0.01", "100", "-1", "1e4", "1e-4", "1e8")]


class Solution(NamedTuple):
    point: Point
    loss: float  # the root mean square of the deviations that are kept


def starts(given: Sequence[Fraction | None]) -> Iterator[Point]:
    """Those that were given first, then numbers of various sizes for the others, then for all."""
    points = [tuple(start if own is None else own for own in given) for start in _STARTS]
    points += [(start,) * len(given) for start in _STARTS]
    for order in (_STARTS[:5], _STARTS[4::-1]):  # equal ones may cancel each other
        points.append(tuple(order[n % 5] for n in range(len(given))))
    return iter(dict.fromkeys(points))


def slopes(model: Model, point: Point) -> Any:
    """How the deviations change with each constant, by central differences."""
    columns = []
    for n, value in enumerate(point):
        step = Fraction(abs(float(value)) or 1) / 2**20
        above, below = (model((*point[:n], value + s, *point[n + 1 :])) for s in (step, -step))
        columns.append((above - below) / float(2 * step))
    return np.column_stack(columns)


def moved(point: Point, step: Any) -> Point:
    return tuple(value + Fraction(by) for value, by in zip(point, step.tolist(), strict=True))


def least_squares(design: Any, values: Any) -> Any:
    """With the columns scaled, so that a constant of any size counts alike."""
    size = np.linalg.norm(design, axis=0)
    size[size == 0] = 1
    return np.linalg.lstsq(design / size, values, rcond=1e-7)[0] / size


def search(
    model: Model, sizes: Sequence[int], start: Point, steps: int = _STEPS
) -> Solution | None:
    """``sizes`` are the numbers of cells in the columns. None if too few of them get a value."""
    with np.errstate(all="ignore"):
        found = _descend(model, _Trimming(sizes), start, steps)
    return found if found.loss < _FAR / 1000 else None


class _Trimming:
    def __init__(self, sizes: Sequence[int]) -> None:
        ends = pairwise([0, *accumulate(sizes)])
        self.columns = [(a, b, int(np.ceil(_KEPT * (b - a)))) for a, b in ends]

    def kept(self, deviations: Any) -> Any:
        """The places of the smallest in each column, along the last axis."""
        size = np.nan_to_num(abs(deviations), nan=_FAR, posinf=_FAR)
        each = (a + np.argsort(size[..., a:b])[..., :kept] for a, b, kept in self.columns)
        return np.concatenate(list(each), -1)

    def loss(self, deviations: Any) -> Any:
        smallest = np.take_along_axis(deviations, self.kept(deviations), -1)
        return np.sqrt(np.mean(np.fmin(abs(smallest), _FAR) ** 2, -1))


def _descend(model: Model, trimming: _Trimming, point: Point, steps: int) -> Solution:
    deviations = model(point)
    loss = float(trimming.loss(deviations))
    for _ in range(steps if np.isfinite(deviations).any() else 0):
        step = _step(slopes(model, point), deviations, trimming)
        for share in (1, 0.5, 0.2, 0.05, 0.01, 0.001):
            trial = moved(point, share * step)
            if (lower := float(trimming.loss(after := model(trial)))) < loss:
                break
        else:
            break
        point, deviations, loss, before = trial, after, lower, loss
        if loss > 0.995 * before:
            break
    return Solution(point, loss)


def _step(design: Any, deviations: Any, trimming: _Trimming) -> Any:
    usable = np.isfinite(design.sum(1) + deviations)
    design = np.where(usable[:, None], design, 0)
    size = np.linalg.norm(design, axis=0)
    if not (size.any() and np.isfinite(size).all()):
        return np.zeros(len(size))
    size[size == 0] = 1
    design, values = design / size, np.where(usable, deviations, 0)
    chance = np.random.default_rng(0)
    weights = np.sqrt(abs(design)) + 1e-9 * usable[:, None]
    subsets = np.column_stack([chance.choice(len(w), _SUBSETS, p=w / w.sum()) for w in weights.T])
    trials = (np.linalg.pinv(design[subsets], rcond=1e-7) @ -values[subsets, None])[..., 0]
    trials = np.vstack([trials, np.zeros(len(size))])
    step = trials[np.argmin(trimming.loss(deviations + trials @ design.T))]
    for _ in range(2):
        kept = trimming.kept(deviations + design @ step)
        step = least_squares(design[kept], -values[kept])
    return np.nan_to_num(step / size, posinf=0, neginf=0)
