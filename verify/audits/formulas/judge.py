"""From the trial of each printed formula to its verdict."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from ...errors import InputError
from ...files import Edit, Sheet
from ...formula import Formula, tree
from ...notation.decimals import decimal, exact
from ...output.typeset import Math
from ..model import Cell, Options, Verdict
from ..origin import easily_misread, origin_of
from . import circular
from .changes import changes
from .claims import Row
from .equation import Equation
from .slips import mends, search
from .trial import SMALLNESS, Mismatch, Outcome, Scopes, Trial

_SHOWN = 6  # digits of a value in a note, unless more are needed to show the difference
_SURE = 30  # digits of a counter-example's values that are given at most
_CHANGES_NAMED = 3


class FormulaJudge:
    """Judges the rows of one part in their order, and remembers the wrong definitions."""

    def __init__(
        self, table: str, sheet: Sheet, options: Options, symbols: Mapping[str, str]
    ) -> None:
        self.symbols = symbols
        self.table = table
        self.sheet = sheet
        self.options = options
        self.scopes: Scopes = {}
        self.wrong: dict[str, tuple[Row, Formula]] = {}  # by the name that each gives a value

    def cells(self, rows: Iterable[Row]) -> tuple[Cell, ...]:
        """The verdicts, each error with its origin."""
        judged = [(row, self._cell(row)) for row in rows]
        carried = {cell.said("inherited_from") for _, cell in judged}
        cells = []
        origins: dict[str, str] = {}
        for row, cell in judged:
            extra = {**(cell.extra or {}), "page": row.page, "read": row.read}
            extra |= {"slip": row.claim.slip, "quote": row.claim.quote}
            if cell.verdict == "error":
                own = row.claim.origin or self._origin(row, cell, row.label in carried)
                extra["origin"] = origins[row.label] = origins.get(cell.said("repeats"), own)
                extra["same_as"] = row.claim.same_as
            cells.append(
                replace(cell, extra={k: text for k, text in extra.items() if text} or None)
            )
        return tuple(cells)

    def _origin(self, row: Row, cell: Cell, inherited: bool) -> str:
        """A reading may lose the same prime twice, so a formula that follows it shows nothing.

        Any other fault from which a formula follows is carried on, however soon it is dropped.
        """
        printed, right = (
            Math(t, self.symbols).plain() for t in (cell.printed, cell.corrected or "")
        )
        carried = row.claim.carried
        if inherited and not easily_misread(printed, right):
            carried = True
        return origin_of(carried, printed, right)

    def _cell(self, row: Row) -> Cell:
        claim, line = row.claim, self.sheet.lines[row.index]
        cell = Cell(self.table, row.place, row.name, row.printed, "unchecked", line=line)
        if claim.unchecked:
            return replace(cell, note=claim.unchecked)
        try:
            cell = self._tried(row, cell)
        except (InputError, RecursionError) as error:
            cause = error if isinstance(error, InputError) else "its definitions nest too deep"
            raise InputError(f"{self.sheet.place(row.index, 'printed')}: {cause}") from None
        if cell.verdict != "unchecked":
            right = Edit(row.index, self.sheet.index("printed"), cell.corrected or row.printed)
            mended = cell.corrected or cell.verdict in ("exact", "rounding")
            cell = replace(cell, edits=(right,) if mended else ())
        return replace(cell, note="; ".join(filter(None, [cell.note, claim.note])))

    def _tried(self, row: Row, cell: Cell) -> Cell:
        trial = Trial(row.claim, self.options.tolerance, self.scopes)
        proposed = row.claim.corrected
        try:
            printed = Equation(row.printed)
        except InputError as error:
            offered = proposed.text if proposed and _passes(trial, proposed, None) else None
            return replace(cell, verdict="unreadable", corrected=offered, note=str(error))
        outcome = trial.run(printed)
        if outcome.mismatches:
            return self._finding(row, cell, trial, printed, outcome)
        if not outcome.points and outcome.passed_over and proposed:
            return _without_value(cell, trial, proposed, outcome)
        if outcome.doubt:
            return replace(cell, note=outcome.doubt)
        if circular.is_circular(printed, row.claim):
            return replace(cell, note=circular.REASON)
        remarks = [
            "it holds within the rounding of its decimal constants" * outcome.rounded,
            "it needs no correction, though one is proposed" * bool(proposed),
        ]
        if count := len(outcome.passed_over):
            remarks.append(f"{count} points without a value were passed over")
        verdict: Verdict = "rounding" if outcome.rounded else "exact"
        return replace(cell, verdict=verdict, note="; ".join(filter(None, remarks)))

    def _finding(
        self, row: Row, cell: Cell, trial: Trial, printed: Equation, outcome: Outcome
    ) -> Cell:
        proposed = row.claim.corrected
        accepted = proposed if proposed and _passes(trial, proposed, outcome) else None
        corrected = accepted or search(trial, printed, outcome)
        mismatch = outcome.mismatches[0]
        digits = min(self.options.digits, _SURE)
        extra = {
            "counter_example": _point(trial, printed, mismatch.probe.point),
            "left": decimal(mismatch.pair.left, digits),
            "right": decimal(mismatch.pair.right, digits),
            "difference": decimal(_difference(trial, mismatch), min(digits, _SHOWN)),
            "failed": f"{len(outcome.mismatches)} of {len(outcome.points)}",
        }
        pieces = changes(printed, corrected) if corrected else []
        changed = sum(len(old) for old, _ in pieces)
        if 0 < len(pieces) <= _CHANGES_NAMED and 3 * changed < 2 * len(printed.text):
            extra["change"] = ", ".join(f"for ‘{old}’ read ‘{new}’" for old, new in pieces)
        extra["mismatch"] = _counter_example(trial, printed, outcome)
        remarks = [extra["mismatch"]]
        if proposed and not accepted:
            remarks.append("the proposed correction fails too")
        if not accepted:
            found = "the correction is the first single slip found that passes"
            remarks.append(found if corrected else "no single slip that mends it was found")
        offered = corrected.text if corrected else None
        cell = replace(cell, verdict="error", cause="formula", corrected=offered)
        copies = (e.label for e, _ in self.wrong.values() if e.printed == row.printed)
        if copied := row.claim.repeats or next(copies, ""):
            extra["repeats"] = copied  # nothing is computed by copying a formula
        elif source := row.claim.follows_from or self._source(row, printed):
            remarks.insert(0, f"it follows from {source} as printed")
            extra["inherited_from"] = source
            cell = replace(cell, verdict="inherited")
        elif len(printed.members) == 2 and isinstance(left := printed.members[0].root, tree.Name):
            self.wrong.setdefault(left.name, (row, printed.members[1]))
        return replace(cell, note="; ".join(remarks), extra=extra)

    def _source(self, row: Row, printed: Equation) -> str:
        """The earlier wrong formula, ``name = ...``, under which this one is right."""
        setting = row.claim.setting
        for name, (source, formula) in self.wrong.items() if not row.claim.same_as else ():
            used = any(name in setting.reach(other) for other in printed.names)
            if used and name in setting.definitions:
                claim = replace(row.claim, setting=setting.overlaid({}, {name: formula}))
                try:
                    if Trial(claim, self.options.tolerance, {}).run(printed, whole=False).holds:
                        return source.label
                except InputError:  # as a definition it runs in a circle, or has other letters
                    continue
        return ""


def _without_value(cell: Cell, trial: Trial, proposed: Equation, outcome: Outcome) -> Cell:
    """A formula that has a value nowhere is wrong if its correction holds at the same points."""
    if not _passes(trial, proposed, outcome):
        return replace(cell, note=outcome.doubt)
    note = f"it has no value at any point at which the correction holds: {outcome.passed_over[0]}"
    return replace(cell, verdict="error", cause="formula", corrected=proposed.text, note=note)


def _passes(trial: Trial, proposed: Equation, printed: Outcome | None) -> bool:
    try:
        return mends(trial, proposed, printed)
    except InputError as error:
        raise InputError(f"its 'corrected': {error}") from None


def _point(trial: Trial, printed: Equation, point: int) -> str:
    """The variables at a point, exactly."""
    claim = trial.claim
    values = {name: claim.setting.drawn(name, point) for name in trial.variables(printed)}
    drawn = [
        f"{name} = {_written(value / 10**SMALLNESS if name in claim.small else value)}"
        for name, value in values.items()
    ]
    defined = [name for name in claim.small if name in claim.setting.definitions]
    return ", ".join(drawn + [f"{name} reduced by 1e-{SMALLNESS}" for name in defined])


def _written(value: Fraction) -> str:
    text = decimal(value, 40)
    return text if Fraction(text) == value else str(value)


def _counter_example(trial: Trial, printed: Equation, outcome: Outcome) -> str:
    mismatch = outcome.mismatches[0]
    where = _point(trial, printed, mismatch.probe.point)
    facts = (f"at {where} " if where else "") + _values(trial, printed, mismatch)
    if mismatch.probe.sign:
        facts += " with the nearer sign"
    if mismatch.order is not None:
        return f"a term of order {mismatch.order} is wrong: {facts}"
    failed, tried = len(outcome.mismatches), len(outcome.points)
    if failed + bool(trial.claim.multiple_of) < tried:
        return f"it fails at {failed} of {tried} random points: {facts}"
    return facts


def _difference(trial: Trial, mismatch: Mismatch) -> Fraction:
    return exact(mismatch.pair.difference) / 10 ** (SMALLNESS * trial.claim.order)


def _values(trial: Trial, printed: Equation, mismatch: Mismatch) -> str:
    claim, pair, link = trial.claim, mismatch.pair, mismatch.probe.link
    if claim.small:
        return f"it is off by {decimal(_difference(trial, mismatch), _SHOWN)}"
    digits = _SHOWN
    while digits < _SURE and decimal(pair.left, digits - 2) == decimal(pair.right, digits - 2):
        digits += 2
    left, right = decimal(pair.left, digits), decimal(pair.right, digits)
    if claim.multiple_of:
        if mismatch.probe.base is None:
            return f"its sides are equal, although {claim.multiple_of.text} is not zero"
        other = _point(trial, printed, mismatch.probe.base)
        ratio = f"(left - right)/({claim.multiple_of.text})"
        return f"{ratio} is {left}, but at {other} it is {right}"
    if claim.equals:
        which = "it" if len(printed.members) == 1 else f"member {link + 1}"
        return f"{which} is {left} and should be {right}"
    if len(printed.members) > 2:
        return f"member {link + 1} is {left} and member {link + 2} is {right}"
    return f"the left side is {left} and the right {right}"
