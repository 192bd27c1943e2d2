"""The steps of an example in the order of the source, with those that it does not print."""

from collections.abc import Iterator, Mapping, Sequence

from ...errors import hint, quoted
from ...formula import Undefined
from ...formula.values import is_number
from ...notation.decimals import decimal
from ...output.letters import as_printed
from ..description import Entry
from ..model import Cell
from ..steps import LOST, UNPRINTED, ShownStep, printed_step
from .chain import Chain, Readings
from .example import Example

_DIGITS = 8  # of a value without a notation: one more than the usual logarithms have


def read_symbols(entry: Entry, example: Example) -> dict[str, str]:
    """How each name is printed. A symbol serves too for the part of a name before its last _."""
    table = entry.table("symbols")
    symbols = {name: table.get(name, str) for name in table.keys}
    for name in example.steps:
        stem, _, run = name.rpartition("_")
        if name not in symbols and stem in symbols:
            symbols[name] = f"{as_printed(stem, symbols)}_{run}"
    return symbols


def equation(name: str, formula: str = "") -> str:
    symbol = name if name.rstrip("′″‴").isidentifier() else f"`{name}`"
    return f"{symbol} = {' '.join(formula.split())}" if formula else symbol


class Showing:
    """Unprinted values are recomputed from the ``right`` readings, as the printed ones are."""

    def __init__(self, entry: Entry, chain: Chain, right: Readings) -> None:
        self.chain, self.right, self.example = chain, right, chain.example
        self.shown: set[str] = set()
        self.lost: dict[str, list[tuple[str, str, str, str]]] = {}  # by the value before them
        printed = [name for name in chain.scales if self.example.figures[name].row is not None]
        unprinted = [name for name in chain.steps if name not in self.example.figures]
        for lost in entry.tables("lost"):
            lost.allow("place", "after", "like", "labels")
            after, like, labels = (
                lost.get("after", str),
                lost.get("like", str),
                lost.table("labels"),
            )
            for name in after, like:
                if name not in self.example.figures:
                    lost.fail(f"{quoted(name)} is not a printed value{hint(name, printed)}")
            for name in labels.keys:
                if name not in unprinted:
                    lost.fail(f"{quoted(name)} is not under 'let'{hint(name, unprinted)}")
                step = name, lost.get("place", str), labels.get(name, str), like
                self.lost.setdefault(after, []).append(step)
                self.shown.add(name)

    def steps(self, cells: Sequence[Cell]) -> Iterator[ShownStep]:
        """Any other unprinted value stands before the first step that uses it."""
        last: Mapping[str, Cell] = {cell.said("name"): cell for cell in cells}
        for cell in cells:
            if name := cell.said("name"):
                yield from self._before(name, cell.row)
            yield printed_step(cell)
            for lost, place, label, like in self.lost.get(name, []) * (last[name] is cell):
                yield from self._before(lost, place)
                yield self._unprinted(lost, place, label, like)

    def _before(self, name: str, place: str) -> Iterator[ShownStep]:
        wanted, waiting = [], [name]
        while waiting:
            for used in self.example.uses[waiting.pop()]:
                figure = self.example.figures.get(used)
                if used not in self.shown and (figure is None or figure.row is None):
                    self.shown.add(used)
                    wanted.append(used)
                    waiting.append(used)
        for used in sorted(wanted, key=self.chain.rank.__getitem__):
            if figure := self.example.figures.get(used):
                yield ShownStep(place, figure.label, equation(used), None, figure.text, "restored")
            else:
                yield self._unprinted(used, place)

    def _unprinted(self, name: str, place: str, label: str = "", like: str = "") -> ShownStep:
        route, scale = self.chain.steps[name].routes[0], self.chain.scales.get(like)
        try:
            value = self.chain.value(name, self.right, route)
        except Undefined:
            value = None
        text = ""
        if is_number(value):
            text = scale.write(scale.nearest(value)) if scale and value else decimal(value, _DIGITS)
        status = LOST if like else UNPRINTED
        return ShownStep(place, label, equation(name, route.text), None, text, status)
