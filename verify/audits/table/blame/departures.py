"""Runs of cells that leave their law for another rule. Each is one remark, not many errors."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import ceil
from shlex import quote
from statistics import median_low
from typing import NamedTuple

from ....notation.decimals import decimal
from ....notation.shapes import Shapes
from ....notation.slips import is_slip
from ....rows import runs
from ...model import SOUND
from ...reasons import Reason, Why
from ..evaluate import JudgedColumn
from ..law import GROSS_UNITS, FormulaLaw
from ..plan import Plan
from .segments import Segments

_RUN = 3  # wrong cells that are no accident; and fewer sound ones may stand among them by chance
_JUMPS = 2  # that a smooth run may have in ten steps: one misprint. Misprints all jump
_MOST = Fraction(2, 3)  # of the cells of a run or a row
_CIRCLES = (360, 24, 12, 60, 180, 400)  # degrees, hours, signs, minutes, half turns, grads
_PROPOSED = 3  # runs of a column for which constants are fitted, which bounds the time


class Departure(NamedTuple):
    rows: list[int]
    rule: Reason | None = None  # the formula that they follow
    start: Reason | None = None  # where they begin, if another table may begin there


def departures(
    plan: Plan, results: JudgedColumn, segments: Segments, mislabelled: set[int]
) -> list[Departure]:
    """Errors with a cause that spans several cells are left as they are."""
    law, errors = results.law, results.rows("error")
    wrong = {row for row in errors if results.judged[row].cause not in ("shift", "swap")}
    found = list(_by_simple_rules(results, wrong)) if isinstance(law, FormulaLaw) and wrong else []
    wrong = wrong.difference(*(each.rows for each in found)) | mislabelled
    parts: dict[range, list[int]] = {}
    for row in sorted(wrong) if law.knows_rounding else ():
        parts.setdefault(segments.part(row), []).append(row)
    for part, rows in parts.items():
        if part.start in segments.breaks and _drifts(results, part):
            found.append(
                Departure(
                    [r for r in part if results.verdict(r)], start=segments.breaks[part.start]
                )
            )
            continue
        for run in _runs(results, rows):
            if each := _run(results, segments, part, run):
                each = each._replace(rows=[r for r in run if each.start or r not in mislabelled])
                fit = len(found) < _PROPOSED and not each.start and not each.rule
                found.append(each._replace(rule=_fitted(plan, results, run)) if fit else each)
    return [each for each in found if each.rows]


def _pairs(results: JudgedColumn) -> dict[int, tuple[Fraction, Fraction, Fraction]]:
    """The printed and the true figures of each row, and how far apart they may lie."""
    column, law = results.law.column, results.law
    cells = ((row, j.figures, column.readable(row)) for row, j in results.judged.items())
    return {
        row: (cell.value, true, (law.slack(row) + Fraction(1, 2)) * cell.unit)
        for row, true, cell in cells
        if cell and true is not None
    }


def _by_simple_rules(results: JudgedColumn, wrong: set[int]) -> Iterator[Departure]:
    """A wrap, an absolute value or a cap, if the sound cells obey it too."""
    f, pairs = results.law.text, _pairs(results)
    sound = [pair for row, pair in pairs.items() if results.judged[row].fits]
    rules: list[tuple[str, Callable[[Fraction], Fraction], int]] = [(f"abs({f})", abs, 2)]
    for n in _CIRCLES:  # one cell that is off by just a whole circle is evidence enough
        rules.append((f"mod({f}, {n})", partial(_wrapped, n, 0), 1))
        rules.append((f"mod({f} + {n // 2}, {n}) - {n // 2}", partial(_wrapped, n, n // 2), 2))
    for most, _ in Counter(pairs[row][0] for row in wrong if row in pairs).most_common(2):
        rules.append((f"min({f}, {decimal(most, 20)})", partial(min, most), 2))
        rules.append((f"max({f}, {decimal(most, 20)})", partial(max, most), 2))
    for text, rule, least in rules:
        changed = [row for row in wrong if row in pairs and rule(pairs[row][1]) != pairs[row][1]]
        rows = sorted(
            row for row in changed if abs(pairs[row][0] - rule(pairs[row][1])) <= pairs[row][2]
        )
        if len(rows) >= max(least, ceil(_MOST * len(changed))) and all(
            abs(p - rule(t)) <= slack for p, t, slack in sound
        ):
            yield Departure(rows, Why.FOLLOWS(quote(f"{results.name} = {text}")))
            return


def _wrapped(circle: int, below_zero: int, x: Fraction) -> Fraction:
    return (x + below_zero) % circle - below_zero


def _off(results: JudgedColumn, row: int) -> int | None:
    judged = results.judged.get(row)
    return (
        None
        if judged and (judged.verdict == "inherited" or judged.cause == "shift")
        else results.units_off(row)
    )


def _is_smooth(offs: list[int]) -> bool:
    jumps = sum(3 * abs(a - b) > 3 + 2 * max(abs(a), abs(b)) for a, b in pairwise(offs[1:]))
    return jumps <= len(offs) // 10 * _JUMPS


def _drifts(results: JudgedColumn, part: range) -> bool:
    """A table for a slightly other rate begins right, goes on as rounding and ends in errors."""
    offs = [off for row in part if (off := _off(results, row)) is not None]
    over, under = sum(off > 0 for off in offs), sum(off < 0 for off in offs)
    one_sided = max(over, under) >= max(_RUN, len(offs) / 4, 9 * min(over, under))
    to_the_end = all(offs[-max(_RUN, len(offs) // 4) :])  # else it may just be truncated
    wrong = any(abs(off) > results.law.options.tolerance for off in offs[-2:])
    sudden = any(
        abs(off) >= GROSS_UNITS and not any(offs[n : n + _RUN]) for n, off in enumerate(offs[_RUN:])
    )
    return one_sided and to_the_end and wrong and _is_smooth(offs) and not sudden


def _runs(results: JudgedColumn, rows: list[int]) -> Iterator[list[int]]:
    """Wrong rows with no exact cell between them, and not many others."""
    for near in runs(rows, 2 * _RUN):
        apart = [
            n
            for n, (a, b) in enumerate(pairwise(near), 1)
            if any(results.verdict(r) == "exact" for r in range(a, b))
        ]
        yield from (near[a:b] for a, b in pairwise([0, *apart, len(near)]))


def _run(
    results: JudgedColumn, segments: Segments, part: range, run: list[int]
) -> Departure | None:
    """A run is accused only if its law holds on both sides, or each cell has a slip of its own."""
    texts, judged = (
        results.law.column.texts,
        [results.judged[r] for r in run if r in results.judged],
    )
    offs = [off for row in range(run[0], run[-1] + 1) if (off := _off(results, row)) is not None]
    slips = sum(
        j.verdict == "error" and is_slip(texts[r], j.right or "")
        for r, j in zip(run, judged, strict=False)
    )
    alone = len(part) < _RUN and part.start in segments.breaks and not slips
    if (len(run) < _RUN and not alone) or (slips >= _MOST * len(run) and not _is_smooth(offs)):
        return None
    above, below = range(run[0] - 1, part.start - 1, -1), range(run[-1] + 1, part.stop)
    opens, closes = (not _holds_in(results, side, offs) for side in (above, below))
    if start := (opens and segments.breaks.get(part.start)) or _after_strange_row(
        results, segments, run[0]
    ):
        return Departure(run, start=start)
    first, last = segments.segment(run[0]), segments.segment(run[-1])
    if run[0] == first.start > 0 and run[-1] + 1 == last.stop:
        return Departure(run, start=Why.AT_CONTINUATION(segments.sheet.lines[run[0]]))
    if judged[0].source is not None and not (opens or closes):
        return None  # one small offset, which is a fault of the author's arithmetic
    if factor := _factor(results, run):
        return Departure(run, Why.FOLLOWS(quote(f"{results.name} = {factor}*({results.law.text})")))
    return Departure(run) if opens or closes else None


def _holds_in(results: JudgedColumn, rows: range, offs: list[int]) -> bool:
    """Whether cells beside a run fit, and do not just lead up to it."""
    sign = 1 if median_low(offs or [0]) > 0 else -1
    sound = (row for row in rows if results.verdict(row) in SOUND)
    return any(results.law.allowance or (results.units_off(row) or 0) * sign <= 0 for row in sound)


def _after_strange_row(results: JudgedColumn, segments: Segments, start: int) -> Reason | None:
    """A row above without an argument or a value may be a header that was not recognised."""
    row = start - 1
    strange = row >= 0 and results.verdict(row) in (None, "unchecked", "unreadable")
    if strange and not all(
        each.readable(row) and each.texts[row][-1] != "%" for each in segments.arguments
    ):
        return Why.AT_UNREAD_LINE(segments.sheet.lines[row])
    return None


def _factor(results: JudgedColumn, run: list[int]) -> str | None:
    """The plainest constant factor that makes a whole run right."""
    pairs = [pair for row, pair in _pairs(results).items() if run[0] <= row <= run[-1] and pair[1]]
    printed, true, _ = max(pairs, key=lambda pair: abs(pair[1]), default=(0, Fraction(1), 0))
    for text in (decimal(printed / true, digits) for digits in range(1, 9) if len(pairs) >= _RUN):
        if all(abs(p - Fraction(text) * t) <= slack / 2 for p, t, slack in pairs):
            return (
                text
                if abs(Fraction(text)) not in (0, 1) and len({p - t for p, t, _ in pairs}) > 1
                else None
            )
    return None


def _fitted(plan: Plan, results: JudgedColumn, run: list[int]) -> Reason | None:
    from ..noise.near_fit import proposal

    law = results.law
    if not isinstance(law, FormulaLaw):
        return None
    texts = [text * (run[0] <= row <= run[-1]) for row, text in enumerate(law.column.texts)]
    alone = replace(law, column=replace(law.column, texts=texts, shapes=Shapes(texts)))
    found = proposal([alone], list(plan.constants.numbers), results.name)
    return Why.FOLLOWS_WITH(*found) if found else None


def failing_rows(table: list[JudgedColumn]) -> Iterator[int]:
    """The rows in which most of several cells are wrong for no simple cause."""
    wrong = Counter(
        row
        for each in table
        for row in each.rows("error")
        if each.judged[row].cause == "unexplained"
    )
    for row in sorted(row for row, count in wrong.items() if count >= _RUN):
        if wrong[row] >= _MOST * sum(each.verdict(row) is not None for each in table):
            yield row
