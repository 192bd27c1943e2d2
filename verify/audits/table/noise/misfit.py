"""Telling a formula that does not fit its column from a column with misprints."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from statistics import median_low
from typing import NamedTuple, TypeVar

from mpmath import mp

from .....reference.precision import real
from ....errors import InputError, quoted
from ....files import Sheet
from ....formula import Formula, tree
from ....notation.column import BLANK
from ....notation.decimals import decimal
from ....notation.slips import is_slip
from ....rows import evenly_spaced, shifted_runs
from ...reasons import Reason, Why
from ..evaluate.cell import judge
from ..law import GROSS_UNITS, FormulaLaw, Judgement, Law

_GLANCE = 6  # cells that, if all are right, spare the sample
_SAMPLE = 40  # cells; enough to tell a quarter from a half, and quick in mpmath
_MENDED = 0.7  # of the sample, which a changed formula has to fit; the rest may be misprints
_NEAR_MISSES = 0.1  # of the sample; more cells just a little off would show another trend
_ROUGH = 100  # units, up to which a wider tolerance is worth proposing
T = TypeVar("T")
_CIRCULAR = [
    prefix + name for prefix in ("", "a") for name in ("sin", "cos", "tan", "cot", "sec", "csc")
] + ["atan2"]
_EXCHANGES = {
    "its angles are in degrees and the formula's in radians; use sind, cosd, atand and their kin": {
        name: name + "d" for name in _CIRCULAR
    },
    "its angles are in radians and the formula's in degrees; use sin, cos, atan and their kin": {
        name + "d": name for name in _CIRCULAR
    },
    "it holds common logarithms; use log10 for ln": {"ln": "log10"},
    "it holds natural logarithms; use ln for log10": {"log10": "ln"},
    "sine and cosine are exchanged": {
        a + end: b + end for a, b in (("sin", "cos"), ("cos", "sin")) for end in ("", "d", "h")
    },
    "tangent and cotangent are exchanged": {
        a + end: b + end for a, b in (("tan", "cot"), ("cot", "tan")) for end in ("", "d")
    },
}
_FACTORS = {
    "180/pi (degrees for radians)": "180/pi",
    "pi/180 (radians for degrees)": "pi/180",
    "ln(10) (natural for common logarithms)": "ln(10)",
    "1/ln(10) (common for natural logarithms)": "1/ln(10)",
}


class Misfit(NamedTuple):
    reason: Reason | None  # None if the column is judged all the same, unless a constant mends it
    settled: bool = True  # else the formula may nearly fit


@contextmanager
def naming_column(sheet: Sheet, law: Law) -> Iterator[None]:
    """Put the file and the column before a refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{sheet.path}, column {quoted(law.column.name)}: {error}") from None


def misfits(laws: list[FormulaLaw], sheet: Sheet) -> list[Misfit | None]:
    """For each check :func:`misfit`. The columns of a two-way table share their one formula's
    fate: if it fails in most of them, its few hits and near misses in the others mean nothing."""
    reasons = []
    for law in laws:
        with naming_column(sheet, law):
            reasons.append(misfit(law))
    for formula in {law.text for law in laws if law.constants}:
        family = [n for n, law in enumerate(laws) if law.text == formula]
        if usual := majority([m if (m := reasons[n]) and m.reason else None for n in family[::-1]]):
            for n in family:
                reasons[n] = usual
    return reasons


def majority(faults: list[T | None]) -> T | None:
    """The commonest fault, if most of the columns have one."""
    found = Counter(fault for fault in faults if fault)
    return found.most_common(1)[0][0] if 2 * found.total() > len(faults) else None


def misfit(law: FormulaLaw) -> Misfit | None:
    """Why the formula does not fit the column, or None if it does."""
    texts = law.column.texts
    filled = [
        row for row in evenly_spaced(range(len(texts)), 50 * _SAMPLE) if texts[row] not in BLANK
    ]
    if all((j := judge(law, row)) and j.fits for row in evenly_spaced(filled, _GLANCE)):
        return None
    judged = {row: j for row in evenly_spaced(filled, _SAMPLE) if (j := _judge(law, row))}
    wrong = {row: j for row, j in judged.items() if j.verdict == "error"}
    compared = [row for row, j in judged.items() if j.fits or j.verdict == "error"]
    unreadable = sum(j.verdict == "unreadable" for j in judged.values())
    if unreadable >= 4 and unreadable > 4 * len(compared):
        example = next(texts[row] for row, j in judged.items() if j.verdict == "unreadable")
        return Misfit(Why.NOT_NUMBERS(quoted(example)))
    lacking = [j.reasons[0] for j in judged.values() if j.verdict == "unchecked"]
    if len(lacking) == len(judged) > 1:
        return Misfit(Why.NO_ROW_CHECKED(lacking[0]))
    if len(wrong) < 2 or 4 * len(wrong) <= len(compared):
        return None
    doubtful = Misfit(None, settled=False)
    if 2 * len(wrong) <= len(compared):
        return doubtful
    for reason, variant in _rivals(law, wrong):
        if _fits_in(variant, compared):
            return Misfit(reason, settled=reason.why is Why.USUAL_MISTAKE)
    if 4 * len(wrong) <= 3 * len(compared):
        return doubtful
    if step := _displacement(law, list(wrong)):
        whole = len(wrong) == len(compared) and not ((top := judge(law, filled[0])) and top.fits)
        return Misfit(Why.COLUMN_SHIFTED("below" if step > 0 else "above")) if whole else None
    slips = sum(is_slip(texts[row], j.right or "") for row, j in wrong.items())
    if len(wrong) - slips < 4 and len(wrong) < 8:
        return doubtful
    worst = max(abs(j.off or 0) for j in wrong.values())
    advice = Why.WIDEN_TOLERANCE(worst) if worst < _ROUGH else Why.CHECK_FORMULA()
    return Misfit(Why.MOSTLY_OFF(len(wrong), len(compared), advice), settled=False)


def _fits_in(law: Law, rows: list[int]) -> bool:
    spare, near_misses = len(rows) - max(2, _MENDED * len(rows)), _NEAR_MISSES * len(rows)
    for judged in (judge(law, row) for row in rows):
        if not (judged and judged.fits):
            spare -= 1
            near_misses -= bool(judged and 0 < abs(judged.off or 0) < GROSS_UNITS + law.slack(0))
        if spare < 0 or near_misses < -0.5:
            return False
    return True


def _judge(law: Law, row: int) -> Judgement | None:
    """Refuses a formula whose values pass a limit throughout."""
    judged = judge(law, row)
    if judged and judged.too_large:
        others = (judge(law, other) for other in evenly_spaced(range(len(law.column)), 5))
        if all(j is None or j.verdict == "unchecked" for j in others):
            raise InputError(f"formula {quoted(law.text)}: {judged.reasons[0].details[0]}")
    return judged


def _rivals(law: FormulaLaw, wrong: dict[int, Judgement]) -> Iterator[tuple[Reason, Law]]:
    """Laws with the formula changed in one of the usual ways, each with what it would mean."""
    formula, mistake = law.formula, Why.USUAL_MISTAKE

    def wrapped(text: str) -> FormulaLaw:
        return law.with_formula(Formula(text).substitute({"f": formula}))

    for reason, names in _EXCHANGES.items():
        if formula.functions & names.keys():
            yield mistake(reason), law.with_formula(_renamed(formula, names))
    for name in formula.names:
        converted = Formula(name, tree.Call((tree.Name((), name),), "radians"))
        reason = f"{name} is in degrees and the formula takes radians; use radians({name})"
        yield mistake(reason), law.with_formula(formula.substitute({name: converted}))
    if len(wrong) < 3:
        return
    yield mistake("its signs are the opposite (a constant factor of -1)"), wrapped("-f")
    yield mistake("it is printed without signs; use abs(...)"), wrapped("abs(f)")
    for circle in 360, 24:
        advice = f"its values are reduced by whole circles; use mod(..., {circle})"
        yield mistake(advice), wrapped(f"mod(f, {circle})")
    for reason, factor in _FACTORS.items():
        yield (
            mistake(f"it is the formula times the constant factor {reason}"),
            wrapped(f"f*{factor}"),
        )
    pairs = [
        (j.figures + j.deviation * cell.unit, j.figures)
        for row, j in wrong.items()
        if j.figures and j.deviation and (cell := law.column.readable(row))
    ]
    if len(pairs) < 3:
        return
    largest = sorted(pairs, key=lambda pair: -abs(pair[1]))[:5]
    for offset in _shortest(median_low(printed - true for printed, true in pairs)):
        yield Why.CONSTANT_OFFSET(offset), wrapped(f"f+({offset})")
    for factor in _shortest(median_low(printed / true for printed, true in largest)):
        yield Why.CONSTANT_FACTOR(factor), wrapped(f"f*({factor})")
    places = max(sum(map(str.isdigit, law.column.texts[row])) for row in wrong)
    yield mistake("it holds the mantissa alone; use frac(...)"), wrapped("frac(f)")
    advice = f"it holds the mantissa alone, without a point; use 10^{places}*frac(...)"
    yield mistake(advice), wrapped(f"10^{places}*frac(f)")


def _shortest(estimate: Fraction) -> list[str]:
    """A measured constant to ever more digits, so that the first that fits is the plainest."""
    with mp.workdps(30):
        return list(
            dict.fromkeys(decimal(real(estimate), n) for n in (1, 2, 3, 4, 5, 6, 8, 11, 20))
        )


def _renamed(formula: Formula, names: dict[str, str]) -> Formula:
    return formula.changed(
        lambda n: (
            replace(n, function=names.get(n.function, n.function))
            if isinstance(n, tree.Call)
            else n
        )
    )


def _displacement(law: Law, rows: list[int]) -> int:
    """+1 or -1 if most of these cells hold the value of the next row, or of the one before."""

    def holds(n: int, step: int) -> bool:
        inside = abs(step) == 1 and 0 <= rows[n] + step < len(law.column)
        there = judge(law, rows[n] + step, True) if inside else None
        return bool(there and there.right == law.column.texts[rows[n]])

    found = shifted_runs(range(len(rows)), holds, bridged=len(rows))
    return next((step for run, step in found if 2 * len(run) > len(rows)), 0)
