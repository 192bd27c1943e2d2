"""A table's sheet, its columns, and what the user said that each should equal."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from ....files import Sheet
from ....files.grid import Provenance
from ....files.layout.headers import is_numeric
from ....formula import Formula, tree
from ....notation import Notation
from ....notation.column import Column
from ....notation.shapes import Shapes
from ....notation.spec import LOGARITHMS
from .constants import Constants
from .sources import Source

BY_DIFFERENCES = Formula("what its neighbours give", tree.Name((), "`"))  # in place of a formula


@dataclass(frozen=True)
class Check:
    """A column, and the formula it should equal, whose names are those of sources."""

    name: str
    formula: Formula
    constants: dict[str, Fraction] = field(default_factory=dict)  # its header, if that is a value


@dataclass(frozen=True)
class Plan:
    sheet: Sheet
    labels: dict[str, Formula]  # arguments that are printed as a name
    constants: Constants
    table_named: bool  # the user chose it among the file's tables
    sources: dict[str, Source] = field(default_factory=dict)
    notations: dict[str, Notation] = field(default_factory=dict)  # what the user said of each
    readings: dict[str, list[Column]] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    families: dict[str, str] = field(default_factory=dict)  # of a two-way table: the one name
    argument: str | None = None  # of a table without formulas, which is checked by its differences
    rounded: frozenset[str] = frozenset()  # inputs that the user says are rounded
    exact: frozenset[str] = frozenset()  # or exact as printed

    def provenance(self, name: str, row: int) -> list[Provenance]:
        known = self.sheet.origin.provenance
        source = self.sources[name]
        rows = {row, source.copies.get(row, row)}  # a ditto mark is as doubtful as what it repeats
        return [known[at, n] for at in rows for n in source.columns if (at, n) in known]

    @cached_property
    def stored(self) -> dict[str, dict[int, Fraction]]:
        """The numbers that a workbook has behind the rounded ones it shows, by source and row."""
        said = self.rounded | self.exact
        names = {s.columns: name for name, s in self.sources.items() if name not in said}
        found: dict[str, dict[int, Fraction]] = {}
        for (row, column), known in self.sheet.origin.provenance.items():
            name = names.get((column,))
            if name and known.stored and self.readings[name][0].notation.kind not in LOGARITHMS:
                found.setdefault(name, {})[row] = Fraction(known.stored)
        return found

    @property
    def unreached(self) -> int:
        """The numbers in the columns that no check reads."""
        read = {n for source in self.sources.values() for n in source.columns}
        others = (
            Shapes(texts).counts for n, texts in enumerate(self.sheet.columns) if n not in read
        )
        return sum(count for each in others for shape, count in each.items() if is_numeric(shape))

    def with_fitted(self, values: Mapping[str, Fraction | None]) -> "Plan":
        return replace(self, constants=replace(self.constants, unknown=values))

    @cached_property
    def _unchecked(self) -> set[str]:
        return self.sources.keys() - {
            n for each in self.checks for n in (each.name, *each.constants)
        }

    def arguments(self, formula: Formula) -> tuple[str, ...]:
        """The columns that a formula reads and that are not checked, in the file's order."""
        names = self._unchecked.intersection(formula.all_names)
        return tuple(sorted(names, key=lambda name: self.sources[name].columns))
