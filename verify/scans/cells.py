"""Reading the cells of a panel: whatever figures stand in them, however many were expected."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .ink import HEIGHT, Floats, window
from .signs import Margin, Signs
from .slots import Cell, Slots, median

NEAR = 9  # units of the last place, within which a cell counts as matching the formula
BLANK = "nothing legible stands there"
_UNCLEAR = "a figure is not clear"
_OUT_OF_STEP = 0.3  # of a figure's width


@dataclass(frozen=True)
class CellReading:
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
    abridged: bool = False  # it lacks leading figures, as other cells of the panel do
    last: tuple[int, int] | None = None  # its last digit as due and as read, if the rest agree


class PanelReader:
    def __init__(self, slots: Slots) -> None:
        self.slots, self.column, self.figures = slots, slots.column, slots.figures
        self.ink, self.x, self.pitch = slots.leaf.ink, slots.x, slots.pitch
        self.lightest = float(self.figures.templates.shapes.sum(axis=(1, 2)).min())
        self.cells = cells = slots.cells()
        self.margins = [self._margin(cell, cell.glyphs) for cell in cells]
        for cell, margin in zip(cells, self.margins, strict=True):
            if margin and margin.mark and self.column.signed:  # it may have passed for a figure
                cell.slots = {s: g for s, g in cell.slots.items() if self.x[g] > margin.ends[0]}
        self.expected = slots.expected
        starts = Counter(min(cell.slots, default=-1) for cell in cells)
        self.starts = {slot for slot, count in starts.items() if count >= max(2, len(cells) / 8)}
        self.longer = sum(bool(cell.after) for cell in cells) > 1 and self.column.style.places > 0
        self.gaps = self._gaps()
        self.usual_gaps = np.array([median(gaps) for gaps in self.gaps.T])

    def negative_margins(self) -> list[Margin]:
        pairs = zip(self.cells, self.margins, strict=True)
        return [
            margin for cell, margin in pairs if margin and self.column.negative(cell.placed.row)
        ]

    def read(self, signs: Signs) -> list[CellReading]:
        readings = [self._reading(n, signs) for n in range(len(self.cells))]
        return [
            self._with_a_figure_more_or_less(n, reading, signs) or reading
            for n, reading in enumerate(readings)
        ]

    def _gaps(self) -> Floats:
        """For each decimal cell the spare room after each slot, such as a point takes."""
        gaps = np.full((len(self.cells), len(self.column.slots) - 1), np.nan)
        for n, cell in enumerate(self.cells if self.column.style.kind == "decimal" else ()):
            for (slot, a), (following, b) in pairwise(cell.slots.items()):
                if following == slot + 1:
                    gaps[n, slot] = self.figures.gaps(a, b) / self.pitch
        return gaps

    def _reading(self, n: int, signs: Signs) -> CellReading:
        cell, digits, column, figures = self.cells[n], self.expected[n], self.column, self.figures
        row, margin = cell.placed.row, self.margins[n]
        sign, sign_doubt, sign_edge = self._sign(n, margin, signs)
        shown = {slot: int(figures.digit[glyph]) for slot, glyph in cell.slots.items()}
        wanted = {slot for slot, digit in enumerate(digits) if digit >= 0}
        first = min(shown, default=0)
        abridged = first > min(wanted) and first in self.starts
        abridged = abridged and not self._figure_beside(cell.slots[first], -1)
        off = column.units_off(row, shown, abridged) if shown else np.inf
        before, after = self.slots.digits(cell.before), self.slots.digits(cell.after)
        matches = off <= NEAR and not before.strip("0")
        clear = all(map(figures.is_clear, cell.glyphs)) and all(
            figures.is_clearly_not(glyph, digits[slot])
            for slot, glyph in cell.slots.items()
            if off > 1 and shown[slot] != digits[slot]
        )
        due = {slot for slot in wanted if slot >= first or not abridged}
        mark_edge = margin.edge if margin and column.signed else np.inf
        if not shown:
            doubt = BLANK
        elif not clear:
            doubt = _UNCLEAR
        elif (
            cell.among
            or (after and not self.longer)
            or self._inked(cell, due, mark_edge)
            or self._flanked(n, mark_edge if sign else np.inf)
        ):
            doubt = "it has a mark that may be a figure"
        elif self._cut_short(n, abridged) or (not matches and (before or shown.keys() != due)):
            doubt = "it has more or fewer figures than expected"
        elif (np.abs(self.gaps[n] - self.usual_gaps) > _OUT_OF_STEP).any():
            doubt = "its point or a gap is not where the others have it"
        else:
            doubt = sign_doubt
        after = after if column.style.kind == "decimal" or column.style.places else ""
        text = column.written(shown, before, after, sign) if shown else ""
        edges = [*cell.places[np.isfinite(cell.places)], *self.x[cell.glyphs], cell.placed.x]
        left, right = min(min(edges) - self.pitch / 2, sign_edge), max(edges) + self.pitch / 2
        resembles = 2 * sum(digits[slot] == digit for slot, digit in shown.items()) > len(wanted)
        end = len(digits) - 1
        rest_agree = all(digits[slot] == shown[slot] for slot in shown.keys() - {end})
        return CellReading(
            row,
            text,
            doubt,
            bool(matches),
            tuple(cell.glyphs),
            left,
            right,
            cell.y,
            resembles=bool(resembles),
            panel=self.slots.panel[0].row,
            abridged=abridged,
            last=(int(digits[end]), shown[end]) if end in shown and rest_agree else None,
        )

    def _with_a_figure_more_or_less(
        self, n: int, first: CellReading, signs: Signs
    ) -> CellReading | None:
        """A decimal cell that does not fit its slots, read by its own figures and gaps.

        The figure must be added or dropped within the cell. At an end it may be a neighbour's,
        or have failed to print.
        """
        if not first.doubt:
            return None
        cell, digits, figures = self.cells[n], self.expected[n], self.figures
        printed = np.flatnonzero((digits >= 0) & np.isfinite(cell.places)).tolist()
        for start in printed:
            slots = [slot for slot in printed if slot >= start]
            if len(slots) < 3 or start not in {printed[0], *self.starts}:
                continue
            left, right = cell.places[[start, slots[-1]]] + np.array([-1.6, 1.6]) * self.pitch
            run = list(filter(figures.is_figure, figures.on_line(cell.y, left, right)))
            if not _slipped(self.slots.digits(run), "".join(map(str, digits[slots]))):
                continue
            if self._figure_beside(run[0], -1) or self._figure_beside(run[-1], 1):
                continue
            usual = self.usual_gaps[slots[:-1]]
            parted = [self.column.mark_after(slot) for slot in slots[:-1]]
            wide = usual > _OUT_OF_STEP / 2
            gaps = figures.gaps(run[:-1], run[1:]) / self.pitch
            breaks = np.sort(np.argsort(-gaps)[: wide.sum()])
            if len(breaks) < wide.sum() or np.isnan(usual).any() or any(np.array(parted)[~wide]):
                continue
            gaps[breaks] -= usual[wide]
            sign, doubt, edge = self._sign(n, self._margin(cell, run), signs)
            alone = Cell(cell.placed, cell.places, cell.y, {}, [], run, [])
            if (
                doubt
                or self._inked(alone, set(slots), edge if sign else np.inf)
                or np.abs(gaps).max() > _OUT_OF_STEP / 2
            ):
                continue
            marks = dict(zip(breaks.tolist(), np.array(parted)[wide], strict=True))
            text = "".join(d + marks.get(at, "") for at, d in enumerate(self.slots.digits(run)))
            text = self.column.mark_before(start) + text + self.column.mark_after(slots[-1])
            return replace(
                first,
                text=sign + text,
                doubt="",
                matches=False,
                glyphs=tuple(run),
                left=min(first.left, edge, self.x[run[0]] - self.pitch / 2),
                right=max(first.right, self.x[run[-1]] + self.pitch / 2),
            )
        return None

    def _cut_short(self, n: int, abridged: bool) -> bool:
        """Whether it ends early. One place less is no doubt where the places vary, or for a 0."""
        shown, last = self.cells[n].slots, len(self.column.slots) - 1
        if last in shown or (len(shown) < 2 and not abridged):
            return False
        full = np.mean([last in cell.slots for cell in self.cells])
        return max(shown) < last - 1 or bool(full > 0.9 and self.expected[n, last])

    def _figure_beside(self, glyph: int, way: int) -> bool:
        """Whether something like a figure stands just before (-1) or after (1) this one."""
        left, right = sorted(self.x[glyph] + way * np.array([1, 1.35 * self.pitch]))
        near = self.figures.on_line(self.figures.line[glyph], left, right)
        return any(map(self.figures.is_clear, near))

    def _inked(self, cell: Cell, due: set[int], sign_edge: float) -> bool:
        """Whether a slot without a glyph is not clean paper. A spare one may hold a raised mark."""
        taken, half = self.x[cell.glyphs], 0.3 * self.pitch
        return any(
            window(self.ink, x - half, x + half, cell.y, 0.4).sum() > 0.3 * self.lightest
            and (slot in due or not self._raised(x, cell.y))
            for slot, x in enumerate(cell.places)
            if slot not in cell.slots
            and np.isfinite(x)
            and np.abs(taken - x).min() > 0.6 * self.pitch
            and not (np.isfinite(sign_edge) and x < taken.min())
        )

    def _raised(self, x: float, y: float) -> bool:
        """Whether the ink there stays off the foot of the line, as asterisks and unit marks do."""
        foot = window(self.ink, x - 0.3 * self.pitch, x + 0.3 * self.pitch, y + 0.3 * HEIGHT, 0.15)
        return bool(foot.sum() < 0.05 * self.lightest)

    def _flanked(self, n: int, sign_edge: float) -> bool:
        """Whether ink enough for a figure stands in or by the cell, but not in the rows near it."""
        cell, lines = self.cells[n], self.slots.lines
        taken, half = self.x[cell.glyphs], 0.45 * self.pitch
        near = lines[max(0, n - 3) : n] + lines[n + 1 : n + 4]
        # Beyond a point or a space; less far to the right, where the next column is ragged.
        left, right = taken.min() - 2.3 * self.pitch, taken.max() + 1.9 * self.pitch
        for glyph in self.figures.on_line(cell.y, left, right):
            x = self.x[glyph]
            if np.abs(taken - x).min() < 0.6 * self.pitch or sign_edge - half < x < taken.min():
                continue
            own, *others = (
                window(self.ink, x - half, x + half, y, 0.6).sum() for y in (cell.y, *near)
            )
            usual = median(np.array(others), 0)
            if (
                own - usual > 0.6 * self.lightest
                and own > 2 * usual
                and not self._raised(x, cell.y)
            ):
                return True
        return False

    def _margin(self, cell: Cell, glyphs: list[int]) -> Margin | None:
        if not cell.slots:
            return None
        first = min([*filter(self.figures.is_clear, glyphs)] or glyphs, key=self.x.__getitem__)
        places = cell.places[np.isfinite(cell.places) & self.column.signed]
        return Margin.of(self.slots.leaf, self.figures, first, places, cell.y, self.pitch)

    def _sign(self, n: int, margin: Margin | None, signs: Signs) -> tuple[str, str, float]:
        """The sign before a cell, any doubt of it, and where it begins or should."""
        cell, column = self.cells[n], self.column
        if margin is None:
            return "", "", np.inf
        if not column.signed:
            full = min(cell.slots) <= np.argmax(self.expected[n] >= 0)
            return (
                "",
                "a minus may stand before it" * bool(full and margin.may_hold_minus()),
                np.inf,
            )
        sign, clear = signs.read(margin, column.negative(cell.placed.row))
        clear = clear or (column.carried_signs and not margin.mark)
        edge = min(margin.edge, signs.span(margin)[0])
        return (
            column.style.sign(True) if sign == "-" else sign,
            "its sign is not clear" * (not clear),
            edge,
        )


def doubt_confused_ends(columns: list[list[CellReading]]) -> None:
    """Doubt the cells in which one last digit is again and again read as a certain other.

    Last figures are no examples, so none shows what a 9 is like with a ″ or a rule against it.
    An author's errors, unlike a confusion, fall on the other digits too.
    """
    pairs = Counter(cell.last for cells in columns for cell in cells if cell.last)
    far = Counter({(a, b): count for (a, b), count in pairs.items() if abs(a - b) > 1})
    confused = set()
    for (digit, read), count in far.items():
        due, due_far = (sum(n for (a, _), n in c.items() if a == digit) for c in (pairs, far))
        elsewhere = (far.total() - due_far) / max(1, pairs.total() - due)
        if count >= 3 and count / due > 4 * elsewhere:
            confused.add((digit, read))
    for cells in columns:
        for n, cell in enumerate(cells):
            if cell.last in confused and not cell.doubt:
                cells[n] = replace(cell, doubt=_UNCLEAR)


def _slipped(read: str, expected: str) -> bool:
    """Whether one has a figure more than the other, and not at an end. Last figures may differ."""
    short, long = sorted((read, expected), key=len)
    if len(long) != len(short) + 1 or (int(read[-1]) - int(expected[-1])) % 10 not in (9, 0, 1):
        return False
    extra = [at for at in range(len(long)) if (long[:at] + long[at + 1 :])[:-1] == short[:-1]]
    return bool(extra) and extra[0] > 0 and extra[-1] < len(short)
