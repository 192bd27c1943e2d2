"""How the inputs of a vector are chosen: the ``NAME=...`` of ``--over`` and of a set's cases."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from hashlib import sha256
from typing import Any, Literal

from mpmath import mp

from ...reference.precision import real
from ..errors import InputError, hint, quoted
from ..formula import Formula, Undefined, Value
from ..formula.evaluator import as_number
from ..formula.lexer import NAME
from ..formula.tree import Negative
from ..notation.decimals import exact
from .floats import FloatType

FORMS = "LOW:HIGH, LOW:HIGH:log, FIRST..LAST for whole numbers, or values with commas between"
_DIGITS = 25
_RESERVED = re.compile(r"(?:expected|condition)(?:_.*)?|case")

Point = dict[str, int | float]
"""The inputs of one vector. One that was drawn as a whole number is an ``int``."""


@dataclass(frozen=True)
class Draw:
    """The values that one name takes. ``parts`` are the two ends, or the values to choose from."""

    name: str
    text: str
    kind: Literal["even", "log", "whole", "choice"]
    parts: tuple[Formula, ...]

    def __str__(self) -> str:
        return f"{self.name}={self.text}"

    def value(self, known: Mapping[str, Value], share: Fraction) -> Value:
        """The value that lies ``share`` of the way through the possible ones; a float if −0.0."""
        if self.kind == "choice":
            part = self.parts[int(share * len(self.parts))]
            value = part.settle(known, _DIGITS)
            return -0.0 if value == 0 and isinstance(part.root, Negative) else value
        low, high = (exact(as_number(end.settle(known, _DIGITS))) for end in self.parts)
        if low > high:
            raise InputError(f"{quoted(str(self))}: the lower end comes first")
        if self.kind == "even":
            return low + share * (high - low)
        if self.kind == "whole":
            if low.denominator != 1 or high.denominator != 1:
                raise InputError(f"{quoted(str(self))}: both ends must be whole numbers")
            return low + int(share * (high - low + 1))
        if low * high <= 0:
            raise InputError(f"{quoted(str(self))}: a logarithmic range cannot reach zero")
        with mp.workdps(_DIGITS):
            return low * exact(real(high / low) ** real(share))


def read_draw(name: str, given: Any) -> Draw:
    """From the text after ``NAME=``; in Python also from a number or a pair (low, high)."""
    if isinstance(given, tuple) and len(given) == 2:
        given = f"{given[0]}:{given[1]}"
    text = " ".join(str(given).split())
    said = quoted(f"{name}={text}")
    if "=" in name:
        raise InputError(f"{said}: give one name at a time, as in --over x=0:1 --over y=0:1")
    if not re.fullmatch(NAME, name):
        raise InputError(f"{said}: a name is made of letters, digits and underscores")
    if _RESERVED.fullmatch(name):
        raise InputError(f"{said}: a vectors file has its own use for that name; choose another")
    ends = [piece.strip() for piece in re.split(r":|\.\.", text)]
    if all(ends) and len(ends) == 1:
        items = Formula(f"[{text}]" if "," in text else text)
        roots = items.root.operands if "," in text else (items.root,)
        return Draw(name, text, "choice", tuple(Formula(text, root) for root in roots))
    if all(ends) and len(ends) == 2:
        return Draw(name, text, "even" if ":" in text else "whole", tuple(map(Formula, ends)))
    if all(ends) and ends[2:] == ["log"] and ".." not in text:
        return Draw(name, text, "log", tuple(map(Formula, ends[:2])))
    raise InputError(f"{said}: after the = comes {FORMS}")


@dataclass(frozen=True)
class Case:
    """One kind of point. Each draw comes after those whose names it uses."""

    name: str
    draws: tuple[Draw, ...]
    count: int

    @property
    def size(self) -> int | None:
        """How many points there are, if nothing is left to chance."""
        if any(draw.kind != "choice" for draw in self.draws):
            return None
        return math.prod(len(draw.parts) for draw in self.draws)

    def point(self, inputs: Sequence[str], type: FloatType, row: int, seed: str) -> Point:
        """The inputs of one row, each rounded to the type before a later draw uses it.

        Chance is a hash of the seed, the case, the row and the name, so it is the same on every
        machine and in every process. With nothing left to chance, the rows count through all
        combinations.
        """
        known: dict[str, Value] = {"eps": type.eps}
        point: Point = {}
        block = self.size
        for draw in self.draws:
            if block is None:
                digest = sha256(f"{seed}/{self.name}/{row}/{draw.name}".encode()).digest()
                share = Fraction(int.from_bytes(digest[:12]), 2**96)
            else:
                share = Fraction(row % block, block)
                block //= len(draw.parts)
            value = draw.value(known, share)
            if draw.name in inputs:
                number = (
                    value if isinstance(value, float) else type.nearest(exact(as_number(value)))
                )
                if math.isinf(number):
                    raise Undefined(f"{draw.name} is too large for {type.name}")
                point[draw.name] = int(number) if draw.kind == "whole" else number
                value = number
            known[draw.name] = Fraction(value) if isinstance(value, float) else value
        return {name: point[name] for name in inputs}


def needed_draws(draws: Mapping[str, Draw], formula: Formula) -> tuple[Draw, ...]:
    """The draws that the formula uses, directly or through others, in an order that works."""
    uses: dict[str, list[str]] = {}

    def visit(user: Formula, given: tuple[str, ...]) -> list[str]:
        for name in user.names:
            if name not in draws and name not in given:
                advice = hint(name, list(draws)) or f"; give it a range, as in {name}=0:1"
                raise InputError(f"{quoted(name)} has no values{advice}")
        return [name for name in user.all_names if name in draws]

    waiting = visit(formula, ())
    for name in waiting:
        if name not in uses:
            uses[name] = [used for part in draws[name].parts for used in visit(part, ("eps",))]
            waiting += uses[name]
    try:
        return tuple(draws[name] for name in TopologicalSorter(uses).static_order())
    except CycleError as cycle:
        raise InputError(f"the values of {quoted(cycle.args[1][0])} depend on themselves") from None
