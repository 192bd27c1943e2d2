"""Balls that are proved to hold the values of the functions in ``formulas``, by the same names.

With t = cot z the equation is h(t) = ±m (see ``equation``). h is monotonic between its turning
points, which are known in closed form, so a change of sign on one such stretch brackets the only
root there. ``sines`` has the sine of each argument where that is known to be rational. Each
function gives None where its balls leave the number or the order of the roots open.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from flint import arb

from ..balls import Open
from ..roots import enclosed_root
from .equation import Limits

Sines = Sequence[Fraction | None]


class _Curve:
    def __init__(self, q: arb, rational_sine: Fraction | None) -> None:
        self.sine, self.cosine = (q / 180).sin_cos_pi()
        discriminant = 9 - 25 * self.sine * self.sine
        if self.sine.contains(0):
            raise Open
        if rational_sine is not None and abs(rational_sine) == Fraction(3, 5):
            self.turning = [(self.sine * self.cosine).sgn() / 2] * 2
        elif discriminant > 0:
            far = (3 * self.cosine + self.cosine.sgn() * discriminant.sqrt()) / (8 * self.sine)
            self.turning = _ascending([far, 1 / (4 * far)])
        elif discriminant < 0:
            self.turning = []
        else:
            raise Open

    def height(self, t: arb) -> arb:
        square = 1 + t * t
        return (self.cosine - t * self.sine) * square * square.sqrt()

    def roots(self, m: arb, touching: arb | None = None) -> list[arb]:
        """In degrees. At the turning point ``touching``, |h| is exactly m."""
        found = []
        for side in (1, -1):
            own = touching if touching is not None and side * self.height(touching) > 0 else None
            for t in self._crossings(side * m, own):
                times = 1 + sum(t is each for each in self.turning)
                found += [_cotangent_angle(t) + 90 * (1 - side)] * times
        return _ascending(found)

    def _crossings(self, level: arb, touching: arb | None) -> list[arb]:
        """Each t with h(t) = level, once."""
        far = (2 + 2 * abs(self.cosine / self.sine) + abs(2 * level / self.sine).root(4)).upper()

        def excess(t: arb) -> arb:
            return self.height(t) - level

        found = [] if touching is None else [touching]
        for low, high in pairwise([-far, *self.turning, far]):
            if low is touching or high is touching:
                continue  # h moves away from the level all along this stretch
            signs = excess(low) * excess(high)
            if signs < 0:
                found.append(enclosed_root(excess, low.upper(), high.lower()))
            elif not signs > 0:
                raise Open
        return found


def _cotangent_angle(t: arb) -> arb:
    return arb.atan2(arb(1), t) * 180 / arb.pi()


def _ascending(balls: list[arb]) -> list[arb]:
    ordered = sorted(balls, key=arb.mid)
    if not all(a is b or a < b for a, b in pairwise(ordered)):
        raise Open
    return ordered


def roots(m: arb, q: arb, *, sines: Sines) -> tuple[arb, ...] | None:
    try:
        return tuple(_Curve(q, sines[1]).roots(m)) if m > 0 else None
    except (Open, TypeError):  # a list in place of a number is for the function to refuse
        return None


def limits(q: arb, *, sines: Sines) -> Limits | None:
    try:
        curve = _Curve(q, sines[0])
        if not curve.turning:
            return None
        first, second = curve.turning
        one, other = (abs(curve.height(t)) for t in curve.turning)
        if one < other:
            first, second, one, other = second, first, other, one
        elif not (first is second or one > other):
            return None
        return Limits(one, other, *curve.roots(one, first), *curve.roots(other, second))
    except (Open, TypeError):
        return None


def q_bound(*, sines: Sines) -> arb:
    return _cotangent_angle(arb(4) / 3)


def delta_bound(*, sines: Sines) -> arb:
    return _cotangent_angle(arb(1) / 2)
