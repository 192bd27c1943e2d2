"""Two-way tables: the columns whose headers are values of a second argument."""

import re
import unicodedata
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ....files import Sheet
from ....files.layout.headers import is_numeric, tokens
from ....files.sheet import Label
from ....notation import Notation, Unreadable, read_number
from ....notation.marks import is_illegible

_FRAMED = re.compile(r"(\D*?)([-−+]?\.?[0-9](?:[0-9.,°′'″/ ]*[0-9¼-¾⅐-⅞°′'″]|[¼-¾⅐-⅞])?)(\D*)")
_SURVEYED = 50  # rows, which is enough to show the length of a column's numbers


class Headed(NamedTuple):
    """The columns under one value of the argument."""

    columns: tuple[int, ...]
    text: str
    value: Fraction


def header_values(sheet: Sheet, name: str, mark: str | None) -> list[Headed]:
    """The headers that are numbers; or else those that, like ``F(15°)`` and ``F(30°)``, have the
    same words round a number. If some columns are called ``name``, only those over them."""
    named = {column for group in sheet.under(name) for column in group}
    under: dict[Label, list[int]] = {}
    for column, labels in enumerate(sheet.labels):
        for label in labels if column and (not named or column in named) else ():
            under.setdefault(label, []).append(column)
    frames: dict[tuple[tuple[str, ...], ...], list[Headed]] = {}
    for label, columns in under.items():
        if found := _framed(label.text, mark):
            frames.setdefault(found[0], []).append(Headed(tuple(columns), label.text, found[1]))
    plain = frames.get(((), ()), [])
    most = max(frames.values(), key=lambda each: sum(len(h.columns) for h in each), default=[])
    units = all(len(each.columns) > 1 for each in most) and len(most) > 1  # as in p, m, 2
    return _without_parts(sheet, plain if len(plain) > 1 and not units else most)


def _framed(text: str, mark: str | None) -> tuple[tuple[tuple[str, ...], ...], Fraction] | None:
    if is_illegible(text.rstrip("*")):
        return None
    text = re.sub("[₀-₉]+", lambda index: unicodedata.normalize("NFKC", index[0]), text)
    splits = [("", text.rpartition("=")[2], "")]
    if framed := _FRAMED.fullmatch(text):
        splits.append((framed[1], framed[2], framed[3]))
    for before, number, after in splits:
        with suppress(Unreadable):
            kind = "fraction" if "/" in number else None
            cell = read_number(number, Notation(kind, point=mark))
            if not cell.by_logarithm:
                return (tokens(before), tokens(after)), cell.value
    return None


def _without_parts(sheet: Sheet, headed: list[Headed]) -> list[Headed]:
    """Without the proportional parts: at the end the headers start over, above short numbers or
    with nothing new."""

    def figures(each: Headed) -> int:
        texts = sheet.columns[each.columns[0]][:_SURVEYED]
        return max(sum(map(str.isdigit, text)) for text in texts)

    for n in range(2, len(headed)):
        if headed[n].value < headed[n - 1].value > headed[0].value:
            known = {each.text for each in headed[:n]}
            rest = headed[n:]
            shorter = max(map(figures, rest)) < min(4, *map(figures, headed[:n]))
            if all(each.text in known for each in rest) or (shorter and min(map(figures, rest))):
                return headed[:n]
    return headed


def left_out(sheet: Sheet, used: set[int]) -> list[str]:
    """The headers of the other columns that have a number over them and numbers in them."""
    return [
        header
        for n, header in enumerate(sheet.headers)
        if n not in used
        and re.search(r"[\d•]", header)
        and any(map(is_numeric, sheet.columns[n][:: len(sheet) // 500 + 1]))
    ]
