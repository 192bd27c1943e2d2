"""The audit of one worked example, from its description to its section of the report."""

from collections.abc import Iterator, Mapping
from statistics import median

from mpmath import mp

from ...errors import number_of
from ...notation.decimals import fixed
from ..description import Part
from ..model import Cell, Options, Section, tally
from ..steps import WorkedSection
from .blame import FaultSearch
from .chain import Chain
from .example import read_example
from .showing import Showing, read_symbols
from .verdicts import LOOSE, Verdicts

_GUARD = 10
_LEAST_DIGITS = 30


class Auditor:
    """Reads an example once, and audits it as printed or with some of its texts replaced."""

    def __init__(self, part: Part, options: Options) -> None:
        self.part, self.options = part, options
        self.example = read_example(part)
        figures = self.example.figures
        self.texts = {name: f.stand_in or f.text for name, f in figures.items() if f.scale}
        # The verdicts are reached at a precision that the printed places alone decide.
        longest = max((sum(map(str.isdigit, text)) for text in self.texts.values()), default=0)
        places = max(step.places for step in self.example.steps.values())
        self.judging = max(_LEAST_DIGITS, max(longest, places) + 20) + _GUARD
        self.reporting = max(self.judging, options.digits + _GUARD)
        self.chain = Chain(self.example, options.tolerance)
        same = self.reporting == self.judging
        self.fine = self.chain if same else Chain(self.example, options.tolerance)

    def section(self, changes: Mapping[str, str] | None = None) -> Section:
        """``changes`` gives other readable texts, of the same shape, for some names."""
        changes = changes or {}
        texts = {**self.texts, **changes}
        shown = {name: changes.get(name, self.example.figures[name].text) for name in texts}
        with mp.workdps(self.judging):
            search = FaultSearch(self.chain, shown, self.chain.readings(texts))
            if (again := self.chain.readings(texts, search.used)) != search.printed:
                search = FaultSearch(
                    self.chain, shown, again
                )  # a wrong input had misled the reading
            verdicts = Verdicts(
                self.part.name, search, self.options.digits, self.fine, self.reporting
            )
            cells = tuple(verdicts.cells())
            assumed = (*self._restored(search), *self._rules())
            notes = (*self.example.sheet.notes, *assumed, *_remarks(cells))
            steps = tuple(Showing(self.part.entry, self.chain, verdicts.right).steps(cells))
        part = self.part
        return WorkedSection(
            *(part.name, part.kind, part.title, tally(cells), cells, notes),
            sheet=self.example.sheet,
            assumed=assumed,
            symbols=read_symbols(part.entry, self.example),
            steps=steps,
        )

    def _rules(self) -> Iterator[str]:
        for step in self.example.steps.values():
            if step.without:
                yield (
                    f"Inferred, not stated: {step.reason.rstrip('.')}. The allowances cover the "
                    "values with this rule and without it; corrections are made without it."
                )

    def _restored(self, search: FaultSearch) -> Iterator[str]:
        by_reason: dict[str, list[str]] = {}
        for name, figure in self.example.figures.items():
            if figure.row is None and figure.scale:
                step = self.example.steps[name]
                doubt = f" ± {step.uncertainty}" if step.uncertainty else ""
                by_reason.setdefault(step.reason, []).append(
                    f"{figure.label} = {figure.text}{doubt}"
                )
                if name in search.faults:
                    wanted = figure.scale.write(search.faults[name].reading)
                    yield f"The restored {figure.label} does not fit; the values ask for {wanted}."
        for reason, values in by_reason.items():
            units = " (± in units of the last place)" * any("±" in value for value in values)
            yield f"Not in the text: {'; '.join(values)}{units}: {reason.rstrip('.')}."


def _remarks(cells: tuple[Cell, ...]) -> Iterator[str]:
    """How sharp the checks were, and what went into them besides rounding."""
    agreeing = [(c, c.extra) for c in cells if c.verdict in ("exact", "rounding") and c.extra]
    if allowances := [float(extra["allowance"]) for _, extra in agreeing]:
        widest, extra = agreeing[allowances.index(max(allowances))]
        remark = f"The median allowance is {fixed(mp.mpf(median(allowances)), 1)} units"
        if loose := sum(allowance > LOOSE for allowance in allowances):
            where = ", ".join(filter(None, [widest.row, widest.column]))
            remark += (
                f"; for {loose} of the {len(allowances)} values that agree it is over {LOOSE}, so "
                "their own steps do not test the last place "
                f"(the widest: {extra['allowance']} for {where})"
            )
        yield remark + "."
    reasons = [cell.extra["slack"] for cell in cells if cell.extra and "slack" in cell.extra]
    for reason in dict.fromkeys(reasons):
        count = reasons.count(reason)
        yield f"Also allowed for in {number_of(count, 'value')}: {reason.rstrip('.')}."
    errors = sum(cell.verdict == "error" for cell in cells)
    if errors > max(len(agreeing), 3):
        yield "More values fail than agree: suspect the description before the work."
