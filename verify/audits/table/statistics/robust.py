"""Measures of scatter that a fifth of the values cannot spoil."""

from typing import Any

import numpy as np

ROUNDING = 12**-0.5  # the standard deviation, in units, that correct rounding alone leaves
_REACH = 4.0  # standard deviations: one normal value in 16,000 lies further out
_CLIP = 3.5  # standard deviations; leaving out what is beyond costs a normal scatter under 1%


def student(z: float, freedom: Any) -> Any:
    """Student's quantile for the normal one, by Fisher's expansion."""
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)


def reach(count: Any) -> Any:
    """The standard deviations to allow, when these were measured on so many values."""
    return np.maximum(_REACH, student(_REACH - 0.2, count))


def deviation(values: Any, least: float = ROUNDING) -> Any:
    """The root mean square along the last axis, without the values that lie far out."""
    size = abs(values)
    scale = np.maximum(np.median(size, -1, keepdims=True) / 0.6745, least)
    for _ in range(4):
        kept = size <= _CLIP * scale
        squares = np.sum(np.where(kept, size, 0) ** 2, -1, keepdims=True)
        scale = np.maximum(np.sqrt(squares / kept.sum(-1, keepdims=True)), least)
    return scale[..., 0]
