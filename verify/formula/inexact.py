"""What a formula is worth in ball arithmetic, where it is not an exact rational."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from operator import neg

from flint import arb

from ..notation.decimals import decimal
from .values import Indistinct, Value, ball_of, middle

_NARROW = arb((1, -400))
# A tenth of the bits that the precision may rise by. From numbers within 2 to this power of 1, a
# difference that the highest precision misses takes a cancellation of the tenth order.
ORDINARY_BITS = 1_000
_LEAST, _MOST = arb((1, -ORDINARY_BITS)), arb((1, ORDINARY_BITS))


class Undecided(ArithmeticError):
    """A ball is too wide for the question. The precision has to rise."""


@dataclass(slots=True, eq=False)
class Inexact:
    """A ball that holds a number, and how mpmath computes that number from its operands."""

    ball: arb
    compute: Callable[..., Value]
    operands: tuple[Value, ...] = ()
    source: str = ""  # the function that gave it
    # It may have lost a part that is too small for the highest precision, as erf(100) has. Such a
    # number is never taken for a point in its ball. Known at the highest precision only.
    lossy: bool = False

    def __neg__(self) -> "Inexact":
        return Inexact(-self.ball, neg, (self,), "-", self.lossy)


@dataclass(frozen=True)
class Composite:
    """A function's result before a number is picked from it."""

    compute: Callable[[], Value]
    # The same result with balls for its numbers; or rougher evaluations, which measure its error.
    witnesses: tuple[Value, ...]
    enclosed: bool
    bits: int = 0  # of the rougher evaluations
    sure_of_zero: bool = True  # they had room for every digit of the arguments
    lossy: bool = False  # as of an Inexact


def computed(value: Value) -> Value:
    """The value in mpmath, at its current precision."""
    if isinstance(value, Inexact):
        return value.compute(*map(computed, value.operands))
    if isinstance(value, Composite):
        return value.compute()
    return tuple(map(computed, value)) if type(value) is tuple else value


def enclosure(x: Fraction | Inexact) -> arb:
    return x.ball if isinstance(x, Inexact) else ball_of(x)


def is_narrow(ball: arb) -> bool:
    """Whether a ball may be taken for a point in it, once the precision can rise no further."""
    return bool(ball.rad() < _NARROW)


def is_lossy(value: Value) -> bool:
    """Whether what is computed from a value may lose a part: it has lost one, or is extreme."""
    if isinstance(value, Fraction):
        return max(map(int.bit_length, value.as_integer_ratio())) > ORDINARY_BITS
    if isinstance(value, Inexact):
        size = abs(value.ball)
        return value.lossy or bool(0 < size < _LEAST or size > _MOST)
    if isinstance(value, Composite):
        return value.lossy
    return type(value) is tuple and any(map(is_lossy, value))


def indistinct(ball: arb) -> Indistinct:
    """Why a lossy number leaves a question open, with the bound that is known."""
    if ball.contains(0):
        return Indistinct(f"a value cannot be told from zero: its size is under {_above(ball)}")
    return Indistinct(
        f"a value cannot be told from {decimal(middle(ball), 15)}, which is a tie, a jump or an "
        f"edge: it lies within {_above(2 * ball.rad())} of that"
    )


def _above(ball: arb) -> str:
    """A power of ten above every size in a ball."""
    return f"1e{middle(ball.abs_upper().log_base(10).upper().floor()) + 1}"


def simplest(ball: arb) -> Fraction | None:
    """The rational in a narrow ball that is too simple to lie there by chance, if there is one."""
    if not is_narrow(ball):
        return None
    if ball.contains(0):
        return Fraction(0)
    centre, radius = middle(ball), middle(ball.rad())
    simple = centre.limit_denominator(isqrt(int(1 / radius)) >> 32) if radius else centre
    return simple if simple and abs(simple - centre) <= radius else None
