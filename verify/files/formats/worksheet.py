"""What the readers of spreadsheets share: from cells by row and column to a grid."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from math import isfinite
from typing import NamedTuple

from ... import limits
from ...errors import InputError, number_of
from ...notation import Unreadable, read_number
from ...notation.decimals import decimal
from ...notation.marks import without_units
from ..grid import MERGED, Grid, Patcher, Provenance, Row, unwritable
from .atoms import LOWERED, RAISED, Atom, Doubt, doubt_of, shifted
from .display import Shown, display
from .numbers import kind_of, restore_zeros

# What a format multiplies by: nothing, a percentage, days to hours, and scaling commas.
_SCALES = (1, 100, 24, Fraction(1, 10**3), Fraction(1, 10**6))
_LAST_DAY = 2_957_000  # in the year 9995; no later date can be shown


class Font(NamedTuple):
    """What the type of some text does to its meaning."""

    shift: int = 0  # 1 for a superscript, -1 for a subscript
    struck: bool = False


def rich_text(runs: Iterable[tuple[str, Font]]) -> Shown:
    """A text in several types. What is struck out is left out, unless nothing else is there."""
    every = [(text, font) for text, font in runs if text]
    kept = [run for run in every if not run[1].struck]
    kept = kept if any(text.strip() for text, _ in kept) else every
    atoms, mixed = [], len({font.shift for text, font in kept if text.strip()}) > 1
    for text, font in kept:
        table = RAISED if font.shift > 0 else LOWERED
        atoms += shifted([Atom(text)], "", table) if font.shift and mixed else [Atom(text)]
    text = "".join(atom.text for atom in atoms).strip()
    doubt = doubt_of(atoms, text)
    if any(font.struck for _, font in every):
        doubt = Doubt("struck-out text", fault="which may or may not be meant")
    return Shown(text, str(doubt or ""))


def zeros_note(count: int) -> tuple[str, ...]:
    note = (
        f"{number_of(count, 'number')} without a format had lost trailing zeros, and got as many "
        "places as the rest of the column."
    )
    return (note,) if count else ()


def _behind(shown: Shown, number: float) -> str:
    """A stored number in the unit of its text, as 1.125 for 1.13%, if the text is rounded."""
    try:
        cell = read_number(without_units(shown.text)[1], "point")
    except Unreadable:
        return ""
    if shown.excess is not None:
        excess = shown.excess * cell.unit * (-1 if shown.text.startswith(("-", "−")) else 1)
        return decimal(cell.value + excess, 20) if excess else ""
    for scale in _SCALES:
        value = Fraction(f"{number:.15g}") * scale  # a spreadsheet works to fifteen figures
        if 2 * abs(value - cell.value) <= cell.unit and (scale == 1 or cell.value):
            return "" if value == cell.value else decimal(value, 20)
    return ""


@dataclass
class Worksheet:
    """Rows count from 1 and are their own keys; columns count from 0."""

    name: str
    texts: dict[int, list[str]] = field(default_factory=dict)
    loose: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))  # by column
    spans: dict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    provenance: dict[int, dict[int, Provenance]] = field(default_factory=lambda: defaultdict(dict))
    unsaved: int = 0  # formulas that have no value
    fields: int = 0

    def put(
        self,
        row: int,
        column: int,
        shown: Shown,
        *,
        loose: bool = False,
        number: float | None = None,
        formula: bool = False,
    ) -> None:
        """``loose`` is a number that has no format to give it its places. ``number`` is what the
        cell stores."""
        if not (text := shown.text):
            return
        texts = self.texts.setdefault(row, [])
        self.fields += max(1, column + 1 - len(texts))
        if column >= limits.COLUMNS or self.fields > limits.FIELDS:
            raise InputError(
                f"row {row}: it passes the limit of {limits.COLUMNS:,} columns or "
                f"{limits.FIELDS:,} cells"
            )
        texts += [""] * (column + 1 - len(texts))
        texts[column] = text
        rounded = number is not None and isfinite(number) and shown.excess != 0
        stored = _behind(shown, number or 0) if rounded else ""
        if stored or formula or shown.doubt:
            self.provenance[row][column] = Provenance(shown.doubt, stored, formula)
        if loose:
            self.loose[column].append(row)

    def put_number(
        self,
        place: tuple[int, int],
        number: float,
        style: tuple[str, Font],
        date: Callable[[float], object],
        formula: bool = False,
    ) -> None:
        """A number under the number format and the font of its style."""
        code, font = style
        kind, shown = kind_of(number, code), display(number, code)
        if kind == "date" and 0 <= number < _LAST_DAY:
            shown = Shown(str(date(number)))
        if font.struck:
            shown = shown._replace(doubt=rich_text([(shown.text, font)]).doubt)
        self.put(*place, shown, loose=kind == "general", number=number, formula=formula)

    def doubt(self, rows: range, columns: range, why: Doubt) -> None:
        for row in filter(rows.__contains__, self.texts):
            for column in columns[: max(0, len(self.texts[row]) - columns.start)]:
                known = self.provenance[row].get(column, Provenance())
                self.provenance[row][column] = known._replace(doubt=str(why))

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        if any(self.texts.get(row, [])[column : column + 1]):
            if across > 1:
                self.spans[row][column] = across
            for below in range(row + 1, row + min(down, len(self.texts))):
                if below in self.texts:
                    self.put(below, column, Shown(MERGED))

    def grid(self, patch: Patcher = unwritable) -> Grid:
        restored = 0
        for column, rows in self.loose.items():
            texts = [self.texts[row][column] for row in rows]
            restored += restore_zeros(texts, range(len(rows)))
            for row, text in zip(rows, texts, strict=True):
                self.texts[row][column] = text
        width = max(map(len, self.texts.values()), default=0)
        if width * len(self.texts) > limits.FIELDS:
            raise InputError(f"a sheet has more than {limits.FIELDS:,} cells, the limit")
        grid = Grid([], patch, sheet=self.name, notes=zeros_note(restored))
        for row, texts in sorted(self.texts.items()):
            if row - 1 not in self.texts:
                grid.rows.append(Row([], row - 1, row - 1))
            texts += [""] * (width - len(texts))
            spans, known = self.spans.get(row, {}), self.provenance.get(row, {})
            grid.rows.append(Row(texts, row, row, spans=spans, provenance=known))
        if self.unsaved:
            grid.notes += (
                f"{number_of(self.unsaved, 'formula')} without a saved value: open the workbook in "
                "a spreadsheet and save it.",
            )
        return grid
