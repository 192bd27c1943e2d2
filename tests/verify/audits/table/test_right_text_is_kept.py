"""Other tables, remarks and marks survive a correction, and no row goes unread."""

import os
import threading
from math import erf, pi, radians, sin

import openpyxl
import pytest

from tafelwerk.verify import InputError, audit, correct

CUBE_ROOT = "c = cbrt(n)"


@pytest.fixture
def saved(tmp_path):
    def write(text, name="t.tsv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def roots(ns, form="{}\t{}\n", power=1 / 3):
    return "".join(form.format(n, f"{n**power:.4f}") for n in ns)


def table(old="", new=""):
    return "n\tc\n" + roots(range(2, 16)).replace(old, new)


def amounts(rate, last=12):
    return "".join(f"{n:4}   {(1 + rate / 100) ** n:.2f}\n" for n in range(1, last + 1))


def corrected(path, check=CUBE_ROOT):
    done = correct(path, path.with_stem("out"), check=check)
    return done.files[0].read_text(encoding="utf-8"), done


def found(path, check=CUBE_ROOT, **said):
    result = audit(path, check=check, **said)
    return result.summary["exact"], [cell.printed for cell in result.findings]


@pytest.mark.parametrize("rate", [3.125, 2.875])
@pytest.mark.parametrize(
    ("between", "words"),
    [
        ("\nTable 2. Another rate\n\n   n   A\n", "line 18, with one of several.*--table"),
        ("At another rate\n", "line 15, where arguments come a second time"),
        ("", "line 14, where arguments come a second time"),
    ],
)
def test_a_table_for_a_close_rate_is_not_corrected(saved, rate, between, words):
    path = saved("   n   A\n" + amounts(3) + between + amounts(rate), "t.txt")
    assert found(path, "A = 1.03^n") == (12, [])
    with pytest.raises(InputError, match=words):
        corrected(path, "A = 1.03^n")


def test_a_table_that_is_chosen_is_judged_and_a_reprint_has_its_misprints(saved):
    first = "   n   A\n" + amounts(3) + "\nTable 2. Another\n\n   n   A\n"
    assert found(saved(first + amounts(3.125), "t.txt"), "A = 1.03^n", table=2) == (3, [])
    path = saved(first + amounts(3).replace("1.43", "1.48").replace("1.38", "1.83"), "t.txt")
    assert found(path, "A = 1.03^n") == (22, ["1.83", "1.48"])


@pytest.mark.parametrize("join", ["\n", "n\tc\n"])
def test_another_rule_from_a_join_on(saved, join):
    path = saved(table() + join + roots(range(16, 20), power=1 / 4))
    with pytest.raises(InputError, match="line 17, which was taken to continue"):
        corrected(path)
    path = saved(table() + join + roots(range(16, 19), power=1 / 4) + roots(range(19, 24)))
    assert len(found(path)[1]) == 3


def test_rows_at_a_doubled_argument(saved):
    rows = [(f"{s}0.{k}", -1 if s else 1, k) for s, ks in [("-", "3210"), ("", "0123")] for k in ks]
    text = "x\t.00\t.02\t.04\t.06\t.08\n" + "".join(
        x + "".join(f"\t{erf(s * (int(k) / 10 + d / 50)):.4f}" for d in range(5)) + "\n"
        for x, s, k in rows
    )
    result = audit(saved(text), check="y = erf(x + sign(x)*d)")
    assert (result.findings, result.summary["unchecked"]) == ([], 8)
    assert "line 5 not checked" in result.misfits[0]


def test_rows_that_lost_their_blank_arguments(saved):
    rows = "".join(
        f"{k}/16\t{k / 16:.4f}\t{k + 8}/16\t{k / 16 + 0.5:.4f}\n"
        f"{k / 16 + 0.03:.4f}\t{k / 16 + 0.53:.4f}\t\t\n"
        for k in (1, 3, 5)
    )
    path = saved("f\td\tf\td\n" + rows + "7/16\t0.4375\t15/16\t0.9375\n")
    text, done = corrected(path, "d = f")
    assert (text, [cell.line for cell in done.left]) == (path.read_text(), [3, 5, 7])
    wide = "".join(f"{n}\t{n ** (1 / 3):.4f}\t{n * n}\n" for n in range(2, 12))
    path = saved("n\tc\ts\n" + wide.replace("6\t1.8171\t36", "1.8171\t36\t"))
    assert corrected(path)[0] == path.read_text()


@pytest.mark.parametrize(
    "form", ["{} (exact)", "{} nearly", "≈{}", "{}…", "{}+", "{} (b)", "{}[^note]", "about {}"]
)
def test_a_remark_is_kept_and_its_figures_are_judged(saved, form):
    right = table("1.9129", form.format("1.9129"))
    assert found(saved(right)) == (14, [])
    assert corrected(saved(right.replace("1.9129", "1.9219")))[0] == right


@pytest.mark.parametrize("cell", ["see p. 4", "wanting", "<1.9129>", "10⁶", "0.0019 thousand"])
def test_a_cell_that_is_not_understood_is_left_and_the_others_corrected(saved, cell):
    right = table("1.9129", cell)
    text, done = corrected(saved(right.replace("2.1544", "2.1454")))
    assert (text, [each.printed for each in done.left]) == (right, [cell])


@pytest.mark.parametrize("argument", ["7²", "VII", "7 (a)"])
def test_a_right_argument_with_a_mark_is_no_finding(saved, argument):
    assert found(saved(table("\n7\t", f"\n{argument}\t"))) == (14, [])


def test_a_link_to_a_footnote_is_no_digit(saved):
    rows = roots(range(2, 12), "<tr><td>{}<td>{}\n").replace(">7<", '>7<a href="#n">2</a><')
    assert found(saved(f"<table><tr><th>n<th>c\n{rows}</table>", "t.html")) == (10, [])


def test_the_printed_reading_of_an_edition_is_kept(saved):
    rows = roots(range(2, 12), "<row><cell>{}</cell><cell>{}</cell></row>\n")
    rows = rows.replace("1.9129", "<choice><sic>1.9219</sic><corr>1.9129</corr></choice>")
    right = f"<TEI><table><row><cell>n</cell><cell>c</cell></row>{rows}</table></TEI>"
    text, done = corrected(saved(right.replace("2.1544", "2.1454"), "t.xml"))
    assert (text, [cell.printed for cell in done.left]) == (right, ["1.9219"])
    assert (done.left[0].corrected, done.left[0].said("reason")) == (
        "1.9129",
        "the file has no place for the right text",
    )


@pytest.mark.parametrize("cell", ["{{sort|1.9129|1.9@}}", "{{gaps|1.9|@}}"])
def test_a_template_is_read_by_what_it_shows(saved, cell):
    rows = roots(range(2, 12), "|-\n| {} || {}\n").replace("1.9129", cell)
    text = "{|\n! n !! c\n" + rows + "|}"
    assert corrected(saved(text.replace("@", "219"), "t.wiki"))[0] == text.replace("@", "129")


@pytest.mark.parametrize("form", ["# ?/?", "# ?/8", "0.00%"])
def test_a_workbook_keeps_its_exact_numbers(tmp_path, form):
    book = openpyxl.Workbook()
    book.active.append(["n", "y"])
    for n in range(2, 18):
        book.active.append([n, 1 / (31 if n == 13 else n)])
        book.active.cell(n, 2).number_format = form
    book.save(tmp_path / "t.xlsx")
    done = correct(tmp_path / "t.xlsx", tmp_path / "out.xlsx", check="y = 1/n")
    assert [cell.row for cell in done.changes] == ["13"]
    assert openpyxl.load_workbook(done.files[0]).active["B13"].value == pytest.approx(1 / 13, 1e-3)


@pytest.mark.parametrize("parts", [("¼", "½", "¾"), ("1/4", "1/2", "3/4")])
def test_a_whole_number_is_printed_once(saved, parts):
    rows = "".join(
        f"{parts[k % 4 - 1] if k % 4 else k // 4}\t{pi * k * k / 64:.4f}\n" for k in range(1, 14)
    )
    assert found(saved("d\tA\n" + rows.replace("4.9087", "4.9078")), "A = pi*d^2/4") == (
        12,
        ["4.9078"],
    )


def test_degrees_stand_only_at_the_head_of_a_block(saved):
    rows = [
        f"{'' if m else d}\t{m}\t{sin(radians(d + m / 60)):.4f}\n"
        for d in (20, 21, 22)
        for m in (0, 20, 40)
    ]
    check = "s = sind(d + m/60)"
    assert found(saved("d\tm\ts\n" + "".join(rows)), check) == (9, [])
    rows[3] = rows[3].removeprefix("21")
    assert "--join" in " ".join(
        audit(saved("d\tm\ts\n" + "".join(rows)), check=check).sections[0].notes
    )


@pytest.mark.parametrize(
    "head",
    ["Page 7", "    Cube roots", "CUBE ROOTS.    17", "18    CUBE ROOTS", "Table of roots 9"],
)
@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_running_head_does_not_end_a_table(saved, head, gap):
    pages = (roots(ns, "{:3}   {}\n") for ns in (range(2, 10), range(10, 16)))
    text = "  n   c\n" + f"{gap}      {head}\n{gap}".join(pages).replace("2.2894", "2.2984")
    assert found(saved(text, "t.txt")) == (13, ["2.2984"])


def test_panels_under_names_and_units(saved):
    rows = "".join(
        f"{k} {k / 12:.3f} {k * 2.54:.2f} {k + 6} {k / 12 + 0.5:.3f} {(k + 6) * 2.54:.2f}\n"
        for k in range(1, 7)
    )
    path = saved(
        "Short Long Metric Short Long Metric\n" + "(a) (a) (b) (a) (a) (b)\n" + rows, "t.txt"
    )
    assert found(path, "Metric = 2.54*Short") == (12, [])
    assert found(path, "y = 2.54*x", columns="x,_,y") == (12, [])


def test_a_garbled_first_row_is_no_header(saved):
    result = audit(saved(table("2\t1.2599", "Z\tl.Z599")), check=CUBE_ROOT)
    assert [(cell.line, cell.verdict) for cell in result.cells] == [(2, "unchecked")]


def test_a_header_does_not_reach_down_into_complete_rows(saved):
    rows = roots(range(2, 10), "<tr><td>{}<td>{}\n")
    assert found(saved(f"<table><tr><th rowspan=4>n<th>c\n{rows}</table>", "t.html")) == (8, [])


def test_equals_signs_and_the_number_of_a_caption(saved):
    path = saved("TABLE 41\n\nn c\n" + roots(range(2, 9), "{}={}\n"), "t.txt")
    assert found(path, table=41) == (7, [])


def test_other_json_is_named(saved):
    with pytest.raises(InputError, match="it is JSON"):
        audit(saved("[3, 4]", "t.json"), check=CUBE_ROOT)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_table_from_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=[table()], daemon=True).start()
    assert found(pipe) == (14, [])


def test_a_truncated_page_under_new_headers_has_its_last_misprint(saved):
    def page(rate):
        values = (int((1 + rate / 100) ** n * 10**4) + 2 * (n == 20) for n in range(1, 21))
        rows = (f"{n}\t{v / 10**4:.4f}\t{n}\n" for n, v in enumerate(values, 1))
        return f"n\tA{rate}\tk{rate}\n" + "".join(rows).replace("2.1913", "2.1909")

    result = audit(saved(page(3) + page(4)), check="A4 = 1.04^n")
    assert ([cell.printed for cell in result.findings], result.misfits) == (["2.1909"], [])
