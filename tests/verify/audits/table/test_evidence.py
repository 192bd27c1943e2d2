"""A cell is accused, and corrected by default, only on evidence."""

import csv
import json
import math
import random
import runpy
from pathlib import Path

import numpy
import openpyxl
import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tafelwerk.verify import InputError, audit, collate, correct

BENCHMARKS = Path(__file__).resolve().parents[4] / "benchmarks"
ROOT = "y = sqrt(x)"


def roots(wrong=None, last=20):
    cells = {x: f"{math.sqrt(x):.4f}" for x in range(2, last + 1)} | (wrong or {})
    return [("x", "y"), *cells.items()]


def left(done):
    return {cell.printed: cell.said("reason") for cell in done.left}


def test_sound_but_awkward_tables_are_not_harmed():
    benchmark = runpy.run_path(str(BENCHMARKS / "awkward_tables.py"))
    counts = benchmark["measure"](68, 5, benchmark["TUNED"])
    assert sum(n for (_, what), n in counts.items() if what == "tables") == 68
    assert sum(n for (_, what), n in counts.items() if what == "harmed") == 0


@pytest.mark.parametrize(
    ("wrong", "reason"),
    [
        ({7: "2.9100", 8: "2.1234"}, "next to it is wrong too"),
        ({20: "4.1234"}, "first or last row"),
        ({2: "1.7777"}, "first or last row"),
        ({7: "0"}, "other places"),
        ({7: "-999.0000"}, "missing value"),
        ({7: "n.s."}, "legible figures"),
        ({7: "•.••••"}, "legible figures"),
        ({7: "2.7A58"}, "legible figures"),
        (dict.fromkeys(range(3, 20, 3), "9.1234"), "under three quarters"),
        ({6: "2.4496", 7: "2.6460", 8: "2.8285"}, "off in the same direction"),
    ],
)
def test_an_unsafe_fix_is_listed_and_made_on_request(table, wrong, reason):
    path = table(*roots(wrong))
    done = correct(path, check=ROOT)
    assert not done.changes and done.left
    assert all(reason in why for why in left(done).values())
    assert json.loads(done.render("json"))["left"][0]["reason"] == done.left[0].said("reason")
    made = correct(path, check=ROOT, unsafe=True)
    assert [c.corrected for c in made.changes] == [c.corrected for c in done.left]
    assert all(abs(float(c.corrected) - int(c.row) ** 0.5) < 0.5 for c in made.changes)


@pytest.mark.parametrize(
    "wrong",
    [
        {7: "2.9100"},
        {20: "4.4271"},
        {7: "2.6A58"},
        {7: "2.6?58"},
        {7: "2.8284", 8: "2.6458"},
        {7: "2.64•8"},
    ],
)
def test_a_safe_fix(table, wrong):
    done = correct(table(*roots(wrong)), check=ROOT)
    assert done.tables[0].rows == [(str(x), y) for x, y in roots()[1:]]


def test_a_fitted_law_needs_a_slip(table):
    done = correct(table(*roots({7: "2.9100", 12: "3.4461"})), check="y = k*sqrt(x)", fit="k")
    assert [c.corrected for c in done.changes] == ["3.4641"]
    assert "estimate" in left(done)["2.9100"]


def test_a_spreadsheet_formula_is_kept(tmp_path):
    import zipfile

    book = openpyxl.Workbook()
    for x, y in roots({7: "2.6548"}):
        book.active.append([x, y if x == "x" else float(y)])
    book.save(tmp_path / "a.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx") as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>2.6548", b"<f>A7*0.3793</f><v>2.6548"))
    done = correct(tmp_path / "b.xlsx", check=ROOT)
    assert (done.changes, left(done)) == ((), {"2.6548": "the cell holds a spreadsheet formula"})


def test_a_stored_value_is_the_input(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["x", "y"])
    for n in range(2, 22):
        book.active.append([x := 0.01 + n * 0.00125, f"{(1 + x) ** 10:.4f}"])
        book.active.cell(n, 1).number_format = "0.00%"
    book.save(path := tmp_path / "a.xlsx")
    result = audit(path, check="y = (1 + x)^10")
    assert result.summary["exact"] == 20
    assert "proved, given what the notes assume" in result.render()
    assert audit(path, check="y = (1 + x)^10", exact="x").summary["exact"] == 10
    for n in range(2, 22):  # a table that was computed from what it shows is right too
        book.active.cell(
            n, 2
        ).value = f"{(1 + round(book.active.cell(n, 1).value + 1e-9, 4)) ** 10:.4f}"
    book.save(path)
    assert audit(path, check="y = (1 + x)^10").summary["exact"] == 20


@pytest.mark.parametrize("maker", ["progression", "printed"])
def test_the_cells_decide_whether_arguments_stand_for_a_progression(table, maker):
    xs = {
        f"{n / 3:.2f}": n / 3 if maker == "progression" else round(n / 3, 2) for n in range(1, 31)
    }
    rows = [(text, f"{math.sqrt(x) + (text == '4.33') / 100:.5f}") for text, x in xs.items()]
    result = audit(table(("x", "y"), *rows), check=ROOT)
    assert ([c.row for c in result.findings], result.summary["exact"]) == (["4.33"], 29)
    assert ("progression" in result.render()) == (maker == "progression")


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_rounded_inputs_excuse_all_that_they_can_give_and_no_more(seed):
    chance = random.Random(seed)
    pairs = [(chance.uniform(1, 9), chance.uniform(1, 9)) for _ in range(12)]
    rows = [
        (f"{a:.2f}", f"{b:.2f}", f"{a * a / b + (n == 5):.5f}") for n, (a, b) in enumerate(pairs)
    ]
    frame = pandas.DataFrame(rows, columns=["a", "b", "y"])
    result = audit(frame, check="y = a^2/b", rounded="a,b")
    assert ([c.line for c in result.findings], result.proved) == ([7], 12)


def test_inputs_are_taken_as_rounded_only_where_the_column_fits_only_so(table):
    xs = sorted(random.Random(1).uniform(1, 50) + n * n % 37 for n in range(20))
    xs = [x + random.Random(n).random() for n, x in enumerate(xs)]
    path = table(("x", "y"), *((f"{x:.1f}", f"{math.sqrt(x):.5f}") for x in xs))
    result = audit(path, check=ROOT)
    assert not (result.findings or result.misfits) and "taken as rounded" in result.render()
    assert audit(path, check=ROOT, exact="x").misfits
    rows = [
        (f"{x:.1f}", f"{round(x, 1) ** 0.5 + (n % 6 == 2) * (-1) ** (n // 6) / 1e4:.5f}")
        for n, x in enumerate(xs)
    ]
    assert len(audit(table(("x", "y"), *rows), check=ROOT, exact="x").findings) == 3
    assert "taken as rounded" not in audit(table(("x", "y"), *rows), check=ROOT).render()


def test_one_rounded_input_among_exact_ones_is_not_accused(table):
    rows = [(f"{r + 1e-9:.2f}", f"{(1 + r / 100) ** 20:.5f}") for r in (0.5, 1, 1.125, 1.25, 1.5)]
    [cell] = audit(table(("r", "y"), *rows), check="y = (1 + r/100)^20").cells
    assert (cell.verdict, "--rounded" in cell.note) == ("unchecked", True)


@pytest.mark.parametrize("unit", [5, 10, 100])
def test_values_to_a_coarser_unit(table, unit):
    rows = [(n, unit * round(n * 328.084 / unit) + 3000 * (n == 9)) for n in range(1, 42)]
    assert [c.row for c in audit(table(("n", "y"), *rows), check="y = 328.084*n").findings] == ["9"]


def test_a_value_that_is_only_rounded_more_coarsely_is_kept(table):
    done = correct(
        table(("x", "y"), *((x, 19680 if x == 27 else x**3) for x in range(20, 33))),
        check="y = x^3",
    )
    assert left(done) == {"19680": "it is the true value, only rounded more coarsely"}


def test_subtotals_among_the_rows(table):
    rows = [(n, f"{math.sqrt(n):.4f}") for n in range(1, 13)]
    total = [
        (label, f"{sum(math.sqrt(n) for n in ns):.4f}")
        for label, ns in ((21, range(1, 7)), (57, range(7, 13)), (78, range(1, 13)))
    ]
    result = audit(table(("x", "y"), *rows[:6], total[0], *rows[6:], *total[1:]), check=ROOT)
    assert (result.summary["exact"], result.summary["unchecked"]) == (12, 3)


def test_floats_of_32_bits(table):
    rows = [(x, str(numpy.exp(numpy.float32(x) / numpy.float32(10)))) for x in range(1, 41)]
    result = audit(table(("x", "y"), *rows), check="y = exp(x/10)")
    assert not result.findings and "judged to 6 figures" in result.render()


def test_the_summary_counts_the_numbers_that_no_check_reaches(table):
    path = table(("x", "y", "z"), *((x, y, "" if x == 5 else x) for x, y in roots()[1:]))
    assert "proved. No check reaches 18 other numbers." in audit(path, check=ROOT).render()


@pytest.mark.parametrize(
    "said", [{"rounded": "z"}, {"rounded": "y"}, {"rounded": "x", "exact": "x"}]
)
def test_only_an_input_is_rounded_or_exact(table, said):
    with pytest.raises(InputError, match="--rounded"):
        audit(table(*roots()), check=ROOT, **said)


def test_rounded_inputs_are_saved_in_a_description(table, tmp_path):
    audit(table(*roots({7: "2.6500"})), check=ROOT, rounded="x", save=tmp_path / "d.toml")
    assert not audit(tmp_path / "d.toml").findings
    assert audit(tmp_path / "d.toml", exact="x").findings


def cubes(wrong):
    cells = {x: f"{float(f'{6.94 * x**3:.4g}'):.0f}" for x in range(10, 60)} | wrong
    return [("x", "y"), *cells.items()]


def test_significant_figures(table):
    done = correct(table(*cubes({40: "444800"})), check="y = 6.94*x^3")
    assert [(c.printed, c.corrected) for c in done.changes] == [("444800", "444200")]
    assert audit(table(*cubes({})), check="y = 6.94*x^3", notation="all-figures").misfits
    exact = table(("x", "y"), *((x, 1000 * x + 1000 * (x == 30)) for x in range(11, 60)))
    assert [c.row for c in audit(exact, check="y = 1000*x").findings] == ["30"]


def test_independent_witnesses_to_significant_figures_or_in_floats(table):
    a, b = table(*cubes({20: "55620"}), name="a.tsv"), table(*cubes({30: "187900"}), name="b.tsv")
    assert [p.shared for p in collate(a, b, check="y = 6.94*x^3").pairs] == [0]
    a = table(("x", "y"), *((x / 10, math.exp(x / 10)) for x in range(1, 60)), name="a.tsv")
    b = table(("x", "y"), *((x / 10, math.e ** (x / 10)) for x in range(1, 60)), name="b.tsv")
    found = collate(a, b, check="y = exp(x)")
    assert (found.variants, [p.shared for p in found.pairs]) == ((), [0])


def test_floats_are_judged_to_their_real_precision(table):
    rows = [(x / 4, math.sin(x / 4 * math.pi) + (x == 9) / 1e9) for x in range(1, 30)]
    assert [c.row for c in audit(table(("x", "y"), *rows), check="y = sin(pi*x)").findings] == [
        "2.25"
    ]
    printed = [(x, f"{math.isqrt(x * 10**32) + 7 * (x == 11)}") for x in range(2, 30)]
    path = table(("x", "y"), *((x, f"{y[0]}.{y[1:]}") for x, y in printed))
    assert [c.row for c in audit(path, check=ROOT).findings] == ["11"]


def test_a_bound_is_a_claim(table):
    path = table(*roots({5: "<3", 9: "≥ 3", 12: ">4", 16: "<4.5"}))
    [cell] = audit(path, check=ROOT).findings
    assert (cell.printed, cell.verdict, cell.corrected) == (">4", "error", None)
    assert correct(path, check=ROOT, unsafe=True, round_all=True).changes == ()


@pytest.mark.parametrize(
    ("made", "proposed"),
    [
        (lambda y: y % 360, "mod(13.1764*x, 360)"),
        (lambda y: min(y, 333), "min(13.1764*x, 333)"),
        (lambda y: max(y, 50), "max(13.1764*x, 50)"),
        (lambda y: y * (1.25 if 100 < y < 170 else 1), "1.25*(13.1764*x)"),
    ],
)
def test_another_rule_is_one_remark(table, made, proposed):
    rows = [(x, f"{made(13.1764 * x) + (x == 17) / 10:.3f}") for x in range(1, 31)]
    result = audit(table(("x", "y"), *rows), check="y = 13.1764*x")
    assert [cell.row for cell in result.findings] == ["17"]
    [remark] = result.misfits
    assert f"--check 'y = {proposed}'" in remark


@pytest.mark.parametrize("share", [1, 19])
def test_a_total_or_a_mean_is_no_row(table, share):
    total = sum(math.sqrt(x) for x in range(2, 21)) / share
    result = audit(table(*roots({7: "2.9458"}), (209 // share, f"{total:.4f}")), check=ROOT)
    assert [(c.verdict, "total" in c.note) for c in result.cells] == [
        ("error", False),
        ("unchecked", True),
    ]


def test_differences_accuse_no_cell_beside_a_pole(table):
    rows = [(x, f"{10 / (x - 13.02) + (x == 30) / 10:.3f}") for x in range(40)]
    assert [cell.row for cell in audit(table(("x", "y"), *rows)).findings] == ["30"]


def test_cells_on_a_coarser_grid_are_left(table):
    rows = [
        (x, f"{x * x / 3 if x < 16 else round(x * x / 3 * 200) / 200:.3f}") for x in range(1, 19)
    ]
    done = correct(table(("x", "y"), *rows), check="y = x^2/3")
    assert (done.changes, [cell.printed for cell in done.left]) == ((), ["85.335", "96.335"])


def test_a_correction_is_padded_as_its_neighbours_are(table):
    cells = {x: x * x for x in range(1, 400)} | {13: 160, 310: "096100"}
    [cell] = correct(table(("x", "y"), *cells.items()), check="y = x^2").changes
    assert cell.corrected == "169"


class TestProposals:
    WRONG = (7, "2.6548"), (9, "3.0100"), (20, "4.1234")

    @pytest.fixture
    def listed(self, table, tmp_path, run):
        path, fixes = table(*roots(dict(self.WRONG))), tmp_path / "fixes.csv"
        assert run("correct", path, "--check", ROOT, "--propose", fixes)[0] == 0
        with fixes.open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))

        def accept(separator=",", encoding="utf-8"):
            with fixes.open("w", encoding=encoding, newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]), delimiter=separator)
                writer.writeheader()
                writer.writerows(rows)
            return correct(path, tmp_path / "out.tsv", check=ROOT, accept=fixes)

        return path, rows, accept

    def test_the_safe_fixes_are_accepted_beforehand(self, listed):
        _, rows, accept = listed
        assert [(r["accept"], r["safety"]) for r in rows] == [("yes", "safe")] * 2 + [
            ("", "unsafe")
        ]
        assert [c.corrected for c in accept().changes] == ["2.6458", "3.0000"]

    def test_a_person_decides_and_a_spreadsheet_drops_zeros(self, listed):
        _, rows, accept = listed
        rows[0]["accept"] = "no"
        rows[1] |= {"printed": "3,01", "corrected": "3"}
        rows[2] |= {"accept": "X", "corrected": "4.4723"}
        done = accept(";", "utf-8-sig")
        assert [c.corrected for c in done.changes] == ["3.0000", "4.4723"]
        assert left(done) == {"2.6548": "the list does not accept it"}
        with pytest.raises(InputError, match="choices that would be lost"):
            correct(listed[0], check=ROOT, propose=listed[0].with_name("fixes.csv"))
        assert done.files[0].read_text().endswith("20\t4.4723\n")

    @pytest.mark.parametrize(
        ("change", "words"),
        [
            ({"accept": "perhaps"}, "line 2.*yes or no"),
            ({"format": "2"}, "reads format 1"),
            ({"printed": "2.65"}, "import the columns as text"),
            ({"corrected": ""}, "has no text"),
            ({"corrected": "06/09/90"}, "made a date"),
            ({}, "line 2: the audit has no such fix"),
        ],
    )
    def test_a_list_that_does_not_match_is_refused(self, listed, change, words):
        path, rows, accept = listed
        rows[0] |= change
        path.write_text(path.read_text().replace("2.6548", "2.6548" if change else "2.6448"))
        with pytest.raises(InputError, match=words):
            accept()
        assert not path.with_name("out.tsv").exists()

    def test_a_stored_list_of_format_1(self, table):
        stored = Path(__file__).with_name("fixes-1.csv")
        done = correct(table(*roots(dict(self.WRONG))), check=ROOT, accept=stored)
        assert [c.corrected for c in done.changes] == ["2.6458", "3.0000"]
