"""The findings in the form of published errata: "for ... read ..."."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from ...errors import number_of
from ...output.document import Block, Bullets, Grid, Heading, Item, Paragraph
from ...output.typeset import Math
from ..kind import kind_named
from ..model import FINDINGS, READ, Audited, Cell, total
from ..origin import COMPUTATION, READING
from ..reasons import Why
from .faults import GROUPS, Fault, WorkFaults, by_work, count, grouped, in_words
from .wording import cited, fitted, for_read, likely_cause, place, reasons, remarks_on

CAVEAT = (
    "A fault is a place where the transcription is wrong; no page images were compared. Its "
    "origin (the computation, the print or the reading) is inferred from what follows it in the "
    "work, and its cause is a likely explanation, no more. A consequence is a value or formula "
    "that follows correctly from a fault."
)
_OPENING = (
    "Each entry says what stands in the transcription, and what should stand there. No page images "
    "were compared, so whose fault it is can only be inferred from what follows it in the work."
)
_MISREAD = (
    "Here the two texts differ only in primes, a raised ° or letters of like shape, which a "
    "machine reading often mistakes. The printed page may well be right."
)
_TERMS = (
    "Fault: one slip. It is counted once, under its first place, if two values have changed "
    "places, if one row or numbered equation has the same wrong text for the same right one more "
    "than once, or if a later formula only copies it. Faults that only a conjecture connects are "
    "counted apart.",
    "For … read …: what stands, and what should. In a worked example the second is what the "
    "author's own printed numbers give; a corrected formula has passed the test that the printed "
    "one failed.",
    "Carried on: a later value or formula is derived from the wrong text. The fault is then in the "
    "computation. If later ones are derived from the right text, it is in the print or the "
    "reading. If nothing is derived from it, its origin is unknown.",
    "Consequence, after “Hence”: a value or formula that follows correctly from a fault. It is not "
    "counted as a fault. Its new value is that of its step after this one correction, unless "
    "others are named. “The original data give” is the result of the whole computation unrounded.",
    "Conjecture: an explanation that fits, but that the text does not establish. The cause in "
    "brackets, such as “one wrong digit”, is always one, and so is a rival after “or else”.",
    "Unit: one in the last printed place. Allowance: how many units the rounding of the author's "
    "numbers and of his tables can explain in one step.",
    "Method: a table is recomputed from its formula; each step of a worked example from the "
    "printed values before it; a series exactly; and a formula is tried at random points, with its "
    "symbols defined by another route. A formula that only introduces a symbol is a definition, "
    "and is not checked.",
)
# The groups that do not stand under their work, and where they do.
_APART = {COMPUTATION: "The author's own, above", READING: "Of the reading, in the appendix"}
_UNNUMBERED = 10  # a list of so few entries, from no cited work, is taken in at a glance
_PLACES_NAMED = 12  # for one reason to leave something unchecked
_REASONS_NAMED = 40


def errata_blocks(audit: Audited) -> Iterator[Block]:
    """The authors' own slips of all works, then the other faults of each; then the appendices."""
    works = by_work(audit)
    everything = [fault for work in works for fault in work.faults]
    own = sorted((f for f in everything if f.group == COMPUTATION), key=_reach, reverse=True)
    misread = [fault for fault in everything if fault.group == READING]
    groups = [
        {group: faults for group, faults in grouped(work.faults).items() if group not in _APART}
        for work in works
    ]
    others = [fault for each in groups for faults in each.values() for fault in faults]
    entries = _Entries(works, [*own, *others, *misread])
    yield Heading("Errata")
    yield Paragraph(f"{_extent(audit.summary, everything)} {_OPENING}")
    if own:
        yield Heading(GROUPS[COMPUTATION], 2)
        yield Paragraph("These are the author's own slips. Those that reach furthest come first.")
        yield entries.bullets(own, named=bool(works[1:]))
    for work, each in zip(works, groups, strict=True):
        yield Heading(work.work.title or work.work.name or "Findings", 2)
        extent = _extent(work.counts, work.faults)
        yield Paragraph(f"{work.work.citation} {extent} {entries.elsewhere(work)}".strip())
        for group, faults in each.items():
            yield from (Heading(GROUPS[group], 3), entries.bullets(faults))
        cells = (cell for section in work.sections for cell in section.cells)
        if slips := [f"{cited(c)}: {c.said('slip')}." for c in cells if c.said("slip")]:
            yield Heading("Slips that no check shows, and that are not counted", 3)
            yield Bullets(slips)
        if misfits := [message for section in work.sections for message in section.misfits]:
            yield Bullets(misfits)
    yield from _appendices(works, entries)


def _reach(fault: Fault) -> int:
    return len(fault.consequences)


class _Entries:
    """The faults in the order of the document, which gives them their numbers."""

    def __init__(self, works: Sequence[WorkFaults], faults: Sequence[Fault]) -> None:
        self.works = {id(fault): work for work in works for fault in work.faults}
        counted = [fault for fault in faults if fault.group != "inherited"]
        wanted = len(counted) > _UNNUMBERED or any(work.work.citation for work in works)
        self.numbers = {id(fault): n for n, fault in enumerate(counted, 1) if wanted}
        self.names = {
            (fault.section.name, place(cell)): f"no. {self.numbers[id(fault)]}"
            for fault in counted * wanted
            for cell in (fault.cell, *fault.again)
        }

    def bullets(self, faults: Sequence[Fault], *, named: bool = False) -> Bullets:
        items = []
        for fault in faults:
            work, number = self.works[id(fault)], self.numbers.get(id(fault))
            item = entry(fault, titled=bool(work.sections[1:]), names=self.names)
            head = f"No. {number}. " * bool(number) + f"{work.name.capitalize()}, " * named
            items.append(Item([head, *item.pieces], item.under))
        return Bullets(items)

    def elsewhere(self, work: WorkFaults) -> str:
        """Where those of a work's faults stand that are not under its heading."""
        said = []
        for group, where in _APART.items():
            if faults := [fault for fault in work.faults if fault.group == group]:
                numbers = sorted(filter(None, (self.numbers.get(id(f)) for f in faults)))
                said.append(f"{where}: {_runs(numbers) or number_of(len(faults), 'fault')}.")
        return " ".join(said)


def _runs(numbers: Sequence[int]) -> str:
    """``nos. 1–3, 7``"""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda x: x[1] - x[0]))
    text = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return text and f"no{'s' * bool(numbers[1:])}. {text}"


def _appendices(works: Sequence[WorkFaults], entries: _Entries) -> Iterator[Block]:
    def under_each(blocks: Sequence[Bullets]) -> Iterator[Block]:
        for work, block in zip(works, blocks, strict=True):
            if block.items:
                yield from [Heading(work.name.capitalize(), 3)] * bool(works[1:])
                yield block

    misread = [entries.bullets([f for f in w.faults if f.group == READING]) for w in works]
    if any(block.items for block in misread):
        yield Heading("Appendix: probable faults of the reading", 2)
        yield Paragraph(_MISREAD)
        yield from under_each(misread)
    limits = [Bullets(list(_limits(work))) for work in works]
    if any(block.items for block in limits):
        yield Heading("Appendix: what was restored, inferred and not checked", 2)
        yield from under_each(limits)
    if entries.numbers:
        yield from (Heading("Appendix: terms and method", 2), Bullets(_TERMS))
    if works[1:]:
        yield fault_table(works)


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
    fault: Fault,
    *,
    titled: bool = False,
    examples: bool = False,
    folded: bool = True,
    names: Mapping[tuple[str, str], str] | None = None,
) -> Item:
    """One erratum. ``titled`` names the table too, where the place alone does not find it.

    ``names`` has the number by which to cite a fault, under its section and its place.
    """
    section, cell = fault.section, fault.cell
    placed = cell.row and kind_named(section.kind).places
    title = f"{section.title or section.name}: " * (titled and not placed)
    # That a formula is misprinted goes without saying.
    cause = "" if cell.cause == "formula" else f" ({likely_cause(cell)})"
    said = remarks_on(cell, examples=examples)
    said += [f"we read {cell.said('read').replace('; ', ', and ')}"] * bool(cell.said("read"))
    pieces = [f"{title}{cited(cell)}: ", *for_read(cell, section), f"{cause}{_clauses(said)}."]
    if not folded:
        return Item(pieces)
    under = []
    for other in fault.again:
        new = [c for c in remarks_on(other) if c not in said and other.cause == "formula"]
        words = f"The same slip in {cited(other)}: ", *for_read(other, section)
        under.append(Item([*words, f"{_clauses(new)}."]))
    return Item(pieces, [*under, *_effects(fault, names or {})])


def _clauses(clauses: Sequence[str]) -> str:
    return "".join(f"; {clause}" for clause in clauses)


def _effects(fault: Fault, names: Mapping[tuple[str, str], str]) -> Iterator[Item]:
    """What the correction changes. A new value that includes other corrections names them."""
    section = fault.section
    own = {place(cell) for cell in (fault.cell, *fault.again)}

    def others(cell: Cell) -> str:
        places = (at for at in cell.said("includes").split("; ") if at and at not in own)
        numbers = sorted({names.get((section.name, at), at) for at in places}, key=_shortest_first)
        return f" (with {' and '.join(numbers)} corrected too)" * bool(numbers)

    for cell in fault.consequences:
        remarks = _clauses([c for c in remarks_on(cell) if "follows from" not in c])
        change: list[str | Math] = [f"{cell.printed} becomes {cell.corrected}{others(cell)}"]
        change = for_read(cell, section) if cell.cause == "formula" else change
        yield Item([f"Hence {cited(cell)}: ", *change, f"{remarks}."])
    steps = section.cells if fault.cell.follows or fault.cell.cause == "formula" else ()
    reached = [c for c in steps if c.said("moved_by") in own and _sound(c)]
    moved: dict[str, list[Cell]] = {}
    for cell in (cell for cell in reached if not cell.said("gap")):
        moved.setdefault(others(cell), []).append(cell)
    for including, cells in moved.items():
        values = "; ".join(f"{cited(c)} to {c.corrected}" for c in cells[:_PLACES_NAMED])
        more = f"; and {len(cells) - _PLACES_NAMED:,} more" * (len(cells) > _PLACES_NAMED)
        yield Item([f"Within their allowances it also moves{including} {values}{more}."])
    for cell in (cell for cell in reached if cell.said("gap")):
        change = [f"{cell.printed} becomes {cell.corrected}{others(cell)}"]
        yield Item([f"It also moves {cited(cell)}: ", *change, f"; {remarks_on(cell)[0]}."])


def _shortest_first(text: str) -> tuple[int, str]:
    return len(text), text


def _sound(cell: Cell) -> bool:
    return cell.verdict not in FINDINGS and cell.corrected not in (None, cell.printed)
