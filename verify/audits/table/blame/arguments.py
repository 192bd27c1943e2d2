"""Finding the rows whose values are right and whose argument is wrong."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ....notation import Printed, Unreadable, read_number
from ....notation.column import BLANK, Column
from ....notation.decimals import decimal
from ....notation.marks import agrees, ends_raised, is_illegible, without_units
from ....notation.parse import read_bound
from ....notation.scripts import roman_value
from ....notation.slips import is_slip, one_slip_from, with_digits_for_letters
from ....notation.spec import SEXAGESIMAL
from ...reasons import Reason, Why
from ..evaluate import JudgedColumn
from ..evaluate.cell import judge
from ..law import Judgement, Law, unchecked
from ..plan import Plan

_SEARCHED = 300  # rows in which every single slip of the argument is tried; each takes 100 trials
_CONVINCING = 30  # units of error, for each slip tried, that rule out a fit by chance
_AGREEING = Fraction(2, 3)  # of a row's values, which must fit; the others may be misprints

Findings = dict[str, dict[int, Judgement]]  # by column and row


def wrong_arguments(plan: Plan, table: list[JudgedColumn]) -> tuple[list[JudgedColumn], Findings]:
    """The columns with the rows judged anew by their right arguments, and the findings."""
    findings: Findings = {}
    naming = {name for each in table if not each.misfit for name in each.law.arguments}
    naming -= {each.name for each in table}  # the argument of a second panel is a column too
    for name in filter(naming.__contains__, plan.sources):
        dependents = [each for each in table if not each.misfit and name in each.law.arguments]
        column, revised = dependents[0].law.inputs[name], defaultdict[str, dict](dict)
        search = _by_steps if plan.argument else partial(_by_values, labels=plan.labels)
        findings[name] = {}
        for own, row, judged in search(column, dependents):
            (findings if own == name else revised)[own][row] = judged
        table = [each.revised(revised[each.name]) for each in table]
    return table, findings


def _by_values(
    column: Column, dependents: list[JudgedColumn], labels: Container[str]
) -> Iterator[tuple[str, int, Judgement]]:
    suspects = {
        row
        for results in dependents
        for row, judged in results.judged.items()
        if not judged.fits and column.texts[row] not in labels and column.texts[row] not in BLANK
        if judged.why is not Why.TOTAL and not read_bound(column.texts[row], column.notation)
    }
    mended: dict[int, Fraction] = {}
    for row in sorted(suspects):
        cell, text = column.readable(row), column.texts[row]
        stepped = _in_step(column, row, mended)
        in_step = cell is not None and cell.value in stepped
        # Wrong leading figures are carried down, so they are in step with the rows below.
        carries = column.notation.blocks or column.notation.kind == "base60"
        if (cell and cell.by_logarithm) or (in_step and not (carries and len(stepped) > 1)):
            continue
        like = _model(column, row, cell)
        found = _accepted(column, row, stepped, dependents) if like else None
        if like and found is None and not in_step and len(suspects) <= _SEARCHED:
            found = _by_one_slip(column, row, cell, dependents)
        digits = dependents[0].law.options.digits
        finding = _finding(column, row, like, found, digits) if like and found is not None else None
        if finding and not cell and is_illegible(text) and not agrees(text, finding.right or ""):
            finding = None
        if finding and found is not None:
            mended[row], judged = found, _judged_with(column, row, found, dependents)
            yield from ((name, row, each) for name, each in judged.items())
            if not _says(text, finding.right or "", found):
                right = None if not cell and _has_text(text) else finding.right
                doubt = next((each.doubt for each in judged.values() if each.doubt), "")
                yield column.name, row, finding._replace(right=right, doubt=doubt)
        elif cell is None and any(map(str.isdigit, text)):
            yield column.name, row, Judgement("unreadable", _why(column, row))


def _by_steps(column: Column, table: list[JudgedColumn]) -> Iterator[tuple[str, int, Judgement]]:
    """Without a formula: an argument out of step is wrong if the row's values are in step, and
    would not be at the printed one."""
    from ..statistics.steps import steps_of

    steps, digits = steps_of(column), table[0].law.options.digits
    for row in sorted(steps.out_of_step):
        cell, like, due = column.readable(row), column.neighbour(row), steps.values[row]
        judged = {
            each: j for each in table if (j := each.judged.get(row)) and j.figures is not None
        }
        in_step = [each for each, j in judged.items() if j.fits]
        if cell and len(in_step) < _AGREEING * len(judged):  # the row may be meant for what it says
            yield from ((each.name, row, unchecked(Why.ARGUMENT_OUT_OF_STEP())) for each in judged)
        elif like and like.unit and in_step:
            moved = (cell.value - due) / (due - steps.values[row - 1]) if cell else None
            if moved is None or any(_tells(each.law, row, moved) for each in in_step):
                finding = _finding(column, row, like, due, digits)
                yield column.name, row, finding._replace(doubt=judged[in_step[0]].doubt)


def _tells(law: Law, row: int, steps: Fraction) -> bool:
    """Whether a value would be plainly another so many steps away."""
    above, below = law.column.readable(row - 1), law.column.readable(row + 1)
    if not (above and below and above.unit and law.allowance):
        return False
    return abs((below.value - above.value) / 2 * steps) / above.unit > 2 * law.allowance.width[row]


def _says(text: str, right: str, value: Fraction) -> bool:
    """Whether an argument is right as it stands: under a wrong head, as a Roman numeral, or with
    a mark or a remark after its figures."""
    marked = _has_text(text) and re.match(rf"{re.escape(right)}(?![.,·]?[0-9])", text)
    return text == right or bool(marked) or (text != "I" and roman_value(text) == value)


def _has_text(text: str) -> bool:
    """Whether a correction of its figures would delete something else."""
    return ends_raised(text) or bool(
        re.search(r"\d\s?[(\[]\D|\s[^\W\d]{3}", without_units(text)[1])
    )


def _why(column: Column, row: int) -> tuple[Reason, ...]:
    try:
        column.read(row)
    except Unreadable as why:
        return (Why.UNREADABLE(str(why)),)
    return ()


def _model(column: Column, row: int, cell: Printed | None) -> Printed | None:
    if cell and column.notation.blocks and column.notation.kind in SEXAGESIMAL:
        return cell  # a head may have fewer fields than the cells under it
    like = column.neighbour(row)
    return like if like and (cell is None or column.agrees_around(row, like.unit)) else cell or like


def _in_step(column: Column, row: int, mended: dict[int, Fraction]) -> list[Fraction]:
    """The values with which the row would continue the equal steps of three rows round it."""
    cells = {n: column.readable(row + n) for n in range(-3, 4) if n}
    near = {n: mended.get(row + n, cell.value if cell else None) for n, cell in cells.items()}
    found = []
    for first in (-2, -1, -3, 0):
        known = [
            (n, value) for n in range(first, first + 4) if n and (value := near[n]) is not None
        ]
        if len(known) == 3:
            (a, x), (b, y), (c, z) = known
            step = (y - x) / (b - a)
            if z == x + step * (c - a):
                found.append(x - step * a)
    return list(dict.fromkeys(found))


def _judged_with(
    column: Column, row: int, figures: Fraction, dependents: list[JudgedColumn]
) -> dict[str, Judgement]:
    like = column.neighbour(row)
    argument = {column.name: replace(like, value=figures).quantity() if like else figures}
    judged = {r.name: judge(r.law.with_constants(argument), row, True) for r in dependents}
    return {name: each for name, each in judged.items() if each}


def _accepted(
    column: Column, row: int, candidates: list[Fraction], dependents: list[JudgedColumn]
) -> Fraction | None:
    """The one candidate under which the row's values are right, where they were not."""
    before = sum(results.verdict(row) in ("exact", "rounding") for results in dependents)
    passed = []
    for candidate in candidates:
        judged = _judged_with(column, row, candidate, dependents).values()
        fitting = sum(judgement.fits for judgement in judged)
        if fitting > before and fitting >= _AGREEING * len(judged):
            passed.append(candidate)
    return passed[0] if len(passed) == 1 else None


def _by_one_slip(
    column: Column, row: int, cell: Printed | None, dependents: list[JudgedColumn]
) -> Fraction | None:
    """For arguments without equal steps: try what one slip could have made this one from."""
    text = column.texts[row]
    candidates = set()
    short = cell and len(text) < 20
    for variant in one_slip_from(text) if short else [with_digits_for_letters(text)]:
        try:
            candidates.add(read_number(variant, column.notation).value)
        except Unreadable:
            continue
    sides = sorted(side.value for n in (-1, 1) if (side := column.readable(row + n)))
    between = [
        value for value in sorted(candidates) if len(sides) < 2 or sides[0] < value < sides[1]
    ]
    if cell and (len(sides) < 2 or sides[0] <= cell.value <= sides[1]):
        # The argument looks sound, so the values have to speak against it clearly.
        wrong = [(r, r.judged[row]) for r in dependents if r.verdict(row) == "error"]
        far = [(r, j) for r, j in wrong if abs(j.off or 0) > _CONVINCING * len(between)]
        if len(wrong) < 2 and all(is_slip(r.law.column.texts[row], j.right or "") for r, j in far):
            return None
    return _accepted(column, row, between, dependents)


def _finding(column: Column, row: int, like: Printed, right: Fraction, digits: int) -> Judgement:
    while like.unit and (right / like.unit).denominator > 1 and like.style.places < digits:
        like = like.restyled(
            like.style.with_places(like.style.places + 1, column.notation.point or ".")
        )
    text, cell = column.write(row, like, right, False), column.readable(row)
    found = Judgement("unreadable", _why(column, row), right=text, value=decimal(right, digits))
    if cell is None:
        return found
    deviation = (cell.value - right) / cell.unit if cell.unit else None
    return found.because(
        Why.WRONG_ARGUMENT(text), verdict="error", cause="label", deviation=deviation
    )
