"""The fast pass may clear a cell only with the verdict that it gets from mpmath."""

import math
import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tafelwerk.verify import audit
from tafelwerk.verify.audits.model import Options
from tafelwerk.verify.audits.table.evaluate.cell import judge
from tafelwerk.verify.audits.table.evaluate.fast_pass import clear
from tafelwerk.verify.audits.table.laws.formulas import formula_laws
from tafelwerk.verify.audits.table.plan import make_plan
from tafelwerk.verify.audits.targets import Request, resolve
from tafelwerk.verify.formula import Formula, Undefined, intervals
from tafelwerk.verify.formula.functions import builtins
from tafelwerk.verify.notation.decimals import exact, fixed

FORMULAS = [
    "log10(x)",
    "x/8",  # exact ties
    "x/8 + 1e-15*sin(x)",  # near ties
    "(x + 1e12) - 1e12",
    "(exp(x/1e9) - 1)*1e9",
    "(1 - cos(x/1e5))*1e10",
    "sqrt(x^2 + 1e10) - 1e5",
    "tand(x)",
    "sin(1e11*x)",
    "1/(x - 3)",
    "frac(x*1.1)",
    "acosd(x/100)",
    "x^-1.5",
    "x/1e4 - 0.005",  # on either side of zero
    "erf(x/30)",
    "gamma(x/10)",
    "mod(x, 0.7) + sign(x)",
    "atan2d(sind(90*x), -1)",
    "(x - 3)^2",
]
WITH_FLOATS = [name for name, function in builtins().items() if function.floats]
TREES = st.recursive(
    st.sampled_from(["x", "0.1", "3", "1e9", "pi"]),
    lambda inner: (
        st.builds("{}({})".format, st.sampled_from(WITH_FLOATS), inner)
        | st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner)
    ),
    max_leaves=5,
)


@settings(max_examples=300)
@given(TREES, st.fractions(-100, 100, max_denominator=1000))
def test_the_interval_holds_the_true_value(text, x):
    formula = Formula(text)
    with np.errstate(all="ignore"):
        low, high = map(float, intervals.bounds(formula.root, {"x": intervals.constant(x)}))
    if math.isfinite(low + high):
        assert Fraction(low) <= exact(formula.settle({"x": x})) <= Fraction(high)


@pytest.mark.skipif(not intervals.EXTENDED, reason="this machine has no extended precision")
@given(TREES, st.fractions(-100, 100, max_denominator=1000))
def test_so_does_the_interval_in_extended_precision(text, x):
    formula, kind = Formula(text), intervals.EXTENDED
    with np.errstate(all="ignore"):
        ends = intervals.bounds(formula.root, {"x": intervals.constant(x, kind)}, kind)
    if all(abs(end) < 1e300 for end in ends):
        low, high = (Fraction(*end.as_integer_ratio()) for end in ends)
        assert low <= exact(formula.settle({"x": x})) <= high


@settings(max_examples=200)
@given(
    st.sampled_from(FORMULAS),
    st.lists(st.tuples(st.integers(-500, 10000), st.integers(-4, 4)), min_size=5, max_size=12),
    st.sampled_from([0, 1, 2, 4, 7, 11, 13, 14, 25]),
    st.sampled_from(["decimal", "truncated", "logarithm", "plus-ten"]),
)
def test_the_pass_clears_only_as_mpmath_judges(formula, points, places, notation):
    lines = ["x\ty"]
    for hundredths, halves in points:
        x = Fraction(hundredths, 100)
        try:
            value = exact(Formula(formula).settle({"x": x}))
        except Undefined:
            value = Fraction(0)
        value += 10 * (notation == "plus-ten" or (notation == "logarithm" and value < 0))
        lines.append(f"{fixed(x)}\t{fixed(value + Fraction(halves, 2 * 10**places), places)}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.tsv")
        path.write_text("\n".join(lines))
        [part] = resolve(path, Request(check={"y": formula}, notation={"y": notation + ",full"}))
        [check] = formula_laws(make_plan(part), Options())
    cleared = clear(check)
    for row, deviation in enumerate(cleared.deviation):
        if not math.isnan(deviation):
            judged = judge(check, row)
            assert (judged.fits, judged.off) == (True, cleared.units_off(row))
            assert abs(judged.deviation - Fraction(deviation)) < 0.01


@pytest.mark.parametrize("options", [{"fast": False}, {"fast": False, "jobs": 2}])
def test_a_long_table_gets_the_same_report_every_way(table, options):
    rows = [[n, f"{math.log10(n / 1000) % 10:.6f}".replace(".", ",")] for n in range(1, 3200)]
    rows[100][1], rows[2000][1], rows[2500][0], rows[3000][1] = "9,0O4321", "0,301274", 2601, ""
    path = table(("n", "y"), *rows)
    fast = audit(path, check="y = log10(n/1000)")
    assert [cell.cause for cell in fast.findings] == [None, "transposition", "label"]
    assert fast.render("json") == audit(path, check="y = log10(n/1000)", **options).render("json")


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("log10(n)", lambda n: f"{math.log10(n):.7f}"),
        ("log10(n)", lambda n: fixed(Formula("log10(n)").settle({"n": n}), 14)),
        ("-log10(n)", lambda n: fixed(Formula("-log10(n)").settle({"n": n}), 24)),
        ("erf(n/200)", lambda n: f"{math.erf(n / 200):.8f}"),
        ("exp(n/7)", lambda n: f"{math.exp(n / 7):.6e}"),
    ],
)
def test_the_pass_does_clear_a_plain_table(table, formula, text):
    path = table(("n", "y"), *((n, text(n)) for n in range(2, 300)))
    [check] = formula_laws(make_plan(resolve(path, Request(check={"y": formula}))[0]), Options())
    assert clear(check).tally() == {0: 298}


@pytest.mark.parametrize("formula", ["log10(n)", "log10(n + 0.3)*1.1"])
def test_cells_that_are_only_counted_are_still_reported(table, formula):
    """A truncated table, and one that its formula does not fit, too long to be judged in full."""
    rows = [[n, f"{math.floor(math.log10(n) * 1e6) / 1e6:.6f}"] for n in range(1001, 7500)]
    rows[3000][1] = rows[3001][1]
    path = table(("n", "y"), *rows)
    fast, slow = (audit(path, check={"y": formula}, fast=fast) for fast in (True, False))
    assert fast.render() == slow.render()
    assert fast.cells == slow.cells
    assert len(fast.cells) == sum(fast.summary.values()) - fast.summary["exact"] > 3000
