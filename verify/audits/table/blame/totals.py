"""Rows that hold the total or the mean of those above, and so are no rows of the table."""

from fractions import Fraction
from math import isqrt

from ...reasons import Why
from ..evaluate import JudgedColumn
from ..law import unchecked
from .segments import Segments

_FOOT = 3  # rows at the end of a segment that may be means: a total, a mean, and one more
_TELLING = 50  # units; a smaller number is too often the mean by chance
_SUMMED = 3, 1000  # rows; fewer match a misprint by chance, and more take too long to add


def without_totals(table: list[JudgedColumn], segments: Segments) -> list[JudgedColumn]:
    """One wrong cell that is a total takes its whole row out."""
    rows: list[int] = []
    wrong = [(row, each) for each in table if not each.misfit for row in each.rows("error")]
    for row, each in sorted(wrong, key=lambda pair: pair[0]):
        if row not in rows[-1:] and _is_total(each, row, segments, rows):
            rows.append(row)
    summary = unchecked(Why.TOTAL())
    return [
        each.revised({row: summary for row in rows if each.verdict(row) and not each.misfit})
        for each in table
    ]


def _is_total(results: JudgedColumn, row: int, segments: Segments, totals: list[int]) -> bool:
    """Of the rows since the top, a break, a gap or an earlier total; without those totals."""
    column, last = results.law.column, max(0, row - 1)
    cell, at_foot = column.readable(row), row >= segments.segment(row).stop - _FOOT
    if not cell or abs(cell.value) < _TELLING * cell.unit:
        return False
    beside = (
        abs(each.value)
        for n in (row - 1, row - 2)
        if n not in totals and (each := column.readable(n))
    )
    if not at_foot and abs(cell.value) < sum(beside):
        return False
    starts = {
        0,
        segments.part(last).start,
        segments.segment(last).start,
        *(n + 1 for n in totals[-2:]),
    }
    for start in (start for start in starts if row - start <= _SUMMED[1]):
        above = {
            n: each for n in range(start, row) if n not in totals and (each := column.readable(n))
        }
        if len(above) < _SUMMED[0]:
            continue
        # The maker may have added the values before they were rounded, or misprinted.
        printed = sum((each.value for each in above.values()), Fraction(0))
        judged = ((results.judged[n], above[n]) for n in above.keys() & results.judged.keys())
        mended = sum(j.figures - each.value for j, each in judged if j.figures and not j.fits)
        slack = (isqrt(len(above)) + 1) * max(each.unit for each in above.values()) + cell.unit / 2
        for total in printed, printed + mended:
            mean = at_foot and abs(total / len(above) - cell.value) <= cell.unit
            if mean or abs(total - cell.value) <= slack:
                return True
    return False
