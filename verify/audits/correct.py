"""The corrected copy of a table, and the list of what was changed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import limits
from ..errors import InputError, number_of
from ..files import Edit, write_file
from ..files.storage import refuse_overwriting
from ..output.document import Block, Bullets, Grid, Item, Paragraph
from ..output.result import Renderable
from ..output.tabulation import Table
from .audit import audit_parts, find_parts
from .description import Part
from .kind import kind_named
from .model import FINDINGS, Cell, Options, Section
from .origin import COMPUTATION, UNKNOWN
from .proposals import accepted, proposal, refuse_losing_choices
from .reasons import Why
from .report import records
from .report.faults import faults_of
from .report.wording import fitted, for_read, likely_cause, place, why_left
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
    left: tuple[Cell, ...]  # fixes that were not made, and what may be misread; see "reason"
    files: tuple[Path, ...]
    recomputed: bool = field(default=False, repr=False)
    proposed: bool = field(default=False, repr=False, kw_only=True)  # only a list was written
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
        if self.proposed:
            changed = f"Proposed {number_of(len(self.changes), 'safe change')}."
        done = "Recomputed every value." if self.recomputed else changed
        yield Paragraph(done + (f" Wrote {', '.join(map(str, self.files))}." if self.files else ""))
        sections = {section.name: section for section in self.sections}
        formulas = [c for c in self.changes if c.cause == "formula" and c.table in sections]
        if values := [c for c in self.changes if c.cause != "formula" or c.table not in sections]:
            rows = [[*_placed(cell), _why(cell)] for cell in values]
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
        plain = [
            cell for cell in self.left if cell.cause != "formula" or cell.table not in sections
        ]
        if plain:
            risky = sum(bool(cell.risk and cell.edits) for cell in plain)
            advice = f" --unsafe changes {risky:,} of them; --propose lets you choose." * bool(
                risky
            )
            yield Paragraph(f"Left as printed: {number_of(len(plain), 'value')}.{advice}")
            rows = [[*_placed(cell), cell.said("reason")] for cell in plain]
            headers = ["table", "line", "row", "column", "printed", "expected", "why not changed"]
            yield Grid(headers, rows, "lrllrrl", wrapped=True)
        remarks: list[str | Item] = [*self.notes, *(n for t in self.tables for n in t.notes)]
        remarks += [
            Item([f"Left as it is: {place(cell)}: ", *for_read(cell, sections[cell.table]), "."])
            for cell in self.left
            if cell.cause == "formula" and cell.table in sections
        ]
        if remarks:
            yield Bullets(remarks)


def _placed(cell: Cell) -> list[str]:
    return [cell.table, str(cell.line), cell.row, cell.column, cell.printed, cell.corrected or ""]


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
    rounded: str | Sequence[str] = (),
    exact: str | Sequence[str] = (),
    round_all: bool = False,
    misprints_only: bool = False,
    unsafe: bool = False,
    propose: Target | None = None,
    accept: Target | None = None,
    step: str | None = None,
    places: int | None = None,
    digits: int = 30,
    tolerance: int | str | None = None,
    fast: bool = True,
    jobs: int = 1,
    progress: bool = False,
) -> Correction:
    """Correct the ``error``, ``inherited`` and ``unreadable`` cells; ``round_all`` also the rest.

    Only safe fixes are made, unless ``unsafe`` asks for all. ``propose`` names a CSV file for the
    list of fixes, and ``accept`` such a list, of which exactly the accepted fixes are made.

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
    if (step is not None or places is not None) and (unsafe or propose or accept):
        raise InputError("--step and --places go with none of --unsafe, --propose and --accept")
    if accept and (unsafe or propose):
        raise InputError(
            "--accept makes just the fixes of its list; leave out --unsafe and --propose"
        )
    parts = find_parts([target], request)
    inputs = [*(path for part in parts for path in part.inputs), *map(Path, filter(None, [accept]))]
    if propose:
        _require_list_name(propose, output, inputs)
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
        if refusals := section.misfits if section.refusals is None else section.refusals:
            raise InputError(f"{target}: nothing was written. {refusals[0]}")
    every = [
        _misprints(section) if misprints_only else _to_correct(section, round_all)
        for section in audit.sections
    ]
    listed = [[c for c in cells if c.corrected != c.printed] for cells in every]
    if accept:
        chosen = accepted(Path(accept), audit.sections, listed)
    else:
        chosen = [[c for c in cells if unsafe or not c.risk] for cells in every]
        chosen = with_a_place(output, parts, audit, chosen)
    tables, written = rewrite(target, output, parts, audit, chosen, audit_again=not accept)
    if propose:
        write_file(Path(propose), proposal(listed), inputs)
        written += (Path(propose),)
    wrong = [cell for cells in chosen for cell in cells if cell.corrected != cell.printed]
    changed = [cell for cell in wrong if cell.edits]
    left = list(_not_changed(audit.sections, listed, wrong, bool(accept)))
    notes = [said for each in audit.sections for said in (*fitted(each.constants), *each.misfits)]
    notes += [n for each in audit.sections for n in each.unproved if changed]
    notes += [n for each in audit.sections if each.kind == "table" for n in each.assumed]
    tabular = (each for each in audit.sections if each.kind == "table" and not each.misfits)
    if unchecked := sum(each.counts["unchecked"] for each in tabular):
        notes.append(f"Not checked: {number_of(unchecked, 'value')}; 'tafelwerk audit' says why.")
    if misprints_only:
        unsettled = (
            c for section in audit.sections for c in section.findings if _unsettled(section, c)
        )
        left += (_with_reason(_as_the_author_had_it(cell)) for cell in unsettled)
    return Correction(
        tables,
        tuple(changed),
        tuple(left),
        written,
        proposed=bool(propose) and output is None,
        notes=tuple(notes),
        sections=tuple(audit.sections),
    )


def _require_list_name(propose: Target, output: Target | None, inputs: list[Path]) -> None:
    refuse_overwriting(propose, inputs)
    refuse_losing_choices(Path(propose))
    if Path(propose).suffix.lower() != ".csv" or not Path(propose).parent.is_dir():
        raise InputError(f"{propose}: --propose takes a .csv file in a folder that exists")
    if output is not None and Path(output).resolve() == Path(propose).resolve():
        raise InputError(f"{propose}: -o and --propose name the same file")


def _not_changed(
    sections: Sequence[Section], listed: list[list[Cell]], chosen: list[Cell], by_list: bool
) -> Iterator[Cell]:
    """The fixes that were not made, and the cells that seem wrong but were not understood."""

    def key(cell: Cell) -> tuple[object, ...]:
        return cell.table, cell.line, cell.position, cell.row, cell.column

    outcome = {key(cell): cell for cell in chosen}
    for cell in (outcome.get(key(cell), cell) for cells in listed for cell in cells):
        if key(cell) not in outcome:
            yield _with_reason(cell, "the list does not accept it" * by_list)
        elif not cell.edits and cell.verdict in FINDINGS:
            yield _with_reason(replace(cell, risk=None))
    for section in sections:
        yield from (_with_reason(cell) for cell in section.cells if cell.why is Why.MISREAD)


def _with_reason(cell: Cell, reason: str = "") -> Cell:
    return replace(cell, extra={**(cell.extra or {}), "reason": reason or why_left(cell)})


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
