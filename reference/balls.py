"""What the enclosures of several works share. Angles are in degrees.

An enclosure is the namesake of a reference function in ball arithmetic: it gives balls that hold
the function's value for all arguments in the given balls, or None if it cannot.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import is_dataclass
from functools import wraps
from typing import Any, TypeAlias

from flint import arb

__all__: list[str] = []

Triple: TypeAlias = tuple[arb, arb, arb]


class Open(Exception):
    """The arguments are not surely within the domain, or leave a choice open."""


def require(*conditions: bool) -> None:
    if not all(conditions):
        raise Open


def enclosure(function: Callable[..., Any]) -> Callable[..., Any]:
    """Gives None for what is open or not finite, and for a number in place of a list or the
    reverse. The function itself then says what is wrong, or its error is estimated."""

    @wraps(function)
    def enclosed(*arguments: Any, sines: object = ()) -> Any:
        try:
            result = function(*arguments)
        except (Open, TypeError, AttributeError):
            return None
        return result if all(ball.is_finite() for ball in _balls(result)) else None

    return enclosed


def _balls(result: Any) -> Iterator[arb]:
    if isinstance(result, arb):
        yield result
    else:
        for part in vars(result).values() if is_dataclass(result) else result:
            yield from _balls(part)


def ceiling(x: arb) -> int:
    """A whole number that is no less than any in the ball."""
    return int(x.upper().ceil().unique_fmpz() or 0)


def whole(x: arb, largest: int) -> int:
    require(x.is_exact(), x.is_integer(), abs(x) <= largest)
    return ceiling(x)


def listed(group: Sequence[arb], fewest: int, most: int) -> list[arb]:
    """With zeros for the items that are left off."""
    require(fewest <= len(group) <= most, all(isinstance(item, arb) for item in group))
    return [*group, *[arb(0)] * (most - len(group))]


def sin_cos(angle: arb) -> tuple[arb, arb]:
    sine, cosine = (angle / 180).sin_cos_pi()
    return sine, cosine


def radians(angle: arb) -> arb:
    return angle * arb.pi() / 180


def degrees(angle: arb) -> arb:
    return angle * 180 / arb.pi()


def direction(x: arb, y: arb, turned: arb | int = 0) -> arb:
    """The angle of (x, y), plus ``turned``, from 0° up to 360°."""
    require(not (x.contains(0) and y.contains(0)))
    if x < 0 or x > 0:
        angle = degrees((y / x).atan()) + 180 * (x < 0)
    else:
        angle = 90 * y.sgn() - degrees((x / y).atan())
    return within(angle + turned, 360)


def within(angle: arb, period: int) -> arb:
    turns = (angle / period).floor()
    require(turns.is_exact())
    return angle - period * turns


def dot(a: Sequence[arb], b: Sequence[arb]) -> arb:
    return sum((x * y for x, y in zip(a, b, strict=True)), arb(0))


def cross(a: Sequence[arb], b: Sequence[arb]) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def turned(x: arb, y: arb, angle: arb) -> tuple[arb, arb]:
    sine, cosine = sin_cos(angle)
    return x * cosine - y * sine, x * sine + y * cosine


def into_space(point: Sequence[arb], i: arb, node: arb, peri: arb) -> Triple:
    """From the axes of an orbit, the first towards its perihelion, to those of the ecliptic."""
    x, y = turned(point[0], point[1], peri)
    y, z = turned(y, point[2], i)
    return *turned(x, y, node), z


def orbit_axes(i: arb, node: arb, peri: arb) -> tuple[Triple, Triple, Triple]:
    x, y, z = (into_space([arb(int(k == n)) for k in range(3)], i, node, peri) for n in range(3))
    return x, y, z
