"""The stage that says what the cells should satisfy.

Statistics, and NumPy with them, are imported only for the laws that need them.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...model import Constant, Options
from ..law import Law
from ..plan import Plan
from .formulas import formula_laws

if TYPE_CHECKING:
    from ..relations import Relation


class Laws(NamedTuple):
    plan: Plan  # with the values of the fitted constants
    laws: Sequence[Law]
    constants: Mapping[str, Constant] = {}  # what the fit found of them
    notes: Sequence[str] = ()
    relations: "list[Relation] | None" = None  # between cells, if they were searched for


def find_laws(plan: Plan, options: Options) -> Laws:
    if plan.argument is not None:
        from .differences import difference_laws
        from .search import search

        laws = difference_laws(plan, options)
        return Laws(plan, laws, relations=search(plan, laws))
    if not plan.constants.unknown:
        return Laws(plan, formula_laws(plan, options))
    from .fit import fit_constants

    used, constants, notes = fit_constants(plan, options)
    return Laws(plan := plan.with_fitted(used), formula_laws(plan, options), constants, notes)
