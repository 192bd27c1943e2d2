"""Runs of cells that hold the values of other rows."""

from collections.abc import Callable, Iterable, Iterator

from ..rows import runs

_FARTHEST = 5  # rows; tables are set in blocks of five, so an eye that slips rarely goes further


def shifted_runs(
    wrong: Iterable[int], holds: Callable[[int, int], bool], bridged: int = 0, far: int = 2
) -> Iterator[tuple[list[int], int]]:
    """Each run of ``wrong`` rows with its step, the nearest steps first.

    ``holds(row, step)`` says whether a row has the value that belongs so many rows further down.
    A run has two rows or more, and ``far`` or more where its step is longer than one.
    """
    left = set(wrong)
    for step in (by for distance in range(1, _FARTHEST + 1) for by in (distance, -distance)):
        paired = (row for row in sorted(left) if row - 1 in left or row + 1 in left)
        for run in runs([row for row in paired if holds(row, step)], bridged):
            if len(run) >= (2 if abs(step) == 1 else far):
                left -= set(run)
                yield run, step
