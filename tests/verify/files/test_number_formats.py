"""Number formats against what spreadsheet programs show, and the type of a workbook's text."""

import csv
import math
import re
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import style, table, text
from odf.opendocument import OpenDocumentSpreadsheet
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from tafelwerk.verify import audit, correct, show
from tafelwerk.verify.files import read_sheet
from tafelwerk.verify.files.formats.display import display
from tafelwerk.verify.files.formats.numbers import shown, stored


def test_the_figures_that_spreadsheets_show():
    """Each row of the file is a text on which LibreOffice and SheetJS's ssf agree."""
    with open(Path(__file__).with_name("shown.tsv"), encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]
    assert len(rows) > 500
    for code, value, theirs in rows:
        plain = re.sub(r"(?<=\d),(?=\d)|\$| (kr|m|s)$|\.$", "", theirs)
        assert shown(float(value), code) == re.sub(r"^\((.*)\)$", r"-\1", plain), (code, value)


CODES = ["0.000", "#.0#", "0.00e+00", "##0.0E+0", "0.00,,", r"0\.000", '"1."0000', '"-"0.00']
CODES += ["0.0;(0.000)", "[<10]0.0000;0.000", "0.0%", '0.000" "000', "[h]:mm:ss.0", '0"°"00"′"']


@settings(max_examples=150)
@given(st.sampled_from(CODES), st.integers(20, 10**7), st.integers(-1, 1), st.booleans())
def test_a_text_is_stored_so_that_it_shows_again(code, figures, power, negative):
    value = (-1) ** negative * figures * 10.0**power * (10**4 if ",," in code else 1)
    figures = shown(value, code)
    assert shown(float(stored(figures, code)), code) == figures


@pytest.mark.parametrize(
    ("value", "code", "figures", "named"),
    [
        (1.5, "[DBNum1]0.0", "1.5", "[DBNum1]"),
        (1.5, "0.0 kg", "1.5", "'k'"),
        (-1.5, "0.0;0.0", "1.5", "hides its minus"),
        (-1.5, '0.0"N";0.0"S"', "1.5S", "'S'"),
        (1500, '0.0,"k"', "1.5k", "'k'"),
        (1.75, "h:mm", "42:00", "only part"),
        (-1.5, "0.0;[Red]0.0", "-1.5", ""),
        (1.125, "0.00E+00", "1.13E+00", ""),
    ],
)
def test_a_format_that_leaves_a_doubt(value, code, figures, named):
    found = display(value, code)
    assert (found.text, bool(found.doubt)) == (figures, bool(named))
    assert named in found.doubt


def column(path, values, code):
    book = openpyxl.Workbook()
    for row in [("n", "r"), *enumerate(values, 2)]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = code
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("value", "code", "behind"),
    [
        (1.23456, "0.00", "1.23456"),
        (-1.23456, "0.0;(0.000)", "-1.23456"),
        (1234567, "0.00,,", "1.234567"),
        (12345.4, r"0\.0000", "1.23454"),
        (4142.25, '"1."0000', "1.414225"),
        (1.23456, '"-"0.00', "-1.23456"),
        (0.12345, "0.0%", "0.12345"),
        (12345.6, "0.0e+0", "12345.6"),
    ],
)
def test_the_stored_number_is_in_the_unit_of_the_text(tmp_path, value, code, behind):
    sheet = read_sheet(column(tmp_path / "a.xlsx", [value], code), table=1)
    assert Decimal(sheet.origin.provenance[0, 1].stored) == Decimal(behind)


def test_a_correction_under_a_format_with_figures_of_its_own(tmp_path):
    values = [round(1e4 * n ** (1 / 9)) - 10_000 for n in range(2, 12)]
    path = column(tmp_path / "a.xlsx", [*values[:3], 1598, *values[4:]], '"1."0000')
    correct(path, tmp_path / "b.xlsx", check="r = n^(1/9)")
    assert [
        cell.value for cell in openpyxl.load_workbook(tmp_path / "b.xlsx").active["B"][1:]
    ] == values


def test_an_unknown_code_is_never_accused(tmp_path):
    values = [math.sqrt(n) + (n == 5) for n in range(2, 12)]
    report = audit(column(tmp_path / "a.xlsx", values, "[NatNum3]0.000"), check="r = sqrt(n)")
    assert (report.findings, report.sections[0].counts["exact"]) == ([], 9)
    assert "[NatNum3]" in report.render("text")


def test_a_conditional_number_format_is_a_doubt(tmp_path):
    path = column(tmp_path / "a.xlsx", [1.4142, 1.7321, 2.0], "0.000000")
    book, places = openpyxl.load_workbook(path), DifferentialStyle(numFmt=NumberFormat(170, "0.0"))
    book.active.conditional_formatting.add("B2:B3", Rule("expression", dxf=places, formula=["1"]))
    book.save(path)
    known = read_sheet(path, table=1).origin.provenance
    assert [place for place, each in known.items() if each.doubt] == [(0, 1), (1, 1)]


def rich_xlsx(path, struck):
    book = openpyxl.Workbook()
    font = InlineFont(strike=True) if struck else InlineFont(vertAlign="superscript")
    book.active.append(["n", "r"])
    book.active.append([5, CellRichText("2.2361", TextBlock(font, "9"))])
    book.save(path)


def rich_xls(path, struck):
    book = xlwt.Workbook()
    sheet = book.add_sheet("one")
    for row, place, value in [(0, 0, "n"), (0, 1, "r"), (1, 0, 5)]:
        sheet.write(row, place, value)
    font = xlwt.easyfont("struck_out on" if struck else "escapement superscript")
    sheet.write_rich_text(1, 1, ["2.2361", ("9", font)])
    book.save(path)


def rich_ods(path, struck):
    book, sheet = OpenDocumentSpreadsheet(), table.Table(name="one")
    book.automaticstyles.addElement(own := style.Style(name="T1", family="text"))
    said = {"textlinethroughstyle": "solid"} if struck else {"textposition": "33% 58%"}
    own.addElement(style.TextProperties(**said))
    for row in [("n", "r"), ("5", "2.2361")]:
        sheet.addElement(line := table.TableRow())
        for each in row:
            line.addElement(cell := table.TableCell())
            cell.addElement(paragraph := text.P(text=each))
    paragraph.addElement(text.Span(stylename=own, text="9"))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


@pytest.mark.parametrize("write", [rich_xlsx, rich_xls, rich_ods])
@pytest.mark.parametrize("struck", [False, True])
def test_raised_and_struck_figures(tmp_path, write, struck):
    write(tmp_path / "book", struck)
    [found] = show(tmp_path / "book").tables
    assert found.rows == [("5", "2.2361" if struck else "2.2361⁹")]
    assert any("struck-out" in guess.evidence for guess in found.guesses) == struck
