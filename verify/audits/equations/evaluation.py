"""The values of the equations at one place, from the symbols that a user gives."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ....reference.precision import real
from ...errors import InputError, quoted
from ...formula import Formula, Undefined, Value, given_value, tree
from ...notation import Unreadable, read_number
from ...output.typeset import Math
from ..formulas.equation import Equation
from .catalogue import Entry
from .derivation import Derivation, Derived, Rule
from .spelling import Speller

_IN_DEGREES = {"sind", "cosd", "tand", "cotd", "asind", "acosd", "atand", "atan2d", "acotd"}
_IN_RADIANS = {name.removesuffix("d") for name in _IN_DEGREES}


class Side(NamedTuple):
    """A member of an equation, and the way to its value."""

    derivation: Derivation
    key: str  # in results
    text: str  # the formula that it gives the value of
    root: tree.Node
    rules: list[Rule] | None  # None if symbols are missing
    missing: list[str]
    principal: bool = False  # the side that the equation is there to compute
    repeated: bool = False  # one more form of the symbol that the principal side gives


@dataclass(frozen=True, eq=False)
class Equations:
    """The equations of one place, each in the form that is to be evaluated."""

    where: str
    derivations: Sequence[Derivation]
    equations: Sequence[Equation]
    first: Entry  # which says how the work prints its symbols

    @cached_property
    def speller(self) -> Speller:
        own = [s for d in self.derivations for names in d.needs for s in d.symbols(names)]
        others = [name for d in self.derivations for name in d.setting.names]
        return Speller(list(dict.fromkeys(own)), list(dict.fromkeys(others)), self.first.symbols)

    @contextmanager
    def placed(self) -> Iterator[None]:
        """Every message begins with the work and the place."""
        try:
            yield
        except Undefined as why:
            raise InputError(f"{self.where} has no value: {why}") from None
        except InputError as error:
            raise InputError(f"{self.where}: {error}") from None

    def symbols(self, typed: Collection[str]) -> dict[str, str]:
        """The symbol behind each name that a user typed."""
        if not self.derivations:
            why = self.first.claim.unchecked or "it is not in the formula language"
            raise InputError(f"it cannot be evaluated ({why})")
        found: dict[str, str] = {}
        for name in typed:
            if (symbol := self.speller.symbol(name)) in found.values():
                raise InputError(f"{quoted(symbol)} is given twice")
            found[name] = symbol
        return found

    def given(self, let: Mapping[str, Value]) -> dict[str, Value]:
        return {symbol: self._value(name, let[name]) for name, symbol in self.symbols(let).items()}

    def _value(self, name: str, given: Value) -> Value:
        """An angle with its degree sign is turned into radians, unless the work's are degrees."""
        if not isinstance(given, str):
            try:
                number = real(given)
            except (TypeError, ValueError):
                raise InputError(f"{quoted(name)} needs a finite real number") from None
            return Fraction(given) if isinstance(given, int | float | Fraction) else number
        value = given_value(name, given)
        with suppress(Unreadable):
            if read_number(given).style.kind == "angle" and not self.in_degrees:
                return Formula(f"radians({value})")
        return value

    @cached_property
    def in_degrees(self) -> bool:
        """Going by the equations' own functions; if they have none, by the definitions'."""
        own = [member for equation in self.equations for member in equation.members]
        for formulas in own, self.first.claim.setting.definitions.values():
            if used := {f for one in formulas for f in one.functions} & (_IN_DEGREES | _IN_RADIANS):
                return used <= _IN_DEGREES
        return False

    @property
    def need_nothing(self) -> bool:
        ways = (way for d in self.derivations for way in d.steps_to(d.needs, ()))
        return bool(self.derivations) and all(way is not None for way in ways)

    def sides(self, given: Collection[str]) -> list[Side]:
        """Of every equation. It is an error if none has the symbols for its principal side."""
        sides = [
            side
            for derivation, equation in zip(self.derivations, self.equations, strict=True)
            for side in self._sides(derivation, equation, given)
        ]
        if not any(side.principal for side in sides):
            missing = dict.fromkeys(name for side in sides for name in side.missing)
            them = "them" if len(missing) > 1 else "it"
            raise InputError(
                f"no value is given for {', '.join(map(self.speller.shown, missing))}, and the "
                f"work's definitions do not give {them} from the rest"
            )
        return sides

    def _sides(
        self, derivation: Derivation, equation: Equation, given: Collection[str]
    ) -> list[Side]:
        members, needs = derivation.members, derivation.needs
        subject = _subject(derivation, given)
        wanted = [n for n in range(len(members)) if n != subject]
        steps = dict(
            zip(wanted, derivation.steps_to([needs[n] for n in wanted], given), strict=True)
        )
        # A short side, such as r² or tan i, need not have a value; the longest must.
        most = max(len(needs[n]) for n in wanted)
        choices = [n for n in wanted if subject is not None or len(needs[n]) == most]
        ready = [n for n in choices if steps[n] is not None]
        if subject is None and len(ready) < len(choices):
            ready = []
        principal = (ready[-1] if subject is None else ready[0]) if ready else None
        sides = []
        for n in wanted:
            key = "value" if n == principal and subject is not None else _key(n, len(members))
            if self.derivations[1:]:
                row = derivation.entry.row
                name = row.name if row.place == self.first.row.place and row.name else row.label
                key = name if key == "value" else f"{name}, {key}"
            missing = []
            if steps[n] is None:
                symbols = derivation.symbols(needs[n])
                ways = derivation.steps_to([[symbol] for symbol in symbols], given)
                missing = [s for s, way in zip(symbols, ways, strict=True) if way is None]
            text = equation.members[n if subject is None else subject].text
            rules = steps[n] if ready else None
            repeated = subject is not None and n != principal
            sides.append(
                Side(derivation, key, text, members[n], rules, missing, n == principal, repeated)
            )
        return sides

    def formula(
        self, sides: Sequence[Side], inputs: Mapping[str, str], fixed: Mapping[str, Value]
    ) -> Derived:
        parts = [(side.root, side.rules or []) for side in sides]
        return Derived(self.where, parts, inputs, fixed)

    def results(self, given: Collection[str]) -> list[Side]:
        """The sides that a call gives: one for ``symbol = ...``, else all that have a value."""
        return [side for side in self.sides(given) if side.rules is not None and not side.repeated]

    def plain(self, text: str) -> str:
        return Math(text, self.first.symbols).plain()


def _subject(derivation: Derivation, given: Collection[str]) -> int | None:
    """The member, first or last, that is a lone symbol for which the others give the value."""
    members, needs = derivation.members, derivation.needs
    for n in (0, len(members) - 1) if members[1:] else ():
        if isinstance(members[n], tree.Name) and needs[n]:
            [name] = needs[n]
            symbols = [symbol for names in needs for symbol in derivation.symbols(names)]
            if name not in given and symbols.count(name) == 1:
                return n
    return None


def _key(n: int, count: int) -> str:
    return f"member {n + 1}" if count > 2 else ("left", "right")[n] if count == 2 else "value"
