"""The stage that turns what the user said into a plan: which table, its columns and checks."""

from dataclasses import replace

from ....errors import InputError, number_of
from ....files import Choice, Sheet, read_sheets
from ....files.reader import several, usable
from ....files.sheet import MissingColumn, some
from ...description import Entry, Part
from .builder import build, checks_and_joins
from .constants import given_constants, table_options
from .joins import header_and_radix
from .model import BY_DIFFERENCES, Check, Plan

__all__ = [
    "BY_DIFFERENCES",
    "Check",
    "Plan",
    "is_searched",
    "make_plan",
    "table_options",
    "tables_of",
]


def _choice(entry: Entry) -> Choice:
    numbered, listed = type(entry.keys.get("table")) is int, entry.texts("columns")
    return Choice(
        entry.get("sheet", str, "") or None,
        entry.get("table", int) if numbered else entry.get("table", str, "") or None,
        listed[0] if len(listed) == 1 else listed,
        entry.get("panels", int) if "panels" in entry.keys else None,
        entry.get("encoding", str, "") or None,
    )


def is_searched(entry: Entry) -> bool:
    """Whether nothing is said of what the columns hold, so that their laws have to be found."""
    return entry.keys.keys() <= {"file", "sheet", "table", "panels", "encoding", "tolerance"}


def tables_of(part: Part) -> list[Part]:
    """A part for each table of the file that it names, or that has its columns."""
    if part.sheet is not None:
        return [part]
    formulas, joins = checks_and_joins(part.entry)
    given = given_constants(part.entry, formulas.values())
    names = [*formulas, *(n for each in formulas.values() for n in each.names if n not in given)]
    names = names or list(joins)
    headers = [header_and_radix(each)[0] for name in names for each in joins.get(name, [name])]
    choice = _choice(part.entry)
    sheets = read_sheets(part.file(), headers, choice, part.frame)
    if len(sheets) == 1:
        return [replace(part, sheet=sheets[0])]
    scores = {id(sheet): sum(bool(sheet.under(h)) for h in headers) for sheet in sheets}
    best = max(scores.values())
    fitting = [
        s
        for s in sheets
        if is_searched(part.entry)
        or _has_columns(part.entry, s, bool(names) and scores[id(s)] == best)
    ]
    if not fitting:
        fitting = [max(sheets, key=lambda sheet: (scores[id(sheet)], len(sheet)))]
    elif choice.names and len({(tuple(s.headers), s.origin.caption) for s in fitting}) > 1:
        raise several(fitting, "could take the names of --columns")
    others = sorted({s.origin.number for s in sheets} - {s.origin.number for s in fitting})
    left = f"Not checked, for want of these columns: {number_of(len(others), 'other table')}"
    notes = (f"{left} of the file ({some(others)}). 'tafelwerk show' lists them.",) * bool(others)
    return [
        replace(
            part,
            name=part.name + f" #{sheet.origin.number}" * (len(fitting) > 1),
            title=part.title or sheet.origin.caption,
            notes=(*part.notes, *notes) if sheet is fitting[0] else (),
            sheet=replace(sheet, origin=replace(sheet.origin, among_others=len(fitting) > 1)),
        )
        for sheet in fitting
    ]


def _has_columns(entry: Entry, sheet: Sheet, likeliest: bool) -> bool:
    """The likeliest table counts even if it cannot be used, so that its fault is told."""
    if len(_choice(entry).names) > len(sheet.columns):
        return False
    try:
        build(entry, sheet if likeliest else usable(sheet))
    except InputError as error:
        return likeliest and not isinstance(error, MissingColumn)
    return True


def make_plan(part: Part) -> Plan:
    sheets = [each.sheet for each in tables_of(part) if each.sheet is not None]
    if len(sheets) > 1:
        raise several(sheets, "have these columns")
    return build(part.entry, usable(sheets[0])).finished()
