"""The verdicts on a table of series."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from ...errors import quoted
from ...files import Edit
from ...output.typeset import Math
from ...rows import shifted_runs
from ..model import Cause, Cell, Section, tally
from .headings import Pattern, write_index
from .labels import find_labels
from .power_series import NoExactSeriesError, Terms
from .printed import DecimalError, PrintedSeries, guess_order, write_series
from .slips import Diagnosis, diagnose
from .table import Label, SeriesTable

Place: TypeAlias = tuple[int, int]

_FEWEST_FOR_MISFIT = 3
_CAUSES_OF_A_MISFIT = ("unexplained", "sign")  # what a wrong formula makes of a whole column


class SeriesJudge:
    """Judges every entry under the label that its row and column are found to have."""

    def __init__(self, table: SeriesTable) -> None:
        self.table, self.sheet = table, table.sheet
        self.rows = {row: label for row, label in table.rows.items() if label is not None}
        self.new_columns = find_labels(table, self.rows, table.columns, of_columns=True)
        self.columns = table.columns | self.new_columns
        self.new_rows = find_labels(table, self.rows, self.columns, of_columns=False)
        if len(self.columns) == 1 and len(self.new_rows) > 1:
            self.new_rows = {}  # in a single column, these are entries exchanged or displaced
        self.rows |= self.new_rows

    def truth(self, place: Place, order: int) -> Terms | None:
        if place[1] not in self.columns:
            return None
        return self.table.truth(self.rows.get(place[0]), self.columns[place[1]], order)

    def holds(self, place: Place, home: Place) -> bool:
        """Whether the entry at ``place`` is the true series of ``home``."""
        entry = self.table.entries.get(place)
        return isinstance(entry, PrintedSeries) and entry.coefficients == self.truth(
            home, entry.order
        )

    def strays(self, place: Place, home: Place) -> bool:
        return self.holds(place, home) and not self.holds(place, place)

    def name(self, place: Place) -> str:
        return f"{self.table.row_name(place[0])}, {self.sheet.headers[place[1]]}"

    def displacement(self, place: Place, terms: int) -> tuple[Cause, str] | None:
        """Cause and note, if the entry belongs to a neighbour."""
        row, column = place
        beside = [c for c in self.columns if c < column][-1:]
        beside += [c for c in self.columns if c > column][:1]
        neighbours = [(row - 1, column), (row + 1, column), *((row, c) for c in beside)]
        homes = [home for home in neighbours if self.holds(place, home)]
        for home in homes:
            if self.strays(home, place):
                return "swap", f"it is exchanged with the entry at {self.name(home)}"
        near = row - 1, row, row + 1
        for run, step in shifted_runs(
            near, lambda n, by: self.strays((n, column), (n + by, column))
        ):
            if row in run:
                return "shift", f"it belongs at {self.name((row + step, column))}"
        if homes and terms:
            cause: Cause = "repeat" if self.holds(homes[0], homes[0]) else "label"
            return cause, f"it is the series of {self.name(homes[0])}"
        return None

    def explain(self, place: Place, printed: PrintedSeries) -> Diagnosis:
        table = self.table
        alone = diagnose(printed, table.letters, table.style, partial(self.truth, place))
        moved = self.displacement(place, len(printed.coefficients))
        if moved is None or (moved[0] in ("repeat", "label") and alone.cause == "sign"):
            return alone
        # The entry's own order is that of a stranger; make sure of at least one true term.
        orders = range(printed.order, printed.order + 5)
        terms = next((terms for order in orders if (terms := self.truth(place, order))), {})
        return Diagnosis(*moved, terms)

    def entry_cell(self, place: Place) -> Cell:
        table, (row, column) = self.table, place
        entry, text = table.entries[place], self.sheet.columns[column][row]
        cell = Cell(
            table.part.name,
            table.row_name(row),
            self.sheet.headers[column],
            text,
            "unchecked",
            line=self.sheet.lines[row],
        )
        if row not in self.rows:
            return replace(cell, note="the index of its row is not a whole number or a fraction")
        if isinstance(entry, DecimalError):
            return replace(cell, note=str(entry))
        printed = entry if isinstance(entry, PrintedSeries) else None
        order = printed.order if printed else guess_order(text, table.letters)
        try:
            true = table.expansion(self.rows[row], self.columns[column], order)
        except NoExactSeriesError as reason:
            return replace(cell, note=str(reason))
        if printed is None:
            cell = replace(cell, verdict="unreadable", note=str(entry))
        elif printed.coefficients == true:
            cell = replace(cell, verdict="exact")
        else:
            found = self.explain(place, printed)
            cell, true = (
                replace(cell, verdict="error", cause=found.cause, note=found.note),
                found.terms,
            )
        right = text
        if cell.verdict != "exact":
            right = write_series(true, table.letters, table.style, printed)
        extra = {"order": str(order)}
        if column in self.new_columns:
            extra["read_as"] = self.heading(column)
        return replace(
            cell,
            corrected=right,
            value=write_series(true, table.letters, table.style),
            extra=extra,
            edits=(Edit(row, column, right),),
        )

    def heading(self, column: int) -> str:
        label = self.columns[column]
        return Pattern(label.pattern).write(dict(label.indices), self.sheet.headers[column])

    def label_cell(self, places: list[Place], row: str, column: str, texts: list[str]) -> Cell:
        """The one finding on a wrong label; ``texts`` are the printed label and the true one."""
        fitting = sum(self.holds(place, place) for place in places)
        count = f"{fitting} of its {len(places)} series are" if fitting < len(places) else None
        count = count or (f"all its {fitting} series are" if fitting > 1 else "its series is")
        true = Math(texts[1]).plain() if "^" in texts[1] else texts[1]
        note = f"{count} right for {true}"
        name = self.table.part.name
        return Cell(name, row, column, texts[0], "error", texts[1], cause="label", note=note)

    def heading_cell(self, column: int) -> Cell:
        places = [place for place in self.table.entries if place[1] == column]
        printed, right = self.sheet.headers[column], self.heading(column)
        cell = self.label_cell(places, "heading", printed, [printed, right])
        return replace(cell, line=self.sheet.header_line, edits=(Edit(-1, column, right),))

    def row_cell(self, row: int, label: Label) -> Cell:
        places = [place for place in self.table.entries if place[0] == row]
        fields = {name: self.sheet.columns[c][row] for name, c in self.table.index.items()}
        fields |= {name: write_index(value, fields[name]) for name, value in label.indices}
        printed, right = self.table.row_name(row), ", ".join(fields.values())
        cell = self.label_cell(places, printed, ", ".join(fields), [printed, right])
        edits = tuple(Edit(row, self.table.index[name], text) for name, text in fields.items())
        return replace(cell, line=self.sheet.lines[row], edits=edits)

    def cells(self) -> Iterator[Cell]:
        yield from map(self.heading_cell, self.new_columns)
        for row in self.table.rows:
            if row in self.new_rows:
                yield self.row_cell(row, self.new_rows[row])
            places = ((row, column) for column in self.columns)
            yield from (self.entry_cell(place) for place in places if place in self.table.entries)


def _misfit(table: SeriesTable, column: int, cells: dict[str, list[Cell]]) -> str | None:
    """The message for a column whose formula is likelier at fault than its print."""

    def failures(position: int) -> list[Cell]:
        """The column's failures, if they are most of it."""
        compared = cells[table.sheet.headers[position]]
        wrong = [cell for cell in compared if cell.cause in _CAUSES_OF_A_MISFIT]
        return wrong if 2 * len(wrong) > len(compared) else []

    header, pattern = table.sheet.headers[column], table.columns[column].pattern
    formula, compared, wrong = table.formulas[pattern], cells[header], failures(column)
    kin = (other for other, label in table.columns.items() if label.pattern == pattern)
    if not wrong or sum(len(failures(other)) for other in kin) < _FEWEST_FOR_MISFIT:
        return None
    return (
        f"The formula {quoted(formula.text)} does not fit the column {quoted(header)}: "
        f"{len(wrong)} of {len(compared)} series differ. In row {wrong[0].row} it gives "
        f"{quoted(wrong[0].value or '')} for {quoted(wrong[0].printed)}."
    )


def _withdrawn(cell: Cell) -> Cell:
    note = "the formula does not fit the column"
    return Cell(
        cell.table, cell.row, cell.column, cell.printed, "unchecked", note=note, line=cell.line
    )


def judge(table: SeriesTable) -> Section:
    judging, part, sheet = SeriesJudge(table), table.part, table.sheet
    cells = list(judging.cells())
    compared: dict[str, list[Cell]] = {header: [] for header in sheet.headers}
    for cell in cells:
        if cell.verdict in ("exact", "error") and cell.column in compared:
            compared[cell.column].append(cell)
    messages = {sheet.headers[column]: _misfit(table, column, compared) for column in table.columns}
    misfits = {header: message for header, message in messages.items() if message}
    cells = [_withdrawn(cell) if cell.column in misfits else cell for cell in cells]
    taken = {*table.columns, *table.index.values()}
    left = [quoted(h, 30) for n, h in enumerate(sheet.headers) if h and n not in taken]
    notes = (f"Columns that fit no heading pattern, and are not checked: {', '.join(left)}.",)
    return Section(
        part.name,
        part.kind,
        part.title,
        tally(cells),
        tuple(cells),
        notes=sheet.notes + (notes if left else ()),
        misfits=tuple(misfits.values()),
        proved=sum(cell.verdict != "unchecked" for cell in cells),  # all in exact arithmetic
        sheet=sheet,
    )
