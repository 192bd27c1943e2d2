"""How far the author's values usually lie from the formula's, along a column.

The centre is a constant or a running median. The scatter is a constant, or grows with the size,
the slope or the curvature of the function, as the errors of intermediate values do, or is measured
in a running window. Each time the simpler description stands unless the other is clearly likelier.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..law import Allowance
from .robust import ROUNDING, deviation, reach

_LEAST = 1.5  # of the author's units; no allowance is smaller
_CENTRE_WINDOW, _SCATTER_WINDOW = 20, 30  # neighbours
_KNOTS = 4000  # rows at which a running value is taken
_CLEARLY = 5  # in the logarithm of the likelihood
# Times the column's scatter. Beyond it a stretch is wrong, not rough: displaced, for instance.
_FURTHEST = 4
_WRONG = 0.05  # the share of cells that are expected to be far out


def scatter_of(deviations: Any, true: Any, grid: float = 1) -> Allowance:
    """``deviations`` is NaN where a cell has none; ``grid`` is the author's unit."""
    rows = np.flatnonzero(np.isfinite(deviations))
    values, least = deviations[rows], ROUNDING * grid
    centre = _centre(values, least)
    scatter, measured_on = _scale(values - centre, true[rows], least)
    allowance = np.maximum(reach(measured_on) * scatter, _LEAST * grid)
    every = np.arange(len(deviations))
    centre, scatter, width = (np.interp(every, rows, x) for x in (centre, scatter, allowance))
    return Allowance(centre, scatter, width, grid)


def _running(values: Any, width: int, measure: Callable[[Any], Any]) -> Any:
    """A measure of each value's nearest neighbours, without itself."""
    rows = np.unique(np.linspace(0, len(values) - 1, _KNOTS).astype(int))
    first = np.clip(rows - width // 2, 0, len(values) - width - 1)
    windows = sliding_window_view(values, width + 1)[first]
    others = np.arange(width + 1) != (rows - first)[:, None]
    return np.interp(np.arange(len(values)), rows, measure(windows[others].reshape(-1, width)))


def _centre(values: Any, least: float) -> Any:
    middle = np.median(values)
    scale = deviation(values - middle, least)
    middle = values[abs(values - middle) <= 3 * scale].mean()
    if len(values) > 1.5 * _CENTRE_WINDOW:
        running = _running(values, _CENTRE_WINDOW, lambda near: np.median(near, 1))
        running = np.where(abs(running - middle) <= _FURTHEST * scale, running, middle)
        gain = _likelihood(values - running, deviation(values - running, least))
        if np.sum(gain - _likelihood(values - middle, scale)) > _CLEARLY + len(values) / 50:
            return running
    return np.full(len(values), middle)


def _likelihood(residuals: Any, scale: Any) -> Any:
    """Its logarithm, for normal scatter and gross errors that are of any magnitude alike."""
    size = abs(residuals)
    normal = np.exp(-(np.minimum(size / scale, 30) ** 2) / 2) / (scale * np.sqrt(2 * np.pi))
    return np.log(normal + _WRONG / 20 / (1 + size))


def _scale(residuals: Any, true: Any, least: float) -> tuple[Any, int]:
    """The scatter, and the number of values from which it is known."""
    count = len(residuals)
    best = np.full(count, deviation(residuals, least))
    constant, most = _likelihood(residuals, best), float(_CLEARLY)
    some = slice(None, None, count // _KNOTS + 1)
    for shape in _shapes(true):
        scale = np.maximum(shape * deviation((residuals / shape)[some], least / 1000), least)
        gains = _likelihood(residuals[some], scale[some]) - constant[some]
        if (gain := gains.sum() - gains.max()) > most:  # one gross error must not decide
            best, most = scale, gain
    if count > 2 * _SCATTER_WINDOW:
        running = _running(residuals / best, _SCATTER_WINDOW, lambda near: deviation(near, 1e-3))
        scale = np.maximum(best * np.minimum(running, _FURTHEST), least)
        gain = np.sum(_likelihood(residuals, scale) - _likelihood(residuals, best))
        if gain > _CLEARLY + count / 50:
            return scale, _SCATTER_WINDOW // 2
    return best, max(2, count // 2 if most > _CLEARLY else count - 1)


def _shapes(true: Any) -> Iterator[Any]:
    """Ways in which the scatter may vary: a constant part, and one that follows the function."""
    measure = true
    for _ in range(3 if len(true) >= 12 else 0):
        size = abs(measure)
        for knee in np.quantile(size, [0.1, 0.5, 0.8, 0.95]):
            if knee > 0:
                yield np.hypot(1, size / knee)
        measure = np.gradient(measure)
