"""From a text back to the number that a spreadsheet stores, and numbers that have no format."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from fractions import Fraction
from math import isfinite

from .codes import Kind, section_for, sections
from .display import TYPED, display, exactly

# What a format may have multiplied a number by, or moved its point by with a literal one.
_POWERS = (0, 3, 6, 9, 12, *range(1, 16))


def kind_of(value: float, number_format: str) -> Kind:
    return section_for(exactly(value), number_format)[0].kind if isfinite(value) else "words"


def shown(value: float, number_format: str) -> str:
    return display(value, number_format).text


def stored(text: str, number_format: str) -> str | None:
    """The number to store so that this format shows this text, if a float can hold it."""
    for value in map(float, _candidates(text, number_format)):
        trimmed = without_padding if kind_of(value, number_format) == "general" else str
        if trimmed(shown(value, number_format)) == trimmed(text):
            return repr(value).removesuffix(".0")
    return None


def without_padding(text: str) -> str:
    return text.rstrip("0").rstrip(".") if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) else text


def _candidates(text: str, number_format: str) -> Iterator[Fraction]:
    if len(text) > 100:
        return
    sign = -1 if text.startswith(("-", "−")) else 1
    if re.fullmatch(r"-?[0-9]*\.?[0-9]+[eE][+-]?[0-9]{1,2}", text):
        yield Fraction(text)
    elif mixed := re.fullmatch(r"-?(?:([0-9]+) )?([0-9]+/[1-9][0-9]*)", text):
        yield sign * (int(mixed[1] or 0) + Fraction(mixed[2]))
    elif fields := re.findall(r"[0-9]*\.?[0-9]+", text):
        if any(section.kind == "clock" for section in sections(number_format)):
            hours = sum((Fraction(each) / 60**n for n, each in enumerate(fields)), Fraction(0))
            yield from (sign * hours / 24 / 60**n for n in range(3))
        # The format itself may supply the first figures, the point or the sign.
        figures = "".join(fields)
        for rest in (figures[n:] for n in range(len(figures))):
            if re.fullmatch(r"[0-9]*\.?[0-9]+", rest):
                yield from (s * Fraction(rest) * 10**n for n in _POWERS for s in (sign, -sign))


def restore_zeros(texts: list[str], loose: Collection[int]) -> int:
    """Give the numbers in the ``loose`` rows of a column the trailing zeros that a float loses.

    Most have to agree on their places, or on their significant figures. A stretch of shorter ones
    is taken to be printed so. Returns how many were changed.
    """
    rows = [row for row in sorted(loose) if re.fullmatch(r"-?[0-9]+(?:\.[0-9]+)?", texts[row])]
    places = [len(texts[row].partition(".")[2]) for row in rows]
    if not any(places):
        return 0
    figures = [len(texts[row].replace(".", "").lstrip("-0")) for row in rows]
    options = [(*Counter(each).most_common(1)[0], each) for each in (places, figures)]
    usual, times, counts = max(options, key=lambda option: option[1])
    if 2 * times < len(rows) or times < 2 or options[1][0] > TYPED:
        return 0
    changed, start = 0, 0
    for stop in (n for n in range(len(rows) + 1) if n == len(rows) or counts[n] >= usual):
        for n in range(start, stop) if stop - start < 4 else ():
            if counts is places or (counts[n] and places[n] + usual - counts[n] <= max(places)):
                texts[rows[n]] += "." * (not places[n]) + "0" * (usual - counts[n])
                changed += 1
        start = stop + 1
    return changed
