"""Numbers as a spreadsheet shows them, and corrections that keep the rest of the workbook."""

import datetime
import math
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from tafelwerk.verify import InputError, audit, correct
from tafelwerk.verify.files.formats.numbers import restore_zeros, shown, stored


def book(path, rows, form="General", merged=()):
    made = openpyxl.Workbook()
    for row in rows:
        made.active.append(row)
    for cell in made.active["B"][1:]:
        cell.number_format = form
    for cells in merged:
        made.active.merge_cells(cells)
    made.save(path)
    return path


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(path, changes):
    old = parts(path)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (old | changes).items():
            archive.writestr(name, content)


SHEET = "xl/worksheets/sheet1.xml"
FORMATS = [
    (0.30103, "0.0000", "0.3010"),
    (-1234.5, "#,##0.00;[Red]-#,##0.00", "-1234.50"),
    (0.00125, "0.00E+00", "1.25E-03"),
    (2429.6 / 86400, "[h]:mm:ss.0", "0:40:29.6"),
    (2429.6 / 86400, "hh:mm:ss", "00:40:30"),
    (2400 / 86400, "h:mm", "0:40"),
    (177.5 / 24, '[h]"°" mm"′" ss"″"', "177° 30′ 00″"),
    (54421, '0"°"00"′"00"″"', "5°44′21″"),
    (321.5, r"0\°00\'00.0\"", "0°03'21.5\""),
]


@pytest.mark.parametrize(("value", "form", "text"), FORMATS)
def test_a_number_is_read_and_stored_by_its_format(value, form, text):
    assert shown(value, form) == text
    assert shown(float(stored(text, form)), form) == text


@pytest.mark.parametrize(
    ("texts", "restored"),
    [
        ("0.301 0.4771 0.6021 0.7 0.7782 1", "0.3010 0.4771 0.6021 0.7000 0.7782 1.0000"),
        ("1 2.7183 7.3891 20.086 54.6 148.41", "1.0000 2.7183 7.3891 20.086 54.600 148.41"),
        ("1.1 1.2 1.3 1.4 2.11 2.22 2.33 2.44 2.55",) * 2,
        ("1 20 300",) * 2,
    ],
)
def test_numbers_without_a_format_get_their_zeros_back(texts, restored):
    texts = texts.split()
    restore_zeros(texts, range(len(texts)))
    assert texts == restored.split()


def test_a_short_number_without_a_format_is_not_passed(tmp_path):
    rows = [(n, 0.7 if n == 5 else round(math.log10(n), 4)) for n in range(2, 12)]
    path = book(tmp_path / "a.xlsx", [("n", "log"), *rows])
    [cell] = correct(path, tmp_path / "b.xlsx", check="log = log10(n)").changes
    assert (cell.printed, cell.corrected) == ("0.7000", "0.6990")
    assert openpyxl.load_workbook(tmp_path / "b.xlsx").active["B5"].value == 0.699


def test_all_but_the_one_cell_is_kept(tmp_path):
    note = CellRichText("10", TextBlock(InlineFont(vertAlign="superscript"), "5"))
    rows = [("n", "log", "note"), (2, 0.301, note), ("=A2+1", 0.4717), (4, 0.6021)]
    path = book(tmp_path / "a.xlsx", rows, "0.0000")
    saved = (
        parts(path)[SHEET].replace(b"</f><v />", b"</f><v>3</v>").replace(b"<v></v>", b"<v>3</v>")
    )
    repacked(path, {SHEET: saved, "xl/media/image1.png": b"a picture"})
    correct(path, tmp_path / "b.xlsx", check="log = log10(n)")
    mended = saved.replace(b' t="n"><v>0.4717', b"><v>0.4771")
    assert parts(tmp_path / "b.xlsx") == parts(path) | {SHEET: mended} != parts(path)


def test_what_a_float_cannot_hold_is_written_as_text(tmp_path):
    rows = [(n, float(math.factorial(n))) for n in (*range(10, 18), 25)]
    path = book(tmp_path / "a.xlsx", [("n", "f"), *rows], "0")
    correct(path, tmp_path / "b.xlsx", check="f = fac(n)", unsafe=True)
    assert openpyxl.load_workbook(tmp_path / "b.xlsx").active["B10"].value == str(
        math.factorial(25)
    )


def test_a_time_stays_a_time(tmp_path):
    rows = [(n, datetime.time(0, 4 * n + 7 * (n == 3))) for n in range(1, 6)]
    path = book(tmp_path / "a.xlsx", [("deg", "ra"), *rows], "h:mm:ss")
    correct(path, tmp_path / "b.xlsx", check="ra = deg/15")
    assert openpyxl.load_workbook(tmp_path / "b.xlsx").active["B4"].value == datetime.time(0, 12)


def test_each_sheet_gets_its_own_corrections(tmp_path):
    made = openpyxl.Workbook()
    for name, wrong in (("logs", "0.602"), ("roots", "2.900")):
        made.create_sheet(name)
        texts = {"logs": ("0.301", "0.477"), "roots": ("1.414", "1.732")}[name]
        for row in [("n", "y"), *zip((2, 3, 4), (*texts, wrong), strict=True)]:
            made[name].append(row)
    made.save(tmp_path / "a.xlsx")
    (tmp_path / "a.toml").write_text(
        "format = 1\n"
        + "".join(
            f'[[table]]\nname = "{name}"\nfile = "a.xlsx"\nsheet = "{name}"\ncheck.y = "{f}(n)"\n'
            for name, f in (("logs", "log10"), ("roots", "sqrt"))
        )
    )
    correct(tmp_path / "a.toml", tmp_path / "b.xlsx", unsafe=True)
    mended = openpyxl.load_workbook(tmp_path / "b.xlsx")
    assert (mended["logs"]["B4"].value, mended["roots"]["B4"].value) == ("0.602", "2.000")


def test_merged_cells(tmp_path):
    rows = [("x", "d", "m"), (0, 10, 0), (1, None, 20), (2, None, 40), (3, None, 0), (4, 11, 20)]
    path = book(tmp_path / "a.xlsx", rows, merged=["B2:B5"])
    keywords = {"join": "y=d,m", "check": "y = 10 + x/3"}
    assert [(c.row, c.corrected) for c in audit(path, **keywords).findings] == [("3", "11;0")]
    with pytest.raises(InputError, match=r"line 5.*merged with another.*\.csv"):
        correct(path, tmp_path / "b.xlsx", **keywords)
    assert not (tmp_path / "b.xlsx").exists()


def test_formulas_without_saved_values_are_named(tmp_path):
    path = book(tmp_path / "a.xlsx", [("n", "log"), (2, "=LOG10(A2)"), (3, "=LOG10(A3)")])
    with pytest.raises(InputError, match=r"nothing could be checked.*without a saved value"):
        audit(path, check="log = log10(n)")
