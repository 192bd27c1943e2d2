"""With no options, the laws of a table are found, and accuse only what they pin down."""

import math
import random
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tafelwerk.verify import InputError, audit
from tafelwerk.verify.audits.table.laws import differences

X = (3, 7, 11, 16, 23, 29, 34, 42, 47, 55, 61, 68, 74, 83)
W = (41, 17, 93, 58, 26, 77, 35, 64, 12, 89, 50, 71, 23, 98)
LAWS = {
    "proportion": lambda x, w: f"{25.4013 * x:.3f}",
    "linear": lambda x, w: f"{1.8137 * x + 32:.3f}",
    "power": lambda x, w: f"{0.7854 * x * x:.3f}",
    "reciprocal": lambda x, w: f"{1000 / x:.4f}",
    "geometric": lambda x, w: f"{1.05**x:.5f}",
    "product": lambda x, w: f"{x * w * 1.25:.2f}",
    "percentage": lambda x, w: f"{100 * x / w:.3f}",
    "sum": lambda x, w: f"{1000 * x + 13 * w + 7 * x * w}",
    "catalogue": lambda x, w: f"{math.sin(math.radians(x)):.6f}",
}


@pytest.fixture(autouse=True, scope="module")
def no_guesses():
    """They take a second for each column, and accuse nothing."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(differences, "_GUESSED", 0)
        yield


def slipped(text):
    """With its last figure but one changed."""
    return text[:-2] + str((int(text[-2]) + 4) % 10) + text[-1]


def errata(result):
    return [(cell.printed, cell.corrected) for cell in result.findings]


def lawful(kind):
    if kind == "sum":
        return [[1000 * x + 13 * w, 7 * x * w, LAWS[kind](x, w)] for x, w in zip(X, W, strict=True)]
    return [[x, w, LAWS[kind](x, w)] for x, w in zip(X, W, strict=True)]


@pytest.mark.parametrize("kind", LAWS)
def test_a_law_is_found_and_its_options_state_it(kind, table, run):
    path = table(("x", "w", "y"), *lawful(kind))
    result = audit(path)
    [law] = result.sections[0].laws
    assert (law.kind, law.holds, law.of, result.findings) == (kind, 14, 14, [])
    assert result.proved == 0
    status, out, _ = run("audit", path, "--strict", *shlex.split(law.check))
    assert status == 0 and "14 values" in out and "unchecked" not in out


@pytest.mark.parametrize("kind", [kind for kind in LAWS if kind != "sum"])
def test_a_slip_is_corrected_under_a_found_law(kind, table):
    rows = lawful(kind)
    right, rows[6][2] = rows[6][2], slipped(rows[6][2])
    assert errata(audit(table(("x", "w", "y"), *rows))) == [(rows[6][2], right)]


def test_a_wrong_argument_is_blamed_and_not_its_value(table):
    rows = lawful("catalogue")
    rows[7][0] = 24
    assert errata(audit(table(("x", "w", "y"), *rows))) == [("24", "42")]


def accounts():
    chance = random.Random(1)
    rows = [[chance.randrange(1000, 9000) for _ in range(3)] for _ in range(7)]
    rows = [[f"item {'abcdefg'[n]}", *row, sum(row)] for n, row in enumerate(rows)]
    return [*rows, ["Total", *(sum(row[n] for row in rows) for n in range(1, 5))]]


def test_a_row_sum_and_a_column_total_name_one_cell(table):
    rows = accounts()
    right, rows[3][2] = rows[3][2], rows[3][2] + 137
    result = audit(table(("", "a", "b", "c", "all"), *rows))
    assert errata(result) == [(str(right + 137), str(right))]


def test_a_sum_alone_reports_the_line_and_no_cell(table):
    rows = accounts()[:-1]
    rows[3][2] += 100
    result = audit(table(("", "a", "b", "c", "all"), *rows))
    [line] = [cell for cell in result.cells if cell.said("law")]
    assert (result.findings, line.row, line.corrected) == ([], "item d", None)
    assert "off by -100" in line.note


def test_a_ditto_mark_may_mean_nothing_in_a_total(table):
    rows = accounts()
    rows[-1][1], rows[3][1] = rows[-1][1] - rows[3][1], '"'
    result = audit(table(("", "a", "b", "c"), *(row[:4] for row in rows)))
    assert [cell for cell in result.cells if cell.said("law")] == []
    assert result.summary["exact"] == 16


def test_money_is_added_with_its_carries(table):
    pence = [51570, 93419, 96644, 42351, 77777]
    rows = [(name, p // 240, p // 12 % 20, p % 12) for name, p in zip("abcde", pence, strict=True)]
    p = sum(pence)
    result = audit(table(("", "£", "s.", "d."), *rows, ("Total", p // 240, p // 12 % 20, p % 12)))
    assert (result.summary["exact"], result.findings) == (6, [])


def test_a_mean_motion_wraps_at_the_circle(table):
    rows = [[n, *divmod(round(n * 790.58) % 21600, 60)] for n in range(1, 61)]
    assert audit(table(("day", "deg.", "min."), *rows)).findings == []
    rows[40][1] += 20
    [cell] = audit(table(("day", "deg.", "min."), *rows)).findings
    assert cell.row == "41" and "mod(" in cell.said("law")


def test_a_two_way_table_has_one_law(table):
    rates = (3, 4, 5, 6, 7)
    rows = [[p, *(f"{p * r / 100:.2f}" for r in rates)] for p in (137, 250, 419, 583, 761, 908)]
    [law] = audit(table(("sum", *rates), *rows)).sections[0].laws
    assert (law.kind, law.text) == ("two-way", "each cell = 0.01 × row × column")


@settings(max_examples=25)
@given(st.randoms(use_true_random=True))
def test_shuffled_columns_accuse_nothing(tmp_path_factory, chance):
    columns = [X, W, *([LAWS[k](x, w) for x, w in zip(X, W, strict=True)] for k in LAWS)]
    shuffled = [chance.sample(column, len(column)) for column in columns]
    path = tmp_path_factory.mktemp("shuffled") / "table.tsv"
    rows = ["abcdefghijk", *zip(*shuffled, strict=True)]
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    with pytest.raises(InputError, match="nothing could be checked"):
        audit(path)


def test_measured_data_are_not_accused(table):
    chance = random.Random(2)
    rows = [(n, f"{50 + 2 * n + chance.gauss(0, 0.15) + 3 * (n == 20):.1f}") for n in range(40)]
    result = audit(table(("day", "temperature"), *rows))
    assert result.findings == [] and result.summary["rounding"] > 20
    assert [cell.row for cell in result.cells if "measured" in cell.note] == ["20"]
