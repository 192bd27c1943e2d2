import csv

import pytest

from tafelwerk.verify import audit, correct

TABLES = {
    "ptolemy_chords_manitius1912.tsv": (
        {"join": "chord=chord_p,chord_min,chord_sec", "check": "chord = 120*sind(arc_deg/2)"},
        (246, 109, 5),
    ),
    "byerly1893_t1_legendre_theta.tsv": (
        {"check": [f"P{n} = legendre({n}, cosd(theta_deg))" for n in range(1, 8)]},
        (550, 65, 29),
    ),
    "byerly1893_t3b_log_sinh_cosh.tsv": (
        {"check": [f"log_{f} = log10({f}(x))" for f in ("sinh", "cosh")]},
        (462, 0, 0),
    ),
    "mcmahon1906_t1_hyperbolic.tsv": (
        {"check": [f"{f} = {f}(u)" for f in ("sinh", "cosh", "tanh")]},
        (570, 29, 1),
    ),
    "thompson_cme_ln.tsv": ({"check": "ln = ln(n)"}, (28, 2, 0)),
}


@pytest.mark.parametrize("name", TABLES)
def test_the_known_counts_and_errors(cases, name):
    keywords, counts = TABLES[name]
    result = audit(cases / "tables" / name, **keywords)
    assert tuple(result.summary.values()) == (*counts, 0, 0, 0)
    with (cases / "tables" / "errors.tsv").open(encoding="utf-8") as file:
        known = [row for row in csv.DictReader(file, delimiter="\t") if row["file"] == name]
    assert [(str(c.line), c.column, c.printed) for c in result.findings] == [
        (row["line"], row["column"], row["printed"]) for row in known
    ]


@pytest.mark.parametrize("name", TABLES)
def test_rounding_every_cell_leaves_all_exact(cases, name, tmp_path):
    keywords, counts = TABLES[name]
    done = correct(
        cases / "tables" / name, tmp_path / name, round_all=True, unsafe=True, **keywords
    )
    assert len(done.changes) == sum(counts[1:])
    assert audit(tmp_path / name, **keywords).summary["exact"] == sum(counts)
