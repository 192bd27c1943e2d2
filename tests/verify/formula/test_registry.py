"""The forms of each function agree with one another: mpmath, Arb, exact, float64 and slope."""

import math
import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
import scipy.special
import scipy.stats
from flint import acb, arb, ctx
from mpmath import mp

from tafelwerk.reference.precision import real
from tafelwerk.reference.roots import to_ball
from tafelwerk.verify import InputError, evaluate, list_functions
from tafelwerk.verify.formula import Formula, TooCostly, Undefined, intervals
from tafelwerk.verify.formula.balls import BallEvaluator
from tafelwerk.verify.formula.columns import ColumnEvaluator
from tafelwerk.verify.formula.functions import builtins
from tafelwerk.verify.formula.inexact import Undecided, enclosure
from tafelwerk.verify.formula.slopes import slope
from tafelwerk.verify.formula.spans import SpanEvaluator
from tafelwerk.verify.formula.values import ball_of

NUMBERS = "0 1 -1 2 3 5 1/2 -1/2 3/10 7/10 9/10 -3/5 17/10 -23/10 31/4 -4 30 45 90 1/100"
POOL = list(map(Fraction, NUMBERS.split()))
SMALL = [x for x in POOL if abs(x) < 10]
# Outside these bounds they are complex, and mpmath takes seconds to say so.
WITHIN = {"ellippi": (-4, 1), "polylog": (-1, 1), "betainc": (0, 1), "legenq": (-1, 1)}
JACOBI = {"sn", "cn", "dn"}  # their parameter stays real
SLOW = {"besselyzero", "clsin", "clcos", "pcfw", "ker", "kei", "hyperu", *WITHIN}


def calls(name, count):
    """Seeded calls of a function, with and without its optional arguments."""
    function, chance = builtins()[name], random.Random(name)
    words = function.parameters.replace(" ...", " z?").split()
    least = sum(not word.endswith("?") for word in words)
    for _ in range(count):
        pool = POOL if least == 1 == len(words) else SMALL
        low, high = WITHIN.get(name, (-100, 100))
        pool = [x for x in pool if low < x < high]
        given = [chance.choice(pool) for _ in range(chance.randint(least, len(words)))]
        values = {f"x{n}": x for n, x in enumerate(given)}
        yield Formula(f"{name}({', '.join(values)})"), values


@pytest.mark.parametrize("name", builtins())
def test_every_form_gives_the_same_value(name):
    function, found = builtins()[name], 0
    for formula, values in calls(name, 6 if name in SLOW else 16):
        with ctx.workprec(120):
            try:
                bulk = ColumnEvaluator({n: [ball_of(x)] for n, x in values.items()})
                [ball] = bulk.value(formula.root)
            except intervals.Unsupported:
                ball = arb.nan()
        try:
            value = formula.settle(values)
        except TooCostly:
            continue
        except Undefined as why:
            assert "enclosure" not in str(why), values
            assert not ball.is_finite() or ball.rad() > 1e-5, (values, why)
            continue
        found += 1
        with mp.workdps(40):
            near = to_ball(real(value)) * arb(1, 1e-29)
            assert not ball.is_finite() or ball.overlaps(near), values
            # mpmath 1.4 gives 0 for every Gegenbauer polynomial with a negative whole parameter.
            trap = name == "gegenbauer" and values["x1"] < 0
            if isinstance(value, Fraction) and value and not (function.spelled or trap):
                # An exact form, or an exact ball, has not been through mpmath yet.
                assert mp.almosteq(function.call(*map(real, values.values())), real(value), 1e-30)
        if function.floats:
            with np.errstate(all="ignore"):
                low, high = intervals.bounds(formula.root, {"x0": intervals.constant(values["x0"])})
            assert not math.isfinite(low + high) or low <= real(value) <= high
    assert found


@pytest.mark.parametrize("name", [name for name, f in builtins().items() if f.slope])
def test_the_slope_is_the_derivative(name):
    compared, step = 0, Fraction(1, 10**12)
    for formula, values in calls(name, 12):
        last = list(values)[-1]
        values[last] += Fraction(1, 37)
        try:
            above, below = (
                formula.settle(values | {last: values[last] + s}, 40) for s in (step, -step)
            )
            if (tree := slope(formula.root, last)) is None:
                continue
            ours = Formula("", tree).settle(values)
        except Undefined:
            continue
        with mp.workdps(50):
            quotient = (real(above) - real(below)) / real(2 * step)
            assert mp.almosteq(real(ours), quotient, 1e-15, 1e-25 * (1 + abs(real(above))))
        compared += 1
    assert compared


@pytest.mark.parametrize("name", [name for name, f in builtins().items() if f.analytic])
def test_the_complex_form_is_the_real_one_and_has_no_cut(name):
    """Across a cut, the values just above and just below the axis would lie apart."""
    function, compared = builtins()[name], 0
    for formula, values in calls(name, 60 if name == "betareg" else 10):
        *others, x = (x + Fraction(n == len(values), 37) for n, x in enumerate(values.values(), 1))
        with ctx.workprec(120):
            given = [acb(ball_of(each)) for each in others]
            box = acb(ball_of(x), arb(0, 2.0**-80)) if name not in JACOBI else acb(ball_of(x))
            if (found := function.analytic(*given, box)) is None or not found.is_finite():
                continue
            with mp.workdps(40):
                true = to_ball(real(formula.settle(dict(zip(values, [*others, x], strict=True)))))
            assert found.overlaps(acb(true * arb(1, 1e-28))), values
            assert found.imag.rad() < 1e-6 * (1 + abs(true)), values
        compared += 1
    assert compared


@pytest.mark.parametrize("name", [name for name, f in builtins().items() if f.trend])
def test_a_span_holds_the_values_and_a_trend_is_followed(name):
    chance, followed = random.Random(name), 0
    for formula, values in calls(name, 30):
        varied = chance.choice(list(values))
        places = [values[varied] + Fraction(k, 8) for k in (0, 1, chance.choice([2, 9]))]
        context = BallEvaluator(values, [100] * 5, 2, last=False)
        with ctx.workprec(100):
            ends = ball_of(places[0]).lower(), ball_of(places[2]).upper()
            span = SpanEvaluator(context, varied).over(formula.root, *ends)
            if not (span.low.is_finite() or span.high.is_finite()):
                continue
            found = []
            for x in places:
                try:
                    found.append(enclosure(context.at(formula.root, varied, x)))
                except (Undefined, Undecided):
                    assert not span.valued, values
            assert not any(y < span.low or y > span.high for y in found), values
            if span.continuous and span.trend:
                assert not any((b - a) * span.trend <= 0 for a, b in pairwise(found)), values
        followed += 1
    assert followed


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("pcfw(1.5, -2)", scipy.special.pbwa(1.5, -2)[0]),
        ("sn(2.2, -0.7)", float(mp.re(mp.ellipfun("sn", 2.2, m=-0.7)))),
        ("lambertw(-0.1, -1)", scipy.special.lambertw(-0.1, -1).real),
        ("lambertw(-1e-200, -1)", scipy.special.lambertw(-1e-200, -1).real),
        ("besseljzero(0, 5000)", scipy.special.jn_zeros(0, 5000)[-1]),
        ("besseljzero(1000, 1)", scipy.special.jn_zeros(1000, 1)[-1]),
        ("besseljzero(2, 3, 1)", scipy.special.jnp_zeros(2, 3)[-1]),
        ("besseljzero(7, 1, 1)", scipy.special.jnp_zeros(7, 1)[-1]),
        ("besselyzero(0, 1)", scipy.special.yn_zeros(0, 1)[-1]),
        ("besselyzero(12, 2, 1)", scipy.special.ynp_zeros(12, 2)[-1]),
        ("gammap(1e9, 1e9)", scipy.special.gammainc(1e9, 1e9)),
        ("gammaq(2000, 2300)", scipy.special.gammaincc(2000, 2300)),
        ("betareg(5000, 0.5, 0.999)", scipy.special.betainc(5000, 0.5, 0.999)),
        ("chi2quantile(0.95, 10000)", scipy.stats.chi2.ppf(0.95, 10000)),
        ("kei(0, 0)", scipy.special.kei(0)),
        ("jacobi(2, -1, 1, 0.3)", -0.315),
        ("hyp2f1(1/3, 4/3, 2.5, -50)", scipy.special.hyp2f1(1 / 3, 4 / 3, 2.5, -50)),
        ("binomial(100000, 50000)/2^100000", scipy.stats.binom.pmf(50000, 100000, 0.5)),
        ("ln(factorial(10^9))", math.lgamma(10**9 + 1)),
        ("pcfd(2.5, 1.5)", scipy.special.pbdv(2.5, 1.5)[0]),
        ("pcfu(0.7, 6)", scipy.special.pbdv(-1.2, 6)[0]),
        ("pcfv(-1.7, 0.6)", scipy.special.pbvv(1.2, 0.6)[0]),
        ("sn(2.2, 0.7)", scipy.special.ellipj(2.2, 0.7)[0]),
        ("cn(2.2, 0.7)", scipy.special.ellipj(2.2, 0.7)[1]),
        ("dn(2.2, 0.7)", scipy.special.ellipj(2.2, 0.7)[2]),
        ("gd(1.3)", math.atan(math.sinh(1.3))),
        ("gammap(3.5, 2)", scipy.special.gammainc(3.5, 2)),
        ("gammaq(3.5, 60)", scipy.special.gammaincc(3.5, 60)),
        ("betareg(2.5, 4, 0.3)", scipy.special.betainc(2.5, 4, 0.3)),
        ("nquantile(0.975)", scipy.stats.norm.ppf(0.975)),
        ("nquantile(1e-200)", scipy.stats.norm.ppf(1e-200)),
        ("tquantile(0.995, 7)", scipy.stats.t.ppf(0.995, 7)),
        ("tquantile(0.001, 120)", scipy.stats.t.ppf(0.001, 120)),
        ("chi2quantile(0.95, 10)", scipy.stats.chi2.ppf(0.95, 10)),
        ("chi2quantile(0.005, 1)", scipy.stats.chi2.ppf(0.005, 1)),
        ("besseljzero(3, 17)", scipy.special.jn_zeros(3, 17)[-1]),
        ("besseljzero(25, 1)", scipy.special.jn_zeros(25, 1)[-1]),
    ],
)
def test_tabulated_functions_are_proved_and_agree_with_scipy(formula, value):
    result = evaluate(formula)
    assert (float(result.value), result.proved) == (pytest.approx(value, rel=1e-10), True)


@pytest.mark.parametrize(
    "formula",
    ["besseljzero(0, 1.5)", "bernoulli(2.5)", "psi(0.5, 2)", "besselj(0, 1, 0.5)", "eulernum(pi)"],
)
def test_a_whole_number_is_not_truncated(formula):
    with pytest.raises(InputError, match="needs a whole number"):
        evaluate(formula)


def test_the_list_states_the_rules():
    rows = {row[0]: row[1:] for row in list_functions().rows}
    assert rows["acos(x)"] == ("-1 ≤ x ≤ 1", "proved")
    assert rows["gamma(x)"] == ("a pole at x = 0, -1, …", "proved")
    assert rows["pcfw(a, x)"] == ("", "proved")
    assert rows["lambertw(x, k?)"][0].endswith("x ≥ -1/e; x < 0 for k = -1")
    assert "estimated" in {digits for _, digits in rows.values()}
