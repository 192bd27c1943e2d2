"""A formula as a function of one of its names, for ``solve`` and ``integral``."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Generic, Protocol, TypeVar

from flint import acb, arb

from . import tree
from .evaluator import OPERATORS
from .functions import lookup
from .inexact import Inexact, Undecided, enclosure
from .values import TooCostly, Undefined, Value

_TERMS = 200  # of a sum that is written out; a longer one would make each bound slow
_LARGEST_ARGUMENT = 10**4  # up to which Arb's special functions need no watch on their time

T = TypeVar("T")


class Context(Protocol):
    """What is needed of the evaluator in balls."""

    last: bool
    doubt: str
    by_arb: set[str]
    ladder: Sequence[int]
    seconds: float
    started: float

    def number(self, node: tree.Node) -> Value: ...

    def at(self, node: tree.Node, name: str, x: Value) -> Value: ...

    def take(self, x: Inexact) -> None: ...


def undecided_at(context: Context, node: tree.Node, name: str, x: Value) -> arb:
    """The formula at one point, with nothing taken to lie on a critical point."""
    last, context.last = context.last, False
    try:
        return enclosure(context.at(node, name, x))
    finally:
        context.last = last


def unrolled(context: Context, node: tree.Node, name: str) -> tree.Node:
    """The tree with the short sums that depend on the name written out."""
    if name not in tree.free_names(node):
        return node
    if not (index := tree.bound_name(node)):
        return replace(node, operands=tuple(unrolled(context, n, name) for n in node.operands))
    assert isinstance(node, tree.Call)
    body, _, *ends = node.operands
    inner = any(map(tree.bound_name, tree.walk(body)))
    if node.function != "sum" or inner or any(name in tree.free_names(end) for end in ends):
        return node
    first, last = map(context.number, ends)
    whole = all(isinstance(end, Fraction) and end.denominator == 1 for end in (first, last))
    if not (whole and 0 < last - first < _TERMS):
        return node
    counts = (tree.Number((), Fraction(k), str(k)) for k in range(int(first), int(last) + 1))
    terms = tuple(tree.substituted(body, {index: k}) for k in counts)
    return tree.Chain(terms, ("+",) * (len(terms) - 1))


class Varying(ABC, Generic[T]):
    """Evaluates trees for many values of one name. What does not depend on it is computed once."""

    unknown: T

    def __init__(self, context: Context, name: str) -> None:
        self.context, self.name = context, name
        self._constants: dict[int, tuple[tree.Node, T | None]] = {}

    @abstractmethod
    def constant(self, ball: arb) -> T: ...

    @abstractmethod
    def combine(self, left: T | Fraction, sign: str, right: T | Fraction) -> T: ...

    @abstractmethod
    def power(self, base: T, exponent: T) -> T: ...

    @abstractmethod
    def call(self, name: str, arguments: Sequence[T]) -> T: ...

    def apply(self, name: str, *arguments: T) -> T:
        spelled = lookup(name).spelled
        return spelled(self, *arguments) if spelled else self.call(name, arguments)

    def own(self, x: T | Fraction) -> T:
        return self.constant(enclosure(x)) if isinstance(x, Fraction) else x

    def at(self, node: tree.Node, x: T) -> T:
        if id(node) not in self._constants:
            self._constants[id(node)] = node, self._fixed(node)
        if (fixed := self._constants[id(node)][1]) is not None:
            return fixed
        match node:
            case tree.Name():
                return x
            case tree.Chain():
                result = self.at(node.operands[0], x)
                for sign, operand in zip(node.operators, node.operands[1:], strict=True):
                    result = self.combine(result, sign, self.at(operand, x))
                return result
            case tree.Negative():
                return self.combine(Fraction(0), "-", self.at(node.operands[0], x))
            case tree.Power():
                return self.power(self.at(node.operands[0], x), self.at(node.operands[1], x))
            case tree.Call() if not (tree.bound_name(node) or lookup(node.function).structured):
                return self.apply(node.function, *(self.at(n, x) for n in node.operands))
        return self.other(node, x)

    def other(self, node: tree.Node, x: T) -> T:
        """A node that is no operation on single numbers."""
        return self.unknown

    def _fixed(self, node: tree.Node) -> T | None:
        if self.name in tree.free_names(node):
            return None
        try:
            return self.constant(enclosure(self.context.number(node)))
        except TooCostly:
            raise
        except (Undefined, Undecided):  # a derivative may have parts without a value
            return self.unknown


class ComplexEvaluator(Varying[acb]):
    """All values on a complex box. They are finite only if the formula is analytic there, and
    real for real arguments."""

    unknown = acb(arb.nan())

    def takes(self, node: tree.Node) -> bool:
        """Whether every function that depends on the name has a complex form."""
        if self.name not in tree.free_names(node):
            return True
        if isinstance(node, tree.Call):
            known = lookup(node.function).analytic or lookup(node.function).spelled
        else:
            known = not isinstance(node, tree.Field | tree.Item | tree.List)  # type: ignore[assignment]
        return bool(known) and all(map(self.takes, node.operands))

    def constant(self, ball: arb) -> acb:
        return acb(ball)

    def combine(self, left: acb | Fraction, sign: str, right: acb | Fraction) -> acb:
        result: acb = OPERATORS[sign](self.own(left), self.own(right))
        return result

    def power(self, base: acb, exponent: acb) -> acb:
        whole = exponent.imag.is_zero() and exponent.real.is_integer()
        return base**exponent if base.is_finite() and (whole or base.real > 0) else self.unknown

    def call(self, name: str, arguments: Sequence[acb]) -> acb:
        function = lookup(name)
        if not (function.analytic and all(map(acb.is_finite, arguments))):
            return self.unknown
        if (size := function.cheap_up_to) is not None and not all(
            abs(x) < max(size, _LARGEST_ARGUMENT) for x in arguments
        ):
            return self.unknown
        result: acb | None = function.analytic(*arguments)
        return self.unknown if result is None else result
