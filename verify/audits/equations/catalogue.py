"""The equations of a work by their places, each with what the audit finds of it."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from ...errors import InputError, hint, quoted
from ...formula import tree
from ...output.document import Item
from ...output.letters import as_printed
from ..audit import audit_parts
from ..description import Part
from ..example.equations import with_numbers, written_equations
from ..example.example import read_example
from ..formulas.claims import POINTS, Claim, Row, read_meanings, read_rows
from ..formulas.equation import Equation
from ..formulas.judge import FormulaJudge
from ..formulas.setting import Setting, VariableRange
from ..model import FINDINGS, Cell, Options, Section, Verdict
from ..report.errata import entry as erratum
from ..report.faults import ORIGIN_WORDS, Fault
from ..report.wording import erratum as for_and_read
from ..series.equations import series_equations, series_formula
from ..targets import Target, resolve
from .spelling import place_words, spells

_ANY = VariableRange.parse("1 : 2")
_WORST_FIRST: tuple[Verdict, ...] = (*FINDINGS, "unchecked", "rounding", "exact")


@dataclass(frozen=True, eq=False)
class Entry:
    """One printed equation."""

    part: Part
    row: Row
    symbols: Mapping[str, str]
    meanings: Mapping[str, str]
    # Of an equation that is put together from printed numbers: its form, with names for them.
    template: str = ""

    @property
    def label(self) -> str:
        return self.row.label

    @property
    def claim(self) -> Claim:
        return self.row.claim

    @cached_property
    def equation(self) -> Equation | None:
        """As the description would have it; None if it is not in the formula language."""
        return parsed(self.claim.corrected.text if self.claim.corrected else self.row.printed)


@dataclass(frozen=True)
class Judged:
    entry: Entry
    verdict: Verdict
    corrected: str | None = None
    note: str = ""
    errata: Sequence[Item] = field(default=())
    beyond: str = ""  # where the corrected form has other numbers than its errata, and why


def parsed(text: str) -> Equation | None:
    """None for prose; one word of it is a name, but no formula."""
    try:
        equation = Equation(text)
    except InputError:
        return None
    first, *others = equation.members
    return equation if others or not isinstance(first.root, tree.Name) else None


def read_book(work: Target) -> list[Entry]:
    """In the order of the book, where its places begin with numbers; else of the description."""
    if os.path.isfile(work) and not os.fspath(work).lower().endswith(".toml"):
        raise InputError(f"{os.fspath(work)}: formulas come from a description (*.toml)")
    entries = [entry for part in resolve(work) for entry in _entries(part)]
    if not entries:
        raise InputError(f"{os.fspath(work)} has no [[formulas]]; 'tafelwerk list' shows its parts")
    if all(entry.row.place[:1].isdecimal() for entry in entries):
        entries.sort(key=_order(entries))
    return entries


def _order(entries: Sequence[Entry]) -> Callable[[Entry], list[int]]:
    """A place such as "6, after 12)" or "94 beginning" stays behind the one before it."""
    keys: dict[Entry, list[int]] = {}
    last: list[int] = []
    for entry in entries:
        words = place_words(entry.row.place)
        own = [int(word[:9]) for word in words[:2] if word.isdecimal()]
        follows = own[:1] == last[:1] and entry.part.kind == "formulas"
        keys[entry] = last = max(own, last) if follows else own
    return keys.__getitem__


def _entries(part: Part) -> Iterator[Entry]:
    if part.kind == "formulas":
        _, rows, symbols = read_rows(part)
        meanings = read_meanings(part)
        yield from (Entry(part, row, symbols, meanings) for row in rows)
    elif source := {"example": written_equations, "series": series_equations}.get(part.kind):
        meanings = read_meanings(part)
        for n, (place, name, printed, template) in enumerate(source(part)):
            # Its symbols are free, and an e among them is not Euler's number.
            free = set(equation.names if (equation := parsed(printed)) else ()) - {"pi"}
            claim = Claim(Setting(dict.fromkeys(sorted(free), _ANY), {}, POINTS, 1))
            yield Entry(part, Row(n, place, name, printed, claim), {}, meanings, template)


def at_place(book: Sequence[Entry], place: str, work: str) -> list[Entry]:
    """The equation with this label, or those of this place, or all whose labels begin so."""
    wanted = place_words(place)
    labels = {entry: place_words(entry.label) for entry in book}
    for found in (
        [entry for entry in book if place.strip() in (entry.label, entry.row.place)],
        [entry for entry in book if wanted in (labels[entry], place_words(entry.row.place))],
        [entry for entry in book if _named(entry, wanted)],
        [entry for entry in book if wanted and labels[entry][: len(wanted)] == wanted],
    ):
        if found:
            return found
    if part := _example_with(wanted, work):
        raise InputError(
            f"{work} has no formula at {quoted(place)}: that is a step of the worked example. "
            f"'tafelwerk audit {part} --all' shows each step with its formula, as printed and "
            "as recomputed"
        )
    known = list(dict.fromkeys(text for e in book for text in (e.row.place, e.label)))
    raise InputError(
        f"{work} has no formula at {quoted(place)}{hint(place, known) or '.'} 'tafelwerk formula "
        f"{work}' lists them, and 'tafelwerk audit {work} --all' shows its numbers"
    )


def _named(entry: Entry, wanted: list[str]) -> bool:
    """Whether the words are its place, and then its name as a symbol may be typed."""
    own, name = place_words(entry.row.place), entry.row.name
    rest = wanted[len(own) :]
    if not rest or wanted[: len(own)] != own:
        return False
    return spells(rest, name) or spells(rest, as_printed(name, entry.symbols))


def _example_with(wanted: list[str], work: str) -> str:
    """What to audit in order to see the printed numbers at a place; nothing if there are none."""
    for part in resolve(work) if wanted else ():
        for figure in read_example(part).figures.values() if part.kind == "example" else ():
            if place_words(f"{figure.place}, {figure.label}")[: len(wanted)] == wanted:
                return work if os.path.exists(work) else part.name
    return ""


def judged(entries: Sequence[Entry]) -> list[Judged]:
    found: dict[Entry, Judged] = {}
    for _, group in groupby(sorted(entries, key=lambda e: e.part.name), lambda e: e.part.name):
        members = list(group)
        part = members[0].part
        if part.kind == "formulas":
            found |= {one.entry: one for one in _formulas(part, members)}
        else:
            [section] = audit_parts([part], Options(all_cells=True)).sections
            found |= {entry: _of_numbers(entry, section) for entry in members}
    return [found[entry] for entry in entries]


def _formulas(part: Part, entries: list[Entry]) -> Iterator[Judged]:
    """A wrong formula may follow from another, which only the audit of the whole part shows."""
    sheet, rows, symbols = read_rows(part)
    asked = [entry.row for entry in entries]
    for tried in asked, rows:
        cells = FormulaJudge(part.name, sheet, Options(), symbols).cells(tried)
        if len(tried) == len(rows) or not any(cell.verdict in FINDINGS for cell in cells):
            break
    section = Section(part.name, part.kind, part.title, {}, (), symbols=symbols)
    by_index = {row.index: cell for row, cell in zip(tried, cells, strict=True)}
    for entry in entries:
        cell = by_index[entry.row.index]
        if cell.verdict in FINDINGS:
            yield Judged(entry, cell.verdict, cell.corrected, "", [_erratum(section, cell)])
        else:
            yield Judged(entry, cell.verdict, None, cell.note)


def _of_numbers(entry: Entry, section: Section) -> Judged:
    """An equation is as good as the worst of its numbers."""
    if entry.part.kind == "series":
        cells = [c for c in section.cells if f"{c.row}\t{c.column}" == entry.template]
        right = next((c.corrected for c in cells if c.verdict in FINDINGS), None)
        corrected = right and series_formula(entry.part, right)
        cells += [c for c in section.findings if c.printed == entry.template.partition("\t")[2]]
    else:
        names = {token.text for token in Equation(entry.template).tokens}
        cells = [cell for cell in section.cells if cell.said("name") in names]
        texts = {c.said("name"): c.corrected for c in cells if c.verdict in FINDINGS}
        mended = {name: text for name, text in texts.items() if text}
        corrected = with_numbers(entry.part, entry.template, mended) if mended else None
    verdicts: list[Verdict] = [cell.verdict for cell in cells] or ["unchecked"]
    verdict = min(verdicts, key=_WORST_FIRST.index)
    unchecked = [cell for cell in cells if cell.verdict == "unchecked"]
    note = f"its numbers are judged in {section.name}"
    if unchecked:
        note += f", where {len(unchecked)} of {len(cells)} are unchecked: {unchecked[0].note}"
    errata = [_erratum(section, cell) for cell in cells if cell.verdict in FINDINGS]
    return Judged(entry, verdict, corrected, note, errata, _beyond(cells) if corrected else "")


def _beyond(cells: Sequence[Cell]) -> str:
    others = [
        f"{cell.corrected} in place of the erratum's {right}"
        for cell in cells
        if cell.verdict in FINDINGS and cell.corrected
        for right in [for_and_read(cell)[1]]
        if right and right != cell.corrected
    ]
    why = "an erratum mends one slip alone, while this has the earlier ones mended too"
    return f"{', and '.join(others)}: {why}" if others else ""


def _erratum(section: Section, cell: Cell) -> Item:
    item = erratum(Fault(section, cell), folded=False)
    if section.kind == "formulas":  # its place stands above it already
        item = Item(["Erratum: ", *item.pieces[1:]])
    origin = f" Origin: {ORIGIN_WORDS[cell.origin]}." if cell.origin else ""
    return replace(item, pieces=[*item.pieces, origin])
