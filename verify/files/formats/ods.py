"""OpenDocument spreadsheets, which keep each cell's text as it is shown."""

from collections.abc import Mapping

from ..grid import Document, Grid
from ..storage import Decoded
from .markup import span
from .numbers import without_padding
from .worksheet import Worksheet
from .xml import walk


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.sheet = Worksheet("")
        self.merges: list[tuple[int, int, int, int]] = []
        self.formatted: set[str] = set()  # the styles that have a number format
        self.defaults: list[tuple[int, str]] = []  # the styles of the columns, each up to where
        self.row, self.rows, self.column = 1, 1, 0
        self.cell: dict[str, str] = {}
        self.text = ""
        self.paragraphs = self.comments = 0

    def start(self, name: str, given: Mapping[str, str], _at: int) -> None:
        attributes = {key.rpartition(":")[2]: value for key, value in given.items()}
        if name == "style" and "data-style-name" in attributes:
            self.formatted.add(attributes.get("name", ""))
        elif name == "table":
            self.sheet, self.row = Worksheet(attributes.get("name", "")), 1
            self.merges, self.defaults = [], []
        elif name == "table-column":
            done = self.defaults[-1][0] if self.defaults else 0
            stop = done + span(attributes.get("number-columns-repeated"))
            self.defaults.append((stop, attributes.get("default-cell-style-name", "")))
        elif name == "table-row":
            self.rows, self.column = span(attributes.get("number-rows-repeated")), 0
        elif name.endswith("table-cell"):
            self.cell, self.text = attributes, ""
        self.comments += name == "annotation"
        self.paragraphs += name == "p"
        if name in ("p", "s", "tab", "line-break"):
            self.characters(" ")

    def characters(self, text: str, *_place: int) -> None:
        if self.paragraphs and not self.comments:
            self.text += text

    def end(self, name: str, _at: int) -> None:
        self.comments -= name == "annotation"
        self.paragraphs -= name == "p"
        if name.endswith("table-cell"):
            self._put(covered=name != "table-cell")
        elif name == "table-row":
            self.row += self.rows
        elif name == "table":
            for merge in self.merges:
                self.sheet.merge(*merge)
            self.grids.append(self.sheet.grid())

    def _put(self, covered: bool) -> None:
        get, text = self.cell.get, " ".join(self.text.split())
        default = next((style for stop, style in self.defaults if self.column < stop), "")
        loose = get("value-type") == "float" and get("style-name", default) not in self.formatted
        if loose and (not text or without_padding(text) == text or text == get("value")):
            text = without_padding(text.replace(",", ".") or get("value", ""))
        number = (
            float(get("value", ""))
            if get("value-type") in ("float", "percentage") and get("value")
            else None
        )
        columns = range(self.column, self.column + span(get("number-columns-repeated")))
        for row in range(self.row, self.row + self.rows) if text and not covered else ():
            for column in columns:
                self.sheet.put(
                    row, column, text, loose=loose, number=number, formula="formula" in self.cell
                )
        down, across = span(get("number-rows-spanned")), span(get("number-columns-spanned"))
        if down * across > 1:
            self.merges.append((self.row, self.column, down, across))
        self.column = columns.stop


def read(decoded: Decoded) -> Document:
    reader = _Reader()
    walk(decoded.text, reader.start, reader.end, reader.characters)
    return Document("ods", reader.grids, None, [each.sheet for each in reader.grids])
