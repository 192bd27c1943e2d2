"""Every step of a worked example beside its printed and recomputed value; and every formula."""

from collections.abc import Iterator
from itertools import groupby
from textwrap import wrap

from ...output.document import WIDTH, Block, Bullets, Grid, Heading, Item, Paragraph
from ...output.typeset import Math
from ..model import Section
from ..steps import ShownStep, steps_of
from .wording import cited

_HEADERS = "step", "printed", "recomputed", "verdict"
_LEAST_ROOM = 20  # characters for a formula, however long the numbers are
LEGEND = (
    "Each formula is in the names of the description, where a name stands for the number and not "
    "for its logarithm. Every value is recomputed from the corrected ones before it. A step marked "
    "lost stood in the work but is missing from the transcription."
)


def formula_list(section: Section) -> Bullets:
    """Formulas are too long for a grid."""
    cells, symbols = section.cells, section.symbols
    return Bullets([Item([f"{cited(c)} [{c.verdict}]: ", Math(c.printed, symbols)]) for c in cells])


def step_blocks(section: Section) -> Iterator[Block]:
    """A grid for each place."""
    yield Paragraph(LEGEND)
    for place, steps in groupby(steps_of(section), lambda step: step.place):
        yield from [Heading(place, 3)] * bool(place)
        rows = [_row(step, section) for step in steps]
        yield Grid(_HEADERS, list(_within_width(rows)), "lrrl")


def _within_width(rows: list[list[str]]) -> Iterator[list[str]]:
    """The first column runs on in further rows. A header takes two more spaces than its text."""
    columns = list(zip([f"{header}  " for header in _HEADERS], *rows, strict=True))
    room = WIDTH - sum(2 + max(map(len, column)) for column in columns[1:])
    for words, *values in rows:
        first, *more = wrap(words, max(room, _LEAST_ROOM), subsequent_indent="  ") or [""]
        yield [first, *values]
        yield from ([f"…{line[1:]}", "", "", ""] for line in more)


def _row(step: ShownStep, section: Section) -> list[str]:
    """To keep the numbers' columns narrow, a wrong label or formula is told in the first column."""
    cell, printed, recomputed = step.cell, step.cell.printed if step.cell else "", step.recomputed
    formula = Math(step.formula, section.symbols).plain()
    words = ": ".join(dict.fromkeys(filter(None, [step.label, formula])))
    if cell and cell.cause == "label" and " = " in printed:
        label, _, recomputed = recomputed.rpartition(" = ")
        words, printed = f"{words} (read {label})", printed.rpartition(" = ")[2]
    elif cell and not cell.said("name"):
        wrong, right = (Math(text, section.symbols).plain() for text in (printed, recomputed))
        words, printed, recomputed = f"{words}: for {wrong} read {right}", "", ""
    elif cell and cell.deviation and cell.verdict != "exact":
        words += f" (deviation {cell.deviation}, allowance {cell.said('allowance')})"
    return [words, printed, recomputed, step.status]
