"""The audit of Sappho: its findings, and its run from the data against the reference."""

import re
import runpy
from dataclasses import replace
from pathlib import Path

import pytest
from mpmath import mp

from tafelwerk.reference.sappho import linearise, places, solve_linearised
from tafelwerk.verify.audits.correct import _misprints, _to_correct
from tafelwerk.verify.audits.example.auditor import Auditor
from tafelwerk.verify.audits.model import Options
from tafelwerk.verify.audits.report.stepwise import step_blocks
from tafelwerk.verify.audits.targets import resolve
from tafelwerk.verify.output.document import render

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT.parent / "shared" / "sources" / "sappho.txt"
SYSTEMS = "I", "II", "III"


@pytest.fixture(scope="module")
def auditor():
    return Auditor(resolve("sappho/elements")[0], Options())


@pytest.fixture(scope="module")
def section(auditor):
    return auditor.section()


@pytest.fixture(scope="module")
def cells(section):
    return {cell.extra["name"]: cell for cell in section.cells}


def named(cells, verdict):
    return {name for name, cell in cells.items() if cell.verdict == verdict}


def test_the_errors_are_those_argued_in_the_documentation(cells):
    assert named(cells, "error") == {
        *("true_II", "Wv_II", "Ww_II", "Wv_III", "Ww_III", "Sv_I"),
        *("Dc0_II", "Ds0_II", "P0_II", "Bf_I", "Bf_II", "Bf_III", "Bw_I", "Bw_II", "Bw_III"),
        *("arc_II", "eta_I", "eta_III", "sinj_III"),
    }
    assert cells["Sv_I"].cause == "sign"
    assert (cells["Dc0_II"].cause, cells["Dc0_II"].corrected) == ("digit", "+(6,722)")
    assert "not carried on" in cells["arc_II"].note


def test_the_inferred_limit_of_accuracy_accuses_nobody(cells):
    """The full sum of the products in γ of 14 III, dR/dv, is −(6,632)."""
    assert {cells[name].verdict for name in ("dR1_III", "dR2_III")} <= {"rounding", "unchecked"}
    assert round(float(mp.log10(-mp.mpf(cells["dR1_III"].extra["from_data"]))) + 10, 3) == 6.632
    assert not any(cell.said("inherited_from").startswith("14 III, dR") for cell in cells.values())


@pytest.mark.parametrize(
    ("name", "follows", "cause", "origin"),
    [
        ("P0_II", "355 44,40", "digit", "print-or-reading"),
        ("arc_II", "1008° 33,78", "unexplained", "print-or-reading"),
        ("Dc0_II", "+(6,722)", "digit", "computation"),
        ("Ds0_II", "+(6,722)", "digit", "computation"),
        ("Sv_I", "+(7,075)", "sign", "unknown"),
        ("eta_III", "9,30229", "unexplained", "unknown"),
    ],
)
def test_what_the_authors_own_numbers_give(cells, name, follows, cause, origin):
    assert (cells[name].follows, cells[name].cause, cells[name].origin) == (follows, cause, origin)


def test_the_two_values_of_the_control_give_the_mean(cells):
    """10^(6,722 − 10) radians are 1,81 minutes."""
    assert (cells["D0_II"].verdict, cells["D0_II"].corrected) == ("inherited", "+1,81")


def test_a_moved_value_takes_its_own_step_and_names_the_corrections_in_it(cells):
    assert (cells["Ds0_I"].corrected, cells["Dc0_I"].printed) == ("-(7,420)", "-(7,416)")
    assert cells["D0_II"].said("includes") == ""
    assert cells["V0_II"].said("includes") == "8 II, true anomaly"
    assert (cells["Bf_II"].follows, cells["Bf_II"].corrected) == ("-(9,065)", "-(9,069)")


def test_the_steps_fit_into_100_columns_and_keep_their_numbers(section):
    text = render(step_blocks(section), "text")
    assert max(map(len, text.splitlines())) <= 100
    assert all(cell.printed in text for cell in section.cells)


def test_the_corrected_chapter_is_one_computation(auditor, section):
    changes = {cell.said("name"): cell.corrected for cell in _to_correct(section, False)}
    assert changes["n35_II"].replace("″", "") == changes["n39_II"] != changes["n32_II"]
    assert not auditor.section(changes).findings


def test_the_misprints_that_he_did_not_carry_on(section):
    assert [(c.said("name"), c.corrected) for c in _misprints(section)] == [
        ("Sv_I", "+(7,075)"),
        ("P0_II", "355 44,40"),
        ("arc_II", "1008° 33,78"),
    ]


def test_the_slip_in_23_reaches_the_absolute_perihelion(cells):
    for name in ("D0_II", "V0_II", "Pi_II", "Gamma_II"):
        assert cells[name].verdict == "inherited"
        assert cells[name].extra["inherited_from"].startswith("23 II")


def test_what_is_unchecked_has_a_reason_and_inferences_confirm_nothing(cells):
    unchecked = named(cells, "unchecked")
    assert len(cells) - len(unchecked) >= 300
    assert all(cells[name].note for name in unchecked)
    served = {f"{name}_{k}" for name in ("v1", "u1", "w0") for k in SYSTEMS} | {"iota_I", "Theta_I"}
    assert not served & (named(cells, "exact") | named(cells, "rounding"))


def test_the_run_from_the_data_is_that_of_the_reference(cells):
    """The description spells the steps out; here the reference is given the same inputs."""

    def from_data(name):
        return mp.mpf(cells[name].extra["from_data"])

    def with_coefficients(series, names):
        terms = zip(series.terms, names, strict=True)
        return replace(
            series, terms=[replace(t, coefficient=from_data(n)) if n else t for t, n in terms]
        )

    book = runpy.run_path(str(ROOT / "examples" / "sappho_routes.py"))
    printed = zip(book["element_sets"](), SYSTEMS, strict=True)
    sets, theory = [replace(s, axis=from_data(f"a_{k}")) for s, k in printed], book["theory"]()
    rates = [n and f"dr{n}" for n in (1, 4, 7, 10, 2, 5, None, 11, 3, 6, 9)]
    theory = replace(
        theory,
        radius_rate=with_coefficients(theory.radius_rate, rates),
        time=with_coefficients(theory.time, ["w24" * t.from_apse for t in theory.time.terms]),
        gauss=mp.radians(from_data("gauss") / 3600),
    )
    solution = solve_linearised(sets, theory, 0)
    for k, place, epoch in zip(SYSTEMS, places(sets, theory), solution.epochs, strict=True):
        forms = linearise(place, theory, 0)
        for name, value in {
            "lon": mp.degrees(place.longitude),
            "Cf": forms.cosine.f,
            "P0": mp.degrees(forms.perihelion.constant),
            "Tf": forms.time.f,
            "Bw": forms.centre.w,
            "Theta": mp.degrees(epoch.absolute.node),
        }.items():
            assert abs(from_data(f"{name}_{k}") / value - 1) < 1e-10
        # The description makes one round of the iteration, which is enough for the printed places.
        assert abs(from_data(f"Gamma_{k}") - mp.degrees(epoch.absolute.perihelion)) < 0.005 / 60
    for k, first, last in zip(SYSTEMS, solution.first_pairs, solution.pairs, strict=False):
        assert abs(from_data(f"n32_{k}") - 3600 * mp.degrees(first.mean_motion)) < 1e-9
        assert abs(from_data(f"n35_{k}") - mp.degrees(last.mean_motion)) < 0.00005 / 3600


@pytest.mark.parametrize(("name", "text"), [("s0_I", "-(9,968 60)"), ("r7", "+(6,630)")])
def test_a_digit_put_in_is_blamed_alone(auditor, cells, name, text):
    altered = {cell.extra["name"]: cell for cell in auditor.section({name: text}).cells}
    assert named(altered, "error") == named(cells, "error") | {name}
    assert altered[name].corrected == cells[name].printed


def test_every_bracketed_number_of_the_source_is_transcribed_in_order(cells):
    if not SOURCE.exists():
        pytest.skip("the source is absent")

    def bracketed(text):
        return re.findall(r"[+-]?\(\d[.,]\d+\)", re.sub(r"\\[, ]| ", "", text))

    printed = "|".join(cell.printed for cell in cells.values())
    assert bracketed(printed) == bracketed(SOURCE.read_text(encoding="utf-8"))
