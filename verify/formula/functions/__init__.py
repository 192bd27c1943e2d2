"""The one registry of the functions that a formula may call."""

from dataclasses import replace
from functools import cache
from itertools import chain

from ...errors import InputError, hint, quoted
from .analytic import ANALYTIC
from .distributions import distributions
from .elementary import elementary
from .function import Function
from .references import reference_function, reference_functions
from .special import special_functions
from .trends import TRENDS

__all__ = ["FORMS", "Function", "builtins", "lookup", "reference_functions"]

# These take a formula and a name, not values.
FORMS = {
    "diff": "f x order?",
    "sum": "f k first last",
    "solve": "f x low high",
    "integral": "f t a b",
}


@cache
def builtins() -> dict[str, Function]:
    """Every function that is called without a work's name before it."""
    return {
        f.name: replace(f, analytic=ANALYTIC.get(f.name), trend=TRENDS.get(f.name))
        for f in chain(elementary(), special_functions(), distributions())
    }


@cache
def lookup(name: str) -> Function:
    if name == "log":
        raise InputError("log is ambiguous; write ln or log10")
    if name in FORMS:
        return Function(name, FORMS[name], NotImplemented)
    if found := reference_function(name) if "." in name else builtins().get(name):
        return found
    known = [*builtins(), *FORMS, *(reference_functions() if "." in name else ())]
    ending = hint(name, known) or "; 'tafelwerk list --functions' names them all"
    raise InputError(f"there is no function {quoted(name)}{ending}")
