"""``solve`` in ball arithmetic: the one root of a formula within a bracket.

The bracket is cut until each piece either holds no root, or is one on which the formula rises or
falls throughout. Only bounds that Arb gives at once are used for that, so a cut is cheap. Where
they do not suffice, the points of the cuts still show every change of sign that they are close
enough to see, and the root is not called proved.
"""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, ctx

from ...reference.precision import real
from ...reference.roots import enclosed_root
from ..notation.decimals import decimal
from . import tree
from .inexact import Inexact, Undecided, enclosure, is_lossy
from .slopes import slope
from .spans import Span, SpanEvaluator
from .values import Indistinct, TooCostly, Undefined, Value, lengthened, middle
from .varying import ComplexEvaluator, Context, undecided_at, unrolled

# How often pieces are cut that have no bounds, and pieces whose bounds may yet be narrowed.
_CUTS = {False: 64, True: 300}
_FINEST = Fraction(1, 2**60)  # of a piece, over its distance from 0; at a double root cuts end here
_DISC = 256  # its radius in Cauchy's estimate, over the piece's; Arb's bounds are loose by less
_WIDEST_DISC = 4  # on a wider one the special functions are slow, and their bounds of no use
_HALVINGS, _PROBES = 40, 150
_NEAREST = Fraction(1, 2**1100)  # to an edge
_JUMP = "the sign changes at a pole or a jump"
_SHARE = Fraction(32_353, 65_536)  # nearly a half, and unlikely to hit a round root
_OTHERS = "other roots in the bracket of solve are not excluded"


@dataclass(frozen=True)
class _Point:
    x: Value
    y: arb | None  # None where the formula has no value

    def opposes(self, other: "_Point") -> bool:
        return self.y is not None and other.y is not None and bool(self.y * other.y < 0)


def solve(context: Context, body: tree.Node, name: str, low: Value, high: Value) -> Value:
    """Raises ``Undefined`` unless just one root is found."""
    equation = _Equation(context, body, name)
    ends = sorted([low, high], key=lambda end: middle(enclosure(end)))
    roots = sorted(equation.roots(*ends), key=lambda root: middle(enclosure(root)))
    bracket = " and ".join(_shown(ends))
    if roots[1:]:
        near = ", ".join(_shown(roots[:3])) + ", …" * bool(roots[3:])
        raise Undefined(f"solve finds several roots between {bracket}, near {near}; narrow that")
    if equation.touch is not None:
        raise Undefined(
            f"solve cannot tell whether there is {'another' if roots else 'a'} root between "
            f"{bracket}: the formula comes close to zero near {_shown([equation.touch], 3)[0]}"
        )
    if not roots:
        raise Undefined(f"solve finds no root between {bracket}: {equation.obstacle}")
    if equation.unsure:
        context.doubt = context.doubt or _OTHERS
    return roots[0]


def _shown(numbers: list[Value], digits: int = 6) -> list[str]:
    """With enough digits to tell them apart."""
    for shown in range(digits, 40):
        texts = [decimal(middle(enclosure(x)), shown) for x in numbers]
        if len(set(texts)) == len(set(map(id, numbers))) or numbers[0] == numbers[-1]:
            break
    return texts


class _Equation:
    def __init__(self, context: Context, body: tree.Node, name: str) -> None:
        self.context, self.body, self.name = context, body, name
        self.spans = SpanEvaluator(context, name)
        self.complex = ComplexEvaluator(context, name)
        self.written_out = unrolled(context, body, name)
        self.slope = slope(self.written_out, name)
        self.unsure = False  # some piece may hold a root that was not found
        self.touch: Value = None  # where it may touch zero without changing its sign
        self.obstacle = "there is no change of sign"

    def roots(self, low: Value, high: Value) -> list[Value]:
        points = [self.point(low)] if low == high else [self.point(low), self.point(high)]
        pieces, settled, open_ends = deque([(points[0], points[-1])]), [], list[_Point]()
        cuts = dict(_CUTS)
        while pieces:
            a, b = pieces.popleft()
            values = self.over(self.written_out, a.x, b.x)
            if values.side():
                continue
            steady = values.continuous and (bool(values.trend) or self.is_steady(a, b))
            left, right = middle(enclosure(a.x)), middle(enclosure(b.x))
            spent = not cuts[values.continuous] or right - left <= _FINEST * abs(left + right)
            if steady or spent:
                self.unsure |= not steady
                settled.append((a, b))
                open_ends += (a, b) * (values.continuous and not steady)
                continue
            cuts[values.continuous] -= 1
            points.append(self.point(Fraction(0) if left < 0 < right else _between(left, right)))
            pieces += [(a, points[-1]), (points[-1], b)]
        roots = [point.x for point in points if point.y is not None and point.y.is_zero()]
        roots += filter(None, (self.between(a, b) for a, b in settled if a.opposes(b)))
        for a, b in settled if not roots else ():
            if (a.y is None) != (b.y is None):
                roots += self.near_edge(*((a, b) if a.y is None else (b, a)))
        self.touch = _touch(points, open_ends, roots)
        return roots

    def near_edge(self, outside: _Point, inside: _Point) -> list[Value]:
        """A root that lies very close to a pole, or to the edge of the domain."""
        share = Fraction(1, 2)
        for _ in range(_PROBES):
            edge, start = middle(enclosure(outside.x)), middle(enclosure(inside.x))
            if abs(start - edge) < _NEAREST:
                break
            probe = self.point(edge + share * (start - edge))
            if probe.y is None:
                outside, share = probe, Fraction(1, 2)
            elif probe.y.is_zero():
                return [probe.x]
            elif probe.opposes(inside):
                root = self.between(*((probe, inside) if edge < start else (inside, probe)))
                return [root] if root else []
            else:
                inside, share = probe, max(share * share, Fraction(1, 2**32))
        return []

    def point(self, x: Value) -> _Point:
        try:
            y = self.context.at(self.body, self.name, x)
            if isinstance(y, Inexact) and y.ball.contains(0):
                self.context.take(y)
                y = Fraction(0)
        except TooCostly:
            raise
        except Indistinct as why:  # its bound is on the formula, and says nothing of a root
            raise Undefined(
                f"solve cannot tell whether {self.name} = {_shown([x])[0]} is a root; try a "
                f"bracket without it. In the equation there, {why}"
            ) from None
        except Undefined as why:
            self.obstacle = f"no change of sign shows, and at {_shown([x])[0]} {why}"
            return _Point(x, None)
        return _Point(x, enclosure(y))

    def over(self, node: tree.Node, low: Value, high: Value) -> Span:
        return self.spans.over(node, enclosure(low).lower(), enclosure(high).upper())

    def is_steady(self, a: _Point, b: _Point) -> bool:
        """Whether the derivative keeps its sign between two points."""
        if self.slope is not None:
            slopes = self.over(self.slope, a.x, b.x)
            return slopes.continuous and bool(slopes.side())
        if a.y is None or b.y is None or not self.complex.takes(self.written_out):
            return False
        # Cauchy: where f is analytic and within M of a constant up to R from the piece, |f''| is
        # at most 2M/R². Somewhere on the piece f' is the slope of the secant.
        piece = enclosure(a.x).union(enclosure(b.x))
        width, reach = 2 * piece.rad(), _DISC * piece.rad()
        if reach > _WIDEST_DISC:
            return False
        around = self.complex.at(self.written_out, acb(piece + arb(0, reach), arb(0, reach)))
        bend = 2 * (around.real.rad() + around.imag.rad()) / reach**2
        return around.is_finite() and bool(abs(b.y - a.y) / width > bend * width)

    def value(self, x: arb) -> arb:
        try:
            return undecided_at(self.context, self.body, self.name, middle(x))
        except TooCostly:
            raise
        except (Undecided, Undefined):
            return arb.nan()

    def between(self, a: _Point, b: _Point) -> Inexact | None:
        """The root where the sign changes; None if it changes at a pole or a jump."""
        assert a.y is not None
        assert b.y is not None
        if not self.over(self.written_out, a.x, b.x).continuous and self.jumps(a, b):
            self.unsure, self.obstacle = True, _JUMP
            return None
        ball = enclosed_root(self.value, enclosure(a.x).upper(), enclosure(b.x).lower())
        if not ball.is_finite():
            raise Undecided
        ends = [middle(ball.lower()), middle(ball.upper())]
        values = [self.context.at(self.body, self.name, end) for end in ends]
        if not self.over(self.written_out, *ends).continuous or self.context.doubt:
            self.unsure = True
            small = abs(a.y).max(abs(b.y)) * arb((1, -ctx.prec // 8))
            if not all(abs(enclosure(y)) < small for y in values):
                self.obstacle = _JUMP
                return None
        lossy = self.context.last and self.is_lossy_near(ball)
        return Inexact(ball, _secant, (*ends, *values), lossy=lossy)

    def is_lossy_near(self, root: arb) -> bool:
        """The ends of the root's ball would tell nothing, as such long numbers count as lossy."""
        x = self.context.at(self.body, self.name, Inexact(root, real, (middle(root),)))
        return is_lossy(x)

    def jumps(self, a: _Point, b: _Point) -> bool:
        """Whether the change of sign stays as large when its bracket is halved many times."""
        assert a.y is not None
        assert b.y is not None
        sizes = [abs(a.y - b.y)]
        for _ in range(_HALVINGS):
            half = self.point(_between(middle(enclosure(a.x)), middle(enclosure(b.x))))
            if half.y is None or half.y.is_zero():
                return half.y is None
            a, b = (a, half) if half.opposes(a) else (half, b)
            assert a.y is not None
            assert b.y is not None
            sizes.append(abs(a.y - b.y))
        return not 2 * sizes[-1] < sizes[_HALVINGS // 2]


def _touch(points: list[_Point], open_ends: list[_Point], roots: list[Value]) -> Value:
    """A point at which the formula is nearly zero, in a piece that stayed open, and from which it
    grows much larger before it comes to any root."""
    known = [(middle(enclosure(p.x)), middle(abs(p.y)), p) for p in points if p.y is not None]
    known.sort(key=lambda row: row[0])
    largest, ends = max((size for _, size, _ in known), default=0), set(map(id, open_ends))
    low = {
        id(p): (size, p.x) for _, size, p in known if id(p) in ends and 0 < size < largest / 1000
    }
    for root in (middle(enclosure(x)) for x in roots):
        before, after = [r for r in known if r[0] <= root], [r for r in known if r[0] > root]
        for side in (before[::-1], after):
            hill = Fraction(0)
            for _, size, point in side:
                if (hill := max(hill, size)) <= 20 * size:
                    low.pop(id(point), None)
    return min(low.values(), key=lambda pair: pair[0])[1] if low else None


def _between(left: Fraction, right: Fraction) -> Fraction:
    """A short number near the middle; in a bracket over many powers of two, the middle power."""
    small, large = sorted([abs(left), abs(right)])
    if large > 2**20 * (small or 1):
        powers = [x.numerator.bit_length() - x.denominator.bit_length() for x in (small, large)]
        return _SHARE * Fraction(2) ** (sum(powers) // 2) * (1 if right > 0 else -1)
    return middle(enclosure(left + _SHARE * (right - left)))


def _secant(left: Value, right: Value, at_left: Value, at_right: Value) -> Value:
    """mpmath's root, from its own values on either side of the ball."""
    if not (rise := real(at_right) - real(at_left)):
        raise Undefined("solve finds no root")
    return lengthened(left) - real(at_left) * real(right - left) / rise
