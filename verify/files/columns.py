"""The columns of a sheet as numbers, where the rest of the file has a say."""

from ..errors import InputError, quoted
from ..notation import Notation, Printed, Unreadable
from ..notation.column import Column, resolve_dittos
from ..notation.recognise import marks_shown, readings
from ..notation.shapes import Shapes
from .sheet import Sheet

_SURVEYED = 500  # rows of the other columns that are asked for the file's decimal mark


def file_mark(sheet: Sheet) -> str | None:
    """The decimal mark of a file whose columns leave no doubt of it."""
    step = len(sheet) // _SURVEYED + 1
    marks = set()
    for texts in sheet.columns:
        marks |= {mark for mark, _ in marks_shown(Shapes(texts[::step])).most_common(1)}
    return marks.pop() if len(marks) == 1 else None


def ambiguity(sheet: Sheet, column: Column) -> InputError:
    """The message for a column of which two readings remain."""
    mark = column.notation.point or ","
    row = next(row for row, text in enumerate(column.texts) if mark in text)
    word, other = ("comma", "point") if mark == "," else ("point", "comma")
    return InputError(
        f"{sheet.place(row, column.name)}: the {word} in {quoted(column.texts[row])} may be the "
        f"decimal mark or separate thousands, and nothing in the file settles it; say which with "
        f"--notation '{column.name}={word}' (decimal mark) or '{column.name}={other}' (thousands)"
    )


def read_numbers(sheet: Sheet, name: str, notation: Notation | None = None) -> list[Printed | None]:
    """A column of inputs that no formula checks, with None for blanks. Doubt is bad input."""
    texts = resolve_dittos(sheet.column(name))[0]
    column, *others = readings(name, texts, notation or Notation(), file_mark(sheet))
    if others:
        raise ambiguity(sheet, column)
    cells = []
    for row, text in enumerate(texts):
        try:
            cells.append(column.read(row))
        except Unreadable as why:
            raise InputError(
                f"{sheet.place(row, name)}: {quoted(text)} cannot be read: {why}"
            ) from None
    return cells
