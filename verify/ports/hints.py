"""Errors that come from another convention: whole turns, degrees, signs, the order of things."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import permutations

from ..errors import InputError, number_of
from ..formula import Formula, TooCostly, Undefined
from .judging import FEW, Checked
from .periods import Period, short_name
from .truth import numbers_in
from .vectorfile import Vectors

_CLOSE = 1e-5  # relatively; a port in single precision is recognised too
_SURVEYED = 2_000  # rows
_EXCHANGEABLE = 40  # outputs
_REORDERED = 4  # inputs, all of whose orders are tried; of more, only pairs are exchanged
_SWAPPABLE = 6  # inputs, past which the formulas are costly and the orders many
_TRIED = 6  # rows, for each order of the inputs
_TURNS = {"2*pi": math.tau, "360": 360.0}

_Pair = tuple[float, float]  # a result and the truth


def hints(rows: Sequence[Checked], periods: Mapping[str, Period]) -> Iterator[str]:
    """A slip is named if it explains a third of the results that are grossly wrong."""
    blamed = [row for row in rows if row.verdict == "algorithm"]
    wrong: dict[str, list[tuple[float, dict[str, float]]]] = {}
    for row in blamed[:: len(blamed) // _SURVEYED + 1]:
        truths = {miss.output: float(miss.expected) for miss in row.misses if miss.expected}
        truths = {output: true for output, true in truths.items() if math.isfinite(true)}
        for miss in row.misses:
            if miss.result is None or miss.scaled_ulp <= FEW or miss.output not in truths:
                continue
            true, period = truths[miss.output], periods.get(miss.output)
            turned = period and _turned(miss.result - true, float(period.value))
            if not turned and not _near(miss.result, true, 100 * _CLOSE):
                wrong.setdefault(miss.output, []).append((miss.result, truths))
    outputs = list(dict.fromkeys(miss.output for row in rows[:_SURVEYED] for miss in row.misses))
    single = len(outputs) == 1
    slips: dict[str, list[str]] = {}
    for output, found in wrong.items():
        pairs = [(result, truths[output]) for result, truths in found]
        if slip := _slip(pairs, periods.get(output)):
            slips.setdefault(slip, []).append(short_name(output))
    for slip, names in slips.items():
        which = "Many wrong results" + ("" if single else f" for {', '.join(names)}")
        if slip in _TURNS:
            options = [slip] if single else [f"{name}={slip}" for name in names]
            advice = " ".join(f"--period {text!r}" for text in options)
            slip = f"are off by whole turns. If the port may answer in any turn, add {advice}."
        yield f"{which} {slip}"
    exchanged = set()
    for output, other in permutations(list(wrong)[:_EXCHANGEABLE], 2):
        pairs = [(result, truths.get(other, math.nan)) for result, truths in wrong[output]]
        if _explains(pairs, _near):
            exchanged.add((output, other))
    if exchanged:
        output, other = map(short_name, min(exchanged, key=lambda pair: outputs.index(pair[0])))
        yield (
            f"The results seem to be exchanged: what stands for {output} is the true {other}. The "
            f"order of the {number_of(len(outputs), 'result')} is "
            f"{', '.join(map(short_name, outputs))}."
        )


def swapped_inputs(vectors: Vectors, rows: Sequence[Checked]) -> Iterator[str]:
    """Another order of the inputs is named if the formula then gives the port's wrong results."""
    names = vectors.inputs
    wrong = [row for row in rows if row.verdict == "algorithm" and row.worst.no_right_digit]
    if not 1 < len(names) <= _SWAPPABLE or 3 * len(wrong) < sum(not r.failure for r in rows):
        return
    tried = wrong[:: len(wrong) // _TRIED + 1]
    with suppress(InputError, TooCostly):  # a file may have no formula, or one of its own
        formula = Formula(vectors.about.get("formula", ""))
        for order in permutations(names):
            moved = sum(a != b for a, b in zip(order, names, strict=True))
            if moved == 2 or (moved and len(names) <= _REORDERED):
                matches = (_gives(formula, order, row) for row in tried)
                told = (match for match in matches if match is not None)
                if next(told, False) and all(told):
                    yield (
                        f"The arguments seem to be swapped: the port takes them as "
                        f"{', '.join(order)}, and the vectors give them as {', '.join(names)}."
                    )
                    return


def _gives(formula: Formula, order: Sequence[str], row: Checked) -> bool | None:
    """Whether a row's result is the formula's for that order; None if it has no value then."""
    values = dict(zip(order, map(Fraction, row.vector.inputs), strict=True))
    try:
        found = numbers_in(formula.settle(values))
    except TooCostly:
        raise
    except Undefined:
        return None
    true = found.get(row.worst.output.removeprefix("expected"), math.nan)
    return abs(true) < 1e300 and _near(row.worst.result or 0, float(true))


def _slip(pairs: list[_Pair], period: Period | None) -> str | None:
    """The end of a sentence on these results; for whole turns, the period."""
    tests: dict[str, Callable[[float, float], bool]] = {
        "are the truth times 180/π: the port seems to answer in degrees, and the vectors are in "
        "radians.": lambda x, true: _same_angle(math.radians(x), true, math.tau),
        "are the truth times π/180: the port seems to answer in radians, and the vectors are in "
        "degrees.": lambda x, true: _same_angle(math.degrees(x), true, 360),
        "have the right size and the wrong sign.": lambda x, true: _near(-x, true),
    }
    for text, turn in _TURNS.items():
        if period is None:
            tests[text] = lambda x, true, turn=turn: _turned(x - true, turn)  # type: ignore[misc]
    tests["are off by half a turn, as when atan stands for atan2."] = lambda x, true: any(
        _turned(x - true, turn / 2) and not _turned(x - true, turn) for turn in _TURNS.values()
    )
    counts = {slip: sum(test(*pair) for pair in pairs) for slip, test in tests.items()}
    best = max(counts, key=counts.__getitem__)
    return best if _explains(pairs, tests[best]) else None


def _explains(pairs: list[_Pair], test: Callable[[float, float], bool]) -> bool:
    return 3 * sum(test(*pair) for pair in pairs) >= len(pairs)


def _near(x: float, true: float, close: float = _CLOSE) -> bool:
    return math.isclose(x, true, rel_tol=close)


def _turned(difference: float, turn: float) -> bool:
    """Whether it is some whole turns, and small enough for that to be told."""
    if not turn / 2 < abs(difference) < 1e9 * turn:
        return False
    return abs(math.remainder(difference, turn)) < _CLOSE * turn


def _same_angle(x: float, true: float, turn: float) -> bool:
    """Next to a whole turn every unit gives the same direction, which shows nothing."""
    telling = abs(math.remainder(true, turn)) > 100 * _CLOSE * turn
    return _near(x, true) or (telling and _turned(x - true, turn))
