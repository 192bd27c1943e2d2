"""Tables in TEI, read as printed: ``sic`` and not ``corr``, a ``gap`` as illegible figures."""

from ..grid import Document
from ..storage import Decoded
from .elements import Elements
from .xml import walk


def read(decoded: Decoded) -> Document:
    elements = Elements(decoded)

    def text(chunk: str, start: int, end: int) -> None:
        # The indentation between the children of these is no space in the cell.
        if not (elements.open and elements.open[-1].name in ("choice", "app", "subst")):
            elements.text(chunk, start, end)

    walk(
        decoded.text,
        lambda name, given, at: elements.start(
            name.lower(), {k.lower(): v for k, v in given.items()}, at
        ),
        lambda name, end: elements.end(name.lower(), end),
        text,
    )
    return elements.document("TEI")
