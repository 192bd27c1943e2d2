"""How far a cell may be from a found law without failing it."""

from typing import Any

import numpy as np

from ..relations import Numbers, Relation

BEYOND = 2  # times the rounding of a law, and
_SCATTER = 3  # times the residuals of cells of like size, past which a cell fails it
_LIKE = 3  # cells of like size, on either side


def limits_of(relation: Relation, coarse: Any) -> Any:
    """The residuals that rounded inputs, trailing zeros or the law's own scatter explain."""
    size, bounds = np.nan_to_num(abs(relation.residuals)), relation.bounds
    if not any(relation.slack) and not relation.model.powers:
        return bounds
    numbers, columns = relation.numbers, (relation.cells[0, 1:] % relation.numbers.width).tolist()
    # An input is exact if it goes by equal steps; or if its column is whole, but for final zeros.
    whole = ~((numbers.units > 0) & (numbers.units < 1)).any(0)
    units = np.where((coarse == 1) & whole, 0, coarse)
    units[:, [n for n in columns if numbers.in_step(n)]] = 0
    units.ravel()[relation.cells[:, 0]] = coarse.ravel()[relation.cells[:, 0]]
    limits = np.maximum(BEYOND * bounds, relation.reach(units, (1.0, *[0.5] * len(columns))))
    order = np.argsort(abs(relation.given[0]))
    near = np.lib.stride_tricks.sliding_window_view(np.pad(size[order], _LIKE), 2 * _LIKE + 1)
    limits[order] = np.maximum(limits[order], _SCATTER * np.sort(np.delete(near, _LIKE, 1))[:, -2])
    return limits


def with_trailing_zeros(numbers: Numbers) -> Any:
    """The units, where a whole number such as 1,200 may have been rounded to its last figure."""
    units = numbers.units.copy()
    for power in 10.0 ** np.arange(1, 7):
        units[
            (numbers.units == 1)
            & (numbers.values % power == 0)
            & (abs(numbers.values) >= 10 * power)
        ] = power
    return units
