"""Tables without a formula."""

import importlib
import math
import random
import runpy
import shlex
from pathlib import Path

import numpy as np
import pytest

from tafelwerk.verify import InputError, audit, correct, evaluate, limits
from tafelwerk.verify.audits.table.laws import differences
from tafelwerk.verify.audits.table.laws.catalogue import guess, models

ROOT = Path(__file__).parents[5]
LOGS = {x: f"{math.log10(x):.6f}" for x in range(100, 160)}


@pytest.fixture(autouse=True)
def no_guesses(monkeypatch):
    monkeypatch.setattr(differences, "guess", lambda *_: None)


@pytest.fixture
def column(table):
    return lambda cells: table(("x", "y"), *cells.items())


def errata(result):
    return [(cell.printed, cell.corrected, cell.cause) for cell in result.findings]


@pytest.fixture
def differences_alone(monkeypatch):
    """Logarithms are the plainest test of differences, but the search would find their law."""
    search = importlib.import_module("tafelwerk.verify.audits.table.laws.search")
    monkeypatch.setattr(search, "search", lambda *_: [])


def test_errors_are_found_explained_and_restored(column, tmp_path, differences_alone):
    wrong = {100: "2.000300", 120: "2.079811", 121: "2.O82785", 133: "2.123582", 159: "2.210397"}
    path = column(LOGS | wrong)
    result = audit(path)
    assert [(int(c.row), c.printed) for c in result.findings] == list(wrong.items())[1:-1]
    assert [c.row for c in result.cells if c.verdict == "unchecked"] == ["100", "159"]  # the ends
    assert result.summary["exact"] == result.proved == 0
    assert {cell.value for cell in result.cells} == {None}
    done = correct(path, tmp_path / "out.tsv")
    assert all(cell.corrected == LOGS[int(cell.row)] for cell in done.changes)
    assert {"121", "133"} <= {cell.row for cell in done.changes}
    assert correct(column(LOGS), round_all=True).changes == ()


def test_a_wrong_argument_a_gap_and_a_change_of_step(table):
    arguments = [*range(100, 110), *range(111, 130), *range(130, 230, 5)]
    rows = [(x + 500 * (x == 120), f"{math.log10(x):.5f}") for x in arguments]
    result = audit(table(("x", "y"), *rows))
    assert errata(result) == [("620", "120", "label")]
    assert result.summary["exact"] + result.summary["rounding"] == len(rows)


def test_long_numbers_blocks_and_joined_columns(table, differences_alone):
    cells = {x: evaluate(f"sqrt({x}/100) + 1/7", digits=30).value[:19] for x in range(5000, 5040)}
    cells[5020] = cells[5020][:-2] + str((int(cells[5020][-2]) + 5) % 10) + cells[5020][-1]
    assert [cell.row for cell in audit(table(("x", "y"), *cells.items())).findings] == ["5020"]
    seconds = {x: round(216000 * math.sin(math.radians(x))) + 60 * (x == 20) for x in range(40)}
    path = table(
        ("x", "p", "m", "s"), *((x, y // 3600, y // 60 % 60, y % 60) for x, y in seconds.items())
    )
    assert [(c.row, c.column) for c in audit(path, join="sin=p,m,s").findings] == [("20", "sin")]
    blocks = {x: text if x % 10 == 0 else text[3:] for x, text in LOGS.items()}
    result = audit(table(("x", "y"), *blocks.items()))
    assert (result.summary["rounding"], result.findings) == (60, [])


@pytest.mark.parametrize("scale", [10, 30, 100, 1000, 10**5])
@pytest.mark.parametrize(
    "curve",
    [
        math.sqrt,
        lambda x: 10 * math.log10(x + 1),
        lambda x: 10 * math.acos(x / 60),
        lambda x: abs(x - 30.2) / 3,
        lambda x: 1.3176 * x % 36,
        lambda x: math.tan(math.radians(3 * x + 1)),
        lambda x: np.interp(x, range(0, 61, 6), [math.sin(n / 6) for n in range(11)]),
    ],
    ids=["root", "logarithm", "arc", "kink", "turns", "pole", "interpolated"],
)
def test_a_sharp_turn_is_no_misprint(column, curve, scale):
    assert errata(audit(column({x: round(scale * curve(x)) for x in range(61)}))) == []


@pytest.mark.parametrize(("length", "by"), [(2, 10), (3, 10), (4, 1000), (8, -300)])
def test_a_run_of_errors_does_not_hide_itself(column, length, by):
    run = range(120, 120 + length)
    result = audit(column(LOGS | {x: f"{float(LOGS[x]) + by / 1e6:.6f}" for x in run}))
    assert [int(cell.row) for cell in result.findings] == list(run)


def test_columns_that_cannot_be_checked_say_why(table, differences_alone):
    chance = random.Random(3)
    rows = [(x, y, chance.randint(0, 999), y if x < 105 else "") for x, y in LOGS.items()]
    result = audit(table(("x", "good", "rough", "short"), *rows))
    reasons = {cell.column: cell.note for cell in result.cells if cell.verdict == "unchecked"}
    assert reasons.keys() == {"rough", "short"}
    assert "too rough" in reasons["rough"] and "needs 8" in reasons["short"]
    uneven = [(x, LOGS[x]) for x in (101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151)]
    with pytest.raises(InputError, match=r"nothing could be checked.*equal steps"):
        audit(table(("x", "y"), *uneven))


def test_limits(column, table, monkeypatch):
    with pytest.raises(InputError, match="give its formula"):
        correct(column(LOGS), places=3)
    monkeypatch.setattr(limits, "DIFFERENCED", 50)
    with pytest.raises(InputError, match="50 values at most"):
        audit(column(LOGS))


@pytest.mark.parametrize(
    ("name", "wrong"), [("chords_venice1515.tsv", ["74;46,7"]), ("chords_toomer1984.tsv", [])]
)
def test_ptolemys_chords(cases, name, wrong):
    assert [cell.printed for cell in audit(cases / "early" / name).findings] == wrong


def test_planted_errors():
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "hand_computed.py"))
    counts = benchmark["run"](benchmark["differences"], 15, 5)
    assert counts["sound: error"] <= 1 < 1500 < counts["sound: rounding"]
    assert counts["10 or more off: rounding"] == 0 < counts["10 or more off: error"]
    assert counts["3 to 9 off: error"] > 9 * counts["3 to 9 off: rounding"]


def true_anomaly(mean, e):
    eccentric = mean
    for _ in range(30):
        eccentric = mean + e * math.sin(eccentric)
    return 2 * math.atan(math.sqrt((1 + e) / (1 - e)) * math.tan(eccentric / 2))


@pytest.mark.parametrize(
    ("curve", "rows", "words"),
    [
        (lambda x: f"{math.log10(x):.5f}", range(10, 50), "'y = log10(x)'"),
        (lambda x: f"{1 + x / 200:.3f}", range(1, 25), "simple interest"),
        (
            lambda x: f"{2.67 * x * x:.3f}",
            [n / 16 for n in range(4, 33)],
            "'y = R*x^2' --fit R=2.67",
        ),
        (lambda x: round(3438 * math.sin(math.radians(x))), range(0, 91, 3), "--fit R=3438"),
        (lambda x: f"{100 * (1 - 1.06**-x) / 0.06:.3f}", range(1, 31), "--fit R=100 --fit i=0.06"),
        (
            lambda x: f"{math.degrees(true_anomaly(math.radians(x), 0.0933)) - x:.4f}",
            range(0, 180, 5),
            "ecc=0.0933",
        ),
    ],
)
def test_the_guess_is_a_command_that_fits(column, run, monkeypatch, curve, rows, words):
    monkeypatch.setattr(differences, "guess", guess)
    path = column({x: curve(x) for x in rows})
    [note] = [note for note in audit(path).sections[0].notes if "a guess" in note]
    assert words in note
    options = shlex.split(note.partition("test that with ")[2].removesuffix("."))
    assert run("audit", path, *options, "--strict")[0] == 0


def test_no_guess_is_made_for_what_is_not_in_the_catalogue(column, monkeypatch):
    monkeypatch.setattr(differences, "guess", guess)
    path = column({x: f"{math.lgamma(x / 10):.5f}" for x in range(10, 60)})
    assert "guess" not in audit(path).render()


def test_each_quick_series_is_its_formula():
    slow = [model for model in models() if model.quick]
    for model in slow:
        texts = model.text, model.quick
        exact, series = (float(evaluate(text, {"x": "50", "ecc": "0.05"}).value) for text in texts)
        assert series == pytest.approx(exact, abs=2e-7)
    assert slow
