"""One evaluation of a tree in exact rationals and ball arithmetic, which bounds its error."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import is_dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial

from flint import arb, ctx
from mpmath import mp, mpf

from ...reference.precision import real
from ...reference.roots import to_ball, to_mpf
from .. import limits
from . import calls, cost, integrating, solving, tree
from .estimates import compared, estimate, estimated_number
from .evaluator import CONSTANTS, OPERATORS, Evaluator, as_number, rational_value, refuse
from .functions import Function, lookup, rationals
from .functions.elementary import power, power_ball
from .functions.rules import POLE, Irrational, Points, Rule, Whole
from .inexact import (
    Composite,
    Inexact,
    Undecided,
    computed,
    enclosure,
    indistinct,
    is_lossy,
    is_narrow,
)
from .values import (
    EXACT_BITS,
    LARGEST,
    Pole,
    TooCostly,
    Undefined,
    Value,
    checked,
    finite,
    is_unwieldy,
    middle,
    too_large,
)

BALL_CONSTANTS = {"pi": arb.pi, "π": arb.pi, "e": arb.const_e, "euler": arb.const_euler}
TAKEN = "a value too near a zero, a tie or a jump to tell is taken to lie on it"
INNER_EVALUATIONS = 50_000  # by sum, solve and integral together

_WIDEST_BITS = limits.MAGNITUDE_WITHIN * 10 // 3
_WIDEST = arb((1, _WIDEST_BITS))
_ZERO, _WHOLE = Points(0), Whole(None)


class BallEvaluator(Evaluator):
    """Gives a ``Fraction`` or an ``Inexact`` for each number, at Arb's current precision.

    A ball that reaches across a critical point raises ``Undecided``; if this is the ``last``
    precision, it is taken to be that point unless it is lossy. ``doubt`` says why the result is not
    proved.
    """

    def __init__(
        self, values: Mapping[str, Value], ladder: Sequence[int], seconds: float, *, last: bool
    ) -> None:
        super().__init__(values, nudge=False)
        self.ladder = ladder  # the precisions that may be tried, in bits
        self.seconds = seconds
        self.last = last
        self.doubt = ""
        self.by_arb: set[str] = set()  # the functions whose values mpmath did not compute
        self.started = cost.clock()

    def value(self, node: tree.Node) -> Value:
        if type(node) is tree.Chain:
            return self.chain([self.number(operand) for operand in node.operands], node.operators)
        return super().value(node)

    def number(self, node: tree.Node) -> Value:
        return as_single(self.value(node))

    def index(self, node: tree.Node) -> Value:
        x = self.clear_of(_WHOLE, self.number(node))
        return x if isinstance(x, Fraction) else Fraction(1, 2)

    def name(self, name: str) -> Value:
        if name not in self.values and name in CONSTANTS:
            return Inexact(BALL_CONSTANTS[name](), lambda: +CONSTANTS[name])
        value = self.values.get(name)
        if name not in self.values or isinstance(value, tree.Node):
            return super().name(name)
        if callable(value):
            return self.estimated(Function(name, "", value, structured=True), [])
        return self.taken(value, name)

    def at(self, node: tree.Node, name: str, x: Value) -> Value:
        """A number, with a value for one name more."""
        self.count += 1
        if self.count > INNER_EVALUATIONS:
            raise TooCostly(
                f"sum, solve and integral need more than {INNER_EVALUATIONS:,} evaluations "
                "there, which is the limit"
            )
        outer, self.values = self.values, {**self.values, name: x}
        try:
            return self.number(node)
        finally:
            self.values = outer

    def form(self, node: tree.Call) -> Value:
        if (name := tree.bound_name(node)) is None:
            return super().form(node)
        body = node.operands[0]
        first, last = (in_range(self.number(end)) for end in node.operands[2:])
        if node.function == "integral":
            return integrating.integral(self, node, first, last)
        if node.function == "solve":
            return solving.solve(self, body, name, first, last)
        ends = [self.clear_of(_WHOLE, end) for end in (first, last)]
        if not all(isinstance(end, Fraction) and end.denominator == 1 for end in ends):
            raise Undefined("a sum runs between whole numbers")
        terms = [self.at(body, name, Fraction(k)) for k in range(int(ends[0]), int(ends[1]) + 1)]
        return self.chain([Fraction(0), *terms], "+" * len(terms))

    def taken(self, value: Value, source: str) -> Value:
        """A value from outside, or an exact result. An ``mpf`` stands for just what it holds."""
        if isinstance(value, mpf):
            return self.enclosed(to_ball(finite(value, source)), lambda: value)
        if isinstance(value, Fraction) and is_unwieldy(value):
            return self.enclosed(+enclosure(value), real, (value,))
        if type(value) is tuple:
            return tuple(self.taken(item, source) for item in value)
        if is_dataclass(value) and not isinstance(value, Inexact | Composite):
            return Composite(lambda: value, (value,), False, ctx.prec)
        return checked(value, source)

    def enclosed(
        self,
        ball: arb,
        compute: Callable[..., Value],
        operands: Sequence[Value] = (),
        source: str = "",
    ) -> Value:
        if not ball.is_finite():
            raise Undecided
        if (size := abs(ball)) > _WIDEST:
            raise too_large(limits.MAGNITUDE_WITHIN)
        if ball.is_exact() and ball.man_exp()[1] > -EXACT_BITS and not size > LARGEST:
            return middle(ball)
        lossy = self.last and any(map(is_lossy, operands))
        return Inexact(ball, compute, tuple(operands), source, lossy)

    def take(self, x: Inexact) -> None:
        """Allow a number to be taken for the critical point in its ball, or raise."""
        if not (self.last and is_narrow(x.ball)):
            raise Undecided
        if x.lossy:
            raise indistinct(x.ball)
        self.doubt = TAKEN

    def clear_of(self, rule: Rule, x: Value) -> Value:
        """A number that is either clear of a rule's critical points, or exactly on one."""
        if isinstance(x, Fraction) or not rule.touched((in_range(x) if rule.endless else x).ball):
            return x
        self.take(x)
        return rule.nearest(middle(x.ball))

    def chain(self, operands: list[Value], signs: Sequence[str]) -> Value:
        result = operands[0]
        for sign, operand in zip(signs, operands[1:], strict=True):
            result = self.combine(result, sign, operand)
        if isinstance(result, Inexact) and len(signs) > 1:  # a long sum must not become a deep one
            return Inexact(result.ball, partial(_folded, signs), tuple(operands), "", result.lossy)
        return result

    def combine(self, left: Value, sign: str, right: Value) -> Value:
        if sign == "/" and (right := self.clear_of(_ZERO, right)) == 0:
            raise Pole("it divides by zero there")
        if isinstance(left, Fraction) and isinstance(right, Fraction):
            return self.taken(OPERATORS[sign](left, right), sign)
        ball = OPERATORS[sign](enclosure(left), enclosure(right))
        return self.enclosed(ball, partial(_folded, sign), (left, right))

    def power(self, base: Value, exponent: Value) -> Value:
        if not (isinstance(exponent, Fraction) and exponent.denominator == 1 and exponent >= 0):
            base = self.clear_of(_ZERO, base)
            if not enclosure(base) > 0:
                exponent = self.clear_of(_ZERO if base == 0 else _WHOLE, exponent)
                if base == 0 and enclosure(exponent) < 0:
                    raise Pole("it divides by zero there")
                if base == 0:
                    return Fraction(exponent == 0)
                if not isinstance(exponent, Fraction) or exponent.denominator > 1:
                    raise Undefined("the power has no real value there")
        if isinstance(base, Fraction) and isinstance(exponent, Fraction):
            result = rationals.power(base, exponent)
            if result is not None:
                return self.taken(result, "the power")
        x, y = enclosure(base), enclosure(exponent)
        if y * abs(x).log() > _WIDEST_BITS:
            raise too_large(limits.MAGNITUDE_WITHIN)
        return self.enclosed(power_ball(x, y), power, (base, exponent))

    def call(self, function: Function, arguments: list[Value]) -> Value:
        if function.structured:
            return self.structured(function, list(map(in_range, arguments)))
        arguments = list(map(as_single, arguments))
        if function.spelled:
            return function.spelled(self, *arguments)
        if function.undoes and (result := _undone(function, arguments[0])) is not None:
            return result
        for rule in function.rules:
            if rule.argument >= len(arguments):
                continue
            if rule.unless and rule.unless(list(map(enclosure, arguments))):
                continue
            x = arguments[rule.argument]
            if isinstance(rule, Irrational):
                if isinstance(x, Inexact) and rule.touched(x.ball):
                    self.take(x)
                    if rule.value is None:
                        raise Pole(f"{function.name} {POLE}")
                    return rule.value
                continue
            arguments[rule.argument] = x = self.clear_of(rule, x)
            refuse(function, rule, x if isinstance(x, Fraction) else middle(x.ball))
        if (result := rational_value(function, arguments)) is not None:
            return self.taken(result, function.name)
        return self.bounded(function, arguments)

    def bounded(self, function: Function, arguments: list[Value]) -> Value:
        """By Arb, where it has a useful answer; else by an estimate."""
        special = function.cheap_up_to is not None
        ball = calls.in_arb(function, arguments, self.seconds)
        if not ball.is_finite():
            if not special and ctx.prec < self.ladder[-2]:
                raise Undecided
            if special and function.ball:  # where Arb gives up, mpmath may take very long
                function = replace(function, cheap_up_to=0)
            return self.estimated(function, arguments)
        # Arb's series can lose more digits than the highest precision has, and mpmath's may not.
        if self.last and special and ball.rel_accuracy_bits() < self.ladder[0]:
            if not is_narrow(ball):
                return self.estimated(function, arguments, self.ladder[1])
            if all(isinstance(x, Fraction) for x in arguments):
                with suppress(Undefined):
                    x = self.estimated(function, arguments, self.ladder[1])
                    if not enclosure(x).contains(0):
                        return x
        compute = partial(self.beside, function, ball)
        x = self.enclosed(ball, compute, arguments, function.name)
        if self.last and isinstance(x, Inexact) and not x.lossy:
            x.lossy = calls.may_hide(function, arguments, ball, self.seconds)
        return x

    def beside(self, function: Function, ball: arb, *arguments: Value) -> Value:
        """The value of a call whose enclosure is known: mpmath's, or failing that the middle."""
        if (value := calls.second_opinion(function, arguments, ball, self.seconds)) is None:
            self.by_arb.add(function.name)
            return to_mpf(ball)
        return value

    def in_mpmath(self, function: Function, *arguments: Value) -> Value:
        return calls.in_mpmath(function, arguments, self.seconds)

    def estimated(self, function: Function, arguments: list[Value], bits: int = 0) -> Value:
        """Estimates stop a rung below the top, since mpmath alone would take too long there."""
        for n, x in enumerate(arguments):  # it may jump at a whole number, as at e = 1
            if isinstance(x, Inexact) and x.ball.rad() < 1e-9 and function.structured:
                arguments = [*arguments[:n], self.clear_of(_WHOLE, x), *arguments[n + 1 :]]
        bits = bits or min(ctx.prec, self.ladder[-2])
        # mpmath adds parameters at its working precision, in which 1e-400 is lost beside 1.
        room = 0 if function.structured else _spread(arguments)
        result = estimate(partial(self.in_mpmath, function), arguments, bits + room, self.last)
        self.doubt = self.doubt or f"{function.name} has no enclosure" + " there" * bool(
            function.ball
        )
        if function.structured:
            return self.resolved(result)
        if function.cheap_up_to is not None:
            with mp.workprec(self.ladder[0] + room):
                calls.confirm(function, list(map(computed, arguments)), self.seconds)
        return self.resolved(replace(result, lossy=True))  # alike at every precision, perhaps

    def structured(self, function: Function, arguments: list[Value]) -> Value:
        """A reference function. Its enclosure learns which of its arguments, taken as angles,
        have a rational sine: such a one may lie exactly on a limit."""
        if function.ball and (balls := _exact_ends(tuple(arguments))) is not None:
            sines = tuple(_undone(lookup("sind"), x) for x in arguments)
            if (found := _reference_enclosure(function, ctx.prec, balls, sines)) is not None:
                compute = lambda: self.in_mpmath(function, *map(computed, arguments))  # noqa: E731
                lossy = is_lossy(tuple(arguments))
                return self.resolved(Composite(compute, (found,), True, lossy=lossy))
        return self.estimated(function, arguments)

    def picked(self, whole: Value, pick: Callable[[Value], Value], source: str) -> Value:
        if not isinstance(whole, Composite):
            return pick(Fraction(0) if isinstance(whole, Inexact) else whole)

        def part(result: Value) -> Value:
            return checked(pick(result), source)

        if whole.enclosed:
            found = (pick(whole.witnesses[0]),)
            return self.resolved(
                replace(whole, compute=lambda: part(whole.compute()), witnesses=found)
            )
        roughs = [partial(part, witness) for witness in whole.witnesses]
        value, witnesses = compared(partial(part, whole.compute()), roughs, self.last)
        return self.resolved(replace(whole, compute=lambda: value, witnesses=witnesses))

    def resolved(self, result: Composite) -> Value:
        """A result that is a single value as that; any other as it is."""
        shape = result.witnesses[0] if result.enclosed else result.compute()
        if is_dataclass(shape) or isinstance(shape, tuple | list | dict):
            return result
        if result.enclosed:
            x = self.enclosed(shape, result.compute)
            return replace(x, lossy=result.lossy) if isinstance(x, Inexact) else x
        return estimated_number(result, self.last)


def in_range(value: Value) -> Value:
    """The value, if it is small enough to be written out or counted."""
    if isinstance(value, Inexact) and abs(value.ball) > LARGEST:
        raise too_large()
    return tuple(map(in_range, value)) if type(value) is tuple else value


def as_single(value: Value) -> Value:
    """The value, which has to be a single number."""
    if isinstance(value, Fraction | Inexact):
        return value
    if isinstance(value, Composite):
        value = value.witnesses[0] if value.enclosed else value.compute()
    return as_number(value)


def _spread(arguments: Sequence[Value]) -> int:
    """The bits between the least and the largest in size of 1 and some numbers."""
    sizes = [0, *(mp.mag(size) for x in arguments if (size := to_mpf(enclosure(x))))]
    return int(min(max(sizes) - min(sizes), EXACT_BITS))


def _folded(signs: Sequence[str], result: Value, *others: Value) -> Value:
    for sign, other in zip(signs, others, strict=True):
        if not (isinstance(result, Fraction) and isinstance(other, Fraction)):
            result, other = real(result), real(other)
        result = finite(OPERATORS[sign](result, other), sign)
    return result


def _undone(function: Function, x: Value) -> Fraction | None:
    """The function of its own inverse of a rational, or of the negative of that."""
    if isinstance(x, Inexact) and x.source == "-":
        inner = _undone(function, x.operands[0])
        return None if inner is None else -inner
    if isinstance(x, Inexact) and x.source == function.undoes:
        return x.operands[0] if isinstance(x.operands[0], Fraction) else None
    return None


def _exact_ends(value: Value) -> Value:
    """Numbers, and lists of them, as middles and radii, which can be hashed; else None."""
    if type(value) is tuple:
        items = tuple(map(_exact_ends, value))
        return None if any(item is None for item in items) else items
    if not isinstance(value, Fraction | Inexact):
        return None
    return enclosure(value).mid(), enclosure(value).rad()


def _from_ends(ends: Value) -> Value:
    return arb(*ends) if ends and isinstance(ends[0], arb) else tuple(map(_from_ends, ends))


@lru_cache(maxsize=256)
def _reference_enclosure(
    function: Function,
    bits: int,
    balls: tuple[Value, ...],
    sines: tuple[Fraction | None, ...],
) -> Value:
    assert function.ball
    with mp.workprec(bits):
        return function.ball(*_from_ends(balls), sines=sines)
