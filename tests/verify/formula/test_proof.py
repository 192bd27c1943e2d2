"""No wrong digit: what is proved, what is estimated, and what is refused."""

import json
import math
import runpy
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import scipy.optimize
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from tafelwerk.verify import InputError, audit, correct, evaluate, generate, vectors
from tafelwerk.verify.formula import cost, evaluator, functions
from tafelwerk.verify.notation.decimals import decimal

BENCHMARK = Path(__file__).parents[3] / "benchmarks" / "random_formulas.py"


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("acos(1 - 1e-70)", "1.4142136e-35"),
        ("acos(1 - 1e-900)", "1.4142136e-450"),
        ("sqrt(1 - tanh(75)^2)", "5.3572739e-33"),
        ("log10(1 - erf(12))", "-63.867657"),
        ("ceil(exp(-2000))", "1"),
        ("sign(1 - tanh(2000))", "1"),
        ("(-1)^(10^60 + 1)", "-1"),
        ("(-1 - 1e-60)^(10^60 + 1)", "-2.7182818"),
        ("laguerre(1, 0, 1)", "0"),
        ("legenp(2, 2, 1)", "0"),
        ("sind(asind(-0.6)) + 0.6", "0"),
        ("1.23456785 - exp(-300)", "1.2345678"),
        ("j1(99999999)", "0.000012498792"),
        ("loggamma(1e6)", "12815505"),
        ("hyp2f1(1000, -1000, 2000, 0.5)", "2.3070483e-114"),
        ("hyp1f1(-0.5, 61, -247207.56154023242)", "63.798289"),
        ("0x1.8p-3 + 0X.Cp+2", "3.1875"),
        ("sum(1/2^k, k, 1, 3) + sum(sin(k), k, 1, 0)", "0.875"),
    ],
)
def test_proved_values(formula, value):
    result = evaluate(formula, digits=8)
    assert (result.value, result.proved) == (value, True)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("sign(sin(pi))", "0"),
        ("atan2d(sin(-pi), -1)", "180"),
        ("sqrt(cos(pi/2))", "0"),
        ("floor(sqrt(2)^2)", "2"),
        ("(-2)^(sqrt(3)^2)", "-8"),
        ("lambertw(-1/e)", "-1"),
        ("0.625*sqrt(2)^2", "1.3"),
    ],
)
def test_a_value_taken_to_lie_on_a_zero_a_tie_or_a_jump_is_not_proved(formula, value):
    result = evaluate(formula, digits=2)
    assert (result.value, result.proved) == (value, False)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        # For a circle the eccentric anomaly is the mean one.
        ("acos(1 - kepler.eccentric_anomaly(1e-70, 0))", "1.4142136e-35"),
        ("(kepler.eccentric_anomaly(1 + 1e-70, 0) - 1)*1e70", "1"),
        ("(kepler.eccentric_anomaly(exp(1e-70), 0) - 1)*1e70", "1"),
        ("sign(sin(kepler.eccentric_anomaly(pi, 0.3)))", "0"),
        ("grunert.moid(1, 0, 0, 0, 0, 1 + 1e-70, 0, 0, 0, 0)", "1e-70"),
    ],
)
def test_estimates_see_cancellation_too(formula, value, monkeypatch):
    def without_enclosure(name):
        function = functions.lookup(name)
        return replace(function, ball=None) if "." in name else function

    monkeypatch.setattr(evaluator, "lookup", without_enclosure)
    result = evaluate(formula, digits=8)
    assert (result.value, result.proved) == (value, False)


def test_a_value_outside_its_ball_is_not_reported(monkeypatch):
    wrong = functions.Function(
        "exp", "x", lambda x: mp.exp(x) + 1e-25, functions.lookup("exp").ball
    )
    monkeypatch.setattr(evaluator, "lookup", lambda name: wrong)
    with pytest.raises(InputError, match="outside the enclosure"):
        evaluate("exp(1)")


@given(st.integers(10**5, 10**6 - 1), st.integers(-40, 40), st.sampled_from([-1, 1]))
def test_digits_are_rounded_once(figures, power, side):
    near_a_tie = (figures + Fraction(1, 2) + Fraction(side, 10**60)) * Fraction(10) ** power
    assert Fraction(decimal(near_a_tie, 6)) == (figures + (side > 0)) * Fraction(10) ** power


def test_random_formulas_against_2000_digits():
    outcomes = runpy.run_path(str(BENCHMARK))["run"](200, 13)
    assert not outcomes["WRONG"]
    assert outcomes["declined"] <= 1  # mod(1e-45, 1 - erf(75)) needs some 5,000 digits
    assert outcomes["only a bound"] <= 4
    assert outcomes["proved"] > 100 < outcomes["cells audited at 3, 30 and 300 digits"]


def test_eval_says_what_is_estimated(run):
    assert run("eval", "sqrt(2)", "--digits", "3") == (0, "1.41\n", "")
    assert run("eval", "sin(pi)")[1:][0] == "0\n"
    assert "not proved" in run("eval", "sin(pi)")[2]
    record = json.loads(run("eval", "struveh(1, x)", "--let", "x=0x1p40", "--format", "json")[1])
    assert (record["proved"], record["doubt"]) == (False, "struveh has no enclosure there")


def test_vectors_are_true_and_say_what_is_proved():
    made = vectors("acos(1 - x)", "x=1e-300,1e-100,1e-40", digits=12)
    assert [row.expected[0] for row in made.rows] == [f"1.41421356237e-{n}" for n in (150, 50, 20)]
    assert made.about["proved"] == "3 of 3 rows"
    text = vectors("sin(n*pi/2)", "n=1,2,3,4").render()
    assert "# proved: 2 of 4 rows\n# estimated: rows 2 4 (" in text


@pytest.mark.parametrize("digits", [5, 30, 100])
def test_right_cells_of_a_cancelling_formula_are_left_alone(table, digits):
    path = table(("x", "y"), *((x, f"{1 / math.cosh(x):.4e}") for x in range(10, 700, 60)))
    check = "y = sqrt(1 - tanh(x)^2)"
    assert correct(path, check=check, digits=digits).changes == ()
    result = audit(path, check=check, digits=digits)
    assert result.summary["exact"] == result.proved == 12


def test_a_report_names_the_verdicts_that_are_estimated(table):
    path = table(("k", "s"), *((k, (0, 1, 0, -1)[k % 4]) for k in range(6)))
    result = audit(path, check="s = sign(sin(k*pi/2))", tolerance=0)
    assert (result.summary["exact"], json.loads(result.render("json"))["proved"]) == (6, 4)
    assert "estimated, not proved, in line 4, 6, since" in result.render()


def test_scientific_notation_is_rounded_at_its_own_exponent():
    rows = generate("1 - erf(x)", over="x=0:20:10", like="1.000e-1").rows
    assert [row[1] for row in rows] == ["1.000e0", "2.088e-45", "5.396e-176"]


@given(st.integers(1, 300), st.integers(0, 99))
def test_solve_agrees_with_scipy(mean, e):
    mean, e = Fraction(mean, 100), Fraction(e, 100)
    result = evaluate("solve(E - e*sin(E) - M, E, 0, pi)", {"M": mean, "e": e})
    root = scipy.optimize.brentq(lambda x: x - e * math.sin(x) - mean, 0, math.pi, xtol=1e-14)
    assert (float(result.value), result.proved) == (pytest.approx(root, abs=1e-11), True)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("solve(x^2 + 1, x, -1, 7)", "no root between -1 and 7"),
        ("solve(1/(x - 1), x, 0, 3)", "pole or a jump"),
        ("solve(floor(x*pi) - 2.5, x, 0, 3)", "pole or a jump"),
        ("solve(sin(x), x, 1, 10)", "several roots between 1 and 10, near 3.14159, 6.28319, 9.42"),
        ("solve((x - 1)*(x - 1.000001)*(x + 2), x, -3, 5)", "several roots"),
        ("solve(x, 2, 0, 1)", "must be a name"),
        ("sum(sin(k), k, 1, 10^9)", "limit"),
    ],
)
def test_solve_says_what_it_finds(formula, words):
    with pytest.raises(InputError, match=words):
        evaluate(formula)


def test_a_root_beside_a_pole_is_found_but_not_called_the_only_one():
    result = evaluate("solve(tan(x) - x, x, 1, 4.6)", digits=10)
    assert (result.value, result.proved) == ("4.493409458", False)


def test_a_table_defined_by_an_equation(tmp_path):
    """The unknown may be named like the column, and like another that the equation reads."""
    check, path = "y = solve(y^5 + y - c, y, 0, 2)", tmp_path / "roots.tsv"
    made = generate(check, over="c=2:9:1", like="1.00000")
    assert made.rows[:2] == [("2", "1.00000"), ("3", "1.13300")]
    path.write_text(made.render("tsv").replace("1.13300", "1.13800"))
    result = audit(path, check=check)
    assert ([cell.corrected for cell in result.findings], result.proved) == (["1.13300"], 8)
    assert vectors(check[4:], "c=3", digits=6).rows[0].expected == ("1.13300",)


def test_an_unknown_does_not_capture_a_column_of_its_name(table):
    path = table(("x", "y", "z"), *((x, 2 * x, f"{math.sqrt(2 * x):.4f}") for x in range(1, 7)))
    result = audit(path, check=["y = 2*x", "z = solve(x^2 - y, x, 0, 9)"], all_cells=True)
    assert result.summary["exact"] == 12
    path.write_text(path.read_text().replace("\t6\t", "\t9\t"))
    assert len(audit(path, check=["y = 2*x", "z = solve(x^2 - y, x, 0, 9)"]).findings) == 1


def test_a_costly_point_is_refused_and_left_out_of_vectors(monkeypatch):
    monkeypatch.setattr(cost, "SECONDS", 0.3)
    with pytest.raises(InputError, match="which is the limit"):
        evaluate("besselyzero(10^7, 3)")
    made = vectors("besselyzero(n, 3)", "n=10^7,1", digits=6)
    assert [row.expected for row in made.rows] == [("8.59601",)]
    assert "takes more than" in made.about["left_out"]


def test_the_outside_cases_of_truth(cases, monkeypatch):
    monkeypatch.chdir(cases / "faults")
    for name, check, count in [
        ("logq", "y = log10(1 - ncdf(x))", 20),
        ("sqrtcos", "y = sqrt(cos(radians(x)))", 10),
        ("legenp21", "y = legenp(2, 1, x)", 11),
    ]:
        assert audit(f"{name}.csv", check=check).summary["exact"] == count


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("solve(ln(x) + 50, x, 0, 2)", "exp(-50)"),
        ("solve(1/x - 1e25, x, 0, 2)", "1e-25"),
        ("1 - solve(sqrt(1 - x^2) - 1e-12, x, 0, 2)", "1 - sqrt(1 - 1e-24)"),
        ("solve(atan2d(x, -1) - 170, x, -1, 1)", "tand(10)"),
        ("solve(x^3 - 0.9*x^2 + 0.27*x - 0.027, x, -1, 2)", "0.3"),
        ("kepler.true_anomaly(1, tan(pi/4))", "kepler.true_anomaly(1, 1)"),
        ("betareg(400, 301, 0.55)", "sum(binomial(700, k)*0.55^k*0.45^(700 - k), k, 400, 700)"),
        ("betareg(400, 301, 0.6)", "sum(binomial(700, k)*0.6^k*0.4^(700 - k), k, 400, 700)"),
        ("betareg(1e17, 1e17, 0.5)", "0.5"),
        ("jacobi(1.5, 0, 0, 0.3)", "legendre(1.5, 0.3)"),
        ("bei(-2, -40)", "bei(2, 40)"),
    ],
)
def test_hard_points_by_a_second_way(formula, value):
    assert evaluate(formula).value == evaluate(value).value


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("solve(x^3 - 4*x^2 + 5*x - 2, x, 0, 3)", "whether there is another root"),
        ("solve(sind(x) - 1, x, 0, 180)", "close to zero near 90"),
        ("solve(atan2(x, -1), x, -1, 1)", "at a pole or a jump"),
        ("solve((x - 1)*(x - 1.000001), x, 0, 3)", "near 1, 1.000001;"),
    ],
)
def test_solve_says_what_it_cannot_tell(formula, message):
    with pytest.raises(InputError, match=message):
        evaluate(formula)


def test_a_cell_finer_than_the_highest_precision_is_left_alone(table, run):
    path = table(("x", "y"), *((x, mp.nstr(mp.erfc(x), 4)) for x in (30, 40, 50, 90)))
    status, out, _ = run("correct", path, "--check", "y = 1 - erf(x)", "-o", path.with_stem("out"))
    assert (status, "Changed 0" in out, "Not checked: 1 value" in out) == (0, True, True)
    out = run("generate", "1 - erf(x)", "--over", "x=80:90:10", "--like", "1.000e-5")[1]
    assert "2.310e-2782" in out and "left blank at 90: a value cannot be told from zero" in out


def test_correct_says_what_is_estimated(table, run):
    path = table(("k", "s"), *enumerate([0, 1, 1, 1, 7, -1, -1, -1]))
    out = run("correct", path, "--check", "s = sign(sin(k*pi/4))", "-o", path.with_stem("out"))[1]
    assert "Changed 1" in out and "estimated, not proved" in out
