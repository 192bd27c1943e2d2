"""Phrases that every form of report uses."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from ...errors import InputError, number_of
from ...output.typeset import Math
from ..formulas.changes import changes
from ..formulas.equation import Equation
from ..kind import kind_named
from ..model import Cause, Cell, Constant, FoundLaw, Section
from ..reasons import Why

_CAUSES: dict[Cause, str] = {
    "digit": "one wrong digit",
    "transposition": "two digits transposed",
    "dropped": "a figure dropped",
    "added": "a figure added",
    "sign": "the wrong sign",
    "swap": "two cells exchanged",
    "repeat": "a neighbour's value repeated",
    "shift": "a run of rows displaced",
    "label": "the right value under the wrong label",
    "formula": "a misprinted formula",
    "unexplained": "no simple cause",
}
_SHORT_FORMULA, _LONG_FORMULA = 48, 110  # characters
_BANDS = ((0, 0), (1, 1), (2, 2), (3, 9), (10, 99), (100, None))
BAND_NAMES = [str(a) if a == b else f"{a}–{b}" if b else f"{a}+" for a, b in _BANDS]


def counted(counts: Mapping[str, int], kinds: Iterable[str]) -> str:
    """``370 values: 368 exact, 2 rounding``"""
    number = sum(counts.values())
    parts = ", ".join(f"{n:,} {verdict}" for verdict, n in counts.items() if n)
    nouns = sorted({kind_named(kind).noun for kind in kinds}, reverse=True)
    things = " and ".join(noun + "s" * (number != 1) for noun in nouns)
    return f"{number:,} {things}" + (f": {parts}" if parts else "")


def proof(proved: int, counts: Mapping[str, int], sections: Sequence[Section]) -> str:
    """The sentence on how many verdicts are proved; nothing where none was reached."""
    reached = sum(counts.values()) - counts["unchecked"]
    premised = any(section.kind == "table" and section.assumed for section in sections)
    rest = not_reached(sections)
    end = (", given what the notes assume." if premised else ".") + rest
    if proved == reached:
        return f"Every verdict is proved{end}" if reached else rest.strip()
    if not proved:
        return f"The verdicts are estimated, not proved.{rest}"
    verb = "is" if proved == 1 else "are"
    return f"{proved:,} of the {reached:,} verdicts {verb} proved, the others estimated{end}"


def not_reached(sections: Iterable[Section]) -> str:
    count = sum(section.unreached for section in sections)
    return f" No check reaches {number_of(count, 'other number')}." * bool(count)


def fitted(constants: Mapping[str, Constant]) -> list[str]:
    """A sentence or two on each constant that was estimated."""
    said = []
    for name, found in constants.items():
        used = found.as_written(found.used)
        if found.low is None:
            said.append(f"{name} is not determined. The audit uses {used}.")
        else:
            said.append(
                f"{name} is estimated at {found.estimate}, between {found.low} and {found.high}. "
                f"Round values there: {' or '.join(map(found.as_written, found.candidates))}. "
                f"The audit uses {used}."
            )
    return said


def found_law(law: FoundLaw) -> str:
    stated = f" To state it: {law.check}" * bool(law.check)
    return f"Law: {law.text}; {law.holds:,} of {law.of:,} cells obey it.{stated}"


def banded(units_off: Mapping[int, int]) -> list[int]:
    """How many cells fall in each of ``BAND_NAMES``, by their units off either way."""
    return [
        sum(
            n
            for off, n in units_off.items()
            if low <= abs(off) and (high is None or abs(off) <= high)
        )
        for low, high in _BANDS
    ]


def likely_cause(cell: Cell) -> str:
    """A finding's cause in a few words."""
    return _CAUSES.get(cell.cause, cell.verdict) if cell.cause else cell.verdict


def why_left(cell: Cell) -> str:
    """Why a cell is not corrected by default."""
    if cell.risk or cell.verdict == "unchecked":
        return str(cell.risk or cell.note)
    if cell.edits:
        return "nothing shows that it is not the author's own"
    if cell.corrected:
        return "the file has no place for the right text"
    return cell.note if cell.why is Why.FALSE_BOUND else "its right text is unknown"


def erratum(cell: Cell) -> tuple[str, str]:
    """What stands, and what should: of a fault, by the author's own numbers. It may be unknown."""
    if label := cell.said("belongs_to"):
        return f"{cell.column} = {cell.printed}", f"{label} = {cell.printed}"
    return cell.printed, (cell.verdict == "error" and cell.follows) or cell.corrected or ""


def for_read(cell: Cell, section: Section) -> list[str | Math]:
    """``for ... read ...``; of a formula, the pieces that change, and the whole unless long."""
    printed, right = erratum(cell)
    if not is_formula(section, cell) and not ("^" in printed and Math(printed).terms):
        return [f"for {printed} read {right}" if right else f"{printed} is wrong"]
    if quote := cell.said("quote"):
        return (
            [f"for “{quote}” read ", Math(right, section.symbols)]
            if right
            else [f"“{quote}” is wrong"]
        )
    before, after = (Math(text, section.symbols) for text in (printed, right))
    if not right:
        return [before, " is wrong"]
    pieces = _pieces(printed, right, section.symbols)
    if not pieces:
        return ["for ", before, " read ", after]
    words: list[str | Math] = []
    for old, new in pieces:
        words += [", for " if words else "for ", old, " read ", new]
    return [*words, ", which gives ", after] if len(right) <= _LONG_FORMULA else words


def _pieces(printed: str, right: str, symbols: Mapping[str, str]) -> list[tuple[Math, Math]]:
    """The stretches that differ, if they are formulas themselves and say it more briefly."""
    try:
        texts = changes(Equation(printed), Equation(right))
    except InputError:
        return []
    pieces = [(Math(old, symbols), Math(new, symbols)) for old, new in texts]
    brief = len(printed) > _SHORT_FORMULA and 3 * sum(len(t[0]) for t in texts) < 2 * len(printed)
    return pieces if brief and all(old.terms and new.terms for old, new in pieces) else []


def is_formula(section: Section, cell: Cell) -> bool:
    return kind_named(section.kind).view == "formulas" or cell.cause == "formula"


def remarks_on(cell: Cell, *, examples: bool = False) -> list[str]:
    """The clauses of a note; those with a counter-example only if ``examples`` are wanted."""
    left_out = ("", cell.said("mismatch") * (not examples))
    return [clause for clause in cell.note.split("; ") if clause not in left_out]


def reasons(cells: Iterable[Cell]) -> list[tuple[str, list[Cell]]]:
    """The unchecked cells by their reason, the commonest first."""
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        if cell.verdict == "unchecked":
            groups.setdefault(cell.note, []).append(cell)
    order = Counter({note: len(group) for note, group in groups.items()}).most_common()
    return [(note, groups[note]) for note, _ in order]


def place(cell: Cell) -> str:
    row = cell.row if cell.argument is None else f"row {cell.row}"
    return ", ".join(filter(None, [row, cell.column]))


def cited(cell: Cell) -> str:
    """The place, and its page if that is known."""
    page = cell.said("page")
    where = cell.row if cell.column == cell.printed and cell.cause == "label" else place(cell)
    return where + f" ({'p.' if page.isalnum() else 'pp.'} {page})" * bool(page)
