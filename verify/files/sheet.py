"""A table as read from a file: headers, and columns of text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, hint, quoted
from .grid import Guess, Patch, Provenance, Unwritable, unwritable
from .pages import Pages


class Edit(NamedTuple):
    """The right text for one field of a sheet; row and column count from 0, a header is row -1."""

    row: int
    column: int
    text: str


class Label(NamedTuple):
    """One cell of a header. The columns under a spanning one share it."""

    text: str
    key: int  # of its row
    start: int
    width: int = 1
    sure: bool = True  # that it spans; it may also just have blank cells beside it


class MissingColumn(InputError):
    """A name that heads no column of this table, though it may head one of another."""


def plain_name(header: str) -> str:
    """A header without its case, with each run of spaces and punctuation as one underscore."""
    folded = unicodedata.normalize("NFKC", header).casefold()
    return re.sub(r"[^\w′']+|_", " ", folded).strip().replace(" ", "_")


def same_name(header: str, name: str) -> bool:
    return plain_name(header).replace("_", "") == plain_name(name).replace("_", "") != ""


def some(numbers: Sequence[object]) -> str:
    """The first few of a list, for a note."""
    return ", ".join(map(str, numbers[:8])) + (", …" if numbers[8:] else "")


@dataclass(frozen=True)
class Origin:
    """How a sheet was found in its file, and the way back."""

    format: str
    number: int = 1  # among the file's tables
    tables: int = 1
    caption: str = ""
    patches: Callable[[Edit], list[Patch]] = unwritable
    apply: Callable[[Sequence[Patch]], bytes] | None = None
    reread: Callable[[bytes], "Sheet"] = unwritable  # the same table from other bytes
    passed: Sequence[tuple[int, str]] = ()  # lines within the table that are no rows of it
    # Rows that come after such a line or open a page without its header, each with that line.
    seams: Mapping[int, int] = field(default_factory=dict)
    joins: frozenset[int] = frozenset()  # rows that open a page or a panel, or follow an empty line
    among_others: bool = False  # other tables of the file are audited under the same checks
    provenance: Mapping[tuple[int, int], Provenance] = field(default_factory=dict)  # row, column
    short: frozenset[int] = frozenset()  # rows with too few cells, which may have slid left
    absent: Mapping[int, int] = field(default_factory=dict)  # of a column: rows under other headers
    fault: str = ""  # why the table cannot be used
    guesses: Callable[[], Iterable[Guess]] = tuple
    pages: Pages = field(default_factory=Pages)


@dataclass(frozen=True)
class Sheet:
    """The data rows of a table. Every field is text, stripped of surrounding space."""

    path: Path
    headers: list[str]
    columns: list[list[str]] = field(repr=False)
    lines: Sequence[int] = field(repr=False)  # where each row stands in the file, counted from 1
    notes: tuple[str, ...]
    origin: Origin = field(repr=False)
    header_line: int = 1
    labels: Sequence[tuple[Label, ...]] = field(default=(), repr=False)  # from the top down

    @classmethod
    def of(cls, name: str, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> "Sheet":
        """A table that is at hand, numbered as its TSV file would be."""
        columns, lines = list(map(list, zip(*rows, strict=True))), range(2, len(rows) + 2)
        labels = [(Label(header, 1, n),) for n, header in enumerate(headers)]
        return cls(Path(name), list(headers), columns, lines, (), Origin("TSV"), 1, labels)

    def __len__(self) -> int:
        return len(self.lines)

    def patches(self, edit: Edit) -> list[Patch]:
        try:
            return self.origin.patches(edit)
        except Unwritable as why:
            line = self.header_line if edit.row < 0 else self.lines[edit.row]
            raise _instead(f"{self.path}, line {line}", f"{quoted(edit.text)}: {why}") from None

    def file_with(self, patches: Iterable[Patch]) -> bytes:
        """The whole file with these changes, which may be those of several of its tables."""
        try:
            if self.origin.apply is None:
                raise Unwritable(f"{self.origin.format} is read and not written")
            return self.origin.apply(list(patches))
        except Unwritable as why:
            raise _instead(str(self.path), f"the corrections: {why}") from None

    @cached_property
    def _groups(self) -> dict[str, dict[Label, tuple[str, list[int]]]]:
        """The columns that each line of the header, or run of its lines, stands over."""
        groups: dict[str, dict[Label, tuple[str, list[int]]]] = {}
        for column, labels in enumerate(self.labels):
            for last, label in enumerate(labels if self.headers[column] else ()):
                for first in range(max(0, last - 5), last + 1):
                    text = " ".join(each.text for each in labels[first : last + 1])
                    named = groups.setdefault(plain_name(text).replace("_", ""), {})
                    under = named.setdefault(label, (text, []))[1]
                    if label.sure or not under:
                        under.append(column)
        groups.pop("", None)
        return groups

    def under(self, name: str) -> list[tuple[int, ...]]:
        """For each header with this name the columns under it: several, if it spans.

        A header as written comes first, then one regardless of case and spaces, then a part of one.
        """
        found = [n for n, header in enumerate(self.headers) if header == name] or [
            n for n, header in enumerate(self.headers) if same_name(header, name)
        ]
        parts = self._groups.get(plain_name(name).replace("_", ""), {}).values()
        groups: list[tuple[int, ...]] = [(n,) for n in found]
        groups = groups or list(dict.fromkeys(tuple(under) for _, under in parts))
        if len(groups) > 1 and groups[0] == (0,):  # the argument may be printed again
            return [g for g in groups if g == (0,) or self.columns[g[0]] != self.columns[0]]
        return groups

    def spelling(self, name: str) -> str:
        """A name as the header has it."""
        parts = self._groups.get(plain_name(name).replace("_", ""), {})
        return next((text for text, _ in parts.values()), name)

    def find(self, name: str) -> int | None:
        """The one column with this header."""
        found = [column for group in self.under(name) for column in group]
        if len(found) > 1:
            places = " and ".join(str(n + 1) for n in found[:2])
            raise InputError(
                f"{self.path}: columns {places} are both headed {quoted(name)}; name them with "
                f"--columns, or if they are panels of one table, give --panels; {self.shown_by}"
            )
        return found[0] if found else None

    def index(self, name: str) -> int:
        """As :meth:`find`, for a column that has to be there."""
        found = self.find(name)
        if found is None:
            headers = ", ".join(quoted(header, 30) for header in self.headers[:20])
            known = f"the headers are {headers}" if any(self.headers) else "there is no header"
            raise MissingColumn(
                f"{self.path}: there is no column {quoted(name)}; {known}"
                f"{hint(name, self.headers) or '.'} --columns names them by position; "
                + self.shown_by
            )
        return found

    @property
    def shown_by(self) -> str:
        """The end of a message about the columns."""
        which = f" --table {self.origin.number}" * (self.origin.tables > 1)
        return f"'tafelwerk show{which}' prints the table as it is read"

    def column(self, name: str) -> list[str]:
        return self.columns[self.index(name)]

    def place(self, row: int, name: str) -> str:
        """The start of a message about one field."""
        return f"{self.path}, line {self.lines[row]}, column {quoted(name)}"


def _instead(place: str, why: str) -> InputError:
    return InputError(f"{place}: cannot write {why}; write the table as .csv, .tsv or .md instead")
