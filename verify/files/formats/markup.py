"""What the readers of markup share: from tables, rows, cells and text as they come to grids."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from ... import limits
from ...errors import InputError
from ..grid import MERGED, Document, Grid, Patch, Patcher, Provenance, Row, Unwritable, caption_from
from ..layout.headers import is_numeric
from ..storage import Decoded
from .atoms import Atom, Doubt, Escape, characters, doubt_of, doubted, rewritten, text_of, uneven
from .faces import Palette
from .text import preformatted

BREAK = Atom("\u2028")  # of a line within a cell
_ACROSS = re.compile(r"\d[^\S\u2028]*\u2028\s*\d")
TO_THE_END = 10**9  # of its group: the rows that a cell may cover
_WORDS_OF_A_BLOCK = 8  # a style round so many is that of whole lines, and not a mark on a number
_NOTED = 5  # kinds of unknown markup that the notes on a table name


@dataclass
class Box:
    """A cell as the markup has it."""

    at: int
    across: int = 1
    down: int = 1
    label: bool = False
    atoms: list[Atom] = field(default_factory=list)


@dataclass
class Table:
    rows: list[list[Box]] = field(default_factory=list)
    caption: list[Atom] = field(default_factory=list)
    placeholders: bool = False  # a cell that is merged into the one above is still written, empty
    notes: dict[str, None] = field(default_factory=dict)
    outside: list[Atom] = field(default_factory=list)  # where text went before the table began
    told: int = 0  # cells whose text has gone into the caption of a table within
    groups: list[tuple[int, int]] = field(default_factory=list)  # of rows: each one's rank and end


def span(text: str | None) -> int:
    """The number in ``colspan="3"``."""
    found = re.match(r"\s*\+?([0-9]{1,9})", text or "")
    return max(1, int(found[1])) if found else 1


class Builder:
    def __init__(self, decoded: Decoded, escape: Escape) -> None:
        self.decoded, self.source, self.escape = decoded, decoded.text, escape
        self.grids: list[Grid] = []
        self.tables: list[Table] = []  # that are open
        self.paragraphs: list[tuple[str, bool]] = []
        self.atoms: list[Atom] = []  # where text goes now: a paragraph, a caption or a cell
        self._breaks = [found.end() for found in re.finditer(r"\r\n?|\n", self.source)]
        self._fields = 0
        self.palette = Palette(self.source)

    def document(self, format: str) -> Document:
        while self.tables:
            self.close_table()
        return Document(format, self.grids, self.decoded.with_patches)

    def line(self, at: int) -> int:
        return bisect_right(self._breaks, at) + 1

    def require_depth(self, depth: int, at: int) -> None:
        if depth > limits.MARKUP_NESTING:
            raise InputError(
                f"line {self.line(at)}: the markup is nested deeper than the limit of "
                f"{limits.MARKUP_NESTING}"
            )

    @property
    def box(self) -> Box | None:
        """The cell that is open."""
        rows = self.tables[-1].rows if self.tables else []
        return rows[-1][-1] if rows and rows[-1] and rows[-1][-1].atoms is self.atoms else None

    def doubt(self, what: str) -> None:
        """Something in this cell was not understood."""
        self.atoms.append(doubted(what))

    def paragraph(self, heading: bool = False) -> None:
        """End a paragraph; within a table, a line."""
        if self.tables:
            self.atoms.append(BREAK)
        else:
            if text := text_of(self.atoms):
                self.paragraphs = [*self.paragraphs[-8:], (text, heading)]
            self.atoms = []

    def open_table(self, at: int, *, placeholders: bool = False) -> None:
        self.require_depth(len(self.tables), at)
        if not self.tables:
            self.paragraph()
        self.tables.append(Table(placeholders=placeholders, outside=self.atoms))
        self.atoms = []

    def open_caption(self) -> None:
        if self.tables:
            self.atoms = self.tables[-1].caption
            self.atoms.append(Atom(" "))

    def open_row(self) -> None:
        if self.tables:
            self.tables[-1].rows.append([])
            self.atoms = []

    def open_cell(self, at: int, across: int = 1, down: int = 1, label: bool = False) -> None:
        if self.tables:
            if not self.tables[-1].rows:
                self.open_row()
            self.tables[-1].rows[-1].append(box := Box(at, across, down, label))
            self.atoms = box.atoms

    def close_group(self, rank: int) -> None:
        """End a group of rows, which no cell outlasts. A head ranks below 0, a foot above."""
        if self.tables:
            table = self.tables[-1]
            for n in range(table.groups[-1][1] if table.groups else 0, len(table.rows)):
                for box in table.rows[n]:
                    box.down = min(box.down, len(table.rows) - n)
            table.groups.append((rank, len(table.rows)))
            self.atoms = []

    def close_table(self) -> None:
        if not self.tables:
            return
        self.close_group(0)
        table = self.tables.pop()
        starts = [0, *(stop for _, stop in table.groups)]
        ranked = sorted((rank, a, b) for a, (rank, b) in zip(starts, table.groups, strict=False))
        table.rows = [row for _, start, stop in ranked for row in table.rows[start:stop]]
        self.atoms = table.outside
        if self.tables and all(len(row) < 2 for row in table.rows):  # the lines of one cell
            for row in filter(None, table.rows):
                self.atoms += [*row[0].atoms, BREAK]
            return
        for frame in self.tables:  # a title may stand in the frame round a table
            boxes = [box for row in frame.rows[:3] for box in row[:3]]
            self.paragraphs += [(text_of(box.atoms), False) for box in boxes[frame.told :]]
            frame.told = len(boxes)
        cells: list[dict[int, list[Atom]]] = []
        rows = list(self._rows(table, cells))
        caption = text_of(table.caption)[:300] or caption_from(self.paragraphs)
        if any(is_numeric(text) for row in rows for text in row.texts):
            self.paragraphs = []
        patch = partial(_patch, cells, self.source, self.escape)
        self.grids.append(Grid(list(rows), patch, caption, notes=tuple(table.notes)))

    def _rows(self, table: Table, cells: list[dict[int, list[Atom]]]) -> Iterator[Row]:
        """The rows with their spans laid out. ``cells`` gets the atoms of each, under its key."""
        covered: dict[int, tuple[int, str]] = {}  # by column: the last row, and what stands there
        above: dict[int, Provenance] = {}
        width = max((sum(box.across for box in row) for row in table.rows), default=0)
        for n, boxes in enumerate(each for row in table.rows for each in _unstacked(row)):
            if not table.placeholders and sum(box.across for box in boxes) == width:
                covered.clear()  # a row that is complete has no room for a cell from above
            texts: list[str] = []
            placed: dict[int, Box] = {}
            for box in boxes:
                while covered.get(len(texts), (-1,))[0] >= n and not table.placeholders:
                    texts.append(covered[len(texts)][1])
                column, text = len(texts), text_of(box.atoms)
                if column + box.across > limits.COLUMNS:
                    raise InputError(
                        f"line {self.line(box.at)}: a row has more than {limits.COLUMNS:,} "
                        "columns, the limit"
                    )
                if not text and covered.get(column, (-1,))[0] >= n:
                    text = covered[column][1]
                else:
                    placed[column] = box
                texts += [text, *[""] * (box.across - 1)]
                for k in range(box.across if box.down > 1 else 0):
                    covered[column + k] = n + box.down - 1, MERGED if text and not k else ""
            while covered.get(len(texts), (-1,))[0] >= n:
                texts.append(covered[len(texts)][1])
            self._fields += len(texts)
            if self._fields > limits.FIELDS:
                raise InputError(f"its tables have more than {limits.FIELDS:,} cells, the limit")
            if any(text not in ("", MERGED) for text in texts):
                cells.append({column: box.atoms for column, box in placed.items()})
                yield (last := self._row(table, texts, placed, len(cells) - 1, above))
                above = {k: known for k, known in last.provenance.items() if k not in last.spans}

    def _row(
        self,
        table: Table,
        texts: list[str],
        placed: dict[int, Box],
        key: int,
        above: dict[int, Provenance],
    ) -> Row:
        starts = {
            n: next((a.start for a in box.atoms if a.start >= 0 and a.text.strip()), box.at)
            for n, box in placed.items()
        }
        first = self.line(next(starts[n] for n in placed if texts[n]))
        lines = [
            self.line(starts[n]) if n in placed and texts[n] else first for n in range(len(texts))
        ]
        spans = {n: box.across for n, box in placed.items() if box.across > 1 and texts[n]}
        doubts = {n: known for n, known in above.items() if texts[n : n + 1] == [MERGED]}
        for n, box in placed.items():
            if (
                doubt := doubt_of(box.atoms, texts[n])
                or _broken(box, texts[n])
                or uneven(box.atoms)
            ):
                doubts[n] = Provenance(str(doubt))
                if len(table.notes) < _NOTED and (not texts[n] or is_numeric(texts[n])):
                    table.notes[f"Not understood: {doubt.what}."] = None
        doubts |= dict.fromkeys(spans, Provenance("it stands across several columns"))
        label = all(box.label for n, box in placed.items() if texts[n])
        return Row(texts, first, key, label, spans, doubts, lines if max(lines) > first else ())

    def plain_text(self, atoms: list[Atom]) -> None:
        """Text that is shown as it stands, and may have tables drawn in it."""
        if not atoms or len(re.findall(r"\d\s", "".join(atom.text for atom in atoms))) < 4:
            return
        places, doubts, line = list[Atom](), dict[int, str](), 0
        for atom in characters(atoms, self.source):
            places += [atom._replace(text=c) for c in atom.text]
            line += atom.text == "\n"
            if atom.doubt and len(atom.doubt.unless.split()) < _WORDS_OF_A_BLOCK:
                doubts[line] = str(atom.doubt)
        text = "".join(atom.text for atom in places)
        for line, found in enumerate(re.finditer(r"(?m)^.*$", text)):
            if doubt := uneven(places[found.start() : found.end()]):
                doubts.setdefault(line, str(doubt))
        first = self.line(next((atom.start for atom in atoms if atom.start >= 0), 0))
        for n, grid in enumerate(preformatted(text, first, doubts)):
            before = [] if n else self.paragraphs
            caption = caption_from([*before, (grid.caption, False)])
            patch = partial(_patch_within, grid.patch, places, self.source, self.escape)
            self.grids.append(replace(grid, patch=patch, caption=caption))
        self.paragraphs = []


def _broken(box: Box, text: str) -> Doubt | None:
    """Figures on two lines would be read as the groups of one number."""
    if (
        BREAK in box.atoms
        and is_numeric(text)
        and _ACROSS.search("".join(a.text for a in box.atoms))
    ):
        return Doubt("a line break among its figures")
    return None


def _unstacked(row: list[Box]) -> list[list[Box]]:
    """A row whose cells each hold a whole column of figures, as the rows that it shows."""
    if len(row) < 2 or not all(BREAK in box.atoms for box in row):
        return [row]
    stacks = []
    for box in row:
        lines: list[list[Atom]] = [[]]
        for atom in box.atoms:
            lines += [[]] if atom == BREAK else []
            lines[-1].append(atom)
        stacks.append([line for line in lines if text_of(line)])
    figures = [is_numeric(text_of(line)) for stack in stacks for line in stack]
    if len(set(map(len, stacks))) > 1 or len(stacks[0]) < 2 or 4 * sum(figures) < 3 * len(figures):
        return [row]
    return [
        [replace(box, atoms=line, down=1) for box, line in zip(row, lines, strict=True)]
        for lines in zip(*stacks, strict=True)
    ]


def _patch(
    cells: list[dict[int, list[Atom]]],
    source: str,
    escape: Escape,
    key: int,
    column: int,
    text: str,
) -> list[Patch]:
    if column not in cells[key]:
        raise Unwritable("the cell is merged with another")
    return rewritten(cells[key][column], source, text, escape)


def _patch_within(
    inner: Patcher,
    places: list[Atom],
    source: str,
    escape: Escape,
    key: int,
    column: int,
    text: str,
) -> list[Patch]:
    [patch] = inner(key, column, text)
    return rewritten(places[patch.start : patch.end], source, patch.text, escape)
