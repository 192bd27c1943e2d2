"""``vectors``: choose the points, and find the truth at each."""

from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

from .. import limits
from ..audits.targets import Assignments, Target
from ..errors import InputError, number_of, quoted
from ..formula import TooCostly, Undefined
from ..parallel import parallel_map, with_progress
from ..version import version
from .draws import Point
from .floats import FloatType, float_type
from .sets import MOST_VECTORS, VectorSet, choose_set
from .truth import TrueOutputs, truth_at
from .vectorfile import Vector, Vectors

if TYPE_CHECKING:
    from ..audits.equations import PrintedFormula

MOST_DIGITS = 200_000_000  # in all rows together
_ATTEMPTS = 50
_COSTLY = 4  # points in a row at the start, after which no better ones are hoped for


@dataclass(frozen=True)
class _Found:
    case: str
    point: Point
    truth: TrueOutputs | None
    passed_over: list[str]  # for each point that had no value, the reason
    costly: bool = False


def vectors(
    target: "Target | PrintedFormula",
    over: Assignments = (),
    *,
    count: int | None = None,
    seed: int = 1,
    digits: int = 30,
    type: str = "binary64",
    jobs: int = 1,
    progress: bool = False,
) -> Vectors:
    """Test vectors for a formula over the given ranges, a ready-made set, or a set's TOML file.

    The formula may be an equation of a work, as ``formula`` gives it.

    >>> made = vectors("sqrt(x)", "x=2", digits=20)
    >>> made.rows[0].inputs, made.rows[0].expected, made.rows[0].conditions
    ((2.0,), ('1.4142135623730950488',), ('0.5',))
    """
    limits.require_digits(digits)
    limits.require_range("seed", seed, 0, 2**64 - 1)
    limits.require_range("jobs", jobs, 1, limits.JOBS)
    if count is not None:
        limits.require_range("count", count, 1, MOST_VECTORS)
    chosen = choose_set(target, over)
    total = count or sum(chosen.shares(None))
    if total > (most := min(MOST_VECTORS, MOST_DIGITS // digits)):
        raise InputError(f"{total:,} vectors are past the limit of {most:,} at these digits")
    shares = chosen.shares(count)
    places = [(case, row) for case, share in enumerate(shares) for row in range(share)]
    work = parallel_map(partial(_find, chosen, float_type(type), seed, digits), places, jobs)
    found: list[_Found] = []
    for one in with_progress(work, "vectors", len(places), shown=progress):
        found.append(one)
        if len(found) == _COSTLY < len(places) and all(row.costly for row in found):
            raise InputError(
                f"{quoted(chosen.formula.text)} takes too long at its first {_COSTLY} points, so "
                f"narrow the ranges; the last{_at(one.point)}: {one.passed_over[-1]}"
            )
    reasons = Counter(reason for row in found for reason in row.passed_over)
    truths = [(row, row.truth) for row in found if row.truth]
    keys = _in_order({tuple(truth.expected): None for _, truth in truths})
    if not keys:
        cause = f": {next(iter(reasons))}" if reasons else ""
        raise InputError(f"{quoted(chosen.formula.text)} gives no number at these points{cause}")
    about = {
        "formula": chosen.formula.text * chosen.stands_alone,
        "set": chosen.name,
        "title": chosen.title,
        "over": chosen.over,
        "version": version(),
        "seed": str(seed),
        "uncertainty": chosen.uncertainty,
        "left_out": _left_out(reasons),
        "proved": f"{sum(not truth.doubt for _, truth in truths)} of {len(truths)} rows",
        "estimated": _estimated([truth.doubt for _, truth in truths]),
    }
    rows = tuple(
        Vector(
            tuple(row.point.values()),
            tuple(truth.expected.get(key) for key in keys),
            tuple(truth.conditions.get(key) for key in keys),
            row.case,
        )
        for row, truth in truths
    )
    said = {key: " ".join(text.split()) for key, text in about.items() if text}
    return Vectors(chosen.inputs, tuple(f"expected{key}" for key in keys), rows, type, digits, said)


def _find(
    chosen: VectorSet, type: FloatType, seed: int, digits: int, place: tuple[int, int]
) -> _Found:
    """One row. Where the formula has no value, a random point is drawn again."""
    case, row = chosen.cases[place[0]], place[1]
    where = f"{chosen.name}, case {quoted(case.name)}" if case.name else quoted(chosen.formula.text)
    reasons: list[str] = []
    for attempt in range(1 if case.size else _ATTEMPTS):
        point: Point = {}
        try:
            point = case.point(chosen.inputs, type, row, f"{seed}/{attempt}")
            return _Found(case.name, point, truth_at(chosen.formula, point, digits, type), reasons)
        except TooCostly as error:  # drawing again might take as long
            return _Found(case.name, point, None, [*reasons, str(error)], costly=True)
        except Undefined as error:
            reasons.append(str(error))
    if case.size:
        return _Found(case.name, point, None, reasons)
    raise InputError(
        f"{where} has no value at {_ATTEMPTS} random points in a row, so narrow the ranges; "
        f"the last{_at(point)}: {reasons[-1]}"
    )


def _at(point: Point) -> str:
    return ", at " + ", ".join(f"{name}={x!r}" for name, x in point.items()) if point else ""


def _in_order(shapes: dict[tuple[str, ...], None]) -> list[str]:
    """The outputs of all rows, in an order that keeps that of each row."""
    keys: list[str] = []
    for shape in sorted(shapes, key=len, reverse=True):
        for before, key in pairwise((None, *shape)):
            if key is not None and key not in keys:
                keys.insert(0 if before is None else keys.index(before) + 1, key)
    return keys


def _left_out(reasons: Counter[str]) -> str:
    if not reasons:
        return ""
    commonest = "; ".join(reason for reason, _ in reasons.most_common(3))
    return f"{number_of(reasons.total(), 'point')} without a value ({commonest})"


def _estimated(doubts: list[str]) -> str:
    """Each reason why values are not proved, with its rows, which are counted from 1."""
    runs: dict[str, list[str]] = {}
    for doubt, group in groupby(enumerate(doubts, 1), key=lambda row: row[1]):
        first, *others = (number for number, _ in group)
        runs.setdefault(doubt, []).append(f"{first}-{others[-1]}" if others else str(first))
    return "; ".join(f"rows {' '.join(rows)} ({doubt})" for doubt, rows in runs.items() if doubt)
