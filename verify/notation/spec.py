"""What a user can say about a column's notation, in place of the guess."""

import re
from dataclasses import dataclass, fields, replace
from typing import Any

from ..errors import InputError, hint, quoted

SEXAGESIMAL = ("angle", "time", "base60")
LOGARITHMS = ("logarithm", "plus-ten", "by-logarithm")
FLOAT_FIGURES = 12  # of the sixteen that a float has; a computation may well lose the others

_WORDS: dict[str, tuple[str, Any]] = {
    **{kind: ("kind", kind) for kind in ("decimal", *LOGARITHMS, *SEXAGESIMAL, "fraction")},
    "roman": ("kind", "roman"),
    "comma": ("point", ","),
    "point": ("point", "."),
    "truncated": ("truncated", True),
    "rounded": ("truncated", False),
    "blocks": ("blocks", True),
    "full": ("blocks", False),
    "carried-signs": ("carried_signs", True),
    "own-signs": ("carried_signs", False),
    "floats": ("floats", FLOAT_FIGURES),
    "all-figures": ("figures", 0),
}
_ALIASES = {"log": "logarithm", "sexagesimal": "base60", "thousands": "point"}


@dataclass(frozen=True)
class Notation:
    """How to read a column. ``None`` leaves that matter to be recognised."""

    kind: str | None = None
    point: str | None = None  # the decimal mark; the other of "." and "," separates thousands
    truncated: bool | None = None
    blocks: bool | None = None  # leading figures stand only at the head of a block
    carried_signs: bool | None = None  # a cell without a sign has that of the last one with a sign
    radices: tuple[int, ...] | None = None  # of the fields after the first, where they are not 60
    figures: int | None = None  # significant ones, after which zeros are padding; 0 for all
    floats: int | None = (
        None  # the figures to which its numbers are good, if they are binary floats
    )

    @classmethod
    def parse(cls, text: str) -> "Notation":
        """Read words such as ``logarithm,comma``."""
        chosen: dict[str, Any] = {}
        for word in re.findall(r"[^\s,+]+", re.sub(r"base[ -]60", "base60", text.lower())):
            known = _WORDS.get(_ALIASES.get(word, word))
            if known is None:
                ending = hint(word, list(_WORDS)) or f"; the words are {', '.join(_WORDS)}"
                raise InputError(f"{quoted(word)} is not a notation{ending}")
            if chosen.setdefault(*known) != known[1]:
                raise InputError(f"the notation {quoted(text)} contradicts itself")
        return cls(**chosen)

    @property
    def plain(self) -> bool:
        """Whether it has no logarithms, so that brackets round a whole cell are an editor's."""
        return self.kind is not None and self.kind not in LOGARITHMS

    def over(self, other: "Notation") -> "Notation":
        """This notation, with what it leaves open taken from another."""
        said = {f.name: getattr(self, f.name) for f in fields(self)}
        return replace(other, **{name: value for name, value in said.items() if value is not None})

    def __str__(self) -> str:
        return ",".join(w for w, (name, value) in _WORDS.items() if getattr(self, name) == value)
