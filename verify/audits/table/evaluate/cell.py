"""Judging one cell by its law, exactly."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import isnan

from ....formula import TooLarge, Undefined
from ....notation import Printed, Unreadable, read_number
from ....notation.column import Column
from ....notation.marks import agrees, is_illegible
from ....notation.parse import read_bound
from ....notation.slips import figures_in, is_slip, with_digits_for_letters
from ...reasons import Why
from ...rounding import TrueFigures
from ..law import FARTHEST, Judgement, Law, Unchecked, as_float, unchecked

_RANK = {"exact": 0, "rounding": 1, "error": 2, "unreadable": 3, "unchecked": 4}
_SAMPLED_ENDS = "the effect of its rounded inputs is taken from their ends"
_RESTORED = 200  # units searched for illegible figures; further off, too many texts would agree


def judge(law: Law, row: int, shown: bool = False) -> Judgement | None:
    """None for a blank. ``shown`` asks for the value and right text of an exact cell too."""
    first = judge_by(law, row, shown)
    if first is None or first.verdict == "exact":
        return first
    if law.alternative:
        second = judge_by(law.alternative, row, shown) or first
        first = min(second, first, key=lambda j: (_RANK[j.verdict], abs(j.off or 0)))
    printed = judge(law.as_printed, row, shown) if law.as_printed and not first.fits else None
    return printed if printed and printed.fits else first


def judge_by(law: Law, row: int, shown: bool = False) -> Judgement | None:
    """Without the law's alternative."""
    try:
        try:
            cell = law.column.read(row)
        except Unreadable as why:
            bound = read_bound(law.column.texts[row], law.column.notation)
            return _bound(law, row, *bound) if bound else _unreadable(law, row, str(why))
        if cell is None:
            return None
        found = law.true_figures(row, cell)
        judged = _compare(law, row, cell, found)
        if judged.verdict == "error" and judged.off:
            judged = _with_leeway(law, row, cell, judged)
        if judged.fits and not law.knows_rounding:
            return judged._replace(verdict="rounding", right=law.column.texts[row])
        if judged.verdict == "unchecked" or (judged.verdict == "exact" and not shown):
            return judged
        return judged._replace(value=law.value(row), right=_right(law, judged, row, cell, found))
    except Unchecked as why:
        return unchecked(why.args[0])
    except Undefined as why:
        return unchecked(Why.NO_VALUE(str(why)))._replace(too_large=isinstance(why, TooLarge))


def deviation_of(law: Law, row: int) -> float | None:
    """In units; None for a cell that has none."""
    cell = law.column.readable(row)
    with suppress(Undefined, Unchecked):
        if cell and cell.unit:
            deviation = _compare(law, row, cell, law.true_figures(row, cell)).deviation
            return float(deviation) if deviation is not None and abs(deviation) < FARTHEST else None
    return None


def _compare(law: Law, row: int, cell: Printed, found: TrueFigures) -> Judgement:
    if not cell.unit:
        judged = Judgement("error", figures=found.figures, doubt=found.doubt)
        return judged._replace(verdict="exact", off=0) if cell.value == found.figures else judged
    figures, new_lead = _completed(law, row, cell, found)
    units, deviation = round(figures / cell.unit), (figures - found.figures) / cell.unit
    off = min((units - rounded for rounded in found.roundings), key=abs)
    judged = Judgement(
        "exact", (), off, deviation, found.figures, new_lead=new_lead, doubt=found.doubt
    )
    if cell.by_logarithm and cell.negated != found.negative:
        cause = "sign" if abs(off) <= law.options.tolerance else None
        return judged.because(Why.OTHER_SIGN(), verdict="error", off=None, cause=cause)
    if not off:
        return judged
    if law.admits(off, as_float(deviation), row):
        return judged._replace(verdict="rounding")
    if law.allowance and isnan(law.allowance.width[row]):
        return unchecked(Why.NOT_PINNED())
    return judged._replace(verdict="error")


def _with_leeway(law: Law, row: int, cell: Printed, judged: Judgement) -> Judgement:
    """An error is rounding if some inputs that round to the printed ones make it so."""
    if not (ends := law.leeway(row, cell)) or judged.figures is None or judged.deviation is None:
        return judged
    slack, apart = (law.slack(row) + Fraction(1, 2)) * cell.unit, judged.deviation * cell.unit
    printed = judged.figures + apart
    judged = judged._replace(leeway=as_float((ends[1] - ends[0]) / cell.unit / 2))
    if ends[0] - slack <= printed <= ends[1] + slack:
        return judged.because(Why.INPUTS_ROUNDED(), verdict="rounding")
    proved = law.excludes(row, apart - slack if apart > 0 else apart + slack)
    return judged if proved else judged._replace(doubt=judged.doubt or _SAMPLED_ENDS)


def _bound(law: Law, row: int, side: int, bound: Printed) -> Judgement:
    """A claim that the value lies below (-1) or above (+1) a number. It has no right text."""
    found = law.true_figures(row, bound)
    judged = Judgement("exact", value=law.value(row), doubt=found.doubt)
    if (found.figures - bound.value) * side >= 0 and law.knows_rounding:
        return judged
    usual = law.column.neighbour(row) or bound
    slack = bound.unit / 2 + law.slack(row) * min(usual.unit, bound.unit) * bool(law.allowance)
    if any(
        (end - bound.value) * side >= -slack for end in law.leeway(row, bound) or [found.figures]
    ):
        return judged._replace(verdict="rounding")
    return judged.because(
        Why.FALSE_BOUND(usual.write(found.figures)), verdict="error", cause="unexplained"
    )


def _completed(law: Law, row: int, cell: Printed, found: TrueFigures) -> tuple[Fraction, bool]:
    """The cell's figures, and whether its leading ones are new. An abbreviated cell answers only
    for those that it prints."""
    short = law.column.abbreviation(row)
    if short is None:
        return cell.value, False
    size = short.size(found.figures)
    lead = short.modulus * max(0, round((size - short.tail) / short.modulus))
    if abs(lead + short.tail - size) > (law.slack(row) + 1) * cell.unit:
        lead = short.leading(size)
    figures = short.figures(lead + short.tail, cell.negative and found.figures <= 0)
    return figures, lead != short.lead and not short.changes


def _right(law: Law, judged: Judgement, row: int, cell: Printed, found: TrueFigures) -> str:
    if judged.verdict == "exact":
        return cell.text
    right = law.column.write(row, cell, found.figures, found.negative)
    like = law.column.neighbour(row) if judged.verdict == "error" else None
    if like is None or not law.column.agrees_around(row, like.unit):
        return right
    # Where the cell alone looks unlike its neighbours, that is likely part of the slip.
    like = replace(like, negated=cell.negated)
    found = law.true_figures(row, like)
    usual = law.column.write(row, like, found.figures, found.negative)
    if figures_in(usual) == figures_in(right):
        return right
    return usual if is_slip(cell.text, usual) or not is_slip(cell.text, right) else right


def _unreadable(law: Law, row: int, why: str) -> Judgement:
    column, text, reasons = law.column, law.column.texts[row], [Why.UNREADABLE(why)]
    like = column.neighbour(row)
    if not (like and column.agrees_around(row, like.unit)):
        with suppress(Unreadable):
            like = read_number(with_digits_for_letters(text), column.notation)
    like = like or read_number("0.000000")
    found = law.true_figures(row, like)
    right: str | None = column.write(row, like, found.figures, found.negative)
    if is_illegible(text) and not agrees(text, due := str(right)):
        reach = min(law.slack(row), _RESTORED) if like.unit else -1
        near = texts_near(column, row, replace(like, negated=found.negative), found.figures, reach)
        right = next((each for _, each in near if agrees(text, each)), None)
        reasons.append((Why.LEGIBLE_FIGURES_OFF if right else Why.LEGIBLE_FIGURES_CONTRADICT)(due))
    judged = Judgement("unreadable", tuple(reasons), figures=found.figures, doubt=found.doubt)
    return judged._replace(right=right, value=law.value(row))


def texts_near(
    column: Column, row: int, like: Printed, figures: Fraction, reach: int, slips: bool = False
) -> Iterator[tuple[int, str]]:
    """What a row may have had within ``reach`` units of some figures, the nearest first: in units,
    and written ``like`` that cell. For ``slips`` it passes over what plainly is none."""
    own = str(abs(like.value / (like.unit or 1)))
    plain = (
        slips and like.text == column.texts[row] and re.sub(r"\D", "", like.text).lstrip("0") == own
    )
    middle = figures / (like.unit or 1)
    rounded = int(middle) if like.notation.truncated else round(middle)
    part = float(middle - rounded)
    for units in sorted(
        range(rounded - reach, rounded + reach + 1), key=lambda n: abs(n - rounded - part)
    ):
        if plain and len(due := str(abs(units))) == len(own) and sum(map(str.__ne__, due, own)) > 2:
            continue
        with suppress(Unreadable):
            yield units, column.write(row, like, units * like.unit, like.negated)
