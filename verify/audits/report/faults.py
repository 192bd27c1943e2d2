"""The findings as a reader counts them: faults, each with its origin and its consequences."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...errors import number_of
from ..formulas.changes import replacements
from ..kind import kind_named
from ..model import Audited, Cell, Section, Work, total
from ..origin import COMPUTATION, ORIGINS, PRINT, READING, UNKNOWN
from ..reasons import Why
from .wording import erratum, place

ORIGIN_WORDS = {
    COMPUTATION: "the author's computation",
    PRINT: "the print or the reading",
    UNKNOWN: "unknown",
    READING: "probably the machine reading",
}
GROUPS = {
    COMPUTATION: "In the computation: what follows uses the wrong value or formula",
    PRINT: "In the print or the reading: the author worked with the right one",
    UNKNOWN: "Of unknown origin: nothing shows what the author had",
    READING: "Probably in the reading: only primes, a raised ° or letters of like shape",
    "unreadable": "Unreadable",
    "inherited": "Consequences of faults that are listed elsewhere",
}


@dataclass(frozen=True)
class Fault:
    """One slip: a finding that is no consequence of another, and its further places."""

    section: Section
    cell: Cell
    consequences: list[Cell] = field(default_factory=list)
    again: list[Cell] = field(default_factory=list)

    @property
    def group(self) -> str:
        return self.cell.origin or self.cell.verdict


@dataclass(frozen=True)
class WorkFaults:
    work: Work
    sections: list[Section]
    faults: list[Fault]

    @property
    def name(self) -> str:
        return self.work.name or "(files)"

    @property
    def counts(self) -> Mapping[str, int]:
        return total(section.counts for section in self.sections)


def by_work(audit: Audited) -> list[WorkFaults]:
    parts = [(w, [s for s in audit.sections if s.work == w.name]) for w in audit.works]
    return [WorkFaults(w, sections, _as_in_the_book(faults_of(sections))) for w, sections in parts]


def _as_in_the_book(faults: list[Fault]) -> list[Fault]:
    """Parts may interleave. If every place begins with a number, that gives the order."""
    numbers = [re.match("[0-9]{1,9}", fault.cell.row) for fault in faults]
    if not all(numbers) or not all(kind_named(fault.section.kind).places for fault in faults):
        return faults
    order = sorted((int(number[0]), n) for n, number in enumerate(numbers) if number)
    return [faults[n] for _, n in order]


def faults_of(sections: Iterable[Section]) -> list[Fault]:
    """In the order of the source. A cause is sought in its own section, then in its work."""
    faults = [Fault(section, cell) for section in sections for cell in section.findings]
    causes: dict[tuple[str, str], Fault] = {}
    first: dict[tuple[Any, ...], Fault] = {}
    copies = set()
    for fault in faults:
        if fault.cell.verdict != "inherited":
            section, cell, slip = fault.section, fault.cell, _slip(fault)
            copied = causes.get((section.name, cell.said("repeats")))
            lead = copied or (first.setdefault(slip, fault) if slip else fault)
            if lead is not fault:
                lead.again.append(cell)
                copies.add(id(cell))
            causes[section.name, place(cell)] = causes[section.work, place(cell)] = lead
    kept: list[Fault] = []
    last: dict[tuple[str, str], Fault] = {}  # the latest fault to reach each column
    for fault in faults:
        section, cell, cause = fault.section, fault.cell, None
        if (section.work, cell.said("same_as")) in causes and cell.said("same_as"):
            continue
        if id(cell) in copies:
            last[section.name, cell.column] = causes[section.name, place(cell)]
            continue
        if source := cell.said("inherited_from"):
            cause = causes.get((section.name, source)) or causes.get((section.work, source))
        elif cell.verdict == "inherited":
            cause = _in_table(fault, causes, last)
        if cause:
            cause.consequences.append(cell)
        else:
            kept.append(fault)
        last[section.name, cell.column] = cause or fault
    return kept


def _slip(fault: Fault) -> tuple[Any, ...] | None:
    """What the places of one slip have in common: two values were exchanged, or one row or
    numbered equation has the same wrong text for the same right one."""
    section, cell = fault.section, fault.cell
    printed, right = erratum(cell)
    if cell.verdict != "error" or not right or cell.said("same_as"):
        return None
    if cell.cause == "swap" and not kind_named(section.kind).places:
        return section.name, frozenset([printed, right])
    change: object = printed, right
    if kind_named(section.kind).view == "formulas":
        change = replacements(printed, right)
    where = cell.row if kind_named(section.kind).places else cell.line
    return (section.name, where, cell.origin, change) if change and where else None


def _in_table(
    fault: Fault, causes: Mapping[tuple[str, str], Fault], last: Mapping[tuple[str, str], Fault]
) -> Fault | None:
    """A table's cell names its source in its reason: a column of its row, or the cell above."""
    name, cell = fault.section.name, fault.cell
    if cell.why is Why.FROM_COLUMN:
        [column] = cell.reasons[0].details
        return causes.get((name, place(cell).removesuffix(cell.column) + column))
    return last.get((name, cell.column)) if cell.why is Why.FROM_DITTO else None


def with_origins(section: Section) -> Section:
    """An error is the computer's if another value was computed from it."""
    if not section.counts["inherited"]:
        return section
    carried = {
        id(cell)
        for fault in faults_of([section])
        for cell in (fault.cell, *fault.again)
        if fault.group == UNKNOWN
        and any(heir.follows or heir.why is Why.FROM_COLUMN for heir in fault.consequences)
    }
    cells = (
        replace(cell, extra={**(cell.extra or {}), "origin": COMPUTATION})
        if id(cell) in carried
        else cell
        for cell in section.cells
    )
    return replace(section, cells=tuple(cells)) if carried and not section.deferred else section


def grouped(faults: Iterable[Fault]) -> dict[str, list[Fault]]:
    groups: dict[str, list[Fault]] = {group: [] for group in GROUPS}
    for fault in faults:
        groups.setdefault(fault.group if fault.group in GROUPS else UNKNOWN, []).append(fault)
    return {group: members for group, members in groups.items() if members}


def in_order(faults: Iterable[Fault]) -> list[Cell]:
    """Each fault, followed by its further places and its consequences."""
    return [cell for fault in faults for cell in (fault.cell, *fault.again, *fault.consequences)]


def count(faults: Sequence[Fault]) -> dict[str, Any]:
    groups = Counter(fault.group for fault in faults)
    return {
        "count": len(faults) - groups["inherited"],
        "origins": {origin: groups[origin] for origin in ORIGINS},
        "consequences": groups["inherited"] + sum(len(fault.consequences) for fault in faults),
    }


def in_words(faults: Sequence[Fault]) -> str:
    """``3 faults, with 1 consequence``"""
    counts = count(faults)
    heirs = f", with {number_of(counts['consequences'], 'consequence')}"
    return number_of(counts["count"], "fault") + heirs * bool(counts["consequences"])


def counted_once(sections: Sequence[Section], faults: Sequence[Fault]) -> str:
    """Why the faults are fewer than the errors, if they are."""
    twice = sum(len(section.findings) for section in sections) - len(in_order(faults))
    again = sum(len(fault.again) for fault in faults)
    said = {
        "Found both in a formula and in the example that uses it, and so counted as two errors: "
        f"{number_of(twice, 'fault')}.": twice,
        f"Errors that are further places of a slip, which is counted once: {again:,}.": again,
    }
    return " ".join(sentence for sentence, number in said.items() if number)
