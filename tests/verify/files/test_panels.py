"""Panels under irregular headers, and the evidence that ``show --why`` gives."""

import json
import math

import pytest

from tafelwerk.verify import audit, show
from tafelwerk.verify.cli import main


def tangents(spacers=(0, 0)):
    for n in range(1, 21):
        a, b, c = (
            [k, f"{math.tan(math.radians(k)):.4f}".lstrip("0"), 90 - k]
            for k in (n + 10, n + 30, n + 50)
        )
        yield [*a, *[""] * spacers[0], *b, *[""] * spacers[1], *c]


@pytest.mark.parametrize(
    ("header", "spacers"),
    [
        ("Tan,,Cot,Tan,,Cot,Tan,,Cot", (0, 0)),
        ("Tan,,Cot,Tan,,Cot,,Tan,,Cot", (0, 1)),
        ("a,v,c,,a,v,c,a,v,c", (1, 0)),
        ("a,v,c,a,v,c,a,v,c,", (0, 1)),
        ("a,v,c,,a,v,c,a,v,c", (0, 1)),
        ("Tan,,Cot,,Tan,Cot,Tan,,Cot", (0, 0)),
    ],
)
def test_a_panel_that_is_shifted_by_a_column(table, header, spacers):
    rows = list(tangents(spacers))
    rows[4][-2], rows[9][4 + spacers[0]] = "1.4821", ".8931"
    report = audit(table(header.split(","), *rows), columns="a,v", check="v = tand(a)")
    assert [cell.printed for cell in report.findings] == ["1.4821", ".8931"]
    assert report.sections[0].counts["exact"] == 58


def test_a_page_that_is_shifted_by_a_column(table):
    rows = [(n, "3.8370" if n == 15 else f"{math.sqrt(n):.4f}") for n in range(2, 22)]
    first, second = [("n", "r"), *rows[:10]], [("n", "r"), *rows[10:]]
    path = table(*((*row, "") for row in first), (), *(("", *row) for row in second))
    report = audit(path, check="r = sqrt(n)")
    assert [cell.printed for cell in report.findings] == ["3.8370"]
    assert sum(section.counts["exact"] for section in report.sections) == 19


def test_each_guess_has_its_evidence(table, capsys):
    rows = list(tangents())
    path = table(list("avc" * 3), *rows[:10], list("avc" * 3), *rows[10:])
    assert main(["show", str(path), "--why"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "Line 1: a header. Evidence: it holds no number." in printed
    assert "3 panels, from the printed columns 1, 4, 7" in printed
    assert "begin with '11', '31', '51'" in printed
    assert "the argument goes on with '21'" in printed
    assert "Column 2: decimal,point. Evidence: 60 of 60 cells" in printed
    assert "Evidence" not in show(path).render("text")
    [record] = json.loads(show(path, why=True).render("json"))["tables"]
    assert len(record["guesses"]) == printed.count("Evidence:")


def test_an_open_decimal_mark_is_explained(table):
    [found] = show(table("ab", (1, "1,414"), (2, "1,732"))).tables
    assert "may be the decimal mark or separate thousands" in found.guesses[-1].evidence
