"""Where functions strictly rise or fall.

A trend gets the place of the argument that varies, counted from the end, and the arguments at its
lower and at its upper end. It gives 1, -1, or 0 for "not known". No critical point of the
function's rules lies between the two ends, and the function is continuous up to an end at which
it has a value.
"""

from collections.abc import Callable, Sequence

from flint import arb

Trend = Callable[[int, Sequence[arb], Sequence[arb]], int]


def _in_last(way: int, given: Callable[..., bool] = lambda *_: True) -> Trend:
    """In the last argument, if a condition holds at both ends."""
    return lambda place, low, high: way * (place == -1 and given(*low) and given(*high))


def _in_each(*ways: int) -> Trend:
    """For a distribution, whose parameters move it strictly unless x is at an end."""

    def trend(place: int, low: Sequence[arb], high: Sequence[arb]) -> int:
        inside = low[-1] > 0 and (len(ways) < 3 or high[-1] < 1)
        return ways[place] * (place == -1 or inside)

    return trend


def _either(*trends: Trend) -> Trend:
    return lambda *given: next((way for trend in trends if (way := trend(*given))), 0)


def _valley(falls_to: float, rises_from: float, start: float = float("-inf")) -> Trend:
    return _either(
        _in_last(-1, lambda x: start <= x <= falls_to), _in_last(1, lambda x: x >= rises_from)
    )


def _wave(angle: Callable[[arb], arb], crest: float) -> Trend:
    """For a sine or cosine, of an ``angle`` in half turns."""

    def trend(_: int, low: Sequence[arb], high: Sequence[arb]) -> int:
        first, last = angle(low[0]) - crest, angle(high[0]) - crest
        start = first.lower().floor()
        if not (start.is_integer() and last <= start + 1):
            return 0
        return -1 if (start / 2).is_integer() else 1

    return trend


def _t_quantile(place: int, low: Sequence[arb], _: Sequence[arb]) -> int:
    return 1 if place == -2 or low[0] < 0.5 else -int(low[0] > 0.5)


_RISING = """sqrt cbrt exp expm1 ln log1p log10 log2 tan tand radians degrees asin asind atan atand
sinh tanh asinh acosh atanh gd erf erfi erfinv shi chi digamma harmonic ellipk nquantile"""
_FALLING = "cot cotd acos acosd coth csch acsch erfc e1"

TRENDS: dict[str, Trend] = {
    **dict.fromkeys(_RISING.split(), _in_last(1)),
    **dict.fromkeys(_FALLING.split(), _in_last(-1)),
    **dict.fromkeys(("abs", "fabs", "cosh"), _valley(0, 0)),
    # The least value of the gamma function is at 1.4616…
    **dict.fromkeys(("gamma", "loggamma"), _valley(1.46, 1.47, 0)),
    **dict.fromkeys(("factorial", "fac"), _valley(0.46, 0.47, -1)),
    **{
        name + unit: _wave(angle, crest)
        for name, crest in (("sin", 0.5), ("cos", 0))
        for unit, angle in (("", lambda x: x / arb.pi()), ("d", lambda x: x / 180), ("pi", arb))
    },
    "sech": _either(_in_last(1, lambda x: x <= 0), _in_last(-1, lambda x: x >= 0)),
    "ei": _valley(0, 0),
    "li": _valley(1, 1),
    "lambertw": _either(
        _in_last(1, lambda x, *branch: not branch),
        lambda place, low, high: (place == -2) * (1 if low[1].is_zero() else -1),
    ),
    "ncdf": _in_last(1, lambda x, *others: not others),
    "ellipe": _in_last(-1, lambda m, *others: not others and m <= 1),
    "ellipf": lambda place, low, high: int(place == -2 and low[1] < 1),
    "zeta": _in_last(-1, lambda s, *others: not others and s >= -2),
    "besseli": _in_last(1, lambda n, x: (n >= 0 or n.is_integer()) and x >= 0),
    "bessely": _in_last(1, lambda n, x, *others: not others and n >= 0 and 0 <= x <= n + 2),
    "hyp0f1": _in_last(1, lambda b, x: b > 0 and x >= 0),
    "hyp1f1": _in_last(1, lambda a, b, x: a > 0 and b > 0 and (x >= 0 or b >= a)),
    "hyp2f1": _in_last(1, lambda a, b, c, x: a > 0 and b > 0 and c > 0 and 0 <= x <= 1),
    "hyperu": _in_last(-1, lambda a, b, x: a > 0 and x >= 0),
    "besselk": _in_last(-1),
    "expint": _in_last(-1, lambda n, x: x >= 0),
    "polylog": _in_last(1, lambda s, x: s >= 0 and x <= 1),
    "airyai": _in_last(-1, lambda x: x >= -1),
    "airybi": _in_last(1, lambda x: x >= -2),
    "tquantile": _t_quantile,
    "chi2quantile": lambda place, low, _: int(place == -2 or low[0] > 0),
    "gammap": _in_each(-1, 1),
    "gammaq": _in_each(1, -1),
    "betareg": _in_each(-1, 1, 1),
}
