"""The entries of a table of series as formulas, so that ``formula`` can evaluate them."""

from collections.abc import Iterator

from ..description import Part
from .power_series import Letters
from .printed import PrintedSeries, read_series
from .table import load_table


def series_equations(part: Part) -> Iterator[tuple[str, str, str, str]]:
    """Place, name, formula, and the cell's row and column; of a table that has a ``place``."""
    if not (place := part.entry.get("place", str, "")):
        return
    table = load_table(part)
    for (row, column), series in sorted(table.entries.items(), key=lambda item: item[0][::-1]):
        header, index = table.sheet.headers[column], table.row_name(row)
        text = table.sheet.columns[column][row]
        if isinstance(series, PrintedSeries):
            text = _formula(series, table.letters)
        yield place, f"{header}, {index}", text, f"{index}\t{header}"


def series_formula(part: Part, text: str) -> str:
    """A corrected entry as a formula."""
    letters = load_table(part).letters
    return _formula(read_series(text, letters), letters)


def _formula(series: PrintedSeries, letters: Letters) -> str:
    terms = []
    for term in series.terms:
        powers = zip(letters.names, term.powers, strict=True)
        factors = [f"`{name}`" + f"^{n}" * (n != 1) for name, n in powers if n]
        size = [str(abs(term.coefficient))] * (abs(term.coefficient) != 1 or not factors)
        terms.append(f"{'-' if term.coefficient < 0 else '+'} {'*'.join(size + factors)}")
    text = " ".join(terms).removeprefix("+ ")
    return text.replace("`", "") if all(map(str.isidentifier, letters.names)) else text
