"""From the faults that were found to a verdict on every printed value."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from mpmath import mp

from ....reference.precision import Real, real
from ...errors import number_of
from ...files import Edit
from ...formula import Undefined
from ...notation.decimals import decimal, exact, fixed
from ...notation.slips import with_digits_for_letters
from ..model import FINDINGS, Cell
from ..origin import origin_of
from .blame import FaultSearch
from .chain import Chain, StepCheck
from .mending import Mending
from .showing import equation
from .wrong import Accounts, joined

LOOSE = 10  # units of allowance, above which the last printed place is not tested
_TIE = Fraction(1, 2) + Fraction(1, 10**20)


class Verdicts:
    """The cells of an example. ``fine`` is the same chain, kept for reporting ``digits``."""

    def __init__(self, table: str, search: FaultSearch, digits: int, fine: Chain, dps: int) -> None:
        self.table, self.search, self.digits = table, search, digits
        self.fine, self.dps = fine, dps
        self.chain, self.printed, self.faults = search.chain, search.printed, search.faults
        self.figures = self.chain.example.figures
        self.sheet = self.chain.example.sheet
        self.mending, self.accounts = Mending(search), Accounts(search)
        self.right, self.checks = self.mending.right, self.mending.checks

    def cells(self) -> Iterator[Cell]:
        for name, figure in self.figures.items():
            if figure.row is not None:
                if self.chain.steps[name].misprint and figure.scale:
                    yield self._formula_cell(name)
                yield from self._labelled(self._cell(name), name)

    def _cell(self, name: str) -> Cell:
        figure, step = self.figures[name], self.chain.steps[name]
        assert figure.row is not None
        if figure.scale is None:
            said = self._without_scale(name)
        else:
            said = self._computed(name) if step.routes else self._given(name)
            if name in self.faults:
                error = self.accounts.error(name, self.right[name])
                if step.routes and self.checks[name].true is None:
                    error["note"] = joined(error["note"], said["note"])
                said |= error | {"extra": said.get("extra", {}) | error["extra"]}
                if source := self.mending.reached.get(name):
                    sources = " and ".join([source, *self._others(name, source)])
                    also = f"with {sources} corrected too it becomes {said['corrected']}"
                    said["note"] = joined(said["note"], also, self._from_data(name))
            if figure.unreadable:
                said |= self._unreadable(name, said.get("corrected"))
        if step.note and said["verdict"] in FINDINGS:
            said["note"] = joined(said.get("note", ""), step.note)
        route = self.checks[name].route if name in self.checks else next(iter(step.routes), None)
        formula = equation(name, route.text if route else "")
        said["extra"] = {"name": name, **said.get("extra", {}), "formula": formula}
        if figure.page:
            said["extra"]["page"] = figure.page
        if said["verdict"] != "error":
            said["extra"].pop("origin", None)
        if said.get("corrected") and figure.scale:
            said["edits"] = (Edit(figure.row, self.sheet.index("printed"), said["corrected"]),)
        text, line = self.search.texts.get(name, figure.text), self.sheet.lines[figure.row]
        return Cell(self.table, figure.place, figure.label, text, line=line, **said)

    def _without_scale(self, name: str) -> dict[str, Any]:
        said = {"verdict": "unreadable", "note": self.figures[name].unreadable}
        if routes := self.chain.steps[name].routes:
            try:
                with mp.workdps(self.dps):
                    value = self.fine.value(name, self.right, routes[0])
            except Undefined:
                return said
            said |= {"value": decimal(value, self.digits), "corrected": decimal(value, 10)}
        return said

    def _unreadable(self, name: str, corrected: str | None) -> dict[str, Any]:
        figure, check = self.figures[name], self.checks.get(name)
        if figure.stand_in == with_digits_for_letters(figure.text) and name not in self.faults:
            corrected = corrected if check and not check.passes else figure.stand_in
        said = {"verdict": "unreadable", "cause": None, "deviation": None, "corrected": corrected}
        return said | {"note": figure.unreadable}

    def _given(self, name: str) -> dict[str, Any]:
        """An input. Its allowance is the least change that some later value would show."""
        slopes = [
            abs(self.chain.slope(child, self.checks[child], name, self.right))
            for child in self.chain.children[name]
            if not self.chain.steps[child].tentative
        ]
        steepest = max(slopes, default=0)
        extra = {"allowance": fixed(Fraction(1 / steepest), 1)} if steepest > 1e-12 else {}
        said = {"verdict": "unchecked", "note": self.chain.steps[name].reason, "extra": extra}
        if name in self.faults:
            with mp.workdps(self.dps):
                value = self.chain.scales[name].quantity(self.right[name])
            said |= {
                "value": decimal(value, self.digits),
                "deviation": self._deviation(name, value),
            }
        return said

    def _computed(self, name: str) -> dict[str, Any]:
        check, scale, printed = self.checks[name], self.chain.scales[name], self.printed[name]
        if check.true is None:
            return {"verdict": "unchecked", "note": f"its formula has no value: {check.undefined}"}
        said = self._measures(name, check)
        if source := self.mending.reached.get(name):
            said["corrected"] = scale.write(self.right[name])
            inherits = name in self.mending.inherited and name not in self.faults
            said["extra"]["inherited_from" if inherits else "moved_by"] = source
            if others := self._others(name, source):
                said["extra"]["includes"] = "; ".join(others)
            if inherits:
                note = joined(f"follows from {source}", self._from_data(name))
                return said | {"verdict": "inherited", "note": note}
        if name not in self.faults and (reason := self._unconfirmed(name)):
            return said | {"verdict": "unchecked", "note": reason}
        if source:
            own = "it agrees with the author's numbers"
            if his := self.mending.gaps.get(name):
                units = abs(his.units - printed.units)
                said["extra"]["gap"] = str(units)
                own = (
                    f"the author's own numbers give {scale.write(his)}, and that gap of "
                    f"{number_of(units, 'unit')} is unexplained, though within its allowance"
                )
            note = f"{own}; correcting {source} moves it"
            return said | {"verdict": "rounding", "note": note}
        if name in self.mending.strays:
            said["note"] = "it agrees with the original data, though not with the values before it"
        elif check.in_doubt:
            said["note"] = "it agrees only because an inferred rule is in doubt here"
        nearest, gap = scale.nearest(check.true), abs(printed.units - scale.position(check.true))
        tie = gap <= _TIE and nearest.negated == printed.negated and scale.rounding < 1
        if nearest == printed or tie:
            return said | {"verdict": "exact", "corrected": self.search.texts[name]}
        return said | {"verdict": "rounding", "corrected": scale.write(nearest)}

    def _others(self, name: str, source: str) -> list[str]:
        """The faults besides the chief one, and its own, whose corrections move a value."""
        known = {source, self.figures[name].where}
        for fault in self.faults:  # a value and its control are corrected as one
            pair = {self.figures[n].where for n in (fault, self.chain.steps[fault].control) if n}
            known |= pair if source in pair else set()
        return [at for at in self.mending.includes[name] if at not in known]

    def _measures(self, name: str, check: StepCheck) -> dict[str, Any]:
        """The value from the corrected numbers, from the author's own, and from the data."""
        step, scale, printed = self.chain.steps[name], self.chain.scales[name], self.printed[name]
        with mp.workdps(self.dps):
            try:
                value = self.fine.value(name, self.right, check.route, ruled=check.ruled)
                value = scale.beside(value, printed)
            except Undefined:
                value = check.true
            from_data = self.fine.from_data(self.right).get(name)
            from_data = None if from_data is None else scale.beside(from_data, printed)
        extra = {"allowance": fixed(self.allowance(name), 1)}
        if (own := self.search.check(name).true) is not None:
            extra["follows"] = scale.write(scale.nearest(own))
        if from_data is not None:
            extra["from_data"] = decimal(from_data, self.digits)
            extra["from_data_deviation"] = self._deviation(name, from_data)
        if step.slack:
            extra["slack"] = step.slack_reason
        deviation = self._deviation(name, value)
        return {"value": decimal(value, self.digits), "deviation": deviation, "extra": extra}

    def _from_data(self, name: str) -> str:
        """What the original data give, if that is not what the corrected values do."""
        check, scale = self.checks[name], self.chain.scales[name]
        if (value := self.chain.from_data(self.right).get(name)) is None:
            return ""
        value = scale.beside(value, self.printed[name])
        far = abs(real(value) - real(check.true)) > 2 * check.allowance
        return f"the original data give {scale.write(scale.nearest(value))}" * far

    def _unconfirmed(self, name: str) -> str:
        """Why the agreement of a value, or its disagreement, shows nothing."""
        check, step = self.checks[name], self.chain.steps[name]
        if name in self.mending.strays:
            return ""
        if not check.passes and name not in self.mending.reached:
            return step.tentative or "no reading of it satisfies its formula"
        for parent in self.chain.parents[name]:
            if (
                self.figures[parent].row is None
                and parent in self.faults
                and not self.chain.check(name, {**self.right, parent: self.printed[parent]}).passes
            ):
                return f"the restored {self.figures[parent].label} does not fit it"
        served = [n for n, other in self.chain.steps.items() if name in other.inferred_from]
        if served:
            return "it served to infer " + " and ".join(self.figures[n].label for n in served)
        if self.allowance(name) > LOOSE and 2 * check.allowance > abs(real(check.true)):
            doubt = "rounding" + " and the inferred rule" * (name in self.chain.ruled)
            return f"{doubt} could account for more than half of it"
        return ""

    def allowance(self, name: str) -> Fraction:
        """In units; for a logarithm, on the side on which the printed value lies."""
        check, scale = self.checks[name], self.chain.scales[name]
        if scale.held != "log" or not check.true:
            return exact(check.allowance / abs(scale.step(scale.quantity(self.printed[name]))))
        part = check.allowance / abs(real(check.true))
        below = self.printed[name].units < scale.position(check.true) and part < 1
        return abs(scale.position(1 - part if below else 1 + part))

    def _deviation(self, name: str, true: Real) -> str:
        """Printed minus true, as the figures stand: a 9 for a 0 before the point is 9, not −1."""
        scale = self.chain.scales[name]
        gap = self.printed[name].units - scale.position(true)
        if scale.held == "log" and true and abs(gap * scale.unit) > Fraction(1, 2):
            logarithm = self.printed[name].units * scale.unit
            tens = [scale.sample.tens(x) for x in (logarithm, logarithm - gap * scale.unit)]
            gap += (tens[0] - tens[1]) / scale.unit
        return fixed(gap)

    def _labelled(self, cell: Cell, name: str) -> Iterator[Cell]:
        """A wrong label is one finding, and a wrong number under it another."""
        label, row = self.accounts.label(name), self.figures[name].row
        column = self.sheet.find("label")
        if label == cell.column or cell.verdict == "unchecked" or row is None or column is None:
            yield cell
            return
        apart = cell.verdict in FINDINGS or name in self.mending.reached
        text, extra = f"{label} = {cell.printed}", {} if apart else dict(cell.extra or {})
        yield replace(
            cell,
            verdict="error",
            cause="label",
            printed=f"{cell.column} = {cell.printed}",
            corrected=text,
            note="" if apart else self.chain.steps[name].note,
            edits=(Edit(row, column, label),),
            extra=extra | {"origin": origin_of(False, cell.column, label), "follows": text},
            value=None if apart else cell.value,
            deviation=None if apart else cell.deviation,
        )
        if apart:
            yield cell if cell.verdict == "error" else replace(cell, column=label)

    def _formula_cell(self, name: str) -> Cell:
        step = self.chain.steps[name]
        assert step.misprint is not None
        printed = step.misprint.printed or step.misprint.formula.text
        right = step.misprint.right or step.routes[0].text
        cell = Cell(self.table, *self.mending.formula_place(name), printed, "unchecked", right)
        return replace(cell, **self.accounts.formula(name, cell))
