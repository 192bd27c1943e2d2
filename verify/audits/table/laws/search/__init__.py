"""The search for the laws of a table of which nothing was said. Floats do it.

A law has to hold within rounding for most of its cells, and that has to be surprising.
"""

from collections.abc import Sequence

import numpy as np

from ...plan import Plan
from ...relations import Numbers, Relation
from ..differences import DifferenceLaw
from .columns import between_columns
from .stating import stated
from .sums import column_totals, row_sums

_TOP = 4  # rows among which lines of a header may have been taken for data


def search(plan: Plan, smooth: Sequence[DifferenceLaw]) -> list[Relation]:
    """Each relation has its ``law``, which several may share."""
    read = {law.column.name: law.column for law in smooth if 2 * law.sound > len(law.column)}
    # Where it may be, 12,345 is a whole number: a sum or a law will then show it.
    numbers = Numbers(
        [
            each[-1] if each[0].notation.point == "," and each[1:] else read.get(name, each[0])
            for name, each in plan.readings.items()
        ]
    )
    for n, source in enumerate(plan.sources.values()):
        numbers.copied[[edit.row for edit in source.carried], n] = True
    with np.errstate(all="ignore"):
        numbers.values[_header_rows(numbers)] = np.nan
        totals = column_totals(numbers)
        summaries = {int(each.cells[0, 0]) // numbers.width for each in totals}
        sums = row_sums(numbers)
        return stated(plan, totals, [*sums, *between_columns(numbers, summaries, sums)])


def _header_rows(numbers: Numbers) -> list[int]:
    """Rows near the top that count the columns, 1, 2, 3; or that have words where the others have
    numbers, and those above them."""
    steps = np.diff(numbers.values[:_TOP], axis=1)
    counting = ((steps == 1) | np.isnan(steps)).all(1) & ((steps == 1).sum(1) > 1)
    numeric = np.isfinite(numbers.values).sum(0) > 0.7 * (~numbers.blank).sum(0)
    words = np.isnan(numbers.values[:_TOP]) & ~numbers.blank[:_TOP] & numeric
    worded = words.sum(1) >= max(2, numeric.sum() / 5)
    last = np.flatnonzero(worded | (counting & (counting.sum() == 1)))
    return list(range(last[-1] + 1)) if len(last) else []
