"""What ``formula`` gives: the list of a work's equations, or those of one place."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any

from mpmath import mp

from ....reference.precision import real
from ...formula import Value, tree
from ...formula.parser import DOUBLE_SIGN
from ...notation.decimals import decimal
from ...output.document import Block, Bullets, Grid, Heading, Item, Paragraph
from ...output.result import Renderable, Writers
from ...output.typeset import Math
from ..evaluate import Evaluation
from ..model import VERDICTS
from ..report.wording import counted
from .catalogue import Judged
from .derivation import Derived
from .evaluation import Equations, Side

_SYMBOL_DIGITS = 10  # of a symbol's value in the table, which is there to be glanced at
_LONGEST_EXACT = 1000  # bits of a fraction that is still worth printing


def _record(one: Judged) -> dict[str, Any]:
    row = one.entry.row
    said = {"place": row.place, "name": row.name, "part": one.entry.part.name}
    return said | {"printed": row.printed, "corrected": one.corrected, "verdict": one.verdict}


@dataclass(frozen=True)
class FormulaList(Renderable):
    """Equations in the order of the book, each with its verdict."""

    work: str
    _judged: Sequence[Judged] = field(repr=False)

    @property
    def places(self) -> list[str]:
        """The label of each, as ``formula`` takes it."""
        return [one.entry.label for one in self._judged]

    def _record(self) -> dict[str, Any]:
        return {"schema": 1, "work": self.work, "formulas": list(map(_record, self._judged))}

    def _grid(self) -> Grid:
        records = list(map(_record, self._judged))
        return Grid(list(records[0]), [[text or "" for text in r.values()] for r in records])

    def _blocks(self) -> Iterator[Block]:
        yield Heading(self.work)
        counts = Counter[str](one.verdict for one in self._judged)
        yield Paragraph(counted({v: counts[v] for v in VERDICTS}, ["formulas"]) + ".")
        for _, group in groupby(self._judged, lambda one: one.entry.row.place.split()[:1]):
            yield Bullets([_listed(one) for one in group])


def _listed(one: Judged) -> Item:
    entry = one.entry
    right = [Item(["read ", Math(one.corrected, entry.symbols)])] if one.corrected else []
    return Item([f"{entry.label} [{one.verdict}]: ", Math(entry.row.printed, entry.symbols)], right)


@dataclass(frozen=True, kw_only=True)
class PrintedFormula(Evaluation):
    """The equations of one place; with their values, if symbols were given. It can be called."""

    as_printed: bool
    _judged: Sequence[Judged] = field(repr=False)
    _equations: Equations = field(repr=False)
    _given: Mapping[str, Value] = field(repr=False)
    _sides: Sequence[Side] = field(repr=False)

    @property
    def value(self) -> str | None:
        """Of one equation: the value of its symbol, or else of its longest side."""
        keys = [side.key for side in self._sides if side.principal]
        return self.values[keys[0]] if len(keys) == 1 else None

    @property
    def symbols(self) -> list[str]:
        return list(self._equations.speller.own)

    def __call__(self, values: Mapping[str, Value] | None = None, /, **named: Value) -> Value:
        """An ``mpf`` that is good to mpmath's precision; for several sides, a tuple of them."""
        equations = self._equations
        with equations.placed():
            given = {**self._given, **equations.given({**(values or {}), **named})}
            found = equations.formula(equations.results(given), {}, given).settle({}, mp.dps + 2)
        return tuple(+real(x) for x in found) if type(found) is tuple else +real(found)

    def _writers(self) -> Writers:
        return Renderable._writers(self)

    def _record(self) -> dict[str, Any]:
        names = "symbol", "ascii", "value", "source", "meaning"
        return super()._record() | {
            "proved": self.proved and bool(self.values),
            "as_printed": self.as_printed,
            "formulas": list(map(_record, self._judged)),
            "symbols": [dict(zip(names, row, strict=True)) for row in self._symbols],
            "notes": self._notes(),
        }

    def _grid(self) -> Grid:
        return super()._grid() if self.values else FormulaList("", self._judged)._grid()

    def _blocks(self) -> list[Block]:
        return list(self._account())

    def _account(self) -> Iterator[Block]:
        yield Heading(self._equations.where)
        yield Bullets([self._shown(one) for one in self._judged])
        if self.values:
            yield Heading("Value" + ", as printed" * self.as_printed, 2)
            told = (side for side in self._sides if side.rules is not None or side.missing)
            yield Bullets([self._result(side) for side in told])
            yield Paragraph(" ".join([self.assurance, *self._notes()]))
        if self._symbols:
            yield from (Heading("Symbols", 2), Bullets(list(map(self._symbol, self._symbols))))

    def _shown(self, one: Judged) -> Item:
        entry, claim = one.entry, one.entry.claim
        under = [*one.errata]
        said = [getattr(piece, "text", "") for item in one.errata for piece in item.pieces]
        if one.corrected and one.corrected not in said:
            under.append(Item(["Corrected: ", Math(one.corrected, entry.symbols)]))
        remarks = [
            one.beyond and f"the corrected form has {one.beyond}",
            one.note,
            claim.slip and f"a slip that no check shows, so it is left as printed: {claim.slip}",
            f"it is an approximation, tested to order {claim.order}" * bool(claim.small),
            f"it is tested in the case: {', '.join(claim.cases)}" * bool(claim.cases),
            f"we read {entry.row.read}" * bool(entry.row.read and not one.errata),
        ]
        under += [Item([f"{text[0].upper()}{text[1:]}."]) for text in remarks if text]
        printed = Math(entry.row.printed, entry.symbols)
        return Item([f"{entry.label} [{one.verdict}]: ", printed], under)

    def _result(self, side: Side) -> Item:
        symbols = self._equations.first.symbols
        if (value := self.values[side.key]) is None:
            needs = ", ".join(map(self._equations.speller.shown, side.missing))
            return Item([f"{side.key}: not computed" + f"; it needs {needs}" * bool(needs)])
        if side.key.endswith(("left", "right")) or "member " in side.key:
            return Item([f"{side.key}: {value}"])
        return Item([Math(side.text, symbols), f" = {value}"])

    def _notes(self) -> list[str]:
        unused = [name for name in self._given if name not in _used(self._sides)]
        notes = [f"Given but not used: {', '.join(unused)}."] * bool(unused)
        for one in self._judged if self.values else ():
            if one.errata and (self.as_printed or not one.corrected):
                notes.append(f"{one.entry.label} is evaluated with its fault.")
            elif one.beyond:
                notes.append(f"{one.entry.label} is evaluated with {one.beyond}.")
            elif one.entry.claim.slip and not one.corrected:
                printed = self._equations.plain(one.entry.row.printed)
                notes.append(
                    f"{one.entry.label} is evaluated as printed, with its slip: {printed}."
                )
        return notes

    def _symbol(self, row: tuple[str, str, str | None, str | None, str]) -> Item:
        name, typed, value, source, meaning = row
        symbol = "±" if name == DOUBLE_SIGN else Math(f"`{name}`", self._equations.first.symbols)
        plain = symbol if isinstance(symbol, str) else symbol.plain()
        words = f" (type {typed})" * (typed != plain) + f" = {value}, {source}" * bool(value)
        return Item([symbol, words + f": {meaning}" * bool(meaning)])

    @cached_property
    def _symbols(self) -> list[tuple[str, str, str | None, str | None, str]]:
        """Those of the equations, and any other that was given or computed on the way to them."""
        equations = self._equations
        found = {name: (tree.Name((), name), list[Any](), "given") for name in self._given}
        for side in self._sides:
            for n, rule in enumerate(rules := side.rules or []):
                if rule.name in self.symbols or self._meaning(rule.name, words_only=True):
                    source = "by " + rule.source
                    found.setdefault(rule.name, (tree.Name((), rule.name), rules[: n + 1], source))
        values: dict[str, tuple[str | None, str | None]] = {}
        for name, (root, rules, source) in found.items():
            value = Derived("", [(root, rules)], {}, self._given).settle({}, _SYMBOL_DIGITS)
            values[name] = decimal(value, _SYMBOL_DIGITS), source
        return [
            (name, equations.speller.ascii(name), text, source, self._meaning(name))
            for name in dict.fromkeys([*self.symbols, *found])
            for text, source in [values.get(name, (None, None))]
        ]

    def _meaning(self, name: str, *, words_only: bool = False) -> str:
        plain = self._equations.plain
        for derivation in self._equations.derivations:
            if name in derivation.entry.meanings:
                return derivation.entry.meanings[name]
        for derivation in () if words_only else self._equations.derivations:
            if name in derivation.derivatives.of:
                symbol, by = derivation.derivatives.of[name]
                variables = " and ".join(plain(f"`{x}`") for x in by)
                return f"the derivative of {plain(f'`{symbol}`')} by {variables}"
            if name == DOUBLE_SIGN:
                return "1 for the upper signs, -1 for the lower"
            if definition := derivation.setting.definitions.get(name):
                return f"defined as {plain(definition.text)}"
        return ""


def as_formula(printed: PrintedFormula, names: Mapping[str, str]) -> tuple[Derived, str]:
    """As a formula, and in words. ``names`` has a plain name for each that was typed; those that
    are no symbols, or that the equation does not use, are left out."""
    equations, given = printed._equations, printed._given
    with equations.placed():
        symbols = equations.symbols([name for name in names if equations.speller.matches(name)])
        sides = equations.results([*given, *symbols.values()])
    used = _used(sides)
    inputs = {names[name]: symbol for name, symbol in symbols.items() if symbol in used}
    words = [f"{printed.formula}{', as printed' * printed.as_printed}"]
    words += [f"the results are {'; '.join(side.key for side in sides)}"] * bool(sides[1:])
    fixed = [row for row in printed._symbols if row[3] == "given"]
    words += [f"{name} = {value}" for name, _, value, *_ in fixed if name not in inputs.values()]
    return equations.formula(sides, inputs, given), ", ".join(words)


def _used(sides: Sequence[Side]) -> set[str]:
    ready = [side for side in sides if side.rules is not None]
    used = {name for side in ready for name in side.derivation.names(side.root)}
    return used.union(*(rule.inputs for side in ready for rule in side.rules or ()))


def evaluated(
    judged: Sequence[Judged],
    equations: Equations,
    let: Mapping[str, Value],
    digits: int,
    as_printed: bool,
) -> PrintedFormula:
    """Without ``let`` only an equation that needs no symbol from the user is computed."""
    given: dict[str, Value] = {}
    sides: list[Side] = []
    numbers: dict[str, Value] = {}
    doubt = ""
    if let or equations.need_nothing:
        with equations.placed():
            given = equations.given(let)
            sides = equations.sides(given)
            ready = [side for side in sides if side.rules is not None]
            found, doubt = equations.formula(ready, {}, given).settled({}, digits)
        results = found if type(found) is tuple else (found,)
        numbers = {side.key: x for side, x in zip(ready, results, strict=True)}
    values = {s.key: decimal(numbers[s.key], digits) if s.key in numbers else None for s in sides}
    x = numbers.get("value")
    short = isinstance(x, Fraction) and (x.numerator * x.denominator).bit_length() < _LONGEST_EXACT
    return PrintedFormula(
        "; ".join(equation.text for equation in equations.equations),
        digits,
        values,
        str(x) if short and not doubt else None,
        doubt,
        as_printed=as_printed,
        _judged=judged,
        _equations=equations,
        _given=given,
        _sides=sides,
    )
