"""A column by the shapes of its cells: ``0,4771`` and ``9,6990`` both have the shape ``1,1111``.

A million cells have few shapes. Each shape is parsed once, and the digits of all its cells are
then weighed together in float64, for the fast pass alone.
"""

import re
import sys
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from .blocks import abbreviates
from .parse import Unreadable, read_number
from .printed import Printed
from .scripts import DIGITS
from .spec import Notation
from .style import BAR

if TYPE_CHECKING:
    from numpy.typing import NDArray

_TO_SHAPE = str.maketrans("0123456789\n", "1111111111 ") | dict.fromkeys(DIGITS, ord("1"))
_BLOCK = 2000  # cells; most blocks have one shape throughout
_MOST_SHAPES = 300  # rarer ones are left to the exact reader
_MOST_DIGITS = 15  # that float64 holds exactly


class Shapes:
    def __init__(self, texts: list[str]) -> None:
        self._blocks: list[tuple[str, str | None]] = []  # the texts, and their shape if it is one
        self.shapes: list[str] = []
        self.counts: Counter[str] = Counter()
        for start in range(0, len(texts), _BLOCK):
            self._add(texts[start : start + _BLOCK])
        self.common = [shape for shape, _ in self.counts.most_common(_MOST_SHAPES)]

    def _add(self, texts: list[str]) -> None:
        joined = "\0".join(texts) + "\0"
        shapes, first = joined.translate(_TO_SHAPE), texts[0].translate(_TO_SHAPE)
        if alike := shapes == f"{first}\0" * len(texts):
            self.shapes += [first] * len(texts)
            self.counts[first] += len(texts)
        else:
            self.shapes += (each := list(map(sys.intern, shapes[:-1].split("\0"))))
            self.counts.update(each)
        self._blocks.append((joined, first if alike else None))

    @property
    def joined(self) -> str:
        """All cells, with a NUL after each."""
        return "".join(joined for joined, _ in self._blocks)

    def frequency(self, text: str) -> int:
        return self.counts[text.translate(_TO_SHAPE)]

    def examples(self) -> list[int]:
        """The first row of each of the commoner shapes."""
        return self._examples

    @cached_property
    def _examples(self) -> list[int]:
        return [self.shapes.index(shape) for shape in self.common[:20]]

    def share(self, pattern: str) -> int:
        """How many cells have a shape in which the pattern is found."""
        return sum(self.counts[shape] for shape in self.common if re.search(pattern, shape))

    def may_abbreviate(self, sexagesimal: bool) -> bool:
        first = next((shape for shape in self.shapes if "1" in shape), "")
        heads = {first, *(shape for shape in self.common[:20] if not shape.isdigit())}
        return any(abbreviates(a, head, sexagesimal) for a in self.common[:20] for head in heads)

    def approximate(self, notation: Notation) -> "tuple[NDArray, NDArray]":
        """Each cell's figures to within a few ulps, and its unit; NaN where it is not plain."""
        import numpy as np

        values, units = np.full((2, len(self.shapes)), np.nan)
        plain = {shape: cell for shape in self.common if (cell := _plain(shape, notation))}
        weighers = {shape: _weigher(shape, cell) for shape, cell in plain.items()}
        mixed = []
        for n, (joined, shape) in enumerate(self._blocks):
            rows: Any = slice(n * _BLOCK, (n + 1) * _BLOCK)
            if shape is None:
                mixed.append((joined, rows))
            elif shape in plain:
                values[rows] = weighers[shape](_codes(joined).reshape(-1, len(shape) + 1))
                units[rows] = float(plain[shape].unit)
        if mixed:  # all together, since each may have many shapes
            codes = _codes("".join(joined for joined, _ in mixed))
            starts = np.concatenate(([0], np.flatnonzero(codes == 0) + 1))
            shapes = list(chain.from_iterable(self.shapes[rows] for _, rows in mixed))
            firsts = np.array([rows.start for _, rows in mixed])
            numbers = {shape: n for n, shape in enumerate(self.counts)}
            kinds = np.fromiter(map(numbers.__getitem__, shapes), np.int32, len(shapes))
            for shape, cell in plain.items():
                if len(at := np.flatnonzero(kinds == numbers[shape])):
                    rows = firsts[at // _BLOCK] + at % _BLOCK
                    windows = np.lib.stride_tricks.sliding_window_view(codes, len(shape) + 1)
                    values[rows], units[rows] = (
                        weighers[shape](windows[starts[at]]),
                        float(cell.unit),
                    )
        return values, units


def _codes(text: str) -> "NDArray":
    import numpy as np

    if text.isascii():
        return np.frombuffer(text.encode(), np.uint8)
    return np.frombuffer(text.encode("utf-32-le", "replace"), "<u4")


def _weigher(shape: str, cell: Printed) -> "Callable[[NDArray], NDArray]":
    """The figures of cells with this shape, from a row of character codes for each."""
    import numpy as np

    runs = [slice(*match.span()) for match in re.finditer("1+", shape)]
    powers = [10 ** np.arange(run.stop - run.start, dtype=np.int64)[::-1] for run in runs]
    unit = -float(cell.unit) if cell.negative else float(cell.unit)

    def weighed(codes: "NDArray") -> "NDArray":
        total, valid = np.zeros(len(codes), np.int64), np.ones(len(codes), bool)
        for n, (run, weights) in enumerate(zip(runs, powers, strict=True)):
            part = codes[:, run] @ weights - ord("0") * weights.sum()
            if codes.itemsize > 1:
                valid &= (codes[:, run] <= ord("9")).all(axis=1)  # else of another script
            if 0 < n < len(cell.style.marks):
                base = cell.style.bases[n - 1]
                total, valid = total * base + part, valid & (part < base)
            else:
                total = total * 10 ** len(weights) + part
        if cell.style.thousands:
            valid &= codes[:, runs[0].start] != ord("0")  # 0,123 has no thousands
        return np.where(valid, total * unit, np.nan)

    return weighed


def _plain(shape: str, notation: Notation) -> Printed | None:
    """The shape read as a number, if its value is just its digits weighed by their places."""
    try:
        cell = read_number(shape, notation)
    except Unreadable:
        return None
    style = cell.style
    special = cell.by_logarithm or cell.negated or style.power or style.tens or style.minus == BAR
    short = shape.count("1") + sum(len(str(base)) - 1 for base in style.bases) <= _MOST_DIGITS
    return cell if cell.unit and short and "1" in shape and not special else None
