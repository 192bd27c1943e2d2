"""The errata of a whole book from one command."""

import json
import re
from pathlib import Path

import pytest

from tafelwerk.verify import audit, correct, read_report
from tafelwerk.verify.files.pages import Pages

BOOK = Path(__file__).parents[3] / "examples" / "almanac.html"
ERRATA = [("15,728", "15,278", "12"), ("21.964", "21.946", "13")]
COMPUTATION = """<table><caption>Example</caption>
<tr><td>As the sine of<td>30. 00<td>9. 6989700
<tr><td>To the side<td>2000<td>3. 3010300
<tr><td>So the sine of<td>50. 00<td>9. 8824540
<tr><td>To the side<td>3064.18<td>3. 4863140
</table>"""


def errata(result):
    return [(cell.printed, cell.corrected, cell.said("page")) for cell in result.findings]


def test_the_report_has_totals_findings_and_one_line_for_the_rest(run):
    status, out, _ = run("audit", BOOK)
    lines = out.splitlines()
    assert status == 0 and lines[3].startswith("2 errors in 4 tables;")
    assert lines[-1].startswith("Not checked: 10 values; 1 table wholly.")
    assert out.index("p. 12, line 13") < out.index("p. 13, line 27")
    assert "Rainfall" not in out and "Rainfall" in run("audit", BOOK, "--all")[1]


def test_a_stored_report_keeps_pages_and_laws(tmp_path):
    result = audit(BOOK)
    (path := tmp_path / "report.json").write_text(result.render("json"), encoding="utf-8")
    assert errata(result) == errata(read_report(path)) == ERRATA
    assert read_report(path).render() == result.render()
    [law] = json.loads(path.read_text(encoding="utf-8"))["tables"][1]["laws"]
    assert (law["kind"], law["holds"], law["of"]) == ("proportion", 8, 9)


def test_the_html_report_opens_with_links_to_the_cells():
    page = audit(BOOK).render("html")
    opening = page[page.index("<header") : page.index("<details")]
    targets = re.findall(r'href="#([^"]+)"', opening)
    assert len(targets) == 2 and all(f'id="{target}"' in page for target in targets)


def test_saved_laws_find_the_same_rows(tmp_path):
    audit(BOOK, save=tmp_path / "laws.toml")
    again = audit(tmp_path / "laws.toml")
    assert {cell.line for cell in again.findings} == {13, 27} and again.proved == 16


def test_a_book_in_which_nothing_can_be_checked_is_a_result(tmp_path, run):
    table = "<table><caption>{}</caption><tr><th>a<th>b<tr><td>3<td>71<tr><td>8<td>20</table>"
    (path := tmp_path / "book.html").write_text(table.format("One") + table.format("Two"))
    status, out, _ = run("audit", path)
    assert status == 0 and "0 errors in 2 tables; 0 of 4 values checked" in out


def test_a_computation_in_logarithms_is_part_of_the_book(tmp_path):
    path = tmp_path / "book.html"
    path.write_text(BOOK.read_text(encoding="utf-8") + COMPUTATION, encoding="utf-8")
    [cell] = [cell for cell in audit(path).findings if cell.table.endswith("#5")]
    assert (cell.corrected, cell.origin) == ("9. 8842540", "print-or-reading")
    assert "9. 8824540" in [cell.printed for cell in correct(path).left]
    correct(path, tmp_path / "out.html", unsafe=True)
    assert audit(tmp_path / "out.html").findings == []


def test_numbers_beside_other_logarithms_accuse_nothing(tmp_path):
    mixed = COMPUTATION.replace("2000", "x").replace("3064.18", "2000").replace(">x<", ">3064.18<")
    path = tmp_path / "book.html"
    path.write_text(BOOK.read_text(encoding="utf-8") + mixed, encoding="utf-8")
    assert errata(audit(path)) == ERRATA


@pytest.mark.parametrize(
    ("mark", "page"),
    [
        ('<pb facs="x" n="45"/>', "45"),
        ('<pb facs="x"/>', ""),
        ("<a name='Page_vii'>", "vii"),
        ('<a id="pg023">', "23"),
        ("[Pg 9]", "9"),
        ("%% -----File: 015.png---Folio 4-------", "4"),
        ('<a href="#Page_7">', "1"),
    ],
)
def test_page_marks(mark, page):
    pages = Pages(f"front\n[Pg 1]\n{mark}\ntext\n")
    assert (pages.of(1), pages.of(2), pages.of(4)) == ("", "1", page)
