"""The laws that the user's formulas state.

Where the cells of a column allow several readings, the formula decides on a sample of the rows in
which the readings differ.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice, product

from ....files.columns import ambiguity
from ....formula import Formula, tree
from ....notation.column import BLANK, Column
from ....notation.parse import MINUS
from ....notation.precision import coarse_unit, padded_figures
from ....rows import evenly_spaced
from ...model import Options
from ..evaluate.cell import judge
from ..law import Allowance, FormulaLaw
from ..noise.rounded_inputs import with_rounded_inputs
from ..plan import Check, Plan

_SAMPLE = 24  # rows on which two readings are compared; a few misprints cannot turn so many
_COMBINATIONS = 64  # of the readings of a formula's columns, which bounds the time
_ROUGH = 30  # units allowed meanwhile, where the scatter is still to be measured
_WINDOW = 2000  # rows, from the first minus on, that show how a column prints its signs
_ROUNDED = 0.8  # of the cells, which have to be right to a coarser unit; the rest may be misprints
_NODES = 300  # of a formula that is put into others; nested longer ones would grow without bound


def formula_laws(plan: Plan, options: Options) -> list[FormulaLaw]:
    settled: dict[str, Column] = {}
    formulas: dict[str, Formula] = {}
    lenient = replace(options, tolerance=_ROUGH) if options.auto else options
    for check in plan.checks:
        settled |= _settle(plan, check, settled, lenient)
    laws = []
    columns = {name: settled.get(name, each[0]) for name, each in plan.readings.items()}
    for check in plan.checks:
        laws.append(_to_its_figures(formula_law(plan, check, columns, options, formulas)))
        expanded = check.formula.substitute(formulas)
        if not check.constants and len(list(islice(tree.walk(expanded.root), _NODES))) < _NODES:
            formulas[check.name] = expanded
    return with_rounded_inputs(plan, laws)


def formula_law(
    plan: Plan,
    check: Check,
    columns: Mapping[str, Column],
    options: Options,
    earlier: Mapping[str, Formula] | None = None,
) -> FormulaLaw:
    """``earlier`` has the formulas of the checked columns that this one may read."""
    column, formula = columns[check.name], check.formula
    marked = column.notation.kind == "logarithm" and column.shapes.share(r"[nₙ]\W*1*$")
    if number := marked and formula.antilogarithm:
        column, formula = column.read_as(kind="by-logarithm"), number
    chained = earlier and not earlier.keys().isdisjoint(formula.all_names)
    whole = formula.substitute(earlier) if earlier and chained else formula
    stored = {n: plan.stored[n] for n in (*formula.all_names, *whole.all_names) if n in plan.stored}
    return FormulaLaw(
        column=column,
        inputs=columns,
        arguments=plan.arguments(whole),
        options=options,
        constants=plan.constants.numbers | check.constants,
        estimated=not plan.constants.unknown.keys().isdisjoint(whole.all_names),
        formula=formula,
        labels=plan.labels,
        unrounded=whole if chained else None,
        of_logarithm=bool(number),
        meant=stored,
        rounded=plan.rounded,
        premises=tuple(f"its input {n} is taken as stored, not as shown" for n in stored),
    )


def _to_its_figures(law: FormulaLaw) -> FormulaLaw:
    """Zeros at the ends of a column's numbers are padding, or show a coarser unit, unless the true
    values have them too."""
    if law.column.notation.figures is not None or law.column.notation.floats:
        return law

    def offs(each: FormulaLaw, rows: list[int]) -> list[int]:
        judged = (judge(each, row) for row in evenly_spaced(rows, _SAMPLE))
        return [abs(j.off) for j in judged if j and j.off is not None]

    if not law.options.auto and (grid := coarse_unit(law.column)):
        units, found = grid[0], offs(law, grid[1])
        rounded = sum(2 * off <= units + 1 for off in found) >= _ROUNDED * len(found)
        if rounded and 2 * found.count(0) < len(found):
            import numpy as np

            centre, scatter, width = (np.full(len(law.column), x * units) for x in (0, 0.3, 1.0))
            premise = f"its values are taken as rounded to multiples of {units} units"
            return replace(
                law,
                allowance=Allowance(centre, scatter, width, units),
                premises=(*law.premises, premise),
            )
    if not (padded := padded_figures(law.column)):
        return law
    coarse = replace(law, column=law.column.read_as(figures=padded[0]))
    plainly, padding = (offs(each, padded[1]).count(0) for each in (law, coarse))
    return coarse if padding > 2 * plainly or (law.estimated and not padding) else law


def _settle(
    plan: Plan, check: Check, settled: Mapping[str, Column], options: Options
) -> dict[str, Column]:
    """The readings of a check's columns under which most of the telling rows fit."""
    read = (n for n in check.formula.all_names if n in plan.sources and n not in check.constants)
    names = [check.name, *read]
    chosen = {name: settled.get(name, plan.readings[name][0]) for name in names}
    open_names = [name for name in names if name not in settled]

    def fitting(columns: dict[str, Column], rows: list[int]) -> int:
        law = formula_law(plan, check, columns, options)
        return sum(bool((judged := judge(law, row)) and judged.fits) for row in rows)

    variants = {name: variants_of(plan, name, check) for name in open_names}
    rows = sorted({row for each in variants.values() for _, differing in each for row in differing})
    doubtful = [name for name in open_names if len(plan.readings[name]) > 1]
    if rows and (doubtful or fitting(chosen, rows) < len(rows)):
        choices = product(*([column for column, _ in each] for each in variants.values()))
        tried = [
            chosen | dict(zip(variants, choice, strict=True))
            for choice in islice(choices, _COMBINATIONS)
        ]
        scores = [fitting(columns, rows) for columns in tried]
        handicaps = [sum(map(_handicap, columns.values())) for columns in tried]
        merit = [
            score - n * (1 + len(rows) / 20) for score, n in zip(scores, handicaps, strict=True)
        ]
        chosen = tried[merit.index(max(merit))]
        for name in doubtful:
            rivals = [
                m
                for m, columns in zip(merit, tried, strict=True)
                if columns[name].notation.point != chosen[name].notation.point
            ]
            if max(scores) > len(rows) / 2 and max(rivals, default=-1) == max(merit):
                raise ambiguity(plan.sheet, plan.readings[name][0])
        if max(scores) <= len(rows) / 4:
            return {}  # nothing fits; another check may know better
    return chosen


def _handicap(column: Column) -> int:
    """A reading that supplies figures or signs forgives more, so it has to do clearly better,
    unless the whole table is known to be in blocks."""
    guessed_blocks = bool(column.notation.blocks) and column.given_heads is None
    return guessed_blocks + bool(column.notation.carried_signs)


def variants_of(plan: Plan, name: str, check: Check) -> list[tuple[Column, list[int]]]:
    """The readings of a column, the plainest first, each with rows that would show it right."""
    given, columns = plan.notations[name], plan.readings[name]
    shapes = columns[0].shapes
    variants: list[tuple[Column, list[int]]] = [(columns[0], [])]
    variants += [(column, _rows_like(column, r"[.,][0-9]{3}")) for column in columns[1:]]
    named = re.match(r"(?i)\W*(log|lg)", name)
    logarithmic = named or (name == check.name and check.formula.is_logarithm)
    if logarithmic and given.kind is None and columns[0].notation.kind == "decimal":
        signed = shapes.share(f"^[{MINUS}]|1\u0304[.,]")
        rows = (
            _rows_like(columns[0], "^(?:[5-9]|1[0-9])[.,·]") if signed * 5 < len(columns[0]) else []
        )
        if rows:
            # The other rows speak too, or one misprinted characteristic would decide for all.
            rows += _rows_like(columns[0], "^[0-4][.,·]")
            kinds = ("logarithm", "plus-ten")
            variants += [(c.read_as(kind=kind), rows) for kind in kinds for c, _ in list(variants)]
    spaced = columns[0].notation.kind == "angle" and not shapes.share(r"[°º˚′'’″\":;]")
    if spaced and given.kind is None and name == check.name:
        rows = _rows_like(columns[0], r"[0-9]\s+[0-9]")
        variants += [(column.read_as(kind="decimal"), rows) for column, _ in list(variants)]
    if columns[0].notation.kind == "fraction" and given.kind is None and name == check.name:
        rows = _rows_like(
            columns[0], "^[0-9]+$"
        )  # which may be rounded, though some have a fraction
        variants += [(column.read_as(kind="decimal"), rows) for column, _ in list(variants)]
    if given.carried_signs is None and (rows := _unsigned(columns[0])):
        variants += [(column.read_as(carried_signs=True), rows) for column, _ in list(variants)]
    if given.blocks is None and (rows := _abbreviated(columns[0])):
        variants += [(column.read_as(blocks=True), rows) for column, _ in list(variants)]
    return variants


def _rows_like(column: Column, pattern: str) -> list[int]:
    """Some rows that match, or whose head does, from all over a long column and both its ends."""
    every, heads = range(len(column)), column.possible_heads
    near = sorted({*every[:500], *evenly_spaced(every, 2000), *every[-500:]})
    matching = [
        row
        for row in near
        if re.search(pattern, column.texts[row])
        or (row in heads and re.search(pattern, heads[row].text))
    ]
    return evenly_spaced(matching, _SAMPLE)


def _unsigned(column: Column) -> list[int]:
    """Some cells that may be under a minus, if they are too many to be cells that lost theirs."""
    shapes = column.shapes
    negative = [shape for shape in shapes.common if re.match(f"[{MINUS}].*1", shape)]
    if not negative:
        return []
    first = min(map(shapes.shapes.index, negative[:20]))
    part = replace(column, texts=column.texts[first : first + _WINDOW])
    minus = sum(text.startswith(tuple(MINUS)) for text in part.texts if text not in BLANK)
    rows = [first + row for row in part.sign_heads if part.under_minus(row)]
    return evenly_spaced(rows, _SAMPLE) if len(rows) >= max(3, minus) else []


def _abbreviated(column: Column) -> list[int]:
    """Some of the abbreviated cells, if they are too many to be cells that lost a figure."""
    heads = column.possible_heads
    telling = [
        row
        for row, head in heads.items()
        if not (column.texts[row][0] in ".,·" and re.match(r"\+?0[.,·]", head.text))
    ]
    if column.given_heads is not None:
        return evenly_spaced(sorted(telling), _SAMPLE)
    in_runs = 2 * sum(row - 1 in heads for row in telling) >= len(telling)
    if len(telling) < 2 or not (
        in_runs or 5 * len(heads) >= len(column) - column.shapes.counts[""]
    ):
        return []
    return evenly_spaced(telling, _SAMPLE)
