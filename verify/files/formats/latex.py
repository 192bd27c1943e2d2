"""Tables in LaTeX: ``tabular``, ``array``, ``longtable`` and their kin."""

import re
import unicodedata
from dataclasses import dataclass, field

from ... import limits
from ..grid import Document
from ..storage import Decoded
from .atoms import BAR, LOWERED, RAISED, Atom, barred, doubted, shifted, text_of
from .commands import (
    ACCENTS,
    BOXES,
    SIGNS,
    SILENT,
    SIZES,
    SPACES,
    STRUCK,
    TYPOGRAPHY,
    UNSEEN,
    changes_figures,
)
from .faces import Face
from .markup import Box, Builder, span
from .preamble import Column, columns_of
from .tex import LENGTH, RULE_SIZE, Token, Tokens, joined

_TABLES = {
    **dict.fromkeys(["tabular", "array", "longtable", "supertabular", "xtabular", "tblr"], "o"),
    **dict.fromkeys(["tabular*", "tabularx", "tabulary", "xltabular"], "mo"),
}
_OTHERS = {"table": "o", "table*": "o", "minipage": "om", "multicols": "m", "figure": "o"}
_OTHERS |= dict.fromkeys(["center", "flushleft", "flushright", "math", "small", "sideways"], "")
_PARTS = ("\\endfirsthead", "\\endhead", "\\endfoot", "\\endlastfoot")  # of a long table
_ANNOUNCED = ("\\tablefirsthead", "\\tablehead", "\\tabletail", "\\tablelasttail")  # the same
_GROUPS = {"\\begingroup": "\\endgroup", "\\(": "\\)", "\\[": "\\]"}
_SHIFTS = {"^": RAISED, "\\textsuperscript": RAISED, "_": LOWERED, "\\textsubscript": LOWERED}
_DEFINING = re.compile(
    r"\\(?:[gex]?def|let|(?:re)?new(?:command|environment|columntype)|providecommand"
    r"|DeclareMathOperator|DeclareRobustCommand)"
)
_HEADINGS = re.compile(r"\\(?:part|chapter|(?:sub)*section|paragraph)")
_NEAR = 20  # atoms before a box, among which a figure is sought
_FORMULA_GROWTH = 50  # tokens for each character; a page may have any number of formulas
_ROW_SPACE = re.compile(
    rf"\s*\*?\s*\[(?:{LENGTH.pattern}|[^\[\]&]*(?:\\dimexpr|,\d+ ?[a-z]{{2}})[^\[\]&]*)\s*\]|\*"
)
_ASSIGNED = re.compile(rf"(?=\s*=\s*-?[0-9.]){LENGTH.pattern}")
_MARKUP = {"°": r"\ensuremath{^\circ}", "−": "-", "·": r"\ensuremath{\cdot}", "%": r"\%"}
_MARKUP |= {
    "′": r"\ensuremath{'}",
    "×": r"\ensuremath{\times}",
    "_": r"\_",
    "ₙ": r"\ensuremath{_n}",
}


def _escaped(text: str, was: str) -> str:
    command = found[0] if (found := re.match(r"\\(?:bar|overline)\b", was)) else None
    form = command + "{%s}" if command else r"\ensuremath{\bar{%s}}"
    text = "".join(_MARKUP.get(c, c) for c in text)
    return re.sub(f"(.){BAR}", lambda digit: form % digit[1], text)


@dataclass
class _Alignment:
    """A table that is open."""

    columns: list[Column]
    depth: int  # of the groups and environments round it
    column: int = 0
    own: Column | None = None  # of a cell that does not follow the preamble
    start: int = 0  # of this column's text among the atoms of the cell
    parts: dict[str, list[list[Box]]] = field(default_factory=dict)  # heads and feet

    def at(self, n: int) -> Column:
        return self.columns[n] if 0 <= n < len(self.columns) else Column("")


class _Reader(Builder):
    def __init__(self, decoded: Decoded) -> None:
        super().__init__(decoded, _escaped)
        self.tokens = Tokens(self.source)
        self.alignments: list[_Alignment] = []
        self.depth = self.calls = 0
        self.floating: tuple[int, str] | None = None  # its first grid, and its caption
        self.announced: dict[str, list[Token]] = {}  # heads and feet of the next supertabular
        self.rounding = ""  # an option with which siunitx changes figures
        self.face = Face()
        self.groups: list[tuple[str, Face]] = []  # what opened each, and the face before it

    def _open(self, opener: str) -> None:
        self.groups.append((opener, self.face))

    def _close(self, opener: str) -> None:
        """End a group, and any that were left open within it."""
        while self.groups:
            found, self.face = self.groups.pop()
            if found == opener:
                return

    def read(self, floor: int = 0) -> None:
        while len(self.tokens.stack) > floor:
            token = self.tokens.take()
            text = token.text
            aligned = bool(self.alignments) and self.alignments[-1].depth >= self.depth
            if text in ("{", "}"):
                self.depth = max(0, self.depth + (1 if text == "{" else -1))
                (self._open if text == "{" else self._close)("{")
            elif text == "$":
                (self._close if self.groups and self.groups[-1][0] == "$" else self._open)("$")
            elif text == "&":
                self._next_cell(token) if aligned else self.atoms.append(Atom(" "))
            elif text in ("\\\\", "\\tabularnewline", "\\cr", "\\newline", "\\par"):
                self.tokens.skip_matching(_ROW_SPACE)
                ends = aligned and text not in ("\\newline", "\\par")
                self._next_row(token) if ends else self.paragraph()
            elif self._is_redefined(text) and self.tokens.expand(text, token):
                pass
            elif text in _SHIFTS:
                self._unspace()
                self.atoms += shifted(self._argument(), self.source, _SHIFTS[text])
            elif text == "\\sqrt" and (index := joined(self.tokens.optional())):
                self.atoms += [*shifted([Atom(index)], self.source, RAISED), Atom("√")]
            elif text in SIGNS:
                if SIGNS[text] == "·":
                    self._unspace()
                self.atoms.append(Atom(SIGNS[text], token.start, token.end, face=self.face))
            elif text.startswith("\\"):
                self._command(token)
            elif text.count("\n") > 1 and not self.tables:
                self.paragraph()
            else:
                self.atoms.append(Atom(*token[:3], face=self.face))

    def _is_redefined(self, name: str) -> bool:
        """Whether the file gives a character or a known command a text that can be read."""
        macro = self.tokens.macros.get(name)
        if (
            macro is None
            or not self.tables
            or not (name in SIGNS or SILENT.get(name) == "" or len(name) < 2)
        ):
            return False
        used = (token.text for token in macro.body if token.text.startswith("\\"))
        return all(c != name and (c in SIGNS or c in SILENT or c in SPACES) for c in used)

    def _unspace(self) -> None:
        while self.atoms and self.atoms[-1].text.isspace():
            self.atoms.pop()

    def _argument(self) -> list[Atom]:
        """The text of the next argument."""
        return self._typeset(self.tokens.argument())

    def _typeset(self, tokens: list[Token]) -> list[Atom]:
        outer, depth = self.atoms, self.depth
        last, floor = self.tokens.last, len(self.tokens.stack)
        self.calls += 1
        self.require_depth(self.calls, max(0, last.start))
        outer.append(Atom(""))  # so that no space before it is taken away
        count = len(outer)
        self.depth += 1
        self._open("{")
        self.tokens.push([*tokens, Token("}", -1, -1)])  # which no command takes as its argument
        self.read(floor)
        self.calls, self.depth, self.tokens.last = self.calls - 1, depth, last
        inner, outer[count - 1 :] = outer[count:], []
        return inner

    def _command(self, token: Token) -> None:
        name, tokens = token.text, self.tokens
        if name in SILENT:
            self._silent(name)
        elif name in SPACES:
            tokens.skip(SPACES[name])
            self.atoms.append(Atom(" "))
        elif name in UNSEEN:
            tokens.skip(UNSEEN[name])
            self.doubt(name)
        elif name in ("\\begin", "\\end"):
            environment = tokens.word()
            if environment in _TABLES or not tokens.expand(f"{name[1:]} {environment}", token):
                (self._begin if name == "\\begin" else self._end)(environment, token)
        elif _DEFINING.fullmatch(name):
            tokens.define(name)
        elif name in ("\\bar", "\\overline", "\\="):
            inner = self._argument()
            start = -1 if token.depth else token.start
            self.atoms += barred(inner, self.source, start, tokens.last.end)
        elif name in ACCENTS:
            self.atoms.append(Atom(unicodedata.normalize("NFC", tokens.word() + ACCENTS[name])))
        elif name in ("\\frac", "\\tfrac", "\\dfrac", "\\nicefrac", "\\sfrac"):
            above, below = self._argument(), self._argument()
            self.atoms += [Atom(" "), *above, Atom("/"), *below]
            if re.search(r"[-+−/]", text_of([*above, *below])):
                self.doubt("a sum or a fraction within a fraction")
        elif name in ("\\vrule", "\\hrule", "\\hskip", "\\vskip", "\\kern", "\\mkern", "\\mskip"):
            tokens.skip_matching(RULE_SIZE if name.endswith("rule") else LENGTH)
        elif not (self._structure(name) or tokens.expand(name, token) or self._package(name)):
            self._unknown(name)

    def _silent(self, name: str) -> None:
        """Obey a command that shows nothing itself, but may change how the text is set."""
        face = self.face
        if name in ("\\color", "\\textcolor"):
            model = joined(self.tokens.optional())
            colour = f"[{model}]" * (model not in ("", "HTML", "named")) + self.tokens.word()
            face = self.palette.coloured(face, colour)
        else:
            self.tokens.skip(SILENT[name])
        if name in BOXES or name == "\\textcolor":
            self.tokens.enter()
            self.depth += 1
            self._open("{")
        # Figures that hang out at the left of a number still stand where they belong.
        leading = name.endswith("llap") and not any(a.text.isdecimal() for a in self.atoms[-_NEAR:])
        self.face = face.set(name) if name in SIZES or (name in BOXES and not leading) else face
        if name in _GROUPS:
            self._open(_GROUPS[name])
        elif name in _GROUPS.values():
            self._close(name)

    def _package(self, name: str) -> bool:
        """Obey a command that the file has not defined for itself; False if it is unknown."""
        tokens = self.tokens
        if name in STRUCK:
            tokens.skip(STRUCK[name])
        elif name in ("\\num", "\\tablenum", "\\SI", "\\qty", "\\numprint"):
            options = joined(tokens.optional())
            if option := (name != "\\numprint" and changes_figures(options)) or self.rounding:
                self.doubt(option)
            self.atoms += self._argument()
            tokens.skip("m" * (name in ("\\SI", "\\qty")))
        elif name == "\\sisetup":
            self.rounding = changes_figures(tokens.word()) or self.rounding
        elif name == "\\nprounddigits":
            self.rounding = name
        elif name == "\\raisebox":
            tokens.skip("moo")
            inner = self._argument()
            self.atoms += [*inner, doubted(name, text_of(inner))]
        elif name == "\\iffalse":
            tokens.skip_false()
        elif name in _ANNOUNCED:
            self.announced[name] = tokens.argument()
        else:
            return False
        return True

    def _structure(self, name: str) -> bool:
        """Obey a command that shapes a table or titles it; False for any other."""
        tokens, box = self.tokens, self.box
        box = box if self.alignments else None
        if name == "\\multicolumn":
            count = min(span(tokens.word()), limits.COLUMNS + 1)
            own = self._columns()
            if box:
                table = self.alignments[-1]
                covered = range(table.column, table.column + count - 1)
                box.across += sum(table.at(n).joint is None for n in covered)
                table.column, table.own = covered.stop, own[0] if own else Column("")
        elif name == "\\multirow":
            tokens.skip("o")
            down = span(tokens.word())
            tokens.skip("omo")
            if box:
                box.down = down
        elif name in ("\\caption", "\\tablecaption") or _HEADINGS.fullmatch(name):
            tokens.skip("*o")
            self.paragraph()
            self._title(self._argument(), name == "\\caption")
        elif name in _PARTS and box:
            rows = self.tables[-1].rows
            if rows[-1][1:] or text_of(box.atoms):
                self._next_row(tokens.last)
            self.alignments[-1].parts[name], rows[:-1] = rows[:-1], []
        elif name == "\\kill" and box:
            self.tables[-1].rows.pop()
            self._next_row(tokens.last)
        else:
            return False
        return True

    def _title(self, atoms: list[Atom], caption: bool) -> None:
        if self.tables and caption:
            self.tables[-1].caption = self.tables[-1].caption or atoms
        elif self.floating and caption:
            self.floating = self.floating[0], text_of(atoms)[:300]
        else:
            self.atoms += atoms
            self.paragraph(True)

    def _unknown(self, name: str) -> None:
        if self.tokens.skip_matching(_ASSIGNED):
            return
        if name == "\\ifthenelse":
            self.tokens.skip("mm")
        self.atoms.append(doubted(name[:40]))

    def _columns(self) -> list[Column]:
        return columns_of(self.tokens.argument(), self.tokens, self._typeset, self.rounding)

    def _close_column(self) -> Column:
        table = self.alignments[-1]
        column, table.own = table.own or table.at(table.column), None
        self.atoms[table.start :] = column.applied(self.atoms[table.start :])
        self._close("&")
        self._open("&")
        return column

    def _close_cell(self) -> None:
        table = self.alignments[-1]
        if text_of(self.atoms) in (table.at(n).joint for n in range(table.column)):
            self.atoms[:] = [atom for atom in self.atoms if atom.doubt]
        self.atoms[:] = _with_names(self.atoms)
        table.start = 0

    def _next_cell(self, token: Token) -> None:
        table = self.alignments[-1]
        column, joint = self._close_column(), table.at(table.column).joint
        if joint is None:
            self._close_cell()
            self.open_cell(max(0, token.end))
        else:
            self._unspace()
            self.atoms.append(Atom(column.joint or " " * bool(joint)))
            self.tokens.skip_matching(re.compile(r"\s*\$?\s*"))
            table.start = len(self.atoms)
        table.column += 1

    def _next_row(self, token: Token) -> None:
        self._close_column()
        self._close_cell()
        self.alignments[-1].column = 0
        self.open_row()
        self.open_cell(max(0, token.end))

    def _begin(self, name: str, token: Token) -> None:
        self.depth += 1
        self._open("\\begin")
        if name in _TABLES:
            self.face = Face(colour=self.face.colour)  # sizes count from that of the table
            self.tokens.skip(_TABLES[name])
            self.alignments.append(_Alignment(self._preamble(name), self.depth))
            self.open_table(max(0, token.start), placeholders=True)
            self._open("&")
            self.open_cell(max(0, token.start))
            if name in ("supertabular", "xtabular"):
                for part, command in zip(_PARTS, _ANNOUNCED, strict=True):
                    if rows := self.announced.get(command):
                        self.tokens.push([*rows, Token(part, -1, -1)])
        elif name in ("verbatim", "comment") and not token.depth:
            start = self.tokens.last.end
            end = self.source.find(f"\\end{{{name}}}", start)
            end = len(self.source) if end < 0 else end
            while self.tokens.stack and self.tokens.stack[-1].start < end:
                self.tokens.take()
            self.paragraph()
            if name == "verbatim":
                self.plain_text([Atom(self.source[start:end], start, end)])
        else:
            self.tokens.skip(_OTHERS.get(name, ""))
            self.paragraph()
            if name not in _OTHERS:
                self.doubt(f"the environment {name[:40]}")
            if name in ("table", "table*", "sidewaystable"):
                self.floating = len(self.grids), ""

    def _preamble(self, name: str) -> list[Column]:
        """That of tabularray may be a list of keys, of which only ``colspec`` gives columns."""
        if name == "tblr":
            given = self.tokens.argument()
            keyed = [n for n, token in enumerate(given) if token.text == "colspec"]
            if "=" in joined(given):
                inner = Tokens("")
                inner.push(given[keyed[0] + 1 :] if keyed else [])
                inner.skip("=")
                given = inner.argument()
            return columns_of(given, self.tokens, self._typeset, self.rounding)
        return self._columns()

    def _end(self, name: str, _token: Token) -> None:
        self.depth = max(0, self.depth - 1)
        if name in _TABLES and self.alignments:
            self._close_column()
            self._close_cell()
            table, rows = self.alignments.pop(), self.tables[-1].rows
            first, head, foot, last = (table.parts.get(part) for part in _PARTS)
            # The rows as they would stand on one page.
            rows[:] = [*(first or head or ()), *rows, *(last if last is not None else foot or ())]
            self.depth = table.depth - 1
            self.close_table()
            self._close("\\begin")
            return
        self._close("\\begin")
        self.paragraph()
        if name in ("table", "table*", "sidewaystable") and self.floating:
            for grid in self.grids[self.floating[0] :]:
                grid.caption = self.floating[1] or grid.caption
            self.floating = None


def _with_names(atoms: list[Atom]) -> list[Atom]:
    """An unknown macro among words is likely a name, and is read as one."""
    if not any(atom.doubt for atom in atoms):
        return atoms
    text = text_of(atoms)
    if re.search(r"\d", text) and not re.search(r"[^\W\d]{2}|=", text):
        return atoms
    named = []
    for atom in atoms:
        name = atom.doubt.what if atom.doubt else ""
        silent = name in UNSEEN or name in ("\\ifthenelse", "\\raisebox", "\\fi")
        if name.startswith("\\") and not silent and not TYPOGRAPHY.fullmatch(name):
            named.append(Atom(f" {name[1:]} "))
        named.append(atom)
    return named


def formula(text: str, start: int) -> list[Atom]:
    """The text of a formula that stands in other markup, at ``start``."""
    reader = _Reader(Decoded(text, "utf-8"))
    reader.tokens.limit = _FORMULA_GROWTH * len(text)
    reader.open_table(0)  # within which no paragraph ends
    reader.read()
    atoms = _with_names(reader.atoms)
    return [
        a._replace(start=a.start + start, end=a.end + start) if a.start >= 0 else a for a in atoms
    ]


def read(decoded: Decoded) -> Document:
    reader = _Reader(decoded)
    reader.read()
    return reader.document("LaTeX")
