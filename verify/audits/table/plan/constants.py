"""What a ``[[table]]`` says of its constants and its tolerance."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from .... import limits
from ....errors import InputError, hint, quoted
from ....formula import Formula, Undefined, given_value
from ....formula.evaluator import as_number
from ....notation.decimals import exact
from ...description import UNKNOWN, Entry
from ...model import AUTO, Options


@dataclass(frozen=True)
class Constants:
    known: Mapping[str, Fraction | Formula]
    unknown: Mapping[str, Fraction | None]  # with the value from which the search starts

    def __contains__(self, name: str) -> bool:
        return name in self.known or name in self.unknown

    @property
    def numbers(self) -> dict[str, Fraction]:
        """The rational constants, with a stand-in for each that is still to be found."""
        known = {name: x for name, x in self.known.items() if isinstance(x, Fraction)}
        return known | {name: Fraction(1) if x is None else x for name, x in self.unknown.items()}

    def put_into(self, formula: Formula) -> Formula:
        """With the irrational constants written out."""
        return formula.substitute({n: x for n, x in self.known.items() if isinstance(x, Formula)})


def given_constants(entry: Entry, formulas: Collection[Formula]) -> Constants:
    known, starts = _values(entry, "let"), _values(entry, "fit")
    used = [name for formula in formulas for name in formula.all_names]
    for key, names in ("let", known), ("fit", starts):
        for name in names:
            if name not in used:
                entry.fail(f"--{key} {quoted(name)}: no formula has that name{hint(name, used)}")
    if both := known.keys() & starts.keys():
        entry.fail(f"{quoted(min(both))} has both --let and --fit; it is either known or not")
    if len(starts) > limits.FITTED:
        entry.fail(f"--fit names more constants than the limit of {limits.FITTED}")
    unknown = {n: exact(x.settle()) if isinstance(x, Formula) else x for n, x in starts.items()}
    return Constants({name: x for name, x in known.items() if x is not None}, unknown)


def _values(entry: Entry, key: str) -> dict[str, Fraction | Formula | None]:
    said, values = entry.table(key), dict[str, Fraction | Formula | None]()
    for name, given in said.keys.items():
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            said.fail(f"{quoted(name)} must be a number or a text")
        try:
            values[name] = None if (key, given) == ("fit", UNKNOWN) else _number(name, given, key)
        except InputError as error:
            said.fail(str(error))
    return values


def _number(name: str, given: str | float, key: str) -> Fraction | Formula:
    value = given_value(name, str(given), f"--{key}")
    try:
        found = as_number(value.settle()) if isinstance(value, Formula) else value
    except Undefined as why:
        raise InputError(f"--{key} {name}: {quoted(str(given))} has no value: {why}") from None
    if key == "fit" and found and not 1e-100 < abs(found) < 1e100:
        raise InputError(f"--fit {name}: a start lies between 1e-100 and 1e100 in size, or is 0")
    return value


def table_options(entry: Entry, options: Options) -> Options:
    """With the table's own tolerance, unless the run has one. Under ``fit`` the default is auto."""
    said = entry.keys.get("tolerance", AUTO if entry.keys.get("fit") else 1)
    try:
        own = Options.of(tolerance=said)
    except InputError as error:
        entry.fail(str(error))
    if options.auto is not None:
        return options
    return replace(options, tolerance=own.tolerance, auto=own.auto)
