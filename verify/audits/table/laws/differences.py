"""The law of a table without formulas: each value is what its neighbours give for it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isnan
from typing import ClassVar

import numpy as np

from .... import limits
from ....errors import InputError, quoted
from ....notation import Printed
from ....notation.column import BLANK, Column
from ....notation.precision import padded_figures
from ...model import Options
from ...reasons import Reason, Why
from ...rounding import TrueFigures, on_scale
from ..law import Allowance, Law, Unchecked
from ..plan import BY_DIFFERENCES, Check, Plan
from ..statistics.methods import hidden_unit
from ..statistics.smoothing import SHORTEST, smooth_exact
from ..statistics.steps import Steps, is_even, steps_of
from ..statistics.survey import span
from .catalogue import guess
from .formulas import variants_of

_ROUGH = 10  # units of allowance, past which that has to be small beside the steps of the values
_LONGEST = 10**100  # units; longer numbers would overflow the floats of the smoothing
_PADDED_FROM = 3  # significant figures; to fewer, any round numbers look smooth
_IN_STEP = 0.7  # of the rows; a column that is linear in the argument keeps step in nearly all
_GUESSED = 4  # columns of a table whose formula is guessed; a guess takes about a second
_TABLES = 3  # of a file, past which guesses are made only for a table that is named
_UNPROVED = "it is checked by its differences"


@dataclass(frozen=True, eq=False, kw_only=True)
class DifferenceLaw(Law):
    knows_rounding: ClassVar[bool] = False
    expected: Mapping[int, Fraction]
    reasons: Mapping[int, Reason]  # for the rows that have no expected value
    reason: Reason  # for the other such rows
    noise: float  # the scatter of the column itself
    sound: int  # cells that pass

    @property
    def text(self) -> str:
        return BY_DIFFERENCES.text

    def true_figures(self, row: int, like: Printed) -> TrueFigures:
        if row not in self.expected:
            raise Unchecked(self.reasons.get(row, self.reason))
        return on_scale(like, self.expected[row], _UNPROVED)


def difference_laws(plan: Plan, options: Options) -> list[DifferenceLaw]:
    """Each with a note on its allowance, and the first few with a guess at their formula."""
    if len(plan.sheet) * len(plan.checks) > limits.DIFFERENCED:
        raise InputError(
            f"{plan.sheet.path}: a check by differences takes {limits.DIFFERENCED:,} values at "
            "most; give a formula with --check"
        )
    steps, laws = evenest(plan), []
    inputs = {name: each[0] for name, each in plan.readings.items()} | {
        steps.column.name: steps.column
    }
    guesses = _GUESSED if plan.table_named or plan.sheet.origin.tables <= _TABLES else 0
    for n, check in enumerate(plan.checks):
        column = plan.readings[check.name][0]
        if n and plan.checks[n + 1 :] and _opens_evenly(column):
            steps = own if _begins_a_panel(own := steps_of(column), steps) else steps
        law = best_reading(plan, check, steps, options)
        noise = law.noise if law.notes else 0.5
        guessed = guess(law.column, steps.column, noise, options) if n < guesses else None
        laws.append(replace(law, notes=(*law.notes, *filter(None, [guessed])), inputs=inputs))
    if not any(law.notes for law in laws):
        advice = "say what it should equal, as in --check 'COLUMN = FORMULA'"
        laws[0] = replace(laws[0], notes=(advice,))
    return laws


def _opens_evenly(column: Column) -> bool:
    values = [cell.value for row in range(2 * SHORTEST) if (cell := column.readable(row))]
    return is_even(values)


def _begins_a_panel(own: Steps, before: Steps) -> bool:
    """Whether a column is the argument of another table at the side: it has equal steps, and does
    not keep step with the argument before."""
    rows = [row for stretch in own.stretches for row in stretch[1:] if row - 1 in own.values]
    both = [row for row in rows if row in before.values and row - 1 in before.values]
    steps = Counter(
        tuple(each.values[row] - each.values[row - 1] for each in (own, before)) for row in both
    )
    together = sum(n for _, n in steps.most_common(1))
    return 2 * len(rows) > len(own.column) and (
        not before.stretches or together < _IN_STEP * len(rows)
    )


def evenest(plan: Plan) -> Steps:
    """The table's argument, in the reading with the most equal steps."""
    assert plan.argument is not None
    readings = (column for column, _ in variants_of(plan, plan.argument, plan.checks[0]))
    return max(map(steps_of, readings), key=lambda each: sum(map(len, each.stretches)))


def best_reading(plan: Plan, check: Check, steps: Steps, options: Options) -> DifferenceLaw:
    """The plainest reading of a column, unless another makes it clearly smoother."""
    best = None
    for column, _ in variants_of(plan, check.name, check):
        if column.notation.kind in ("logarithm", "plus-ten"):
            if not plan.notations[check.name].kind and best:
                continue
            column = column.read_as(kind="decimal")  # the figures as they stand are as smooth
        law = _law(column, steps, options)
        if not best or law.sound > best.sound + 1 + len(column) / 20 or law.noise < best.noise / 3:
            best = law
    assert best is not None
    padded = best.column.notation.figures is None and padded_figures(best.column)
    if padded and padded[0] >= _PADDED_FROM and best.noise > 1:  # the padding may be the scatter
        coarse = _law(best.column.read_as(figures=padded[0]), steps, options)
        return coarse if coarse.noise < min(1, best.noise / 3) else best
    return best


def _law(column: Column, steps: Steps, options: Options) -> DifferenceLaw:
    scatter, width = np.full((2, len(column)), np.nan)
    expected, reasons = dict[int, Fraction](), dict[int, Reason]()
    noises, sound, grid = [], 0, 1.0
    for rows in steps.stretches:
        rows = [row for row in rows if column.texts[row] not in BLANK]
        cells = {row: cell for row in rows if (cell := column.readable(row)) and _is_plain(cell)}
        known = np.array([row in cells and row not in steps.out_of_step for row in rows], bool)
        if known.sum() < max(SHORTEST, len(rows) / 2):
            reasons |= dict.fromkeys(rows, Why.TOO_FEW(SHORTEST, "plain numbers", " in a column"))
            continue
        last = next(iter(cells.values()))
        filled = [last := cells.get(row, last) for row in rows]  # a gap has the cell before it
        values, units = [cell.value for cell in filled], [cell.unit for cell in filled]
        found = smooth_exact([steps.values[row] for row in rows], values, units, known)
        figures, unit = np.array(values, float), np.array(units, float)
        noises.append(found.noise)
        usual = np.median(np.nan_to_num(found.allowance, nan=np.inf))
        if usual > max(
            _ROUGH, np.median(abs(np.diff(np.array(values))).astype(float) / unit[1:]) / 2
        ):
            reasons |= dict.fromkeys(rows, Why.TOO_ROUGH())
            continue
        scatter[rows], width[rows] = found.scatter, found.allowance
        residuals = np.where(known, found.residual, np.nan)
        if hidden := hidden_unit(np.rint(figures / unit), residuals, unit):
            grid = hidden.units
        sound += int(np.sum(abs(residuals) <= found.allowance))
        for row, cell, residual in zip(rows, filled, found.residual.tolist(), strict=True):
            if isnan(width[row]) or (row not in cells and column.readable(row)):
                reasons[row] = Why.NOT_PINNED()
            else:
                expected[row] = cell.value - Fraction(residual) * cell.unit
    name, noise, notes = steps.column.name, max(noises, default=np.inf), []
    if not np.isnan(width).all():
        notes.append(
            f"checked by differences; a scatter of {noise:,.1f} units allows "
            f"{span(width)} on either side of what the neighbours give"
        )
    short = len(column) < SHORTEST
    return DifferenceLaw(
        column=column,
        inputs={name: steps.column},
        arguments=(name,),
        options=options,
        allowance=Allowance(np.zeros(len(column)), scatter, width, grid),
        estimated=True,
        notes=tuple(notes),
        expected=expected,
        reasons=reasons,
        reason=Why.TOO_FEW(SHORTEST, "rows", "") if short else Why.UNEVEN_ARGUMENT(quoted(name)),
        noise=noise,
        sound=sound,
    )


def _is_plain(cell: Printed) -> bool:
    """Not a fraction, nor a number that is given by its logarithm, nor one of a wild size."""
    plain = cell.unit and not cell.by_logarithm and not cell.style.tens
    return bool(plain) and cell.unit > 1 / _LONGEST and abs(cell.value) + cell.unit < _LONGEST
