"""The result of a scan: the transcription, and the cells that a person should look at."""

from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from ..audits.report.html.markup import Content, Markup, differences, tag
from ..audits.result import Audit
from ..errors import InputError, number_of
from ..output.document import Block, Bullets, Grid, Heading, Paragraph
from ..output.result import Renderable, Writers
from ..output.tabulation import Table

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; '
    "style-src 'unsafe-inline'\"><title>Tafelwerk scan</title><style>"
    "body { font: 16px/1.4 system-ui, sans-serif; margin: 2em } p { max-width: 50em } "
    "table { border-collapse: collapse } td, th { padding: .3em .8em; text-align: left; "
    "border-bottom: 1px solid #ccc } .number { font: 1.2em monospace; white-space: nowrap } "
    "td img { display: block; height: 4.5em } details img { max-width: 100% }</style>"
)
_CAVEAT = (
    "The pages are machine-read: look at a cell before you cite it. The arguments are those of "
    "--over, and the decimal points those of --like."
)
_LEGEND = (
    "Errata are framed in red, cells in doubt in orange, and the other cells that were read in "
    "green. Above each panel, in blue, is the argument of its first row."
)
_FAULTS = {
    "book": "the book's: the page agrees with the transcription",
    "transcriber": "the transcriber's: the page agrees with the formula",
    "both": "both: the page agrees with neither",
    "unsettled": "not settled",
}


class Refusal(InputError):
    """A page that cannot be read reliably. ``picture`` is a PNG of the grid that was tried."""

    def __init__(self, message: str, picture: bytes = b"") -> None:
        super().__init__(message)
        self.picture = picture


@dataclass(frozen=True)
class Seen:
    """A cell of the page that is a finding, or is in doubt."""

    page: str
    row: str
    column: str
    read: str
    expected: str
    remark: str
    transcribed: str | None = None
    fault: str | None = None  # of a transcription's finding: book, transcriber, both or unsettled
    crop: bytes = field(default=b"", repr=False)  # a PNG


@dataclass(frozen=True, repr=False)
class Scan(Renderable):
    """``table`` is what the pages show, and ``audit`` has the verdicts on it."""

    table: Table
    audit: Audit
    findings: tuple[Seen, ...]
    doubtful: tuple[Seen, ...]
    compared: tuple[Seen, ...] | None  # the findings of a transcription, if one was given
    notes: tuple[str, ...]
    grids: tuple[tuple[str, bytes], ...]  # each page's name, and a JPEG of its grid
    inputs: tuple[Path, ...]
    unchecked: int  # clear cells on which the audit has no verdict

    def __repr__(self) -> str:
        return f"<Scan: {self._extent()}>"

    def _extent(self) -> str:
        cells = sum(bool(text) for row in self.table.rows for text in row[1:])
        return (
            f"{number_of(cells, 'cell')} read from {number_of(len(self.grids), 'page')}: "
            f"{number_of(len(self.findings), 'finding')}, {len(self.doubtful):,} in doubt"
        ) + f", {self.unchecked:,} not checked" * bool(self.unchecked)

    def _lists(self) -> Iterator[tuple[str, tuple[Seen, ...]]]:
        for title, cells in (
            ("Findings in the transcription", self.compared),
            ("Errata", self.findings),
            ("In doubt", self.doubtful),
        ):
            if cells:
                yield title, cells

    def _listing(self, cells: tuple[Seen, ...]) -> Grid:
        compared = cells[0].fault is not None
        headers = ["page"] * (len(self.grids) > 1) + ["row", "column"]
        headers += ["transcribed"] * compared + ["read", "expected"]
        rows = [
            [
                *(getattr(cell, name) for name in headers),
                ": ".join(filter(None, [_FAULTS.get(cell.fault or ""), cell.remark])),
            ]
            for cell in cells
        ]
        align = "".join("l" if name in ("page", "row", "column") else "r" for name in headers)
        return Grid([*headers, "fault" if compared else "remark"], rows, align)

    def _blocks(self) -> Iterator[Block]:
        yield Paragraph(self._extent() + ".")
        for title, cells in self._lists():
            yield Heading(title, 2)
            yield self._listing(cells)
        if self.notes:
            yield Bullets(self.notes)
        yield Paragraph(_CAVEAT)

    def _grid(self) -> Grid:
        return Grid(self.table.headers, self.table.rows)

    def _record(self) -> dict[str, Any]:
        def listed(cells: tuple[Seen, ...]) -> list[dict[str, str]]:
            names = [f.name for f in fields(Seen) if f.repr]
            return [{n: getattr(c, n) for n in names if getattr(c, n) is not None} for c in cells]

        return {
            "schema": 1,
            "pages": [name for name, _ in self.grids],
            "columns": self.table.headers,
            "rows": self.table.rows,
            "findings": listed(self.findings),
            "doubtful": listed(self.doubtful),
            **({} if self.compared is None else {"compared": listed(self.compared)}),
            "unchecked": self.unchecked,
            "notes": self.notes,
        }

    def _writers(self) -> Writers:
        return super()._writers() | {"tsv": lambda: self.table.render("tsv"), "html": self._html}

    def _html(self) -> str:
        body: list[Content] = [tag("h1", "Tafelwerk scan"), tag("p", self._extent() + ".")]
        body += [tag("p", note) for note in (*self.notes, _CAVEAT)]
        for title, cells in self._lists():
            grid = self._listing(cells)
            header = tag("tr", (tag("th", name) for name in ("on the page", *grid.headers)))
            rows = (_row(cell, grid, n) for n, cell in enumerate(cells))
            body += [tag("h2", title), tag("table", header, rows)]
        body += [
            tag("h2", "The grid"),
            tag("p", _LEGEND),
            (
                tag("details", tag("summary", name), _image(jpeg, "jpeg", name))
                for name, jpeg in self.grids
            ),
        ]
        return f"<!doctype html>\n{tag('html', tag('head', _HEAD), tag('body', body), lang='en')}\n"


def _row(cell: Seen, grid: Grid, n: int) -> Markup:
    return tag(
        "tr",
        tag("td", _image(cell.crop, "png", "the cell") if cell.crop else None),
        (
            tag("td.number", differences(text, cell.expected)) if side == "r" else tag("td", text)
            for text, side in zip(grid.rows[n], grid.sides(), strict=True)
        ),
    )


def _image(data: bytes, kind: str, description: str) -> Markup:
    element = tag(
        "img", src=f"data:image/{kind};base64,{b64encode(data).decode()}", alt=description
    )
    return Markup(element.removesuffix("</img>"))
