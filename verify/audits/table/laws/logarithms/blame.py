"""Deciding from a line, its sums and the rest of the file which of its two values is wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log2

from ....model import Verdict
from ....origin import origin_of
from ....reasons import Lines, Reason, Why
from .book import Book
from .line import GOOD_FIT, Fit, Line, best_fit, has_characteristic
from .logarithm import off
from .sums import Sum

# A miss is blamed on a slip only if rough work would imitate that slip on under one line in 100.
_IMITATED = 0.01
_CLEAR = 2  # bits by which the number or the logarithm must be the likelier to be wrong
_MOST_TENS = 40  # a characteristic that no sum of four lines reaches
_WITNESS = 6  # bits for a logarithm that stands elsewhere too


@dataclass(frozen=True)
class Finding:
    """On the logarithm or the number of a line. ``exact`` stands for either sound verdict."""

    verdict: Verdict
    reasons: tuple[Reason, ...] = ()
    right: float | str | None = None  # a logarithm, or the figures of a number
    bits: float = 0
    origin: str = ""
    source: Line | None = None
    settled: bool = True  # no other right value would do as well


@dataclass(frozen=True)
class Outcome:
    fit: Fit | None  # what the line was taken for
    logarithm: Finding
    number: Finding


_SOUND = Finding("exact")


def _open(reason: Reason) -> Finding:
    return Finding("unchecked", (reason,))


def blame(lines: Sequence[Line], sums: Sequence[Sum], book: Book) -> dict[Line, Outcome]:
    found = {line: _outcome(line, [s for s in sums if line in s.factors], book) for line in lines}
    for each in sums:
        if not each.fails:
            found |= _characteristic(each, lines, found, book) or _inherited(each, found)
    return found


def _outcome(line: Line, sums: list[Sum], book: Book) -> Outcome:
    log, fit = line.logarithm, line.printed_fit
    holding = [each for each in sums if not each.fails]
    result = any(each.result is line for each in sums)
    if shown := [each for each in holding if line in each.had]:
        return _replaced(line, max(shown, key=lambda s: (s.sharp, s.bits)), holding, book)
    if not log.legible and not log.is_radius:
        return _illegible(line)
    if sums and not holding and not (fit and fit.close and not result):
        failed = _open(Why.SUM_FAILS(Lines(sums[0].result.place)))
        return Outcome(fit, failed, _SOUND if fit else failed)
    if not log.legible:
        return Outcome(fit, Finding("unreadable", (Why.ILLEGIBLE(),), log.value), _SOUND)
    if fit and (fit.close or result or not holding):
        return Outcome(fit, _SOUND, _SOUND)
    if result or (line.number and "•" in line.number.figures and holding):
        return _with_number(line, log.value, _SOUND, book)
    if line.number and not (log.is_radius and not fit):
        return _disagreeing(line, bool(holding), book)
    unknown = _open(Why.NO_WITNESS())
    if holding or log.is_radius:
        return Outcome(None, _SOUND, unknown)
    if (other := book.witness(line, log.value)) and other.printed_fit:
        return Outcome(None, Finding("exact", (Why.STANDS_ELSEWHERE(Lines(other.place)),)), unknown)
    return Outcome(None, unknown, unknown)


def _replaced(line: Line, shown: Sum, sums: list[Sum], book: Book) -> Outcome:
    """A sum shows that the author had another logarithm than the printed one."""
    log, value = line.logarithm, shown.had[line]
    if not log.legible:
        settled = shown.sharp or not log.form["tail"].endswith("•")
        found = Finding("unreadable", (Why.ILLEGIBLE(),), value, shown.bits, settled=settled)
        return _with_number(line, value, found, book)
    before, after = (fit.bits if fit else 0 for fit in (line.printed_fit, line.fit(value)))
    later = [line not in each.had for each in sums if line in each.terms]
    looked_up = line is shown.result and before > after
    carried = any(later) or looked_up
    known = carried or later or after > before
    reason = Why.SUM_GIVES(log.write(value)) if line is shown.result else Why.SUM_HAS_RIGHT()
    found = Finding("error", (reason,), value, shown.bits, origin_of(carried if known else None))
    if looked_up:
        return Outcome(line.printed_fit, found, _follows(line, line.printed_fit, value, line))
    return _with_number(line, value, found, book)


def _illegible(line: Line) -> Outcome:
    """No sum helps, so the number alone has to restore the logarithm."""
    lost = Finding("unreadable", (Why.ILLEGIBLE(),))
    mended = [each for each in line.mended_logarithms if each[1].bits >= GOOD_FIT]
    if not mended:
        return Outcome(None, lost, _open(Why.NO_WITNESS()))
    value, fit = mended[0]
    settled = len({line.logarithm.write(other) for other, _ in mended}) == 1
    return Outcome(fit, replace(lost, right=value, bits=fit.bits, settled=settled), _SOUND)


def _with_number(line: Line, value: float, logarithm: Finding, book: Book) -> Outcome:
    """The logarithm is known, so a number that does not fit it is the one that is wrong."""
    if fit := line.fit(value):
        return Outcome(fit, logarithm, _SOUND)
    if mended := _number_slip(line, value, book):
        return Outcome(mended[0], logarithm, replace(mended[1], origin=origin_of(False)))
    return Outcome(None, logarithm, _open(Why.NOT_LOOKED_UP()))


def _number_slip(line: Line, value: float, book: Book) -> tuple[Fit, Finding] | None:
    mended = [each for each in line.mended_numbers(value) if book.writes(each[1].reading)]
    if not mended or not line.number:
        return None
    other = book.witness(line, value)
    beside = other.number.digits if other and other.number else None
    quoted = [each for each in mended if line.number._replace(figures=each[0]).digits == beside]
    (figures, fit), *rivals = quoted or mended
    settled = all(fit.bits - rival.bits >= _CLEAR for _, rival in rivals)
    if "•" in line.number.figures:
        return fit, Finding("unreadable", (Why.ILLEGIBLE(),), figures, fit.bits, settled=settled)
    window = line.logarithm.unit + fit.reading.width * (not fit.close)
    if not quoted and not _is_slip(line, value, fit, window, book):
        return None
    reason = Why.LOGARITHM_GIVES(figures.replace("\t", " "))
    return fit, Finding("error", (reason,), figures, fit.bits, settled=settled)


def _is_slip(line: Line, value: float, fit: Fit, window: float, book: Book) -> bool:
    """Whether a mended line fits too well for chance. Of the misses as large as the printed one, a
    share of about ten windows to the miss look like a slip."""
    same = [each for each in line.readings if each[:2] == fit.reading[:2]]
    miss = min((abs(off(value - each.value)) for each in same), default=1)
    imitated = book.roughness * min(1, 30 * window / max(miss, window))
    return fit.bits >= GOOD_FIT and imitated <= _IMITATED


def _disagreeing(line: Line, summed: bool, book: Book) -> Outcome:
    """The logarithm is not that of just this number, and no sum speaks against it."""
    log, fit, suspects = line.logarithm, line.printed_fit, []
    for value, mended in line.mended_logarithms[:1]:
        if _is_slip(line, log.value, mended, log.unit, book):
            reasons = (Why.SUM_HAS_PRINTED(),) * summed
            found = Finding("error", reasons, value, mended.bits, origin_of(summed or None))
            bits = mended.bits + _WITNESS * book.stands(line, value)
            suspects.append((bits, Outcome(mended, found, _SOUND)))
    if (slipped := _number_slip(line, log.value, book)) and (slipped[0].close or not fit):
        found = replace(slipped[1], origin=origin_of(False if summed else None))
        bits = slipped[0].bits + _WITNESS * book.stands(line, log.value)
        suspects.append((bits, Outcome(slipped[0], _SOUND, found)))
    suspects.sort(key=lambda each: -each[0])
    if suspects and all(suspects[0][0] - bits >= _CLEAR for bits, _ in suspects[1:]):
        return suspects[0][1]
    if suspects:
        (_, first), (_, second) = sorted(suspects, key=lambda each: each[1].number is not _SOUND)
        assert isinstance(first.logarithm.right, float)
        either = _open(Why.EITHER_WRONG(log.write(first.logarithm.right), second.number.right))
        return Outcome(first.fit, either, either)
    if fit:
        return Outcome(fit, _SOUND, _SOUND)
    return Outcome(None, _open(Why.LINE_FAILS()), _open(Why.LINE_FAILS()))


def _follows(line: Line, fit: Fit | None, value: float, source: Line) -> Finding:
    """On a number that was looked up from a wrong logarithm, whose right value is given."""
    if not fit or not line.number or best_fit(value, line.logarithm.unit, [fit.reading]):
        return _SOUND
    scale = fit.reading.scale
    figures = line.number.write(round(fit.reading.number(value) * scale.per), scale)
    reason = Why.FROM_COLUMN(f"logarithm at {Lines(source.place)}")
    return Finding("inherited", (reason,), figures, source=source)


def _inherited(total: Sum, found: dict[Line, Outcome]) -> dict[Line, Outcome]:
    """The result of a sum that the author made with a wrong term."""
    line, outcome = total.result, found[total.result]
    wrong = {
        term: each
        for term in total.terms
        if (each := found[term].logarithm).verdict in ("error", "inherited")
        and term not in total.had
    }
    shift = sum(
        total.terms[term] * off(each.right - term.logarithm.value)
        for term, each in wrong.items()
        if isinstance(each.right, float)
    )
    if abs(shift) < line.logarithm.unit or outcome.logarithm.verdict != "exact":
        return {}
    first, value = next(iter(wrong)), line.logarithm.value + shift
    source = wrong[first].source or first
    reason = Why.FROM_COLUMN(f"logarithm at {Lines(source.place)}")
    sound = outcome.number.verdict == "exact"
    number = _follows(line, outcome.fit, value, source) if sound else outcome.number
    return {
        line: Outcome(outcome.fit, Finding("inherited", (reason,), value, source=source), number)
    }


def _characteristic(
    total: Sum, lines: Sequence[Line], found: dict[Line, Outcome], book: Book
) -> dict[Line, Outcome]:
    """A characteristic is wrong if its number and the sum both ask for the same other one."""
    twice = 1 + total.halves  # which makes tens of the halved tens
    radii = [line.logarithm.value for line in lines if line.logarithm.is_radius]
    fails = round(twice * total.excess) % 10
    too_many_tens = max(map(total.value, total.factors)) >= _MOST_TENS
    if not (fails or too_many_tens) or any(radius % 10 for radius in radii):
        return {}
    fits = {line: found[line].fit for line in total.factors}
    odd = [
        a for a, fit in fits.items() if fit and not has_characteristic(total.value(a), fit.reading)
    ]
    if fails and not odd and book.keeps_characteristics:
        failed = _open(Why.SUM_FAILS(Lines(total.result.place)))
        bare = (a for a in fits if not a.number and found[a].logarithm is _SOUND)
        return {line: replace(found[line], logarithm=failed) for line in bare}
    if len(odd) != 1 or not (fit := fits[odd[0]]):
        return {}
    [line], step = odd, round(fit.reading.value - total.value(odd[0]))
    if round(twice * (total.excess + step * total.factors[line])) % 10:
        return {}
    outcome, printed = found[line], total.value(line)
    if not (fit.reading.function or book.keeps_characteristics):
        return {}
    right = (printed + step) % 10 if printed >= 0 else printed + step
    right += 10 * (printed >= 10 or (fit.reading.function in ("tan", "cot") and right < 3))
    if outcome.logarithm.verdict != "exact":
        return {line: replace(outcome, logarithm=replace(outcome.logarithm, right=right))}
    reason = (
        Why.SUM_GIVES(line.logarithm.write(right)) if line is total.result else Why.SUM_HAS_RIGHT()
    )
    wrong = Finding("error", (reason,), right, total.bits + log2(10), origin_of(False))
    return {line: replace(outcome, logarithm=wrong)}
