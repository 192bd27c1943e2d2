"""Laws by which one column follows from one or two others, the likeliest guesses first."""

from collections import Counter
from typing import Any

import numpy as np

from .....rows import evenly_spaced
from ...relations import Model, Numbers, Relation
from .fitting import fitted_law
from .guesses import FEWEST, SAMPLE, of_pairs, of_products, row_to_row

_PAIRED, _TRIPLED = 60, 16  # columns, which bounds the time
_PARTNERS = 4  # laws for one column; more tell nothing new, as in a two-way table
_TRIED = 2  # models for one set of columns, the most promising first
_SIDEWAYS = 8  # rows; a table with fewer, and with more columns, is searched along its rows too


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
    used = np.flatnonzero([len(np.unique(c[np.isfinite(c)])) >= FEWEST for c in values.T])[:_PAIRED]
    if len(used) < 2:
        return []
    values, units, sample = (
        values[:, used],
        units[:, used],
        evenly_spaced(range(len(cells)), SAMPLE),
    )
    v, u = values[sample], units[sample]
    pairs = [each for each in of_pairs(v, u) if not sideways or each.kind == "proportion"]
    triples = [] if sideways else list(of_products(v[:, :_TRIPLED], u[:, :_TRIPLED]))
    pairs += [] if sideways else row_to_row(values, units)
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
        law = fitted_law(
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
