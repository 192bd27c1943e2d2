"""Laws by which one column follows from one or two others.

Each family is first tried on a few rows for all columns at once. Exponents are the usual ones: a
fitted exponent gives a curve, not a law.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .....rows import evenly_spaced
from ...relations import Model, Numbers, Relation
from .surprise import as_law, middle, tightest

_POWERS = (1, -1, 2, 3, 0.5, -2, 1.5, -0.5, 4, 1 / 3)
_CIRCLES = (360, 24, 12, 60, 30)
_SAMPLE = 24  # rows on which a family is tried before all are
_FEWEST = 3  # rows; a law with fitted constants needs more, to be surprising
_LIKELY = 0.65  # of the sample, which has to fit a first guess at the constants
_PAIRED, _TRIPLED = 60, 16  # columns, which bounds the time
_PARTNERS = 4  # laws for one column; more tell nothing new, as in a two-way table


class _Guess(NamedTuple):
    kind: str
    columns: tuple[int, ...]  # y, then each x
    model: Model
    lags: tuple[int, ...] = ()  # rows above that of y in which each x stands


def between_columns(numbers: Numbers, summaries: set[int], sums: list[Relation]) -> list[Relation]:
    """``summaries`` are the rows that hold totals, which obey no such law."""
    rows = np.array([row for row in range(numbers.rows) if row not in summaries], int)
    values = numbers.values[rows]
    varied = [len(np.unique(each[np.isfinite(each)])) >= _FEWEST for each in values.T]
    used = np.flatnonzero(varied)[:_PAIRED]
    if len(used) < 2:
        return []
    sample = rows[evenly_spaced(range(len(rows)), _SAMPLE)]
    v, u = (each[sample][:, used] for each in (numbers.values, numbers.units))
    found: dict[frozenset[int], Relation] = {}
    partners = dict.fromkeys(used.tolist(), 0)
    family = {column: {column} for column in partners}  # the columns that pairs connect
    summed = {frozenset((each.cells[0] % numbers.width).tolist()) for each in sums}
    guesses = (*_pairs(v, u), *_steps(values[:, used], numbers.units[rows][:, used]))
    for guess in (*guesses, *_products(v[:, :_TRIPLED], u[:, :_TRIPLED])):
        y, *xs = columns = used[list(guess.columns)].tolist()
        key = frozenset(columns)
        settled = key in found and (found[key].slack[-1] == 0 and found[key].holds.mean() > 0.9)
        implied = len(key) > 2 and (key in summed or any(len(family[c] & key) > 1 for c in key))
        if settled or implied or (key not in found and min(partners[c] for c in key) >= _PARTNERS):
            continue
        lags = np.array([0, *(guess.lags or [0] * len(xs))])
        at = np.arange(lags.max(), len(rows))[:, None] - lags
        law = _fitted(numbers, guess, rows[at] * numbers.width + columns)
        if law and (key not in found or law.bits > 1.2 * found[key].bits):
            for column in key if key not in found else ():
                partners[column] += 1
            found[key] = law
            if len(key) == 2:
                family |= dict.fromkeys(joined := family[y] | family[xs[-1]], joined)
    return list(found.values())


def _steady(apart: Any, slack: Any) -> tuple[Any, Any]:
    """Where some quantity keeps one value down the rows, and that value."""
    known = np.isfinite(apart + slack)
    usual = middle(np.where(known, apart, np.nan))
    hits = (abs(apart - usual) <= slack + middle(slack)).sum(0)
    return (hits >= _FEWEST) & (hits >= _LIKELY * known.sum(0)), usual


def _places(found: Any) -> list[tuple[int, ...]]:
    """Neighbours first, and a column after those from which it follows."""
    places = [tuple(at) for at in np.argwhere(found).tolist() if len(set(at)) == len(at)]
    return sorted(places, key=lambda at: (at[0] < max(at[1:]), min(at[1:]) > 0, max(at) - min(at)))


def _pairs(v: Any, u: Any) -> Iterator[_Guess]:
    y, x, uy, ux = v[:, :, None], v[:, None, :], u[:, :, None], u[:, None, :]
    for power in _POWERS:
        ratio = y / x**power
        found, factor = _steady(ratio, abs(ratio) * (uy / abs(y) + abs(power * ux / x) / 2 + 1e-9))
        kind = {1: "proportion", -1: "reciprocal"}.get(power, "power")
        for at in _places(found & (factor != 0)):
            yield _Guess(kind, at, Model((factor[at],), powers=(power,)))
    half = len(v) // 2
    for kind, ys, xs, slack_y, slack_x in (
        ("linear", y, x, uy, ux),
        ("reciprocal", y, 1 / x, uy, ux / x**2),
        ("geometric", np.log(y), x, uy / y, 0 * ux),
    ):
        slope = middle((ys[half:] - ys[: -half or None]) / (xs[half:] - xs[: -half or None]))
        found, start = _steady(ys - slope * xs, 2 * slack_y + abs(slope) * slack_x + 1e-9)
        for at in _places(found & (slope != 0) & np.isfinite(slope)):
            if kind == "geometric":
                yield _Guess(kind, at, Model((np.exp(start[at]),), base=np.exp(slope[at])))
            else:
                yield _Guess(kind, at, Model((slope[at],), start[at], (-1,) * (kind != "linear")))


def _steps(v: Any, u: Any) -> Iterator[_Guess]:
    """From one row to the next: running sums, columns of differences, and mean motions."""
    v, u = v[: 2 * _SAMPLE], u[: 2 * _SAMPLE]
    steps = np.diff(v, axis=0)
    for lag, sign in (0, 1), (1, 1), (0, -1), (1, -1):
        apart = steps[:, :, None] - sign * v[1 - lag : len(v) - lag, None, :]
        hits = (abs(apart) <= (u[1:] + u[:-1])[:, :, None]).sum(0)
        for y, x in _places((hits >= _FEWEST) & (hits >= _LIKELY * np.isfinite(apart).sum(0))):
            yield _Guess("running sum", (y, y, x), Model((1, sign)), (1, lag))
    for x in np.flatnonzero(_steady(steps, 1e-9 + 0 * steps)[0] & (middle(steps) != 0))[
        :2
    ].tolist():
        step = middle(steps[:, x])
        even = steps[abs(steps[:, x] - step) < 1e-9]
        for circle in _CIRCLES:
            inside = (
                (middle(v) > 0) & ((v >= circle).sum(0) <= 0.1 * len(v)) & (v > circle / 2).any(0)
            )
            found, motion = _steady(even % circle, 2 * middle(u) + 0 * even)
            for y in np.flatnonzero(found & inside).tolist():
                if y != x:
                    yield _Guess("mean motion", (y, x), Model((motion[y] / step,), circle=circle))


def _products(v: Any, u: Any) -> Iterator[_Guess]:
    """A quotient or a percentage is a product with its columns in another order."""
    logs, rough = np.log(abs(v)), u / abs(v) / 2
    apart = logs[:, :, None, None] - logs[:, None, :, None] - logs[:, None, None, :]
    slack = rough[:, :, None, None] + rough[:, None, :, None] + rough[:, None, None, :] + 1e-9
    found, factor = _steady(apart, slack)
    for z, x, y in (at for at in _places(found) if at[1] < at[2]):
        k = np.exp(factor[z, x, y])
        if y > z:
            yield _Guess("quotient", (y, z, x), Model((1 / k,), powers=(1, -1)))
        yield _Guess("product", (z, x, y), Model((k,), powers=(1, 1)))


def _fitted(numbers: Numbers, guess: _Guess, cells: Any) -> Relation | None:
    """With its constants refined on the cells that fit, and then as round as the fit allows."""
    cells = cells[np.isfinite(numbers.values.ravel()[cells]).all(1)]
    exact = guess.kind in ("mean motion", "geometric")  # their argument
    slack = (1.0, *[0.5 * (not exact)] * (cells.shape[1] - 1))
    if len(cells) < _FEWEST:
        return None
    relation = Relation(numbers, guess.model, cells, slack, guess.kind)
    if guess.lags:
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
        tight = tight if tight.holds.sum() >= 0.9 * loose.holds.sum() else loose
    if tight.holds.mean() < _LIKELY:
        return None
    relation, digits = _rounded(tight)
    plain = digits == 1 and len(slack) > 2  # a product as it stands, or a percentage
    return as_law(
        tightest(relation), 1 + bool(relation.model.constant or relation.model.base) - plain
    )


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
            if (abs(own) <= 1).sum() >= holds.sum() and np.mean(
                own[holds] ** 2
            ) <= 1.3 * spread + 0.01:
                plain = trial._replace(constant=constant)
                return Relation(
                    relation.numbers, plain, relation.cells, relation.slack, relation.kind
                ), digits
    return relation, 15
