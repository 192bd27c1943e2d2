"""Judging a column by its own scatter or against its trend, and what that tells of its method."""

import math
import random

import numpy as np
import pytest

from tafelwerk.verify import InputError, audit, correct

SINE = "y = 100000*sind(x)"


def sine(x):
    return 1e5 * math.sin(math.radians(x))


@pytest.fixture
def column(table):
    return lambda cells: table(("x", "y"), *cells.items())


def scattered(function, scatter, rows=range(1, 91), seed=2):
    chance = random.Random(seed)
    return {x: round(function(x) + chance.gauss(0, 1) * scatter(x)) for x in rows}


def notes(result):
    return " ".join(result.sections[0].notes)


def found(result):
    return [int(cell.row) for cell in result.findings]


def test_scatter_is_no_error_and_the_allowance_is_stated(column):
    cells = scattered(sine, lambda x: 5)
    path = column(cells | {20: cells[20] + 40, 70: cells[70] - 3000})
    result = audit(path, check=SINE, tolerance="auto")
    assert found(result) == [20, 70]
    assert 15 < float(result.findings[0].extra["allowance"]) < 25
    assert "judged by its own scatter" in notes(result)
    assert "<polygon" in result.render("html") and "band is the allowance" in result.render("html")
    assert "--tolerance auto" in audit(path, check=SINE).render()


def test_a_clean_table_keeps_its_verdicts(column):
    cells = scattered(sine, lambda x: 0)
    path = column(cells | {20: cells[20] + 1, 70: cells[70] - 3})
    assert audit(path, check=SINE, tolerance="auto").summary == audit(path, check=SINE).summary


def test_scatter_that_grows_along_the_column(column):
    def tangent(x):
        return 1e4 * math.tan(math.radians(x))

    cells = scattered(tangent, lambda x: 0.4 / math.cos(math.radians(x)) ** 2, range(1, 88))
    result = audit(column(cells | {10: cells[10] + 6}), check="y = 10000*tand(x)", tolerance="auto")
    assert found(result) == [10]


def test_the_quick_passes_change_no_verdict(column):
    cells = scattered(lambda x: sine(x / 60), lambda x: 3, range(3100))
    path = column(cells | {n: cells[n] + 14 for n in range(7, 3100, 100)})
    runs = [
        audit(path, check="y = 100000*sind(x/60)", tolerance="auto", fast=f) for f in (True, False)
    ]
    assert runs[0].summary == runs[1].summary and found(runs[0]) == found(runs[1]) != []


def test_a_hidden_unit_and_truncation(column):
    cells = {x: f"{int(0.036 * 23 * sine(x)) / 3600:.5f}" for x in range(1, 90)}
    result = audit(column(cells), check="y = 23*sind(x)", tolerance="auto")
    assert "whole seconds" in notes(result) and "look truncated" in notes(result)
    assert not result.findings
    plain = audit(column(scattered(sine, lambda x: 9)), check=SINE, tolerance="auto")
    assert len(plain.sections[0].notes) == 1


def test_interpolation_is_seen_and_hides_no_misprint(column):
    nodes = range(0, 91, 10)
    cells = {x: round(np.interp(x, nodes, [round(sine(n)) for n in nodes])) for x in range(1, 91)}
    result = audit(column(cells | {65: cells[65] - 20}), check=SINE, tolerance="auto")
    assert "every 10th row from line 11, and interpolated linearly" in notes(result)
    assert [(cell.row, cell.corrected) for cell in result.findings] == [("65", str(cells[65]))]


def test_interpolation_of_another_kind(column):
    cells = scattered(sine, lambda x: 6 * bool(x % 5))
    assert "every 5th row" in notes(audit(column(cells), check=SINE, tolerance="auto"))


@pytest.mark.parametrize(("tolerance", "errors"), [(1, 4), ("auto", 1)])
def test_a_run_with_one_offset_is_one_fault(column, tolerance, errors):
    cells = scattered(sine, lambda x: 0)
    cells |= {x: cells[x] + 3 for x in range(41, 45)}
    result = audit(column(cells), check=SINE, tolerance=tolerance)
    assert (found(result), result.summary["error"]) == ([41, 42, 43, 44], errors)
    assert {cell.cause for cell in result.findings} <= {"unexplained", None}
    assert "1 fault, with 3 consequences" in result.render()
    assert "one run, 3 units high" in result.findings[0].note


def test_a_long_displaced_run_is_not_taken_for_a_trend(column):
    cells = scattered(sine, lambda x: 2)
    cells |= {x: cells[x + 1] for x in range(30, 50)}
    assert found(audit(column(cells), check=SINE, tolerance="auto")) == list(range(30, 50))


def test_correct_restores_what_the_author_had_or_leaves_the_cell(column, tmp_path):
    cells = scattered(sine, lambda x: 4)
    illegible = f"{cells[60] // 1000}•{cells[60] % 100:02}"
    path = column(cells | {20: cells[20] + 2000, 40: cells[40] + 777, 60: illegible})
    done = correct(path, tmp_path / "out.tsv", check=SINE, tolerance="auto")
    assert [(c.row, c.corrected) for c in done.changes] == [
        (str(x), str(cells[x])) for x in (20, 60)
    ]
    assert cells[20] != round(sine(20))
    assert [cell.row for cell in done.left] == ["40"]
    assert f"40\t{cells[40] + 777}\n" in (tmp_path / "out.tsv").read_text()


@pytest.mark.parametrize(
    ("formula", "hint"),
    [
        ("1000*tand(x) + 20*sind(x)", "--check 'y = 1000*tand(x) + k*sind(x)' --fit k=20"),
        ("1001*tand(x) + 25*sind(x)", "--fit k=1001 --fit c=25"),
        ("1000*tand(x) + 20.7*sind(x) + 1", "--fit k=1"),
    ],
)
def test_a_formula_that_nearly_fits(column, formula, hint):
    cells = {x: 1000 * math.tan(math.radians(x)) + 20.7e-5 * sine(x) for x in range(2, 83, 4)}
    texts = {x: f"{y:.1f}" for x, y in cells.items()}
    path = column(texts | {46: f"{cells[46] + 20:.1f}"})
    result = audit(path, check={"y": formula})
    assert [(cell.row, cell.corrected) for cell in result.findings] == [("46", texts[46])]
    assert hint in result.misfits[0] and result.summary["unchecked"] == 20
    assert ("offset" in result.misfits[0]) == formula.endswith("+ 1")
    assert [cell.corrected for cell in correct(path, check={"y": formula}).changes] == [texts[46]]
    with pytest.raises(InputError, match="nothing was written"):
        correct(column(texts), check={"y": formula})


def test_a_long_table_that_nearly_fits(column):
    cells = {x: f"{1.001 * math.log10(x) + (x == 17_000) / 100:.7f}" for x in range(1, 25_000)}
    result = audit(column(cells), check="y = log10(x)")
    assert found(result) == [17_000] and "1.001" in result.misfits[0]


def test_auto_does_not_excuse_a_wrong_formula(column):
    path = column(scattered(sine, lambda x: 2))
    for formula in "100000*cosd(x)", "100000*sin(x)", "1111*x", "100100*sind(x)":
        result = audit(path, check={"y": formula}, tolerance="auto")
        assert (len(result.misfits), result.summary["unchecked"]) == (1, 90), formula


def test_a_wrong_argument_is_not_taken_for_interpolation(table):
    rows = [(x + (x == 102), f"{1.06 ** (x / 365) + (x == 100) / 1000:.6f}") for x in range(1, 200)]
    rough = [(x, f"{float(y) + (x % 4 == 1) / 1e6:.6f}") for x, y in rows]
    result = audit(table(("x", "y"), *rough), check="y = (1 + i)^(x/365)", fit="i")
    assert [cell.line for cell in result.findings] == [101, 103]
    assert "interpolated" not in notes(result)


def test_a_lost_sign_is_restored(column):
    cells = scattered(sine, lambda x: 2, range(181, 260))
    done = correct(column(cells | {200: -cells[200]}), check=SINE, tolerance="auto")
    assert [cell.corrected for cell in done.changes] == [str(cells[200])]


def test_a_formula_that_nearly_fits_accuses_no_value_of_a_wrong_argument(table):
    rows = [(73 if x == 37 else x, round(1.002 * sine(x))) for x in range(1, 91)]
    assert audit(table(("x", "y"), *rows), check=SINE).findings == []


@pytest.mark.parametrize("options", [{}, {"check": "y = 23*sind(x)"}])
def test_no_reading_off_the_authors_unit_is_restored(column, options):
    """He worked in seconds, and was 11″ out; one digit would bring that near the curve too."""
    seconds = {x: round(0.036 * 23 * sine(x)) + 11 * (x == 40) for x in range(1, 90)}
    path = column({x: f"{y / 3600:.5f}" for x, y in seconds.items()})
    done = correct(path, **options)
    assert (done.changes, [cell.row for cell in done.left]) == ((), ["40"])
