"""The verdicts on a table of which nothing was said: by the laws found, else by differences."""

from typing import Any

import numpy as np

from ....notation.marks import is_illegible
from ....notation.slips import figures_in
from ...model import FoundLaw
from ...reasons import Why
from ..evaluate import JudgedColumn
from ..law import Judgement, unchecked
from ..plan import Plan
from ..relations import CARRIES, Relation
from .arguments import Findings
from .joint import judge_jointly

_COMPUTED = 3.5  # units of allowance; rounding alone needs 2.2, and measurements more
_FINE = 2  # units of scatter, where a sharp bend has widened the allowance
_STEEP = 20  # times the allowance; steps so much larger than the scatter are hardly measured
_GROSS = 8  # times the allowance; a smaller error with no slip may be a rough computer's own
_RARE, _PLAIN = 20, 3  # with more errors than one in so many, one has to be so many allowances


def under_found_laws(
    plan: Plan, table: list[JudgedColumn], arguments: Findings, relations: list[Relation]
) -> tuple[list[JudgedColumn], Findings]:
    names, judged = list(plan.sources), dict[str, dict[int, Judgement]]()
    if relations:
        smooth = {names.index(each.name): each for each in table}
        for cell, each in judge_jointly(relations, smooth, table[0].law.options.digits).items():
            row, n = divmod(cell, len(names))
            wraps = each.verdict == "error" and _wraps(relations[0].numbers.values[:, n], row, each)
            judged.setdefault(names[n], {})[row] = unchecked(Why.MAY_WRAP()) if wraps else each
    table = [each.revised(_together(each, judged.get(each.name, {}))) for each in table]
    first = {row: j for row, j in judged.get(names[0], {}).items() if j.verdict == "error"}
    column, labels = plan.readings[names[0]][0], arguments.get(names[0], {})
    steps = FoundLaw(
        "the argument goes by equal steps", "steps", len(column) - len(labels), len(column)
    )
    out_of_step = {
        row: j._replace(law=steps, evidence=np.log2(len(column))) if j.verdict == "error" else j
        for row, j in labels.items()
        if row not in judged.get(names[0], ())
        and figures_in(j.right or "") != figures_in(column.texts[row])
    }
    both = {row: first[row]._replace(cause="label") for row in first.keys() & labels.keys()}
    return table, {names[0]: out_of_step | first | both}


def _together(results: JudgedColumn, by_laws: dict[int, Judgement]) -> dict[int, Judgement]:
    """A law has the last word, but where it leaves a line open, differences may name the cell."""
    own = _by_differences(results)
    named = {
        row: j
        for row, j in own.items()
        if j.verdict == "error" and row in by_laws and by_laws[row].verdict == "unchecked"
    }
    return own | by_laws | named


def _wraps(values: Any, row: int, judged: Judgement) -> bool:
    """Whether the right value is just a circle more than a column that stays below that circle."""
    true, most = float(judged.figures or 0), np.nanmax(values)
    return any(most < n <= true and abs(true - values[row] - n) < n / 100 for n in CARRIES)


def _by_differences(results: JudgedColumn) -> dict[int, Judgement]:
    """Differences accuse only in a column that was computed, and never for a carry or for words."""
    law, column, revised = results.law, results.law.column, {}
    wrong = results.rows("error", "inherited", "unreadable")
    if not wrong or law.allowance is None:
        return {}
    cells = [cell for row in results.rows("rounding") if (cell := column.readable(row))]
    values = np.array([cell.value for cell in cells], float)
    step = np.median(
        abs(np.diff(values)) / [float(cell.unit or 1) for cell in cells[1:]] if cells[1:] else 0
    )
    allowance = np.nanmedian(law.allowance.width)
    found = FoundLaw("the column runs smoothly", "differences", len(cells), len(cells) + len(wrong))
    scatter = np.nanmin(law.allowance.scatter)
    fine = allowance <= _COMPUTED or (scatter <= _FINE and step >= _STEEP * scatter)
    rough = _RARE * (len(wrong) - 3) > len(cells)
    for row in wrong:
        each, text, cell = results.judged[row], column.texts[row], column.readable(row)
        apart = abs(float(each.deviation * cell.unit)) if cell and each.deviation else 0
        slack = law.slack(row) * float(cell.unit) if cell else 0
        carry = (
            any(abs(apart - n) <= slack + 1 and abs(values).max(initial=0) <= n for n in CARRIES)
            and not each.restored
        )
        size = abs(float(each.deviation or 0)) / allowance
        gross = size >= _GROSS or sum((each.restored, size >= _PLAIN, not rough)) > 1
        close = allowance <= _COMPUTED and not rough and (each.restored or step >= allowance)
        computed = close or (gross and (fine or step >= _STEEP * allowance))
        if each.verdict == "unreadable" and not (is_illegible(text) or each.restored):
            revised[row] = unchecked(each.reasons[0])
        elif each.verdict != "unreadable" and (
            carry or not computed or 3 * len(wrong) > len(cells)
        ):
            revised[row] = unchecked(Why.MAY_BE_MEASURED())
        else:
            evidence = np.log2(len(cells) + 1) + min(8, np.log2(1 + size)) - 6 * (not each.restored)
            revised[row] = each._replace(law=found, evidence=float(evidence))
    return revised
