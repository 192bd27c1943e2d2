"""Every formula of the five works can be called, and gives the same at 30 and at 100 digits."""

from fractions import Fraction

import pytest
from mpmath import mp
from mpmath.libmp import dps_to_prec

from tafelwerk.reference.precision import real
from tafelwerk.verify import InputError, formula
from tafelwerk.verify.audits.equations import equations_of
from tafelwerk.verify.audits.equations.catalogue import Judged, at_place, read_book
from tafelwerk.verify.audits.formulas.scope import Scope
from tafelwerk.verify.formula import Undefined, tree
from tafelwerk.verify.notation.decimals import decimal

WORKS = "encke", "grunert", "klinkerfues", "oppolzer", "sappho"
BOOKS = {work: read_book(work) for work in WORKS}


def prepared(work, entry):
    """Without the audit, which other tests run: the description's correction is taken as it is."""
    corrected = entry.claim.corrected
    return equations_of(
        [Judged(entry, "exact", corrected and corrected.text)], BOOKS[work], work, False
    )


def short(x):
    """Nearby, but so that an identity's two sides differ and nothing is zero by cancellation."""
    return x if isinstance(x, Fraction) else Fraction(decimal(x, 6))


def point_of(entry, symbols, scopes, point):
    """The symbols at one of the audit's points; any other has some value."""
    setting = entry.claim.setting
    scope = scopes.setdefault((setting, point), Scope(setting, point, 60, nudge=False))
    scope.effort.spent, values = 0, {}
    for n, name in enumerate(symbols):
        values[name] = Fraction(1) if name == "±" else Fraction(100 + 7 * n * n, 313)
        if name in setting and (name != "±" or name in setting.definitions):
            values[name] = short(scope.evaluate(tree.Name((), name)))
    return values


@pytest.mark.parametrize("work", WORKS)
def test_30_and_100_digits_agree(work):
    scopes, without = {}, []
    for entry in BOOKS[work]:
        equations = prepared(work, entry)
        if not equations.derivations:
            without.append(entry)
            continue
        for point in range(5):
            try:
                given = point_of(entry, equations.speller.own, scopes, point)
                sides = [side for side in equations.sides(given) if side.rules is not None]
                derived = equations.formula(sides, {}, given)
                found = [derived.settle({}, digits) for digits in (30, 100)]
                break
            except Undefined:
                continue
        else:
            pytest.fail(f"{entry.label} has no value")
        assert len(sides) == len(equations.equations[0].members), entry.label
        rough, fine = (x if type(x) is tuple else (x,) for x in found)
        assert [decimal(x, 30) for x in rough] == [decimal(x, 30) for x in fine], entry.label
    # Only what is lost, garbled, prose or a sketch is no formula.
    assert all(entry.claim.unchecked or "“" in entry.row.printed for entry in without)
    assert len(without) <= len(BOOKS[work]) // 15


@pytest.mark.parametrize("work", ["encke", "grunert", "klinkerfues", "oppolzer", "sappho"])
def test_from_the_audits_variables_a_formula_has_the_audits_value(work):
    """Every 60th. The symbols come partly by printed equations, and the audit's by definitions."""
    entries = [e for e in BOOKS[work] if e.part.kind == "formulas" and not e.claim.unchecked]
    for entry in [e for e in entries if e.equation and "±" not in e.equation.names][2::60]:
        setting, members = entry.claim.setting, entry.equation.members
        equations = prepared(work, entry)
        given = {name: setting.drawn(name, 0) for name in setting.needs(members)}
        [side] = [side for side in equations.sides(given) if side.principal]
        member = members[[m is side.root for m in side.derivation.members].index(True)]
        with mp.workdps(60):
            true = real(Scope(setting, 0, dps_to_prec(60), nudge=False).evaluate(member.root))
            if abs(true) > 1e-40:
                found = real(equations.formula([side], {}, given).settle({}, 30))
                assert abs(found / true - 1) < 1e-29, entry.label


@pytest.mark.parametrize("work", WORKS)
def test_every_symbol_has_a_meaning_and_a_spelling(work):
    bare = set()
    for entry in BOOKS[work]:
        equations = prepared(work, entry)
        for name in equations.speller.own:
            typed = equations.speller.ascii(name)
            assert equations.speller.symbol(typed) == name
            derived = name in equations.derivations[0].derivatives.of
            if not (name in entry.meanings or derived or name == "±"):
                bare.add(name)
            assert typed.isascii(), name
    assert not bare


@pytest.mark.parametrize(
    ("work", "form", "numbers"),
    [
        ("sappho", "{}", {*range(1, 32), 37} - {8, 9, 12}),  # the others are lists of numbers
        ("oppolzer", "5, {})", range(2, 20)),
    ],
)
def test_numerical_equations_and_series_are_found_too(work, form, numbers):
    assert all(at_place(BOOKS[work], form.format(n), work) for n in numbers)


def test_a_series_of_the_sappho_chapter_has_the_printed_coefficients():
    """At w = v = v₁ = 0 and γ = 0 equation 2 is the sum of six printed numbers."""
    logs = {5.241: 1, 6.278: -1, 6.530: 1, 5.633: 1, 6.427: 1, 5.509: -1}
    entry = at_place(BOOKS["sappho"], "2", "sappho")[0]
    equations, given = prepared("sappho", entry), dict.fromkeys(["γ", "w", "v", "v1"], Fraction(0))
    found = equations.formula(equations.results(given), {}, given).settle()
    assert float(found) == pytest.approx(sum(sign * 10 ** (x - 10) for x, sign in logs.items()))


def test_lecture_90_gives_the_lost_b_of_bellona_from_the_data():
    """δ′ comes from its printed cosine. The worked example takes the route by w′."""
    angles = {"alpha": "177°50′48″,8", "alpha'": "174°53′27″,7", "beta'": "8°6′39″,2"}
    found = formula("klinkerfues", "90 (6), b'", angles | {"L'": "177°3′37″,0", "R'": "[9,998194]"})
    assert mp.log10(-mp.mpf(found.value)) + 10 == pytest.approx(9.855749, abs=1e-6)


def test_an_entry_of_a_table_of_series():
    found = formula("oppolzer", "5 12 G 2", {"e": "0.1"})
    assert Fraction(found.exact) == Fraction(1, 20) - Fraction(3, 8000) + Fraction(5, 9600000)
    with pytest.raises(InputError, match="no symbol 'x'"):
        found(x=1)
