"""What a kind of audit declares: how it is judged, shown, corrected and recomputed."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Literal, TypeAlias

from ..output.tabulation import Table
from .description import Part
from .model import Options, Section

Changes: TypeAlias = dict[tuple[int, int], str]
"""New texts for the fields of a sheet, by row and column."""


@dataclass(frozen=True)
class Kind:
    """The package of each name in ``description.KINDS`` has one of these as ``KIND``."""

    audit: Callable[[Part, Options], Section]
    # Shown: as the printed grid with its residuals, as a list of steps, or as typeset formulas.
    view: Literal["grid", "steps", "formulas"]
    heading: str  # over that view
    noun: str = "value"  # for one of its cells
    places: bool = False  # its rows are places in the work, which need no title to be found
    # Corrected: all the fields to write, given those of the corrected cells.
    correct: Callable[[Section, Changes], Changes] = lambda _section, changes: changes
    # Recomputed: at another step or to more places; to another order.
    recompute: Callable[[Part, str | None, int | None, Options], Table] | None = None
    extend: Callable[[Part, int], Table] | None = None
    split: Callable[[Part], list[Part]] = lambda part: [part]  # one for each table of its file
    overridable: tuple[str, ...] = ()  # its keys that the command line may add to


def kind_named(name: str) -> Kind:
    """A kind's code is loaded when it is first needed."""
    kind: Kind = import_module(f".{name}", __package__).KIND
    return kind
