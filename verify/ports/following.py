"""A formula next to one point, without solving its costly functions again."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from ..formula import Formula, Value
from ..formula.evaluator import Evaluator
from ..formula.functions import Function, lookup
from ..formula.tree import BINDING

_StandIns = dict[int, Callable[..., Value] | None]  # by the number of the call


def following(
    formula: Formula, values: Mapping[str, Value]
) -> Callable[[Mapping[str, Value]], Value] | None:
    """The formula, right to the first order next to these values; None if it has no stand-ins.

    Its value at the point itself may differ in the last digits, so take differences from that.
    """
    if formula.functions & BINDING or not any(lookup(name).nearby for name in formula.functions):
        return None
    stand_ins: _StandIns = {}
    _Following(values, stand_ins).value(formula.root)
    if not any(stand_ins.values()):
        return None
    return lambda there: _Following(there, stand_ins).value(formula.root)


class _Following(Evaluator):
    """The first evaluation makes the stand-ins, and the later ones use them."""

    def __init__(self, values: Mapping[str, Value], stand_ins: _StandIns) -> None:
        super().__init__(values, nudge=False)
        self._stand_ins, self._calls = stand_ins, 0

    def call(self, function: Function, arguments: list[Value]) -> Value:
        if function.nearby is None:
            return super().call(function, arguments)
        self._calls += 1
        if stand_in := self._stand_ins.get(self._calls):
            with suppress(ValueError, ArithmeticError):  # the function itself will say why
                return stand_in(*arguments)
        value = super().call(function, arguments)
        if self._calls not in self._stand_ins:
            self._stand_ins[self._calls] = None
            with suppress(ValueError, ArithmeticError):
                self._stand_ins[self._calls] = function.nearby(value, *arguments)
        return value
