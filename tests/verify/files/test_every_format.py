"""Random tables, set in every format and layout by writers of the test's own, audit alike."""

import json
import math
import random
from decimal import Decimal
from typing import NamedTuple

import openpyxl
import pandas
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import table as odf_table
from odf import text as odf_text
from odf.opendocument import OpenDocumentSpreadsheet

from tafelwerk.verify import InputError, audit, correct


class Page(NamedTuple):
    caption: str
    head: list  # rows of texts; None continues the cell at its left
    body: list


def spans(row):
    starts = [n for n, text in enumerate(row) if text is not None]
    return [(row[a], b - a) for a, b in zip(starts, [*starts[1:], len(row)], strict=True)]


def delimited(separator):
    def page(caption, head, body):
        rows = [[caption]] * bool(caption) + head + body
        return "".join(separator.join(text or "" for text in row) + "\n" for row in rows)

    return page


def drawn(joint, frame="", rule=""):
    def page(caption, head, body):
        def line(row):
            cells = (text.center(12 * n + len(joint) * (n - 1)) for text, n in spans(row))
            return (frame + joint.join(cells) + frame).rstrip() + "\n"

        under = frame + rule.join(["-" * 12] * len(body[0])) + frame + "\n" if rule else ""
        title = f"{caption}\n\n" if caption else ""
        return title + "".join(map(line, head)) + under + "".join(map(line, body)) + "\n"

    return page


def latex(caption, head, body):
    def line(row):
        cells = (rf"\multicolumn{{{n}}}{{c}}{{{t}}}" if n > 1 else f"${t}$" for t, n in spans(row))
        return " & ".join(cells) + " \\\\\n"

    rows = "".join(map(line, head)) + "\\hline\n" + "".join(map(line, body))
    return f"{caption}\n\n\\begin{{tabular}}{{{'r' * len(body[0])}}}\n{rows}\\end{{tabular}}\n\n"


def tagged(title, row, cell, heading, across):
    def page(caption, head, body):
        def line(texts, tag):
            cells = (f'<{tag} {across}="{n}">{t}</{tag}>' for t, n in spans(texts))
            return f"<{row}>{''.join(cells)}</{row}>\n"

        rows = [*(line(r, heading) for r in head), *(line(r, cell) for r in body)]
        return f"<table><{title}>{caption}</{title}>\n{''.join(rows)}</table>\n"

    return page


def wiki(caption, head, body):
    heads = ("! " + " !! ".join(f"colspan={n} | {t}" for t, n in spans(row)) for row in head)
    rows = "\n|-\n".join([*heads, *("| " + " || ".join(row) for row in body)])
    return "{|\n" + f"|+ {caption}\n" * bool(caption) + f"|-\n{rows}\n|}}\n\n"


TEXTS = {
    "tsv": (delimited("\t"), "{}"),
    "csv": (delimited(","), "{}"),
    "aligned.txt": (drawn("  "), "Some words, and more of them.\n\n{}"),
    "ruled.txt": (drawn("|", rule="+"), "Some words, and more of them.\n\n{}"),
    "md": (drawn("|", "|", "|"), "{}"),
    "tex": (latex, "\\begin{{document}}\n{}\\end{{document}}\n"),
    "html": (tagged("caption", "tr", "td", "th", "colspan"), "<html><body>{}</body></html>"),
    "xml": (tagged("head", "row", "cell", "cell", "cols"), "<TEI><text>{}</text></TEI>"),
    "wiki": (wiki, "{}"),
}


def sheet_rows(pages):
    return [row for c, head, body in pages for row in [[c]] * bool(c) + head + body]


def typed(text):
    """A cell's value and number format."""
    if not text or not text.replace(".", "").isdigit():
        return text, "General"
    return float(text), ("0." + "0" * len(text.partition(".")[2])).rstrip(".")


def xlsx(path, pages):
    book = openpyxl.Workbook()
    for r, row in enumerate(sheet_rows(pages), 1):
        for c, text in enumerate(row, 1):
            cell = book.active.cell(r, c)
            cell.value, cell.number_format = typed(text)
    book.save(path)


def xls(path, pages):
    book = xlwt.Workbook(style_compression=2)
    sheet = book.add_sheet("one")
    for r, row in enumerate(sheet_rows(pages)):
        c = 0
        for text, n in spans(row):
            value, form = typed(text)
            sheet.write_merge(r, r, c, c + n - 1, value, xlwt.easyxf(num_format_str=form))
            c += n
    book.save(path)


def ods(path, pages):
    book, sheet = OpenDocumentSpreadsheet(), odf_table.Table(name="one")
    for row in sheet_rows(pages):
        sheet.addElement(line := odf_table.TableRow())
        for text, n in spans(row):
            line.addElement(cell := odf_table.TableCell(numbercolumnsspanned=n))
            cell.addElement(odf_text.P(text=text))
            for _ in range(n - 1):
                line.addElement(odf_table.CoveredTableCell())
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


BOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}


def write(path, format, pages):
    if format in BOOKS:
        BOOKS[format](path, pages)
    else:
        page, frame = TEXTS[format]
        path.write_text(frame.format("".join(page(*each) for each in pages)), encoding="utf-8")
    return path


HEAD = ["n", "root", "log"]
CHECKS = {"check": ["root = sqrt(n)", "log = log10(n)"]}
TWO_WAY = {"check": "v = n^(1/k)"}
OTHER = Page("Table 1. Weights", [["size", "weight"]], [["1", "2.5"], ["2", "3.5"], ["3", "7.5"]])


def panels(rows):
    half = (len(rows) + 1) // 2
    return [a + b for a, b in zip(rows[:half], [*rows[half:], [""] * 3], strict=False)]


LAYOUTS = {
    "plain": lambda rows: [Page("", [HEAD], rows)],
    "in a book": lambda rows: [OTHER, Page("Table 2. Roots", [HEAD], rows), OTHER],
    "pages": lambda rows: [
        Page("Table 2. Roots", [HEAD], rows[:4]),
        Page("Table 2 (continued)", [HEAD], rows[4:]),
    ],
    "pages without a header": lambda rows: [Page("", [HEAD], rows[:4]), Page("", [], rows[4:])],
    "panels": lambda rows: [Page("", [HEAD * 2], panels(rows))],
    "two lines": lambda rows: [Page("", [["", "Values", None], HEAD], rows)],
    "units": lambda rows: [Page("", [HEAD, ["(feet)", "(feet)", "(common)"]], rows)],
}
TWO_WAY_LAYOUTS = {
    "across": lambda rows: [Page("", [["n", "2", "3"]], rows)],
    "blank corner": lambda rows: [Page("", [["", "k=2", "k=3"]], rows)],
    "new header": lambda rows: [
        Page("", [["n", f"k={k}"]], [[row[0], row[k - 1]] for row in rows]) for k in (2, 3)
    ],
}


@st.composite
def tables(draw):
    """A first argument, a length, the places, and where the one misprint is."""
    count = draw(st.integers(8, 45))
    where = draw(st.integers(0, count - 1)), draw(st.integers(1, 2))
    return draw(st.integers(11, 900)), count, draw(st.integers(3, 6)), where


def computed(functions, first, count, places, where):
    clean = [
        [str(n), *(f"{f(n):.{places}f}" for f in functions)] for n in range(first, first + count)
    ]
    rows, (row, column) = [list(each) for each in clean], where
    rows[row][column] = str(Decimal(clean[row][column]) + Decimal(37).scaleb(-places))
    return clean, rows, (rows[row][0], rows[row][column], clean[row][column])


def assert_audit(result, rows, misprint):
    assert [(c.row, c.printed, c.corrected) for c in result.findings] == [misprint]
    assert (result.summary["exact"], result.misfits) == (2 * len(rows) - 1, [])


@pytest.mark.parametrize("format", [*TEXTS, *BOOKS])
@pytest.mark.parametrize("layout", [*LAYOUTS, *TWO_WAY_LAYOUTS])
def test_every_layout_in_every_format(tmp_path, format, layout):
    pick = random.Random(format + layout).randint
    same_audit_and_correction(
        tmp_path, format, layout, (pick(11, 900), 9, pick(3, 6), (pick(0, 8), pick(1, 2)))
    )


@settings(max_examples=25)
@given(st.sampled_from([*TEXTS, *BOOKS]), st.sampled_from([*LAYOUTS, *TWO_WAY_LAYOUTS]), tables())
def test_random_tables(tmp_path_factory, format, layout, drawn_table):
    same_audit_and_correction(tmp_path_factory.mktemp("formats"), format, layout, drawn_table)


def same_audit_and_correction(folder, format, layout, drawn_table):
    two_way = layout in TWO_WAY_LAYOUTS
    keywords = (TWO_WAY if two_way else CHECKS) | {"columns": "n" if "corner" in layout else None}
    functions = math.sqrt, math.cbrt if two_way else math.log10
    clean, rows, misprint = computed(functions, *drawn_table)
    lay = (LAYOUTS | TWO_WAY_LAYOUTS)[layout]
    path, out = write(folder / f"in.{format}", format, lay(rows)), folder / f"out.{format}"
    assert_audit(audit(path, **keywords), rows, misprint)

    row, count = drawn_table[3][0], len(rows)
    doubtful = row in (0, count - 1) or misprint[1].endswith("00")  # no slip explains it
    keywords |= {"unsafe": doubtful or layout not in ("plain", "across")}
    if format in ("xls", "ods"):
        with pytest.raises(InputError, match=r"write the table as \.csv|write \.csv"):
            correct(path, out, **keywords)
        assert correct(path, folder / "out.csv", **keywords).changes[0].corrected == misprint[2]
        return
    correct(path, out, **keywords)
    due = write(folder / f"due.{format}", format, lay(clean))
    if format == "xlsx":
        ours, theirs = (list(openpyxl.load_workbook(each).active.values) for each in (out, due))
        assert ours == theirs
    elif len(misprint[1]) == len(misprint[2]):
        assert out.read_bytes() == due.read_bytes()


@settings(max_examples=8)
@given(tables(), st.sampled_from([str, float]), st.booleans())
def test_a_dataframe(drawn_table, kind, indexed):
    _, rows, misprint = computed((math.sqrt, math.log10), *drawn_table)
    frame = pandas.DataFrame([[int(n), *map(kind, rest)] for n, *rest in rows], columns=HEAD)
    result = audit(frame.set_index("n") if indexed else frame, **CHECKS)
    assert_audit(result, rows, misprint)
    assert ("Floats have lost" in " ".join(result.sections[0].notes)) == (kind is float)


def dishas(rows):
    def cells(column):
        return [
            {"value": [row[column].split(".")[0], *row[column].partition(".")[2]]} for row in rows
        ]

    values = {
        "args": {"argument1": cells(0), "argument2": [{"value": ["2"]}, {"value": ["3"]}]},
        "entry": list(zip(cells(1), cells(2), strict=True)),
    }
    kinds = {f"{role}_type_of_number": "decimal" for role in ("argument1", "argument2", "entry")}
    places = {"entry_significant_fractional_place": str(len(rows[0][1].partition(".")[2]))}
    record = {"source_value_original": values, "argument1_name": "n", **kinds, **places}
    return json.dumps(record, indent=1)


@settings(max_examples=5)
@given(tables())
def test_dishas(tmp_path_factory, drawn_table):
    folder = tmp_path_factory.mktemp("dishas")
    clean, rows, misprint = computed((math.sqrt, math.cbrt), *drawn_table)
    (folder / "in.json").write_text(dishas(rows))
    assert_audit(audit(folder / "in.json", **TWO_WAY), rows, misprint)
    correct(folder / "in.json", folder / "out.json", unsafe=True, **TWO_WAY)
    assert (folder / "out.json").read_text() == dishas(clean)
