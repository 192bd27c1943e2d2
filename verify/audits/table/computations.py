"""A table that holds computations in logarithms, as a section of a report."""

from collections.abc import Iterator
from dataclasses import replace

from ...files import Edit, Sheet
from ...files.layout.headers import is_numeric
from ..description import Part
from ..model import Cell, Fix, Section, tally
from ..reasons import Why
from .law import Discovery, Judgement, as_cell, found_keys
from .laws.logarithms import discover


def with_computations(parts: list[Part]) -> list[Part]:
    """The tables of one file, searched together: a logarithm in one is a witness for another."""
    found = discover([part.sheet for part in parts if part.sheet is not None])
    return [
        replace(part, found=(part.sheet, each)) if each else part
        for part, each in zip(parts, found, strict=True)
    ]


def computation_section(part: Part, sheet: Sheet) -> Section:
    searched, found = part.found
    if searched is not sheet:  # it has been corrected since
        found = discover([sheet])[0] or Discovery([], {})
    names = [
        header if header and sheet.headers.count(header) == 1 else f"column {n}"
        for n, header in enumerate(sheet.headers, 1)
    ]
    cells = tuple(_cells(part.name, sheet, names, found))
    return Section(
        part.name,
        part.kind,
        part.title,
        tally(cells),
        cells,
        notes=sheet.notes,
        laws=tuple(found.laws),
        sheet=sheet,
        layout={names[n]: (n,) for n in sorted({n for _, n in found.judged})},
        edits_for=lambda name, row, text: (Edit(row, names.index(name), text),),
    )


def _cells(table: str, sheet: Sheet, names: list[str], found: Discovery) -> Iterator[Cell]:
    def label(row: int, column: int) -> str:
        before = (texts[row] for texts in sheet.columns[column::-1])
        return next((t for t in before if t and not is_numeric(t)), f"line {sheet.lines[row]}")

    def extra(column: int, each: Judgement) -> dict[str, str]:
        if each.source is None:
            return found_keys(each)
        wrong = [n for (r, n), j in found.judged.items() if r == each.source and not j.fits]
        at = min(wrong, key=lambda n: abs(n - column), default=column)
        return found_keys(each) | {"inherited_from": f"{label(each.source, at)}, {names[at]}"}

    for (row, column), each in sorted(found.judged.items()):
        written = each.right if each.verdict != "unchecked" else None
        yield as_cell(
            each,
            Fix((Edit(row, column, written),) if written else (), Why.IN_COMPUTATION()),
            table=table,
            row=label(row, column),
            column=names[column],
            printed=sheet.columns[column][row],
            line=sheet.lines[row],
            extra=extra(column, each) or None,
            position=row,
        )
