"""Laws between the cells of a table that were found by a search, and how well each cell obeys."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from mpmath import mp

from ...notation.column import BLANK, Column
from ..model import FoundLaw

_LARGEST = 1e14  # units; a float holds no more exactly
_EVEN = 0.6  # of the steps; the others may be changes of step, gaps and misprints
CARRIES = (12, 20, 24, 30, 60, 100, 360)  # at which a column may carry into the one before it
EXACT_USAGE = 0.02  # of its bounds; a law that mostly uses so little had exact inputs
_STEP = 1e-6  # for a slope, which needs only a few figures
_NEWTON = 20  # steps, which is plenty from an argument with one wrong figure
_MONEY = re.compile(r"£ ?[0-9,]+ +[0-9]+ +[0-9]")  # in one cell, it would be read in base 60
_EPSILON = 1e-13  # of a number's size, for the roundings of the floats themselves


# The catalogue's models that have no constant: each formula, and the same for NumPy or mpmath.
FUNCTIONS: dict[str, Callable[[Any, Any], Any]] = {
    "log10({})": lambda m, x: m.log10(x),
    "ln({})": lambda m, x: m.log(x),
    "exp({})": lambda m, x: m.exp(x),
    "sind({})": lambda m, x: m.sin(m.radians(x)),
    "cosd({})": lambda m, x: m.cos(m.radians(x)),
    "tand({})": lambda m, x: m.tan(m.radians(x)),
    "(1/tand({}))": lambda m, x: 1 / m.tan(m.radians(x)),
    "(1/cosd({}))": lambda m, x: 1 / m.cos(m.radians(x)),
    "2*sind({}/2)": lambda m, x: 2 * m.sin(m.radians(x) / 2),
    "(10 + log10(sind({})))": lambda m, x: 10 + m.log10(m.sin(m.radians(x))),
    "(10 + log10(cosd({})))": lambda m, x: 10 + m.log10(m.cos(m.radians(x))),
    "(10 + log10(tand({})))": lambda m, x: 10 + m.log10(m.tan(m.radians(x))),
}


class Numbers:
    """A table's cells as floats, NaN where there is none. A cell is numbered row by row."""

    def __init__(self, columns: list[Column]) -> None:
        self.columns, self.width, self.rows = columns, len(columns), len(columns[0])
        self.values, self.units = np.full((2, self.rows, self.width), np.nan)
        self.blank = np.array([[text in BLANK for text in each.texts] for each in columns]).T
        self.copied = np.zeros_like(self.blank)  # by a ditto mark, which may also mean nothing
        for n, column in enumerate(columns):
            if any(map(_MONEY.search, column.texts)):
                continue
            cells = {row: cell for row in range(self.rows) if (cell := column.readable(row))}
            # A ditto mark after a number passes for seconds, in some cells only.
            usual = Counter(cell.style.first for cell in cells.values()).most_common(1)
            for row, cell in cells.items():
                plain = not (cell.by_logarithm or cell.style.tens or cell.negated)
                small = abs(cell.value) < _LARGEST * (cell.unit or 1) < _LARGEST**3
                if plain and small and cell.style.first == usual[0][0]:
                    self.values[row, n], self.units[row, n] = cell.value, cell.unit
        self.units[self.blank] = 0

    def in_step(self, column: int) -> bool:
        """Whether a column mostly goes by equal steps."""
        bends = np.diff(self.values[:, column][np.isfinite(self.values[:, column])], 2)
        return bool(len(bends) and np.mean(abs(bends) < 1e-9) >= _EVEN)

    @cached_property
    def summed(self) -> Any:
        """As terms of a sum, in which a blank or a dash counts as nothing."""
        return np.where(self.blank, 0, self.values)


class Model(NamedTuple):
    """y = Σ factor × x + constant; or with ``powers``, y = factor × Π x^power + constant; or with
    a ``base``, y = factor × base^x; or y = factor × a ``function`` of x. Its methods take floats,
    arrays or mpmath's numbers."""

    factors: tuple[Any, ...]
    constant: Any = 0
    powers: tuple[Any, ...] = ()
    base: Any = 0
    circle: int = 0  # y is reduced by whole ones
    function: str = ""

    def term(self, xs: Any) -> Any:
        if self.function:
            library = mp if isinstance(xs[0], mp.mpf) else np
            return self.factors[0] * FUNCTIONS[self.function](library, xs[0])
        if self.base:
            return self.factors[0] * self.base ** xs[0]
        if not self.powers:
            return sum(factor * x for factor, x in zip(self.factors, xs, strict=True))
        product = self.factors[0]
        for x, power in zip(xs, self.powers, strict=True):
            product = product * x**power
        return product

    def residual(self, y: Any, xs: Any) -> Any:
        apart = y - self.term(xs) - self.constant
        return (apart + self.circle / 2) % self.circle - self.circle / 2 if self.circle else apart

    def slopes(self, xs: Any) -> list[Any]:
        """How much y changes with each x; for floats."""
        if self.function:
            return [(self.term([xs[0] + _STEP]) - self.term([xs[0] - _STEP])) / (2 * _STEP)]
        if self.base:
            return [self.term(xs) * np.log(self.base)]
        if not self.powers:
            return list(self.factors)
        return [power * self.term(xs) / x for x, power in zip(xs, self.powers, strict=True)]

    def solved(self, place: int, y: Any, xs: Any) -> Any:
        """What satisfies it in the place of y (0) or of an x (from 1); None if that is open."""
        apart = self.residual(y, xs)
        if not place:
            return (y - apart) % self.circle if self.circle else y - apart
        x = xs[place - 1]
        if self.function:
            for _ in range(_NEWTON):  # never by more than half, which might leave the domain
                step = self.residual(y, [x]) / (self.slopes([x])[0] or np.nan)
                x += max(-abs(x) / 2, min(abs(x) / 2, step))
            return x if abs(self.residual(y, [x])) < _STEP * abs(y) else None
        if not (self.powers or self.base):
            return x + apart / self.factors[place - 1]
        ratio = (y - self.constant) / term if (term := self.term(xs)) else 0
        return x * ratio ** (1 / self.powers[place - 1]) if self.powers and ratio > 0 else None


@dataclass(eq=False)
class Relation:
    """A model, and the cells that should obey it: a row of ``cells`` for each case, y first."""

    numbers: Numbers
    model: Model
    cells: Any
    # The units by which y and each x may be off: none for an exact sum or an exact input.
    slack: tuple[float, ...]
    kind: str
    bits: float = 0  # how surprising it is that it holds so often
    law: FoundLaw | None = None
    weak: bool = False  # it may confirm a cell, but accuses none on its own

    @property
    def is_sum(self) -> bool:
        return self.kind in ("sum", "total")

    @cached_property
    def given(self) -> Any:
        """The values of its cells: a row for y, and one for each x."""
        values = self.numbers.summed if self.is_sum else self.numbers.values
        return values.ravel()[self.cells].T

    @cached_property
    def residuals(self) -> Any:
        return self.model.residual(self.given[0], self.given[1:])

    def reach(self, units: Any, slack: tuple[float, ...]) -> Any:
        """The residual that so many of these units in each cell explain."""
        slopes = [1, *self.model.slopes(self.given[1:])]
        own = units.ravel()[self.cells].T
        parts = (abs(s) * n * u for s, n, u in zip(slopes, slack, own, strict=True) if n)
        return sum(parts, _EPSILON * abs(self.given).max(0))

    @cached_property
    def bounds(self) -> Any:
        return self.reach(self.numbers.units, self.slack)

    @cached_property
    def holds(self) -> Any:
        return abs(self.residuals) <= self.bounds

    @cached_property
    def usage(self) -> float:
        """The share of its bounds that it mostly uses: little, if its inputs were exact."""
        usual = 3 * np.median(abs(self.residuals) / self.bounds) if len(self.cells) > 2 else 1
        return float(np.clip(usual, EXACT_USAGE / 20, 1))
