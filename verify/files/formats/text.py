"""Plain text: a delimited file, or a book with ruled and aligned tables among its prose."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import groupby
from pathlib import Path

from ...errors import InputError, quoted
from ..grid import Document, Grid, Patch, Provenance, Row, Run, Unwritable, caption_from
from ..layout import headers
from ..storage import Decoded
from .atoms import Doubt
from .columns import INLINE_MARKUP, Aligned, Ruled
from .fields import Cutter, Field, Separated
from .regions import Region, find_regions, uncommented

_BREAK = re.compile(r"\r*\n|\r")
_LONGEST_LINE = 1_000_000
_LONGEST_FIELD = 50  # lines that a quoted field may run over
_BLOCK = 2000  # lines looked at together
_SINGLY = 25  # lines at the start of a run of data that are not cut in bulk
_FIGURE = r"[ |\"]*[-+−]?\.?[0-9]"
_NAMES = {"\t": "TSV", ",": "CSV", ";": "CSV"}


def read(decoded: Decoded, path: Path, wanted: Sequence[str], listing: bool) -> Document:
    text = decoded.text
    lines = (_BREAK.sub("\n", text) if "\r" in text else text).split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"{path}: a line is longer than the limit of {_LONGEST_LINE:,} characters")
    start = lines[: headers.SCANNED]
    _join_quoted_breaks(start)
    cutter, top = _recognise(start, wanted, listing)
    if isinstance(cutter, Separated):
        source = _Source(text, _join_quoted_breaks(lines) if '"' in text else {}, 1, {})
        rows = list(_rows(lines, Region(0, len(lines), cutter), top, source))
        grid = Grid(rows, partial(source.patch, cutter, top), delimited=True)
        return Document(_NAMES[cutter.separator], [grid], decoded.with_patches)
    regions = find_regions(lines, wanted, top if listing else None)
    return Document("text", _grids(_Source(text, {}, 1, {}), lines, regions), decoded.with_patches)


def preformatted(text: str, first_line: int, doubts: Mapping[int, str]) -> list[Grid]:
    """The tables in a stretch of plain text within markup. ``doubts`` are on its lines, from 0."""
    lines = _BREAK.split(text)
    return _grids(_Source(text, {}, first_line, doubts), lines, find_regions(lines, (), None))


def _grids(source: "_Source", lines: list[str], regions: Iterator[Region]) -> list[Grid]:
    grids, done = [], 0
    for region in regions:
        rows = list(_rows(lines, region, region.start, source))
        patch = partial(source.patch, region.cutter, region.start)
        grids.append(Grid(rows, patch, _caption(lines[done : region.start])))
        done = region.stop
    return grids


def _caption(lines: list[str]) -> str:
    groups = groupby(lines[-40:], headers.is_rule)
    texts = [" ".join(group).strip() for ruled, group in groups if not ruled]
    return caption_from([(text.strip("#*_ "), text.startswith("#")) for text in texts])


def _join_quoted_breaks(lines: list[str]) -> dict[int, int]:
    """Join the lines of a row with quoted breaks onto its first, leaving the others empty."""
    opens = re.compile(r'(?:^|[,;\t])"(?![,;\t]|\s*$|\s+[0-9])(?:[^"]|"")*$')
    closes = re.compile(r'(?:[^"]|"")*(?<![,;\t])"(?=[,;\t]|$)')
    joined = {}
    for n, line in enumerate(lines):
        last, rest = n, line
        while rest.count('"') % 2 and opens.search(rest):
            following = range(last + 1, min(last + _LONGEST_FIELD, len(lines)))
            end = next((k for k in following if '"' in lines[k].replace('""', "")), None)
            if end is None or not (closed := closes.match(lines[end])):
                break
            last, rest = end, lines[end][closed.end() :]
        if last > n:
            lines[n : last + 1] = ["\n".join(lines[n : last + 1]), *[""] * (last - n)]
            joined[n] = last - n
    return joined


def _recognise(lines: list[str], wanted: Sequence[str], listing: bool) -> tuple[Cutter | None, int]:
    """The way of cutting lines under which the header and the rows agree best, and the header."""
    cutters: list[Cutter] = [Separated("\t"), Ruled(), Separated(";"), Separated(",")]
    cutters += [Aligned(wide=True), Aligned(wide=False)]
    best: tuple[tuple[bool, int, bool, float], Cutter | None, int] = (False, 0, False, -1), None, 0
    for cutter in cutters:
        rows = [_cut_for_header(line, cutter, wanted) for line in lines]
        top = headers.find_header(rows, wanted)
        if top is None:
            continue
        data = [row for row in rows[top + 1 :] if any(row)]
        width = len(rows[top])
        # Editors strip the tabs of empty last fields, so a short row of a TSV agrees too.
        least = min(2, width) if cutter is cutters[0] else width
        agreeing = sum(least <= len(row) <= width for row in data) / max(1, len(data))
        named = headers.matches(rows[top], wanted)
        separated = not isinstance(cutter, Aligned) and width > 1
        if isinstance(cutter, Separated) and not listing and width > 1:
            if _is_tabbed(cutter, rows[top:]):
                continue
            separated = _separates(cutter, rows, top)
            if not separated and named < 2:
                continue
        elif separated:
            separated = agreeing > 0.5
        score = (width > 1, named, separated, agreeing)
        if not listing and separated and isinstance(cutter, Separated) and cutter.separator == "\t":
            score = (True, len(wanted), True, 1)
        if score > best[0]:
            best = score, cutter, top
    (columned, *_), chosen, top = best
    if not columned and not listing and sum(map(_is_row, lines)) > 1:
        return None, top  # a wanted name stands alone in a line, over aligned columns
    if isinstance(chosen, Separated):
        return replace(chosen, width=len(chosen.cut(uncommented(lines[top])))), top
    return chosen, top


def _is_row(line: str) -> bool:
    return len(re.findall(r"\d[.,]\d+(?:\s|$)", line[:2000])) > 1


def _is_tabbed(cutter: Separated, rows: list[list[str]]) -> bool:
    """Whether runs of tabs just bring the fields in line, and do not stand for blank cells."""
    rows = [row for row in rows if sum(map(bool, row)) > 1]
    shapes = {tuple(map(bool, row)) for row in rows}
    spaced = all(any(not text for text in row[1:-1]) for row in rows[:2])
    same = len(set(map(sum, shapes))) == 1 < len(set(map(len, shapes)))
    return cutter.separator == "\t" and spaced and same and all(row[0] for row in rows)


def _separates(cutter: Separated, rows: list[list[str]], top: int) -> bool:
    """Whether the separator stands between numbers, and not in sentences or within numbers."""
    figures = [row for row in rows[top:] if any(map(headers.is_numeric, row))]
    cut = [row for row in figures if len(row) > 1]
    if cutter.separator == "\t":
        return 2 * len(cut) > len(figures)
    spaced = sum(any(re.search(r"\S(?:  |\s*[|\t])\s*\S", text) for text in row) for row in cut)
    within = all(map(headers.is_numeric, rows[top])) and any(" " in text for text in rows[top])
    rest = sum(map(any, rows[top:]))
    return 2 * len(cut) > len(figures) and 4 * len(cut) > rest > 2 * spaced and not within


def _cut_for_header(line: str, cutter: Cutter, wanted: Sequence[str]) -> list[str]:
    if headers.is_rule(line):
        return []
    row = [field.text for field in cutter.cut(uncommented(line)[:100_000])]
    # A comment counts only if it is the header: all the wanted names and no prose.
    if line.startswith("#") and len(row) > 1 and headers.matches(row, wanted) * 2 <= len(row):
        return []
    return row


def _rows(lines: list[str], region: Region, top: int, source: "_Source") -> Iterator[Row | Run]:
    """Long runs of ordinary lines are cut at once, the others one by one."""
    cutter, width, streak = region.cutter, 0, 0
    hidden = {n + k for n, more in source.joined.items() for k in range(1, more + 1)}
    for run, ordinary in _runs(lines, region):
        singly = max(0, _SINGLY - streak) if ordinary else len(run)
        streak = streak + len(run) if ordinary else 0
        for part in filter(None, (run[:singly], run[singly:])):
            bulk = ordinary and part.start >= run.start + singly
            plain = bulk and source.doubts.keys().isdisjoint(part)
            if plain and (fields := cutter.cut_all(lines[part.start : part.stop], width)):
                yield Run(fields, width, range(part.start + source.first, part.stop + source.first))
                continue
            for n in part:
                if n not in hidden and (row := _row(lines[n], n, source, region, top)) is not None:
                    width = min(width, len(row.texts)) if bulk else len(row.texts)
                    yield row


def _runs(lines: list[str], region: Region) -> Iterator[tuple[range, bool]]:
    """Runs of lines, and whether each line of the run has a number where the data have theirs."""
    pattern = _FIGURE
    if isinstance(region.cutter, Separated) and region.stop > _BLOCK:
        sample = region.cutter.texts(lines[region.stop // 2])
        names = next((n for n, text in enumerate(sample) if headers.is_numeric(text)), 0)
        separator = region.cutter.separator
        pattern = f"(?!#)(?:[^{separator}\n]*{separator}){{{names}}}{_FIGURE}" if names else pattern
    usual, unusual = re.compile(pattern), re.compile(f"\n(?!{pattern})")
    for first in range(region.start, region.stop, _BLOCK):
        block = range(first, min(first + _BLOCK, region.stop))
        if not unusual.search("\n" + "\n".join(lines[first : block.stop])):
            yield block, True
            continue
        for ordinary, group in groupby(block, lambda n: bool(usual.match(lines[n]))):
            run = list(group)
            yield range(run[0], run[-1] + 1), ordinary


def _row(line: str, n: int, source: "_Source", region: Region, top: int) -> Row | None:
    cutter, number = region.cutter, n + source.first
    if headers.is_rule(line):
        return (
            Row([], number, number) if isinstance(cutter, Separated) or not line.strip() else None
        )
    if line.lstrip().startswith("#") and n != top and not re.match(r"#[,;\t]", line):
        return Row([line.strip()], number, number, comment=True) if n > top else None
    fields = _fields(line, cutter, n == top)
    texts = [field.text for field in fields]
    if isinstance(cutter, Separated):
        return Row(texts, number, number)
    spans = {k: field.columns for k, field in enumerate(fields) if field.columns > 1}
    label = isinstance(cutter, Ruled) and not spans.get(0) and n < region.body and len(texts) > 1
    why = cutter.doubt(line) or source.doubts.get(n, "")
    doubts = dict.fromkeys(range(len(texts)) if why else (), Provenance(why))
    for k, text in enumerate(texts) if isinstance(cutter, Ruled) else ():
        if found := INLINE_MARKUP.search(text):
            doubts[k] = Provenance(str(Doubt(f"the markup {quoted(found[0])}")))
    return Row(texts, number, number, label, spans, doubts)


def _fields(line: str, cutter: Cutter, top: bool) -> list[Field]:
    return cutter.cut(uncommented(line) if top else line)


@dataclass
class _Source:
    text: str
    joined: dict[int, int]
    first: int  # the number of its first line
    doubts: Mapping[int, str]

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(found.end() for found in _BREAK.finditer(self.text)), len(self.text)]

    def patch(self, cutter: Cutter, top: int, key: int, column: int, text: str) -> list[Patch]:
        n = key - self.first
        start = self._starts[n]
        line = self.text[start : self._starts[n + 1 + self.joined.get(n, 0)]].rstrip("\r\n")
        fields = _fields(line, cutter, n == top)
        if column >= len(fields) or fields[column].start > len(line):
            raise Unwritable("the line has no field for it")
        field = fields[column]
        new = cutter.put(line, field, text)
        written = new[field.start : len(new) - len(line) + field.end]
        return [Patch(start + field.start, start + field.end, written)]
