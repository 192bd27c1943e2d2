"""From printed text to an exact number and its style."""

import re
import unicodedata
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

from .. import limits
from .marks import is_illegible, unmarked, without_units
from .printed import Printed
from .scripts import roman_value, western
from .spec import SEXAGESIMAL, Notation
from .style import BAR, SUPERSCRIPTS, Style

MINUS = "-−–—‐‑‒"
RAISED_POINTS = "·∙⋅˙"
POINTS = ".," + RAISED_POINTS
BARS = BAR + "\u0305"

_LOWER = str.maketrans(SUPERSCRIPTS + MINUS, "0123456789+-" + "-" * len(MINUS))
_SIGN = re.compile(rf"(?:(?:--|[{MINUS}+])\s*)?")  # plain-text books write a dash as --
_BRACKETS = re.compile(r"(\(\s*)(.*?)(\s*\))|(\[\s*)(.*?)(\s*\])")
_NEGATION = re.compile(r"\s?(?:_?n|ₙ|_\{n\})$")
_TENS = re.compile(rf"\s*[{MINUS}]\s*([1-9]0)$")
_EXPONENT = re.compile(
    rf"([eEdD]|\s*[×x·*]\s*10\^)([{MINUS}+]?[0-9]{{1,4}})$|(\s*[×x·*]\s*10)([⁺⁻]?[⁰¹²³⁴-⁹]{{1,4}})$"
)
_FRACTION = re.compile(r"(?:([0-9]+)(\s+|-))?([0-9]+)(\s*[/⁄]\s*)([0-9]+)(°?)")
_VULGAR = re.compile(r"\s*([¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[/⁄][₀-₉]+)")
_DECIMAL = re.compile(rf"([0-9][0-9.,'’\s]*?)?(?:([{POINTS}])(\s?)((?:[0-9]+(?:\s[0-9]+)*)?))?")
_PLAIN = re.compile(r"([0-9]+)(?:([.,])([0-9]+))?")
_LEVELS = {
    **dict.fromkeys(["°", "º", "˚", "ᵒ", "h", "ʰ", "p", "ᵖ"], 0),
    **dict.fromkeys(["′", "'", "’", "´", "ʹ", "m", "ᵐ"], 1),
    **dict.fromkeys(["″", '"', "”", "ʺ", "′′", "''", "’’", "´´", "s", "ˢ"], 2),
    **dict.fromkeys(["‴", "′′′", "'''"], 3),
}
_GAP = re.compile(rf"(\s*([^\s{POINTS}]*)\s*)([{POINTS}]?)(\s*)")

_FIRST_NUMBER = [re.compile(rf"[-−]?[.,]?[0-9]+(?:[.,][0-9]+){more}") for more in "*?"]
_BOUND = re.compile(r"(?:[^\W\d]\s?)?(?:(<=?|[≤⩽≦])|>=?|[≥⩾≧])\s*([^<>]+?)\s?[*†]*")
_AS_FRACTION = Notation("fraction")

_cached_style = lru_cache(maxsize=4096)(Style)


class Unreadable(ValueError):
    """Text that is not a number in the notation. The message says why."""


def read_number(text: str, notation: Notation | str | None = None) -> Printed:
    """Read one printed number.

    Without a notation, a lone comma is the decimal mark and ``89 40`` is an angle.

    >>> angle = read_number("243° 10',48")
    >>> angle.value, angle.unit
    (Fraction(182381, 750), Fraction(1, 6000))
    >>> angle.rewrite(Fraction(25, 2))
    "12° 30',00"
    """
    if not isinstance(notation, Notation):
        notation = Notation.parse(notation or "")
    if len(text) > limits.CELL_LENGTH:
        raise Unreadable(f"it is longer than {limits.CELL_LENGTH:,} characters")
    text = text.strip()
    try:
        return _read(text, notation)
    except Unreadable:
        if is_illegible(text) and re.fullmatch(r"[\W\dhmsdnʰᵐˢ]+", text):
            raise Unreadable("some of its figures are illegible") from None
        raise


def read_bound(text: str, notation: Notation) -> tuple[int, Printed] | None:
    """``<0.001`` as -1 and its number, ``≥ 15`` as +1 and its; None for any other text."""
    if found := _BOUND.fullmatch(text):
        with suppress(Unreadable):
            return -1 if found[1] else 1, read_number(without_units(found[2])[1], notation)
    return None


@lru_cache(maxsize=4096)
def rough_value(text: str) -> float | None:
    """The first number in a text: enough to see whether a column rises, and by what step.

    >>> [rough_value(text) for text in ("1,234.50", "x = −0,5", "7½", "12° 30′", "none")]
    [1234.5, -0.5, 7.5, 12.0, None]
    """
    text = western(text[:40].strip())[0]
    tries = [(text, _AS_FRACTION)] * bool(re.search("[/⁄¼-¾⅐-⅞]", text))
    tries += [(found[0], Notation()) for each in _FIRST_NUMBER if (found := each.search(text))]
    for number, notation in tries:
        with suppress(Unreadable):
            return float(read_number(number, notation).value)
    return None


@lru_cache(maxsize=8192)  # the stages of an audit each read a table's cells
def _read(text: str, notation: Notation) -> Printed:
    body, script = western(text)
    look: dict[str, Any] = {"script": script} if script else {}
    if not body[-1:].isdigit() or "]" in body or "⟩" in body:
        body = unmarked(body, notation.plain)
    if notation.kind == "roman" and (number := roman_value(body)):
        capitals = tuple(zip("ivxlcdm", "IVXLCDM", strict=True)) if body.isupper() else ()
        style = _cached_style("roman", tail="." * body.endswith("."), script=capitals)
        return Printed(text, style, notation, Fraction(number))
    negative, body = _take_sign(body, look)
    negated = False
    if match := _BRACKETS.fullmatch(body):
        if notation.kind == "decimal":
            raise Unreadable("it stands in brackets, among plain decimal numbers")
        opening, inner, closing = (group for group in match.groups() if group is not None)
        look["brackets"] = (opening, closing)
        negated, (negative, body) = negative, _take_sign(inner, {})
    tens = 0
    for _ in range(2):  # the n may stand before or after the - 10
        if match := _NEGATION.search(body):
            look["negation"], negated, body = match[0], True, body[: match.start()]
        elif (match := _TENS.search(body)) and body[: match.start()][-1:] not in "eEdD^":
            look["tens"], tens, body = match[0], int(match[1]), body[: match.start()]
    if body[-1:] and body[-1] in BARS:
        look["last_bar"], body = body[-1], body[:-1]
    characteristic = re.match(rf"(?:[0-9][{BARS}]?)*[0-9][{BARS}](?=[{POINTS}])", body)
    if characteristic and not negative:
        look["minus"], body = BAR, re.sub(f"[{BARS}]", "", body)
    size = _read_size(body, notation, look)
    if look.get("minus") == BAR:
        negative, size = True, 2 * int(size) - size
    value = (-size if negative else size) - tens
    printed = Printed(text, _cached_style(**look), notation, value, negative, negated)
    if printed.by_logarithm and abs(value) > limits.MAGNITUDE:
        raise Unreadable(f"as a logarithm it is past the limit of {limits.MAGNITUDE:,}")
    return printed


def _take_sign(text: str, look: dict[str, Any]) -> tuple[bool, str]:
    match = _SIGN.match(text)
    sign = match[0] if match else ""
    negative = bool(sign) and sign[0] != "+"
    if negative:
        look["minus"] = sign
    else:
        look["plus"] = sign
    return negative, text[len(sign) :]


def _read_size(body: str, notation: Notation, look: dict[str, Any]) -> Fraction:
    """The value of the figures, whatever their kind; their look is added to ``look``."""
    kind = notation.kind
    if not _PLAIN.fullmatch(body):
        if (fraction := _read_fraction(body, kind, look)) is not None:
            return fraction
        if match := _EXPONENT.search(body):
            exponent = int((match[2] or match[4]).translate(_LOWER))
            look.update(power=match[1] or match[3], exponent=exponent)
            look["exponent_form"] = _exponent_form(match[2]) if match[2] else "raised"
            mantissa = _read_decimal(body[: match.start()], notation, look)
            return mantissa * Fraction(10) ** exponent
        if _is_sexagesimal(body, kind):
            size = _read_sexagesimal(body, notation.radices or (), look)
            if kind not in (None, *SEXAGESIMAL) and len(look["marks"]) > 1:
                raise Unreadable("it is not a decimal number")
            return size
    size = _read_decimal(body, notation, look)
    if kind == "fraction" and not look.get("places"):
        look["kind"] = "fraction"
    return size


def _read_fraction(body: str, kind: str | None, look: dict[str, Any]) -> Fraction | None:
    """``1-1/4`` is a mixed number only among fractions; elsewhere it may be a difference."""
    spelled = _VULGAR.sub(lambda m: " " + unicodedata.normalize("NFKC", m[1]), body).strip()
    match = _FRACTION.fullmatch(spelled)
    if not match or (match[2] == "-" and kind != "fraction"):
        return None
    whole, joint, numerator, slash, denominator, tail = match.groups()
    if not int(denominator):
        raise Unreadable("its denominator is zero")
    look.update(kind="fraction", marks=(slash,), tail=tail, mixed=joint if spelled == body else "")
    return int(whole or 0) + Fraction(int(numerator), int(denominator))


def _exponent_form(text: str) -> str:
    digits = text.lstrip(MINUS + "+")
    padded = len(digits) > 1 and digits[0] == "0"
    return f"+0{len(digits) + 1}d" if padded or text[0] == "+" else "d"


def _is_sexagesimal(body: str, kind: str | None) -> bool:
    if re.fullmatch(r"[0-9]{1,3}(?:['’][0-9]{3})+(?:\.[0-9]*)?", body) and kind not in SEXAGESIMAL:
        return False  # thousands in the Swiss manner
    if not re.fullmatch(rf"[0-9{POINTS}\s]*", body):
        return True
    if kind is None:
        return bool(re.fullmatch(rf"[0-9]+(?:\s+[0-9]{{1,2}})+(?:[{POINTS}][0-9]+)?", body))
    return kind in SEXAGESIMAL and bool(re.match(r"[0-9]+(?:\s|\.[0-9]+\.)", body))


def _read_decimal(body: str, notation: Notation, look: dict[str, Any]) -> Fraction:
    match = _DECIMAL.fullmatch(body)
    if not match or not (match[1] or match[4]) or (match[3] and notation.kind in SEXAGESIMAL):
        raise Unreadable(_why_unreadable(body))
    whole, point, decimals = match[1] or "", match[2] or "", match[4] or ""
    if point in (".", ",") and _is_grouped(body, point):
        alone = body.count(point) == 1
        if not alone or notation.point not in (None, point):
            whole, point, decimals = body, "", ""
    if separators := set(re.findall(r"[^0-9]", whole)):
        separator = separators.pop()
        in_threes = _is_grouped(whole, separator)
        lost_point = whole.startswith("0" + separator)
        freely = separator.isspace() and notation.kind == "decimal" and not lost_point
        if separators or separator == point or not (freely or in_threes):
            raise Unreadable("its digits are not grouped as those of a number")
        if in_threes:
            look["thousands"] = separator
        else:
            look["whole_groups"] = _spaces(whole[::-1])[::-1]
        whole = whole.replace(separator, "")
    elif len(whole) > 3:
        look["thousands"] = ""
    if whole in ("", "0") and decimals:
        look["leading_zero"] = bool(whole)
    spaces, decimals = _spaces(decimals), "".join(decimals.split())
    point += match[3] or ""
    look.update(widths=(_width(whole),), point=point, places=len(decimals), groups=spaces)
    if point and not decimals:
        look["tail"] = point
    return Fraction(int(whole + decimals), 10 ** len(decimals))


def _spaces(digits: str) -> tuple[tuple[int, str], ...]:
    """Each space among some digits, with the number of digits before it."""
    return tuple((m.start() - n, m[0]) for n, m in enumerate(re.finditer(r"\s", digits)))


def _is_grouped(text: str, separator: str) -> bool:
    return bool(re.fullmatch(rf"[1-9][0-9]{{0,2}}(?:{re.escape(separator)}[0-9]{{3}})+", text))


def _width(digits: str) -> int | None:
    """The width to which a field is padded, where its digits show it."""
    return len(digits) if len(digits) == 1 or digits.startswith("0") else None


def _why_unreadable(body: str) -> str:
    letter = next((c for c in body if c.isalpha() and c not in _LEVELS), None)
    if letter and any(c.isdigit() for c in body):
        return f"the letter {letter} stands among its digits"
    return "it is not a number"


def _read_sexagesimal(body: str, radices: tuple[int, ...], look: dict[str, Any]) -> Fraction:
    before, *pieces = re.split(r"([0-9]+)", body)
    runs, gaps = pieces[0::2], pieces[1::2]
    matches = [match for gap in gaps if (match := _GAP.fullmatch(gap))]
    signs = [match[2] for match in matches]
    if signs[:2] == ["d", "m"]:
        signs[0] = "°"
    known = all(sign in _LEVELS or sign in ("", ":", ";") for sign in signs)
    if before or not runs or len(matches) < len(gaps) or not known:
        raise Unreadable(_why_unreadable(body))
    higher = 0
    if signs[0] in ("s", "ˢ") and _are_degrees(signs[1:], matches[0][3]):
        signs[0], higher, radices = "", 1, (30,)
    elif ";" in signs and set(gaps[: signs.index(";")]) == {","}:
        higher = signs.index(";")
    if matches[-1][3] or (signs[-1] in (":", ";") and not higher):
        raise Unreadable("it breaks off after a separator")
    decimals = ""
    if _ends_in_decimals(matches):
        decimals = runs.pop()
        mark, last = matches[-2], gaps.pop()
        gaps[-1] = mark[1]
        look.update(point=mark[3] + mark[4], places=len(decimals), tail=last)
        signs[-2:] = [signs[-2] or signs[-1]]
    firsts = {_LEVELS[sign] - n + higher for n, sign in enumerate(signs) if sign in _LEVELS} or {0}
    first = firsts.pop()
    if firsts or first < 0 or (first and higher):
        raise Unreadable("its degrees, minutes and seconds are out of order")
    size, bases = Fraction(runs[0]), (*radices, *[60] * len(runs))[: len(runs) - 1]
    for run, base in zip(runs[1:], bases, strict=True):
        if int(run) >= base:
            place = "minutes or seconds" if base == 60 else f"a place of which {base} make one"
            raise Unreadable(f"{run} is too large for {place}")
        size = size * base + int(run)
    size += Fraction(int(decimals or 0), 10 ** len(decimals))
    timed = any(sign and sign in "hmsʰᵐˢ" for sign in signs) and "°" not in signs
    kind = "time" if timed else "base60" if ";" in signs else "angle"
    look.update(kind=kind, marks=tuple(gaps), widths=tuple(map(_width, runs)), first=first)
    look.update(radices=radices, higher=higher)
    return size / 60**first / prod(bases[higher:])


def _are_degrees(signs: list[str], point: str) -> bool:
    """Whether what follows an ``s`` makes it signs of 30°, and not seconds as in ``28s 5``."""
    marked = bool(signs) and (signs[0] == ";" or _LEVELS.get(signs[0]) == 0)
    return marked or (len(signs) > 1 and not point and not any(signs))


def _ends_in_decimals(gaps: list[re.Match[str]]) -> bool:
    """Whether the last digits are decimals of the field before them, not a field of their own."""
    if len(gaps) < 2:
        return False
    mark, point, last = gaps[-2][2], gaps[-2][3], gaps[-1][2]
    if any(gap[2] == ";" for gap in gaps):
        return point == "." and not mark  # after a semicolon, commas separate the fields
    if not point:
        return _LEVELS.get(mark) == 2 and not last  # 28'' 5
    if any(gap[3] == point for gap in gaps[:-2]) and not mark:
        return False  # 9.24.54
    return not (mark and last)  # in 76°.18' the point only separates
