"""The cells of a long column as floats and as scaled integers, without reading each in full."""

import re
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from ....notation.column import Column

_PLAIN = re.compile(r"[-+]?1*[.,]?[1 ]*")
_MARKS = str.maketrans("", "", ".,+ ")


class Scaled:
    """A cell's figures are ``units / scale``; a scale of 0 marks one that is not known so."""

    def __init__(self, column: Column, passed_over: frozenset[str] = frozenset()) -> None:
        self.column = column
        self.passed_over = passed_over
        self.figures, self.unit = column.shapes.approximate(column.notation)
        if passed_over:
            self.figures[[text in passed_over for text in column.texts]] = np.nan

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
