"""From the aligned witnesses to the apparatus, the edition and each one's errors."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice

import numpy as np

from ...files.sheet import some
from ...notation import Printed
from ...notation.column import Column
from ...notation.decimals import decimal, fixed
from ...output.tabulation import Table
from ...rows import runs
from .choosing import Choice, choose, displaced_runs
from .dependence import Errors, exemplars, groups, overlap
from .expecting import Expected
from .result import Collation, Descent, Group, Pair, SharedError, Variant
from .witnesses import Attested, Key, Series, Witness


class Comparison:
    """Takes the columns one after another. A place is numbered through all of them."""

    def __init__(self, witnesses: Sequence[Witness], keys: list[Key], columns: int) -> None:
        self.witnesses, self.keys = witnesses, keys
        self.sources = [self._source(key) for key in keys]
        self.labels = [witness.label(row) for witness, row in self.sources]
        self.texts: dict[str, list[str]] = {}
        self.variants: list[tuple[int, Variant]] = []
        self.shared: list[SharedError] = []
        self.notes = [
            f"{w.siglum}: {note}" for w in witnesses for note in (*w.notes, *self._gaps(w))
        ]
        size = len(keys) * (columns + 1)  # the arguments come first
        self.errors = {
            w.name: Errors(
                np.zeros(size, bool),
                np.zeros(size),
                np.zeros(size, int),
                {},
                {},
                np.full(size, np.nan),
            )
            for w in witnesses
        }
        for n, key in enumerate(keys):
            self._compare_arguments(n, key)

    def _source(self, key: Key) -> tuple[Witness, int]:
        """The first witness that has an argument as it should be, and its row."""
        holders = [witness for witness in self.witnesses if key in witness.rows]
        witness = min(holders, key=lambda each: key in each.mislabelled)
        return witness, witness.rows[key]

    def _compare_arguments(self, n: int, key: Key) -> None:
        sides: dict[str | None, list[str]] = {None: []}  # by what is printed, if that is wrong
        holders = [witness for witness in self.witnesses if key in witness.rows]
        for witness in holders:
            errors = self.errors[witness.name]
            errors.legible[n] = True
            wrong = witness.label(witness.rows[key]) if key in witness.mislabelled else None
            sides.setdefault(wrong, []).append(witness.name)
            if wrong is not None:
                errors.gross[n] = errors.rejected[n] = wrong
        column, label = self.witnesses[0].arguments[0].name, self.labels[n]
        if len(named := [tuple(names) for names in sides.values() if names]) > 1:
            readings = {witness.name: witness.label(witness.rows[key]) for witness in holders}
            chosen = label if sides[None] else None
            why = "the row's value, or the steps, put it there"
            self.variants.append((n, Variant(label, column, readings, chosen, why, tuple(named))))
        if not sides[None]:
            self.labels[n] = due = decimal(Fraction(*key[0]), 15)
            self.shared += [
                SharedError(due, column, tuple(names), text, due)
                for text, names in sides.items()
                if text
            ]

    def _gaps(self, witness: Witness) -> Iterator[str]:
        if gaps := runs(n for n, key in enumerate(self.keys) if key not in witness.rows):
            yield f"It lacks {'; '.join(map(self._span, gaps[:8]))}{'; …' * (len(gaps) > 8)}."

    def _span(self, run: Sequence[int]) -> str:
        first, last = self.labels[run[0]], self.labels[run[-1]]
        return f"rows {first} to {last}" if run[1:] else f"row {first}"

    def add(self, series: Series, expected: Sequence[Expected | None], by_formula: bool) -> None:
        source = "the formula" if by_formula else "the differences"
        choices = [
            (choose(place, due, source) if place[1:] else Choice(place[0], "")) if place else None
            for place, due in zip(series.places, expected, strict=True)
        ]
        illegible: list[str] = []
        start = (1 + len(self.texts)) * len(self.keys)
        for n, (place, choice, due) in enumerate(
            zip(series.places, choices, expected, strict=True)
        ):
            if choice is None:
                continue
            for reading in place:  # a shorter reading sides with the choice if it can
                for each in list(reading.rounded) if reading is not choice.reading else ():
                    if each.abridges(choice.reading):
                        reading.rounded.remove(each)
                        choice.reading.rounded.append(each)
            if place[1:]:
                self.variants.append((n, _variant(self.labels[n], series.name, place, choice)))
            if not choice.reading.cell:
                illegible.append(self.labels[n])
            elif due and due.accuses and not any(r.cell and due.allows(r) for r in place):
                self.shared += [self._shared(n, series.name, r, due) for r in place if r.cell]
            for reading in (reading for reading in place if reading.cell):
                rejected = reading is not choice.reading and not choice.open
                for each in (reading, *reading.rounded):
                    self._count(start + n, each, reading, rejected, due, by_formula)
        if illegible:
            self.notes.append(
                f"In column {series.name}, no witness can be read in row {some(illegible)}."
            )
        for witness, run, by in displaced_runs(series, [each and each.reading for each in choices]):
            self.notes.append(
                f"{witness.siglum}: In column {series.name}, {self._span(run)} hold the values of "
                f"{abs(by)} further {'down' if by > 0 else 'up'}. That counts as one error."
            )
            for n in run[1:]:
                errors = self.errors[witness.name]
                errors.gross.pop(start + n, None)
                errors.legible[start + n] = False
        model = _model(base := series.laws[0][1].column)
        self.texts[series.name] = [
            _edited(base, model, choice) if choice else "" for choice in choices
        ]

    def _shared(self, n: int, column: str, reading: Attested, due: Expected) -> SharedError:
        _, own, row = reading.holders[0]
        like, text = own.neighbour(row) or reading.cell, decimal(due.value, 10)
        if like and like.unit:
            text = like.write(due.value + like.tens(due.value), negated=like.negated)
        wrong = (each for each in (reading, *reading.rounded) if not due.allows(each))
        names = tuple(witness.name for each in wrong for witness, _, _ in each.holders)
        return SharedError(self.labels[n], column, names, reading.text, text)

    def _count(
        self,
        at: int,
        reading: Attested,
        finest: Attested,
        rejected: bool,
        due: Expected | None,
        by_formula: bool,
    ) -> None:
        """Enter a reading among the errors of its witnesses. ``finest`` has it to most places."""
        gross = due.is_gross(reading) and (due.accuses or rejected) if due else rejected
        small, fraction = 0, np.nan
        if due and by_formula and not gross and reading.unit:
            true = due.value / reading.unit
            off, fraction = reading.value / reading.unit - true, float(true % 1)
            small = round(off) * (0.5 < abs(off) < 10**9)
        unit = float(reading.unit)
        for witness, _, _ in reading.holders:
            errors = self.errors[witness.name]
            errors.legible[at] = True
            errors.unit[at], errors.small[at], errors.fraction[at] = unit, small, fraction
            if gross or rejected:
                errors.rejected[at] = finest
            if gross:
                errors.gross[at] = finest

    def _could_copy(self, copy: str, exemplar: str) -> bool:
        """A copyist adds neither rows nor places."""
        own, its = self.errors[copy], self.errors[exemplar]
        rows = slice(len(self.keys))
        finer = own.legible & its.legible & (own.unit < its.unit)
        return not ((own.legible[rows] & ~its.legible[rows]).any() or finer.any())

    def collation(self, notes: Sequence[str]) -> Collation:
        overlaps = {
            (a, b): overlap(self.errors[a], self.errors[b]) for a, b in combinations(self.errors, 2)
        }
        columns = list(self.texts)

        def place(at: int) -> str:
            column, n = divmod(at, len(self.keys))
            name = ["its argument", *columns][column]
            return f"row {self.labels[n]}" + f", {name}" * bool(columns[1:] or not column)

        headers = [column.name for column in self.witnesses[0].arguments] + columns
        rows = [
            (*(column.texts[row] for column in witness.arguments), *texts)
            for (witness, row), *texts in zip(self.sources, *self.texts.values(), strict=True)
        ]
        return Collation(
            {witness.name: witness.siglum for witness in self.witnesses},
            tuple(variant for _, variant in sorted(self.variants, key=lambda each: each[0])),
            tuple(self.shared),
            tuple(
                Pair(
                    pair,
                    found.shared,
                    found.gross,
                    fixed(found.expected),
                    decimal(Fraction(found.p), 2),
                )
                for pair, found in overlaps.items()
            ),
            tuple(
                Group(names, tuple(map(place, at)))
                for names, at in groups(self.errors, overlaps).items()
            ),
            tuple(Descent(*each) for each in exemplars(self.errors, overlaps, self._could_copy)),
            Table("edition", headers, rows),
            (*notes, *self.notes),
        )


def _variant(row: str, column: str, place: Sequence[Attested], choice: Choice) -> Variant:
    ranked = sorted(place, key=lambda reading: reading is not choice.reading)
    readings = {w.name: own.texts[at] for reading in ranked for w, own, at in reading.everyone}
    sides = tuple(tuple(witness.name for witness, _, _ in reading.everyone) for reading in ranked)
    return Variant(
        row, column, readings, None if choice.open else choice.reading.text, choice.why, sides
    )


def _model(column: Column) -> Printed | None:
    """A cell that shows how a column writes its numbers in full."""
    rows = (row for row in range(len(column)) if not column.abbreviated(row))
    cells = list(islice(filter(None, map(column.readable, rows)), 50))
    usual = max(cells, key=lambda cell: column.shapes.frequency(cell.text), default=None)
    return usual and replace(usual, style=usual.style.adopt(column.habits), negative=False)


def _edited(base: Column, model: Printed | None, choice: Choice) -> str:
    """In full, and in the first witness's notation unless that has another last place. An open
    reading ends in a question mark."""
    reading, cell, own = choice.reading, choice.reading.cell, choice.reading.holders[0][1]
    text, short = reading.text, own.notation.blocks or own.notation.carried_signs
    if cell and cell.unit and (short or own is not base):
        like = model if model and model.unit == cell.unit else cell
        if short or like is not cell:
            tens = cell.tens() if like.notation == cell.notation else like.tens(reading.value)
            text = like.write(reading.value + tens, negated=cell.negated)
    return text + "?" * (choice.open and not text.endswith("?"))
