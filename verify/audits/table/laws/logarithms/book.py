"""What all the computations of a file say together: repeated values, and the author's habits."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from .line import Line, has_characteristic
from .logarithm import off
from .readings import Reading
from .sums import find_sums

_NEAR = 100  # units of the logarithm, or of the number, up to which a miss may be rough work
_UNUSUAL = 0.05  # share of lines up to which a way of writing is no habit of the author


def _key(line: Line, value: float) -> int:
    """The same for a logarithm, its complement, and either with another characteristic."""
    return round(abs(off(value)) * 10**line.logarithm.places)


class Book:
    def __init__(self, computations: Sequence[Sequence[Line]]) -> None:
        lines = [line for each in computations for line in each if line.logarithm.legible]
        self._by_value: dict[int, list[Line]] = defaultdict(list)
        for line in lines:
            self._by_value[_key(line, line.logarithm.value)].append(line)
        angles = [f.reading for line in lines if (f := line.printed_fit) and f.reading.function]
        self._sexagesimal = Counter(60 in each.scale.bases for each in angles if each.scale.bases)
        for line in (line for each in computations for line in each):
            line.keep(self.writes)
        _quote_results(computations)
        self.sums = [find_sums(each, self.stands) for each in computations]
        sums = [each for found in self.sums for each in found]
        results = {each.result for each in sums}
        summed = {line for each in sums for line in each.factors if line not in each.had}
        numbered = [line for line in lines if line.readings and line in summed]
        rough = sum(_is_rough(line, line in results) for line in numbered)
        # The share of lines that miss their numbers a little, and by no slip. It starts at 1 in 20.
        self.roughness = (rough + 0.5) / (len(numbered) + 10)
        kept = [
            has_characteristic(line.logarithm.value, fit.reading)
            for line in numbered
            if (fit := line.printed_fit) and not fit.reading.function
        ]
        self.keeps_characteristics = kept.count(False) <= 1 + _UNUSUAL * len(kept)

    def writes(self, reading: Reading) -> bool:
        """Whether the author has angles of this kind: decimal, or sexagesimal."""
        alike = self._sexagesimal[60 in reading.scale.bases]
        either = not reading.function or not reading.scale.bases
        return either or alike + 1 > _UNUSUAL * self._sexagesimal.total()

    def witness(self, line: Line, value: float) -> Line | None:
        """Another line that has this logarithm or its complement."""
        others = self._by_value.get(_key(line, value), ())
        same = (o for o in others if o is not line and o.logarithm.places == line.logarithm.places)
        return max(same, key=lambda other: bool(other.printed_fit), default=None)

    def stands(self, line: Line, value: float) -> bool:
        return self.witness(line, value) is not None


def _quote_results(computations: Sequence[Sequence[Line]]) -> None:
    """A result is used again with the logarithm it came from, not that of its rounded number."""
    by_number: dict[str, list[Line]] = defaultdict(list)
    for line in (line for each in computations for line in each):
        if line.number:
            by_number[line.number.digits].append(line)
    results = [each.result for lines in computations for each in find_sums(lines, None)]
    for result, fit in [(result, result.printed_fit) for result in results]:
        if not fit or not result.number:
            continue
        shift = fit.reading.sign * off(result.logarithm.value - fit.reading.value)
        for line in by_number[result.number.digits]:
            line.quoted += [
                own._replace(
                    value=own.value + own.sign * shift, found_at=result.place, cost=own.cost + 1
                )
                for own in (line.readings if line is not result else ())
                if abs(off(own.sign * own.value - fit.reading.sign * fit.reading.value)) < 1e-12
            ]


def _is_rough(line: Line, result: bool) -> bool:
    log, fit = line.logarithm, line.printed_fit
    if fit and (fit.close or result):
        return False
    near = fit or any(
        abs(off(log.value - each.value)) < _NEAR * log.unit + 10 * each.width < 0.01
        for each in line.readings
    )
    return bool(near) and not line.mended_logarithms
