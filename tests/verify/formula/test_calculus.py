"""``integral`` against closed forms and SciPy, and the proofs of ``solve``."""

import math
from fractions import Fraction

import pytest
import scipy.integrate
import scipy.optimize
import scipy.special
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from tafelwerk.verify import InputError, audit, evaluate, generate
from tafelwerk.verify.formula import cost, integrating


@pytest.mark.parametrize(
    ("formula", "value", "proved"),
    [
        ("1/sqrt(1 - 0.25*sin(t)^2), t, 0, pi/2", "ellipk(0.25)", True),
        ("sqrt(1 - t^2), t, 1, -1", "-pi/2", True),
        ("exp(-t^2), t, 30, 31", "sqrt(pi)/2*(erfc(30) - erfc(31))", True),
        ("exp(-1e12*(t - 0.3)^2), t, 0, 1", "sqrt(pi)/1e6", True),
        ("abs(t - 1/3) + floor(t), t, 0, 1.5", "1/18 + 49/72 + 1/2", True),
        ("cos(40*t - 7*sin(t))/pi, t, 0, pi", "besselj(40, 7)", True),
        ("t*j0(t), t, 0, 50", "50*j1(50)", True),
        ("sum(k*t^(k - 1), k, 1, 5), t, 0, 2", "62", True),
        ("lambertw(t, 0), t, 0, e", "e - 1", True),
        ("besselj(0, t, 1), t, 0, 2", "j0(2) - 1", False),
        ("gammainc(1, 0, t), t, 1, 2", "1 + exp(-2) - exp(-1)", False),
        ("e1(1 + 1e6*t), t, 0, 1", "(exp(-1) - e1(1))/1e6", True),
        ("floor(32*t), t, 0, 1", "15.5", True),
        ("ln(t), t, 2, 2", "0", True),
        ("sin(t)/t, t, -1, 3", "si(1) + si(3)", False),
        ("1/sqrt(1 - t^2), t, 0, 1", "pi/2", False),
        ("ln(cos(t)), t, 0, pi/2", "-pi*ln(2)/2", False),
        ("t^-0.9, t, 0, 1", "10", False),
        ("(1 - cos(t))/t^2, t, 0, 2", "si(2) - (1 - cos(2))/2", False),
        ("ln(t) + exp(-1e12*(t - 0.3)^2), t, 0, 1", "sqrt(pi)/1e6 - 1", False),
        ("integral(s*t, s, 0, t), t, 0, 1", "1/8", False),
        ("erfinv(t), t, 0, 0.5", "(1 - exp(-erfinv(0.5)^2))/sqrt(pi)", False),
    ],
)
def test_integrals_with_a_closed_form(formula, value, proved):
    result = evaluate(f"integral({formula})")
    assert (result.value, result.proved) == (evaluate(value).value, proved)


@given(st.integers(-30, 30), st.integers(-30, 30), st.integers(1, 20))
def test_integrals_agree_with_scipy(a, b, c):
    values = {"a": Fraction(a, 10), "b": Fraction(b, 10), "c": Fraction(c, 10)}
    result = evaluate("integral(sqrt(c + t^2)*(2 + atan(t - c)), t, a, b)", values)
    true = scipy.integrate.quad(
        lambda t: math.sqrt(c / 10 + t * t) * (2 + math.atan(t - c / 10)), a / 10, b / 10
    )
    assert (float(result.value), result.proved) == (pytest.approx(true[0], abs=1e-8), True)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("1/t, t, 0, 1", "diverges at 0"),
        ("1/t^2, t, -1, 1", "diverges at 0"),
        ("1/(t - 1/3), t, 0, 1", "does not settle"),
        ("sqrt(t), t, -1, 1", "sqrt has no real value"),
        ("sqrt((t - 0.3)^2 - 1e-12), t, 0, 1", "at t = 0.*no real value"),
        ("t, 2, 0, 1", "must be a name"),
    ],
)
def test_integrals_without_a_value(formula, words):
    with pytest.raises(InputError, match=words):
        evaluate(f"integral({formula})")


def test_an_integral_has_a_time_limit(monkeypatch):
    monkeypatch.setattr(cost, "SECONDS", 0.02)
    with pytest.raises(InputError, match="integral takes more than"):
        evaluate("integral(sin(t^2), t, 0, 10^6)")


def test_the_precisions_share_the_time_limit(monkeypatch):
    spent = []

    def slow(*_):
        spent.append(4)
        return arb(0, 1)

    monkeypatch.setattr(cost, "process_time", lambda: sum(spent))
    monkeypatch.setattr(integrating, "_by_arb", slow)
    with pytest.raises(InputError, match="integral takes more than 10 s"):
        evaluate("integral(t, t, 0, 1)")
    assert sum(spent) == 12


def test_the_time_of_the_second_process_counts(monkeypatch):
    monkeypatch.setattr(cost, "process_time", lambda: 0)
    before = cost.clock()
    evaluate("polylog(2.71, 0.314)")
    assert cost.clock() > before


@pytest.mark.parametrize("start", ["-0.3", "-1/e"])
def test_the_integral_of_the_lower_branch_of_lambert_w(start):
    def primitive(x):
        return f"({x})*(lambertw({x}, -1) - 1 + 1/lambertw({x}, -1))"

    result = evaluate(f"integral(lambertw(t, -1), t, {start}, -0.1)")
    assert result.value == evaluate(f"{primitive(-0.1)} - {primitive(start)}").value
    assert result.proved or start == "-1/e"


def test_a_table_defined_by_a_quadrature(tmp_path):
    check, path = "y = integral(exp(-x^2), x, 0, x)", tmp_path / "kramp.tsv"
    made = generate(check, over="x=0:2:0.25", like="0.00000000")
    assert made.rows[4][1] == f"{math.erf(1) * math.sqrt(math.pi) / 2:.8f}" == "0.74682413"
    path.write_text(made.render("tsv").replace("0.74682413", "0.74628413"))
    result = audit(path, check=check)
    assert ([cell.corrected for cell in result.findings], result.proved) == (["0.74682413"], 9)


@pytest.mark.parametrize(
    ("formula", "function", "low", "high"),
    [
        ("gammap(3.5, x) - 0.95", lambda x: scipy.special.gammainc(3.5, x) - 0.95, 0, 100),
        ("gammaq(x, 3) - 0.5", lambda x: scipy.special.gammaincc(x + 1e-99, 3) - 0.5, 0, 20),
        ("x*exp(x) - 1", lambda x: x - math.exp(-x), -10, 1000),
        ("ln(x) + x", lambda x: x - math.exp(-x), 0, 2),
        ("x^x - 2", lambda x: x**x - 2, 0, 3),
        ("sqrt(x) - cos(x)", lambda x: math.sqrt(x) - math.cos(x), 0, 10),
        ("ellipk(x) - 2", lambda x: 1 / scipy.special.ellipk(x) - 0.5, 0, 1),
        ("besselj(0, x) - 0.5", lambda x: scipy.special.j0(x) - 0.5, 0, 30),
        ("besselj(x, 5)", lambda x: scipy.special.jv(x, 5), 1, 3),
        ("sn(x, 0.5) - 0.5", lambda x: scipy.special.ellipj(x, 0.5)[0] - 0.5, 0, 1),
        ("sum(x^k, k, 1, 3) - 1", lambda x: x + x**2 + x**3 - 1, -5, 5),
        ("integral(exp(-t^2), t, 0, x) - 0.5", lambda x: math.erf(x) - math.pi**-0.5, 0, 2),
    ],
)
def test_the_root_is_proved_to_be_the_only_one(formula, function, low, high):
    result = evaluate(f"solve({formula}, x, {low}, {high})")
    root = scipy.optimize.brentq(function, low, high, xtol=1e-14)
    assert (float(result.value), result.proved) == (pytest.approx(root, abs=1e-11), True)


@given(st.integers(-20, 20), st.integers(1, 12), st.sampled_from(["x", "sinh(x)", "x^3", "erf(x)"]))
def test_two_more_roots_close_together_are_never_proved_away(place, digits, rising):
    near = rising.replace("x", f"({place}/10)")
    formula = f"solve((x - 2.5)*(({rising} - {near})^2 - 1e-{2 * digits}), x, -3, 3)"
    with pytest.raises(InputError, match=r"several roots|another root"):
        evaluate(formula)
