"""Finding which lines add up to which, also where one of them is misprinted or illegible."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, product
from math import log2
from typing import NamedTuple

from .line import LOOKUP, Line
from .logarithm import off

_LONGEST_RUN = 6  # terms directly above their sum
_REACH = 7  # lines above a sum, among which two or three terms may stand apart
_LEAST_SUM = 8  # bits, after the cost of its form: one line in 250 may get a sum by chance
_AT_END = 3  # bits in favour of a sum on the last line, where one is to be expected
_TEXTS_BY_SLIP = 10  # for each place of a logarithm, the texts that one slip gives
# Bits for or against a line as the wrong one of a sum that fails: it takes more than one slip; the
# author added wrongly, which is rarer than a misprint; the value stands elsewhere in the file.
_NO_SLIP, _MISADDED, _WITNESS = 8, 5, 6
_MISPRINTED = 4  # bits against a sum for each legible line that it needs mended by its number
_CLEAR = 4  # bits by which the line that is blamed must lead the next

Form = tuple[tuple[float, ...], float]  # a factor for each line above, the nearest last; its cost


class Sum(NamedTuple):
    result: Line
    terms: Mapping[Line, float]  # with their factors
    bits: float
    had: Mapping[Line, float]  # the values with which it adds up, where they are not those printed
    sharp: bool = True  # no value in it is an estimate from a number
    fails: bool = False  # it does not add up, and several lines may be to blame

    @property
    def factors(self) -> dict[Line, float]:
        """Of the equation whose other side is zero."""
        return {**self.terms, self.result: -1}

    def value(self, line: Line) -> float:
        return self.had.get(line, line.logarithm.value)

    @property
    def halves(self) -> bool:
        return any(factor % 1 for factor in self.terms.values())

    def solve(self, line: Line, miss: float) -> float:
        """The value of a line that removes the miss. A half was rounded, and leaves a unit open."""
        log = line.logarithm
        value = self.value(line) - miss / self.factors[line]
        steps = (0, -0.5, 0.5, -1, 1)[: 3 if line is self.result else 5] if self.halves else ()
        near = (round(value + step * 0.99 / 10**log.places, log.places) for step in steps)
        return log.with_decimals_of(next(filter(log.resembles, near), value))

    @property
    def excess(self) -> float:
        return sum(factor * self.value(line) for line, factor in self.factors.items())


@cache
def _runs(count: int) -> list[Form]:
    """Sums of all the last lines. Signs cost a bit each, and a half or a double some more."""
    forms: list[Form] = []
    for signs in product((1, -1), repeat=count):
        minus = signs.count(-1)
        if minus < count or count == 1:
            cost = minus and minus + log2(count)
            forms += [(signs, cost), (tuple(sign / 2 for sign in signs), cost + 3)]
            for at, factor in product(range(count if count < 4 else 0), (2, 0.5)):
                forms.append(((*signs[:at], factor * signs[at], *signs[at + 1 :]), cost + 4))
    return forms


@cache
def _scattered(reach: int) -> list[Form]:
    """Sums of two or three lines that have others between or below them."""
    forms: list[Form] = []
    for count in (2, 3):
        chosen = list(combinations(range(reach), count))
        for places, signs in product(chosen, product((1, -1), repeat=count)):
            factors = dict(zip(places, signs, strict=True))
            if 1 in signs:
                cost = log2(len(chosen)) + count + 1
                forms.append((tuple(factors.get(n, 0) for n in range(reach)), cost))
    return forms


def find_sums(lines: Sequence[Line], stands: Callable[[Line, float], bool] | None) -> list[Sum]:
    """``stands`` says whether another line of the file has a value. Without it, only the sums that
    add up as printed are looked for."""
    lines = [line for line in lines if not line.logarithm.is_radius]
    mended = {line: value for line in lines if stands and (value := _estimate(line)) is not None}
    sums: list[Sum] = []
    start = 0  # the first line after the last sum
    for n, line in enumerate(lines):
        runs = [
            (form, cost + 2 * (n - count != start) + (count == 1) - _AT_END * (line is lines[-1]))
            for count in range(1, min(n - max(start - 1, 0), _LONGEST_RUN) + 1)
            for form, cost in _runs(count)
        ]
        found = list(_adding_up(lines[: n + 1], runs + _scattered(min(n, _REACH)), {}))
        if stands:
            found += _adding_up(lines[: n + 1], runs, mended) if mended else ()
            if not any(each.bits > 2 * _LEAST_SUM for each in found):
                for had in ({}, mended) if mended else ({},):
                    found += _failing(lines[: n + 1], runs, had, stands)
        if found:
            best = max(found, key=lambda each: each.bits)
            sums.append(best)
            mended |= best.had
            start = n + 1
    return sums


def _estimate(line: Line) -> float | None:
    """What the number gives for a logarithm that is illegible, or a slip away from it."""
    return None if line.printed_fit else next((v for v, _ in line.mended_logarithms), None)


def _trials(
    lines: Sequence[Line], forms: Sequence[Form], mended: Mapping[Line, float], within: float
) -> Iterator[tuple[Sum, float]]:
    """Each form that misses the last line by no more than ``within``, and its miss."""
    *values, total = (mended.get(line, line.logarithm.value) for line in lines[-_REACH - 1 :])
    for form, cost in forms:
        twice = 2 if 0.5 in form or -0.5 in form else 1  # a characteristic is halved too
        miss = off(twice * (sum(map(float.__mul__, values[-len(form) :], form)) - total)) / twice
        if abs(miss) <= within:
            terms = {a: f for a, f in zip(lines[-len(form) - 1 :], form, strict=False) if f}
            had = {line: mended[line] for line in (*terms, lines[-1]) if line in mended}
            if had or not mended:
                cost += _MISPRINTED * sum(line.logarithm.legible for line in had)
                yield Sum(lines[-1], terms, -cost, had, sharp=not had), miss


def _unknown(trial: Sum) -> list[Line]:
    return [line for line in trial.factors if not line.logarithm.legible and line not in trial.had]


def _adding_up(
    lines: Sequence[Line], forms: Sequence[Form], mended: Mapping[Line, float]
) -> Iterator[Sum]:
    coarsest = max(line.logarithm.unit for line in lines)
    for trial, miss in _trials(lines, forms, mended, (LOOKUP + 0.5) * coarsest):
        unit = max(line.logarithm.unit for line in trial.factors)
        bits = trial.bits - log2(2 * abs(miss) + unit)
        if abs(miss) <= (LOOKUP + 0.5) * unit and bits >= _LEAST_SUM and not _unknown(trial):
            if len(trial.had) == 1:  # the sum shows the author's own last figure
                [line] = trial.had
                exact = trial.solve(line, miss)
                if line.logarithm.resembles(exact):
                    trial = trial._replace(had={line: exact}, sharp=True)
            yield trial._replace(bits=bits)


def _failing(
    lines: Sequence[Line],
    forms: Sequence[Form],
    mended: Mapping[Line, float],
    stands: Callable[[Line, float], bool],
) -> Iterator[Sum]:
    """Sums that add up with another value on one line, which its number or its figures confirm."""
    for trial, miss in _trials(lines, forms, mended, 1):
        unknown = _unknown(trial)
        unit = max(line.logarithm.unit for line in trial.factors)
        if len(unknown) > 1 or (not unknown and abs(miss) <= (LOOKUP + 0.5) * unit):
            continue
        copy = list(map(abs, trial.terms.values())) == [1]
        suspects = []
        for line in unknown or ([] if copy else trial.factors):
            if suspect := _suspect(line, trial.solve(line, miss), trial, stands):
                suspects.append(suspect)
        suspects.sort(key=lambda each: -each[0])
        if suspects and (bits := trial.bits + suspects[0][1]) >= _LEAST_SUM:
            odds, _, line, value = suspects[0]
            if odds - (suspects[1][0] if suspects[1:] else -_NO_SLIP - _CLEAR) >= _CLEAR:
                sharp = not trial.had.keys() - {line}
                had = {**trial.had, line: value}
                yield trial._replace(bits=bits, had=had, sharp=sharp)
            else:
                yield trial._replace(bits=bits, had={}, fails=True)


def _suspect(
    line: Line, value: float, trial: Sum, stands: Callable[[Line, float], bool]
) -> tuple[float, float, Line, float] | None:
    """Bits for this line being the wrong one, and bits for the sum if the line had that value."""
    log = line.logarithm
    like, fit = log.resembles(value), line.fit(value)
    if not like and (not fit or ((own := line.printed_fit) and own.close)):
        return None
    before, after = (each.bits if each else 0 for each in (line.printed_fit, fit))
    if not fit and not before and line.mended_logarithms:
        before = _NO_SLIP + _CLEAR  # its number asks for another value than the sum does
    gain = after - before + _WITNESS * (stands(line, value) - stands(line, log.value))
    gain = max(gain, -_MISADDED) if line is trial.result else gain
    texts = _TEXTS_BY_SLIP * log.places if log.legible else 10 ** log.text.count("•")
    bits = max(after, like * log2(10**log.places / texts)) + min(gain, 0)
    both = _CLEAR * bool(like and after > before)  # neither follows from the other
    return gain - _NO_SLIP * (not like), bits + both, line, value
