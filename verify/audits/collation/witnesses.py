"""Reading the witnesses of a table, and setting their cells side by side by argument."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from math import nan
from typing import NamedTuple, TypeAlias

from ...errors import InputError, number_of
from ...files.layout.headers import is_numeric
from ...files.sheet import plain_name, some
from ...notation import Printed
from ...notation.column import BLANK, Column
from ..model import Options
from ..table.law import FormulaLaw
from ..table.laws.differences import best_reading, evenest
from ..table.laws.formulas import formula_law, formula_laws, variants_of
from ..table.plan import Plan
from .placing import arguments_by_value, misplaced

Key: TypeAlias = tuple[tuple[int, int], ...]
"""The arguments of a row, as ratios: fractions are slow to look up."""


@dataclass
class Witness:
    siglum: str
    name: str
    plan: Plan
    laws: list[FormulaLaw] = field(default_factory=list)
    arguments: list[Column] = field(default_factory=list)
    rows: dict[Key, int] = field(default_factory=dict)
    mislabelled: dict[Key, int] = field(default_factory=dict)  # rows under a wrong argument
    notes: list[str] = field(default_factory=list)

    def read(self, options: Options) -> None:
        plan = self.plan
        if plan.argument is None:
            self.laws = [law.alternative or law for law in formula_laws(plan, options)]
            names = {name for law in self.laws for name in law.arguments}
            self.arguments = [self.laws[0].inputs[name] for name in sorted(names, key=plain_name)]
        else:
            steps = evenest(plan)
            self.arguments = [steps.column]
            for check in plan.checks:
                [column, *others] = (each for each, _ in variants_of(plan, check.name, check))
                if others:
                    column = best_reading(plan, check, steps, options).column
                if any(
                    each.notation.kind == "logarithm"
                    for each in (*others, plan.readings[check.name][0])
                ):
                    column = column.read_as(kind="logarithm")  # another may have no added tens
                self.laws.append(formula_law(plan, check, {check.name: column}, options))
        if not self.arguments:
            raise InputError(
                f"{plan.sheet.path}: witnesses are aligned by an argument; it has none"
            )

    def label(self, row: int) -> str:
        return ", ".join(column.texts[row] for column in self.arguments)


@dataclass(eq=False)
class Attested:
    """What some witnesses have in one place."""

    text: str
    cell: Printed | None  # None if it cannot be read
    unit: Fraction  # the last place that is usual in its column
    holders: list[tuple[Witness, Column, int]]  # by whom, with the row
    rounded: list["Attested"] = field(default_factory=list)  # the same to fewer places

    @property
    def everyone(self) -> list[tuple[Witness, Column, int]]:
        return [holder for reading in (self, *self.rounded) for holder in reading.holders]

    def abridges(self, finer: "Attested") -> bool:
        """Whether this is another reading, rounded or truncated to fewer places."""
        if not (self.cell and finer.cell and self.cell.negated == finer.cell.negated):
            return False
        if self.unit > finer.unit and self.cell.notation.truncated:
            return 0 <= abs(finer.value) - abs(self.value) <= self.unit
        return abs(finer.value - self.value) <= (self.unit + finer.unit) / 2 * (
            self.unit > finer.unit
        )

    @cached_property
    def value(self) -> Fraction:
        assert self.cell is not None
        return self.cell.value - self.cell.tens()


class Series(NamedTuple):
    """One column of the table, through all the witnesses."""

    name: str
    laws: list[tuple[Witness, FormulaLaw]]
    places: list[list[Attested]]  # for each key; the reading with the most witnesses first


class _Reader:
    """Most texts stand in every witness, and are parsed once."""

    def __init__(self) -> None:
        self.known: dict[Hashable, dict[str, Printed | None]] = {}

    def cells(self, column: Column) -> list[Printed | None]:
        if column.notation.blocks or column.notation.carried_signs:
            return list(map(column.readable, range(len(column))))
        known = self.known.setdefault(column.notation, {})
        for row, text in enumerate(column.texts):
            if text not in known:
                known[text] = column.readable(row)
        return [known[text] for text in column.texts]


def aligned(witnesses: Sequence[Witness]) -> tuple[list[Key], list[Series]]:
    """The arguments of all of them in order, and the columns that two or more have."""
    reader = _Reader()
    printed = [list(_keys(witness, reader)) for witness in witnesses]
    counts = Counter(key for own in printed for key in set(own))
    if all(len(witness.arguments) == 1 for witness in witnesses):
        _move_mislabelled(witnesses, printed, counts, reader)
    for witness, own in zip(witnesses, printed, strict=True):
        _place_rows(witness, own)
    keys = sorted({k for w in witnesses for k in w.rows}, key=lambda k: [a / b for a, b in k])
    if (first := list(witnesses[0].rows)) and keys.index(first[0]) > keys.index(first[-1]):
        keys.reverse()
    for witness in witnesses:
        if not any(
            key in other.rows for other in witnesses if other is not witness for key in witness.rows
        ):
            raise InputError(
                f"{witness.plan.sheet.path}: no other witness has any of its arguments, which "
                f"are in column {witness.arguments[0].name}"
            )
    return keys, [_series(laws, keys, reader) for laws in _columns(witnesses)]


def _keys(witness: Witness, reader: _Reader) -> Iterator[Key | None]:
    for cells in zip(*map(reader.cells, witness.arguments), strict=True):
        key = tuple(cell.value.as_integer_ratio() for cell in cells if cell)
        yield key if len(key) == len(cells) else None


def _move_mislabelled(
    witnesses: Sequence[Witness],
    printed: list[list[Key | None]],
    counts: Counter[Key | None],
    reader: _Reader,
) -> None:
    cells = [(reader.cells(w.arguments[0]), reader.cells(w.laws[0].column)) for w in witnesses]
    by_value = cache(lambda n: arguments_by_value(*cells[n]))
    for n, (witness, keys) in enumerate(zip(witnesses, printed, strict=True)):
        again, numbers = Counter(keys), [key[0][0] / key[0][1] if key else nan for key in keys]
        ordered = [
            False,
            *(
                (b - a) * (c - b) > 0
                for a, b, c in zip(numbers, numbers[1:], numbers[2:], strict=False)
            ),
            False,
        ]
        complete = len(again) == len(counts)
        suspects = [
            row
            for row, key in enumerate(keys)
            if (
                again[key] > 1
                or counts[key] < len(witnesses)
                or not (ordered[row] or (complete and row in (0, len(keys) - 1)))
            )
        ]
        others = [by_value(m) for m in range(len(witnesses)) if m != n] if suspects else []
        for row, due in misplaced(witness.arguments[0], *cells[n], suspects, others):
            keys[row] = key = (due.as_integer_ratio(),)
            witness.mislabelled[key] = row


def _place_rows(witness: Witness, keys: list[Key | None]) -> None:
    sheet = witness.plan.sheet
    left = []
    for row, key in enumerate(keys):
        first = None if key is None else witness.rows.setdefault(key, row)
        texts = [law.column.texts[row] for law in witness.laws]
        again = first is not None and texts == [c.column.texts[first] for c in witness.laws]
        if not again and not BLANK.issuperset(texts):
            left.append(sheet.lines[row])
    if 5 * len(left) > len(keys):
        raise InputError(
            f"{sheet.path}, line {left[0]}: this and {number_of(len(left) - 1, 'other row')} have "
            f"no argument of their own, so they cannot be aligned; {sheet.shown_by}"
        )
    if left:
        witness.notes.append(f"Left out, for want of an argument of its own: line {some(left)}.")


def _columns(witnesses: Sequence[Witness]) -> list[list[tuple[Witness, FormulaLaw]]]:
    """By their formula; without one by their header, or else by their place."""
    columns: dict[Hashable, list[tuple[Witness, FormulaLaw]]] = {}
    headers = [plain_name(law.column.name) for law in witnesses[0].laws]
    for witness in witnesses:
        names = [plain_name(law.column.name) for law in witness.laws]
        renamed = len(names) == len(headers) and not set(names) & set(headers)
        if renamed and witness.plan.argument and not any(map(is_numeric, witness.plan.sources)):
            names = headers
            witness.notes += ["Its columns are matched by their place."] * bool(names[1:])
        sheet, read = witness.plan.sheet, witness.plan.sources.values()
        unread = [
            h for n, h in enumerate(sheet.headers) if h and all(n not in s.columns for s in read)
        ]
        witness.notes += [f"Left out, since no check names it: column {some(unread)}."] * bool(
            unread and not witness.plan.argument
        )
        seen = Counter[Hashable]()
        for name, check, law in zip(names, witness.plan.checks, witness.laws, strict=True):
            key = name if witness.plan.argument else (check.formula.text, *check.constants.values())
            seen[key] += 1
            columns.setdefault((key, seen[key]), []).append((witness, law))
    for [(witness, law)] in (each for each in columns.values() if len(each) == 1):
        witness.notes.append(f"Left out, since no other witness has it: column {law.column.name}.")
    if not (shared := [each for each in columns.values() if len(each) > 1]):
        raise InputError("the witnesses have no column in common; name theirs with --columns")
    return shared


def _series(laws: list[tuple[Witness, FormulaLaw]], keys: list[Key], reader: _Reader) -> Series:
    places: list[dict[Hashable, Attested]] = [{} for _ in keys]
    units = set()
    for witness, law in laws:
        column = law.column
        cells = reader.cells(column)
        usual = Counter(cell.unit for cell in cells[:: len(cells) // 200 + 1] if cell).most_common(
            1
        )
        units.add(unit := usual[0][0] if usual else Fraction(0))
        last, tens = unit.as_integer_ratio(), column.notation.kind in ("logarithm", "plus-ten")
        coarse = column.notation.figures or column.notation.floats  # each cell has its own unit
        last = (0, 1) if coarse else last
        for place, key in zip(places, keys, strict=True):
            if (row := witness.rows.get(key)) is None or (text := column.texts[row]) in BLANK:
                continue
            same: Hashable = text
            own = cell.unit if (cell := cells[row]) and coarse else unit
            if cell:
                value = cell.value - cell.tens() if tens or cell.by_logarithm else cell.value
                value = round(value / own) * own if column.notation.floats and own else value
                same = value.as_integer_ratio(), cell.negated, last
            if same not in place:
                place[same] = Attested(text, cell, own, [])
            place[same].holders.append((witness, column, row))
    listed = (_merged(list(p.values())) if len(units) > 1 else p.values() for p in places)
    ranked = [sorted(each, key=lambda r: (not r.cell, -len(r.holders))) for each in listed]
    return Series(laws[0][1].column.name, laws, ranked)


def _merged(readings: list[Attested]) -> list[Attested]:
    kept: list[Attested] = []
    for reading in sorted(readings, key=lambda each: (each.unit, -len(each.holders))):
        finer = next(filter(reading.abridges, kept), None)
        (finer.rounded if finer else kept).append(reading)
    return kept
