"""Reports of an audit, in every format."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...output.document import Block, Grid
from ...output.result import Renderable, Writers
from ..model import Audited, is_book
from . import records
from .book import book_blocks
from .errata import errata_blocks
from .faults import by_work, in_order
from .outline import overview_blocks, report_blocks


@dataclass(frozen=True)
class Errata(Renderable):
    """The findings alone. Its JSON is that of the whole report."""

    audit: Audited

    def _record(self) -> dict[str, Any]:
        return records.report_record(self.audit)

    def _grid(self) -> Grid:
        return records.grid(cell for work in by_work(self.audit) for cell in in_order(work.faults))

    def _blocks(self) -> Iterable[Block]:
        return (book_blocks if is_book(self.audit.sections) else errata_blocks)(self.audit)


class Report(Errata):
    """The counts, the findings and the notes."""

    def _writers(self) -> Writers:
        return super()._writers() | {"html": self._page}

    def _page(self) -> str:
        from .html import render_html

        return render_html(self.audit)

    def _grid(self) -> Grid:
        return records.grid(self.audit.cells)

    def _blocks(self) -> Iterable[Block]:
        return report_blocks(self.audit)


class Overview(Errata):
    """One screen: the counts, a few findings, and how to see the rest."""

    def _blocks(self) -> Iterable[Block]:
        return overview_blocks(self.audit)
