"""The stage that says what may be written, and how safely.

A fix is unsafe unless all that makes it safe is shown, so a case that nobody foresaw is left alone.
"""

import re
from fractions import Fraction
from functools import cache

from ...notation import Printed
from ...notation.column import BLANK, Column
from ...notation.slips import figures_in, is_slip, legible_figures_agree, slip
from ..kind import Changes
from ..model import SOUND, Fix, Section, Verdict
from ..reasons import Reason, Why
from .blame import Blame
from .evaluate import JudgedColumn
from .law import Judgement
from .plan import Plan

_HOLDS = Fraction(3, 4)  # of a segment; with more errors, another rule is as likely as misprints
_BESIDE = 3  # rows within which the law has to hold; further ones say little of a cell
_TELLING = 4  # figures; among fewer, any other rule often gives what looks like one slip
_NO_VALUE = re.compile(r"0|-1|[-−]?(?:999+(?:[.,][09]*)?|99[.,]9+)")  # marks of a gap in data
_GRID = 4  # neighbours; so many end in 0 or 5 by chance once in 625
_WRONG: tuple[Verdict, ...] = ("error", "inherited")


class Fixes:
    def __init__(self, plan: Plan, blame: Blame) -> None:
        self.plan, self.segments = plan, blame.segments
        self.columns = {each.name: each for each in blame.columns}
        self._counts = cache(self._sound_and_wrong)

    def of(self, name: str, row: int, judged: Judgement) -> Fix:
        source = self.plan.sources[name]
        written = source.texts[row] if judged.stays else judged.right
        if written is None or judged.verdict == "unchecked":
            return Fix()
        return Fix(source.edits(row, written), self._risk(name, row, judged))

    def _risk(self, name: str, row: int, judged: Judgement) -> Reason | None:
        """The first condition of a safe fix that is not met."""
        results = self.columns.get(name) or self._witness(name, row)
        column = results.law.column if results.name == name else results.law.inputs[name]
        for known in self.plan.provenance(name, row):
            if known.formula or known.doubt:
                return Why.MISREAD(known.doubt) if known.doubt else Why.SPREADSHEET_FORMULA()
        if judged.fits:
            return Why.INPUTS_ROUNDED() if judged.leeway else None
        if judged.why is Why.FROM_COLUMN:
            [root] = judged.reasons[0].details
            first = self.columns[root].judged[row]
            return (
                Why.FROM_UNSAFE(root)
                if first.verdict not in _WRONG or self._risk(root, row, first)
                else None
            )
        text, right = column.texts[row], judged.right or ""
        if judged.verdict == "unreadable" and not legible_figures_agree(text, right):
            return Why.FIGURES_DISAGREE()
        cell = column.readable(row)
        if cell and judged.figures is not None and _is_coarsely_rounded(cell, judged.figures):
            return Why.COARSELY_ROUNDED()
        if cell and cell.unit and judged.off and _on_coarser_grid(column, row, abs(judged.off)):
            return Why.COARSELY_ROUNDED()
        if judged.why is Why.MAY_BE_ROUNDED:
            return judged.reasons[0]
        usual = column.neighbour(row)
        if cell and usual and cell.unit != usual.unit and column.agrees_around(row, usual.unit):
            full = (
                column.write(row, usual, judged.figures, cell.negated) if judged.figures else right
            )
            if not is_slip(text, full):
                return Why.OTHER_PLACES()
        if _NO_VALUE.fullmatch(text):
            return Why.MISSING_VALUE()
        if not judged.restored:
            return Why.NO_SLIP_ESTIMATED()
        return self._risk_in_column(results, column, row, judged)

    def _witness(self, argument: str, row: int) -> JudgedColumn:
        """A column that speaks for an argument."""
        named = [each for each in self.columns.values() if argument in each.law.arguments]
        return max(named, key=lambda each: each.verdict(row) in SOUND)

    def _risk_in_column(
        self, results: JudgedColumn, column: Column, row: int, judged: Judgement
    ) -> Reason | None:
        law, own = results.law, column is results.law.column
        above, below = (self._beside(results, row, step) for step in (-1, 1))
        run = [*above[0][::-1], row, *below[0]] if own else [row]
        sides = [sound for _, sound in (above, below) if sound]
        if judged.verdict == "unreadable":  # its own figures speak for it
            return None if sides or not results.rows(*_WRONG) else Why.LAW_FAILS_BESIDE()
        causes = [results.judged[each] for each in run] if own else [judged]
        named = {j.cause for j in causes} in ({"shift"}, {"swap"})
        heirs = all(j.why in (Why.FROM_DITTO, Why.FROM_SIGN) for j in causes[1:])
        if not (named or heirs):
            return Why.IN_RUN()
        if not sides or (not own and (above[0] or below[0]) and len(sides) < 2):
            return Why.LAW_FAILS_BESIDE()
        head, first = run[0], causes[0]  # the cell from which the others inherit
        text, right = column.texts[head], first.right or ""
        kind = "sign" if first.cause == "sign" else slip(text, right)
        telling = _is_telling(column, kind, text, right)
        # Among a few rows, a plain slip or a lone error does not count against its own law.
        sound, wrong = self._counts(results, self.segments.segment(row))
        lone = wrong == 1 and len(sides) == 2 and not law.estimated
        if sound < _HOLDS * (sound + wrong - ((telling or lone) and own and sound > 1)):
            return Why.LAW_FAILS_IN_SEGMENT()
        off = (judged.off or 0) if own and not law.allowance else 0
        lean = max(
            (results.units_off(n) or 0) * (1 if off > 0 else -1) for side in sides for n in side
        )
        if off and lean > 0 and abs(off) - lean <= law.options.tolerance:
            return Why.NEIGHBOURS_LEAN()
        if own and kind == "unexplained" and (law.estimated or law.allowance):
            return Why.NO_SLIP_ESTIMATED()
        if len(sides) < 2 and first.cause != "swap" and not telling:
            return Why.NO_SLIP_AT_END()
        return None

    def _beside(self, results: JudgedColumn, row: int, step: int) -> tuple[list[int], list[int]]:
        """On one side of a row: the wrong cells next to it, and the sound ones after those."""
        part, wrong, at = self.segments.part(row), list[int](), row + step
        while True:
            near = (n for n in range(at, at + _BESIDE * step, step) if n in part)
            compared = [n for n in near if _holds(results, n) or results.verdict(n) in _WRONG]
            if not compared or _holds(results, compared[0]):
                return wrong, [n for n in compared if _holds(results, n)]
            wrong.append(compared[0])
            at = compared[0] + step

    def _sound_and_wrong(self, results: JudgedColumn, segment: range) -> tuple[int, int]:
        """Shifted and inherited cells do not count, nor those without a verdict."""
        judged = [
            j for row, j in results.judged.items() if row in segment and not _holds(results, row)
        ]
        blank = sum(map(BLANK.__contains__, results.law.column.texts[segment.start : segment.stop]))
        sound = len(segment) - blank - len(judged)
        wrong = sum(j.verdict == "error" and j.cause != "shift" for j in judged)
        wrong -= sum(j.cause == "swap" for j in judged) // 2
        return sound, wrong


def _is_coarsely_rounded(cell: Printed, true: Fraction) -> bool:
    """Whether a fraction, or a whole number that ends in zeros, is right as far as it goes."""
    figures = figures_in(cell.text).replace(".", "")
    zeros = (
        len(figures) - len(figures.rstrip("0"))
        if cell.unit == 1 and len(figures.strip("0")) > 1
        else 0
    )
    unit = 10**zeros * bool(zeros) if cell.unit else Fraction(1, cell.value.denominator)
    return 2 * abs(cell.value - true) <= unit


def _on_coarser_grid(column: Column, row: int, off: int) -> bool:
    """Whether a cell ends in 0 or 5, or in zeros enough to explain it, and so do several beside
    it or all as far as the column's end."""
    grid = 5 if off < 5 else 10 ** len(str(off - 1))
    cells = {n: column.readable(n) for n in range(row - _GRID, row + _GRID + 1)}
    on = [
        not 0 <= n < len(column) or bool(c and c.unit and c.value / c.unit % grid == 0)
        for n, c in cells.items()
    ]
    return any(all(on[n : n + _GRID + 1]) for n in range(_GRID + 1))


def _holds(results: JudgedColumn, row: int) -> bool:
    """Under a near fit, the cells that follow the trend have no verdict."""
    verdict = results.verdict(row)
    return verdict in SOUND or (results.near_fit and verdict == "unchecked")


def _is_telling(column: Column, kind: str, text: str, right: str) -> bool:
    """Whether a slip is evidence where the law holds on one side only. A sign that no other cell
    prints is not, nor a round number, as a cap or a new rate gives."""
    if kind == "sign":
        return text[0] in "-−" or bool(column.shapes.share("^[-−–+]|[nₙ]$"))
    seen, due = (figures_in(each).replace(".", "").strip("0") for each in (text, right))
    rounder = re.search("00$", figures_in(text)) or (len(seen) < len(due) and kind == "digit")
    return kind != "unexplained" and len(due) >= _TELLING and not rounder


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
