"""Tables in LaTeX: ``tabular``, ``array``, ``longtable`` and their kin."""

import re
import unicodedata
from dataclasses import dataclass, field

from ... import limits
from ..grid import Document
from ..storage import Decoded
from .atoms import BAR, LOWERED, RAISED, Atom, barred, shifted, text_of
from .commands import ACCENTS, SIGNS, SILENT, SPACES, TYPOGRAPHY
from .markup import Builder, span
from .tex import LENGTH, RULE_SIZE, Token, Tokens

_TABLES = {
    **dict.fromkeys(["tabular", "array", "longtable", "supertabular", "xtabular", "tblr"], "o"),
    **dict.fromkeys(["tabular*", "tabularx", "tabulary", "xltabular"], "mo"),
}
_OTHERS = {"table": "o", "table*": "o", "minipage": "om", "multicols": "m", "figure": "o"}
_DEFINING = re.compile(
    r"\\(?:[gex]?def|(?:re)?new(?:command|environment)|providecommand|DeclareMathOperator|DeclareRobustCommand)"
)
_HEADINGS = re.compile(r"\\(?:part|chapter|(?:sub)*section|paragraph)")
_ROW_SPACE = re.compile(rf"\s*\*?\s*\[{LENGTH.pattern}\s*\]|\*")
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

    glue: dict[int, str]  # columns that hold the decimals of the one before, and the mark between
    depth: int  # of the groups and environments round it
    column: int = 0
    unknown: list[tuple[int, str]] = field(default_factory=list)  # macros in this cell, and where
    head: int | None = None  # rows that are the head of a long table


class _Reader(Builder):
    def __init__(self, decoded: Decoded) -> None:
        super().__init__(decoded, _escaped)
        self.tokens = Tokens(self.source)
        self.alignments: list[_Alignment] = []
        self.depth = self.calls = 0
        self.floating: tuple[int, str] | None = None  # its first grid, and its caption

    def read(self, floor: int = 0) -> None:
        while len(self.tokens.stack) > floor:
            token = self.tokens.take()
            text = token.text
            aligned = bool(self.alignments) and self.alignments[-1].depth >= self.depth
            if text in ("{", "}"):
                self.depth = max(0, self.depth + (1 if text == "{" else -1))
            elif text == "&":
                self._next_cell(token) if aligned else self.atoms.append(Atom(" "))
            elif text in ("\\\\", "\\tabularnewline", "\\cr", "\\newline", "\\par"):
                self.tokens.skip_matching(_ROW_SPACE)
                ends = aligned and text not in ("\\newline", "\\par")
                self._next_row(token) if ends else self.paragraph()
            elif text in ("^", "_"):
                table = RAISED if text == "^" else LOWERED
                self._unspace()
                self.atoms += shifted(self._argument(), self.source, table)
            elif text in SIGNS:
                if SIGNS[text] == "·":
                    self._unspace()
                self.atoms.append(Atom(SIGNS[text], token.start, token.end))
            elif text.startswith("\\"):
                self._command(token)
            elif text.count("\n") > 1 and not self.tables:
                self.paragraph()
            elif text != "$":
                self.atoms.append(Atom(*token[:3]))

    def _unspace(self) -> None:
        while self.atoms and self.atoms[-1].text.isspace():
            self.atoms.pop()

    def _argument(self) -> list[Atom]:
        """The text of the next argument."""
        tokens, outer, depth = self.tokens.argument(), self.atoms, self.depth
        last, floor = self.tokens.last, len(self.tokens.stack)
        self.calls += 1
        self.require_depth(self.calls, max(0, last.start))
        count = len(outer)
        self.depth += 1
        self.tokens.push(tokens)
        self.read(floor)
        self.calls, self.depth, self.tokens.last = self.calls - 1, depth, last
        inner, outer[count:] = outer[count:], []
        return inner

    def _command(self, token: Token) -> None:
        name, tokens = token.text, self.tokens
        if name in SILENT:
            tokens.skip(SILENT[name])
        elif name in SPACES:
            tokens.skip(SPACES[name])
            self.atoms.append(Atom(" "))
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
        elif name in ("\\vrule", "\\hrule", "\\hskip", "\\vskip", "\\kern", "\\mkern", "\\mskip"):
            tokens.skip_matching(RULE_SIZE if name.endswith("rule") else LENGTH)
        elif not self._structure(name) and not tokens.expand(name, token):
            self._unknown(name)

    def _structure(self, name: str) -> bool:
        """Obey a command that shapes a table or titles it; False for any other."""
        tokens, box = self.tokens, self.box
        if name == "\\multicolumn":
            count = min(span(tokens.word()), limits.COLUMNS + 1)
            tokens.skip("m")
            if box:
                table = self.alignments[-1]
                covered = range(table.column + 1, table.column + count)
                box.across += sum(n not in table.glue for n in covered)
                table.column += count - 1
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
        elif name in ("\\endfirsthead", "\\endhead", "\\endfoot", "\\endlastfoot") and box:
            table, rows = self.alignments[-1], self.tables[-1].rows
            if table.head is None and name.endswith("head"):
                table.head = len(rows) - 1
            del rows[table.head or 0 : -1]  # the heads and feet of the other pages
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
        if self.tokens.skip_matching(_ASSIGNED) or TYPOGRAPHY.fullmatch(name):
            return
        if name == "\\ifthenelse":
            self.tokens.skip("mm")
        if self.box:
            self.alignments[-1].unknown.append((len(self.atoms), name))

    def _close_cell(self) -> None:
        """An unknown macro is likely a name in a header, and anything at all beside figures."""
        unknown = self.alignments[-1].unknown
        text = text_of(self.atoms)
        if text in (".", ",", "·") and self.alignments[-1].glue:
            self.atoms.clear()
        while unknown:
            at, name = unknown.pop()
            if re.search(r"\d", text) and not re.search(r"[^\W\d]{2}|=", text):
                self.doubt(name[:40])
            elif name != "\\ifthenelse":
                self.atoms.insert(at, Atom(f" {name[1:]} "))

    def _next_cell(self, token: Token) -> None:
        table = self.alignments[-1]
        table.column += 1
        if table.column in table.glue:
            self._unspace()
            self.atoms.append(Atom(table.glue[table.column]))
            self.tokens.skip_matching(re.compile(r"\s*\$?\s*"))
        else:
            self._close_cell()
            self.open_cell(max(0, token.end))

    def _next_row(self, token: Token) -> None:
        self._close_cell()
        self.alignments[-1].column = 0
        self.open_row()
        self.open_cell(max(0, token.end))

    def _begin(self, name: str, token: Token) -> None:
        self.depth += 1
        if name in _TABLES:
            self.tokens.skip(_TABLES[name])
            self.alignments.append(_Alignment(_glue(self.tokens.word()), self.depth))
            self.open_table(max(0, token.start), placeholders=True)
            self.open_cell(max(0, token.start))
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
            if name in ("table", "table*", "sidewaystable"):
                self.floating = len(self.grids), ""

    def _end(self, name: str, _token: Token) -> None:
        self.depth = max(0, self.depth - 1)
        if name in _TABLES and self.alignments:
            self._close_cell()
            self.depth = self.alignments.pop().depth - 1
            self.close_table()
            return
        self.paragraph()
        if name in ("table", "table*", "sidewaystable") and self.floating:
            for grid in self.grids[self.floating[0] :]:
                grid.caption = self.floating[1] or grid.caption
            self.floating = None


def _glue(columns: str) -> dict[int, str]:
    """From a preamble such as ``r@{.}l``, the columns that go on with the number before them."""
    group = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
    columns = re.sub(
        rf"\*\s*\{{?([0-9]{{1,3}})\}}?\s*({group})",
        lambda repeat: repeat[2][1:-1] * int(repeat[1]),
        columns[:2000],
    )
    glue, kinds, between = {}, "", None
    for found in re.finditer(
        rf"@\s*({group})|{group}|\[[^]]*\]|\\[a-zA-Z]+|([a-zA-Z])|\|", columns
    ):
        if found[1]:
            between = re.sub(r"[{}$\s]", "", found[1]).replace("\\cdot", "·")
        elif found[2]:
            if kinds and (
                between in (".", ",", "·") or (between, kinds[-1], found[2]) == ("", "r", "l")
            ):
                glue[len(kinds)] = str(between)
            kinds, between = kinds + found[2], None
        elif found[0] == "|":
            between = None
    return glue


def read(decoded: Decoded) -> Document:
    reader = _Reader(decoded)
    reader.read()
    return reader.document("LaTeX")
