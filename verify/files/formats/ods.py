"""OpenDocument spreadsheets, which keep each cell's text as it is shown."""

import re
from collections.abc import Mapping

from ..grid import Document, Grid
from ..storage import Decoded
from .atoms import Doubt
from .display import with_sign
from .markup import span
from .numbers import without_padding
from .worksheet import Font, Worksheet, rich_text
from .xml import walk

_SPACES = ("p", "s", "tab", "line-break")
_UNREAD = ("annotation", "note", "frame", "custom-shape")  # comments and drawings over a cell
_IN_TEXT = (*_SPACES, "span", "a", "soft-page-break", "bookmark", "bookmark-start", "bookmark-end")


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.sheet = Worksheet("")
        self.merges: list[tuple[int, int, int, int]] = []
        self.formatted: set[str] = set()  # the styles that have a number format
        self.defaults: list[tuple[int, str]] = []  # the styles of the columns, each up to where
        self.row, self.rows, self.column = 1, 1, 0
        self.cell: dict[str, str] = {}
        self.runs: list[tuple[str, Font]] = []
        self.unknown = ""  # an element in this cell
        self.style = ""  # that is being defined
        self.styles: dict[str, Font] = {}
        self.fonts = [Font()]  # of the cell, and of the spans that are open
        self.paragraphs = self.comments = 0

    def start(self, name: str, given: Mapping[str, str], _at: int) -> None:
        attributes = {key.rpartition(":")[2]: value for key, value in given.items()}
        if name == "style":
            self.style, parent = attributes.get("name", ""), attributes.get("parent-style-name", "")
            self.styles[self.style] = self.styles.get(parent, Font())
            if "data-style-name" in attributes or parent in self.formatted:
                self.formatted.add(self.style)
        elif name == "text-properties" and self.style:
            self.styles[self.style] = _font(attributes)
        elif name == "span":
            self.fonts.append(self.styles.get(attributes.get("style-name", ""), self.fonts[-1]))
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
            default = next((style for stop, style in self.defaults if self.column < stop), "")
            self.cell, self.runs, self.unknown = {"style-name": default} | attributes, [], ""
            self.fonts = [self.styles.get(self.cell["style-name"], Font())]
        self.comments += name in _UNREAD
        self.paragraphs += name == "p"
        if name in _SPACES:
            self.characters(" ")
        elif self.paragraphs and not self.comments and name not in _IN_TEXT:
            self.unknown = f"<{name[:40]}>"

    def characters(self, text: str, *_place: int) -> None:
        if self.paragraphs and not self.comments and (self.runs or text.strip()):
            self.runs.append((text, self.fonts[-1]))

    def end(self, name: str, _at: int) -> None:
        self.comments -= name in _UNREAD
        self.paragraphs -= name == "p"
        self.style *= name != "style"
        if name == "span" and self.fonts[1:]:
            self.fonts.pop()
        if name.endswith("table-cell"):
            self._put(covered=name != "table-cell")
        elif name == "table-row":
            self.row += self.rows
        elif name == "table":
            for merge in self.merges:
                self.sheet.merge(*merge)
            self.grids.append(self.sheet.grid())

    def _put(self, covered: bool) -> None:
        get, shown = self.cell.get, rich_text(self.runs)
        text, doubt = " ".join(shown.text.split()), Doubt(self.unknown) if self.unknown else None
        loose = get("value-type") == "float" and get("style-name") not in self.formatted
        if loose and (not text or without_padding(text) == text or text == get("value")):
            text = without_padding(text.replace(",", ".") or get("value", ""))
        number = (
            float(get("value", ""))
            if get("value-type") in ("float", "percentage", "currency") and get("value")
            else None
        )
        if number is not None and number < 0 and re.search("[1-9]", text):
            text, hidden = with_sign(text)
            doubt = (
                Doubt("a number format", fault="which hides its minus sign") if hidden else doubt
            )
        shown = shown._replace(text=text, doubt=str(doubt or shown.doubt))
        columns = range(self.column, self.column + span(get("number-columns-repeated")))
        for row in range(self.row, self.row + self.rows) if text and not covered else ():
            for column in columns:
                self.sheet.put(
                    row, column, shown, loose=loose, number=number, formula="formula" in self.cell
                )
        down, across = span(get("number-rows-spanned")), span(get("number-columns-spanned"))
        if down * across > 1:
            self.merges.append((self.row, self.column, down, across))
        self.column = columns.stop


def _font(properties: Mapping[str, str]) -> Font:
    position = properties.get("text-position", "0").strip()  # a word or a percentage, and a size
    shift = (
        -1 if position.startswith(("sub", "-")) else 0 if re.match(r"0+\b(?!\.)", position) else 1
    )
    lines = (properties.get(f"text-line-through-{each}", "none") for each in ("style", "type"))
    return Font(shift, set(lines) != {"none"})


def read(decoded: Decoded) -> Document:
    reader = _Reader()
    walk(decoded.text, reader.start, reader.end, reader.characters)
    return Document("ods", reader.grids, None, [each.sheet for each in reader.grids])
