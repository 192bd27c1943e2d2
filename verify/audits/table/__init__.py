"""The audit of a table, as a pipeline. Each stage returns a value and changes no earlier one."""

from ...errors import InputError
from ...rows import evenly_spaced
from ..description import Part
from ..kind import Kind
from ..model import Options, Section, tally
from .blame import blame
from .evaluate import JudgedColumn, judge_column
from .fixes import Fixes, keeping_dittos
from .laws import find_laws
from .noise import allow_for_noise, naming_column
from .plan import Plan, is_searched, make_plan, table_options, tables_of
from .recomputing import recompute
from .section import make_section

_WHOLE = 3000  # cells up to which a table keeps every cell, since a report can show so many
_SAMPLED = 400, 20  # exact cells kept of a longer table, and of each column: enough for a plot
_NEAR = 6  # rows round a finding that blame and the HTML report look at


def _split(part: Part) -> list[Part]:
    parts = tables_of(part)
    if part.sheet is not None or not is_searched(part.entry):
        return parts
    from .computations import with_computations

    return with_computations(parts)


def _audit(part: Part, options: Options) -> Section:
    """One table of a book that cannot be used does not stop the audit of the others."""
    if part.found and part.sheet is not None:
        from .computations import computation_section

        return computation_section(part, part.sheet)
    try:
        return _through_stages(part, options)
    except InputError as error:
        if not (part.sheet and part.sheet.origin.among_others and is_searched(part.entry)):
            raise
        said = (f"Not checked: {error}",)
        return Section(part.name, part.kind, part.title, tally(()), (), said, laws=())


def _through_stages(part: Part, options: Options) -> Section:
    plan, options = make_plan(part), table_options(part.entry, options)
    found = find_laws(plan, options)
    table = _evaluate(plan, allow_for_noise(found.plan, found.laws), options)
    blamed = blame(plan, table, found.relations)
    return make_section(part, found, blamed, Fixes(plan, blamed))


def _evaluate(plan: Plan, table: list[JudgedColumn], options: Options) -> list[JudgedColumn]:
    """Judge the columns that their laws fit. Of a long table, sound cells are judged in full only
    if few are inexact, or if they lie at the top or near a cell that does not fit."""
    rows = range(len(plan.sheet))
    whole = options.all_cells or len(rows) * len(table) <= _WHOLE
    shown = rows if whole else evenly_spaced(rows, max(_SAMPLED[1], _SAMPLED[0] // len(table)))
    judged = []
    for each in table:
        with naming_column(plan.sheet, each.law):
            judged.append(each.in_full(shown) if each.misfit else judge_column(each.law, shown))
    fitting = (each for each in judged if not each.misfit)
    suspects = {0, *(row for each in fitting for row, j in each.judged.items() if not j.fits)}
    near = sorted({row + step for row in suspects for step in range(-_NEAR, _NEAR + 1)})
    inexact = ((each, each.unlisted().total() - each.unlisted()["exact"]) for each in judged)
    return [each.in_full(None if count <= _WHOLE else near) for each, count in inexact]


KIND = Kind(
    _audit,
    "grid",
    "The table as printed",
    correct=keeping_dittos,
    recompute=recompute,
    split=_split,
    overridable=("notation", "let", "fit", "rounded", "exact"),
)
