"""The outcome of a line as judgements on its cells. mpmath gives each value that is reported."""

from collections.abc import Sequence
from fractions import Fraction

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
_SCALED = {1.0: "", 2.0: "doubled and ", 0.5: "halved and "}


def judgements(
    line: Line, outcome: Outcome, sums: Sequence[Sum], law: FoundLaw
) -> dict[int, Judgement]:
    """By column."""
    log, fit, number, found = line.logarithm, outcome.fit, line.number, outcome.logarithm
    own = next((each for each in sums if each.result is line and not each.fails), None)
    said = [_taken_for(line, outcome, sums)]
    if fit and fit.reading.found_at:
        said.append(Why.STANDS_ELSEWHERE(Lines(fit.reading.found_at)))
    meant = _figures(line, found.right if isinstance(found.right, float) else log.value)
    with mp.workdps(_DIGITS + 10):
        true = _true_logarithm(line, outcome, own, meant)
        x = exact(fit.reading.number(meant)) if fit else None
    deviation = (log.printed.value - true) / _figures(line, log.unit)
    known = found.right is not None or found.verdict == "exact"
    text = log.write(float(true if found.right is None else meant))
    judged = {
        line.column: _judgement(
            found, log.text, text, (true, deviation) if known else None, said, law
        )
    }
    if not number:
        return judged
    figures, values = str(outcome.number.right or number.figures), None
    if fit and x is not None and outcome.number.verdict != "unchecked":
        scale = fit.reading.scale
        printed = next((r.scale for r in line.readings if r.scale[1:3] == scale[1:3]), None)
        if outcome.number.verdict == "exact" and fit.close:  # the logarithm cannot show more
            x = Fraction(scale.units, scale.per)
        elif outcome.number.verdict == "exact":
            figures = number.write(round(x * scale.per), scale)
        values = x, printed.units - x * scale.per if printed else None
    rights = number.cells(figures)
    for column, text in number.cells(number.figures).items():
        kept = rights[column] == text and figures != number.figures  # another cell has the slip
        finding, shown = (Finding("exact"), None) if kept else (outcome.number, values)
        judged[column] = _judgement(finding, text, rights[column], shown, said, law)
    return judged


def _true_logarithm(line: Line, outcome: Outcome, own: Sum | None, meant: Fraction) -> Fraction:
    """What its sum gives, or else its number, with the characteristic that was meant."""
    true = meant
    if own and outcome.logarithm.verdict != "inherited":
        true = Fraction(sum(Fraction(f) * _figures(a, own.value(a)) for a, f in own.terms.items()))
    elif outcome.fit and not own:
        true = exact(outcome.fit.reading.logarithm())
    return true + Fraction(round(2 * (meant - true)), 2)  # half a characteristic may be left out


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
            factor = each.terms[line]
            parts.append(_SCALED[abs(factor)] + ("added" if factor > 0 else "subtracted"))
    return Why.TAKEN_FOR(", ".join(dict.fromkeys(parts)))


def _judgement(
    finding: Finding,
    printed: str,
    right: str,
    values: tuple[Fraction, Fraction | None] | None,
    said: list[Reason],
    law: FoundLaw,
) -> Judgement:
    judged = Judgement(finding.verdict, (*finding.reasons, *said), doubt=_DOUBT, restored=False)
    if values:
        true, deviation = values
        deviation = None if "•" in printed else deviation
        off = None if deviation is None else round(deviation)
        judged = judged._replace(
            right=right, value=decimal(true, _DIGITS), deviation=deviation, off=off
        )
    if finding.verdict == "exact":
        return judged._replace(verdict="rounding") if judged.off else judged._replace(right=printed)
    if finding.verdict == "unchecked":
        open_line = judged.why in (Why.EITHER_WRONG, Why.SUM_FAILS)
        return judged._replace(law=law, evidence=finding.bits) if open_line else judged
    judged = judged._replace(law=law, evidence=finding.bits)
    if finding.verdict == "inherited":
        return judged._replace(source=finding.source.row if finding.source else None)
    if finding.verdict == "unreadable":
        return judged._replace(restored=bool(values) and finding.settled and agrees(printed, right))
    restored = finding.settled and is_slip(printed, right)
    return judged._replace(cause=slip(printed, right), origin=finding.origin, restored=restored)
