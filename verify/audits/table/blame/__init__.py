"""The stage that says which cells are wrong, why, and what follows from them."""

from typing import NamedTuple

from ...reasons import Reason
from ..evaluate import JudgedColumn
from ..plan import Plan
from .arguments import Findings, wrong_arguments
from .causes import explain
from .inheritance import trace
from .misreading import withdraw_misreadings
from .restoring import restore


class Blame(NamedTuple):
    columns: list[JudgedColumn]
    arguments: Findings
    misread_runs: dict[Reason, list[int]]  # the rows of each, by where it starts
    unannounced: bool  # leading figures change within blocks as a rule, and without a mark


def blame(plan: Plan, table: list[JudgedColumn]) -> Blame:
    table, arguments = wrong_arguments(plan, table)
    traced = plan.argument is None  # differences are too blunt to trace an error to another cell
    table, unannounced = trace(plan, table) if traced else (table, False)
    table = explain(list(map(restore, table)), plan.sheet.lines)
    return Blame(*withdraw_misreadings(plan, table, arguments), unannounced)
