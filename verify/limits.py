"""The stated limits. Input past one of them is refused; docs/limits.md lists them."""

from .errors import InputError

DIGITS = 10_000
FILE_BYTES = 256 * 2**20
WORKBOOK_BYTES = 512 * 2**20  # unpacked
DESCRIPTION_BYTES = 4 * 2**20
COLUMNS = 2_000
FIELDS = 50_000_000  # of a table, with the blank ones that spans and repeats make
MARKUP_BYTES = 32 * 2**20
MARKUP_NESTING = 200
ENTITY_LENGTH = 1_000
MACRO_TOKENS = 2_000_000  # that the macros of a LaTeX file may stand for, all together
ROWS_GENERATED = 2_000_000
PLACES = 900
CELL_LENGTH = 1_000
FORMULA_LENGTH = 10_000
FORMULA_NESTING = 50
MAGNITUDE = 10_000  # no result of a formula may pass 10 to this power
MAGNITUDE_WITHIN = 10**18  # nor a value on the way to it, which is never written out in full
FITTED = 6  # constants of one table
DIFFERENCED = 200_000  # values of one table
WITNESSES = 26
COLLATED = 1_000_000  # values of all witnesses together
JOBS = 256
IMAGE_PIXELS = 100_000_000
PAGES_SCANNED = 200
CELLS_SCANNED = 100_000
ROWS_ON_A_PAGE = 2_000
GLYPHS_ON_A_PAGE = 25_000
FIGURES_SCANNED = 30  # in one cell


def require_range(name: str, value: int, low: int, high: int) -> int:
    """The value, if it is a whole number from ``low`` to ``high``."""
    if isinstance(value, bool) or not isinstance(value, int) or not low <= value <= high:
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value}")
    return value


def require_digits(digits: int) -> int:
    return require_range("digits", digits, 1, DIGITS)
