"""The report on a book: one line of totals, the findings with the surest first, and the rest."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import number_of
from ...output.document import Block, Bullets, Grid, Heading, Item, Paragraph
from ..model import Audited, Cell, Section
from ..reasons import Why
from .faults import faults_of
from .wording import for_read, likely_cause

_DOUBTS = 5  # of each kind that are listed; they ask for a look and give no correction
_QUOTED = 50  # characters of a caption, a row or a column


class Entry(NamedTuple):
    number: int  # of its section
    cell: Cell
    place: str
    finding: str
    under: list[str]


class Listing(NamedTuple):
    heading: str
    entries: list[Entry]
    more: str = ""


def title(audit: Audited) -> str:
    return ", ".join(dict.fromkeys(_file(section) for section in audit.sections))


def totals(audit: Audited) -> str:
    counts = audit.summary
    every, laws = sum(counts.values()), sum(len(each.laws or ()) for each in audit.sections)
    lines = sum(_is_open(cell) for each in audit.sections for cell in each.cells)
    doubts = f" and {number_of(lines, 'line')} in doubt" * bool(lines)
    return (
        f"{number_of(counts['error'], 'error')}{doubts} in "
        f"{number_of(len(audit.sections), 'table')}; "
        f"{every - counts['unchecked']:,} of {every:,} values checked, "
        f"{number_of(laws, 'law')} found. No verdict is proved."
    )


def listings(audit: Audited) -> list[Listing]:
    numbers = {id(section): n for n, section in enumerate(audit.sections)}
    several = len({_file(section) for section in audit.sections}) > 1
    errors, unreadable, open_lines = list[Entry](), list[Entry](), list[Entry]()
    for fault in faults_of(audit.sections):
        section, cell = fault.section, fault.cell
        said = f"{''.join(map(str, for_read(cell, section)))} ({likely_cause(cell)})."
        heirs = [
            f"Hence {_cell(heir)}: {heir.printed} becomes {heir.corrected}."
            for heir in fault.consequences
            if heir.corrected
        ]
        under = [" ".join(filter(None, [_law(cell), _sentence(cell.note)])), *heirs]
        entry = Entry(numbers[id(section)], cell, _place(section, cell, several), said, under)
        (unreadable if cell.verdict == "unreadable" else errors).append(entry)
    for number, section in enumerate(audit.sections):
        open_lines += [
            Entry(number, c, _place(section, c, several), f"{c.printed}; {c.note}.", [_law(c)])
            for c in section.cells
            if _is_open(c)
        ]
    most = None if audit.options.all_cells else _DOUBTS
    found = [
        _listing("Errata, the surest first", errors, None),
        _listing("Lines that do not add up, where the wrong cell is not known", open_lines, most),
        _listing("Unreadable", unreadable, most),
    ]
    return [each for each in found if each.entries]


def not_checked(audit: Audited) -> str:
    idle = sum(each.counts["unchecked"] == sum(each.counts.values()) for each in audit.sections)
    if not idle and not audit.summary["unchecked"]:
        return "Every value was checked."
    whys = Counter(c.why for each in audit.sections for c in each.cells if c.verdict == "unchecked")
    measured = f", {whys[Why.MAY_BE_MEASURED]:,} irregular but perhaps measured"
    return (
        f"Not checked: {number_of(audit.summary['unchecked'], 'value')}"
        f"{measured * bool(whys[Why.MAY_BE_MEASURED])}; {number_of(idle, 'table')} wholly."
        + " --all gives the reasons."
        * (not audit.options.all_cells)
    )


def book_blocks(audit: Audited) -> Iterator[Block]:
    yield from (Heading(title(audit)), Paragraph(totals(audit)))
    checks: dict[str, None] = {}
    for heading, entries, more in listings(audit):
        items = [
            Item([f"{e.place}: {e.finding}"], [Item([line]) for line in e.under if line])
            for e in entries
        ]
        yield from (Heading(heading, 2), Bullets([*items, *filter(None, [more])]))
        for entry in entries:
            laws = audit.sections[entry.number].laws or ()
            said = (law.check for law in laws if law.text == entry.cell.said("law"))
            checks |= dict.fromkeys(filter(None, said))
    if checks:
        yield Grid(["The options that state these laws"], [[check] for check in checks])
    yield Paragraph(not_checked(audit))


def _is_open(cell: Cell) -> bool:
    return cell.verdict == "unchecked" and bool(cell.said("law"))


def _listing(heading: str, entries: list[Entry], most: int | None) -> Listing:
    entries = sorted(entries, key=lambda entry: -float(entry.cell.said("evidence") or 0))
    rest = len(entries) - len(entries[:most])
    return Listing(heading, entries[:most], f"And {rest:,} more; --all lists them." * bool(rest))


def _file(section: Section) -> str:
    return section.name.rpartition(" #")[0] or section.name


def _short(text: str) -> str:
    return text if len(text) <= _QUOTED else text[: _QUOTED - 1].rstrip() + "…"


def _place(section: Section, cell: Cell, with_file: bool) -> str:
    number = section.name.removeprefix(_file(section)).removeprefix(" #")
    table = f"table {number}" * bool(number) + f" “{_short(section.title)}”" * bool(section.title)
    page = f"p. {cell.said('page')}" * bool(cell.said("page"))
    parts = _file(section) * with_file, page, f"line {cell.line}", table.strip(), _cell(cell)
    return ", ".join(filter(None, parts))


def _cell(cell: Cell) -> str:
    row = f"row {_short(cell.row)}, " * (cell.row != f"line {cell.line}")
    return row + "column " * (not cell.column.startswith("column ")) + _short(cell.column)


def _law(cell: Cell) -> str:
    return f"Law: {cell.said('law')}; {cell.said('holds')} cells obey it." * bool(cell.said("law"))


def _sentence(note: str) -> str:
    return note and f"{note[0].upper()}{note[1:]}."
