"""Tables in MediaWiki's markup. Templates are not fetched; the usual ones for numbers are known."""

import re
from typing import Any

import mwparserfromhell
from mwparserfromhell import nodes

from ...errors import InputError
from ..grid import Document
from ..storage import Decoded
from .atoms import Atom, barred
from .elements import Elements

_SHOWING = re.compile(
    r"val|nts|nowrap|nobr|math|mvar|small(?:er)?|larger|x+-(?:smaller|larger)|sc|small-caps|asc"
    r"|center|c|right|left|big|abbr|tooltip|sic|gaps?|overline"
)
_SILENT = re.compile(r"ts|0|efn.*|sfn.*|ref.*|r|anchor|nop.*|nbsp|em|spaces?|hs|ntsh|rule|cn")
_SIGNS = {"ditto": '"', '"': '"', "deg": "°", "prime": "′", "pprime": "″", "minus": "−", "--": "—"}


def read(decoded: Decoded) -> Document:
    elements, text = Elements(decoded), re.sub(r"\r(?!\n)", "\n", decoded.text)
    try:
        _walk(mwparserfromhell.parse(text, skip_style_tags=True), 0, elements)
    except (RecursionError, mwparserfromhell.parser.ParserError):
        raise InputError("its markup is nested too deeply") from None
    return elements.document("MediaWiki")


def _walk(code: Any, at: int, elements: Elements) -> None:
    for node in code.nodes:
        source = str(node)
        if isinstance(node, nodes.Text):
            _text(source, at, elements)
        elif isinstance(node, nodes.HTMLEntity):
            elements.text(node.normalize(), at, at + len(source))
        elif isinstance(node, nodes.Tag):
            _tag(node, source, at, elements)
        elif isinstance(node, nodes.Template):
            _template(node, at, elements)
        elif isinstance(node, nodes.Heading):
            elements.paragraph()
            _walk(node.title, at + node.level, elements)
            elements.paragraph(True)
        elif isinstance(node, nodes.Wikilink | nodes.ExternalLink):
            shown = getattr(node, "text", None) or node.title
            if shown is not None and not re.match(r"(?i)\[\[(?:file|image|category):", source):
                _walk(shown, at + source.rfind(str(shown)), elements)
        at += len(source)


def _text(source: str, at: int, elements: Elements) -> None:
    """Quotes for italics and bold come in pairs; a lone ``''`` is a mark of seconds or a ditto."""
    if not elements.tables and re.search(r"(?m)^[: ]*\{\|", source):
        line = elements.line(at + source.index("{|"))
        raise InputError(f"line {line}: a table begins here and has no end")
    marks = [m.span() for m in re.finditer(r"\n\n" if not elements.tables else r"(?!)", source)]
    for styled in re.finditer(r"(?<![\d'])('{2,5})(?=[^'\s]).*?(\1)", source):
        marks += [styled.span(1), styled.span(2)]
    done = 0
    for start, end in [*sorted(marks), (len(source), len(source))]:
        elements.text(elements.source[at + done : at + start], at + done, at + start)
        if source[start:end] == "\n\n":
            elements.paragraph()
        done = end


def _tag(node: Any, source: str, at: int, elements: Elements) -> None:
    name, contents = str(node.tag).lower(), str(node.contents or "")
    attributes = {str(each.name).strip().lower(): str(each.value) for each in node.attributes}
    inner = at + source.rfind(contents)
    if node.wiki_markup and source.startswith("|+"):
        elements.open_caption()
        elements.text(node.contents.strip_code().removeprefix("+"), -1, -1)
        return
    if name in ("math", "chem") and re.fullmatch(r"[-+.,\w\s()=/]*", contents):
        elements.text(contents, inner, inner + len(contents))
        return
    elements.start(name, attributes, at)
    if contents:
        _walk(node.contents, inner, elements)
    elements.end(name, at + len(source))


def _template(node: Any, at: int, elements: Elements) -> None:
    name, start = str(node.name).strip().lower(), at + 2 + len(str(node.name))
    values = []
    for parameter in node.params:
        start += 1 + len(str(parameter))
        if not parameter.showkey or str(parameter.name).strip().isdecimal():
            values.append((parameter.value, start - len(str(parameter.value))))
    count = len(elements.atoms)
    if name.startswith("formatnum:"):
        _walk(node.name, at + 2, elements)
        first = elements.atoms[count] if elements.atoms[count:] else None
        if first is not None:
            cut = first.text.index(":") + 1
            elements.atoms[count] = Atom(first.text[cut:], first.start + cut, first.end)
    elif name in _SIGNS:
        elements.text(_SIGNS[name], at, at + len(str(node)))
    elif name in ("frac", "sfrac", "fraction") and values:
        joints = [" 1/"] if len(values) == 1 else ["", " ", "/"][-len(values) :]
        for joint, (value, start) in zip(joints, values, strict=False):
            elements.text(joint, -1, -1)
            _walk(value, start, elements)
    elif name == "sort":  # the first is a hidden key
        for value, start in values[:2][-1:]:
            _walk(value, start, elements)
    elif _SHOWING.fullmatch(name):
        for value, start in values if name == "gaps" else values[: name != "gap"]:
            _walk(value, start, elements)
        if name == "sic":
            elements.atoms[count:] = [Atom(atom.text) for atom in elements.atoms[count:]]
        elif name == "overline":
            inner = elements.atoms[count:]
            elements.atoms[count:] = barred(inner, elements.source, at, at + len(str(node)))
        elif name == "val" and node.has("e"):
            elements.text(f"e{node.get('e').value.strip()}", -1, -1)
    elif not _SILENT.fullmatch(name):
        elements.doubt("{{" + name[:40] + "}}")
        for value, start in values[-1:] if not elements.box else values[:1]:
            _walk(value, start, elements)
