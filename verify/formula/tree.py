"""The nodes of a parsed formula."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from ..errors import InputError

BINDING = frozenset({"sum", "solve", "integral"})  # each gives a name values of its own


@dataclass(frozen=True)
class Node:
    """Every node keeps its sub-formulas in ``operands``."""

    operands: tuple["Node", ...]


@dataclass(frozen=True)
class Number(Node):
    value: Fraction
    text: str


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Chain(Node):
    """A sum or a product: ``operators[k]``, one of + - * /, stands before ``operands[k + 1]``."""

    operators: tuple[str, ...]


@dataclass(frozen=True)
class Negative(Node):
    pass


@dataclass(frozen=True)
class Power(Node):
    pass


@dataclass(frozen=True)
class Call(Node):
    function: str


@dataclass(frozen=True)
class List(Node):
    pass


@dataclass(frozen=True)
class Field(Node):
    """``result.name``"""

    name: str


@dataclass(frozen=True)
class Item(Node):
    """``result[index]``, counted from 1."""


def walk(node: Node) -> Iterator[Node]:
    """A node and all below it, in the order they are written."""
    yield node
    for operand in node.operands:
        yield from walk(operand)


def form_variable(node: Call) -> str:
    """The name that a ``diff``, ``sum``, ``solve`` or ``integral`` varies."""
    if not isinstance(variable := node.operands[1], Name):
        raise InputError(f"the second argument of {node.function} must be a name")
    return variable.name


def bound_name(node: Node) -> str | None:
    """The name to which a ``sum``, ``solve`` or ``integral`` gives values in its first argument."""
    if isinstance(node, Call) and node.function in BINDING:
        return form_variable(node)
    return None


def free_names(node: Node) -> Iterator[str]:
    """The names that get their values from outside, in the order they are written."""
    operands = node.operands
    if isinstance(node, Name):
        yield node.name
    elif bound := bound_name(node):
        yield from (name for name in free_names(operands[0]) if name != bound)
        operands = operands[2:]
    for operand in operands:
        yield from free_names(operand)


def substituted(node: Node, trees: Mapping[str, Node]) -> Node:
    """A tree with others in place of some free names."""
    if isinstance(node, Name):
        return trees.get(node.name, node)
    operands = node.operands
    if bound := bound_name(node):
        own = Name((), bound + "`")  # no name in the other trees can be written so
        inner = substituted(operands[0], {**trees, bound: own}), own
        return replace(node, operands=(*inner, *(substituted(n, trees) for n in operands[2:])))
    return replace(node, operands=tuple(substituted(n, trees) for n in operands))


def rebuild(node: Node, change: Callable[[Node], Node]) -> Node:
    """A tree with ``change`` applied to every node, from the leaves up."""
    return change(replace(node, operands=tuple(rebuild(n, change) for n in node.operands)))
