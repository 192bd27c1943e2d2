"""One call of a function, in Arb or in mpmath, and what is done where the two differ."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from flint import arb, ctx
from mpmath import mp, mpc

from ...reference.precision import real
from ...reference.roots import to_ball
from .cost import run
from .evaluator import NUDGES
from .functions import Function
from .functions.enclosures import WIDE
from .functions.rules import Whole
from .inexact import ORDINARY_BITS, Inexact, enclosure
from .values import NotReal, TooCostly, TooLarge, Undefined, Value, finite, lengthened, middle

_SECOND_OPINION = 1 / 4  # of the time limit, for mpmath once Arb has the value
_MORE = 4  # times the bits, for Arb's next attempt
_MOST_BITS = 200_000  # at which one call passes the time limit anyway
_HOPELESS_BITS = 3_000  # past which a ball that is not finite stays so
_MOVED = 1 - Fraction(1, 2**20)  # an argument, to see whether the function follows it


def in_arb(function: Function, arguments: Sequence[Value], seconds: float) -> arb:
    """Not finite where Arb gives up, or takes too long."""
    if function.ball is None:
        return arb.nan()
    exact = [x if isinstance(x, Fraction) else None for x in arguments]
    known = function.relations(*exact) if function.relations else ()
    bits, ball = ctx.prec, arb.nan()
    with suppress(TooCostly):
        while True:
            with ctx.workprec(bits):
                ball = run(function, "ball", [*map(enclosure, arguments), *known], seconds)
            bits *= _MORE
            if function.cheap_up_to is None or (ball.is_finite() and not _is_swamped(ball)):
                break
            # Arb's series may cancel, which more bits mend if the arguments have them too.
            if any(enclosure(x).rad() > WIDE for x in arguments):
                break
            if bits > (_MOST_BITS if None not in exact else _MORE * ctx.prec):
                break
            if not ball.is_finite() and bits > max(_MORE * ctx.prec, _HOPELESS_BITS):
                break
    return ball


def _is_swamped(ball: arb) -> bool:
    return ball.contains(0) and ball.rad() > 1


def in_mpmath(function: Function, arguments: Sequence[Value], seconds: float) -> Value:
    return finite(_raw(function, arguments, seconds), function.name)


def _raw(function: Function, arguments: Sequence[Value], seconds: float) -> Value:
    given = arguments if function.takes_exact else list(map(lengthened, arguments))
    return run(function, "computed", given, seconds)


def second_opinion(
    function: Function, arguments: Sequence[Value], ball: arb, seconds: float
) -> Value:
    """mpmath's value of a call that Arb has enclosed; None if mpmath fails or is slow.

    mpmath has routes of its own for whole parameters, and some are faulty. So a value outside the
    ball gives way to that for arguments a hair's breadth away, if that lies inside.
    """
    seconds *= _SECOND_OPINION
    conclusive = mp.prec > ctx.prec  # else the rounding of the arguments may be to blame
    try:
        value = _raw(function, arguments, seconds)
        if isinstance(value, mpc) and abs(value.imag) < mp.ldexp(abs(value.real), -ctx.prec):
            value = value.real
        value = finite(value, function.name)
    except TooLarge:
        return None
    except Undefined as why:
        if not conclusive or isinstance(why, NotReal):
            raise
        return None
    if not conclusive or function.cheap_up_to is None or _holds(ball, value):
        return value
    if not value:  # what mpmath gives for a sum that has cancelled
        return None
    other = _beside(function, arguments, seconds)
    return other if other is not None and _holds(ball, other) else value


def _beside(function: Function, arguments: Sequence[Value], seconds: float) -> Value:
    """mpmath's value with each argument moved that is free to move; None if it has none there."""
    fixed = _counted(function, arguments) | {
        rule.argument % len(arguments)
        for rule in function.rules
        if rule.argument < len(arguments)
        and rule.touched(to_ball(lengthened(arguments[rule.argument])))
    }
    with mp.workprec(3 * (bits := mp.prec)):
        moved = [
            x
            if n in fixed
            else real(x) + mp.ldexp(min(abs(real(x)), 1) or 1, -2 * bits) * NUDGES[n]
            for n, x in enumerate(arguments)
        ]
        with suppress(Undefined):
            return finite(mp.re(_raw(function, moved, seconds)), function.name)
    return None


def confirm(function: Function, arguments: Sequence[Value], seconds: float) -> None:
    """Raise ``Undefined`` if mpmath's value is at odds with its own a hair's breadth away.

    For a call without an enclosure, since a faulty route is faulty at every precision.
    """
    value = real(in_mpmath(function, arguments, seconds))
    other, close = _beside(function, arguments, seconds), mp.ldexp(1, -mp.prec // 2)
    if value:
        sound = other is None or abs(other - value) < close * abs(value)
    else:  # a true zero is approached; a sum that has cancelled is 0 nearby too
        with mp.workprec(2 * mp.prec):
            nearer = _beside(function, arguments, seconds) if other else None
        sound = nearer and abs(nearer) < close * abs(other)
    if not sound:
        raise Undefined(
            f"{function.name} has no enclosure there, and mpmath's value is not the limit of its "
            "values nearby"
        )


def _holds(ball: arb, value: Value) -> bool:
    return mp.isfinite(x := real(value)) and ball.overlaps(to_ball(x) * arb(1, (1, -ctx.prec)))


def _counted(function: Function, arguments: Sequence[Value]) -> set[int]:
    """The places of the arguments that have to be whole numbers."""
    places = (rule.argument for rule in function.rules if isinstance(rule, Whole))
    return {n if n >= 0 else len(arguments) + n for n in places}


def may_hide(function: Function, arguments: Sequence[Value], ball: arb, seconds: float) -> bool:
    """Whether a term of a call's value may lie below the highest precision."""
    if function.cheap_up_to is not None and not _are_moderate(list(map(enclosure, arguments))):
        return True
    return _is_flat(function, arguments, ball, seconds)


def _are_moderate(balls: Sequence[arb]) -> bool:
    """Whether the small terms of a special function are all of an ordinary size.

    They go as exp(-x²) at worst for a large argument x, and as d^x where another argument lies d
    from a singular point, which is a whole number.
    """
    size = max(x.abs_upper() for x in balls)
    if not size * size < ORDINARY_BITS:
        return False
    gaps = (abs(x - round(middle(x))) for x in balls)
    return not any(gap > 0 and -size * gap.log_base(2) > ORDINARY_BITS for gap in gaps)


def _is_flat(function: Function, arguments: Sequence[Value], ball: arb, seconds: float) -> bool:
    """Whether the function no longer follows one of its arguments, as erf does not at 100.

    It then differs from its limit by an amount that no precision may show.
    """
    if function.cheap_up_to is None and len(arguments) > 1:  # min and atan2 are truly constant
        return False
    counted = _counted(function, arguments)
    with ctx.workprec(ORDINARY_BITS):
        for n, x in enumerate(arguments):
            if n in counted or enclosure(x).contains(0):
                continue
            moved = Inexact(enclosure(x) * enclosure(_MOVED), real)
            there = in_arb(function, [*arguments[:n], moved, *arguments[n + 1 :]], seconds)
            if there.is_finite() and there.overlaps(ball):
                return True
    return False
