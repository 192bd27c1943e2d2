"""Finding the columns of logarithms in a sheet, and the number that belongs to each."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .....files import Sheet
from .....notation.parse import rough_value
from .line import Line
from .logarithm import Logarithm, places_of
from .readings import Number, Words

_LONGEST = 200  # rows; a computation fills a page or two, and a longer table is something else
_SAMPLE = 12  # cells of a column, which show whether it holds logarithms
_ORDERED = 6  # numbers that rise; so many do by chance in one computation of 720
_LONGEST_CELL = 300  # characters, beyond which a cell is prose
_WORD = re.compile(r"[^\W\d]")
_FIELD = re.compile(r"[0-9•]{1,3}(?:[.,][0-9•]+)?[°′'″\".]?")
_LAST_FIGURES = re.compile(r"(.*) ([0-9•]{1,2}[.,·] ?[0-9•]{4,}\S*)")


class _Row(NamedTuple):
    row: int | None
    place: int
    texts: Sequence[str]


def computations(sheet: Sheet) -> list[list[Line]]:
    """The lines of each column of logarithms. Several may stand side by side."""
    if len(sheet) > _LONGEST or sheet.origin.fault or _has_argument(sheet):
        return []
    rows, found = _rows(sheet), []
    for column, texts in enumerate(sheet.columns):
        counts = Counter(places for text in texts for places in places_of(text))
        for places, count in counts.most_common(3):
            sample = [row for row in rows if places in places_of(row.texts[column])][:_SAMPLE]
            lines = (_line(row, column, places, 0) for row in sample)
            found.append((sum(line.evidence for line in lines if line), count, column, places))
    if not found:
        return []
    most, _, main, places = max(found)
    panels = sorted({c for bits, _, c, p in found if p == places and 3 * bits > most} | {main})
    if any(b - a < 2 for a, b in pairwise(panels)) or not any(
        all(places_of(row.texts[column]) for column in panels) for row in rows
    ):
        panels = [main]
    starts = [0, *(column + 1 for column in panels)]
    return [
        list(_lines(rows, column, places, start, alone=len(panels) == 1))
        for start, column in zip(starts, panels, strict=False)
    ]


def _has_argument(sheet: Sheet) -> bool:
    """Whether the rows have no names, and one of the first columns rises or goes by equal steps."""
    rows = list(zip(*(column[:_SAMPLE] for column in sheet.columns), strict=True))
    if 2 * len({re.sub(r"[\W\d]", "", "".join(row)) for row in rows} - {""}) >= len(rows):
        return False
    for column in sheet.columns[:3]:
        values = [value for text in column[:_SAMPLE] if (value := rough_value(text)) is not None]
        steps = Counter(round(b - a, 9) for a, b in pairwise(values))
        ordered = len(values) >= _ORDERED and values == sorted(values)
        if ordered or 2 * max(steps.values(), default=0) > max(len(values) - 1, 2):
            return True
    return False


def _rows(sheet: Sheet) -> list[_Row]:
    """The sheet's rows, and in their places the lines that were set aside as no data."""
    width = len(sheet.columns)
    heads: dict[int, list[str]] = defaultdict(lambda: [""] * width)
    for column, labels in enumerate(sheet.labels[:width]):
        for label in labels:
            heads[label.key][column] = label.text
    rows = [
        _Row(n, sheet.lines[n], texts) for n, texts in enumerate(zip(*sheet.columns, strict=True))
    ]
    for place, text in sheet.origin.passed:
        if width > 1 and (parts := _LAST_FIGURES.fullmatch(text[:_LONGEST_CELL])):
            rows.append(_Row(None, place, [parts[1], *[""] * (width - 2), parts[2]]))
    above = [_Row(None, sheet.header_line, heads[key]) for key in sorted(heads)]
    return above + sorted(rows, key=lambda row: row.place)


def _lines(rows: list[_Row], main: int, places: int, start: int, alone: bool) -> Iterator[Line]:
    """A logarithm may be set out to the right of its column, as a result often is."""
    for row in rows:
        if line := _line(row, main, places, start):
            yield line
        taken = line.number.columns if line and line.number else ()
        for column in range(main + 1, len(row.texts) if alone else 0):
            fitting = column not in taken and places in places_of(row.texts[column])
            if fitting and (aside := _line(row, column, places, main + 1 if line else start)):
                yield aside


def _line(row: _Row, column: int, places: int, start: int) -> Line | None:
    if not (logarithm := Logarithm.read(row.texts[column], places)):
        return None
    texts = [text[-_LONGEST_CELL:] for text in row.texts]
    words = Words.of(" ".join(texts[start:column]))
    return Line(row.row, column, row.place, logarithm, _number(texts, column, start), words)


def _number(texts: list[str], column: int, start: int) -> Number | None:
    """The nearest on the left, or else the one that ends the row on the right."""
    right = [column + 1] if column + 2 == len(texts) and not start else []
    for at in (*range(column - 1, start - 1, -1), *right):
        first = at
        while (
            start < first < column and at - first < 2 and _are_fields(*texts[first - 1 : first + 1])
        ):
            first -= 1
        number = Number.find(range(first, at + 1), "\t".join(texts[first : at + 1]))
        if number and not _counts_lines(number, texts[at + 1 : column]):
            return number
    return None


def _are_fields(left: str, right: str) -> bool:
    """Whether two cells may be degrees and minutes, or minutes and seconds."""
    return (
        bool(_FIELD.fullmatch(left) and _FIELD.fullmatch(right)) and left.rstrip("°′'.").isdigit()
    )


def _counts_lines(number: Number, between: list[str]) -> bool:
    """Whether it is a small number before the words of a name: that of the line, or a factor."""
    named = number.columns == (0,) and _WORD.search(number.after + "".join(between))
    return len(number.figures) < 3 and bool(named) and not number.before
