"""xlsx workbooks. A correction changes the XML of its own cell, and the rest is copied."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial
from html import escape
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from ... import limits
from ...errors import InputError
from ..grid import Document, Patch, Unwritable, patched
from .atoms import Doubt
from .display import Shown
from .numbers import stored
from .worksheet import Font, Worksheet, rich_text
from .xml import walk

_CHAIN = "calcChain.xml"  # lists the formulas; a spreadsheet makes it anew if it is missing
_ESCAPED = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_BUILT_IN = {
    44: '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_)',
    47: "mm:ss.0",
}  # as in Excel
_CONDITIONAL = Doubt("a conditional format that changes its number format")
_Runs = list[tuple[str, Font | None]]


def _elements(archive: zipfile.ZipFile, member: str, *names: str) -> Iterator[Element]:
    """The elements with these names, each forgotten once it is used."""
    if member not in archive.namelist():
        return
    with archive.open(member) as file:
        if b"<!DOCTYPE" in file.read(4000).replace(b"\0", b""):
            raise InputError(f"its part {member} declares entities, which no workbook does")
        file.seek(0)
        try:
            for _, element in ElementTree.iterparse(file):
                element.tag = element.tag.rpartition("}")[2]
                if element.tag in names:
                    yield element
                    element.clear()
        except ElementTree.ParseError as error:
            raise ValueError(f"{member}: {error}") from None


def _font(element: Element) -> Font:
    given = {each.tag: each.get("val", "1") for each in element}
    shift = {"superscript": 1, "subscript": -1}.get(given.get("vertAlign", ""), 0)
    return Font(shift, given.get("strike") in ("1", "true"))


def _runs(element: Element) -> _Runs:
    """The pieces of a string, each with its own font if it has one."""
    runs: _Runs = [(element.findtext("t", ""), None)]
    for run in element.findall("r"):
        own = run.find("rPr")
        runs.append((run.findtext("t", ""), None if own is None else _font(own)))
    return [(_ESCAPED.sub(_character, text), font) for text, font in runs if text]


def _character(escape: re.Match[str]) -> str:
    return "" if escape[1] == "000D" else chr(int(escape[1], 16))


def _styles(archive: zipfile.ZipFile, member: str) -> list[tuple[str, Font]]:
    """The number format and the font of each style."""
    codes, fonts, used = dict(BUILTIN_FORMATS) | _BUILT_IN, {}, []
    for element in _elements(archive, member, "numFmts", "fonts", "cellXfs"):
        if element.tag == "numFmts":
            codes |= {int(e.get("numFmtId", 0)): e.get("formatCode", "") for e in element}
        elif element.tag == "fonts":
            fonts = dict(enumerate(map(_font, element)))
        else:
            used = [(int(e.get("numFmtId", 0)), int(e.get("fontId", 0))) for e in element]
    # The other built-in formats depend on the locale; as a code, the number is not understood.
    return [(codes.get(n, f"[{n}]General"), fonts.get(f, Font())) for n, f in used or [(0, 0)]]


def read(archive: zipfile.ZipFile, data: bytes) -> Document:
    book = next(name for name in archive.namelist() if re.fullmatch(r"xl/workbook\w*\.xml", name))
    members, kinds = {}, {}
    for link in _elements(archive, f"xl/_rels/{book[3:]}.rels", "Relationship"):
        member = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
        members[link.get("Id")] = kinds[link.get("Type", "").rpartition("/")[2]] = member
    strings = list(map(_runs, _elements(archive, kinds.get("sharedStrings", ""), "si")))
    styles, epoch = _styles(archive, kinds.get("styles", "")), WINDOWS_EPOCH
    changes = enumerate(_elements(archive, kinds.get("styles", ""), "dxf"))
    grids, varying = [], {str(n) for n, each in changes if each.find("numFmt") is not None}
    for element in _elements(archive, book, "workbookPr", "sheet"):
        if element.tag == "workbookPr":
            epoch = MAC_EPOCH if element.get("date1904") in ("1", "true") else epoch
            continue
        member = members[next(v for key, v in element.attrib.items() if key.endswith("}id"))]
        sheet = Worksheet(element.get("name", ""))
        _fill(sheet, _elements(archive, member, "row", "mergeCell"), strings, styles, epoch)
        for rules in _elements(archive, member, "conditionalFormatting") if varying else ():
            if any(rule.get("dxfId") in varying for rule in rules):
                for cells in rules.get("sqref", "").split():
                    left, top, right, bottom = range_boundaries(cells)
                    rows = range(top or 1, (bottom or limits.FIELDS) + 1)
                    sheet.doubt(rows, range((left or 1) - 1, right or limits.COLUMNS), _CONDITIONAL)
        grids.append(sheet.grid(_Cells(data, member, [code for code, _ in styles]).patch))
    return Document("xlsx", grids, partial(_applied, data), [each.sheet for each in grids])


def _fill(
    sheet: Worksheet,
    elements: Iterator[Element],
    strings: list[_Runs],
    styles: list[tuple[str, Font]],
    epoch: datetime,
) -> None:
    row, date = 0, partial(from_excel, epoch=epoch)
    for element in elements:
        if element.tag == "mergeCell":
            left, top, right, bottom = (n or 1 for n in range_boundaries(element.get("ref", "")))
            sheet.merge(top, left - 1, bottom - top + 1, right - left + 1)
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element.findall("c"):
            column = coordinate_to_tuple(at)[1] if (at := cell.get("r")) else column + 1
            kind, value = cell.get("t", "n"), cell.findtext("v", "")
            style, formula = styles[int(cell.get("s", 0)) % len(styles)], cell.find("f") is not None
            if (inline := cell.find("is")) is not None or (value and kind == "s"):
                runs = strings[int(value)] if inline is None else _runs(inline)
                shown = rich_text((text, font or style[1]) for text, font in runs)
                sheet.put(row, column - 1, shown, formula=formula)
            elif not value:
                sheet.unsaved += formula and kind != "str"
            elif kind == "n":
                sheet.put_number((row, column - 1), float(value), style, date, formula)
            else:
                text = str(value == "1") if kind == "b" else value.strip()
                sheet.put(row, column - 1, Shown(text), formula=formula)


@dataclass
class _Cells:
    """The XML of one sheet, which is looked at only when there is something to write."""

    data: bytes
    member: str
    formats: list[str]

    @cached_property
    def _source(self) -> str:
        return _member(zipfile.ZipFile(io.BytesIO(self.data)), self.member)

    @cached_property
    def _places(self) -> dict[tuple[int, int], tuple[int, int]]:
        places, at = {}, [0, 0, 0]  # the row, the column, and where the cell begins

        def start(name: str, attributes: Mapping[str, str], place: int) -> None:
            if name == "row":
                at[:2] = int(attributes.get("r", at[0] + 1)), 0
            elif name == "c":
                named = attributes.get("r")
                at[1:] = coordinate_to_tuple(named)[1] if named else at[1] + 1, place

        def end(name: str, place: int) -> None:
            if name == "c":
                places[at[0], at[1] - 1] = at[2], place

        walk(self._source, start, end, lambda *_: None)
        return places

    def patch(self, row: int, column: int, text: str) -> list[Patch]:
        start, end = self._places.get((row, column), (0, 0))
        cell = re.fullmatch(r"(?s)<((?:\w+:)?)c\b([^>]*)>(.+)", self._source[start:end])
        if cell is None or not re.search(r"<(?:\w+:)?(?:v|is)\b", cell[3]):
            raise Unwritable("the cell is merged with another")
        prefix, attributes, inner = cell.groups()
        formula = re.search(r"<(?:\w+:)?f\b[^>]*", inner)
        if formula and " ref=" in formula[0]:
            raise Unwritable("other cells share the cell's formula")
        style = re.search(r"\ss=.([0-9]+)", attributes)
        kind = re.search(r"\st=.(\w+).", attributes)
        form = self.formats[int(style[1]) % len(self.formats) if style else 0]
        number = stored(text, form) if not kind or kind[1] == "n" else None
        attributes = attributes.replace(kind[0], "") if kind else attributes
        if number is None:  # text, even if it begins like a formula
            attributes += ' t="inlineStr"'
            value = f"<{prefix}is><{prefix}t>{escape(text, False)}</{prefix}t></{prefix}is>"
        else:
            value = f"<{prefix}v>{number}</{prefix}v>"
        patches = [Patch(start, end, f"<{prefix}c{attributes}>{value}</{prefix}c>", self.member)]
        return patches + [Patch(0, 0, "", _CHAIN)] * bool(formula)


def _member(archive: zipfile.ZipFile, member: str) -> str:
    try:
        return archive.read(member).decode()
    except UnicodeError:
        raise Unwritable(f"its part {member} is not in UTF-8") from None


def _applied(data: bytes, patches: Sequence[Patch]) -> bytes:
    changed = {patch.member for patch in patches}
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(saved, "w") as new:
        for entry in old.infolist():
            name, content = entry.filename, old.read(entry)
            if name in changed:
                own = (patch[:3] for patch in patches if patch.member == name)
                content = patched(_member(old, name), own).encode()
            elif _CHAIN in changed and name.endswith(_CHAIN):
                continue
            elif _CHAIN in changed and name.endswith((".rels", "[Content_Types].xml")):
                content = re.sub(rb"<[^<>]*calcChain\.xml[^<>]*/>", b"", content)
            new.writestr(entry, content)
    return saved.getvalue() if patches else data
