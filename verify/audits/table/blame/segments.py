"""The segments of a table: the rows between two headers, remarks or gaps."""

from bisect import bisect_right
from functools import cached_property

from ....errors import quoted
from ....files import Sheet
from ....notation.column import Column
from ...reasons import Reason, Why


class Segments:
    """Another table may begin at a ``break``. A gap or a new page only ends a segment."""

    def __init__(self, sheet: Sheet, arguments: list[Column]) -> None:
        self.sheet, self.arguments = sheet, arguments

    @cached_property
    def breaks(self) -> dict[int, Reason]:
        """The rows that follow a header or a remark, or at which the arguments start over."""
        origin, lines = self.sheet.origin, self.sheet.lines
        passed, found = (
            dict(origin.passed),
            {0: Why.AT_OTHER_TABLE(lines[0])} if origin.among_others else {},
        )
        found |= {row: Why.AT_REPEATED_ARGUMENTS(lines[row]) for row in self._restarts()}
        for row, line in origin.seams.items():
            text = passed.get(line)
            said = Why.AFTER_UNREAD_LINE(line, quoted(text)) if text else Why.AT_CONTINUATION(line)
            found.setdefault(row, said)
        return found

    def _restarts(self) -> list[int]:
        """The rows from which arguments come again, in the order that they had."""
        columns = [each.texts for each in self.arguments if not each.notation.blocks]
        if not columns or any(len(set(texts)) == len(texts) for texts in columns):
            return []
        last, back = dict[tuple[str, ...], int](), []
        for row, key in enumerate(zip(*columns, strict=True)):
            back.append(row - last.get(key, row) if any(key) else 0)
            last[key] = row
        back.append(back[-1])
        return [
            row
            for row in range(1, len(back) - 1)
            if 1 < back[row] == back[row + 1] != back[row - 1]
        ]

    @cached_property
    def _edges(self) -> tuple[list[int], list[int]]:
        hard = {0, *self.breaks, len(self.sheet)}
        return sorted(hard), sorted(hard | self.sheet.origin.joins)

    def part(self, row: int) -> range:
        """The rows between two breaks."""
        return _around(self._edges[0], row)

    def segment(self, row: int) -> range:
        return _around(self._edges[1], row)


def _around(edges: list[int], row: int) -> range:
    at = bisect_right(edges, row)
    return range(edges[at - 1], edges[at])
