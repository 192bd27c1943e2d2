"""Bounds on the deviations of many cells at once: in floats, or with one ball for each."""

import re
from functools import cached_property
from operator import mul, sub, truediv
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq

from ....formula.columns import Balls, ColumnEvaluator
from ....formula.intervals import FloatBounds, Unsupported, around, bounds, constant
from ....formula.values import ball_of
from ....notation.column import Column
from ..law import FormulaLaw

CHUNK = 32_768  # rows at a time; the intermediate arrays then stay in the cache
_GUARD_BITS = 50  # beyond the printed figures; enough for the cancellation of usual formulas
_SURE_BITS = 22  # of a deviation, which make it good to a millionth of a unit
_NEAR_ZERO = 0.01  # a logarithm so near it may stand on either side; see Printed.tens
_PLAIN = re.compile(r"[-+]?1*[.,]?[1 ]*")
_MARKS = str.maketrans("", "", ".,+ ")


class Scaled:
    """A long column as floats, and as ``units / scale`` (a scale of 0 where that is not plain)."""

    def __init__(self, column: Column, passed_over: frozenset[str] = frozenset()) -> None:
        self.column = column
        self.passed_over = passed_over
        self.figures, self.unit = column.shapes.approximate(column.notation)
        if passed_over:
            self.figures[[text in passed_over for text in column.texts]] = np.nan

    def floats(self, rows: Any, kind: Any) -> Any:
        """The figures of some rows, to within an ulp or two of that kind of float."""
        if kind is np.float64:
            return self.figures[rows]
        unit = self.unit[rows]
        return np.rint(self.figures[rows] / unit).astype(kind) / np.rint(1 / unit)

    def integers(self, rows: Any) -> tuple[list[int], list[Any]]:
        """The units and the scales of some rows."""
        figures, unit = self.figures[rows], self.unit[rows]
        known = ~np.isnan(figures)  # they have at most 15 digits, which the floats give back
        units = np.rint(np.where(known, figures / unit, 0)).astype(np.int64).tolist()
        scales = np.rint(np.where(known, 1 / unit, 0)).astype(np.int64).tolist()
        texts, shapes, long = self.column.texts, self.column.shapes.shapes, self._long_decimals
        others = np.flatnonzero(~known)
        for at, row in zip(others.tolist(), rows[others].tolist(), strict=True):
            if texts[row] in self.passed_over:
                continue
            if scale := long.get(shapes[row]):
                units[at], scales[at] = int(texts[row].translate(_MARKS)), scale
            else:
                units[at], scales[at] = self._read(row)
        return units, scales

    def _read(self, row: int) -> tuple[int, Any]:
        cell = self.column.readable(row)
        if not cell or not cell.unit or cell.by_logarithm or cell.negated or cell.style.tens:
            return 0, 0
        if cell.negative and not cell.value:  # its sign bears on the tens that are understood
            return 0, 0
        scale = 1 / cell.unit
        return int(cell.value * scale), fmpq(*scale.as_integer_ratio())

    @cached_property
    def _long_decimals(self) -> dict[str, int]:
        """The scale of each common shape that is just a row of digits with a point among them."""
        shapes, found = self.column.shapes, {}
        for row in shapes.examples():
            shape, (units, scale) = shapes.shapes[row], self._read(row)
            if scale and shape.count("1") > 15 and _PLAIN.fullmatch(shape):
                places = re.split("[.,]", shape + ".")[1].count("1")
                if (units, scale) == (int(self.column.texts[row].translate(_MARKS)), 10**places):
                    found[shape] = 10**places
        return found


class Deviations:
    """Of one column, by any formula of the same inputs.

    Its methods give the printed figures and the bounds, both in units, with NaN for a row in doubt.
    All raise ``Unsupported`` for a notation or a formula that they do not take.
    """

    def __init__(self, law: FormulaLaw) -> None:
        used = {name: law.inputs[name] for name in law.reads}
        notations = (column.notation for column in (law.column, *used.values()))
        if not law.is_plain or any(
            notation.blocks or notation.carried_signs for notation in notations
        ):
            raise Unsupported
        self.printed = Scaled(law.column)
        self.inputs = {name: Scaled(each, frozenset(law.labels)) for name, each in used.items()}

    def in_floats(
        self, law: FormulaLaw, rows: Any, kind: Any = np.float64
    ) -> tuple[Any, FloatBounds]:
        values = {name: constant(value, kind) for name, value in law.constants.items()}
        for name, column in self.inputs.items():
            values[name] = given = around(column.floats(rows, kind))
            if (tens := _tens_of_input(column, column.figures[rows])) is not None:
                values[name] = around(given.low - tens, given.high - tens)
        true = bounds(law.formula.root, values, kind)
        figures, unit = self.printed.figures[rows], self.printed.unit[rows]
        if (tens := _tens(self.printed, figures, unit, true)) is not None:
            true = around(true.low + tens, true.high + tens)
        shown = around(self.printed.floats(rows, kind))
        ends = shown.low - true.high, shown.high - true.low
        return figures / unit, FloatBounds(*(end.astype(float, copy=False) / unit for end in ends))

    def in_balls(self, law: FormulaLaw, rows: Any) -> tuple[Any, FloatBounds]:
        printed = self.printed
        units, scales = printed.integers(rows)
        if (bits := max(max(units), -min(units)).bit_length()) > 1000:  # past the range of floats
            raise Unsupported
        with ctx.workprec(bits + _GUARD_BITS):
            values: dict[str, Balls] = {name: ball_of(x) for name, x in law.constants.items()}
            values |= {name: _balls_of_input(column, rows) for name, column in self.inputs.items()}
            true = ColumnEvaluator(values).value(law.formula.root)
            true = true if isinstance(true, list) else [true] * len(rows)
            in_units, scale = np.array(units, float), _floats(scales)
            if printed.column.notation.kind in ("logarithm", "plus-ten"):
                figures = printed.figures[rows]
                figures = np.where(np.isnan(figures), in_units / scale, figures)
                tens = _tens(printed, figures, 1 / scale, around(_floats(true)))
                true = list(map(sub, true, (-tens).tolist()))
            deviations = list(map(sub, units, map(mul, true, scales)))
            sure = np.fromiter(map(arb.rel_one_accuracy_bits, deviations), np.int64, len(rows))
        middle = np.where((sure >= _SURE_BITS) & (scale > 0), _floats(deviations), np.nan)
        reach = np.maximum(1, abs(middle)) * 2.0 ** (2 - _SURE_BITS)
        return in_units, FloatBounds(middle - reach, middle + reach)


def _floats(numbers: list[Any]) -> Any:
    try:
        return np.fromiter(map(float, numbers), float, len(numbers))
    except OverflowError:
        return np.fromiter((float(arb(x)) for x in numbers), float, len(numbers))


def _balls_of_input(column: Scaled, rows: Any) -> list[arb]:
    units, scales = column.integers(rows)
    balls = list(map(arb, units))
    if scales.count(1) < len(scales):
        balls = list(map(truediv, balls, scales))  # NaN where the scale is 0
    tens = _tens_of_input(column, column.figures[rows])
    return balls if tens is None else list(map(sub, balls, tens.tolist()))


def _tens_of_input(column: Scaled, figures: Any) -> Any:
    """What is understood to be subtracted from the figures of an argument, if anything is."""
    kind = column.column.notation.kind
    if kind == "plus-ten":
        return 10.0 * ~np.signbit(figures) + 0 * figures
    if kind == "logarithm":
        return np.where(abs(figures - 5) > 1e-9, 10.0 * (figures >= 5), np.nan)
    return None


def _tens(printed: Scaled, figures: Any, unit: Any, true: FloatBounds) -> Any:
    """The same for the checked column, where the true value decides; NaN if that is not plain."""
    kind, signed = printed.column.notation.kind, np.signbit(figures)
    if kind == "plus-ten":
        return 10.0 * ~signed
    if kind != "logarithm":
        return None
    near = np.maximum(unit, _NEAR_ZERO) * 1.01
    small = (figures >= 9.95) & (true.high < 0) & (true.low > -near)
    understood = small | (true.high < -near) & (true.low > -9.99)
    positive = (true.low > near) | (true.low > 0) & (figures < 0.05)
    return np.where(signed | positive, 0.0, np.where(understood, 10.0, np.nan))
