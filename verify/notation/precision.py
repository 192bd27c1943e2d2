"""Columns that print more figures than they know: zeros as padding, and binary floats."""

import re
import struct
from collections import Counter
from contextlib import suppress
from decimal import Decimal

from ..rows import evenly_spaced
from .column import Column
from .spec import FLOAT_FIGURES

_SURVEYED = 200  # cells, which is enough to show a habit
_PADDED = 4  # cells; so many end in a zero by chance once in 10,000 columns
_USUAL = 0.8  # of the cells, which must share a habit; the others may be misprints
_LONG = 15  # figures, from which on a float shows its errors
_LONG_SINGLE, _SINGLE_FIGURES = 8, 6  # the same for 32-bit floats; and what they are good to
_TELLING = 17  # figures; so many are a float's own by chance less than once in five times
_SHORT = 12  # figures of a number that has gone through a float and gained a tail
_NOISE = Decimal("1e-13")  # of its size; what some hundred roundings of a float leave at most
_DECIMAL = re.compile(r"[-+]?([0-9]*)[.,]?([0-9]*)(?:[eE][-+]?[0-9]{1,3})?")


def _figures(text: str) -> str:
    return re.sub(r"[eE].*|\D", "", text).lstrip("0")


def _number(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def _is_float(text: str, form: str = "d") -> bool:
    """Whether a float of this size (see ``struct``), written to as many figures, gives the text."""
    with suppress(OverflowError):
        [nearest] = struct.unpack(form, struct.pack(form, float(_number(text))))
        return Decimal(f"{nearest:.{len(_figures(text)) - 1}e}") == _number(text)
    return False


def float_figures(column: Column, stored: bool) -> int | None:
    """The figures to which its numbers are good, if they are floats.

    Floats show themselves by their 17th figure, or since each is cut as short as it can be, which
    no printed table does. Long decimals that are ``stored`` in a workbook always are floats.
    """
    if not column.shapes.share(f"1(?:[.,]?1){{{_LONG_SINGLE - 1}}}"):
        return None
    texts = (column.texts[row] for row in evenly_spaced(range(len(column)), _SURVEYED))
    cells = [found for text in texts if (found := _DECIMAL.fullmatch(text)) and _figures(text)]
    lengths = {cell[0]: len(_figures(cell[0])) for cell in cells}
    ragged = len({len(cell[2]) for cell in cells}) > 1 < len(set(lengths.values()))
    cut = ragged and not any(cell[2].endswith("0") and cell[2] != "0" for cell in cells)
    long = [text for text, length in lengths.items() if length >= _LONG]
    if stored and any("." in text for text in long):
        return FLOAT_FIGURES
    if long[1:] and sum(map(_is_float, long)) >= _USUAL * len(long):
        return (
            FLOAT_FIGURES if cut or sum(lengths[t] >= _TELLING for t in long) >= _PADDED else None
        )
    long = [text for text, length in lengths.items() if length >= _LONG_SINGLE]
    single = len(long) >= _PADDED and sum(_is_float(t, "f") for t in long) >= 0.9 * len(long)
    return _SINGLE_FIGURES if cut and single and max(lengths.values()) <= _LONG_SINGLE + 1 else None


def padded_figures(column: Column) -> tuple[int, list[int]] | None:
    """The figures after which its longer numbers have only zeros, and some rows with such."""
    rows = evenly_spaced(range(len(column)), _SURVEYED)
    figures = {row: each for row in rows if (each := _figures(column.texts[row]))}
    lengths = Counter(len(each.rstrip("0")) for each in figures.values() if each.endswith("0"))
    for count in sorted(lengths, reverse=True) if column.notation.kind == "decimal" else ():
        longer = [row for row, each in figures.items() if len(each) > count]
        padded = [row for row in longer if len(figures[row].rstrip("0")) <= count]
        if min(len(padded), 2 * lengths[count]) >= max(_PADDED, _USUAL * len(longer)):
            return count, padded
    return None


def coarse_unit(column: Column) -> tuple[int, list[int]] | None:
    """The greatest of 5, 10, 50 ... units of which most cells are multiples, and their rows."""
    rows = evenly_spaced(range(len(column)), _SURVEYED)
    figures = {row: int(each[-6:]) for row in rows if (each := _figures(column.texts[row]))}
    for units in (1000, 500, 100, 50, 25, 10, 5) if len(figures) >= 2 * _PADDED else ():
        on = [row for row, last in figures.items() if last % units == 0]
        if len(on) >= _USUAL * len(figures) and column.notation.kind == "decimal":
            return units, on
    return None


def without_float_noise(texts: list[str]) -> list[str]:
    """Where most numbers are short, the long ones without the tail that a float gave them.

    >>> without_float_noise(["0.4771", "0.6021000000000001", "0.6989999999999998", "0.7782"])
    ['0.4771', '0.6021', '0.699', '0.7782']
    """
    if max(map(len, texts), default=0) <= _LONG:
        return texts
    long = (t for t in texts if len(t) > _LONG and _DECIMAL.fullmatch(t) and "e" not in t.lower())
    short, others = dict[str, str](), 0
    for text in (text for text in long if len(_figures(text)) > _SHORT):
        near = Decimal(f"{_number(text):.{_SHORT}g}").normalize()
        sharp = len(near.as_tuple().digits) < _SHORT - 2  # else it may be so near by chance
        if sharp and abs(near / _number(text) - 1) < _NOISE and _is_float(text):
            short[text] = f"{near:f}".replace(".", "," if "," in text else ".")
        elif (others := others + 1) > len(short) / 4 + 2:
            return texts
    places = {len(re.split("[.,]", text + ".")[1]) for text in texts[:_SURVEYED]}
    return (
        [short.get(text, text) for text in texts]
        if len(short) > others and len(places) > 1
        else texts
    )
