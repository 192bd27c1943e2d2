"""The one loop in which the precision rises, until the balls settle a question."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, log2
from typing import TypeVar

from flint import arb, ctx
from mpmath import mp, mpf

from ...reference.precision import real
from ...reference.roots import to_ball
from . import tree
from .balls import TAKEN, BallEvaluator, in_range
from .cost import clock, patience
from .estimates import SPARE_BITS
from .inexact import Composite, Inexact, Undecided, computed, simplest
from .values import Indistinct, TooLarge, Undefined, Value, checked, flatten, mapped

LEAST_DIGITS = 30
_GUARD_DIGITS = 8
# Bits beyond those asked for. The last are 3,000 digits; an estimate stops at the 600 before.
_RUNGS = (0, 200, 700, 2_000, 10_000)

T = TypeVar("T")


class Unsettled(Undefined):
    """The value still depends on the precision at the highest one tried."""

    def __init__(self) -> None:
        super().__init__(
            "it could not be computed, though a value may exist: it does not settle within the "
            "limit of the precision"
        )


@dataclass(frozen=True)
class Evaluated:
    """A formula at one precision. Its methods raise ``Undecided`` if that is too low."""

    value: Value
    evaluator: BallEvaluator

    @property
    def doubt(self) -> str:
        """Why what has been asked of it is estimated; empty if that is proved."""
        return self.evaluator.doubt

    @property
    def by_arb(self) -> tuple[str, ...]:
        """The functions whose values were taken from their enclosures, and not from mpmath."""
        return tuple(sorted(self.evaluator.by_arb))

    def number(self, x: Fraction | Inexact, settles: Callable[[arb], bool]) -> Value:
        """mpmath's value of x, once every number in the ball gives the same answer."""
        if isinstance(x, Fraction):
            return x
        if not settles(x.ball):
            self.evaluator.take(x)
            if (simple := simplest(x.ball)) is None:
                raise Undecided
            return simple
        ladder = self.evaluator.ladder
        for bits in (*ladder, 2 * ladder[-1]):
            with mp.workprec(bits + SPARE_BITS):
                try:
                    value = real(checked(computed(x), ""))
                except TooLarge:
                    if bits >= ctx.prec:
                        raise
                    continue
                except (Undefined, ZeroDivisionError):
                    continue
            point = to_ball(value)
            if x.ball.overlaps(point * arb(1, (1, -bits))) and settles(x.ball.union(point)):
                return value
        raise Undefined("mpmath's value lies outside the enclosure, so neither can be trusted")

    def settled(self, digits: int) -> Value:
        """The value, with each number in it sure to be rounded rightly to so many digits."""
        return self._settled(self.value, digits)

    def _settled(self, value: Value, digits: int) -> Value:
        if isinstance(value, Inexact):
            return self.number(value, lambda ball: _rounds_alike(ball, digits))
        if not isinstance(value, Composite):
            return tuple(self._settled(x, digits) for x in value) if type(value) is tuple else value
        shape = value.witnesses[0] if value.enclosed else value.compute()
        paths = flatten(shape).keys()
        if not self.evaluator.last and any(flatten(w).keys() != paths for w in value.witnesses):
            raise Undecided

        def part(path: str, leaf: Value) -> Value:
            found = self.evaluator.picked(value, lambda whole: _at_path(whole, path), path)
            return self._settled(found, digits) if isinstance(leaf, arb | mpf) else leaf

        return mapped(shape, part) if not isinstance(shape, dict) else shape


def _at_path(whole: Value, path: str) -> Value:
    if path not in (leaves := flatten(whole)):
        raise Undefined("that result does not exist there")
    return leaves[path]


def _rounds_alike(ball: arb, digits: int) -> bool:
    if ball.rel_accuracy_bits() < _bits(max(digits, LEAST_DIGITS) + 2):
        return False
    size = abs(ball)
    decade = size.mid().log_base(10).mid().floor()
    return not (size * arb(10) ** (digits - 1 - decade) + 0.5).contains_integer()


def _bits(digits: int) -> int:
    return ceil(digits * log2(10))


def decided(
    root: tree.Node, values: Mapping[str, Value], digits: int, question: Callable[[Evaluated], T]
) -> T:
    """The answer to a question about a tree, which raises ``Undecided`` until it has one."""
    least = _bits(max(digits, LEAST_DIGITS) + _GUARD_DIGITS)
    ladder = tuple(least + more for more in _RUNGS)
    started = clock()
    for bits in ladder:
        evaluator = BallEvaluator(values, ladder, patience(digits), last=bits == ladder[-1])
        evaluator.started = started  # the precisions share one time limit
        try:
            with ctx.workprec(bits):
                return question(Evaluated(in_range(evaluator.value(root)), evaluator))
        except Undecided:
            continue
        except Undefined as why:
            if evaluator.doubt == TAKEN and not isinstance(why, TooLarge | Indistinct):
                raise Undefined(f"{why}, as far as the highest precision can tell") from None
            raise
    raise Unsettled
