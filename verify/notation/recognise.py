"""Recognising a column's notation from its cells and from the rest of its file."""

import re
from collections import Counter
from dataclasses import replace

from .blocks import Head
from .column import Column
from .marks import without_units
from .parse import Unreadable, read_number
from .scripts import roman_value
from .shapes import Shapes
from .spec import SEXAGESIMAL, Notation

_OTHER = {",": ".", ".": ","}


def marks_shown(shapes: Shapes) -> Counter[str]:
    """How many cells show that the comma, or the point, is the decimal mark."""
    shown: Counter[str] = Counter()
    for shape in shapes.common:
        marks = re.findall("[.,](?= ?1)", shape)
        if not marks or ";" in shape:
            continue
        mark = marks[-1]
        if not re.fullmatch(rf"[^1.,]*1{{1,3}}(?:[{mark}]111)+[^1.,]*", shape):
            shown[mark] += shapes.counts[shape]
        elif len(marks) > 1:
            shown[_OTHER[mark]] += shapes.counts[shape]
        elif re.search(rf"\0\W?0[{mark}][0-9]{{3}}(?![0-9])", "\0" + shapes.joined):
            shown[mark] += 1
    return shown


def _kind(shapes: Shapes) -> str | None:
    kinds: Counter[str] = Counter()
    for shape in shapes.common:
        try:
            cell = read_number(without_units(shape)[1], "fraction" if "/" in shape else None)
        except Unreadable:
            kinds["roman"] += shapes.counts[shape] * bool(roman_value(shape))
            continue
        kind = cell.style.kind
        if cell.style.brackets[0]:
            kind = "by-logarithm"
        elif cell.negated or cell.style.tens:
            kind = "logarithm"
        elif kind == "decimal" and not cell.style.places:
            kind = "whole"
        kinds[kind] += shapes.counts[shape]
    if kinds.pop("roman", 0) > max(1, 2 * kinds.total()):
        return "roman"
    most = max((n for kind, n in kinds.items() if kind != "whole"), default=0)
    for kind in (*SEXAGESIMAL, "fraction", "by-logarithm"):
        # One split or garbled cell among whole numbers does not make a column of angles.
        if kind == "by-logarithm" and kinds["whole"] > most:
            break  # an editor has supplied some whole numbers
        if kinds[kind] and kinds[kind] == most and (most > 1 or kinds["whole"] < 60):
            return kind
    return "logarithm" if kinds["logarithm"] else "decimal"


def readings(
    name: str,
    texts: list[str],
    given: Notation,
    usual_mark: str | None,
    heads: dict[int, Head] | None = None,
) -> list[Column]:
    """The column as it is most likely meant; two readings if ``1,000`` leaves a real doubt."""
    shapes = Shapes(texts)
    notation = replace(given, kind=given.kind or _kind(shapes))
    marks: list[str | None] = [given.point]
    if given.point is None:
        shown = marks_shown(shapes)
        used = [mark for mark in ",." if shapes.share(re.escape(mark) + "111")]
        if shown:
            marks = [shown.most_common(1)[0][0]]
        elif not used or notation.kind != "decimal" or used[0] == (usual_mark or "."):
            marks = [used[0] if used else usual_mark]
        else:
            marks = [used[0], _OTHER[used[0]]]
    return [Column(name, texts, shapes, replace(notation, point=mark), heads) for mark in marks]
