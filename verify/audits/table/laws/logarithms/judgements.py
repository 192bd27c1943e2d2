"""The outcome of a line as judgements on its cells. mpmath gives each value that is reported."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from mpmath import mp

from .....notation.decimals import decimal, exact
from .....notation.marks import agrees
from .....notation.slips import is_slip, slip
from ....model import FoundLaw
from ....reasons import Lines, Reason, Why
from ...law import Judgement
from .blame import Finding, Outcome
from .line import Line
from .sums import Sum

_DIGITS = 30
_DOUBT = "what the line stands for was found from its figures"
_PARTS = {1: "added", -1: "subtracted", 2: "added twice", -2: "subtracted twice"}
_PARTS_HALVED = {0.5: "halved and added", -0.5: "halved and subtracted"}


def judgements(
    line: Line, outcome: Outcome, sums: Sequence[Sum], law: FoundLaw
) -> Iterator[tuple[int, Judgement]]:
    """By column."""
    log, fit, number = line.logarithm, outcome.fit, line.number
    own = next((each for each in sums if each.result is line and not each.fails), None)
    said = [_taken_for(line, outcome, sums)]
    if fit and fit.reading.found_at:
        said.append(Why.STANDS_ELSEWHERE(Lines(fit.reading.found_at)))
    right = outcome.logarithm.right
    meant = _figures(line, right if isinstance(right, float) else log.value)
    with mp.workdps(_DIGITS + 10):
        true = meant
        if own and outcome.logarithm.verdict != "inherited":
            true = sum((Fraction(f) * _figures(a, own.value(a)) for a, f in own.terms.items()), Fraction())
        elif fit and not own:
            true = exact(fit.reading.logarithm())
        true += round(meant - true)
        deviation = (log.printed.value - true) / _figures(line, log.unit)
        text = log.write(right) if isinstance(right, float) else log.write(float(true))
        known = right is not None or outcome.logarithm.verdict == "exact"
        yield line.column, _judgement(outcome.logarithm, log.text, text, (true, deviation) if known else None, said, law)
        if not number:
            return
        values = None
        figures = outcome.number.right if isinstance(outcome.number.right, str) else number.figures
        if fit and outcome.number.verdict != "unchecked":
            scale, x = fit.reading.scale, exact(fit.reading.number(meant))
            printed = [r.scale for r in line.readings if r.scale[1:3] == scale[1:3]]
            miss = printed[0].units - x * scale.per if printed else None
            values = x, Fraction() if figures == number.figures and fit.close and not own else miss
            if outcome.number.verdict == "exact" and own and miss and abs(miss) > 0.5:
                figures = number.write(round(x * scale.per), scale)
    rights = number.cells(figures)
    for column, text in number.cells(number.figures).items():
        kept = rights[column] == text and figures != number.figures
        finding, shown = (Finding("exact"), None) if kept else (outcome.number, values)
        yield column, _judgement(finding, text, rights[column], shown, said, law)


def _figures(line: Line, value: float) -> Fraction:
    """The printed figures that a float of the search stands for."""
    per = 10 ** max(line.logarithm.places, line.logarithm.printed.style.places)
    return Fraction(round(value * per), per)


def _taken_for(line: Line, outcome: Outcome, sums: Sequence[Sum]) -> Reason:
    parts = ["the radius" if line.logarithm.is_radius else "a logarithm"]
    if outcome.fit and line.number:
        mended = outcome.number.right if outcome.number.verdict != "inherited" else None
        parts = [outcome.fit.reading.name(str(mended or line.number.figures))]
    for each in sums:
        if each.result is line:
            halved = all(abs(factor) == 0.5 for factor in each.terms.values())
            count = len(each.terms)
            above = f"the sum of {count} lines above" if count > 1 else "a line above"
            parts.append(("half of " if halved else "" if count > 1 else "from ") + above)
        elif line in each.terms:
            parts.append({**_PARTS, **_PARTS_HALVED}[each.terms[line]])  # type: ignore[dict-item]
    return Why.TAKEN_FOR(", ".join(dict.fromkeys(parts)))


def _judgement(
    finding: Finding,
    printed: str,
    right: str,
    values: tuple[Any, Fraction | None] | None,
    said: list[Reason],
    law: FoundLaw,
) -> Judgement:
    judged = Judgement(finding.verdict, (*finding.reasons, *said), doubt=_DOUBT, restored=False)
    if values:
        true, deviation = values
        deviation = None if "•" in printed else deviation
        off = None if deviation is None else round(deviation)
        judged = judged._replace(right=right, value=decimal(true, _DIGITS), deviation=deviation, off=off)
    if finding.verdict == "exact":
        return judged._replace(verdict="rounding") if judged.off else judged._replace(right=printed)
    if finding.verdict == "unchecked":
        return judged
    judged = judged._replace(law=law, evidence=finding.bits)
    if finding.verdict == "inherited":
        return judged._replace(source=finding.source.row if finding.source else None)
    if finding.verdict == "unreadable":
        return judged._replace(restored=bool(values) and finding.settled and agrees(printed, right))
    restored = finding.settled and is_slip(printed, right)
    return judged._replace(cause=slip(printed, right), origin=finding.origin, restored=restored)
