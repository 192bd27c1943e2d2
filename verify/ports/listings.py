"""Single rows in the report of a port: what it gave, what is true, and how to see that again."""

import re
import shlex
from collections.abc import Iterator, Sequence

from ..notation.decimals import decimal
from ..output.document import Block, Bullets, Grid, Heading
from .floats import float_type, is_minus_zero, significant_digits
from .judging import LARGEST, Checked, Miss
from .periods import short_name
from .vectorfile import INFINITIES, Vectors

SHOWN = 5
_WORDS = ("verdict", "output", "result", "truth", "inputs")

Listed = Sequence[tuple[Checked, Miss]]


def listing(title: str, listed: Listed, vectors: Vectors, digits: int) -> Iterator[Block]:
    """The first of some rows, with their inputs, which stand below the grid if they are many."""
    if not listed:
        return
    if len(listed) > SHOWN:
        title, listed = f"{title} (the first {SHOWN} of {len(listed):,})", listed[:SHOWN]
    digits = min(digits, float_type(vectors.type).digits)
    columns = {
        "row": [str(row.row) for row, _ in listed],
        "ulp": [shown(miss.ulp) for _, miss in listed],
        "condition": [shown(miss.condition) for _, miss in listed],
        "scaled": [shown(miss.scaled_ulp) for _, miss in listed],
        "verdict": [row.failure or row.verdict for row, _ in listed],
        "output": [short_name(miss.output) for _, miss in listed],
        "result": ["" if miss.result is None else repr(miss.result) for _, miss in listed],
        "truth": [truth(miss, digits) or "" for _, miss in listed],
        "inputs": [_at(row, vectors) for row, _ in listed],
    }
    below = columns.pop("inputs") if len(vectors.inputs) > 1 else []
    columns = {name: texts for name, texts in columns.items() if any(texts)}
    sides = "".join("l" if name in _WORDS else "r" for name in columns)
    yield Heading(title, 2)
    yield Grid(list(columns), list(zip(*columns.values(), strict=True)), sides)
    if below:
        yield Bullets([f"row {n}: {at}" for n, at in zip(columns["row"], below, strict=True)])


def commands(rows: Sequence[Checked], vectors: Vectors) -> Iterator[Block]:
    """In a grid, where no line is broken."""
    found = {str(row.row): text for row in rows if (text := command(row, vectors))}
    if found:
        yield Heading("The truth of these rows again", 2)
        yield Grid(["row", "command"], list(found.items()), "rl")


def command(row: Checked, vectors: Vectors) -> str | None:
    """The command that computes a row's truth, if the vectors name their formula.

    The inputs are hexadecimal, since the shortest decimal of a float is another number.
    """
    if not (formula := vectors.about.get("formula")):
        return None
    if row.worst.expected in INFINITIES or any(map(is_minus_zero, row.vector.inputs)):
        return None  # eval knows the real numbers only
    words = ["tafelwerk", "eval", formula]
    for name, x in zip(vectors.inputs, row.vector.inputs, strict=True):
        whole = isinstance(x, int) or (x.is_integer() and abs(x) < 2**24)
        words += ["--let", f"{name}={int(x) if whole else re.sub(r'[.]?0*p', 'p', float(x).hex())}"]
    return shlex.join(words)


def truth(miss: Miss, digits: int) -> str | None:
    if miss.expected and (significant_digits(miss.expected) or 0) > digits:
        return decimal(miss.expected, digits)
    return miss.expected


def shown(x: float) -> str:
    """An error or a condition number; nothing for that of a failed row."""
    if not x < float("inf"):
        return ""
    if x < 1e4:
        return f"{x:.{2 if x < 10 else 1 if x < 100 else 0}f}"
    return ">1e308" if x >= LARGEST else f"{x:.1e}".replace("e+0", "e").replace("e+", "e")


def _at(row: Checked, vectors: Vectors) -> str:
    pairs = zip(vectors.inputs, row.vector.inputs, strict=True)
    return " ".join(f"{name}={x!r}" for name, x in pairs)
