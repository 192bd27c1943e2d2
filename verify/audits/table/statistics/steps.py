"""An argument's steps: where they are equal, and which rows are out of step."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ....notation.column import BLANK, Column
from .smoothing import SHORTEST

_EVEN = 0.6  # of the steps have to equal the one before


class Steps(NamedTuple):
    column: Column
    stretches: list[list[int]]  # rows in which it rises, or falls, by equal steps for the most part
    values: dict[int, Fraction]
    out_of_step: set[int]  # rows with the value that the steps give, in place of the printed one


def steps_of(column: Column) -> Steps:
    printed = {row: cell.value for row in range(len(column)) if (cell := column.readable(row))}
    values, out_of_step = dict(printed), set()
    for row in range(2, len(column) - 2):
        a, b, c, d = (values.get(row + n) for n in (-2, -1, 1, 2))
        if a is None or b is None or c is None or d is None or column.texts[row] in BLANK:
            continue
        if 0 != b - a == d - c == (c - b) / 2 and printed.get(row) != (b + c) / 2:
            values[row] = (b + c) / 2
            out_of_step.add(row)
    stretches: list[list[int]] = []
    for row in sorted(values):
        last = stretches[-1] if stretches else []
        step = values[row] - values[last[-1]] if last else 0
        if step and (len(last) < 2 or step * (values[last[-1]] - values[last[-2]]) > 0):
            last.append(row)
        elif step or not last:  # else the row is printed again, as at the head of a page
            stretches.append([row])
    even = [
        rows for rows in stretches if len(rows) >= SHORTEST and is_even([values[r] for r in rows])
    ]
    return Steps(column, even, values, out_of_step)


def is_even(values: Sequence[Fraction]) -> bool:
    steps = [b - a for a, b in pairwise(values)]
    return sum(a == b for a, b in pairwise(steps)) >= _EVEN * (len(steps) - 1)
