"""Bytes on disk: limits, encodings and atomic writing."""

import codecs
import os
import re
import stat
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .. import limits
from ..errors import InputError, quoted
from .grid import Patch, Unwritable, patched

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]
_DECLARED = re.compile(
    rb"<\?xml[^>]*encoding=.([-\w]+)|<meta[^>]*charset=[\"']?([-\w]+)|\[(\w+)\]\{inputenc\}"
)


@dataclass(frozen=True)
class Decoded:
    """A file's text, with what is needed to save it as the same bytes."""

    text: str
    encoding: str
    mark: bytes = b""

    def with_patches(self, patches: Sequence[Patch]) -> bytes:
        try:
            return self.mark + patched(self.text, (p[:3] for p in patches)).encode(self.encoding)
        except UnicodeEncodeError as error:
            missing = quoted(error.object[error.start : error.end])
            raise Unwritable(f"{self.encoding} has no {missing}") from None


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = (
                b"" if (size := os.fstat(file.fileno()).st_size) > limit else file.read(limit + 1)
            )
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {_reason(error)}") from None
    if max(size, len(data)) > limit:
        raise InputError(f"{path}: it is larger than the limit of {limit // 2**20} MiB")
    return data


def decode(data: bytes, path: Path, encoding: str | None = None) -> Decoded:
    """Decode by byte-order mark; without one as UTF-16 if it looks so, as UTF-8, in the encoding
    that the markup declares, then as cp1252."""
    mark, marked = next(((m, name) for m, name in _MARKS if data.startswith(m)), (b"", None))
    start = data[:400]
    if marked or encoding:
        candidates = [marked or _unmarked(str(encoding), start)]
    elif start.count(0) > len(start) // 4:
        candidates = [_unmarked("utf-16", start)]
    else:
        candidates = ["utf-8", *_declared(data), "cp1252"]
    for name in candidates:
        try:
            text = data[len(mark) :].decode(name)
        except UnicodeError:
            continue
        except (LookupError, ValueError):
            raise InputError(f"{path}: there is no encoding {quoted(name)}") from None
        if "\0" not in text:
            return Decoded(text, name, mark)
    raise InputError(
        f"{path}: it is not a text file in {' or '.join(candidates)}; --encoding names another"
    )


def _unmarked(encoding: str, start: bytes) -> str:
    """The encoding under a name that adds no byte-order mark when the text is written."""
    with suppress(LookupError, ValueError):
        name = codecs.lookup(encoding).name
        if name in ("utf-16", "utf-32"):
            return name + ("-be" if start[0::2].count(0) > start[1::2].count(0) else "-le")
        return name.removesuffix("-sig")
    return encoding


def _declared(data: bytes) -> list[str]:
    """Files that say Latin-1 are mostly in cp1252, which has more signs and lacks a few."""
    if found := _DECLARED.search(data[:20_000]):
        with suppress(LookupError):
            name = codecs.lookup(found[found.lastindex or 0].decode()).name
            if name.startswith(("iso8859", "cp", "mac", "koi8", "shift", "euc", "gb", "big5")):
                return ["cp1252", name] if name == "iso8859-1" else [name]
    return []


def read_text(path: str | Path, limit: int = limits.FILE_BYTES) -> str:
    """The text of a file in any of the usual encodings."""
    return decode(read_bytes(Path(path), limit), Path(path)).text


def refuse_overwriting(path: str | os.PathLike[str], inputs: Iterable[str | Path]) -> None:
    for source in inputs:
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
            raise InputError(f"{path}: it is an input, and is never overwritten; name another file")


def write_file(path: str | Path, content: str | bytes, inputs: Iterable[str | Path] = ()) -> None:
    """Write a file whole or not at all, and never over one of ``inputs``."""
    refuse_overwriting(path, inputs)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # a device or a pipe cannot be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be written: {_reason(error)}") from None


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".tafelwerk-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
