"""Computations in logarithms, found without a description."""

import csv
import math
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tafelwerk.verify.audits.reasons import Why
from tafelwerk.verify.audits.table.laws.logarithms import discover
from tafelwerk.verify.files import Choice, Sheet, read_sheets

# The law of sines: 4732 sin 63.4821° / sin 41.2735° = 6418.77.
SINES = """
As the sine of A|41.2735 co. ar.|0.1806837
To the side a|4732|3.6750447
So is the sine of B|63.4821|9.9517235
To the side b|6418.77|3.8074519
"""


def sheet(text):
    rows = [line.split("|") for line in text.strip().splitlines()]
    return Sheet.of("t.tsv", [""] * len(rows[0]), rows)


def judged(text, *others):
    return discover([sheet(each) for each in (text, *others)])[0].judged


def findings(text, *others):
    return {
        place: (each.verdict, each.right, each.origin)
        for place, each in judged(text, *others).items()
        if not each.fits
    }


def test_every_line_says_what_it_was_taken_for():
    found = judged(SINES)
    assert len(found) == 8 and all(each.fits and each.doubt for each in found.values())
    assert [str(found[row, 2].reasons[0]) for row in range(4)] == [
        "taken for complement of log sin of 41.2735°, added",
        "taken for log of 4732, added",
        "taken for log sin of 63.4821°, added",
        "taken for log of 6418.77, the sum of 3 lines above",
    ]
    assert float(found[1, 2].value) == pytest.approx(math.log10(4732), abs=1e-14)


@pytest.mark.parametrize(
    ("right", "printed", "place", "cause"),
    [
        ("3.6750447", "3.6758447", (1, 2), "digit"),
        ("3.6750447", "3.6570447", (1, 2), "transposition"),
        ("3.6750447", "3.650447", (1, 2), "dropped"),
        ("9.9517235", "8.9517235", (2, 2), "digit"),
        ("3.8074519", "3.8094519", (3, 2), "digit"),
        ("4732", "4782", (1, 1), "digit"),
        ("41.2735 co. ar.", "47.2735 co. ar.", (0, 1), "digit"),
        ("6418.77", "6148.77", (3, 1), "transposition"),
    ],
)
def test_a_misprint_is_blamed_on_its_own_cell(right, printed, place, cause):
    text = SINES.replace(right, printed)
    assert findings(text) == {place: ("error", right, "print-or-reading")}
    found = judged(text)[place]
    assert (found.cause, found.restored, found.law.kind) == (cause, True, "logarithms")


def test_a_wrong_logarithm_that_the_author_added_is_inherited():
    text = SINES.replace("3.675", "3.685").replace("6418.77|3.807", "6568.28|3.817")
    assert findings(text) == {
        (1, 2): ("error", "3.6750447", "computation"),
        (3, 1): ("inherited", "6418.77", ""),
        (3, 2): ("inherited", "3.8074519", ""),
    }
    assert judged(text)[3, 2].source == 1


def test_a_wrong_addition_is_the_authors():
    assert findings(SINES.replace("6418.77|3.807", "6568.28|3.817")) == {
        (3, 1): ("inherited", "6418.77", ""),
        (3, 2): ("error", "3.8074519", "computation"),
    }


def test_illegible_figures_are_restored():
    found = judged(SINES.replace("9.9517235", "9.95•72•5").replace("4732", "4•32"))
    assert [
        (found[at].verdict, found[at].right, found[at].restored) for at in ((1, 1), (2, 2))
    ] == [
        ("unreadable", "4732", True),
        ("unreadable", "9.9517235", True),
    ]


def test_a_sum_without_numbers_blames_nobody_until_a_value_stands_elsewhere():
    text = SINES.replace("4732|3.675", "|3.685").replace("63.4821", "") + "c|27.5|1.4393327\n"
    text += "d|311|2.4927604"
    found = judged(text)
    assert [found[row, 2].why for row in (1, 2)] == [Why.SUM_FAILS] * 2
    assert findings(text, SINES) == {(1, 2): ("error", "3.6750447", "print-or-reading")}


def test_a_line_that_either_slip_explains_is_left_open():
    found = judged("a|4157.2|3.61870\nb|23.456|1.37025\nab|97488|4.98895", *[SINES] * 20)
    assert found[0, 2].verdict == found[0, 1].verdict == "unchecked"
    assert str(found[0, 2].reasons[0]).endswith("should be 3.61880, or the number 4156.2")


@pytest.mark.parametrize(
    ("text", "place", "right"),
    [
        ("a|35° 12′ 10″|9,76078n\nb|273,4|2,43630\nc|157,61|2,19758n", (1, 2), "2,43680"),
        ("a|35|12|10|976078\nb|||273,4|243630\nc|||157,61|219758", (1, 4), "243680"),
        ("a|35|42|10|9.76078\nb|||273,4|2.43680\nc|||157,61|2.19758", (0, 2), "12"),
        ("sin 35 deg. 12 min. 10|1̄.76378\nb 273.4|2.43680\nc 157.61|2.19758", (0, 1), "1̄.76078"),
        ("a|35 12 10|9.76378 - 10\nb|273.4|2.43680\nc|157.61|2.19758", (0, 2), "9.76078 - 10"),
        ("a|273.4|2.43680\nb|57.31|1.75823\nab||4.19503\nroot|125.17|2.09251", (3, 2), "2.09751"),
    ],
)
def test_notations(text, place, right):
    assert findings(text) == {place: ("error", right, "print-or-reading")}


def test_computations_side_by_side():
    rows = zip(
        *(text.strip().splitlines() for text in (SINES, SINES.replace("3.675", "3.975"))),
        strict=True,
    )
    assert findings("\n".join(map("|".join, rows))).keys() == {(1, 5)}


def test_a_line_in_the_header_is_still_a_term():
    head, *rows = (line.split("|") for line in SINES.replace("3.675", "3.975").strip().splitlines())
    found = discover([Sheet.of("t.tsv", head, rows)])[0].judged[0, 2]
    assert (found.right, found.origin) == ("3.6750447", "print-or-reading")


def test_other_tables_are_left_alone():
    chance = random.Random(1)
    tables = [
        [f"{n}|{math.log10(n):.7f}" for n in range(1, 30)],
        [f"{n}|{math.log10(n):.7f}" for n in (2, 3, 5, 7, 11, 13, 17, 19)],
        [f"{n}°|{10 + math.log10(math.sin(math.radians(n))):.5f}" for n in range(1, 45)],
        ["iron|1.234567", "lead|2.345671", "total|3.580238"],
    ]
    for rows in (4, 8, 60) * 40:
        names = ("".join(chance.choices("bdfhk", k=5)) for _ in range(rows))
        tables.append(
            [f"{a}|{chance.uniform(0, 90):.2f}|{chance.uniform(0, 10):.5f}" for a in names]
        )
    assert not any(discover([sheet("\n".join(rows)) for rows in tables]))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(11, 99999), st.floats(2, 88), st.integers(5, 7))
def test_a_sound_computation_is_never_accused(side, angle, places):
    angle = round(angle, 3)
    a = round(math.log10(side), places)
    b = round(10 + math.log10(math.tan(math.radians(angle))), places)
    rows = [("a", side, a), ("tan", f"{angle:.3f}", b), ("b", f"{10 ** (a + b - 10):.4f}", a + b)]
    found = discover([sheet("\n".join(f"{n}|{x}|{log:.{places}f}" for n, x, log in rows))])[0]
    assert found and all(each.fits for each in found.judged.values())


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.integers(0, 3), st.integers(1, 2), st.integers(0, 9), st.text("0159•.,-n °′[", max_size=4)
)
def test_a_garbled_cell_gets_no_other_cell_accused(row, column, at, garble):
    rows = [line.split("|") for line in SINES.strip().splitlines()]
    rows[row][column] = (rows[row][column][:at] + garble + rows[row][column][at + 1 :]).strip()
    found = judged("\n".join(map("|".join, rows)))
    assert {place for place, each in found.items() if each.verdict == "error"} <= {(row, column)}
    assert all(Why.TAKEN_FOR in [reason.why for reason in each.reasons] for each in found.values())


def test_newtons_astronomia_britannica(cases):
    sheets = read_sheets(cases / "library/books/tcp_A52255.xml", (), Choice())
    found = {
        (each.lines[row], each.columns[column][row]): judgement
        for each, discovery in zip(sheets, discover(sheets), strict=True)
        for (row, column), judgement in (discovery.judged if discovery else {}).items()
    }
    with (cases / "library/misprints.tsv").open(encoding="utf-8") as file:
        known = [row for row in csv.DictReader(file, delimiter="\t") if row["kind"] == "logarithms"]
    assert len(known) == 7
    for row in known:
        judgement = found[int(row["line"]), row["printed"]]
        origin = "computation" if "printed value" in row["law"] else "print-or-reading"
        assert (judgement.right.replace(" ", ""), judgement.origin) == (row["right"], origin)
    logarithms = [j for (_, text), j in found.items() if re.fullmatch(r"\d+[.,] \d{7}", text)]
    assert sum(each.verdict != "unchecked" for each in logarithms) > 700
    assert sum(each.verdict == "error" for each in found.values()) < 40
