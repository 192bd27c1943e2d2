"""Cutting lines whose columns are drawn with bars or set apart by spaces."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from html import unescape
from itertools import pairwise

from ..layout.headers import is_numeric, is_wordy, rises
from .fields import Field, Separated, trimmed

BAR = re.compile(r"(?<!\\)[|│┃║¦]|(?<=[-=]{2})\+|\+(?=[-=]{2})|[├┤┬┴┼]")
# Markdown that is not read: tags, links, footnotes, struck or partly bold text, and formulas.
INLINE_MARKUP = re.compile(
    r"</?[a-z]+\b[^<>]*>|\[\^\w+\]|\]\(|~~|(?<=\d)\*\*(?=[\d.]+\*\*)|\\[a-zA-Z]+|[\^_]\{"
)
_ESCAPE = re.compile(r"\\([^\w\s]|_)|&#?\w{1,30};")
_DRAWN = re.compile(r"[-=_─━═]{3,}")
_LEADER = re.compile(r"\.{3,}(?!\d)|\.{3,}(?=\d+\.)|(?: \.){3,}(?!\d)")
_EQUALS = re.compile(r"((?<!\S)[\d.,/]{0,30}\d {0,9})=(?= {0,9}\.?\d)")
_WIDE = re.compile(r"\S+(?:[^\S\t]\S+)*")
_NARROW = re.compile(r"[^ \t]+")


class _InPlace:
    def put(self, line: str, field: Field, text: str) -> str:
        return line[: field.start] + text + line[field.end :]


@dataclass(frozen=True)
class Ruled(_InPlace):
    """Cells between bars, as in Markdown. A line with fewer is cut by where its bars stand."""

    bars: tuple[int, ...] = ()  # in a complete row
    unused: tuple[int, ...] = ()  # the cells outside the frame, and within a double bar
    parts: tuple[int, ...] = ()  # the columns in each cell, where bars only divide groups of them

    @classmethod
    def fitted(cls, lines: list[str]) -> "Ruled":
        """For the lines of one table, without its rules."""
        cuts = [cells for line in lines if len(cells := cls._cells(line)) > 1]
        data = [cells for cells in cuts if any(is_numeric(cell.text) for cell in cells)] or cuts
        counts = Counter(map(len, data))
        count = max(n for n, times in counts.items() if 3 * times >= max(counts.values()))
        full = [cells for cells in cuts if len(cells) == count]
        models = [line for line in lines if len(BAR.findall(line)) == count - 1]
        places = [tuple(bar.start() for bar in BAR.finditer(line)) for line in models]
        unused = [
            n
            for n in range(count)
            if not any(cells[n].text for cells in full)
            and (n in (0, count - 1) or all(bars[n] == bars[n - 1] + 1 for bars in places))
        ]
        ruled = cls(Counter(places).most_common(1)[0][0], tuple(unused))
        rows = [[cell.text for cell in ruled.cut(line)] for line in models]
        top = next((n for n, row in enumerate(rows) if row and is_numeric(row[0])), 0)
        parts = tuple(_columns_in(texts[:top], texts[top:]) for texts in zip(*rows, strict=False))
        return replace(ruled, parts=parts) if set(parts) - {1} else ruled

    @staticmethod
    def _cells(line: str) -> list[Field]:
        edges = [-1, *(bar.start() for bar in BAR.finditer(line)), len(line)]
        return [_unmarked(line, trimmed(line, a + 1, b)) for a, b in pairwise(edges)]

    def _homes(self, line: str) -> list[int] | None:
        """The column in which each cell begins, if the bars stand under those of a full row."""
        homes = [0]
        for bar in BAR.finditer(line):
            near = [
                n
                for n, at in enumerate(self.bars, 1)
                if n > homes[-1] and abs(at - bar.start()) < 2
            ]
            if not near:
                return None
            homes.append(min(near, key=lambda n: abs(self.bars[n - 1] - bar.start())))
        return homes

    def cut(self, line: str) -> list[Field]:
        cells = self._between_bars(line)
        if not self.parts or len(cells) < 2:
            return cells
        divided = []
        for n, cell in enumerate(cells):
            count = self.parts[n] if n < len(self.parts) else 1
            words = [Field(m[0], *m.span()) for m in _NARROW.finditer(line, cell.start, cell.end)]
            if len(words) == count > 1 and cell.columns == 1:
                divided += words
            else:
                covered = sum(self.parts[n : n + cell.columns]) if cell.text else 1
                beyond = Field("", len(line) + 1, len(line) + 1)
                divided += [cell._replace(columns=covered), *[beyond] * (count - 1)]
        return divided

    def _between_bars(self, line: str) -> list[Field]:
        cells, count = self._cells(line), len(self.bars) + 1
        if not self.bars:
            return cells[not cells[0].text : len(cells) - (not cells[-1].text)]
        if len(cells) == 1:
            return cells
        if len(cells) < count and (homes := self._homes(line)):
            placed = [Field("", len(line) + 1, len(line) + 1)] * count
            for cell, (first, stop) in zip(cells, pairwise([*homes, count]), strict=True):
                covered = [n for n in range(first, stop) if n not in self.unused]
                if stop == count and is_numeric(cell.text):  # the last bars may just be left out
                    covered = covered[:1]
                if covered:
                    placed[covered[0]] = cell._replace(columns=len(covered) if cell.text else 1)
            cells = placed
        return [cell for n, cell in enumerate(cells) if n not in self.unused or cell.text]

    def doubt(self, line: str) -> str:
        cells = self._cells(line)
        surplus = any(cell.text for n, cell in enumerate(cells) if n in self.unused)
        if any(cell.text for cell in cells[len(self.bars) + 1 :]) or (
            surplus and len(cells) > len(self.bars)
        ):
            return "its line has more cells than the table has columns"
        if self.parts and any(cell.columns > 1 for cell in self.cut(line)):
            return "the spaces in its line do not show which column it is in"
        return ""

    def cut_all(self, lines: list[str], width: int) -> list[str] | None:
        count = len(self.bars) + 1
        if (
            self.parts
            or count - len(self.unused) != width
            or re.search(r'[\\*`"$&<\[~{]|---', "".join(lines))
        ):
            return None
        fields = Separated("|").cut_all(lines, count)
        for n in reversed(self.unused):
            if fields is None or any(fields[n::count]):
                return None
            del fields[n::count]
            count -= 1
        return fields


def _columns_in(head: tuple[str, ...], body: tuple[str, ...]) -> int:
    """Into how many columns a cell between bars falls: one for each number of its header, or for
    each of the decimal numbers that it holds."""
    rows = [text.split() for text in body if text]
    count, times = Counter(map(len, rows)).most_common(1)[0] if rows else (1, 0)
    if count == 1 or times < 2 or 3 * times < 2 * len(rows):
        return 1
    decimals = all(re.fullmatch(r"\W?\d*[.,·]\d+", word) for row in rows[:2] for word in row)
    names = (text.split() for text in head)
    numbered = any(len(n) == count > 2 and all(map(is_numeric, n)) and rises(n) for n in names)
    return count if decimals or numbered else 1


def _unmarked(line: str, field: Field) -> Field:
    """A cell without Markdown's emphasis and escapes. A piece of a rule is an empty cell."""
    if _DRAWN.fullmatch(field.text):
        return field._replace(text="")
    if match := re.fullmatch(r"(\*\*|[*`$_])(.+)\1", field.text):
        field = trimmed(line, field.start + match.start(2), field.start + match.end(2))
    elif match := re.fullmatch(r"(.*?[^. ]) ?\.{3,}", field.text):
        field = trimmed(line, field.start, field.start + match.end(1))
    return field._replace(text=_ESCAPE.sub(lambda m: m[1] or unescape(m[0]), field.text).strip())


def split_at_spaces(line: str, wide: bool) -> list[Field]:
    """What stands between any spaces, or with ``wide`` between two or more. Leaders are spaces,
    and so is an equals sign between two numbers."""
    if "=" in line:
        line = _EQUALS.sub(r"\1 ", line)
    if ". ." in line or ".." in line:
        line = _LEADER.sub(lambda dots: " " * len(dots[0]), line)
    return [Field(m[0], *m.span()) for m in (_WIDE if wide else _NARROW).finditer(line)]


@dataclass(frozen=True)
class Aligned(_InPlace):
    """Columns set apart by spaces. A line with too few or too many pieces is cut by where they
    stand under ``spans``."""

    wide: bool
    spans: tuple[tuple[int, int], ...] = ()
    cornerless: str = ""  # a header that has nothing over the first column, and no gap there

    def _touched(self, piece: Field) -> list[int]:
        return [n for n, (a, b) in enumerate(self.spans) if piece.start < b and a < piece.end]

    def _nearest(self, piece: Field) -> int:
        gaps = [max(a - piece.end, piece.start - b) for a, b in self.spans]
        return gaps.index(min(gaps))

    def cut(self, line: str) -> list[Field]:
        found = split_at_spaces(line, self.wide)
        if not self.spans or len(found) == len(self.spans):
            return found
        if line == self.cornerless:
            return [Field("", 0, 0), *found]
        if not is_numeric(found[0].text if found else "0"):
            words, found = split_at_spaces(line, False), split_at_spaces(line, True)
            if len(found) == len(self.spans):
                return found
            if len(found) == 1 and len(words) == len(self.spans) and not is_wordy(line):
                return words
            if len(found) == 1 and is_wordy(line) and self._nearest(words[0]) == 0:
                return found  # a remark
            if len(words) == len(found) == len(self.spans) - 1 and self._nearest(words[0]):
                return [Field("", 0, 0), *found]  # under a blank corner
        homes: list[list[Field]] = [[] for _ in self.spans]
        for piece in found:
            touched = self._touched(piece)
            words = split_at_spaces(" " * piece.start + piece.text, False)
            apart = [self._nearest(word) for word in words]
            if len(touched) < 2:
                homes[self._nearest(piece)].append(piece)
            elif len(set(apart)) == len(words) > 1 or is_numeric(piece.text):
                for word, home in zip(words, apart, strict=True):
                    homes[home].append(word)
            else:
                homes[touched[0]].append(piece._replace(columns=len(touched)))
        return [
            trimmed(line, home[0].start, home[-1].end)._replace(columns=home[-1].columns)
            if home
            else Field("", span[0], span[0])
            for home, span in zip(homes, self.spans, strict=True)
        ]

    def doubt(self, line: str) -> str:
        found = split_at_spaces(line, self.wide)
        if len(found) == len(self.spans):
            return ""
        ragged = any(b > c for (_, b), (c, _) in pairwise(self.spans))
        words = [word for word in split_at_spaces(line, False) if is_numeric(word.text)]
        astray = any(len(self._touched(word)) != 1 for word in words)
        shared = len({self._nearest(piece) for piece in found}) < len(found)
        if ragged or astray or shared:
            return "the spaces in its line do not show which column it is in"
        return ""

    def cut_all(self, lines: list[str], width: int) -> list[str] | None:
        if width != len(self.spans) or re.search(r"\. ?\.|=", "".join(lines)):
            return None
        rows = list(map((_WIDE if self.wide else _NARROW).findall, lines))
        return [field for row in rows for field in row] if set(map(len, rows)) == {width} else None
