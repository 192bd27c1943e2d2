"""One consistent computation: the faults corrected, and all that depends on them carried along."""

from ....reference.precision import real
from .blame import FaultSearch
from .chain import StepCheck
from .scales import Reading


class Mending:
    """Goes through the computed values in order, and finds what the corrections do to each."""

    def __init__(self, search: FaultSearch) -> None:
        self.search, self.chain = search, search.chain
        self.right = {**search.printed, **{name: f.reading for name, f in search.faults.items()}}
        self.checks: dict[str, StepCheck] = {}  # of each computed value, from the right readings
        self.reached: dict[str, str] = {}  # values that a fault moves, and where it enters
        self.inherited: set[str] = set()  # those of them that are wrong, and chiefly by that fault
        # For each of those, and each fault: the places of all corrections that its new value has.
        figures = self.chain.example.figures
        self.includes = {name: [figures[name].where] for name in search.faults}
        self.gaps: dict[str, Reading] = {}  # his own result, where the gap to it is the larger part
        self.strays: set[str] = set()  # they agree with the data, but not with their parents
        for name in self.chain.computed:
            self._follow(name)

    def formula_place(self, name: str) -> tuple[str, str]:
        """The row and the column under which a step's misprinted formula is reported."""
        step, figure = self.chain.steps[name], self.chain.example.figures[name]
        assert step.misprint is not None
        return step.misprint.place or figure.place, f"formula for {step.label or figure.label}"

    def _follow(self, name: str) -> None:
        search, scale, start = self.search, self.chain.scales[name], self.right[name]
        check = self.checks[name] = self.chain.check(name, self.right)
        if check.true is None:
            return
        own = self.chain.check(name, {**search.view(name), name: start})
        by_formula = not own.passes and search.check(name, {name: start}).passes
        if by_formula:
            own = search.check(name, {name: start})
        if self.chain.steps[name].tentative and (not own.passes or name in search.faults):
            return
        if not check.passes and name not in search.faults and search.agrees_with_data(name):
            self.strays.add(name)
            return
        source, is_finding = self._source(name, by_formula)
        if not source:
            return
        new, chiefly = scale.nearest(check.true), True
        if own.true is not None:
            shift, had = real(check.true) - real(own.true), real(scale.quantity(start))
            off = had - real(own.true)  # by the author's own roundings
            chiefly, shifted = abs(shift) >= abs(off), scale.nearest(had + shift)
            if check.passes and (not chiefly or shifted == start or abs(off - shift) <= abs(off)):
                return
        control = self.chain.steps[name].control
        if name in search.faults or control in search.faults:  # else its own step is all it has
            new = search.controlled(name, new, self.right)
        if new != start:
            self.right[name], self.reached[name] = new, source
            self._include(name, check, source)
            if not chiefly and (his := scale.nearest(own.true)) != start:
                self.gaps[name] = his
            if is_finding and chiefly and not check.passes:
                self.inherited.add(name)

    def _include(self, name: str, check: StepCheck, source: str) -> None:
        """A parent's corrections count if the value would be another without them."""
        scale, view = self.chain.scales[name], self.search.view(name)
        places = [*self.includes.get(name, ()), source]
        for parent in self.chain.parents[name]:
            if view[parent] != self.right[parent]:
                without = self.chain.check(name, {**self.right, parent: view[parent]}).true
                if without is None or scale.nearest(without) != scale.nearest(check.true):
                    own = (
                        parent in self.search.faults
                        and view[parent] == self.search.faults[parent].reading
                    )
                    places += self.includes.get(parent, [])[own:]
        self.includes[name] = list(dict.fromkeys(places))

    def _source(self, name: str, by_formula: bool) -> tuple[str, bool]:
        """Where the fault enters that does most to a value, and whether it comes by findings."""
        if by_formula:
            return ", ".join(filter(None, self.formula_place(name))), True
        search, view = self.search, self.search.view(name)
        wrong = [p for p in self.chain.parents[name] if view[p] != self.right[p]]
        if not wrong:
            return "", False
        worst, miss = wrong[0], search.check(name).miss
        if wrong[1:]:
            worst = max(
                wrong, key=lambda p: abs(search.check(name, {p: self.right[p]}).miss - miss)
            )
        if worst in search.faults and view[worst] != search.faults[worst].reading:
            return self.chain.example.figures[worst].where, True
        source = self.reached.get(worst, self.chain.example.figures[worst].where)
        return source, worst in self.inherited
