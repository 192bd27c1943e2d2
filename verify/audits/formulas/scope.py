"""Evaluation at one point and one precision, with derivatives, sums and roots."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import comb

from mpmath import mp, mpf

from ....reference.precision import real
from ....reference.roots import bracketed_root
from ...errors import InputError
from ...formula import Undefined, Value, tree
from ...formula.evaluator import OPERATORS, Evaluator, as_number
from ...formula.values import checked
from .setting import Setting

DERIVATIVE_ORDER = 6  # counted over all the derivatives that enclose one another
SUM_TERMS = 1_000
INNER_EVALUATIONS = 20_000  # by diff, sum and solve together, for one formula at one point
_KEPT = 64  # inner scopes that a scope remembers
_GUARD_BITS = 20


@dataclass
class Effort:
    """Counts the inner evaluations of one formula at one point."""

    spent: int = 0

    def spend(self) -> None:
        self.spent += 1
        if self.spent > INNER_EVALUATIONS:
            raise InputError(
                f"diff, sum and solve need more than {INNER_EVALUATIONS:,} evaluations "
                "at one point, which is the limit"
            )


class Scope(Evaluator):
    """The values of a setting's names at a point, each computed when first needed.

    An inner scope fixes one name at a value of its own. It takes from the outer scope whatever
    does not depend on that name.
    """

    def __init__(self, setting: Setting, point: int, bits: int, *, nudge: bool) -> None:
        super().__init__({}, nudge=nudge)
        self.setting = setting
        self.point = point
        self.bits = bits
        self.effort = Effort()
        self.outer: Scope | None = None
        self.varied = ""
        self.derivatives = 0
        self.fixed: dict[str, Value] = {}
        self.known: dict[str | tuple[str, str], Value] = {}
        self.inner: dict[tuple[str, Value, int], Scope] = {}

    def evaluate(self, node: tree.Node) -> Value:
        """A number, at this scope's own precision."""
        with mp.workprec(self.bits):
            return self.number(node)

    def fixing(self, name: str, value: Value, derivatives: int = 0) -> "Scope":
        """The inner scope for ``name = value``, with the extra digits that derivatives need."""
        self.effort.spend()
        key = name, value, derivatives
        if scope := self.inner.get(key):
            return scope
        bits = self.bits + (derivatives and derivatives * self.bits // 2 + _GUARD_BITS)
        scope = Scope(self.setting, self.point, bits, nudge=self.nudge)
        scope.outer, scope.varied, scope.effort = self, name, self.effort
        scope.derivatives = self.derivatives + derivatives
        scope.fixed = self.fixed | {name: value}
        if len(self.inner) < _KEPT:
            self.inner[key] = scope
        return scope

    def name(self, name: str) -> Value:
        if name in self.fixed:
            return self.fixed[name]
        if name not in self.known:
            self.known[name] = self._computed(name)
        return self.known[name]

    def _computed(self, name: str) -> Value:
        setting = self.setting
        if self.outer and name in setting and self.varied not in setting.reach(name):
            with mp.workprec(self.outer.bits):
                return self.outer.name(name)
        if name in setting.variables:
            value = setting.drawn(name, self.point)
            return value if value.denominator == 1 else self.inexact(value)
        if name not in setting.definitions:
            return super().name(name)
        return self.value(setting.definitions[name].root)

    def value(self, node: tree.Node) -> Value:
        if type(node) is tree.Name:
            return self.name(node.name)
        if type(node) is tree.Chain and not self.nudge:
            return self.chain(node)[0]
        if type(node) is tree.Call and len(node.operands) == 1:
            argument = node.operands[0]
            if type(argument) is tree.Name:  # cos(i) and its like recur in formula after formula
                key = node.function, argument.name
                if key not in self.known:
                    self.known[key] = super().value(node)
                return self.known[key]
        return super().value(node)

    def number(self, node: tree.Node) -> Value:
        value = self.value(node)
        return value if type(value) is mpf else as_number(value)

    def chain(self, node: tree.Chain) -> tuple[Value, list[Value]]:
        """A sum or a product, and its operands. Only the end result is checked, for speed."""
        operands = [self.number(operand) for operand in node.operands]
        result = operands[0]
        for sign, operand in zip(node.operators, operands[1:], strict=True):
            if type(result) is mpf and type(operand) is mpf and sign != "/" and not self.nudge:
                result = OPERATORS[sign](result, operand)
            else:
                result = self.combine(result, sign, operand)
        return checked(result, "the result"), operands

    def measured(self, node: tree.Node) -> tuple[Value, Value]:
        """A number, and its size; for a sum, the size of its largest term."""
        if type(node) is tree.Chain and node.operators[0] in "+-":
            value, terms = self.chain(node)
            return real(value), max(abs(real(term)) for term in terms)
        value = real(self.number(node))
        return value, abs(value)

    def form(self, node: tree.Call) -> Value:
        numbers = [self.number(operand) for operand in node.operands[2:]]
        forms: dict[str, Callable[..., Value]] = {
            "diff": self._derivative,
            "sum": self._sum,
            "solve": self._root,
        }
        if node.function not in forms:
            raise InputError(f"{node.function} cannot be used in a description's [[formulas]]")
        result = forms[node.function](node.operands[0], tree.form_variable(node), *numbers)
        return self.taken(result, node.function)

    def _derivative(self, body: tree.Node, name: str, order: Value = 1) -> Value:
        """A central difference, whose step is so small that its error is that of rounding."""
        if order != int(order) or not 1 <= order <= DERIVATIVE_ORDER - self.derivatives:
            raise InputError(f"the order of a derivative runs from 1 to {DERIVATIVE_ORDER} in all")
        order, x = int(order), real(self.number(tree.Name((), name)))
        half_step = mp.ldexp(1, -self.bits // 2)
        weights, values = [], []
        for k in range(order + 1):
            shifted = mp.fadd(x, (order - 2 * k) * half_step, exact=True)
            weights.append((-1) ** k * comb(order, k))
            values.append(self.fixing(name, shifted, order).evaluate(body))
        with mp.workprec(self.bits * (order + 2) // 2 + _GUARD_BITS):
            total = mp.fdot(weights, map(real, values))
        return total / (2 * half_step) ** order

    def _sum(self, body: tree.Node, name: str, first: Value, last: Value) -> Value:
        if not all(isinstance(end, Fraction) and end.denominator == 1 for end in (first, last)):
            raise InputError("a sum runs between whole numbers")
        if last - first >= SUM_TERMS:
            raise InputError(f"a sum may have {SUM_TERMS:,} terms at most")
        total: Value = Fraction(0)
        for k in range(int(first), int(last) + 1):
            total = self.combine(total, "+", self.fixing(name, Fraction(k)).evaluate(body))
        return total

    def _root(self, body: tree.Node, name: str, low: Value, high: Value) -> Value:
        tried: list[tuple[Value, Value]] = []

        def value_and_secant(x: Value) -> tuple[Value, Value]:
            y = real(self.fixing(name, x).evaluate(body))
            before, was = tried[-1] if tried else (x, y)
            tried.append((x, y))
            return y, (y - was) / (x - before) if x != before else 0

        try:
            root = bracketed_root(value_and_secant, *sorted([real(low), real(high)]))
        except InputError:
            raise
        except ValueError:
            raise Undefined("solve finds no change of sign there") from None
        largest = max(abs(y) for _, y in tried[:2])
        if min(abs(y) for _, y in tried) > mp.ldexp(largest, -self.bits // 2):
            raise Undefined("solve finds a pole or a jump there, not a root")
        return root
