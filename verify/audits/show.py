"""The tables of a file, or one of them as it is read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import number_of, quoted
from ..files import Choice, Sheet, read_sheets
from ..files.columns import file_mark
from ..files.grid import Guess
from ..files.reader import usable
from ..files.sheet import some
from ..notation.column import BLANK, Column, resolve_dittos
from ..notation.recognise import marks_shown, readings
from ..notation.spec import Notation
from ..output.document import Block, Bullets, Grid, Heading, Paragraph
from ..output.result import Renderable
from .targets import FRAME, Data, is_frame

if TYPE_CHECKING:
    from pandas import DataFrame

_ROWS = 400  # that are printed as text; CSV and JSON have all
_SURVEYED = 200


@dataclass(frozen=True)
class FoundTable:
    """One table of a file. ``rows`` has its pages and panels one under another."""

    number: int
    caption: str
    headers: tuple[str, ...]
    lines: Sequence[int] = field(repr=False)  # of each row
    notes: tuple[str, ...]
    passed_over: tuple[tuple[int, str], ...]  # lines and their text
    _sheet: Sheet = field(repr=False, compare=False)

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self._sheet.columns, strict=True))

    @property
    def notations(self) -> list[str]:
        """How each column is read before a formula has its say; ``text`` if it has no numbers."""
        return [guess.guess for guess in self._notations()]

    @property
    def guesses(self) -> list[Guess]:
        """What was concluded about headers, pages, panels and notations, each with its evidence."""
        sheet, doubts = self._sheet, dict[str, list[int]]()
        for (row, _), known in sorted(sheet.origin.provenance.items()):
            if known.doubt:
                doubts.setdefault(known.doubt, []).append(sheet.lines[row])
        doubted = (
            Guess(
                f"line {some(sorted(set(lines)))}", f"{number_of(len(lines), 'cell')} in doubt", why
            )
            for why, lines in doubts.items()
        )
        return [*sheet.origin.guesses(), *self._notations(), *doubted]

    def _notations(self) -> Iterator[Guess]:
        mark = file_mark(self._sheet)
        for n, texts in enumerate(self._sheet.columns, 1):
            yield Guess(f"column {n}", *_notation(texts, mark))


def _notation(texts: list[str], mark: str | None) -> tuple[str, str]:
    """A column's notation, and the evidence for it."""
    column, *others = readings("", resolve_dittos(texts)[0], Notation(), mark)
    rows = [row for row, text in enumerate(column.texts) if text not in BLANK]
    sample = rows[:: len(rows) // _SURVEYED + 1]
    read = [column.texts[row] for row in sample if column.readable(row) is not None]
    counted = f"{len(read)} of {number_of(len(sample), 'cell')}{' sampled' * (sample != rows)}"
    if 2 * len(read) <= len(sample):
        return ("text", f"{counted} can be read as numbers") if rows else ("blank", "it is empty")
    why = f"{counted} can be read so, such as {quoted(read[len(read) // 2])}"
    pointed = column.shapes.share("[.,]") and column.notation.kind != "base60"
    if pointed:
        why += "; " + _why_mark(column, bool(others), mark)
    point = column.notation.point if pointed and not others else None
    return str(Notation(column.notation.kind, point)), why


def _why_mark(column: Column, undecided: bool, usual: str | None) -> str:
    point = column.notation.point or "."
    word = "comma" if point == "," else "point"
    if undecided:
        return f"the {word} may be the decimal mark or separate thousands"
    if count := marks_shown(column.shapes)[point]:
        return f"in {number_of(count, 'cell')} only the {word} can be the decimal mark"
    if usual == point:
        return f"the {word} is the decimal mark of the other columns"
    return f"nothing speaks against the {word} as the decimal mark"


@dataclass(frozen=True)
class Contents(Renderable):
    """What ``show`` found. One table is rendered in full, several as a list."""

    file: str
    format: str
    tables: tuple[FoundTable, ...]
    why: bool = False  # the guesses are rendered too

    def to_dataframe(self) -> "DataFrame":
        """The one table, as texts; or the list of several."""
        return self._grid().to_dataframe()

    def _record(self) -> dict[str, Any]:
        def record(table: FoundTable) -> dict[str, Any]:
            listed = {
                "number": table.number,
                "caption": table.caption,
                "columns": table.headers,
                "size": [len(table.lines), len(table.headers)],
                "lines": [min(table.lines), max(table.lines)],
                "notes": table.notes,
                "passed_over": [{"line": n, "text": text} for n, text in table.passed_over],
            }
            if self.why:
                listed["guesses"] = [guess._asdict() for guess in table.guesses]
            return (
                listed
                if self.tables[1:]
                else listed | {"notations": table.notations, "rows": table.rows}
            )

        tables = list(map(record, self.tables))
        return {"schema": 1, "file": self.file, "format": self.format, "tables": tables}

    def _grid(self) -> Grid:
        if len(self.tables) == 1:
            return Grid(self.tables[0].headers, self.tables[0].rows)
        rows = [
            [
                str(table.number),
                f"{min(table.lines)}–{max(table.lines)}",
                f"{len(table.lines)} × {len(table.headers)}",
                _cut(table.caption, 90),
                _cut(" | ".join(table.headers) if any(table.headers) else "", 36),
            ]
            for table in self.tables
        ]
        return Grid(["table", "lines", "size", "caption", "columns"], rows, "rrr", wrapped=True)

    def _blocks(self) -> Iterator[Block]:
        if len(self.tables) > 1:
            yield Paragraph(
                f"{self.file} ({self.format}) has {len(self.tables)} tables. --table prints one."
            )
            yield self._grid()
            for table in self.tables if self.why else ():
                yield from _explained(table, f"Table {table.number}")
            return
        [table] = self.tables
        sheet, count = table._sheet, len(table.lines)
        yield Heading(table.caption or self.file, 2)
        yield Paragraph(
            f"Table {table.number} of {sheet.origin.tables} in {self.file} ({self.format}): "
            f"{number_of(count, 'row')}, {number_of(len(table.headers), 'column')}."
        )
        over = [" / ".join(label.text for label in labels) for labels in sheet.labels]
        columns = [range(1, len(over) + 1), table.headers, table.notations, over]
        used = 3 if over == list(table.headers) else 4
        described = [list(map(str, row[:used])) for row in zip(*columns, strict=True)]
        yield Grid(["column", "name", "notation", "header"][:used], described, "r", wrapped=True)
        rows = [
            [str(table.lines[n]), *(c[n] for c in sheet.columns)] for n in range(min(count, _ROWS))
        ]
        headers = ["line", *(_cut(header, 24) for header in table.headers)]
        yield Grid(headers, rows, "r" * len(headers))
        notes = [f"{count - _ROWS:,} more rows; --format csv has all."] * (count > _ROWS)
        notes += [note for note in table.notes if not note.startswith("Passed over")]
        notes += [f"Passed over, line {n}: {quoted(text)}" for n, text in table.passed_over[:_ROWS]]
        if notes:
            yield Bullets(notes)
        if self.why:
            yield from _explained(table, "Why it is read so")


def _explained(table: FoundTable, title: str) -> Iterator[Block]:
    yield Heading(title, 2)
    yield Bullets(
        [f"{about.capitalize()}: {guess}. Evidence: {why}." for about, guess, why in table.guesses]
    )


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def show(
    file: Data,
    *,
    table: str | int | None = None,
    sheet: str | None = None,
    columns: str | Sequence[str] | None = None,
    panels: int | None = None,
    encoding: str | None = None,
    why: bool = False,
) -> Contents:
    """The tables of a file or a DataFrame, as an audit would read them.

    ``table`` is a number from the list, or words of a caption. With ``why``, each guess of the
    reader is rendered with its evidence.
    """
    frame = file if is_frame(file) else None
    path = Path(FRAME if frame is not None else file)  # type: ignore[arg-type]
    sheets = read_sheets(path, (), Choice(sheet, table, columns, panels, encoding), frame)
    if len(sheets) == 1:
        usable(sheets[0])
    found = (
        FoundTable(
            each.origin.number,
            each.origin.caption,
            tuple(each.headers),
            each.lines,
            (*each.notes, *filter(None, [each.origin.fault])),
            tuple(each.origin.passed),
            each,
        )
        for each in sheets
    )
    return Contents(path.name, sheets[0].origin.format, tuple(found), why)
