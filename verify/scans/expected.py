"""What the page should show: the correctly rounded text of every cell."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..audits.generate import generate
from ..audits.ranges import ArgumentRange
from ..audits.targets import Assignments, assignments
from ..errors import InputError, hint, quoted
from ..formula import Formula
from ..notation import Notation, Style, read_number
from ..notation.style import BAR


@dataclass(frozen=True)
class Column:
    """One column of the page. A text is empty where the formula has no value."""

    name: str
    texts: list[str]
    style: Style
    exact: bool = False  # as arguments are, to their last digit
    carried_signs: bool = False

    @cached_property
    def fields(self) -> list[list[str]]:
        """The runs of digits in each text."""
        return [re.findall("[0-9]+", text) for text in self.texts]

    @cached_property
    def slots(self) -> list[tuple[int, int]]:
        """Where digits stand, from left to right: (field, digit), both counted from the right."""
        return sorted({slot for fields in self.fields for slot in _slots(fields)}, reverse=True)

    @cached_property
    def digits(self) -> NDArray[np.integer]:
        """For each row and slot the digit, or -1."""
        digits = np.full((len(self.texts), len(self.slots)), -1)
        place = {slot: n for n, slot in enumerate(self.slots)}
        for row, fields in enumerate(self.fields):
            digits[row, [place[slot] for slot in _slots(fields)]] = [*map(int, "".join(fields))]
        return digits

    @cached_property
    def telling(self) -> NDArray[np.floating]:
        """How much each digit says of its row: little, if the rows round it have the same."""
        changes = np.pad(np.diff(self.digits, axis=0) != 0, ((1, 1), (0, 0)))
        return (np.where(changes[1:] | changes[:-1], 1, 0.25) * (self.digits >= 0)).astype(
            np.float32
        )

    @cached_property
    def signed(self) -> bool:
        return any(map(self.negative, range(len(self.texts))))

    def negative(self, row: int) -> bool:
        return self.texts[row].startswith(self.style.sign(True))

    def is_zero(self, row: int) -> bool:
        return not any(map(int, self.fields[row]))

    @cached_property
    def _marks(self) -> list[str]:
        """What follows each field, from the right, and last what stands before them all."""
        longest = max(self.texts, key=lambda text: len(re.findall("[0-9]+", text)))
        bare = longest.removeprefix(self.style.sign(True)).removeprefix(self.style.sign(False))
        return re.split("[0-9]+", bare)[::-1]

    @cached_property
    def _sixtieths(self) -> range:
        """The fields of which sixty make one of the field before."""
        return range(self.slots[0][0] + 1 - len(self.style.marks), self.slots[0][0])

    @cached_property
    def paddings(self) -> list["Column"]:
        """The column as a page may print it: with the 0 of 7;05, and without."""

        def padded(row: int, width: int) -> str:
            parts = re.split("([0-9]+)", self.texts[row])
            for field in range(len(self.fields[row])):
                if field in self._sixtieths:
                    parts[-2 - 2 * field] = str(int(parts[-2 - 2 * field])).zfill(width)
            return "".join(parts)

        rows = range(len(self.texts))
        others = ([padded(row, width) for row in rows] for width in (1, 2))
        return [self, *(replace(self, texts=texts) for texts in others if texts != self.texts)]

    @cached_property
    def _weights(self) -> list[int]:
        """What a one in each slot is worth, in units of the last place."""
        sizes = Counter(field for field, _ in self.slots)
        radix = [
            60 if field in self._sixtieths else 10 ** sizes[field] for field in range(len(sizes))
        ]
        return [prod(radix[:field]) * 10**place for field, place in self.slots]

    def in_sixtieths(self, slot: int) -> bool:
        return self.slots[slot][0] in self._sixtieths

    def mark_before(self, slot: int) -> str:
        """The point, if it stands just before this slot. No other mark begins a cell."""
        field, place = self.slots[slot]
        opens = (field, place + 1) not in self.slots and self._marks[field + 1] == self.style.point
        return self.style.point * opens

    def mark_after(self, slot: int) -> str:
        field, place = self.slots[slot]
        return "" if place else self._marks[field]

    def units_off(self, row: int, shown: dict[int, int], abridged: bool) -> float:
        """How far digits by slot are from the row's, in units of the last of them.

        Of an ``abridged`` cell only the figures from its first slot on are compared.
        """
        weights = self._weights
        wanted = sum(w * max(0, int(d)) for w, d in zip(weights, self.digits[row], strict=True))
        apart = abs(sum(weights[slot] * digit for slot, digit in shown.items()) - wanted)
        if abridged:
            cycle = weights[min(shown) - 1]
            apart = min(apart % cycle, -apart % cycle)
        return apart / weights[max(shown)]

    def written(self, shown: dict[int, int], before: str, after: str, sign: str) -> str:
        """Digits by slot, and any before and after the slots, in the column's notation."""
        first, last = min(shown), max(shown)
        top, bottom = self.slots[first][0], self.slots[last][0]
        text = before + self.mark_before(first)
        for field in range(top, bottom - 1, -1):
            text += "".join(str(d) for slot, d in shown.items() if self.slots[slot][0] == field)
            text += self._marks[field] if field > bottom else after + self._marks[0]
        return sign + text


def _slots(fields: list[str]) -> list[tuple[int, int]]:
    return [
        (len(fields) - 1 - n, place)
        for n, field in enumerate(fields)
        for place in reversed(range(len(field)))
    ]


@dataclass(frozen=True)
class Expected:
    argument: str
    rows: list[str]
    columns: list[Column]
    across: str | None  # the second argument of a two-way table

    @cached_property
    def arguments(self) -> Column:
        return Column(self.argument, self.rows, Style(), exact=True)

    def place(self, row: int) -> str:
        return f"{self.argument} = {self.rows[row]}"

    def span(self, rows: list[int]) -> str:
        return f"{self.place(min(rows))} to {self.rows[max(rows)]}"


def expect(
    over: Assignments,
    check: Assignments,
    like: Assignments,
    notation: Assignments,
    let: Assignments = (),
) -> Expected:
    ranges = assignments(over, "--over", "NAME=START:STOP:STEP")
    checks = assignments(check, "--check", "'COLUMN = FORMULA'")
    likes = assignments(like, "--like", None)
    notations = assignments(notation, "--notation", None)
    constants = assignments(let, "--let", "NAME=VALUE")
    if not 1 <= len(ranges) <= 2:
        raise InputError("give --over once for the rows, and for a two-way table again")
    if not checks or (len(ranges) == 2 and len(checks) > 1):
        raise InputError("give --check once for each column, and for a two-way table just once")
    for name in likes.keys() - {"*", *checks}:
        raise InputError(f"--like: {quoted(name)} has no --check{hint(name, list(checks))}")
    for name in checks.keys() & ranges.keys():
        raise InputError(f"{quoted(name)} names both an argument and a column")
    counts = [ArgumentRange.parse(name, span).count for name, span in ranges.items()]
    width = counts[1] if len(counts) == 2 else 1
    if counts[0] * width * len(checks) > limits.CELLS_SCANNED:
        raise InputError(f"--over makes more cells than the limit of {limits.CELLS_SCANNED:,}")
    columns = []
    for name, formula in checks.items():
        model = likes.get(name, likes.get("*"))
        if model is None:
            raise InputError(f"give one of the page's cells with --like {name}=CELL")
        words = notations.get(name, notations.get("*"))
        own = {n: value for n, value in constants.items() if n in Formula(formula).all_names}
        rows = generate(formula, over=ranges, let=own, like=model, notation=words).rows
        style = read_number(model, words).style
        carried = bool(Notation.parse(words or "").carried_signs)
        for n in range(width):
            texts = [row[-1] for row in rows[n::width]]
            header = rows[n][1] if len(ranges) == 2 else name
            columns.append(Column(header, texts, style, carried_signs=carried))
            _require_plain(columns[-1], name, model)
    down, *across = ranges
    return Expected(down, [row[0] for row in rows[::width]], columns, next(iter(across), None))


def _require_plain(column: Column, name: str, model: str) -> None:
    style = column.style
    if (
        style.kind == "fraction"
        or style.power
        or style.tens
        or any(style.brackets)
        or any(BAR in text or "n" in text for text in column.texts)
    ):
        raise InputError(
            f"--like {quoted(model)}: fractions, exponents, brackets, bars and the marks of "
            "logarithms are not read from a page"
        )
    if not column.slots:
        raise InputError(f"{quoted(name)} has no value in the column {quoted(column.name)}")
    if len(column.slots) > limits.FIGURES_SCANNED:
        raise InputError(
            f"{quoted(name)} has more figures than the limit of {limits.FIGURES_SCANNED} in a cell"
        )
