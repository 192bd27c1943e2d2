"""Finding a column on the page: the chain of places, line under line, that best spells it.

Values may choose where a panel begins and ends. Within it the page's lines decide, so that a
run of displaced values is read where it stands.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import cKDTree

from .expected import Column
from .ink import HEIGHT, Floats, Ints
from .sketches import Glyphs

# Costs, in the log-odds of Glyphs: a figure that is plainly the expected one earns 2.
_STRAY = 1.5  # a mark among the digits of a cell, or a digit without its glyph
_LINE = 5.0  # passing over a line, or a row that has none
_PANEL = 9.0
_ROW = 1.0  # earned by any row that has a line, so that a panel runs to its end
_NEVER = -1e6
_ABOVE = 10  # glyphs that are thought of as standing above one
_STRETCH = 20  # rows
_CHANCE = 0.5  # of what the best rows earn, the most that rows in a wrong place do


@dataclass(frozen=True)
class Placed:
    """A row of a column, found on the page."""

    row: int
    x: float  # of its last figure
    y: float
    score: float
    glyphs: dict[int, int]  # by slot


Panel = list[Placed]


class Candidates:
    """The glyphs of a page, each with those to its left and those above it."""

    def __init__(self, glyphs: Glyphs) -> None:
        self.glyphs = glyphs
        # Index -1 is the glyph that is not there.
        self.odds = np.vstack([glyphs.odds, np.full(10, _NEVER, np.float32)]).T.copy()
        self.left = np.append(self._within((-4.5, -0.2), (-0.5, 0.5), 1)[:, 0], -1)
        self.second = self.left[self.left]
        self.past_marks = self._past_marks()
        x = np.append(glyphs.x, 0)
        self.adjoining = np.where(x - x[self.left] < 1.3 * HEIGHT, self.left, -1)
        self.above = self._within((-1.1, 1.1), (-8, -0.7), _ABOVE).T.copy()
        rise = np.where(self.above < 0, 0, glyphs.y - glyphs.y[self.above]) / HEIGHT
        aside = np.abs(glyphs.x - glyphs.x[self.above]) / HEIGHT
        passed = np.cumsum(np.diff(rise, axis=0, prepend=rise[:1]) > 0.55, axis=0)
        nearest = rise[0][rise[0] > 0]
        leading = np.median(nearest) if nearest.size else 1
        self.step = (
            _LINE * passed + 3 * np.clip(aside - 0.2, 0, None) + np.clip(rise / leading - 2, 0, 2)
        ).astype(np.float32)
        self.leap = np.where(rise > 1.7 * leading, self.step + _LINE, -_NEVER).astype(np.float32)
        self.by_x = np.argsort(glyphs.x)
        ordered = glyphs.x[self.by_x]
        self.before = np.searchsorted(ordered, glyphs.x - 2 * HEIGHT)
        self.after = np.searchsorted(ordered, glyphs.x + 2 * HEIGHT)

    def _within(self, across: tuple[float, float], down: tuple[float, float], most: int) -> Ints:
        """For each glyph those in a box beside it, the nearest first; the box is in heights."""
        low, high = HEIGHT * np.array([across, down]).T
        points = np.stack([self.glyphs.x, self.glyphs.y], axis=1) / (high - low)
        centre = (low + high) / 2 / (high - low)
        _, found = cKDTree(points).query(points + centre, 20, p=np.inf, distance_upper_bound=0.5)
        found[found == len(points)] = -1
        along = points[:, int(np.argmax(high - low))]
        order = np.argsort(np.where(found < 0, np.inf, -along[found]), axis=1)[:, :most]
        return np.take_along_axis(found, order, axis=1)

    def _past_marks(self) -> Ints:
        """For each glyph the next to its left that is no unit mark: those are raised, or odd."""
        y, odd = np.append(self.glyphs.y, 0), self.odds.max(axis=0) < 1
        past = self.left
        for _ in range(3):
            past = np.where(odd[past] | (y - y[past] > 0.2 * HEIGHT), self.left[past], past)
        return past

    def _ways(self, column: Column, slots: Ints, n: int) -> list[tuple[int, Ints, float]]:
        """Where earlier digits of a cell may be: how many back, from which glyph, at what cost."""
        ways = [(1, self.left, 0.0), (1, self.second, _STRAY), (2, self.left, _STRAY)]
        if n and column.in_sixtieths(slots[n]):
            tens = column.slots[slots[n - 1]][1]
            ways[:1] = [(1, self.adjoining if tens else self.past_marks, 0), (1, self.left, _STRAY)]
        return [way for way in ways if way[0] <= n]

    def spelling(self, column: Column, row: int) -> list[Floats]:
        """For each digit of a cell and each glyph: the best score of the cell as far as there."""
        scores: list[Floats] = []
        slots = np.flatnonzero(column.telling[row])
        digits, telling = column.digits[row, slots], column.telling[row, slots]
        for n, digit in enumerate(digits):
            own = self.odds[digit]
            if n == len(digits) - 1:  # the last one is often a unit off
                beside = np.maximum(self.odds[digit - 1], self.odds[(digit + 1) % 10])
                own = np.maximum(own, beside - 1)
            so_far = np.zeros_like(own)
            for back, sources, cost in self._ways(column, slots, n):
                np.maximum(so_far, scores[-back][sources] - cost, out=so_far)
            scores.append(own * telling[n] + so_far)
        return scores

    def find(self, column: Column, rows: range) -> list[Panel]:
        """The panels of a column, with as many successive ``rows`` as the page has."""
        rows_used = [row for row in rows if column.texts[row]]
        totals: list[Floats] = []
        bests, sizes = np.zeros(1), np.cumsum([0, *column.telling[rows_used].sum(axis=1)])
        for row in rows_used:
            total = _ending(self.spelling(column, row)) + _ROW
            if totals:
                total[:-1] += np.maximum(self._arriving(totals), 0)
            totals.append(total)
            if _exhausted(bests := np.append(bests, total.max()), sizes):
                break
        if not totals:
            return []
        n = int(np.argmax(bests[1:]))
        glyph, panels = int(totals[n].argmax()), [Panel()]
        while True:
            panels[0].insert(0, self._placed(column, rows_used[n], glyph))
            score, back, glyph, anew = self._came_from(totals, n, glyph)
            if score <= 0:
                return _without_chance(panels, column)
            n -= back
            if anew:
                panels.insert(0, [])

    def _arriving(self, totals: list[Floats]) -> Floats:
        best = (totals[-1][self.above] - self.step).max(axis=0)
        if len(totals) > 1:
            best = np.maximum(best, (totals[-2][self.above] - self.leap).max(axis=0))
        ordered = totals[-1][self.by_x]
        leftwards = np.append(_NEVER, np.maximum.accumulate(ordered))[self.before]
        rightwards = np.append(np.maximum.accumulate(ordered[::-1])[::-1], _NEVER)[self.after]
        return np.asarray(np.maximum(best, np.maximum(leftwards, rightwards - _PANEL) - _PANEL))

    def _came_from(self, totals: list[Floats], n: int, glyph: int) -> tuple[float, int, int, bool]:
        """The step that ``_arriving`` took: score, rows back, glyph, and whether a panel began."""
        ways = [(0.0, 0, 0, False)]
        for back, sources, costs, anew in (
            (1, self.above[:, glyph], self.step[:, glyph], False),
            (2, self.above[:, glyph], self.leap[:, glyph], False),
            (1, self.by_x[: self.before[glyph]], _PANEL, True),
            (1, self.by_x[self.after[glyph] :], 2 * _PANEL, True),
        ):
            if n >= back and len(sources):
                scores = totals[n - back][sources] - costs
                ways.append((float(scores.max()), back, int(sources[scores.argmax()]), anew))
        return max(ways)

    def _placed(self, column: Column, row: int, glyph: int) -> Placed:
        slots = np.flatnonzero(column.telling[row])
        scores = self.spelling(column, row)
        x, y, score = self.glyphs.x[glyph], self.glyphs.y[glyph], _ending(scores)[glyph]
        n = len(slots) - 1 - int(score > scores[-1][glyph])
        found = {}
        while True:
            found[int(slots[n])] = glyph
            ways = [(0.0, n, glyph)]
            for back, sources, cost in self._ways(column, slots, n):
                ways.append(
                    (scores[n - back][sources[glyph]] - cost, n - back, int(sources[glyph]))
                )
            so_far, n, glyph = max(ways)
            if so_far <= 0:
                return Placed(row, float(x), float(y), float(score), found)


def _ending(scores: list[Floats]) -> Floats:
    """The score of a cell that ends at each glyph, perhaps without its last digit."""
    return np.maximum(scores[-1], scores[-2] - _STRAY) if len(scores) > 1 else scores[-1].copy()


def _exhausted(bests: Floats, sizes: Floats) -> bool:
    """Whether the latest rows have earned so little for their digits that the page is done."""
    if len(bests) <= _STRETCH:
        return False
    rates = (bests[_STRETCH:] - bests[:-_STRETCH]) / (sizes[_STRETCH:] - sizes[:-_STRETCH])[
        : len(bests) - _STRETCH
    ]
    return bool(rates[-1] < _CHANCE * rates.max())


def _without_chance(panels: list[Panel], column: Column) -> list[Panel]:
    """Rows that belong to other pages find some place on this one too, but a poor one."""
    rates = [np.mean([p.score / column.telling[p.row].sum() for p in panel]) for panel in panels]
    best = int(np.argmax([rate**3 * len(panel) for rate, panel in zip(rates, panels, strict=True)]))
    good = [n for n, rate in enumerate(rates) if rate >= _CHANCE * rates[best] or n == best]
    return panels[good[0] : good[-1] + 1]


def total_score(panels: list[Panel]) -> float:
    return sum(placed.score for panel in panels for placed in panel)


def leading(panel: Panel) -> float:
    """The usual distance of a panel's lines."""
    steps = [(b.y - a.y) / (b.row - a.row) for a, b in pairwise(panel)]
    return float(np.median(steps)) if steps else 1.5 * HEIGHT
