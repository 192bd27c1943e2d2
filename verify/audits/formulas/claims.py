"""Reading a ``[[formulas]]`` part: each printed formula, with what is claimed of it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from ... import limits
from ...errors import InputError, hint, quoted
from ...files import Sheet, read_sheet
from ...formula import Formula
from ..description import Entry, Part, load_description
from ..origin import stated_origin
from .equation import Equation, parsed
from .setting import Setting, VariableRange

POINTS = 12
MOST_POINTS = 1_000
SERIES_ORDER = 30

T = TypeVar("T")


@dataclass(frozen=True)
class Claim:
    """What a description says of a formula. By default: that its members are equal."""

    setting: Setting
    equals: Formula | None = None
    multiple_of: Formula | None = None
    small: tuple[str, ...] = ()
    order: int = 0
    corrected: Equation | None = None
    note: str = ""
    unchecked: str = ""
    carried: bool | None = None  # whether the work goes on with the fault, where the editor knows
    follows_from: str = ""  # the place of a fault that this formula takes over
    same_as: str = ""  # the place at which a worked example reports this very fault
    origin: str = ""  # of its fault, where the editor knows better than the rule
    slip: str = ""  # one that a reader sees, but that no check shows
    repeats: str = ""  # the label of an earlier formula whose slip this one copies
    quote: str = ""  # the text as it stands, where the formula language writes it otherwise
    cases: tuple[str, ...] = ()  # the names of those that it is tested in

    @property
    def formulas(self) -> list[Formula]:
        """Those that the printed formula is compared with."""
        return [formula for formula in (self.equals, self.multiple_of) if formula]


@dataclass(frozen=True)
class Row:
    """A printed formula."""

    index: int
    place: str
    name: str
    printed: str
    claim: Claim
    page: str = ""
    read: str = ""  # what was read otherwise than it stands

    @property
    def label(self) -> str:
        return ", ".join(filter(None, [self.place, self.name]))


def read_rows(part: Part) -> tuple[Sheet, list[Row], dict[str, str]]:
    """The file, its formulas, and how the work prints their names."""
    entry = part.entry
    entry.allow(
        *("file", "uses", "points", "seed", "variables", "define", "cases", "check"),
        *("symbols", "meanings"),
    )
    read_meanings(part)  # a slip in them shows in the audit too
    points = _whole(entry, "points", POINTS, 2, MOST_POINTS)
    setting = Setting({}, {}, points, entry.get("seed", int, 1))
    sources = _sources(part)
    for source in sources:
        setting = _overlaid(setting, source)
    cases = _Cases(sources)

    sheet = read_sheet(part.file(), ["place", "name", "printed", "page", "read"])
    names, pages, read = (
        [""] * len(sheet) if sheet.find(header) is None else sheet.column(header)
        for header in ("name", "page", "read")
    )
    fields = zip(sheet.column("place"), names, sheet.column("printed"), strict=True)
    plain = Claim(setting)
    rows = [Row(n, *texts, plain, pages[n], read[n]) for n, texts in enumerate(fields)]
    labels = Counter(row.label for row in rows)
    if twice := next((row for row in reversed(rows) if labels[row.label] > 1), None):
        raise InputError(
            f"{sheet.place(twice.index, 'place')}: {quoted(twice.label)} stands twice; "
            "tell the two apart in a column headed 'name'"
        )

    checks, known = entry.table("check"), dict.fromkeys([*labels, *(row.place for row in rows)])
    for key in checks.keys:
        if key not in known:
            checks.fail(f"{sheet.path.name} has no formula {quoted(key)}{hint(key, list(known))}")
    by_place = {
        place: _claim(checks.table(place), plain, cases)
        for place in dict.fromkeys(row.place for row in rows)
    }
    symbols = {
        name: table.get(name, str)
        for table in (source.table("symbols") for source in sources)
        for name in table.keys
    }
    rows = [
        replace(row, claim=_claim(checks.table(row.label), by_place[row.place], cases))
        if row.label != row.place
        else replace(row, claim=by_place[row.place])
        for row in rows
    ]
    earlier: list[str] = []
    for row in rows:
        if (copied := row.claim.repeats) and copied not in earlier:
            ending = hint(copied, earlier)
            checks.fail(f"{quoted(row.label)} repeats {quoted(copied)}, no earlier formula{ending}")
        earlier.append(row.label)
    return sheet, rows, symbols


def read_meanings(part: Part) -> dict[str, str]:
    """Words for each symbol. One key may have several symbols, with spaces between them."""
    tables = (source.table("meanings") for source in _sources(part))
    return {name: t.get(key, str) for t in tables for key in t.keys for name in key.split()}


def _sources(part: Part) -> list[Entry]:
    """The parts whose symbols this one takes over, each after those it uses; itself last."""
    if not part.entry.texts("uses"):
        return [part.entry]
    siblings = load_description(part.source) if part.source else []
    prefix = f"{part.work.name}/"
    entries = {p.name.removeprefix(prefix): p.entry for p in siblings if p.kind == part.kind}
    found: dict[str, Entry] = {}

    def visit(entry: Entry, trail: tuple[str, ...]) -> None:
        for name in entry.texts("uses"):
            if name not in entries:
                ending = hint(name, list(entries))
                entry.fail(f"this file has no [[formulas]] named {quoted(name)} to use{ending}")
            if name in trail:
                entry.fail(f"'uses' runs in a circle through {quoted(name)}")
            if name not in found:
                visit(entries[name], (*trail, name))
                found[name] = entries[name]

    visit(part.entry, ())
    return [*found.values(), part.entry]


def _overlaid(setting: Setting, entry: Entry) -> Setting:
    ranges, formulas = entry.table("variables"), entry.table("define")
    if both := next((name for name in ranges.keys if name in formulas.keys), None):
        entry.fail(f"{quoted(both)} is both a variable and defined")
    return setting.overlaid(
        {name: _read(ranges, name, VariableRange.parse) for name in ranges.keys},
        {name: _read(formulas, name, parsed) for name in formulas.keys},
    )


class _Cases:
    """Named changes to a setting, which the formulas that name one have in common."""

    def __init__(self, sources: list[Entry]) -> None:
        tables = [source.table("cases") for source in sources]
        self.entries = {name: table.table(name) for table in tables for name in table.keys}
        for entry in self.entries.values():
            entry.allow("variables", "define")
        self.settings: dict[tuple[Setting, str], Setting] = {}

    def applied(self, setting: Setting, check: Entry) -> Setting:
        for name in check.texts("case"):
            if name not in self.entries:
                check.fail(f"there is no case {quoted(name)}{hint(name, list(self.entries))}")
            if (setting, name) not in self.settings:
                self.settings[setting, name] = _overlaid(setting, self.entries[name])
            setting = self.settings[setting, name]
        return setting


def _claim(entry: Entry, general: Claim, cases: _Cases) -> Claim:
    """The claim of a ``check`` table; for the keys that it lacks, the more general one."""
    if not entry.keys:
        return general
    entry.allow(
        *("corrected", "note", "equals", "multiple_of", "small", "order"),
        *("case", "variables", "define", "unchecked", "carried", "follows_from", "same_as"),
        *("origin", "slip", "repeats", "quote"),
    )
    given = entry.keys
    if bool(entry.texts("small")) != ("order" in given):
        entry.fail("'small' and 'order' go together")
    claim = Claim(
        _overlaid(cases.applied(general.setting, entry), entry),
        entry.formula("equals") if "equals" in given else general.equals,
        entry.formula("multiple_of") if "multiple_of" in given else general.multiple_of,
        tuple(dict.fromkeys(entry.texts("small"))) or general.small,
        _whole(entry, "order", general.order, 0, SERIES_ORDER),
        _read(entry, "corrected", Equation) if "corrected" in given else general.corrected,
        entry.get("note", str, general.note),
        entry.get("unchecked", str, general.unchecked),
        entry.get("carried", bool) if "carried" in given else general.carried,
        entry.get("follows_from", str, general.follows_from),
        entry.get("same_as", str, general.same_as),
        stated_origin(entry.get("origin", str, ""), entry.get("note", str, ""), entry.fail)
        or general.origin,
        entry.get("slip", str, general.slip),
        entry.get("repeats", str, general.repeats),
        entry.get("quote", str, general.quote),
        (*general.cases, *entry.texts("case")),
    )
    if claim.multiple_of and (claim.equals or claim.small):
        entry.fail("'multiple_of' goes with neither 'equals' nor 'small'")
    if unknown := next((name for name in claim.small if name not in claim.setting), None):
        entry.fail(f"{quoted(unknown)} in 'small' is neither a variable nor defined")
    return claim


def _read(entry: Entry, key: str, parse: Callable[[str], T]) -> T:
    text = entry.get(key, str)
    try:
        return parse(text)
    except InputError as error:
        entry.fail(f"{quoted(key)}: {error}")


def _whole(entry: Entry, key: str, default: int, low: int, high: int) -> int:
    value = entry.get(key, int, default)
    try:
        return limits.require_range(quoted(key), value, low, high)
    except InputError as error:
        entry.fail(str(error))
