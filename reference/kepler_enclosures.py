"""Balls that are proved to hold the values of the functions in ``kepler``, by the same names.

A root is found by mpmath, and proved by the mean value theorem: if f rises at least at the rate k
everywhere, its root lies within |f(x)|/k of any x.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flint import arb, ctx
from mpmath import mp

from . import kepler
from .balls import enclosure, require
from .precision import Real
from .roots import to_ball, to_mpf

__all__: list[str] = []

_GUARD_BITS = 20


@contextmanager
def _sharper(e: arb) -> Iterator[None]:
    """With the bits that are lost next to the parabola."""
    lost = 0 if e == 1 else max(0, -mp.mag(to_mpf(abs(1 - e).lower()) or 1))
    with ctx.workprec(ctx.prec + 2 * lost + _GUARD_BITS), mp.workprec(ctx.prec):
        yield


def _root(
    solve: Callable[[Real, Real], Real], mean: arb, e: arb, f: Callable[[arb], arb], rate: arb
) -> arb:
    near = to_ball(solve(to_mpf(mean), to_mpf(e)))
    return near + arb(0, (abs(f(near)) / rate).upper())


def eccentric(mean: arb, e: arb) -> arb:
    require(e >= 0, e < 1)
    with _sharper(e):
        return _root(kepler.eccentric_anomaly, mean, e, lambda x: x - e * x.sin() - mean, 1 - e)


def _hyperbolic(mean: arb, e: arb) -> arb:
    """H = asinh((M + H)/e), in which form the residual does not grow with M."""
    require(e > 1)
    with _sharper(e):
        return _root(
            kepler.hyperbolic_anomaly, mean, e, lambda x: x - ((mean + x) / e).asinh(), (e - 1) / e
        )


def _parabolic(mean: arb) -> arb:
    return 2 * ((3 * mean / 2).asinh() / 3).sinh()


def _other_anomaly(angle: arb, e: arb) -> arb:
    """v from E in the same revolution; with −e, E from v."""
    beta = e / (1 + ((1 - e) * (1 + e)).sqrt())
    return angle + 2 * (beta * angle.sin() / (1 - beta * angle.cos())).atan()


def mean_from_true(true: arb, e: arb) -> arb:
    require(e >= 0)
    with _sharper(e):
        if e < 1:
            anomaly = _other_anomaly(true, -e)
            return anomaly - e * anomaly.sin()
        below = 1 + e * true.cos()
        require(below > 0, e == 1 or e > 1)
        if e == 1:
            tangent = (true / 2).tan()
            return tangent + tangent * tangent * tangent / 3
        sinh = ((e - 1) * (e + 1)).sqrt() * true.sin() / below
        return e * sinh - sinh.asinh()


def _place(mean: arb, q: arb, e: arb) -> kepler.Place:
    """``fallen`` is how far the body is behind the perihelion, along the axis."""
    if e == 1:
        tangent = _parabolic(mean)
        true, fallen, y = 2 * tangent.atan(), q * tangent * tangent, 2 * q * tangent
    else:
        anomaly = eccentric(mean, e) if e < 1 else _hyperbolic(mean, e)
        sine = arb.sin if e < 1 else arb.sinh
        factor, half = ((1 + e) / abs(1 - e)).sqrt(), sine(anomaly / 2)
        fallen, y = 2 * q * half * half / abs(1 - e), q * factor * sine(anomaly)
        true = _other_anomaly(anomaly, e) if e < 1 else 2 * (factor * (anomaly / 2).tanh()).atan()
    return kepler.Place(true, q + e * fallen, q - fallen, y)


eccentric_anomaly = enclosure(eccentric)
hyperbolic_anomaly = enclosure(_hyperbolic)
parabolic_anomaly = enclosure(_parabolic)
mean_anomaly = enclosure(mean_from_true)


@enclosure
def true_anomaly(mean: arb, e: arb) -> arb:
    with _sharper(e):
        true: arb = _place(mean, arb(1), e).true_anomaly
    return true


@enclosure
def place(t: arb, q: arb, e: arb, gm: arb | int = 1) -> kepler.Place:
    require(q > 0, gm > 0)
    with _sharper(e):
        cube = arb(1) / 2 if e == 1 else abs(1 - e) ** 3
        return _place(t * (gm * cube / q**3).sqrt(), q, e)
