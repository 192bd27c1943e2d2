"""Reading one page, or saying why it cannot be read."""

from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np
from PIL import Image

from .. import limits
from ..errors import number_of, quoted
from .cells import BLANK, CellReading, PanelReader, doubt_confused_ends
from .expected import Column, Expected
from .figures import Figures
from .grid import Candidates, Panel, Placed, leading, total_score
from .ink import CROWDED, HEIGHT, Blots, Leaf, Unfit, straighten, survey
from .signs import Signs
from .sketches import Glyphs, guesses
from .slots import Slots
from .templates import Lessons, Templates

_FEWEST_GLYPHS = 20
_FEW_EXAMPLES = 4
_MOST_MISMATCHES = 0.2
_MOST_DOUBTS = 0.25
_NO_SIGN = "its sign is not found"

Places = dict[int, tuple[float, float]]  # x and y, by row


@dataclass
class Page:
    """What was made of a page. With a ``refusal`` the rest shows the grid that was tried."""

    picture: Image.Image
    columns: list[list[CellReading]] = field(default_factory=list)
    padded: list[Column] = field(default_factory=list)  # the expected ones, as this page sets them
    refusal: str = ""

    @property
    def matching(self) -> int:
        return sum(cell.matches and not cell.doubt for cells in self.columns for cell in cells)


def read_page(image: Image.Image, expected: Expected, start: int) -> Page:
    """Find and read as many rows as the page has, from about the row ``start``."""
    tried = []
    for height, blots in survey(image):
        tried.append(_attempt(image, height, blots, expected, start))
        if not tried[-1].refusal:
            return tried[-1]
    nothing = Page(image, refusal="it shows nothing like a table of figures")
    return max(tried, key=lambda page: page.matching, default=nothing)


def _attempt(
    image: Image.Image, height: float, blots: Blots, expected: Expected, start: int
) -> Page:
    page = Page(image)
    try:
        for again in (True, False):
            leaf = straighten(image, height, blots)
            page.picture = leaf.picture
            glyphs = max(guesses(leaf), key=lambda glyphs: _promise(glyphs, expected, start))
            lessons = _lessons(*_find(page, glyphs, expected, start), expected)
            templates = Templates.learn(leaf, glyphs.x, glyphs.y, lessons)
            if not again or 0.8 < templates.height / HEIGHT < 1.25:
                break
            height *= templates.height / HEIGHT  # it was that of letters, or of the short figures
        _read(page, leaf, templates, expected, start)
    except Unfit as why:
        page.refusal = str(why)
    return page


def _promise(glyphs: Glyphs, expected: Expected, start: int) -> float:
    """How well glyphs spell the first rows of the first columns."""
    if not _FEWEST_GLYPHS <= len(glyphs.x) <= limits.GLYPHS_ON_A_PAGE:
        return 0
    candidates, rows = Candidates(glyphs), range(start, min(start + 60, len(expected.rows)))
    return sum(total_score(candidates.find(column, rows)) for column in expected.columns[:2])


def _find(
    page: Page, glyphs: Glyphs, expected: Expected, start: int
) -> tuple[Candidates, list[tuple[Column, list[Panel]]]]:
    """The grid. It is drawn on the page at once, in case no more can be done."""
    if len(glyphs.x) > limits.GLYPHS_ON_A_PAGE:
        raise Unfit(CROWDED)
    if len(glyphs.x) < _FEWEST_GLYPHS:
        raise Unfit("it shows nothing like a table of figures")
    candidates = Candidates(glyphs)
    room = min(limits.ROWS_ON_A_PAGE, len(glyphs.x) // len(expected.columns))
    rows = range(start, min(len(expected.rows), start + room))
    found = [
        max(
            ((way, candidates.find(way, rows)) for way in column.paddings),
            key=lambda f: total_score(f[1]),
        )
        for column in expected.columns
    ]

    def unread(placed: Placed) -> CellReading:
        left = glyphs.x[list(placed.glyphs.values())].min() - HEIGHT / 3
        return CellReading(placed.row, "", "", False, (), left, placed.x + HEIGHT / 3, placed.y)

    page.columns = [[unread(p) for panel in panels for p in panel] for _, panels in found]
    return candidates, found


def _lessons(
    candidates: Candidates, found: list[tuple[Column, list[Panel]]], expected: Expected
) -> Lessons:
    """The arguments help out with digits that the cells lack, as 7 to 9 in a table of 1°24′."""
    lessons = Lessons.of(found)
    rare = np.bincount(lessons.digit, lessons.weight, 10) < _FEW_EXAMPLES
    lines = {placed.row: placed.y for _, panels in found for panel in panels for placed in panel}
    if not rare.any() or not lines:
        return lessons
    digits, teaching = expected.arguments.digits, []
    for panel in candidates.find(expected.arguments, range(min(lines), max(lines) + 1)):
        spelt = [
            placed
            for placed in panel
            if abs(placed.y - lines.get(placed.row, np.inf)) < 0.9 * HEIGHT
            and len(placed.glyphs) == (digits[placed.row] >= 0).sum()
            and not np.isin(list(placed.glyphs.values()), lessons.glyph).any()
        ]
        if _made_out(spelt, panel):
            teaching.append([p for p in spelt if rare[digits[p.row, list(p.glyphs)]].any()])
    return Lessons.of([*found, (expected.arguments, teaching)])


def _made_out(spelt: Panel, panel: Panel) -> bool:
    """Whether enough of a panel's arguments are spelt out for it to be no chance."""
    return len(spelt) >= max(5, 0.7 * len(panel))


def _read(page: Page, leaf: Leaf, templates: Templates, expected: Expected, start: int) -> None:
    points = np.zeros((0, 2))
    for again in (True, False):
        figures = Figures(templates, leaf, *templates.search(leaf, points))
        candidates, found = _find(page, figures.glyphs(), expected, start)
        every = [Slots(c, panel, figures, leaf) for c, panels in found for panel in panels]
        lessons = _lessons(candidates, [(s.column, [s.slotted()]) for s in every], expected)
        points = np.array([point for slots in every for point in slots.points()])
        if again:
            templates = Templates.learn(leaf, figures.x, figures.y, lessons)
    page.padded = [column for column, _ in found]
    figures.study(lessons, points)
    readers = [[PanelReader(Slots(c, p, figures, leaf)) for p in panels] for c, panels in found]
    signs = Signs([m for column in readers for reader in column for m in reader.negative_margins()])
    read = [[reader.read(signs) for reader in column] for column in readers]
    page.columns = [[cell for panel in column for cell in panel] for column in read]
    if not page.matching:
        raise Unfit("nothing on it matches the formula")
    for column, panels in zip(expected.columns, read, strict=True):
        good = [n for n, cells in enumerate(panels) if not _mismatch(column, cells, expected)]
        panels[:] = panels[good[0] : good[-1] + 1] if good else panels
        _drop_strays(column, panels, expected)
        for cells in panels:
            if reason := _mismatch(column, cells, expected):
                raise Unfit(reason)
    page.columns = [[cell for panel in column for cell in panel] for column in read]
    _trim(page)
    for column, cells in zip(expected.columns, page.columns, strict=True):
        for n in _lost_signs(column, cells):
            cells[n] = replace(cells[n], doubt=_NO_SIGN if cells[n].text else BLANK)
    doubt_confused_ends(page.columns)
    _require_clarity(page)
    _require_marks(page, expected)
    _require_like_panels(page, expected)
    for column_readers, cells in zip(readers, page.columns, strict=True):
        kept = {cell.panel for cell in cells}
        for slots in (r.slots for r in column_readers if r.slots.panel[0].row in kept):
            _require_no_spare_line(slots, cells, expected)
    for arguments in _require_rows_in_line(page, expected, candidates, figures):
        _add_blank_ends(page, expected, arguments)


def too_many(off: int, cells: int) -> bool:
    """Whether more cells of a panel are far from the formula than misprints explain."""
    return off > max(min(3, cells // 2), _MOST_MISMATCHES * cells)


def _drop_strays(column: Column, panels: list[list[CellReading]], expected: Expected) -> None:
    """A row or two that have no cell, between two panels, were put in some chance place."""
    for n in reversed(range(1, len(panels) - 1)):
        if len(panels[n]) <= 2 and _mismatch(column, panels[n], expected):
            above, below = panels[n - 1][-1], panels[n + 1][0]
            if abs(above.right - below.right) < 2 * HEIGHT:
                raise Unfit(
                    f"the values of {quoted(column.name)} slip at "
                    f"{expected.place(panels[n][0].row)}: those after it do not stand on the "
                    "lines of their rows, as when a value is left out or repeated"
                )
            del panels[n]


def _lost_signs(column: Column, cells: list[CellReading]) -> list[int]:
    """The cells whose lack of a sign is more likely the reading's fault than the page's."""
    if cells and column.carried_signs:
        return _under_another_sign(column, cells)
    minus = column.style.sign(True)
    due = [n for n, cell in enumerate(cells) if column.negative(cell.row)]
    lost = [n for n in due if not cells[n].text.startswith(minus)]
    return lost if 3 * len(lost) > len(due) else []  # it has some other way to show them


def _under_another_sign(column: Column, cells: list[CellReading]) -> list[int]:
    """One carried sign that is overlooked would make errata of its whole run."""
    minus, lost = column.style.sign(True), []
    under_minus = None if any(map(column.negative, range(cells[0].row))) else False
    for n, cell in enumerate(cells):
        if cell.text.startswith((minus, "+")):
            under_minus = cell.text.startswith(minus)
        elif under_minus != column.negative(cell.row) and not column.is_zero(cell.row):
            lost.append(n)
    return lost


def _mismatch(column: Column, cells: list[CellReading], expected: Expected) -> str:
    off = sum(not cell.matches for cell in cells)
    if not too_many(off, len(cells)):
        return ""
    return (
        "it does not match the formula: where the rows from "
        f"{expected.span([cell.row for cell in cells])} of {quoted(column.name)} fit best, "
        f"{off} of {len(cells)} cells are far from it"
    )


def _trim(page: Page) -> None:
    """Drop first and last rows that look like a heading or a page number."""
    for end, inward in ((0, 1), (-1, -1)):
        while longer := [cells for cells in page.columns if len(cells) > 2]:
            row = (min if inward > 0 else max)(cells[end].row for cells in longer)
            outermost = [cells for cells in longer if cells[end].row == row]
            if any(_belongs(cells[end], cells[end + inward], cells) for cells in outermost):
                break
            for cells in outermost:
                del cells[end]


def _belongs(cell: CellReading, neighbour: CellReading, cells: list[CellReading]) -> bool:
    step = np.median([abs(b.y - a.y) for a, b in pairwise(cells)])
    plain = not cell.doubt and len(cell.glyphs) >= len(neighbour.glyphs)
    fits = cell.matches and not (cell.abridged and len(cell.glyphs) < 2)  # as any figure would
    return fits or ((cell.resembles or plain) and abs(cell.y - neighbour.y) < 1.3 * step)


def _require_clarity(page: Page) -> None:
    cells = [cell for column in page.columns for cell in column]
    doubtful = sum(bool(cell.doubt) for cell in cells)
    unsigned = sum(cell.doubt == _NO_SIGN for cell in cells)
    if too_many(unsigned, len(cells)):
        raise Unfit(
            f"the formula's sign is not found for {unsigned} of its {len(cells)} cells; if the "
            "page prints no signs, put the formula in abs(), and if it prints them only where "
            "they change, give --notation carried-signs"
        )
    if doubtful > _MOST_DOUBTS * len(cells):
        raise Unfit(
            f"its print is too unclear: {doubtful} of {number_of(len(cells), 'cell')} are in doubt"
        )


def _require_marks(page: Page, expected: Expected) -> None:
    """Without its whole part, 31,29 would be audited as a decimal."""
    for column, cells in zip(expected.columns, page.columns, strict=True):
        if ";" in column.style.marks[0] and any(";" not in c.text and not c.doubt for c in cells):
            raise Unfit(
                f"cells of {quoted(column.name)} leave out their whole part; so that they can be "
                "written, give --like with unit marks, as in 9°24′54″"
            )


def _require_like_panels(page: Page, expected: Expected) -> None:
    """Where one panel has its cells in full, another without any leading figures has lost them."""
    for column, cells in zip(expected.columns, page.columns, strict=True):
        panels = [list(panel) for _, panel in groupby(cells, lambda cell: cell.panel)]
        short = {
            panel[0].row: np.mean([cell.abridged for cell in due])
            for panel in panels
            if len(due := [c for c in panel if c.text and int(column.fields[c.row][0])]) > 4
        }
        if short and min(short.values()) < 0.1 and max(short.values()) == 1:
            raise Unfit(
                f"the leading figures of {quoted(column.name)} are found in one panel, but not in "
                f"that from {expected.place(max(short, key=short.__getitem__))}"
            )


def _require_no_spare_line(slots: Slots, cells: list[CellReading], expected: Expected) -> None:
    """No number may be left over between two rows, unless it repeats one of them."""
    panel, lines, figures = slots.panel, slots.lines, slots.figures
    step, line = leading(panel), figures.line
    gaps = [(n, above, below) for n, (above, below) in enumerate(pairwise(lines))]
    if panel[0].row > cells[0].row:
        gaps.append((0, lines[0] - 1.8 * step, lines[0]))
    if panel[-1].row < cells[-1].row:
        gaps.append((len(panel) - 1, lines[-1], lines[-1] + 1.8 * step))
    for n, above, below in gaps:
        under = np.abs(slots.x - panel[n].x) < slots.pitch / 2
        for y in line[under & (line > above + 0.7 * HEIGHT) & (line < below - 0.7 * HEIGHT)]:
            digits = slots.numbers_at(n, y)
            near = [cell.text for cell in cells if abs(cell.row - panel[n].row) <= 1]
            if digits and not any("".join(filter(str.isdigit, t)).endswith(digits) for t in near):
                raise Unfit(
                    f"beside the row {expected.place(panel[n].row)} the column "
                    f"{quoted(slots.column.name)} has a line that --over does not account for"
                )


def _require_rows_in_line(
    page: Page, expected: Expected, candidates: Candidates, figures: Figures
) -> list[Places]:
    """The cells of a row stand on one line, and so does its argument if that can be made out.

    Gives the places of those arguments, panel by panel.
    """
    places = [{cell.row: (cell.right, cell.y) for cell in cells} for cells in page.columns]
    names = [column.name for column in expected.columns]
    owners: dict[int, str] = {}
    for name, cells in zip(names, page.columns, strict=True):
        for cell in cells:
            if cell.glyphs and not cell.doubt and (other := owners.get(cell.glyphs[-1])):
                raise Unfit(
                    f"one cell fits both {other} and {quoted(name)} at {expected.place(cell.row)}"
                )
            owners |= dict.fromkeys(cell.glyphs, f"{quoted(name)} at {expected.place(cell.row)}")
    rows = sorted({row for column in places for row in column})
    digits = expected.arguments.digits
    span = range(max(0, rows[0] - 1), min(len(digits), rows[-1] + 2))
    for panel in candidates.find(expected.arguments, span):
        spelt = [
            placed
            for placed in panel
            if not owners.keys() & placed.glyphs.values()
            and [figures.digit[g] for _, g in sorted(placed.glyphs.items())]
            == [digit for digit in digits[placed.row] if digit >= 0]
        ]
        if _made_out(spelt, panel):
            places.insert(0, {placed.row: (placed.x, placed.y) for placed in spelt})
            names.insert(0, expected.argument)
    count = len(names) - len(page.columns)
    pairs = [(n, count) for n in range(count)] + list(pairwise(range(count, len(names))))
    for a, b in pairs:
        drift = {
            row: abs(y - places[b][row][1]) for row, (_, y) in places[a].items() if row in places[b]
        }
        apart = sorted(row for row, dy in drift.items() if 0.9 * HEIGHT < dy < 6 * HEIGHT)
        if len(apart) > 2:
            raise Unfit(
                f"from {expected.place(apart[0])} on, what fits {quoted(names[b])} does not stand "
                f"on the line of {quoted(names[a])}"
            )
    return places[:count]


def _add_blank_ends(page: Page, expected: Expected, arguments: Places) -> None:
    """A first or last row that has its argument and no cell is on the page, and in doubt."""
    for column, cells in zip(expected.columns, page.columns, strict=True):
        for cell, way in ((cells[0], -1), (cells[-1], 1)) if cells else ():
            if {cell.row, cell.row + way} <= arguments.keys() and column.texts[cell.row + way]:
                y = cell.y + arguments[cell.row + way][1] - arguments[cell.row][1]
                blank = CellReading(
                    cell.row + way, "", BLANK, False, (), cell.left, cell.right, y, panel=cell.panel
                )
                cells.insert(0 if way < 0 else len(cells), blank)
