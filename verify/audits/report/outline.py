"""The default report: counts, then each finding."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ...output.document import Block, Bullets, Grid, Heading, Item, Paragraph
from ..kind import kind_named
from ..model import VERDICTS, Audited, Cell, Section, is_book, total
from ..origin import READING
from ..reasons import Why
from .book import book_blocks
from .errata import CAVEAT, entry, fault_table
from .faults import GROUPS, Fault, by_work, faults_of, grouped, in_order, in_words
from .stepwise import formula_list, step_blocks
from .wording import (
    BAND_NAMES,
    banded,
    cited,
    counted,
    fitted,
    found_law,
    likely_cause,
    place,
    proof,
    reasons,
)

_REASONS_SHOWN = 8
_TELLING = 8  # findings in the overview
_NARROW = 28  # the longest printed text that still suits a grid


def report_blocks(audit: Audited) -> Iterator[Block]:
    if is_book(audit.sections):
        yield from book_blocks(audit)
        if not audit.options.all_cells:
            return
    if len(audit.works) > 1:
        yield from (Heading("Summary"), fault_table(by_work(audit)), Paragraph(CAVEAT))
    for work in audit.works:
        sections = [section for section in audit.sections if section.work == work.name]
        if work.name:
            yield Heading(work.title or work.name)
            if about := " ".join(filter(None, [work.citation, work.transcription])):
                yield Paragraph(about)
        if len(sections) > 1:
            yield _counts("table", {section.name: section.counts for section in sections})
        for section in sections:
            yield from _section(section, audit.options.all_cells)


def overview_blocks(audit: Audited) -> Iterator[Block]:
    """The counts of each work, and of each the fault that reaches furthest."""
    works = by_work(audit)
    yield from (Heading("Summary"), fault_table(works), Paragraph(CAVEAT))
    items = []
    for work in works:
        if work.faults:
            ranked = [fault for group in grouped(work.faults).values() for fault in group]
            fault = min(ranked, key=lambda f: (f.group == READING, -len(f.consequences)))
            heirs = f" Consequences: {len(fault.consequences)}." * bool(fault.consequences)
            line = entry(fault, titled=True, folded=False)
            items.append(Item([f"{work.name}, ", *line.pieces, heirs]))
    if items:
        yield from (Heading("From each work", 2), Bullets(items[:_TELLING]))
    yield Heading("The rest", 2)
    yield Bullets(
        [
            f"tafelwerk audit {works[0].name}: one work in full; tafelwerk list names them all",
            'tafelwerk audit --errata: every finding, as "for ... read ..."',
            "tafelwerk audit -o report.html: everything, typeset; also .md, .tex, .csv, .json",
        ]
    )


def _counts(what: str, counts: Mapping[str, Mapping[str, int]]) -> Grid:
    rows = [*counts.items(), ("total", total(counts.values()))]
    body = [[name, *(f"{each[verdict]:,}" for verdict in VERDICTS)] for name, each in rows]
    return Grid([what, *VERDICTS], body, "l" + "r" * len(VERDICTS))


def _section(section: Section, all_cells: bool) -> Iterator[Block]:
    yield Heading(section.name + (f": {section.title}" if section.title else ""), 2)
    tallied = counted(section.counts, [section.kind])
    yield Paragraph(f"{tallied}. {proof(section.proved, section.counts, [section])}".strip())
    yield from map(Paragraph, fitted(section.constants))
    if section.laws:
        yield Bullets([found_law(law) for law in section.laws])
    if any(column.units_off for column in section.columns):
        yield _columns(section)
    if faults := faults_of([section]):
        yield from _findings(section, faults, all_cells)
    if said := remarks(section):
        yield Bullets(said)
    if all_cells and section.kind == "example":
        yield from step_blocks(section)
    elif all_cells and section.kind == "formulas":
        yield formula_list(section)
    elif all_cells:
        yield _grid(section, section.cells, "verdict", [cell.verdict for cell in section.cells])


def remarks(section: Section, unchecked: bool = True) -> list[str]:
    """What is to be said of a section besides its findings."""
    return [*section.misfits, *section.notes, *(_unchecked(section) if unchecked else ())]


def _columns(section: Section) -> Grid:
    bands = [banded(column.units_off) for column in section.columns]
    overall: Counter[int] = Counter()
    for column in section.columns:
        overall.update(column.units_off)
    rows = [
        [c.name, *(f"{n:,}" for n in b), c.bias or ""]
        for c, b in zip(section.columns, bands, strict=True)
    ]
    if len(rows) > 1:
        rows.append(["all", *(f"{n:,}" for n in banded(overall)), ""])
    return Grid(["units off", *BAND_NAMES, "bias"], rows, "l" + "r" * (len(BAND_NAMES) + 1))


def _findings(section: Section, faults: list[Fault], examples: bool) -> Iterator[Block]:
    """Each fault with its consequences under it; by origin, where the origins are known."""
    groups = grouped(faults) if any(f.cell.said("origin") for f in faults) else {"": faults}
    if "" not in groups or any(fault.consequences for fault in faults):
        yield Paragraph(f"{in_words(faults)}.")
    for group, members in groups.items():
        if group:
            yield Heading(GROUPS[group], 3)
        wide = examples and section.kind == "example"  # the steps that follow have the numbers
        narrow = in_order(fault for fault in members if _is_narrow(fault.cell) and not wide)
        notes: dict[str, list[str]] = {}
        for cell in narrow:
            if cell.note and not cell.said("inherited_from"):
                notes.setdefault(cell.note, []).append(place(cell))
        if narrow:
            yield _grid(section, narrow, "likely cause", list(map(_why, narrow)))
        said: list[str | Item] = [f"{_some(places)}: {note}" for note, places in notes.items()]
        said += [entry(f, examples=examples) for f in members if wide or not _is_narrow(f.cell)]
        if said:
            yield Bullets(said)


def _why(cell: Cell) -> str:
    return "↳ " * bool(cell.said("inherited_from")) + likely_cause(cell)


def _some(places: list[str]) -> str:
    return "; ".join(places) if len(places) <= 2 else f"{places[0]} and {len(places) - 1:,} more"


def _is_narrow(cell: Cell) -> bool:
    return cell.cause != "formula" and max(len(cell.printed), len(cell.corrected or "")) <= _NARROW


def _grid(section: Section, cells: Sequence[Cell], last: str, words: list[str]) -> Grid:
    """Only a table is cited by the lines of its file; the rest has the work's own labels."""
    lines = kind_named(section.kind).view == "grid"
    own = [c.follows if c.verdict == "error" and c.follows != c.corrected else "" for c in cells]
    trends = any(abs(float(cell.said("trend") or 0)) >= 0.5 for cell in cells)
    columns = {
        "line": ("r", [str(cell.line or "") if lines else "" for cell in cells]),
        "page": ("r", [cell.said("page") for cell in cells]),
        "row": ("l", [cell.row for cell in cells]),
        "column": ("l", [cell.column for cell in cells]),
        "printed": ("r", [cell.printed for cell in cells]),
        "follows": ("r", [text or "" for text in own]),
        "right": ("r", [cell.corrected or "" for cell in cells]),
        "deviation": ("r", [cell.deviation or "" for cell in cells]),
        "trend": ("r", [cell.said("trend") * trends for cell in cells]),
        "allowance": ("r", [cell.said("allowance") for cell in cells]),
        last: ("l", words),
    }
    shown = {name: column for name, column in columns.items() if any(column[1])}
    rows = list(zip(*(texts for _, texts in shown.values()), strict=True))
    return Grid(list(shown), rows, "".join(side for side, _ in shown.values()))


def _unchecked(section: Section) -> Iterator[str]:
    noun = kind_named(section.kind).noun
    groups = [group for group in reasons(section.cells) if group[1][0].why is not Why.MISFIT]
    for why, cells in groups[:_REASONS_SHOWN]:
        which = "; ".join(map(cited, cells)) if len(cells) <= 2 else f"{len(cells):,} {noun}s"
        yield f"Unchecked ({which}): {why}"
    if rest := sum(len(cells) for _, cells in groups[_REASONS_SHOWN:]):
        yield f"Unchecked for other reasons: {rest:,}; the CSV and JSON reports give each."
