import csv
import json
import math
import os
import shlex
import sys
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tafelwerk.verify import InputError, assert_port, check_port, vectors

posix = pytest.mark.skipif(os.name != "posix", reason="the commands are for a POSIX shell")


@pytest.fixture(scope="module")
def roots():
    """IEEE 754 rounds a square root correctly, so its error is known."""
    return vectors("sqrt(x)", "x=1e-3:1e3:log", count=12)


@pytest.fixture(scope="module")
def ragged():
    """Two, four and two roots."""
    return vectors("encke.roots(m, q)", ["m=0.1, 1.5, 100", "q=10"])


@pytest.fixture
def check(run, tmp_path, roots):
    def call(lines, *options, truth=roots):
        (tmp_path / "v.csv").write_text(truth.render())
        if lines is not None:
            (tmp_path / "r.txt").write_text("".join(f"{line}\n" for line in lines))
            options = (tmp_path / "r.txt", *options)
        return run("check-port", tmp_path / "v.csv", *options)

    return call


def right(truth):
    return [[float(x) for x in row.expected if x] for row in truth.rows]


def answers(roots):
    return [math.sqrt(row.inputs[0]) for row in roots.rows]


def python(code):
    return shlex.join([sys.executable, "-S", "-c", code])


@pytest.mark.parametrize(
    "spelling",
    [
        repr,
        float.hex,
        lambda x: f"  {x:.16E}".replace("E", "D"),
        lambda x: f"[{x}]\r",
        "{},".format,
    ],
)
def test_a_correct_port_passes_at_half_an_ulp(check, roots, spelling):
    status, out, _ = check(map(spelling, answers(roots)), "--max-ulp", 0.5)
    assert status == 0
    assert "PASSED" in out


def test_headers_comments_empty_lines_and_repeated_inputs(check, roots):
    lines = [f"{row.inputs[0]},{y}" for row, y in zip(roots.rows, answers(roots), strict=True)]
    assert check(["# my port", "x,root", "", *lines, ""], "--max-ulp", 0.5)[0] == 0


@given(st.integers(0, 11), st.integers(5, 10**6), st.sampled_from([-1, 1]))
def test_a_planted_error_is_measured_and_located(roots, row, units, sign):
    results = answers(roots)
    results[row] += sign * units * math.ulp(results[row])
    report = check_port(roots, results, max_ulp=4)
    assert [bad.row for bad in report.over_limit] == [row + 1]
    assert abs(report.max_ulp - units) <= 0.5
    assert report.median_ulp <= 0.5
    assert report.summary == {"accurate": 11, "ill-conditioned": 0, "algorithm": 1, "failed": 0}


def test_exact_results_and_ties_are_not_accused():
    sums = vectors("x + y", ["x=1:2", "y=1:2"], count=30)
    assert check_port(sums, lambda x, y: x + y, max_ulp=0.5).max_ulp == pytest.approx(0.5)
    assert check_port(sums, lambda x, y: x + y, max_ulp=0.5).passed
    assert check_port(vectors("-x", "x=1:2", count=30), lambda x: -x, max_ulp=0).passed


def test_underflow_to_zero_is_right():
    assert check_port(vectors("exp(-x)", "x=700:2000", count=9), lambda x: math.exp(-x)).max_ulp < 1


def test_conditioning_is_told_from_a_poor_algorithm():
    steep = check_port(vectors("sinpi(x)", "x=1e6:1e7", count=9), lambda x: math.sin(math.pi * x))
    assert steep.summary["ill-conditioned"] == 9
    gentle = vectors("1 - cos(x)", "x=1e-7:1e-4:log", count=9)
    assert check_port(gentle, lambda x: 1 - math.cos(x)).summary["algorithm"] == 9
    assert check_port(gentle, lambda x: 2 * math.sin(x / 2) ** 2).summary["accurate"] == 9


def test_the_limit_is_strict_unless_it_is_scaled():
    truth = vectors("sinpi(x)", "x=1e6:1e7", count=5)
    results = [math.sin(math.pi * row.inputs[0]) for row in truth.rows]
    assert not check_port(truth, results, max_ulp=4).passed
    assert check_port(truth, results, max_ulp=4, scaled=True).passed


def test_a_zero_excuses_rounding_errors_only():
    zero = vectors("ln(x)", "x=1")
    assert check_port(zero, [1e-16]).rows[0].verdict == "ill-conditioned"
    assert check_port(zero, [1e-13]).rows[0].verdict == "algorithm"
    assert check_port(zero, [2**-52], floor=1).max_ulp == 1
    assert check_port(zero, [1e-13], floor=1).rows[0].verdict == "algorithm"
    assert ">1e308" in check_port(zero, [1.0]).render()


def test_single_precision_fails_and_is_recognised(check, roots):
    status, out, _ = check([float(np.float32(y)) for y in answers(roots)], "--max-ulp", 1000)
    assert status == 1
    assert "single precision" in out


def test_results_printed_too_short_are_recognised(check, roots):
    assert "more than 6 digits" in check([f"{y:g}" for y in answers(roots)])[1]


def test_binary32_is_measured_in_its_own_units(check):
    truth = vectors("sqrt(x)", "x=1:9", count=12, type="binary32")
    assert 0.2 < check_port(truth, np.sqrt, vectorized=True).max_ulp <= 0.5
    lines = [f"{np.sqrt(np.float32(row.inputs[0])):.9g}" for row in truth.rows]
    assert check(lines, "--max-ulp", 0.5, truth=truth)[0] == 0


@pytest.mark.parametrize(
    ("text", "failure"),
    [("nan", "NaN"), ("-inf", "infinity"), ("None", "missing"), ("", "missing")],
)
def test_a_row_without_a_number_fails(check, roots, text, failure):
    lines = answers(roots)
    lines[3] = text
    status, out, _ = check(lines, "--max-ulp", "1e300", "--format", "json")
    report = json.loads(out, parse_float=pytest.fail, parse_constant=pytest.fail)
    assert (status, report["passed"], report["summary"]["failed"]) == (1, False, 1)
    assert failure in report["rows"][3]["failure"]
    assert float(report["max_ulp"]) <= 0.5


def test_a_port_that_fails_everywhere(check, tmp_path):
    status, out, _ = check(["nan"] * 12, "--plot", tmp_path / "errors.svg")
    assert status == 1
    assert "of 12 rows, 12 failed" in out
    assert b"<svg" in (tmp_path / "errors.svg").read_bytes()


def test_missing_and_surplus_roots(check, ragged):
    def failures(rows):
        out = check([" ".join(map(str, row)) for row in rows], "--format", "csv", truth=ragged)[1]
        return [row["failure"] for row in csv.DictReader(out.splitlines())]

    two, four, last = right(ragged)
    assert failures([two, four, [*last, "nan", "-"]]) == ["", "", ""]
    assert failures([two, four[:2], last]) == ["", "a result is missing", ""]
    assert failures([[*two, 3.0], [*four, 5.0], last]) == ["a result too many"] * 2 + [""]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: lines[:-1], "11 lines of results for 12 vectors"),
        (lambda lines: [*lines[:-1], ""], "11 lines of results"),
        (lambda lines: [*lines, 1.0], "13 lines of results"),
        (lambda lines: [], "0 lines of results"),
        (lambda lines: [*lines[:4], "oops", *lines[5:]], "r.txt, line 5: 'oops' is not"),
        (lambda lines: ["oops", *lines[1:]], "line 1: 'oops' is not"),
        (lambda lines: [str(y).replace(".", ",") for y in lines], "point as the decimal mark"),
        (lambda lines: ["1,5 2,5" for y in lines], "not the comma"),
    ],
)
def test_a_short_or_malformed_file_is_bad_input(check, roots, change, message):
    status, out, err = check(change(answers(roots)))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--run", "true"], "either"),
        (["--max-ulp", "nan"], "finite"),
        (["--max-ulp", "-1"], "not negative"),
        (["--scaled"], "--max-ulp"),
        (["--plot", "errors.doc"], ".png"),
    ],
)
def test_bad_options(check, roots, options, message):
    status, _, err = check(answers(roots), *options)
    assert status == 2
    assert message in err


def test_inputs_are_not_overwritten(check, roots, tmp_path):
    assert "never overwritten" in check(answers(roots), "-o", tmp_path / "r.txt")[2]


def test_the_port_itself_is_not_overwritten(check, tmp_path):
    port = tmp_path / "my port.py"
    port.write_text("print(1)")
    status, _, err = check(None, "--run", shlex.join([sys.executable, str(port)]), "-o", port)
    assert (status, "never overwritten" in err, port.read_text()) == (2, True, "print(1)")


def test_digits_shorten_the_true_values_and_leave_the_errors(check, roots):
    full, short = (
        json.loads(check(answers(roots), "--format", "json", "--digits", digits)[1])["rows"]
        for digits in (30, 5)
    )
    assert [row["expected"] for row in full] == [row.expected[0] for row in roots.rows]
    assert [float(row["expected"]) for row in short] == [float(f"{x:.5g}") for x in answers(roots)]
    assert [row["ulp"] for row in short] == [row["ulp"] for row in full]


def test_without_a_limit_the_conclusion_still_tells_good_from_bad(roots):
    assert "at fault" not in check_port(roots, math.sqrt).conclusion
    rough = check_port(roots, lambda x: x**0.5 * 1.001)
    assert "algorithm is at fault in 12 rows" in rough.conclusion
    assert "FAILED: no digit is right in 12 of 12" in check_port(roots, math.cos).conclusion


def test_vectors_with_too_few_digits():
    with pytest.raises(InputError, match="--digits 20"):
        check_port(vectors("sqrt(x)", "x=2", digits=8), math.sqrt)
    assert "can hide" in check_port(vectors("sqrt(x)", "x=2", digits=17), math.sqrt).notes[0]


def test_vectors_from_elsewhere(tmp_path):
    (tmp_path / "v.csv").write_text("x,expected\n4,2\n9,3\n")
    report = check_port(tmp_path / "v.csv", math.sqrt, max_ulp=0)
    assert report.passed
    assert len(report.notes) == 2


@posix
def test_a_command_is_fed_the_inputs(check):
    port = python("import sys, math\nfor line in sys.stdin: print(math.sqrt(float(line)).hex())")
    assert check(None, "--run", port, "--max-ulp", 0.5)[0] == 0


@posix
@pytest.mark.parametrize(
    ("command", "message"),
    [
        (python("raise SystemExit('no root')"), "status 1; its last message was 'no root'"),
        ("kill -KILL $$", "crashed"),
        ("./no-such-port", "status 127"),
        ("true", "0 lines of results"),
        (python("while True: print('1' * 10**6)"), "printed more than 16 MiB"),
        (" ", "empty"),
    ],
)
def test_a_command_that_goes_wrong_is_bad_input(check, command, message):
    status, _, err = check(None, "--run", command)
    assert status == 2
    assert message in err


@posix
def test_a_command_that_hangs_is_stopped_with_its_children(check, tmp_path):
    late = tmp_path / "late"
    command = f"(sleep 0.6; touch {shlex.quote(str(late))}) & sleep 60"
    status, _, err = check(None, "--run", command, "--timeout", 0.1)
    assert status == 2
    assert "did not finish within 0.1 s" in err
    time.sleep(0.8)
    assert not late.exists()


def test_the_report_gives_figures_and_worst_inputs(check, roots):
    results = answers(roots)
    results[2] += 50 * math.ulp(results[2])
    out = check(results, "--max-ulp", 2)[1]
    assert f"x={roots.rows[2].inputs[0]}" in out.partition("Worst inputs")[2].splitlines()[4]
    assert "FAILED: of 12 rows, 1 is over 2 ulp." in out
    data = json.loads(check(results, "--format", "json")[1])
    filled = {band["up_to"]: band["rows"] for band in data["distribution"] if band["rows"]}
    assert filled == {"0.5": 11, "100": 1}
    assert check_port(roots, results).to_dataframe()["ulp"].idxmax() == 3


def test_the_plot_shows_each_input(ragged, tmp_path):
    check_port(ragged, right(ragged)).plot(tmp_path / "errors.svg")
    picture = (tmp_path / "errors.svg").read_text()
    for label in ("m", "q", "condition number", "accurate"):
        assert f"<!-- {label} -->" in picture


def test_the_pytest_helper(roots):
    assert assert_port(math.sqrt, roots, max_ulp=0.5).max_ulp > 0
    with pytest.raises(AssertionError, match=r"(?s)over 4 ulp.*Worst inputs"):
        assert_port(lambda x: np.sqrt(np.float32(x)), roots, max_ulp=4)
    with pytest.raises(AssertionError, match="raised ZeroDivisionError") as caught:
        assert_port(lambda x: x / 0, roots, max_ulp=4)
    assert str(roots.rows[0].inputs[0]) in str(caught.value)


def test_array_ports_with_several_results():
    truth = vectors("[sqrt(x), x/n]", ["x=1:2", "n=1..9"], count=2)
    for gather in (tuple, np.column_stack):
        port = lambda x, n, gather=gather: gather([np.sqrt(x), x / n])  # noqa: E731
        assert assert_port(port, truth, max_ulp=0.5, vectorized=True).passed
