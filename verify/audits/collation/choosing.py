"""Choosing among the readings of one place, and seeing which are displaced."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import log
from typing import NamedTuple

from ...notation.slips import is_slip
from ...rows import shifted_runs
from .expecting import Expected
from .witnesses import Attested, Series, Witness

_CLEARLY, _RATHER = 100, 3  # times as likely


class Choice(NamedTuple):
    reading: Attested  # the best, even if the choice is open
    why: str
    open: bool = False


def choose(readings: Sequence[Attested], expected: Expected | None, source: str) -> Choice:
    """``source`` names what is ``expected``: the formula, or the differences."""
    legible = [reading for reading in readings if reading.cell]
    if len(legible) < 2:
        return Choice(
            readings[0], "it alone can be read" if legible else "none can be read", not legible
        )
    fitting = [reading for reading in legible if expected and expected.allows(reading)]
    if len(fitting) == 1:
        return Choice(fitting[0], f"it alone fits {source}")
    left = fitting or legible

    def likelier(times: float) -> Callable[[Attested], bool]:
        def keeps(reading: Attested) -> bool:
            assert expected is not None
            best = min(abs(expected.off(each)) for each in left)
            excess = (expected.off(reading) ** 2 - best**2) / 2 / expected.scatter**2
            return excess < log(times)

        return keeps if fitting else lambda _: True

    def explained(reading: Attested) -> int:
        return sum(_one_slip(other, reading) for other in readings if other is not reading)

    def votes(reading: Attested) -> int:
        coarser = (each for finer in readings for each in finer.rounded if each.abridges(reading))
        return len(reading.holders) + sum(len(each.holders) for each in coarser)

    # Each test narrows the field, and the one that leaves a single reading is the reason.
    for why, keeps in (
        (f"it is much the nearest to {source}", likelier(_CLEARLY)),
        (
            "slips from it best explain the others",
            lambda r: explained(r) == max(map(explained, left)),
        ),
        ("most witnesses have it", lambda r: votes(r) == max(map(votes, left))),
        (f"it is nearer to {source}", likelier(_RATHER)),
    ):
        if len(left := list(filter(keeps, left))) == 1:
            return Choice(left[0], why + f"; none fits {source}" * bool(expected and not fitting))
    left.sort(key=lambda reading: abs(expected.off(reading)) if expected else 0)
    return Choice(left[0], "nothing decides between them", True)


def _one_slip(copy: Attested, original: Attested) -> bool:
    """Whether the copy is one slip from the original, as that would stand in its notation."""
    text = original.text
    if (
        copy.cell
        and original.cell
        and copy.cell.unit
        and copy.cell.style.kind != original.cell.style.kind
    ):
        text = copy.cell.write(original.value + copy.cell.tens())
    return is_slip(copy.text, text)


class Displaced(NamedTuple):
    witness: Witness
    places: list[int]
    by: int  # they hold the values of so many rows further on


def displaced_runs(series: Series, chosen: Sequence[Attested | None]) -> Iterator[Displaced]:
    values = [reading.value if reading and reading.cell else None for reading in chosen]
    others: dict[str, dict[int, Attested]] = {witness.siglum: {} for witness, _ in series.laws}
    for n, place in enumerate(series.places):
        for reading in (each for each in place if each is not chosen[n] and each.cell):
            for witness, _, _ in reading.holders:
                others[witness.siglum][n] = reading
    for witness, _ in series.laws:
        own = others[witness.siglum]
        for run, by in shifted_runs(own, partial(_holds, own, values), bridged=1):
            yield Displaced(witness, run, by)


def _holds(own: dict[int, Attested], values: list[Fraction | None], n: int, by: int) -> bool:
    there, value = values[n + by] if 0 <= n + by < len(values) else None, own[n].value
    return there is not None and abs(value - there) <= own[n].unit < abs(value - (values[n] or 0))
