"""The round numbers in an interval, in base 10 and in base 60."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import ceil, floor
from typing import NamedTuple

from ....notation.decimals import decimal

_LISTED = 5  # values; a reader weighs no more
_STRIKING = 10  # times the interval's width: so round a value is hardly there by chance
_FINEST = 3  # times finer than the width, past which values are no longer round


class RoundValue(NamedTuple):
    value: Fraction
    step: Fraction  # the coarsest of which it is a multiple
    text: str


def round_values(low: Fraction, high: Fraction, base: int) -> list[RoundValue]:
    """The roundest first. Of the other base come only those that are strikingly round.

    >>> [each.text for each in round_values(Fraction("23.5246"), Fraction("23.5251"), 60)][:2]
    ['23;31,30', '23;31,29']
    """
    own = _in_base(low, high, base)
    others = [
        each
        for each in _in_base(low, high, 70 - base)
        if each.step >= _STRIKING * (high - low) and each.value not in [x.value for x in own]
    ]
    return sorted(own + others, key=lambda each: -each.step)[:_LISTED]


def _in_base(low: Fraction, high: Fraction, base: int) -> list[RoundValue]:
    found: dict[Fraction, RoundValue] = {}
    for step in _steps(max(abs(low), abs(high)), base):
        if len(found) >= _LISTED or (len(found) >= 3 and step * _FINEST < high - low):
            break
        multiples = (n * step for n in range(ceil(low / step), floor(high / step) + 1))
        for value in sorted(multiples, key=lambda value: abs(2 * value - low - high)):
            found.setdefault(value, RoundValue(value, step, written(value, base)))
    return list(found.values())


def _steps(size: Fraction, base: int) -> Iterator[Fraction]:
    """Whole numbers are round in tens under either base."""
    for power in range(len(str(ceil(size))) - 1, -1, -1):
        yield from (Fraction(5 * 10**power), Fraction(10**power))
    for place in count(1):
        yield from (Fraction(n, base**place) for n in ((30, 20, 15, 10, 5, 1), (5, 1))[base == 10])


def written(value: Fraction, base: int) -> str:
    """A number that ends in that base."""
    if base == 10 or value.denominator == 1:
        return decimal(value, 1000)
    whole, rest = divmod(abs(value), 1)
    places = []
    while rest:
        place, rest = divmod(rest * 60, 1)
        places.append(str(place))
    return f"{'-' * (value < 0)}{whole};{','.join(places)}"
