"""Panels that are printed side by side, and an argument that is read from the foot."""

from array import array
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise

from ...errors import InputError
from ...notation.parse import rough_value
from ..grid import Provenance, Row
from ..sheet import Label
from .headers import carries_on, same_words, tokens
from .segments import Segment

FROM_THE_FOOT = "from the foot"


def split_panels(segment: Segment, forced: int | None, named: int) -> list[Segment]:
    """The panels of a segment. Each has ``named`` columns at least, unless they are ``forced``."""
    filled = [n for n, column in enumerate(segment.columns) if any(column) or segment.labels[n]]
    groups, why = list[list[int]](), ""
    if forced is not None:
        groups, why = _evenly(filled, forced, segment), "--panels says so"
    elif (shifted := _shifted(segment)) and len(shifted[1][0]) >= named:
        (segment, groups), why = shifted, "the arguments follow on, under a header that is shifted"
    else:
        for find, why in _WAYS:  # noqa: B007
            if groups := find(segment, filled):
                break
    if forced is None and any(len(group) < named for group in groups):
        groups = []
    if groups[1:]:
        segment = replace(_with_gaps_doubted(segment, groups[-1]), why_panel=why)
    panels = [_panel(segment, group, groups) for group in groups] if groups[1:] else [segment]
    for panel in panels[1:]:
        if not any(panel.labels) and len(panel.labels) == len(panels[0].labels):
            panel.labels = list(panels[0].labels)
    for panel in panels:
        _mark_second_argument(panel)
    return [panel for panel in panels if len(panel)]


def _with_gaps_doubted(segment: Segment, last: list[int]) -> Segment:
    """A row without the last panel, above rows that have it, may have lost its blank cells."""
    filled = [any(texts) for texts in zip(*(segment.columns[n] for n in last), strict=True)]
    end = max((row for row, has in enumerate(filled) if has), default=0)
    why = "its line has nothing in the last panel, so its cells may have slid left"
    unusual = dict(segment.unusual)
    for row in range(end):
        if not filled[row]:
            plain = Row([], segment.lines[row], segment.keys[row])
            own = unusual.get(row, plain)
            kept = {
                n: own.provenance.get(n, Provenance())._replace(doubt=why) for n in segment.places
            }
            unusual[row] = own._replace(provenance=kept)
    return replace(segment, unusual=unusual)


def _evenly(filled: list[int], count: int, segment: Segment) -> list[list[int]]:
    size, rest = divmod(len(filled), count)
    if rest or not size:
        raise InputError(
            f"line {segment.lines[0]}: {len(filled)} columns do not make {count} equal panels"
        )
    return [filled[start : start + size] for start in range(0, len(filled), size)]


def _own(segment: Segment, column: int) -> tuple[Label, ...]:
    """The header of a column, without what spans most of the table."""
    return tuple(each for each in segment.labels[column] if 2 * each.width <= len(segment.columns))


def _words(segment: Segment, column: int) -> tuple[str, ...]:
    return tokens(" ".join(label.text for label in _own(segment, column)))


def _by_headers(segment: Segment, filled: list[int]) -> list[list[int]]:
    """A panel begins wherever the first header comes again."""
    words = {n: _words(segment, n) for n in filled}
    if not any(words.values()):
        return []
    named = list(words.values())
    for size in range(3, len(named) // 2 + 1):
        if (
            named[0] == named[1]
            and len(set(named)) > 1
            and named == named[:size] * (len(named) // size)
        ):
            return _evenly(filled, len(named) // size, segment)
    starts = [n for n in filled if same_words(words[n], words[filled[0]])]
    # Of two columns with the argument's name side by side, the first is the second argument of
    # the panel before; and so is one at the right edge.
    starts = [n for n in starts if n == filled[0] or filled[filled.index(n) - 1] != filled[0]]
    starts = [n for n in starts[:-1] if n == filled[0] or n + 1 not in starts] + starts[-1:]
    starts = [n for n in starts if n != filled[-1]]
    edges = pairwise([*starts, filled[-1] + 1])
    groups = [[n for n in range(a, b) if n <= max(m for m in filled if m < b)] for a, b in edges]
    if len(groups) < 2:
        return []
    heads = [[words.get(n, ()) for n in group] for group in groups]
    equal = all(len(h) == len(heads[0]) and all(map(same_words, h, heads[0])) for h in heads)
    again = any(segment.columns[group[0]] == segment.columns[filled[0]] for group in groups[1:])
    return groups if equal or (words[filled[0]] and not again) else []


def _mirrored(segment: Segment, filled: list[int]) -> list[list[int]]:
    """Two panels with their arguments at the edges, the second to be read upwards."""
    half = len(filled) // 2
    words = [_words(segment, n) for n in filled]
    if len(filled) % 2 or half < 2 or not all(words) or not _complement(segment, filled[-1]):
        return []
    for right in (filled[: half - 1 : -1], [filled[-1], *filled[half:-1]]):
        if [_words(segment, n) for n in right] == words[:half]:
            return [filled[:half], right]
    return []


def _by_arguments(segment: Segment, filled: list[int]) -> list[list[int]]:
    """Without headers: columns that each take up the first where the one before left off."""
    if len(segment) < 3 or any(segment.labels[n] for n in filled[len(filled) // 2 :]):
        return []
    for size in range(2, len(filled) // 2 + 1):
        if len(filled) % size == 0 and _follow_on(segment, filled[::size]):
            return _evenly(filled, len(filled) // size, segment)
    return []


def _follow_on(segment: Segment, starts: list[int]) -> bool:
    """Whether each of these columns takes up the one before, which may end in blanks."""

    def last(column: list[str]) -> list[str]:
        return list(islice(filter(None, reversed(column)), 2))[::-1]

    pairs = pairwise(segment.columns[n] for n in starts)
    return all(carries_on(last(a), next(filter(None, b), "")) for a, b in pairs)


_WAYS = (
    (_mirrored, "the arguments stand at the edges, and the second falls as the first rises"),
    (_by_headers, "the header of the first column comes again"),
    (_by_arguments, "each panel takes up the argument where the one before left off"),
)


def _shifted(segment: Segment) -> tuple[Segment, list[list[int]]] | None:
    """Panels whose arguments follow on and whose headers have the same words, though these do not
    stand over the same columns in each. All get the header that fits its columns best."""
    used = [n for n, column in enumerate(segment.columns) if any(column)]
    heads = list(
        dict.fromkeys(own for own in map(partial(_own, segment), range(len(segment.labels))) if own)
    )
    words = [tokens(" ".join(label.text for label in each)) for each in heads]
    for size in range(2, len(used) // 2 + 1) if heads else ():
        count, rest = divmod(len(used), size)
        if rest or len(words) % count or words != words[: len(words) // count] * count:
            continue
        groups = _evenly(used, count, segment)
        if not _follow_on(segment, used[::size]):
            continue
        each = [[_words(segment, n) for n in group] for group in groups]
        if each == each[:1] * count:
            return None
        best = groups[
            each.index(max(each, key=lambda own: (len(set(own) - {()}), each.count(own))))
        ]
        labels = list(segment.labels)
        for group in groups:
            for n, model in zip(group, best, strict=True):
                labels[n] = segment.labels[model]
        return replace(segment, labels=labels), groups
    return None


def _complement(segment: Segment, column: int) -> bool:
    """Whether a column falls as the first rises."""
    pairs = zip(segment.columns[0][:100], segment.columns[column][:100], strict=True)
    values = [(rough_value(a), rough_value(b)) for a, b in pairs]
    both = [(a, b) for a, b in values if a is not None and b is not None]
    steps = [(c - a, d - b) for (a, b), (c, d) in pairwise(both)]
    opposed = sum(bool(up) and abs(up + down) < 1e-9 for up, down in steps)
    whole = sum(up * down < 0 for up, down in steps) == len(steps)
    return len(steps) > 1 and (2 * opposed > len(steps) or (whole and opposed > 0))


def _mark_second_argument(segment: Segment) -> None:
    """Give it a name of its own, where it has the first one's or none."""
    first = segment.labels[0]
    name = " ".join(label.text for label in first)
    for n in {1, len(segment.columns) - 1} & set(range(1, len(segment.columns))):
        own = " ".join(label.text for label in segment.labels[n])
        if name and (not own or tokens(own) == tokens(name)) and _complement(segment, n):
            segment.labels[0] = tuple(label._replace(width=1) for label in first)
            segment.labels[n] = (Label(f"{name} {FROM_THE_FOOT}", first[-1].key, n),)


def _panel(segment: Segment, group: list[int], groups: list[list[int]]) -> Segment:
    columns = [segment.columns[n] for n in group]
    kept = [row for row, texts in enumerate(zip(*columns, strict=True)) if any(texts)]
    new = {row: n for n, row in enumerate(kept)}

    def line(row: int) -> int:
        lines = segment.unusual[row].lines if row in segment.unusual else ()
        return lines[group[0]] if group[0] < len(lines) else segment.lines[row]

    leading = group == groups[0]
    return replace(
        segment,
        columns=[[column[row] for row in kept] for column in columns],
        lines=array("i", map(line, kept)),
        keys=array("i", (segment.keys[row] for row in kept)),
        places=[segment.places[n] for n in group],
        labels=[
            tuple(label for label in segment.labels[n] if label.width <= len(group)) for n in group
        ],
        foot=[segment.foot[n] if n < len(segment.foot) else "" for n in group],
        unusual={new[row]: each for row, each in segment.unusual.items() if row in new},
        widths={new[row]: each for row, each in segment.widths.items() if row in new},
        seams={new[row]: each for row, each in segment.seams.items() if row in new},
        gaps={new[row] for row in segment.gaps if row in new},
        passed=segment.passed if leading else [],
        panels=len(groups),
    )
