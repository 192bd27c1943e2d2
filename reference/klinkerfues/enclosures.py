"""Balls that are proved to hold the values of functions in ``formulas``.

``sector`` explains m and l. The final equations and the hypotheses are iterations that may end at
one of several solutions, and have no enclosure.
"""

from flint import arb

from ..balls import degrees, direction, enclosure, into_space, radians, require, sin_cos, within
from ..kepler_enclosures import eccentric, mean_from_true
from ..roots import enclosed_root
from .formulas import Orbit, Seen
from .observations import GAUSS_K


def _m_and_l(r: arb, r1: arb, angle: arb, tau: arb) -> tuple[arb, arb]:
    require(r > 0, r1 > 0, tau > 0, angle >= 0, angle < 180)
    base = 2 * (r * r1).sqrt() * sin_cos(angle / 2)[1]
    gap, sine = r.sqrt() - r1.sqrt(), sin_cos(angle / 4)[0]
    return tau**2 / base**3, (gap * gap + 4 * (r * r1).sqrt() * sine * sine) / (2 * base)


def _sector_ratio(r: arb, r1: arb, angle: arb, tau: arb) -> arb:
    """w y² rises with w = l + x up to the pole at x = 1, so a change of sign holds the one root."""
    m, ell = _m_and_l(r, r1, angle, tau)

    def ratio(w: arb) -> arb:
        return 1 + w * 4 / 3 * (w - ell).hypgeom_2f1(3, 1, arb(5) / 2)

    def excess(w: arb) -> arb:
        y = ratio(w)
        return w * y * y - m

    high = ((ell + 1) / 2).min(2 * m).mid()
    while excess(high) < 0:
        high = ((high + ell + 1) / 2).mid()
    require(high < ell + 1, excess(high) > 0)
    return (m / enclosed_root(excess, arb(0), high)).sqrt()


sector_ratio = enclosure(_sector_ratio)


@enclosure
def sector_ratio_hansen(r: arb, r1: arb, angle: arb, tau: arb) -> arb:
    m, ell = _m_and_l(r, r1, angle, tau)
    b = 11 * m / (9 * (ell + arb(5) / 6))
    return 1 + 20 * b / (11 * (1 + (1 + 4 * b).sqrt()))


@enclosure
def sector_ratio_encke(r: arb, r1: arb, angle: arb, tau: arb) -> arb:
    _, ell = _m_and_l(r, r1, angle, tau)
    eta, s = tau**2 / (r + r1) ** 3, ell / (1 + 2 * ell)
    free = arb(4) / 3 + s * (arb(32) / 5 + s * 736 / 35)
    return (eta * (free - eta * (arb(128) / 45 + s * 2848 / 105 - eta * 25568 / 2835))).exp()


def _gauss() -> arb:
    return arb(str(GAUSS_K))


@enclosure
def elements(
    r: arb, u: arb, t: arb, r1: arb, u1: arb, t1: arb, node: arb, i: arb, epoch: arb
) -> Orbit:
    arc, tau = within(u1 - u, 360), _gauss() * (t1 - t)
    sine, cosine = sin_cos(arc)
    require(sine > 0)
    root = _sector_ratio(r, r1, arc, tau) * r * r1 * sine / tau
    p = root * root
    along = p / r - 1
    across = (along * cosine - p / r1 + 1) / sine
    e = (along * along + across * across).sqrt()
    require(e < 1)
    a, v = p / (1 - e * e), direction(along, across, 180) - 180
    motion = degrees(_gauss() / a.sqrt() ** 3)
    mean = degrees(mean_from_true(radians(v), e)) + motion * (epoch - t)
    perihelion = within(node + u - v, 360)
    return Orbit(a, e, degrees(e.asin()), i, node, perihelion, within(mean, 360), motion)


@enclosure
def place(
    a: arb, e: arb, i: arb, node: arb, perihelion_longitude: arb, mean_anomaly: arb,
    days: arb, earth_longitude: arb, earth_distance: arb,
) -> Seen:  # fmt: skip
    require(a > 0, earth_distance > 0)
    sine, cosine = eccentric(radians(mean_anomaly) + _gauss() / a.sqrt() ** 3 * days, e).sin_cos()
    flat = a * (cosine - e), a * (1 - e * e).sqrt() * sine, arb(0)
    x, y, z = into_space(flat, i, node - earth_longitude, perihelion_longitude - node)
    x -= earth_distance
    return Seen(direction(x, y, earth_longitude), degrees((z / (x * x + y * y).sqrt()).atan()))
