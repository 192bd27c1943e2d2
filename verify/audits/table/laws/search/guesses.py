"""First guesses at laws between columns, from a few rows of all columns at once.

Exponents are the usual ones: a fitted exponent gives a curve, not a law.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...relations import FUNCTIONS, Model
from .surprise import SURPRISE, instance_bits, middle

_POWERS = (1, -1, 2, 3, 0.5, -2, 1.5, -0.5, 4, 1 / 3)
_BACKWARDS = 0.9  # of a circle; a longer step is more likely a short one backwards
_CIRCLES = (360, 24, 12, 60, 30)
SAMPLE = 24  # rows on which a family is tried before all are
FEWEST = 3  # rows; a law with fitted constants needs more, to be surprising
LIKELY = 0.65  # of the sample, which has to fit a first guess at the constants


class Guess(NamedTuple):
    promise: float  # bits, as far as the sample shows them
    kind: str
    columns: tuple[int, ...]  # y, then each x
    model: Model
    lags: tuple[int, ...] = ()  # rows above that of y in which each x stands


def _steady(
    apart: Any, slack: Any, spread: Any, fitted: int
) -> Iterator[tuple[tuple[int, ...], float, float]]:
    """Where a quantity keeps one value down the rows: the columns, that value, and the bits that
    this promises. ``spread`` is how far the quantity could have varied."""
    known = np.isfinite(apart + slack)
    usual = middle(np.where(known, apart, np.nan))
    hits = abs(apart - usual) <= slack + middle(slack)
    count, bits = hits.sum(0), (instance_bits(spread, 2 * slack) * hits).sum(0)
    bits = bits * (1 - fitted / np.maximum(count, 1))
    enough = bits >= SURPRISE / (2 if len(apart) < SAMPLE else 4)
    for at in map(
        tuple, np.argwhere((count >= FEWEST) & (count >= LIKELY * known.sum(0)) & enough).tolist()
    ):
        if len(set(at)) == len(at):
            # Of equals, a column follows from those before it, and from the first above all.
            order = (1.5 if at[0] > max(at[1:], default=0) else 1) * (1.1 if 0 in at[1:] else 1)
            yield at, float(usual[at]), float(bits[at]) * order * count[at] / known.sum(0)[at]


def _range(values: Any) -> Any:
    return np.fmax.reduce(values, 0) - np.fmin.reduce(values, 0)


def of_pairs(v: Any, u: Any) -> Iterator[Guess]:
    y, x, uy, ux = v[:, :, None], v[:, None, :], u[:, :, None], u[:, None, :]
    spread = np.minimum(_range(y), abs(y))
    for power in _POWERS:
        ratio, kind = y / x**power, {1.0: "proportion", -1.0: "reciprocal"}.get(power, "power")
        exact = 1 - 0.9 * (ux >= 1)  # whole numbers mostly are
        slack = abs(ratio) * (uy / abs(y) + abs(power * exact * ux / x) / 2 + 1e-9)
        for at, factor, bits in _steady(ratio, slack, abs(ratio * spread / y), 1):
            yield Guess(
                bits * (1.1 if power == 1 else 1), kind, at, Model((factor,), powers=(power,))
            )
    for function in FUNCTIONS:
        ratio = y / (term := Model((1,), function=function).term([x]))
        for at, factor, bits in _steady(ratio, uy / abs(term) + 1e-9, abs(spread / term), 0):
            radius = 60.0 if abs(factor - 60) < 1 else float(10 ** np.round(np.log10(factor)))
            if abs(factor - radius) < radius / 100:
                yield Guess(1.2 * bits, "catalogue", at, Model((radius,), function=function))
    half = len(v) // 2
    for kind, ys, xs, slack_y, slack_x in (
        ("linear", y, x, uy, ux * (ux < 1)),
        ("reciprocal", y, 1 / x, uy, ux / x**2),
        ("geometric", np.log(y), x, uy / y, 0 * ux),
    ):
        slope = middle((ys[half:] - ys[:-half]) / (xs[half:] - xs[:-half]))
        slack = 1.5 * slack_y + abs(slope) * slack_x / 2 + 1e-9
        for at, start, bits in _steady(ys - slope * xs, slack, abs(slope) * _range(xs), 2):
            model = Model((slope[at],), start, (-1,) * (kind != "linear"))
            yield Guess(
                0.9 * bits,
                kind,
                at,
                Model((np.exp(start),), base=np.exp(slope[at])) if kind == "geometric" else model,
            )
    for rows, sign in product((slice(half), slice(half, None)), (1, -1)) if half > 5 else ():
        for at, start, bits in _steady(
            (y - sign * x)[rows], (uy + 0 * ux)[rows] / 2, spread[rows], 1
        ):
            yield Guess(bits / 2, "linear", at, Model((sign,), start))


def row_to_row(v: Any, u: Any) -> Iterator[Guess]:
    """From one row to the next: running sums, columns of differences, and mean motions."""
    whole, v, u = v, v[: SAMPLE + 1], u[: SAMPLE + 1]
    rises = np.diff(whole, axis=0)
    falls = (rises < 0).any(0) & (rises > 0).any(0) & ~(whole < 0).any(0)
    steps, both = np.diff(v, axis=0), u[1:] + u[:-1]
    for lag, sign in product((0, 1), (1, -1)):
        apart = steps[:, :, None] - sign * v[1 - lag : len(v) - lag, None, :]
        slack = both[:, :, None] / 2 + 0 * apart
        for (y, x), usual, bits in _steady(apart, slack, _range(steps)[:, None], 0):
            if abs(usual) <= middle(both[:, y]) / 4:
                yield Guess(bits, "running sum", (y, y, x), Model((1, sign)), (1, lag))
    usual = middle(steps)
    for x in np.flatnonzero((np.mean(abs(steps - usual) < 1e-9, 0) > LIKELY) & (usual != 0))[
        :2
    ].tolist():
        even = abs(steps[:, x] - usual[x]) < 1e-9
        for circle in _CIRCLES:
            inside = falls & ((whole >= circle).mean(0) <= 0.1) & (whole > circle / 2).any(0)
            for (y,), motion, bits in _steady(steps[even] % circle, both[even], circle, 2):
                if inside[y] and y != x:
                    motion -= circle * (motion > circle * _BACKWARDS)
                    yield Guess(
                        bits, "mean motion", (y, x), Model((motion / usual[x],), circle=circle)
                    )


def of_products(v: Any, u: Any) -> Iterator[Guess]:
    """A quotient or a percentage is a product with its columns in another order."""
    logs, rough = np.log(np.where(v, abs(v), np.nan)), u / abs(v) / 2
    sides = [(slice(None), *(slice(None) if n == k else None for n in range(3))) for k in range(3)]
    z, x, y = (logs[side] for side in sides)
    spread = np.minimum(np.minimum(_range(z), _range(x)), _range(y)).clip(0, 1)
    for at, factor, bits in _steady(
        z - x - y, sum(rough[side] for side in sides) + 1e-9, spread, 0
    ):
        (c, a, b), k = at, np.exp(factor)
        if a < b:
            yield Guess(bits, "product", at, Model((k,), powers=(1, 1)))
        if a < b > c:
            yield Guess(1.1 * bits, "quotient", (b, c, a), Model((1 / k,), powers=(1, -1)))
