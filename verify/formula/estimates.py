"""An estimated ball for a function that has no enclosure.

The function is computed once with digits to spare, and again without them, with every inexact
argument moved beyond either edge of its ball. How far the results lie apart gives the radius.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import cycle

from flint import arb
from mpmath import mp, mpf

from ...reference.precision import real
from ...reference.roots import to_ball, to_mpf
from .evaluator import NUDGES
from .inexact import Composite, Inexact, Undecided, computed, is_lossy
from .values import SHORT, TooLarge, Undefined, Value, is_number, mapped

SPARE_BITS = 40
_CAUTION = 4  # times the largest difference seen
_LEAST_ACCURACY = 30  # bits of an argument, below which moving it shows nothing


def estimate(
    call: Callable[..., Value], arguments: Sequence[Value], bits: int, last: bool
) -> Composite:
    """At the ``last`` precision, an argument on the edge of the domain is taken to be inside."""
    leaves = list(_leaves(arguments))
    rationals = [x for x in leaves if isinstance(x, Fraction)]
    moved = any(isinstance(x, Inexact | Composite) for x in leaves)
    # A long rational, such as 1 - 1e-70, must not be rounded to the same number both times.
    bits += max([0, *(x.numerator.bit_length() - SHORT for x in rationals)])
    longest = max([0, *(abs(x.numerator * x.denominator).bit_length() for x in rationals)])

    def rough(way: int) -> Callable[[], Value]:
        def evaluation() -> Value:
            with mp.workprec(bits):
                return call(*_displaced(tuple(arguments), way, cycle(NUDGES)))

        return evaluation

    def fine() -> Value:
        with mp.workprec(bits + SPARE_BITS):
            return call(*map(computed, arguments))

    roughs = [rough(way) for way in ((1, -1) if moved else (0,))]
    value, witnesses = compared(fine, roughs, last)
    witnesses = witnesses or (rough(0)(),)
    lossy = any(map(is_lossy, leaves))
    return Composite(lambda: value, witnesses, False, bits, last or bits > longest, lossy)


def compared(
    fine: Callable[[], Value], roughs: Sequence[Callable[[], Value]], last: bool
) -> tuple[Value, tuple[Value, ...]]:
    """Their results. That there is none is believed only if all of them say so."""
    witnesses = []
    for rough in roughs:
        try:
            witnesses.append(rough())
        except TooLarge:
            raise
        except Undefined:
            continue
    if witnesses and len(witnesses) < len(roughs) and not last:
        raise Undecided
    try:
        value = fine()
    except Undefined:
        if witnesses and not last:
            raise Undecided from None
        raise
    if not witnesses and not last:
        raise Undecided
    return value, tuple(witnesses)


def estimated_number(result: Composite, last: bool) -> Value:
    """A single value of an estimate: as it is if it is exact, or no number; else with its ball."""
    value, witnesses = result.compute(), result.witnesses
    if not (is_number(value) and all(map(is_number, witnesses))):
        if last or all(other == value for other in witnesses):
            return value
        raise Undecided
    if all(other == value for other in witnesses) and not (value and isinstance(value, mpf)):
        if isinstance(value, mpf) and not result.sure_of_zero:
            raise Undecided
        return value if isinstance(value, Fraction) else Fraction(0)
    with mp.workprec(result.bits + SPARE_BITS):
        centre = real(value)
        spread = max((abs(real(other) - centre) for other in witnesses), default=0)
        radius = _CAUTION * (spread + mp.ldexp(abs(centre), -result.bits))
    return Inexact(arb(to_ball(centre), to_ball(radius)), lambda: centre, lossy=result.lossy)


def _leaves(values: Sequence[Value]) -> Iterator[Value]:
    for value in values:
        yield from _leaves(value) if type(value) is tuple else [value]


def _displaced(value: Value, way: int, nudges: Iterator[int]) -> Value:
    def beyond(ball: Value) -> Value:
        if not isinstance(ball, arb):
            return ball
        if ball.rel_one_accuracy_bits() < _LEAST_ACCURACY:
            raise Undecided
        centre, nudge = to_mpf(ball), next(nudges) * way
        reach = to_mpf(ball.rad()) * (mp.sign(nudge) + mp.mpf(nudge) / 256)
        return centre + reach + mp.ldexp(abs(centre) * nudge, -mp.prec)

    if isinstance(value, Inexact):
        return beyond(value.ball)
    if isinstance(value, Composite):
        if value.enclosed:
            return mapped(value.witnesses[0], lambda _, ball: beyond(ball))
        return value.witnesses[-(way < 0)] if value.witnesses else value.compute()
    return tuple(_displaced(x, way, nudges) for x in value) if type(value) is tuple else value
