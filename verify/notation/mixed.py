"""Mixed numbers whose whole part is printed only once: 1, ¼, ½, ¾, 2."""

import re
from itertools import pairwise

from .parse import rough_value

_BARE = re.compile(r"[¼-¾⅐-⅞]|[0-9]{1,3}[/⁄][0-9]{1,3}")
_MIXED = re.compile(r"[0-9]+(?:\s?[¼-¾⅐-⅞]|[ -][0-9]+[/⁄][0-9]+)")
_SURVEYED = 300


def with_wholes(texts: list[str]) -> list[str]:
    """The fractions with the whole number above them, if just that makes the column rise.

    >>> with_wholes(["1", "½", "2", "1/4", "3"]), with_wholes(["1", "1/2", "1/3"])
    (['1', '1½', '2', '2 1/4', '3'], ['1', '1/2', '1/3'])
    """
    if not any(map(_BARE.fullmatch, texts[:_SURVEYED])):
        return texts
    spelled, whole = [], ""
    for text in texts:
        whole = text if re.fullmatch("[0-9]{1,9}", text) else whole
        bare = whole.strip("0") and _BARE.fullmatch(text) and (rough_value(text) or 1) < 1
        spelled.append(whole + " " * (len(text) > 1) + text if bare else text)
    supplied = sum(map(str.__ne__, texts, spelled))
    printed = sum(bool(_MIXED.fullmatch(text)) for text in texts)
    rises = _falls(spelled) <= len(texts) // 10 and 2 * _falls(spelled) < _falls(texts)
    return spelled if rises and supplied > max(1, printed) else texts


def _falls(texts: list[str]) -> int:
    values = (value for value in map(rough_value, texts) if value is not None)
    return sum(a >= b for a, b in pairwise(values))
