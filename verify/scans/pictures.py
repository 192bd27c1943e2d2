"""Pictures for a person to look at: one cell, and the grid on a page."""

import io
from collections.abc import Container

from PIL import Image, ImageDraw, ImageOps

from .cells import CellReading
from .ink import HEIGHT
from .page import Page

_LONGEST_SIDE = 2000
_MARGIN = 27  # pixels above the page, for the first argument of each panel


def crop(page: Page, cell: CellReading) -> bytes:
    """The cell as a PNG, with a little of what is round it, paler."""
    left, top, right, bottom = map(round, _box(cell))
    across, down = 2 * HEIGHT, 3 * HEIGHT // 4
    piece = page.picture.crop((left - across, top - down, right + across, bottom + down))
    piece = Image.blend(piece, Image.new("L", piece.size, 255), 0.55)
    piece.paste(page.picture.crop((left, top, right, bottom)), (across, down))
    return _encoded(piece, "PNG")


class Proof:
    """A page, reduced and packed until its cells have their verdicts."""

    def __init__(self, page: Page, rows: list[str]) -> None:
        picture = page.picture.convert("L")
        picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        self._scale = picture.width / page.picture.width
        self._png, self._columns, self._rows = _encoded(picture, "PNG"), page.columns, rows

    def grid(self, format: str, wrong: Container[tuple[int, int]] | None = None) -> bytes:
        """Each cell framed: orange if in doubt, red if its row and column are ``wrong``, else
        green. Before there are verdicts, those far from the formula are red."""
        page = Image.open(io.BytesIO(self._png)).convert("RGB")
        picture = ImageOps.expand(page, (0, _MARGIN, 0, 0), "white")
        pen = ImageDraw.Draw(picture)
        for column, cells in enumerate(self._columns):
            for n, cell in enumerate(cells):
                red = not cell.matches if wrong is None else (cell.row, column) in wrong
                colour = "#e08000" if cell.doubt else "#e00020" if red else "#008a30"
                left, top, right, bottom = (edge * self._scale for edge in _box(cell))
                pen.rectangle((left, top + _MARGIN, right, bottom + _MARGIN), None, colour, 2)
                if n == 0 or cell.y < cells[n - 1].y:
                    label = self._rows[cell.row].encode("ascii", "ignore").decode()
                    pen.text((left, 2), label, "#0057b8", font_size=2 * _MARGIN // 3)
        return _encoded(picture, format)


def _box(cell: CellReading) -> tuple[float, float, float, float]:
    return cell.left - 3, cell.y - 0.72 * HEIGHT, cell.right + 3, cell.y + 0.72 * HEIGHT


def _encoded(picture: Image.Image, format: str) -> bytes:
    file = io.BytesIO()
    picture.save(file, format, compress_level=1)
    return file.getvalue()
