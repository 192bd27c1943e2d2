"""The text of a cell in markup, each character with its place in the source.

A correction replaces just the characters that differ, so the markup round them stays.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ..grid import Patch, Unwritable
from .faces import Face

BAR = "\u0304"
RAISED = str.maketrans("0123456789+-−hmsdponabc", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻ʰᵐˢᵈᵖ°ⁿᵃᵇᶜ")
LOWERED = str.maketrans("0123456789n", "₀₁₂₃₄₅₆₇₈₉ₙ")
_CLUSTER = re.compile(r"(?s).[\u0300-\u036f]*")
_UNSEEN = dict.fromkeys(map(ord, "\u00ad\u200b\u2060\ufeff"))

Escape = Callable[[str, str], str]
"""From a text, and the source that it replaces, to its markup."""


class Doubt(NamedTuple):
    """Markup that may change what a cell says."""

    what: str
    unless: str = ""  # the text that it is round; it is harmless in a cell that has no other
    fault: str = "which is not understood"

    def __str__(self) -> str:
        return f"it has {self.what}, {self.fault}"


class Atom(NamedTuple):
    """Some text and the stretch of source that gives it; none, if the reader supplies it."""

    text: str
    start: int = -1
    end: int = -1
    doubt: Doubt | None = None  # on an atom without text, which marks where it arose
    face: Face | None = None  # None where the reader supplies the text


def doubted(what: str, unless: str = "") -> Atom:
    return Atom("", doubt=Doubt(what, unless))


def doubt_of(atoms: Iterable[Atom], text: str) -> Doubt | None:
    """The first doubt that holds for a cell with these atoms and this text. Markup may be round
    one entry of a list, as the links in ``12, 14`` are."""
    for doubt in (atom.doubt for atom in atoms if atom.doubt):
        if not (doubt.unless and (text in doubt.unless or doubt.unless in text.split(", "))):
            return doubt
    return None


def uneven(atoms: Sequence[Atom]) -> Doubt | None:
    """A change of size or place among the figures of a number, or of colour anywhere in it."""
    if len({atom.face for atom in atoms} - {None}) < 2:
        return None
    signs = [(sign, atom.face) for atom in atoms for sign in atom.text]
    for entry in re.finditer(r"(?s)(?:(?!,\s).)+", "".join(sign for sign, _ in signs)):
        seen = [(c, face) for c, face in signs[entry.start() : entry.end()] if face and c.strip()]
        settings = {face.setting for c, face in seen if c.isdecimal()}
        colours = {face.colour for _, face in seen}
        if settings and len(colours) > 1:
            return Doubt(f"{max(colours)} on a part of it", fault="which may not be seen")
        if len(settings) > 1:
            markup = max(sorted(settings), key=len)[-1]
            return Doubt(f"{markup} on some of its figures", fault="which may mark a note")
    return None


def within(atoms: Iterable[Atom], outer: Face) -> list[Atom]:
    """Text that was read by itself, as it is set where it stands."""
    return [
        a._replace(face=Face(outer.setting, a.face.colour or outer.colour).set(*a.face.setting))
        if a.face
        else a
        for a in atoms
    ]


def unplaced(atoms: Iterable[Atom]) -> list[Atom]:
    """The same text, in which nothing can be corrected."""
    return [atom._replace(start=-1, end=-1) for atom in atoms]


def text_of(atoms: Iterable[Atom]) -> str:
    return " ".join("".join(atom.text for atom in atoms).translate(_UNSEEN).split())


def characters(atoms: Iterable[Atom], source: str) -> Iterator[Atom]:
    """Text that stands in the source as it is, cut into its characters."""
    for atom in atoms:
        if atom.doubt:
            yield atom
        literal = atom.start >= 0 and source[atom.start : atom.end] == atom.text
        clusters = list(_CLUSTER.finditer(atom.text))
        for each in clusters:
            if literal:
                yield Atom(
                    each[0], atom.start + each.start(), atom.start + each.end(), face=atom.face
                )
            else:
                yield atom if len(clusters) == 1 else Atom(each[0], face=atom.face)


def shifted(atoms: Iterable[Atom], source: str, table: dict[int, int]) -> list[Atom]:
    """As a superscript or a subscript. What has no such form could be taken for a figure."""
    found = [c._replace(text=c.text.translate(table)) for c in characters(atoms, source)]
    if level := re.search(r"[a-zA-Z*]", text_of(found)):
        found.append(doubted(f"a {'raised' if table is RAISED else 'lowered'} {level[0]}"))
    return found


def barred(atoms: Sequence[Atom], source: str, start: int, end: int) -> list[Atom]:
    """With a bar over each character. A single one takes in the markup of its bar."""
    found = [c._replace(text=c.text + BAR) for c in characters(atoms, source) if c.text.strip()]
    found = [found[0]._replace(start=start, end=end)] if len(found) == 1 and start >= 0 else found
    return found + [atom for atom in atoms if atom.doubt]


def _spaced(atoms: Iterable[Atom], source: str) -> list[Atom]:
    """The characters of :func:`text_of`."""
    found: list[Atom] = []
    for atom in characters(atoms, source):
        if atom.text.isspace():
            found += [atom._replace(text=" ")] * (bool(found) and found[-1].text != " ")
        elif atom.text.translate(_UNSEEN):
            found.append(atom)
    return found[:-1] if found and found[-1].text == " " else found


def _differences(old: list[str], new: list[str]) -> Iterator[tuple[int, int, str]]:
    """Stretches of the old characters, each with its new text. Figures are matched with figures."""
    if len(old) == len(new):
        yield from ((n, n + 1, b) for n, (a, b) in enumerate(zip(old, new, strict=True)) if a != b)
        return
    ours, theirs = (["0" if c[0].isdigit() else c for c in each] for each in (old, new))
    for kind, a, b, c, d in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes():
        if kind == "equal":
            yield from ((a + m, a + n, text) for m, n, text in _differences(old[a:b], new[c:d]))
        else:
            yield a, b, "".join(new[c:d])


def rewritten(atoms: Sequence[Atom], source: str, text: str, escape: Escape) -> list[Patch]:
    """The changes to the source after which the atoms read as this text."""
    old, patches = _spaced(atoms, source), []
    for first, stop, new in _differences([c.text for c in old], _CLUSTER.findall(text)):
        gone = old[first:stop]
        if not gone:
            places = [c.end for c in old[max(0, first - 1) : first]]
            places += [c.start for c in old[first : first + 1]]
            gone = [Atom("", at, at) for at in places if at >= 0][:1]
        if not gone or any(c.start < 0 for c in gone):
            raise Unwritable("the markup has no place for it")
        if any(source.endswith(("^", "_"), 0, c.start) for c in gone[bool(new) :]):
            raise Unwritable("it would leave a superscript or a subscript empty")
        was = source[gone[0].start : gone[0].end]
        if len(was) == 1 and was != gone[0].text != " ":  # within a superscript, say
            new = unicodedata.normalize("NFKC", new).replace("−", "-")
        patches.append(Patch(gone[0].start, gone[0].end, escape(new, was)))
        patches += [Patch(c.start, c.end, "") for c in gone[1:]]
    return patches
