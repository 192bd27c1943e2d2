"""The verdicts under the laws that were found: on the cells accused, confirmed and left open."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from math import log2
from typing import Any

import numpy as np
from mpmath import mp

from ....notation.decimals import decimal, exact
from ....notation.slips import slip
from ...origin import COMPUTATION
from ...reasons import Why
from ..evaluate import JudgedColumn
from ..law import Judgement, unchecked
from ..relations import Model, Relation
from .leeway import BEYOND
from .suspects import CLEAR, OTHER, Instance, Suspect, Trial

_SHARP = 8  # units; a law that leaves a cell more open does not confirm it


def judge_jointly(
    relations: list[Relation], smooth: Mapping[int, JudgedColumn], digits: int
) -> dict[int, Judgement]:
    """By cell, for all that some law settles or doubts. ``smooth`` has the columns' differences."""
    with np.errstate(all="ignore"):
        trial = Trial(relations, smooth)
        numbers, accused = trial.numbers, list(trial.accused())
        # A row that needs many changes is no row of this table: a header, a mean, another unit.
        changes = Counter(each.cell // numbers.width for each in accused)
        most = np.maximum(2, np.isfinite(numbers.values).sum(1) / 2.5)
        kept = [
            each
            for each in accused
            if changes[each.cell // numbers.width] <= most[each.cell // numbers.width]
        ]
        still = [each for each in trial.failing if trial.fails(each, {})]
        mended = {instance for each in kept for instance in each.cured}
        still += [one for each in accused for one in each.cured if one not in mended]
        judged = {
            cell: unchecked(Why.IN_FAILING_LINE()) for r, n in still for cell in r.cells[n].tolist()
        }
        for relation in relations:
            judged |= _confirmed(relation, mended, judged)
        for relation, n in still:
            if (
                not relation.weak
                and abs(apart := relation.residuals[n]) >= CLEAR * trial.limits[relation][n]
            ):
                doubt = unchecked(Why.DOES_NOT_ADD_UP(decimal(Fraction(f"{apart:.6g}"), 6)))
                judged[int(relation.cells[n, 0])] = doubt._replace(
                    law=relation.law, evidence=log2(relation.bits)
                )
        for each in kept:
            judged[each.cell] = finding = _finding(trial, each, digits)
            for row, at in (divmod(heir, numbers.width) for heir in each.heirs):
                column, due = (
                    numbers.columns[at],
                    Fraction(f"{trial.values[row * numbers.width + at]:.15g}"),
                )
                right = (
                    column.write(row, cell, due, False) if (cell := column.readable(row)) else None
                )
                heir = finding._replace(
                    verdict="inherited",
                    right=right,
                    restored=False,
                    off=None,
                    deviation=None,
                    value=None,
                )
                judged[row * numbers.width + at] = heir.because(Why.SUMS_WRONG_CELL())
                judged[each.cell] = finding._replace(origin=COMPUTATION)
    return {cell: each for cell, each in judged.items() if not numbers.blank.ravel()[cell]}


def _confirmed(
    relation: Relation, mended: set[Instance], before: Mapping[int, Judgement]
) -> dict[int, Judgement]:
    """The cells that a law pins down, where it holds or holds once another cell is mended."""
    units = relation.numbers.units.ravel()[relation.cells].T
    slopes = np.broadcast_arrays(1, *relation.model.slopes(relation.given[1:]), units[0])[:-1]
    holds = abs(relation.residuals) <= BEYOND * relation.bounds
    holds[[n for each, n in mended if each is relation]] = True
    sharp = holds & ((relation.bounds <= _SHARP * abs(np.array(slopes)) * units) | (units == 0))
    exact_too = abs(relation.residuals) <= units[0] / 2 + 1e-9
    found = {}
    for place, n in np.argwhere(sharp).tolist():
        if (cell := int(relation.cells[n, place])) not in before or before[cell].verdict != "exact":
            found[cell] = Judgement("exact" if exact_too[n] else "rounding")
    return found


def _finding(trial: Trial, suspect: Suspect, digits: int) -> Judgement:
    """Its value comes from mpmath."""
    (relation, n), (row, at) = suspect.cured[0], divmod(suspect.cell, trial.numbers.width)
    column, cells = trial.numbers.columns[at], relation.cells[n].tolist()
    printed = column.readable(row)
    assert printed is not None
    with mp.workdps(digits + 10):
        exactly = Model(*(_in_mpmath(part) for part in relation.model))
        y, *xs = (mp.mpf(f"{x:.15g}") for x in trial.values[cells].tolist())
        true = exact(mp.mpf(mp.nstr(exactly.solved(cells.index(suspect.cell), y, xs), 15)))
    true = Fraction(decimal(true, 15))
    right = suspect.text or column.write(
        row, printed, true if printed.unit else true.limit_denominator(64), False
    )
    deviation = (printed.value - true) / printed.unit if printed.unit else None
    return Judgement(
        "error",
        off=None if deviation is None else round(deviation),
        deviation=deviation,
        figures=true,
        right=right,
        value=decimal(true, min(digits, 15)),
        cause=slip(column.texts[row], right),
        restored=bool(suspect.text),
        law=relation.law,
        evidence=log2(suspect.odds / OTHER)
        + log2(relation.bits)
        + min(8, log2(1 + abs(float(deviation or 0)))),
    )


def _in_mpmath(part: Any) -> Any:
    if isinstance(part, str):
        return part
    return tuple(map(_in_mpmath, part)) if isinstance(part, tuple) else mp.mpf(repr(float(part)))
