"""The tables of a document: which segments continue one another, and their one sheet."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, pairwise, product
from pathlib import Path

from ... import limits
from ...errors import InputError, number_of, quoted
from ..grid import PLAIN, Document, Patch, Patcher, Provenance, is_title
from ..sheet import Edit, Label, Origin, Sheet, some
from .evidence import guesses
from .headers import carries_on, is_numeric, is_running_head, matches, same_words, tokens
from .labels import labels_of, names_of
from .panels import FROM_THE_FOOT, split_panels
from .segments import Segment, segments
from .transposing import transposed

_NUMBER = re.compile(r"\W*\d[\d\W]*")
_CONTINUED = re.compile(
    r"(?i)\b(?:continu\w+|cont'?d|cont\.|conclu\w+|fortsetzung|forts\.|suite|residuum)"
    r"|^\W*(?:page|pg|p|seite)?\W*\d+\W*$"
)


@dataclass
class PagedTable:
    """One table, as the pages on which it is printed."""

    pages: list[Segment]
    number: int = 1

    @property
    def caption(self) -> str:
        return ": ".join(filter(None, [self.pages[0].sheet, self.pages[0].caption]))

    def overlaps(self, other: "PagedTable") -> bool:
        pairs = product((page.extent for page in self.pages), (page.extent for page in other.pages))
        return any(a[0] == b[0] and a[1] <= b[2] and b[1] <= a[2] for a, b in pairs)

    def named(self, wanted: Sequence[str]) -> int:
        """How many of these names stand in its headers."""
        texts = [label.text for page in self.pages for each in page.labels for label in each]
        texts += [text for page in self.pages for text in (*names_of(page.labels), *page.foot)]
        return matches(texts, wanted)


def labelled(segment: Segment) -> Segment:
    """The segment with its labels, and without empty columns at its right."""
    if len(segment.columns) > limits.COLUMNS:
        raise InputError(f"it has more than {limits.COLUMNS:,} columns, the limit")
    segment.labels = labels_of(segment.head, segment.columns)
    while len(segment.columns) > 1 and not segment.labels[-1] and not any(segment.columns[-1]):
        del segment.columns[-1], segment.labels[-1]
    segment.places = list(range(len(segment.columns)))
    return segment


def find_tables(document: Document, wanted: Sequence[str]) -> list[PagedTable]:
    found: list[PagedTable] = []
    for n, grid in enumerate(transposed(each, wanted) for each in document.grids):
        for segment in map(labelled, segments(grid, wanted)):
            keys = grid.transposed_keys or segment.keys  # in plain text they are lines
            segment.extent = n * (document.format not in PLAIN), keys[0], keys[-1]
            if (
                not segment.head
                and all(re.fullmatch(r"\(?\d+[.)]", t) for t in segment.columns[0])
                and not any(is_numeric(t) for c in segment.columns[1:] for t in c)
            ):
                continue  # a numbered list
            if found and (why := _why_continued(found[-1], segment)):
                segment.why_continued = why
                found[-1].pages.append(segment)
            else:
                found.append(PagedTable([segment]))
    for number, table in enumerate(found, 1):
        table.number = number
    return found


def _words(labels: tuple[Label, ...]) -> tuple[str, ...]:
    return tokens(" ".join(label.text for label in labels))


def _why_continued(table: PagedTable, segment: Segment) -> str:
    """Why a segment is the next page of a table, or "". Without a header it gets the table's."""
    first, last = table.pages[0], table.pages[-1]
    caption, title = tokens(segment.caption), tokens(first.caption)
    said = bool(_CONTINUED.search(segment.caption))
    if is_title(segment.caption) and is_title(first.caption) and caption[:2] != title[:2]:
        return ""
    if segment.sheet == last.sheet and _follows_running_head(last, segment):
        return "the argument goes on past a running head"
    unbroken = said or not caption or caption == title
    if segment.sheet != last.sheet or (is_title(segment.caption) and not unbroken):
        return ""
    ours, theirs = ([_words(labels) for labels in each.labels] for each in (segment, last))
    fits = len(ours) == len(theirs)
    argument = segment.columns[0][0]
    onward = any(carries_on(column, argument) for column in last.columns)
    if segment.head and not (fits and all(map(same_words, ours[onward:], theirs[onward:]))):
        alike = unbroken and bool(last.head) and same_words(ours[0], theirs[0])
        return "it has no title of its own, and its first column has the same header" * alike
    if not fits or any(page.starts_over(argument) for page in (first, last)):
        return ""
    if not (onward or (unbroken and (segment.head or is_numeric(argument)))):
        return ""
    if not (segment.head and unbroken):
        segment.seams.setdefault(0, segment.lines[0])
    if caption and not unbroken:
        segment.passed.insert(0, (segment.seams[0], segment.caption))
    why = "the header comes again" if segment.head else "it has as many columns and no new title"
    segment.head, segment.labels = segment.head or last.head, list(last.labels)
    return f"the argument goes on with {quoted(argument)}" if onward else why


def _follows_running_head(last: Segment, segment: Segment) -> bool:
    """Whether the argument goes on past a running head, which is then no header or caption."""
    head = " ".join(text for row in segment.head for text in row.texts if text)
    known = {word for labels in last.labels for word in _words(labels)[:1]}
    if not (
        is_running_head(head or segment.caption)
        and known.isdisjoint(tokens(head)[:1])
        and len(segment.columns) == len(last.columns)
        and carries_on(last.columns[0], segment.columns[0][0])
    ):
        return False
    line = segment.head[-1].line if segment.head else segment.seams.get(0, segment.lines[0])
    segment.seams[0] = line
    segment.passed.insert(0, (line, f"{segment.caption} {head}".strip()))
    segment.head, segment.labels = last.head, list(last.labels)
    return True


def make_sheet(
    path: Path,
    table: PagedTable,
    origin: Origin,
    wanted: Sequence[str],
    names: Sequence[str],
    panels: int | None,
) -> Sheet:
    """The pages and panels one under another. ``names`` are those given to the first columns."""
    fault = next(filter(None, (page.fault(len(names)) for page in table.pages)), "")
    try:
        parts = [part for page in table.pages for part in split_panels(page, panels, len(names))]
    except InputError as error:
        parts, fault = table.pages, str(error)
    from_foot = _read_from_the_foot(parts, wanted)
    if len(names) > len(parts[0].columns):
        counted = number_of(len(parts[0].columns), "column")
        fault = f"line {parts[0].lines[0]}: --columns has {len(names)} names for {counted}"
    labels, homes = _united(parts, len(names), forced=bool(panels))
    for n, name in enumerate(names[: len(labels)]):
        if name != "_":
            labels = [tuple(x for x in each if x.text != name) for each in labels]
            labels[n] = (Label(name, -1, n),)
    starts = [0, *accumulate(map(len, parts))]
    columns, lines, absent = _stacked(parts, homes, len(labels))
    places = [
        (part.patch, part.keys, dict(zip(home, part.places, strict=True)))
        for part, home in zip(parts, homes, strict=True)
    ]
    head = parts[0].head
    each = list(zip(starts, parts, homes, strict=False))
    found = replace(
        origin,
        number=table.number,
        caption=table.caption,
        patches=partial(_patches, starts, places, head[-1].key if head else 0),
        passed=[passed for part in parts for passed in part.passed],
        seams={at + row: line for at, part, _ in each for row, line in part.seams.items()},
        joins=frozenset(at + row for at, part, _ in each for row in (0, *part.gaps)) - {0},
        provenance={
            (at + row, home[part.places.index(place)]): known
            for at, part, home in each
            for (row, place), known in _provenance(part, origin.format not in PLAIN).items()
            if place in part.places
        },
        short=frozenset(
            at + row
            for at, part, _ in each
            for row, width in part.widths.items()
            if width <= max(part.places)
        ),
        absent=absent,
        guesses=partial(guesses, table.pages, parts, names),
        fault=fault and f"{path}, {fault}",
    )
    notes = (
        *_notes(table, parts, found, from_foot),
        *dict.fromkeys(n for p in parts for n in p.notes),
    )
    header_line = head[-1].line if head else lines[0]
    return Sheet(path, names_of(labels), columns, lines, notes, found, header_line, labels)


def _provenance(part: Segment, marked_up: bool) -> dict[tuple[int, int], Provenance]:
    """A number in the header may be an argument, so a doubt about it is one about its column."""
    found = {(n, k): each for n, row in part.unusual.items() for k, each in row.provenance.items()}
    for head in part.head if marked_up else ():
        for place, known in head.provenance.items():
            if known.doubt and place not in head.spans and _NUMBER.fullmatch(head.texts[place]):
                why = f"its header {quoted(head.texts[place])} is in doubt: {known.doubt}"
                for row in range(len(part)):
                    found[row, place] = found.get((row, place), Provenance())._replace(doubt=why)
    return found


def _read_from_the_foot(parts: list[Segment], wanted: Sequence[str]) -> bool:
    """Use the header at the foot, and the argument at the right, if the wanted names are there."""
    foot = next((part.foot for part in parts if any(part.foot)), [])
    heads = [label.text for labels in parts[0].labels for label in labels]
    if not any(matches(foot, [name]) > matches(heads, [name]) for name in wanted):
        return False
    argument = " ".join(label.text for label in parts[0].labels[0])
    for part in parts:
        texts = ((part.foot if any(part.foot) else foot) + [""] * len(part.labels))[
            : len(part.labels)
        ]
        if any(label.text.endswith(FROM_THE_FOOT) for label in part.labels[-1]):
            texts[0], texts[-1] = f"{argument} from the head", texts[-1] or argument
        elif not texts[0] and not texts[-1]:
            texts[0] = argument
        part.labels = [(Label(text, -1, n),) if text else () for n, text in enumerate(texts)]
    return True


def _united(
    parts: list[Segment], named: int, forced: bool
) -> tuple[list[tuple[Label, ...]], list[list[int]]]:
    """The columns of all the parts, and for each part which of them it has.

    The first ``named`` columns of each are one, whatever their words, if the panels are
    ``forced`` or the argument goes on.
    """
    labels = list(parts[0].labels)
    words = list(map(_words, labels))
    homes = [list(range(len(labels)))]
    for before, part in pairwise(parts):
        same = named * (forced or carries_on(before.columns[0], part.columns[0][0]))
        home: list[int] = []
        for n, own in enumerate(part.labels):
            its = _words(own)
            near = [n] if n < len(words) and (n < same or same_words(its, words[n])) else []
            exact = (m for m, other in enumerate(words) if other == its and its)
            home.append(next((m for m in (*near, *exact) if m not in home), len(words)))
            if home[-1] == len(words):
                labels.append(own)
                words.append(its)
        homes.append(home)
        if len(labels) > limits.COLUMNS:
            raise InputError(f"it has more than {limits.COLUMNS:,} columns, the limit")
    return labels, homes


def _stacked(
    parts: list[Segment], homes: list[list[int]], width: int
) -> tuple[list[list[str]], Sequence[int], dict[int, int]]:
    if len(parts) == 1:
        return parts[0].columns, parts[0].lines, {}
    if width * sum(map(len, parts)) > limits.FIELDS:
        raise InputError(f"a table has more than {limits.FIELDS:,} cells, the limit")
    columns: list[list[str]] = [[] for _ in range(width)]
    lines, absent = array("i"), dict[int, int]()
    for part, home in zip(parts, homes, strict=True):
        own = dict(zip(home, part.columns, strict=True))
        for n, column in enumerate(columns):
            column += own.get(n) or [""] * len(part)
            if n not in own:
                absent[n] = absent.get(n, 0) + len(part)
        lines += part.lines
    return columns, lines, absent


def _patches(
    starts: list[int],
    places: Sequence[tuple[Patcher, Sequence[int], dict[int, int]]],
    header_key: int,
    edit: Edit,
) -> list[Patch]:
    n = max(0, bisect_right(starts, edit.row) - 1)
    patch, keys, columns = places[n]
    key = header_key if edit.row < 0 else keys[edit.row - starts[n]]
    return patch(key, columns[edit.column], edit.text)


def _notes(table: PagedTable, parts: list[Segment], origin: Origin, from_foot: bool) -> list[str]:
    notes = []
    head = parts[0].head
    if len(head) > 1:
        notes.append(f"The header is read from line {head[0].line} to line {head[-1].line}.")
    if (panels := max(part.panels for part in parts)) > 1:
        notes.append(f"Read as {panels} panels side by side.")
    if table.pages[1:]:
        notes.append(f"Continued at line {some([page.lines[0] for page in table.pages[1:]])}.")
    if from_foot:
        notes.append("Read by the header at its foot.")
    if origin.passed:
        lines = some([line for line, _ in origin.passed])
        notes.append(f"Passed over as text, not rows of the table: line {lines}.")
    return notes
