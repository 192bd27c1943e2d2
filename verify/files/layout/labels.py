"""From the rows of a header to the labels over each column, and a name for it."""

import re
from collections import Counter
from collections.abc import Sequence

from ..grid import MERGED, Row
from ..sheet import Label

_SURVEYED = 200  # cells, which is enough to show what a column holds
_WHOLE = re.compile(r"[-−+]?\s?\[?(\d{1,9})\]?\s?[°′'’″\"”‴hmsdpʰᵐˢᵖ]{0,2}\.?\??")
_LAST = re.compile(r"\[?(\d{1,2})(?:[.,]\d+|\s?[¼-¾]|\s\d/\d)?\]?\s?[′'’″\"”‴msdᵐˢ]{0,2}\.?\??")


def _sample(column: list[str]) -> list[str]:
    return [text for text in column[:: len(column) // _SURVEYED + 1] if re.search(r"\d", text)]


def is_whole(column: list[str]) -> bool:
    """Whether a column holds whole numbers, a few misprints aside."""
    texts = _sample(column)
    return 5 * sum(bool(_WHOLE.fullmatch(text)) for text in texts) > 4 * len(texts)


def sixtieths(column: list[str]) -> list[int]:
    """Some of a column's values, if they may be the minutes or pence of the column before it."""
    texts = _sample(column)
    values = [int(found[1]) for text in texts if (found := _LAST.fullmatch(text))]
    return values if 5 * sum(value < 60 for value in values) >= 4 * len(texts) else []


def labels_of(head: Sequence[Row], columns: list[list[str]]) -> list[tuple[Label, ...]]:
    """For each column the cells of the header that stand over it, from the top down."""
    width = len(columns)
    texts = [[t if t != MERGED else "" for t in (row.texts + [""] * width)[:width]] for row in head]
    labels: list[list[Label]] = [[] for _ in columns]
    columns = _pooled(texts, columns)
    for depth, row in enumerate(head):
        taken = 0
        for n, text in enumerate(texts[depth]):
            if not text:
                continue
            start, stop, sure = n, min(width, n + row.spans.get(n, 1)), True
            if n not in row.spans:
                start, stop, sure = _implied(texts[depth:], columns, labels, n, taken)
            for column in range(start, stop):
                labels[column].append(Label(text, row.key, start, stop - start, sure))
            taken = stop
    return [_unbroken(each) for each in labels]


def _pooled(texts: list[list[str]], columns: list[list[str]]) -> list[list[str]]:
    """Where a header repeats across the page, each column with those under the same words: what a
    label stands over has to be the same in every panel."""
    heads = list(zip(*texts, strict=True))
    for size in range(2, len(heads) // 2 + 1):
        if heads[size] == heads[0] and any(heads[0]) and heads[size:] == heads[:-size]:
            steps = [len(column) // _SURVEYED + 1 for column in columns]
            pools = [[t for c in columns[n::size] for t in c[:: steps[n]]] for n in range(size)]
            return [pools[n % size] if any(own) else own for n, own in enumerate(columns)]
    return columns


def _implied(
    texts: list[list[str]], columns: list[list[str]], above: list[list[Label]], n: int, taken: int
) -> tuple[int, int, bool]:
    """How far a label reaches over the blank cells beside it, where the format has no spans."""

    def free(other: int) -> bool:
        return not texts[0][other] and above[other] == above[n] and any(columns[other])

    def named_below(other: int) -> bool:
        return any(row[other] for row in texts[1:])

    def continues(other: int) -> bool:
        fields = is_whole(columns[other - 1]) and bool(sixtieths(columns[other]))
        return fields and (named_below(other - 1) or not named_below(other))

    start, stop = n, n + 1
    while stop < len(columns) and free(stop) and continues(stop):
        stop += 1
    while start > max(1, taken) and free(start - 1) and continues(start):
        start -= 1  # it stands over the middle of its fields
    if stop - start > 1:
        return start, stop, True
    while stop < len(columns) and free(stop) and named_below(n) and named_below(stop):
        stop += 1
    return start, stop, stop - start == 1


def _unbroken(labels: list[Label]) -> tuple[Label, ...]:
    """A word that is divided between two lines is put together."""
    joined: list[Label] = []
    for label in labels:
        if joined and re.search(r"[^\W\d]-$", joined[-1].text) and joined[-1][2:] == label[2:]:
            label = label._replace(text=joined.pop().text[:-1] + label.text)
        joined.append(label)
    return tuple(joined)


def names_of(labels: Sequence[tuple[Label, ...]]) -> list[str]:
    """A column is called by its own labels; by shared ones too, if that tells it from others."""
    own = [" ".join(label.text for label in each if label.width == 1) for each in labels]
    full = [" ".join(label.text for label in each) for each in labels]
    counts, seen = Counter(own), Counter[str]()
    names = []
    for each, short, long in zip(labels, own, full, strict=True):
        if each and not short:
            seen[long] += 1
            long = f"{long} ({seen[long]})"
        names.append(short if short and counts[short] == 1 else long)
    return names
