"""A formula over whole columns in floats, as intervals that surely hold the true values.

NaN stands for "not known". The bounds take NumPy's elementary functions to be good to 64 ulps;
they are good to about four.
"""

import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np

from ..notation.decimals import decimal
from . import tree
from .functions import lookup

_ARITHMETIC, _LIBRARY = 4, 64  # ulps
_UNDERFLOW = 1e-290
_DIGITS = 40  # of a constant: more than any type of float holds
# The type with more bits than float64, on machines where it is one of IEEE 754's.
EXTENDED = np.longdouble if np.finfo(np.longdouble).nmant in (63, 112) else None
_PI = "3.14159265358979323846264338327950288419717"
_CONSTANTS = {"pi": _PI, "π": _PI, "e": "2.71828182845904523536028747135266249775725"}


class Unsupported(Exception):
    """The formula holds something that has no interval form."""


class FloatBounds(NamedTuple):
    low: Any
    high: Any


def around(low: Any, high: Any = None, ulps: int = _ARITHMETIC) -> FloatBounds:
    """An interval widened by some ulps of its own type; unknown unless both ends are finite."""
    high = low if high is None else high
    error = ulps * _eps(low)
    unknown = (low - high) * 0  # NaN unless both are finite
    return FloatBounds(
        low - (np.abs(low) * error + _UNDERFLOW) + unknown,
        high + (np.abs(high) * error + _UNDERFLOW) + unknown,
    )


def _eps(x: Any) -> float:
    return float(np.finfo(x.dtype).eps)


@lru_cache(maxsize=1024)
def constant(value: Fraction, kind: Any = np.float64) -> FloatBounds:
    if abs(value) > 10**300:
        raise Unsupported
    return around(kind(decimal(value, _DIGITS) if abs(value) > _UNDERFLOW / 2 else 0))


def _negative(x: FloatBounds) -> FloatBounds:
    return FloatBounds(-x.high, -x.low)


def _add(x: FloatBounds, y: FloatBounds) -> FloatBounds:
    return around(x.low + y.low, x.high + y.high)


def _multiply(x: FloatBounds, y: FloatBounds) -> FloatBounds:
    a, b, c, d = x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high
    low = np.minimum(np.minimum(a, b), np.minimum(c, d))
    return around(low, np.maximum(np.maximum(a, b), np.maximum(c, d)))


def _reciprocal(x: FloatBounds) -> FloatBounds:
    signed = (x.low > 0) | (x.high < 0)
    return around(np.where(signed, 1 / x.high, np.nan), 1 / x.low)


def _divide(x: FloatBounds, y: FloatBounds) -> FloatBounds:
    return _multiply(x, _reciprocal(y))


def size(x: FloatBounds) -> FloatBounds:
    return FloatBounds(np.maximum(np.maximum(x.low, -x.high), 0), np.maximum(-x.low, x.high))


def rising(function: Callable[[Any], Any]) -> Callable[[FloatBounds], FloatBounds]:
    return lambda x: around(function(x.low), function(x.high), _LIBRARY)


def falling(function: Callable[[Any], Any]) -> Callable[[FloatBounds], FloatBounds]:
    return lambda x: around(function(x.high), function(x.low), _LIBRARY)


def _wave(function: Callable[[Any], Any]) -> Callable[[FloatBounds], FloatBounds]:
    """For sin and cos, whose slope is at most 1."""

    def bounded(x: FloatBounds) -> FloatBounds:
        error = x.low.dtype.type(_LIBRARY * _eps(x.low))
        at_low, reach = function(x.low), (x.high - x.low) * (1 + error) + error
        return around(at_low - reach, at_low + reach)

    return bounded


def _degree(like: FloatBounds) -> FloatBounds:
    return around(like.low.dtype.type(_PI) / 180)


def radians(x: FloatBounds) -> FloatBounds:
    return _multiply(x, _degree(x))


def degrees(x: FloatBounds) -> FloatBounds:
    return _divide(x, _degree(x))


def then(*steps: Callable[[FloatBounds], FloatBounds]) -> Callable[[FloatBounds], FloatBounds]:
    def composed(x: FloatBounds) -> FloatBounds:
        for step in steps:
            x = step(x)
        return x

    return composed


def fractional_part(x: FloatBounds) -> FloatBounds:
    whole = np.where(np.floor(x.low) == np.floor(x.high), np.floor(x.low), np.nan)
    return around(x.low - whole, x.high - whole)


_sin, _cos = _wave(np.sin), _wave(np.cos)
CIRCULAR: dict[str, Callable[[FloatBounds], FloatBounds]] = {
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _divide(_sin(x), _cos(x)),
    "cot": lambda x: _divide(_cos(x), _sin(x)),
    "sec": then(_cos, _reciprocal),
    "csc": then(_sin, _reciprocal),
}
_OPERATORS = {"+": _add, "-": lambda x, y: _add(x, _negative(y)), "*": _multiply, "/": _divide}


def bounds(
    node: tree.Node, values: Mapping[str, FloatBounds], kind: Any = np.float64
) -> FloatBounds:
    """The values have to be of that ``kind`` of float."""
    operands = (bounds(operand, values, kind) for operand in node.operands)
    match node:
        case tree.Number():
            return constant(node.value, kind)
        case tree.Name() if node.name in values:
            return values[node.name]
        case tree.Name() if node.name in _CONSTANTS:
            return around(kind(_CONSTANTS[node.name]))
        case tree.Negative():
            return _negative(next(operands))
        case tree.Chain():
            result = next(operands)
            for sign, operand in zip(node.operators, operands, strict=True):
                result = _OPERATORS[sign](result, operand)
            return result
        case tree.Power(operands=(_, tree.Number(value=n))) if n in range(1, 33):
            return reduce(_multiply, [next(operands)] * int(n))
        case tree.Power():
            base, exponent = operands
            return rising(np.exp)(_multiply(exponent, rising(np.log)(base)))
        case tree.Call() if form := _form(node.function):
            return form(next(operands))
    raise Unsupported


def _form(name: str) -> Callable[[FloatBounds], FloatBounds] | None:
    make = lookup(name).floats
    return make(sys.modules[__name__]) if make else None
