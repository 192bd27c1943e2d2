"""From the elements of HTML, TEI or wiki text to tables. Each format says what its elements are."""

import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from ..storage import Decoded
from .atoms import LOWERED, RAISED, Atom, barred, doubted, shifted, text_of
from .faces import Face
from .markup import BREAK, Builder
from .styles import Look, Node, StyleSheet

Role = Literal[
    "table",
    "group",
    "row",
    "cell",
    "caption",
    "heading",
    "block",
    "pre",
    "break",
    "inline",
    "unread",
]
Attributes = Mapping[str, str]

STRUCTURE = ("table", "group", "row", "cell")
_NEAR = 20  # atoms before a link, among which the last that is no space is sought
_NOTE_MARK = re.compile(r"[\[(]\w{1,3}[\])]|[a-z]|[*†‡§¶]+")


def roles(**names: str) -> dict[str, Role]:
    return {name: role for role, each in names.items() for name in each.split()}  # type: ignore[misc]


@dataclass
class Element:
    """One that is open."""

    name: str
    role: Role
    attributes: Attributes
    start: int
    look: Look = Look()  # noqa: RUF009
    face: Face = Face()  # noqa: RUF009
    atoms: list[Atom] = field(default_factory=list)  # where its text goes
    had: int = 0  # and how much was there before
    readings: list[tuple[str, list[Atom]]] = field(default_factory=list)  # if it offers several
    settled: bool = False  # and the one to take has come


class Elements(Builder):
    """Takes tags and text in the order of the source. An element or an attribute that the format
    does not list leaves a doubt on its cell."""

    ROLES: ClassVar[Mapping[str, Role]]
    LOOKS: ClassVar[Mapping[str, Look]]
    ATTRIBUTES: ClassVar[re.Pattern[str]]

    def __init__(self, decoded: Decoded) -> None:
        super().__init__(decoded, self._escaped)
        self.open: list[Element] = []
        self.path: list[Node] = []  # the same, for the style sheet
        self.styles = StyleSheet()

    def classes(self, attributes: Attributes) -> list[str]:
        """The names of an element's styles."""
        raise NotImplementedError

    def begin(self, element: Element) -> None:
        """Open a cell, or add what the start of an element stands for."""
        raise NotImplementedError

    def finish(self, element: Element, end: int) -> None:
        """Change the text of an element that is no part of a table's structure."""
        raise NotImplementedError

    def role(self, name: str, attributes: Attributes) -> Role | None:
        return self.ROLES.get(name)

    def setting(self, element: Element) -> str:
        """The markup by which an element, apart from its styles, has another size or place."""
        raise NotImplementedError

    def _escaped(self, text: str, _was: str) -> str:
        encoding = "ascii" if self.source.isascii() else self.decoded.encoding
        return html.escape(text, quote=False).encode(encoding, "xmlcharrefreplace").decode(encoding)

    @property
    def shows(self) -> bool:
        """Whether text that comes now is seen."""
        return not (self.open and (self.open[-1].look.absent or self.open[-1].look.blank))

    @property
    def face(self) -> Face:
        return self.open[-1].face if self.open else Face()

    def text(self, text: str, start: int, end: int) -> None:
        if self.shows:
            self.atoms.append(Atom(text, start, end, face=self.face))

    def start(self, name: str, attributes: Attributes, at: int) -> None:
        self.require_depth(len(self.open), at)
        role, classes = self.role(name, attributes), self.classes(attributes)
        marks = [f".{each}" for each in classes] + [f"[{key}" for key in attributes]
        marks += [f"#{attributes['id']}"] if "id" in attributes else []
        self.path.append(Node(name, frozenset(marks)))
        element = Element(name, role or "inline", attributes, at)
        element.look = self._look(element, classes, known=role is not None)
        element.face = self.face.set(self.setting(element), element.look.size)
        if element.look.colour:
            element.face = self.palette.coloured(element.face, element.look.colour)
        if not element.look.absent:
            self._begin(element)
        element.atoms, element.had = self.atoms, len(self.atoms)
        self.open.append(element)

    def _look(self, element: Element, classes: list[str], known: bool) -> Look:
        outer = self.open[-1].look if self.open else Look()
        if outer.absent or element.role == "unread":
            return Look(absent=True)
        inline, given = element.role == "inline", element.attributes
        look = self.styles.look(self.path, given.get("style", ""), classes, inline)
        own = self.LOOKS.get(element.name, Look())
        strange = [
            f"the attribute {key[:40]}" for key in given if not self.ATTRIBUTES.fullmatch(key)
        ]
        blank = own.blank or look.blank
        look = look._replace(
            absent=look.absent or "hidden" in given,
            blank=outer.blank if blank is None else blank,
            shift=look.shift or own.shift,
            unknown=look.unknown or next(iter(strange), "") if known else f"<{element.name[:40]}>",
        )
        if not inline and not self.tables:  # a table that is folded away is still a table
            return Look(unknown=look.unknown if element.role == "table" else "", colour=look.colour)
        if element.role in STRUCTURE[1:] and not look.unknown:
            return look._replace(unknown=outer.unknown)
        return look

    def _begin(self, element: Element) -> None:
        if element.role == "table":
            self.open_table(element.start)
        elif element.role == "row":
            self.open_row()
        elif element.role == "caption" and self.tables and not self.box:
            self.open_caption()
        elif element.role == "break":
            self.atoms.append(BREAK)
        elif element.role in ("caption", "heading", "block", "pre"):
            self.paragraph()
        elif element.look.block and element.role == "inline" and self.tables:
            self.atoms.append(BREAK)
        self.begin(element)
        if element.look.unknown and element.role not in STRUCTURE[:3] and not element.look.blank:
            self.doubt(element.look.unknown)

    def pop(self, end: int) -> None:
        element = self.open.pop()
        self.path.pop()
        if element.look.absent:
            return
        role, own = element.role, element.atoms is self.atoms
        if role == "table":
            self.close_table()
        elif role == "group":
            self.close_group({"thead": -1, "tfoot": 1}.get(element.name, 0))
        elif role in ("row", "cell") or (role == "caption" and self.tables and not self.box):
            self.atoms = []
        elif role == "pre" and own:
            self.plain_text(self.take(element))
        elif role in ("caption", "heading", "block", "pre"):
            self.paragraph(role in ("caption", "heading"))
        elif own:
            self._set(element, end)
            self.finish(element, end)

    def take(self, element: Element) -> list[Atom]:
        """An element's text, which is removed."""
        inner, self.atoms[element.had :] = self.atoms[element.had :], []
        return inner

    def change(self, element: Element, how: Callable[[list[Atom]], list[Atom]]) -> None:
        self.atoms += how(self.take(element))

    def _set(self, element: Element, end: int) -> None:
        look = element.look
        if look.shift == "barred":
            self.change(element, lambda inner: barred(inner, self.source, element.start, end))
        elif look.shift:
            table = RAISED if look.shift == "raised" else LOWERED
            self.change(element, lambda inner: shifted(inner, self.source, table))
        elif look.unsure and not look.blank:
            self.atoms.append(doubted(look.unsure, text_of(self.atoms[element.had :])))
        if look.block and self.tables:
            self.atoms.append(BREAK)

    def link(self, element: Element) -> None:
        """A link within the file, right after figures, is the mark of a footnote."""
        text = text_of(self.atoms[element.had :]) if self.box else ""
        if not text or element.look.shift:
            return
        if not text_of(self.atoms[max(0, element.had - _NEAR) : element.had])[-1:].isdigit():
            if re.search(r"\d", text):
                self.atoms.append(doubted("a link among its figures", text))
        elif _NOTE_MARK.fullmatch(text):
            self.take(element)
        else:
            self.change(element, lambda inner: shifted(inner, self.source, RAISED))
