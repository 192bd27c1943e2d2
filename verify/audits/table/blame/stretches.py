"""Stretches of rows that may belong to another table, or follow another rule."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from ..evaluate import JudgedColumn
from ..plan import Plan

_SEVERAL = 3  # cells that are no accident


class Stretches:
    """Where a column's arguments start over, and how its values go on from there."""

    def __init__(self, plan: Plan, results: JudgedColumn) -> None:
        self.sheet, self.results = plan.sheet, results
        self.arguments = [results.law.inputs[name] for name in results.law.arguments]

    @cached_property
    def _earlier(self) -> list[int]:
        """For each row, the last one before it with the same arguments and a value; or -1."""
        if not self.arguments or any(column.notation.blocks for column in self.arguments):
            return [-1] * len(self.sheet)
        last: dict[tuple[str, ...], int] = {}
        earlier = []
        for row, key in enumerate(zip(*(c.texts for c in self.arguments), strict=True)):
            earlier.append(last.get(key, -1))
            if self.results.law.column.texts[row]:
                last[key] = row
        return earlier

    @cached_property
    def _restarts(self) -> list[int]:
        """The rows from which two or more arguments come again, in the order that they had."""
        back = [row - at if at >= 0 else 0 for row, at in enumerate(self._earlier)]
        starts = [
            row
            for row in range(1, len(back) - 1)
            if back[row] > 1 and back[row] == back[row + 1] != back[row - 1]
        ]
        first = [row for row in range(len(back)) if back[row] > 1 and self._is_first(row)]
        return sorted({*starts, *first})

    def _is_first(self, row: int) -> bool:
        """Whether the table's first two arguments come again here."""
        return all(column.texts[row : row + 2] == column.texts[:2] for column in self.arguments)

    def start_over(self, rows: list[int]) -> int | None:
        """The row at which the arguments start over, if they have all come before in these."""
        if any(self._earlier[row] < 0 for row in rows) or len(rows) < 2:
            return None
        if any(self._earlier[later] == row for row, later in pairwise(rows)):
            return None
        at = bisect_right(self._restarts, rows[0])
        return self._restarts[at - 1] if at else rows[0]

    def drifts(self) -> Iterator[tuple[range, bool]]:
        """The stretches that drift from the formula, each with whether its arguments start over.

        A table for a slightly other rate begins right, goes on as rounding and ends in errors.
        """
        results, origin = self.results, self.sheet.origin
        suspects = [row for row in results.rows("error") if results.verdict(row - 1) != "exact"]
        if not suspects:
            return
        edges = sorted({0, *self._restarts, *origin.seams, len(self.sheet)})
        for n in sorted({bisect_right(edges, row) for row in suspects}):
            rows = range(edges[n - 1], edges[n])
            if (rows.start or origin.among_others) and self._is_drift(rows):
                yield rows, rows.start in self._restarts

    def _is_drift(self, rows: range) -> bool:
        offs = [off for row in rows if (off := self._off(row)) is not None]
        wrong = [abs(off) > self.results.law.options.tolerance for off in offs]
        over, under = sum(off > 0 for off in offs), sum(off < 0 for off in offs)
        tail = max(_SEVERAL, len(offs) // 4)
        jumps = sum(3 * abs(a - b) > 3 + 2 * max(abs(a), abs(b)) for a, b in pairwise(offs[1:]))
        return (
            max(over, under) >= max(_SEVERAL, len(offs) / 4, 9 * min(over, under))
            and jumps <= len(offs) // 10 * 2
            and all(offs[-tail:])  # else it may just be truncated
            and any(wrong[-2:])
        )

    def _off(self, row: int) -> int | None:
        results = self.results
        if judged := results.judged.get(row):
            return judged.off if judged.verdict != "inherited" and judged.cause != "shift" else None
        if results.verdict(row) is None:
            return None
        return (results.cleared.units_off(row) if results.cleared else 0) or 0


def doubled_rows(plan: Plan, table: list[JudgedColumn]) -> Iterator[int]:
    """The rows of a two-way table that are mostly wrong, at an argument that stands twice."""
    family = [results for results in table if results.law.constants]
    arguments = Stretches(plan, family[0]).arguments if family else []
    for row in sorted(
        {row for results in family for row in results.rows("error")} if arguments else ()
    ):
        verdicts = [verdict for results in family if (verdict := results.verdict(row))]
        if verdicts.count("error") < max(_SEVERAL, 2 * len(verdicts) / 3):
            continue
        above, own, below = (
            [cell.value if (cell := column.readable(near)) else None for column in arguments]
            for near in (row - 1, row, row + 1)
        )
        if own in (above, below):
            yield row
