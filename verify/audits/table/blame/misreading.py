"""Whether a cell that seems wrong was understood. One that was not is never accused."""

import re
from collections import Counter

from ....errors import quoted
from ....files.layout.headers import is_numeric
from ....files.sheet import Sheet
from ....notation.marks import ends_raised
from ....notation.slips import is_slip
from ...model import FINDINGS, SOUND
from ...reasons import Why
from ..evaluate import JudgedColumn
from ..law import unchecked
from ..plan import Plan

_NEAR = 3  # rows on either side that show how a cell should look
_NUMBER = re.compile(r"\d*[.,·]\d+|\d+")


def without_misread(
    plan: Plan, results: JudgedColumn, mislabelled: set[int], beyond: Counter[int]
) -> JudgedColumn:
    rows = sorted(
        {*results.rows(*FINDINGS), *(r for r in mislabelled if results.verdict(r) in SOUND)}
    )
    doubts = {row: _doubt(plan, results, row, beyond[row]) for row in rows}
    return results.revised({row: unchecked(Why.MISREAD(why)) for row, why in doubts.items() if why})


def _doubt(plan: Plan, results: JudgedColumn, row: int, beyond: int) -> str:
    """A cell is understood if its reader knew all its markup, and if it either is one slip from
    the right text, or looks like its neighbours and stands in a row laid out like theirs."""
    sheet, law, judged = plan.sheet, results.law, results.judged.get(row)
    known = (p for name in (results.name, *law.reads) for p in plan.provenance(name, row))
    if (doubt := next((p.doubt for p in known if p.doubt), "")) or not judged or judged.fits:
        return doubt
    text, right = law.column.texts[row], judged.right or ""
    if (
        right
        and len(_NUMBER.findall(text)) > len(_NUMBER.findall(right))
        and len(text) > 1.5 * len(right)
    ):
        return "it holds more than one number"
    if judged.verdict == "unreadable" and ends_raised(text):
        return "its raised figures may be a power or the mark of a footnote"
    if (
        judged.verdict == "unreadable"
        and right
        and re.search(rf"(?<!\d){re.escape(right)}(?!\d)", text)
        and len(text) > len(right) + 1
    ):
        return "beside the right figures it has something that is not understood"
    slip = judged.verdict != "error" or judged.cause not in ("unexplained", "swap", "repeat")
    if beyond > slip:
        return "its line has more cells than the table has columns"
    if slip or is_slip(text, right) or judged.why is Why.FALSE_BOUND:
        return ""
    near = [n for n in range(row - _NEAR, row + _NEAR + 1) if results.verdict(n) in SOUND]
    for column in (law.column, *(law.inputs[name] for name in law.reads)) if near else ():
        forms = {_form(column.texts[n]) for n in near}
        if _form(column.texts[row]) not in forms and column.texts[row] not in plan.labels:
            what = "it" if column is law.column else f"its argument {quoted(column.name)}"
            return f"{what} is not written like the cells round it"
    if row in sheet.origin.short and 2 * len(sheet.origin.short) < len(sheet):
        return "its line has too few cells, so it may belong to another column"
    own = plan.sources[results.name].columns
    beside = (
        n for n in (own[0] - 1, own[-1] + 1, len(sheet.columns) - 1) if 0 <= n < len(sheet.columns)
    )
    if any(_is_gap(sheet.columns[n], row) for n in beside):
        return "it may belong to the blank cell beside it"
    return ""


def _form(text: str) -> str:
    """A text without its sign, and with one 0 for each number."""
    return re.sub(
        r"\d*[.,·]?\d[\d.,·]*",
        "0",
        re.sub(r"\s?(?:[¼-¾⅐-⅞]|\d+/\d+)|[°′]$", "", text).lstrip("+-−– ") or "0",
    )


def _is_gap(texts: list[str], row: int) -> bool:
    return (
        not texts[row]
        and 0 < row < len(texts) - 1
        and all(map(is_numeric, texts[row - 1 : row + 2 : 2]))
    )


def spilled(sheet: Sheet) -> Counter[int]:
    """The rows with numbers beyond the last header, where most rows have none; and how many."""
    named = [n for n, header in enumerate(sheet.headers) if header] or [len(sheet.headers)]
    sparse = (c for c in sheet.columns[named[-1] + 1 :] if 4 * c.count("") > 3 * len(c))
    return Counter(row for c in sparse for row, text in enumerate(c) if text and is_numeric(text))
