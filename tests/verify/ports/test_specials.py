"""Infinities, −0.0, exceptions, and ports that compute something else."""

import json
import math

import numpy as np
import pytest
import scipy.special

from tafelwerk.verify import InputError, check_port, vectors


@pytest.mark.parametrize("format", ["csv", "json"])
@pytest.mark.parametrize("type", ["binary64", "binary32"])
@pytest.mark.parametrize(
    ("formula", "over", "port"),
    [
        ("1/x", ["x=0,-0.0,2"], np.reciprocal),
        ("ln(x)", ["x=0,-0.0,1"], np.log),
        ("atanh(x)", ["x=-1,-0.0,1"], np.arctanh),
        ("sinh(x)", ["x=-1000,-0.0,0,80,90,700,711"], np.sinh),
        ("gamma(x)", ["x=0,-0.0,200"], scipy.special.gamma),
        ("atan2(y, x)", ["y=0,-0.0,1", "x=-1,-0.0,0,1"], np.arctan2),
        ("atan2(2*y, x)", ["y=0,-0.0", "x=-1,1"], lambda y, x: np.arctan2(2 * y, x)),
    ],
)
def test_the_truth_is_that_of_ieee_754(tmp_path, format, type, formula, over, port):
    made = vectors(formula, over, type=type)
    assert "left_out" not in made.about
    (path := tmp_path / f"vectors.{format}").write_text(made.render(format))
    with np.errstate(all="ignore"):
        report = check_port(path, port, max_ulp=4, vectorized=True)
    assert (report.passed, report.notes) == (True, ())
    for row, vector in zip(report.rows, made.rows, strict=True):
        assert list(map(repr, row.vector.inputs)) == list(map(repr, vector.inputs))
        if row.worst.result and vector.expected[0] != "0":
            assert (row.worst.result < 0) == vector.expected[0].startswith("-")
    assert report.render()


@pytest.mark.parametrize(
    ("formula", "over"),
    [("sin(x)/x", "x=0"), ("1/(x - 1)", "x=1"), ("gamma(x)", "x=-2"), ("x/y", ["x=0", "y=0"])],
)
def test_a_gap_or_a_pole_with_two_signs_has_no_truth(formula, over):
    with pytest.raises(InputError, match="gives no number"):
        vectors(formula, over)


def test_a_wrong_infinity_fails_and_a_lost_sign_is_noted():
    made = vectors("1/x", "x=-0.0,0,2^-1074")
    report = check_port(made, [math.inf, 1e308, -math.inf])
    assert [row.failure for row in report.rows] == ["infinity", "not infinite", "infinity"]
    assert "0.0 for -0.0 in 1 result" in check_port(vectors("sin(x)", "x=-0.0,0"), [0, 0]).notes[0]
    assert check_port(vectors("exp(x)", "x=700,800"), math.exp, max_ulp=1).passed


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_row_at_which_the_port_raises_fails_alone(vectorized):
    def port(x):
        if np.any(x < 0):
            raise ValueError("negative")
        return np.cbrt(x)

    report = check_port(vectors("cbrt(x)", "x=8,-8,27"), port, vectorized=vectorized)
    assert [row.failure for row in report.rows] == ["", "raised ValueError 'negative'", ""]
    assert not report.passed
    assert "x=-8.0" in report.render()


def test_cosine_is_no_port_of_sine(tmp_path, run):
    made = vectors("sin(x)", "x=0:6", count=20)
    assert not check_port(made, math.cos).passed
    (tmp_path / "v.csv").write_text(made.render())
    (tmp_path / "r.txt").write_text("".join(f"{math.cos(*row.inputs)}\n" for row in made.rows))
    command = "check-port", tmp_path / "v.csv", tmp_path / "r.txt"
    status, out, _ = run(*command)
    assert (status, out.startswith("FAILED: sin(x): no digit is right in")) == (0, True)
    assert json.loads(run(*command, "--format", "json")[1])["passed"] is False


@pytest.mark.parametrize(
    ("formula", "names", "port", "order"),
    [
        ("atan2(y, x)", "yx", lambda x, y: math.atan2(y, x), "x, y"),
        ("gammap(a, x)", "ax", lambda x, a: scipy.special.gammainc(a, x), "x, a"),
        ("a*x^y", "axy", lambda x, y, a: a * x**y, "x, y, a"),
        ("atan2(y, x)", "yx", math.hypot, None),
    ],
)
def test_swapped_arguments_are_named(formula, names, port, order):
    made = vectors(formula, [f"{name}=1:9" for name in names], count=20)
    notes = " ".join(check_port(made, port).notes)
    assert f"takes them as {order}," in notes if order else "swapped" not in notes
