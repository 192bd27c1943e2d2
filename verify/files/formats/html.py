"""Tables in HTML. Scripts and styles are passed over, and nothing is fetched."""

import re
from html import unescape
from html.parser import HTMLParser

from ...errors import InputError
from ..grid import Document
from ..storage import Decoded
from .elements import Elements

_VOID = ("br", "hr", "img", "meta", "link", "col", "input", "wbr", "area", "base", "source")
_UNCLOSED = ("font", "b", "i", "a", "u", "em", "strong", "small", "big", "tt")  # and without effect


class _Parser(HTMLParser):
    def __init__(self, elements: Elements) -> None:
        super().__init__(convert_charrefs=False)
        self.elements = elements
        self.starts = [0, *(found.end() for found in re.finditer("\n", elements.source))]

    @property
    def at(self) -> int:
        line, column = self.getpos()
        return self.starts[line - 1] + column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        linked = self.elements.box and "#" in (dict(attrs).get("href") or "")
        if tag not in _UNCLOSED or linked or any(name in ("class", "style") for name, _ in attrs):
            self.elements.start(tag, dict(attrs), self.at)
        if tag in _VOID:
            self.elements.end(tag, self.at)

    def handle_endtag(self, tag: str) -> None:
        self.elements.end(tag, self.elements.source.find(">", self.at) + 1)

    def handle_data(self, data: str) -> None:
        self.elements.text(data, self.at, self.at + len(data))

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
    elements = Elements(decoded)
    parser = _Parser(elements)
    # The parser stops for good at an ``&#`` that begins no reference.
    text = re.sub(r"&#(?![0-9]+[^0-9a-fA-F]|[xX][0-9a-fA-F])", "& ", decoded.text)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError as error:
        raise InputError(f"line {parser.getpos()[0]}: it is not HTML ({error})") from None
    return elements.document("HTML")
