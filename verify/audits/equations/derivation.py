"""From the symbols that are given to those that a printed formula needs.

A symbol is computed by a printed equation of the form ``symbol = ...``, or by its definition in
the description. A book uses a letter twice, and states special cases and approximations, so an
equation serves only if it passes the audit's test with the meanings of the formula at hand.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import TypeVar

from mpmath import mp

from ...errors import InputError
from ...formula import Formula, Undefined, Value, tree
from ...formula.balls import BallEvaluator
from ...formula.evaluator import CONSTANTS
from ...formula.functions import Function
from ...formula.inexact import Inexact, computed
from ...formula.parser import DOUBLE_SIGN
from ...formula.precision import Evaluated
from ..formulas.claims import Claim
from ..formulas.equation import Equation
from ..formulas.trial import Scopes, Trial
from .catalogue import Entry
from .derivatives import Derivatives, Form

DEFINITION = "its definition"

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Rule:
    """One way to a symbol's value."""

    name: str
    way: tree.Node | Form
    inputs: tuple[str, ...]
    source: str  # the label of a printed equation, or words
    equation: str = ""  # which has to pass the test first


class Derivation:
    """The members of one equation, and the ways to their symbols."""

    def __init__(self, entry: Entry, equation: Equation, book: Sequence[Entry]) -> None:
        self.entry, self.book, self.setting = entry, book, entry.claim.setting
        self.derivatives = Derivatives(self.setting, entry.symbols.get("diff", "d"))
        self.members = [self.derivatives.named(m.root, printed=True) for m in equation.members]
        self.needs = [self.names(member) for member in self.members]
        self._passed: dict[str, bool] = {}
        self._scopes: Scopes = {}

    def names(self, node: tree.Node) -> tuple[str, ...]:
        """Those that need a value. Where a work has an e or a π of its own, it is no constant."""
        return self._variable(tree.free_names(node))

    def _variable(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(n for n in names if n not in CONSTANTS or n in self.setting))

    def symbols(self, names: Iterable[str]) -> list[str]:
        """The names as a reader knows them: for a sum, the symbols that go into it."""
        found: list[str] = []
        for name in names:
            unnamed = name in self.derivatives.calls and name not in self.derivatives.of
            found += self._form(name).inputs if unnamed else [name]
        return list(dict.fromkeys(found))

    def steps_to(
        self, needs: Sequence[Sequence[str]], given: Collection[str]
    ) -> list[list[Rule] | None]:
        """For each list of names the rules to apply, in order; None if they do not suffice."""
        if all(name in given for names in needs for name in names):
            return [[] for _ in needs]
        while True:
            chosen = self._chosen(given)
            found = [_needed(names, given, chosen) for names in needs]
            if all(self._passes(rule) for rules in found for rule in rules or ()):
                return found

    def _chosen(self, given: Collection[str]) -> dict[str, Rule]:
        """For every symbol within reach, the first of the rules with the fewest steps."""
        chosen: dict[str, Rule] = {}
        known, waiting = set(given), [r for r in self._rules if self._passed.get(r.equation, True)]
        while ready := [r for r in waiting if r.name not in known and known.issuperset(r.inputs)]:
            for rule in ready:
                chosen.setdefault(rule.name, rule)
            known.update(chosen)
        return chosen

    def _passes(self, rule: Rule) -> bool:
        if rule.equation and rule.equation not in self._passed:
            trial = Trial(Claim(self.setting), 0, self._scopes)
            try:
                outcome = trial.run(Equation(rule.equation), whole=False)
                self._passed[rule.equation] = outcome.holds and not outcome.rounded
            except InputError:
                self._passed[rule.equation] = False
        return self._passed.get(rule.equation, True)

    @cached_property
    def _rules(self) -> list[Rule]:
        at = self.book.index(self.entry)
        nearest = sorted(range(len(self.book)), key=lambda n: abs(n - at))
        rules = [rule for n in nearest if n != at for rule in self._printed(self.book[n])]
        for name, definition in self.setting.definitions.items():
            way = self.derivatives.named(definition.root, printed=False)
            rules.append(Rule(name, way, self.names(way), DEFINITION))
        for name in self.derivatives.calls:
            form = self._form(name)
            rules.append(Rule(name, form, form.inputs, DEFINITION))
        if DOUBLE_SIGN not in self.setting:
            rules.append(Rule(DOUBLE_SIGN, tree.Number((), Fraction(1), "1"), (), "default"))
        return rules

    def _form(self, name: str) -> Form:
        form = Form.of(self.derivatives.calls[name], self.setting)
        return Form(form.call, form.setting, self._variable(form.inputs))

    def _printed(self, entry: Entry) -> Iterator[Rule]:
        """An equation with a free ± holds for one of the signs, and so gives no value."""
        equation = entry.equation
        if not equation or entry.claim.small or not self._variable(equation.names):
            return
        if not all(name in self.setting for name in self._variable(equation.names)):
            return
        members = equation.members
        ways = [self.derivatives.named(member.root, printed=True) for member in members]
        for end in {0, len(members) - 1}:
            subject, inverse = self._solved_for(ways[end])
            for member, way in zip(members, ways, strict=True) if subject else ():
                if subject not in (inputs := self.names(way)):
                    way = tree.Call((way,), inverse) if inverse else way
                    text = f"{members[end].text} = {member.text}"
                    yield Rule(subject, way, inputs, entry.label, text)

    def _solved_for(self, member: tree.Node) -> tuple[str, str]:
        """The symbol that a member gives, and by which function. A cosine gives its angle only
        if that is defined by ``acos``, so that the quadrant is not a guess; and so on."""
        if isinstance(member, tree.Name):
            return member.name, ""
        if isinstance(member, tree.Call) and isinstance(
            angle := (*member.operands, None)[0], tree.Name
        ):
            definition = self.setting.definitions.get(angle.name)
            inverse = getattr(definition and definition.root, "function", "")
            if inverse == f"a{member.function}":
                return angle.name, inverse
        return "", ""


def _needed(
    names: Sequence[str], given: Collection[str], chosen: dict[str, Rule]
) -> list[Rule] | None:
    if any(name not in given and name not in chosen for name in names):
        return None
    wanted = set(names)
    for rule in reversed(chosen.values()):
        if rule.name in wanted:
            wanted.update(rule.inputs)
    return [rule for rule in chosen.values() if rule.name in wanted]


class Derived(Formula):
    """Trees, each with the rules that come before it, as one formula with a list for its value;
    for one tree, with a number. ``inputs`` has the symbol behind each of its names, and ``fixed``
    the values of further symbols."""

    def __init__(
        self,
        text: str,
        parts: Sequence[tuple[tree.Node, Sequence[Rule]]],
        inputs: Mapping[str, str],
        fixed: Mapping[str, Value],
    ) -> None:
        super().__init__(text, tree.List(tuple(tree.Name((), name) for name in inputs)))
        self.parts, self.inputs, self.fixed = parts, inputs, fixed

    def evaluate(self, values: Mapping[str, Value] | None = None) -> Value:
        return self.settle(values, mp.dps)

    def decide(
        self, values: Mapping[str, Value] | None, digits: int, question: Callable[[Evaluated], T]
    ) -> T:
        given = {**self.fixed, **{self.inputs[name]: x for name, x in (values or {}).items()}}

        def answer(start: Evaluated) -> T:
            evaluator = start.evaluator
            known = {
                name: evaluator.value(x.root) if isinstance(x, Formula) else x
                for name, x in given.items()
            }
            found, done = [], dict[Rule, Value]()
            for root, rules in self.parts:
                evaluator.values = scope = dict(known)
                for rule in rules:
                    if rule not in done:
                        done[rule] = _remembered(_applied(rule, evaluator))
                    scope[rule.name] = done[rule]
                found.append(evaluator.number(root))
            return question(Evaluated(tuple(found) if found[1:] else found[0], evaluator))

        return Formula("0").decide({}, digits, answer)


def _applied(rule: Rule, evaluator: BallEvaluator) -> Value:
    try:
        if isinstance(rule.way, tree.Node):
            return evaluator.value(rule.way)
        name = rule.way.call.function
        function = Function(name, "...", rule.way, takes_exact=True, structured=True)
        return evaluator.call(function, list(map(evaluator.name, rule.inputs)))
    except Undefined as why:
        if type(why) is not Undefined or "`" in rule.name:
            raise
        raise Undefined(f"in {rule.name}, by {rule.source}, {why}") from None


def _remembered(value: Value) -> Value:
    """Many later symbols use one, and mpmath is to compute it once for each precision."""
    if type(value) is tuple:
        return tuple(map(_remembered, value))
    if not isinstance(value, Inexact):
        return value
    at = cache(lambda _bits: computed(value))
    return Inexact(value.ball, lambda: at(mp.prec))
