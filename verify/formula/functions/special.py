"""The special functions of mpmath, under its names and with its order of arguments."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import factorial, prod
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly, fmpz, fmpz_poly
from mpmath import mp

from ..values import Value
from . import enclosures, rationals
from .elementary import NOT_NEGATIVE, POSITIVE
from .enclosures import whole
from .function import Function
from .rationals import of_count, polynomial
from .rules import Between, Points, Poles, Rule, Whole

CHEAP = 300  # with arguments up to this size, no function takes long at a modest precision
ANY_SIZE = 1e15
_GAMMA_POLES = Poles(0, -1)
_BROKEN = "unless n is whole"
_COMPLETE = "unless phi is small"
_ENDS = Points(1), Points(-1)


def special(name: str, parameters: str, ball: Any, *rules: Rule, **forms: Any) -> Function:
    """mpmath's function of that name, unless ``call`` gives another."""
    forms.setdefault("cheap_up_to", CHEAP)
    target = forms.pop("call", None) or getattr(mp, name)

    def call(*arguments: Value) -> Value:
        # Where the time is watched, mpmath's own bounds on its series need not stop it.
        patient = any(abs(x) > CHEAP for x in arguments) and _has_series(target)
        bounds = {"maxterms": 10**7, "maxprec": 10**6} if patient else {}
        return target(*(int(x) if mp.isint(x) else x for x in arguments), **bounds)

    return Function(name, parameters, call, ball, rules, **forms)


def _has_series(target: Any) -> bool:
    kinds = "bessel", "hyp", "legen", "laguerre", "_jacobi", "gegen"
    if not getattr(target, "__name__", "").startswith(kinds):
        return False
    return any(p.kind is p.VAR_KEYWORD for p in inspect.signature(target).parameters.values())


def _quick(name: str, ball: Any, *rules: Rule, **forms: Any) -> Function:
    """A function of one argument whose cost does not grow with it."""
    return special(name, "x", ball, *rules, cheap_up_to=ANY_SIZE, **forms)


def _gamma_family() -> Iterator[Function]:
    yield _quick(
        "gamma",
        arb.gamma,
        _GAMMA_POLES,
        rational=of_count(factorial, 1),
        slope="gamma(x)*digamma(x)",
    )
    yield _quick("rgamma", arb.rgamma)
    yield _quick("loggamma", arb.lgamma, POSITIVE, slope="digamma(x)")
    yield special("digamma", "x", arb.digamma, _GAMMA_POLES, slope="psi(1, x)")
    for name in ("factorial", "fac"):
        yield _quick(name, lambda x: (x + 1).gamma(), Poles(-1, -1), rational=of_count(factorial))
    yield _quick(
        "fac2",
        enclosures.double_factorial,
        Poles(-2, -2),
        rational=of_count(lambda n: prod(range(n - 1, 0, -2)), -1),
    )
    yield special(
        "harmonic",
        "x",
        lambda x: (x + 1).digamma() + arb.const_euler(),
        Poles(-1, -1),
        rational=of_count(fmpq.harmonic),
    )
    for name in ("psi", "polygamma"):
        yield special(
            name, "m x", lambda m, x: acb(x).polygamma(m).real, Whole(argument=0), _GAMMA_POLES
        )
    yield special("binomial", "x n", enclosures.binomial, rational=rationals.binomial)
    yield special(
        "beta",
        "a b",
        lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
        rational=rationals.beta,
    )
    yield special("rf", "x n", enclosures.rising, rational=rationals.rising)
    yield special(
        "ff",
        "x n",
        lambda x, n: enclosures.rising(x - n + 1, n),
        rational=lambda x, n: rationals.rising(x - n + 1, n),
    )
    yield special(
        "gammainc",
        "a x1 x2?",
        enclosures.incomplete_gamma,
        Points(0, argument=1),
        Points(0, argument=2),
        *(Between(0, argument=n, unless=_is_whole, only="unless a is whole") for n in (1, 2)),
        rational=lambda a, low, high=None: 0 if low == high else None,
    )
    yield special(
        "betainc",
        "a b x1? x2?",
        enclosures.incomplete_beta,
        *(Points(end, argument=n) for n in (2, 3) for end in (0, 1)),
        rational=lambda a, b, low=0, high=1: 0 if low == high else None,
    )


def _integrals() -> Iterator[Function]:
    yield _quick("erf", arb.erf, slope="2*exp(-x^2)/sqrt(pi)")
    yield _quick("erfc", arb.erfc, slope="-2*exp(-x^2)/sqrt(pi)")
    yield special("erfi", "x", arb.erfi, slope="2*exp(x^2)/sqrt(pi)")
    yield special("erfinv", "x", arb.erfinv, Between(-1, 1, poles=True))
    yield _quick("ei", arb.ei, Poles(0), slope="exp(x)/x")
    yield _quick("e1", lambda x: x.expint(1), POSITIVE, slope="-exp(-x)/x")
    yield special(
        "expint",
        "n x",
        lambda n, x: x.expint(n),
        Between(0, unless=_has_no_cut, only="unless n = 0, -1, …"),
        Points(0),
    )
    yield _quick("li", arb.li, NOT_NEGATIVE, Poles(1), slope="1/ln(x)")
    yield _quick("si", arb.si, slope="sinc(x)")
    yield _quick("ci", arb.ci, POSITIVE, slope="cos(x)/x")
    yield special("shi", "x", arb.shi, slope="sinh(x)/x")
    yield special("chi", "x", arb.chi, POSITIVE, slope="cosh(x)/x")
    yield special("fresnels", "x", arb.fresnel_s, slope="sinpi(x^2/2)")
    yield special("fresnelc", "x", arb.fresnel_c, slope="cospi(x^2/2)")


def _stops_short(place: int) -> Callable[[Sequence[arb]], bool]:
    """Whether an amplitude may end before 1 − p·sin² t is negative, for the parameter p there."""

    def stops(given: Sequence[arb]) -> bool:
        if len(given) < 3:
            return False
        return not (abs(given[1]) > arb.pi() / 2 or given[place] * given[1].sin() ** 2 > 1)

    return stops


def _elliptic() -> Iterator[Function]:
    integral = enclosures.elliptic
    yield special("ellipk", "m", lambda m: acb(m).elliptic_k().real, Between(high=1, poles=True))
    yield special("ellipf", "phi m", integral(acb.elliptic_k, acb.elliptic_f, 0), Points(1))
    yield special("ellipe", "phi? m", integral(acb.elliptic_e, acb.elliptic_e_inc, 0), Points(1))
    yield special(
        "ellippi",
        "n phi? m",
        integral(acb.elliptic_pi, acb.elliptic_pi_inc, 1),
        Points(1),
        Points(1, argument=0),
        *(Between(high=1, argument=n, unless=_stops_short(n), only=_COMPLETE) for n in (0, -1)),
        cheap_up_to=1,
    )
    yield special(
        "agm",
        "a b?",
        lambda a, b=1: -(-a).agm(-b) if a < 0 and b < 0 else a.agm(b),
        Points(0, argument=0),
        Points(0),
        rational=lambda a, b=1: None if a + b and a * b else 0,
        call=lambda a, b=1: -mp.agm(-a, -b) if a < 0 and b < 0 else mp.agm(a, b),
    )
    for which, name in enumerate(("sn", "cn", "dn")):
        yield special(
            name,
            "u m",
            enclosures.jacobi_elliptic(which),
            Points(0),
            Points(1),
            call=lambda u, m, name=name: mp.re(mp.ellipfun(name, u, m=m)),
        )


def _kelvin(name: str, n: Value, x: Value) -> Value:
    """mpmath leaves an imaginary part of mere noise where a whole order makes the value real."""
    value = getattr(mp, name)(n, x)
    return mp.re(value) if name[0] == "b" and mp.isint(n) else value


def _jacobi(n: Value, a: Value, b: Value, x: Value, **bounds: int) -> Value:
    """DLMF 18.5.7. With a = 0 and a broken degree, mpmath 1.4 gives 0."""
    if a:
        return mp.jacobi(n, a, b, x, **bounds)
    return mp.hyp2f1(-n, n + b + 1, 1, (1 - mp.mpf(x)) / 2, **bounds)


def _is_whole(arguments: Sequence[arb]) -> bool:
    """Of the order or the degree."""
    return arguments[0].is_integer()


def _has_no_cut(arguments: Sequence[arb]) -> bool:
    """Whether the order is 0, −1, …, for which the function has no cut."""
    return _is_whole(arguments) and arguments[0] <= 0


def _cylinder() -> Iterator[Function]:
    origin, derivative = Between(0, argument=1), Whole(argument=2)
    unless_whole = Between(0, argument=1, unless=_is_whole, only=_BROKEN)
    yield special("j0", "x", lambda x: enclosures.bessel_j(x, arb(0)), slope="-j1(x)")
    yield special(
        "j1", "x", lambda x: enclosures.bessel_j(x, arb(1)), slope="(j0(x) - besselj(2, x))/2"
    )
    counted = Between(0, argument=0), Whole(1, argument=1), derivative, Between(0, 1, argument=2)
    for name, kind, at_zero, shift in (
        ("besselj", enclosures.bessel_j, unless_whole, 0.5),
        ("bessely", enclosures.bessel_y, origin, 1),
    ):
        yield special(
            name,
            "n x derivative?",
            enclosures.bessel(kind),
            at_zero,
            derivative,
            slope=f"{name}(n, x, 1)",
        )
        zero = enclosures.bessel_zero(kind, shift)
        yield special(f"{name}zero", "n k derivative?", zero, *counted, cheap_up_to=30)
    for name, ball, rule, sign in (
        ("besseli", lambda n, x: x.bessel_i(n), unless_whole, ""),
        ("besselk", lambda n, x: x.bessel_k(n), POSITIVE, "-"),
    ):
        yield special(
            name, "n x", ball, rule, slope=f"{sign}({name}(n - 1, x) + {name}(n + 1, x))/2"
        )
    yield special(
        "struveh",
        "n x",
        enclosures.struve(-1),
        unless_whole,
        Points(0),
        slope="struveh(n - 1, x) - n*struveh(n, x)/x",
    )
    yield special(
        "struvel",
        "n x",
        enclosures.struve(1),
        unless_whole,
        Points(0),
        slope="struvel(n - 1, x) - n*struvel(n, x)/x",
    )
    for name in ("ber", "bei", "ker", "kei"):
        ball = enclosures.kelvin(name[0] == "k", "real" if name[2] == "r" else "imag")
        other = f"+ {name[:2]}i" if name[2] == "r" else f"- {name[:2]}r"
        yield special(
            name,
            "n x",
            ball,
            origin if name[0] == "k" else unless_whole,
            call=partial(_kelvin, name),
            slope=f"({name}(n + 1, x) {other}(n + 1, x))/sqrt(2) + n*{name}(n, x)/x",
        )
    yield special("airyai", "x", arb.airy_ai)
    yield special("airybi", "x", arb.airy_bi)
    yield special("airyaizero", "k", lambda k: arb.airy_ai_zero(whole(k)), Whole(1))
    yield special("airybizero", "k", lambda k: arb.airy_bi_zero(whole(k)), Whole(1))
    yield special(
        "pcfd",
        "n x",
        lambda n, x: enclosures.cylinder_u(-n - 0.5, x),
        slope="x*pcfd(n, x)/2 - pcfd(n + 1, x)",
    )
    yield special("pcfu", "a x", enclosures.cylinder_u, slope="x*pcfu(a, x)/2 - pcfu(a - 1, x)")
    yield special("pcfv", "a x", enclosures.cylinder_v, slope="pcfv(a + 1, x) - x*pcfv(a, x)/2")
    yield special("pcfw", "a x", enclosures.cylinder_w)


def _whole_differences(a: Value, b: Value, c: Value, _: Value) -> tuple[bool, ...]:
    """Whether a − b, a − c, b − c and a + b − c are whole numbers, which balls cannot show."""
    sums = ((a,), b), ((a,), c), ((b,), c), ((a, b), c)
    return tuple(
        None not in (*terms, less) and (sum(terms) - less).denominator == 1 for terms, less in sums
    )


def _hypergeometric() -> Iterator[Function]:
    series = rationals.hypergeometric
    yield special(
        "legendre",
        "n x",
        lambda n, x: x.legendre_p(n),
        Points(-1, unless=_is_whole, only=_BROKEN),
        rational=polynomial(fmpq_poly.legendre_p),
        slope="n*(legendre(n - 1, x) - x*legendre(n, x))/(1 - x^2)",
    )
    yield special(
        "legenp",
        "n m x",
        lambda n, m, x: x.legendre_p(n, m),
        *_ENDS,
        rational=rationals.associated_legendre,
    )
    yield special("legenq", "n m x", lambda n, m, x: x.legendre_q(n, m), *_ENDS)
    yield special(
        "chebyt",
        "n x",
        lambda n, x: x.chebyshev_t(n),
        rational=polynomial(fmpz_poly.chebyshev_t),
    )
    yield special(
        "chebyu",
        "n x",
        lambda n, x: x.chebyshev_u(n),
        rational=polynomial(fmpz_poly.chebyshev_u),
    )
    yield special("hermite", "n x", lambda n, x: x.hermite_h(n), rational=rationals.hermite)
    yield special("laguerre", "n a x", enclosures.laguerre, rational=rationals.laguerre)
    yield special(
        "gegenbauer", "n a x", lambda n, a, x: x.gegenbauer_c(n, a), rational=rationals.gegenbauer
    )
    yield special(
        "jacobi",
        "n a b x",
        enclosures.jacobi,
        rational=rationals.jacobi,
        call=_jacobi,
    )
    yield special(
        "hyp0f1",
        "b x",
        lambda b, x: x.hypgeom_0f1(b),
        Poles(0, -1, argument=0),
        slope="hyp0f1(b + 1, x)/b",
    )
    yield special(
        "hyp1f1",
        "a b x",
        lambda a, b, x: x.hypgeom_1f1(a, b),
        rational=lambda a, b, x: series([a], [b], x),
        slope="a*hyp1f1(a + 1, b + 1, x)/b",
    )
    yield special(
        "hyp2f1",
        "a b c x",
        lambda a, b, c, x, *whole: x.hypgeom_2f1(a, b, c, False, *whole),
        Points(1),
        relations=_whole_differences,
        rational=lambda a, b, c, x: series([a, b], [c], x),
        slope="a*b*hyp2f1(a + 1, b + 1, c + 1, x)/c",
    )
    yield special(
        "hyperu",
        "a b x",
        enclosures.tricomi,
        Between(0, unless=_is_whole, only="unless a is whole"),
        Points(0),
        rational=rationals.tricomi,
    )


def _zeta_family() -> Iterator[Function]:
    def euler_number(n: arb) -> arb:
        return 2**n * enclosures.euler_polynomial(n, arb(0.5))

    yield special(
        "zeta",
        "s a?",
        enclosures.zeta,
        Poles(1, argument=0),
        Poles(0, -1, argument=1, unless=lambda given: not given[0] > 0, only="for s > 0"),
        rational=rationals.zeta,
    )
    yield special("altzeta", "s", lambda s: acb(s).dirichlet_eta().real)
    yield special(
        "polylog",
        "s x",
        enclosures.polylog,
        Between(high=1, unless=_has_no_cut, only="unless s = 0, -1, …"),
        Points(1),
        slope="polylog(s - 1, x)/x",
        cheap_up_to=0,
    )
    for name, part, parity in (("clsin", "imag", 1), ("clcos", "real", 0)):
        yield special(
            name,
            "s x",
            enclosures.clausen(part),
            rational=partial(rationals.clausen, parity),
            cheap_up_to=0,
        )
    yield special(
        "bernoulli",
        "n",
        lambda n: arb.bernoulli(whole(n)),
        Whole(),
        rational=of_count(fmpq.bernoulli),
    )
    yield special("eulernum", "n", euler_number, Whole(), rational=of_count(fmpz.euler_number))
    yield special(
        "bernpoly",
        "n x",
        lambda n, x: x.bernoulli_poly(whole(n)),
        Whole(argument=0),
        rational=polynomial(fmpq_poly.bernoulli_poly),
    )
    yield special(
        "eulerpoly",
        "n x",
        enclosures.euler_polynomial,
        Whole(argument=0),
        rational=polynomial(fmpq_poly.euler_poly),
    )
    yield _quick("fib", enclosures.fibonacci, rational=of_count(fmpz.fib_ui))


def special_functions() -> Iterator[Function]:
    for family in (_gamma_family, _integrals, _elliptic, _cylinder, _hypergeometric, _zeta_family):
        yield from family()
