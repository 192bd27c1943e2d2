"""The look of a printed number, and writing another number in that look."""

import unicodedata
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import prod

from .scripts import roman

BAR = "\u0304"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_RAISE = str.maketrans("0123456789+-", SUPERSCRIPTS)
_HABITS = ("minus", "plus", "leading_zero", "thousands", "negation", "last_bar", "mixed")
_VULGAR = {unicodedata.normalize("NFKC", sign): sign for sign in "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"}


@dataclass(frozen=True)
class Style:
    """Everything about a printed number but its value.

    ``None`` marks a habit that this number does not show: ``1.25`` does not say whether its
    column writes ``0.25`` or ``.25``. :meth:`adopt` takes such habits from another number.
    """

    kind: str = "decimal"  # or angle, time, base60, fraction, roman
    marks: tuple[str, ...] = ("",)  # what follows each whole field: ("° ", "′ ", "″")
    widths: tuple[int | None, ...] = (None,)  # to which each field is padded with zeros
    first: int = 0  # the leading field counts units of 60^-first: 2 for seconds alone
    point: str = ""
    places: int = 0
    groups: tuple[tuple[int, str], ...] = ()  # spaces among the decimals: (digits before, space)
    whole_groups: tuple[tuple[int, str], ...] = ()  # as in 301 0300: (digits after, space)
    tail: str = ""  # what follows the decimals
    brackets: tuple[str, str] = ("", "")
    tens: str = ""  # a printed " - 10"
    power: str = ""  # what introduces an exponent: "e", "×10^"
    exponent: int = 0
    exponent_form: str = "d"  # a format specification, or "raised"
    minus: str | None = None  # BAR for a bar on the characteristic
    plus: str | None = None
    leading_zero: bool | None = None
    thousands: str | None = None
    negation: str | None = None  # the n of the logarithm of a negative number
    last_bar: str | None = None  # the bar on a last digit that was rounded up
    mixed: str | None = None  # what joins a whole number to its fraction; nothing in 7½
    radices: tuple[int, ...] = ()  # so many of each later field make one of the field before
    higher: int = 0  # fields before that of the units: 1 in 3ˢ 12° and in 1,23;45
    spare: int = 0  # last figures that say nothing: padding, or the errors of a float
    script: tuple[tuple[str, str], ...] = ()  # each of our signs, and what is printed for it

    @property
    def bases(self) -> tuple[int, ...]:
        """The radix of each field after the first."""
        return (*self.radices, *[60] * len(self.marks))[: len(self.marks) - 1]

    @cached_property
    def unit(self) -> Fraction:
        """One in the last printed place; 0 for a fraction, which is exact."""
        if self.kind == "fraction":
            return Fraction(0)
        sixtieths = 60**self.first * prod(self.bases[self.higher :])
        return Fraction(10) ** (self.exponent - self.places + self.spare) / sixtieths

    def adopt(self, other: "Style") -> "Style":
        """This style, with the habits it does not show taken from another."""
        habits = {name: getattr(other, name) for name in _HABITS if getattr(self, name) is None}
        widths = self.widths
        if len(widths) == len(other.widths):
            widths = tuple(own or its for own, its in zip(widths, other.widths, strict=True))
        return replace(self, widths=widths, **habits)

    def with_places(self, places: int, point: str = ".") -> "Style":
        """The same style with more or fewer decimals in its last field."""
        return replace(self, places=places, point=self.point or point)

    def write(self, units: int, *, negative: bool = False, rounded_up: bool = False) -> str:
        """So many units of the last place, without brackets and marks of a logarithm.

        ``negative`` gives a zero its minus sign.
        """
        text = (
            roman(units) + self.tail
            if self.kind == "roman"
            else self._figures(units * 10**self.spare, negative, rounded_up)
        )
        return text.translate(str.maketrans(dict(self.script))) if self.script else text

    def _figures(self, units: int, negative: bool, rounded_up: bool) -> str:
        if units < 0 and self.minus == BAR:
            characteristic, mantissa = divmod(units, 10**self.places)
            barred = "".join(digit + BAR for digit in str(-characteristic))
            return barred + self._decimals(mantissa)
        whole, decimals = divmod(abs(units), 10**self.places)
        numbers = []
        for base in reversed(self.bases):
            whole, sixtieths = divmod(whole, base)
            numbers.append(sixtieths)
        texts = [
            str(number).zfill(width or (2 if before == ":" else 1))  # as a clock has it
            for number, width, before in zip(
                [whole, *reversed(numbers)], self.widths, ("", *self.marks[:-1]), strict=True
            )
        ]
        if self.whole_groups:
            for after, space in self.whole_groups:
                if len(whole_text := texts[0]) > after:
                    texts[0] = whole_text[:-after] + space + whole_text[-after:]
        elif self.thousands:
            texts[0] = f"{whole:,}".replace(",", self.thousands)
        if texts == ["0"] and self.leading_zero is False and self.places:
            texts = [""]
        body = "".join(text + mark for text, mark in zip(texts, self.marks, strict=True))
        body += self._decimals(decimals)
        if rounded_up and self.last_bar and body[-1].isdigit():
            body += self.last_bar
        return self.sign(units < 0 or negative) + body + self.tail + self._exponent()

    def write_fraction(self, value: Fraction) -> str:
        whole, part = divmod(abs(value), 1)
        if self.mixed is None or not part:
            whole, part = 0, abs(value)
        vulgar = self.mixed == "" and _VULGAR.get(str(part).replace("/", "⁄"))
        text = vulgar or str(part).replace("/", self.marks[0] or "/")
        if whole:
            text = f"{whole}{'' if vulgar else self.mixed or ' '}{text}"
        return self.sign(value < 0) + text + self.tail

    def sign(self, negative: bool) -> str:
        if not negative:
            return self.plus or ""
        return "-" if self.minus in (None, BAR) else str(self.minus)

    def _decimals(self, decimals: int) -> str:
        if not self.places:
            return ""
        digits = str(decimals).zfill(self.places)
        for before, space in reversed(self.groups):
            if before < self.places:
                digits = digits[:before] + space + digits[before:]
        return self.point + digits

    def _exponent(self) -> str:
        if not self.power:
            return ""
        if self.exponent_form == "raised":
            return self.power + str(self.exponent).translate(_RAISE)
        return self.power + format(self.exponent, self.exponent_form)
