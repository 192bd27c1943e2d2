"""Inputs that their table's maker rounded for print, and computed with in full."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from statistics import median
from typing import Any

from ....formula import Undefined
from ....notation.column import Column
from ....rows import evenly_spaced, runs
from ...reasons import Why
from ..evaluate import JudgedColumn
from ..evaluate.cell import deviation_of, judge
from ..law import GROSS_UNITS, FormulaLaw, Unchecked, unchecked
from ..plan import Plan

_SAMPLE = 24  # cells on which an assumption is tried; a few misprints cannot turn so many
_WINDOW = 200  # rows from which the steps of an input are taken
_REGULAR = 0.8  # of the steps; the others may be gaps and misprints
_EXCUSED = 3  # wrong cells, and three in four of all, that rounded inputs have to explain
_WIDE = 3  # units of leeway, at which a cell would seldom fit its printed inputs by chance


def with_rounded_inputs(plan: Plan, laws: list[FormulaLaw]) -> list[FormulaLaw]:
    """The laws, with their inputs taken for a progression or for intervals where the cells show
    that. The columns of a two-way table decide together."""
    families: dict[str, list[FormulaLaw]] = {}
    for law in laws:
        families.setdefault(plan.families.get(law.column.name, law.column.name), []).append(law)
    assumed: dict[FormulaLaw, FormulaLaw] = {}
    for family in families.values():
        changes = _assumptions(plan, family)
        assumed |= {law: replace(law, **changes) if changes else law for law in family}
    return [assumed[law] for law in laws]


def _assumptions(plan: Plan, family: list[FormulaLaw]) -> dict[str, Any]:
    law = family[0]
    names = [n for n in law.arguments if n not in plan.exact and n not in law.meant]
    steps = {name: _steps(law.inputs[name]) for name in names}
    uneven = [name for name in names if _is_uneven(steps[name])]
    if not uneven:
        return {}
    picked = evenly_spaced(range(len(family) * len(law.column)), _SAMPLE)
    sample = [(family[n % len(family)], n // len(family)) for n in picked]
    for name in uneven:
        if (term := _progression(law.inputs[name], steps[name])) is None:
            continue
        rows = [row for _, row in sample]
        trial = {**law.meant, name: _terms(law.inputs[name], rows, term)}
        if _is_nearer([(each, replace(each, meant=trial), row) for each, row in sample]):
            terms = _terms(law.inputs[name], range(len(law.column)), term)
            premise = f"its input {name} is taken for an equal progression, which the print rounds"
            return {
                "meant": {**law.meant, name: terms},
                "rounded": law.rounded - {name},
                "premises": (*law.premises, premise),
            }
    broken = [name for name in uneven if law.inputs[name].shapes.share("[.,·;]")]
    for names in (broken, uneven) if not law.options.auto else ():
        rounded = law.rounded.union(names)
        if rounded != law.rounded and _needs_intervals(sample, rounded):
            return {"rounded": rounded}
    return {}


def doubting_inputs(plan: Plan, results: JudgedColumn) -> JudgedColumn:
    """One input among exact ones may be rounded, as 1.13 for 1.125. An error that this explains
    stays one only if a slip in its earlier figures explains it too."""
    law, revised = results.law, {}
    if not isinstance(law, FormulaLaw):
        return results
    for row in results.rows("error"):
        names = frozenset(
            n for n in law.arguments if n not in plan.exact and _looks_rounded(law.inputs[n], row)
        )
        judged = results.judged[row]
        if (
            names - law.rounded
            and (loose := judge(replace(law, rounded=law.rounded | names), row))
            and loose.fits
        ):
            why = Why.MAY_BE_ROUNDED(" or ".join(sorted(names)))
            slip = abs(judged.off or 0) >= GROSS_UNITS and judged.cause != "unexplained"
            revised[row] = judged.because(why) if slip else unchecked(why)
    return results.revised(revised)


def _looks_rounded(column: Column, row: int) -> bool:
    """Whether a cell has decimals that are not round, and is not in step with its neighbours."""
    near = [cell.value if cell else None for cell in map(column.readable, range(row - 2, row + 3))]
    steps = [b - a if a is not None and b is not None else None for a, b in pairwise(near)]
    cell, in_step = column.readable(row), any(a is not None and a == b for a, b in pairwise(steps))
    return bool(
        cell
        and 0 < cell.unit < 1
        and cell.value % (5 * cell.unit)
        and abs(cell.value) > 10 * cell.unit
        and not in_step
    )


def _steps(column: Column) -> dict[int, Fraction]:
    """The step to each of the first rows, in units of the last place."""
    cells = enumerate(pairwise(map(column.readable, range(min(_WINDOW, len(column))))), 1)
    return {
        row: (b.value - a.value) / min(a.unit, b.unit)
        for row, (a, b) in cells
        if a and b and a.unit and b.unit
    }


def _is_uneven(steps: dict[int, Fraction]) -> bool:
    return sum(a != b for a, b in pairwise(steps.values())) > max(1, len(steps) / 10)


def _progression(
    column: Column, steps: dict[int, Fraction]
) -> Callable[[Fraction], Fraction] | None:
    """If its steps differ by just a unit: from a printed value to the nearest term of the simplest
    progression that rounds so."""
    counts = Counter(steps.values())
    least = max(counts, key=lambda step: min(counts[step], counts[step + 1]))
    regular = [row for row, step in steps.items() if step in (least, least + 1)]
    if not counts[least + 1] or len(regular) < _REGULAR * len(steps):
        return None
    run = max(runs(regular), key=len)
    cells = list(filter(None, map(column.readable, (run[0] - 1, *run))))
    unit, span = min(cell.unit for cell in cells), cells[-1].value - cells[0].value
    if not (step := _simplest((span - unit) / len(run), (span + unit) / len(run))):
        return None
    starts = [cell.value - n * step for n, cell in enumerate(cells)]
    start = step * round(starts[0] / step)
    if abs(start - starts[0]) >= unit:  # its terms are no multiples of the step
        start = _simplest(*sorted((max(starts) - unit / 2, min(starts) + unit / 2)))
    return lambda printed: start + step * round((printed - start) / step)


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    near = (((low + high) / 2).limit_denominator(2**bits) for bits in range(400))
    return next((each for each in near if low <= each <= high), low)


def _terms(
    column: Column, rows: range | list[int], term: Callable[[Fraction], Fraction]
) -> dict[int, Fraction]:
    cells = ((row, cell) for row in rows if (cell := column.readable(row)))
    return {
        row: x for row, cell in cells if 0 < abs((x := term(cell.value)) - cell.value) < cell.unit
    }


def _is_nearer(trials: list[tuple[FormulaLaw, FormulaLaw, int]]) -> bool:
    """Whether the second laws leave much less than the first: under a tolerance, only rounding."""
    pairs = ((deviation_of(old, row), deviation_of(new, row)) for old, new, row in trials)
    known = [(abs(a), abs(b)) for a, b in pairs if a is not None and b is not None and a != b]
    if len(known) < 2:
        return False
    before, after = (median(each) for each in zip(*known, strict=True))
    options = trials[0][0].options
    return after < before / 2 and (bool(options.auto) or after <= options.tolerance + 0.5)


def _needs_intervals(sample: list[tuple[FormulaLaw, int]], rounded: frozenset[str]) -> bool:
    """Whether the cells scatter over the range that these inputs leave. A wrong constant would put
    them to one side of it, and exact inputs in its middle."""
    wrong = [
        (law, row, j) for law, row in sample if (j := judge(law, row)) and j.verdict == "error"
    ]
    if len(wrong) < _EXCUSED:
        return False
    loose = {law: replace(law, rounded=rounded) for law, _ in sample}
    high = [(j.off or 0) > 0 for law, row, j in wrong if (k := judge(loose[law], row)) and k.fits]
    if (
        len(high) < max(_EXCUSED, 0.75 * len(wrong))
        or min(sum(high), len(high) - sum(high)) < len(high) // 6
    ):
        return False
    missed = {(law, row) for law, row, _ in wrong}
    wide = [(law, row) in missed for law, row in sample if _leeway(loose[law], row) > _WIDE]
    return 2 * sum(wide) >= len(wide)


def _leeway(law: FormulaLaw, row: int) -> Fraction:
    with suppress(Undefined, Unchecked):
        if (cell := law.column.readable(row)) and cell.unit and (ends := law.leeway(row, cell)):
            return (ends[1] - ends[0]) / cell.unit / 2
    return Fraction(0)
