"""The columns of a LaTeX table, and the text that their preamble puts into the cells."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ... import limits
from ..layout.headers import is_numeric
from .atoms import Atom, doubted, text_of, unplaced, within
from .commands import changes_figures
from .faces import Face
from .markup import span
from .tex import Token, Tokens, joined

Typeset = Callable[[list[Token]], list[Atom]]

_ARGUMENTS = dict.fromkeys("lcrLCRJ", "") | dict.fromkeys("pmb", "m") | dict.fromkeys("wW", "mm")
_ARGUMENTS |= {"X": "o", "Q": "o"}
_CELL = Token("n", -2, -2)  # stands for a cell's own text; a raised or barred one would show it
_MARKS = (".", ",", "·")
_UNIT = re.compile(r"[°′″‴'\"%ʰᵐˢᵈ]*")
_LEAD = re.compile(r"(?:(?<=\s)[-−+]?\d*[.·]?|\d+[.,·])$")
_APART = re.compile(r"(?:[\s=±:;,×&()\[\]|…→]|[^\W\d_⁰¹²³⁴-⁹]\.?)*")  # and part of neither number


@dataclass
class Column:
    kind: str
    before: list[Atom] = field(default_factory=list)  # what each number in it begins with
    after: list[Atom] = field(default_factory=list)
    joint: str | None = None  # the mark after which the next column goes on with the number
    marks: tuple[str, str] | None = None  # a decimal mark as it is typed, and as it is printed
    face: Face | None = None  # in which its cells are set

    def applied(self, atoms: list[Atom]) -> list[Atom]:
        """A cell with what the preamble puts round it. Headers and blanks go without."""
        atoms = within(atoms, self.face) if self.face else atoms
        if not (self.before or self.after or self.marks) or not is_numeric(text_of(atoms)):
            return atoms
        if self.marks:
            typed, printed = self.marks
            atoms = [a._replace(text=printed) if a.text == typed else a for a in atoms]
        if text_of([*self.before, *self.after]):
            seen = [n for n, atom in enumerate(atoms) if atom.text.strip()] or [0]
            atoms = [a for n, a in enumerate(atoms) if a.doubt or seen[0] <= n <= seen[-1]]
        return [*self.before, *atoms, *self.after]


def columns_of(
    preamble: list[Token], tokens: Tokens, typeset: Typeset, rounding: str
) -> list[Column]:
    """``rounding`` is an option in force that changes the figures of siunitx's columns."""
    columns, floor = list[Column](), len(tokens.stack)
    wrappers: list[tuple[list[Token], list[Token]]] = []  # >{...} and <{...} of each column
    between: dict[int, list[Token]] = {}  # @{...} and !{...}, by the column that follows
    opening: list[Token] = []
    tokens.push(preamble)
    while len(tokens.stack) > floor and len(columns) <= limits.COLUMNS:
        token = tokens.argument()[0] if tokens.stack[-1].text.isalpha() else tokens.take()
        sign = token.text
        if sign == "{":
            tokens.stack.append(token)
            tokens.argument()
        elif sign == "*":
            count = tokens.word()
            tokens.push(tokens.argument(), min(span(count), limits.COLUMNS + 1))
        elif sign == ">":
            opening = tokens.argument() + opening
        elif sign == "<" and wrappers:
            wrappers[-1][1][:0] = tokens.argument()
        elif sign in ("@", "!", "|"):
            own = [Token(" ", -1, -1)] if sign == "|" else tokens.argument()
            between.setdefault(len(columns), []).extend(own)
        elif (
            not tokens.expand(sign if sign[:1] == "\\" else f"column {sign}", token)
            and sign.isalpha()
        ):
            columns.append(_column(sign, tokens, typeset, rounding))
            wrappers.append((opening, []))
            opening = []
    del tokens.stack[floor:]
    for column, (start, end) in zip(columns, wrappers, strict=True):
        if start or end:
            _wrap(column, typeset([*start, _CELL, *end]))
    for n, inserted in between.items():
        left, right = (columns[k] if 0 <= k < len(columns) else Column("") for k in (n - 1, n))
        _insert(left, right, typeset(inserted))
    return columns


def _column(kind: str, tokens: Tokens, typeset: Typeset, rounding: str) -> Column:
    if kind == "S":
        unknown = changes_figures(joined(tokens.optional())) or rounding
    elif kind == "D":  # the mark as typed, the mark as printed, and the places
        typed, printed, _ = tokens.word(), typeset(tokens.argument()), tokens.word()
        return Column(
            kind, [atom for atom in printed if atom.doubt], marks=(typed, text_of(printed))
        )
    else:
        tokens.skip(_ARGUMENTS.get(kind, "o"))
        unknown = "" if kind in _ARGUMENTS else f"the column type {kind}"
    return Column(kind, [doubted(unknown)] if unknown else [])


def _wrap(column: Column, atoms: list[Atom]) -> None:
    own = [n for n, atom in enumerate(atoms) if atom[:3] == _CELL[:3]]
    if len(own) == 1:
        column.face = atoms[own[0]].face
        column.before += unplaced(atoms[: own[0]])
        column.after += unplaced(atoms[own[0] + 1 :])
    else:
        column.before.append(doubted("a >{…} that changes it"))


def _insert(left: Column, right: Column, atoms: list[Atom]) -> None:
    """Share out what stands between two columns: a unit goes left, and a sign or ``0.`` right."""
    text = "".join(atom.text for atom in atoms)
    doubts = [atom for atom in atoms if atom.doubt]
    if text.strip() in _MARKS and not re.fullmatch(r"\s+\.|,\s+", text):
        left.joint = text.strip()
    elif not text and not doubts and (left.kind, right.kind) == ("r", "l"):
        left.joint = ""
    else:
        unit = found[0] if (found := _UNIT.match(text)) else ""
        rest = text[len(unit) :] if left.kind else " " + text
        if unit and rest in _MARKS:  # as in 12°.5
            left.joint, unit, rest = unit + rest, "", ""
        lead = found[0] if right.kind and (found := _LEAD.search(rest)) else ""
        left.after.append(Atom(unit))
        right.before.insert(0, Atom(lead))
        if not _APART.fullmatch(rest.removesuffix(lead)):
            doubts.append(doubted(f"@{{{text_of(atoms)[:40]}}} beside it"))
    left.after += doubts
    right.before += doubts
