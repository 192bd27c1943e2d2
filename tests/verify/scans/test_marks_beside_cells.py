"""Signs, added figures, points and blanks are read or doubted; none is taken from the formula."""

import math

import pytest

from tafelwerk.verify import InputError, scan

ROOTS = {"over": "n=11:40:1", "check": "r=sqrt(n)", "like": "3.31662"}
COSINES = {"over": "n=1:30:1", "check": "y=cos(n/3)", "like": "0.94496"}


def rows(cells):
    return [int(cell.row) for cell in cells]


@pytest.fixture
def cosines():
    return {n: f"{math.cos(n / 3):.5f}" for n in range(1, 31)}


def test_signs_set_apart(printed, cosines):
    shown = cosines | {19: "-" + cosines[19]}
    result = scan(printed({n: t.replace("-", "-    ") for n, t in shown.items()}), **COSINES)
    assert {int(n): text for n, text in result.table.rows} == shown
    assert rows(result.findings) == [19]


def test_a_page_without_its_signs_is_refused(printed, cosines):
    with pytest.raises(InputError, match="sign is not found for 17 of its 30 cells"):
        scan(printed({n: text.lstrip("-") for n, text in cosines.items()}), **COSINES)


def test_added_figures_and_moved_points_are_doubts(printed, roots):
    shown = roots | {13: "3.360555", 18: "42.4264", 27: "1 5.19615", 36: "600000"}
    shown |= {32: roots[33], 33: roots[32]}
    result = scan(printed(shown), **ROOTS)
    assert rows(result.doubtful) == [13, 18, 27, 36]
    assert rows(result.findings) == [32, 33]
    assert "exchanged with row n = 33" in result.findings[0].remark


def test_a_panel_without_its_first_figures_is_refused(printed):
    shown = {n: f"{math.sqrt(n):.5f}"[n < 26 :] for n in range(11, 71)}
    with pytest.raises(InputError, match=r"15 of the 30 cells .* such as \.31662 for 3\.31662"):
        scan(printed(shown), **ROOTS | {"over": "n=11:70:1"})


def test_the_headline_counts_what_was_not_checked(printed):
    shown = {n: f"{math.log10(n):.6f}"[1:] for n in range(201, 241)}
    result = scan(printed(shown), over="n=201:240:1", check="y=log10(n)", like="2.303196")
    assert "0 findings, 0 in doubt, 40 not checked." in result.render()


def test_blank_cells_at_the_ends_of_panels_are_doubts(printed):
    shown = {n: "" if n in (11, 31, 70) else f"{math.sqrt(n):.5f}" for n in range(11, 71)}
    result = scan(printed(shown, panels=3), **ROOTS | {"over": "n=11:70:1"})
    assert {int(n): text for n, text in result.table.rows} == {
        n: text or "?" for n, text in shown.items()
    }


def two_panels(n):
    x = 90 + 360 * (n // 20)
    return x, x + 200, 60 + 40 * (n % 20)


def test_a_hyphen_may_be_a_minus(upright, roots):
    page = upright((roots | {22: "-4.69042"}).values(), 11, (760, 900), two_panels)
    assert rows(scan(page, **ROOTS).doubtful) == [22]


def test_a_value_left_out_is_named(upright):
    texts = [f"{math.sqrt(n + (24 <= n <= 30)):.5f}" for n in range(11, 51)]
    with pytest.raises(InputError, match=r"slip at n = 2[34]"):
        scan(upright(texts, 11, (760, 900), two_panels), **ROOTS | {"over": "n=11:50:1"})


def test_carried_signs(printed, cosines):
    shown = {
        n: text.lstrip("-") if (text[0] == "-") == (cosines.get(n - 1, "")[:1] == "-") else text
        for n, text in cosines.items()
    }
    shown |= {15: "+" + shown[15], 8: "0.88233"}
    assert [n for n, text in shown.items() if text[0] in "+-"] == [5, 15, 24]
    with pytest.raises(InputError, match="give --notation carried-signs"):
        scan(printed(shown), **COSINES)
    result = scan(printed(shown), **COSINES, notation="carried-signs")
    assert {int(n): text for n, text in result.table.rows} == shown
    assert rows(result.findings) == [8]


def test_a_carried_sign_that_is_not_seen_accuses_no_run(printed, cosines):
    shown = {n: {5: "-", 15: "+"}.get(n, "") + cosines[n].lstrip("-") for n in range(1, 31)}
    keywords = COSINES | {"over": "n=1:27:1", "notation": "carried-signs"}
    result = scan(printed(shown), **keywords)
    assert (rows(result.doubtful), result.findings) == ([24, 25, 26, 27], ())


def test_a_heading_is_not_the_first_cell(printed):
    """The column is headed 0, which is within nine units of any one figure."""
    full = {n: f"{math.log10(n):.4f}" for n in range(308, 428)}
    shown = {n: t[4 * (n % 5 != 3 and t[:4] == full[n - 1][:4]) :] for n, t in full.items()}
    with pytest.raises(InputError, match=r"row n = 307 cannot be found .* --like give 2\.4871"):
        scan(printed(shown, panels=3), over="n=307:427:1", check="y=log10(n)", like="2.4886")


def test_leading_figures_that_were_not_found_are_named(printed):
    shown = {n: f"{math.log10(n / 10):.6f}".lstrip("0") for n in range(70, 130)}
    result = scan(printed(shown), over="n=70:129:1", check="y=log10(n/10)", like="1.004321")
    assert {int(n): text for n, text in result.table.rows} == shown
    [note] = result.notes
    assert "from n = 70 to 99 was found in full (.845098 for 0.845098)" in note
