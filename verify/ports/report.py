"""What the check of a port found, and its report."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Any

from ..errors import number_of
from ..output.document import Block, Bullets, Grid, Heading, Paragraph
from ..output.result import Renderable
from .judging import FEW, LARGEST, VERDICTS, Checked
from .listings import SHOWN, Listed, command, commands, listing, shown, truth
from .periods import short_name
from .vectorfile import Vectors

if TYPE_CHECKING:
    import pandas

_EDGES = (0.5, 1, 2, 4, 10, 100, 1e3, 1e6, 1e9, 1e12)
_MEANINGS = {
    "accurate": f"within {FEW} ulp",
    "ill-conditioned": "further off, but rounding the inputs would do as much",
    "algorithm": "further off than the condition number explains",
    "failed": "NaN, a wrong infinity, an exception, or a result missing or too many",
}


@dataclass(frozen=True)
class PortReport(Renderable):
    """The error of a port at every vector. Failed rows stay out of maxima and medians."""

    vectors: Vectors = field(repr=False)
    rows: tuple[Checked, ...] = field(repr=False)
    limit: float | None
    scaled: bool
    floor: float
    notes: tuple[str, ...]
    digits: int = field(repr=False)
    periods: Mapping[str, str] = field(default_factory=dict, repr=False, hash=False)

    @property
    def failures(self) -> list[Checked]:
        return [row for row in self.rows if row.failure]

    @property
    def over_limit(self) -> list[Checked]:
        limit = math.inf if self.limit is None else self.limit
        rows = (row for row in self.rows if not row.failure)
        return [row for row in rows if (row.scaled_ulp if self.scaled else row.ulp) > limit]

    @property
    def no_right_digit(self) -> list[Checked]:
        """The rows that a scaled limit lets through although a result is off by over a tenth."""
        limit = self.limit if self.scaled and self.limit is not None else -1
        rows = (row for row in self.rows if row.scaled_ulp <= limit)
        return [row for row in rows if any(miss.no_right_digit for miss in row.misses)]

    @property
    def within_limits(self) -> bool:
        """Whether no row failed and none is over the limit. The exit status follows this."""
        return not self.failures and not self.over_limit

    @property
    def passed(self) -> bool:
        """Whether the port is within the limits, and has a right digit in half of the rows."""
        return self.within_limits and not self._mostly_wrong()

    def _mostly_wrong(self) -> str:
        """The words for a port that is no port of this formula, whatever the limit."""
        wrong = sum(
            bool(row.failure) or any(miss.no_right_digit for miss in row.misses)
            for row in self.rows
        )
        rows = number_of(len(self.rows), "row")
        return f"no digit is right in {wrong:,} of {rows}" * (2 * wrong > len(self.rows))

    @property
    def max_ulp(self) -> float:
        return _figures(self.rows)["max_ulp"]

    @property
    def median_ulp(self) -> float:
        return _figures(self.rows)["median_ulp"]

    @property
    def max_scaled_ulp(self) -> float:
        return _figures(self.rows)["max_scaled_ulp"]

    @property
    def summary(self) -> dict[str, int]:
        """How many rows have each verdict."""
        counts = Counter(row.verdict for row in self.rows)
        return {verdict: counts[verdict] for verdict in VERDICTS}

    @property
    def conclusion(self) -> str:
        """The outcome in a sentence or two."""
        total, failed, over = len(self.rows), len(self.failures), len(self.over_limit)
        limit = f"{self.limit or 0:g} {'scaled ' * self.scaled}ulp"
        if self.within_limits and not self.passed:
            return f"FAILED: {self._mostly_wrong()}."
        if self.passed and self.limit is None:
            poor = self.summary["algorithm"]
            blamed = f", and the algorithm is at fault in {number_of(poor, 'row')}" * bool(poor)
            return (
                f"The largest error is {shown(self.max_ulp)} ulp{blamed}. "
                "No limit was set (--max-ulp)."
            )
        apart = ""
        if empty := len(self.no_right_digit):
            apart = (
                f" Counted apart: {number_of(empty, 'row')} with no right digit, so "
                "ill-conditioned that the limit says nothing."
            )
        if self.passed:
            which = (
                f"{total - empty:,} of {number_of(total, 'row')} are" if empty else "every row is"
            )
            return f"PASSED: {which} within {limit}.{apart}"
        causes = [f"{failed:,} failed"] * bool(failed)
        causes += [f"{over:,} {'is' if over == 1 else 'are'} over {limit}"] * bool(over)
        return f"FAILED: of {number_of(total, 'row')}, {' and '.join(causes)}.{apart}"

    def _grid(self) -> Grid:
        records = [self._row_record(row) for row in self.rows]
        if self.scaled:
            apart = {row.row for row in self.no_right_digit}
            records = [one | {"no_right_digit": "yes" * (one["row"] in apart)} for one in records]
        headers = ["row", *self.vectors.inputs, *list(records[0])[2:]]
        rows = [
            [str(record["row"]), *record["inputs"].values()]
            + [text or "" for text in list(record.values())[2:]]
            for record in records
        ]
        return Grid(headers, rows)

    def to_dataframe(self) -> "pandas.DataFrame":
        """One row per vector: its inputs, and its output that is furthest off."""
        import pandas

        own = ["case", "output", "result", "expected", "condition", "ulp", "scaled_ulp", "verdict"]
        rows = [
            (
                *(*row.vector.inputs, row.vector.case, row.worst.output, row.worst.result),
                *(truth(row.worst, self.digits), row.worst.condition, row.ulp, row.scaled_ulp),
                row.verdict,
            )
            for row in self.rows
        ]
        index = pandas.RangeIndex(1, len(rows) + 1, name="row")
        return pandas.DataFrame(rows, index, [*self.vectors.inputs, *own])

    def plot(self, path: str | Path) -> None:
        """Draw the error against each input and the condition number, as PNG, SVG or PDF."""
        from .plot import write_plot

        write_plot(self.vectors, self.rows, path)

    def _cases(self) -> dict[str, list[Checked]]:
        cases: dict[str, list[Checked]] = {}
        for row in self.rows:
            cases.setdefault(row.vector.case, []).append(row)
        return cases if any(cases) else {}

    def _distribution(self) -> Iterator[tuple[float, int, int]]:
        """For each band its upper edge, and the rows in it by error and by scaled error."""
        rows = [row for row in self.rows if not row.failure]
        plain = Counter(bisect_left(_EDGES, row.ulp) for row in rows)
        scaled = Counter(bisect_left(_EDGES, row.scaled_ulp) for row in rows)
        for n, edge in enumerate((*_EDGES, math.inf)[: max(plain, default=-1) + 1]):
            yield edge, plain[n], scaled[n]

    def _worst(self) -> list[Checked]:
        rows = (row for row in self.rows if not row.failure)
        return sorted(rows, key=lambda row: -row.ulp)[:SHOWN]

    def _blocks(self) -> Iterator[Block]:
        about = self.vectors.about
        title, wrong = about.get("set") or about.get("formula") or "Port", self._mostly_wrong()
        yield Heading(f"FAILED: {title}: {wrong}" if wrong else title)
        floor = f" Values under {self.floor:g} are measured in ulp of that." * bool(self.floor)
        turns = ", ".join(
            f"{text} in {short_name(output) or 'the result'}"
            for output, text in self.periods.items()
        )
        turns = turns and f" Whole turns are no error: {turns}."
        yield Paragraph(
            f"Errors are in units in the last place (ulp) of {self.vectors.type}. A scaled error "
            f"is divided by the condition number, where that is above 1.{floor}{turns}"
        )
        yield Grid(
            ["case", "rows", "failed", "median", "maximum", "maximum scaled"],
            [
                [name, f"{len(rows):,}", f"{sum(bool(row.failure) for row in rows):,}"]
                + [shown(figure) for figure in _figures(rows).values()]
                for name, rows in [*self._cases().items(), ("all", self.rows)]
            ],
            "lrrrrr",
        )
        bands = [
            [f"up to {_edge(edge)}" if edge < math.inf else "more", f"{plain:,}", f"{scaled:,}"]
            for edge, plain, scaled in self._distribution()
        ]
        if bands:
            yield Grid(["ulp", "rows", "rows, scaled"], bands, "lrr")
        counts = [[name, f"{n:,}", _MEANINGS[name]] for name, n in self.summary.items() if n]
        yield Grid(["verdict", "rows", "meaning"], counts, "lrl")
        yield from self._listings()
        if self.notes:
            yield Bullets(self.notes)
        yield Paragraph(self.conclusion)

    def _listings(self) -> Iterator[Block]:
        worst = self._worst()
        poor = [row for row in self.rows if row.verdict == "algorithm"]
        poor = sorted(poor, key=lambda row: -row.scaled_ulp)[:SHOWN]
        poor = poor if any(row not in worst for row in poor) else []
        lists: dict[str, Listed] = {
            "Failed rows": [(row, row.worst) for row in self.failures],
            "Worst inputs": [(row, row.worst) for row in worst],
            "Worst for their condition": [(row, row.worst_scaled) for row in poor],
            "No right digit": [
                (row, next(miss for miss in row.misses if miss.no_right_digit))
                for row in self.no_right_digit
            ],
        }
        for title, listed in lists.items():
            yield from listing(title, listed, self.vectors, self.digits)
        rows = [row for listed in lists.values() for row, _ in listed[:SHOWN]]
        yield from commands([row for row in rows if row.ulp > 0.5], self.vectors)

    def _row_record(self, row: Checked) -> dict[str, Any]:
        miss = row.worst
        return {
            "row": row.row,
            "inputs": dict(zip(self.vectors.inputs, map(repr, row.vector.inputs), strict=True)),
            "case": row.vector.case or None,
            "output": miss.output or None,
            "result": None if miss.result is None else repr(miss.result),
            "expected": truth(miss, self.digits),
            "condition": _text(miss.condition),
            "ulp": _text(row.ulp),
            "scaled_ulp": _text(row.scaled_ulp),
            "verdict": row.verdict,
            "failure": row.failure or None,
        }

    def _record(self) -> dict[str, Any]:
        def figures(rows: Sequence[Checked]) -> dict[str, str | None]:
            return {name: _text(figure) for name, figure in _figures(rows).items()}

        return {
            "schema": 1,
            "formula": self.vectors.about.get("formula"),
            "type": self.vectors.type,
            "passed": self.passed,
            "limit": None if self.limit is None else repr(self.limit),
            "scaled": self.scaled,
            "floor": repr(self.floor),
            "periods": dict(self.periods),
            "count": len(self.rows),
            "over_limit": len(self.over_limit),
            "no_right_digit": [row.row for row in self.no_right_digit],
            **figures(self.rows),
            "summary": self.summary,
            "distribution": [
                {"up_to": _text(edge), "rows": plain, "rows_scaled": scaled}
                for edge, plain, scaled in self._distribution()
            ],
            "cases": {name: figures(rows) for name, rows in self._cases().items()},
            "notes": self.notes,
            "worst": [
                self._row_record(row) | {"command": command(row, self.vectors)}
                for row in self._worst()
            ],
            "rows": [self._row_record(row) for row in self.rows],
        }


def _figures(rows: Sequence[Checked]) -> dict[str, float]:
    """NaN where every row failed."""
    errors = [row.ulp for row in rows if not row.failure] or [math.nan]
    scaled = [row.scaled_ulp for row in rows if not row.failure] or [math.nan]
    middle = min(median(errors), LARGEST)
    return {"median_ulp": middle, "max_ulp": max(errors), "max_scaled_ulp": max(scaled)}


def _text(x: float) -> str | None:
    return f"{x:.6g}" if math.isfinite(x) else None


def _edge(x: float) -> str:
    return f"{x:g}".replace("e+0", "e").replace("e+", "e")
