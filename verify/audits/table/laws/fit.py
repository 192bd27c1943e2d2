"""Finding the unknown constants of a table, across all the columns that use them."""

from collections.abc import Iterator

from ....errors import InputError, quoted
from ...model import Options
from ..law import FormulaLaw
from ..noise import naming_column
from ..plan import Plan
from ..statistics.constants import Estimates, Fit, estimate
from .formulas import formula_law, formula_laws, variants_of

_READINGS = 6  # of a column that are tried; each takes a whole search


def fit_constants(plan: Plan, options: Options) -> Estimates:
    unknown, best = plan.constants.unknown, None
    names = ", ".join(unknown)
    for laws in _readings(plan, options):
        with naming_column(plan.sheet, laws[0]):
            fit = Fit.of(list(unknown), laws)
            if (count := sum(fit.sizes)) < len(unknown) + 3:
                if best:
                    continue
                raise InputError(
                    f"{count} values can be read, and to fit {names} takes {len(unknown) + 3}"
                )
            found = fit.search(list(unknown.values()))
        if found is None:
            continue
        # Tens that are added to a logarithm may pass for a factor, far from the start.
        pairs = zip(unknown.values(), found.point, strict=True)
        far = any(start and not 1e-4 < abs(value / start) < 1e4 for start, value in pairs)
        faults = not fit.is_plausible(found.point), far
        if best is None or (*faults, 2 * found.loss) < (*best[2], best[1].loss):
            best = fit, found, faults
        if not any(faults):
            break
    if best is None:
        raise InputError(
            f"{plan.sheet.path}: {quoted(laws[0].text)} has no value in most rows, from "
            f"any start that was tried; give one, as in --fit {next(iter(unknown))}=0.5"
        )
    return estimate(best[0], best[1].point, options.digits)


def _readings(plan: Plan, options: Options) -> Iterator[list[FormulaLaw]]:
    """The checks with unknowns. While those are open, so is the way their columns are read."""
    laws = formula_laws(plan, options)
    pairs = [
        (check, law)
        for check, law in zip(plan.checks, laws, strict=True)
        if plan.constants.unknown.keys() & set(check.formula.all_names)
    ]
    yield [law for _, law in pairs]
    others = [
        [
            formula_law(
                plan, check, {n: law.inputs[n] for n in law.reads} | {check.name: column}, options
            )
            for column, _ in variants_of(plan, check.name, check)
        ]
        for check, law in pairs
    ]
    for n in range(1, min(_READINGS, max(map(len, others)))):
        yield [each[min(n, len(each) - 1)] for each in others]
