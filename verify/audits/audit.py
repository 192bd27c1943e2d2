"""The audit of any targets."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..parallel import with_progress
from .description import Part, save_description
from .kind import kind_named
from .model import FINDINGS, Cell, Options, Section, Work, is_book
from .report import records
from .report.faults import with_origins
from .result import Audit
from .targets import Assignments, Data, Request, Target, bundled_parts, is_frame, resolve


def audit(
    *targets: Data,
    check: Assignments = (),
    join: Assignments = (),
    notation: Assignments = (),
    across: str | None = None,
    sheet: str | None = None,
    table: str | int | None = None,
    columns: str | Sequence[str] | None = None,
    panels: int | None = None,
    encoding: str | None = None,
    let: Assignments = (),
    fit: Assignments = (),
    rounded: str | Sequence[str] = (),
    exact: str | Sequence[str] = (),
    digits: int = 30,
    tolerance: int | str | None = None,
    all_cells: bool = False,
    fast: bool = True,
    jobs: int = 1,
    progress: bool = False,
    save: Target | None = None,
) -> Audit:
    """Audit bundled works, descriptions, data files or DataFrames; with none, every bundled work.

    The keywords are the options of ``tafelwerk audit``. Bad input raises ``InputError``.

    >>> [(cell.row, cell.printed, cell.corrected) for cell in audit("encke").findings]
    [('3', '175 0', '176 0'), ('3', '175 0', '176 0')]
    """
    request = Request.of(locals())
    parts = find_parts(targets, request)
    if save is not None and any(map(is_frame, targets)):
        raise InputError("a description names a file, so none can be saved for a DataFrame")
    if save is not None and any(part.source for part in parts):
        raise InputError("--save goes with a data file and --check; this target has a description")
    result = audit_parts(parts, request.options)
    if save is not None:
        said = {} if tolerance is None else {"tolerance": tolerance}
        saved = _with_found_laws(parts, result.sections) or parts
        keyed = [replace(p, entry=replace(p.entry, keys={**p.entry.keys, **said})) for p in saved]
        save_description(keyed, Path(save))
    return result


def _split(parts: list[Part]) -> list[Part]:
    return [each for whole in parts for each in kind_named(whole.kind).split(whole)]


def _with_found_laws(parts: list[Part], sections: Sequence[Section]) -> list[Part]:
    if not any(section.laws for section in sections):
        return []
    from .table.laws.saving import stated_parts

    pairs = zip(_split(parts), sections, strict=True)
    return [each for pair in pairs for each in stated_parts(*pair)]


def find_parts(targets: Iterable[Data], request: Request) -> list[Part]:
    parts = [part for target in targets for part in resolve(target, request)]
    if not parts and request.keys():
        raise InputError(f"--{next(iter(request.keys()))} needs a file to work on")
    return parts or bundled_parts()


def audit_parts(parts: list[Part], options: Options) -> Audit:
    sections, works = [], dict[str, Work]()
    tables = _split(parts)
    many = options.progress and len(tables) > len(parts)
    for part in with_progress(tables, "tables", len(tables), shown=many):
        section = _with_pages(with_origins(kind_named(part.kind).audit(part, options)))
        sections.append(replace(section, work=part.work.name, notes=part.notes + section.notes))
        # Of the descriptions of one work, the one with the citation speaks for it.
        if not works.setdefault(part.work.name, part.work).citation:
            works[part.work.name] = part.work
    if not is_book(sections):
        _require_verdicts(sections)
    sections = [each if each.laws is not None else _with_idle_checks(each) for each in sections]
    inputs = tuple(path for part in parts for path in part.inputs)
    return Audit(tuple(sections), tuple(works.values()), options, inputs)


def _with_pages(section: Section) -> Section:
    """Each finding, and each line that breaks a law, with its page if the file marks those."""
    if section.kind != "table" or section.sheet is None:
        return section
    pages = section.sheet.origin.pages

    def paged(cell: Cell) -> Cell:
        page = (cell.verdict in FINDINGS or cell.said("law")) and pages.of(cell.line or 0)
        return replace(cell, extra={**(cell.extra or {}), "page": page}) if page else cell

    deferred = section.deferred
    return replace(
        section,
        cells=tuple(map(paged, section.cells)),
        deferred=deferred and (lambda: list(map(paged, deferred()))),
    )


def _require_verdicts(sections: list[Section]) -> None:
    """An audit of tables that checked nothing is no success. A misfit tells its own reason."""
    for section in sections:
        checked = sum(section.counts.values()) - section.counts["unchecked"]
        if checked or section.misfits or section.kind != "table":
            return
    first = sections[0]
    why = (
        f"line {first.cells[0].line}: {first.cells[0].note}"
        if first.cells
        else "its cells are blank"
    )
    where = first.sheet.path if first.sheet else first.name
    raise InputError(" ".join([f"{where}: nothing could be checked; {why}.", *first.notes[:3]]))


def _with_idle_checks(section: Section) -> Section:
    """Beside others, a check of a table that reached no cell counts as one that does not fit."""
    busy = {c.formula for c in section.columns if sum(c.counts.values()) > c.counts["unchecked"]}
    idle = {c.formula: c.name for c in section.columns if c.formula not in busy}
    said = "Column {1}: not checked, because it has no cell to which {0} applies."
    misfits = section.misfits or tuple(said.format(*each) for each in idle.items())
    changed = section.kind == "table" and misfits != section.misfits
    return replace(section, misfits=misfits, refusals=None) if changed else section


def read_report(path: Target) -> Audit:
    """Open a JSON report, to query it or to render it in another format."""
    return Audit(*records.read_report(Path(path)))
