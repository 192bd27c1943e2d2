"""A described table computed afresh, to more places or at a finer step."""

from dataclasses import replace
from fractions import Fraction

from ...errors import InputError, quoted
from ...formula import Formula, Value, value_of
from ...notation import Printed, read_number
from ...notation.column import Column
from ...notation.decimals import exact
from ...notation.spec import SEXAGESIMAL
from ...output.tabulation import Table
from ..computing import column_notes, compute_column
from ..description import Part
from ..model import Options
from ..ranges import ArgumentRange, exact_number
from .law import FormulaLaw
from .laws import find_laws
from .noise import allow_for_noise
from .plan import Plan, make_plan
from .plan.constants import table_options


def recompute(part: Part, step: str | None, places: int | None, options: Options) -> Table:
    """The arguments and the checked columns. Angles gain as many places as decimals do."""
    plan, options = make_plan(part), table_options(part.entry, options)
    if plan.argument is not None:
        raise InputError(f"{plan.sheet.path}: to recompute a table, give its formula with --check")
    plan, found, *_ = find_laws(plan, options)
    laws = [law.alternative or law for law in found if isinstance(law, FormulaLaw)]
    if unfit := next((each for each in allow_for_noise(plan, found) if each.misfit), None):
        raise InputError(
            f"{plan.sheet.path}, column {quoted(unfit.name)}: "
            f"{unfit.law.text} does not fit: {unfit.misfit}"
        )
    names = dict.fromkeys(name for law in laws for name in law.arguments)
    inputs = {name: laws[0].inputs[name] for name in names}
    if step is None:
        texts = {name: column.texts for name, column in inputs.items()}
        values = {name: _printed_values(plan, column) for name, column in inputs.items()}
    elif len(inputs) == 1:
        [(name, column)] = inputs.items()
        stepped = _stepped(plan, column, step)
        texts, values = {name: stepped[0]}, {name: stepped[1]}
    else:
        raise InputError(
            f"{part.name}: a step needs a table with one argument, and it has {len(inputs)}"
        )
    rows = [", ".join(row) for row in zip(*texts.values(), strict=True)] or [""] * len(plan.sheet)
    notes = []
    for law, likes in zip(laws, _models(laws, places), strict=True):
        formula = law.formula
        arguments = values | {name: [value] * len(rows) for name, value in law.constants.items()}
        cells, remarks = compute_column(formula, likes[1], arguments, len(rows), options)
        cells[:1] = compute_column(formula, likes[0], arguments, 1, options)[0]
        texts[law.column.name] = cells
        notes += column_notes(law.column.name, remarks, rows)
    headers = sorted(texts, key=lambda name: plan.sources[name].columns)
    return Table(
        part.name, headers, list(zip(*(texts[name] for name in headers), strict=True)), tuple(notes)
    )


def _printed_values(plan: Plan, column: Column) -> list[Value]:
    values: list[Value] = []
    for row, text in enumerate(column.texts):
        if text in plan.labels:
            values.append(plan.labels[text])
        elif cell := column.readable(row):
            values.append(value_of(cell))
        else:
            raise InputError(
                f"{plan.sheet.place(row, column.name)}: the argument {quoted(text)} cannot be read"
            )
    return values


def _stepped(plan: Plan, column: Column, step: str) -> tuple[list[str], list[Value]]:
    """The argument from its first row to its last; a row with a label keeps its place."""
    known = _printed_values(plan, column)
    if any(
        isinstance(value, Formula) and text not in plan.labels
        for value, text in zip(known, column.texts, strict=True)
    ):
        raise InputError(
            f"{plan.sheet.path}: an argument given by its logarithm has no equal steps"
        )
    ordered = [exact(value.settle()) if isinstance(value, Formula) else value for value in known]
    numbers = [value for value in known if isinstance(value, Fraction)] or [Fraction(0)]
    try:
        size, like = exact_number(step)
        size = abs(size) if ordered[0] <= ordered[-1] else -abs(size)
        span = ArgumentRange.between(numbers[0], ordered[-1], size, like)
    except InputError as error:
        raise InputError(f"--step {quoted(step)}: {error}") from None
    first = column.readable(0) or column.neighbour(0)
    style = first.style.adopt(column.habits) if first else None
    rows: list[tuple[Fraction, str, Value]] = list(
        zip(
            span.values(),
            span.texts(style, column.notation.point or "."),
            span.values(),
            strict=True,
        )
    )
    for value, text, given in zip(ordered, column.texts, known, strict=True):
        if isinstance(given, Formula):
            rows.append((value, text, given))
    rows.sort(key=lambda row: row[0], reverse=size < 0)
    return [text for _, text, _ in rows], [value for _, _, value in rows]


def _models(laws: list[FormulaLaw], places: int | None) -> list[tuple[Printed, Printed]]:
    """For each column the style of its first row and that of the others."""
    pairs = [_printed_models(law.column) for law in laws]
    if places is None:
        return pairs
    decimals = [usual.style.places for _, usual in pairs if usual.style.kind == "decimal"]
    point = next((cell.style.point for _, cell in pairs if cell.style.point), ".")

    def widened(cell: Printed, kind: str | None) -> Printed:
        gained = cell.style.places + places - max(decimals) if decimals else places
        wanted = max(0, gained) if kind in SEXAGESIMAL else places
        return cell.restyled(cell.style.with_places(wanted, point)) if cell.unit else cell

    return [
        (widened(first, law.column.notation.kind), widened(usual, law.column.notation.kind))
        for law, (first, usual) in zip(laws, pairs, strict=True)
    ]


def _printed_models(column: Column) -> tuple[Printed, Printed]:
    cells = [cell for row in column.shapes.examples() if (cell := column.readable(row))]
    usual = cells[0] if cells else read_number("0.000000")
    first = column.readable(0) or usual
    styled = [
        replace(
            cell, style=cell.style.adopt(column.habits), negative=cell.negative and bool(cell.value)
        )
        for cell in (first if first.unit == usual.unit else usual, usual)
    ]
    return styled[0], styled[1]
