"""Reading the cells of a panel: whatever figures stand in them, however many were expected."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from .expected import Column
from .figures import Figures
from .grid import Panel, Placed
from .ink import HEIGHT, Blots, Floats, Leaf

NEAR = 9  # units of the last place, within which a cell counts as matching the formula
BLANK = "nothing legible stands there"
_SIGN_REACH = (3, 10)  # figures' widths before a cell: for its own sign, and for a column of signs


@dataclass(frozen=True)
class Reading:
    row: int
    text: str
    doubt: str  # why it is not clear, if it is not
    matches: bool
    glyphs: tuple[int, ...]
    left: float
    right: float
    y: float
    resembles: bool = False  # more than half of the expected digits stand there
    panel: int = 0  # the first row of its panel


@dataclass
class _Cell:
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


class PanelReader:
    def __init__(self, column: Column, panel: Panel, figures: Figures, leaf: Leaf) -> None:
        self.column, self.panel, self.figures, self.leaf = column, panel, figures, leaf
        self.x, self.width = figures.x, figures.fount.width
        self.expected = column.digits[[placed.row for placed in panel]]
        self.lines = [
            float(np.median(figures.line[list(placed.glyphs.values())])) for placed in panel
        ]
        seen = self._seen()
        fields = np.array([field for field, _ in column.slots])
        steps = np.diff(seen, axis=1)[:, np.diff(fields) == 0]
        self.pitch = float(
            np.clip(_median(steps, 1.2 * self.width), 0.8 * self.width, 1.5 * HEIGHT)
        )
        self.places = self._places(seen)
        self.lightest = float(figures.fount.shapes.sum(axis=(1, 2)).min())

    def read(self) -> list[Reading]:
        cells = self._cells()
        starts = Counter(min(cell.slots, default=-1) for cell in cells)
        usual = {slot for slot, count in starts.items() if count >= max(2, len(cells) / 8)}
        longer = sum(bool(cell.after) for cell in cells) > 1 and self.column.style.places > 0
        readings = [self._reading(cell, usual, longer) for cell in cells]
        for n in self._spaced_otherwise(cells):
            doubt = readings[n].doubt or "its point or a gap is not where the others have it"
            readings[n] = replace(readings[n], doubt=doubt)
        return readings

    def _spaced_otherwise(self, cells: list[_Cell]) -> set[int]:
        """The decimal cells in which two figures are nearer or farther than in the others.

        Both their centres and their edges must say so, since figures may be of unequal widths.
        """
        if self.column.style.kind != "decimal":
            return set()
        sides = self.figures.fount.boxes[self.figures.digit, 2:]
        odd = set()
        for pair in pairwise(range(len(self.column.slots))):
            own = [n for n, cell in enumerate(cells) if cell.slots.keys() >= set(pair)]
            if len(own) > 2:
                a, b = ([cells[n].slots[slot] for n in own] for slot in pair)
                steps = self.x[b] - self.x[a]
                ways = np.array([steps, steps + sides[b, 0] - sides[a, 1]])
                apart = np.abs(ways - np.median(ways, axis=1, keepdims=True))
                unusual = (apart[0] > 0.33 * self.pitch) & (apart[1] > 0.2 * self.pitch)
                odd |= {own[n] for n in np.flatnonzero(unusual)}
        return odd

    def slotted(self) -> Panel:
        """The panel with the glyphs that stand in the slots of expected digits."""
        return [
            replace(cell.placed, glyphs={s: g for s, g in cell.slots.items() if digits[s] >= 0})
            for cell, digits in zip(self._cells(), self.expected, strict=True)
        ]

    def _cells(self) -> list[_Cell]:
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
        return self._digits(figures) if filled else ""

    def _seen(self) -> Floats:
        """Where each row has each expected digit, or any last one."""
        seen = np.full(self.expected.shape, np.nan)
        for n, placed in enumerate(self.panel):
            for slot, glyph in placed.glyphs.items():
                if self.figures.digit[glyph] == self.expected[n, slot] or slot == len(seen[n]) - 1:
                    seen[n, slot] = self.x[glyph]
        return seen

    def _places(self, seen: Floats) -> Floats:
        """Where the slots of each row are: a pattern for the panel, moved to fit the row."""
        ends = np.array([placed.x for placed in self.panel])
        for _ in range(2):
            pattern = self._pattern(seen - ends[:, None])
            ends = np.array(
                [_median(row - pattern, end) for row, end in zip(seen, ends, strict=True)]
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
        # Leading figures that are not printed may be matched, by chance, in the column before.
        half = self.pitch / 2
        for slot in range(len(pattern) - 1):
            agree = [
                self.figures.digit[glyph] == digit
                for x, y, digit in zip(
                    places[:, slot], self.lines, self.expected[:, slot], strict=True
                )
                if digit >= 0
                for glyph in self.figures.on_line(y, x - half, x + half)
            ]
            if sum(agree) > 0.6 * len(agree):
                break
            places[:, slot] = np.nan
        return places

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
        x = self.x[[glyph for glyph in line if self.figures.oddness[glyph] < 5]]
        apart = np.abs(x[:, None] - places).min(axis=0, initial=np.inf) / self.pitch
        return float(np.interp(apart, (0.15, 0.55), (1, 0)).sum())

    def _gather(self, placed: Placed, places: Floats, y: float) -> _Cell:
        cell = _Cell(placed, places, y, {}, [], [], [])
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
            reach = 1.75 if self.column.opens_decimals(first) else 1.35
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
                if _window(self.leaf.known, min(x), max(x), y, 0.3).mean(axis=0).min() < 0.5:
                    break
                run.append(glyph)
                reach = 1.35
        return run[1:]

    def _digits(self, glyphs: list[int]) -> str:
        return "".join(str(self.figures.digit[glyph]) for glyph in glyphs)

    def _reading(self, cell: _Cell, usual_starts: set[int], longer: bool) -> Reading:
        row, column = cell.placed.row, self.column
        sign, sign_doubt, sign_edge = self._sign(cell)
        shown = {slot: int(self.figures.digit[glyph]) for slot, glyph in cell.slots.items()}
        wanted = {slot for slot, digit in enumerate(column.digits[row]) if digit >= 0}
        first = min(shown, default=0)
        abridged = first > min(wanted) and first in usual_starts and self._clear_before(cell)
        off = column.units_off(row, shown, abridged) if shown else np.inf
        before, after = self._digits(cell.before), self._digits(cell.after)
        matches = off <= NEAR and not before.strip("0")
        clear = all(map(self.figures.is_clear, cell.glyphs)) and all(
            self.figures.is_clearly_not(glyph, column.digits[row, slot])
            for slot, glyph in cell.slots.items()
            if off > 1 and shown[slot] != column.digits[row, slot]
        )
        in_form = shown.keys() == {slot for slot in wanted if slot >= first or not abridged}
        cut_short = len(shown) > 1 and max(shown) < max(wanted) - 1
        if not shown:
            doubt = BLANK
        elif not clear:
            doubt = "a figure is not clear"
        elif (
            cell.among
            or (after and not longer)
            or self._inked(cell, sign_edge)
            or self._flanked(cell, sign_edge if sign else np.inf)
        ):
            doubt = "it has a mark that may be a figure"
        elif cut_short or (not matches and (before or not in_form)):
            doubt = "it has more or fewer figures than expected"
        else:
            doubt = sign_doubt
        after = after if column.style.kind == "decimal" or column.style.places else ""
        text = column.written(shown, before, after, sign) if shown else ""
        edges = [*cell.places[np.isfinite(cell.places)], *self.x[cell.glyphs], cell.placed.x]
        left, right = min(min(edges) - self.pitch / 2, sign_edge), max(edges) + self.pitch / 2
        resembles = 2 * sum(column.digits[row, s] == d for s, d in shown.items()) > len(wanted)
        glyphs, panel = tuple(cell.glyphs), self.panel[0].row
        return Reading(
            row, text, doubt, bool(matches), glyphs, left, right, cell.y, bool(resembles), panel
        )

    def _clear_before(self, cell: _Cell) -> bool:
        """Whether nothing like a figure stands just before the first one."""
        x = self.x[cell.slots[min(cell.slots)]]
        near = self.figures.on_line(cell.y, x - 1.35 * self.pitch, x - 1)
        return not any(map(self.figures.is_clear, near))

    def _inked(self, cell: _Cell, sign_edge: float) -> bool:
        """Whether a slot without a glyph is not clean paper."""
        taken = self.x[cell.glyphs]
        return any(
            _window(self.leaf.ink, x - 0.3 * self.pitch, x + 0.3 * self.pitch, cell.y, 0.4).sum()
            > 0.3 * self.lightest
            for slot, x in enumerate(cell.places)
            if slot not in cell.slots
            and np.isfinite(x)
            and np.abs(taken - x).min() > 0.6 * self.pitch
            and not (np.isfinite(sign_edge) and x < taken.min())
        )

    def _flanked(self, cell: _Cell, sign_edge: float) -> bool:
        """Whether ink enough for a figure stands in or by the cell, but not in the rows near it."""
        taken, half = self.x[cell.glyphs], 0.45 * self.pitch
        n = self.panel.index(cell.placed)
        near = self.lines[max(0, n - 3) : n] + self.lines[n + 1 : n + 4]
        # Beyond a point or a space; less far to the right, where the next column is ragged.
        left, right = taken.min() - 2.3 * self.pitch, taken.max() + 1.9 * self.pitch
        for glyph in self.figures.on_line(cell.y, left, right):
            x = self.x[glyph]
            if np.abs(taken - x).min() < 0.6 * self.pitch or sign_edge - half < x < taken.min():
                continue
            own, *others = (
                _window(self.leaf.ink, x - half, x + half, y, 0.6).sum() for y in (cell.y, *near)
            )
            usual = _median(np.array(others), 0)
            if own - usual > 0.6 * self.lightest and own > 2 * usual:
                return True
        return False

    def _marks_before(self, cell: _Cell, right: float, reach: int) -> tuple[Floats, float, Blots]:
        """The ink back to the figures before the cell, its left edge, and what may be signs."""
        left = min(float(np.nanmin(cell.places)), right) if self.column.signed else right
        left = float(max(0.0, left - reach * self.pitch))
        window = _window(self.leaf.ink, left, right, cell.y, 0.6).copy()
        for glyph in filter(
            self.figures.is_figure, self.figures.on_line(cell.y, left - HEIGHT, right)
        ):
            window[:, : max(0, round(self.x[glyph] + 0.6 * self.width - left))] = 0
        blots = Blots.of(window > 0.25)
        astray = np.abs(blots.y - window.shape[0] / 2) / HEIGHT
        hyphen = (blots.width >= 0.25 * HEIGHT) & (blots.height <= 0.6 * blots.width)
        wide = blots.width >= 0.4 * HEIGHT
        chosen = (wide & (astray < 0.4)) | (hyphen & (astray < 0.3))
        return window, left, blots.where(chosen & (blots.x > blots.width / 2))

    def _sign(self, cell: _Cell) -> tuple[str, str, float]:
        """The sign before the cell, any doubt of it, and where it begins.

        A sign that was taken for a figure is taken out of the cell.
        """
        column = self.column
        figures = [g for g in cell.glyphs if self.figures.is_clear(g)] or cell.glyphs
        if not cell.slots:
            return "", "", np.inf
        first = min(figures, key=lambda glyph: self.x[glyph])
        right = self.x[first] + self.figures.fount.boxes[self.figures.digit[first], 2] - 2
        for reach in _SIGN_REACH[: 1 + column.signed]:
            window, left, blots = self._marks_before(cell, right, reach)
            if len(blots.x):
                break
        expected = column.texts[cell.placed.row].startswith(column.style.sign(True))
        if not len(blots.x):
            faint = expected and window[:, -round(1.5 * self.pitch) :].sum() > 0.3 * HEIGHT
            return "", "its sign is not clear" if faint else "", np.inf
        n = int(blots.x.argmax())
        dash = bool(blots.height[n] <= min(0.4 * HEIGHT, 0.6 * blots.width[n]))
        edge = left + blots.x[n] - blots.width[n] / 2
        dark = _window(self.leaf.ink, edge, edge + blots.width[n], cell.y, 0.4).max() > 0.5
        plain = dash and dark and blots.width[n] > 0.45 * HEIGHT
        if not column.signed:
            full = min(cell.slots) <= np.argmax(column.digits[cell.placed.row] >= 0)
            stray = dash and dark and full and right - edge < 2 * self.pitch
            return "", "a minus may stand before it" if stray else "", np.inf
        cell.slots = {slot: glyph for slot, glyph in cell.slots.items() if self.x[glyph] > right}
        unclear = not dash if expected else dash and not plain
        if reach > _SIGN_REACH[0]:  # so far off, a dash may belong to something else
            unclear = unclear or (dash and not (expected and dark))
        cross = 0.75 < blots.height[n] / blots.width[n] < 1.3
        cross &= blots.area[n] < 0.55 * blots.width[n] * blots.height[n]
        sign = column.style.sign(True) if dash else "+" * bool(cross)
        return sign, "its sign is not clear" if unclear else "", edge


def _window(image: Floats, left: float, right: float, y: float, half: float) -> Floats:
    top, start = max(0, round(y - half * HEIGHT)), max(0, round(left))
    return image[top : round(y + half * HEIGHT) + 1, start : max(start, round(right)) + 1]


def _median(values: Floats, otherwise: float = np.nan) -> float:
    values = values[np.isfinite(values)]
    return float(np.median(values)) if values.size else otherwise
