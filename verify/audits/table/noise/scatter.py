"""Deciding whether a column is only rough, or its formula nearly fits, or not at all."""

from collections.abc import Mapping
from dataclasses import replace

from ...reasons import Reason, Why
from ..evaluate import JudgedColumn
from ..evaluate.residuals import Residuals
from ..law import FormulaLaw, Law
from ..plan import Plan
from ..statistics.smoothing import SHORTEST
from ..statistics.survey import FEWEST, Survey
from .misfit import Misfit, majority, naming_column
from .near_fit import gross_misprints, proposal

_GLANCE = 400, 40  # cells that show whether a formula is near, with a fast pass and without
_SURVEYED = 20_000  # cells; without a fast pass, more take too long to survey for a misfit


def by_scatter(plan: Plan, misfits: Mapping[FormulaLaw, Misfit | None]) -> dict[Law, JudgedColumn]:
    assessor, columns = _Assessor(plan, list(misfits)), dict[Law, JudgedColumn]()
    for law, misfit in misfits.items():
        with naming_column(plan.sheet, law):
            columns[law] = assessor.column(law, misfit)
    for name in set(plan.families.values()):  # a two-way table gets one message
        family = {law: c for law, c in columns.items() if plan.families.get(c.name) == name}
        if why := majority([each.misfit for each in family.values()]):
            near = next(each.near_fit for each in family.values() if each.misfit == why)
            for key, each in family.items():
                gross = each.judged if near else {}
                columns[key] = JudgedColumn(replace(each.law, notes=()), gross, None, why, near)
    return columns


class _Assessor:
    def __init__(self, plan: Plan, laws: list[FormulaLaw]) -> None:
        self.plan, self.laws, self.lines = plan, laws, plan.sheet.lines
        self.constants = list(plan.constants.numbers)
        self.proposals: dict[str, tuple[str, str] | None] = {}

    def column(self, law: FormulaLaw, misfit: Misfit | None) -> JudgedColumn:
        auto, reason = law.options.auto, misfit.reason if misfit else None
        plain = JudgedColumn(law, misfit=reason)
        if (misfit and misfit.settled) or not (misfit or auto):
            return plain
        sample = Residuals.sampled(law, *_GLANCE)
        glance = Survey(sample, sample.of(law))
        if glance.known.sum() < (FEWEST if auto else SHORTEST):
            note = f"judged by one unit, since a scatter takes {FEWEST} values to measure"
            return replace(plain, law=replace(law, notes=(note,) * bool(auto)))
        if not glance.is_near:
            far = self.fitted(law, Why.FAR()) or reason or Why.FAR()
            return replace(plain, misfit=far) if auto else plain
        # Under a tolerance many cells are wrong. Unless nearly all are, only a fit excuses them.
        slow = len(law.column) > _SURVEYED and not sample.is_quick(law)
        if not auto and (slow or not (reason or (glance.is_astray and self.proposal(law)))):
            return plain
        survey = Survey.of(law)
        if change := survey.changed_constant(self.constants, self.lines):
            return gross_misprints(survey, change)
        if auto and not survey.is_astray:
            notes = tuple(survey.notes(self.lines))
            return JudgedColumn(replace(law, allowance=survey.allowance, notes=notes))
        if auto:
            return gross_misprints(survey, self.why_astray(survey))
        if not glance.is_astray or (len(law.column) <= _SURVEYED and not survey.is_astray):
            return gross_misprints(survey, Why.ROUGH())
        measured = reason and reason.why in (Why.CONSTANT_OFFSET, Why.CONSTANT_FACTOR)
        return gross_misprints(survey, self.why_astray(glance, reason if measured else None))

    def why_astray(self, survey: Survey, measured: Reason | None = None) -> Reason:
        curve = Why.CURVE(survey.reach)
        if fitted := self.fitted(survey.law, curve):
            return fitted
        if proposed := self.proposal(survey.law):
            return Why.FITS_WITH(measured or Why.CONSTANT_OFF(), *proposed)
        return measured or Why.NO_FIT(curve)

    def fitted(self, law: FormulaLaw, fault: Reason) -> Reason | None:
        names = [name for name in self.plan.constants.unknown if name in law.formula.all_names]
        return Why.WRONG_MODEL(", ".join(names), fault) if names else None

    def proposal(self, law: FormulaLaw) -> tuple[str, str] | None:
        """One for all the columns of a two-way table."""
        if law.text not in self.proposals:
            family = [each for each in self.laws if each.text == law.text]
            column = self.plan.families.get(law.column.name, law.column.name)
            self.proposals[law.text] = proposal(family, self.constants, column)
        return self.proposals[law.text]
