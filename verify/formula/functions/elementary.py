"""Powers, logarithms, trigonometry in radians and in degrees, and the step functions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import ceil, floor
from typing import Any

from flint import arb
from mpmath import mp

from ....reference.angles import cosd, sind
from ....reference.precision import real
from ...notation.decimals import exact
from ..values import Value, lengthened, too_large
from . import rationals
from .function import Function
from .rules import Between, Cut, Irrational, Jumps, Points, Poles, Rule, Whole

_WIDEST_EXPONENT = 2**128
_HALF = Fraction(1, 2)
POSITIVE, NOT_NEGATIVE = Between(0, poles=True), Between(0)
_UNIT, _BEYOND_UNIT = Between(-1, 1), Between(-1, 1, outside=True)
_STEPS = Jumps(0, 1, both_ways=True)


def power(base: Value, exponent: Value) -> Value:
    """``base ^ exponent`` in mpmath. A rational exponent keeps its parity, however long it is."""
    odd = isinstance(exponent, Fraction) and exponent.denominator == 1 and exponent % 2
    base, exponent = lengthened(base), lengthened(exponent)
    if abs(exponent) <= 2**16 or not base:
        return mp.power(base, exponent)
    with mp.extraprec(80):
        logarithm = exponent * mp.ln(abs(base))
        if abs(logarithm) > _WIDEST_EXPONENT:
            raise too_large()
        return mp.exp(logarithm) * (1 if base > 0 else -1 if odd else mp.expjpi(exponent))


def power_ball(base: arb, exponent: arb) -> arb:
    """The same in Arb, whose own power has no value on a ball round zero."""
    if base > 0:
        return base**exponent
    if not exponent.is_integer():
        return arb(0) if base.is_zero() and exponent > 0 else arb.nan()
    if base < 0:
        return (-base) ** exponent * (1 if (exponent / 2).is_integer() else -1)
    if exponent > 0:
        return arb(0, base.abs_upper() ** exponent)
    return arb(1) if exponent.is_zero() and base.is_finite() else arb.nan()


def _one(name: str, ball: Any, *rules: Rule, call: Any = None, **forms: Any) -> Function:
    return Function(name, "x", call or getattr(mp, name), ball, rules, **forms)


def _rising(name: str) -> Callable[[Any], Any]:
    """The float64 form of a rising function that NumPy has under this name."""
    return lambda b: b.rising(getattr(b.np, name))


def _growing(name: str, ball: Any, *rules: Rule, **forms: Any) -> Function:
    def call(x: Value) -> Value:
        if abs(x) > _WIDEST_EXPONENT:
            raise too_large()
        return getattr(mp, name)(x)

    return _one(name, ball, *rules, call=call, **forms)


def _cube_root(x: arb) -> arb:
    if x.is_zero():
        return x
    return x.root(3) if x > 0 else -(-x).root(3) if x < 0 else arb(0, x.abs_upper().root(3))


def _is_principal(arguments: Sequence[arb]) -> bool:
    return len(arguments) == 1 or arguments[1].is_zero()


def _powers() -> Iterator[Function]:
    yield _one(
        "sqrt",
        arb.sqrt,
        NOT_NEGATIVE,
        floats=_rising("sqrt"),
        slope="1/(2*sqrt(x))",
        rational=lambda x: rationals.power(x, _HALF),
    )
    yield _one(
        "cbrt",
        _cube_root,
        call=lambda x: mp.sign(x) * mp.cbrt(abs(x)),
        rational=rationals.cube_root,
        floats=_rising("cbrt"),
        slope="1/(3*cbrt(x)^2)",
    )
    yield _growing("exp", arb.exp, floats=_rising("exp"), slope="exp(x)")
    yield _growing("expm1", arb.expm1, floats=_rising("expm1"), slope="exp(x)")
    yield _one("ln", arb.log, POSITIVE, floats=_rising("log"), slope="1/x")
    yield _one(
        "log1p", arb.log1p, Between(-1, poles=True), floats=_rising("log1p"), slope="1/(1 + x)"
    )
    yield _one(
        "log10",
        lambda x: x.log() / arb.const_log10(),
        POSITIVE,
        rational=rationals.logarithm(10),
        floats=_rising("log10"),
        slope="1/(x*ln(10))",
    )
    yield _one(
        "log2",
        lambda x: x.log() / arb.const_log2(),
        POSITIVE,
        call=lambda x: mp.log(x, 2),
        rational=rationals.logarithm(2),
        floats=_rising("log2"),
        slope="1/(x*ln(2))",
    )
    yield Function(
        "lambertw",
        "x k?",
        lambda x, k=0: mp.lambertw(x, int(k)),
        lambda x, k=0: x.lambertw(-1 if k != 0 else 0),
        (
            Whole(-1, argument=1),
            Between(-1, 0, argument=1),
            Irrational(
                "{} ≥ -1/e", lambda x: x.overlaps(-1 / arb.const_e()), Fraction(-1), argument=0
            ),
            Between(high=0, poles=True, argument=0, unless=_is_principal, only="for k = -1"),
        ),
        slope="1/(x + exp(lambertw(x)))",
    )
    yield Function(
        "hypot",
        "x y",
        mp.hypot,
        lambda x, y: (x * x + y * y).nonnegative_part().sqrt(),
        rational=lambda x, y: rationals.power(x * x + y * y, _HALF),
    )
    yield _spelled("power", "x y", lambda e, x, y: e.power(x, y))
    yield _spelled("root", "x n", lambda e, x, n: e.power(x, e.combine(Fraction(1), "/", n)))


def _spelled(name: str, parameters: str, how: Callable[..., Value], **forms: Any) -> Function:
    return Function(name, parameters, NotImplemented, spelled=how, **forms)


def _circular() -> Iterator[Function]:
    """Each in radians, and in degrees, which are reduced exactly."""
    sine, tangent = rationals.sine, rationals.tangent
    # The poles are at an odd or an even number of right angles.
    for name, poles, slope, call, ball, rational in (
        ("sin", None, "cos{d}(x)", sind, arb.sin_pi, sine),
        ("cos", None, "-sin{d}(x)", cosd, arb.cos_pi, lambda x: sine(x + 90)),
        ("tan", 1, "1/cos{d}(x)^2", lambda x: sind(x) / cosd(x), arb.tan_pi, tangent),
        (
            "cot",
            0,
            "-1/sin{d}(x)^2",
            lambda x: cosd(x) / sind(x),
            arb.cot_pi,
            lambda x: tangent(90 - x),
        ),
        (
            "sec",
            1,
            "sin{d}(x)/cos{d}(x)^2",
            lambda x: 1 / cosd(x),
            lambda x: 1 / x.cos_pi(),
            lambda x: _reciprocal(sine(x + 90)),
        ),
        (
            "csc",
            0,
            "-cos{d}(x)/sin{d}(x)^2",
            lambda x: 1 / sind(x),
            lambda x: 1 / x.sin_pi(),
            lambda x: _reciprocal(sine(x)),
        ),
    ):
        yield from _with_degrees(name, poles, slope, call, ball, rational)
    yield _one("sinpi", arb.sin_pi, rational=lambda x: sine(180 * x), slope="pi*cospi(x)")
    yield _one("cospi", arb.cos_pi, rational=lambda x: sine(180 * x + 90), slope="-pi*sinpi(x)")
    yield _one("sinc", arb.sinc, slope="(cos(x) - sinc(x))/x")
    yield _one("radians", lambda x: x * arb.pi() / 180, floats=lambda b: b.radians, slope="pi/180")
    yield _one("degrees", _degrees, floats=lambda b: b.degrees, slope="180/pi")


def _with_degrees(
    name: str, poles: int | None, slope: str, call: Any, half_turns: Any, rational: Any
) -> Iterator[Function]:
    radian: list[Rule] = []
    degree: list[Rule] = []
    if poles is not None:
        words = f"a pole at {{}} = {'odd' if poles else 'even'} multiples of π/2"
        radian = [Irrational(words, lambda x: (x / arb.pi() - poles / 2).contains_integer())]
        degree = [Poles(90 * poles, 180, both_ways=True)]
    undoes = name in ("sin", "tan")
    yield _one(
        name,
        getattr(arb, name),
        *radian,
        floats=lambda b: b.CIRCULAR[name],
        slope=slope.format(d=""),
        undoes=f"a{name}" * undoes,
    )
    yield _one(
        f"{name}d",
        lambda x: half_turns(x / 180),
        *degree,
        call=call,
        rational=rational,
        floats=lambda b: b.then(b.radians, b.CIRCULAR[name]),
        takes_exact=True,
        slope=f"radians({slope.format(d='d')})",
        undoes=f"a{name}d" * undoes,
    )


def _reciprocal(x: rationals.Exact) -> rationals.Exact:
    return Fraction(1) / x if x else None


def _degrees(x: arb) -> arb:
    return x * 180 / arb.pi()


def _inverse_circular() -> Iterator[Function]:
    sine, tangent, angle_of = rationals.sine, rationals.tangent, rationals.angle_of
    asin, atan = angle_of(sine, range(-90, 91, 30)), angle_of(tangent, range(-45, 46, 45))
    acos = angle_of(lambda x: sine(x + 90), range(0, 181, 30))
    left = Cut(0, argument=0, unless=lambda balls: balls[1] > 0)
    origin = Jumps(0, unless=lambda balls: not balls[0].contains(0))
    for function, in_degrees in (
        (_one("asin", arb.asin, _UNIT, floats=_rising("arcsin"), slope="1/sqrt(1 - x^2)"), asin),
        (
            _one(
                "acos",
                arb.acos,
                _UNIT,
                floats=lambda b: b.falling(b.np.arccos),
                slope="-1/sqrt(1 - x^2)",
            ),
            acos,
        ),
        (_one("atan", arb.atan, floats=_rising("arctan"), slope="1/(1 + x^2)"), atan),
        (
            _one(
                "acot",
                lambda x: arb.pi() / 2 if x.is_zero() else (1 / x).atan(),
                Jumps(0),
                slope="-1/(1 + x^2)",
            ),
            lambda x: atan(1 / x) if x else 90,
        ),
        (_one("asec", lambda x: (1 / x).acos(), _BEYOND_UNIT), lambda x: acos(1 / x)),
        (_one("acsc", lambda x: (1 / x).asin(), _BEYOND_UNIT), lambda x: asin(1 / x)),
        (Function("atan2", "y x", mp.atan2, arb.atan2, (left, origin)), rationals.direction),
    ):
        yield function
        yield _in_degrees(function, in_degrees)


def _in_degrees(function: Function, rational: Any) -> Function:
    call, ball, floats = function.call, function.ball, function.floats
    assert ball is not None
    return replace(
        function,
        name=function.name + "d",
        call=lambda *xs: mp.degrees(call(*xs)),
        ball=lambda *xs: _degrees(ball(*xs)),
        rational=rational,
        floats=floats and (lambda b: b.then(floats(b), b.degrees)),
        slope=function.slope and f"degrees({function.slope})",
    )


def _hyperbolic() -> Iterator[Function]:
    yield _growing("sinh", arb.sinh, floats=_rising("sinh"), slope="cosh(x)")
    yield _growing(
        "cosh", arb.cosh, floats=lambda b: b.then(b.size, b.rising(b.np.cosh)), slope="sinh(x)"
    )
    yield _one("tanh", arb.tanh, floats=_rising("tanh"), slope="sech(x)^2")
    yield _one("coth", arb.coth, Poles(0), slope="-csch(x)^2")
    yield _growing("sech", arb.sech, slope="-sech(x)*tanh(x)")
    yield _growing("csch", arb.csch, Poles(0), slope="-csch(x)*coth(x)")
    yield _one("asinh", arb.asinh, floats=_rising("arcsinh"), slope="1/sqrt(x^2 + 1)")
    yield _one("acosh", arb.acosh, Between(1), floats=_rising("arccosh"), slope="1/sqrt(x^2 - 1)")
    yield _one(
        "atanh",
        arb.atanh,
        Between(-1, 1, poles=True),
        floats=_rising("arctanh"),
        slope="1/(1 - x^2)",
    )
    yield _one("acoth", lambda x: (1 / x).atanh(), Between(-1, 1, poles=True, outside=True))
    yield _one("asech", lambda x: (1 / x).acosh(), Between(0, 1), Poles(0))
    yield _one("acsch", lambda x: (1 / x).asinh(), Poles(0))
    yield _one(
        "gd",
        lambda x: 2 * (x / 2).tanh().atan(),
        slope="sech(x)",
        call=lambda x: 2 * mp.atan(mp.tanh(x / 2)),
    )


def _remainder(e: Any, x: Value, y: Value) -> Value:
    return e.combine(x, "-", e.combine(y, "*", e.apply("floor", e.combine(x, "/", y))))


def _stepwise(name: str, ball: Any, rule: Points, rational: Any) -> Function:
    return _one(name, ball, rule, call=lambda x: rational(exact(x)), rational=rational, slope="0")


def _steps() -> Iterator[Function]:
    yield _stepwise("floor", arb.floor, _STEPS, floor)
    yield _stepwise("ceil", arb.ceil, _STEPS, ceil)
    yield _stepwise("sign", arb.sgn, Jumps(0), lambda x: (x > 0) - (x < 0))
    yield _stepwise(
        "nint",
        lambda x: (x - 0.5).ceil().union((x + 0.5).floor()),
        Jumps(_HALF, 1, both_ways=True),
        round,
    )
    yield _spelled(
        "frac",
        "x",
        lambda e, x: _remainder(e, x, Fraction(1)),
        rules=(_STEPS,),
        floats=lambda b: b.fractional_part,
        slope="1",
    )
    for name in ("mod", "fmod"):
        yield _spelled(name, "x y", _remainder)
    for name in ("abs", "fabs"):
        yield _one(name, abs, call=abs, rational=abs, floats=lambda b: b.size, slope="sign(x)")
    for name, pick, ball in (("min", min, arb.min), ("max", max, arb.max)):
        yield _extreme(name, pick, ball)


def _extreme(name: str, pick: Any, ball: Any) -> Function:
    return Function(
        name,
        "x y ...",
        lambda *xs: pick(xs, key=real),
        lambda *xs: reduce(ball, xs),
        rational=pick,
        takes_exact=True,
    )


def elementary() -> Iterator[Function]:
    for family in (_powers, _circular, _inverse_circular, _hyperbolic, _steps):
        yield from family()
