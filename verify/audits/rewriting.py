"""Putting corrected cells into the files they came from, reading those back, and writing them."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NoReturn

from ..errors import InputError, quoted
from ..files import Edit, Sheet, write_file
from ..files.formats.numbers import without_padding
from ..files.grid import PLAIN, WORKBOOKS, Unwritable
from ..files.storage import read_bytes, refuse_overwriting
from ..output.tabulation import ENDINGS, Table, Tables
from .description import Part
from .kind import kind_named
from .model import SOUND, Audited, Cell, Options, Section
from .targets import Data, Target, bundled_folders

_MARKUP = ("LaTeX", "HTML", "TEI", "MediaWiki")


@dataclass
class _Mended:
    """One table of a file, with the sections that judged it and their corrections."""

    sheet: Sheet
    judged: list[tuple[Part, Section]] = field(default_factory=list)
    edits: dict[tuple[int, int], str] = field(default_factory=dict)

    def expected(self) -> Sheet:
        """The sheet with just the listed fields changed."""
        headers, columns = list(self.sheet.headers), list(self.sheet.columns)
        for column in {column for _, column in self.edits}:
            columns[column] = list(columns[column])
        for (row, column), text in self.edits.items():
            if row < 0:
                headers[column] = text
            else:
                columns[column][row] = text
        return replace(self.sheet, headers=headers, columns=columns)

    def refuse(self, line: int | None, why: str) -> NoReturn:
        raise InputError(f"{self.sheet.path}, line {line}: nothing was written, because {why}")


def rewrite(
    target: Data,
    output: Target | None,
    parts: list[Part],
    audit: Audited,
    chosen: Sequence[Sequence[Cell]],
    audit_again: bool,
) -> tuple[tuple[Table, ...], tuple[Path, ...]]:
    """The tables with the ``chosen`` cells of each section corrected, and the files written.

    Texts that a person chose are read back, but not judged: ``audit_again`` is false for them.
    """
    by_file = _gathered(parts, audit, chosen)
    every = [mended for each in by_file.values() for mended in each]
    tables = tuple(_table(mended.judged[0][1].name, mended.expected()) for mended in every)
    described = any(part.source for part in parts)
    descriptions = _descriptions(parts)
    files: dict[str, bytes] = {}
    keeps = output is not None and _keeps_format(
        output, [e[0].sheet for e in by_file.values()], described
    )
    for path, each in by_file.items():
        data = None
        if keeps:
            if path.name in files:
                raise InputError(
                    f"{target}: two of its files are named {path.name}; correct one table at a time"
                )
            data = files[each[0].sheet.path.name] = _file(each)
        for mended in each:
            if mended.edits:
                found = _read_back(mended, data)
                if audit_again:
                    _require_right(mended, found, audit.options)
    inputs = [path for part in parts for path in part.inputs]
    if output is None:
        return tables, ()
    if not keeps:
        content = Tables(tables).render(ENDINGS[Path(output).suffix.lower()]).encode()
        return tables, _write({Path(output): content}, None, inputs)
    if len(files) > 1 or _is_folder(output):
        files |= {source.name: read_bytes(source) for source in descriptions}
        return tables, _write({Path(output, n): data for n, data in files.items()}, output, inputs)
    return tables, _write(dict.fromkeys([Path(output)], *files.values()), None, inputs)


def with_a_place(
    output: Target | None, parts: list[Part], audit: Audited, chosen: list[list[Cell]]
) -> list[list[Cell]]:
    """The chosen cells, without the edits of those for which their markup has no place.

    If that leaves nothing to change, they stay, so that the refusal says what to do.
    """
    sheets = {s.sheet.path.resolve(): s.sheet for s in audit.sections if s.sheet is not None}
    described = any(part.source for part in parts)
    if output is None or not _keeps_format(output, list(sheets.values()), described):
        return chosen
    placed = []
    for section, cells in zip(audit.sections, chosen, strict=True):
        sheet, lost = section.sheet, set()
        if sheet is not None and sheet.origin.format in _MARKUP:
            for edit in _edits(section, cells):
                try:
                    sheet.origin.patches(edit)
                except Unwritable:
                    lost.add(edit[:2])
        placed.append(
            [replace(c, edits=()) if lost & {e[:2] for e in c.edits} else c for c in cells]
        )
    return placed if any(cell.edits for cells in placed for cell in cells) else chosen


def destination(target: Data, output: Target | None) -> Target | None:
    """For a bundled work, a new name without an ending is a folder, however many files it has."""
    whole = isinstance(target, str) and target.rstrip("/") in bundled_folders()
    if output is None or not whole or Path(output).suffix or os.path.exists(output):
        return output
    return os.path.join(output, "")


def _gathered(
    parts: list[Part], audit: Audited, chosen: Sequence[Sequence[Cell]]
) -> dict[Path, list[_Mended]]:
    """The tables of each file. Parts that read one table in the same way share it."""
    by_file: dict[Path, list[_Mended]] = {}
    named = {part.name: part for part in parts}
    for section, cells in zip(audit.sections, chosen, strict=True):
        if (sheet := section.sheet) is None:
            continue
        each = by_file.setdefault(sheet.path.resolve(), [])
        mended = next((m for m in each if _same_table(m.sheet, sheet)), None)
        if mended is None:
            each.append(mended := _Mended(sheet))
        part = named.get(section.name) or named[section.name.rpartition(" #")[0]]
        mended.judged.append((part, section))
        for row, column, text in _edits(section, cells):
            if mended.edits.setdefault((row, column), text) != text:
                other = quoted(mended.edits[row, column])
                mended.refuse(
                    sheet.lines[row], f"one check asks for {other}, one for {quoted(text)}"
                )
    return by_file


def _same_table(first: Sheet, second: Sheet) -> bool:
    same = first.origin.number == second.origin.number and first.lines == second.lines
    return same and first.columns == second.columns


def _edits(section: Section, cells: Iterable[Cell]) -> list[Edit]:
    """The fields whose text changes when these cells are corrected."""
    sheet = section.sheet
    assert sheet is not None
    wanted = {(edit.row, edit.column): edit.text for cell in cells for edit in cell.edits}
    edits = (
        Edit(*at, text) for at, text in kind_named(section.kind).correct(section, wanted).items()
    )
    return [
        edit for edit in edits if edit.row < 0 or edit.text != sheet.columns[edit.column][edit.row]
    ]


def _file(each: list[_Mended]) -> bytes:
    edits = [(m.sheet, Edit(*at, text)) for m in each for at, text in m.edits.items()]
    return each[0].sheet.file_with(patch for sheet, edit in edits for patch in sheet.patches(edit))


def _read_back(mended: _Mended, data: bytes | None) -> Sheet:
    """The table as it is read from the corrected file, in which just the listed fields differ."""
    expected = mended.expected()
    if data is None:
        return expected
    try:
        found = mended.sheet.origin.reread(data)
    except InputError as error:
        mended.refuse(expected.lines[0], f"the corrected file could not be read again ({error})")
    if len(found) != len(expected) or len(found.columns) != len(expected.columns):
        line = min(set(found.lines) ^ set(expected.lines), default=expected.lines[0])
        mended.refuse(line, "the corrected file would have other rows or columns")
    floats = expected.origin.format in WORKBOOKS
    for read, due in zip(found.columns, expected.columns, strict=True):
        for row in range(len(due)) if read != due else ():
            if read[row] != due[row] and not (
                floats and without_padding(read[row]) == without_padding(due[row])
            ):
                mended.refuse(
                    expected.lines[row],
                    f"the corrected file would read {quoted(read[row])} for {quoted(due[row])}; "
                    "write the table in another format, such as .md",
                )
    for (row, column), text in mended.edits.items():
        if row < 0 and found.headers[column] != text:
            mended.refuse(found.header_line, f"the header would not read {quoted(text)}")
    return found


def _require_right(mended: _Mended, sheet: Sheet, options: Options) -> None:
    """Audit the corrected table: what was corrected or was right has to be right now."""
    for part, before in mended.judged:
        if part.kind != "table":
            continue
        quiet = replace(options, all_cells=False, progress=False)
        after = kind_named(part.kind).audit(replace(part, sheet=sheet), quiet)
        unsound = {(c.position, c.column) for c in before.cells if c.verdict not in SOUND}
        # A scatter is measured anew on the corrected column, and may then show errors that it hid.
        measured = before.laws is not None or any(c.said("allowance") for c in before.cells)
        for cell in after.findings:
            changed = {e[:2] for e in cell.edits if e.text != sheet.columns[e.column][e.row]}
            new = changed and not (measured or cell.risk or (cell.position, cell.column) in unsound)
            if new or (changed & mended.edits.keys() and not (measured and cell.risk)):
                mended.refuse(cell.line, f"once corrected, {quoted(cell.printed)} would be wrong")
        if after.counts["unchecked"] > before.counts["unchecked"] and not measured:
            lost = (c for c in after.cells if c.verdict == "unchecked")
            if gone := next((c for c in lost if (c.position, c.column) not in unsound), None):
                mended.refuse(gone.line, "once corrected, less of the table could be checked")


def _table(name: str, sheet: Sheet) -> Table:
    return Table(name, list(sheet.headers), list(zip(*sheet.columns, strict=True)))


def _descriptions(parts: list[Part]) -> list[Path]:
    """The descriptions that stay true beside the corrected files, so that these can be audited."""
    apart = any(Path(str(part.entry.keys.get("file", ""))).parent != Path() for part in parts)
    sources = dict.fromkeys(part.source for part in parts if part.source)
    return [] if apart or len({path.parent for path in sources}) > 1 else list(sources)


def _is_folder(output: Target) -> bool:
    return os.path.isdir(output) or os.fspath(output).endswith(("/", os.sep))


def _keeps_format(output: Target, sheets: list[Sheet], described: bool) -> bool:
    """Whether the files are written as they were. A user's text file is not re-delimited."""
    ending = Path(output).suffix.lower()
    if _is_folder(output) or len(sheets) != 1:
        return _is_folder(output) or ending not in ENDINGS
    own, format = sheets[0].path.suffix.lower(), sheets[0].origin.format
    if ending[1:] in WORKBOOKS and ending[1:] != format:
        _refuse_workbook(output)
    plain = ending in (".csv", ".tsv", ".txt") and format in PLAIN and not described
    alone = sheets[0].origin.tables == 1 or format != "text" or ending == ".txt"
    return ending == own or ending not in ENDINGS or (plain and alone)


def _refuse_workbook(output: Target) -> NoReturn:
    raise InputError(
        f"{output}: only an xlsx workbook is corrected as a workbook; write .csv or .tsv"
    )


def write_out(
    output: Target | None, files: dict[str, bytes], tables: tuple[Table, ...], inputs: list[Path]
) -> tuple[Path, ...]:
    """Write tables that were computed afresh; ``files`` has them as TSV."""
    if output is None:
        return ()
    path, ending = Path(output), Path(output).suffix.lower()
    if _is_folder(output) or (len(files) > 1 and ending not in ENDINGS):
        return _write({path / name: content for name, content in files.items()}, output, inputs)
    if ending[1:] in WORKBOOKS:
        _refuse_workbook(output)
    form = "tsv" if ending == ".txt" and len(files) == 1 else ENDINGS.get(ending, "tsv")
    return _write({path: Tables(tables).render(form).encode()}, None, inputs)


def _write(
    planned: dict[Path, bytes], folder: Target | None, inputs: list[Path]
) -> tuple[Path, ...]:
    for file in planned:
        refuse_overwriting(file, inputs)
    try:
        if folder is not None:
            Path(folder).mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made: {error.strerror}") from None
    for file, content in planned.items():
        write_file(file, content)
    return tuple(planned)
