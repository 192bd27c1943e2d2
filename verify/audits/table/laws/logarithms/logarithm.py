"""A printed logarithm: its value, what it may have been before a slip, and its right text."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import floor

from .....notation import Printed, read_number
from .....notation.marks import agrees, is_illegible
from .....notation.parse import BARS, MINUS, POINTS
from .....notation.slips import one_slip_from

_FORM = re.compile(
    r"(?P<before>[(\[]?)"
    rf"(?:(?P<head>[{MINUS}]?(?:[0-9•][{BARS}]?){{0,2}})(?P<point>[{POINTS}▪] ?| ))?"
    rf"(?P<tail>[0-9•](?: ?[0-9•]){{3,11}})(?P<after>(?: ?_?[nₙ]| ?[{MINUS}] ?[1-9]0|[.▪)\]])*)"
)
_WRAP = 0.01  # nearer than this, 9.99… and 10.00… are neighbours and not a slip in the first place


def off(difference: float) -> float:
    """A difference of logarithms without its whole part, which tens and the radius may change."""
    return difference - round(difference)


def places_of(text: str) -> tuple[int, ...]:
    """The places that a text has as a logarithm; without a point there are two possibilities."""
    if not (form := _FORM.fullmatch(text)):
        return ()
    count = len(form["tail"].replace(" ", ""))
    return (count,) if form["point"] else tuple(n for n in (count - 1, count - 2) if n >= 4)


@dataclass(frozen=True)
class Logarithm:
    text: str
    places: int  # those of its computation; the cell may have one more or less
    printed: Printed  # with a plain point, and zeros for illegible figures
    form: re.Match[str]

    @classmethod
    def read(cls, text: str, places: int) -> "Logarithm | None":
        if not (form := _FORM.fullmatch(text)):
            return None
        head, tail = form["head"] or "", form["tail"]
        if not form["point"]:
            figures = tail.replace(" ", "")
            head, tail = figures[:-places], figures[-places:]
        if len(head.lstrip(MINUS)) > 2 or abs(len(tail.replace(" ", "")) - places) > 1:
            return None
        try:
            return cls(text, places, read_number(f"{head}.{tail}".replace("•", "0")), form)
        except ValueError:
            return None

    @cached_property
    def value(self) -> float:
        return float(self.printed.value)

    @cached_property
    def legible(self) -> bool:
        return not is_illegible(self.text)

    @cached_property
    def unit(self) -> float:
        return 10.0 ** -min(self.places, self.printed.style.places)

    @cached_property
    def is_radius(self) -> bool:
        return self.printed.value.denominator == 1 and self.text.count("•") < 2

    @cached_property
    def _decimals(self) -> str:
        return self.form["tail"].replace(" ", "")[-self.printed.style.places :]

    @cached_property
    def _before_a_slip(self) -> frozenset[str]:
        return frozenset(one_slip_from(self._decimals))

    def resembles(self, value: float) -> bool:
        """Whether one slip, or the loss of the illegible figures, makes these decimals of its."""
        decimals = f"{value % 1:.{self.places}f}"[2:]
        return decimals in self._before_a_slip if self.legible else agrees(self._decimals, decimals)

    def with_decimals_of(self, value: float) -> float:
        """The printed characteristic, and the decimals of another value."""
        step = off(value - self.value)
        return self.value + step if abs(step) < _WRAP else floor(self.value) + value % 1

    def write(self, value: float) -> str:
        like = self.printed.restyled(self.printed.style.with_places(self.places))
        figures = like.write(Fraction(round(value * 10**self.places), 10**self.places))
        point = self.form["point"] or ""
        return self.form["before"] + figures.replace(".", point) + self.form["after"]
