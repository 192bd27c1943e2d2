"""Balls that are proved to hold the values of the closed formulas in ``formulas``.

Rotations are made one after another, and the forces of the frame come from its angular velocity,
so that these are also a second route to Oppolzer's expanded formulas.
"""

from collections.abc import Callable, Sequence
from typing import Any

from flint import acb, arb, ctx, fmpq

from ..balls import (
    Triple,
    ceiling,
    cross,
    degrees,
    direction,
    dot,
    enclosure,
    into_space,
    listed,
    orbit_axes,
    radians,
    require,
    turned,
    whole,
)
from ..kepler_enclosures import eccentric, mean_from_true
from . import formulas
from .elements import Elements, Proportional
from .formulas import LARGEST_INDEX
from .frame import State
from .series import Series, binomial

Group = Sequence[arb]

_QUADRATURE_BITS = 1_200  # beyond them Arb's quadrature takes longer than an estimate is worth


def _indices(*numbers: arb) -> list[int]:
    return [whole(x, LARGEST_INDEX) for x in numbers]


def _ellipse(e: arb) -> arb:
    """cos φ, where e = sin φ."""
    require(e >= 0, e < 1)
    return ((1 - e) * (1 + e)).sqrt()


def _bessel(index: int, x: arb) -> arb:
    """With the bits that its series loses to cancellation."""
    require(abs(x) < 10 * LARGEST_INDEX)
    with ctx.workprec(ctx.prec + 3 * ceiling(abs(x))):
        return x.bessel_j(index)


@enclosure
def J(index: arb, multiple: arb, e: arb) -> arb:
    return _bessel(_indices(index, multiple)[0], multiple * e)


@enclosure
def G(i: arb, e: arb) -> arb:
    [k], cos_phi = _indices(i), _ellipse(e)
    if not k:
        return -3 * e / 2
    square = (1 + cos_phi) / 2
    return (_bessel(k - 1, k * e) * square - _bessel(k + 1, k * e) * e * e / (4 * square)) / k


@enclosure
def V(n: arb, i: arb, e: arb) -> arb:
    """By the hypergeometric series of section 5, 14)."""
    (upper, lower), _ = _indices(n, i), _ellipse(e)
    require(lower >= 0)
    if not (front := binomial(-upper, lower) * (2 if lower else 1)):
        return arb(0)
    bracket = (e * e).hypgeom_2f1((n + i) / 2, (n + i + 1) / 2, i + 1)
    return arb(fmpq(front.numerator, front.denominator)) * (-e / 2) ** lower * bracket


@enclosure
def D(i: arb, p: arb, e: arb) -> arb:
    (upper, lower), _ = _indices(i, p), _ellipse(e)
    require(upper >= 0, lower >= 0)
    if not lower:
        return {0: arb(1), 1: -e / 2}.get(upper, arb(0))
    return i * (_bessel(lower - upper, p * e) - _bessel(lower + upper, p * e)) / p


@enclosure
def E(n: arb, i: arb, e: arb) -> arb:
    """Fourier's integral over M, taken by the eccentric anomaly. It is about eⁱ in size."""
    (upper, lower), _ = _indices(n, i), _ellipse(e)
    require(lower >= 0)
    if not upper or e.is_zero():
        return arb(int(not lower))
    require(e > 0)
    bits = ctx.prec + 20 + lower * ceiling(-e.log_base(2))
    require(bits <= _QUADRATURE_BITS)

    def integrand(u: acb, _analytic: bool) -> acb:
        sine, cosine = u.sin_cos_pi()
        return (1 - e * cosine) ** (1 - upper) * (lower * (arb.pi() * u - e * sine)).cos()

    with ctx.workprec(bits):
        return acb.integral(integrand, 0, 1).real * (2 if lower else 1)


def _exact(series: Callable[..., Series]) -> Callable[..., Any]:
    """Of a function that gives fractions."""

    def balls(*numbers: arb) -> tuple[arb, ...]:
        try:
            found = series(*_indices(*numbers))
        except ValueError:
            require(False)
        return tuple(arb(fmpq(x.numerator, x.denominator)) for x in found)

    return enclosure(balls)


J_series = _exact(formulas.J_series)
G_series = _exact(formulas.G_series)
V_series = _exact(formulas.V_series)
D_series = _exact(formulas.D_series)
E_series = _exact(formulas.E_series)
W_coefficients = _exact(formulas.W_coefficients)


@enclosure
def W_term(n: arb, ratio: arb, cosine: arb) -> arb:
    [degree] = _indices(n)
    require(degree >= 0)
    before, now = arb(0), arb(1)
    with ctx.workprec(ctx.prec + 2 * degree):
        for k in range(1, degree + 1):  # Gegenbauer's recurrence for the index 3/2
            before, now = now, ((2 * k + 1) * cosine * now - (k + 1) * before) / k
    return ratio**degree * now if degree else arb(0)


def _inverse_cube(vector: Group) -> arb:
    return 1 / dot(vector, vector).sqrt() ** 3


def _w(moon: Group, sun: Group, sun_gm: arb) -> arb:
    apart = [s - m for s, m in zip(listed(sun, 3, 3), listed(moon, 3, 3), strict=True)]
    return sun_gm * (_inverse_cube(apart) - _inverse_cube(sun))


def _sun_fixed(sun: Group) -> Triple:
    xi, eta, perigee, tilt, node, gamma, height = listed(sun, 2, 7)
    require(gamma > -1)
    return into_space((xi / (1 + gamma), eta / (1 + gamma), height), tilt, node, perigee - node)


W, sun_fixed, direction_cosines = enclosure(_w), enclosure(_sun_fixed), enclosure(orbit_axes)


@enclosure
def sun_moving(frame: Group, sun: Group) -> tuple[arb, ...]:
    return tuple(dot(axis, _sun_fixed(sun)) for axis in orbit_axes(*listed(frame, 3, 7)[:3]))


@enclosure
def forces(
    frame: Group, position: Group, velocity: Group, sun: Group, sun_gm: arb, mu: arb, mu_prime: arb
) -> tuple[arb, ...]:
    i, _, perigee, *motions = listed(frame, 3, 7)
    node_rate, perigee_rate, node_gain, perigee_gain = map(radians, motions)
    pole, own = [axis[2] for axis in orbit_axes(i, arb(0), perigee)], (arb(0), arb(0), arb(1))
    spin = [node_rate * p + perigee_rate * z for p, z in zip(pole, own, strict=True)]
    gain = [
        node_gain * p + perigee_gain * z + node_rate * perigee_rate * drift
        for p, z, drift in zip(pole, own, cross(pole, own), strict=True)
    ]
    w, inverse = _w(position, sun, sun_gm), _inverse_cube(position)
    flat = 0 if position[2].is_zero() else _inverse_cube(position[:2]) - inverse
    require(dot(position[:2], position[:2]) > 0)
    central = (mu + mu_prime) * flat + mu_prime * inverse - w - sun_gm * _inverse_cube(sun)
    coriolis, euler = cross(spin, listed(velocity, 3, 3)), cross(gain, position)
    inward = cross(spin, cross(spin, position))
    return tuple(
        w * sun[k] + central * position[k] - 2 * coriolis[k] - euler[k] - inward[k]
        for k in range(3)
    )


class _Orbit:
    """The fixed ellipse, and ω. ``ell`` is the l of section 6, 24)."""

    def __init__(self, orbit: Group, frame: Group) -> None:
        self.a, self.e, motion = listed(orbit, 3, 3)
        require(self.a > 0, motion > 0)
        self.perigee, _, perigee_rate = listed(frame, 3, 7)[2:5]
        self.motion, self.perigee_rate = radians(motion), radians(perigee_rate)
        self.b = self.a * _ellipse(self.e)
        self.ell = 1 / (self.motion * self.b)

    def at(self, mean: arb) -> tuple[arb, arb, arb, arb]:
        """x°, y° and their derivatives by ζ."""
        sine, cosine = eccentric(mean, self.e).sin_cos()
        speed = self.motion / (1 - self.e * cosine)
        return (
            self.a * (cosine - self.e),
            self.b * sine,
            -self.a * sine * speed,
            self.b * cosine * speed,
        )

    def proportional(self, elements: Group) -> Proportional:
        one, two, three, four, five, mean = listed(elements, 6, 6)
        x, y, dx, dy = self.at(radians(mean))
        capital = (x * two - y * three) / self.a
        gamma = (capital - one * (2 + one) / (1 + one)) / (1 + one)
        require(one > -1, gamma > -1)
        four, five = turned(four, five, self.perigee)
        return Proportional((x, y, (y * five - x * four) / (1 + one)), (dx, dy), gamma, capital)


@enclosure
def proportional(orbit: Group, frame: Group, elements: Group) -> Proportional:
    return _Orbit(orbit, frame).proportional(elements)


@enclosure
def state(orbit: Group, frame: Group, elements: Group) -> State:
    fixed = _Orbit(orbit, frame)
    point, (one, two, three, four, five, _) = fixed.proportional(elements), elements
    dx, dy = (
        d / (1 + one) + k / fixed.ell for d, k in zip(point.tangent, (three, two), strict=True)
    )
    four, five = turned(four, five, fixed.perigee)
    x, y, z = (part / (1 + point.gamma) for part in point.position)
    return State((x, y, z), (dx, dy, (five * dy - four * dx) / (1 + one)))


@enclosure
def elements(orbit: Group, frame: Group, position: Group, velocity: Group) -> Elements:
    fixed = _Orbit(orbit, frame)
    momentum = cross(listed(position, 3, 3), listed(velocity, 3, 3))
    about_x, about_y, areal = (part * fixed.ell / fixed.a for part in momentum)
    require(areal > 0, not (position[0] < 0 and position[1].contains(0)))
    true = direction(position[0], position[1], 180) - 180
    mean = mean_from_true(radians(true), fixed.e)
    dx, dy = fixed.at(mean)[2:]
    two, three = fixed.ell * (velocity[1] - dy / areal), fixed.ell * (velocity[0] - dx / areal)
    four, five = turned(about_x, -about_y, -fixed.perigee)
    return Elements(areal - 1, two, three, four, five, degrees(mean))


@enclosure
def rates(orbit: Group, frame: Group, elements: Group, force: Group) -> Elements:
    fixed = _Orbit(orbit, frame)
    point, areal = fixed.proportional(elements), 1 + elements[0]
    scaled = [fixed.ell * part for part in listed(force, 3, 3)]
    torque = cross(point.position, scaled)
    about_x, about_y, one = (part / (fixed.a * (1 + point.gamma)) for part in torque)
    four, five = turned(about_x, -about_y, -fixed.perigee)
    dx, dy = (fixed.ell * d * one / (areal * areal) for d in point.tangent)
    return Elements(
        *(one, scaled[1] + dy, scaled[0] + dx),
        four + elements[4] * fixed.perigee_rate,
        five - elements[3] * fixed.perigee_rate,
        degrees(fixed.motion) * areal * (1 + point.gamma) ** 2,
    )
