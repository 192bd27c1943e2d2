"""The two IEEE 754 formats, and the ways programs print their numbers."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from mpmath import mp

from ...reference.precision import Real
from ..errors import InputError, quoted

_LONGEST = 1_200  # characters; a binary64 number written out in full has under 1,100
_DECIMAL = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[edq]([+-]?[0-9]{1,9}))?")
_WITHOUT_LETTER = re.compile(r"([+-]?[0-9]?\.[0-9]+)([+-][0-9]{3})")  # Fortran's 0.1234-310
_HEXADECIMAL = re.compile(r"[+-]?0x(?:[0-9a-f]+\.?[0-9a-f]*|\.[0-9a-f]+)(?:p[+-]?[0-9]{1,9})?")
_NAN = re.compile(r"[+-]?(?:[qs]?nan[qs]?(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*)")
_INFINITY = re.compile(r"[+-]?(?:inf|infinity|∞|1\.#inf0*)")
UNCERTAINTY = re.compile(r"[0-9]{1,30}(?:\.[0-9]{1,60})?(?:e[+-]?[0-9]{1,3})?")


@dataclass(frozen=True)
class FloatType:
    name: str
    bits: int  # of the significand
    lowest: int  # the smallest normal number is 2 to this power
    highest: int  # the largest number is just under 2 to this power
    digits: int  # that read back as the same number

    @property
    def eps(self) -> Fraction:
        """The spacing of the numbers just above 1."""
        return Fraction(2) ** (1 - self.bits)

    @property
    def tiny(self) -> Real:
        """The smallest normal number. Below it the spacing shrinks no further."""
        return mp.ldexp(1, self.lowest)

    def ulp(self, x: Real) -> Real:
        """The spacing of the numbers around ``x``: one unit in its last place."""
        return mp.ldexp(1, mp.frexp(max(abs(x), self.tiny))[1] - self.bits)

    def nearest(self, x: Fraction) -> float:
        """The nearest number of this type, with ties to even; an infinity past the largest."""
        power = abs(x.numerator).bit_length() - x.denominator.bit_length()
        power -= abs(x) < Fraction(2) ** power
        spacing = Fraction(2) ** (max(power, self.lowest) + 1 - self.bits)
        result = round(x / spacing) * spacing
        if abs(result) >= 2**self.highest:
            return math.inf if x > 0 else -math.inf
        return float(result) if result or x >= 0 else -0.0

    def narrowed(self, x: float) -> float:
        """A binary64 number, rounded to this type."""
        return self.nearest(Fraction(x)) if self.bits < 53 and x and math.isfinite(x) else x


BINARY64 = FloatType("binary64", 53, -1022, 1024, 17)
BINARY32 = FloatType("binary32", 24, -126, 128, 9)


def is_minus_zero(x: float | None) -> bool:
    return x is not None and x == 0 and math.copysign(1, x) < 0


def float_type(name: str) -> FloatType:
    for known in (BINARY64, BINARY32):
        if name == known.name:
            return known
    raise InputError(f"the type is binary64 or binary32, not {quoted(str(name))}")


def read_float(text: str) -> float | None:
    """A decimal, hexadecimal or Fortran float, a NaN or an infinity; ``None`` for other text.

    >>> read_float("0.15D+01"), read_float("0x1.8p0"), read_float("-Infinity"), read_float("1,5")
    (1.5, 1.5, -inf, None)
    """
    if len(text) > _LONGEST:
        return None
    text = text.lower().replace("−", "-")
    if match := _DECIMAL.fullmatch(text) or _WITHOUT_LETTER.fullmatch(text):
        return float(f"{match[1]}e{match[2] or 0}")
    infinity = -math.inf if text.startswith("-") else math.inf
    if _HEXADECIMAL.fullmatch(text):
        try:
            return float.fromhex(text)
        except OverflowError:
            return infinity
    if _INFINITY.fullmatch(text):
        return infinity
    return math.nan if _NAN.fullmatch(text) else None


def significant_digits(text: str) -> int | None:
    """How many digits a decimal float shows; ``None`` if it is not one."""
    text = text.lower().replace("−", "-")
    match = _DECIMAL.fullmatch(text) or _WITHOUT_LETTER.fullmatch(text)
    return len(match[1].replace(".", "").lstrip("+-0")) if match else None
