"""Opening a table, whatever kind of file holds it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError, hint, number_of, quoted
from .formats import read_document
from .grid import PLAIN, WORKBOOKS, Document
from .layout.headers import matches, tokens
from .layout.segments import listed
from .layout.tables import PagedTable, find_tables, labelled, make_sheet
from .sheet import Origin, Sheet
from .storage import read_bytes


@dataclass(frozen=True)
class Choice:
    """What a user may say about a file, in place of the guesses."""

    sheet: str | None = None
    table: str | int | None = None
    columns: str | Sequence[str] | None = None
    panels: int | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.panels is not None:
            limits.require_range("panels", self.panels, 1, limits.COLUMNS)
        names = [name for name in self.names if name != "_"]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(f"--columns: {quoted(twice)} is given twice")

    @property
    def names(self) -> list[str]:
        given = self.columns.split(",") if isinstance(self.columns, str) else self.columns or ()
        return [str(name).strip() or "_" for name in given]


def read_sheets(
    path: Path, wanted: Sequence[str], choice: Choice, content: Any = None
) -> list[Sheet]:
    """The tables of figures in a file that the choice leaves: one at least.

    ``content``, bytes or a DataFrame, stands for the file's. A sheet may have a ``fault``.
    """
    return _read(path, wanted, choice, False, content)


def read_sheet(path: str | Path, wanted: Sequence[str] = (), **said: Any) -> Sheet:
    """The one list of records that has most of the ``wanted`` headers, which stand in one line.

    The keywords are the fields of :class:`Choice`. With ``table``, ``columns`` or ``panels`` it is
    a table of figures, found as for an audit.
    """
    choice = Choice(**said)
    listing = choice.table is None and not choice.columns and choice.panels is None
    sheets = _read(Path(path), wanted, choice, listing, None)
    scores = [sum(bool(sheet.under(name)) for name in set(wanted)) for sheet in sheets]
    best = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores):
        raise several(best, "have these columns")
    return usable(best[0])


def usable(sheet: Sheet) -> Sheet:
    if sheet.origin.fault:
        raise InputError(sheet.origin.fault)
    return sheet


def several(sheets: Sequence[Sheet], why: str) -> InputError:
    """The message for a choice that is still open."""
    first = ", ".join(
        f"{sheet.origin.number} ({quoted(sheet.origin.caption, 40)})" for sheet in sheets[:3]
    )
    workbook = sheets[0].origin.format in WORKBOOKS
    return InputError(
        f"{sheets[0].path}: {len(sheets)} tables {why}: {first}{', …' * (len(sheets) > 3)}; name "
        f"one with {'--sheet or ' * workbook}--table. 'tafelwerk show' lists them"
    )


def _read(
    path: Path, wanted: Sequence[str], choice: Choice, listing: bool, content: Any
) -> list[Sheet]:
    content = read_bytes(path) if content is None else content
    read = partial(read_document, content, path, encoding=choice.encoding, listing=listing)
    names = tuple(name for name in wanted if name not in choice.names)
    document = read(names if listing else ())
    recut = partial(read, names) if document.format in PLAIN else lambda: document
    again = lru_cache(maxsize=1)(partial(_by_number, path, wanted, choice, listing))
    try:
        found = _lists(document, wanted) if listing else find_tables(document, ())
        if not found and names and not listing:
            found = find_tables(document := recut(), names)
        chosen = [(document, table) for table in _chosen(document, found, choice, wanted)]
        if not listing and any(table.named(names) < len(set(names)) for _, table in chosen):
            chosen = list(_arranged(chosen, recut(), names))
        sheets, panels = [], 1 if listing else choice.panels
        for own, table in chosen:
            reread = partial(_reread, again, table.number)
            origin = Origin(
                own.format, tables=len(found), apply=own.apply, reread=reread, pages=own.pages
            )
            sheets.append(make_sheet(path, table, origin, wanted, choice.names, panels))
        return sheets
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _arranged(
    chosen: list[tuple[Document, PagedTable]], document: Document, names: Sequence[str]
) -> Iterator[tuple[Document, PagedTable]]:
    """Each table as ``show`` finds it, unless the names show a better way to read its rows: where
    its header is, what parts its columns, or that it lies sideways. It keeps its number."""
    better = [table for table in find_tables(document, names) if table.named(names)]
    taken = set[int]()
    for own, table in chosen:
        same = [each for each in better if each.overlaps(table)]
        pages = [page for each in same if each.number not in taken for page in each.pages]
        if max((each.named(names) for each in same), default=0) <= table.named(names):
            yield own, table
        elif pages:
            taken.update(each.number for each in same)
            yield document, PagedTable(pages, table.number)


def _by_number(
    path: Path, wanted: Sequence[str], choice: Choice, listing: bool, data: bytes
) -> dict[int, Sheet]:
    return {sheet.origin.number: sheet for sheet in _read(path, wanted, choice, listing, data)}


def _reread(sheets: Callable[[bytes], dict[int, Sheet]], number: int, data: bytes) -> Sheet:
    """All the tables of a file share one reading of its corrected bytes."""
    if number not in sheets(data):
        raise InputError(f"there is no table {number}")
    return sheets(data)[number]


def _lists(document: Document, wanted: Sequence[str]) -> list[PagedTable]:
    found = filter(None, (listed(grid, wanted) for grid in document.grids))
    return [PagedTable([labelled(segment)], number) for number, segment in enumerate(found, 1)]


def _chosen(
    document: Document, found: list[PagedTable], choice: Choice, wanted: Sequence[str]
) -> list[PagedTable]:
    if choice.sheet is not None:
        if not document.sheets:
            raise InputError("it is not a workbook, so it has no sheet to name")
        if choice.sheet not in document.sheets:
            ending = hint(choice.sheet, list(document.sheets))
            raise InputError(f"there is no sheet {quoted(choice.sheet)}{ending}")
        found = [table for table in found if table.pages[0].sheet == choice.sheet]
    if not found:
        rows = (row for grid in document.grids for row in grid.rows[:200])
        if any(matches(row[0], wanted) for row in rows):
            raise InputError("there are no rows with figures under the header")
        where = "it" if choice.sheet is None else f"the sheet {quoted(choice.sheet)}"
        raise InputError(f"{where} holds no table of figures (read as {document.format})")
    if choice.table is None:
        return found
    said = str(choice.table).strip()
    if said.isdecimal():
        chosen = [table for table in found if str(table.number) == said.lstrip("0")]
        chosen = chosen or [table for table in found if tokens(table.caption)[1:2] == (said,)]
    else:
        chosen = _captioned(found, tokens(said))
    if not chosen:
        raise InputError(
            f"there is no table {quoted(said)}; 'tafelwerk show' lists its "
            + number_of(len(found), "table")
        )
    return chosen


def _captioned(found: list[PagedTable], words: tuple[str, ...]) -> list[PagedTable]:
    """The tables whose captions begin with these words; else have them in a row; else at all."""

    def nearness(table: PagedTable) -> int:
        caption = tokens(table.caption)
        at = [n for n in range(len(caption)) if caption[n : n + len(words)] == words]
        return 3 if 0 in at else 2 if at else int(set(words) <= set(caption))

    best = max(map(nearness, found)) if words else 0
    return [table for table in found if nearness(table) == best > 0]
