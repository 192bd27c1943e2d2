"""Workbooks in Excel's old binary format."""

import io
from pathlib import Path

import xlrd

from ...errors import InputError
from ..grid import Document
from .numbers import is_date, is_general, shown
from .worksheet import Worksheet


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
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            text, loose, number = str(cell.value).strip(), False, None
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                known = book.format_map.get(book.xf_list[cell.xf_index or 0].format_key)
                form, number = (known and known.format_str) or "General", float(cell.value)
                text, loose = shown(number, form), is_general(form)
                if is_date(form) and 0 <= number < 2_957_000:
                    text = str(xlrd.xldate_as_datetime(number, book.datemode))
            elif cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN):
                text = "#ERROR" if cell.ctype == xlrd.XL_CELL_ERROR else str(bool(cell.value))
            sheet.put(row + 1, column, text, loose=loose, number=number)
    for top, bottom, left, right in source.merged_cells:
        sheet.merge(top + 1, left, bottom - top, right - left)
    return sheet
