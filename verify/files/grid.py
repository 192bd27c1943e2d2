"""What every format is read into: rows of texts as they stand, with the way back into the file."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from types import MappingProxyType
from typing import Any, NamedTuple, NoReturn

from .pages import Pages

MERGED = "〃"  # stands in a cell that is one with the cell above it
PLAIN = ("CSV", "TSV", "text")
WORKBOOKS = ("xlsx", "xls", "ods")

_NOTHING: Mapping[int, Any] = MappingProxyType({})
_TITLE = re.compile(r"(?i)\W*(?:the |a )?(?:table|tab\.|tabula|tafel|tabelle|tabla|tavola)\b")
_CAPTION_LENGTH = 300


class Unwritable(Exception):
    """A text that cannot be put into the file. The message says why."""


class Patch(NamedTuple):
    """A stretch of a file's text, and what replaces it."""

    start: int
    end: int
    text: str
    member: str = ""  # of an archive


class Provenance(NamedTuple):
    """What a reader knows of a cell besides its text."""

    doubt: str = ""  # why it may have been misread; empty if all of it was understood
    stored: str = ""  # the number behind the text, in the text's unit, where it has more figures
    formula: bool = False  # a spreadsheet computes it


class Guess(NamedTuple):
    """Something that a reader concluded about a table's layout, and from what."""

    about: str
    guess: str
    evidence: str


class Row(NamedTuple):
    texts: list[str]  # one for each column; none in an empty line
    line: int
    key: int  # by which the reader finds the row again
    label: bool = False  # the file marks it as a header
    spans: Mapping[int, int] = _NOTHING  # the cells that cover several columns, and how many
    provenance: Mapping[int, Provenance] = _NOTHING  # of the cells that have any
    lines: Sequence[int] = ()  # of each cell, where the row runs over several
    comment: bool = False  # the file marks it as no part of the table
    why: str = ""  # it was taken for no row of data


class Run(NamedTuple):
    """Many rows of data, as one list of their fields. Their keys are their lines."""

    fields: list[str]
    width: int
    lines: range


def unwritable(*_given: object) -> NoReturn:
    raise Unwritable("this format is read and not written")


Patcher = Callable[[int, int, str], list[Patch]]
"""From a row's key, a column and a new text to the changes in the file."""


@dataclass
class Grid:
    """A table of the markup, a sheet of a workbook, or a stretch of text that has columns."""

    rows: list[Row | Run]
    patch: Patcher = unwritable
    caption: str = ""
    sheet: str = ""  # of a workbook
    delimited: bool = False  # a row that is longer than the header has a separator too many
    notes: tuple[str, ...] = ()
    transposed_keys: Sequence[int] = ()  # of the file's rows, which are its columns


@dataclass
class Document:
    format: str
    grids: list[Grid]
    apply: Callable[[Sequence[Patch]], bytes] | None = None  # the file with these changes
    sheets: Sequence[str] = ()
    pages: Pages = field(default_factory=Pages)


def patched(text: Any, patches: Iterable[tuple[int, int, Any]]) -> Any:
    """A text, or bytes, with some stretches replaced."""
    pieces, done = [], 0
    for start, end, new in sorted(dict.fromkeys(patches), key=lambda patch: patch[:2]):
        if start < done:
            raise Unwritable("two corrections fall on the same place")
        pieces += [text[done:start], new]
        done = end
    return text[:0].join([*pieces, text[done:]])


def is_title(text: str) -> bool:
    """Whether a text begins like the title of a table."""
    return bool(_TITLE.match(text))


def caption_from(paragraphs: Sequence[tuple[str, bool]]) -> str:
    """A table's caption, from the paragraphs before it, each with whether it is a heading."""
    near = [(" ".join(text.split()), heading) for text, heading in paragraphs if text.strip()][-5:]
    titles = [
        n
        for n, (text, heading) in enumerate(near)
        if is_title(text) and (heading or len(text) < _CAPTION_LENGTH)
    ]
    headings = [n for n, (_, heading) in enumerate(near) if heading and n >= len(near) - 3]
    if titles or headings:
        return " ".join(text for text, _ in near[(titles or headings)[-1] :])[:_CAPTION_LENGTH]
    short = list(takewhile(lambda text: len(text) <= 120, (text for text, _ in near[:-4:-1])))
    if short or not near:
        return " ".join(reversed(short[:1] + list(takewhile(_is_heading, short[1:]))))
    return "…" + near[-1][0][-100:].partition(" ")[2]


def _is_heading(text: str) -> bool:
    """Whether most words of a line begin with a capital."""
    words = re.findall(r"[^\W\d_]{3,}", text)
    return 2 * sum(word[0].isupper() for word in words) > len(words) and not text.endswith(")")
