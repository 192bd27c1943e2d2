"""The code of a spreadsheet's number format, as sections and their parts (ECMA-376, 18.8.31)."""

import operator
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

_LONGEST = 255  # characters; Excel allows no more
_PART = re.compile(
    r'(?is)"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|(?P<unseen>[_*].)|(?P<general>general|@)'
    r"|(?P<clock>\[(?:h+|m+|s+)\]|h+|m{1,2}(?!m)|s+)|\[(?P<bracket>[^\]]*)\]|(?P<noon>am/pm|a/p)"
    r"|(?P<exponent>e[-+])|(?P<date>d+|y+|m+)|(?P<digit>[0#?])|(?P<sign>[.,%/;])"
    r"|(?P<unknown>(?a:[a-z\[\]]))|(?P<literal>.)"
)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)")
_COLOUR = re.compile(r"(?i)black|blue|cyan|green|magenta|red|white|yellow|colou?r ?\d+")
_CURRENCY = re.compile(r"(?i)\$([^-]*)(?:-(?:[0-9a-f]{1,6}|[a-z]+-[-\w]+))?")  # and a locale
_TESTS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
_TESTS |= {">": operator.gt, ">=": operator.ge, "<>": operator.ne}

Kind = Literal["general", "date", "clock", "fraction", "figures", "words"]


class Part(NamedTuple):
    kind: str  # literal, digit, exponent, general, clock, noon, date, or one of . , % /
    text: str


@dataclass(frozen=True)
class Section:
    parts: tuple[Part, ...]
    condition: tuple[str, Decimal] | None = None
    colour: str = ""
    unknown: str = ""  # the first code that is not understood

    @cached_property
    def kind(self) -> Kind:
        kinds = " ".join(part.kind for part in self.parts)
        if "general" in kinds:
            return "general"
        if "date" in kinds:
            return "date"
        if "clock" in kinds:  # an m with no hours or seconds beside it is a month
            lone = all(
                part.text.lower() in ("m", "mm") for part in self.parts if part.kind == "clock"
            )
            return "date" if lone else "clock"
        if re.search(r"digit (?:literal )*/", kinds):
            return "fraction"
        return "figures" if "digit" in kinds else "words"

    def holds(self, number: Decimal) -> bool:
        return self.condition is None or _TESTS[self.condition[0]](number, self.condition[1])


@lru_cache(maxsize=1024)
def sections(code: str) -> tuple[Section, ...]:
    """Those that are for numbers: three at most."""
    if len(code) > _LONGEST:
        return (Section((Part("general", ""),), unknown=code[:20]),)
    found: list[list[re.Match[str]]] = [[]]
    for match in _PART.finditer(code or "General"):
        found.append([]) if match[0] == ";" else found[-1].append(match)
    if found[1:] and any(match[0] == "@" for match in found[-1]):
        found.pop()
    return tuple(map(_section, found[:3]))


def _section(matches: list[re.Match[str]]) -> Section:
    parts, condition, colour, unknown = [], None, "", ""
    for match in matches:
        kind = match.lastgroup or ""
        text = match[kind]
        if kind == "bracket":
            if test := _CONDITION.fullmatch(text):
                condition = test[1], Decimal(test[2])
            elif _COLOUR.fullmatch(text):
                colour = text.lower()
            elif currency := _CURRENCY.fullmatch(text):
                parts.append(Part("literal", currency[1]))
            else:
                unknown = unknown or match[0]
        elif kind in ("quoted", "escaped", "literal", "unknown"):
            parts.append(Part("literal", text))
            unknown = unknown or (text if kind == "unknown" else "")
        elif kind != "unseen":
            parts.append(Part(text if kind == "sign" else kind, text))
    return Section(tuple(parts), condition, colour, unknown)


def section_for(number: Decimal, code: str) -> tuple[Section, bool]:
    """The section that shows a number, and whether that section is for negative numbers alone, so
    that a spreadsheet adds no minus."""
    each = sections(code)
    if not any(section.condition for section in each):
        n = 1 if number < 0 and each[1:] else 2 if not number and each[2:] else 0
        return each[n], n == 1
    first, second = each[0], each[1] if each[1:] else sections("General")[0]
    if first.holds(number) and (first.condition or number > 0):
        return first, _negative(first)
    if second.condition is None and (not each[2:] or number < 0):
        test, bound = first.condition or ("", 0)
        return second, bool(each[2:]) or (len(each) == 2 and test in (">", ">=") and bound <= 0)
    if second.condition and second.holds(number):
        return second, _negative(second)
    return each[2] if each[2:] else sections("General")[0], False


def _negative(section: Section) -> bool:
    test, bound = section.condition or ("", 0)
    return (test == "<" and bound <= 0) or (test in ("<=", "=") and bound < 0)
