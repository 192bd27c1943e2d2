"""A table read from its pages, one after another."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from PIL import Image

from ..errors import quoted
from . import pictures
from .cells import NEAR, CellReading
from .expected import Column, Expected
from .page import Page, read_page, too_many
from .result import Refusal

_OVERLAP = 2  # rows that a page may repeat from the one before
_BASE_60 = (
    ". In base 60 the layout may be the cause: the places should stand in sub-columns, "
    "under one another and not far apart"
)


@dataclass(frozen=True)
class ReadCell:
    page: str
    text: str
    doubt: str
    crop: bytes
    panel: int  # the first row of its panel
    abridged: bool


@dataclass
class Volume:
    cells: dict[tuple[int, int], ReadCell]  # by row and column
    proofs: list[tuple[str, pictures.Proof]]
    padded: list[Column]  # the expected columns, as the last page sets them

    def _panels(self) -> Iterator[tuple[str, int, list[int]]]:
        """The page, the column and the rows of each."""
        panels: dict[tuple[str, int, int], list[int]] = {}
        for (row, column), cell in self.cells.items():
            panels.setdefault((cell.page, column, cell.panel), []).append(row)
        return ((name, column, rows) for (name, column, _), rows in panels.items())

    def notes(self, expected: Expected) -> Iterator[str]:
        """Leading figures that no cell of a panel has may stand apart, where they are not read."""
        for _, column, rows in self._panels():
            cells = [self.cells[row, column] for row in rows]
            if not (expected.across and column) and all(c.abridged or c.doubt for c in cells):
                first = next((row for row in rows if self.cells[row, column].abridged), None)
                if first is not None:
                    own = expected.columns[column]
                    yield (
                        f"No cell of {quoted(own.name)} from {expected.span(rows)} was found in "
                        f"full ({self.cells[first, column].text} for {own.texts[first]}). If the "
                        "page prints the leading figures, they are not checked."
                    )

    def require_match(self, expected: Expected, errors: Mapping[tuple[int, int], float]) -> None:
        """Refuse a panel of which the audit finds too much far off; ``errors`` are in units."""
        for name, column, rows in self._panels():
            far = [row for row in rows if abs(errors.get((row, column), 0)) > NEAR]
            if too_many(len(far), len(rows)):
                own = expected.columns[column]
                raise Refusal(
                    f"{name}: as they are read, {len(far)} of the {len(rows)} cells of "
                    f"{quoted(own.name)} from {expected.span(rows)} are far from the formula, "
                    f"such as {self.cells[far[0], column].text} for {own.texts[far[0]]}; "
                    "signs or leading figures may be cut off or not printed",
                    dict(self.proofs)[name].grid("PNG", {(row, column) for row in far}),
                )


def read_volume(images: Iterable[tuple[str, Image.Image]], expected: Expected) -> Volume:
    volume, following = Volume({}, [], expected.columns), 0

    def refusal(reason: str, row: int | None = None) -> Refusal:
        """The cell that was looked for in a ``row`` shows how --like and the formula were taken."""
        if row is not None and (text := expected.columns[0].texts[row]):
            reason += f". For {expected.place(row)} the formula and --like give {text}"
        if not page.matching:
            reason += ". A page that is not upright needs --rotate"
        if any(len(column.style.marks) > 1 for column in expected.columns):
            reason += _BASE_60
        return Refusal(f"{name}: {reason}", pictures.Proof(page, expected.rows).grid("PNG"))

    def require_none_between(first: int, end: int, where: str) -> None:
        lacking = [row for row in range(first, end) if any(c.texts[row] for c in expected.columns)]
        if lacking:
            one, many = f"row {expected.place(lacking[0])}", f"rows from {expected.span(lacking)}"
            raise refusal(
                f"the {many if lacking[1:] else one} cannot be found {where}: either --over names "
                "more than the page has, or too much there is unlike the formula",
                lacking[0],
            )

    for name, image in images:
        page = read_page(image, expected, max(0, following - _OVERLAP))
        rows = [cell.row for cells in page.columns for cell in cells]
        if following == len(expected.rows):
            raise refusal("the rows of --over end before this page")
        if page.refusal:
            raise refusal(page.refusal, following)
        require_none_between(following, min(rows), "at its head")
        following = max(rows) + 1
        for column, cells in enumerate(page.columns):
            for cell in cells:
                before = volume.cells.get((cell.row, column))
                if before is None or before.doubt:
                    volume.cells[cell.row, column] = _found(name, page, cell)
        volume.padded = page.padded
        volume.proofs.append((name, pictures.Proof(page, expected.rows)))
    require_none_between(following, len(expected.rows), "at its foot")
    return volume


def _found(name: str, page: Page, cell: CellReading) -> ReadCell:
    return ReadCell(
        name, cell.text, cell.doubt, pictures.crop(page, cell), cell.panel, cell.abridged
    )
