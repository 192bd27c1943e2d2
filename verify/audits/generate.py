"""A new table, from a formula or from a described table."""

import re
from dataclasses import replace
from itertools import product
from math import prod

from .. import limits
from ..errors import InputError, quoted
from ..formula import Formula, tree
from ..notation import Notation, Printed, Unreadable, read_number
from ..output.tabulation import Table
from .computing import column_notes, compute_column
from .description import Entry
from .kind import kind_named
from .model import Options
from .ranges import ArgumentRange
from .table.plan.constants import given_constants
from .targets import Assignments, Request, Target, assignments, resolve


def generate(
    source: Target,
    *,
    over: Assignments = (),
    let: Assignments = (),
    like: str | None = None,
    notation: str | None = None,
    step: str | None = None,
    places: int | None = None,
    order: int | None = None,
    digits: int = 30,
    jobs: int = 1,
    progress: bool = False,
) -> Table:
    """Tabulate a formula ``over`` ranges, correctly rounded in the notation of the cell ``like``.

    Without ``over``, ``source`` is one described table, which is recomputed at another ``step``,
    to more ``places``, or, if it holds series, to another ``order``.

    >>> generate("log10(sind(x))", over="x=30:31:30′", like="9,6990").rows
    [('30° 0′', '9,6990'), ('30° 30′', '9,7055'), ('31° 0′', '9,7118')]
    """
    options = Options(digits, jobs=jobs, progress=progress)
    if places is not None:
        limits.require_range("places", places, 0, limits.PLACES)
    if over:
        if step is not None or order is not None:
            raise InputError(
                "--step and --order go with a described table; --over has its own step"
            )
        return _from_formula(str(source), over, let, _model(like, notation, places), options)
    if like is not None or notation is not None or re.search(r"[(*^]", str(source)):
        raise InputError("a formula needs its arguments, as in --over x=1:10:0.5")
    parts = resolve(source, Request(let=let))
    if len(parts) > 1:
        raise InputError(f"{source}: name one of its tables: {', '.join(p.name for p in parts)}")
    part, kind = parts[0], kind_named(parts[0].kind)
    if kind.recompute and order is None:
        return replace(kind.recompute(part, step, places, options), inputs=part.inputs)
    if not kind.extend:
        cause = "--order goes with a table of series" if kind.recompute else "it is not a table"
        raise InputError(f"{part.name}: {cause}")
    if order is None or step is not None or places is not None:
        raise InputError(f"{part.name}: a table of series takes --order N, and no step or places")
    return replace(kind.extend(part, order), inputs=part.inputs)


def _model(like: str | None, notation: str | None, places: int | None) -> Printed | None:
    if like is None and places is None and notation is None:
        return None
    if like is None and places is None:
        raise InputError("--notation goes with --like or --places")
    try:
        cell = read_number(like or "0.0", notation)
    except Unreadable as why:
        raise InputError(f"--like {quoted(like or '')} cannot be read: {why}") from None
    if places is not None:
        cell = cell.restyled(cell.style.with_places(places))
    return replace(cell, negative=cell.negative and bool(cell.value))


def _from_formula(
    text: str, over: Assignments, let: Assignments, like: Printed | None, options: Options
) -> Table:
    name, _, body = text.rpartition("=")
    formula = Formula(body)
    given = given_constants(Entry("", Request(let=let).keys()), [formula])
    exact = {n: Formula("", tree.Number((), x, n)) for n, x in given.numbers.items()}
    formula = given.put_into(formula).substitute(exact)
    ranges = {
        n: ArgumentRange.parse(n, span)
        for n, span in assignments(over, "--over", "NAME=START:STOP:STEP").items()
    }
    if missing := [n for n in formula.names if n not in ranges]:
        raise InputError(
            f"formula {quoted(formula.text)}: {quoted(missing[0])} has no --over range"
        )
    count = prod(span.count for span in ranges.values())
    if count > limits.ROWS_GENERATED:
        raise InputError(f"--over makes more rows than the limit of {limits.ROWS_GENERATED:,}")
    written = formula
    if like and like.notation.kind is None and not like.by_logarithm and formula.is_logarithm:
        if like.negated and (number := formula.antilogarithm):
            written, like = (
                number,
                replace(like, notation=replace(like.notation, kind="by-logarithm")),
            )
        elif 5 <= like.value <= 10 and "log10" in formula.functions:
            like = replace(like, notation=like.notation.over(Notation("logarithm")))
    point = like.style.point.strip() if like and like.style.point else "."
    rows = list(product(*(span.texts(None, point) for span in ranges.values())))
    columns = zip(*product(*(span.values() for span in ranges.values())), strict=True)
    cells, remarks = compute_column(
        written, like, dict(zip(ranges, columns, strict=True)), count, options
    )
    header = name.strip() or "value"
    notes = column_notes(header, remarks, [", ".join(row) for row in rows] if remarks else [])
    return Table(
        formula.text,
        [*ranges, header],
        [(*row, cell) for row, cell in zip(rows, cells, strict=True)],
        tuple(notes),
    )
