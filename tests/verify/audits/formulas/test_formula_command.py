"""``formula``: equations by their places, evaluated from the symbols that a reader has."""

import json
from fractions import Fraction

import pytest
from mpmath import mp

from tafelwerk.verify import InputError, check_port, formula, vectors

ROWS = {
    "(1)": "r = a*(1 - e*cos(E))",
    "(2)": "r = p/(1 - e*cos(v))",
    "(3)": "p = a*(1 - e^2)",
    "(4)": "tan(v/2) = sqrt((1 + e)/(1 - e))*tan(E/2)",
    "(5)": "b = a*(1 - e^2/2)",
    "(6)": "a*b = τ′*p",
    "(7)": "diff(r^2, E) = 2*r*a*e*sin(E)",
    "(8)": "sin(E) = ±sqrt(1 - cos(E)^2)",
    "(9)": "<b>lost</b>",
}
DESCRIPTION = """format = 1
[[formulas]]
name = "ellipse"
file = "f.tsv"
points = 3
variables = { a = "1 : 5", e = "0.1 : 0.9", E = "-3 : 3" }
meanings = { "a b" = "a <i>semi-axis</i>" }
check."(9)".unchecked = "lost"
check."(5)" = { small = "e", order = 2 }
[formulas.define]
x = "a*(cos(E) - e)"
y = "b*sin(E)"
b = "a*sqrt(1 - e^2)"
r = "hypot(x, y)"
v = "atan2(y, x)"
p = "r + e*x"
"τ′" = "a^2/b"
"""


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    rows = "".join(f"{place}\t{text}\n" for place, text in ROWS.items())
    (folder / "f.tsv").write_text("place\tprinted\n" + rows, encoding="utf-8")
    (folder / "book.toml").write_text(DESCRIPTION, encoding="utf-8")
    return folder / "book.toml"


def test_the_list_has_every_place_with_its_verdict(book, run):
    status, text, _ = run("formula", book)
    assert status == 0
    assert "- (2) [error]: r = p/(1 − e cos v)\n  - read r = p/(1 + e cos v)" in text
    assert formula(book).places == list(ROWS)
    assert "book/ellipse" in run("list", book)[1]


def test_the_corrected_form_is_the_default(book):
    let = {"p": 3, "e": "1/2", "v": 0}
    assert formula(book, "2", let).exact == "2"
    wrong = formula(book, "2", let, as_printed=True)
    assert (wrong.value, wrong.proved) == ("6", True)
    assert "is evaluated with its fault" in wrong.render()


def test_a_symbol_comes_from_a_printed_equation(book):
    """The definition of p needs E; (3) does not."""
    found = formula(book, "(2)", {"a": 4, "e": "0.5", "v": "60° 0′"})
    assert found.value == "2.4"
    assert "- p = 3, by (3)" in found.render()


def test_neither_an_approximation_nor_a_misprint_gives_a_symbol(book):
    assert formula(book, "6", {"a": 5, "e": "0.6"}).values == {"left": "20", "right": "20"}
    sides = formula(book, "7", {"p": 3, "e": "0.5", "v": 0, "a": 4, "dr/dE": 1, "E": 0}).values
    assert sides["left"] == "4"  # r = 2, where (2) as printed would give 6


def test_an_identity_gives_both_sides_and_a_short_side_may_stay_open(book):
    with mp.workdps(50):
        left, right = formula(book, "4")(a=1, e=mp.mpf(1) / 3, E=mp.pi / 2)
        assert abs(left - mp.sqrt(2)) < 1e-49 > abs(right - mp.sqrt(2))
    found = formula(book, "4", {"e": "0.6", "E": "pi/2"})
    assert (found.value, found.values["left"]) == ("2", None)
    assert "left: not computed; it needs v" in found.render()


def test_a_derivative_is_given_or_computed(book):
    found = formula(book, "7", {"a": 2, "e": "0.5", "E": 1}, digits=60)
    assert found.values["left"] == found.values["right"]
    assert found.doubt == "diff has no enclosure"
    assert formula(book, "7", {"r": 3, "dr/dE": 5, "a": 2, "e": 1, "E": 0}).values["left"] == "30"


def test_the_double_sign(book):
    upper, lower = (formula(book, "8", {"E": 1} | sign).value for sign in ({}, {"pm": -1}))
    assert lower == "-" + upper


@pytest.mark.parametrize("typed", ["τ′", "tau'", "taup", "tau_p", "\\tau’"])
def test_primes_and_greek_letters_in_ascii(book, typed):
    assert formula(book, "6", {typed: 7, "p": 2, "a": 1, "b": 1}).values["right"] == "14"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["1", "--let", "a=1"], r"(1): no value is given for e, E,"),
        (["1", "--let", "alpha=1"], "it has no symbol 'alpha'"),
        (["6", "--let", "τ′=1", "--let", "taup=2"], "is given twice"),
        (["1", "--let", "a=b"], "neither a number nor a formula"),
        (["4", "--let", "e=1", "--let", "E=1"], "(4) has no value: it divides by zero"),
        (["9", "--let", "a=1"], "cannot be evaluated (lost)"),
        (["(11)"], "has no formula at '(11)'"),
        (["--let", "a=1"], "need a place"),
    ],
)
def test_bad_input_gets_one_message(book, run, words, message):
    status, out, error = run("formula", book, *words)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert message in error


@pytest.mark.parametrize("value", [None, 1j, float("nan"), [1]])
def test_a_call_takes_real_numbers_only(book, value):
    with pytest.raises(InputError, match="'a' needs a finite real number"):
        formula(book, "3")(a=value, e=0)


def test_json_is_that_of_eval(book, run):
    ours = json.loads(
        run("formula", book, "3", "--let", "a=2", "--let", "e=.1", "--format", "json")[1]
    )
    plain = json.loads(run("eval", "2*(1 - 0.1^2)", "--format", "json")[1])
    assert {key: ours[key] for key in plain} == plain | {"formula": ROWS["(3)"]}


@pytest.mark.parametrize("format", ["html", "markdown"])
def test_a_users_text_stays_text(book, format):
    text = formula(book).render(format) + formula(book, "1").render(format)
    assert "<b>" not in text and "<i>" not in text and "semi-axis" in text


def test_a_description_is_not_overwritten(book, run):
    assert run("formula", book, "-o", book.with_name("f.tsv"))[0] == 2


def test_vectors_of_an_equation_tell_a_right_port_from_the_misprint(book, run, tmp_path):
    over = ["--over", "a=1:5", "--over", "e=0.1:0.9", "--over", "v=-3:3"]
    assert run("vectors", book, "(2)", *over, "--count", 8, "-o", tmp_path / "v.csv")[0] == 0

    def worst(sign):
        def port(a, e, v):
            return float(a * (1 - e * e) / (1 + sign * e * mp.cos(v)))

        return check_port(tmp_path / "v.csv", port, max_ulp=50).passed

    assert (worst(1), worst(-1)) == (True, False)


def test_vectors_name_their_columns_plainly(book):
    made = vectors(formula(book, "6"), {"tau'": "3", "p": "4", "a": 1, "b": 2}, digits=5)
    assert (made.inputs, made.rows[0].expected) == (("taup", "p", "a", "b"), ("2.0000", "12.000"))


def test_several_equations_of_one_place():
    found = formula("grunert", "IV.21", {"eps": "0.6", "eps1": "0.8", "U": "0.4", "V": 2})
    assert Fraction(found.values["F"]) == Fraction("1.14")
    assert found.values["M"].startswith("1.06666")
    assert "it needs" in found.render()


def said(found):
    return " ".join(found.render().split())


def test_a_value_with_earlier_corrections_says_so():
    found = formula("sappho", "26 II", {"f": 0, "Deltaw": 0}, digits=12)
    assert float(found.value) == pytest.approx(float(mp.radians(355 + 42.78 / 60)), abs=1e-10)
    assert "is evaluated with 355 42,78 in place of the erratum's 355 44,40" in said(found)


def test_a_slip_that_no_check_shows_is_evaluated_as_printed():
    found = formula("klinkerfues", "84 after (4), W″", {"sunppp": 3, "lambda": 1})
    assert found.value == "2"
    assert "is evaluated as printed, with its slip: W‴ = ☉‴ − λ" in said(found)


@pytest.mark.parametrize(
    ("work", "typed", "label"),
    [
        ("klinkerfues", "90 (6), mup", "90 (6), μ′"),
        ("klinkerfues", "90 (6), bpp", "90 (6), b″"),
        ("oppolzer", "7, 10), N44", "7, 10), N₄⁴"),
    ],
)
def test_a_place_is_spelled_as_a_symbol_is(work, typed, label):
    assert formula(work, typed).render().startswith(f"{work} {label}\n")


def test_a_step_of_an_example_is_named_as_that():
    with pytest.raises(
        InputError, match=r"worked example\. 'tafelwerk audit sappho/elements --all'"
    ):
        formula("sappho", "33")


def test_missing_symbols_are_named_as_printed():
    with pytest.raises(InputError, match=r"☉′ \(type S'\), c͵ \(type c1\)"):
        formula("klinkerfues", "84 (5)", {"x": 1})


def test_a_given_symbol_is_not_called_uncomputed():
    text = said(formula("encke", "remark on article 141", {"m": 2, "z": "30°", "q": "0.1"}))
    assert "m, left" not in text
    assert "m, right: not computed; it needs c, Q, ω (type omega)" in text
