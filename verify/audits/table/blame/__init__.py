"""The stage that says which cells are wrong, why, and what follows from them.

A cell is accused only if it was understood, and its law holds around it.
"""

from typing import TYPE_CHECKING, NamedTuple

from ...reasons import Why
from ..evaluate import JudgedColumn
from ..law import unchecked
from ..noise.rounded_inputs import doubting_inputs
from ..plan import Plan
from .arguments import Findings, wrong_arguments
from .causes import explain
from .departures import Departure, departures, failing_rows
from .inheritance import trace
from .misreading import spilled, without_misread
from .restoring import restore
from .segments import Segments
from .totals import without_totals

if TYPE_CHECKING:
    from ..relations import Relation


class Blame(NamedTuple):
    columns: list[JudgedColumn]
    arguments: Findings
    departures: list[tuple[str, Departure]]  # with the name of the column
    segments: Segments
    unannounced: bool  # leading figures change within blocks as a rule, and without a mark


def blame(plan: Plan, table: list[JudgedColumn], relations: "list[Relation] | None") -> Blame:
    naming = {name: each.law.inputs[name] for each in table for name in each.law.arguments}
    segments = Segments(plan.sheet, list(naming.values()))
    table, arguments = wrong_arguments(plan, without_totals(table, segments))
    traced = plan.argument is None  # differences are too blunt to trace an error to another cell
    table, unannounced = trace(plan, table) if traced else (table, False)
    table = explain(list(map(restore, table)), plan.sheet.lines)

    if relations is not None:
        from .found import under_found_laws

        table, arguments = under_found_laws(plan, table, arguments, relations)
    mislabelled = {
        row
        for found in arguments.values()
        for row, j in found.items()
        if j.right and (not j.law or j.law.kind == "steps")
    }
    failing, beyond, left, columns = list(failing_rows(table)), spilled(plan.sheet), [], []
    for each in table:
        if each.near_fit or not each.misfit:
            found = departures(plan, each, segments, set(filter(each.verdict, mislabelled)))
            rest = set(failing).difference(*(run.rows for run in found))
            found += [Departure([row]) for row in sorted(rest) if each.verdict(row) == "error"]
            for run in found:
                why = Why.IN_MISREAD_RUN(run.start) if run.start else Why.OTHER_RULE()
                each = each.revised(dict.fromkeys(run.rows, unchecked(why)))
            left += [(each.name, run) for run in found]
            each = without_misread(plan, doubting_inputs(plan, each), mislabelled, beyond)
        columns.append(each)
    judged = [each for each in columns if not each.misfit]
    dropped = {row for row in mislabelled if any(c.verdict(row) == "unchecked" for c in judged)}
    kept = {n: {r: j for r, j in rows.items() if r not in dropped} for n, rows in arguments.items()}
    return Blame(columns, kept, left, segments, unannounced)
