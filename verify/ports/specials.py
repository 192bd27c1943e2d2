"""What IEEE 754 has and the real numbers lack: infinite results, and the sign of zero.

Both are read from the formula's values right beside the point.
"""

from contextlib import suppress
from fractions import Fraction

from mpmath import mp

from ...reference.precision import real
from ..formula import Formula, Undefined, Value, tree
from ..formula.values import is_number
from .draws import Point
from .floats import is_minus_zero

INFINITE = "an infinite value is inferred from the values beside it"
# Distances from a point: below every float, and each the square of the one before.
_STEPS = [Fraction(1, 2**bits) for bits in (1_100, 2_200, 4_400)]
_DIGITS = 5
_ZERO, _MINUS_ONE = (tree.Number((), Fraction(n), str(n)) for n in (0, -1))


def _values(point: Point) -> dict[str, Fraction]:
    return {name: Fraction(x) for name, x in point.items()}


def below_zero(formula: Formula, point: Point) -> Value:
    """The formula with each −0.0 moved below zero; None if there is none, or no value there."""
    if moved := {name: -_STEPS[0] for name, x in point.items() if is_minus_zero(x)}:
        with suppress(Undefined):
            return formula.settle(_values(point) | moved, _DIGITS)
    return None


def on_its_side(formula: Formula, point: Point) -> Formula:
    """The formula with each angle on that side of its cut which a −0.0 chooses."""
    if not any(map(is_minus_zero, point.values())):
        return formula

    def sign_of_zero(node: tree.Node) -> int:
        """0 if it is no zero."""
        part = Formula(formula.text, node)
        if not set(part.names) <= set(point) or part.settle(_values(point), _DIGITS) != 0:
            return 0
        return -1 if (below_zero(part, point) or 0) < 0 else 1

    def change(node: tree.Node) -> tree.Node:
        if not (isinstance(node, tree.Call) and node.function.rstrip("d") in ("atan2", "acot")):
            return node
        if not (sign := sign_of_zero(node.operands[0])):
            return node
        others = [_MINUS_ONE if sign_of_zero(x) < 0 else x for x in node.operands[1:]]
        angle = tree.Call((_ZERO, *others), node.function)
        if sign < 0 and Formula(formula.text, angle).settle(_values(point), _DIGITS):
            return tree.Negative((angle,))
        return node if sign < 0 else angle

    return formula.changed(change)


def infinity_at(formula: Formula, point: Point) -> str | None:
    """``inf`` or ``-inf``, if the formula grows past all bounds from every side that it has.

    A zero is approached from the side of its sign, unless the formula has no value there.
    """
    signs = []
    for name, x in point.items():
        own = -1 if is_minus_zero(x) else 1
        sides = (_growth(formula, point, name, side) for side in (own, -own))
        found = [sign for sign in sides if sign is not None]
        signs += found[:1] if x == 0 and isinstance(x, float) else found
    return {frozenset({1}): "inf", frozenset({-1}): "-inf"}.get(frozenset(signs))


def _growth(formula: Formula, point: Point, name: str, side: int) -> int | None:
    """The sign of an infinite limit, 0 for any other, None if there are no values on that side."""
    values = _values(point)
    try:
        found = [formula.settle(values | {name: values[name] + side * h}, _DIGITS) for h in _STEPS]
    except Undefined:
        return None
    if not all(map(is_number, found)):
        return 0
    far, near, nearest = map(real, found)
    sign = int(mp.sign(nearest))
    # A logarithm doubles its steps; a function with a finite limit shrinks them.
    steps = sign * (near - far), sign * (nearest - near)
    return sign if steps[1] > 1.5 * steps[0] > abs(near) / 10**_DIGITS else 0
