"""A formula over an interval of one name: between which ends it lies, and whether it rises.

A wide ball reaches beyond the interval for which it stands, and so over the edge of a domain.
These intervals keep their ends, and a monotonic function is evaluated at those alone.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import arb

from . import tree
from .calls import in_arb
from .functions import Function, lookup
from .functions.elementary import power_ball
from .functions.rules import Between, Irrational, Points, Rule
from .inexact import Inexact
from .values import LARGEST, ball_of, middle
from .varying import Varying

_ABOVE, _BELOW, _ZERO = arb.pos_inf(), arb.neg_inf(), arb(0)
_GLANCE = 1 / 8  # of the time limit, for one of the many bounds
# What is sure on the whole interval: nothing, that there is a value, or that it has no jump too.
_GAPS, _VALUED, _CONTINUOUS = range(3)


class Span(NamedTuple):
    """The ends are exact or infinite, and hold every value that the formula has on the interval."""

    low: arb
    high: arb
    grade: int = _CONTINUOUS
    trend: int | None = None  # 1 or -1 if it strictly rises or falls, 0 if it is constant

    @property
    def valued(self) -> bool:
        return self.grade >= _VALUED

    @property
    def continuous(self) -> bool:
        return self.grade == _CONTINUOUS

    def side(self) -> int:
        """The sign of all its values; 0 if one may be zero."""
        return 1 if self.low > 0 else -1 if self.high < 0 else 0

    def ball(self) -> arb:
        return self.low.union(self.high)


UNKNOWN = Span(_BELOW, _ABOVE, _GAPS)


def _hull(values: Sequence[arb], grade: int, trend: int | None) -> Span:
    if any(map(arb.is_nan, values)):
        return UNKNOWN._replace(grade=grade, trend=trend)
    lows, highs = zip(*map(_ends, values), strict=True)
    return Span(min(lows), max(highs), grade, trend)


def _ends(x: arb) -> tuple[arb, arb]:
    if x.is_exact():
        return x, x
    return (x.lower(), x.upper()) if x.is_finite() else (_BELOW, _ABOVE)


def _jointly(first: int | None, second: int | None) -> int | None:
    """The trend of a sum."""
    return None if first is None or second is None or first * second < 0 else first or second


def _scaled(trend: int | None, factor: Span) -> int | None:
    """A trend times a factor, which may be zero at an end if it is not constant."""
    if not trend:
        return trend
    if factor.side() or factor.trend:
        return trend if factor.low >= 0 else -trend if factor.high <= 0 else None
    return None


def _times(x: Span, y: Span) -> Span:
    corners = [_ZERO if a.is_zero() or b.is_zero() else a * b for a in x[:2] for b in y[:2]]
    trend = _jointly(_scaled(x.trend, y), _scaled(y.trend, x))
    return _hull(corners, min(x.grade, y.grade), trend)


def _reciprocal(x: Span) -> Span:
    if x.side():
        return _hull([1 / x.low, 1 / x.high], x.grade, x.trend and -x.trend)
    if x.low.is_zero() and x.high > 0:
        return _hull([1 / x.high, _ABOVE], _GAPS, None)
    if x.high.is_zero() and x.low < 0:
        return _hull([1 / x.low, _BELOW], _GAPS, None)
    return UNKNOWN


def _negative(x: Span) -> Span:
    return _hull([-x.high, -x.low], x.grade, x.trend and -x.trend)


class SpanEvaluator(Varying[Span]):
    unknown = UNKNOWN

    @cached_property
    def _known(self) -> dict[tuple[object, ...], arb]:
        return {}

    def over(self, node: tree.Node, low: arb, high: arb) -> Span:
        return self.at(node, Span(low, high, _CONTINUOUS, 1))

    def other(self, node: tree.Node, x: Span) -> Span:
        """An integral whose ends alone vary is their distance times a value of its integrand."""
        if not (isinstance(node, tree.Call) and node.function == "integral"):
            return UNKNOWN
        body, inner = node.operands[0], tree.form_variable(node)
        if inner != self.name and self.name in tree.free_names(body):
            return UNKNOWN
        a, b = (self.at(end, x) for end in node.operands[2:])
        values = SpanEvaluator(self.context, inner).over(
            body, min(a.low, b.low), max(a.high, b.high)
        )
        if not (values.valued and values.ball().is_finite()):
            return UNKNOWN
        length = self.combine(b, "-", a)
        found = _times(length, values._replace(grade=_CONTINUOUS))
        return found._replace(trend=_scaled(length.trend, values))

    def constant(self, ball: arb) -> Span:
        return _hull([ball], _CONTINUOUS, 0)

    def combine(self, left: Span | Fraction, sign: str, right: Span | Fraction) -> Span:
        x, y = self.own(left), self.own(right)
        if sign in "*/":
            return _times(x, y if sign == "*" else _reciprocal(y))
        y = y if sign == "+" else _negative(y)
        ends = [x.low + y.low, x.high + y.high]
        return _hull(ends, min(x.grade, y.grade), _jointly(x.trend, y.trend))

    def power(self, base: Span, exponent: Span) -> Span:
        if exponent.low.is_zero() and exponent.high.is_zero():
            return Span(arb(1), arb(1), min(base.grade, exponent.grade), 0)
        if exponent.trend != 0 or not exponent.side():
            if not base.low >= 0:  # a negative base has a value for whole exponents
                return UNKNOWN
            found = self.call("exp", [_times(exponent, self.call("ln", [base]))])
            # At a base of 0, where the logarithm has no value, the power is 0 or 1.
            return found if base.side() else _hull([*found[:2], _ZERO, arb(1)], _GAPS, None)
        if exponent.side() < 0:
            return _reciprocal(self.power(base, _negative(exponent)))
        n, grade = exponent.ball(), min(base.grade, exponent.grade)
        if not (n.is_integer() or base.low >= 0):
            if n.contains_integer() or base.high < 0:
                return UNKNOWN
            base, grade = Span(_ZERO, base.high), _GAPS
        even = (n / 2).is_integer()
        ends = [power_ball(x, n) if x.is_finite() else abs(x) if even else x for x in base[:2]]
        if even and base.low < 0 < base.high:
            return _hull([*ends, _ZERO], grade, None)
        falls = even and base.low < 0
        return _hull(ends, grade, base.trend and (-base.trend if falls else base.trend))

    def call(self, name: str, arguments: Sequence[Span]) -> Span:
        function = lookup(name)
        grade = min(x.grade for x in arguments)
        if name in ("min", "max"):
            pick = min if name == "min" else max
            ends = [pick(x.low for x in arguments), pick(x.high for x in arguments)]
            trends = {x.trend for x in arguments}
            return _hull(ends, grade, trends.pop() if len(trends) == 1 else None)
        found = self._monotonic(function, arguments) or self._in_balls(function, arguments)
        return found._replace(grade=min(found.grade, grade))

    def _in_balls(self, function: Function, arguments: Sequence[Span]) -> Span:
        balls = [x.ball() for x in arguments]
        if not all(map(arb.is_finite, balls)):
            return UNKNOWN
        rules = [rule for rule in function.rules if rule.argument < len(balls)]
        broken = [rule for rule in rules if not _admits(rule, balls)]
        if not all(rule.sharp and isinstance(rule, Points) for rule in broken):
            return UNKNOWN
        ball = self._ball(function, balls)
        return (
            _hull([ball], _VALUED if broken else _CONTINUOUS, None) if ball.is_finite() else UNKNOWN
        )

    def _monotonic(self, function: Function, arguments: Sequence[Span]) -> Span | None:
        """From the values at the ends, if one argument varies and the function follows it."""
        varying = [n for n, x in enumerate(arguments) if x.trend != 0]
        if function.trend is None or len(varying) != 1:
            return None
        place, balls = varying[0], [x.ball() for x in arguments]
        x = arguments[place]
        low, high, grade = x.low, x.high, _CONTINUOUS
        for rule in function.rules:
            if rule.argument >= len(arguments) or (rule.unless and rule.unless(balls)):
                continue
            if rule.argument % len(arguments) != place:
                if not _admits(rule, balls):
                    return None
            elif isinstance(rule, Between) and not rule.outside:
                if rule.low is not None and low < rule.low:
                    low, grade = arb(rule.low), _GAPS
                if rule.high is not None and high > rule.high:
                    high, grade = arb(rule.high), _GAPS
            elif _inside(rule, low, high):
                return None
        rows = [[*balls[:place], end, *balls[place + 1 :]] for end in (low, high)]
        if not low <= high or not (way := function.trend(place - len(arguments), *rows)):
            return None
        ends = []
        for row, outward in zip(rows, (-way, way), strict=True):
            rules = (rule for rule in function.rules if rule.argument < len(row))
            valued = row[place].is_finite() and all(_admits(rule, row) for rule in rules)
            if not (valued and (y := self._ball(function, row)).is_finite()):
                y, grade = _ABOVE if outward > 0 else _BELOW, _GAPS
            ends.append(y)
        return _hull(ends, grade, x.trend and x.trend * way)

    def _ball(self, function: Function, balls: Sequence[arb]) -> arb:
        key = function.name, *((x.mid(), x.rad()) for x in balls)
        if key not in self._known:  # neighbouring intervals share an end
            given = [Inexact(x, float) for x in balls]
            self._known[key] = in_arb(function, given, self.context.seconds * _GLANCE)
        return self._known[key]


def _admits(rule: Rule, balls: Sequence[arb]) -> bool:
    return bool(rule.unless and rule.unless(balls)) or rule.admits(balls[rule.argument])


def _inside(rule: Rule, low: arb, high: arb) -> bool:
    """Whether a critical point may lie strictly between two ends, or a jump on one."""
    if not (abs(low) < LARGEST and abs(high) < LARGEST):
        return True
    if isinstance(rule, Irrational) or rule.sharp:
        return not rule.admits(low.union(high))
    return bool(low < ball_of(rule.nearest((middle(low) + middle(high)) / 2)) < high)
