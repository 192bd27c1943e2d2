"""A column of printed numbers, read in one notation."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import ceil, floor

from .blocks import Abbreviation, Head, find_heads
from .marks import marked_like, unmarked, without_remark, without_units
from .parse import MINUS, Unreadable, read_number
from .printed import Printed
from .scripts import western
from .shapes import Shapes
from .spec import SEXAGESIMAL, Notation
from .style import Style

DITTO = frozenset(
    ['"', '""', "„", "“", "”", "″", "〃", "''", "’’", ",,", "»", "do", "do.", "Do.", "ditto", "id."]
)
BLANK = frozenset(["", *MINUS, "--", "---", "..", "...", "....", "…", ". . .", "n/a", "N/A", "NA"])
_SIGNS = tuple(MINUS + "+")
_FOOTNOTE = re.compile(r"\s?(?:[*†‡§]+|\[\w{1,2}\]|\[\^[\w-]{1,30}\]|[ᵃᵇᶜ]|[¹²³⁴-⁹]\)?)$")
_KEPT = 500  # rows; the cells of a longer column would take too much memory once read
_SURVEYED = 200  # cells from which the column's habits are taken


def resolve_dittos(
    texts: list[str], carry_blanks: Sequence[bool] | None = None
) -> tuple[list[str], dict[int, int]]:
    """The texts with each ditto mark spelled out, and for each such row the row it copies."""
    if not carry_blanks and DITTO.isdisjoint(texts):
        return texts, {}
    spelled, copies, source = list(texts), {}, None
    for row, text in enumerate(texts):
        if source is not None and (
            text in DITTO or (not text and carry_blanks and carry_blanks[row])
        ):
            spelled[row], copies[row] = texts[source], source
        elif text not in BLANK:
            source = row
    return spelled, copies


@dataclass
class Column:
    """Cells are read when they are asked for, so that a long column costs little."""

    name: str
    texts: list[str]  # ditto marks are already spelled out
    shapes: Shapes
    notation: Notation
    given_heads: dict[int, Head] | None = None  # where blocks run along the rows of the table
    _continued: dict[int, Fraction] = field(default_factory=dict, init=False)
    _kept: dict[int, Printed | None] = field(default_factory=dict, init=False, compare=False)

    def __len__(self) -> int:
        return len(self.texts)

    @property
    def blanks(self) -> int:
        return sum(self.shapes.counts[text] for text in BLANK)

    def read_as(self, **changes: str | int | None) -> "Column":
        return replace(self, notation=replace(self.notation, **changes))  # type: ignore[arg-type]

    @cached_property
    def possible_heads(self) -> dict[int, Head]:
        """The cells that look abbreviated, whether or not the notation reads them so."""
        if self.given_heads is not None:
            return self.given_heads
        sexagesimal = self.notation.kind in SEXAGESIMAL
        if not self.shapes.may_abbreviate(sexagesimal):
            return {}
        return find_heads([self._figures(row) for row in range(len(self))], sexagesimal)

    @cached_property
    def sign_heads(self) -> dict[int, int]:
        """For each cell without a sign, the nearest row above it that has one."""
        heads, head = {}, None
        for row, text in enumerate(self.texts):
            if text in BLANK:
                continue
            if text.startswith(_SIGNS):
                head = row
            elif head is not None:
                heads[row] = head
        return heads

    def under_minus(self, row: int) -> bool:
        """Whether a cell has no sign, and the last sign above it is a minus."""
        return row in self.sign_heads and self.texts[self.sign_heads[row]][0] != "+"

    def _unmarked(self, text: str) -> str:
        """A text without its unit; or without a remark or the mark of a footnote, if that leaves
        it shaped like other cells."""
        text = without_units(text)[1]
        if text[-1:].isdecimal() and text[0].isdecimal():
            return text
        if (bare := without_remark(text)) != text and self.shapes.frequency(bare):
            return bare
        if text[-1:].isdecimal() or not (mark := _FOOTNOTE.search(text)):
            return text
        bare = text[: mark.start()]
        if mark[0][0].isdigit() and not re.search(r"[.,·][0-9 ]+$", bare):
            return text  # a power
        return bare if bare and self.shapes.frequency(bare) else text

    def _figures(self, row: int) -> str:
        """A cell without any marks, in the digits 0 to 9."""
        return western(unmarked(self._unmarked(self.texts[row]), False))[0]

    def abbreviation(self, row: int) -> Abbreviation | None:
        if not self.notation.blocks or row not in self.possible_heads:
            return None
        text = self._unmarked(self.texts[row])
        return Abbreviation.read(text, self.possible_heads[row], self.notation)

    def read(self, row: int) -> Printed | None:
        """A cell's number, or None for a blank. Raises :class:`Unreadable`.

        An abbreviated cell gets the leading figures that continue the run from its head.
        """
        text = self.texts[row]
        if text in BLANK:
            return None
        if short := self.abbreviation(row):
            cell = short.completed(self._lead(row, short))
        else:
            cell = read_number(self._unmarked(text), self.notation)
        if self.notation.carried_signs and self.under_minus(row):
            cell = replace(cell, value=-abs(cell.value), negative=True)
        if self.notation.floats:
            cell = cell.to_figures(
                self.notation.floats, max(abs(cell.value), self._size_beside(row))
            )
        elif figures := self.notation.figures:  # one that is no zero is no padding
            cell = cell.to_figures(
                max(figures, len(re.sub(r"\D", "", text).strip("0"))), cell.value
            )
        return cell if cell.text == text else replace(cell, text=text)

    def _size_beside(self, row: int) -> Fraction:
        """A float that should be zero has the errors of the numbers from which it came."""
        sizes = []
        for text in (self.texts[n] for n in (row - 1, row + 1) if 0 <= n < len(self)):
            with suppress(Unreadable):
                sizes.append(abs(read_number(text, self.notation).value))
        return min(sizes, default=Fraction(0)) / 10

    def readable(self, row: int) -> Printed | None:
        """As :meth:`read`, with None for a row that has no readable cell."""
        if row in self._kept:
            return self._kept[row]
        try:
            cell = self.read(row) if 0 <= row < len(self) else None
        except Unreadable:
            cell = None
        if len(self) <= _KEPT:
            self._kept[row] = cell
        return cell

    def _lead(self, row: int, short: Abbreviation) -> Fraction:
        head = self.possible_heads[row].row
        start = row
        while start > head and start not in self._continued:
            start -= 1
        size = self._continued.get(start, short.size(short.head.value))
        for later in range(start + 1, row + 1):
            try:
                if step := self.abbreviation(later):
                    cycles = self._nearest((size - step.tail) / step.modulus)
                    size = step.tail + step.modulus * max(0, cycles)
            except Unreadable:
                pass
            self._continued[later] = size
        return short.leading(size)

    def _nearest(self, cycles: Fraction) -> int:
        """Rounded; a step of just half a cycle, as from 43° to 30′, goes the way of the column."""
        if cycles.denominator != 2:
            return round(cycles)
        return floor(cycles) if self._falls else ceil(cycles)

    @cached_property
    def _falls(self) -> bool:
        full = (self.readable(row) for row in range(len(self)) if not self.abbreviated(row))
        sizes = [abs(cell.value) for cell in islice(filter(None, full), 3)]
        return bool(sizes) and sizes[-1] < sizes[0]

    @cached_property
    def habits(self) -> Style:
        """What the column's cells show between them: its minus sign, its padding and so on."""
        rows = [*range(0, len(self), len(self) // _SURVEYED + 1), *self.shapes.examples()]
        cells = [cell for row in rows if not self.abbreviated(row) and (cell := self.readable(row))]
        # The commonest shape has the first word, so that one misprint does not set a habit.
        cells.sort(key=lambda cell: -self.shapes.frequency(cell.text))
        habits = cells[0].style if cells else Style()
        for cell in cells:
            habits = habits.adopt(cell.style)
        bars = [cell.style.last_bar for row in rows if (cell := self.readable(row))]
        return replace(habits, last_bar=next(filter(None, bars), None))

    def _habits_at(self, row: int) -> Style:
        """Leading zeros are a habit only if no cell near the row does without them."""
        width, *others = self.habits.widths
        if width and width > 1:
            near = (n for n in range(max(0, row - 3), min(len(self), row + 4)) if n != row)
            leads = (re.search(r"\d+", self.texts[n]) for n in near if not self.abbreviated(n))
            if sum(len(lead[0]) < width for lead in leads if lead) > 1:
                return replace(self.habits, widths=(1, *others))
        return self.habits

    def abbreviated(self, row: int) -> bool:
        return bool(self.notation.blocks) and row in self.possible_heads

    def write(self, row: int, like: Printed, figures: Fraction, negative: bool) -> str:
        """A row's right text in the style of the cell ``like``, and abbreviated if the row is.

        ``figures`` are the true ones, and ``negative`` is the sign of the true quantity.
        """
        like = like.restyled(like.style.adopt(self._habits_at(row)))
        if self.notation.carried_signs:
            plus = ""
            if row in self.sign_heads and self.under_minus(row) == (figures < 0):
                figures = abs(figures)
            elif row in self.sign_heads or self.texts[row].startswith(_SIGNS):
                plus = "+" + like.style.sign(True).lstrip(MINUS)
            like = like.restyled(replace(like.style, plus=plus))
        own = self._unmarked(self.texts[row])
        text = self._figures_text(row, like, figures, negative)
        before, _, after = self.texts[row].partition(own) if own else ("", "", "")
        return before + marked_like(own, text, self.notation.plain) + after

    def _figures_text(self, row: int, like: Printed, figures: Fraction, negative: bool) -> str:
        if not like.unit:
            return like.style.write_fraction(figures)
        if self.abbreviated(row):
            text, head = self._unmarked(self.texts[row]), self.possible_heads[row]
            with suppress(Unreadable):
                short = Abbreviation.model(text, head, self.notation)
                return short.write(figures, like.style.last_bar)
        return like.write(figures, negated=negative if like.by_logarithm else like.negated)

    def agrees_around(self, row: int, unit: Fraction) -> bool:
        """Whether most cells near a row have this unit."""
        near = [self.readable(other) for other in range(row - 3, row + 4) if other != row]
        units = [cell.unit for cell in near if cell]
        return 4 * units.count(unit) >= 3 * len(units)

    def neighbour(self, row: int) -> Printed | None:
        """The nearby cell whose style a cell in this row would most likely have."""
        near = (self.readable(row + step * way) for step in range(1, 6) for way in (-1, 1))
        cells = list(islice(filter(None, near), 4))
        cells = cells or list(filter(None, map(self.readable, self.shapes.examples())))
        units = [cell.unit for cell in cells]
        return max(
            cells, key=lambda c: (units.count(c.unit), self.shapes.frequency(c.text)), default=None
        )
