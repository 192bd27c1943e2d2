"""Blame under all the laws that were found, at once.

The fewest cells whose change satisfies the laws are wrong. Among them the odds of the slip decide,
with what the cell's own column shows. Where that leaves the cell open, only the line is reported.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ....notation.slips import figures_in, slip_odds
from ..evaluate import JudgedColumn
from ..evaluate.cell import texts_near
from ..law import GROSS_UNITS
from ..relations import EXACT_USAGE, Relation
from .leeway import limits_of, with_trailing_zeros

_WITNESS = 40  # odds that each further law, or a column's own steps, give for or against a cell
_ORDER = 6  # odds that the mere order of a column gives
_DECIDED = 4  # times the odds of all other cells together, so that four verdicts in five are right
_SLIP, OTHER = 0.025, 0.02  # chance of one certain slip; of any other error, by its units
_TRIED = 60  # units on either side; among more, some text is always one slip away
_STRONG = 60, 0.9  # bits, and share of cells, of a law that may accuse a cell with no slip
_PLAIN, CLEAR = 4.5, 1.5  # units, and times its limit; a smaller error may be rough arithmetic
_UNROUNDED = 0.2  # units by which a law may miss a cell that it takes for exact
_FAILURES = 2000  # of one table, which bounds the time

Instance = tuple[Relation, int]


class Suspect(NamedTuple):
    cell: int
    odds: float
    value: float  # that it should have
    text: str | None  # one slip from its own, if there is such a one
    cured: list[Instance]  # the sharpest first
    heirs: list[int]  # totals that were computed with it
    course: float  # the odds that its own column gives


class Trial:
    def __init__(self, relations: list[Relation], smooth: Mapping[int, JudgedColumn]) -> None:
        self.numbers, self.smooth = relations[0].numbers, smooth
        self.values = self.numbers.summed.ravel().copy()
        coarse = with_trailing_zeros(self.numbers)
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

    def suspect(self, cell: int) -> Suspect | None:
        row, n = divmod(cell, self.numbers.width)
        failing = [each for each in self.places[cell] if self.fails(each, {})]
        signed = (self.numbers.values[:, n] < 0).any()
        possible = (each for each in self._solutions(cell, failing) if signed or each[1] >= 0)
        solutions = sorted(possible, key=lambda each: each[0])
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
        if not cured:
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
        return Suspect(cell, odds, value, text, cured, heirs, course)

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
            return OTHER / 100, None
        width = max(1, 2 * reach / float(printed.unit))
        other = OTHER * width / max(10, abs(value - float(printed.value)) / float(printed.unit))
        odds: dict[str, float] = {}
        for like in {
            printed.unit: printed,
            **({usual.unit: usual} if usual and usual.unit != printed.unit else {}),
        }.values():
            units = reach / float(like.unit or 1)
            for at, right in (
                texts_near(column, row, like, Fraction(value), int(units + 1), True)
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

    def accused(self) -> Iterator[Suspect]:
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

    def _is_misprint(self, suspect: Suspect) -> bool:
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
            clear = (abs(r.residuals[k]) >= CLEAR * self.limits[r][k] for r, k in suspect.cured)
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
        return large and (sharp > 1 or (inside and strong and sharp > 0 and moderate))
