"""Blame under all the laws that were found, at once.

The fewest cells whose change satisfies the laws are wrong. Among them the odds of the slip decide,
with what the cell's own column shows. Where that leaves the cell open, only the line is reported.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import log2
from typing import Any, NamedTuple

import numpy as np
from mpmath import mp

from ....notation.decimals import decimal, exact
from ....notation.slips import figures_in, slip, slip_odds
from ...origin import COMPUTATION
from ...reasons import Why
from ..evaluate import JudgedColumn
from ..evaluate.cell import texts_near
from ..law import GROSS_UNITS, Judgement, unchecked
from ..relations import EXACT_USAGE, Model, Numbers, Relation

_BEYOND = 2  # times the rounding of a law, and
_SCATTER = 3  # times the residuals of cells of like size, past which a cell fails it
_LIKE = 3  # cells of like size, on either side
_WITNESS = 40  # odds that each further law, or a column's own steps, give for or against a cell
_ORDER = 6  # odds that the mere order of a column gives
_DECIDED = 4  # times the odds of all other cells together, so that four verdicts in five are right
_SLIP, _OTHER = 0.025, 0.02  # chance of one certain slip; of any other error, by its units
_TRIED = 60  # units on either side; among more, some text is always one slip away
_STRONG = 60, 0.9  # bits, and share of cells, of a law that may accuse a cell with no slip
_PLAIN, _CLEAR = 4.5, 1.5  # units, and times its limit; a smaller error may be rough arithmetic
_SHARP = 8  # units; a law that leaves a cell more open does not confirm it
_UNROUNDED = 0.2  # units by which a law may miss a cell that it takes for exact
_FAILURES = 2000  # of one table, which bounds the time

Instance = tuple[Relation, int]


class _Suspect(NamedTuple):
    cell: int
    odds: float
    value: float  # that it should have
    text: str | None  # one slip from its own, if there is such a one
    cured: list[Instance]  # the sharpest first
    heirs: list[int]  # totals that were computed with it
    course: float  # the odds that its own column gives


def limits_of(relation: Relation, coarse: Any) -> Any:
    """The residuals that rounded inputs, trailing zeros or the law's own scatter explain."""
    size, bounds = np.nan_to_num(abs(relation.residuals)), relation.bounds
    if not any(relation.slack) and not relation.model.powers:
        return bounds
    numbers, columns = relation.numbers, (relation.cells[0, 1:] % relation.numbers.width).tolist()
    # An input is exact if it goes by equal steps; or if its column is whole, but for final zeros.
    whole = ~((numbers.units > 0) & (numbers.units < 1)).any(0)
    units = np.where((coarse == 1) & whole, 0, coarse)
    units[:, [n for n in columns if numbers.in_step(n)]] = 0
    units.ravel()[relation.cells[:, 0]] = coarse.ravel()[relation.cells[:, 0]]
    limits = np.maximum(_BEYOND * bounds, relation.reach(units, (1.0, *[0.5] * len(columns))))
    order = np.argsort(abs(relation.given[0]))
    near = np.lib.stride_tricks.sliding_window_view(np.pad(size[order], _LIKE), 2 * _LIKE + 1)
    limits[order] = np.maximum(limits[order], _SCATTER * np.sort(np.delete(near, _LIKE, 1))[:, -2])
    return limits


def _with_trailing_zeros(numbers: Numbers) -> Any:
    """The units, where a whole number such as 1,200 may have been rounded to its last figure."""
    units = numbers.units.copy()
    for power in 10.0 ** np.arange(1, 7):
        units[
            (numbers.units == 1)
            & (numbers.values % power == 0)
            & (abs(numbers.values) >= 10 * power)
        ] = power
    return units


class _Trial:
    def __init__(self, relations: list[Relation], smooth: Mapping[int, JudgedColumn]) -> None:
        self.numbers, self.smooth = relations[0].numbers, smooth
        self.values = self.numbers.summed.ravel().copy()
        coarse = _with_trailing_zeros(self.numbers)
        self.limits = {each: limits_of(each, coarse) for each in relations}
        self.places: dict[int, list[Instance]] = {}
        self.failing = [
            (each, n)
            for each in relations
            for n in np.flatnonzero(abs(each.residuals) > self.limits[each]).tolist()
        ][:_FAILURES]
        involved = np.array(
            sorted({cell for each, n in self.failing for cell in each.cells[n].tolist()})
        )
        for each in relations if self.failing else ():
            for n, k in np.argwhere(np.isin(each.cells, involved)).tolist():
                self.places.setdefault(int(each.cells[n, k]), []).append((each, n))

    def given(self, instance: Instance, changed: Mapping[int, float]) -> Any:
        cells = instance[0].cells[instance[1]]
        values = self.values[cells]
        for cell, value in changed.items():
            values[cells == cell] = value
        return values

    def residual(self, instance: Instance, changed: Mapping[int, float]) -> float:
        y, *xs = self.given(instance, changed)
        return float(instance[0].model.residual(y, xs))

    def fails(self, instance: Instance, changed: Mapping[int, float]) -> bool:
        return not abs(self.residual(instance, changed)) <= self.limits[instance[0]][instance[1]]

    def _solutions(
        self, cell: int, failing: list[Instance]
    ) -> Iterator[tuple[float, float, Instance]]:
        """What each law gives for a cell, after how far on either side it leaves that open."""
        for relation, n in failing:
            y, *xs = self.given((relation, n), {})
            place = relation.cells[n].tolist().index(cell)
            if (value := relation.model.solved(place, y, xs)) is not None:
                xs = [value if k == place else x for k, x in enumerate(xs, 1)]
                slope = abs([1, *relation.model.slopes(xs)][place])
                if np.isfinite(reach := relation.usage * relation.bounds[n] / slope + value * 0):
                    yield float(reach), float(value), (relation, n)

    def suspect(self, cell: int) -> _Suspect | None:
        row, n = divmod(cell, self.numbers.width)
        failing = [each for each in self.places[cell] if self.fails(each, {})]
        solutions = sorted(self._solutions(cell, failing), key=lambda each: each[0])
        if not solutions or not (printed := self.numbers.columns[n].readable(row)):
            return None
        cures = (
            [each for _, _, each in solutions if not self.fails(each, {cell: value})]
            for _, value, _ in solutions[:3]
        )
        cured, (reach, value, _) = max(
            zip(cures, solutions, strict=False), key=lambda pair: len(pair[0])
        )
        if abs(value - printed.value) < printed.unit / 2:
            return None  # it would be printed as it is
        if not cured or (value < 0 <= printed.value and not (self.numbers.values[:, n] < 0).any()):
            return None
        broken = [
            each
            for each in self.places[cell]
            if each not in failing and self.fails(each, {cell: value})
        ]
        heirs = [total for each in broken if (total := self._heir(each, cell, value)) is not None]
        # A total that holds with the printed value may have been computed with it, unless the
        # law that fails is a subtotal of the same cells.
        summed = sum(each.kind == "total" != cured[0][0].kind for each, _ in broken)
        first, at = cured[0]
        result = first.cells[at, 0] == cell
        rounded = any(first.slack) and (result or first.usage > EXACT_USAGE)
        odds, text = self._slips(row, n, value, reach, 1.0 if rounded else _UNROUNDED)
        if 2 * (len(broken) - max(summed * bool(text), len(heirs))) >= len(cured):
            return None
        course = self._in_column(row, n, value, reach)
        odds *= _WITNESS ** min(4, len(cured) - 1 + len(heirs) - len(broken) + summed) * course
        # A result is computed as well as set; and if the error was carried on, it was computed.
        odds *= (2 * _ORDER if heirs and result else 1 + result) / _ORDER**summed
        return _Suspect(cell, odds, value, text, cured, heirs, course)

    def _heir(self, instance: Instance, cell: int, value: float) -> int | None:
        """A total that holds with the wrong cell, and fails another law by just as much."""
        total = int(instance[0].cells[instance[1], 0])
        if not instance[0].is_sum or total == cell:
            return None
        moved = {cell: value, total: self.values[total] + value - self.values[cell]}
        own = (each for each in self.places.get(total, ()) if self.fails(each, {}))
        return total if any(not self.fails(each, moved) for each in own) else None

    def _slips(
        self, row: int, n: int, value: float, reach: float, least: float
    ) -> tuple[float, str | None]:
        """The chance of the printed text if the right one is near a value; and that right one, if
        a slip is the likelier way to it. It may lie ``least`` units from the value in any case."""
        column = self.numbers.columns[n]
        printed, usual, text = column.readable(row), column.neighbour(row), column.texts[row]
        assert printed is not None
        if not printed.unit:
            return _OTHER / 100, None
        width = max(1, 2 * reach / float(printed.unit))
        other = _OTHER * width / max(10, abs(value - float(printed.value)) / float(printed.unit))
        odds: dict[str, float] = {}
        for like in {
            printed.unit: printed,
            **({usual.unit: usual} if usual and usual.unit != printed.unit else {}),
        }.values():
            units = reach / float(like.unit or 1)
            for at, right in (
                texts_near(column, row, like, Fraction(value), int(units + 1))
                if like.unit and units < _TRIED
                else ()
            ):
                apart = abs(at - value / float(like.unit)) / max(units, least)
                odds[right] = (
                    slip_odds(text, right) * _SLIP * (apart <= 1.01) * (1 - min(1, apart) / 1.5)
                )
        best = max(odds, key=odds.__getitem__, default=None)
        return other + sum(odds.values()), best if best and odds[best] > other else None

    def _in_column(self, row: int, n: int, value: float, reach: float) -> float:
        """The odds that the column's own course gives for the new value against the printed one."""
        near = np.pad(self.numbers.values[:, n], 2, constant_values=np.nan)[row : row + 5]
        printed, judged = near[2], self.smooth[n].judged.get(row) if n in self.smooth else None
        if near[1] == near[3]:  # counts that repeat have no course
            return 1
        steps = [near[1] * 2 - near[0], near[3] * 2 - near[4], (near[1] + near[3]) / 2]
        slack = reach + self.numbers.units[row, n] / 2
        old, new = (
            sum(abs(due - x) <= limit for due in steps)
            for x, limit in ((printed, 1e-9), (value, slack))
        )
        if max(old, new) > 1 or (
            old and row in (0, 1, self.numbers.rows - 2, self.numbers.rows - 1)
        ):
            return _WITNESS ** (1.5 * np.sign(new - old))
        if judged and judged.figures is not None and judged.verdict != "unchecked":
            nearer = abs(value - judged.figures) < abs(printed - judged.figures)
            return _WITNESS if nearer and not judged.fits else 1 if nearer else 1 / _ORDER
        course = np.diff(self.numbers.values[:, n])
        if max((course > 0).sum(), (course < 0).sum()) < 0.8 * np.isfinite(course).sum():
            return 1
        old, new = (
            bool(min(near[1], near[3]) <= x <= max(near[1], near[3])) for x in (printed, value)
        )
        return _ORDER ** (int(new) - int(old))

    def accused(self) -> Iterator[_Suspect]:
        """The surest first, since mending one may settle another."""
        for _ in range(2):
            failing = [each for each in self.failing if self.fails(each, {})]
            cells = {cell for each, n in failing for cell in each.cells[n].tolist()}
            suspects = {cell: found for cell in cells if (found := self.suspect(cell))}
            for best in sorted(suspects.values(), key=lambda each: (-each.odds, each.cell)):
                if not all(self.fails(each, {}) for each in best.cured):
                    continue
                relation, n = best.cured[0]
                rivals = sum(
                    suspects[c].odds
                    for c in relation.cells[n].tolist()
                    if c in suspects and c != best.cell
                )
                if best.odds >= _DECIDED * rivals and self._is_misprint(best):
                    self.values[best.heirs] += best.value - self.values[best.cell]
                    self.values[best.cell] = best.value
                    yield best

    def _is_misprint(self, suspect: _Suspect) -> bool:
        """Rather than the author's rounding, or a cell to which the law does not apply."""
        (relation, n), row = suspect.cured[0], suspect.cell // self.numbers.width
        laws, unit = [each for each, _ in suspect.cured], self.numbers.units.ravel()[suspect.cell]
        apart, sharp = abs(self.values[suspect.cell] - suspect.value), sum(not r.weak for r in laws)
        crossed = len({each.kind == "total" for each in laws}) > 1
        if not any(relation.slack):
            added = not relation.model.constant  # a constant step may be a rounded one
            if apart < 1.5 * unit and len(laws) < 2 if added else apart < _PLAIN * unit:
                return False
        else:
            plain = suspect.text and relation.usage <= EXACT_USAGE
            clear = (abs(r.residuals[k]) >= _CLEAR * self.limits[r][k] for r, k in suspect.cured)
            if apart < _PLAIN * unit or not (plain or any(clear)):
                return False
        # A wrap, a leap day or an allowance is off by the same amount each time.
        size = abs(relation.residuals[n])
        same = abs(abs(relation.residuals) - size) <= relation.bounds + size / 50
        again = np.sum(same & ~relation.holds)
        slipped = suspect.text and (suspect.course >= _WITNESS or len(f"{size:g}".strip("0.")) == 1)
        if again > 1 + bool(slipped) and not crossed:
            return False
        if crossed or (not sharp and suspect.text and suspect.course >= _WITNESS):
            return True
        inside = 0 < row < self.numbers.rows - 1
        strong = relation.bits >= _STRONG[0] and relation.holds.mean() >= _STRONG[1]
        if suspect.text:  # among short numbers, any other is one slip away
            short = len(figures_in(suspect.text).strip("0.")) <= 2
            sure = sharp > 1 or (inside and (strong or suspect.course > 1))
            return sharp > 0 and (sure or not short)
        moderate = apart < abs(suspect.value) / 2
        large = (GROSS_UNITS * unit <= apart and moderate) or not any(relation.slack)
        return inside and large and (sharp > 1 or (strong and sharp > 0 and moderate))

    def finding(self, suspect: _Suspect, digits: int) -> Judgement:
        """Its value comes from mpmath."""
        (relation, n), (row, at) = suspect.cured[0], divmod(suspect.cell, self.numbers.width)
        column, cells = self.numbers.columns[at], relation.cells[n].tolist()
        printed = column.readable(row)
        assert printed is not None
        with mp.workdps(digits + 10):
            exactly = Model(*(_in_mpmath(part) for part in relation.model))
            y, *xs = (mp.mpf(f"{x:.15g}") for x in self.values[cells].tolist())
            true = exact(mp.mpf(mp.nstr(exactly.solved(cells.index(suspect.cell), y, xs), 15)))
        true = Fraction(decimal(true, 15))
        right = suspect.text or column.write(
            row, printed, true if printed.unit else true.limit_denominator(64), False
        )
        deviation = (printed.value - true) / printed.unit if printed.unit else None
        return Judgement(
            "error",
            off=None if deviation is None else round(deviation),
            deviation=deviation,
            figures=true,
            right=right,
            value=decimal(true, min(digits, 15)),
            cause=slip(column.texts[row], right),
            restored=bool(suspect.text),
            law=relation.law,
            evidence=log2(suspect.odds / _OTHER)
            + log2(relation.bits)
            + min(8, log2(1 + abs(float(deviation or 0)))),
        )


def _in_mpmath(part: Any) -> Any:
    if isinstance(part, str):
        return part
    return tuple(map(_in_mpmath, part)) if isinstance(part, tuple) else mp.mpf(repr(float(part)))


def judge_jointly(
    relations: list[Relation], smooth: Mapping[int, JudgedColumn], digits: int
) -> dict[int, Judgement]:
    """By cell, for all that some law settles or doubts. ``smooth`` has the columns' differences."""
    with np.errstate(all="ignore"):
        trial = _Trial(relations, smooth)
        numbers, accused = trial.numbers, list(trial.accused())
        # A row that needs many changes is no row of this table: a header, a mean, another unit.
        changes = Counter(each.cell // numbers.width for each in accused)
        most = np.maximum(2, np.isfinite(numbers.values).sum(1) / 2.5)
        kept = [
            each
            for each in accused
            if changes[each.cell // numbers.width] <= most[each.cell // numbers.width]
        ]
        still = [each for each in trial.failing if trial.fails(each, {})]
        mended = {instance for each in kept for instance in each.cured}
        still += [one for each in accused for one in each.cured if one not in mended]
        judged = {
            cell: unchecked(Why.IN_FAILING_LINE()) for r, n in still for cell in r.cells[n].tolist()
        }
        for relation in relations:
            judged |= _confirmed(relation, mended, judged)
        for relation, n in still:
            if (
                not relation.weak
                and abs(apart := relation.residuals[n]) >= _CLEAR * trial.limits[relation][n]
            ):
                doubt = unchecked(Why.DOES_NOT_ADD_UP(decimal(Fraction(f"{apart:.6g}"), 6)))
                judged[int(relation.cells[n, 0])] = doubt._replace(
                    law=relation.law, evidence=log2(relation.bits)
                )
        for each in kept:
            judged[each.cell] = finding = trial.finding(each, digits)
            for row, at in (divmod(heir, numbers.width) for heir in each.heirs):
                column, due = (
                    numbers.columns[at],
                    Fraction(f"{trial.values[row * numbers.width + at]:.15g}"),
                )
                right = (
                    column.write(row, cell, due, False) if (cell := column.readable(row)) else None
                )
                heir = finding._replace(
                    verdict="inherited",
                    right=right,
                    restored=False,
                    off=None,
                    deviation=None,
                    value=None,
                )
                judged[row * numbers.width + at] = heir.because(Why.SUMS_WRONG_CELL())
                judged[each.cell] = finding._replace(origin=COMPUTATION)
    return {cell: each for cell, each in judged.items() if not numbers.blank.ravel()[cell]}


def _confirmed(
    relation: Relation, mended: set[Instance], before: Mapping[int, Judgement]
) -> dict[int, Judgement]:
    """The cells that a law pins down, where it holds or holds once another cell is mended."""
    units = relation.numbers.units.ravel()[relation.cells].T
    slopes = np.broadcast_arrays(1, *relation.model.slopes(relation.given[1:]), units[0])[:-1]
    holds = abs(relation.residuals) <= _BEYOND * relation.bounds
    holds[[n for each, n in mended if each is relation]] = True
    sharp = holds & ((relation.bounds <= _SHARP * abs(np.array(slopes)) * units) | (units == 0))
    exact_too = abs(relation.residuals) <= units[0] / 2 + 1e-9
    found = {}
    for place, n in np.argwhere(sharp).tolist():
        if (cell := int(relation.cells[n, place])) not in before or before[cell].verdict != "exact":
            found[cell] = Judgement("exact" if exact_too[n] else "rounding")
    return found
