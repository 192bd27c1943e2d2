import csv
import json
import math
from fractions import Fraction
from pathlib import Path

import flint
import numpy as np
import pytest

from tafelwerk.verify import InputError, vectors
from tafelwerk.verify.ports.vectorfile import read_vectors

HERE = Path(__file__).parent


def records(text):
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def column(made, name):
    return [row.inputs[made.inputs.index(name)] for row in made.rows]


@pytest.mark.parametrize("digits", [17, 30, 200])
def test_the_truth_is_that_at_the_very_inputs(run, digits):
    status, out, _ = run(
        "vectors", "besselj(n, x)", "--over", "n=0..5", "--over", "x=0:30", "--count", 8,
        "--digits", digits,
    )  # fmt: skip
    assert status == 0
    assert len(records(out)) == 8
    with flint.ctx.workdps(digits + 40):
        for row in records(out):
            true = flint.arb(float(row["x"])).bessel_j(int(row["n"]))
            assert abs(flint.arb(row["expected"]) / true - 1) < flint.arb(f"5.01e-{digits}")


def test_cancellation_does_not_reach_the_truth():
    (row,) = vectors("(1 - cos(x))/x^2", "x=1e-40").rows
    assert Fraction(row.expected[0]) == Fraction(1, 2)
    assert row.conditions == ("0",)


def test_the_file_says_what_made_it(run):
    out = run("vectors", "sin(x)", "--over", "x=0:1", "--seed", 7, "--count", 1)[1]
    for said in ("format: 1", "formula: sin(x)", "version: ", "seed: 7", "digits: 30", "x=0:1"):
        assert any(said in line for line in out.splitlines() if line.startswith("#"))
    assert list(records(out)[0]) == ["x", "expected", "condition"]


def test_the_same_command_gives_the_same_bytes(run):
    command = ("vectors", "exp(x)*y", "--over", "x=-1:1", "--over", "y=1:9:log", "--count", 12)
    first = run(*command)[1]
    assert run(*command)[1] == first == run(*command, "--jobs", 2)[1]
    assert records(run(*command, "--seed", 2)[1]) != records(first)


@pytest.mark.parametrize("name", ["version1.csv", "version1.json"])
def test_files_of_format_1_still_open_and_are_made_alike(name):
    stored = read_vectors(HERE / name)
    about = stored.about
    again = vectors(
        about["formula"], about["over"].split(";"),
        count=len(stored.rows), seed=int(about["seed"]), digits=stored.digits, type=stored.type,
    )  # fmt: skip
    assert (again.inputs, again.outputs, again.rows) == (stored.inputs, stored.outputs, stored.rows)
    assert stored.render(name.partition(".")[2]) == (HERE / name).read_text()


@pytest.mark.parametrize("format", ["csv", "json"])
@pytest.mark.parametrize("type", ["binary64", "binary32"])
def test_round_trip(tmp_path, format, type):
    made = vectors("[x/n, x^2]", ["x=1e-42:1e18:log", "n=1..3"], count=20, type=type)
    (tmp_path / "v").write_text(made.render(format))
    assert read_vectors(tmp_path / "v") == made
    assert (type == "binary32") == all(float(np.float32(x)) == x for x in column(made, "x"))


def test_json_has_no_floats(run):
    out = run("vectors", "sin(x)", "--over", "x=0:1", "--count", 2, "--format", "json")[1]
    assert json.loads(out, parse_float=pytest.fail)["schema"] == 1


@pytest.mark.parametrize(
    ("formula", "condition"),
    [
        ("exp(x)*y", lambda x, y: x + 1),
        ("sin(x*y)", lambda x, y: 2 * abs(x * y / math.tan(x * y))),
        ("x - y", lambda x, y: (x + y) / abs(x - y)),
        ("ln(x)^3/y^2", lambda x, y: 3 / abs(math.log(x)) + 2),
    ],
)
def test_condition_numbers_are_those_of_the_calculus(formula, condition):
    for row in vectors(formula, {"x": (0.1, 5), "y": "0.1:5"}, count=10).rows:
        assert float(row.conditions[0]) == pytest.approx(condition(*row.inputs), rel=0.006)


def test_a_whole_number_adds_nothing_to_the_condition():
    row = vectors("x^n", ["x=2:3", "n=7..7"], count=1).rows[0]
    assert (type(row.inputs[1]), row.conditions) == (int, ("7",))


def test_the_condition_is_finite_at_a_branch_point_and_at_a_zero():
    branch = vectors("1 + sqrt(x - 1)", "x=1").rows[0]
    assert float(branch.conditions[0]) == pytest.approx(2**26.5, rel=0.01)
    zero = vectors("ln(x)", "x=1").rows[0]
    assert float(zero.conditions[0]) == pytest.approx(2.0**1022, rel=0.01)


def test_several_results_have_a_column_each():
    made = vectors("encke.roots(m, q)", ["m=0.1, 1.5", "q=10"])
    assert made.outputs == ("expected_1", "expected_2", "expected_3", "expected_4")
    assert [row.expected.count(None) for row in made.rows] == [2, 0]
    assert vectors("encke.limits(q)", "q=10").outputs[:2] == ("expected_m1", "expected_m2")
    assert list(made.to_dataframe()["m"]) == [0.1, 1.5]


def test_ranges():
    over = ["x=low:2*low", "low=1e-30:1:log", "n=-1..1", "e=0, 1-eps, max(2, 3)"]
    made = vectors("x + n + e", over, count=60)
    assert made.inputs == ("x", "n", "e")
    assert 0 < min(column(made, "x")) < 1e-20 < 1e-5 < max(column(made, "x")) < 2
    assert set(column(made, "n")) == {-1, 0, 1}
    assert set(column(made, "e")) == {0, 1 - 2**-52, 3}


def test_values_alone_give_every_combination_once():
    rows = vectors("x*y", ["x=1,2,3", "y=4,5"], count=100).rows
    assert sorted(row.inputs for row in rows) == [(x, y) for x in (1, 2, 3) for y in (4, 5)]


@pytest.mark.parametrize(
    ("formula", "over", "reason"),
    [("sqrt(x)", "x=-1:1", "no real value"), ("1 - tanh(x)", "x=0:9000", "told from zero")],
)
def test_points_without_a_value_are_drawn_again_and_counted(run, formula, over, reason):
    status, out, err = run("vectors", formula, "--over", over, "--count", 10)
    assert (status, len(records(out))) == (0, 10)
    assert reason in err
    assert reason in next(line for line in out.splitlines() if "left_out" in line)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "name a formula"),
        ("sin(x)", "needs --over"),
        ("encke", "choose from encke/limits, encke/roots"),
        ("encke/roots --over q=1:2", "its own ranges"),
        ("x*y --over x=0:1", "'y' has no values"),
        ("x --over x=0:1 --over z=0:1", "does not use 'z'"),
        ("x --over x=y --over y=x", "depend on themselves"),
        ("x --over x=0:1:0.1", "LOW:HIGH:log"),
        ("x --over x=0:", "LOW:HIGH:log"),
        ("x --over x", "NAME=LOW:HIGH"),
        ("x*y --over x=0:1,y=0:1", "one name at a time"),
        ("x --over x=2:1", "lower end comes first"),
        ("x --over x=0:1:log", "cannot reach zero"),
        ("x --over x=0..1.5", "whole numbers"),
        ("x --over x=1e400:1e401", "too large for binary64"),
        ("expected --over expected=0:1", "choose another"),
        ("sqrt(x) --over x=-2:-1", "narrow the ranges"),
        ("x/x --over x=0", "divides by zero"),
        ("besseljzero(0,k) --over k=1.25:1.75", "whole number"),
        ("x --over x=0:1 --count 0", "from 1 to 1,000,000"),
        ("x --over x=0:1 --count 1000000 --digits 1000", "past the limit"),
        ("x --over x=0:1 --digits 0", "digits must be"),
        ("absent.toml", "cannot be read"),
    ],
)
def test_bad_requests(run, words, message):
    status, out, err = run("vectors", *words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


GOOD = "# format: 1\n# digits: 20\nx,expected,condition\n2.0,1.4142135623730950488,0.5\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no vectors"),
        (GOOD.replace("format: 1", "format: 2"), "reads format 1"),
        ('{"schema": 2}', "reads format 1"),
        ('{"schema": 1}', "needs the lists"),
        ('{"schema": 1', "not valid JSON"),
        ('{"inputs": ["x"], "outputs": ["expected"], "vectors": [[]]}', "vector 1: it must have"),
        ("1.0\n2.0\n", "not a vectors file"),
        (GOOD[:-5], "line 4: it has 2 fields"),
        (GOOD.replace("2.0,", "two,"), "line 4, column 'x'"),
        (GOOD.replace("3730950488", "37310"), "lost some of its 20 digits"),
        (GOOD.replace("condition", "result"), "'result' is unknown"),
        ("# type: binary32\n" + GOOD.replace("2.0,", "0.1,"), "not a binary32 number"),
    ],
)
def test_damaged_files(tmp_path, text, message):
    (tmp_path / "v.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_vectors(tmp_path / "v.csv")


def test_a_file_saved_by_windows_tools(tmp_path):
    (tmp_path / "v.csv").write_bytes(GOOD.replace("\n", "\r\n").replace(",", ";").encode("utf-16"))
    assert read_vectors(tmp_path / "v.csv").rows == vectors("sqrt(x)", "x=2", digits=20).rows
