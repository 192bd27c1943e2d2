"""Description files: TOML that cites a work and says what each printed value should equal."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from .. import limits
from ..errors import InputError, hint, quoted
from ..files import Sheet, read_text, write_file
from ..formula import Formula
from ..notation import Notation
from .model import Work

FORMAT = 1

UNKNOWN = "?"  # under ``fit``, in place of a start
KINDS = ("table", "example", "formulas", "series")  # each is a package beside this module

_TYPE_NAMES = {
    str: "text",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}
_REQUIRED: Any = object()
T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    """A table of a description, read key by key with messages that name the place."""

    where: str
    keys: Mapping[str, Any]

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.where}: {cause}" if self.where else cause)

    def allow(self, *known: str) -> None:
        """Refuse any other key, which is most likely a slip of the pen."""
        for key in self.keys:
            if key not in known:
                ending = hint(key, list(known)) or f"; the keys are {', '.join(known)}"
                self.fail(f"unknown key {quoted(key)}{ending}")

    def get(self, key: str, kind: type[T], default: T = _REQUIRED) -> T:
        if key not in self.keys:
            if default is _REQUIRED:
                self.fail(f"the key {quoted(key)} is missing")
            return default
        value = self.keys[key]
        if type(value) is not kind:
            self.fail(f"{quoted(key)} must be {_TYPE_NAMES[kind]}")
        return value

    def texts(self, key: str) -> list[str]:
        """A list of texts; a single text counts as a list of one."""
        value = self.keys.get(key, [])
        value = [value] if isinstance(value, str) else value
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            self.fail(f"{quoted(key)} must be a list of texts")
        return value

    def table(self, key: str) -> "Entry":
        return Entry(f"{self.where}, {key}" if self.where else "", self.get(key, dict, {}))

    def tables(self, key: str) -> list["Entry"]:
        items = self.get(key, list, [])
        if not all(isinstance(item, dict) for item in items):
            self.fail(f"{quoted(key)} must be a list of tables, each headed [[{key}]]")
        return [
            Entry(f"{self.where}, {key} {quoted(str(item['name'])) if 'name' in item else n}", item)
            for n, item in enumerate(items, 1)
        ]

    def formula(self, key: str) -> Formula:
        text = self.get(key, str)
        try:
            return Formula(text)
        except InputError as error:
            self.fail(str(error))

    def notation(self, key: str) -> Notation:
        text = self.get(key, str, "")
        try:
            return Notation.parse(text)
        except InputError as error:
            self.fail(str(error))


@dataclass(frozen=True)
class Part:
    """One table, worked example, set of formulas or table of series."""

    kind: str
    name: str  # as a target and in reports: work/part
    title: str
    entry: Entry  # its keys, without name, title and notes
    folder: Path  # where its files are
    work: Work
    notes: tuple[str, ...] = ()
    source: Path | None = None  # the description file
    frame: Any = field(default=None, repr=False, compare=False)  # a DataFrame in place of its file
    sheet: Sheet | None = field(default=None, repr=False, compare=False)  # its table, once read
    # What a search of the whole file found in that table, with the table as it was then.
    found: Any = field(default=None, repr=False, compare=False)

    def file(self, key: str = "file") -> Path:
        return self.folder / self.entry.get(key, str)

    @property
    def inputs(self) -> tuple[Path, ...]:
        """The files it is read from, which no output may replace."""
        data = (
            [self.file()] if "file" in self.entry.keys and self.frame is self.sheet is None else []
        )
        return (*filter(None, [self.source]), *data)


def read_toml(path: Path, what: str, readable: int) -> Entry:
    """The top of a TOML file that states its format."""
    try:
        top = Entry(str(path), tomllib.loads(read_text(path, limits.DESCRIPTION_BYTES)))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: it is not valid TOML: {error}") from None
    if "format" not in top.keys:
        top.fail(f"{what} begins with the line format = {readable}")
    if (version := top.get("format", int)) != readable:
        top.fail(f"it has format {version}, and this Tafelwerk reads format {readable}")
    return top


def load_description(path: Path) -> list[Part]:
    top = read_toml(path, "a description", FORMAT)
    top.allow("format", "work", *KINDS)
    about = top.table("work")
    about.allow("name", "title", "citation", "transcription")
    words = {key: about.get(key, str) for key in about.keys}
    work = Work(**{"name": path.stem, **words})
    parts = [
        _part(kind, entry, path, work)
        for kind in top.keys
        if kind in KINDS
        for entry in top.tables(kind)
    ]
    if not parts:
        top.fail(f"it describes nothing; add one of {', '.join(f'[[{kind}]]' for kind in KINDS)}")
    names = [part.name for part in parts]
    if twice := next((name for name in names if names.count(name) > 1), None):
        top.fail(f"two parts are named {quoted(twice)}")
    return parts


def _part(kind: str, entry: Entry, path: Path, work: Work) -> Part:
    name = f"{work.name}/{entry.get('name', str)}"
    own = {key: value for key, value in entry.keys.items() if key not in ("name", "title", "notes")}
    title, notes = entry.get("title", str, ""), tuple(entry.texts("notes"))
    if isinstance(file := own.get("file"), str) and (far := _outside(file, path)):
        notes += (f"The data file lies outside the folder of its description: {far}",)
    return Part(kind, name, title, Entry(entry.where, own), path.parent, work, notes, path)


def _outside(file: str, description: Path) -> Path | None:
    """Where a file really is, links followed, if that is not in or below the description's folder.

    A description from someone else can name any file, and a report quotes what it reads.
    """
    if "\0" in file:
        return None  # no such file can be read
    found = Path(os.path.realpath(description.parent / file))
    folders = description.parent.resolve(), description.resolve().parent
    return None if any(map(found.is_relative_to, folders)) else found


def save_description(parts: list[Part], path: Path) -> None:
    """Write the tables of a ``--check`` run as a description that finds their files."""
    import tomli_w

    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: the name of a description ends in .toml")
    pieces, names = [f"format = {FORMAT}\n"], set[str]()
    for part in parts:
        file = Path(os.path.relpath(part.file().resolve(), path.resolve().parent)).as_posix()
        stem = part.file().stem
        choices = chain([stem], (f"{stem}-{n}" for n in count(2)))
        names.add(name := next(choice for choice in choices if choice not in names))
        keys = {"name": name, **part.entry.keys, "file": file}
        pieces.append("[[table]]\n" + re.sub(r"(?m)^\[", "[table.", tomli_w.dumps(keys)))
    write_file(path, "\n".join(pieces), [part.file() for part in parts])
