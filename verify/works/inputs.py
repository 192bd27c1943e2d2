"""The numbers that a computation starts from: in an option, or in the columns of a table."""

from fractions import Fraction
from typing import Any

from mpmath import mp

from ...reference.precision import Real
from ..audits.targets import Assignments, assignments
from ..errors import InputError, quoted
from ..files import Sheet
from ..files.columns import read_numbers
from ..notation import Notation, Printed, Unreadable, read_number


def plain_number(label: str, given: Any, *, angle: bool = False) -> Real:
    """The exact value of an option, which may be written as an ``angle`` only if it is one.

    A float is read as it prints: 0.1 means a tenth. ``label`` begins the message for bad input.
    """
    if type(given) in (int, Fraction, mp.mpf) and mp.isfinite(given):
        return given
    try:
        number = read_number(str(given))
        kinds = ("decimal", "fraction", "base60", *["angle"] * angle)
        logarithm = number.by_logarithm or number.negated or number.style.tens
        if logarithm or number.style.kind not in kinds:
            raise Unreadable("it is not written as a plain number" + " or an angle" * angle)
    except Unreadable as why:
        raise InputError(f"{label} {quoted(str(given))} cannot be read: {why}") from None
    return number.value


class InputColumns:
    """The columns of a table that no formula checks, read as ``--notation`` says."""

    def __init__(self, sheet: Sheet, notation: Assignments) -> None:
        self.sheet = sheet
        said = assignments(notation, "--notation", None)
        self._usual = Notation.parse(said.pop("*", ""))
        self._own = {sheet.index(name): Notation.parse(words) for name, words in said.items()}

    def said(self, name: str) -> Notation:
        return self._own.get(self.sheet.index(name), Notation()).over(self._usual)

    def numbers(self, name: str, kind: str | None = None) -> list[Printed | None]:
        """With None for a blank. They are of this ``kind`` unless another is said."""
        return read_numbers(self.sheet, name, self.said(name).over(Notation(kind)))
