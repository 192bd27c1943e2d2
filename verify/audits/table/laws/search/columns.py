"""Laws by which one column follows from one or two others.

Each family is first tried on a few rows for all columns at once. Exponents are the usual ones: a
fitted exponent gives a curve, not a law.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from .....rows import evenly_spaced
from ...relations import FUNCTIONS, Model, Numbers, Relation
from .surprise import SURPRISE, as_law, instance_bits, middle, tightest

_POWERS = (1, -1, 2, 3, 0.5, -2, 1.5, -0.5, 4, 1 / 3)
_CIRCLES = (360, 24, 12, 60, 30)
_SAMPLE = 24  # rows on which a family is tried before all are
_FEWEST = 3  # rows; a law with fitted constants needs more, to be surprising
_LIKELY = 0.65  # of the sample, which has to fit a first guess at the constants
_PAIRED, _TRIPLED = 60, 16  # columns, which bounds the time
_PARTNERS = 4  # laws for one column; more tell nothing new, as in a two-way table
_TRIED = 2  # models for one set of columns, the most promising first
_MANY, _BY_HAND = 50, 2.0  # rows, which show a proportion even if it is so many units rough
_KEPT = 0.95  # of the cells that fit, which round constants have to fit too
_ROUNDING = 0.3  # the mean square, in units, that truncation leaves
_SIDEWAYS = 8  # rows; a table with fewer, and with more columns, is searched along its rows too


class _Guess(NamedTuple):
    promise: float  # bits, as far as the sample shows them
    kind: str
    columns: tuple[int, ...]  # y, then each x
    model: Model
    lags: tuple[int, ...] = ()  # rows above that of y in which each x stands


def between_columns(numbers: Numbers, summaries: set[int], sums: list[Relation]) -> list[Relation]:
    """``summaries`` are the rows that hold totals, which obey no such law."""
    cells = np.arange(numbers.values.size).reshape(numbers.values.shape)
    cells = np.delete(cells, list(summaries), 0)
    summed = {frozenset((each.cells[0] % numbers.width).tolist()) for each in sums}
    found = _search(numbers, cells, summed, False)
    if 2 < len(cells) < _SIDEWAYS < numbers.width:
        found += _search(numbers, cells[:, 1:].T, set(), True)
    return found


def _search(
    numbers: Numbers, cells: Any, summed: set[frozenset[int]], sideways: bool
) -> list[Relation]:
    values, units = numbers.values.ravel()[cells], numbers.units.ravel()[cells]
    used = np.flatnonzero([len(np.unique(c[np.isfinite(c)])) >= _FEWEST for c in values.T])[
        :_PAIRED
    ]
    if len(used) < 2:
        return []
    values, units, sample = (
        values[:, used],
        units[:, used],
        evenly_spaced(range(len(cells)), _SAMPLE),
    )
    v, u = values[sample], units[sample]
    pairs = [each for each in _pairs(v, u) if not sideways or each.kind == "proportion"]
    triples = [] if sideways else list(_products(v[:, :_TRIPLED], u[:, :_TRIPLED]))
    pairs += [] if sideways else _steps(values, units)
    found: dict[frozenset[int], Relation] = {}
    tries, partners = Counter[frozenset[int]](), Counter[int]()
    family = {column: {column} for column in used.tolist()}  # the columns that pairs connect
    for guess in (
        guess for each in (pairs, triples) for guess in sorted(each, key=lambda g: -g.promise)
    ):
        key = frozenset(columns := used[list(guess.columns)].tolist())
        implied = len(key) > 2 and (key in summed or any(len(family[c] & key) > 1 for c in key))
        crowded = key not in found and min(partners[c] for c in key) >= _PARTNERS
        if (
            implied
            or crowded
            or tries[key] >= _TRIED
            or (key in found and found[key].holds.mean() > 0.9)
        ):
            continue
        tries[key] += 1
        lags = np.array([0, *(guess.lags or [0] * (len(columns) - 1))])
        law = _fitted(
            numbers, guess, cells[np.arange(lags.max(), len(cells))[:, None] - lags, columns]
        )
        # A column that goes by equal steps is no rounded result of one that does not.
        if law and law.slack[0] and numbers.in_step(columns[0]) > numbers.in_step(columns[-1]):
            continue
        if law and (key not in found or law.bits > 1.2 * found[key].bits):
            partners.update(key if key not in found else ())
            # Any two progressions are linear in each other, as are the arguments of two tables.
            law.weak |= bool(law.model.constant) and not sideways and all(map(numbers.in_step, key))
            law.weak |= law.model == Model((1,), powers=(1,))  # a copy proves no arithmetic
            found[key] = law
            if len(key) == 2:
                family |= dict.fromkeys(joined := family[columns[0]] | family[columns[-1]], joined)
    return list(found.values())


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
    enough = bits >= SURPRISE / (2 if len(apart) < _SAMPLE else 4)
    for at in map(
        tuple, np.argwhere((count >= _FEWEST) & (count >= _LIKELY * known.sum(0)) & enough).tolist()
    ):
        if len(set(at)) == len(at):
            # Of equals, a column follows from those before it, and from the first above all.
            order = (1.5 if at[0] > max(at[1:], default=0) else 1) * (1.1 if 0 in at[1:] else 1)
            yield at, float(usual[at]), float(bits[at]) * order * count[at] / known.sum(0)[at]


def _range(values: Any) -> Any:
    return np.fmax.reduce(values, 0) - np.fmin.reduce(values, 0)


def _pairs(v: Any, u: Any) -> Iterator[_Guess]:
    y, x, uy, ux = v[:, :, None], v[:, None, :], u[:, :, None], u[:, None, :]
    spread = np.minimum(_range(y), abs(y))
    for power in _POWERS:
        ratio, kind = y / x**power, {1.0: "proportion", -1.0: "reciprocal"}.get(power, "power")
        exact = 1 - 0.9 * (ux >= 1)  # whole numbers mostly are
        slack = abs(ratio) * (uy / abs(y) + abs(power * exact * ux / x) / 2 + 1e-9)
        for at, factor, bits in _steady(ratio, slack, abs(ratio * spread / y), 1):
            yield _Guess(
                bits * (1.1 if power == 1 else 1), kind, at, Model((factor,), powers=(power,))
            )
    for function in FUNCTIONS:
        ratio = y / (term := Model((1,), function=function).term([x]))
        for at, factor, bits in _steady(ratio, uy / abs(term) + 1e-9, abs(spread / term), 0):
            radius = 60.0 if abs(factor - 60) < 1 else float(10 ** np.round(np.log10(factor)))
            if abs(factor / radius - 1) < 0.01:
                yield _Guess(1.2 * bits, "catalogue", at, Model((radius,), function=function))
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
            yield _Guess(
                0.9 * bits,
                kind,
                at,
                Model((np.exp(start),), base=np.exp(slope[at])) if kind == "geometric" else model,
            )
    for rows, sign in product((slice(half), slice(half, None)), (1, -1)) if half > 5 else ():
        for at, start, bits in _steady(
            (y - sign * x)[rows], (uy + 0 * ux)[rows] / 2, spread[rows], 1
        ):
            yield _Guess(bits / 2, "linear", at, Model((sign,), start))


def _steps(v: Any, u: Any) -> Iterator[_Guess]:
    """From one row to the next: running sums, columns of differences, and mean motions."""
    whole, v, u = v, v[: _SAMPLE + 1], u[: _SAMPLE + 1]
    rises = np.diff(whole, axis=0)
    falls = (rises < 0).any(0) & (rises > 0).any(0) & ~(whole < 0).any(0)
    steps, both = np.diff(v, axis=0), u[1:] + u[:-1]
    for lag, sign in product((0, 1), (1, -1)):
        apart = steps[:, :, None] - sign * v[1 - lag : len(v) - lag, None, :]
        slack = both[:, :, None] / 2 + 0 * apart
        for (y, x), usual, bits in _steady(apart, slack, _range(steps)[:, None], 0):
            if abs(usual) <= middle(both[:, y]) / 4:
                yield _Guess(bits, "running sum", (y, y, x), Model((1, sign)), (1, lag))
    usual = middle(steps)
    for x in np.flatnonzero((np.mean(abs(steps - usual) < 1e-9, 0) > _LIKELY) & (usual != 0))[
        :2
    ].tolist():
        even = abs(steps[:, x] - usual[x]) < 1e-9
        for circle in _CIRCLES:
            inside = falls & ((whole >= circle).mean(0) <= 0.1) & (whole > circle / 2).any(0)
            for (y,), motion, bits in _steady(steps[even] % circle, both[even], circle, 2):
                if inside[y] and y != x:
                    yield _Guess(
                        bits, "mean motion", (y, x), Model((motion / usual[x],), circle=circle)
                    )


def _products(v: Any, u: Any) -> Iterator[_Guess]:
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
            yield _Guess(bits, "product", at, Model((k,), powers=(1, 1)))
        if a < b > c:
            yield _Guess(1.1 * bits, "quotient", (b, c, a), Model((1 / k,), powers=(1, -1)))


def _fitted(numbers: Numbers, guess: _Guess, cells: Any) -> Relation | None:
    """With its constants refined on the cells that fit, and then as round as the fit allows."""
    cells = cells[np.isfinite(numbers.values.ravel()[cells]).all(1)]
    inputs = (cells[0, 1:] % numbers.width).tolist() if len(cells) else []
    exact = guess.kind in ("mean motion", "geometric", "catalogue") or (
        not guess.lags and all(map(numbers.in_step, inputs))
    )
    slack = (1.0, *[0.5 * (not exact)] * (cells.shape[1] - 1))
    if len(cells) < _FEWEST:
        return None
    relation = Relation(numbers, guess.model, cells, slack, guess.kind)
    exactly = Relation(numbers, guess.model, cells, (0.0,) * len(slack), guess.kind)
    if abs(guess.model.factors[0]) == 1 and guess.model.constant and (law := as_law(exactly, 1)):
        return law
    if guess.lags or guess.model.function:
        return as_law(tightest(relation), 0)
    shifted = bool(guess.model.constant or guess.model.base or guess.model.circle)
    if guess.model.circle:
        start = guess.model._replace(constant=middle(relation.residuals[:5]))
        relation = Relation(numbers, start, cells, slack, guess.kind)
    # First with exact inputs, which are the sharper if they do.
    tight = _refined(
        Relation(numbers, relation.model, cells, (1.0, *[0.0] * (len(slack) - 1)), guess.kind),
        shifted,
        relation,
    )
    if tight.holds.mean() < 0.95 and not exact:
        loose = _refined(relation, shifted, relation)
        tight = tight if tight.holds.sum() >= 0.9 * loose.holds.sum() - 1 else loose
    law = _plainest(tight)
    if not law and guess.kind == "proportion" and len(cells) >= _MANY:
        return _plainest(_refined(replace(relation, slack=(_BY_HAND, 0.5)), shifted, relation))
    return law


def _plainest(relation: Relation) -> Relation | None:
    """As a law, with round constants and the least slack."""
    if relation.holds.mean() < _LIKELY:
        return None
    relation, digits = _rounded(relation)
    plain = digits == 1 and len(relation.slack) > 2  # a product as it stands, or a percentage
    fitted = 1 + bool(relation.model.constant or relation.model.base) - plain
    return as_law(tightest(relation), fitted)


def _refined(relation: Relation, shifted: bool, first: Relation) -> Relation:
    """Least squares, on the cells within a reach that closes in."""
    for reach in 8, 3, 1.5:
        model, given, width = relation.model, relation.given, relation.bounds
        near = abs(relation.residuals) <= reach * (
            first.bounds if reach > 1.5 else np.maximum(width, middle(abs(relation.residuals)))
        )
        term = model.term(given[1:])
        design = np.array([term, term * given[1] if model.base else term * 0 + 1][: 1 + shifted])
        near &= np.isfinite(design.sum(0) / width)
        if near.sum() <= len(design):
            break
        weighted = (design / width)[:, near].T
        size = np.linalg.norm(weighted, axis=0) + 1e-300
        scale, *shift = (
            np.linalg.lstsq(weighted / size, (relation.residuals / width)[near])[0] / size
        )
        model = model._replace(factors=(model.factors[0] * (1 + scale),))
        if shift and model.base:
            model = model._replace(base=model.base * np.exp(shift[0]))
        elif shift:
            model = model._replace(constant=model.constant + shift[0])
        relation = Relation(relation.numbers, model, relation.cells, relation.slack, relation.kind)
    return relation


def _rounded(relation: Relation) -> tuple[Relation, int]:
    """With the fewest figures in its constants that fit as closely; and how many those are."""

    def cut(x: float, digits: int) -> float:
        return float(f"{x:.{digits}g}")

    holds, model = relation.holds, relation.model
    spread = np.mean((relation.residuals / relation.bounds)[holds] ** 2)
    for digits in range(1, 15):
        trial = model._replace(
            factors=(cut(model.factors[0], digits),), base=cut(model.base, digits + 1)
        )
        apart = trial.residual(relation.given[0], relation.given[1:])
        start = trial.constant + np.mean(apart[holds])
        for constant in (0, cut(start, digits), cut(start, digits + 3)) if model.constant else (0,):
            own = (apart + trial.constant - constant) / relation.bounds
            enough = (abs(own) <= 1).sum() >= _KEPT * holds.sum()
            if enough and np.mean(own[holds] ** 2) <= min(
                max(_ROUNDING, 1.3 * spread), 0.01 + 8 * spread
            ):
                plain = trial._replace(constant=constant)
                return Relation(
                    relation.numbers, plain, relation.cells, relation.slack, relation.kind
                ), digits
    return relation, 15
