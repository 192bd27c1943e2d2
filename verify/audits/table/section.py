"""A table's judgements as a section of a report. The reasons get their words here."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import isnan

from ...notation.column import Column
from ...notation.decimals import fixed
from ..description import Part
from ..model import FINDINGS, VERDICTS, Cell, ColumnSummary, Section, tally
from ..origin import COMPUTATION
from .blame import Blame
from .evaluate import JudgedColumn
from .fixes import Fixes
from .law import Allowance, Judgement, as_cell, found_keys
from .laws import Laws
from .notes import column_notes, departure_messages, misfit_messages, table_notes

_PLOTTED = 20_000  # cells of a column; a plot of more would not show each at its argument
_FAR = 10**9  # units off; what lies further is counted here, so that the keys stay short


def make_section(part: Part, found: Laws, blame: Blame, fixes: Fixes) -> Section:
    plan, table, arguments = found.plan, blame.columns, blame.arguments

    def listed(table: list[JudgedColumn]) -> list[Cell]:
        cells: list[Cell] = []
        for each in table:
            naming = [each.law.inputs[name] for name in each.law.arguments if name != each.name]
            cells += _cells(part.name, fixes, each.name, each.judged, naming, each.law.allowance)
        for name, rows in arguments.items():
            cells += _cells(part.name, fixes, name, rows, [table[0].law.inputs[name]])
        return sorted(cells, key=lambda cell: (cell.line, plan.sources[cell.column].columns))

    cells = listed(table)
    unlisted = sum((each.unlisted() for each in table), Counter[str]())
    counts = {verdict: count + unlisted[verdict] for verdict, count in tally(cells).items()}
    doubted = sum(map(_estimated, table))
    doubted += sum(bool(judged.doubt) for rows in arguments.values() for judged in rows.values())
    notes, unproved, assumed = column_notes(plan, table)
    near = misfit_messages([each for each in table if each.near_fit])
    far = misfit_messages([each for each in table if not each.near_fit])
    misread, remarks = departure_messages(plan, blame)
    more = unlisted.total() > unlisted["exact"]
    return Section(
        part.name,
        part.kind,
        part.title,
        counts,
        tuple(cells),
        notes=(*found.notes, *plan.sheet.notes, *notes, *table_notes(plan, blame)),
        columns=tuple(map(_summary, table)),
        misfits=(*far, *misread, *near, *remarks),
        laws=None
        if found.relations is None
        else tuple(dict.fromkeys(r.law for r in found.relations if r.law)),
        unreached=plan.unreached,
        refusals=(
            *far,
            *misread,
            *near * (not any(c.verdict in FINDINGS for c in cells) and not remarks),
        ),
        assumed=assumed,
        edits_for=lambda name, row, text: plan.sources[name].edits(row, text),
        unproved=unproved,
        constants=found.constants,
        proved=(sum(counts.values()) - counts["unchecked"] - doubted) * (found.relations is None),
        deferred=(lambda: listed([each.in_full() for each in table])) if more else None,
        sheet=plan.sheet,
        layout={n: plan.sources[n].columns for n in (*arguments, *(each.name for each in table))},
        carried=tuple(edit for source in plan.sources.values() for edit in source.carried),
    )


def _estimated(results: JudgedColumn) -> int:
    """The verdicts that are not proved. Those that rest on a fit or on a scatter never are."""
    law, reached = results.law, results.counts.total() - results.counts["unchecked"]
    by_scatter = (reached - results.counts["exact"]) * bool(law.allowance)
    return reached if law.estimated else min(reached, results.doubts().total() + by_scatter)


def _summary(results: JudgedColumn) -> ColumnSummary:
    judged, counted = results.judged.values(), results.counted_units_off
    offs = Counter(max(-_FAR, min(_FAR, j.off)) for j in judged if j.off is not None) + counted
    sound = [float(each.deviation) for each in judged if each.fits and each.deviation is not None]
    others = results.counted.total_deviation() if results.counted else 0
    bias = fixed(Fraction(sum(sound) + others) / (len(sound) + counted.total())) if sound else None
    counts = {verdict: results.counts[verdict] for verdict in VERDICTS}
    return ColumnSummary(results.name, results.law.text, counts, dict(sorted(offs.items())), bias)


def _cells(
    table_name: str,
    fixes: Fixes,
    name: str,
    judged: Mapping[int, Judgement],
    naming: list[Column],
    allowance: Allowance | None = None,
) -> Iterator[Cell]:
    sheet, source = fixes.plan.sheet, fixes.plan.sources[name]
    labels = [column.texts for column in naming]
    labels = labels or ([] if 0 in source.columns else [sheet.columns[0]])
    if fixes.plan.argument is not None and len(labels) == 1 and len(set(labels[0][1:-1])) == 1:
        labels = [sheet.columns[1]]  # the first column only names the second
    plotted = len(naming) == 1 and len(judged) <= _PLOTTED

    def label(row: int) -> str:
        return ", ".join(texts[row] for texts in labels) or f"line {sheet.lines[row]}"

    def extra(row: int, each: Judgement) -> dict[str, str]:
        keys = {}
        if allowance and each.deviation is not None and not isnan(allowance.width[row]):
            keys = {"allowance": fixed(allowance.width[row]), "trend": fixed(allowance.centre[row])}
        keys |= found_keys(each)
        if each.source == row:
            keys["origin"] = COMPUTATION
        elif each.source is not None:
            row_word = "row " * (plotted and _as_float(naming[0], each.source) is not None)
            keys["inherited_from"] = f"{row_word}{label(each.source)}, {name}"
        return keys

    for row, each in judged.items():
        yield as_cell(
            each,
            fixes.of(name, row, each),
            table=table_name,
            row=label(row),
            column=name,
            printed=source.printed(sheet, row),
            line=sheet.lines[row],
            extra=extra(row, each) or None,
            argument=_as_float(naming[0], row) if plotted else None,
            position=row,
        )


def _as_float(column: Column, row: int) -> float | None:
    cell = column.readable(row)
    return float(cell.value) if cell and abs(cell.value) < 10**300 else None
