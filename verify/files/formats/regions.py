"""Finding the stretches of a text that have columns, and how to cut each."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..grid import is_title
from ..layout.headers import is_numeric, is_rule, is_wordy, matches, rises
from .columns import BAR, Aligned, Ruled, split_at_spaces
from .fields import Cutter

_SAMPLE = 400  # lines from which the columns are taken
_HEADER_LINES = 8
_PLAIN = re.compile(r"\s*[-+.,;:\d]*\d[-+.,;:\d]*(?:\s+[-+.,;:\d]+)+\s*")
_UNIT = re.compile(r"\(\S+\)|\[\S+\]")
EMPTY, RULE, BARRED, FIGURES, WORDS = range(5)


@dataclass(frozen=True)
class Region:
    start: int
    stop: int
    cutter: Cutter
    body: int = 0  # the first line with figures


def uncommented(line: str) -> str:
    return re.sub(r"^#(?= *\w)", " ", line)


def _kind(line: str) -> int:
    if _PLAIN.fullmatch(line[:2000]):
        return FIGURES
    if is_rule(line):
        return RULE if line.strip() else EMPTY
    if BAR.search(line):
        return BARRED
    if line.startswith("#"):
        return EMPTY if not is_title(line) and line.startswith("# ") else WORDS
    words = [is_numeric(piece.text) for piece in split_at_spaces(line, False)]
    wide = [is_numeric(piece.text) for piece in split_at_spaces(line, True)]
    keyed = len(wide) > 1 and (wide[-1] or (wide[0] and (len(wide) > 2 or len(words) < 5)))
    mostly = len(words) > 1 and 2 * sum(words) >= len(words) + (len(words) > 2 or is_wordy(line))
    return FIGURES if keyed or mostly else WORDS


def find_regions(lines: list[str], wanted: Sequence[str], top: int | None) -> Iterator[Region]:
    """With ``top``, there is one list of records, from that line on."""
    if top is not None:
        if BAR.search(lines[top]):
            yield _ruled(lines, top, len(lines))
        elif lines[top].strip():
            yield Region(top, len(lines), _aligned([lines[top]], lines[top + 1 :], wanted, True))
        return
    kinds, n, done = list(map(_kind, lines)), 0, 0
    while n < len(lines):
        if kinds[n] not in (BARRED, FIGURES):
            n += 1
            continue
        stop = _end(lines, kinds, n)
        if kinds[n] == BARRED:
            region = _ruled(lines, n, stop) if kinds[n:stop].count(BARRED) > 1 else None
        else:
            region = _spaced(lines, kinds, range(done, n), stop, wanted)
        if region is not None and region.body < stop:
            yield region
            done = stop
        n = stop


def _end(lines: list[str], kinds: list[int], start: int) -> int:
    """Where a run of lines of one kind ends. Rules, and a single other line, do not end it."""
    kind, last = kinds[start], start
    for n in range(start + 1, len(lines)):
        if kinds[n] == kind:
            if n > last + 1 and EMPTY in kinds[last:n] and _other_table(lines, kind, last, n):
                break
            last = n
        elif kinds[n] > RULE and not (n == last + 1 and kinds[n + 1 : n + 2] == [kind]):
            if kind == FIGURES and n == last + 1 and _is_foot(lines[n], lines[last]):
                last = n
            break
    return last + 1


def _is_foot(line: str, above: str) -> bool:
    """Whether a line right under the figures is set in their columns, or is one cut short."""
    count = len(split_at_spaces(line, True))
    return is_numeric(line.strip()) or count > 1 or len(line.split()) == len(above.split())


def _other_table(lines: list[str], kind: int, last: int, n: int) -> bool:
    if kind == BARRED:
        ours, theirs = ([bar.start() for bar in BAR.finditer(lines[k])] for k in (n, last))
        return len(ours) != len(theirs) and not (set(ours) < set(theirs) or set(theirs) < set(ours))
    return not is_numeric(lines[n].split()[0]) and is_numeric(lines[last].split()[0])


def _sample(lines: list[str]) -> list[str]:
    some = lines[:: len(lines) // _SAMPLE + 1] + lines[-1:] * (len(lines) > _SAMPLE)
    return [line for line in some if not is_rule(line) and not line.startswith("#")]


def _ruled(lines: list[str], start: int, stop: int) -> Region:
    cutter = Ruled.fitted(_sample(lines[start:stop]))
    counts = ((n, [is_numeric(f.text) for f in cutter.cut(lines[n])]) for n in range(start, stop))
    return Region(start, stop, cutter, next((n for n, each in counts if any(each)), stop))


def _spaced(
    lines: list[str], kinds: list[int], before: range, stop: int, wanted: Sequence[str]
) -> Region | None:
    """The figures from the end of ``before`` to ``stop``, with the header that stands over them."""
    first = before.stop
    body = [line for n, line in enumerate(lines[first:stop], first) if kinds[n] == FIGURES]
    counts = {len(split_at_spaces(line, wide)) for line in body[:20] for wide in (True, False)} - {
        1
    }
    indent = len(body[0]) - len(body[0].lstrip())
    second = max(piece.start for line in body[:20] for piece in split_at_spaces(line, False)[:2])
    start, gaps = first, 0
    for n in reversed(before[-2 * _HEADER_LINES :]):
        line = uncommented(lines[n])
        if is_rule(line):
            gaps += not line.strip()
            if gaps > 2 or (gaps and start < first):
                break
            continue
        wide, words = split_at_spaces(line, True), line.split()
        columned = len(wide) > 1 and not any(len(piece.text) > 50 for piece in wide)
        short = len(wide) == 1 and len(line.strip()) < 40 and not is_title(line)
        named = matches(words, wanted) > 1 and len(words) <= max(counts)
        over = wide[0].start < second if wide else False  # else it is centred, as a title is
        units = lines[n + 1].split() if start == n + 1 < first else []
        over_units = len(units) == len(words) and all(map(_UNIT.fullmatch, units))
        if not (
            columned
            or (over_units and not is_title(line))
            or (
                start == first and (named or (len(words) in counts and over and not is_title(line)))
            )
            or (short and start < first and wide[0].start > indent + 4 and kinds[n + 1] != RULE)
        ):
            break
        start, gaps = n, 0
        if lines[n].startswith("#"):
            break
    if len(body) < 2 and start == first and not _PLAIN.fullmatch(body[0]):
        return None
    head = [uncommented(line) for line in lines[start:first] if not is_rule(line)]
    return Region(start, stop, _aligned(head, body, wanted, False), first)


def _aligned(head: list[str], body: list[str], wanted: Sequence[str], listing: bool) -> Aligned:
    """Two spaces set columns apart, unless the header or the figures show that one does."""
    body = _sample(body)
    if body[1:] and not is_numeric(body[0].split()[0]) and is_numeric(body[1].split()[0]):
        head, body = [*head, body[0]], body[1:]
    head = list(map(uncommented, head))
    widths = {wide: _width(head, body, wide, listing) for wide in (True, False)}
    fits = {
        wide: any(len(split_at_spaces(h, wide)) == widths[wide] for h in head) for wide in widths
    }
    split = any(len(split_at_spaces(line, True)) == widths[False] for line in head)
    crowded = any(re.search(r"\d[.,]\d+ [-+]?\d*[.,]\d", line) for line in body[:20])
    wide = widths[True] > 1 and (fits[True] or not (fits[False] or split or crowded))
    if listing:
        found = {w: matches([p.text for p in split_at_spaces(head[0], w)], wanted) for w in widths}
        wide = wide if found[True] == found[False] else found[True] > found[False]
    rows = [row for line in body if len(row := split_at_spaces(line, wide)) == widths[wide]]
    over = [row for line in head if len(row := split_at_spaces(line, wide)) == widths[wide]][-1:]
    spans = _extents(rows or over)
    widened = _extents(rows + over)
    apart = all(widened[n][1] <= widened[n + 1][0] for n in range(len(widened) - 1))
    top = [piece.text for piece in split_at_spaces(body[0], wide)] if body else []
    cornerless = len(top) + 1 == widths[wide] > 3 and rises(top) and len(rows) > 1
    return Aligned(wide, widened if apart else spans, body[0] if cornerless else "")


def _width(head: list[str], body: list[str], wide: bool, listing: bool) -> int:
    """The most pieces that a fair share of the rows have; the header's, if cells may be blank."""
    counts = Counter(len(split_at_spaces(line, wide)) for line in body)
    named = max((len(split_at_spaces(line, wide)) for line in head), default=0)
    if listing or not counts:
        return named
    usual = max(n for n, times in counts.items() if 3 * times >= max(counts.values()))
    if named in counts and (named > usual or 2 * counts[named] >= len(body)):
        return named
    return named if wide and named > usual > 1 and _blank_under(head, body, named) else usual


def _blank_under(head: list[str], body: list[str], count: int) -> bool:
    """Whether each piece of the rows stands under one of the header, so that the rest are blank."""
    top = next(row for line in head if len(row := split_at_spaces(line, True)) == count)
    cells = (cell for line in body for cell in split_at_spaces(line, True))
    return all(sum(c.start < p.end and p.start < c.end for p in top) == 1 for c in cells)


def _extents(rows: Sequence[Sequence[tuple[str, int, int, int]]]) -> tuple[tuple[int, int], ...]:
    columns = zip(*rows, strict=True)
    return tuple((min(p[1] for p in column), max(p[2] for p in column)) for column in columns)
