"""The slots of a panel: where each figure of a cell should stand, and the glyphs that are there."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .expected import Column
from .figures import Figures
from .grid import Panel, Placed
from .ink import HEIGHT, Floats, Ints, Leaf, window

_ODD = 5  # beyond this oddness a glyph is more likely a mark than a figure
_WIDEST_GAP = 10 * HEIGHT  # between the fields of a cell


@dataclass
class Cell:
    placed: Placed
    places: Floats  # of the slots; NaN for those that the panel does not print
    y: float
    slots: dict[int, int]  # their glyphs
    before: list[int]  # figures that have no slot
    among: list[int]
    after: list[int]

    @property
    def glyphs(self) -> list[int]:
        return [*self.before, *self.slots.values(), *self.among, *self.after]


class Slots:
    def __init__(self, column: Column, panel: Panel, figures: Figures, leaf: Leaf) -> None:
        self.column, self.panel, self.figures, self.leaf = column, panel, figures, leaf
        self.x, width = figures.x, figures.templates.width
        self.expected = column.digits[[placed.row for placed in panel]]
        self.lines = [
            float(np.median(figures.line[list(placed.glyphs.values())])) for placed in panel
        ]
        seen = self._seen()
        fields = np.array([field for field, _ in column.slots])
        steps = np.diff(seen, axis=1)[:, np.diff(fields) == 0]
        self.pitch = float(np.clip(median(steps, 1.2 * width), 0.8 * width, 1.5 * HEIGHT))
        self.places = self._places(seen)

    def slotted(self) -> Panel:
        """The panel with the glyphs that stand in the slots of expected digits."""
        return [
            replace(cell.placed, glyphs={s: g for s, g in cell.slots.items() if digits[s] >= 0})
            for cell, digits in zip(self.cells(), self.expected, strict=True)
        ]

    def cells(self) -> list[Cell]:
        return list(map(self._gather, self.panel, self.places, self.lines))

    def points(self) -> list[tuple[float, float]]:
        """The middle of every slot."""
        rows = zip(self.places, self.lines, strict=True)
        return [(x, y) for places, y in rows for x in places[np.isfinite(places)]]

    def numbers_at(self, n: int, y: float) -> str:
        """The digits at another height under the slots of the nth row, if they fill its tail."""
        cell = self._gather(self.panel[n], self.places[n], y)
        figures = [glyph for glyph in cell.slots.values() if self.figures.is_figure(glyph)]
        own = self._gather(self.panel[n], self.places[n], self.lines[n])
        filled = len(figures) == len(cell.slots) >= max(2, min(4, len(own.slots)))
        return self.digits(figures) if filled else ""

    def _seen(self) -> Floats:
        """Where each row has each expected digit, or any last one."""
        seen = np.full(self.expected.shape, np.nan)
        for n, placed in enumerate(self.panel):
            for slot, glyph in placed.glyphs.items():
                agrees = self.figures.digit[glyph] == self.expected[n, slot]
                if (agrees and self.figures.oddness[glyph] < _ODD) or slot == len(seen[n]) - 1:
                    seen[n, slot] = self.x[glyph]
            self._go_on_leftwards(seen[n], self.expected[n], self.lines[n])
        return seen

    def _go_on_leftwards(self, seen: Floats, digits: Ints, y: float) -> None:
        """The grid may have stopped at a wide gap or a mark, short of a cell's leading fields."""
        first = int(np.argmax(np.isfinite(seen)))
        slots, x = np.flatnonzero(digits[:first] >= 0)[::-1], seen[first]
        if slots.size and not self.column.slots[slots[0]][1]:
            for slot in slots:
                line = self.figures.on_line(y, x - _WIDEST_GAP, x - 1)
                line = list(filter(self.figures.is_figure, line))
                if not line or self.figures.digit[line[-1]] != digits[slot]:
                    return
                seen[slot] = x = self.x[line[-1]]

    def _places(self, seen: Floats) -> Floats:
        """Where the slots of each row are: a pattern for the panel, moved to fit the row."""
        ends = np.array([placed.x for placed in self.panel])
        for _ in range(2):
            pattern = self._pattern(seen - ends[:, None])
            ends = np.array(
                [median(row - pattern, end) for row, end in zip(seen, ends, strict=True)]
            )
        aside = (seen - pattern - ends[:, None]) / self.pitch
        together = np.pad(np.abs(np.diff(aside, axis=1)) < 0.3, ((0, 0), (1, 1)))
        together = (together[:, 1:] | together[:, :-1]) & (np.abs(aside) < 1.2)
        seen = np.where((np.abs(aside) < 0.7) | together, seen, np.nan)
        places = np.empty(seen.shape)
        for n, row in enumerate(seen):
            own = np.flatnonzero(np.isfinite(row))
            ways = [pattern + np.median(ends[max(0, n - 2) : n + 3])]
            if len(own) > 1:
                ways.append(pattern + np.median((row - pattern)[own]))
                ways.append(pattern + np.interp(range(len(row)), own, (row - pattern)[own]))
            places[n] = max(ways, key=partial(self._filling, y=self.lines[n]))
        places[:, : self._first_printed(places, pattern)] = np.nan
        return places

    def _first_printed(self, places: Floats, pattern: Floats) -> int:
        """Leading figures that are not printed may be matched, by chance, in the column before."""
        half, first = self.pitch / 2, 0
        for slot, step in enumerate(np.diff(pattern)):
            if slot > first and not step > 2 * self.pitch:
                continue
            agree = [
                self.figures.digit[glyph] == digit
                for x, y, digit in zip(
                    places[:, slot], self.lines, self.expected[:, slot], strict=True
                )
                if digit >= 0
                for glyph in self.figures.on_line(y, x - half, x + half)
            ]
            if sum(agree) <= 0.6 * len(agree) and (slot == first or self.column.slots[slot][1]):
                first = slot + 1
        return first

    def _pattern(self, offsets: Floats) -> Floats:
        """From the right, each slot at the nearest place where several rows have its digit."""
        pattern, limit = np.full(offsets.shape[1], np.nan), np.inf
        for slot in reversed(range(len(pattern))):
            seen = offsets[offsets[:, slot] < limit, slot]
            if seen.size:
                near = np.abs(seen[:, None] - seen) < 0.4 * self.pitch
                support = near.sum(axis=1)
                share = 0.15 if np.isfinite(limit) else 1
                enough = support >= max(min(2, support.max()), share * support.max())
                pattern[slot] = np.median(seen[near[np.argmax(np.where(enough, seen, -np.inf))]])
                limit = pattern[slot] - 0.6 * self.pitch
        return pattern

    def _filling(self, places: Floats, y: float) -> float:
        """How well the figures on a line, whatever they are, fit these places one by one."""
        places = places[np.isfinite(places)]
        if not places.size:
            return 0
        line = self.figures.on_line(
            y, float(places.min()) - self.pitch, float(places.max()) + self.pitch
        )
        x = self.x[[glyph for glyph in line if self.figures.oddness[glyph] < _ODD]]
        apart = np.abs(x[:, None] - places).min(axis=0, initial=np.inf) / self.pitch
        return float(np.interp(apart, (0.15, 0.55), (1, 0)).sum())

    def _gather(self, placed: Placed, places: Floats, y: float) -> Cell:
        cell = Cell(placed, places, y, {}, [], [], [])
        if np.isnan(places).all():
            return cell
        left, right = float(np.nanmin(places)), float(np.nanmax(places))
        line = self.figures.on_line(y, left - 8 * self.pitch, right + 8 * self.pitch)
        printed = np.where(np.isnan(places), np.inf, places)
        for glyph in sorted(line, key=lambda glyph: self.figures.oddness[glyph]):
            apart = np.abs(printed - self.x[glyph])
            slot = int(apart.argmin())
            if apart[slot] < 0.55 * self.pitch and slot not in cell.slots:
                cell.slots[slot] = glyph
            elif left < self.x[glyph] < right and self.figures.is_figure(glyph):
                cell.among.append(glyph)
        cell.slots = dict(sorted(cell.slots.items()))
        if cell.slots:
            first, last = min(cell.slots), max(cell.slots)
            reach = 1.75 if self.column.mark_before(first) else 1.35
            free = [g for g in line if g not in cell.glyphs and self.figures.is_figure(g)]
            cell.before = self._run(cell.slots[first], free[::-1], -1, reach, y)[::-1]
            cell.after = self._run(cell.slots[last], free, 1, 1.35, y)
        return cell

    def _run(self, start: int, glyphs: list[int], way: int, reach: float, y: float) -> list[int]:
        """The figures that go on from one without a gap or a rule."""
        run = [start]
        for glyph in glyphs:
            x = self.x[run[-1]], self.x[glyph]
            if 0 < way * (x[1] - x[0]) < reach * self.pitch:
                if window(self.leaf.known, min(x), max(x), y, 0.3).mean(axis=0).min() < 0.5:
                    break
                run.append(glyph)
                reach = 1.35
        return run[1:]

    def digits(self, glyphs: list[int]) -> str:
        return "".join(str(self.figures.digit[glyph]) for glyph in glyphs)


def median(values: Floats, otherwise: float = np.nan) -> float:
    values = values[np.isfinite(values)]
    return float(np.median(values)) if values.size else otherwise
