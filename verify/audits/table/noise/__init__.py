"""The stage that sets apart what is no misprint: the author's scatter, or a misfit of the law."""

from collections.abc import Sequence

from ..evaluate import JudgedColumn
from ..law import FormulaLaw, Law
from ..plan import Plan
from .misfit import misfits, naming_column

__all__ = ["allow_for_noise", "naming_column"]


def allow_for_noise(plan: Plan, laws: Sequence[Law]) -> list[JudgedColumn]:
    """Each column with its law's allowance or its misfit. Only gross misprints are judged yet.

    Laws other than formulas bring their allowance with them.
    """
    formulas = [law for law in laws if isinstance(law, FormulaLaw)]
    found = dict(zip(formulas, misfits(formulas, plan.sheet), strict=True))
    columns: dict[Law, JudgedColumn] = {
        law: JudgedColumn(law, misfit=misfit.reason) for law, misfit in found.items() if misfit
    }
    if any(law.options.auto or (misfit and not misfit.settled) for law, misfit in found.items()):
        from .scatter import by_scatter  # which needs NumPy

        columns = by_scatter(plan, found)
    return [columns.get(law) or JudgedColumn(law) for law in laws]
