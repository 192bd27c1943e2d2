"""Tables in HTML, as a browser lays them out. Scripts are not run, and nothing is fetched."""

import re
from html import unescape
from html.parser import HTMLParser

from ...errors import InputError
from ..grid import Document
from ..storage import Decoded
from .atoms import within
from .elements import STRUCTURE, Attributes, Element, Elements, roles
from .latex import formula
from .markup import TO_THE_END, span
from .styles import Look

_VOID = ("br", "hr", "img", "meta", "link", "col", "input", "wbr", "area", "base", "source")
_UNCLOSED = ("font", "b", "i", "a", "u", "em", "strong", "small", "big", "tt")  # and without effect
_SIZES = ("small", "big")
_PARENTS = {"group": "table", "caption": "table", "row": "table group", "cell": "table group row"}
# The signs of "$5 to $6" open and close no formula: none closes before a figure.
_MATH = re.compile(
    r"\$\$([^$]{1,999})\$\$|\$(?!\s+\$)([^$]{1,999})\$(?!\s*\.?\d)|\$(?!\s)([^$]{1,999})(?<!\s)\$(?!\d)"
    r"|\\\((.{1,999}?)\\\)|\\\[(.{1,999}?)\\\]",
    re.DOTALL,
)


class HtmlElements(Elements):
    """End tags may be missing or astray."""

    ROLES = roles(
        table="table",
        group="thead tbody tfoot",
        row="tr",
        cell="td th",
        caption="caption",
        heading="h1 h2 h3 h4 h5 h6 figcaption",
        block="p div li center blockquote dt dd",
        pre="pre",
        inline="span a b i u em strong small big tt font code kbd samp var abbr acronym cite dfn "
        "mark ins nobr wbr data time label bdi sup sub s strike del ul ol dl hr col colgroup o:p "
        "math semantics mrow mstyle mn mi mo mtext mspace",
        unread="script style title template annotation annotation-xml mphantom",
    ) | {"br": "break"}
    LOOKS = {  # noqa: RUF012
        "sup": Look(shift="raised"),
        "sub": Look(shift="lowered"),
        **dict.fromkeys(["s", "strike", "del"], Look(blank=True)),
    }
    ATTRIBUTES = re.compile(
        r"class|style|id|name|title|lang|dir|role|hidden|href|rel|target|tabindex|translate|cite"
        r"|colspan|rowspan|span|scope|headers|abbr|axis|summary|v?align|char(?:off)?|nowrap|clear"
        r"|width|height|[hv]space|border\w*|cell(?:padding|spacing)|frame|rules|(?:bg)?color|background|face"
        r"|size|value|datetime|type|about|typeof|display\w*|alttext|math\w+|scriptlevel|stretchy"
        r"|sd(?:val|num)|(?:data-|aria-|item|on|xml|\w+:).*"
    )

    def classes(self, attributes: Attributes) -> list[str]:
        return attributes.get("class", "").split()

    def setting(self, element: Element) -> str:
        if element.name in _SIZES:
            return f"<{element.name}>"
        if element.name == "a" and "href" in element.attributes:
            return "a link"
        sized = (key for key in ("size", "mathsize", "scriptlevel") if key in element.attributes)
        return next((f"{key}={element.attributes[key][:20]}" for key in sized), "")

    def start(self, name: str, attributes: Attributes, at: int) -> None:
        """With the start and end tags that may be left out before this one."""
        if colour := attributes.get("color" if name == "font" else "mathcolor"):
            attributes = {**attributes, "style": f"color: {colour}; {attributes.get('style', '')}"}
        role = self.ROLES.get(name, "")
        if name in ("p", "li", "dd", "dt") and self.open and self.open[-1].name in ("p", name):
            self.pop(at)
        if role in (*STRUCTURE, "caption") and (inside := self._innermost()):
            if role in _PARENTS:
                while self.open[-1].role not in _PARENTS[role].split():
                    self.pop(at)
                if role in ("row", "cell") and self.open[-1].role == "table":
                    super().start("tbody", {}, at)
                if role == "cell" and self.open[-1].role == "group":
                    super().start("tr", {}, at)
            elif inside in STRUCTURE[:3]:
                self.end("table", at)
        elif role in STRUCTURE[1:]:
            return
        super().start(name, attributes, at)

    def _innermost(self) -> str:
        """Which part of a table is open, if any is."""
        if not any(each.role == "table" for each in self.open):
            return ""
        return next(e.role for e in reversed(self.open) if e.role in (*STRUCTURE, "caption"))

    def begin(self, element: Element) -> None:
        get = element.attributes.get
        if element.role == "cell":
            label = element.name == "th" or any(e.name == "thead" for e in self.open[-2:])
            endless = re.match(r"\s*\+?0+(?![0-9])", get("rowspan", ""))
            down = TO_THE_END if endless else span(get("rowspan"))
            self.open_cell(element.start, span(get("colspan")), down, label)

    def finish(self, element: Element, end: int) -> None:
        if element.name == "a" and "#" in element.attributes.get("href", ""):
            self.link(element)

    def end(self, name: str, end: int) -> None:
        for depth in reversed(range(len(self.open))):
            if self.open[depth].name == name:
                looks = [each.look for each in self.open[depth:]]
                telling = any(look.shift or look.blank or look.absent for look in looks)
                crossed = looks[1:] and telling and self.open[depth].role not in STRUCTURE
                while len(self.open) > depth:
                    self.pop(end)
                if crossed and self.box:
                    self.doubt(f"a </{name}> that crosses other tags")
                return
            if self.open[depth].role == "table":
                return

    def math(self, start: int, end: int) -> None:
        """A stretch of the source that is LaTeX."""
        if self.shows:
            self.atoms += within(formula(self.source[start:end], start), self.face)


class _Parser(HTMLParser):
    def __init__(self, elements: HtmlElements) -> None:
        super().__init__(convert_charrefs=False)
        self.elements = elements
        self.starts = [0, *(found.end() for found in re.finditer("\n", elements.source))]
        self.xhtml = bool(re.search(r"<\?xml|<html[^>]*xmlns=", elements.source[:2000]))
        self.in_math = False

    @property
    def at(self) -> int:
        line, column = self.getpos()
        return self.starts[line - 1] + column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given, elements = {name: value or "" for name, value in reversed(attrs)}, self.elements
        self.in_math = tag == "script" and given.get("type", "").startswith("math/tex")
        if tag == "script" and not self.in_math and elements.box:
            elements.doubt("<script>")
        read = elements.box or any(each.role == "pre" for each in elements.open)
        telling = read and (given or tag in _SIZES or tag in elements.styles.named)
        telling = telling or bool(given.keys() & {"class", "style", "hidden"})
        if (telling or tag not in _UNCLOSED) and not self.in_math:
            elements.start(tag, given, self.at)
        if tag in _VOID:
            elements.end(tag, self.at)

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """In a table the slash of ``<td/>`` means nothing, unless the page is XML."""
        self.handle_starttag(tag, attrs)
        role = self.elements.ROLES.get(tag)
        foreign = role in (None, "unread") or "math" in (e.name for e in self.elements.open)
        if role not in STRUCTURE and (self.xhtml or foreign or not self.elements.tables):
            self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        self.in_math = False
        self.elements.end(tag, self.elements.source.find(">", self.at) + 1)

    def handle_data(self, data: str) -> None:
        elements, at, done = self.elements, self.at, 0
        if self.in_math:
            elements.math(at, at + len(data))
            return
        for found in _MATH.finditer(data) if elements.tables else ():
            if not any(each.name in ("pre", "code") for each in elements.open):
                elements.text(data[done : found.start()], at + done, at + found.start())
                start, end = found.span(found.lastindex or 0)
                elements.math(at + start, at + end)
                done = found.end()
        elements.text(data[done:], at + done, at + len(data))

    def handle_entityref(self, name: str) -> None:
        self._reference(len(name) + 1)

    def handle_charref(self, name: str) -> None:
        self._reference(len(name) + 2)

    def _reference(self, length: int) -> None:
        source, end = self.elements.source, self.at + length
        end += source.startswith(";", end)
        text = unescape(source[self.at : end]) if length < 40 else "\ufffd"
        self.elements.text(text, self.at, end)


def read(decoded: Decoded) -> Document:
    elements = HtmlElements(decoded)
    for found in re.finditer(
        r"(?is)<!--.*?(?:-->|\Z)|<style\b([^<>]*)>(.*?)(?:</style|\Z)", decoded.text
    ):
        if found[2] and not re.search(r"(?i)media=(?![^=]*(?:screen|all))", found[1]):
            elements.styles.read(found[2])
    parser = _Parser(elements)
    # The parser stops for good at an ``&#`` that begins no reference.
    text = re.sub(r"&#(?![0-9]+[^0-9a-fA-F]|[xX][0-9a-fA-F])", "& ", decoded.text)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError as error:
        raise InputError(f"line {parser.getpos()[0]}: it is not HTML ({error})") from None
    while elements.open:
        elements.pop(len(text))
    return elements.document("HTML")
