"""``formula``: the equations of a work by their numbers, to read and to evaluate."""

import os
from collections.abc import Sequence
from typing import overload

from ... import limits
from ...errors import InputError
from ..targets import Assignments, Target, assignments
from .catalogue import Entry, Judged, at_place, judged, parsed, read_book
from .derivation import Derivation
from .evaluation import Equations
from .result import FormulaList, PrintedFormula, as_formula, evaluated

__all__ = ["FormulaList", "PrintedFormula", "as_formula", "formula"]


@overload
def formula(work: Target) -> FormulaList: ...
@overload
def formula(
    work: Target, place: str, let: Assignments = (), *, digits: int = 30, as_printed: bool = False
) -> PrintedFormula: ...
def formula(
    work: Target,
    place: str | None = None,
    let: Assignments = (),
    *,
    digits: int = 30,
    as_printed: bool = False,
) -> FormulaList | PrintedFormula:
    """The equations of a bundled work or a description; or those of one place, which can be called.

    ``let`` gives symbols their values. A misprint is corrected, unless ``as_printed``.

    >>> formula("grunert", "IV (21), F", {"eps": "0.6", "U": "0.4", "V": 2}).value
    '1.14'
    >>> formula("grunert", "IV (18), W")(eps=1, U=0.25)
    mpf('0.75')
    """
    limits.require_digits(digits)
    if not isinstance(work, str | os.PathLike) or not isinstance(place, str | None):
        raise InputError("a work is a name or a path, and a place is text such as 'IV (21)'")
    book, name = read_book(work), os.fspath(work)
    values = assignments(let, "--let", "NAME=VALUE")
    if place is None:
        if values or as_printed:
            raise InputError(f"--let and --as-printed need a place, as in {book[0].label!r}")
        return FormulaList(name, judged(book))
    found = judged(at_place(book, place, name))
    equations = equations_of(found, book, name, as_printed)
    return evaluated(found, equations, values, digits, as_printed)


def equations_of(
    found: Sequence[Judged], book: Sequence[Entry], work: str, as_printed: bool
) -> Equations:
    first, last = found[0].entry, found[-1].entry
    places = dict.fromkeys([first.row.place, last.row.place])
    where = " to ".join(places) if found[1:] else first.label
    forms = {
        one.entry: parsed((not as_printed and one.corrected) or one.entry.row.printed)
        for one in found
    }
    equations = {entry: equation for entry, equation in forms.items() if equation}
    derivations = [Derivation(entry, equation, book) for entry, equation in equations.items()]
    return Equations(f"{work} {where}", derivations, list(equations.values()), first)
