"""A plain misprint is read as what it is, and a worn figure is no misprint."""

import io
import math
import random

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from tafelwerk.verify import scan


def read(result):
    return {int(n): text for n, text in result.table.rows}


def rows(cells):
    return [int(cell.row) for cell in cells]


@pytest.fixture
def long_roots():
    return {n: f"{math.sqrt(n):.7f}" for n in range(11, 101)}


LONG_ROOTS = {"over": "n=11:100:1", "check": "r=sqrt(n)", "like": "3.3166248"}


def test_the_same_misprint_three_times(printed, long_roots):
    wrong = [n for n, text in long_roots.items() if text[4] == "6"][:3]
    shown = long_roots | {n: long_roots[n][:4] + "7" + long_roots[n][5:] for n in wrong}
    result = scan(printed(shown, panels=3), **LONG_ROOTS)
    assert read(result) == shown
    assert rows(result.findings) == wrong


def test_a_last_digit_that_always_looks_like_another_is_a_doubt(printed, long_roots):
    nines = [n for n, text in long_roots.items() if text.endswith("9")]
    assert len(nines) > 3
    assert long_roots[13] == "3.6055513"
    shown = long_roots | {n: long_roots[n][:-1] + "0" for n in nines} | {13: "3.6055518"}
    result = scan(printed(shown, panels=3), **LONG_ROOTS)
    assert rows(result.doubtful) == nines
    assert rows(result.findings) == [13]


@pytest.mark.parametrize(
    "spoilt", [lambda digit, n: 0, lambda digit, n: min(9, digit + 2 * (n % 2))], ids=["0", "rough"]
)
def test_an_author_s_rough_last_digits_are_no_confusion(printed, long_roots, spoilt):
    shown = {n: text[:-1] + str(spoilt(int(text[-1]), n)) for n, text in long_roots.items()}
    assert read(scan(printed(shown, panels=3), **LONG_ROOTS)) == shown


@pytest.mark.parametrize("font", ["STIXGeneral", "cmmi10"])
def test_a_figure_added_or_dropped_within_a_cell_is_read(printed, long_roots, font):
    assert (long_roots[13], long_roots[52]) == ("3.6055513", "7.2111026")
    assert (long_roots[75], long_roots[90]) == ("8.6602540", "9.4868330")
    inside = {13: "3.68055513", 52: "7.211126", 75: "83.6602540"}
    result = scan(
        printed(long_roots | inside | {90: "9.486833", 20: "4.472136"}, font=font), **LONG_ROOTS
    )
    assert {int(cell.row): cell.read for cell in result.findings} == inside
    assert not result.doubtful  # the last two have only lost a final 0


def test_a_figure_more_or_less_at_an_end_is_a_doubt(printed, long_roots):
    ends = {13: "3.605551", 52: "7.21110264", 75: "18.6602540"}
    result = scan(printed(long_roots | ends), **LONG_ROOTS)
    assert rows(result.doubtful) == list(ends)
    assert not result.findings


@pytest.mark.parametrize(("width", "like"), [("02", "9;24,54"), ("", "9;04,54")])
def test_the_page_says_whether_sixtieths_are_padded(printed, width, like):
    seconds = {n: round(120 * 3600 * math.sin(math.radians(n / 2))) for n in range(61, 121)}
    assert (seconds[67], seconds[72]) == (66 * 3600 + 13 * 60 + 57, 70 * 3600 + 32 * 60 + 3)
    seconds |= {67: seconds[67] + 3 * 3600, 72: seconds[72] - 600}
    shown = {n: f"{s // 3600};{s // 60 % 60:{width}},{s % 60:{width}}" for n, s in seconds.items()}
    result = scan(printed(shown), over="a=61:120:1", check="c=120*sind(a/2)", like=like)
    assert read(result) == shown
    assert rows(result.findings) == [67, 72]


def test_a_doubtful_cell_is_expected_with_the_padding_of_the_page(printed):
    seconds = {n: round(120 * 3600 * math.sin(math.radians(n / 2))) for n in range(61, 121)}
    full = {n: f"{s // 3600};{s // 60 % 60:02},{s % 60:02}" for n, s in seconds.items()}
    result = scan(
        printed(full | {72: " ; , "}), over="a=61:120:1", check="c=120*sind(a/2)", like="9;24,54"
    )
    assert [cell.expected for cell in result.doubtful] == ["70;32,03"]


def test_the_grid_is_red_where_the_audit_has_a_finding(printed, long_roots):
    page = printed(long_roots | {13: "3.6055517"}, panels=3)

    def red(tolerance):
        [(_, jpeg)] = scan(page, tolerance=tolerance, **LONG_ROOTS).grids
        pixels = np.asarray(Image.open(io.BytesIO(jpeg)), int)
        return (pixels[..., 0] - pixels[..., 1] > 80).sum()

    assert red(1) > 100
    assert red(5) == 0


def test_asterisks_are_passed_over(printed):
    full = {n: [f"{math.log10(n + d / 5):.5f}" for d in range(5)] for n in range(110, 135)}
    shown = {
        n: [row[0], *("*" * (text[:4] != row[0][:4]) + text[4:] for text in row[1:])]
        for n, row in full.items()
    }
    assert sum(text[0] == "*" for row in shown.values() for text in row) > 10
    keywords = {"over": ["n=110:134:1", "d=0:4:1"], "check": "y=log10(n+d/5)", "like": "2.04139"}
    result = scan(printed(shown, panels=1), **keywords)
    assert [list(row[1:]) for row in result.table.rows] == [
        [text.lstrip("*") for text in row] for row in shown.values()
    ]
    assert not result.findings


def test_signs_in_a_column_of_their_own(press, tmp_path):
    values = {n: math.cos(n / 3) for n in range(1, 41)}
    shown = {n: f"{value:+.5f}" for n, value in values.items()}
    shown |= {n: f"{-values[n]:+.5f}" for n in (3, 9)} | {11: shown[11][1:], 26: shown[26][1:]}
    page, font = Image.new("L", (800, 900), 255), press.font_file("STIXGeneral")
    pen, font = ImageDraw.Draw(page), ImageFont.truetype(font, 28)
    for n, text in shown.items():
        x, y = 70 + 380 * ((n - 1) // 20), 60 + 40 * ((n - 1) % 20)
        pen.text((x, y), str(n), 0, font, "rs")
        pen.text((x + 70, y), text[:-7].replace("-", "−"), 0, font, "rs")
        pen.text((x + 220, y), text[-7:], 0, font, "rs")
        if n == 26:  # a minus that has hardly printed
            pen.line((x + 53, y - 7, x + 67, y - 7), 210, 2)
        if n == 20:  # a plus that has lost the middle of its stem
            for top in (y - 11, y - 6):
                pen.rectangle((x + 50, top, x + 70, top + 1), 255)
    page.save(tmp_path / "page.png")
    result = scan(tmp_path / "page.png", over="n=1:40:1", check="y=cos(n/3)", like="0.94496")
    assert [cell.read for cell in result.findings] == [shown[3], shown[9], shown[11]]
    assert 26 in rows(result.doubtful)
    assert set(rows(result.doubtful)) <= {20, 26}


def test_worn_figures_teach_one_another(press, tmp_path):
    """On this page the 4s have lost their hairlines, and look much like 1s."""
    rng = random.Random(3005)
    table = press.sheet("two-way blocks", rng)
    press.plant(table, rng)
    press.spoil(press.typeset(table, "cmr10", rng), rng).save(tmp_path / "page.png")
    counts = press.measure(tmp_path / "page.png", table, table.keywords, print)
    assert counts["right"] > 0.98 * counts["cells"]
    assert counts["found"] > 0.9 * counts["planted"]
    assert (counts["silent"], counts["false"]) == (0, 0)
