"""What the readers of spreadsheets share: from cells by row and column to a grid."""

from collections import defaultdict
from dataclasses import dataclass, field

from ... import limits
from ...errors import InputError, number_of
from ..grid import MERGED, Grid, Patcher, Row, unwritable
from .numbers import restore_zeros


def zeros_note(count: int) -> tuple[str, ...]:
    note = (
        f"{number_of(count, 'number')} without a format had lost trailing zeros, and got as many "
        "places as the rest of the column."
    )
    return (note,) if count else ()


@dataclass
class Worksheet:
    """Rows count from 1 and are their own keys; columns count from 0."""

    name: str
    texts: dict[int, list[str]] = field(default_factory=dict)
    loose: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))  # by column
    spans: dict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    unsaved: int = 0  # formulas that have no value
    fields: int = 0

    def put(self, row: int, column: int, text: str, *, loose: bool = False) -> None:
        """``loose`` is a number that has no format to give it its places."""
        if not text:
            return
        texts = self.texts.setdefault(row, [])
        self.fields += max(1, column + 1 - len(texts))
        if column >= limits.COLUMNS or self.fields > limits.FIELDS:
            raise InputError(
                f"row {row}: it passes the limit of {limits.COLUMNS:,} columns or "
                f"{limits.FIELDS:,} cells"
            )
        texts += [""] * (column + 1 - len(texts))
        texts[column] = text
        if loose:
            self.loose[column].append(row)

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        if any(self.texts.get(row, [])[column : column + 1]):
            if across > 1:
                self.spans[row][column] = across
            for below in range(row + 1, row + min(down, len(self.texts))):
                if below in self.texts:
                    self.put(below, column, MERGED)

    def grid(self, patch: Patcher = unwritable) -> Grid:
        restored = 0
        for column, rows in self.loose.items():
            texts = [self.texts[row][column] for row in rows]
            restored += restore_zeros(texts, range(len(rows)))
            for row, text in zip(rows, texts, strict=True):
                self.texts[row][column] = text
        width = max(map(len, self.texts.values()), default=0)
        if width * len(self.texts) > limits.FIELDS:
            raise InputError(f"a sheet has more than {limits.FIELDS:,} cells, the limit")
        grid = Grid([], patch, sheet=self.name, notes=zeros_note(restored))
        for row, texts in sorted(self.texts.items()):
            if row - 1 not in self.texts:
                grid.rows.append(Row([], row - 1, row - 1))
            texts += [""] * (width - len(texts))
            grid.rows.append(Row(texts, row, row, spans=self.spans.get(row, {})))
        if self.unsaved:
            grid.notes += (
                f"{number_of(self.unsaved, 'formula')} without a saved value: open the workbook in "
                "a spreadsheet and save it.",
            )
        return grid
