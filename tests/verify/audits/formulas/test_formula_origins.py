"""Whose fault a misprinted formula is, and formulas that test nothing."""

import pytest

from tafelwerk.verify import InputError, audit, correct
from tafelwerk.verify.audits.origin import easily_misread

PRIMED = """
[formulas.variables]
x = "1 : 2"
"x′" = "2 : 3"
[formulas.define]
s = "hypot(x, x′)"
"""


@pytest.mark.parametrize(
    ("printed", "right", "alike"),
    [
        ("x′", "x″", True),
        ("x°", "x", True),
        ("cos ϖ₁", "cos ω₁", True),
        ("ζ", "ξ", True),
        ("w", "v", True),
        ("ω", "v", False),
        ("r", "r₁", False),
        ("−x", "x", False),
        ("sin x", "cos x", False),
    ],
)
def test_what_a_reading_easily_mistakes(printed, right, alike):
    assert easily_misread(printed, right) == alike


@pytest.mark.parametrize(
    ("printed", "check", "origin"),
    [
        ("s*s = x*x + x*x", 'corrected = "s*s = x*x + x′*x′"', "reading"),
        ("s*s = x*x - x′*x′", "", "unknown"),
        ("s*s = x*x - x′*x′", "carried = false", "print-or-reading"),
        ("s*s = x*x - x′*x′", "carried = true", "computation"),
        ("s*s = x*x - x′*x′", 'origin = "reading"\nnote = "a blot"', "reading"),
    ],
)
def test_the_origin_of_a_formula(judged, printed, check, origin):
    assert judged(printed, check, symbols=PRIMED).origin == origin


def test_a_fault_that_a_later_formula_takes_over_is_in_the_computation(described):
    path = described(
        "r = 1 + e*cos(E)", "r*cos(v) = (cos(E) - e)*r/(1 - e*cos(E))", "r - 1 = e*cos(E)"
    )
    first, last = audit(path).findings
    assert (first.origin, last.verdict) == ("computation", "inherited")
    assert correct(path, misprints_only=True).changes == ()


@pytest.mark.parametrize("printed", ["r = 1 – e·cos(E)", "e*cos(E) = 1 - r"])
def test_a_definition_is_not_checked_against_itself(judged, printed):
    cell = judged(printed)
    assert (cell.verdict, cell.note.partition(":")[0]) == ("unchecked", "a definition")


def test_letters_that_were_read_otherwise_are_disclosed(described):
    path = described("sin(2*x) = 2*sin(x)*cos(x)")
    rows = "place\tprinted\tpage\tread\n(3)\tsin(2*x) = sin(x)*cos(x)\t71\tx for ϰ\n"
    path.with_name("f.tsv").write_text(rows, encoding="utf-8")
    text = audit(path).render(errata=True)
    assert "  - x for ϰ, in (3)." in text
    assert "(3) (p. 71): for sin(2 x) = sin x cos x read sin(2 x) = 2 sin x cos x" in text


def test_a_first_formula_without_any_digit_is_a_row(described):
    path = described()
    path.with_name("f.tsv").write_text("place\tprinted\npreface\tsin(x) = -cos(x)*tan(x)\n")
    assert [cell.corrected for cell in audit(path).findings] == ["sin(x) = cos(x)*tan(x)"]


@pytest.mark.parametrize(
    ("check", "message"),
    [('origin = "reading"', "needs a 'note'"), ('origin = "devil"', "there is no origin 'devil'")],
)
def test_a_stated_origin_is_one_of_the_four_and_has_a_reason(judged, check, message):
    with pytest.raises(InputError, match=message):
        judged("sin(2*x) = sin(x)*cos(x)", check)


def test_a_slip_that_holds_is_listed_but_not_counted(described):
    result = audit(
        described("sin(2*x) = 2*sin(x)*cos(x)", toml='[formulas.check.1]\nslip = "for x read e"')
    )
    assert result.findings == []
    assert "- 1: for x read e." in result.render(errata=True)
    assert "in 1: for x read e." in result.render()


def test_a_formula_that_is_only_copied_is_one_slip_and_not_carried_on(described):
    result = audit(described("r = 1 + e*cos(E)", "r = 1 + e*cos(E)"))
    assert [cell.origin for cell in result.findings] == ["unknown", "unknown"]
    assert "1 fault. " in result.render(errata=True)


def test_a_text_is_quoted_as_it_stands(described):
    path = described(
        "tan(x) = cos(x)/sin(x)", toml='[formulas.check.1]\nquote = "tg x = cos x : sin x"'
    )
    assert "“tg x = cos x : sin x”" in audit(path).render(errata=True)
    assert "“tg x = cos x : sin x”" in audit(path).render("html")


def test_only_an_earlier_formula_can_be_repeated(judged):
    with pytest.raises(InputError, match="no earlier formula"):
        judged("sin(2*x) = sin(x)*cos(x)", 'repeats = "7"')


def test_correct_lists_formulas_in_the_notation_of_books(described):
    path = described("diff(sin(x)^2, x) = sin(x)*cos(x)")
    assert "read d/dx (sin² x) = 2 sin x cos x" in correct(path).render()
    unsettled = correct(path, misprints_only=True)
    assert (unsettled.changes, len(unsettled.left)) == ((), 1)
    assert "diff(" not in unsettled.render()
