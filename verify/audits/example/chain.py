"""Recomputing the steps of an example from any readings of its printed values."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import Any, TypeAlias

from mpmath import mp

from ....reference.precision import Real, real
from ...errors import InputError
from ...formula import Formula, Undefined, Value
from ...formula.evaluator import as_number
from .example import Example, Step
from .scales import Reading, Scale
from .spread import NOTHING, Spread, blend
from .tracer import Traced, TracedNumber, Tracer

Readings: TypeAlias = Mapping[str, Reading]

_MARGIN = Fraction(1, 10**9)  # of a unit: a tie is on the right side, whatever the last bits are
_FAR = 1e60


@dataclass(frozen=True)
class StepCheck:
    """One reading against the value that its step gives. Sizes are in the quantity's measure."""

    route: Formula
    true: Real = None  # None if the formula has no value, for the reason in ``undefined``
    allowance: Real = None
    miss: float = inf  # reading minus true, as a part of the allowance
    typical: float = 1.0  # the standard deviation of that part
    spread: Spread = field(default=NOTHING, repr=False)
    undefined: str = ""
    ruled: bool = True  # ``true`` is the value under the inferred rules, and not without them
    in_doubt: bool = False  # it passes only for the difference that those rules make

    @property
    def passes(self) -> bool:
        return abs(self.miss) <= 1


class Chain:
    """An example's steps, with every result remembered. Use it at one precision throughout.

    The *figures* are the names that have a reading. The *parents* of one are the figures that its
    formulas use, directly or through unprinted intermediates.
    """

    def __init__(self, example: Example, tolerance: int) -> None:
        self.example = example
        self.steps = example.steps
        self.tolerance = tolerance
        self.scales: dict[str, Scale] = {
            name: figure.scale for name, figure in example.figures.items() if figure.scale
        }
        self.rank = {name: n for n, name in enumerate(self.steps)}
        self.parents: dict[str, list[str]] = {}
        self._unprinted: dict[str, list[str]] = {}
        for name in self.steps:
            found = set(example.uses[name])
            for used in example.uses[name]:
                if used not in self.scales:
                    found.update(self.parents[used], self._unprinted[used])
            ordered = sorted(found, key=self.rank.__getitem__)
            self.parents[name] = [used for used in ordered if used in self.scales]
            self._unprinted[name] = [used for used in ordered if used not in self.scales]
        self.computed = [n for n, step in self.steps.items() if step.routes and n in self.scales]
        self.ruled = {
            name
            for name in self.computed
            if any(self.steps[n].without for n in self._unprinted[name])
        }
        self.children: dict[str, list[str]] = {name: [] for name in self.scales}
        for name in self.computed:
            for parent in self.parents[name]:
                self.children[parent].append(name)
        self._memory: dict[tuple[Any, ...], Any] = {}

    def readings(self, texts: Mapping[str, str], data: Readings | None = None) -> Readings:
        """The readings of readable texts. The original ``data`` settle where −10 is understood."""
        found = {n: reading for n, s in self.scales.items() if (reading := s.read(texts[n]))}
        values = self.from_data(data or found)
        for name in self.computed:
            if name in values:
                scale = self.scales[name]
                found[name] = scale.read(texts[name], scale.nearest(values[name])) or found[name]
        return found

    def from_data(self, readings: Readings) -> dict[str, Value]:
        """Every value that the given and restored ones lead to: unrounded, by no inferred rule."""
        data = {name: readings[name] for name in self.scales if not self.steps[name].routes}

        def run() -> dict[str, Value]:
            values = {name: self.scales[name].quantity(reading) for name, reading in data.items()}
            for name, step in self.steps.items():
                route = step.without or next(iter(step.routes), None)
                if route and all(n in values for n in route.all_names if n in self.steps):
                    try:
                        values[name] = self._guarded(step, route.evaluate, values)
                        if name in self.example.figures:
                            self._guarded(step, as_number, values[name])
                    except Undefined:
                        values.pop(name, None)
            return values

        values: dict[str, Value] = self._remembered(("data", *data.values()), run)
        return values

    def value(self, name: str, readings: Readings, route: Formula, *, ruled: bool = True) -> Value:
        """What a route gives from these readings. Raises ``Undefined``."""
        known = {parent: self._quantity(parent, readings[parent]) for parent in self.parents[name]}
        kind = "value" if ruled else "without"
        return self._through(name, readings, route, known, kind, self._evaluate)

    def check(self, name: str, readings: Readings, *, misprinted: bool = False) -> StepCheck:
        """The reading of a computed value against the nearest of its routes."""
        step = self.steps[name]
        routes = list(step.routes)
        if misprinted and step.misprint:
            routes.append(step.misprint.formula)
        checks = [self.check_route(name, readings, route) for route in routes]
        return min(checks, key=lambda c: (not c.passes, abs(c.miss) * float(c.allowance or 1)))

    def check_route(self, name: str, readings: Readings, route: Formula) -> StepCheck:
        key = "check", name, route, readings[name], *(readings[p] for p in self.parents[name])
        check: StepCheck = self._remembered(key, lambda: self._check(name, readings, route))
        return check

    def slope(self, name: str, check: StepCheck, figure: str, readings: Readings) -> float:
        """By how much ``check.miss`` grows when a figure's reading is one unit more."""
        if check.true is None:
            return 0.0
        if figure == name:
            change = self.scales[name].step(self._quantity(name, readings[name]))
        elif doubt := self._doubt(figure):
            change = -check.spread.due_to(figure) / real(doubt)
        else:
            moved = {**readings, figure: readings[figure].moved(1)}
            try:
                change = real(self.value(name, readings, check.route))
                change -= real(self.value(name, moved, check.route))
            except Undefined:
                return 0.0
        return _part(change, check.allowance)

    def _check(self, name: str, readings: Readings, route: Formula) -> StepCheck:
        scale, step = self.scales[name], self.steps[name]
        try:
            known = {
                parent: self._figure(parent, readings[parent]) for parent in self.parents[name]
            }
            result = self._through(name, readings, route, known, "trace", self._trace)
            plain = result.value
            if name in self.ruled:
                plain = self.value(name, readings, route, ruled=False)
        except Undefined as undefined:
            return StepCheck(route, undefined=str(undefined))
        shown = self._quantity(name, readings[name])
        true = scale.beside(result.value, readings[name])
        unit = abs(scale.step(true) or scale.step(shown))
        spread = blend([(1, result.spread), (1, Spread.of(name, real(self._doubt(name)) * unit))])
        least = scale.rounding + (0 if step.exact else self.tolerance)
        allowance = max(spread.likely(self._is_steady), real(least) * unit) + real(_MARGIN) * unit
        # An inferred rule accuses nobody. The allowance covers the value with it and without,
        # and as much again on either side, since the author may have applied it in part.
        plain = scale.beside(plain, readings[name])
        gaps = [abs(real(shown) - real(value)) for value in (true, plain)]
        half = (real(plain) - real(true)) / 2
        sharp, allowance = allowance, allowance + 3 * abs(half)
        miss = _part(real(shown) - real(true) - half, allowance)
        ruled = name not in self.ruled or (gaps[0] <= gaps[1] and abs(miss) <= 1)
        true = true if ruled else plain
        if 1 < abs(miss) < 2 and scale.held == "log" and readings[name].negated == (true < 0):
            # The tolerance counts units of the logarithm, which are not quite even in the number.
            tolerated = abs(readings[name].units - scale.position(true)) <= least + _MARGIN
            miss = miss / abs(miss) if tolerated else miss
        typical = max(_part(spread.typical + abs(half) / 2, allowance), 0.01)
        in_doubt = name in self.ruled and sharp < min(gaps) <= allowance
        return StepCheck(route, true, allowance, miss, typical, spread, "", ruled, in_doubt)

    def _is_steady(self, source: Hashable) -> bool:
        """Whether an error is no matter of chance: slack, a restored value, a truncated one."""
        if isinstance(source, str):
            return source in self.scales and self._doubt(source) > Fraction(1, 2)
        return isinstance(source, tuple) and source[1:] == ("slack",)

    def _doubt(self, name: str) -> Fraction:
        """How many units the number that the author had may lie from a figure's reading."""
        step = self.steps[name]
        return Fraction(0) if step.exact else self.scales[name].rounding + step.uncertainty

    def _quantity(self, name: str, reading: Reading) -> Value:
        return self._remembered((name, reading), lambda: self.scales[name].quantity(reading))

    def _figure(self, name: str, reading: Reading) -> TracedNumber:
        def make() -> TracedNumber:
            scale, quantity = self.scales[name], self._quantity(name, reading)
            error = real(self._doubt(name)) * scale.step(quantity)
            return TracedNumber(quantity, Spread.of(name, error), scale.held)

        number: TracedNumber = self._remembered(("figure", name, reading), make)
        return number

    def _through(
        self,
        name: str,
        readings: Readings,
        route: Formula,
        known: dict[str, Any],
        kind: str,
        work: Callable[[Step, Formula, dict[str, Any]], Any],
    ) -> Any:
        """Do ``work`` on the unprinted intermediates of a step, and then on the step."""

        def result(name: str, route: Formula) -> Any:
            step = self.steps[name]
            key = kind, name, route, *(readings[parent] for parent in self.parents[name])
            return self._remembered(key, lambda: self._guarded(step, work, step, route, known))

        for inner in self._unprinted[name]:
            if not self.steps[inner].routes:
                raise Undefined("it depends on an unreadable value")
            without = self.steps[inner].without if kind == "without" else None
            known[inner] = result(inner, without or self.steps[inner].routes[0])
        return result(name, route)

    def _evaluate(self, step: Step, route: Formula, known: dict[str, Value]) -> Value:
        value = route.evaluate(known)
        return as_number(value) if step.name in self.scales else value

    def _trace(self, step: Step, route: Formula, known: dict[str, Traced]) -> Traced:
        scale = self.scales.get(step.name)
        tracer = Tracer(step.name, known, step.places, scale.held if scale else "any")
        if scale is None:
            return tracer.trace(route.root)
        result = tracer.printed(route.root)
        terms = [(mp.one, result.spread)]
        if step.slack:
            slack = as_number(step.slack.evaluate({name: x.value for name, x in known.items()}))
            terms.append((mp.one, Spread.of((step.name, "slack"), slack)))
        if step.equation:
            # The root is uncertain by the look-ups in its equation, divided by the slope there.
            probe = abs(scale.step(result.value))
            root = TracedNumber(result.value, Spread.of(step.name, probe), scale.held)
            tracer.known = {**known, step.name: root}
            spread = tracer.number(step.equation.root).spread
            if not spread.due_to(step.name):
                raise Undefined("its equation has no slope at the root")
            for source in spread.shares:
                if isinstance(source, tuple):
                    error = Spread.of(("equation", source), spread.due_to(source))
                    terms.append((probe / spread.due_to(step.name), error))
        return TracedNumber(result.value, blend(terms))

    def _guarded(self, step: Step, work: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return work(*arguments)
        except InputError as error:
            step.entry.fail(str(error))

    def _remembered(self, key: tuple[Any, ...], work: Callable[[], Any]) -> Any:
        if (found := self._memory.get(key)) is None:
            try:
                found = work()
            except Undefined as undefined:
                found = Undefined(str(undefined))
            self._memory[key] = found
        if isinstance(found, Undefined):
            raise Undefined(str(found))
        return found


def _part(size: Real, whole: Real) -> float:
    return max(-_FAR, min(_FAR, float(size / whole)))
