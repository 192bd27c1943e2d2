"""Telling figures from words, and one header from another."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ...notation.parse import rough_value
from ..sheet import plain_name

SCANNED = 200  # lines searched for the header

_RULE = re.compile(r"[\s|:+=_`~\u2500-\u257f—-]*")
_PAGE = re.compile(r"(?i)\s*(?:\[(?:pg|page|p)\.? ?[0-9]+\]|-+File: \S+)\s*")
_NUMERIC = re.compile(r"[\W_]*[\d¼-¾⅐-⅞•][^a-zA-Z]*(?:[a-zA-Z][^a-zA-Z]*){0,3}")
_TOKEN = re.compile(r"[-−]?\d*[.,/⁄]?\d+|[^\W\d_]+|[′'\"°√∛∜!∆]")
_RUNNING = re.compile(r"\W*\d{1,4}\W*\s\D+|\D+\s\W*\d{1,4}\W*")


def is_numeric(text: str) -> bool:
    """Whether a field looks like a number, a garbled one too."""
    return bool(_NUMERIC.fullmatch(text[:80]))


def is_rule(line: str) -> bool:
    """Whether a line is empty, only draws a rule, or marks a page as in ``[Pg 12]``."""
    return bool(_RULE.fullmatch(line) or _PAGE.fullmatch(line))


def rises(texts: list[str]) -> bool:
    """Whether a row begins with numbers in equal steps, as the values of an argument do."""
    values = [rough_value(text) for text in texts if text][:4]
    steps = {round(b - a, 9) for a, b in pairwise(v for v in values if v is not None)}
    return len(values) > 1 and None not in values and len(steps) == 1 and steps != {0}


def tokens(text: str) -> tuple[str, ...]:
    """The words and numbers of a header, which stay the same when it is set again."""
    return tuple(_TOKEN.findall(unicodedata.normalize("NFKC", text[:400]).casefold()))


def same_words(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two headers have the same tokens, but for a plural or a long word's misprint."""
    if "".join(first) == "".join(second):
        return True
    return len(first) == len(second) and all(
        a == b
        or (min(len(a), len(b)) > 2 and a.removesuffix("s") == b.removesuffix("s"))
        or (len(a) == len(b) > 6 and a.isalpha() and sum(map(str.__ne__, a, b)) == 1)
        for a, b in zip(first, second, strict=True)
    )


def _key(text: str) -> str:
    return plain_name(text).replace("_", "")


def matches(row: Sequence[str], wanted: Sequence[str]) -> int:
    """How many of the wanted names stand in a row. The corner ``x\\y`` of a table heads ``x``."""
    if not wanted:
        return 0
    keys = {_key(text[:200]) for text in row} | {_key(text[:200].split("\\")[0]) for text in row}
    return sum(_key(name) in keys - {""} for name in set(wanted))


def usual_width(rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """The commonest number of fields in rows with numbers, and how many rows have it."""
    widths = Counter(len(row) for row in rows if any(map(is_numeric, row)))
    widths = widths or Counter(len(row) for row in rows if any(row))
    return widths.most_common(1)[0] if widths else (0, 0)


def find_header(rows: Sequence[Sequence[str]], wanted: Sequence[str]) -> int | None:
    """The row with most of the wanted names; failing that, the first that fills the table."""
    filled = [sum(map(bool, row)) for row in rows]
    usual = usual_width([[text for text in row if text] for row in rows])[0]
    scores = [(matches(row, wanted), filled[n] >= usual, -n) for n, row in enumerate(rows)]
    if scores and max(scores)[0]:
        return -max(scores)[2]
    return next((n for n in range(len(rows)) if filled[n] >= max(1, usual)), None)


def repeats(row: Sequence[str], headers: Sequence[str]) -> bool:
    ours, theirs = ([tokens(text) or (text,) for text in each if text] for each in (row, headers))
    return len(ours) == len(theirs) and all(map(same_words, ours, theirs))


def is_wordy(text: str) -> bool:
    return bool(re.search(r"[^\W\d_]{3}", text))


def is_running_head(text: str) -> bool:
    """Whether a line has words, and at one end what may be the number of a page."""
    return len(text) < 120 and is_wordy(text) and bool(_RUNNING.fullmatch(text))


def carries_on(column: list[str], text: str) -> bool:
    """Whether a text is the next argument of a column with equal steps."""
    values = [rough_value(each) for each in (*column[-2:], text) if is_numeric(each)]
    steps = {round(b - a, 9) for a, b in pairwise(v for v in values if v is not None)}
    return len(values) == 3 and None not in values and len(steps) == 1 and steps != {0}
