"""A reader for each format, imported when needed. The content of a file says which it has."""

import re
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from ... import limits
from ...errors import InputError
from ..grid import Document
from ..pages import Pages
from ..storage import decode

_IMAGE = "an image; transcribe it first"
_NOT_READ = {
    b"%PDF": "a PDF file; transcribe it first, or save its text",
    b"\x89PNG": _IMAGE,
    b"\xff\xd8\xff": _IMAGE,
    b"GIF8": _IMAGE,
    b"II*\0": _IMAGE,
    b"MM\0*": _IMAGE,
    b"AT&TFORM": "a DjVu file; transcribe it first, or save its text",
    b"{\\rtf": "an RTF file; save it as HTML",
    b"\x1f\x8b": "a gzip archive; unpack it",
    b"BZh91AY": "a bzip2 archive; unpack it",
    b"\xfd7zXZ": "an xz archive; unpack it",
    b"PAR1\x15": "a Parquet file; pass it as a DataFrame",
    b"SQLite format 3": "an SQLite database; save the table as CSV",
    b"SIMPLE  =": "a FITS file; pass it as a DataFrame",
}
_MARKUP = {
    "dishas": r"\A\s*(?:\[\s*)?\{\s*\"|\A\s*\[\s*\[(?!(?s:.*)\n[: ]*\{\|)",
    "ods": r"\A\s*<(?s:.{0,400})office:document\b",
    "tei": r"\A\s*<(?s:.{0,2000}?)(?<=<)TEI\b"
    r"|<(?:\w+:)?row\b[^<>]*>\s*(?:<[^<>]*/>\s*)*<(?:\w+:)?cell\b",
    "wiki": r"(?m)^[: ]*\{\|",
    "html": r"(?i)<t[dh][\s>]|\A\s*<(?:!doctype html|html)|<html[\s>]"
    r"|\A\s*(?=<)(?s:.*?)<pre[\s>]",
    "latex": r"\\begin\s*\{(?:tabular|longtable|array|supertabular|xtabular|tblr|document)",
}


def not_read(path: Path, what: str) -> InputError:
    kind, _, remedy = what.partition("; ")
    return InputError(f"{path}: it is {kind}, which Tafelwerk does not read; {remedy}")


def _reader(name: str) -> Any:
    return import_module(f".{name}", __package__).read


def read_document(
    content: Any, path: Path, wanted: Sequence[str], encoding: str | None, listing: bool
) -> Document:
    """``wanted`` headers help to find the separator; a ``listing`` need not have figures."""
    if not isinstance(content, bytes):
        return _reader("frame")(content)
    for start, what in _NOT_READ.items():
        if content.startswith(start):
            raise not_read(path, what)
    if content.startswith(b"PK\x03\x04"):
        return _archive(content, path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _reader("xls")(content, path)
    decoded = decode(content, path, encoding)
    name = _markup(decoded.text, path.suffix.lower())
    if name is None:
        if re.match(r"\s*<\?xml", decoded.text):
            raise not_read(path, "XML of another kind than TEI or XHTML; save the table as CSV")
        return replace(_reader("text")(decoded, path, wanted, listing), pages=Pages(decoded.text))
    if len(content) > limits.MARKUP_BYTES:
        raise InputError(f"{path}: it is larger than the limit of {limits.MARKUP_BYTES >> 20} MiB")
    try:
        return replace(_reader(name)(decoded), pages=Pages(decoded.text))
    except InputError as error:
        raise InputError(
            f"{path}{', ' if str(error).startswith('line') else ': '}{error}"
        ) from None


def _markup(text: str, ending: str) -> str | None:
    """A delimited file or Markdown may quote markup, and is still what it is."""
    if not any(sign in text for sign in "<{\\["):
        return None
    if ending in (".csv", ".tsv") and not re.match(r"\s*(?:[<{\\%]|\[\s*[\[{])", text):
        return None
    if ending in (".md", ".markdown") and re.search(r"(?m)^[ |:]*-[-: ]*\|[-|: ]*\r?$", text):
        return None
    if ending == ".json" and re.search(r"\A\s*[\[{]|\{\s*\"", text):
        return "dishas"
    if ending in (".html", ".htm") and re.search(r"(?i)<pre[\s>]", text):
        return "html"
    order = sorted(_MARKUP, key=lambda name: not (name == "latex" and ending == ".tex"))
    return next((name for name in order if re.search(_MARKUP[name], text)), None)


def _archive(content: bytes, path: Path) -> Document:
    import io
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                size = limits.WORKBOOK_BYTES >> 20
                raise InputError(f"unpacked, it is larger than the limit of {size} MiB")
            names = archive.namelist()
            kind = archive.read("mimetype") if "mimetype" in names else b""
            if b"spreadsheet" in kind:
                return _reader("ods")(decode(archive.read("content.xml"), path))
            if any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in names):
                return _reader("xlsx")(archive, content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (
        zipfile.BadZipFile,
        zlib.error,
        ArithmeticError,
        EOFError,
        LookupError,
        RuntimeError,
        ValueError,
    ) as error:
        raise InputError(
            f"{path}: it is not an xlsx or ods workbook that can be read ({error})"
        ) from None
    if "word/document.xml" in names or b"opendocument.text" in kind:
        raise not_read(path, "a word processor's document; save it as HTML")
    if "xl/workbook.bin" in names:
        raise not_read(path, "an xlsb workbook; save it as xlsx")
    raise not_read(path, "a zip archive; unpack it")
