"""Balls that are proved to hold the values of the closed formulas in ``formulas``."""

from flint import arb

from ..balls import cross, direction, dot, enclosure, orbit_axes, require, sin_cos, within
from .conics import Coefficients
from .formulas import Axes


def _axes(node: arb, axis: arb, i: arb) -> Axes:
    major, (x, y, z), pole = orbit_axes(i, node, axis)
    return Axes(major, (-x, -y, -z), pole)


axes = enclosure(_axes)


@enclosure
def cosines(node: arb, axis: arb, i: arb, node1: arb, axis1: arb, i1: arb) -> Coefficients:
    one, two = _axes(node - node1, axis, i), _axes(arb(0), axis1, i1)
    return Coefficients(
        dot(one.ordinate, two.major),
        dot(one.ordinate, two.ordinate),
        dot(one.major, two.major),
        dot(one.major, two.ordinate),
    )


@enclosure
def axis_angle(omega: arb, i: arb) -> arb:
    (sine, cosine), cos_i = sin_cos(omega), sin_cos(i)[1]
    require(i > 0, i < 180, not cos_i.contains(0))
    return within(direction(cosine * cos_i, sine), 180)


@enclosure
def line_distance(*numbers: arb) -> arb:
    """Lines that are surely parallel, or surely not."""
    a, u, b, v = (numbers[n : n + 3] for n in range(0, 12, 3))
    offset, normal = [y - x for x, y in zip(a, b, strict=True)], cross(u, v)
    require(dot(u, u) > 0, dot(v, v) > 0)
    if all(part.is_zero() for part in normal):
        aside = cross(offset, v)
        return (dot(aside, aside) / dot(v, v)).sqrt()
    return abs(dot(offset, normal)) / dot(normal, normal).sqrt()
