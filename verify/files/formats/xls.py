"""Workbooks in Excel's old binary format."""

import io
from functools import partial
from itertools import pairwise
from pathlib import Path

import xlrd

from ...errors import InputError
from ..grid import Document
from .display import Shown
from .worksheet import Font, Worksheet, rich_text


def read(data: bytes, path: Path) -> Document:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        grids = [_sheet(book, sheet).grid() for sheet in book.sheets()]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # xlrd lets the errors of its unpacking through
        raise InputError(
            f"{path}: it is damaged or encrypted, or an old Office file that is no xls workbook "
            f"({error}); save it as xlsx or CSV"
        ) from None
    return Document("xls", grids, None, book.sheet_names())


def _sheet(book: xlrd.Book, source: xlrd.sheet.Sheet) -> Worksheet:
    sheet = Worksheet(source.name)
    fonts = [Font({1: 1, 2: -1}.get(f.escapement, 0), bool(f.struck_out)) for f in book.font_list]
    date = partial(xlrd.xldate_as_datetime, datemode=book.datemode)
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            style = book.xf_list[cell.xf_index or 0]
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                known = book.format_map.get(style.format_key)
                form = (known and known.format_str) or "General"
                font = fonts[style.font_index]
                sheet.put_number((row + 1, column), float(cell.value), (form, font), date)
            elif cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN):
                text = "#ERROR" if cell.ctype == xlrd.XL_CELL_ERROR else str(bool(cell.value))
                sheet.put(row + 1, column, Shown(text))
            elif text := str(cell.value):
                changes = source.rich_text_runlist_map.get((row, column), ())
                starts = pairwise([(0, style.font_index), *changes, (len(text), 0)])
                sheet.put(
                    row + 1, column, rich_text((text[a:b], fonts[n]) for (a, n), (b, _) in starts)
                )
    for top, bottom, left, right in source.merged_cells:
        sheet.merge(top + 1, left, bottom - top, right - left)
    return sheet
