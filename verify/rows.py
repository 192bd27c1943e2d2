"""Picking and grouping row numbers."""

from collections.abc import Iterable, Sequence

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
