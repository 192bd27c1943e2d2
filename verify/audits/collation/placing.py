"""The rows of a witness that stand under a wrong argument, and where they belong."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ...notation import Printed
from ...notation.column import Column
from ..table.statistics.steps import steps_of

Cells = Sequence[Printed | None]


def arguments_by_value(arguments: Cells, values: Cells) -> dict[tuple[int, int], Fraction]:
    """For each value that a column has just once, its argument."""
    pairs = [
        (y.value.as_integer_ratio(), x.value)
        for x, y in zip(arguments, values, strict=True)
        if x and y
    ]
    counts = Counter(y for y, _ in pairs)
    return {y: x for y, x in pairs if counts[y] == 1}


def misplaced(
    column: Column,
    arguments: Cells,
    values: Cells,
    suspects: Sequence[int],
    others: Sequence[Mapping[tuple[int, int], Fraction]],
) -> Iterator[tuple[int, Fraction]]:
    """A row belongs where another witness has its value, if that is the gap in which it stands.
    Failing that, one that breaks the order belongs where the steps put it."""
    own = {cell.value for cell in arguments if cell}
    steps = None
    for row in suspects:
        printed, value = arguments[row], values[row]
        if (
            printed
            and (own_steps := _steps(printed.value, arguments, row))
            and len(set(own_steps)) == 1
        ):
            continue
        there = (other.get(value.value.as_integer_ratio()) for other in others) if value else ()
        places = {x for x in there if x is not None and x not in own and _fits(x, arguments, row)}
        alone = all(
            not (value and each and each.value == value.value)
            for each in (*values[max(0, row - 1) : row], *values[row + 1 : row + 2])
        )
        if len(places) == 1 and alone:
            yield row, places.pop()
        elif not (printed and _fits(printed.value, arguments, row)):
            steps = steps or steps_of(column)
            if row in steps.out_of_step and steps.values[row] not in own:
                yield row, steps.values[row]


def _steps(x: Fraction, arguments: Cells, row: int) -> tuple[Fraction, Fraction] | None:
    """With x in a row: the steps to it and from it, or at an end the last two."""
    first = max(0, min(row - 1, len(arguments) - 3))
    cells = {n: cell.value for n, cell in enumerate(arguments[first : first + 3], first) if cell}
    three = [value for _, value in sorted((cells | {row: x}).items())]
    return (three[1] - three[0], three[2] - three[1]) if three[2:] else None


def _fits(x: Fraction, arguments: Cells, row: int) -> bool:
    """Whether it keeps the order of the rows."""
    steps = _steps(x, arguments, row)
    return steps is not None and steps[0] * steps[1] > 0
