"""The likely cause of each error in a table, from its neighbours and from its digits."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median_low

from ....notation.parse import BARS, MINUS
from ....notation.slips import slip
from ....rows import runs, shifted_runs
from ...model import SOUND
from ...reasons import Lines, Why
from ..evaluate import JudgedColumn
from ..evaluate.cell import texts_near
from ..law import Judgement

_SMALL = 30  # times what is allowed; an offset in arithmetic spoils the last two digits at most
_FAR = 20  # times what is allowed; nearer, a value matches another's rounding by chance
_RUN = 3  # cells that are no accident
_PARTNERS = 20  # cells with one text that are tried for a swap, which bounds the time

Revisions = Iterator[tuple[int, Judgement]]


def _key(text: str | None) -> str:
    """A text without what does not bear on its value."""
    bare = re.sub(f"[{BARS}]$|[*+]", "", text or "")
    signed = re.sub(f"[{MINUS}{BARS}]", "-", bare).replace("ₙ", "n")
    return re.sub(r"(?<=[0-9])[^0-9n-]+", " ", signed).strip()


def _due(results: JudgedColumn, row: int) -> set[str]:
    """The texts that belong in a row: the right one, and the printed one if that is good enough."""
    keys = {_key(results.law.column.texts[row])} if results.verdict(row) in SOUND else set()
    if row in results.judged and (right := results.judged[row].right):
        keys.add(_key(right))
    return keys


def _holds(results: JudgedColumn, row: int, step: int) -> bool:
    """Whether a row holds the value of another, which need not be rounded any better."""
    column, slack = results.law.column, results.law.slack(row) + 1
    if _key(column.texts[row]) in _due(results, row + step):
        return True
    cell, there = column.readable(row), results.judged.get(row + step)
    if not cell or not there or there.figures is None:
        return False
    far = abs(results.judged[row].off or 0) >= _FAR * slack
    return far and abs(cell.value - there.figures) < slack * cell.unit


def _open(results: JudgedColumn) -> list[int]:
    return [row for row in results.rows("error") if results.judged[row].cause is None]


def explain(table: list[JudgedColumn], lines: Sequence[int]) -> list[JudgedColumn]:
    """Give every error a cause, the explanations that span several cells first."""
    holding: dict[str, list[tuple[JudgedColumn, int]]] = {}
    for results in table:
        for row in results.rows("error"):
            holding.setdefault(_key(results.law.column.texts[row]), []).append((results, row))
    explained = []
    for n, results in enumerate(table):
        results = results.revised(dict(_swaps(results, holding, lines)))
        results = results.revised(dict(_shifts(results, lines)))
        results = results.revised(dict(_offsets(results, lines)))
        beside = table[max(0, n - 1) : n] + table[n + 1 : n + 2]
        explained.append(results.revised({r: _single(results, r, beside) for r in _open(results)}))
    return explained


def _swaps(
    results: JudgedColumn, holding: dict[str, list[tuple[JudgedColumn, int]]], lines: Sequence[int]
) -> Revisions:
    for row in _open(results):
        judged, text = results.judged[row], _key(results.law.column.texts[row])
        partners = [
            Lines(lines[at]) if other is results else f"column {other.name}"
            for other, at in holding.get(_key(judged.right), [])[:_PARTNERS]
            if (other is results) != (at == row) and text in _due(other, at)
        ] or [
            Lines(lines[row + step])
            for step in (-1, 1)
            if results.verdict(row + step) == "error"
            if _holds(results, row, step) and _holds(results, row + step, -step)
        ]
        if partners:
            yield row, judged.because(Why.EXCHANGED(partners[0]), cause="swap")


def _shifts(results: JudgedColumn, lines: Sequence[int]) -> Revisions:
    for run, step in shifted_runs(_open(results), partial(_holds, results), far=_RUN):
        beyond = range(run[-1] + 1, len(lines)) if step > 0 else range(run[0] - 1, -1, -1)
        # Rows at the end of the table hold values that belong to no row of it.
        if len(beyond) <= abs(step) and all(results.verdict(row) == "error" for row in beyond):
            run = sorted([*run, *beyond])
        reason = Why.SHIFTED(
            Lines(lines[run[0]], lines[run[-1]]),
            "the row" if abs(step) == 1 else f"{abs(step)} rows",
            "below" if step > 0 else "above",
        )
        yield from ((row, results.judged[row].because(reason, cause="shift")) for row in run)


def _offsets(results: JudgedColumn, lines: Sequence[int]) -> Revisions:
    """A run of cells with one small offset has one cause, and that is no slip of the pen."""
    law = results.law
    offs = {row: off for row in _open(results) if (off := results.judged[row].off)}
    for run in runs(
        row for row, off in offs.items() if abs(off) <= _SMALL * max(1, law.slack(row))
    ):
        usual = median_low(offs[row] for row in run)
        leeway = max(1, law.allowance.width[run[0]] / 2 if law.allowance else 0)
        for rows in runs(row for row in run if abs(offs[row] - usual) <= leeway):
            span = Lines(lines[rows[0]], lines[rows[-1]])
            reason = Why.OFFSET_RUN(span, abs(usual), "high" if usual > 0 else "low")
            for row in rows if len(rows) >= _RUN else ():
                judged = results.judged[row].because(reason, cause="unexplained", source=rows[0])
                if law.allowance:
                    judged = judged._replace(restored=False)
                    judged = judged if row == rows[0] else judged._replace(verdict="inherited")
                yield row, judged


def _single(results: JudgedColumn, row: int, beside: list[JudgedColumn]) -> Judgement:
    law, judged, text = results.law, results.judged[row], results.law.column.texts[row]
    cause = slip(text, judged.right or "")
    neighbours = [(results, row - 1, "the row above"), (results, row + 1, "the row below")]
    neighbours += [(other, row, f"column {other.name}") for other in beside]
    for other, at, where in neighbours if cause != "sign" else ():
        if _key(text) in _due(other, at):
            return judged._replace(cause="repeat", reasons=judged.reasons or (Why.REPEATED(where),))
    cell, far = law.column.readable(row), abs(judged.off or 0) >= _FAR
    if cause == "unexplained" and cell and judged.figures is not None and far and not law.allowance:
        # In a column that is often a unit off, the slip may have befallen such a value.
        near = texts_near(law.column, row, cell, judged.figures, 1)
        for _, meant in sorted(near) if results.often_a_unit_off else ():
            if (its := slip(text, meant)) in ("digit", "transposition"):
                return judged.because(Why.SLIP_FROM_ROUNDING(meant), cause=its)
    return judged._replace(cause=cause)
