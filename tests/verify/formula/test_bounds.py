"""A zero that is none, values of any size on the way, and calls on which mpmath fails."""

import json
from dataclasses import replace

import pytest
from mpmath import mp

from tafelwerk.verify import InputError, audit, correct, evaluate, vectors
from tafelwerk.verify.formula import evaluator, functions


@pytest.mark.parametrize(
    "formula",
    [
        "1 - erf(100)",
        "1 - erf(40*pi)",
        "1 - tanh(5000)",
        "zeta(20000) - 1",
        "cos(1e-2000) - 1",
        "(pi + exp(-9000)) - pi",
        "atan(1e5000) - pi/2",
        "gammainc(1.5, 0, 10000) - gamma(1.5)",
        "sign(1 - ncdf(200))",
        "(1 - erf(100))^(1/100^2)",
        "floor(erf(100))",
        "9000*hyp1f1(1, 2, -9000) - 1",
        "hyp1f1(0.5, 1.5, -100^2)*200/sqrt(pi) - 1",
        "floor(hyp1f1(1, 2, -9000)*9000)",
        "sign(hyp1f1(1, 2, -9000)*9000 - 1)",
        "hyp2f1(1, -20.5, 2, 1 - 1e-200)*21.5*(1 - 1e-200) - 1",
        "solve(x - tanh(5000), x, 0, 3) - 1",
        "integral(exp(-t^2), t, 0, 30) - sqrt(pi)/2",
    ],
)
def test_a_value_that_lost_a_small_part_gets_a_bound(formula):
    with pytest.raises(InputError, match=r"only a bound.* 1e-\d{3,}"):
        evaluate(formula)


def test_the_bound_holds():
    with pytest.raises(InputError) as caught:
        evaluate("1 - erf(100)")
    assert mp.erfc(100) < mp.mpf(str(caught.value).split()[-1])


@pytest.mark.parametrize(
    "formula",
    [
        "sin(pi)",
        "sqrt(2)^2 - 2",
        "gamma(1/2)^2 - pi",
        "sin(atan2(0, -2))",
        "sin(1000*pi)",
        "20*hyp1f1(1, 2, -20) - 1 + exp(-20)",
        "j0(besseljzero(0, 3))",
        "sign(sin(pi))*erf(100)",
    ],
)
def test_exact_zeros_stay_zeros(formula):
    assert evaluate(formula).value == "0"


def test_a_bound_is_no_truth():
    made = vectors("1 - erf(x)", "x=1,100")
    assert [row.inputs for row in made.rows] == [(1.0,)]
    assert "cannot be told from zero" in made.about["left_out"]


def test_a_term_that_hides_beside_a_power_is_no_zero():
    made = vectors("x*hyp1f1(1, 2, -x) - 1", "x=10,9000")
    assert [row.inputs for row in made.rows] == [(10.0,)]
    assert evaluate("1000*hyp1f1(1, 2, -1000) - 1").value == evaluate("-exp(-1000)").value


@pytest.mark.parametrize("formula", ["erf(x) - 1, x, 0, 200", "tanh(x) - 1, x, 0, 1e5"])
def test_the_bound_of_a_residual_is_not_given_for_a_root(formula):
    with pytest.raises(InputError, match=r"cannot tell whether x = [12]00+ is a root") as caught:
        evaluate(f"solve({formula})")
    assert "only a bound" not in str(caught.value)


def test_a_value_out_of_reach_may_exist():
    with pytest.raises(InputError, match="could not be computed, though a value may exist"):
        evaluate("ei(9000) - 2*shi(9000)")


def test_a_bound_judges_a_cell_that_it_settles_and_mends_no_other(table):
    rows = [(x, f"{float(mp.erfc(x)):.4f}") for x in (0, 0.5, 1, 2, 100, 200)]
    assert audit(table(("x", "y"), *rows), check="y = 1 - erf(x)").proved == 6
    path = table(("x", "y"), *((x, 1) for x in range(40, 101, 10)))
    assert correct(path, check="y = sign(1 - erf(x))", tolerance=0).changes == ()
    assert audit(path, check="y = sign(1 - erf(x))").summary["unchecked"] == 2


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("exp(10^6)/exp(10^6 - 1)", "e"),
        ("factorial(10^6)/factorial(10^6 - 2)", "10^6*(10^6 - 1)"),
        ("log10(7^(10^12))", "10^12*log10(7)"),
        ("sqrt(10^9000*10^9000*2)/10^9000", "sqrt(2)"),
        ("besseli(0.5, 10^5)/sinh(10^5)", "sqrt(2/pi/10^5)"),
        ("1/(1 + exp(10^5))", "exp(-10^5)"),
    ],
)
def test_a_value_on_the_way_may_be_large(formula, value):
    result = evaluate(formula)
    assert (result.value, result.proved) == (evaluate(value).value, True)


@pytest.mark.parametrize("formula", ["2^100000", "mod(3^100000, 7)", "bernoulli(2^100000)/9^9^9"])
def test_a_result_or_a_count_may_not(formula):
    with pytest.raises(InputError, match="limit"):
        evaluate(formula)


def faulty(monkeypatch, call, **more):
    """The error function, with another route in mpmath."""
    function = replace(functions.lookup("erf"), call=call, **more)
    monkeypatch.setattr(evaluator, "lookup", lambda name: function)


def test_where_mpmath_fails_the_enclosure_gives_the_value_and_says_so(monkeypatch, run):
    right = evaluate("erf(2)")
    faulty(monkeypatch, lambda x: mp.nan)
    result = evaluate("erf(2)")
    assert (result.value, result.proved, right.by_arb) == (right.value, True, ())
    assert json.loads(result.render("json"))["by_arb"] == ["erf"]
    assert "Arb's enclosure, not from mpmath: erf" in run("eval", "erf(2)")[2]


def test_a_route_that_is_faulty_at_whole_numbers_is_gone_round(monkeypatch):
    right = evaluate("erf(2)").value
    faulty(monkeypatch, lambda x: mp.mpf(7) if mp.isint(x) else mp.erf(x))
    assert (evaluate("erf(2)").value, evaluate("erf(2)").by_arb) == (right, ())


@pytest.mark.parametrize("call", [lambda x: mp.zero, lambda x: mp.erf(x) + mp.isint(x)])
def test_without_an_enclosure_a_faulty_route_gives_no_estimate(monkeypatch, call):
    faulty(monkeypatch, call, ball=None)
    with pytest.raises(InputError, match="not the limit of its values nearby"):
        evaluate("erf(2)")


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("ker(2, 0)", "1/2"),
        ("gammainc(3, -1e-30, -2e-30)", "-7e-90/3*(1 + 45e-30/28)"),
        ("agm(-2, -8)", "-agm(2, 8)"),
        ("beta(1, -1)", "-1"),
        ("binomial(-1, 10^20 + 1)", "-1"),
        ("gammainc(90, 1.5, 1.5) + betainc(3, -1, 0.3, 0.3) + clsin(-3, 0.3)", "0"),
        ("hyperu(-2, 3, 0)", "12"),
        ("hyperu(1, 3, -pi)", "(1 - pi)/pi^2"),
        ("zeta(-1, -1)", "-13/12"),
        ("zeta(2, -0.5)", "4 + pi^2/2"),
        ("polylog(2, 1)", "pi^2/6"),
        ("jacobi(2, -1, 1, pi)", "1.5*pi*(pi - 1)"),
        ("laguerre(2, -4, pi)", "pi^2/2 + 2*pi + 3"),
        ("pcfv(-2, -30)", "pcfu(-2, 30)/gamma(2.5)"),
    ],
)
def test_edges_and_whole_parameters(formula, value):
    result = evaluate(formula)
    assert (result.value, result.proved) == (evaluate(value).value, True)


@pytest.mark.parametrize(
    "formula",
    ["expint(1.5, -200.1)", "ellippi(3, 0.5)", "lambertw(0.1, -1)", "beta(-10^6, 1e-400)"],
)
def test_no_value_is_made_of_a_part_that_mpmath_drops(formula):
    with pytest.raises(InputError, match=r"no real value|has a pole"):
        evaluate(formula)
