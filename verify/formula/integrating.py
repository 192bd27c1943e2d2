"""``integral``: enclosed by Arb where the integrand is bounded, and else estimated.

Arb's integration (Johansson 2018) bounds the error of Gauss's rule by the integrand's size on
complex boxes, and cuts the range where there is a kink or a jump. It cannot reach a point where the
integrand is unbounded or has no value. A short stretch at such an end is left to the tanh-sinh rule
(Takahasi and Mori 1974), and so is all of an integrand that has no complex form.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple

from flint import acb, arb, ctx

from ...reference.roots import to_mpf
from ..notation.decimals import decimal
from . import tree
from .cost import clock
from .inexact import Inexact, Undecided, enclosure
from .spans import SpanEvaluator
from .values import Pole, TooCostly, TooLarge, Undefined, Value, middle
from .varying import ComplexEvaluator, Context, undecided_at, unrolled

_PATIENCE = 5  # times the limit of one call, for all the integrals of a value
_HIGHEST_RUNG = 2  # of the ladder; beyond it one integral would take minutes
_GUARD_BITS = 20
_STRETCH = Fraction(1, 2**10)  # of the range, left to the estimate at an end that Arb cannot reach
_SAMPLES = 16  # of the integrand, to guess the size of the integral
_ASIDE = 0.0123456789  # of the range: it moves the samples off the round places of jumps
_LEVELS = 3, 9  # halvings of the step: fewer show too little, and more mean that f is not smooth
_NEAREST = 40  # times the precision, in bits: how near an end is approached. Enough for t^-0.97
_CAUTION = 4  # times the change by the last halving
_OPEN = 64  # pieces that may wait at once, for each bit: two serve one jump
_ZERO = tree.Number((), Fraction(0), "0")


class _End(NamedTuple):
    node: tree.Node  # so that it can be had to more digits
    ball: arb


def integral(context: Context, node: tree.Call, first: Value, last: Value) -> Value:
    if node.operands[2] == node.operands[3] or (isinstance(first, Fraction) and first == last):
        return Fraction(0)
    a, b = _End(node.operands[2], enclosure(first)), _End(node.operands[3], enclosure(last))
    integrand = _Integrand(context, node.operands[0], tree.form_variable(node))
    with ctx.workprec(min(ctx.prec, context.ladder[_HIGHEST_RUNG]) + _GUARD_BITS):
        if a.ball.overlaps(b.ball):
            ball = integrand.across(a.ball.union(b.ball)) * (b.ball - a.ball)
        else:
            ball = integrand.between(a, b) if a.ball < b.ball else -integrand.between(b, a)
    if not ball.is_finite():
        raise Undecided
    # Its precision stops rising early, so a small part of it may always be lost.
    return Fraction(0) if ball.is_zero() else Inexact(ball, lambda: to_mpf(ball), lossy=True)


class _Integrand:
    def __init__(self, context: Context, body: tree.Node, name: str) -> None:
        self.context, self.body, self.name = context, body, name
        self.written_out = unrolled(context, body, name)
        self.complex, self.spans = ComplexEvaluator(context, name), SpanEvaluator(context, name)

    def between(self, a: _End, b: _End) -> arb:
        """Zero is the commonest place for a singularity, and is made an end if it is one."""
        if a.ball < 0 < b.ball and not self.across(arb(0)).is_finite():
            zero = _End(_ZERO, arb(0))
            return self.between(a, zero) + self.between(zero, b)
        if self.complex.takes(self.written_out):
            step = middle((b.ball - a.ball) * enclosure(_STRETCH))
            reached = [self.reaches(a, 1, step), self.reaches(b, -1, step)]
            start = a if reached[0] else _point(middle(a.ball) + step)
            stop = b if reached[1] else _point(middle(b.ball) - step)
            if (ball := self.enclosed(start.ball, stop.ball)).is_finite():
                if all(reached):
                    self.context.by_arb.add("integral")
                    return ball
                self.doubt("is not known to be bounded at an end, or at zero")
                stretches = (ends for ends in ((a, start), (stop, b)) if ends[0] is not ends[1])
                return sum((self.estimated(*ends) for ends in stretches), ball)
        self.doubt("has no enclosure")
        return self.estimated(a, b)

    def doubt(self, why: str) -> None:
        self.context.doubt = self.context.doubt or f"the integrand {why}"

    def watch(self) -> None:
        if clock() - self.context.started > (most := _PATIENCE * self.context.seconds):
            raise TooCostly(f"integral takes more than {most:,.0f} s there, which is the limit")

    def at(self, x: arb) -> arb:
        try:
            return undecided_at(self.context, self.body, self.name, Inexact(x, to_mpf, (x,)))
        except TooLarge:
            raise
        except Undefined as why:
            raise (Pole if isinstance(why, Pole) else Undefined)(
                f"at {self.name} = {decimal(middle(x), 6)}, {why}"
            ) from None

    def across(self, piece: arb) -> arb:
        """All values on a real ball."""
        if (value := self.complex.at(self.written_out, acb(piece))).is_finite():
            return value.real
        return self.bounded(piece.lower(), piece.upper())

    def bounded(self, low: arb, high: arb) -> arb:
        span = self.spans.over(self.written_out, low, high)
        return span.ball() if span.valued else arb.nan()

    def reaches(self, end: _End, inward: int, step: Fraction) -> bool:
        """Whether the integrand is bounded right up to an end."""
        near = end.ball + inward * enclosure(step) * arb((1, -ctx.prec // 4))
        low, high = (end.ball, near) if inward > 0 else (near, end.ball)
        return self.bounded(low.lower(), high.upper()).is_finite()

    def enclosed(self, a: arb, b: arb) -> arb:
        """Not finite if the integrand is not bounded, or varies and is nowhere analytic."""
        low, high = a.lower(), b.upper()

        def function(z: acb, analytic: bool) -> acb:
            self.watch()
            value = self.complex.at(self.written_out, z)
            if analytic or value.is_finite():
                return value
            values = self.bounded(max(low, z.real.lower()), min(high, z.real.upper()))
            if not (values.is_finite() or self.bounded(x := z.real.mid(), x).is_finite()):
                with suppress(Undecided, Pole):  # Arb would cut a gap in the domain for ever
                    self.at(x)
            return acb(values)

        places = [low + (high - low) * (2 * k + 1) / (2 * _SAMPLES) for k in range(_SAMPLES)]
        samples = [function(acb(x), False).real for x in places]
        if sum(not y.is_finite() for y in samples) > 1:  # more than a stray point
            return arb.nan()
        size = max((y.abs_upper() for y in samples if y.is_finite()), default=arb(0))
        goal = arb((1, _GUARD_BITS - ctx.prec))
        # Without Gauss's rule Arb can only cut the range. On a slope each bit doubles the work.
        slopes = sum(abs(y - z) > size * goal for y, z in pairwise(samples))
        aside = (acb(x + (high - low) * _ASIDE) for x in places)
        if 2 * slopes > _SAMPLES and not any(function(z, True).is_finite() for z in aside):
            return arb.nan()
        return _by_arb(function, a, b, goal, size * (high - low) * goal)

    def estimated(self, a: _End, b: _End) -> arb:
        """The tanh-sinh rule, with its step halved until the sum stands still."""
        total, size, sums = arb(0), arb(0), list[arb]()
        goal = arb((1, _GUARD_BITS - ctx.prec))
        for level in range(_LEVELS[1] + 1):
            for side in (1, -1):
                for term in self.terms(a, b, side, level, size * goal):
                    total, size = total + term, size + term.abs_upper()
            sums.append(total / 2**level)
            changes = [abs(x.mid() - y.mid()) for x, y in pairwise(sums[-2:])]
            error = size * goal / 2**level
            if level >= _LEVELS[0] and size > 0 and changes[0] < error + 2 * sums[-1].rad():
                return sums[-1] + arb(0, _CAUTION * (changes[0] + error))
        raise Undefined(
            "the integral does not settle: it diverges, or has to be split where the integrand is "
            "not smooth"
        )

    def terms(self, a: _End, b: _End, side: int, level: int, small: arb) -> Iterator[arb]:
        """Those that a level adds towards one end, until they no longer count."""
        largest, goal = arb(0), arb((1, -ctx.prec))
        for k in count(1, 2) if level else count(side > 0):
            u = arb((k, -level))
            share = 1 / (1 + (arb.pi() * u.sinh()).exp())  # of the range, from the end
            depth = -int(middle(share.log_base(2)))
            if depth > _NEAREST * ctx.prec:
                raise Undefined(
                    f"the integral diverges at {decimal(middle((a if side > 0 else b).ball), 6)}, "
                    "or converges too slowly there"
                )
            weight = arb.pi() * u.cosh() * share * (1 - share) * (b.ball - a.ball)
            yield (term := weight * self.near(a, b, side, share, depth))
            largest = max(largest, term.abs_upper())
            if depth > ctx.prec and term.abs_upper() <= max(small.upper(), largest * goal):
                return

    def near(self, a: _End, b: _End, side: int, share: arb, depth: int) -> arb:
        """The integrand at a point so near an end that it takes more digits to tell them apart."""
        wanted, share = ctx.prec - _GUARD_BITS, share.mid()
        end, other = (a, b) if side > 0 else (b, a)
        y = arb.nan()
        for times in (1, 2, 4, 8):
            self.watch()
            with ctx.workprec(times * (ctx.prec + depth)), suppress(Undecided):
                start, stop = (enclosure(self.context.number(each.node)) for each in (end, other))
                y = self.at(start + share * (stop - start))
                if y.is_exact() or y.rel_accuracy_bits() > wanted:
                    break
        if not y.is_finite():
            raise Undefined("the integrand has no value somewhere in the range; split it there")
        return y


def _by_arb(function: Callable[[acb, bool], acb], a: arb, b: arb, goal: arb, error: arb) -> arb:
    """An exception does not stop Arb, not even Ctrl-C. Zeros do, and it is raised after that."""
    raised: list[BaseException] = []

    def guarded(z: acb, analytic: bool) -> acb:
        try:
            return acb(0) if raised else function(z, analytic)
        except BaseException as exception:
            raised.append(exception)
            return acb(0)

    found = acb.integral(
        guarded,
        a,
        b,
        rel_tol=goal,
        abs_tol=error,
        eval_limit=2**30,
        depth_limit=_OPEN * ctx.prec,
        use_heap=True,
    )
    if raised:
        raise raised[0]
    return found.real


def _point(x: Fraction) -> _End:
    return _End(tree.Number((), x, ""), enclosure(x))
