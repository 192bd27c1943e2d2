"""One evaluation of a tree in mpmath at the current precision, with no bound on its error."""

import operator
import random
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import partial

from mpmath import mp, mpf

from ...reference.precision import real
from ..errors import InputError, hint, quoted
from ..notation.decimals import exact
from . import tree
from .cost import patience, run
from .functions import FORMS, Function, lookup, rationals
from .functions.elementary import power
from .functions.rules import POLE, Rule
from .values import Pole, Undefined, Value, ball_of, checked, is_number

CONSTANTS = {"pi": mp.pi, "π": mp.pi, "e": mp.e, "euler": mp.euler}

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_seeded = random.Random(1809)
NUDGES = [_seeded.choice((-1, 1)) * size for size in _seeded.sample(range(32, 256), 223)]
_NOISE_BITS = 24


class Evaluator:
    """Evaluates with exact rationals as far as they go, then with mpmath.

    With ``nudge``, every inexact intermediate value is moved by some hundred units in its last
    bit. How far that moves the result shows what cancellation has left of it, even where a
    small term is lost altogether and two precisions would agree on the wrong answer.
    """

    def __init__(self, values: Mapping[str, Value], *, nudge: bool) -> None:
        self.values = values
        self.nudge = nudge
        self.count = 0

    def value(self, node: tree.Node) -> Value:
        match node:
            case tree.Number():
                return node.value
            case tree.Name():
                return self.name(node.name)
            case tree.Call() if node.function in FORMS:
                return self.form(node)
            case tree.Call():
                return self.call(lookup(node.function), [self.value(n) for n in node.operands])
            case tree.Chain():
                result = self.number(node.operands[0])
                for sign, operand in zip(node.operators, node.operands[1:], strict=True):
                    result = self.combine(result, sign, self.number(operand))
                return result
            case tree.Negative():
                return -self.number(node.operands[0])
            case tree.Power():
                return self.power(*map(self.number, node.operands))
            case tree.Field():
                whole = self.value(node.operands[0])
                return self.picked(whole, partial(_field, name=node.name), node.name)
            case tree.Item():
                whole, index = self.value(node.operands[0]), self.index(node.operands[1])
                return self.picked(whole, partial(_item, index=index), "the item")
        return tuple(self.value(operand) for operand in node.operands)

    def form(self, node: tree.Call) -> Value:
        raise InputError(f"{node.function} can be used in a description's [[formulas]] only")

    def number(self, node: tree.Node) -> Value:
        return as_number(self.value(node))

    def index(self, node: tree.Node) -> Value:
        return self.number(node)

    def picked(self, whole: Value, pick: Callable[[Value], Value], source: str) -> Value:
        return self.taken(pick(whole), source)

    def name(self, name: str) -> Value:
        if name not in self.values:
            if name in CONSTANTS:
                return self.taken(+CONSTANTS[name], name)
            raise InputError(f"{quoted(name)} has no value{hint(name, list(self.values))}")
        value = self.values[name]
        if isinstance(value, tree.Node):
            return self.value(value)
        return self.taken(value(), name) if callable(value) else checked(value, name)

    def taken(self, value: Value, source: str) -> Value:
        """A fresh result, checked and nudged."""
        value = checked(value, source)
        if self.nudge and isinstance(value, mpf):
            self.count += 1
            return value + mp.ldexp(value * NUDGES[self.count % len(NUDGES)], -mp.prec)
        return value

    def inexact(self, value: Value) -> Value:
        if not isinstance(value, Fraction):
            return value
        fits = value.denominator.bit_count() == 1 and value.numerator.bit_length() <= mp.prec
        return real(value) if fits else self.taken(real(value), "")

    def combine(self, left: Value, sign: str, right: Value) -> Value:
        if sign == "/" and not right:
            raise Pole("it divides by zero there")
        if not (isinstance(left, Fraction) and isinstance(right, Fraction)):
            left, right = self.inexact(left), self.inexact(right)
        return self.taken(OPERATORS[sign](left, right), sign)

    def power(self, base: Value, exponent: Value) -> Value:
        if not base and exponent < 0:
            raise Pole("it divides by zero there")
        if isinstance(base, Fraction) and isinstance(exponent, Fraction):
            result = rationals.power(base, exponent)
            if result is not None:
                return checked(result, "the power")
        if not (isinstance(exponent, Fraction) and exponent.denominator == 1):
            exponent = self.inexact(exponent)
        return self.taken(power(self.inexact(base), exponent), "the power")

    def apply(self, name: str, *arguments: Value) -> Value:
        return self.call(lookup(name), list(arguments))

    def call(self, function: Function, arguments: list[Value]) -> Value:
        if not function.structured:
            arguments = [as_number(argument) for argument in arguments]
        if function.spelled:
            return function.spelled(self, *arguments)
        for rule in function.rules:
            if rule.argument < len(arguments):
                arguments[rule.argument] = self.ruled(function, rule, arguments)
        if (result := rational_value(function, arguments)) is not None:
            return checked(result, function.name)
        if not function.takes_exact:
            arguments = [self.inexact(argument) for argument in arguments]
        return self.taken(run(function, "computed", arguments, patience(mp.dps)), function.name)

    def ruled(self, function: Function, rule: Rule, arguments: list[Value]) -> Value:
        """An argument; one within rounding error of a jump is taken to lie on it."""
        x = arguments[rule.argument]
        at = exact(x)
        if rule.unless and rule.unless([ball_of(exact(each)) for each in arguments]):
            return x
        if rule.sharp and not isinstance(x, Fraction):
            # Beside another coordinate, as in atan2, small means small against that.
            size = max(abs(real(each)) for each in arguments) if rule.unless else max(abs(x), 1)
            if abs(real(at - (step := rule.nearest(at)))) <= mp.ldexp(size, _NOISE_BITS - mp.prec):
                x = at = step
        refuse(function, rule, at)
        return x


def refuse(function: Function, rule: Rule, x: Fraction) -> None:
    """Raise ``Undefined`` if the rule leaves the function without a value at x."""
    if why := rule.refusal(x, ""):
        kind = Pole if why == POLE else Undefined
        raise kind(f"{function.name} {rule.refusal(x, function.names[rule.argument])}")


def rational_value(function: Function, arguments: list[Value]) -> Value:
    if function.rational and all(isinstance(x, Fraction) for x in arguments):
        return function.rational(*arguments)
    return None


def as_number(value: Value) -> Value:
    """The value, which has to be a single number."""
    if is_number(value):
        return value
    if value is None:
        raise Undefined("that result does not exist there")
    if is_dataclass(value):
        names = ", ".join("." + field.name for field in fields(value))
        raise InputError(f"a result with several values stands for a number; pick one of {names}")
    if isinstance(value, tuple):
        raise InputError("a list stands for a number; pick an item with [1], [2], ...")
    raise InputError(f"{quoted(str(value))} is not a number")


def _field(value: Value, name: str) -> Value:
    known = [field.name for field in fields(value)] if is_dataclass(value) else []
    if name not in known and not (known and isinstance(getattr(type(value), name, 0), property)):
        ending = f"; it has {', '.join(known)}" if known else ""
        raise InputError(f"the result has no field {quoted(name)}{ending}")
    return getattr(value, name)


def _item(value: Value, index: Value) -> Value:
    if not isinstance(value, tuple):
        raise InputError("only a list has items [1], [2], ...")
    if index != int(index) or index < 1:
        raise InputError("items are counted 1, 2, ...")
    if index > len(value):
        raise Undefined(f"there are only {len(value)} results there")
    return value[int(index) - 1]
