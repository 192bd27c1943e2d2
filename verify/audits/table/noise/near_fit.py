"""A formula that nearly fits: the gross misprints against its trend, and the fit to propose."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, count

import numpy as np

from ....formula import Formula, tree
from ....formula.lexer import respelled, tokenise
from ....notation.decimals import decimal
from ....rows import evenly_spaced
from ...reasons import Reason
from ..evaluate import UNFITTING, JudgedColumn
from ..evaluate.cell import judge
from ..evaluate.residuals import approximate
from ..law import GROSS_UNITS, Allowance, FormulaLaw
from ..statistics.constants import Fit, estimate, numbers
from ..statistics.robust import deviation
from ..statistics.search import search
from ..statistics.smoothing import SHORTEST, smooth, within
from ..statistics.steps import steps_of
from ..statistics.survey import Survey

_SMOOTHED = 20_000  # rows; more take too long, so of a longer column only those round a jolt are
_JOLT = 5, 20  # times the usual fourth difference; and the rows round it that the smoothing needs
_DRAWN = 1000  # deviations that are kept, which is enough for the plot
_SAMPLE = 120  # cells on which a proposal is tried; few, since many are
_LITERALS = 6  # numbers of a formula that are tried as unknowns, singly and in pairs


def gross_misprints(survey: Survey, misfit: Reason) -> JudgedColumn:
    """The column with its trend for an allowance, and the cells that lie far off that."""
    law, deviations, (figures, unit) = survey.law, survey.deviations, survey.residuals.figures
    inputs = [law.inputs[name] for name in law.reads]
    quick = survey.residuals.quick
    x = figures - deviations * unit
    if len(inputs) == 1:
        x = approximate(
            quick.inputs[inputs[0].name] if quick else inputs[0], survey.residuals.rows
        )[0]
    rows = np.flatnonzero(survey.known & np.isfinite(x))
    rows = rows[np.argsort(x[rows], kind="stable")]
    if len(rows) > _SMOOTHED:
        jolts = abs(np.pad(np.diff(deviations[rows], 4), 2))
        limit = max(GROSS_UNITS, _JOLT[0] * deviation(jolts[:: len(rows) // _SMOOTHED]))
        rows = rows[within(jolts > limit, _JOLT[1])][:_SMOOTHED]
    centre, scatter, width = np.full((3, len(deviations)), np.nan)
    if len(rows) >= SHORTEST:
        trend = smooth(x[rows], deviations[rows] * unit[rows], unit[rows], np.ones(len(rows), bool))
        centre[rows], scatter[rows] = deviations[rows] - trend.residual, trend.scatter
        width[rows] = trend.allowance
    grid = survey.grid if len(deviations) <= _SMOOTHED else 1
    law = replace(law, allowance=(gross := Allowance(centre, scatter, width, grid).gross))
    found = {  # the others keep their deviations, for the picture
        row: UNFITTING._replace(deviation=Fraction(deviations[row]))
        for row in evenly_spaced(np.flatnonzero(survey.known).tolist(), _DRAWN)
    }
    far = set(np.flatnonzero(np.isfinite(width) & ~gross.covers(deviations)).tolist())
    if far and len(inputs) == 1 and len(deviations) <= _SMOOTHED:
        far -= steps_of(inputs[0]).out_of_step  # there the argument may be what is wrong
    for row in sorted(far):
        judged, cell = judge(law, row), law.column.readable(row)
        if judged and cell and judged.verdict == "error" and judged.figures is not None:
            on_trend = judged.figures + Fraction(centre[row]) * cell.unit
            found[row] = judged._replace(right=law.column.write(row, cell, on_trend, cell.negated))
    return JudgedColumn(law, found, misfit=misfit, near_fit=True)


def proposal(
    laws: Sequence[FormulaLaw], known: Sequence[str], column: str
) -> tuple[str, str] | None:
    """The ``--fit`` of one or two of the formula's numbers that leaves nothing but scatter.

    The checks share their formula. Gives the constants, and the options that were tried.
    """
    formula, best = laws[0].formula, None
    if laws[0].of_logarithm:
        return None
    sample = Fit.of((), laws, _SAMPLE)
    if not sample.samples:
        return None
    quick = sample.samples[0].is_quick(laws[0])
    for text, changed, given in _loosened(laws[0], known, pairs=quick):
        if best and len(given) > len(best[2].names):
            break
        fit = Fit(list(given), sample.samples, [replace(c, formula=changed) for c in sample.laws])
        if sum(fit.sizes) < len(given) + 4:
            continue
        found = search(fit, fit.sizes, tuple(given.values()), steps=8)
        if (
            found
            and (not best or found.loss < 0.7 * best[0].loss)
            and fit.is_plausible(found.point)
        ):
            best = found, text, fit, given
    if best is None:
        return None
    found, text, fit, given = best
    words = [f"--fit {name}={decimal(start, 12)}" for name, start in given.items()]
    if text != formula.text:
        words.insert(0, "--check " + shlex.quote(f"{column} = {text}"))
    words += ["in place of --let"] * any(name in known for name in given)
    constants = estimate(fit, found.point, 30).constants
    return numbers(constants), " ".join(words)


def _loosened(
    law: FormulaLaw, known: Sequence[str], pairs: bool
) -> Iterator[tuple[str, Formula, Mapping[str, Fraction]]]:
    """The formula with unknowns for some of its numbers: its text, its tree, and their starts."""
    formula = law.formula
    taken = {token.text.strip("`") for token in tokenise(formula.text)} | set(law.inputs)
    free = (
        name for n in count() for letter in "kc" if (name := letter + str(n or "")) not in taken
    )
    first, second = next(free), next(free)
    literals = {n.text: n.value for n in tree.walk(formula.root) if isinstance(n, tree.Number)}
    written = {token.text for token in tokenise(formula.text)}
    # Broken and long numbers are the likeliest to be measured ones.
    texts = sorted(
        written & literals.keys(), key=lambda t: (literals[t].denominator == 1, -len(t), t)
    )
    named = [name for name in known if name in formula.all_names]
    options = [*named, *texts[:_LITERALS]]
    for size in (1, 2)[: 1 + pairs]:
        for chosen in combinations(options, size):
            names = dict(zip((c for c in chosen if c not in named), (first, second), strict=False))
            given = {
                names.get(c, c): law.constants[c] if c in named else literals[c] for c in chosen
            }
            yield *_with_names(formula, names), given
        if size == 1:
            is_sum = isinstance(formula.root, tree.Chain) and formula.root.operators[0] in "+-"
            scaled = f"{first}*({formula.text})" if is_sum else f"{first}*{formula.text}"
            for text, outer, start in (scaled, "k*f", 1), (f"{formula.text} + {first}", "f+k", 0):
                parts = {"f": formula, "k": Formula(first)}
                yield text, Formula(outer).substitute(parts), {first: Fraction(start)}


def _with_names(formula: Formula, names: Mapping[str, str]) -> tuple[str, Formula]:
    def named(node: tree.Node) -> tree.Node:
        literal = node.text if isinstance(node, tree.Number) else ""
        return tree.Name((), names[literal]) if literal in names else node

    return respelled(formula.text, "number", names), formula.changed(named)
