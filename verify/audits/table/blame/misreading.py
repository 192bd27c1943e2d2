"""Withdrawing the findings that more likely show a misreading of the file than a misprint."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import median_low

from ....errors import quoted
from ....files.layout.headers import is_numeric, is_wordy
from ....files.sheet import Sheet
from ....notation.column import BLANK
from ....notation.marks import ends_raised, without_units
from ....notation.parse import rough_value
from ....notation.slips import with_digits_for_letters
from ...model import FINDINGS
from ...reasons import Reason, Why
from ..evaluate import JudgedColumn
from ..law import GROSS_UNITS, Judgement, unchecked
from ..plan import Plan
from .arguments import Findings
from .stretches import Stretches, doubled_rows

_RUN = 3  # wrong cells that make a run; so many sound ones end it, and may open it by chance
_NO_ARGUMENT = Why.BLANK_ARGUMENT, Why.UNREADABLE_ARGUMENT, Why.UNEVEN_ARGUMENT
_NUMBER = re.compile(r"\d*[.,·]\d+|\d+")


def withdraw_misreadings(
    plan: Plan, whole: list[JudgedColumn], arguments: Findings
) -> tuple[list[JudgedColumn], Findings, dict[Reason, list[int]]]:
    """With such cells ``unchecked``; and the rows of the runs, by where each starts."""
    mislabelled = {row for found in arguments.values() for row in found}
    table = [each for each in whole if each.near_fit or not each.misfit]
    beyond, doubled = spilled(plan.sheet), list(doubled_rows(plan, table))
    withdrawn: dict[Reason, list[int]] = {}

    def without(results: JudgedColumn, found: Iterable[tuple[Reason, list[int]]]) -> JudgedColumn:
        for start, rows in list(found):
            withdrawn[start] = withdrawn.get(start, []) + rows
            results = results.revised(dict.fromkeys(rows, unchecked(Why.IN_MISREAD_RUN(start))))
        return results

    for n, results in enumerate(table):
        if rows := [row for row in doubled if results.law.constants and results.verdict(row)]:
            start = Why.AT_REPEATED_ARGUMENTS(plan.sheet.lines[doubled[0]])
            table[n] = results = without(results, [(start, rows)])
        table[n] = results = without(results, _drifts(plan, table, Stretches(plan, results)))
        judged = (row for row in mislabelled if results.verdict(row) != "unchecked")
        wrong = sorted({*results.rows(*FINDINGS), *judged})
        results = without(results, _misread_runs(plan, table, Stretches(plan, results), wrong))
        revised = {row: j for row in wrong if (j := _with_words_kept(results, row))}
        for row in (row for row in wrong if results.verdict(row) not in ("unchecked", None)):
            if why := _doubt(plan, results, row, beyond[row]):
                revised[row] = unchecked(Why.MISREAD(why))
        table[n] = results.revised(revised)
    open_rows = {row for row in mislabelled for each in table if each.verdict(row) == "unchecked"}
    kept = {
        name: {row: j for row, j in found.items() if not (j.right and row in open_rows)}
        for name, found in arguments.items()
    }
    named = {each.name: each for each in table}
    return [named.get(each.name, each) for each in whole], kept, withdrawn


def _doubt(plan: Plan, results: JudgedColumn, row: int, beyond: int) -> str:
    """Why a cell that seems wrong, or its argument, may not be what the file means."""
    sheet, origin, law = plan.sheet, plan.sheet.origin, results.law
    names = [law.column.name, *law.reads]
    places = ((row, column) for name in names for column in plan.sources[name].columns)
    if why := next((p.doubt for p in map(origin.provenance.get, places) if p and p.doubt), ""):
        return why
    judged = results.judged.get(row)
    if judged is None or judged.verdict not in FINDINGS:
        return ""
    text = law.column.texts[row]
    if _holds_several(text, judged.right or ""):
        return "it holds more than one number"
    if judged.verdict == "unreadable" and ends_raised(text):
        return "its raised figures may be a power or the mark of a footnote"
    if judged.verdict == "unreadable" and _has_more(text, judged.right or ""):
        return "beside the right figures it has something that is not understood"
    slip = judged.verdict != "error" or judged.cause not in ("unexplained", "swap", "repeat")
    if not slip and is_wordy(without_units(text)[1]):
        return "its words may change what the figures mean"
    if _has_slid(sheet, row):
        return "its line seems to lack the argument, so it may belong to the next column"
    if beyond > slip:
        return "its line has more cells than the table has columns"
    if not slip and row in origin.short and 2 * len(origin.short) < len(sheet):
        return "its line has too few cells, so it may belong to another column"
    if not slip and any(_fills_gap(sheet, row, n) for n in plan.sources[names[0]].columns):
        return "it looks like the value of the blank cell beside it"
    return ""


def spilled(sheet: Sheet) -> Counter[int]:
    """The rows with numbers beyond the last header, where most rows have none; and how many."""
    named = [n for n, header in enumerate(sheet.headers) if header] or [len(sheet.headers)]
    sparse = (c for c in sheet.columns[named[-1] + 1 :] if 4 * c.count("") > 3 * len(c))
    return Counter(row for c in sparse for row, text in enumerate(c) if text and is_numeric(text))


def _fills_gap(sheet: Sheet, row: int, column: int) -> bool:
    """Whether a cell is out of place in its own column, and in place in a blank beside it."""
    text = sheet.columns[column][row]
    beside = sheet.columns[max(0, column - 1) : column + 2]
    return not _in_place(text, sheet.columns[column], row) and any(
        not texts[row] and _in_place(text, texts, row) for texts in beside
    )


def _has_slid(sheet: Sheet, row: int) -> bool:
    """Whether a row ends in a blank, and each of its cells is in place one column further."""
    first, last = sheet.columns[0], sheet.columns[-1]
    return (
        not last[row]
        and not _in_place(first[row], first, row)
        and all(_in_place(own[row], beside, row) for own, beside in pairwise(sheet.columns))
    )


def _in_place(text: str, column: list[str], row: int) -> bool:
    """Whether a number lies between those above and below a row."""
    if not 0 < row < len(column) - 1:
        return False
    above, value, below = map(rough_value, (column[row - 1], text, column[row + 1]))
    if above is None or value is None or below is None:
        return False
    return above <= value <= below or above >= value >= below


def _has_more(text: str, right: str) -> bool:
    """Whether a cell has its right text and more than a stray letter, stop or illegible figure."""
    before, found, after = text.partition(right) if right else ("", "", "")
    apart = not before[-1:].isdigit() and not after[:1].isdigit()
    return bool(found) and apart and not re.fullmatch(r"[\w.,•*]?", before + after)


def _with_words_kept(results: JudgedColumn, row: int) -> Judgement | None:
    """Words are no garbled figures, so no number is written in their place."""
    judged, text = results.judged.get(row), results.law.column.texts[row]
    if judged and judged.verdict == "unreadable" and not _has_more(text, judged.right or ""):
        words = re.findall(r"[^\W\d_]{2,}", without_units(text)[1])
        kept = [word for word in words if word not in (judged.right or "")]
        if any(is_wordy(word) and not with_digits_for_letters(word).isdigit() for word in kept):
            return judged.because(Why.HAS_WORDS(), restored=False)
    return None


def _holds_several(text: str, right: str) -> bool:
    """Whether a separator was lost, so that a correction would delete the neighbour's value."""

    def figures(each: str) -> int:
        return sum(map(str.isdigit, each))

    if not right or len(_NUMBER.findall(text)) <= len(_NUMBER.findall(right)):
        return False
    return figures(text) >= figures(right) + max(3, figures(right) // 2)


def _misread_runs(
    plan: Plan, table: list[JudgedColumn], stretches: Stretches, wrong: list[int]
) -> Iterator[tuple[Reason, list[int]]]:
    """The runs that start at a line which was not understood, each with where that is."""
    seams, runs = plan.sheet.origin.seams, list[list[int]]()
    for row in wrong:
        between = range(runs[-1][-1] + 1, row + 1) if runs else range(0)
        if not between or len(between) > _RUN or any(each in seams for each in between):
            runs.append([])
        runs[-1].append(row)
    results = stretches.results
    for run in runs:
        if not _is_run(plan, table, results, run, len(wrong)):
            continue
        why = _seam(plan, table, run[0]) or _again(stretches, run)
        if why := why or _join(results, plan.sheet, run):
            yield why, [row for row in run if results.verdict(row)]


def _is_run(
    plan: Plan, table: list[JudgedColumn], results: JudgedColumn, run: list[int], wrong: int
) -> bool:
    """Whether so many errors stand out; in a rough table, small ones do not."""
    if len(run) < _RUN:
        last = run[-1] + 1 == len(plan.sheet) or run[-1] + 1 in plan.sheet.origin.seams
        whole = [each.verdict(row) for each in table for row in run if each.verdict(row)]
        alone = run[0] in plan.sheet.origin.seams and last
        return alone and len(whole) > 1 and set(whole) <= set(FINDINGS)
    offs = [abs(j.off) for row in run if (j := results.judged.get(row)) and j.off] or [10**9]
    far = median_low(offs) > GROSS_UNITS * (results.law.options.tolerance + 1)
    rough = 10 * (wrong - len(run)) > len(plan.sheet) - len(run)
    return 3 * len(run) >= 2 * (run[-1] - run[0] + 1) and (far or not rough)


def _seam(plan: Plan, table: list[JudgedColumn], start: int) -> Reason | None:
    sheet = plan.sheet
    for row in range(start, max(-1, start - _RUN), -1):
        if (line := sheet.origin.seams.get(row)) is not None:
            if text := dict(sheet.origin.passed).get(line):
                return Why.AFTER_UNREAD_LINE(line, quoted(text))
            return Why.AT_CONTINUATION(line)
        if _is_strange(table, row):
            return Why.AT_UNREAD_LINE(sheet.lines[row])
    return None


def _is_strange(table: list[JudgedColumn], row: int) -> bool:
    """Whether a row has no argument, no values, or words for them: a header, perhaps."""
    filled = [each for each in table if each.law.column.texts[row] not in BLANK]
    return all(
        (judged := each.judged.get(row)) is not None
        and (
            judged.why in _NO_ARGUMENT
            or (
                judged.verdict == "unreadable"
                and re.search(r"[^\W\d]{3}|[%=]|^\D*$", each.law.column.texts[row])
            )
        )
        for each in filled
    )


def _again(stretches: Stretches, run: list[int]) -> Reason | None:
    """Where the arguments start over with other values, as under a header that was missed."""
    start = stretches.start_over(run[1:_RUN])  # the first may be that header
    return None if start is None else Why.AT_REPEATED_ARGUMENTS(stretches.sheet.lines[start])


def _join(results: JudgedColumn, sheet: Sheet, run: list[int]) -> Reason | None:
    """Where a run fills whole pages, or blocks between empty lines, and no shift explains it."""
    joins = sheet.origin.joins
    whole = run[0] in joins and (run[-1] + 1 in joins or run[-1] + 1 == len(sheet))
    judged = filter(None, map(results.judged.get, run))
    other = sum(each.verdict == "error" and each.cause != "shift" for each in judged)
    return Why.AT_CONTINUATION(sheet.lines[run[0]]) if whole and other >= _RUN else None


def _drifts(
    plan: Plan, table: list[JudgedColumn], stretches: Stretches
) -> Iterator[tuple[Reason, list[int]]]:
    sheet = plan.sheet
    for rows, again in stretches.drifts():
        line = sheet.lines[rows.start]
        why = Why.AT_REPEATED_ARGUMENTS(line) if again else _seam(plan, table, rows.start)
        why = (why or Why.AT_CONTINUATION(line)) if rows.start else Why.AT_OTHER_TABLE(line)
        yield why, [row for row in rows if stretches.results.verdict(row)]
