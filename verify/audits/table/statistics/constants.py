"""Estimating the constants of some checks, with an interval and the round values in it.

The errors of a hand computation have a part that does not average out. Truncating the result costs
half a unit. Three truncations before that have a mean of three times their standard deviation. So
the interval is the usual one of 95%, widened by the furthest that a systematic error could move the
estimate if it were nowhere larger than those two together.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations, islice, product
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from ....notation.decimals import decimal
from ....notation.spec import SEXAGESIMAL
from ...model import Constant
from ..evaluate.residuals import Residuals
from ..law import FormulaLaw
from .robust import ROUNDING, student
from .round_values import RoundValue, round_values
from .search import Point, Solution, moved, search, slopes, starts
from .survey import FEWEST, Survey

_MANY, _FEW = 1200, 60  # cells of all columns together, with a quick pass and without
_GOOD = 1.0  # units of loss at which no other start is tried
_APART = 1e-6  # the least singular value of the scaled slopes, for constants that can be told apart
_FITS = 1.1  # times the systematic error allowed, by which round values may move the formula
_BIAS = 3  # standard deviations; see above
_ALIASES = 150  # points that are tried for the same values, which bounds the time
_COMBINATIONS = 4000  # of round values, likewise


@dataclass
class Fit:
    """Some constants, and a sample of each column that depends on them."""

    names: Sequence[str]
    samples: Sequence[Residuals]
    laws: Sequence[FormulaLaw]

    @classmethod
    def of(cls, names: Sequence[str], laws: Sequence[FormulaLaw], many: int = _MANY) -> "Fit":
        sizes = (max(least, most // len(laws)) for least, most in ((20, many), (12, _FEW)))
        many, few = sizes
        samples = [Residuals.sampled(law, many, few) for law in laws]
        samples = [sample for sample in samples if len(sample.rows)]
        return cls(names, samples, [sample.law for sample in samples])

    def at(self, point: Point) -> Iterator[tuple[Residuals, FormulaLaw]]:
        values = dict(zip(self.names, point, strict=True))
        laws = (law.with_constants(values) for law in self.laws)
        return zip(self.samples, laws, strict=True)

    def __call__(self, point: Point) -> Any:
        return np.concatenate([sample.of(law) for sample, law in self.at(point)])

    def surveys(self, point: Point) -> list[Survey]:
        return [Survey(sample, sample.of(law)) for sample, law in self.at(point)]

    @property
    def sizes(self) -> list[int]:
        return [len(sample.rows) for sample in self.samples]

    def search(self, given: Sequence[Fraction | None]) -> Solution | None:
        """The search stops at the first start that leaves nothing but scatter."""
        best, tried = None, 0
        quick = all(sample.is_quick(law) for sample, law in self.at(next(starts(given))))
        for start in starts(given):
            found = search(self, self.sizes, start)
            if found and (best is None or found.loss < 0.8 * best.loss):
                best = found
                if best.loss < _GOOD or self.is_plausible(best.point):
                    break
            if (tried := tried + bool(found)) > 2 and not quick:
                break
        return best and best._replace(point=self._plainest(best.point, given)) if quick else best

    def _plainest(self, point: Point, given: Sequence[Fraction | None]) -> Point:
        """An angle fits as well after a whole turn, and often when reflected. Of the points that
        give the same values, this is the one nearest to the start, or the least positive one."""
        options = [
            sorted(
                {x, abs(x), x % 360, -x % 360, abs(180 - x % 360)},
                key=lambda y: abs(y - (start or 0)) + 1000 * (start is None and y < 0),
            )
            for x, start in zip(point, given, strict=True)
        ]
        deviations = self(point)
        for other in islice(product(*options), _ALIASES):
            if other == point or np.allclose(self(other), deviations, 0, 1e-3, equal_nan=True):
                return other
        return point

    def is_near(self, point: Point) -> bool:
        return all(s.known.sum() >= 3 and s.is_near for s in self.surveys(point))

    def is_plausible(self, point: Point) -> bool:
        surveys = self.surveys(point)
        return all(s.known.sum() >= FEWEST and s.is_near and not s.is_astray for s in surveys)


class Estimates(NamedTuple):
    used: dict[str, Fraction]
    constants: dict[str, Constant]
    notes: list[str]


class _Linear(NamedTuple):
    """The fit near its solution, for the cells that are not far out."""

    design: Any  # the change of each deviation with each constant
    deviations: Any
    scatter: Any
    bias: Any  # the most that a systematic error is taken to be
    sexagesimal: bool


def estimate(fit: Fit, point: Point, digits: int) -> Estimates:
    """From near the solution. The last step is taken on the deviations that mpmath gives."""
    if not fit.is_near(point):  # no interval means anything under a model that is far off
        best = dict(zip(fit.names, (_plainly(x, abs(x) / 10**4) for x in point), strict=True))
        constants = {n: _constant(x.value, x.value, [], x, digits) for n, x in best.items()}
        return Estimates({name: x.value for name, x in best.items()}, constants, [])
    design = slopes(fit, point)
    for exactly in (False, False, False, True):
        linear = _linearised(fit, point, design, exactly)
        influence, apart = _influence(linear)
        step = -influence @ linear.deviations
        if fit.is_near(further := moved(point, step)):
            point, linear = further, _moved(linear, step)
    freedom = max(1, len(linear.scatter) - len(point))
    random = student(1.96, freedom) * np.sqrt(influence**2 @ linear.scatter**2)
    reaches = [Fraction(each) for each in (random + abs(influence) @ linear.bias).tolist()]
    base = 60 if linear.sexagesimal else 10
    rounds = [
        round_values(value - reach, value + reach, base) if sure else []
        for value, reach, sure in zip(point, reaches, apart, strict=True)
    ]
    used = _first_that_fit(linear, point, rounds, reaches)
    found = map(partial(_constant, digits=max(digits, 20)), point, reaches, rounds, used)
    constants = dict(zip(fit.names, found, strict=True))
    values = {name: each.value for name, each in zip(fit.names, used, strict=True)}
    return Estimates(values, constants, list(_doubts(fit.names, linear, influence, apart)))


def _linearised(fit: Fit, point: Point, design: Any, exactly: bool) -> _Linear:
    parts, sexagesimal = [], False
    for sample, law in fit.at(point):
        survey = Survey(sample, sample.in_mpmath(law) if exactly else sample.of(law))
        if not survey.known.any():
            parts.append(np.full((3, len(sample.rows)), np.nan))
            continue
        found, deviations = survey.allowance, survey.own
        near = np.where(found.covers(survey.deviations), deviations, np.nan)
        earlier = np.sqrt(np.maximum(0, found.scatter**2 - (ROUNDING * found.grid) ** 2))
        bias = np.hypot(found.grid / 2 + _BIAS * earlier, found.centre - survey.sag)
        parts.append(np.array([near, found.scatter, bias]))
        sexagesimal |= law.column.notation.kind in SEXAGESIMAL
        sexagesimal |= bool(survey.hidden_unit and survey.hidden_unit.sexagesimal)
    columns = np.hstack(parts)
    kept = np.isfinite(columns[0] + design.sum(1))
    deviations, scatter, bias = columns[:, kept]
    return _Linear(design[kept], deviations, scatter, bias, sexagesimal)


def _moved(linear: _Linear, step: Any) -> _Linear:
    return linear._replace(deviations=linear.deviations + linear.design @ step)


def _influence(linear: _Linear) -> tuple[Any, list[bool]]:
    """How each deviation moves each estimate, and which constants the cells determine."""
    weighted = linear.design / linear.scatter[:, None]
    size = np.linalg.norm(weighted, axis=0)
    size[size == 0] = 1
    inverse = np.linalg.pinv(weighted / size, rcond=_APART)
    apart = np.diag(inverse @ (weighted / size)) > 1 - 1e-4
    return inverse / size[:, None] / linear.scatter, apart.tolist()


def _first_that_fit(
    linear: _Linear, point: Point, rounds: list[list[RoundValue]], reaches: list[Fraction]
) -> list[RoundValue]:
    """The roundest values that fit together; failing those, the estimates themselves."""
    plain = [
        _plainly(x, reach if found else Fraction(0))
        for x, reach, found in zip(point, reaches, rounds, strict=True)
    ]
    choices = [[*found, own] for found, own in zip(rounds, plain, strict=True)]
    ranks = sorted(islice(product(*(range(len(each)) for each in choices)), 50_000), key=sum)

    def correct_share(after: _Linear) -> float:
        return float(np.mean(abs(after.deviations) < 0.501))

    # If some value makes nearly every cell exact, one that makes far fewer so does not fit.
    flawless = len(linear.scatter) >= 20 and correct_share(linear) > 0.95
    for rank in ranks[:_COMBINATIONS]:
        chosen = [each[n] for each, n in zip(choices, rank, strict=True)]
        step = np.array([float(each.value - x) for each, x in zip(chosen, point, strict=True)])
        shift = np.sqrt(np.mean((linear.design @ step / linear.bias) ** 2))
        if shift <= _FITS and not (flawless and correct_share(_moved(linear, step)) < 0.7):
            return chosen
    return plain


def _plainly(value: Fraction, reach: Fraction) -> RoundValue:
    text = _to_precision(value, reach / 100)
    return RoundValue(Fraction(text), Fraction(0), text)


def _to_precision(value: Fraction, reach: Fraction, rounding: Any = round) -> str:
    """To the second figure of ``reach``."""
    if not reach:
        return decimal(value, 20)
    unit = Fraction(10) ** int(np.floor(np.log10(float(reach))) - 1)
    return decimal(rounding(value / unit) * unit, 1000)


def _constant(
    value: Fraction, reach: Fraction, rounds: list[RoundValue], used: RoundValue, digits: int
) -> Constant:
    if not rounds:
        return Constant(used.text, None, None, (), used.text, {})
    written = {decimal(each.value, digits): each.text for each in rounds}
    return Constant(
        _to_precision(value, reach),
        _to_precision(value - reach, reach, floor),
        _to_precision(value + reach, reach, ceil),
        tuple(written),
        decimal(used.value, digits),
        written,
    )


def _doubts(
    names: Sequence[str], linear: _Linear, influence: Any, apart: list[bool]
) -> Iterator[str]:
    idle = [name for name, own in zip(names, linear.design.T, strict=True) if not own.any()]
    if idle:
        yield f"The values do not depend on {' or '.join(idle)}, so nothing can be said of it."
    tied = [name for name, sure in zip(names, apart, strict=True) if not sure and name not in idle]
    if tied:
        yield (
            f"{' and '.join(tied)} cannot be told apart: a change of one is made up by the other. "
            "The verdicts hold for any values that fit; give one with --let to find the rest."
        )
    covariance = (influence * linear.scatter**2) @ influence.T
    for a, b in combinations(range(len(names)), 2):
        if (
            apart[a]
            and apart[b]
            and covariance[a, b] ** 2 > 0.9999 * covariance[a, a] * covariance[b, b]
        ):
            yield f"{names[a]} and {names[b]} can hardly be told apart; their intervals are wide."


def numbers(constants: Mapping[str, Constant]) -> str:
    """``a = 1000, b = 20.4``"""
    return ", ".join(f"{name} = {each.as_written(each.used)}" for name, each in constants.items())
