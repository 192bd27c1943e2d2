"""The findings in the form of published errata: "for ... read ..."."""

from collections.abc import Iterator, Mapping, Sequence

from ...output.document import Block, Bullets, Grid, Heading, Item, Paragraph
from ..kind import kind_named
from ..model import FINDINGS, READ, Audited, Cell, Section, total
from ..reasons import Why
from .faults import GROUPS, Fault, WorkFaults, by_work, count, grouped, in_words
from .wording import cited, fitted, for_read, likely_cause, place, reasons, remarks_on

CAVEAT = (
    "A fault is a place where the transcription is wrong; no page images were compared. Its "
    "origin (the computation, the print or the reading) is inferred from what follows it in the "
    "work, and its cause is a likely explanation, no more. A consequence is a value or formula "
    "that follows correctly from a fault."
)
_PLACES_NAMED = 12  # for one reason to leave something unchecked
_REASONS_NAMED = 40


def errata_blocks(audit: Audited) -> Iterator[Block]:
    works = by_work(audit)
    yield Heading("Errata")
    everything = [fault for work in works for fault in work.faults]
    yield Paragraph(f"{_extent(audit.summary, everything)} {CAVEAT}")
    if works[1:]:
        yield fault_table(works)
    if limits := [(work, items) for work in works if (items := list(_limits(work)))]:
        yield Heading("What was restored, inferred and not checked", 2)
        for work, items in limits:
            yield from [Heading(work.work.title or work.name, 3)] * bool(works[1:])
            yield Bullets(items)
    for work in works:
        yield Heading(work.work.title or work.work.name or "Findings", 2)
        yield Paragraph(f"{work.work.citation} {_extent(work.counts, work.faults)}".strip())
        for group, faults in grouped(work.faults).items():
            yield Heading(GROUPS[group], 3)
            yield Bullets([entry(fault, titled=bool(work.sections[1:])) for fault in faults])
        cells = (cell for section in work.sections for cell in section.cells)
        if slips := [f"{cited(c)}: {c.said('slip')}." for c in cells if c.said("slip")]:
            yield from (
                Heading("Slips that no check shows, and that are not counted", 3),
                Bullets(slips),
            )
        if misfits := [message for section in work.sections for message in section.misfits]:
            yield Bullets(misfits)


def fault_table(works: Sequence[WorkFaults]) -> Grid:
    """For each work: what was checked, its faults by origin, and their consequences."""

    def row(name: str, counts: Mapping[str, int], faults: Sequence[Fault]) -> list[str]:
        found = count(faults)
        numbers = found["count"], *found["origins"].values(), found["consequences"]
        return [name, _checked(counts), *(f"{number:,}" for number in numbers)]

    rows = [row(work.name, work.counts, work.faults) for work in works]
    everything = [fault for work in works for fault in work.faults]
    rows.append(row("total", total(work.counts for work in works), everything))
    origins = ["computation", "print", "unknown", "reading"]
    return Grid(["work", "checked", "faults", *origins, "consequences"], rows, "l" + "r" * 7)


def _checked(counts: Mapping[str, int]) -> str:
    every = sum(counts.values())
    return f"{every - counts['unchecked']:,} of {every:,}"


def _extent(counts: Mapping[str, int], faults: Sequence[Fault]) -> str:
    return f"{in_words(faults)}. Values and formulas checked: {_checked(counts)}."


def _limits(work: WorkFaults) -> Iterator[str | Item]:
    """What the findings of a work rest on, and what they leave out."""
    yield from filter(None, [work.work.transcription])
    places: dict[str, list[str]] = {}
    for said in (said for section in work.sections for said in section.assumed):
        change, _, at = said.removeprefix(READ).removesuffix(".").rpartition(", in ")
        if said.startswith(READ) and change:
            places.setdefault(change, []).append(at)
        else:
            yield said
    if places:
        lines = [Item([f"{change}, in {'; '.join(at)}."]) for change, at in places.items()]
        yield Item(["We read otherwise than the text stands:"], lines)
    yield from (said for section in work.sections for said in fitted(section.constants))
    groups = reasons(cell for section in work.sections for cell in section.cells)
    items = [
        Item([_unchecked(why, cells)]) for why, cells in groups if cells[0].why is not Why.MISFIT
    ]
    if items:
        rest = [Item([f"and for {len(items) - _REASONS_NAMED:,} other reasons"])]
        yield Item(["Not checked:"], items[:_REASONS_NAMED] + rest * (len(items) > _REASONS_NAMED))


def _unchecked(why: str, cells: Sequence[Cell]) -> str:
    places = list(dict.fromkeys(cell.row for cell in cells if cell.row))
    if len(cells) <= 2:
        places = list(map(cited, cells))
    elif len(places) > _PLACES_NAMED or not places:
        return f"{why} ({len(cells):,} in all)."
    number = f" ({len(cells):,} in all)" * (len(cells) > 2)
    return f"{why}{number}, in {'; '.join(places)}."


def entry(
    fault: Fault, *, titled: bool = False, examples: bool = False, folded: bool = True
) -> Item:
    """One erratum. ``titled`` names the table too, where the place alone does not find it."""
    section, cell = fault.section, fault.cell
    placed = cell.row and kind_named(section.kind).places
    title = f"{section.title or section.name}: " * (titled and not placed)
    # That a formula is misprinted goes without saying.
    cause = "" if cell.cause == "formula" else f" ({likely_cause(cell)})"
    remarks = "".join(f"; {clause}" for clause in remarks_on(cell, examples=examples))
    pieces = [f"{title}{cited(cell)}: ", *for_read(cell, section), f"{cause}{remarks}."]
    under = [_consequence(heir, section) for heir in fault.consequences]
    steps = section.cells if cell.follows or cell.cause == "formula" else ()
    reached = [c for c in steps if c.said("moved_by") == place(cell) and _sound(c)]
    if moved := [c for c in reached if not c.said("gap")]:
        values = "; ".join(f"{cited(c)} to {c.corrected}" for c in moved[:_PLACES_NAMED])
        more = f"; and {len(moved) - _PLACES_NAMED:,} more" * (len(moved) > _PLACES_NAMED)
        under.append(Item([f"Within their allowances it also moves {values}{more}."]))
    under += [
        Item([f"It also moves {cited(c)}: {c.printed} becomes {c.corrected}; {remarks_on(c)[0]}."])
        for c in reached
        if c.said("gap")
    ]
    return Item(pieces, under if folded else [])


def _sound(cell: Cell) -> bool:
    return cell.verdict not in FINDINGS and cell.corrected not in (None, cell.printed)


def _consequence(cell: Cell, section: Section) -> Item:
    remarks = "".join(f"; {c}" for c in remarks_on(cell) if "follows from" not in c)
    if cell.cause == "formula":
        return Item([f"Hence {cited(cell)}: ", *for_read(cell, section), f"{remarks}."])
    return Item([f"Hence {cited(cell)}: {cell.printed} becomes {cell.corrected}{remarks}."])
