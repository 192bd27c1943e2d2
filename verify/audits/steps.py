"""A worked example as a reader follows it: every step with its formula, printed or not."""

from dataclasses import dataclass, field

from .model import Cell, Section

LOST, UNPRINTED = "lost", "not printed"


@dataclass(frozen=True)
class ShownStep:
    place: str
    label: str
    formula: str  # ``name = ...``; for an input, the name alone
    cell: Cell | None = None  # None unless the value is printed
    recomputed: str = ""
    status: str = UNPRINTED  # or a verdict, or LOST, or restored


@dataclass(frozen=True)
class WorkedSection(Section):
    steps: tuple[ShownStep, ...] = field(default=(), repr=False, compare=False)


def steps_of(section: Section) -> tuple[ShownStep, ...]:
    """A stored report has only the printed steps."""
    return getattr(section, "steps", ()) or tuple(map(printed_step, section.cells))


def printed_step(cell: Cell) -> ShownStep:
    recomputed = cell.corrected or cell.said("follows")
    return ShownStep(cell.row, cell.column, cell.said("formula"), cell, recomputed, cell.verdict)
