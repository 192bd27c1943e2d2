"""Cutting a grid into segments: each a header, and the rows of data under it."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import quoted
from ...notation.parse import rough_value
from ..grid import MERGED, Grid, Patcher, Row, Run, caption_from, is_title
from ..sheet import Label
from .headers import (
    carries_on,
    find_header,
    is_numeric,
    is_running_head,
    is_wordy,
    matches,
    repeats,
    rises,
    tokens,
)

_AHEAD = 6  # rows that show what the data look like
_MARKED = "the file marks it as a header"
_RISING = "its numbers go in equal steps, as those of a second argument do"
_DITTO = re.compile(r"[\"„“”〃]|''|,,|[Dd]o\.?|ditto")


@dataclass
class Segment:
    """A page of a table, or a panel of one."""

    patch: Patcher
    head: list[Row]
    caption: str
    sheet: str
    notes: tuple[str, ...]
    columns: list[list[str]] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("i"))
    keys: "array[int]" = field(default_factory=lambda: array("i"))
    places: list[int] = field(default_factory=list)  # the columns' numbers in the grid
    labels: list[tuple[Label, ...]] = field(default_factory=list)
    foot: list[str] = field(default_factory=list)  # a header under the table
    unusual: dict[int, Row] = field(default_factory=dict)  # rows with provenance, or several lines
    widths: dict[int, int] = field(default_factory=dict)  # of the rows that may be too short
    passed: list[tuple[int, str]] = field(default_factory=list)
    seams: dict[int, int] = field(default_factory=dict)
    gaps: set[int] = field(default_factory=set)  # the rows that follow an empty line
    overlong: Row | None = None  # the longest row, if it has more fields than the header
    panels: int = 1
    why_panel: str = ""  # the evidence that it is one
    why_continued: str = ""  # and that it is a further page of a table
    extent: tuple[int, int, int] = (0, 0, 0)  # the number of its grid; its first and last key

    def __len__(self) -> int:
        return len(self.lines)

    def widen(self, width: int) -> None:
        if width > len(self.columns) > 0:
            self.widths = dict.fromkeys(range(len(self)), len(self.columns)) | self.widths
        self.columns += [[""] * len(self) for _ in range(width - len(self.columns))]

    def add(self, row: Row | Run, delimited: bool) -> None:
        if isinstance(row, Run):
            self.widen(row.width)
            for n, column in enumerate(self.columns):
                column += row.fields[n :: row.width] if n < row.width else [""] * len(row.lines)
            self.lines.extend(row.lines)
            self.keys.extend(row.lines)
            return
        texts = row.texts
        if any(texts[len(self.columns) :]):
            if delimited and (self.head or self.lines):
                self.overlong = row
            self.widen(len(texts))
        if len(texts) < len(self.columns):
            self.widths[len(self)] = len(texts)
        if row.provenance or row.lines:
            self.unusual[len(self)] = row
        for n, column in enumerate(self.columns):
            column.append(texts[n] if n < len(texts) else "")
        self.lines.append(row.line)
        self.keys.append(row.key)

    def pass_over(self, rows: Sequence[Row]) -> None:
        if rows := [row for row in rows if any(row.texts)]:
            self.passed += [(row.line, _words(row)) for row in rows]
            self.seams[len(self)] = rows[-1].line

    def starts_over(self, first: str) -> bool:
        """Whether a row with this argument takes the table back to its beginning."""
        column = self.columns[0]
        return bool(first) and first != column[-1] and first in column[:2]

    def fault(self, named: int) -> str:
        """What is wrong with a row that has more fields than have names."""
        if self.overlong is None or named >= len(self.columns):
            return ""
        row = self.overlong
        width = max((len(each.texts) for each in self.head), default=len(row.texts) - 1)
        return (
            f"line {row.line}: it has {len(row.texts)} fields and the header has {width} "
            f"({quoted(' | '.join(row.texts))}); put quotes round a field that holds the separator"
        )


def _opened(grid: Grid, head: list[Row], caption: str) -> Segment:
    segment = Segment(grid.patch, head, caption, grid.sheet, grid.notes)
    segment.widen(max((len(row.texts) for row in head), default=0))
    return segment


def _words(row: Row) -> str:
    return " ".join(filter(None, row.texts))


def _is_alone(row: Row) -> bool:
    """Whether a row is one text, at the left or right across: a title, or a remark."""
    filled = [n for n, text in enumerate(row.texts) if text]
    if len(filled) != 1:
        return False
    return filled == [0] and (not row.label or row.spans.get(0, 1) == len(row.texts))


def listed(grid: Grid, wanted: Sequence[str]) -> Segment | None:
    """The rows under the one line that has the wanted names. They need not hold any figures."""
    rows = [row for row in grid.rows[:200] if isinstance(row, Row)]
    top = find_header([row.texts for row in rows], wanted)
    if top is None:
        return None
    head = rows[top]
    segment = _opened(grid, [head], grid.caption)
    for row in grid.rows[grid.rows.index(head) + 1 :]:
        if isinstance(row, Row) and row.comment:
            continue
        if isinstance(row, Row) and not is_numeric(first := next(filter(None, row.texts), "")):
            if not first or repeats(row.texts, head.texts):
                continue
            units = not segment.lines and not any(c.isdigit() or c == "=" for c in _words(row))
            remark = _is_alone(row) or _is_prose(row, len(head.texts), grid)
            if units or (remark and is_wordy(first) and len(head.texts) > 1):
                segment.pass_over([row])
                continue
        segment.add(row, grid.delimited)
    return segment


def _is_prose(row: Row, width: int, grid: Grid) -> bool:
    """Whether a line is a sentence that happens to have the separator in it."""
    return grid.delimited and any(row.texts[width:]) and is_wordy(row.texts[0])


def segments(grid: Grid, wanted: Sequence[str]) -> list[Segment]:
    """Every row that is not empty ends up in a header, a caption, the data or ``passed``."""
    found: list[Segment] = []
    above: list[Row] = []  # the rows since the last row of data
    worded = False
    for n, row in enumerate(grid.rows):
        segment = found[-1] if found else None
        if isinstance(row, Row):
            if not any(row.texts):
                above.append(row)
                continue
            if segment is not None and _interrupts(grid, n, segment):
                row = Row([_words(row)], row.line, row.key, comment=True)
            why = (
                "" if row.comment else _why_words(grid, n, segment, above if worded else [], wanted)
            )
            if row.comment or why:
                above.append(row._replace(why=why))
                worded = True
                continue
        if segment is None or worded:
            first = row.texts[0] if isinstance(row, Row) else row.fields[0]
            if (new := _next_segment(grid, segment, above, first, wanted)) is not None:
                found.append(new)
        if above:
            found[-1].gaps.add(len(found[-1]))
        above, worded = [], False
        found[-1].add(row, grid.delimited)
    if found:
        _close(found[-1], above)
    return found


def _interrupts(grid: Grid, n: int, segment: Segment) -> bool:
    """Whether a row is a running head, past which the argument goes on."""
    row = grid.rows[n]
    assert isinstance(row, Row)
    if not is_running_head(_words(row)) or carries_on(segment.columns[0], row.texts[0]):
        return False
    if any(tokens(row.texts[0]) == tokens(head.texts[0]) != () for head in segment.head):
        return False
    below = _data_below(grid, n)
    return bool(below) and carries_on(segment.columns[0], below[0][0])


def _is_garbled(texts: list[str], below: list[list[str]]) -> bool:
    """Whether a cell has digits, or letters like them, wherever the one under it has digits."""
    return any(
        len(text) > 3
        and is_numeric(under)
        and re.sub(r"[\dOoDlIiSBZG]", "0", text) == re.sub(r"\d", "0", under)
        for text, under in zip(texts, below[0] if below else (), strict=False)
    )


def _why_words(
    grid: Grid, n: int, segment: Segment | None, above: list[Row], wanted: Sequence[str]
) -> str:
    """Why a row is no row of data, if it is none. Headers may be numbers, and arguments names."""
    row = grid.rows[n]
    assert isinstance(row, Row)
    texts, corner = row.texts, row.texts[0]
    if segment is not None and not above and not row.label and is_numeric(corner) and not row.spans:
        return "it repeats the header" * any(texts == head.texts for head in segment.head)
    if not any(map(is_numeric, texts)):
        headed = any(any(each.texts) and not _is_alone(each) for each in above)
        if headed and not row.label and _is_garbled(texts, _data_below(grid, n)):
            return ""
        dittos = segment is not None and any(_DITTO.fullmatch(text) for text in texts[1:])
        return "" if dittos else _MARKED if row.label else "it holds no number"
    if row.spans.get(0, 1) == len(texts) > 1:
        return "it spans all the columns"
    if above and corner == MERGED:
        return "its first cell is merged with the header above"
    named = bool(corner) and corner != MERGED and not is_numeric(corner)
    if segment is not None:
        keyed = all(map(is_numeric, segment.columns[0][-_AHEAD:]))
        if keyed and _is_prose(row, len(segment.columns), grid):
            return "it is a sentence"
        if named and any(tokens(corner) == tokens(head.texts[0]) != () for head in segment.head):
            return "it begins as the header above does"
    below = _data_below(grid, n)
    if segment is not None and not above and not row.label:
        if is_numeric(corner) or not keyed or corner == MERGED:
            return ""
        if below and segment.starts_over(below[0][0]):
            return "the argument starts over under it"
        last = zip(*(column[-_AHEAD:] for column in segment.columns), strict=True)
        return _RISING * (rises(texts[1:]) and not _alike(texts, [*below, *map(list, last)]))
    heads = [each for each in above if any(each.texts) and not _is_alone(each)]
    return _why_header(row, below, heads, named, segment is None or bool(heads), wanted)


def _why_header(
    row: Row,
    below: list[list[str]],
    heads: list[Row],
    named: bool,
    opening: bool,
    wanted: Sequence[str],
) -> str:
    """Why a row with numbers in it, at the top of some data, belongs to their header."""
    texts = row.texts
    if not below or (row.label and not is_numeric(texts[0])):
        return _MARKED * row.label
    unlike = "" if _alike(texts, below) else "its cells look unlike those under them"
    if is_numeric(texts[0]):
        rest = list(filter(None, texts[1:]))
        worded = bool(rest) and not any(map(is_numeric, rest))
        return unlike * (row.label or (opening and not heads and (worded or rises(rest))))
    if named and matches(texts[:1], wanted):
        return "it begins with a name that the checks use"
    keyed = 3 * sum(is_numeric(each[0]) for each in below) >= 2 * len(below)
    if not keyed:
        cornered = not named and (rises(texts[1:]) or all(each[0] for each in below))
        return unlike * (not heads or cornered)
    if not heads:
        return unlike or "it begins with no number, and the rows under it do" * opening
    unnamed = any(text and not any(_covers(h, n) for h in heads) for n, text in enumerate(texts))
    spanned = unnamed or any(head.spans for head in heads)
    return unlike or _RISING * (spanned and rises(texts[1:]))


def _covers(row: Row, column: int) -> bool:
    return column < len(row.texts) and bool(row.texts[column])


def _data_below(grid: Grid, n: int) -> list[list[str]]:
    rows = (
        r.texts for r in grid.rows[n + 1 : n + 4 * _AHEAD] if isinstance(r, Row) and not r.comment
    )
    return [texts for texts in rows if any(map(is_numeric, texts))][:_AHEAD]


def _look(text: str) -> tuple[bool, bool, bool]:
    """Whether a text is a number, has decimals, and is a percentage."""
    numeric = is_numeric(text)
    return numeric, numeric and bool(re.search(r"[.,·;]\s?\d", text)), text.endswith("%")


def _alike(texts: list[str], others: list[list[str]]) -> bool:
    """Whether most cells of a row, its first aside, look like others in their columns."""
    votes = []
    for n, text in enumerate(texts[1:], 1):
        column = [other[n] for other in others if n < len(other) and other[n]]
        if text and text != MERGED and column:
            votes.append(_look(text) in set(map(_look, column)))
    return 2 * sum(votes) >= len(votes)


def _next_segment(
    grid: Grid, last: Segment | None, above: list[Row], first: str, wanted: Sequence[str]
) -> Segment | None:
    """The segment that the rows ``above`` some data open; None if the ``last`` just goes on."""
    start, stop = _header_among(above, wanted)
    if last is None and start == stop and not any(len(r.texts) > 1 for r in above if r.texts):
        filled = [n for n, row in enumerate(above) if any(row.texts)]
        narrow = all(len(r.texts) < 2 for r in grid.rows[:50] if isinstance(r, Row))
        start, stop = (filled[-1], filled[-1] + 1) if filled and narrow else (start, stop)
    head = [row for row in above[start:stop] if any(row.texts)]
    before = above[:start]
    if last is not None:
        known = [any(repeats(row.texts, old.texts) for old in last.head) for row in head]
        if head and last.head and not first and not head[-1].texts[0] and last.head[-1].texts[0]:
            known = [False] * len(head)  # the header, and the data under it, have moved right
        if known[-1:] == [True] and sum(known) >= len(last.head) > 0 and not known[0]:
            before, head = before + head[: -len(last.head)], head[-len(last.head) :]
        elif head and all(known):
            head = last.head
        elif not _is_new(head, before, last, first, wanted):
            if not any(is_title(_words(row)) for row in above):
                last.pass_over(above)
                return None
            before, head, stop = above, [], len(above)
        if before and any(before[0].texts) and not _is_alone(before[0]):
            _close(last, [before.pop(0)])
    titles = [(_words(row), False) for row in before if any(row.texts)]
    caption = caption_from(titles)
    if last is None and grid.caption and not is_title(caption):
        caption = f"{grid.caption} {caption}".strip()
    segment = _opened(grid, head, caption)
    if last is not None and titles:
        segment.seams[0] = next(row.line for row in reversed(before) if any(row.texts))
    segment.pass_over(above[stop:])
    return segment


def _header_among(rows: list[Row], wanted: Sequence[str]) -> tuple[int, int]:
    """The last rows together that are no titles; from further up, if the wanted names are there."""
    heads = [n for n, row in enumerate(rows) if any(row.texts) and not _is_alone(row)]
    if not heads:
        return len(rows), len(rows)
    start = heads[-1]
    while start - 1 in heads or (start and rows[start].texts[0] == MERGED):
        start -= 1
    best = max(reversed(heads), key=lambda n: matches(rows[n].texts, wanted))
    return min(start, best), heads[-1] + 1


def _is_new(
    head: list[Row], before: list[Row], last: Segment, first: str, wanted: Sequence[str]
) -> bool:
    """Whether rows of words among the data are another header, and not a remark."""
    if not any(text.isalnum() for row in head for text in _words(row)):
        return False
    old = {tokens(text) for row in last.head for text in row.texts} - {()}
    return (
        bool(before)
        or not last.head
        or last.starts_over(first)
        or (any(all(row.texts) for row in head) and not _near(last.columns[0], first))
        or any(row.label or matches(row.texts, wanted) for row in head)
        or any(is_numeric(text) or tokens(text) in old for row in head for text in row.texts[1:])
        or any(tokens(row.texts[0]) in old for row in head)
    )


def _near(column: list[str], text: str) -> bool:
    """Whether an argument is within two steps of a column's last, going the same way."""
    values = [value for each in (*column[-2:], text) if (value := rough_value(each)) is not None]
    if len(values) < 3 or values[0] == values[1]:
        return False
    return 0 < (values[2] - values[1]) / (values[1] - values[0]) < 2.5


def _close(segment: Segment, rows: list[Row]) -> None:
    """Account for what follows the data: a header at the foot, and remarks."""
    rows = [row for row in rows if any(row.texts)]
    if rows and not _is_alone(rows[0]) and not any(rows[0].texts[len(segment.columns) :]):
        segment.foot = rows[0].texts
    segment.pass_over([r for r in rows if not any(repeats(r.texts, h.texts) for h in segment.head)])
