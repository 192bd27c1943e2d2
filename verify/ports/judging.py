"""The error of each row in units in the last place, and what it is put down to."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest

from mpmath import mp

from ...reference.precision import Real
from ..errors import quoted
from .floats import FloatType
from .periods import DIGITS, Period
from .results import PortResults, Row
from .vectorfile import INFINITIES, Vector, Vectors

FEW = 4  # ulp: what a handful of rounding errors comes to
LARGEST = 1e308  # errors and condition numbers stop here
VERDICTS = ("accurate", "ill-conditioned", "algorithm", "failed")


@dataclass(frozen=True)
class Miss:
    """How far one result is from the truth."""

    output: str
    result: float | None
    expected: str | None
    condition: float
    ulp: float
    scaled_ulp: float  # ulp divided by the condition number, where that is above 1
    no_right_digit: bool = False  # it is off by over a tenth


@dataclass(frozen=True)
class Checked:
    """One vector. A failed one has infinite errors."""

    row: int  # counted from 1
    vector: Vector
    worst: Miss  # of its outputs, the furthest off
    worst_scaled: Miss  # the furthest off for its condition number
    failure: str = ""
    misses: tuple[Miss, ...] = ()  # all its outputs, unless it failed

    @property
    def ulp(self) -> float:
        return self.worst.ulp

    @property
    def scaled_ulp(self) -> float:
        return self.worst_scaled.scaled_ulp

    @property
    def verdict(self) -> str:
        if self.failure:
            return "failed"
        if self.ulp <= FEW:
            return "accurate"
        return "ill-conditioned" if self.scaled_ulp <= FEW else "algorithm"


def judge(
    vectors: Vectors,
    type: FloatType,
    results: PortResults,
    floor: float,
    periods: Mapping[str, Period],
) -> list[Checked]:
    rows = [_placed(*pair) for pair in zip(results.rows, vectors.rows, strict=True)]
    signed = {
        output
        for row in (rows if periods else ())
        for output, x in zip(vectors.outputs, row, strict=False)
        if x and x < 0
    }
    with mp.workdps(DIGITS):
        unsure = mp.mpf(vectors.about.get("uncertainty", 0))
        measure = _Measure(vectors, type, floor, unsure, periods, signed)
        pairs = enumerate(zip(vectors.rows, rows, strict=True), 1)
        return [
            measure.row(n, vector, row, results.raised.get(n - 1)) for n, (vector, row) in pairs
        ]


@dataclass(frozen=True)
class _Measure:
    vectors: Vectors
    type: FloatType
    floor: float
    uncertainty: Real  # of the true values, beyond their rounding
    periods: Mapping[str, Period]
    signed: set[str]  # the outputs for which the port ever gives a negative number

    def row(self, number: int, vector: Vector, row: Row, raised: Exception | None) -> Checked:
        misses = []
        # Python's functions raise this where C's give an infinity.
        if isinstance(raised, OverflowError) and all(map(self._infinity, vector.expected)):
            row, raised = tuple(map(self._infinity, vector.expected)), None
        columns = self.vectors.outputs, vector.expected, vector.conditions, row
        for output, expected, condition, given in zip_longest(*columns):
            result = None if given is None else self.type.narrowed(given)
            if result and math.isinf(result) and result == self._infinity(expected):
                misses.append(Miss(output, result, expected, _float(mp.mpf(condition or 1)), 0, 0))
                continue
            if failure := _said(raised) if raised else _failure(result, expected):
                # Roots move up where one is missing, so the place does not say which it is.
                largest = max(mp.mpf(text or 0) for text in vector.conditions)
                miss = Miss(output or "", result, expected, _float(largest), math.inf, math.inf)
                return Checked(number, vector, miss, miss, failure)
            if expected is not None and result is not None:
                misses.append(self._miss(output, result, expected, mp.mpf(condition or 1)))
        misses = misses or [Miss(self.vectors.outputs[0], None, None, 0, 0, 0)]
        worst = max(misses, key=lambda miss: miss.ulp)
        scaled = max(misses, key=lambda miss: miss.scaled_ulp)
        return Checked(number, vector, worst, scaled, misses=tuple(misses))

    def _infinity(self, expected: str | None) -> float | None:
        """The infinity to which a true value rounds, if it does."""
        true, largest = mp.mpf(expected or 0), mp.ldexp(1, self.type.highest)
        overflows = abs(true) >= largest - mp.ldexp(largest, -self.type.bits - 1)
        return math.copysign(math.inf, mp.sign(true)) if overflows else None

    def _miss(self, output: str, result: float, expected: str, kappa: Real) -> Miss:
        true, tiny = mp.mpf(expected), self.type.tiny
        error, size = result - true, max(abs(true), self.floor)
        # A result too large to have a place within the turn is not brought back to it.
        if (period := self.periods.get(output)) and 2 * self.type.ulp(result) < period.value:
            turns = mp.nint(error / period.value) * period.value
            error -= turns
            # Just under a full turn a port has no more than the spacing there, and may round to 0.
            moved = (
                true + turns if output in self.signed else max(true + turns, true % period.value)
            )
            size = max(size, min(abs(moved), period.value))
        if size > tiny:
            kappa *= max(abs(true), tiny) / size
        error = max(0, abs(error) - _rounding(true, self.vectors.digits) - self.uncertainty)
        ulp = error / self.type.ulp(size)
        figures = _float(kappa), _float(ulp), _float(ulp / max(1, kappa))
        lost = ulp > FEW and 10 * error > (min(size, period.value / 2) if period else size)
        return Miss(output, result, expected, *figures, bool(lost))


def _placed(row: Row, vector: Vector) -> Row:
    """The results under their outputs, if the port printed nothing for those that do not exist."""
    if len(row) != sum(text is not None for text in vector.expected):
        return row
    given = iter(row)
    return tuple(None if text is None else next(given) for text in vector.expected)


def _failure(result: float | None, expected: str | None) -> str:
    if expected is None:
        return "" if result is None or math.isnan(result) else "a result too many"
    if result is None:
        return "a result is missing"
    if math.isfinite(result):
        return "not infinite" if expected in INFINITIES else ""
    return "NaN" if math.isnan(result) else "infinity"


def _said(error: Exception) -> str:
    return f"raised {type(error).__name__}" + f" {quoted(str(error))}" * bool(str(error))


def _rounding(true: Real, digits: int | None) -> Real:
    """How far the written truth can be from the real one. That much is not the port's error."""
    return abs(true) * mp.mpf(10) ** (1 - min(digits or 55, 55)) / 2


def _float(x: Real) -> float:
    return float(min(x, LARGEST))
