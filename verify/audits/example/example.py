"""An ``[[example]]`` as it is described: printed values, and the steps between them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ...errors import InputError, hint, quoted
from ...files import Sheet, read_sheet
from ...formula import Formula
from ...notation import Notation, Unreadable
from ...notation.slips import with_digits_for_letters
from ..description import Entry, Part
from ..origin import stated_origin
from .scales import Scale, scale_of

MOST_NAMES = 3_000
MOST_PLACES = 30
MOST_ROUTES = 16
MOST_FIGURES = 60  # characters in a printed value

_FOR_READERS = ("symbols", "lost", "equations", "meanings")  # keys that change no verdict
_SHARED = ("places", "exact", "tentative", "slack", "slack_reason", "note")


@dataclass(frozen=True)
class Misprint:
    """A step's formula as the work prints it."""

    formula: Formula
    place: str
    printed: str
    right: str
    note: str
    value: str  # that the work prints for the step, if a corrected copy would have another
    origin: str


@dataclass(frozen=True)
class Step:
    """How one name gets its value. Without routes it is given or restored."""

    name: str
    entry: Entry = field(repr=False)
    routes: tuple[Formula, ...] = ()
    places: int = 0
    exact: bool = False
    reason: str = ""  # why it has no formula
    tentative: str = ""
    slack: Formula | None = None
    slack_reason: str = ""
    equation: Formula | None = None
    misprint: Misprint | None = None
    label: str = ""
    note: str = ""
    uncertainty: int = 0  # of a restored value, in units
    inferred_from: tuple[str, ...] = ()
    without: Formula | None = None  # of an inferred rule: its value if the rule does not hold
    control: str = ""  # an earlier printed value that is the same quantity, by another route

    @property
    def formulas(self) -> list[Formula]:
        misprinted = self.misprint.formula if self.misprint else None
        others = self.slack, self.equation, self.without, misprinted
        return [*self.routes, *filter(None, others)]


@dataclass(frozen=True)
class Figure:
    """A printed or restored value."""

    place: str
    label: str
    text: str
    scale: Scale | None  # None if the text does not even show a notation
    row: int | None = None  # in the sheet; None for a restored value
    unreadable: str = ""
    stand_in: str = ""  # a readable text to start from, if it is unreadable
    page: str = ""

    @property
    def where(self) -> str:
        return ", ".join(filter(None, [self.place, self.label]))


@dataclass(frozen=True)
class Example:
    """``steps`` has every name, each after those it uses; ``figures`` is in the source's order."""

    sheet: Sheet
    figures: Mapping[str, Figure]
    steps: Mapping[str, Step]
    uses: Mapping[str, tuple[str, ...]]


def read_example(part: Part) -> Example:
    entry = part.entry
    entry.allow("file", "notation", "places", "restored", "rules", "steps", *_FOR_READERS)
    sheet = read_sheet(part.file(), ("place", "label", "printed", "name", "notation", "page"))
    if len(sheet) > MOST_NAMES:
        raise InputError(f"{sheet.path}: it has more than {MOST_NAMES:,} values, the limit")
    notation = entry.notation("notation")
    figures = _printed(sheet, notation)
    steps: dict[str, Step] = {}
    for step, is_printed in _steps(entry, figures, notation):
        if step.name in steps:
            step.entry.fail(f"{quoted(step.name)} is defined twice")
        row = figures[step.name].row if step.name in figures else None
        if is_printed and row is None:
            ending = hint(step.name, list(figures)) or "; an unprinted value belongs under 'let'"
            step.entry.fail(f"no row of {sheet.path.name} is named {quoted(step.name)}{ending}")
        if row is not None and not is_printed:
            step.entry.fail(f"{quoted(step.name)} is printed, so it belongs under 'values'")
        steps[step.name] = step
        if len(steps) > MOST_NAMES:
            entry.fail(f"it defines more than {MOST_NAMES:,} names, the limit")
    for name, figure in figures.items():
        if figure.row is not None and name not in steps:
            where = sheet.place(figure.row, "name")
            raise InputError(f"{where}: {quoted(name)} has no formula and is not listed as given")
        if steps[name].routes and figure.scale and not figure.scale.sample.unit:
            steps[name].entry.fail("a printed fraction can be given, but not have a formula")
    for step in steps.values():
        if step.control and not (step.control in figures and steps[step.control].routes):
            step.entry.fail(f"its 'control' {quoted(step.control)} is no computed, printed value")
    uses = {name: _uses(step, steps) for name, step in steps.items()}
    return Example(
        sheet, figures, {name: steps[name] for name in _in_order(uses, figures, entry)}, uses
    )


def _printed(sheet: Sheet, notation: Notation) -> dict[str, Figure]:
    def optional(header: str) -> list[str]:
        return [""] * len(sheet) if sheet.find(header) is None else sheet.column(header)

    figures: dict[str, Figure] = {}
    columns = sheet.column("name"), sheet.column("printed"), *map(optional, ("place", "label"))
    for row, (name, text, place, label, words, page) in enumerate(
        zip(*columns, optional("notation"), optional("page"), strict=True)
    ):
        if not name or name in figures:
            cause = f"{quoted(name)} names an earlier row too" if name else "the name is missing"
            raise InputError(f"{sheet.place(row, 'name')}: {cause}")
        try:
            scale, unreadable, stand_in = _scale(text, words, notation)
        except InputError as error:
            raise InputError(f"{sheet.place(row, 'notation')}: {error}") from None
        figures[name] = Figure(place, label or name, text, scale, row, unreadable, stand_in, page)
    return _with_habits(figures)


def _with_habits(figures: dict[str, Figure]) -> dict[str, Figure]:
    """A negative number does not show whether a plus is written; its like at the same place do."""
    styles = {name: figure.scale.sample.style for name, figure in figures.items() if figure.scale}
    plus = {(figures[name].place, s.brackets): s.plus for name, s in styles.items() if s.plus}
    for name, style in styles.items():
        figure = figures[name]
        if figure.scale and style.plus is None and (figure.place, style.brackets) in plus:
            signed = replace(style, plus=plus[figure.place, style.brackets])
            scale = replace(figure.scale, sample=figure.scale.sample.restyled(signed))
            figures[name] = replace(figure, scale=scale)
    return figures


def _scale(text: str, words: str, default: Notation) -> tuple[Scale | None, str, str]:
    """The scale of a text; if it is unreadable, why, and a readable text of the same shape."""
    is_date = words.strip().lower() == "date"
    notation = default if is_date else Notation.parse(words).over(default)
    if not text or len(text) > MOST_FIGURES:
        return None, f"it is longer than {MOST_FIGURES} characters" if text else "it is blank", ""
    attempts = [text]
    if not is_date and re.search("[0-9]", text):
        attempts += [
            with_digits_for_letters(text),
            re.sub(r"[0-9?*#]|(?![nₙ]$)[^\W\d_]", "1", text),
        ]
    why = ""
    for attempt in attempts:
        try:
            return scale_of(attempt, notation, is_date=is_date), why, attempt if why else ""
        except Unreadable as error:
            why = why or str(error)
    return None, why, ""


def _steps(
    entry: Entry, figures: dict[str, Figure], notation: Notation
) -> Iterator[tuple[Step, bool]]:
    """Every step, and whether it claims a printed value. Restored values join ``figures``."""
    for restored in entry.tables("restored"):
        yield _restored(restored, figures, notation), False
    for rule in entry.tables("rules"):
        rule.allow("name", "formula", "without", "reason")
        name, reason = rule.get("name", str), rule.get("reason", str)
        routes, without = (rule.formula("formula"),), rule.formula("without")
        yield Step(name, rule, routes, reason=reason, without=without), False
    for template in entry.tables("steps"):
        template.allow("for", "given", "reason", "let", "values", *_SHARED)
        for group in expanded(template):
            shared = {"places": _places(entry)} | {
                key: group.keys[key] for key in _SHARED if key in group.keys
            }
            for name in group.texts("given"):
                reason, exact = (
                    group.get("reason", str, "an input"),
                    group.get("exact", bool, False),
                )
                note = group.get("note", str, "")
                yield Step(name, group, exact=exact, reason=reason, note=note), True
            for name, formula in group.get("let", dict, {}).items():
                let = Entry(f"{group.where}, {quoted(name)}", {**shared, "formula": formula})
                yield Step(name, let, (let.formula("formula"),), _places(let)), False
            for name, keys in group.get("values", dict, {}).items():
                keys = keys if isinstance(keys, dict) else {"formula": keys}
                yield _computed(name, Entry(f"{group.where}, {quoted(name)}", shared | keys)), True


def _places(entry: Entry) -> int:
    if not 0 <= (places := entry.get("places", int, 0)) <= MOST_PLACES:
        entry.fail(f"'places' must be from 0 to {MOST_PLACES}")
    return places


def _restored(entry: Entry, figures: dict[str, Figure], notation: Notation) -> Step:
    entry.allow("name", "label", "value", "notation", "uncertainty", "reason", "from")
    name, text, words = (
        entry.get("name", str),
        entry.get("value", str),
        entry.get("notation", str, ""),
    )
    try:
        scale, unreadable, _ = _scale(text, words, notation)
    except InputError as error:
        entry.fail(str(error))
    if unreadable:
        entry.fail(f"its value {quoted(text)} cannot be read: {unreadable}")
    if not 0 <= (uncertainty := entry.get("uncertainty", int)) <= 10**9:
        entry.fail("'uncertainty' counts units of the last place, from 0 to 1,000,000,000")
    for source in entry.texts("from"):
        if source not in figures or figures[source].row is None:
            entry.fail(f"{quoted(source)} is not a printed value{hint(source, list(figures))}")
    figures.setdefault(name, Figure("", entry.get("label", str, name), text, scale))
    reason, sources = entry.get("reason", str), tuple(entry.texts("from"))
    return Step(name, entry, reason=reason, uncertainty=uncertainty, inferred_from=sources)


def _computed(name: str, entry: Entry) -> Step:
    entry.allow("formula", "also", "equation", "misprint", "label", "control", *_SHARED)
    if len(others := entry.texts("also")) > MOST_ROUTES:
        entry.fail(f"'also' has more than {MOST_ROUTES} formulas, the limit")
    routes = [Entry(entry.where, {"also": text}).formula("also") for text in others]
    slack, equation = (entry.formula(k) if k in entry.keys else None for k in ("slack", "equation"))
    if equation and name not in equation.names:
        entry.fail(f"its equation does not contain {quoted(name)}")
    return Step(
        name,
        entry,
        (entry.formula("formula"), *routes),
        _places(entry),
        entry.get("exact", bool, False),
        tentative=entry.get("tentative", str, ""),
        slack=slack,
        slack_reason=entry.get("slack_reason", str) if slack else "",
        equation=equation,
        misprint=_misprint(entry.table("misprint")) if "misprint" in entry.keys else None,
        label=entry.get("label", str, ""),
        note=entry.get("note", str, ""),
        control=entry.get("control", str, ""),
    )


def _misprint(entry: Entry) -> Misprint:
    keys = "place", "printed", "right", "note", "value"
    entry.allow("formula", "origin", *keys)
    words = {key: entry.get(key, str, "") for key in keys}
    origin = stated_origin(entry.get("origin", str, ""), words["note"], entry.fail)
    return Misprint(entry.formula("formula"), origin=origin, **words)


def expanded(template: Entry) -> Iterator[Entry]:
    """A group once for each item of its ``for``."""
    if "for" not in template.keys:
        yield template
    if len(items := template.get("for", list, [])) > MOST_NAMES:
        template.fail(f"'for' has more than {MOST_NAMES:,} items, the limit")
    for item in items:
        words = item if isinstance(item, dict) else {"": item}
        if not all(isinstance(word, str) and len(word) <= 1000 for word in words.values()):
            template.fail("'for' must list short texts, or tables of short texts")
        keys = {key: value for key, value in template.keys.items() if key != "for"}
        yield Entry(template.where, _filled(keys, words))


def _filled(value: Any, words: Mapping[str, str]) -> Any:
    if isinstance(value, str):
        return re.sub(r"\{(\w*)\}", lambda match: words.get(match[1], match[0]), value)
    if isinstance(value, dict):
        return {_filled(key, words): _filled(item, words) for key, item in value.items()}
    return [_filled(item, words) for item in value] if isinstance(value, list) else value


def _uses(step: Step, steps: Mapping[str, Step]) -> tuple[str, ...]:
    found = []
    for formula in step.formulas:
        for name in formula.names:
            if name not in steps:
                step.entry.fail(f"{quoted(name)} is not defined{hint(name, list(steps))}")
        own = step.name if formula is step.equation else None
        found += [name for name in formula.all_names if name in steps and name != own]
    return tuple(dict.fromkeys(found))


def _in_order(
    uses: Mapping[str, tuple[str, ...]], figures: Mapping[str, Figure], entry: Entry
) -> list[str]:
    """The names in the order of the source, but each after those it uses."""
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        entry.fail(
            f"these depend on each other in a circle: {quoted(' → '.join(error.args[1]), 200)}"
        )
    done: dict[str, None] = {}
    waiting = [*uses, *reversed(list(figures))]
    while waiting:
        if missing := [name for name in uses[waiting[-1]] if name not in done]:
            waiting += reversed(missing)
        else:
            done[waiting.pop()] = None
    return list(done)
