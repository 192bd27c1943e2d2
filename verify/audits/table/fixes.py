"""The stage that says what may be written."""

from ...files import Edit
from ..kind import Changes
from ..model import Section
from .law import Judgement
from .plan.sources import Source


def edits_for(source: Source, row: int, judged: Judgement) -> tuple[Edit, ...]:
    written = source.texts[row] if judged.stays else judged.right
    return source.edits(row, written) if written is not None and judged.restored else ()


def keeping_dittos(section: Section, changes: Changes) -> Changes:
    """The changes, such that a ditto mark stays wherever the corrected row above makes it true."""
    sheet, wanted = section.sheet, dict(changes)
    assert sheet is not None
    carried = {(edit.row, edit.column): edit.text for edit in section.carried}
    for column in {column for _, column in carried}:
        above = was_above = None
        for row, printed in enumerate(sheet.columns[column]):
            was = carried.get((row, column), printed)
            text = wanted.get((row, column), was)
            if (row, column) in carried:
                holds = text == above or (text, above) == (was, was_above)
                wanted[row, column] = printed if holds else text
            above, was_above = text or above, was or was_above
    return wanted
