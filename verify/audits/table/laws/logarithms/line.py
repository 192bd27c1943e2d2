"""One line of a computation: how well a logarithm fits the number beside it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import floor, log2
from typing import NamedTuple

from .logarithm import Logarithm, off
from .readings import Number, Reading, Words, readings

LOOKUP = 3  # units by which looking up, interpolating and cutting off may miss the true logarithm
_USUAL = 1.5  # units within which most look-ups stay; a slip is traced back to such a value only
_OTHER_RADIUS = 3  # bits that a reading costs if it does not give the printed characteristic
_REFINED = 0.01  # share of a number by which a dropped or added figure must change it
GOOD_FIT = 10  # bits; it stands even if 60 texts were tried, or as many lines
_TENS = (-10, 0, 10, 20, 30)  # that may be added: a sum of four lines reaches 39
_LEAST_FIT = 4  # bits; a weaker fit comes by chance on one line in 16


class Fit(NamedTuple):
    bits: float  # how unlikely it is by chance
    reading: Reading
    close: bool  # it is the logarithm of just this number, and not of one that rounds to it


def has_characteristic(value: float, reading: Reading) -> bool:
    """Whether a value has the reading's characteristic, but for tens or a bar that was lost."""
    whole = round(value - reading.value)
    return whole in _TENS or (not reading.function and whole == -2 * floor(reading.value))


def best_fit(value: float, unit: float, among: Iterable[Reading]) -> Fit | None:
    fits = []
    for reading in among:
        miss = abs(off(value - reading.value))
        if miss <= reading.width + LOOKUP * unit:
            close = miss <= LOOKUP * unit
            window = 2 * (max(miss, unit / 2) if close else reading.width + LOOKUP * unit)
            cost = reading.cost + _OTHER_RADIUS * (not has_characteristic(value, reading))
            fits.append(Fit(-log2(window) - cost, reading, close))
    best = max(fits, key=lambda fit: fit.bits, default=None)
    return best if best and best.bits >= _LEAST_FIT else None


@dataclass(eq=False)
class Line:
    row: int | None  # None if the layout took it for a header or a remark
    column: int
    place: int  # its line of the file
    logarithm: Logarithm
    number: Number | None
    words: Words
    # Other lines of the file show what the number's logarithm was, if it was a result there.
    quoted: list[Reading] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.readings = list(readings(self.number.figures, self.words)) if self.number else []

    def keep(self, wanted: Callable[[Reading], bool]) -> None:
        """Drop the other readings, unless the line plainly is one of them."""
        if not ((fit := self.printed_fit) and fit.close and fit.bits >= 2 * GOOD_FIT):
            self.readings = list(filter(wanted, self.readings))

    def fit(self, value: float) -> Fit | None:
        return best_fit(value, self.logarithm.unit, self.readings + self.quoted)

    @property
    def printed_fit(self) -> Fit | None:
        return self.fit(self.logarithm.value) if self.logarithm.legible else None

    @property
    def evidence(self) -> float:
        """Bits for its being a number and its logarithm. A weak fit counts for nothing."""
        fit = None if self.logarithm.is_radius else self.printed_fit
        return fit.bits if fit and fit.bits >= GOOD_FIT else 0

    @property
    def mended_logarithms(self) -> list[tuple[float, Fit]]:
        """The logarithms of the number that resemble the printed one, the best first."""
        log, unit, found = self.logarithm, 10.0**-self.logarithm.places, []
        for reading in self.readings + self.quoted:
            for units in range(-2, 3):
                value = (round(reading.value / unit) + units) * unit
                if abs(value - reading.value) <= _USUAL * unit and log.resembles(value):
                    value = log.with_decimals_of(value)
                    if fit := best_fit(value, unit, [reading]):
                        found.append((abs(off(value - reading.value)), value, fit))
        found.sort(key=lambda each: (-each[2].bits, each[0]))
        return [(value, fit) for _, value, fit in found]

    def mended_numbers(self, value: float) -> list[tuple[str, Fit]]:
        """The numbers of this logarithm that resemble the printed one, the best first."""
        found = []
        for figures in sorted(self.number.variants()) if self.number else ():
            fit = best_fit(value, self.logarithm.unit, readings(figures, self.words))
            if fit and not self._only_refines(figures, fit.reading):
                found.append((abs(off(value - fit.reading.value)), figures, fit))
        found.sort(key=lambda each: (-each[2].bits, each[0]))
        return [(figures, fit) for _, figures, fit in found]

    def _only_refines(self, figures: str, reading: Reading) -> bool:
        """A figure more or less near the end of a number would make any rough look-up fit."""
        printed = self.number.figures if self.number else ""
        cut = figures == printed[:-1] + "0" and "•" not in printed
        ratios = (each.scale.size / reading.scale.size for each in self.readings)
        near = any(abs(ratio - 1) < _REFINED for ratio in ratios)
        return (cut or len(figures) != len(printed)) and near
