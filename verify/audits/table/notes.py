"""What a report says in words of a table and its columns."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from ...errors import number_of
from ...files.sheet import some
from ...notation.column import Column
from ..reasons import Lines, Reason, Why
from .blame import Blame
from .blame.misreading import spilled
from .evaluate import JudgedColumn
from .evaluate.cell import judge
from .law import GROSS_UNITS, FormulaLaw, Law
from .plan import Plan

_NAMED = 8  # lines that a note lists in full
_RARE = 25, 50  # a shape is rare in one cell of so many, and fewer than so many in all
_SHAPES = 1000  # in a column with more, no shape is usual
_MORE_THAN_ZEROS = Fraction(1, 20)  # of a unit: half a unit of the next place


def column_notes(plan: Plan, table: list[JudgedColumn]) -> tuple[tuple[str, ...], ...]:
    """Each note once for all the columns it holds for; and again those on unproved verdicts, and
    those on what was assumed."""
    said = [(note, each.name) for each in table for note in _notes(each, plan.sheet.lines)]
    premises = [
        (note, each.name) for each in table if not each.misfit for note in _premises(plan, each.law)
    ]
    columns = {**table[0].law.inputs, **{each.name: each.law.column for each in table}}
    said += [(note, name) for name, each in columns.items() for note in _reading(plan, each)]
    unproved = [each for each in said if isinstance(each[0], Reason)]
    return _grouped([*premises, *said]), _grouped(unproved), _grouped(premises)


def misfit_messages(table: list[JudgedColumn]) -> tuple[str, ...]:
    near = "only gross misprints were sought, against the trend of the deviations"
    said = (
        f"{near if each.near_fit else 'not checked'}, because {each.law.text} does not "
        f"{'quite ' * each.near_fit}fit. Likely reason: {each.misfit}"
        for each in table
    )
    return _grouped((n, each.name) for n, each in zip(said, table, strict=True) if each.misfit)


def departure_messages(plan: Plan, blame: Blame) -> tuple[list[str], tuple[str, ...]]:
    """On runs that may belong to another table; and on those that follow another rule."""
    sheet, misread, others = plan.sheet, dict[Reason, list[int]](), []
    for name, (rows, rule, start) in blame.departures:
        if start:
            misread.setdefault(start, []).extend(rows)
            continue
        first, last = sheet.lines[rows[0]], sheet.lines[rows[-1]]
        where = Lines(first, last if last != first else None)
        why = rule or "the formula does not hold on both sides, so another rule may apply there"
        others.append((f"{where} not checked, because {why}", name))
    advice = {
        True: "Name the table that the formula is for with --table; 'tafelwerk show' lists them",
        False: f"If another table begins there, give it a title or a header; {sheet.shown_by}",
    }
    return [
        f"Likely misread, and not checked: a run of {number_of(len(rows), 'value')} that leaves "
        f"the formula, as far as line {max(sheet.lines[row] for row in rows)}, starts {start}. "
        f"{advice[start.why is Why.AT_OTHER_TABLE]}."
        for start, rows in misread.items()
    ], _grouped(others)


def _premises(plan: Plan, law: Law) -> Iterator[str]:
    notation, names = law.column.notation, (law.column.name, *law.reads)
    yield from law.premises
    for name in sorted(law.rounded.intersection(law.reads)) if isinstance(law, FormulaLaw) else ():
        guess = "" if name in plan.rounded else ", since it fits only so; see --exact"
        yield f"its input {name} is taken as rounded to its last place{guess}"
    override = "; --notation all-figures judges every figure"
    if notation.floats:
        yield f"its numbers are binary floats, judged to {notation.floats} figures{override}"
    elif notation.figures:
        yield f"judged to {notation.figures} significant figures, the rest being padding{override}"
    for name in (name for name in names if plan.sources[name].denoised):
        yield f"the tails that binary floats left in {name}, as in 0.6021000000000001, are ignored"


def table_notes(plan: Plan, blame: Blame) -> Iterator[str]:
    sheet, table = plan.sheet, [each for each in blame.columns if not each.misfit]
    whys = [(row, j.why) for each in table for row, j in each.judged.items() if j.reasons]
    rows = {row for row, why in whys if why is Why.MISREAD} | set(spilled(sheet))
    rows |= {r for r in sheet.origin.short if not any(texts[r] for texts in sheet.columns[1:])}
    if lines := some(sorted({sheet.lines[row] for row in rows})):
        yield f"Figures that may be out of place or misread, and were not checked: line {lines}."
    blank = [row for row, why in whys if why is Why.BLANK_ARGUMENT]
    if blank[2:] and any(each.law.arguments[1:] for each in table):
        yield (
            "If an argument is printed only at the head of a block, join it with the next column, "
            "as in --join x=Deg,Min."
        )
    if blame.unannounced:
        yield "The leading figures change within some blocks; only the figures printed were judged."


def _grouped(said: Iterable[tuple[str | Reason, str]]) -> tuple[str, ...]:
    columns: dict[str | Reason, list[str]] = {}
    for note, name in said:
        columns.setdefault(note, []).append(name)
    return tuple(
        f"Column{'s' * (len(n) > 1)} {', '.join(n)}: {note}." for note, n in columns.items()
    )


def _notes(results: JudgedColumn, lines: Sequence[int]) -> Iterator[str | Reason]:
    """What the reader should know of a checked column, each to follow its name."""
    law, column, judged = results.law, results.law.column, results.judged
    yield from law.notes
    if results.misfit:
        return
    if unpinned := sorted(lines[row] for row, j in judged.items() if j.why is Why.NOT_PINNED):
        yield f"a sharp turn or several errors leave line {some(unpinned)} open; look at those"
    if column.blanks:
        yield f"{column.blanks:,} blank, and not counted"
    if _looks_rough(results):
        yield "many errors are small, perhaps the author's scatter; try --tolerance auto"
    if _looks_truncated(results):
        yield "the values look truncated, not rounded; --notation truncated judges them so"
    if short := some([lines[row] for row in _isolated_short_cells(results)]):
        yield f"fewer places than in the rows round about, and judged by those, in line {short}"
    for doubt, count in results.doubts().items() if law.knows_rounding else ():
        rows = sorted(row for row, each in judged.items() if each.doubt == doubt)
        listed = count == len(rows) < len(judged) and count <= _NAMED
        yield Why.ESTIMATED(f", in line {some([lines[row] for row in rows])}" * listed, doubt)
    if isinstance(law, FormulaLaw) and law.of_logarithm:
        yield "read as logarithms, 10 being added to negative ones, with n for a negative number"
    elif column.notation.truncated:
        yield "judged as truncated"


def _reading(plan: Plan, column: Column) -> Iterator[str]:
    """How a column was read, where that was not plain."""
    notation, guessed = column.notation, plan.notations[column.name].kind is None
    if guessed and notation.kind == "logarithm":
        yield "read as logarithms with 10 added where they are negative"
    if guessed and notation.kind == "plus-ten":
        yield "read as logarithms with 10 added throughout"
    if notation.blocks:
        yield "leading figures are printed only at the head of a block"
    if notation.carried_signs:
        yield "a sign holds for the cells under it, as far as the next sign"
    if plan.readings[column.name][1:]:
        mark = "comma" if notation.point == "," else "point"
        yield f"the {mark} is taken as the decimal mark, the other as separating thousands"


def _looks_rough(results: JudgedColumn) -> bool:
    """Whether a tenth of the cells, and more than a handful, are errors but not gross ones."""
    errors = (j for j in results.judged.values() if j.verdict == "error" and j.source is None)
    small = sum(0 < abs(j.off or 0) < GROSS_UNITS * results.law.slack(0) for j in errors)
    return not results.law.allowance and small >= max(6, len(results.law.column) / 10)


def _looks_truncated(results: JudgedColumn) -> bool:
    """Truncation leaves half the cells one unit short of the rounded value, and none over it."""
    if results.law.column.notation.truncated or results.law.allowance:
        return False
    judged, counted = results.judged.values(), results.counted_units_off
    off = [
        (j.deviation, j.figures) for j in judged if j.off in (-1, 1) and j.deviation and j.figures
    ]
    short = sum(by * figures < 0 and abs(by) < 1 for by, figures in off)
    short += results.counted.short_by_a_unit() if results.counted else 0
    return short >= max(
        5, 0.95 * (len(off) + counted[-1] + counted[1]), results.counts["exact"] / 3
    )


def _isolated_short_cells(results: JudgedColumn) -> list[int]:
    """Cells that may have lost their last digit, which their own places cannot show."""
    column = results.law.column
    shapes, most = column.shapes, min(max(1, len(column) // _RARE[0]), _RARE[1] - 1)
    rare = {shape for shape, n in shapes.counts.items() if n <= most}
    if not rare or len(column) < 10 or len(shapes.counts) > _SHAPES:
        return []
    return [
        row
        for row, shape in enumerate(shapes.shapes)
        if shape in rare and results.verdict(row) in ("exact", "rounding")
        if (cell := column.readable(row)) and (like := column.neighbour(row))
        if cell.unit > like.unit > 0 and column.agrees_around(row, like.unit)
        if results.verdict(row) == "rounding"
        or ((j := judge(results.law, row)) and j.deviation and abs(j.deviation) > _MORE_THAN_ZEROS)
    ]
