"""What may have been misread is neither blamed nor corrected; what is written is read back."""

from pathlib import Path

import pytest

from tafelwerk.verify import InputError, audit, correct
from tafelwerk.verify.files.storage import Decoded

AMOUNT = {"check": "A = 1.05^n"}
ROOTS = {"check": ["a = sqrt(n)", "b = cbrt(n)"]}


@pytest.fixture
def text_file(tmp_path):
    def write(text, name="table.tsv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def amounts(rate, years):
    return "".join(f"{n}\t{(1 + rate / 100) ** n:.5f}\n" for n in years)


def roots(old="", new=""):
    rows = "".join(f"{n}\t{n**0.5:.4f}\t{n ** (1 / 3):.4f}\n" for n in range(2, 14))
    return f"n\ta\tb\n{rows}".replace(old, new)


def html(text):
    rows = ("<tr><td>" + line.replace("\t", "<td>") for line in text.splitlines())
    return "<table>" + "\n".join(rows) + "</table>"


@pytest.mark.parametrize(
    ("between", "first", "line"),
    [
        ("At six per cent\n", 11, "after line 12 ('At six per cent')"),
        ("# r = 6\n", 11, "after line 12 ('# r = 6')"),
        ("6%\n", 11, "at line 12, which was not understood"),
        ("\nAt six per cent\nn\tA\n", 11, "after line 13"),
        ("\n", 1, "at line 13, where arguments come a second time"),
    ],
)
def test_a_run_of_errors_from_a_line_that_was_not_understood(text_file, between, first, line):
    path = text_file(
        "n\tA\n" + amounts(5, range(1, 11)) + between + amounts(6, range(first, first + 5))
    )
    result = audit(path, **AMOUNT)
    assert (result.findings, result.summary["exact"], result.summary["unchecked"]) == ([], 10, 5)
    assert line in result.misfits[0]
    with pytest.raises(InputError, match=r"nothing was written.*Likely misread"):
        correct(path, path.with_name("out.tsv"), **AMOUNT)
    assert not path.with_name("out.tsv").exists()


def test_a_misprint_after_a_remark_is_an_error_and_another_rate_is_one_remark(text_file):
    later = amounts(6, [11]) + amounts(5, range(12, 16)) + amounts(6, range(16, 22))
    result = audit(text_file("n\tA\n" + amounts(5, range(1, 11)) + "Overleaf\n" + later), **AMOUNT)
    assert ([c.row for c in result.findings], result.summary["unchecked"]) == (["11"], 6)
    [remark] = result.misfits
    assert "lines 18 to 23 not checked" in remark and "k = 1.06" in remark


ROW = "2.2361\t1.7100"


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("a.tsv", roots(ROW, "2.2361 1.7100"), "more than one number"),
        ("a.tsv", roots(ROW, "1.7100"), "too few cells"),
        ("a.tsv", roots(ROW, "1.7100\t"), "blank cell beside it"),
        ("a.txt", roots(ROW, "2.2  361\t1.7100").replace("\t", "  "), "the spaces in its line"),
        ("a.html", html(roots(ROW, "\t" + ROW)), "more cells than the table has columns"),
        ("a.html", html(roots(ROW, "<img src=2.png>.2361\t1.7100")), "<img>"),
    ],
    ids=range(6),
)
def test_a_cell_that_may_be_out_of_place_is_left(text_file, name, text, why):
    path = text_file(text, name)
    result = audit(path, **ROOTS)
    [cell] = result.cells
    assert (cell.verdict, cell.line) == ("unchecked", 5)
    assert why in cell.note
    assert "were not checked: line 5." in " ".join(result.sections[0].notes)
    done = correct(path, path.with_stem("out"), **ROOTS)
    assert done.files[0].read_bytes() == path.read_bytes()
    assert [(c.printed, c.said("reason")) for c in done.left] == [(cell.printed, cell.note)]


def test_a_slip_in_a_short_row_is_still_corrected(text_file):
    [cell] = correct(text_file(roots(ROW, "2.2316")), **ROOTS).changes
    assert (cell.printed, cell.corrected) == ("2.2316", "2.2361")


@pytest.mark.parametrize(
    ("printed", "restored"),
    [("2.2•61", "2.2361"), ("2.2**1", "2.2361"), ("2.23•2", "2.2362"), ("2.3•61", None)],
)
def test_a_restoration_has_the_figures_that_can_be_read(text_file, printed, restored):
    path = text_file(roots("2.2361", printed))
    [cell] = audit(path, **ROOTS).findings
    assert (cell.verdict, cell.corrected) == ("unreadable", restored)
    assert correct(path, **ROOTS).tables[0].rows[3][1] == (restored or printed)


def test_an_illegible_argument_is_not_restored_against_its_figures(text_file):
    corrected = [
        audit(text_file(roots("\n11\t", f"\n{n}\t")), **ROOTS).findings[0].corrected
        for n in ("1•", "2•")
    ]
    assert corrected == ["11", None]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"1.4142", b"1.4143", r"line 2: .*'1\.4143' for '1\.4142'"),
        (b"2.2361", b"2.2316", r"line 5: .*'2\.2316' for '2\.2361'"),
        (b"3\t1.7321\t1.4422\n", b"", "other rows or columns"),
    ],
)
def test_a_faulty_writer_is_caught(text_file, monkeypatch, old, new, words):
    sound = Decoded.with_patches
    monkeypatch.setattr(Decoded, "with_patches", lambda *each: sound(*each).replace(old, new))
    path = text_file(roots("2.2361", "2.2861"))
    with pytest.raises(InputError, match=words):
        correct(path, path.with_stem("out"), **ROOTS)
    assert not path.with_stem("out").exists()


def test_a_check_that_reached_no_cell_is_no_success(table):
    path = table(["n", "a", "b", "c"], *([n, f"{n**0.5:.3f}", "", "1"] for n in (2, 3, 5)))
    assert audit(path, **ROOTS).misfits[0].startswith("Column b: not checked")
    with pytest.raises(InputError, match="nothing could be checked"):
        audit(path, check="b = cbrt(n)")


def test_a_bundled_work_of_one_file_is_corrected_into_a_folder(tmp_path, monkeypatch):
    from tafelwerk.verify.audits import targets

    (work := tmp_path / "work").mkdir()
    (work / "t.tsv").write_text(roots("2.2361", "2.2861"))
    (work / "t.toml").write_text(
        'format = 1\n[[table]]\nname = "t"\nfile = "t.tsv"\ncheck.a = "sqrt(n)"\n'
    )
    monkeypatch.setattr(targets.tables, "__file__", str(tmp_path / "__init__.py"))
    correct("work", tmp_path / "out")
    assert Path(tmp_path, "out", "t.tsv").read_text() == roots()
