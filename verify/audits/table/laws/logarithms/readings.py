"""The number on a line, and each logarithm that it may have given."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import cos, log, log10, radians, sin
from typing import Any, NamedTuple
from unicodedata import normalize

from mpmath import mp

from ......reference.precision import real
from .....notation.decimals import fixed
from .....notation.slips import one_slip_from

_UNIT = r"[°º′'’″\"]{1,2}|[dms]|de|(?:deg|gr|min|sec)[a-z]*"
# Figures after a letter, or before a comma and a number with a point, are part of a name.
_NUMBER = re.compile(
    r"(?:(?<![\w.,])[.,] ?)?(?<![\w•])(?![0-9]+, [0-9•]+\.[0-9•])[0-9•]+"
    rf"(?:(?:\s?(?:{_UNIT})|\s)?(?:[.,·:;▪]{{1,2}}\s?|\s|(?<![0-9•]))[0-9•]+){{0,4}}"
)
_LONGEST = 40  # characters of a number
_FIGURES = re.compile("[0-9•]+")
_NAMES = {
    "cot": re.compile(r"\b(?:co-?t[ag]|cot\b|ctg)", re.IGNORECASE),
    "cos": re.compile(r"\b(?:co-?s[ie]n|cos\b)", re.IGNORECASE),
    "tan": re.compile(r"\b(?:tan|tg\b)", re.IGNORECASE),
    "sin": re.compile(r"\bs[ie]n(?:e|us|o)?\b", re.IGNORECASE),
}
_COMPLEMENT = re.compile(r"\b(?:com?\W*ar|c\W+a\b|co?mpl|cpl|colog|erg)", re.IGNORECASE)
_LOGARITHM = re.compile(r"\b(?:lo?g\b|logar)", re.IGNORECASE)
# What a reading costs in bits, when the words do not name it: one of four functions of an angle;
# the complement; a point that is not printed as one; an angle over 90°.
_UNNAMED, _COMPLEMENTED, _NO_POINT, _OBTUSE = 3, 2, 3, 2
_TABLE_STEP = radians(1 / 60)  # of the tables in which authors interpolated linearly
_MOST_ILLEGIBLE = 2  # figures of a number; more would fit too many logarithms


class Words(NamedTuple):
    """What the words of a line suggest."""

    function: str
    complement: bool
    logarithm: bool

    @classmethod
    def of(cls, text: str) -> "Words":
        text = normalize("NFKC", text)  # for the long s
        function = next((name for name, words in _NAMES.items() if words.search(text)), "")
        return cls(function, bool(_COMPLEMENT.search(text)), bool(_LOGARITHM.search(text)))

    def cost(self, function: str, sign: int) -> int:
        unnamed = _UNNAMED if function or self.function else 0
        return unnamed * (function != self.function) + _COMPLEMENTED * (
            (sign < 0) != self.complement
        )


class Scale(NamedTuple):
    """One way to read groups of figures: so many ``units``, of which ``per`` make one."""

    units: int
    per: int
    bases: tuple[int, ...]  # of each group but the first
    cost: int = 0

    @property
    def size(self) -> float:
        return self.units / self.per


class Reading(NamedTuple):
    function: str  # empty for the logarithm of the number itself
    sign: int  # -1 for the arithmetical complement
    scale: Scale
    value: float
    width: float  # what a unit of the number, and interpolation, can change the value by
    cost: int
    found_at: int = 0  # the line of the file where the number was looked up from just this value

    def logarithm(self) -> Any:
        """At the caller's precision."""
        x = mp.mpf(self.scale.units) / self.scale.per
        size = getattr(mp, self.function)(mp.radians(x)) if self.function else x
        return self.sign * mp.log10(abs(size))

    def number(self, logarithm: Fraction | float) -> Any:
        """The number, nearest to this one, of a logarithm with any characteristic."""
        x, given = mp.mpf(self.scale.units) / self.scale.per, real(Fraction(logarithm))
        size = mp.power(10, self.sign * (given - mp.nint(given - self.value)))
        if not self.function:
            return size
        size = min(size, 1) if self.function in ("sin", "cos") else size
        angle = mp.degrees(getattr(mp, "a" + self.function)(size))
        return min(
            (a + 180 * mp.nint((x - a) / 180) for a in (angle, -angle)), key=lambda a: abs(a - x)
        )

    def name(self, figures: str) -> str:
        groups, (count, per, bases, _) = _FIGURES.findall(figures), self.scale
        if 60 in bases:
            fields = 1 + bases.count(60)
            marked = [*groups[: fields - 1], ".".join(groups[fields - 1 :])]
            shown = " ".join(map("".join, zip(marked, "°′″", strict=False)))
        else:
            shown = fixed(Fraction(count, per), len(str(per)) - 1) + "°" * bool(self.function)
        return "complement of " * (self.sign < 0) + f"log {self.function}".strip() + f" of {shown}"


class Number(NamedTuple):
    """Figures among the words of a cell, or in adjacent cells, which tabs then part."""

    columns: tuple[int, ...]
    before: str
    figures: str
    after: str

    @classmethod
    def find(cls, columns: Sequence[int], text: str) -> "Number | None":
        runs = [run for run in _NUMBER.finditer(text) if re.search("[0-9]", run[0])]
        runs = [run for run in runs if len(run[0]) <= _LONGEST]
        if not runs:
            return None
        run = max(runs, key=lambda each: len(each[0]))
        return cls(tuple(columns), text[: run.start()], run[0], text[run.end() :])

    @property
    def digits(self) -> str:
        return "".join(_FIGURES.findall(self.figures)).strip("0")

    def cells(self, figures: str) -> dict[int, str]:
        texts = (self.before + figures + self.after).split("\t")
        return dict(zip(self.columns, texts, strict=True))

    def variants(self) -> set[str]:
        """What the figures may have been before one slip, or before some became illegible."""
        if gaps := self.figures.count("•"):
            fillings = product("0123456789", repeat=gaps) if gaps <= _MOST_ILLEGIBLE else ()
            return {self.figures.replace("•", "{}").format(*each) for each in fillings}
        shape = _FIGURES.sub("0", self.figures)
        found = {*one_slip_from(self.figures), *one_slip_from(self.figures, same_shape=True)}
        return {text for text in found if _FIGURES.sub("0", text) == shape} - {self.figures}

    def write(self, count: int, scale: Scale) -> str:
        """So many units of the scale, in the look of these figures."""
        groups = []
        for base in reversed(scale.bases):
            count, group = divmod(count, base)
            groups.append(group)
        groups.append(count)
        return _FIGURES.sub(lambda old: str(groups.pop()).zfill(len(old[0])), self.figures)


def _scales(figures: str) -> tuple[Scale, list[Scale]]:
    """The figures as a plain number, and as each angle that they may be."""
    groups = _FIGURES.findall(figures)
    count, sizes = int("".join(groups)), [10 ** len(group) for group in groups]
    whole, bases = figures[0].isdigit(), tuple(sizes[1:])
    decimals = sum(map(len, groups[whole:]))
    angles = [Scale(count, 10**decimals, bases, _NO_POINT * (len(groups) > 2))]
    angles *= not re.search("[′'’:]", figures)
    if len(groups) == 1 and whole and sizes[0] > 100:
        angles += [
            Scale(count, per, (), _NO_POINT) for per in (sizes[0] // n for n in (1, 10, 100))
        ]
    if whole and bases == (10,):  # 44. 7 for 44 degrees and 7 hundredths
        angles.append(Scale(int(groups[0]) * 100 + int(groups[1]), 100, (100,), _NO_POINT))
    for fields in {len(groups), len(groups) - 1} & {2, 3} if whole else ():
        if all(len(group) < 3 and int(group) < 60 for group in groups[1:fields]):
            mixed, units, per = (*[60] * (fields - 1), *sizes[fields:]), int(groups[0]), 1
            for group, base in zip(groups[1:], mixed, strict=True):
                units, per = units * base + int(group), per * base
            angles.append(Scale(units, per, mixed, cost=fields < len(groups)))
    pointed = re.search(r"[.,·▪] ?([0-9 ]+)$", figures)
    return Scale(count, 10 ** len(pointed[1].replace(" ", "")) if pointed else 1, bases), angles


def readings(figures: str, words: Words) -> Iterator[Reading]:
    if "•" in figures:
        return
    plain, angles = _scales(figures)
    forms = []
    if plain.units and not re.search("[°º′'’]", figures):
        forms.append(("", plain, plain.size, 1 / plain.units))
    for scale in angles:
        if not 0 < scale.units <= 360 * scale.per:
            continue
        step = radians(1 / scale.per)
        s, c = abs(sin(scale.units * step)), abs(cos(scale.units * step))
        bend = step**2 / 2 + _TABLE_STEP**2 / 8
        for function, a, b in (("sin", s, c), ("cos", c, s)):
            if a > step / 2:
                forms.append((function, scale, a, step * b / a + bend / a**2))
        if min(s, c) > step / 2:
            width = step / (s * c) + bend / (s * c) ** 2
            forms += [("tan", scale, s / c, width), ("cot", scale, c / s, width)]
    for (function, scale, size, width), sign in product(forms, (1, -1)):
        cost = (
            scale.cost + words.cost(function, sign) + _OBTUSE * (bool(function) and scale.size > 90)
        )
        yield Reading(function, sign, scale, sign * log10(size), width / log(10), cost)
