"""The regularised incomplete gamma and beta functions, and the normal, t and χ² distributions."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from flint import arb
from mpmath import mp

from ....reference.roots import enclosed_root, secant_root, to_ball, to_mpf
from ..values import Value
from .elementary import NOT_NEGATIVE
from .enclosures import UNKNOWN, regularised_beta, regularised_gamma
from .function import Function
from .rules import Between, Poles
from .special import ANY_SIZE, CHEAP, special

_PROBABILITY = Between(0, 1, poles=True, argument=0)  # a probability with a finite quantile


def _positive(argument: int) -> Between:
    return Between(0, poles=True, argument=argument)


def _bracket(excess: Callable[[Value], Value]) -> tuple[Value, Value]:
    """Two positive numbers between which a rising function passes zero."""
    below = excess(mp.one) > 0
    near, far = mp.one, mp.mpf(2) ** (-1 if below else 1)
    while (excess(far) > 0) == below:
        near, far = far, far * far if below or far > 2**30 else far * 2
    return (far, near) if below else (near, far)


def _solved(excess: Callable[[Value], Value]) -> Value:
    with mp.extraprec(30):
        return secant_root(excess, *_bracket(excess))


def _enclosed(excess: Callable[[arb], arb]) -> arb:
    def rough(x: Value) -> Value:
        if not (value := excess(to_ball(x))).is_finite() or mp.mag(x) > 2**20:
            raise OverflowError
        return to_mpf(value)

    try:
        low, high = _bracket(rough)
    except OverflowError:
        return UNKNOWN
    return enclosed_root(excess, to_ball(low / 2), to_ball(high * 2))


def _normal_quantile(p: Value) -> Value:
    with mp.extraprec(10 - mp.mag(min(p, 1 - p))):
        return mp.sqrt(2) * mp.erfinv(2 * p - 1)


def _t_quantile(p: Value, df: Value) -> Value:
    tails = 2 * min(p, 1 - p)

    def excess(t: Value) -> Value:
        return tails - mp.betainc(mp.mpf(df) / 2, 0.5, 0, df / (df + t * t), regularized=True)

    return mp.sign(p - 0.5) * _solved(excess) if tails < 1 else mp.zero


def _t_quantile_ball(p: arb, df: arb) -> arb:
    if (p - 0.5).contains(0):
        return UNKNOWN
    tails = 2 * p.min(1 - p)
    size = _enclosed(lambda t: tails - regularised_beta(df / 2, arb(0.5), df / (df + t * t)))
    return size if p > 0.5 else -size


def _chi2_quantile(p: Value, df: Value) -> Value:
    half = mp.mpf(df) / 2
    if p > 0.5:
        return 2 * _solved(lambda x: 1 - p - mp.gammainc(half, x, regularized=True))
    return 2 * _solved(lambda x: mp.gammainc(half, 0, x, regularized=True) - p) if p else mp.zero


def _chi2_quantile_ball(p: arb, df: arb) -> arb:
    if p > 0.5:
        return 2 * _enclosed(lambda x: 1 - p - regularised_gamma(df / 2, x, True))
    return 2 * _enclosed(lambda x: regularised_gamma(df / 2, x) - p) if p > 0 else UNKNOWN


def _beta(a: Value, b: Value, x: Value) -> Value:
    """With large parameters, by the series of positive terms (DLMF 8.17.8) on its quick side."""
    if min(a, b) < CHEAP or x in (0, 1):
        return mp.betainc(a, b, 0, x, regularized=True)
    with mp.extraprec(20 + mp.mag(a + b)):
        if x * (a + b) > a:
            return 1 - _beta_tail(b, a, 1 - x)
        return _beta_tail(a, b, x)


def _beta_tail(a: Value, b: Value, x: Value) -> Value:
    lead = mp.exp(a * mp.ln(x) + b * mp.log1p(-x) - mp.ln(a * mp.beta(a, b)))
    bits = mp.prec + 20  # in fixed point, which is many times quicker than with mpf
    above, below, ratio, one = (int(mp.ldexp(each, bits)) for each in (a + b, a + 1, x, 1))
    term = total = one
    while term:
        term = (term * above * ratio >> bits) // below
        total, above, below = total + term, above + one, below + one
    return lead * mp.ldexp(total, -bits)


def _standard(x: arb, mean: arb | int = 0, sigma: arb | int = 1) -> arb:
    return (x - mean) / (sigma * arb(2).sqrt())


def _density(x: arb, mean: arb | int = 0, sigma: arb | int = 1) -> arb:
    z = _standard(x, mean, sigma)
    return (-z * z).exp() / (sigma * (2 * arb.pi()).sqrt())


def distributions() -> Iterator[Function]:
    spread = Poles(0, argument=2)
    yield special(
        "ncdf",
        "x mean? sigma?",
        lambda *xs: (-_standard(*xs)).erfc() / 2,
        spread,
        slope="npdf(x)",
        cheap_up_to=ANY_SIZE,
    )
    yield special(
        "npdf", "x mean? sigma?", _density, spread, slope="-x*npdf(x)", cheap_up_to=ANY_SIZE
    )
    yield special(
        "gammap",
        "a x",
        regularised_gamma,
        _positive(0),
        NOT_NEGATIVE,
        call=lambda a, x: mp.gammainc(a, 0, x, regularized=True),
        slope="x^(a - 1)*exp(-x)/gamma(a)",
    )
    yield special(
        "gammaq",
        "a x",
        lambda a, x: regularised_gamma(a, x, True),
        _positive(0),
        NOT_NEGATIVE,
        call=lambda a, x: mp.gammainc(a, x, regularized=True),
        slope="-x^(a - 1)*exp(-x)/gamma(a)",
    )
    yield special(
        "betareg",
        "a b x",
        regularised_beta,
        _positive(0),
        _positive(1),
        Between(0, 1),
        call=_beta,
        rational=lambda a, b, x: x if a == b and 2 * x == 1 else None,
        slope="x^(a - 1)*(1 - x)^(b - 1)/beta(a, b)",
    )
    yield special(
        "nquantile",
        "p",
        lambda p: -arb(2).sqrt() * (2 * p).erfcinv(),
        _PROBABILITY,
        call=_normal_quantile,
    )
    yield special(
        "tquantile",
        "p df",
        _t_quantile_ball,
        _PROBABILITY,
        _positive(1),
        call=_t_quantile,
        rational=lambda p, df: 0 if p == Fraction(1, 2) else None,
        cheap_up_to=0,
    )
    yield special(
        "chi2quantile",
        "p df",
        _chi2_quantile_ball,
        Between(0, 1, argument=0),
        Poles(1, argument=0),
        _positive(1),
        call=_chi2_quantile,
        rational=lambda p, df: None if p else 0,
        cheap_up_to=0,
    )
