"""Rows that hold the total or the mean of those above, and so are no rows of the table."""

from fractions import Fraction

from ...reasons import Why
from ..evaluate import JudgedColumn
from ..law import unchecked
from .segments import Segments

_FOOT = 3  # rows at the end of a segment that may be summaries: a total, a mean, and one more
_TELLING = 50  # units; a smaller number is too often the mean by chance
_SUMMED = 3  # rows at least; one or two match a misprint by chance


def without_totals(table: list[JudgedColumn], segments: Segments) -> list[JudgedColumn]:
    """One wrong cell that is a total takes its whole row out."""
    wrong = ((each, row) for each in table if not each.misfit for row in each.rows("error"))
    rows = {row for each, row in wrong if _is_total(each, row, segments)}
    summary = unchecked(Why.TOTAL())
    return [
        each.revised({row: summary for row in rows if each.verdict(row) and not each.misfit})
        for each in table
    ]


def _is_total(results: JudgedColumn, row: int, segments: Segments) -> bool:
    column, segment = results.law.column, segments.segment(row)
    if row < segment.stop - _FOOT or not (cell := column.readable(row)):
        return False
    if abs(cell.value) < _TELLING * cell.unit:
        return False
    stop = next(
        (n + 1 for n in range(row - 1, row - _FOOT - 1, -1) if results.verdict(n) != "error"), row
    )
    for start in {
        0,
        segments.part(max(0, stop - 1)).start,
        segments.segment(max(0, stop - 1)).start,
    }:
        for end in {stop, row}:
            above = {n: each for n in range(start, end) if (each := column.readable(n))}
            if len(above) < _SUMMED:
                continue
            printed = sum((each.value for each in above.values()), Fraction(0))
            mended = sum(
                j.figures - above[n].value
                for n, j in results.judged.items()
                if n in above and j.figures and not j.fits
            )
            # The maker may have added the values before they were rounded, or misprinted.
            slack = Fraction(int(len(above) ** 0.5) + 1) * max(each.unit for each in above.values())
            for total in printed, printed + mended:
                if (
                    abs(total - cell.value) <= slack + cell.unit / 2
                    or abs(total / len(above) - cell.value) <= cell.unit
                ):
                    return True
    return False
