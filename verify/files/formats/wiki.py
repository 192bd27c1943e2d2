"""Tables in MediaWiki's markup. Templates are not fetched; the usual ones for numbers are known."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import mwparserfromhell
from mwparserfromhell import nodes

from ...errors import InputError
from ..grid import Document
from ..storage import Decoded
from .atoms import unplaced
from .elements import roles
from .html import HtmlElements


class _Template(NamedTuple):
    # What it shows: text, parameters as ``{1}``, and in brackets what needs its parameter.
    shows: str = ""
    unseen: str = ""  # the parameters that leave the figures alone; ``*`` for all
    tag: str = ""  # the element round it
    sized: bool = False


def _each(names: str, template: _Template) -> dict[str, _Template]:
    return dict.fromkeys(names.split(","), template)


_GROUPS = "".join(f"{{{n}}}" for n in range(1, 21))
_TEMPLATES = {
    **_each(
        "nowrap,nobr,math,mvar,sc,small-caps,asc,center,c,right,left,b,i,u,underline",
        _Template("{1}"),
    ),
    **_each(
        "small,smaller,x-smaller,xx-smaller,big,larger,x-larger,xx-larger",
        _Template("{1}", sized=True),
    ),
    **_each("abbr,tooltip,SIC", _Template("{1}", "2")),
    **_each("color,colour", _Template("{2}", "1")),
    **_each(
        "ts,table style,0,efn,efn-ua,efn-lr,sfn,sfnp,ref,refn,ref label,r,rp,anchor,nop,nopt,hs,"
        "ntsh,rule,cn,citation needed,zwsp",
        _Template("", "*"),
    ),
    **_each("nbsp,spaces,space,em,gap,sp,figure space,fsp,hsp,br", _Template(" ", "1 2")),
    **_each("thinsp", _Template("{1} {2}[ {3}][ {4}][ {5}]")),
    **_each("e,x10^", _Template("e{1}")),
    **_each("s,strike,strikethrough", _Template("{1}", tag="s")),
    **_each('ditto,"', _Template('"', "1")),
    **_each("--,mdash", _Template("—")),
    "val": _Template("{p}{1}{end}[e{e}]{s}", "2 3 u ul up upl fmt sortable errend"),
    "gaps": _Template(f"{_GROUPS}[e{{e}}]", "u size"),
    "nts": _Template("{prefix}{1}", "format"),
    "sort": _Template("{2}", "1"),
    "sic": _Template("{1}", "hide nolink expected"),
    "sup": _Template("{1}", tag="sup"),
    "sub": _Template("{1}", tag="sub"),
    "overline": _Template("{1}", tag="overline"),
    **{"deg": _Template("{1}°"), "prime": _Template("{1}′"), "pprime": _Template("{1}″")},
    **{"minus": _Template("−"), "ndash": _Template("–"), "=": _Template("=")},
}
_FRACTIONS = {1: " 1/{1}", 2: " {1}/{2}", 3: "{1} {2}/{3}"}  # by the number of parameters
_PIECE = re.compile(r"\[([^{]*)\{(\w+)\}\]|\{(\w+)\}|([^\[{]+)")
# After a figure, quotes open bold or italics only if just as many close them.
_QUOTED = re.compile(
    r"(?<![\d'])('{2,5})(?=[^'\s]).*?(\1)|(?<=\d)('{2,5})(?=[^'\s]).*?(?<!')(\3)(?!')"
    r"|^\s*('{2,5})(?=[-−+.]?\d[^']*$)"
)


class _Elements(HtmlElements):
    ROLES = {  # noqa: RUF012
        **HtmlElements.ROLES,
        **roles(
            inline="nowiki noinclude onlyinclude section poem overline",
            unread="ref references includeonly templatestyles",
        ),
    }
    ATTRIBUTES = re.compile(rf"{HtmlElements.ATTRIBUTES.pattern}|begin|end|\{{\{{ts\|.*")


def read(decoded: Decoded) -> Document:
    elements, text = _Elements(decoded), re.sub(r"\r(?!\n)", "\n", decoded.text)
    text = re.sub(r"(?m)^:[: ]*(?=\{\|)", lambda indent: " " * len(indent[0]), text)
    try:
        _walk(mwparserfromhell.parse(text, skip_style_tags=True), 0, elements)
    except (RecursionError, mwparserfromhell.parser.ParserError):
        raise InputError("its markup is nested too deeply") from None
    return elements.document("MediaWiki")


def _walk(code: Any, at: int, elements: _Elements) -> None:
    sources = list(map(str, code.nodes))
    texts = (
        s if isinstance(n, nodes.Text) else "x" * len(s)
        for n, s in zip(code.nodes, sources, strict=True)
    )
    quotes = sorted(((at + a, at + b) for a, b in _quotes("".join(texts))), reverse=True)
    for node, source in zip(code.nodes, sources, strict=True):
        if isinstance(node, nodes.Text):
            own = []
            while quotes and quotes[-1][0] < at + len(source):
                own.append(quotes.pop())
            _text(source, at, own, elements)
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
        elif re.match(r"(?i)\[\[(?:file|image):", source) or isinstance(node, nodes.Argument):
            elements.doubt(source[:40])
        elif isinstance(node, nodes.Wikilink | nodes.ExternalLink):
            shown = getattr(node, "text", None) or node.title
            if shown is not None and not re.match(r"(?i)\[\[category:", source):
                elements.start("a", {"href": "#" * source.startswith("[[#")}, at)
                _walk(shown, at + source.rfind(str(shown)), elements)
                elements.end("a", at + len(source))
        at += len(source)


def _quotes(text: str) -> Iterator[tuple[int, int]]:
    """Quotes for italics and bold come in pairs; a lone ``''`` is a mark of seconds or a ditto."""
    for _ in ("bold", "italics within it") if "''" in text else ():
        marks = [m.span(n) for m in _QUOTED.finditer(text) for n in range(1, 6) if m[n]]
        yield from marks
        letters = list(text)
        for start, end in marks:
            letters[start:end] = "x" * (end - start)
        text = "".join(letters)


def _text(source: str, at: int, quotes: list[tuple[int, int]], elements: _Elements) -> None:
    if not elements.tables and re.search(r"(?m)^[: ]*\{\|", source):
        line = elements.line(at + source.index("{|"))
        raise InputError(f"line {line}: a table begins here and has no end")
    gaps = (
        []
        if elements.tables
        else [(at + m.start(), at + m.end()) for m in re.finditer("\n\n", source)]
    )
    done, stop = at, at + len(source)
    for start, end in [*sorted(quotes + gaps), (stop, stop)]:
        elements.text(elements.source[done:start], done, start)
        if source[start - at : end - at] == "\n\n":
            elements.paragraph()
        done = end


def _tag(node: Any, source: str, at: int, elements: _Elements) -> None:
    name, contents = str(node.tag).lower(), str(node.contents or "")
    attributes = {str(each.name).strip().lower(): str(each.value) for each in node.attributes}
    if name == "table":  # a template here sets the style of the whole table
        attributes = {key: value for key, value in attributes.items() if key[:2] != "{{"}
    inner = at + source.rfind(contents)
    if node.wiki_markup and source.startswith("|+"):
        elements.open_caption()
        elements.text(node.contents.strip_code().removeprefix("+"), -1, -1)
    elif name in ("math", "chem"):
        elements.math(inner, inner + len(contents))
    else:
        elements.start(name, attributes, at)
        if name == "nowiki":
            elements.text(contents, inner, inner + len(contents))
        elif contents:
            _walk(node.contents, inner, elements)
        elements.end(name, at + len(source))


def _template(node: Any, at: int, elements: _Elements) -> None:
    written, start = str(node.name), at + 2 + len(str(node.name))
    name = written.strip().replace("_", " ").removeprefix("Template:")
    name = name if name in _TEMPLATES else name.lower()
    values = {}
    for parameter in node.params:
        start += 1 + len(str(parameter))
        values[str(parameter.name).strip()] = parameter.value, start - len(str(parameter.value))
    template = _TEMPLATES.get(name)
    if name.startswith("formatnum:"):
        cut = written.index(":") + 1
        values["0"] = mwparserfromhell.parse(written[cut:]), at + 2 + cut
        template = _Template("{0}")
    elif name in ("frac", "sfrac", "fraction"):
        template = _Template(_FRACTIONS.get(len(values), "/"))
    elif name == "sort" and "2" not in values:
        template = _Template("{1}")
    if template is None:
        elements.doubt("{{" + name[:40] + "}}")
        numbered = [key for key in values if key.isdecimal()]
        for key in numbered[:1] if elements.box else numbered[-1:]:
            _walk(*values[key], elements)
        return
    count, end = len(elements.atoms), at + len(str(node))
    elements.start(template.tag or "span", {"class": "overline" * (name == "overline")}, at)
    element = elements.open[-1]
    if template.sized:
        element.face = element.face.set("{{" + name + "}}")
    elif name in ("color", "colour"):
        element.face = elements.palette.coloured(
            element.face, str(values.get("1", [""])[0]).strip()
        )
    for before, needed, key, text in _PIECE.findall(template.shows):
        if text:  # a sign that is all of the template can be corrected
            elements.text(text, *((-1, -1) if values else (at, end)))
        elif str((value := values.pop(needed or key, ("", 0)))[0]).strip():
            elements.text(before, -1, -1)
            _walk(*_stripped(*value), elements)
    elements.end(template.tag or "span", end)
    if name.lower() == "sic":
        elements.atoms[count:] = unplaced(elements.atoms[count:])
    for key in sorted(values.keys() - template.unseen.split()) if template.unseen != "*" else ():
        elements.doubt(f"the parameter {key[:40]} of {{{{{name[:40]}}}}}")


def _stripped(value: Any, at: int) -> tuple[Any, int]:
    """A parameter without the space round it."""
    text = str(value)
    if text == text.strip():
        return value, at
    return mwparserfromhell.parse(text.strip(), skip_style_tags=True), at + text.find(text.strip())
