"""Balls that are proved to hold the values of the closed formulas in ``formulas``."""

from collections.abc import Sequence

from flint import arb

from ..balls import (
    degrees,
    direction,
    dot,
    enclosure,
    listed,
    radians,
    require,
    sin_cos,
    turned,
    whole,
)
from ..kepler_enclosures import mean_from_true
from .formulas import Centre, Polar
from .series import HIGHEST_POWER, Expansion

_LARGEST_MULTIPLE = 10**6  # of an argument; any other series is estimated


def _expand(
    terms: Sequence[Sequence[arb]], angles: Sequence[arb], limit: arb | int, ahead: int
) -> Expansion:
    """Of sines whose arguments are ``ahead`` by so many degrees."""

    def kept(product: arb) -> arb:
        require(limit == 0 or abs(product) >= limit or abs(product) < limit)
        return arb(0) if abs(product) < limit else product

    rows = [listed(term, 1, 9) for term in terms]
    powers = [[whole(x, HIGHEST_POWER) for x in row[7:]] for row in rows]
    require(bool(rows), all(n >= 0 for pair in powers for n in pair))
    gammas, epsilons = (1 + max(column) for column in zip(*powers, strict=True))
    parts, slopes = [[arb(0)] * epsilons for _ in range(gammas)], [arb(0)] * 3
    for (size, *rest), (gamma, epsilon) in zip(rows, powers, strict=True):
        multiples = [whole(x, _LARGEST_MULTIPLE) for x in rest[:6]]
        sine, cosine = sin_cos(dot(rest[:6], listed(angles, 6, 6)) + ahead)
        parts[gamma][epsilon] += kept(size * sine) if any(multiples) else size * sine
        for n, multiple in enumerate((multiples[1], multiples[3], multiples[0])):
            slopes[n] += kept(multiple * size * cosine)
    return Expansion(tuple(map(tuple, parts)), *slopes)


@enclosure
def expand_cosines(
    terms: Sequence[Sequence[arb]], angles: Sequence[arb], drop_below: arb | int = 0
) -> Expansion:
    return _expand(terms, angles, drop_below, 90)


@enclosure
def expand_sines(
    terms: Sequence[Sequence[arb]], angles: Sequence[arb], drop_below: arb | int = 0
) -> Expansion:
    return _expand(terms, angles, drop_below, 0)


def _polar(x: arb, y: arb, turn: arb | int = 0) -> Polar:
    return Polar((x * x + y * y).sqrt(), direction(x, y, turn))


@enclosure
def ellipse(inverse: arb, slope: arb, radius: arb, rate: arb) -> Polar:
    """p = 1 − η² is the greater root of |p·step + start|² + p = 1."""
    step, start = (inverse, slope), (-1 - radius, rate)
    half = dot(step, start) + 0.5
    p = ((half * half - dot(step, step) * (dot(start, start) - 1)).sqrt() - half) / dot(step, step)
    require(inverse > 0, p > 0)
    return _polar(inverse * p - 1 - radius, slope * p + rate)


@enclosure
def centre(eta: arb, anomaly: arb) -> Centre:
    require(eta >= 0, eta < 1)
    sine, cosine = sin_cos(anomaly)
    value = arb(0)
    if not (sine.is_zero() or eta.is_zero()):
        value = degrees(mean_from_true(radians(anomaly), eta)) - anomaly
    root, below = (1 - eta * eta).sqrt(), 1 + eta * cosine
    by_eta = -root * sine * (1 + below) / (below * below)
    return Centre(value, degrees(by_eta), root**3 / (below * below) - 1)


@enclosure
def free_part(size: arb, angle: arb, forced: arb, forced_angle: arb, turn: arb) -> Polar:
    x, y = turned(forced, arb(0), forced_angle - angle)
    return _polar(size - x, -y, angle - turn)
