"""A value over several columns: joined as the user says, or because one header spans them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ....errors import InputError, quoted
from ....files import Sheet
from ....files.layout.headers import is_numeric, tokens
from ....files.layout.labels import is_whole, sixtieths
from .sources import parted_at_point

_MONEY = [
    ("l|lib|£|li|pounds?", 1),
    ("s|sh|shil+(?:ings)?", 20),
    ("d|pence", 12),
    ("q|f|far\\w*", 4),
]
_SIGNS = re.compile(r"s|sig(?:n[as]?)?")
_SIXTIETHS = re.compile(r"['′\"]*|m|mi|min\w*|s|se|sec\w*|t|ter\w*|thirds?|[1234]|i+")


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


def column_groups(sheet: Sheet, said: Mapping[int, str]) -> Iterator[tuple[str, tuple[int, ...]]]:
    """The first column and all that hold numbers, each with a name of its own. Those that plainly
    make one value come together, and so do those that are ``said`` to be of a join."""
    taken, names, step = set[int](), set(said.values()), len(sheet) // 200 + 1
    for n, texts in enumerate(sheet.columns):
        filled = [text for text in texts[::step] if text]
        if n in taken or (n and n not in said and 2 * sum(map(is_numeric, filled)) <= len(filled)):
            continue
        if n in said:
            name, columns = said[n], tuple(each for each in said if said[each] == said[n])
        else:
            name, columns = _group(sheet, n, said)
            name = f"{name} (column {n + 1})" if name in names else name or f"column {n + 1}"
        taken.update(columns)
        names.add(name)
        yield name, columns


def _group(sheet: Sheet, first: int, said: Mapping[int, str]) -> tuple[str, tuple[int, ...]]:
    labels = sheet.labels[first] if sheet.labels else ()
    for label in reversed(labels):
        columns = tuple(n for n, its in enumerate(sheet.labels) if label in its and n not in said)
        if columns[0] == first and 1 < len(columns) <= 4:
            with suppress(InputError):
                if spanned_join(sheet, label.text, columns).columns == columns:
                    return label.text, columns
    return sheet.headers[first], (first,)
