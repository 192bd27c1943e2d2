"""The stage that says what may be written, and how safely.

A fix is unsafe unless all that makes it safe is shown, so a case that nobody foresaw is left alone.
"""

import re
from fractions import Fraction
from functools import cache

from ...notation.column import BLANK, Column
from ...notation.slips import figures_in, legible_figures_agree, slip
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
_WRONG: tuple[Verdict, ...] = ("error", "inherited")


class Fixes:
    def __init__(self, plan: Plan, blame: Blame) -> None:
        self.plan, self.segments = plan, blame.segments
        self.columns = {each.name: each for each in blame.columns}
        self.mislabelled = {row for rows in blame.arguments.values() for row in rows}
        self._share = cache(self._share_that_holds)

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
        if self._share(results, self.segments.segment(row)) < _HOLDS:
            return Why.LAW_FAILS_IN_SEGMENT()
        off = (judged.off or 0) if own and not law.allowance else 0
        lean = max(
            (results.units_off(n) or 0) * (1 if off > 0 else -1) for side in sides for n in side
        )
        if off and lean > 0 and abs(off) - lean <= law.options.tolerance:
            return Why.NEIGHBOURS_LEAN()
        row, judged = run[0], causes[0]  # the cell from which the others inherit
        text, right = column.texts[row], judged.right or ""
        kind = "sign" if judged.cause == "sign" else slip(text, right)
        if own and kind == "unexplained" and (law.estimated or law.allowance):
            return Why.NO_SLIP_ESTIMATED()
        if len(sides) < 2 and judged.cause != "swap" and not _is_telling(column, kind, text, right):
            return Why.NO_SLIP_AT_END()
        return None

    def _beside(self, results: JudgedColumn, row: int, step: int) -> tuple[list[int], list[int]]:
        """On one side of a row: the wrong cells next to it, and the sound ones after those."""
        part, wrong, at = self.segments.part(row), list[int](), row + step
        while True:
            near = (n for n in range(at, at + _BESIDE * step, step) if n in part)
            compared = [n for n in near if results.verdict(n) in (*SOUND, *_WRONG)]
            if not compared or results.verdict(compared[0]) in SOUND:
                return wrong, [n for n in compared if results.verdict(n) in SOUND]
            wrong.append(compared[0])
            at = compared[0] + step

    def _share_that_holds(self, results: JudgedColumn, segment: range) -> Fraction:
        """Shifted and inherited cells do not count, nor those without a verdict."""
        judged = [j for row, j in results.judged.items() if row in segment and not j.fits]
        blank = sum(map(BLANK.__contains__, results.law.column.texts[segment.start : segment.stop]))
        sound = len(segment) - blank - len(judged)
        wrong = sum(j.verdict == "error" and j.cause != "shift" for j in judged)
        wrong -= sum(j.cause == "swap" for j in judged) // 2
        return Fraction(sound) / (sound + wrong) if wrong else Fraction(1)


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
