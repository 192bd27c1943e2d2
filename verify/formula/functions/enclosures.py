"""Enclosures of the special functions that Arb has only in parts or for complex numbers.

The formulas are those of the NIST Digital Library of Mathematical Functions (DLMF).
"""

from collections.abc import Callable
from functools import partial
from math import comb
from typing import Any

from flint import acb, arb, ctx

from ....reference.roots import enclosed_root

UNKNOWN = arb.nan()
_HALF = arb(1) / 2
WIDE = arb((1, -20))  # a radius that stands for a range, and not for a rounding error
_LONGEST_SERIES = 10**5  # an argument at which one series passes the time limit anyway
_FAR = 4  # an argument past which the even and the odd cylinder function cancel
_LARGE = 300  # a parameter past which Arb's incomplete gamma and beta lose too many digits


def whole(n: arb) -> int:
    return int(n.unique_fmpz() or 0)


def double_factorial(x: arb) -> arb:
    return 2 ** (x / 2) * (arb.pi() / 2) ** ((x.cos_pi() - 1) / 4) * (x / 2 + 1).gamma()


def fibonacci(x: arb) -> arb:
    growth = ((1 + arb(5).sqrt()) / 2) ** x
    return (growth - x.cos_pi() / growth) / arb(5).sqrt()


def euler_polynomial(n: arb, x: arb) -> arb:
    """DLMF 24.4.22"""
    m = whole(n) + 1
    return 2 * (x.bernoulli_poly(m) - arb(2) ** m * (x / 2).bernoulli_poly(m)) / m


def elliptic(complete: Callable[..., Any], incomplete: Callable[..., Any], amplitude: int) -> Any:
    """An integral with the amplitude at that place, or without it. Parameters to 1 keep it real."""

    def integral(*arguments: arb) -> arb:
        with_amplitude = len(arguments) == amplitude + 2
        value = (incomplete if with_amplitude else complete)(*map(acb, arguments))
        others = [x for n, x in enumerate(arguments) if n != amplitude or not with_amplitude]
        return value.real if value.imag.is_zero() or all(x <= 1 for x in others) else UNKNOWN

    return integral


def jacobi_elliptic(which: int) -> Callable[[arb, arb], arb]:
    """sn, cn or dn."""
    return lambda u, m: jacobi_functions(acb(u), m)[which].real


def jacobi_functions(u: acb, m: arb) -> tuple[acb, ...]:
    """From the theta functions (DLMF 22.2), with m brought between 0 and 1 (DLMF 22.17)."""
    if m.is_zero():
        return u.sin(), u.cos(), acb(1)
    if m == 1:
        return u.tanh(), u.sech(), u.sech()
    if m > 1:
        sn, cn, dn = jacobi_functions(u * m.sqrt(), 1 / m)
        return sn / m.sqrt(), dn, cn
    if m < 0:
        sn, cn, dn = jacobi_functions(u * (1 - m).sqrt(), m / (m - 1))
        return sn / dn / (1 - m).sqrt(), cn / dn, 1 / dn
    if not 0 < m < 1:
        return (acb(UNKNOWN),) * 3
    quarter = arb.pi() / 2 / (1 - m).sqrt().agm()
    tau = acb(0, (1 - m).sqrt().agm() / m.sqrt().agm())
    theta: Any = acb.modular_theta
    at_u, at_0 = theta(u / (2 * quarter), tau), theta(acb(0), tau)
    pairs = enumerate(((2, 1), (3, 1), (3, 2)))
    return tuple(at_0[above] / at_0[below] * at_u[n] / at_u[3] for n, (above, below) in pairs)


def bessel_j(x: arb, n: arb) -> arb:
    """Arb's series overstates the range on a wide ball. The slope is at most 1 (DLMF 10.14.1)."""
    if x.rad() > WIDE and (n.is_integer() or (n >= 1 and x >= 0)):
        return _accurate(arb.bessel_j, x.mid(), n, WIDE) + arb(0, x.rad())
    return x.bessel_j(n)


def bessel_y(x: arb, n: arb) -> arb:
    """On a wide ball the slope is under √(J² + Y²) of the next order, which falls with x and grows
    with the order (DLMF 10.9.30)."""
    if not (x.rad() > WIDE and x > 0):
        return x.bessel_y(n)
    j, y = (_accurate(kind, x.lower(), abs(n) + 1, WIDE) for kind in (arb.bessel_j, arb.bessel_y))
    slope = abs(acb(j, y)).upper()
    return _accurate(arb.bessel_y, x.mid(), n, WIDE) + arb(0, slope * x.rad())


def _accurate(kind: Callable[[arb, arb], arb], x: arb, n: arb, error: arb) -> arb:
    """A Bessel function to that absolute error. Arb sums the power series only if it is given
    twice as many bits as x, and that series cancels by less."""
    if (ball := kind(x, n)).rad() < error or not abs(x) < _LONGEST_SERIES:
        return ball
    with ctx.workprec(ctx.prec + 20 + 2 * whole(abs(x).upper().ceil())):
        return kind(x, n)


def bessel(kind: Callable[[arb, arb], arb]) -> Callable[..., arb]:
    """J or Y, or a derivative (DLMF 10.6.7)."""

    def function(n: arb, x: arb, derivative: arb | None = None) -> arb:
        if derivative is None:
            return kind(x, n)
        order = whole(derivative)
        terms = ((-1) ** k * comb(order, k) * kind(x, n - order + 2 * k) for k in range(order + 1))
        return sum(terms, arb(0)) / 2**order

    return function


def bessel_zero(kind: Callable[[arb, arb], arb], shift: float) -> Callable[..., arb]:
    """The k-th zero of J or of Y, at which their phase θ (DLMF 10.18.3) is (k − ``shift``)π.

    √(x² − n²)·(J² + Y²) rises to 2/π (Watson, Bessel Functions, §13.74). So beyond x = n, θ lies
    under its approximation in ``_at_phase`` by less than π/4, which brackets each zero. The zeros
    of the derivatives lie between those of the functions (DLMF 10.21.3).
    """

    def root(n: arb, order: int, low: arb, high: arb) -> arb:
        error = arb((1, 20 - ctx.prec))
        function = bessel(lambda x, n: _accurate(kind, x, n, error))
        if not (low.is_finite() and high.is_finite()):
            return UNKNOWN
        return enclosed_root(lambda x: function(n, x, arb(order)), low.upper(), high.lower())

    def plain(n: arb, k: arb) -> arb:
        return root(n, 0, _at_phase(n, k - shift - 0.125), _at_phase(n, k - shift + 0.375))

    def zero(n: arb, k: arb, derivative: arb | None = None) -> arb:
        if not n.is_exact():  # every zero grows with the order (DLMF §10.21(iv))
            return zero(n.lower(), k, derivative).union(zero(n.upper(), k, derivative))
        if derivative is None or derivative.is_zero():
            return plain(n, k)
        if kind is bessel_y:
            return root(n, 1, plain(n, k), plain(n, k + 1))
        if k == 1:
            return n if n.is_zero() else root(n, 1, n, plain(n, k))
        return root(n, 1, plain(n, k - 1), plain(n, k))

    return zero


def _at_phase(n: arb, half_turns: arb) -> arb:
    """Where √(x² − n²) − n·arccos(n/x) − π/4 is so many times π."""
    angle = arb.pi() * (half_turns + 0.25)

    def excess(root: arb) -> arb:
        return root - n * arb.atan2(root, n) - angle

    root = enclosed_root(excess, (angle / 2).mid(), (2 * (angle + n)).mid())
    return (root * root + n * n).sqrt()


def struve(sign: int) -> Callable[[arb, arb], arb]:
    """DLMF 11.2.1 and 11.2.2"""
    return lambda n, x: (
        (x / 2) ** (n + 1) * (sign * x * x / 4).hypgeom([1], [1.5, n + 1.5], regularized=True)
    )


def kelvin(second_kind: bool, part: str) -> Callable[[arb, arb], arb]:
    """DLMF 10.61.1 and 10.61.2"""

    def function(n: arb, x: arb) -> arb:
        if not (x >= 0 or (n.is_integer() and not second_kind)):
            return UNKNOWN
        if second_kind and x.is_zero():  # DLMF 10.65.3 and 10.65.4
            finite = -arb.pi() / 4 if part == "imag" and n.is_zero() else UNKNOWN
            return _HALF if part == "real" and abs(n) == 2 else finite
        if second_kind:
            value = acb(-n / 2).exp_pi_i() * (x * acb(0.25).exp_pi_i()).bessel_k(n)
        else:
            value = (x * acb(0.75).exp_pi_i()).bessel_j(n)
        result: arb = getattr(value, part)
        return result

    return function


def laguerre(n: arb, a: arb, x: arb) -> arb:
    """DLMF 18.5.12, where Arb's own form has no value."""
    if (value := x.laguerre_l(n, a)).is_finite():
        return value
    return _times_lead(n, a, lambda regularized: x.hypgeom_1f1(-n, a + 1, regularized))


def jacobi(n: arb, a: arb, b: arb, x: arb) -> arb:
    """DLMF 18.5.7, where Arb's own form has no value."""
    if (value := x.jacobi_p(n, a, b)).is_finite():
        return value
    return _times_lead(n, a, partial(((1 - x) / 2).hypgeom_2f1, -n, n + a + b + 1, a + 1))


def _times_lead(n: arb, a: arb, series: Callable[[bool], arb]) -> arb:
    """binomial(n + a, n) times a series with the lower parameter a + 1, regularised or not."""
    if (value := binomial(n + a, n) * series(False)).is_finite():
        return value
    return (n + a + 1).gamma() * (n + 1).rgamma() * series(True)


def tricomi(a: arb, b: arb, x: arb) -> arb:
    """DLMF 13.6.19 for the polynomials, and §13.2(iii) at zero."""
    if x > 0:
        return x.hypgeom_u(a, b)
    if a.is_integer() and a <= 0:
        return a.cos_pi() * (1 - a).gamma() * laguerre(-a, b - 1, x)
    if x < 0 and a.is_integer() and b.is_integer() and b > a:  # DLMF 13.2.40
        return tricomi(a - b + 1, 2 - b, x) / x ** whole(b - 1)
    return (1 - b).gamma() * (a - b + 1).rgamma() if x.is_zero() and b < 1 else UNKNOWN


def zeta(s: arb, a: arb | None = None) -> arb:
    """Below a = 0, only a whole power keeps the first terms real."""
    if a is None or (a.is_zero() and s < 0):
        return s.zeta()
    return acb(s).zeta(acb(a)).real if a > 0 or s.is_integer() else UNKNOWN


def polylog(s: arb, x: arb) -> arb:
    return s.zeta() if x == 1 and s > 1 else x.polylog(s)


def clausen(part: str) -> Callable[[arb, arb], arb]:
    return lambda s, x: getattr(acb(0, x).exp().polylog(s), part)


def _tail(logarithm: Callable[[acb], acb], slope: Callable[[acb], acb], start: arb) -> arb:
    """The integral of a density from a point to the end that lies away from its peak, with the
    sign of that direction. Its ``logarithm`` is concave, and analytic within 1 of the real axis."""

    def density(u: acb, _: bool) -> acb:
        if not abs(u.imag) < 1:
            return acb(UNKNOWN)
        return (logarithm(u.mid()) + slope(u) * (u - u.mid())).exp()  # the mean value form

    way = -1 if slope(acb(start.mid())).real.mid() > 0 else 1
    top, reach = logarithm(acb(start.mid())).real, arb((way, -ctx.prec // 2))
    goal = arb((1, -ctx.prec))
    while logarithm(end := acb((start + reach).mid())).real - top > goal.log():
        reach *= 2
    rest = (logarithm(end).exp() / slope(end)).real.abs_upper()  # it lies under its tangent
    tolerance = goal * top.exp() * abs(reach) / ctx.prec
    body = acb.integral(density, start, end, rel_tol=goal, abs_tol=tolerance, use_heap=True).real
    return body + arb(0, rest)


def _share(upper: bool, size: arb, start: Callable[[], arb], *density: Any) -> arb:
    """One side of a distribution with a parameter of that size, as :func:`_tail` takes it."""
    logarithm, slope = density
    with ctx.workprec(ctx.prec + 20 + 2 * whole(size.log_base(2).upper().ceil())):
        point = start()
        tail = _tail(logarithm(), slope, point)
        beyond = not slope(acb(point.mid())).real.mid() > 0
        return abs(tail) if beyond == upper else 1 - abs(tail)


def regularised_gamma(a: arb, x: arb, upper: bool = False) -> arb:
    """For a large parameter by integration, in u = ln t."""
    if not (a > _LARGE and a / 2 < x < 2 * a):
        return (x.gamma_upper if upper else x.gamma_lower)(a, regularized=1)

    def logarithm() -> Callable[[acb], acb]:
        scale = a.lgamma()
        return lambda u: a * u - u.exp() - scale

    return _share(upper, a, x.log, logarithm, lambda u: a - u.exp())


def regularised_beta(a: arb, b: arb, x: arb) -> arb:
    """For a large parameter by integration, in u = ln(t/(1 − t))."""
    if x.is_zero() or x == 1:
        return x
    if not (a.max(b) > _LARGE and 0 < x < 1):
        return x.beta_lower(a, b, regularized=1)

    def logarithm() -> Callable[[acb], acb]:
        scale = a.lgamma() + b.lgamma() - (a + b).lgamma()
        return lambda u: -a * (-u).exp().log1p() - b * u.exp().log1p() - scale

    def slope(u: acb) -> acb:
        return a / (1 + u.exp()) - b / (1 + (-u).exp())

    return _share(False, a + b, lambda: (x / (1 - x)).log(), logarithm, slope)


def incomplete_gamma(a: arb, low: arb, high: arb | None = None) -> arb:
    if a > _LARGE and low >= 0 and (high is None or high >= 0):
        if high is None or low > a:
            beyond = 0 if high is None else regularised_gamma(a, high, True)
            return a.gamma() * (regularised_gamma(a, low, True) - beyond)
        return a.gamma() * (regularised_gamma(a, high) - regularised_gamma(a, low))
    if high is None:
        return low.gamma_upper(a)
    if a > 0 and not low > a:
        return high.gamma_lower(a) - low.gamma_lower(a)
    return low.gamma_upper(a) - high.gamma_upper(a)


def incomplete_beta(a: arb, b: arb, low: arb | None = None, high: arb | None = None) -> arb:
    low, high = arb(0) if low is None else low, arb(1) if high is None else high
    if a.min(b) > 0 and a.max(b) > _LARGE and low.min(high) >= 0 and low.max(high) <= 1:
        if low.min(high) * (a + b) > a:  # both shares are near 1, and their complements small
            a, b, low, high = b, a, 1 - high, 1 - low
        share = regularised_beta(a, b, high) - regularised_beta(a, b, low)
        return share * a.gamma() * b.gamma() * (a + b).rgamma()
    return high.beta_lower(a, b) - (0 if low.is_zero() else low.beta_lower(a, b))


def binomial(x: arb, n: arb) -> arb:
    if x.is_integer() and x < 0 and n.is_integer() and n >= 0:
        return n.cos_pi() * binomial(n - x - 1, n)
    return (x + 1).gamma() * (n + 1).rgamma() * (x - n + 1).rgamma()


def rising(x: arb, n: arb) -> arb:
    """From a whole number below 1, Arb's quotient of gamma functions has no value."""
    if x.is_integer() and x <= 0 and n.is_integer():
        return n.cos_pi() * (1 - x).gamma() * (1 - x - n).rgamma()
    return x.rising(n)


def _even_and_odd(a: arb, x: arb) -> tuple[arb, arb]:
    """The two solutions of the parabolic cylinder equation, DLMF 12.7.12 and 12.7.13."""
    half_square = x * x / 2
    decay = (-half_square / 2).exp()
    return (
        decay * half_square.hypgeom_1f1(a / 2 + 0.25, _HALF),
        decay * x * half_square.hypgeom_1f1(a / 2 + 0.75, 3 * _HALF),
    )


def cylinder_u(a: arb, x: arb) -> arb:
    """DLMF 12.7.14; else 12.4.1 with 12.2.6 and 12.2.7."""
    scale = 2 ** (-a / 2 - 0.25)
    if x < -_FAR:  # DLMF 12.2.15
        return arb.pi() * (a + 0.5).rgamma() * cylinder_v(a, -x) - a.sin_pi() * cylinder_u(a, -x)
    if x > _FAR:
        return scale * (-x * x / 4).exp() * (x * x / 2).hypgeom_u(a / 2 + 0.25, _HALF)
    even, odd = _even_and_odd(a, x)
    both = even * (a / 2 + 0.75).rgamma() - arb(2).sqrt() * odd * (a / 2 + 0.25).rgamma()
    return arb.const_sqrt_pi() * scale * both


def cylinder_w(a: arb, x: arb) -> arb:
    """DLMF 12.14.8 with 12.14.1, 12.14.2, 12.14.15 and 12.14.16."""
    ratio = abs(acb(0.25, a / 2).gamma() * acb(0.75, a / 2).rgamma()).sqrt()
    z = acb(0, x * x / 2)
    even = z.hypgeom_1f1(acb(0.25, -a / 2), acb(0.5)) * ratio
    odd = z.hypgeom_1f1(acb(0.75, -a / 2), acb(1.5)) * x * arb(2).sqrt() / ratio
    return ((even - odd) * (-z / 2).exp()).real / arb(8).root(4)


def cylinder_v(a: arb, x: arb) -> arb:
    """DLMF 12.4.2 with 12.2.8 and 12.2.9."""
    if x < -_FAR:  # DLMF 12.2.16
        return a.sin_pi() * cylinder_v(a, -x) + a.cos_pi() * (0.5 - a).rgamma() * cylinder_u(a, -x)
    even, odd = _even_and_odd(a, x)
    first, second = (0.75 - a / 2).rgamma(), (0.25 - a / 2).rgamma()
    even *= first * first * (a / 2 + 0.25).rgamma()
    odd *= arb(2).sqrt() * second * second * (a / 2 + 0.75).rgamma()
    return arb.pi() * 2 ** (a / 2 + 0.25) * (even + odd)
