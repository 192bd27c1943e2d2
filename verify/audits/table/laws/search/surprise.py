"""Whether a relation is a law: how often it holds, and how surprising that is."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...relations import Relation

SURPRISE = 25  # bits; of the thousands of relations tried in a book, none reaches that by chance
HOLDS = 0.8  # of its instances
_ONE_FAILURE = 32  # bits, at which a law of a few rows may fail once whatever that share is
_MOST_BITS = 20  # of one instance, so that no single coincidence makes a law
_RUN = 3  # failures at an end, which are another rule and no misprints
_SHARP = 5.5  # bits of a usual instance; with less, as in calendars, any change looks like a slip
_SHARPER = 0.9  # of the instances that hold loosely, which have to hold for a tighter slack


def middle(values: Any) -> Any:
    """The median along the first axis, without the NaNs; much quicker than NumPy's own."""
    count = np.isfinite(values).sum(0)
    ordered = np.sort(np.where(np.isfinite(values), values, np.inf), axis=0)
    return np.take_along_axis(ordered, np.maximum(count - 1, 0)[None] // 2, 0)[0]


def instance_bits(spread: Any, width: Any) -> Any:
    """For a value that could have lain anywhere in ``spread``, and lies within ``width``."""
    return np.nan_to_num(np.log2(spread / width), nan=0).clip(0, _MOST_BITS)


def tightest(relation: Relation) -> Relation:
    """With the least slack under which it holds about as often: none, y's own, or every cell's."""
    inputs = len(relation.slack) - 1
    exact, own = (replace(relation, slack=(units, *[0.0] * inputs)) for units in (0.0, 1.0))
    loosely, shares = relation.holds.mean(), (exact.holds.mean(), own.holds.mean())
    # Rounding shows in residuals of one unit; larger ones do not speak against an exact law.
    if shares[0] >= max(_SHARPER * shares[1], min(loosely, HOLDS)):
        return exact
    return own if shares[1] >= max(_SHARPER * loosely, min(loosely, HOLDS)) else relation


def as_law(relation: Relation, fitted: int) -> Relation | None:
    """The relation with its bits, if it is a law. ``fitted`` constants use up as many instances."""
    known = np.isfinite(relation.residuals + relation.bounds)
    relation = replace(relation, cells=relation.cells[known])
    if not known.any() or not (holds := relation.holds).any():
        return None
    if not any(relation.slack) and (at := np.flatnonzero(holds))[-1] - at[0] < len(holds) - _RUN:
        # An exact law may hold for one stretch, as years before an era do.
        first, last = at[0] * (at[0] >= _RUN), at[-1] if at[-1] < len(holds) - _RUN else len(holds)
        relation, holds = (
            replace(relation, cells=relation.cells[first : last + 1]),
            holds[first : last + 1],
        )
    given, unit = relation.given[:, holds], relation.numbers.units.ravel()[relation.cells[holds, 0]]
    if relation.is_sum:  # a sum that is just its largest term says nothing
        spread = abs(given[1:]).sum(0) - abs(given[1:]).max(0)
    else:  # nor does an input that hardly moves y
        slopes = relation.model.slopes(given[1:])
        moved = [abs(slope) * np.ptp(x) for slope, x in zip(slopes, given[1:], strict=True)]
        spread = np.minimum.reduce(np.broadcast_arrays(np.ptp(given[0]), abs(given[0]), *moved))
    bits = instance_bits(spread, np.maximum(2 * relation.bounds[holds], unit))
    distinct = np.sort(bits[np.unique(given[0], return_index=True)[1]])
    relation.bits = float(distinct[: max(0, len(distinct) - fitted)].sum())
    width = np.maximum(2 * relation.usage * relation.bounds[holds], unit)
    blunt = np.median(instance_bits(spread, width)) < _SHARP
    relation.weak = bool(blunt and (not relation.is_sum or any(relation.slack)))
    once = (~holds).sum() == 1 and relation.bits >= _ONE_FAILURE
    return relation if relation.bits >= SURPRISE and (holds.mean() >= HOLDS or once) else None
