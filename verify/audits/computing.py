"""Computing a column afresh, in the notation of a printed cell."""

from collections.abc import Mapping, Sequence
from functools import partial

from ..errors import InputError, quoted
from ..formula import Formula, TooLarge, Undefined, Value
from ..formula.evaluator import as_number
from ..notation import Printed
from ..notation.decimals import decimal
from ..parallel import in_batches
from .model import ESTIMATED, Options
from .rounding import truth


def _cells(
    formula: Formula,
    like: Printed | None,
    digits: int,
    arguments: Mapping[str, Sequence[Value]],
    rows: Sequence[int],
) -> list[tuple[str, str]]:
    return [_cell(formula, like, digits, {n: x[row] for n, x in arguments.items()}) for row in rows]


def _cell(
    formula: Formula, like: Printed | None, digits: int, values: Mapping[str, Value]
) -> tuple[str, str]:
    """The text, and why it is estimated if it is; or no text and the reason."""
    try:
        if like is None:
            value, doubt = formula.settled(values, digits)
            return decimal(as_number(value), digits), doubt
        found = truth(formula, values, like)
    except TooLarge as why:
        raise InputError(f"formula {quoted(formula.text)}: {why}") from None
    except Undefined as why:
        return "", str(why)
    if not like.unit:
        return like.style.write_fraction(found.figures), found.doubt
    return like.write(found.figures, negated=like.by_logarithm and found.negative), found.doubt


def compute_column(
    formula: Formula,
    like: Printed | None,
    arguments: Mapping[str, Sequence[Value]],
    count: int,
    options: Options,
) -> tuple[list[str], dict[int, str]]:
    """The correctly rounded texts, and a remark on each that is left blank or only estimated."""
    work = partial(_cells, formula, like, options.digits, arguments)
    cells = list(in_batches(work, range(count), formula.text[:30], options))
    remarks = {
        row: f"is {ESTIMATED + ',' if text else 'left blank'} at {{}}: {why}"
        for row, (text, why) in enumerate(cells)
        if why
    }
    return [text for text, _ in cells], remarks


def column_notes(name: str, reasons: Mapping[int, str], rows: Sequence[str]) -> list[str]:
    """One note for each remark, with its rows."""
    notes = []
    for why in dict.fromkeys(reasons.values()):
        where = [rows[row] for row, its in reasons.items() if its == why]
        shown = "; ".join(where[:5]) + (f" and {len(where) - 5:,} more" if where[5:] else "")
        notes.append(f"{name} {why.replace('{}', shown, 1)}.")
    return notes
