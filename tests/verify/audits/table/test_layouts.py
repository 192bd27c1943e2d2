"""Tables as books print them. The clean cells are set from float64, without our own writer."""

import math

import pytest

from tafelwerk.verify import InputError, audit, correct


def found(result):
    return [(c.row, c.printed, c.corrected, c.cause or c.verdict) for c in result.cells]


def notes(result):
    return " ".join(result.sections[0].notes)


def column(path, n=-1):
    return [line.split("\t")[n] for line in path.read_text(encoding="utf-8").splitlines()[1:]]


def test_ten_added_to_negative_logarithms(table):
    rows = [(x, f"{math.log10(math.tan(math.radians(x))) % 10:.4f}") for x in range(5, 90, 10)]
    rows[1], rows[4] = (15, "3.4281"), (45, "10.0000")
    result = audit(table(("x", "y"), *rows), check="y = log10(tand(x))")
    assert found(result) == [("15", "3.4281", "9.4281", "digit")]
    assert "10 added" in notes(result)


def test_ten_added_throughout(table):
    rows = [(x, f"{math.log10(math.tan(math.radians(x))) + 10:.4f}") for x in range(5, 90, 10)]
    result = audit(table(("x", "y"), *rows), check="y = log10(tand(x))")
    assert (result.summary["exact"], "throughout" in notes(result)) == (9, True)


def test_logarithms_of_negative_numbers(table):
    rows = [(20, "9,9730"), (60, "9,6990"), (100, "9,2397n"), (120, "9,6990"), (160, "9,9730n")]
    result = audit(table(("x", "y"), *rows), check="y = log10(cosd(x))")
    assert found(result) == [("120", "9,6990", "9,6990n", "sign")]
    assert result.cells[0].value.startswith("-0.30102999566")


def test_numbers_given_by_their_logarithms(table):
    rows = [(1, "+(9,733)"), (2, "-(9,619)"), (3, "-(9,696)"), (4, "-(9,815)")]
    assert found(audit(table(("x", "y"), *rows), check="y = cos(x)")) == [
        ("3", "-(9,696)", "-(9,996)", "digit")
    ]


def test_a_bar_on_the_characteristic(table):
    rows = [("0.02", "2̄.3010"), ("0.3", "1̄.4771"), ("0.5", "1.6990"), ("7", "0.8451")]
    assert found(audit(table(("x", "y"), *rows), check="y = log10(x)")) == [
        ("0.5", "1.6990", "1̄.6990", "sign")
    ]


def test_places_that_vary_by_row(table):
    rows = [(x, f"{math.exp(x):#.5g}") for x in range(10)]
    assert audit(table(("x", "y"), *rows), check="y = exp(x)").summary["exact"] == 10


def test_a_cell_that_lost_its_last_digit_is_pointed_out(table):
    rows = [(x, f"{math.sqrt(x):.4f}"[: 5 if x == 7 else 6]) for x in range(2, 20)]
    result = audit(table(("x", "y"), *rows), check="y = sqrt(x)")
    assert "fewer places" in notes(result) and "line 7" in notes(result)


def blocks(texts, kept):
    """Leading figures only where they change, and in every tenth row."""
    return [
        text if not n % 10 or text[:-kept] != texts[n - 1][:-kept] else text[-kept:]
        for n, text in enumerate(texts)
    ]


@pytest.mark.parametrize("kept", [4, 7, 8])
def test_leading_figures_at_the_head_of_a_block(table, kept, tmp_path):
    numbers = range(9960, 10020)
    clean = blocks([f"{math.log10(n):.7f}" for n in numbers], kept)
    cells = [*clean[:5], clean[5][:-2] + "99", *clean[6:]]
    path = table(("n", "y"), *zip(blocks(list(map(str, numbers)), 2), cells, strict=True))
    assert [c[:3] for c in found(audit(path, check="y = log10(n)"))] == [("65", cells[5], clean[5])]
    correct(path, tmp_path / "out.tsv", check="y = log10(n)")
    assert column(tmp_path / "out.tsv") == clean


def test_a_head_that_lost_its_leading_figures(table):
    cells = blocks([f"{math.sqrt(n):.3f}" for n in range(1, 60)], 4)
    cells[24] = ".000"
    assert found(audit(table(("n", "y"), *enumerate(cells, 1)), check="y = sqrt(n)")) == [
        ("25", ".000", "5.000", "dropped")
    ]


def test_one_dropped_leading_digit_is_not_taken_for_a_block(table):
    rows = [(n, f"{math.log10(n):.4f}"[n == 30 :]) for n in range(20, 40)]
    assert found(audit(table(("n", "y"), *rows), check="y = log10(n)")) == [
        ("30", ".4771", "1.4771", "dropped")
    ]


def test_degrees_only_at_the_head(table):
    arguments = ["20° 0′", "20", "40", "21° 0′", "20′", "40′", "22° 0′"]
    rows = [(x, f"{math.sin(math.radians(20 + n / 3)):.5f}") for n, x in enumerate(arguments)]
    assert audit(table(("x", "y"), *rows), check="y = sind(x)").summary["exact"] == 7


def test_ditto_marks(table, tmp_path):
    rows = [
        (30, "5"),
        (31, "8"),
        (32, '"'),
        (33, "„"),
        (49, "7"),
        (50, "do."),
        (81, '"'),
        (82, "3"),
    ]
    path = table(("n", "y"), *rows)
    result = audit(path, check="y = sqrt(n)")
    assert [(c.row, c.verdict) for c in result.cells] == [
        ("31", "error"),
        ("32", "inherited"),
        ("33", "inherited"),
        ("81", "error"),
        ("82", "error"),
    ]
    correct(path, tmp_path / "out.tsv", check="y = sqrt(n)", unsafe=True)
    assert column(tmp_path / "out.tsv") == ["5", "6", '"', "„", "7", "do.", "9", "9"]


def test_a_value_spread_over_columns(table, tmp_path):
    rows = [("10", "10°", "27′", "31″"), ("10,5", "", "58", "49"), ("11", "11", "80", "5")]
    path = table(("arc", "p", "m", "s"), *rows, ("12", "12", "32", "63"), ("13", "13", "53", "4"))
    keywords = {"join": "chord=p,m,s", "check": "chord = 120*sind(arc/2)"}
    assert found(audit(path, **keywords)) == [
        ("11", "11;80,5", "11;30,5", "unreadable"),
        ("12", "12;32,63", "12;32,36", "unreadable"),
        ("13", "13;53,4", "13;35,4", "transposition"),
    ]
    correct(path, tmp_path / "out.tsv", unsafe=True, **keywords)
    assert column(tmp_path / "out.tsv", 2) == ["27′", "58", "30", "32", "35"]
    assert column(tmp_path / "out.tsv", 1) == ["10°", "", "11", "12", "13"]


@pytest.mark.parametrize("mark", [",", "."])
def test_the_formula_settles_a_thousands_separator(table, mark):
    rows = [(n, f"{n * n:,}".replace(",", mark)) for n in range(40, 50)]
    path = table(("n", "y", "z"), *((n, y, "0,5" if mark == "." else "") for n, y in rows))
    assert audit(path, check="y = n^2").summary["exact"] == 10
    assert audit(path, check="y = n^2/1000").summary["exact"] == 10


def test_a_real_ambiguity_names_the_option(table):
    path = table(("x", "y"), ("1,000", "2,000"), ("1,500", "3,000"))
    with pytest.raises(InputError, match=r"line 2.*thousands.*--notation"):
        audit(path, check="y = 2*x")
    assert audit(path, check="y = 2*x", notation="comma", all_cells=True).cells[0].value == "2"
    assert audit(path, check="y = 2*x", notation="point", all_cells=True).cells[0].value == "2000"


def test_blank_cells_are_not_counted(table):
    result = audit(table(("x", "y"), (1, "1.0"), (2, ""), (3, "—"), (4, "2.0")), check="y=sqrt(x)")
    assert (sum(result.summary.values()), "2 blank" in notes(result)) == (2, True)


def test_a_two_way_table(table):
    rows = [[n, *(f"{math.log10(n + d / 10):.4f}" for d in range(10))] for n in range(10, 20)]
    rows[3][5], rows[6][0] = "1.1721", 61
    result = audit(table(["n\\d", *range(10)], *rows), check="log = log10(n + d/10)")
    assert [(c.row, c.column, c.corrected, c.cause) for c in result.cells] == [
        ("13", "4", "1.1271", "transposition"),
        ("61", "n", "16", "label"),
    ]
    assert result.summary["exact"] == 99


def test_a_two_way_table_of_mantissas_in_blocks(table):
    rows = []
    for n in range(200, 230):
        full = [f"{math.log10(10 * n + d) % 1:.5f}"[2:] for d in range(10)]
        rest = ["*" * (text[:2] != full[0][:2]) + text[2:] for text in full[1:]]
        rows.append([n, full[0], *rest])
    right, rows[4][3] = rows[4][3], "*606"
    result = audit(table(["N", *range(10)], *rows), check="m = 10^5*frac(log10(10*N + d))")
    assert [(c.row, c.column, c.corrected) for c in result.cells] == [("204", "2", right)]


def test_a_table_that_truncates(table):
    path = table(("n", "y"), *((n, f"{math.sqrt(n):.9f}"[:6]) for n in range(1, 60)))
    plain = audit(path, check="y = sqrt(n)")
    assert (plain.findings, "truncated" in notes(plain)) == ([], True)
    assert float(plain.sections[0].columns[0].bias) < -0.3
    assert audit(path, check="y = sqrt(n)", notation="truncated").summary["exact"] == 59


def test_fractions_are_exact(table):
    rows = [(0, "1"), (1, "-1/2"), (2, "1/6"), (3, "0"), (4, "-1/30"), (6, "1/24")]
    assert found(audit(table(("n", "b"), *rows), check="b = bernoulli(n)")) == [
        ("6", "1/24", "1/42", "transposition")
    ]
