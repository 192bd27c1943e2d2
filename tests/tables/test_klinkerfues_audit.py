"""The audit of Bellona: its findings, each against a second source where there is one."""

import re
import runpy
from pathlib import Path

import pytest

from tafelwerk.verify import audit
from tafelwerk.verify.audits.example.auditor import Auditor
from tafelwerk.verify.audits.model import Options
from tafelwerk.verify.audits.report.stepwise import step_blocks
from tafelwerk.verify.audits.targets import resolve
from tafelwerk.verify.formula import Formula
from tafelwerk.verify.output.document import render

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT.parent / "shared" / "sources" / "klinkerfues.txt"


@pytest.fixture(scope="module")
def auditor():
    return Auditor(resolve("klinkerfues/bellona")[0], Options())


@pytest.fixture(scope="module")
def section(auditor):
    return auditor.section()


@pytest.fixture(scope="module")
def cells(section):
    return {cell.said("name"): cell for cell in section.cells if cell.said("name")}


def test_the_wrong_numbers(cells):
    found = {
        name: (cell.cause, cell.follows)
        for name, cell in cells.items()
        if cell.verdict == "error" and "=" not in cell.printed
    }
    assert found == {
        "n_G1": ("label", "9,845275"),
        "n′_G1": ("label", "9,756855"),
        "n_B1": ("label", "9,844981"),
        "n′_B1": ("label", "9,756517"),
        "u_G1": ("unexplained", "28° 5′ 24″,5"),
        "y″_G2": ("unexplained", "0,001962"),
        "u″_G2": ("digit", "39° 9′ 54″.0"),
        "Q″_G2": ("unexplained", "9,240143"),
        "Q″_G3": ("unexplained", "9,240055"),
        "Q″_B3": ("unexplained", "9,240046"),
        "epoch": ("digit", "1854, März 0,0"),
        "n_column1": ("swap", "9,845275"),
        "n_column3": ("swap", "9,844974"),
        "n‴_column3": ("unexplained", "9,643279"),
    }
    assert cells["u″_G2"].note.startswith("not carried on")
    assert cells["y″_G2"].note.startswith("carried on")


def test_the_lost_steps_are_shown_and_close_on_the_observations(section):
    """The test of 92.6 must give back the outer longitudes, which the data have."""
    lost = {(s.place, s.label): s.recomputed for s in section.steps if s.status == "lost"}
    assert lost["92.6 (2) test", "α‴"] == "170° 55′ 44″,6"
    assert lost["92.6 (1) test", "α"].startswith("177° 50′ 4")
    assert {"92.1", "92.2", "92.5 (1)"} < {place for place, _ in lost}
    assert max(map(len, render(step_blocks(section), "text").splitlines())) <= 100


def test_the_wrong_labels_and_what_is_inherited(section, cells):
    labels = [cell.corrected.split()[1] for cell in section.findings if "=" in cell.printed]
    assert labels == ["Q″", "Q″", "c′", "d′", "c″", "d″", "y″"]
    inherited = {name for name, cell in cells.items() if cell.verdict == "inherited"}
    assert inherited == {"u‴_G1", "P″_G2", "n‴_G2", "n‴_K1"}


def test_a_wrong_label_leaves_the_number_alone(section, cells):
    erratum = next(cell for cell in section.findings if cell.printed == "log Q′ = 9,240136")
    assert erratum.corrected == "log Q″ = 9,240136"
    assert cells["n_G1"].extra["belongs_to"] == "log n′"


def test_only_one_misprinted_formula_was_computed_with(section):
    notes = [(cell.column, cell.note) for cell in section.cells if cell.cause == "formula"]
    assert len(notes) == 5
    assert [column for column, note in notes if note.startswith("carried")] == [
        "formula for log n‴"
    ]


def test_only_inputs_go_unchecked(cells):
    unchecked = [cell for cell in cells.values() if cell.verdict == "unchecked"]
    assert {cell.row for cell in unchecked} == {"92 data"}


@pytest.mark.parametrize(
    ("run", "number", "first", "picks"),
    [
        ("G1", 1, 1, {"u": "u[1]", "u‴": "u[4]", "n": "n0", "n′": "n1", "x′": "x1"}),
        ("G2", 2, 1, {"u″": "u[3]", "Ω": "node", "Q″": "Q2", "α‴": "longitude[4]"}),
        ("G3", 3, 1, {"Q″": "Q2", "P″": "P2"}),
    ],
)
def test_the_run_from_the_data_is_that_of_the_reference_solver(
    auditor, cells, run, number, first, picks
):
    """The description follows the book step by step, and shares two functions with the solver."""
    chain = auditor.chain
    data = {
        name: scale.quantity(scale.read(auditor.texts[name]))
        for name, scale in chain.scales.items()
    }
    four = ", ".join(f"[{x}, {x}′, {x}″, {x}‴]" for x in "LR")
    seen = "[t, t′, t″, t‴], [α, α′, α″, α‴], β′, β″"
    call = f"klinkerfues.hypothesis({number}, {first}, {seen}, {four})"
    for name, field in picks.items():
        expected = float(Formula(f"{call}.{field}").evaluate(data))
        assert float(cells[f"{name}_{run}"].extra["from_data"]) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("z″_B2", "14° 17′ 20″,7"),
        ("c″_1", "1,060926n"),
        ("L″", "206° 36′ 14″,4"),
        ("μ", "767″,590"),
    ],
)
def test_a_digit_put_in_is_blamed_alone(auditor, section, cells, name, text):
    new = _findings(auditor.section({name: text}))
    assert new - _findings(section) == {(cells[name].line, "error", cells[name].printed)}


def _findings(section):
    return {(cell.line, cell.verdict, cell.corrected) for cell in section.findings}


def test_every_logarithm_of_the_source_is_transcribed(cells):
    if not SOURCE.exists():
        pytest.skip("the source is absent")
    text = SOURCE.read_text(encoding="utf-8").partition("Zweiundneunzigste")[2]
    plain = re.sub(r"\\,|[{}]", "", text)
    pattern = r"\d[.,]\d{6,7}"
    printed = " ".join(cell.printed for cell in cells.values())
    assert sorted(re.findall(pattern, plain)) == sorted(re.findall(pattern, printed))


def test_the_relations():
    """Each finding has the correction that was derived for it."""
    result = audit(ROOT / "tables" / "klinkerfues" / "formulas.toml")
    assert all(cell.corrected and "single slip" not in cell.note for cell in result.findings)
    assert [(c.row, c.column) for c in result.findings if c.origin not in ("reading", None)] == [
        *(("84 (6)", ""), ("86 (1)", ""), ("87 (2)", ""), ("87 (6)", ""), ("90 (7)", "first")),
        *(("92.6", "r‴ cos"), ("94 beginning", "Q″"), ("94 with dr", "Q″")),
        *(("94 before (2)", "dr″"), ("94 (2)", "Q″")),
        *(("94 ratios under (1)", "n‴"), ("94 ratios under (2)", "n‴")),
    ]
    found = {(c.row, c.column): c for c in result.findings}
    assert {cell.verdict for cell in found.values()} == {"error"}
    assert found["94 before (2)", "dr″"].origin == found["87 (2)", ""].origin == "print-or-reading"
    assert "taken over" in found["94 ratios under (2)", "n′"].note
    assert found["94 (2)", "Q″"].corrected.endswith("/(τ′0*τ‴*r″)")
    assert found["84 before (1)", "c″͵"].printed.endswith("= c′1")
    text = result.render("markdown", errata=True)
    slips = text.partition("Slips that no check shows")[2]
    assert all(right in slips for right in ("read W″ =", "read tg(l‴ − Ω)", "read dr″/(r″k dt)"))
    assert "without the middle member" in text


def test_the_last_factor_of_q_is_a_misprint(section):
    (cell,) = (c for c in section.cells if (c.row, c.column) == ("94 (2)", "formula for log Q″"))
    assert (cell.origin, cell.printed[-3:], cell.corrected[-3:]) == (
        "print-or-reading",
        "τ″)",
        "r″)",
    )


def test_our_own_value_is_not_taken_for_the_examples(auditor):
    cells = auditor.section({"n‴_K1": "9.643310"}).cells
    (cell,) = (cell for cell in cells if cell.column == "formula for log n‴")
    assert cell.note.startswith("carried on: the example's 9.643279 follows it")


def test_the_benchmark_runs_on_any_description(monkeypatch, capsys):
    arguments = ["altered_digits.py", str(ROOT / "examples" / "place_in_orbit.toml")]
    monkeypatch.setattr("sys.argv", arguments)
    runpy.run_path(str(ROOT / "benchmarks" / "altered_digits.py"), run_name="__main__")
    assert "place_in_orbit/place: 5 alterations" in capsys.readouterr().out
