"""Cutting one line of text into fields, each with its place in the line."""

import csv
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import NamedTuple, Protocol


class Field(NamedTuple):
    text: str
    start: int
    end: int
    columns: int = 1  # that it stands over


class Cutter(Protocol):
    def cut(self, line: str) -> list[Field]: ...

    def doubt(self, line: str) -> str:
        """Why a line of data may have been cut wrongly, if it may."""

    def cut_all(self, lines: list[str], width: int) -> list[str] | None:
        """The fields of many lines at once, or None unless each plainly has ``width`` of them."""

    def put(self, line: str, field: Field, text: str) -> str:
        """The line with another text in one of its fields."""


def trimmed(line: str, start: int, end: int) -> Field:
    raw = line[start:end]
    text = raw.strip()
    start += raw.find(text)
    return Field(text, start, start + len(text))


@dataclass(frozen=True)
class Separated:
    """Fields between separators, quoted as in CSV.

    A quote that opens no whole field is text: it is a seconds mark or a ditto mark.
    """

    separator: str
    width: int = 0  # the number of fields a line should have, once it is known

    @cached_property
    def _quoted(self) -> re.Pattern[str]:
        return re.compile(rf' *"((?:[^"]|"")*)" *(?={re.escape(self.separator)}|\Z)')

    def cut(self, line: str) -> list[Field]:
        fields = self._cut(line, '"' in line)
        # Two ditto marks side by side look like one quoted separator.
        if (
            '"' in line
            and len(fields) < self.width
            and len(bare := self._cut(line, False)) == self.width
        ):
            return bare
        return fields

    def doubt(self, line: str) -> str:
        return ""

    def texts(self, line: str) -> list[str]:
        return [field.text for field in self.cut(line)]

    def cut_all(self, lines: list[str], width: int) -> list[str] | None:
        text = self.separator.join(lines)
        if '"' not in text:
            if set(map(str.count, lines, repeat(self.separator))) != {width - 1}:
                return None
            fields = text.split(self.separator)
            spaced = any(space in text for space in " \t\f" if space != self.separator)
            return list(map(str.strip, fields)) if spaced or not text.isascii() else fields
        try:
            rows = list(
                csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)
            )
        except csv.Error:
            return None
        regular = len(rows) == len(lines) and set(map(len, rows)) == {width}
        return [field.strip() for row in rows for field in row] if regular else None

    def _cut(self, line: str, quotes: bool) -> list[Field]:
        fields, start = [], 0
        while start <= len(line):
            if quotes and (match := self._quoted.match(line, start)):
                end = match.end()
                span = trimmed(line, start, end)
                fields.append(span._replace(text=match[1].replace('""', '"').strip()))
            else:
                end = line.find(self.separator, start)
                end = len(line) if end < 0 else end
                fields.append(trimmed(line, start, end))
            start = end + 1
        return fields

    def put(self, line: str, field: Field, text: str) -> str:
        was_quoted = line[field.start : field.end] != field.text
        if was_quoted or self.separator in text:
            text = '"' + text.replace('"', '""') + '"'
        return line[: field.start] + text + line[field.end :]
