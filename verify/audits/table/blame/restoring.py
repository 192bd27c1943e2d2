"""What the author had in a wrong cell: the reading that one slip, or its gaps, explain."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import exp, hypot, isnan

from ....notation.slips import slip_odds
from ...reasons import Why
from ..evaluate import JudgedColumn
from ..evaluate.cell import texts_near
from ..law import Judgement, Law

_REACH = 3.5  # standard deviations searched; one sound value in 2,000 lies further out
_TRIED = 400  # units on either side; among more, some text is always one slip away
_LEAST_SCATTER = 0.35  # units: a little more than rounding alone leaves
_LIKELIER = 3  # times the others together, so that three restorations in four are right at worst
_SEARCHED = 5000  # findings of a column, which bounds the time


def restore(results: JudgedColumn) -> JudgedColumn:
    """Where the law leaves several values open, a finding gets the clearly likeliest, or none."""
    revised = {}
    for n, row in enumerate(results.rows("error", "unreadable")):
        judged = results.judged[row]
        if judged.why is Why.FALSE_BOUND or not (results.law.allowance or judged.leeway > 0.5):
            continue
        odds = dict(_readings(results.law, row, judged)) if n < _SEARCHED else {}
        ranked = sorted(odds, key=odds.__getitem__, reverse=True)
        if not ranked or (1 + _LIKELIER) * odds[ranked[0]] <= _LIKELIER * sum(odds.values()):
            why = Why.SEVERAL_READINGS(" or ".join(ranked[:3])) if ranked else Why.NO_READING()
            revised[row] = judged._replace(restored=False, reasons=(*judged.reasons, why))
            continue
        if judged.right not in (ranked[0], None) and judged.value and not results.near_fit:
            judged = judged._replace(reasons=judged.reasons or (Why.RESTORED(judged.right),))
        revised[row] = judged._replace(right=ranked[0])
    return results.revised(revised)


def _readings(law: Law, row: int, judged: Judgement) -> Iterator[tuple[str, float]]:
    """The texts within the scatter that explain the cell, each with its likelihood."""
    column, allowance = law.column, law.allowance
    like, usual = column.readable(row), column.neighbour(row)
    if usual and (not like or (like.unit != usual.unit and column.agrees_around(row, usual.unit))):
        like = replace(usual, negated=(like or usual).negated)  # it alone has another last place
    if not (like and like.unit) or judged.figures is None:
        return
    centre, scatter, grid = 0.0, judged.leeway / 2, 1.0
    if allowance:
        centre, grid = float(allowance.centre[row]), allowance.grid
        scatter = hypot(scatter, allowance.scatter[row])
    if (allowance and isnan(allowance.width[row])) or (
        reach := max(1, round(_REACH * scatter))
    ) >= _TRIED:
        return
    middle = judged.figures / like.unit + Fraction(centre)
    for units, reading in sorted(texts_near(column, row, like, middle * like.unit, reach, True)):
        on_grid = grid <= 1 or abs(units - grid * round(units / grid)) < 1
        if on_grid and (odds := slip_odds(column.texts[row], reading)):
            distance = float(units - middle) / max(scatter, _LEAST_SCATTER)
            yield reading, odds * exp(-(distance**2) / 2)
