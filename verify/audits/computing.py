"""Computing a column afresh, in the notation of a printed cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..errors import InputError, quoted
from ..formula import Formula, TooLarge, Undefined, Value
from ..formula.evaluator import as_number
from ..notation import Printed
from ..notation.decimals import decimal
from ..parallel import parallel_map, with_progress
from .model import ESTIMATED, Options
from .rounding import truth

_BATCH = 200


@dataclass(frozen=True)
class _Work:
    formula: Formula
    like: Printed | None
    digits: int
    arguments: Mapping[str, Sequence[Value]]

    def __call__(self, rows: range) -> list[tuple[str, str]]:
        return [self.cell(row) for row in rows]

    def cell(self, row: int) -> tuple[str, str]:
        """The text, and why it is estimated if it is; or no text and the reason."""
        values = {name: column[row] for name, column in self.arguments.items()}
        try:
            if (like := self.like) is None:
                value, doubt = self.formula.settled(values, self.digits)
                return decimal(as_number(value), self.digits), doubt
            found = truth(self.formula, values, like)
        except TooLarge as why:
            raise InputError(f"formula {quoted(self.formula.text)}: {why}") from None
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
    batches = [range(start, min(start + _BATCH, count)) for start in range(0, count, _BATCH)]
    done = parallel_map(
        _Work(formula, like, options.digits, arguments), batches, min(options.jobs, len(batches))
    )
    shown = with_progress(
        done, formula.text[:30], len(batches), shown=options.progress, scale=_BATCH
    )
    cells = [cell for batch in shown for cell in batch]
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
