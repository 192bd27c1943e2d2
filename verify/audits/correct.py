"""The corrected copy of a table, and the list of what was changed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import limits
from ..errors import InputError, number_of
from ..files import Edit
from ..files.storage import refuse_overwriting
from ..output.document import Block, Bullets, Grid, Item, Paragraph
from ..output.result import Renderable
from ..output.tabulation import Table
from .audit import audit_parts, find_parts
from .description import Part
from .kind import kind_named
from .model import FINDINGS, Cell, Options, Section
from .origin import COMPUTATION, UNKNOWN
from .reasons import Why
from .report import records
from .report.faults import faults_of
from .report.wording import fitted, for_read, likely_cause, place
from .rewriting import destination, rewrite, with_a_place, write_out
from .targets import Assignments, Data, Request, Target

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Correction(Renderable):
    """The corrected tables, the cells that were changed, and the files that were written.

    ``render`` gives the list of changes.
    """

    tables: tuple[Table, ...]
    changes: tuple[Cell, ...]
    left: tuple[Cell, ...]  # findings without a right text, and what may be misread
    files: tuple[Path, ...]
    recomputed: bool = field(default=False, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)  # on what the changes rest on
    sections: tuple[Section, ...] = field(default=(), repr=False, compare=False)

    def to_dataframe(self) -> "DataFrame":
        """The changes; ``tables[0].to_dataframe()`` is the table itself."""
        return records.dataframe(self.changes)

    def _record(self) -> dict[str, Any]:
        lists = {
            name: list(map(records.cell_record, getattr(self, name)))
            for name in ("changes", "left")
        }
        return {"schema": 1, "files": list(map(str, self.files)), **lists}

    def _grid(self) -> Grid:
        return records.grid(self.changes)

    def _blocks(self) -> Iterable[Block]:
        changed = f"Changed {number_of(len(self.changes), 'value')}."
        done = "Recomputed every value." if self.recomputed else changed
        yield Paragraph(done + (f" Wrote {', '.join(map(str, self.files))}." if self.files else ""))
        sections = {section.name: section for section in self.sections}
        formulas = [c for c in self.changes if c.cause == "formula" and c.table in sections]
        if values := [c for c in self.changes if c.cause != "formula" or c.table not in sections]:
            rows = [
                [c.table, str(c.line), c.row, c.column, c.printed, c.corrected or "", _why(c)]
                for c in values
            ]
            yield Grid(["table", "line", "row", "column", "for", "read", "why"], rows, "lrllrrl")
        if formulas:
            yield Bullets(
                [
                    Item(
                        [
                            f"{c.table}, line {c.line}, {place(c)}: ",
                            *for_read(c, sections[c.table]),
                            ".",
                        ]
                    )
                    for c in formulas
                ]
            )
        remarks: list[str | Item] = [*self.notes, *(n for t in self.tables for n in t.notes)]
        remarks += [_left(cell, sections.get(cell.table)) for cell in self.left]
        if remarks:
            yield Bullets(remarks)


def _left(cell: Cell, section: Section | None) -> str | Item:
    if section and cell.cause == "formula":
        return Item([f"Left as it is: {place(cell)}: ", *for_read(cell, section), "."])
    why = f"though {cell.corrected} seems due" if cell.corrected else "its right text being unknown"
    return f"Left as it is, {why}: {place(cell)}, {cell.printed}"


def correct(
    target: Data,
    output: Target | None = None,
    *,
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
    round_all: bool = False,
    misprints_only: bool = False,
    step: str | None = None,
    places: int | None = None,
    digits: int = 30,
    tolerance: int | str | None = None,
    fast: bool = True,
    jobs: int = 1,
    progress: bool = False,
) -> Correction:
    """Correct the ``error``, ``inherited`` and ``unreadable`` cells; ``round_all`` also the rest.

    ``output`` is a file, or a folder for a work with several files. A text file keeps every other
    byte, unless the ending of ``output`` asks for another format. With ``step`` or ``places`` the
    tables are recomputed instead.

    A worked example comes out as one consistent computation. ``misprints_only`` leaves the
    author's computation as it is, and corrects just the faults that he is shown not to have
    carried on; in a table, those of unknown origin too.

    >>> [(cell.printed, cell.corrected) for cell in correct("encke/plus").changes]
    [('175 0', '176 0'), ('175 0', '176 0')]
    """
    request = Request.of(locals())
    if misprints_only and (round_all or step is not None or places is not None):
        raise InputError("--misprints-only goes with none of --round-all, --step and --places")
    parts = find_parts([target], request)
    inputs = [path for part in parts for path in part.inputs]
    if (output := destination(target, output)) is not None:
        refuse_overwriting(output, inputs)
    if step is not None or places is not None:
        tables = _recomputed(parts, step, places, request.options)
        files = {
            Path(t.name.rpartition("/")[2]).stem + ".tsv": t.render("tsv").encode() for t in tables
        }
        return Correction(tables, (), (), write_out(output, files, tables, inputs), recomputed=True)

    audit = audit_parts(parts, request.options)
    for section in audit.sections:
        near = section.near_misfits if section.findings else ()
        if misfits := [message for message in section.misfits if message not in near]:
            raise InputError(f"{target}: nothing was written. {misfits[0]}")
    chosen = [
        _misprints(section) if misprints_only else _to_correct(section, round_all)
        for section in audit.sections
    ]
    chosen = with_a_place(output, parts, audit, chosen)
    tables, written = rewrite(target, output, parts, audit, chosen)
    wrong = [cell for cells in chosen for cell in cells if cell.corrected != cell.printed]
    changed, left = ([c for c in wrong if bool(c.edits) == known] for known in (True, False))
    left = [cell for cell in left if cell.verdict in FINDINGS]
    left += [c for section in audit.sections for c in section.cells if c.why is Why.MISREAD]
    notes = [said for each in audit.sections for said in (*fitted(each.constants), *each.misfits)]
    notes += [n for each in audit.sections for n in each.unproved if changed]
    tabular = (each for each in audit.sections if each.kind == "table" and not each.misfits)
    if unchecked := sum(each.counts["unchecked"] for each in tabular):
        notes.append(f"Not checked: {number_of(unchecked, 'value')}; 'tafelwerk audit' says why.")
    if misprints_only:
        unsettled = (
            c for section in audit.sections for c in section.findings if _unsettled(section, c)
        )
        left += map(_as_the_author_had_it, unsettled)
    return Correction(
        tables,
        tuple(changed),
        tuple(left),
        written,
        notes=tuple(notes),
        sections=tuple(audit.sections),
    )


def _to_correct(section: Section, round_all: bool) -> list[Cell]:
    verdicts = (*FINDINGS, "rounding") if round_all else FINDINGS
    cells = section.listed if round_all else section.cells
    return [cell for cell in cells if cell.verdict in verdicts or cell.said("moved_by")]


def _misprints(section: Section) -> list[Cell]:
    """The faults that he did not compute with, each with the text that his own numbers give."""
    faults = [f for f in faults_of([section]) if f.group not in (COMPUTATION, "inherited")]
    return [
        cell
        for fault in faults
        if not _unsettled(section, fault.cell)
        and not any(heir.follows for heir in fault.consequences)
        for cell in (_as_the_author_had_it(fault.cell), *fault.consequences)
    ]


def _unsettled(section: Section, cell: Cell) -> bool:
    """Whether a fault may be the author's own: nothing shows its origin, and no slip explains it.
    On a table's entry nothing is built."""
    slip = cell.cause not in ("unexplained", "formula")
    return cell.origin == UNKNOWN and not slip and kind_named(section.kind).places


def _as_the_author_had_it(cell: Cell) -> Cell:
    if not cell.follows or not cell.said("moved_by"):
        return cell
    edits = tuple(Edit(edit.row, edit.column, cell.follows) for edit in cell.edits)
    return replace(cell, corrected=cell.follows, edits=edits)


def _why(cell: Cell) -> str:
    return (
        likely_cause(cell)
        if cell.verdict in FINDINGS or not cell.said("moved_by")
        else "consequence"
    )


def _recomputed(
    parts: list[Part], step: str | None, places: int | None, options: Options
) -> tuple[Table, ...]:
    if places is not None:
        limits.require_range("places", places, 0, limits.PLACES)
    tables = tuple(
        recompute(part, step, places, options)
        for part in parts
        if (recompute := kind_named(part.kind).recompute)
    )
    if not tables:
        raise InputError(
            f"{parts[0].name}: --step and --places go with a table that has an argument"
        )
    return tables
