"""The stages take any law, and names in a check never renumber the tables."""

import re
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tafelwerk.verify import audit, correct, read_report, show
from tafelwerk.verify.audits import reasons, rounding
from tafelwerk.verify.audits import table as pipeline
from tafelwerk.verify.audits.table import law
from tafelwerk.verify.audits.table.laws import Laws
from tafelwerk.verify.notation.parse import rough_value
from tafelwerk.verify.rows import shifted_runs

LAYOUT = Path(__file__).resolve().parents[4] / "docs" / "layout.md"


def test_the_law_in_the_manual_runs(table, monkeypatch):
    code = re.search(r"(?s)### Adding a law.*?```python\n(.*?)```", LAYOUT.read_text())[1]
    names = {**vars(rounding), **vars(reasons), **vars(law), "dataclass": dataclass}
    exec(dedent(code), names)

    def find_laws(plan, options):
        columns = {name: each[0] for name, each in plan.readings.items()}
        own = {"inputs": columns, "arguments": ("n",), "options": options}
        return Laws(plan, [names["Doubling"](column=columns["y"], **own)])

    monkeypatch.setattr(pipeline, "find_laws", find_laws)
    path = table(("n", "y"), *((n, 2**n if n < 12 else 4069) for n in range(1, 13)))
    result = audit(path)
    assert (result.summary["exact"], result.summary["unchecked"]) == (10, 1)
    assert [(c.corrected, c.cause) for c in result.findings] == [("4096", "transposition")]


def html(rows):
    return "<table>" + "".join("<tr><td>" + "<td>".join(map(str, r)) for r in rows) + "</table>"


@pytest.mark.parametrize("between", ["\n", ""])
def test_names_do_not_renumber_tables(tmp_path, between):
    """The first table lies sideways, and a row of the second begins with a name of the check."""
    sideways = [["n", 1, 2, 3, 4], ["y", 2, 4, 6, 8]]
    lettered = [["key", "p", "q"], [1, 5, 6], [2, 7, 9], ["", "", ""], ["note", "", ""]]
    lettered += [["n", 3, 1], [3, 8, 2], [4, 6, 6]]
    others = [
        f"<h2>Table {name}</h2>"
        + html([("n", "y"), *((n, 2 * n + (n == at) * 30) for n in range(9))])
        for name, at in (("A", 3), ("B", 5))
    ]
    path = tmp_path / "book.html"
    path.write_text(between.join([html(sideways), "<h2>Table K</h2>", html(lettered), *others]))
    numbers = {table.caption: table.number for table in show(path).tables}
    for caption, wrong in ("Table A", "36"), ("Table B", "40"):
        done = correct(path, table=numbers[caption], check="y = 2*n")
        assert [cell.printed for cell in done.changes] == [wrong]
    assert audit(path, table=1, check="y = 2*n").summary["exact"] == 4


def test_a_number_from_show_in_a_real_book(cases):
    said = {"table": 11, "columns": "n,L", "check": "L=n*u", "fit": "u"}
    [section] = audit(cases / "books" / "renumber.xml", **said).sections
    assert list(section.sheet.lines) == list(show(section.sheet.path, table=11).tables[0].lines)


@given(st.integers(-(10**9), 10**9), st.sampled_from(["{}", "x = {}", "{} ft."]))
def test_the_layout_reads_numbers_as_the_notation_does(cents, frame):
    assert rough_value(frame.format(f"{cents / 100:,.2f}")) == cents / 100


@given(st.integers(5, 20), st.integers(3, 8), st.integers(-5, 5).filter(bool))
def test_a_shifted_run_is_found_whole(start, length, step):
    run = list(range(start, start + length))
    assert list(shifted_runs([1, *run], lambda row, by: by == step)) == [(run, step)]


def test_a_stored_report_keeps_its_consequences(table, tmp_path):
    rows = [(n, f"{n**0.5 + (n == 5) / 100:.4f}") for n in range(2, 12)]
    path = table(("n", "a", "b"), *((n, a, f"{2 * float(a):.4f}") for n, a in rows))
    result = audit(path, check=["a = sqrt(n)", "b = 2*a"], all_cells=True)
    (tmp_path / "r.json").write_text(result.render("json"))
    assert "1 fault, with 1 consequence" in read_report(tmp_path / "r.json").render()
