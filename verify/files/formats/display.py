"""A spreadsheet's number as its format shows it.

The text differs from the screen only where that helps to read the number: it has no separators of
thousands and no unit or currency, a percentage is its fraction, and a negative number has a minus.
"""

import re
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...errors import quoted
from .atoms import Doubt
from .codes import Part, Section, section_for, sections

TYPED = 12  # figures; a number with more was computed and not typed in
_WIDE = Context(prec=700, rounding=ROUND_HALF_UP)
_SECONDS = {"h": 3600, "m": 60, "s": 1}
_LABEL = re.compile(r"(?:[^\W\d]\.?|[\s$£€¥%/′″'\"’])*")  # a unit or a currency
_NUMBER = ("digit", ".", "general", "exponent")


class Shown(NamedTuple):
    text: str
    doubt: str = ""
    excess: Fraction | None = None  # of the number over its figures, in units of their last place


def exactly(value: float) -> Decimal:
    """A spreadsheet works to fifteen figures."""
    return Decimal(f"{value:.15g}" if isinstance(value, float) else value)


def display(value: float, code: str) -> Shown:
    if not (number := exactly(value)).is_finite():
        return Shown(str(number))
    section, unsigned = section_for(number, code)
    before, parts, after, doubt = _layout(section, code)
    size, excess = abs(number), None
    match section.kind:
        case "words":
            return Shown("".join(part.text for part in section.parts).strip(), doubt)
        case "general" | "date":
            text = f"{size:f}" if abs(size.adjusted()) < 30 else f"{size:E}"
        case "clock":
            text, wrapped = _clock(size, section.parts)
            doubt = doubt or _doubt(code, "which shows only part of this time") * wrapped
        case "fraction":
            text = _fraction(size, parts)
        case _ if any(part.kind == "exponent" for part in parts):
            text = _scientific(size, parts)
        case _:
            size = size.scaleb(-3 * _thousands(section), _WIDE)
            text, excess = _fixed(size, parts, 2 * sum(p.kind == "%" for p in section.parts))
            excess = excess if not re.search(r"\d", after) else None
            if text == "0" and (before or after) and all(part.text != "0" for part in parts):
                text = ""  # as in "-"??, which only makes room
    text = (before + text + after).strip()
    if number.is_signed() and not unsigned and (number or section.kind == "general"):
        text = "-" + text
    elif number < 0:
        text, hidden = with_sign(text)
        if hidden and section.colour not in ("", sections(code)[0].colour):
            text = "-" + text
        elif hidden:
            doubt = doubt or _doubt(code, "which hides its minus sign")
    return Shown(text, doubt, excess)


def with_sign(text: str) -> tuple[str, bool]:
    """The text of a negative number, with a minus in place of brackets; and whether it has none."""
    if found := re.fullmatch(r"\((.*)\)|(.*\d)\s*-", text):
        return "-" + (found[1] or found[2] or "").strip().removeprefix("-"), False
    return text, not re.match(r"\D*[-−–]", text)


def _doubt(code: str, fault: str) -> str:
    return str(Doubt(f"the number format {quoted(code)}", fault=fault))


def _ends(section: Section) -> tuple[str, tuple[Part, ...], str]:
    """The text before a number, the parts that make it, and the text after it."""
    parts = section.parts
    if section.kind in ("clock", "date", "words"):
        return "", parts, ""
    own = [n for n, part in enumerate(parts) if part.kind in _NUMBER]
    stop = own[-1] + 1
    if section.kind == "fraction":
        while stop < len(parts) and (parts[stop].kind == "/" or parts[stop].text.isdigit()):
            stop += 1
    before, after = (
        "".join(p.text for p in end if p.kind != ",") for end in (parts[: own[0]], parts[stop:])
    )
    return before, parts[own[0] : stop], after


def _labels(section: Section) -> tuple[str, ...]:
    before, _, after = _ends(section)
    return tuple(re.sub(r"[-−–+()\s]", "", end) for end in (before, after))


@lru_cache(maxsize=1024)
def _layout(section: Section, code: str) -> tuple[str, tuple[Part, ...], str, str]:
    """As :func:`_ends`, without a label that says nothing of the number; and any doubt."""
    before, parts, after = _ends(section)
    doubt = ""
    if section.unknown:
        doubt = _doubt(code, f"whose {quoted(section.unknown)} is not understood")
    labels = [label for label in _labels(section) if label and _LABEL.fullmatch(label)]
    others = {_labels(each) for each in sections(code) if each.kind != "words"}
    fields = any(part.kind == "literal" and part.text.strip(" .,") for part in parts)
    if labels and (others - {_labels(section)} or _thousands(section)):
        doubt = doubt or _doubt(code, f"whose {quoted(labels[0])} may change what the figures mean")
    elif not fields or section.kind == "fraction":  # else the last mark belongs to the last field
        before, after = (
            re.sub(r"[^-−–+()]", "", end) if label in labels else end
            for end, label in zip((before, after), _labels(section), strict=True)
        )
    return before, parts, after.replace("%", ""), doubt


@lru_cache(maxsize=1024)
def _thousands(section: Section) -> int:
    """Each comma after the last digit, or right before the point, divides by a thousand."""
    kinds = "".join(p.kind[0] for p in section.parts if p.kind in ("digit", ".", ","))
    return sum(map(len, re.findall(r"(?<=d),+(?=\.|$)", kinds)))


def _fixed(size: Decimal, parts: Sequence[Part], more: int = 0) -> tuple[str, Fraction]:
    """The figures of a number in the places of a format, with ``more`` decimals for a %."""
    point = next((n for n, part in enumerate(parts) if part.kind == "."), len(parts))
    left, right = parts[:point], [*[Part("digit", "0")] * more, *parts[point + 1 :]]
    places = sum(part.kind == "digit" for part in right)
    rounded = size.quantize(Decimal(1).scaleb(-places), context=_WIDE)
    whole, _, decimals = f"{rounded:f}".partition(".")
    marks = [part.text for part in right if part.kind == "digit"]
    needed = max(len(decimals.rstrip("0")), "".join(marks).rfind("0") + 1)
    figures = iter(decimals[:needed])
    tail = "".join(
        next(figures, "") if p.kind == "digit" else p.text * (p.kind == "literal") for p in right
    )
    head = whole if more else _whole(whole, left) or "0" * (not needed)
    text = head + "." * bool(needed) + tail
    return text, Fraction(size - rounded) * 10**needed


def _whole(figures: str, parts: Sequence[Part]) -> str:
    """Figures fill the places from the right, and the first place takes all that are left."""
    left, pieces = figures.lstrip("0"), []
    first = next((n for n, part in enumerate(parts) if part.kind == "digit"), -1)
    for n, part in reversed(list(enumerate(parts))):
        if part.kind == "digit":
            own, left = (left, "") if n == first else (left[-1:], left[:-1])
            pieces.append(own or "0" * (part.text == "0"))
        elif part.kind == "literal":
            pieces.append(part.text)
    return (left + "".join(reversed(pieces))).lstrip()


def _scientific(size: Decimal, parts: Sequence[Part]) -> str:
    """With several places before the point, the exponent is a multiple of their number."""
    at = next(n for n, part in enumerate(parts) if part.kind == "exponent")
    point = next((n for n, part in enumerate(parts[:at]) if part.kind == "."), at)
    step = sum(part.kind == "digit" for part in parts[:point])
    places = sum(part.kind == "digit" for part in parts[point:at])

    def power_of(number: Decimal) -> int:
        return (
            0 if not number else number.adjusted() // step * step if step else number.adjusted() + 1
        )

    power = power_of(size.quantize(Decimal(1).scaleb(power_of(size) - places), context=_WIDE))
    letter, plus = parts[at].text[0], parts[at].text[1]
    sign = "-" if power < 0 else "+" * (plus == "+")
    exponent = _whole(str(abs(power)), parts[at + 1 :]) or "0"
    return _fixed(size.scaleb(-power, _WIDE), parts[:at])[0] + letter + sign + exponent


def _clock(days: Decimal, parts: Sequence[Part]) -> tuple[str, bool]:
    """Hours, minutes and seconds. The leading field takes all there is, as if it stood in [ ];
    the flag says that a spreadsheet shows less."""
    fields = [part.text.lower() for part in parts if part.kind == "clock"]
    last = _SECONDS[fields[-1].strip("[]")[0]]
    places = sum(part.kind == "digit" for part in parts)
    # A spreadsheet rounds the seconds, and then leaves out what the format does not show.
    left = int((days * 86400 * 10**places + Decimal("0.5")) / last)
    turn = (86400 if fields[0][0] == "h" else 60 * _SECONDS.get(fields[0][0], 0)) * 10**places
    wrapped, text = 0 < turn <= left * last, ""
    for n, part in enumerate(parts):
        if part.kind == "clock":
            letters = part.text.lower().strip("[]")
            count, left = divmod(left, max(1, _SECONDS[letters[0]] * 10**places // last))
            text += str(count).zfill(len(letters))
        elif part.kind == "digit" and parts[n - 1].kind != "digit":
            text += f"{left:0{places}}"
        elif part.kind not in ("digit", "noon"):
            text += part.text
    return text, wrapped


def _fraction(number: Decimal, parts: Sequence[Part]) -> str:
    """A fraction has to be exact, so a number is never rounded to one that the format can show."""
    below = "".join(part.text for part in parts).rpartition("/")[2].strip()
    shows = int(below) if re.fullmatch("[1-9][0-9]*", below) else 10 ** len(below) - 1
    typed = len(number.normalize().as_tuple().digits) <= TYPED
    value = Fraction(number).limit_denominator(max(shows, 99 if typed else 10**5))
    if abs(value - Fraction(number)) * 10**14 > value:
        return f"{number:f}"
    return " ".join(str(each) for each in divmod(value, 1) if each) or "0"
