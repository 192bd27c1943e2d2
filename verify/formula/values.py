"""What a formula can be worth, and the ways it can have no value."""

from collections.abc import Callable
from copy import copy
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb, ctx
from mpmath import mp, mpc, mpf

from ...reference.precision import real
from .. import limits

Value: TypeAlias = Any
"""A ``Fraction`` while exact, else an ``mpf``; or a tuple or dataclass of such."""

LARGEST_BITS = limits.MAGNITUDE * 33220 // 10000 + 1
LARGEST = arb((1, LARGEST_BITS))
SHORT = 64  # bits of a numerator
EXACT_BITS = 2 * LARGEST_BITS  # a longer rational goes on as an mpf


class Undefined(ArithmeticError):
    """The formula has no real value at this point. The message says why."""


class Pole(Undefined):
    """The formula divides by zero, or a function in it has a pole."""


class NotReal(Undefined):
    """mpmath's value is complex."""


class Indistinct(Undefined):
    """A value is too near a zero, a tie or a jump to tell its side, and may well not lie on it."""


class TooLarge(Undefined):
    """A value in the formula is past a stated limit."""


class TooCostly(TooLarge):
    """A function takes longer at this point than the limit allows."""


def too_large(power: int = limits.MAGNITUDE) -> TooLarge:
    return TooLarge(f"a value in it passes 10^{power}, which is the limit")


def is_number(value: Value) -> bool:
    return isinstance(value, Fraction | mpf)


def lengthened(x: Value) -> Value:
    """A number as an ``mpf``; a long rational with enough digits to keep it apart from 1."""
    if isinstance(x, Fraction) and (length := x.numerator.bit_length()) > SHORT:
        with mp.extraprec(length):
            return real(x)
    return real(x)


def ball_of(x: Fraction) -> arb:
    """As :func:`lengthened`, at the precision of Arb."""
    above, below = x.as_integer_ratio()
    if below == 1:
        return arb(above)
    if (length := above.bit_length()) > SHORT:
        with ctx.workprec(ctx.prec + length):
            return arb(above) / below
    return arb(above) / below


def middle(ball: arb) -> Fraction:
    """The middle of a ball; a stand-in of the same sign if that is vanishingly small."""
    mantissa, exponent = map(int, ball.mid().man_exp())
    exponent = min(max(exponent, -4 * LARGEST_BITS - mantissa.bit_length()), 4 * LARGEST_BITS)
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def flatten(value: Value, path: str = "") -> dict[str, Value]:
    """The single values in a result, by the path that picks each: ``""``, ``m1``, ``roots[2]``."""
    if is_dataclass(value):
        parts = {f"{path}.{f.name}".lstrip("."): getattr(value, f.name) for f in fields(value)}
    elif isinstance(value, tuple | list):
        parts = {f"{path}[{n}]": item for n, item in enumerate(value, 1)}
    else:
        return {path: Fraction(value) if type(value) is int else value}
    return {key: leaf for name, part in parts.items() for key, leaf in flatten(part, name).items()}


def mapped(value: Value, change: Callable[[str, Value], Value], path: str = "") -> Value:
    """A result with each single value changed; ``change`` gets its path too."""
    if is_dataclass(value):
        changed = copy(value)
        for f in fields(value):
            part = mapped(getattr(value, f.name), change, f"{path}.{f.name}".lstrip("."))
            object.__setattr__(changed, f.name, part)
        return changed
    if isinstance(value, tuple | list):
        items = [mapped(item, change, f"{path}[{n}]") for n, item in enumerate(value, 1)]
        return getattr(value, "_make", type(value))(items)
    return change(path, value)


def checked(value: Value, source: str) -> Value:
    """A result of ``source`` as a value of the language, if it is real, finite and in range."""
    value = finite(value, source)
    if isinstance(value, mpf) and value and mp.mag(value) > LARGEST_BITS:
        raise too_large()
    return value


def finite(value: Value, source: str) -> Value:
    """As :func:`checked`, but of any size."""
    if isinstance(value, int):
        value = Fraction(value)
    if isinstance(value, Fraction):
        return real(value) if is_unwieldy(value) else value
    if isinstance(value, mpc):
        if value.imag:
            raise NotReal(f"{source} has no real value there")
        value = value.real
    if isinstance(value, mpf) and mp.isnan(value):
        raise Undefined(f"{source} cannot be computed there")
    if isinstance(value, mpf) and mp.isinf(value):
        raise Pole(f"{source} has a pole there")
    return value


def is_unwieldy(x: Fraction) -> bool:
    """Whether a rational is too large or too long to be kept exact."""
    above, below = x.numerator.bit_length(), x.denominator.bit_length()
    return above - below > LARGEST_BITS or below > EXACT_BITS
