"""The error of a computed value, to first order, as a sum over its sources."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from math import fsum

from mpmath import mp

from ....reference.precision import Real, real

# Standard deviations. A sum of evenly distributed roundings lies beyond them less than once in
# 15,000 times, so that an example of 500 steps is unlikely to have a false accusation.
DEVIATIONS = 4


@dataclass(frozen=True)
class Spread:
    """The error is ``bound`` × Σ share × e, where each source has its own e between −1 and 1.

    The sizes of the shares add up to 1, so ``bound`` is the worst case. A source that enters
    twice, with opposite effects, cancels.

    >>> a, b = Spread.of("a", 3), Spread.of("b", 1)
    >>> blend([(1, blend([(1, a), (1, b)])), (-1, a)]).bound
    mpf('1.0')
    """

    bound: Real
    shares: Mapping[Hashable, float]

    @classmethod
    def of(cls, source: Hashable, error: Real) -> "Spread":
        return cls(abs(real(error)), {source: 1.0 if error > 0 else -1.0}) if error else NOTHING

    def due_to(self, source: Hashable) -> Real:
        """The error, with its sign, when this source alone is at its greatest."""
        return self.bound * self.shares.get(source, 0.0)

    def likely(self, is_steady: Callable[[Hashable], bool]) -> Real:
        """The bound, less what many independent roundings reach only by a freak.

        The sources that are steady, such as a neglected term, count in full.
        """
        chance = [share for source, share in self.shares.items() if not is_steady(source)]
        spare = fsum(map(abs, chance)) - DEVIATIONS * (fsum(x * x for x in chance) / 3) ** 0.5
        return self.bound * (1 - spare) if spare > 0 else self.bound

    @property
    def typical(self) -> Real:
        """The standard deviation, if the sources are independent and evenly distributed."""
        return self.bound * (fsum(share**2 for share in self.shares.values()) / 3) ** 0.5


NOTHING = Spread(mp.zero, {})


def blend(terms: Iterable[tuple[Real, Spread]]) -> Spread:
    """The spread of a sum of values, each with a factor."""
    sized = [(real(factor) * s.bound, s.shares) for factor, s in terms if s.shares and factor]
    if not sized:
        return NOTHING
    if len(sized) == 1 and sized[0][0] > 0:
        return Spread(*sized[0])
    largest = max(abs(size) for size, _ in sized)
    sums: dict[Hashable, float] = {}
    for size, shares in sized:
        weight = float(size / largest)
        for source, share in shares.items():
            sums[source] = sums.get(source, 0.0) + weight * share
    total = fsum(map(abs, sums.values()))
    if not total:
        return NOTHING
    return Spread(largest * total, {source: part / total for source, part in sums.items()})
