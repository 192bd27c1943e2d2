"""The values of functions at rational points, where those are rational and not too long.

Each gives None elsewhere. An exact value settles a tie or a zero, which no enclosure can.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import factorial, prod
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from ..values import LARGEST_BITS

Exact: TypeAlias = Fraction | int | None

_TERMS = 1000
_HALF = Fraction(1, 2)


def _length(*numbers: Fraction) -> int:
    return max(max(x.numerator.bit_length(), x.denominator.bit_length()) for x in numbers)


def _count(n: Fraction, *others: Fraction) -> int | None:
    """``n`` as a number of terms or factors, if so many of the ``others`` make a short result."""
    short = n * _length(n, *others) <= LARGEST_BITS
    return int(n) if n.denominator == 1 and 0 <= n <= _TERMS and short else None


def _fraction(x: Any) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def power(base: Fraction, exponent: Fraction) -> Exact:
    if base in (0, 1):
        return base if exponent else 1
    if (degree := exponent.denominator) > 1:
        if base < 0 or degree > _length(base):
            return None
        root = Fraction(*(int(fmpz(n).root(degree)) for n in base.as_integer_ratio()))
        return power(root, Fraction(exponent.numerator)) if root**degree == base else None
    if base == -1:
        return -1 if exponent % 2 else 1
    return base ** int(exponent) if _length(base) * abs(exponent) <= 2 * LARGEST_BITS else None


def cube_root(x: Fraction) -> Exact:
    root = power(abs(x), Fraction(1, 3))
    return root and (root if x > 0 else -root)


def logarithm(base: int) -> Callable[[Fraction], Exact]:
    def exponent(x: Fraction) -> Exact:
        whole = x.numerator * x.denominator
        twos = (whole & -whole).bit_length() - 1
        if 1 not in (x.numerator, x.denominator) or base**twos != whole:
            return None
        return twos if x >= 1 else -twos

    return exponent


_SINES = {0: 0, 30: _HALF, 90: 1, 150: _HALF, 180: 0, 210: -_HALF, 270: -1, 330: -_HALF}
_TANGENTS = {0: 0, 45: 1, 135: -1}


def sine(degrees: Fraction) -> Exact:
    """By Niven's theorem there are no others."""
    return _SINES.get(int(degrees) % 360) if degrees.denominator == 1 else None  # type: ignore[return-value]


def tangent(degrees: Fraction) -> Exact:
    return _TANGENTS.get(int(degrees) % 180) if degrees.denominator == 1 else None


def angle_of(function: Callable[[Fraction], Exact], degrees: range) -> Callable[[Fraction], Exact]:
    """The inverse of one of the two above, within a range."""
    known: Mapping[Exact, int] = {function(Fraction(angle)): angle for angle in degrees}
    return known.get


def direction(y: Fraction, x: Fraction) -> Exact:
    if x and y and abs(x) != abs(y):
        return None
    size = 90 if y and not x else (45 if x > 0 else 135) if y else 180 * (x < 0)
    return -size if y < 0 else size


def rising(x: Fraction, n: Fraction) -> Exact:
    count = _count(n, x)
    return None if count is None else prod(x + k for k in range(count))


def binomial(x: Fraction, n: Fraction) -> Exact:
    if n.denominator == 1 and n < 0 and (x >= 0 or x.denominator > 1):
        return 0
    product = rising(x - n + 1, n)
    return product and Fraction(product, factorial(int(n)))


def beta(a: Fraction, b: Fraction) -> Exact:
    for x, n in ((a, b), (b, a)):
        if n > 0 and (product := rising(x, n)):
            return Fraction(factorial(int(n) - 1)) / product
    return None


def of_count(function: Callable[[Any], Any], shift: int = 0) -> Callable[[Fraction], Exact]:
    """For a sequence that Python or FLINT has, counted from ``shift``."""

    def term(n: Fraction) -> Exact:
        count = _count(n - shift)
        return None if count is None else _fraction(fmpq(function(count)))

    return term


def polynomial(make: Callable[[int], Any]) -> Callable[[Fraction, Fraction], Exact]:
    """For a family of polynomials that FLINT has."""

    def value(n: Fraction, x: Fraction) -> Exact:
        degree = _count(n, x)
        return None if degree is None else _at(make(degree), x)

    return value


def _at(coefficients: Any, x: Fraction) -> Fraction:
    return _fraction(fmpq_poly(coefficients)(fmpq(*x.as_integer_ratio())))


def associated_legendre(n: Fraction, m: Fraction, x: Fraction) -> Exact:
    """(−1)^m (1 − x²)^(m/2) times the m-th derivative of Pₙ."""
    degree, order = _count(n, x), _count(m, x)
    if degree is None or order is None:
        return None
    derived = fmpq_poly.legendre_p(degree)
    for _ in range(order):
        derived = derived.derivative()
    factor, rest = power(1 - x * x, m / 2), _at(derived, x)
    return 0 if not rest else None if factor is None else (-1) ** order * factor * rest


def hypergeometric(above: list[Fraction], below: list[Fraction], x: Fraction) -> Exact:
    """The series, if it ends before it meets a pole."""
    counts = [n for a in above if (n := _count(-a, x, *above, *below)) is not None]
    if not counts or any(b.denominator == 1 and 0 <= -b < min(counts) for b in below):
        return None
    total = Fraction(1)
    for k in reversed(range(min(counts))):
        total = 1 + total * x * prod(a + k for a in above) / prod(b + k for b in below) / (k + 1)
    return total


def clausen(parity: int, s: Fraction, x: Fraction) -> Exact:
    """The sine series (``parity`` 1) or the cosine series, where it is constant in x."""
    if not x:
        return 0 if parity else None
    if s > 0 or s % 2 != parity:
        return None
    return 0 if s else -_HALF


def _recurrence(
    n: Fraction, step: Callable[[int], tuple[Fraction, Fraction]], *given: Fraction
) -> Exact:
    """pₙ, where pₖ₊₁ = a·pₖ − b·pₖ₋₁ and ``step(k)`` gives a and b."""
    if (degree := _count(n, *given)) is None:
        return None
    before, now = Fraction(0), Fraction(1)
    for a, b in map(step, range(degree)):
        before, now = now, a * now - b * before
    return now


def hermite(n: Fraction, x: Fraction) -> Exact:
    return _recurrence(n, lambda k: (2 * x, Fraction(2 * k)), x)


def laguerre(n: Fraction, a: Fraction, x: Fraction) -> Exact:
    return _recurrence(n, lambda k: ((2 * k + 1 + a - x) / (k + 1), (k + a) / (k + 1)), a, x)


def tricomi(a: Fraction, b: Fraction, x: Fraction) -> Exact:
    value = laguerre(-a, b - 1, x)
    return value and value * (-1) ** int(-a) * factorial(int(-a))


def zeta(s: Fraction, a: Fraction = Fraction(1)) -> Exact:
    """DLMF 25.11.14"""
    value = polynomial(fmpq_poly.bernoulli_poly)(1 - s, a)
    return value and value / (s - 1)


def gegenbauer(n: Fraction, a: Fraction, x: Fraction) -> Exact:
    if n.denominator == a.denominator == 1 and 0 <= -2 * a < n:  # (1 − 2xt + t²)^−a ends before
        return 0
    return _recurrence(n, lambda k: (2 * x * (k + a) / (k + 1), (k + 2 * a - 1) / (k + 1)), a, x)


def jacobi(n: Fraction, a: Fraction, b: Fraction, x: Fraction) -> Exact:
    lead, series = binomial(n + a, n), hypergeometric([-n, n + a + b + 1], [a + 1], (1 - x) / 2)
    return None if lead is None or series is None else lead * series
