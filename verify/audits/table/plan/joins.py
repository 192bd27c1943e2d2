"""A value over several columns: joined as the user says, or because one header spans them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from ....errors import InputError, quoted
from ....files import Sheet
from ....files.layout.headers import is_numeric, tokens
from ....files.layout.labels import is_whole, sixtieths
from ....notation.column import BLANK
from ....notation.parse import rough_value
from .sources import parted_at_point

_MONEY = [
    ("l|lib|£|li|pounds?", 1),
    ("s|sh|shil+(?:ings)?", 20),
    ("d|pence", 12),
    ("q|f|far\\w*", 4),
]
_SIGNS = re.compile(r"s|sig(?:n[as]?)?")
_SIXTIETHS = re.compile(r"['′\"]*|m|mi|min\w*|s|se|sec\w*|t|ter\w*|thirds?|[1234]|i+")
_UNITS = [  # the headers of two neighbouring columns, and how many of the second make the first
    (20, r"(?:l|lib|£|li|pounds?) (?:s|sh|shil+(?:ings)?)"),
    (12, r"(?:s|sh|shil+(?:ings)?) (?:d|pence)|(?:ft|feet) (?:ins?|inch(?:es)?)"),
    (4, r"(?:d|pence) (?:q|far\w*)|cwts? qrs?"),
    (16, r"(?:lbs?|pounds?) (?:ozs?|ounces)"),
    (30, r"(?:s|sig(?:n[as]?)?) (?:d|deg\w*|gr|°|o)"),
    (24, r"(?:d|days?|dayes) (?:h|ho|hrs?|hours?)"),
    (60, r"(?:h|ho|hrs?|hours?|d|deg\w*|gr|°) (?:m|min\w*|['′])"),
    (60, r"(?:m|min\w*|['′]) (?:s|sec\w*|\"|′′|'')"),
]
_CARRIED = (60, 30, 24, 20, 16, 12)
_SMOOTH = 0.75  # of the rows; the others may have a change of step or a misprint
_SURVEYED = 200  # rows, which is enough to show the carries


class Join(NamedTuple):
    columns: tuple[int, ...]
    radices: tuple[int, ...] | None = None  # of the fields after the first, unless all are 60
    higher: str = ""  # what follows a first field that counts signs or sixties of the second


def header_and_radix(field: str) -> tuple[str, int]:
    """``s:20`` is the column ``s``, twenty of which make one of the column before."""
    found = re.fullmatch(r"(.+?)\s*:\s*([0-9]{1,9})", field)
    return (found[1], int(found[2])) if found else (field, 60)


def said_join(sheet: Sheet, name: str, fields: Sequence[str]) -> Join:
    parts = [(f, 60) if f in sheet.headers else header_and_radix(f) for f in fields]
    radices = tuple(radix for _, radix in parts[1:])
    if parts[0][1] != 60 or min(radices) < 2:
        raise InputError(
            f"the join {quoted(name)}: a radix is 2 or more and follows a later field, as in l,s:20"
        )
    columns = tuple(sheet.index(header) for header, _ in parts)
    return Join(columns, None if set(radices) == {60} else radices)


def spanned_join(sheet: Sheet, name: str, columns: Sequence[int]) -> Join:
    """The columns under one header as one value, if their own headers or figures leave no doubt."""
    step = len(sheet) // 200 + 1
    signed = any(set(sheet.columns[n][::step]) & set("+-−") for n in columns)
    columns = [n for n in columns if any(map(is_numeric, sheet.columns[n][::step]))] or columns[:1]
    if (len(columns) == 1 and not signed) or parted_at_point([sheet.columns[n] for n in columns]):
        return Join(tuple(columns))
    units = [
        "".join(tokens(label.text)) or label.text.strip(".") if label.width == 1 else ""
        for label in (sheet.labels[n][-1] for n in columns)
    ]
    if not signed and all(is_whole(sheet.columns[n]) for n in columns[:-1]):
        if len(units) <= 4 and all(map(re.fullmatch, (p for p, _ in _MONEY), units)):
            return Join(tuple(columns), tuple(radix for _, radix in _MONEY[1 : len(units)]))
        sixty = [
            bool(values) and (max(values) >= 30 or bool(unit and _SIXTIETHS.fullmatch(unit)))
            for values, unit in zip(
                map(sixtieths, (sheet.columns[n] for n in columns)), units, strict=True
            )
        ]
        if _SIGNS.fullmatch(units[0]):
            degrees = sixtieths(sheet.columns[columns[1]])
            pence = units[1] == "d" and max(degrees, default=0) < 12
            thirds = units[1] and _SIXTIETHS.fullmatch(units[1])
            if degrees and all(sixty[2:]) and not pence and not thirds:
                zodiacal = 10 * sum(value >= 30 for value in degrees) <= len(degrees)
                return Join(tuple(columns), None, "s " if zodiacal else ",")
        elif all(sixty[1:]):
            return Join(tuple(columns))
    shown = ", ".join(quoted(sheet.headers[n], 30) for n in columns[:8])
    raise InputError(
        f"{sheet.path}, line {sheet.header_line}: {quoted(name)} stands over several columns "
        f"({shown}), and nothing shows how they make one value; name one of them, or say how "
        f"with --join; {sheet.shown_by}"
    )


def column_groups(sheet: Sheet, said: Mapping[int, str]) -> Iterator[tuple[str, Join]]:
    """The first column and all that hold numbers, each with a name of its own. Those that plainly
    make one value come together, and so do those that are ``said`` to be of a join."""
    taken, names, step = set[int](), set(said.values()), len(sheet) // 200 + 1
    for n, texts in enumerate(sheet.columns):
        filled = [text for text in texts[::step] if text not in BLANK]
        if n in taken or (n and n not in said and 2 * sum(map(is_numeric, filled)) <= len(filled)):
            continue
        if n in said:
            name, join = said[n], Join(tuple(each for each in said if said[each] == said[n]))
        else:
            name, join = _group(sheet, n, said)
            name = f"{name} (column {n + 1})" if name in names else name or f"column {n + 1}"
        taken.update(join.columns)
        names.add(name)
        yield name, join


def _group(sheet: Sheet, first: int, said: Mapping[int, str]) -> tuple[str, Join]:
    """The fields that follow a column by their headers or their carries; else those that a header
    over them, and their figures, show to be one value."""
    labels, radices = sheet.labels[first] if sheet.labels else (), list[int]()
    while (
        (n := first + len(radices) + 1) < len(sheet.columns)
        and n not in said
        and (radix := _radix(sheet, n, radices))
    ):
        radices.append(radix)
    for label in reversed(labels):
        columns = tuple(n for n, its in enumerate(sheet.labels) if label in its and n not in said)
        worded = any(not _SIXTIETHS.fullmatch(_unit(sheet, n)) for n in columns[2:] or columns[1:])
        if columns[0] == first and len(radices) < len(columns) <= 4 and columns[1:]:
            with suppress(InputError):
                join = spanned_join(sheet, label.text, columns)
                if join.columns == columns and (
                    join.radices
                    or join.higher
                    or not worded
                    or parted_at_point([sheet.columns[n] for n in columns])
                ):
                    return label.text, join
    columns = tuple(range(first, first + len(radices) + 1))
    if not radices:
        parted = (
            first + 1 not in said
            and sheet.columns[first + 1 :]
            and parted_at_point(sheet.columns[first : first + 2])
            and _may_be_left_out(sheet.columns[first])
        )
        return sheet.headers[first], Join((first, first + 1) if parted else columns)
    shared = [label.text for label in labels if label in sheet.labels[first + 1]]
    name = " ".join(shared) or " ".join(filter(None, sheet.headers[first : columns[-1] + 1]))
    if radices[0] == 30 and set(radices[1:]) <= {60}:
        return name, Join(columns, None, "s ")
    return name, Join(columns, None if set(radices) == {60} else tuple(radices))


def _may_be_left_out(wholes: Sequence[str]) -> bool:
    """Whole numbers that are printed only where they change do so by one at a time."""
    values = [rough_value(text) or 0 for text in wholes if text]
    return len(values) > _SMOOTH * len(wholes) or (
        bool(wholes[0]) and all(abs(b - a) <= 1 for a, b in pairwise(values[:_SURVEYED]))
    )


def _unit(sheet: Sheet, column: int) -> str:
    """A column's own header, as the name of a unit."""
    own = [label.text for label in sheet.labels[column][-1:] if label.width == 1]
    return "".join(tokens(own[0])) or own[0].strip(".") if own else ""


def _radix(sheet: Sheet, column: int, before: list[int]) -> int:
    """So many of a column make one of the column before it; 0 if it is a value of its own."""
    texts = [each[:_SURVEYED] for each in sheet.columns[column - 1 : column + 1]]
    values = sixtieths(texts[1])
    if not values or not is_whole(texts[0]):
        return 0

    def below(radix: int) -> bool:
        return 10 * sum(value >= radix for value in values) <= len(values)

    units = f"{_unit(sheet, column - 1)} {_unit(sheet, column)}"
    for radix, pattern in _UNITS:
        if re.fullmatch(pattern, units) and below(radix):
            return radix
    pairs = [(rough_value(a), rough_value(b)) for a, b in zip(*texts, strict=True)]
    known = [(a, b) for a, b in pairs if a is not None and b is not None]
    carried = (
        r for r in _CARRIED if below(r) and 2 * max(values) >= r and _carries(known, r, before)
    )
    return next(carried, 0)


def _carries(pairs: list[tuple[float, float]], radix: int, before: list[int]) -> bool:
    """Whether two columns run far more smoothly as one, just where the second starts over."""
    joined = [a * radix + b for a, b in pairs]
    circles = [radix * each for each in before[-1:] or (360, 24, 12, 30, 60)]
    own, bends = (
        [x - 2 * y + z for x, y, z in zip(each, each[1:], each[2:], strict=False)]
        for each in ([b for _, b in pairs], joined)
    )
    smooth = [min(min(bend % c, -bend % c) for c in circles) <= radix / 8 for bend in bends]
    at_carries = [ok for ok, bend in zip(smooth, own, strict=True) if abs(bend) > radix / 2]
    return len(at_carries) >= 4 and min(mean(at_carries), mean(smooth)) >= _SMOOTH
