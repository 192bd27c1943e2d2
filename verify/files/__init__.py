"""Reading users' files as they were saved, and writing files without losing any.

A reader in ``formats`` makes grids of a file. ``layout`` cuts these into segments and panels, and
puts those that belong together into one sheet.
"""

from .reader import Choice, read_sheet, read_sheets
from .sheet import Edit, Sheet
from .storage import read_text, write_file

__all__ = ["Choice", "Edit", "Sheet", "read_sheet", "read_sheets", "read_text", "write_file"]
