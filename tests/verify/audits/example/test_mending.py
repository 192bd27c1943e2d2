"""Printed, following and true values; inferred rules; and the two kinds of corrected copy."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tafelwerk.verify import InputError, audit, correct

STEPS = """
[[example.steps]]
given = ["a", "b"]
[example.steps.values]
p = "a*b"
q = "a/b"
s = "p + q"
t = "sqrt(s)"
"""
SOUND = {"a": "1.73205", "b": "1.23456", "p": "2.13832", "q": "1.40297", "s": "3.54129"}
SOUND["t"] = "1.88183"
# p is miscomputed and carried on; s is then misprinted too.
BOTH = {**SOUND, "p": "2.18832", "s": "3.59729", "t": "1.89507"}
RULE = """
[[example.rules]]
name = "kept"
formula = "0"
without = "1"
reason = "he seems to leave out the square"
[[example.steps]]
given = ["x"]
[example.steps.values]
y = "x + kept*x^2"
"""


def printed(correction):
    (table,) = correction.tables
    return {row[0]: row[1] for row in table.rows}


def test_three_numbers_are_kept_apart(judge):
    cells = judge(BOTH, STEPS)
    s = cells["s"]
    assert (s.printed, s.follows, s.corrected) == ("3.59729", "3.59129", "3.54129")
    assert (cells["p"].origin, s.origin, cells["t"].origin) == (
        "computation",
        "print-or-reading",
        None,
    )


def test_nothing_shows_the_origin_of_a_last_value(judge):
    assert judge({**SOUND, "t": "1.88783"}, STEPS)["t"].origin == "unknown"


def test_a_last_digit_is_a_misprint_only_if_the_sequel_shows_it(judge):
    assert judge({**SOUND, "t": "1.88189"}, STEPS)["t"].cause == "unexplained"
    assert judge({**SOUND, "q": "1.40290"}, STEPS)["q"].cause == "digit"


def test_the_errata_give_what_the_author_had_and_fold_the_rest(describe):
    text = audit(describe(BOTH, STEPS)).render("markdown", errata=True)
    assert "2 faults, with 1 consequence." in text
    assert "s: for 3.59729 read 3.59129 (one wrong digit)" in text
    assert "\n  - Hence t: 1.89507 becomes 1.88183." in text


def test_a_consequence_of_two_faults_names_the_second(describe):
    texts = {**SOUND, "p": "2.18832", "q": "1.40897", "s": "3.59729", "t": "1.89665"}
    assert "Hence s: 3.59729 becomes 3.54129 (with q corrected too)." in audit(
        describe(texts, STEPS)
    ).render(errata=True)


LOST = """
[example.steps.let]
half = "a/2"
[[example.lost]]
place = "step <1>"
after = "b"
like = "a"
labels.half = "½a"
"""


def test_each_step_shows_its_formula_and_a_lost_one_its_value(describe):
    result = audit(describe(SOUND, STEPS + LOST), all_cells=True)
    lines = [" ".join(line.split()) for line in result.render().splitlines()]
    assert "½a: half = a/2 0.86602 lost" in lines
    assert "t: t = √s 1.88183 1.88183 exact" in lines
    page = result.render("html")
    assert "<msqrt>" in page and "0.86602" in page and "step &lt;1&gt;" in page
    with pytest.raises(InputError, match="'p' is not under 'let'"):
        audit(describe(SOUND, STEPS + LOST.replace("labels.half", "labels.p")))


def test_many_roundings_are_allowed_four_standard_deviations(describe):
    """Of 48 terms and their sum: 4 √(49/12) = 8.1 units, where the worst case has 24.5."""
    terms = {f"x{n}": "1.000" for n in range(48)}
    steps = f"[[example.steps]]\ngiven = {list(terms)}\nvalues.s = '{' + '.join(terms)}'"
    verdicts = [audit(describe(terms | {"s": s}, steps)).cells[-1] for s in ("48.008", "48.009")]
    assert [(c.verdict, c.said("allowance")) for c in verdicts] == [
        ("rounding", "8.1"),
        ("error", "8.1"),
    ]


def test_correct_writes_one_computation(describe):
    assert printed(correct(describe(BOTH, STEPS))) == SOUND


def test_misprints_only_leaves_the_authors_computation(describe):
    mended = correct(describe(BOTH, STEPS), misprints_only=True)
    assert printed(mended) == {**BOTH, "s": "3.59129"}


def test_misprints_only_leaves_and_lists_what_nothing_settles(describe):
    mended = correct(describe({**SOUND, "t": "1.88726"}, STEPS), misprints_only=True)
    assert (mended.changes, [cell.corrected for cell in mended.left]) == ((), ["1.88183"])
    slipped = correct(describe({**SOUND, "t": "1.88783"}, STEPS), misprints_only=True)
    assert printed(slipped) == SOUND


def test_the_value_of_a_misprint_must_be_a_number(describe):
    step = '{ formula = "sqrt(s)", misprint = { formula = "s", value = "much" } }'
    with pytest.raises(InputError, match="the 'value' of its misprint, 'much'"):
        audit(describe(SOUND, STEPS.replace('"sqrt(s)"', step)))


def test_html_says_why_the_errors_outnumber_the_faults(describe):
    step = '{ formula = "sqrt(s)", misprint = { formula = "s", place = "(7)" } }'
    path = describe(SOUND, STEPS.replace('"sqrt(s)"', step))
    path.with_name("f.tsv").write_text("place\tprinted\n(7)\tsqrt(s) = s\n", encoding="utf-8")
    part = '[[formulas]]\nname = "f"\nfile = "f.tsv"\nvariables.s = "2 : 3"\n'
    part += 'check."(7)".same_as = "(7), formula for t"\n'
    path.write_text(path.read_text(encoding="utf-8") + part, encoding="utf-8")
    assert "1 fault. Found both in a formula and in the example" in audit(path).render("html")


def test_misprints_only_does_not_round(describe):
    with pytest.raises(InputError, match="--misprints-only goes with none"):
        correct(describe(BOTH, STEPS), misprints_only=True, round_all=True)


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(slip=st.integers(20, 9000))
def test_any_slip_that_was_carried_on_is_undone(describe, slip):
    p = 2.13832 + slip / 1e5
    texts = {
        **SOUND,
        "p": f"{p:.5f}",
        "s": f"{p + 1.40297:.5f}",
        "t": f"{(p + 1.40297) ** 0.5:.5f}",
    }
    path = describe(texts, STEPS)
    assert printed(correct(path)) == SOUND
    assert printed(correct(path, misprints_only=True)) == texts


@pytest.mark.parametrize("text", ["0.01000", "0.01010", "0.01006"])
def test_an_inferred_rule_accuses_neither_reading(judge, text):
    assert judge({"x": "0.01000", "y": text}, RULE)["y"].verdict in ("exact", "rounding")


def test_a_correction_is_made_without_the_inferred_rule(judge, describe):
    texts = {"x": "0.01000", "y": "0.01610"}
    y = judge(texts, RULE)["y"]
    assert (y.verdict, y.corrected, float(y.extra["from_data"])) == ("error", "0.01010", 0.0101)
    errata = audit(describe(texts, RULE)).render("markdown", errata=True)
    assert errata.index("Inferred, not stated: he seems") > errata.index("for 0.01610")


def test_a_control_must_be_a_computed_value(describe):
    steps = STEPS.replace('"sqrt(s)"', '{ formula = "sqrt(s)", control = "a" }')
    with pytest.raises(InputError, match="its 'control' 'a' is no computed"):
        audit(describe(SOUND, steps))


def test_solve_and_sum_in_steps(describe):
    def verdicts(**changes):
        steps = STEPS.replace('"p + q"', '"sum(p/2, k, 1, 2) + q"')
        root = f'"solve(x/b - a, x, 0, {changes.pop("high", 9)})"'
        result = audit(describe(SOUND | changes, steps.replace('"a*b"', root)))
        return {cell.extra["name"]: cell for cell in result.findings}

    assert verdicts() == {}
    assert verdicts(p="2.18832")["p"].corrected == SOUND["p"]
    assert "solve finds no root" in verdicts(p="2.18832", high=1)["p"].note
