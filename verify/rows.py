"""Row numbers: picking a sample, and finding runs."""

from collections.abc import Callable, Iterable, Iterator, Sequence

_FARTHEST = 5  # rows; tables are set in blocks of five, so an eye that slips rarely goes further
_GOLDEN = 0.618034  # its multiples are the furthest from repeating


def evenly_spaced(rows: Sequence[int], count: int) -> list[int]:
    """At most ``count`` rows, evenly spread but out of step with any round period."""
    if len(rows) <= count:
        return list(rows)
    step = len(rows) / count
    return [rows[int((n + n * _GOLDEN % 1) * step)] for n in range(count)]


def runs(rows: Iterable[int], bridged: int = 0) -> list[list[int]]:
    """Rising rows in runs, within which no more than ``bridged`` in succession are missing."""
    found: list[list[int]] = []
    for row in rows:
        if not found or row - found[-1][-1] > bridged + 1:
            found.append([])
        found[-1].append(row)
    return found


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
