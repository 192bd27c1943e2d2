"""Fitting constants. The tables are made with the math module, which the product does not use."""

import json
import math
import random
import runpy
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tafelwerk.verify import InputError, audit, correct, generate, read_report
from tafelwerk.verify.audits.table.statistics.round_values import round_values

ROOT = Path(__file__).parents[5]
DECLINATION = "y = asind(sind(x)*sind(eps))"


def declination(x, eps):
    return math.degrees(math.asin(math.sin(math.radians(x)) * math.sin(math.radians(eps))))


def sixties(seconds):
    return f"{seconds // 3600};{seconds // 60 % 60},{seconds % 60}"


def rough(eps=23 + 31.5 / 60, scatter=2, seed=1):
    chance = random.Random(seed)
    return {x: round(3600 * declination(x, eps) + chance.gauss(0, scatter)) for x in range(1, 91)}


@pytest.fixture
def sun(table):
    return lambda cells: table(("x", "y"), *((x, sixties(y)) for x, y in cells.items()))


def holds(constant, value):
    return Fraction(constant.low) <= value <= Fraction(constant.high)


@pytest.mark.parametrize("fit", ["eps", "eps=20", "eps=23° 27′", {"eps": None}, {"eps": 30.0}])
def test_a_fifth_of_the_cells_may_be_wrong(sun, fit):
    cells, wrong = rough(), range(3, 91, 5)
    cells |= {x: cells[x] + 600 * (1 + x % 7) for x in wrong}
    result = audit(sun(cells), check=DECLINATION, fit=fit)
    found = result.constants["eps"]
    assert holds(found, Fraction("23.525")) and float(found.high) - float(found.low) < 0.01
    assert (found.used, found.as_written(found.used)) == ("23.525", "23;31,30")
    assert [int(cell.row) for cell in result.findings] == list(wrong)
    assert (result.proved, result.misfits) == (0, [])


def test_constants_are_fitted_across_columns(table):
    rows = [(x, f"{3.5 * x**0.5:.4f}", f"{3.5 * math.exp(-0.0625 * x):.5f}") for x in range(1, 31)]
    checks = ["p = a*sqrt(x)", "q = a*exp(-b*x)"]
    result = audit(table(("x", "p", "q"), *rows), check=checks, fit=["a", "b"])
    assert [each.used for each in result.constants.values()] == ["3.5", "0.0625"]
    assert result.summary["exact"] == 60


def test_a_two_way_table_has_one_constant(table):
    rows = [(t, *(f"{3.4 * t * w:.2f}" for w in (1, 1.25, 1.5, 2))) for t in range(1, 13)]
    result = audit(table(("t", 1, 1.25, 1.5, 2), *rows), check="W = k*t*w", fit="k")
    assert (result.constants["k"].used, result.summary["exact"]) == ("3.4", 48)


@pytest.mark.parametrize(
    ("formula", "value", "text"),
    [
        ("k*ln(x)", "0.43429448190325182765", lambda x: f"{math.log10(x):.13f}"),
        (
            "log10(sind(x)*k)",
            "0.4",
            lambda x: f"{10 + math.log10(0.4 * math.sin(x * math.pi / 180)):.5f}",
        ),
        ("solve(z^3 - k*x, z, 0, 10)", "7.5", lambda x: f"{(7.5 * x) ** (1 / 3):.5f}"),
    ],
)
def test_long_numbers_added_tens_and_equations(table, formula, value, text):
    path = table(("x", "y"), *((x, text(x)) for x in range(2, 14)))
    result = audit(path, check={"y": formula}, fit="k=0.5")
    assert holds(result.constants["k"], Fraction(value))
    assert (result.findings, result.summary["unchecked"]) == ([], 0)


def test_a_flawless_table_is_not_given_a_rounder_constant(table):
    path = table(("x", "y"), *((x, f"{7.2007 * x**0.5:.2f}") for x in range(1, 101)))
    result = audit(path, check="y = k*sqrt(x)", fit="k")
    assert "7.2" in result.constants["k"].candidates
    assert result.constants["k"].used != "7.2" and result.summary["exact"] >= 70


def test_constants_that_cannot_be_told_apart(table):
    path = table(("x", "y"), *((x, f"{6 * x**0.5 + (x == 9):.4f}") for x in range(1, 21)))
    result = audit(path, check="y = a*b*sqrt(x) + 0*c", fit=["a", "b", "c"])
    assert [(each.low, each.candidates) for each in result.constants.values()] == [(None, ())] * 3
    assert "a and b cannot be told apart" in result.render()
    assert "do not depend on c" in result.render()
    assert [cell.row for cell in result.findings] == ["9"]


def test_a_wrong_model_is_called_so_and_still_shows_gross_misprints(sun):
    cells = rough(scatter=0)
    result = audit(sun(cells | {40: cells[40] + 600}), check="y = a*sind(x)", fit="a")
    assert "the model is wrong" in result.misfits[0]
    assert [(c.row, c.corrected) for c in result.findings] == [("40", sixties(cells[40]))]
    assert result.summary["unchecked"] == 89
    far = audit(sun(cells), check="y = a*cosd(x)", fit="a")
    assert "the model is wrong" in far.misfits[0] and far.summary["unchecked"] == 90


def test_a_constant_that_changes(sun):
    cells = rough(23.5, 1) | {x: y for x, y in rough(23.55, 1).items() if x > 60}
    [message] = audit(sun(cells), check=DECLINATION, fit="eps").misfits
    assert "line 62, eps changes from 23.5 to 23.55" in message


def test_let_takes_any_notation(sun):
    path = sun(rough(scatter=0))
    for value in "23;31,30", "23° 31′ 30″", "23.525", "47.05/2", "asind(sind(23.525))":
        assert audit(path, check=DECLINATION, let=f"eps={value}").summary["exact"] == 90
    rows = generate(DECLINATION, over="x=90:90:1", let="eps=23;31,30", like="1;10,10").rows
    assert rows == [("90", "23;31,30")]


def test_descriptions_and_reports_keep_it_all(sun, tmp_path, run):
    path, saved, report = sun(rough()), tmp_path / "sun.toml", tmp_path / "sun.json"
    assert (
        run("audit", path, "--check", DECLINATION, "--fit", "eps", "--save", saved, "-o", report)[0]
        == 0
    )
    record = json.loads(report.read_text())["constants"]["eps"]
    assert record["candidates"][0] == record["used"] == "23.525"
    again = audit(saved)
    assert read_report(report).constants == again.constants
    assert read_report(report).render("json") == report.read_text()
    assert audit(saved, let="eps=23;31,30", tolerance="auto").summary == again.summary
    assert audit(saved, tolerance=1).summary != again.summary
    assert correct(saved, step="45").tables[0].rows[1][1] == sixties(
        round(3600 * declination(46, 23.525))
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fit": "esp"}, "no formula has that name; did you mean 'eps'"),
        ({"fit": "eps", "let": "eps=2"}, "both --let and --fit"),
        ({"fit": ["eps", "x"]}, "'x' is a column"),
        ({"let": "eps=much"}, "neither a number nor"),
        ({"let": "eps=1/0.0*ln(0)"}, "has no value"),
        ({"fit": "eps=1e400"}, "a start lies between"),
        ({"fit": "eps", "tolerance": "some"}, "whole number or auto"),
        ({"fit": "eps", "check": "y = sqrt(-x - eps^2)"}, "has no value in most rows"),
    ],
)
def test_bad_requests(sun, options, message):
    with pytest.raises(InputError, match=message):
        audit(sun(rough()), **{"check": DECLINATION, **options})


def test_too_few_values(table):
    with pytest.raises(InputError, match=r"table\.tsv, column 'y': 3 values can be read"):
        audit(table(("x", "y"), (1, 2), (2, 4), (3, 6)), check="y = k*x", fit="k")


@settings(max_examples=100)
@given(st.integers(-(10**6), 10**6), st.integers(0, 3), st.sampled_from([10, 60]), st.data())
def test_a_round_value_comes_first_in_a_narrow_interval(whole, places, base, data):
    value, unit = Fraction(whole, base**places), Fraction(1, base**places)
    below, above = (data.draw(st.integers(1, 99)) * unit / 10_000 for _ in range(2))
    found = round_values(value - below, value + above, base)
    assert value in [each.value for each in found[:2]]
    assert all(value - below <= each.value <= value + above for each in found)


def test_newtons_obliquity(cases):
    path = cases / "early" / "newton1657_declination.tsv"
    result = audit(path, check="decl = asind(sind(x)*sind(eps))", fit="eps")
    assert result.constants["eps"].used == "23.525"  # as his book states it
    assert [cell.row for cell in result.findings if cell.verdict == "error"] == ["46", "61"]
    assert "whole seconds" in result.render()


def test_simulated_hand_computations():
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "hand_computed.py"))
    counts = benchmark["run"](benchmark["fits"], 10, 5)
    assert counts["interval holds it"] >= 8
    assert counts["plain slips found"] >= 0.95 * counts["plain slips"] > 10
    assert counts["false alarms"] <= counts["sound cells"] / 200


def test_angles_come_out_in_their_first_turn(table):
    def rising(x):
        tangents = (math.tan(math.radians(angle)) for angle in (36, declination(x, 23.85)))
        ascension = math.atan2(
            math.cos(math.radians(23.85)) * math.sin(math.radians(x)), math.cos(math.radians(x))
        )
        return math.degrees(ascension - math.asin(math.prod(tangents)))

    path = table(("x", "y"), *((x, f"{rising(x):.3f}") for x in range(10, 180, 10)))
    formula = "atan2d(cosd(eps)*sind(x), cosd(x)) - asind(tand(phi)*tand(asind(sind(x)*sind(eps))))"
    result = audit(path, check={"y": formula}, fit=["eps", "phi"])
    assert [each.used for each in result.constants.values()] == ["23.85", "36"]
