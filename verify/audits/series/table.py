"""A ``[[series]]`` part of a description, read and matched with its file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ...errors import InputError, hint, quoted
from ...files import Sheet, read_sheet
from ...formula import Formula
from ...formula.evaluator import CONSTANTS
from ..description import Entry, Part
from .expansion import ORDER, expand
from .headings import Pattern, read_index
from .power_series import Letters, NoExactSeriesError, Terms
from .printed import PrintedSeries, SeriesStyle, UnreadableError, read_series

MOST_ENTRIES = 20_000
MOST_LETTERS = 8


@dataclass(frozen=True)
class Label:
    """What a row or a column stands for: its indices and, for a column, which formula."""

    indices: tuple[tuple[str, Fraction], ...]
    pattern: str = ""

    @staticmethod
    def of(indices: Mapping[str, Fraction], pattern: str = "") -> "Label":
        return Label(tuple(indices.items()), pattern)


@dataclass(frozen=True)
class SeriesTable:
    """Rows and columns are keyed by their positions in the sheet."""

    part: Part
    sheet: Sheet
    letters: Letters
    style: SeriesStyle
    formulas: dict[str, Formula]  # by heading pattern
    index: dict[str, int]  # the columns that label the rows
    rows: dict[int, Label | None]  # None where an index is not a number
    columns: dict[int, Label]
    entries: dict[tuple[int, int], PrintedSeries | UnreadableError]
    _known: dict[tuple[Label, Label], tuple[int, Terms]] = field(default_factory=dict)
    _failed: dict[tuple[Label, Label, int], str] = field(default_factory=dict)

    def expansion(self, row: Label, column: Label, order: int) -> Terms:
        """The true terms up to an order; raises NoExactSeriesError."""
        if reason := self._failed.get((row, column, order)):
            raise NoExactSeriesError(reason)
        known = self._known.get((row, column))
        if known is None or known[0] < order:
            formula, values = self.formulas[column.pattern], dict(row.indices + column.indices)
            try:
                known = order, expand(formula, self.letters, values, order)
            except NoExactSeriesError as failure:
                self._failed[row, column, order] = str(failure)
                raise
            except InputError as error:
                self.part.entry.fail(f"column {quoted(column.pattern)}: {error}")
            self._known[row, column] = known
        return self.letters.up_to(order, known[1])

    def truth(self, row: Label | None, column: Label, order: int) -> Terms | None:
        """As :meth:`expansion`, with None where there is none."""
        try:
            return None if row is None else self.expansion(row, column, order)
        except NoExactSeriesError:
            return None

    def row_name(self, row: int) -> str:
        return ", ".join(self.sheet.columns[column][row] for column in self.index.values())


def _letters(entry: Entry) -> Letters:
    letters = Letters(tuple(entry.texts("variables")), tuple(entry.texts("parameters")))
    if not 1 <= len(letters.names) <= MOST_LETTERS:
        entry.fail(
            f"name 1 to {MOST_LETTERS} letters of the series in 'variables' or 'parameters', "
            'as in variables = ["x"]'
        )
    for name in letters.names:
        if not name[:1].isalpha() or not name.rstrip("′″‴'").replace("_", "").isalnum():
            entry.fail(f"{quoted(name)} cannot be a letter of a series")
    return letters


def _formulas(entry: Entry, shared: list[str]) -> dict[str, Formula]:
    """The formula of each heading pattern, with every name in it accounted for."""
    columns = entry.table("columns")
    if not columns.keys:
        entry.fail("say under [series.columns] what each column should equal")
    formulas = {pattern: columns.formula(pattern) for pattern in columns.keys}
    for pattern, formula in formulas.items():
        known = [*shared, *Pattern(pattern).names, ORDER]
        if twice := next((name for name in known if known.count(name) > 1), None):
            entry.fail(f"the name {quoted(twice)} has two meanings")
        for name in sorted(formula.all_names):
            if name not in known and name not in CONSTANTS:
                columns.fail(
                    f"{quoted(name)} in the formula of {quoted(pattern)} is no index, variable "
                    f"or parameter{hint(name, known)}"
                )
    return formulas


def _columns(sheet: Sheet, patterns: list[str], index: Mapping[str, int]) -> dict[int, Label]:
    columns: dict[int, Label] = {}
    for pattern in sorted(map(Pattern, patterns), key=lambda pattern: len(pattern.names)):
        for any_case in (False, True):
            found = {
                position: Label.of(indices, pattern.text)
                for position, header in enumerate(sheet.headers)
                if position not in index.values()
                and (indices := pattern.read(header, any_case=any_case)) is not None
            }
            if found:
                break
        if not found:
            position = sheet.index(pattern.text)
            if pattern.names or position in index.values():
                raise InputError(f"{sheet.path}: no column of series fits {quoted(pattern.text)}")
            found = {position: Label((), pattern.text)}
        columns = found | columns
    return dict(sorted(columns.items()))


def _row(sheet: Sheet, row: int, index: Mapping[str, int]) -> Label | None:
    indices = {name: read_index(sheet.columns[column][row]) for name, column in index.items()}
    numbers = {name: value for name, value in indices.items() if value is not None}
    return Label.of(numbers) if len(numbers) == len(indices) else None


def _entry(text: str, letters: Letters) -> PrintedSeries | UnreadableError:
    try:
        return read_series(text, letters)
    except UnreadableError as reason:
        return reason


def load_table(part: Part) -> SeriesTable:
    entry = part.entry
    entry.allow(
        "file",
        "sheet",
        "index",
        "variables",
        "parameters",
        "columns",
        "extend",
        "place",
        "meanings",
    )
    letters, names = _letters(entry), entry.texts("index")
    if not names:
        entry.fail("name the column that labels the rows in 'index', as in index = [\"n\"]")
    formulas = _formulas(entry, [*names, *letters.names])
    sheet = read_sheet(part.file(), [*names, *formulas], sheet=entry.get("sheet", str, "") or None)
    index = {name: sheet.index(name) for name in names}
    columns = _columns(sheet, list(formulas), index)
    if len(sheet) * len(columns) > MOST_ENTRIES:
        raise InputError(
            f"{sheet.path}: a table of series may have {MOST_ENTRIES:,} entries at most"
        )
    used = {n: index[n] for n in names if any(n in f.all_names for f in formulas.values())}
    rows = {row: _row(sheet, row, used) for row in range(len(sheet))}
    texts = {(row, column): sheet.columns[column][row] for row in rows for column in columns}
    entries = {
        place: _entry(text, letters) for place, text in texts.items() if text.strip("-−–—.…")
    }
    if not entries:
        raise InputError(f"{sheet.path}: it holds no series")
    style = SeriesStyle.of("".join(texts[place] for place in entries))
    return SeriesTable(part, sheet, letters, style, formulas, index, rows, columns, entries)
