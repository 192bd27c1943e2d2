"""The list of fixes that a person accepts or declines, cell by cell, in a spreadsheet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from ..errors import InputError, quoted
from ..files import Edit, read_sheet
from ..output.document import delimited
from .model import Cell, Section
from .report.wording import likely_cause, why_left

FORMAT = "1"
_READ = ("accept", "printed", "corrected", "id", "format")
_HEADERS = ("accept", "table", "line", "row", "column", *_READ[1:3], "safety", "reason", *_READ[3:])
_YES, _NO = ("yes", "y", "x", "1", "true"), ("", "no", "n", "0", "false")
_DATE = re.compile(r"\d+([-/])\d+\1\d+.*|\d+-[A-Za-z]{3}(?:-\d+)?|[A-Za-z]{3}-\d+")

Chosen = Sequence[Sequence[Cell]]  # for each section


def _id(section: int, cell: Cell) -> str:
    """It changes with the cell's place, its text and its fix. The letter keeps it text."""
    facts = section, cell.position, cell.row, cell.column, cell.printed, cell.corrected
    return "f" + sha256("\t".join(map(str, facts)).encode()).hexdigest()[:10]


def proposal(chosen: Chosen) -> str:
    """As CSV, with the safe fixes accepted."""
    rows = [_HEADERS]
    for n, cells in enumerate(chosen):
        for cell in cells:
            safe = bool(cell.edits) and not cell.risk
            place = cell.table, str(cell.line or ""), cell.row, cell.column
            said = ("safe", likely_cause(cell)) if safe else ("unsafe", why_left(cell))
            texts = cell.printed, cell.corrected or ""
            rows.append(("yes" * safe, *place, *texts, *said, _id(n, cell), FORMAT))
    return delimited(rows)


def refuse_losing_choices(path: Path) -> None:
    """A list that a person has worked on is not written over."""
    try:
        sheet = read_sheet(path, ("accept", "safety"))
        answers = list(zip(sheet.column("accept"), sheet.column("safety"), strict=True))
    except InputError:
        return  # it is not there, or is no such list
    if any((answer.lower() in _YES) != (safety == "safe") for answer, safety in answers):
        raise InputError(f"{path}: it holds choices that would be lost; delete it, or name another")


def accepted(path: Path, sections: Sequence[Section], chosen: Chosen) -> list[list[Cell]]:
    """The cells that the list accepts, each with the text that stands there."""
    sheet = read_sheet(path, _READ)
    cells = {_id(n, cell): (n, cell) for n, each in enumerate(chosen) for cell in each}
    found: list[list[Cell]] = [[] for _ in chosen]
    for row, (answer, printed, text, key, version) in enumerate(
        zip(*map(sheet.column, _READ), strict=True)
    ):
        if version != FORMAT:
            said = f"this Tafelwerk reads format {FORMAT}, not {quoted(version)}"
            raise InputError(f"{sheet.place(row, 'format')}: {said}")
        if key not in cells:
            raise InputError(
                f"{path}, line {sheet.lines[row]}: the audit has no such fix for "
                f"{quoted(printed)}. The table or the options have changed, or the row stands "
                "twice; run --propose again"
            )
        n, cell = cells.pop(key)
        if answer.lower() not in (*_YES, *_NO):
            raise InputError(f"{sheet.place(row, 'accept')}: write yes or no, not {quoted(answer)}")
        if answer.lower() in _NO:
            continue
        if _restored(printed, cell.printed) != cell.printed:
            raise InputError(
                f"{sheet.place(row, 'printed')}: it has {quoted(printed)}, and the table has "
                f"{quoted(cell.printed)}. If a spreadsheet changed it, import the columns as text"
            )
        if _DATE.fullmatch(text) and text != cell.corrected:
            said = (
                f"a spreadsheet has made a date of it ({quoted(text)}); import the columns as text"
            )
            raise InputError(f"{sheet.place(row, 'corrected')}: {said}")
        edited = _with_text(sections[n], cell, _restored(text, cell.corrected or ""))
        if not edited.edits:
            fault = "its text does not fit the table's fields" if text else "it has no text"
            raise InputError(f"{sheet.place(row, 'corrected')}: the fix is accepted, but {fault}")
        found[n].append(edited)
    return found


def _restored(text: str, original: str) -> str:
    """Without what a spreadsheet does to a number that nobody touched: 0.3010 becomes 0.301."""

    def bare(each: str) -> str:
        number = re.fullmatch(r"\+?(-?)0*([0-9]*)(?:[.,]([0-9]*?)0*)?", each)
        return "{}{}.{}".format(*number.groups("")) if number and each else each

    text = text.removeprefix("'") if text[1:2] in ("=", "+", "-", "@") else text
    return original if bare(text) == bare(original) else text


def _with_text(section: Section, cell: Cell, text: str) -> Cell:
    if text == cell.corrected or not text:
        return cell if text else replace(cell, edits=())
    edits = tuple(Edit(edit.row, edit.column, text) for edit in cell.edits if not cell.edits[1:])
    if section.edits_for and cell.position is not None:
        edits = section.edits_for(cell.column, cell.position, text)
        edits = edits if len(edits) == len(section.layout[cell.column]) else ()
    return replace(cell, corrected=text, edits=edits)
