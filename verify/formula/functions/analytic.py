"""The functions on complex boxes, for Arb's integration and for Cauchy's bound on a derivative.

A form is None, or not finite, unless the function is analytic throughout its boxes and real where
they meet the real axis. Arb's own result shows a pole. A cut is kept out by a condition here,
which may be stricter than it need be: a box that fails it is only cut smaller.
"""

from collections.abc import Callable
from typing import Any

from flint import acb, arb

from .enclosures import jacobi_functions

Form = Callable[..., Any]


def _where(clear: Callable[..., bool], form: Form) -> Form:
    return lambda *zs: form(*zs) if clear(*zs) else None


def _positive(*zs: acb) -> bool:
    """Of the last argument."""
    return zs[-1].real > 0


def _all_positive(*zs: acb) -> bool:
    return all(z.real > 0 for z in zs)


def _below_one(*zs: acb) -> bool:
    return zs[-1].real < 1


def _within_one(*zs: acb) -> bool:
    return abs(zs[-1].real) < 1


def _clear_of_i(z: acb) -> bool:
    return abs(z.imag) < 1 or not z.real.contains(0)


def _is_whole(n: acb) -> bool:
    return n.imag.is_zero() and n.real.is_integer()


def _whole_or_positive(n: acb, z: acb) -> bool:
    return _is_whole(n) or z.real > 0


def _polynomial(n: acb, *zs: acb) -> bool:
    return (_is_whole(n) and n.real >= 0) or zs[-1].real > -1


def _odd(form: Form) -> Form:
    """An odd function from its right half."""
    return lambda z: form(z) if z.real > 0 else -form(-z) if z.real < 0 else None


def _step(form: Callable[[arb], arb]) -> Form:
    return lambda z: acb(y) if (y := form(z.real + arb(0, (1, -(10**6))))).is_exact() else None


def _extreme(way: int) -> Form:
    def form(*zs: acb) -> acb | None:
        best = max(zs, key=lambda z: way * z.real.mid())
        return best if all(z is best or way * (best - z).real > 0 for z in zs) else None

    return form


def _atan2(y: acb, x: acb) -> acb | None:
    if x.real > 0 and _clear_of_i(y / x):
        return (y / x).atan()
    if y.real.contains(0) or not _clear_of_i(x / y):
        return None
    return acb.pi() / (2 if y.real > 0 else -2) - (x / y).atan()


def _in_degrees(form: Form) -> Form:
    return lambda *zs: None if (angle := form(*zs)) is None else angle * 180 / acb.pi()


def _of_degrees(form: Form) -> Form:
    return lambda z: form(z * acb.pi() / 180)


def _of_reciprocal(form: Form) -> Form:
    return lambda z: None if z.real.contains(0) else form(1 / z)


def _bessel(method: str, clear: Callable[..., bool]) -> Form:
    return lambda n, z, *derivative: (
        getattr(z, method)(n) if not derivative and clear(n, z) else None
    )


def _jacobi(which: int) -> Form:
    return lambda u, m: jacobi_functions(u, m.real)[which] if m.imag.is_zero() else None


def _standard(z: acb, mean: acb | int = 0, sigma: acb | int = 1) -> acb:
    return (z - mean) / (sigma * arb(2).sqrt())


def _density(z: acb, mean: acb | int = 0, sigma: acb | int = 1) -> acb:
    return (-(_standard(z, mean, sigma) ** 2)).exp() / (sigma * (2 * arb.pi()).sqrt())


def _lambert(z: acb, branch: acb | int = 0) -> acb | None:
    """Arb's middle branch continues the lower one to both sides of the real axis."""
    if not z.real > -1 / arb.const_e():
        return None
    if branch == 0:
        return z.lambertw()
    return z.lambertw(-1, middle=True) if branch == -1 and z.real < 0 else None


def _hurwitz(s: acb, a: acb | None = None) -> acb | None:
    return s.zeta() if a is None else s.zeta(a) if a.real > 0 else None


_MEROMORPHIC = """exp expm1 sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch gamma rgamma
digamma erf erfc erfi si shi"""
_CIRCULAR = "sin", "cos", "tan", "cot", "sec", "csc"
_INVERSE: dict[str, Form] = {
    "asin": _where(_within_one, acb.asin),
    "acos": _where(_within_one, acb.acos),
    "atan": _where(_clear_of_i, acb.atan),
    "atan2": _atan2,
}
_INVERSE |= {
    name: _of_reciprocal(_INVERSE[other])
    for name, other in (("acot", "atan"), ("asec", "acos"), ("acsc", "asin"))
}

ANALYTIC: dict[str, Form] = {
    **{name: getattr(acb, name) for name in _MEROMORPHIC.split()},
    **{f"{name}d": _of_degrees(getattr(acb, name)) for name in _CIRCULAR},
    **_INVERSE,
    **{f"{name}d": _in_degrees(form) for name, form in _INVERSE.items()},
    "sinpi": acb.sin_pi,
    "cospi": acb.cos_pi,
    "radians": _of_degrees(acb),
    "degrees": _in_degrees(acb),
    "sqrt": _where(_positive, acb.sqrt),
    "cbrt": _odd(lambda z: z.root(3)),
    "hypot": lambda x, y: z.sqrt() if _positive(z := x * x + y * y) else None,
    "ln": _where(_positive, acb.log),
    "log10": _where(_positive, lambda z: z.log() / arb.const_log10()),
    "log2": _where(_positive, lambda z: z.log() / arb.const_log2()),
    "log1p": _where(lambda z: z.real > -1, acb.log1p),
    "lambertw": _lambert,
    "asinh": _where(_clear_of_i, acb.asinh),
    "acosh": _where(lambda z: z.real > 1, acb.acosh),
    "atanh": _where(_within_one, acb.atanh),
    "gd": _where(lambda z: abs(z.imag) < 1, lambda z: 2 * (z / 2).tanh().atan()),
    **dict.fromkeys(("abs", "fabs"), lambda z: z if z.real > 0 else -z if z.real < 0 else None),
    "floor": _step(arb.floor),
    "ceil": _step(arb.ceil),
    "nint": _step(lambda x: (x + 0.5).floor()),
    "sign": _step(arb.sgn),
    "min": _extreme(-1),
    "max": _extreme(1),
    "loggamma": _where(_positive, acb.lgamma),
    **dict.fromkeys(("factorial", "fac"), lambda z: (z + 1).gamma()),
    "harmonic": lambda z: (z + 1).digamma() + arb.const_euler(),
    **dict.fromkeys(
        ("psi", "polygamma"),
        _where(
            lambda m, z: _is_whole(m) and m.real >= 0 and z.real > 0, lambda m, z: z.polygamma(m)
        ),
    ),
    "beta": lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    "binomial": lambda z, n: (z + 1).gamma() * (n + 1).rgamma() * (z - n + 1).rgamma(),
    "gammainc": _where(lambda a, z, *end: not end and z.real > 0, lambda a, z: z.gamma_upper(a)),
    "gammap": _where(_all_positive, lambda a, z: z.gamma_lower(a, regularized=1)),
    "gammaq": _where(_all_positive, lambda a, z: z.gamma_upper(a, regularized=1)),
    "betareg": _where(
        lambda *zs: _all_positive(*zs) and _below_one(*zs),
        lambda a, b, z: z.beta_lower(a, b, regularized=1),
    ),
    "ncdf": lambda *zs: (-_standard(*zs)).erfc() / 2,
    "npdf": _density,
    "ei": lambda z: z.ei() if z.real > 0 else -(-z).expint(1) if z.real < 0 else None,
    "e1": _where(_positive, lambda z: z.expint(1)),
    "expint": _where(_positive, lambda n, z: z.expint(n)),
    "li": _where(lambda z: z.real > 1, acb.li),
    "ci": _where(_positive, acb.ci),
    "chi": _where(_positive, acb.chi),
    "fresnels": acb.fresnel_s,
    "fresnelc": acb.fresnel_c,
    "ellipk": _where(_below_one, acb.elliptic_k),
    "ellipe": _where(lambda m, *others: not others and m.real < 1, acb.elliptic_e),
    **{name: _jacobi(which) for which, name in enumerate(("sn", "cn", "dn"))},
    "j0": lambda z: z.bessel_j(0),
    "j1": lambda z: z.bessel_j(1),
    "besselj": _bessel("bessel_j", _whole_or_positive),
    "besseli": _bessel("bessel_i", _whole_or_positive),
    "bessely": _bessel("bessel_y", _positive),
    "besselk": _bessel("bessel_k", _positive),
    "airyai": acb.airy_ai,
    "airybi": acb.airy_bi,
    "legendre": _where(_polynomial, lambda n, z: z.legendre_p(n)),
    "chebyt": _where(_polynomial, lambda n, z: z.chebyshev_t(n)),
    "chebyu": _where(_polynomial, lambda n, z: z.chebyshev_u(n)),
    "hermite": lambda n, z: z.hermite_h(n),
    "laguerre": lambda n, a, z: z.laguerre_l(n, a),
    "hyp0f1": lambda b, z: z.hypgeom_0f1(b),
    "hyp1f1": lambda a, b, z: z.hypgeom_1f1(a, b),
    "hyp2f1": _where(_below_one, lambda a, b, c, z: z.hypgeom_2f1(a, b, c)),
    "hyperu": _where(_positive, lambda a, b, z: z.hypgeom_u(a, b)),
    "zeta": _hurwitz,
}
