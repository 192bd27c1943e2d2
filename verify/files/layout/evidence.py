"""The guesses about a table's layout in words, from the reasons that each stage has left."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...errors import quoted
from ..grid import Guess
from ..sheet import some
from .panels import FROM_THE_FOOT
from .segments import Segment


def guesses(
    pages: Sequence[Segment], parts: Sequence[Segment], names: Sequence[str]
) -> Iterator[Guess]:
    """``parts`` are the panels of all the pages, and ``names`` those that the user gave."""
    yield from _header(pages[0])
    if names:
        yield Guess("first columns", f"named {', '.join(names)}", "--columns says so")
    for page in pages[1:]:
        yield Guess(f"line {page.lines[0]}", "the table goes on", page.why_continued)
    for _, group in groupby(parts, lambda part: part.extent):
        panels = list(group)
        if why := panels[0].why_panel:
            starts = some([panel.places[0] + 1 for panel in panels])
            firsts = some([quoted(panel.columns[0][0]) for panel in panels])
            guess = f"{len(panels)} panels, from the printed columns {starts}"
            yield Guess(f"line {panels[0].lines[0]}", guess, f"{why}; they begin with {firsts}")
    if not any(part.why_panel for part in parts):
        yield Guess(
            "panels", "none", "no group of columns repeats the header or takes up the argument"
        )
    for n, labels in enumerate(parts[0].labels, 1):
        if any(label.text.endswith(FROM_THE_FOOT) for label in labels):
            why = "it falls as the first column rises, and has no other name"
            yield Guess(f"column {n}", "a second argument, read upwards", why)


def _header(page: Segment) -> Iterator[Guess]:
    if not page.head:
        why = "it has numbers like the rows under it, and no row of names stands over it"
        yield Guess(f"line {page.lines[0]}", "data, with no header", why)
    for row in page.head:
        yield Guess(f"line {row.line}", "a header", row.why or "it has the wanted names")
    spans = {(row.key, n) for row in page.head for n in row.spans}
    for label in dict.fromkeys(each for labels in page.labels for each in labels if each.width > 1):
        if (label.key, label.start) in spans:
            why = "the file has it span them"
        elif label.sure:
            why = "the header is blank beside it, over what look like sixtieths of whole numbers"
        else:
            why = "the header is blank beside it, over columns that are named further down"
        guess = f"under {quoted(label.text)}"
        yield Guess(f"printed columns {label.start + 1} to {label.start + label.width}", guess, why)
