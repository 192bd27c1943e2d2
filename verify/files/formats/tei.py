"""Tables in TEI, read as printed: ``sic`` and not ``corr``, a ``gap`` as illegible figures."""

import re
from html import unescape
from itertools import takewhile

from ...errors import quoted
from ..grid import Document
from ..storage import Decoded
from .atoms import Atom, Doubt, text_of, unplaced, within
from .elements import Attributes, Element, Elements, Role, roles
from .latex import formula
from .markup import span
from .styles import Look, declarations
from .xml import walk

_ALTERNATIVES = ("choice", "app", "rdggrp")
_PRINTED = ("sic", "orig", "abbr", "am", "lem")  # the one of several readings that is taken
_RENDITION = re.compile(r"<(?:\w+:)?rendition\b([^<>]*)>([^<]*)<")


class _Elements(Elements):
    ROLES = roles(
        table="table",
        row="row",
        cell="cell",
        caption="head",
        block="p div item l ab",
        inline="hi seg emph foreign term label num measure unit date time name rs persname "
        "placename orgname w c pc s g list lg q quote bibl ref ptr anchor pb cb milestone space "
        "choice sic corr orig reg abbr expan am ex app lem rdg rdggrp subst add del surplus "
        "supplied unclear damage gap formula handshift",
        unread="teiheader note fw figdesc desc metamark wit witdetail certainty index",
    ) | {"lb": "break"}
    LOOKS = dict.fromkeys(["del", "surplus"], Look(blank=True))
    ATTRIBUTES = re.compile(
        r"id|n|lang|rend|rendition|style|role|rows|cols|type|subtype|resp|cert|source|facs|ana"
        r"|corresp|change|hand|place|reason|agent|extent|quantity|unit\w*|atleast|atmost|dim|ref|key"
        r"|target|wit|break|ed|edref|value|when|notation|evidence|cause|status|seq|varseq|lemma|pos"
        r"|new|commodity|teiform|part|xml.*"
    )

    def classes(self, attributes: Attributes) -> list[str]:
        rend = attributes.get("rend", "")
        names = [*attributes.get("rendition", "").split(), *re.findall(r"[^\s;,]+", rend)]
        return [name.rpartition("#")[2] for name in names]

    def role(self, name: str, attributes: Attributes) -> Role | None:
        if (name == "note" and not self.tables) or attributes.get("break") == "no":
            return "inline"  # a table may stand in a note
        if self.open and self.open[-1].settled:
            return "unread"
        if name == "ref" and re.search("(?i)note|^fn", attributes.get("type", "")):
            return "unread"
        return super().role(name, attributes)

    def setting(self, element: Element) -> str:
        place = element.attributes.get("place", "inline")
        in_line = place in ("inline", "inspace", "overstrike", "across")
        return "" if in_line else f'<{element.name[:40]} place="{place[:40]}">'

    def text(self, text: str, start: int, end: int) -> None:
        # The indentation between the children of these is no space in the cell.
        if not (self.open and self.open[-1].name in (*_ALTERNATIVES, "subst") and text.isspace()):
            super().text(text, start, end)

    def begin(self, element: Element) -> None:
        get = element.attributes.get
        if element.role == "cell":
            label = any(e.attributes.get("role") == "label" for e in (element, *self.open[-1:]))
            self.open_cell(element.start, span(get("cols")), span(get("rows")), label)
            for outer in takewhile(lambda each: each.role != "table", reversed(self.open)):
                if outer.role != "row" and outer.name not in (*_PRINTED, *_ALTERNATIVES):
                    self.doubt(f"<{outer.name[:40]}> round it")
        elif element.name in _PRINTED and self.open and self.open[-1].name in _ALTERNATIVES:
            self.open[-1].settled = True

    def finish(self, element: Element, end: int) -> None:
        get = element.attributes.get
        match element.name:
            case "surplus" if self.box:
                self.tables[-1].notes["What the editor marks as <surplus> is left out."] = None
            case _ if element.look.blank:
                pass
            case "gap":
                self.change(element, lambda _: _gap(element, end))
            case "space":
                self.atoms.append(Atom(" "))
            case "supplied":
                self.change(element, lambda inner: [Atom("["), *inner, Atom("]")])
            case "sic" | "orig":  # to be kept as it was printed
                self.change(element, unplaced)
            case "ref":
                self.link(element)
            case "g" if len(self.atoms) == element.had and "EOL" not in get("ref", ""):
                self.doubt(f'<g ref="{get("ref", "")[:40]}">')
            case "formula":
                self.change(element, lambda inner: self._formula(inner, element))
            case "choice" | "app":
                self.atoms += _reading(element)
        if self.open and self.open[-1].name in _ALTERNATIVES:
            own = [(element.name, self.take(element))]
            self.open[-1].readings += element.readings if element.name == "rdggrp" else own

    def _formula(self, inner: list[Atom], element: Element) -> list[Atom]:
        notation = element.attributes.get("notation", "")
        if "tex" not in notation.lower() and not text_of(inner).startswith("$"):
            return [*inner, Atom("", doubt=Doubt("<formula>"))]
        text, start = "".join(atom.text for atom in inner), inner[0].start if inner else -1
        atoms = within(formula(text, max(0, start)), element.face)
        return atoms if start >= 0 and self.source.startswith(text, start) else unplaced(atoms)


def _gap(element: Element, end: int) -> list[Atom]:
    """Illegible figures, which together stand for the whole element."""
    get = element.attributes.get
    if get("reason") == "duplicate":
        return []
    extent = f"{get('extent') or get('quantity', '')} {get('unit', '')}".strip()
    counted = re.match(r"(\d\d?) ?(?:let|char|dig|$)", extent)
    count = max(1, int(counted[1])) if counted else 1
    return [Atom("•", end if n else element.start, end) for n in range(count)]


def _reading(element: Element) -> list[Atom]:
    """What was printed; or all the readings, as ``{6|8}``, if none is marked as that."""
    for name, atoms in element.readings:
        if name in _PRINTED:
            return atoms
    texts = list(dict.fromkeys(text_of(atoms) for _, atoms in element.readings))
    if len(texts) < 2 and element.name == "choice":
        return element.readings[0][1] if texts else []
    what = f"the readings {' and '.join(map(quoted, texts))} in <{element.name}>"
    text = "{" + "|".join(texts) + "}" if texts[1:] else "".join(texts)
    return [Atom(text), Atom("", doubt=Doubt(what, fault="none of which is preferred"))]


def read(decoded: Decoded) -> Document:
    elements = _Elements(decoded)
    for found in _RENDITION.finditer(decoded.text):
        given = dict(re.findall(r"(\w+)\s*=\s*[\"']([^\"']*)", found[1]))
        if declarations(body := unescape(found[2])):
            elements.styles.add(f".{given.get('id', '_')}, {given.get('selector', '')}", body)

    def start(name: str, given: Attributes, at: int) -> None:
        attributes = {key.lower(): value for key, value in given.items()}
        if declarations(rend := attributes.get("rend", "")) and not rend.startswith("simple:"):
            attributes["style"] = f"{attributes.pop('rend')};{attributes.get('style', '')}"
        elements.start(name.lower(), attributes, at)

    walk(decoded.text, start, lambda _name, end: elements.pop(end), elements.text)
    return elements.document("TEI")
