"""What is said of a fault: its likely cause, and what the later values show of its origin."""

from typing import Any

from ...errors import quoted
from ...notation.slips import slip
from ..model import Cause, Cell
from ..origin import origin_of
from .blame import FaultSearch
from .scales import Reading

_RIVALS_NAMED = 3


class Accounts:
    """The accounts of the faults that a search has found."""

    def __init__(self, search: FaultSearch) -> None:
        self.search, self.chain, self.faults = search, search.chain, search.faults
        self.figures = self.chain.example.figures

    def error(self, name: str, right: Reading) -> dict[str, Any]:
        """The fields of a wrong value's cell. ``right`` allows for the earlier faults too."""
        fault, figure, scale = self.faults[name], self.figures[name], self.chain.scales[name]
        text = self.search.texts[name]
        follows = scale.slips(text, fault.reading).get(fault.reading, scale.write(fault.reading))
        cause: Cause = slip(text, follows)
        notes = []
        carried, sequel = self._sequel(name)
        rounded = self.chain.steps[name].routes and not self.chain.steps[name].exact
        extra = {"origin": origin_of(carried), "follows": follows}
        if fault.partner:
            beside = self.figures[fault.partner].place == figure.place
            cause = "label" if beside else "swap"
            labels = (self.label(name), self.label(fault.partner)) if beside else ()
            extra["origin"] = origin_of(bool(carried), *labels)
            extra |= {"belongs_to": labels[1]} if labels else {}
            if self.chain.rank[fault.partner] < self.chain.rank[name]:
                extra["repeats"] = self.figures[fault.partner].where  # an exchange is one slip
            notes.append(f"it has changed places with {self._named(fault.partner, name)}")
        elif cause == "unexplained" and text in self._neighbours(name):
            cause = "repeat"
        elif cause == "digit" and rounded and carried is not False:
            # A small error of arithmetic looks the same, all the more if its like fails elsewhere.
            last = 2 if self._fails_elsewhere(name) else 1
            cause = "unexplained" if _last_alone(text, follows, last) else cause
        notes += sequel
        notes += ["other corrections may fit as well"] * fault.vague
        for rival in fault.rivals[:_RIVALS_NAMED]:
            other = self.chain.scales[rival.name].write(rival.reading)
            notes.append(f"or else {self._named(rival.name, name)} is wrong, and should be {other}")
        corrected = follows if right == fault.reading else scale.write(right)
        said = {"verdict": "error", "cause": cause, "corrected": corrected, "note": joined(*notes)}
        return said | {"extra": extra}

    def formula(self, name: str, cell: Cell) -> dict[str, Any]:
        """Which of two formulas, the printed and the right one, a printed value follows."""
        step, scale = self.chain.steps[name], self.chain.scales[name]
        misprint = step.misprint
        assert misprint is not None
        text = misprint.value or self.search.texts[name]
        reading = self.search.printed[name]
        if misprint.value:
            reading = scale.read(text, reading) or step.entry.fail(
                f"the 'value' of its misprint, {quoted(text)}, is not written like the step's own"
            )
        readings = {**self.search.view(name), name: reading}
        right = self.chain.check(name, readings)
        wrong = self.chain.check_route(name, readings, misprint.formula)
        if right.passes == wrong.passes:
            return {"note": "the example does not tell the printed formula from the one proposed"}
        gives = [
            "no value" if check.true is None else scale.write(scale.nearest(check.true))
            for check in (right, wrong)
        ]
        note = f"carried on: the example's {text} follows it; the right one gives {gives[0]}"
        if right.passes:
            note = f"not carried on: as printed it gives {gives[1]}, and the example has {text}"
        origin = misprint.origin or origin_of(wrong.passes, cell.printed, cell.corrected or "")
        said = {"verdict": "error", "cause": "formula", "note": joined(note, misprint.note)}
        return said | {"extra": {"origin": origin}}

    def label(self, name: str) -> str:
        """The label that a figure should have."""
        return self.chain.steps[name].label or self.figures[name].label

    def _fails_elsewhere(self, name: str) -> bool:
        """Whether the same quantity is wrong at another place of the example too."""
        others = (other for other in self.faults if other != name)
        return self.label(name) in map(self.label, others)

    def _neighbours(self, name: str) -> list[str]:
        row = self.figures[name].row or 0
        texts = self.chain.example.sheet.column("printed")
        return texts[max(row - 2, 0) : row] + texts[row + 1 : row + 3]

    def _sequel(self, name: str) -> tuple[bool | None, list[str]]:
        """Whether a fault was carried on, and the evidence. A later value counts if it passes
        with only one of the two readings, and these move it by more than its whole allowance."""
        search = self.search
        followers: dict[bool, list[str]] = {True: [], False: []}
        readings = self.faults[name].reading, search.printed[name]
        children = [child for child in self.chain.children[name] if child not in self.faults]
        for child in children:
            right, wrong = (search.check(child, {name: r}) for r in readings)
            if right.passes != wrong.passes and abs(right.miss - wrong.miss) > 1:
                followers[right.passes].append(child)
        heeded, misled = (self._following(followers[right], name) for right in (True, False))
        if misled:
            notes = [f"carried on: {misled} the printed value"]
            return True, notes + [f"{heeded} the right one"] * bool(heeded)
        if not heeded:
            return None, ["later values do not settle which number the author used"] * bool(
                children
            )
        notes = [f"not carried on: {heeded} the right value"]
        if self.chain.steps[name].routes and search.check(name, {name: readings[1]}).passes:
            notes.append("its own step is too loose to show the fault")
        return False, notes

    def _named(self, name: str, beside: str) -> str:
        """A figure by its right label, and by its place if that is elsewhere."""
        place = self.figures[name].place
        return self.label(name) + f" at {place}" * (place not in ("", self.figures[beside].place))

    def _following(self, names: list[str], beside: str) -> str:
        if not names:
            return ""
        more = f" and {len(names) - 1} more follow" if names[1:] else " follows"
        return self._named(names[0], beside) + more


def _last_alone(text: str, right: str, last: int) -> bool:
    """Whether two numbers differ in their ``last`` digits alone."""
    first, second = ([c for c in each if c.isdigit()] for each in (text, right))
    return len(first) > last and first[:-last] == second[:-last]


def joined(*clauses: str) -> str:
    return "; ".join(filter(None, clauses))
