"""A formula, and its value at a precision that rises until the value is sure."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeVar

from mpmath import mp

from ..errors import InputError, quoted
from ..notation import Printed, Unreadable, read_number
from . import tree
from .evaluator import CONSTANTS, Evaluator
from .parser import parse
from .precision import Evaluated, decided
from .values import Value

T = TypeVar("T")


class Settled(NamedTuple):
    value: Value
    doubt: str  # why its digits are estimated; empty if they are proved


class Formula:
    """A parsed formula.

    Values are given by name, as ``int``, ``Fraction`` or ``mpf``, as a result of another formula,
    as a ``Formula``, or as a function of no arguments that works at the current precision.

    >>> Formula("x^2 / 3").evaluate({"x": 2})
    Fraction(4, 3)
    """

    def __init__(self, text: str, root: tree.Node | None = None) -> None:
        self.text = text.strip()
        self.root = parse(self.text) if root is None else root

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    @cached_property
    def all_names(self) -> tuple[str, ...]:
        """The names in it, in order; a value given for ``pi`` or ``e`` hides that constant."""
        return tuple(dict.fromkeys(tree.free_names(self.root)))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names that need a value."""
        return tuple(name for name in self.all_names if name not in CONSTANTS)

    @cached_property
    def functions(self) -> set[str]:
        return {node.function for node in tree.walk(self.root) if isinstance(node, tree.Call)}

    @property
    def is_logarithm(self) -> bool:
        """Whether it has a logarithm anywhere in it."""
        return bool(self.functions & {"log10", "ln", "log2"})

    @property
    def antilogarithm(self) -> "Formula | None":
        """For ``log10(X)`` the formula X, unless X is ``abs(...)`` and so has no sign."""
        if not (isinstance(self.root, tree.Call) and self.root.function == "log10"):
            return None
        inner = self.root.operands[0]
        unsigned = isinstance(inner, tree.Call) and inner.function in ("abs", "fabs")
        return None if unsigned else Formula(self.text, inner)

    def changed(self, change: Callable[[tree.Node], tree.Node]) -> "Formula":
        """The formula with ``change`` applied to every node. It keeps its text."""
        return Formula(self.text, tree.rebuild(self.root, change))

    def substitute(self, formulas: Mapping[str, "Formula"]) -> "Formula":
        """The formula with other formulas in place of some names."""
        trees = {name: formula.root for name, formula in formulas.items()}
        return Formula(self.text, tree.substituted(self.root, trees))

    def evaluate(self, values: Mapping[str, Value] | None = None) -> Value:
        """The value at the current precision of mpmath, with no bound on its error."""
        if self.functions & tree.BINDING:
            return self.settle(values, mp.dps)
        return Evaluator(_with_trees(values), nudge=False).value(self.root)

    def decide(
        self, values: Mapping[str, Value] | None, digits: int, question: Callable[[Evaluated], T]
    ) -> T:
        """Raise the precision from ``digits`` until the question has an answer."""
        return decided(self.root, _with_trees(values), digits, question)

    def settled(self, values: Mapping[str, Value] | None = None, digits: int = 30) -> Settled:
        """The value, such that each number in it is rounded rightly to ``digits``."""
        return self.decide(values, digits, lambda it: Settled(it.settled(digits), it.doubt))

    def settle(self, values: Mapping[str, Value] | None = None, digits: int = 30) -> Value:
        return self.settled(values, digits).value


def _with_trees(values: Mapping[str, Value] | None) -> dict[str, Value]:
    return {name: x.root if isinstance(x, Formula) else x for name, x in (values or {}).items()}


def value_of(cell: Printed) -> Fraction | Formula:
    """The number that a cell stands for, exactly: as a formula if it is given by its logarithm."""
    figures = cell.value - cell.tens()
    if not cell.by_logarithm:
        return figures
    number = Formula("-10^x" if cell.negated else "10^x").root
    return Formula(cell.text, tree.substituted(number, {"x": tree.Number((), figures, cell.text)}))


def given_value(name: str, given: Value, option: str = "--let") -> Value:
    """What a user gives for a name: a number in any notation, or a formula without names."""
    if not isinstance(given, str):
        return Fraction(given) if isinstance(given, float) else given
    try:
        return value_of(read_number(given))
    except Unreadable:
        with suppress(InputError):
            if not (formula := Formula(given)).names:
                return formula
    raise InputError(
        f"{option} {name}: {quoted(given)} is neither a number nor a formula without names"
    )
