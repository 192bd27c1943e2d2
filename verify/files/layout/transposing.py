"""Tables that run along the page, with the names of their quantities down the left edge."""

from collections.abc import Sequence
from dataclasses import replace

from ..grid import Grid, Patch, Row
from .headers import is_numeric, matches

_MOST_ROWS = 24  # a table with more stands upright


def transposed(grid: Grid, wanted: Sequence[str]) -> Grid:
    """The grid with its rows as columns, if that is where the wanted names are."""
    rows = [row for row in grid.rows[:200] if isinstance(row, Row) and any(row.texts[1:])]
    if len(grid.rows) > 200 or not 1 < len(rows) <= _MOST_ROWS:
        return grid
    names, width = [row.texts[0] for row in rows], len(rows[0].texts)
    if (
        matches(names, wanted) <= max(1, *(matches(row.texts, wanted) for row in rows))
        or any(len(row.texts) != width or row.spans for row in rows)
        or not all(any(map(is_numeric, row.texts[1:])) for row in rows)
        or len(set(names)) < len(names)
    ):
        return grid

    def patch(key: int, column: int, text: str) -> list[Patch]:
        return grid.patch(rows[column].key, key, text)

    columns = [
        Row(
            [row.texts[n] for row in rows],
            rows[-1].line,
            n,
            label=not n,
            provenance={k: r.provenance[n] for k, r in enumerate(rows) if n in r.provenance},
        )
        for n in range(width)
    ]
    notes = (*grid.notes, f"Read with its rows as columns, from line {rows[0].line} on.")
    return replace(
        grid,
        rows=list(columns),
        patch=patch,
        notes=notes,
        transposed_keys=[row.key for row in rows],
    )
