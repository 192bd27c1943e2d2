"""The audit of Grunert's formulas, and the geometry that it rests on."""

import pytest
from mpmath import mp

from tafelwerk.reference.grunert import formulas as grunert
from tafelwerk.verify import audit
from tafelwerk.verify.audits.formulas.claims import read_rows
from tafelwerk.verify.audits.formulas.equation import Equation
from tafelwerk.verify.audits.formulas.scope import Scope
from tafelwerk.verify.audits.report.wording import place
from tafelwerk.verify.audits.targets import bundled_parts
from tafelwerk.verify.formula import Formula

ERRORS = [
    "II (9)",
    "IV (3), third form",
    "IV before (4), d(z − w)/du, second form",
    "IV (15), second",
    "IV (16), U₁",
    "IV after (22), second",
    "IV (23), first",
    "IV (23), second",
    "V (6)",
    "V (6*)",
    "V (7), first form",
    "VI before (1), the parabola",
    "VI after (4), first by (1*)",
    "VI after (4), second by (2*)",
    "VI before (5), first",
    "VI (8), first",
    "VII before (6), second",
    "VII (8), U₁",
    "VII before (11), V₁, first form",
    "VII before (11), V₁, second form",
    "VII before (11), L",
    "VII (11), F",
    "VII (11), J",
    "VII (11), L",
    "VIII before (2)",
    "VIII (3), second",
    "VIII after (4), the normal",
    "VIII before (5), second",
    "VIII (5), D, first form",
]
# The last number of each section, and the numbers that have a starred form too.
NUMBERED = {
    "I": (20, [10, 11, 12]),
    "II": (33, [4, 7, 9, 10, 11, 19, 20]),
    "III": (5, [3, 5]),
    "IV": (23, [7, 8]),
    "V": (10, [6]),
    "VI": (9, [1, 2, 3]),
    "VII": (13, []),
    "VIII": (10, []),
}


@pytest.fixture(scope="module")
def result():
    return audit("grunert", all_cells=True)


def test_the_misprinted_formulas(result):
    by_verdict = {v: [place(c) for c in result.cells if c.verdict == v] for v in result.summary}
    assert by_verdict["error"] == ERRORS
    assert by_verdict["inherited"] == ["VIII after (2)"]
    assert {label.split()[0] for label in by_verdict["unchecked"]} == {"I", "Notes,"}
    assert by_verdict["rounding"] == by_verdict["unreadable"] == []


def test_a_copy_is_not_a_computation_but_a_substitution_is(result):
    origins = {place(cell): cell.origin for cell in result.findings}
    assert origins["VII before (11), L"] == origins["VII (11), L"] == "unknown"
    assert origins["VIII before (2)"] == "computation"
    assert "The same slip in VII (11), L" in result.render(errata=True)


def test_every_finding_has_a_counter_example_and_its_proposed_correction(result):
    for cell in result.findings:
        assert cell.cause == "formula"
        assert cell.extra["left"] != cell.extra["right"]
        assert len(Equation(cell.corrected).members) == 2
        assert "single slip" not in cell.note


def test_v_6_needs_four(result):
    cell = next(cell for cell in result.findings if cell.row == "V (6)")
    assert cell.corrected == cell.printed.replace("2*(A*C + B*D)^2", "4*(A*C + B*D)^2")


def test_a_like_letter_is_treated_alike_in_c_and_d(result):
    c, d = (
        cell
        for cell in result.cells
        if cell.column[:8] in ("C, first", "D, first") and cell.row == "VIII (5)"
    )
    assert "for ϖ₁" in c.extra["read"] and "for ϖ₁" in d.extra["read"]
    assert (c.verdict, d.corrected) == ("exact", d.printed.replace(" - ", " + "))


def test_every_numbered_formula_is_there(result):
    places = {cell.row for cell in result.cells}
    for section, (last, starred) in NUMBERED.items():
        numbers = [*map(str, range(1, last + 1)), *(f"{n}*" for n in starred)]
        assert {f"{section} ({number})" for number in numbers} <= places


def values(part, label, point):
    """Evaluates formulas as the audit does for one row."""
    found = next(each for each in bundled_parts() if each.name == f"grunert/{part}")
    row = next(row for row in read_rows(found)[1] if row.label == label)
    scope = Scope(row.claim.setting, point, mp.prec, nudge=False)
    return lambda text: scope.evaluate(Formula(text).root)


@pytest.mark.parametrize(
    ("part", "label"),
    [
        ("two-ellipses", "IV (20)"),
        ("two-parabolas", "VI (9), first"),
        ("ellipse-and-parabola", "VII (13)"),
        ("reference-plane", "VIII (9), first"),
    ],
)
def test_the_solver_finds_the_constructed_proximity(part, label):
    with mp.workdps(30):
        value = values(part, label, 1)
        elements = [
            value(text.replace("#", index))
            for index in ("", "1")
            for text in (
                "latus#/(1 + eccentricity#)",
                "eccentricity#",
                "degrees(i#)",
                "degrees(ω#)",
                "degrees(ϖ#) + 90*(1 - side#)",
            )
        ]
        distance = value("sqrt(square)")
        assert min(abs(found - distance) for found in grunert.distances(*elements)) < 1e-22


def test_the_cosines_are_those_of_the_reference():
    with mp.workdps(30):
        value = values("two-ellipses", "IV (13)", 0)
        angles = [value(f"degrees({name})") for name in ("ω", "ϖ", "i", "ω1", "ϖ1", "i1")]
        cosines = grunert.cosines(*angles)
        assert max(abs(value(name) - getattr(cosines, name)) for name in "ABCD") < 1e-25
