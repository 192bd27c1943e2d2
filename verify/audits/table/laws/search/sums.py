"""Totals and subtotals of columns, and sums along the rows."""

import re
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from .....notation.slips import is_slip
from .....rows import evenly_spaced
from ...relations import CARRIES, Model, Numbers, Relation
from .surprise import SURPRISE, as_law, instance_bits, tightest

_TOTAL = re.compile(r"(?i)\b(?:tot|[sſ]um|in all|aggregate|together|zusammen|somme|en tout)")
_ANNOUNCED, _LAST = 16, 8  # bits that a row gains by such a word; by being the last, or unlabelled
_TERMS = 400  # rows that a total may reach back, which bounds the time
_LONG = 2000  # rows; in a longer table only announced rows are tried
_SAMPLE = 24  # rows on which a sum is tried before all are
_TRIED = 6  # sums for one column, the likeliest first
_WIDEST = 30  # columns that a sum along a row may span
_NEAR = 0.25  # of a total; one further off is likely a mean or a rate, and no sum at all


def column_totals(numbers: Numbers) -> list[Relation]:
    """Each row is tried as the sum of the last items above it, of the last subtotals, and of the
    last subtotal with the items since."""
    found, items, totals = list[Relation](), list[int](), list[int]()
    labels, labelled = numbers.columns[0].texts, (~numbers.blank[:, 0]).mean() > 0.6
    in_step = numbers.in_step(0)
    for row in np.flatnonzero(np.isfinite(numbers.values).any(1)).tolist():
        bonus = _ANNOUNCED * bool(_TOTAL.search(labels[row]))
        bonus = bonus or _LAST * (row == numbers.rows - 1 or (labelled and numbers.blank[row, 0]))
        sums = []
        counted = in_step and not np.isnan(numbers.values[row, 0])  # a row with its argument
        if row > 1 and not counted and (bonus or numbers.rows <= _LONG):
            carried = [*totals[-1:], *(n for n in items[-_TERMS:] if totals and n > totals[-1])]
            lists = (items[-_TERMS:], totals[-_TERMS:], carried)
            sums = [
                best for rows in lists if rows[1:] and (best := _best(numbers, rows, row, bonus))
            ]
        if len(sums) > 1 and totals[1:] and len(sums[0][1]) > len(sums[1][1]):
            del sums[0]  # a grand total is checked against the subtotals, which check the items
        for bits, rows, columns in sums[:1]:
            for column in columns:
                cells = np.array([[row, *rows]]) * numbers.width + column
                slack = (0.5,) * (len(rows) + 1)
                found.append(
                    Relation(numbers, Model((1,) * len(rows)), cells, slack, "total", bits)
                )
        (totals if sums else items).append(row)
    exact = sum(abs(each.residuals[0]) < 1e-9 * abs(each.given[0, 0]) for each in found)
    if found and exact >= 0.9 * sum(each.holds[0] for each in found):
        found = [
            Relation(numbers, r.model, r.cells, (0.0,) * len(r.slack), r.kind, r.bits)
            for r in found
        ]
    return found


def _best(
    numbers: Numbers, rows: list[int], row: int, bonus: int
) -> tuple[float, list[int], list[int]] | None:
    """The last few of ``rows`` whose sum is most surprisingly in ``row``, and in which columns."""
    terms, total, unit = numbers.summed[rows[::-1]], numbers.values[row], numbers.units[row]
    sums, largest = np.cumsum(terms, 0), np.maximum.accumulate(abs(terms), 0)
    apart, rest = abs(sums - total), np.cumsum(abs(terms), 0) - largest
    rounding = unit / 2 + np.sqrt(np.cumsum(numbers.units[rows[::-1]] ** 2, 0)) / 2
    exact = apart <= 1e-12 * abs(total)
    bits = instance_bits(rest, np.where(exact, np.maximum(unit, 1e-6 * abs(total)), 4 * rounding))
    bits = bits * (exact | (apart <= rounding))
    compared = np.isfinite(apart) & (rest > 0)
    scores = bits.sum(1) - 2 * (compared & (bits == 0)).sum(1) + bonus
    scores[-1] += 2  # all the rows are likelier than any last few
    best = int(np.argmax(scores))
    if scores[best] < SURPRISE or bits[best].sum() < SURPRISE - _ANNOUNCED - 2:
        return None
    # A misprint may put a total far off; a mean or a rate always is below the largest term.
    near = (apart[best] <= _NEAR * abs(total)) | (abs(total) > largest[best])
    for n in np.flatnonzero(compared[best] & ~near & (unit > 0)).tolist():
        near[n] = is_slip(*(f"{x / unit[n]:.0f}" for x in (total[n], sums[best, n])))
    subtracted = np.isclose(2 * terms[: best + 1], sums[best] - total, rtol=1e-12, atol=0).any(0)
    near &= exact[best] | ~(subtracted | numbers.copied[rows[len(rows) - best - 1 :]].any(0))
    # A field of a compound value is off by what it carries and what it gets.
    for radix in CARRIES:
        carried = (sums[best] > radix - best - 2) & (np.maximum(largest[best], total) < radix)
        near &= exact[best] | ~(carried & ((total - sums[best]) % radix <= best + 1))
    columns = np.flatnonzero(compared[best] & near).tolist()
    return float(scores[best]), rows[len(rows) - best - 1 :], columns


def row_sums(numbers: Numbers) -> list[Relation]:
    """A column as the sum of two others, of a run of them, or of every second or third."""
    sample = evenly_spaced(range(numbers.rows), _SAMPLE)
    terms, units = numbers.summed[sample], np.nan_to_num(numbers.units[sample])
    used = np.flatnonzero(np.isfinite(numbers.values).sum(0) > 1)[:_WIDEST].tolist()
    groups = list(dict.fromkeys(_groups(used)))
    if not groups:
        return []
    member = np.zeros((numbers.width, len(groups)))
    for n, group in enumerate(groups):
        member[list(group), n] = 1
    sums = np.where(np.isnan(terms) @ member, np.nan, np.nan_to_num(terms) @ member)
    several, slack = (np.nan_to_num(terms) != 0) @ member > 1, units @ member / 2
    found: dict[int, list[Relation]] = {}
    for total in used:
        apart = abs(sums - numbers.values[sample, total, None])
        telling = np.isfinite(apart) & several
        hits = (telling & (apart <= slack + units[:, total, None])).sum(0)
        likely = (hits > 1) & (hits > 0.6 * telling.sum(0)) & (member[total] == 0)
        for n in sorted(np.flatnonzero(likely).tolist(), key=lambda n: -hits[n])[:_TRIED]:
            cells = np.arange(numbers.rows)[:, None] * numbers.width + [total, *groups[n]]
            filled = ~numbers.blank.ravel()[cells]
            cells = cells[filled[:, 0] & filled[:, 1:].any(1)]
            loose = Relation(
                numbers, Model((1,) * len(groups[n])), cells, (1.0, *[0.5] * len(groups[n])), "sum"
            )
            if law := as_law(tightest(loose), 0):
                found.setdefault(total, []).append(law)
    return [law for each in found.values() for law in _distinct(each)]


def _groups(columns: list[int]) -> Iterator[tuple[int, ...]]:
    yield from combinations(columns, 2)
    for stride in 1, 2, 3:
        for first, last in combinations(range(len(columns)), 2):
            if last - first >= 2 * stride and (last - first) % stride == 0:
                yield tuple(columns[first : last + 1 : stride])


def _distinct(sums: list[Relation]) -> Iterator[Relation]:
    """Of the sums for one column, the best; and others only if they have other terms."""
    taken: set[Any] = set()
    for each in sorted(sums, key=lambda r: (-r.holds.mean(), -r.bits)):
        if taken.isdisjoint(terms := (each.cells[0, 1:] % each.numbers.width).tolist()):
            taken.update(terms)
            yield each
