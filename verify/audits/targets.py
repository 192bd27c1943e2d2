"""What a TARGET names: a bundled work or one of its parts, a description, a folder, a data file."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ... import tables
from ..errors import InputError, hint, quoted
from ..files import Choice
from .description import UNKNOWN, Entry, Part, load_description
from .kind import kind_named
from .model import Options, Work

if TYPE_CHECKING:
    from pandas import DataFrame

FRAME = "DataFrame"  # its name in reports and messages

Target: TypeAlias = str | os.PathLike[str]
Data: TypeAlias = "Target | DataFrame"
Assignments: TypeAlias = str | Sequence[str] | Mapping[str, Any]
"""``"NAME = VALUE"``, several of those, or a mapping."""


@dataclass(frozen=True)
class Request(Choice):
    """What the command line says of a data file, in place of a description, and of the run."""

    check: Assignments = ()
    join: Assignments = ()
    notation: Assignments = ()
    across: str | None = None
    let: Assignments = ()
    fit: Assignments = ()
    rounded: str | Sequence[str] = ()
    exact: str | Sequence[str] = ()
    options: Options = field(default_factory=Options)

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Request":
        """From the keywords of a public function, of which it takes those that it knows."""

        def among(kind: Any) -> dict[str, Any]:
            return {f.name: keywords[f.name] for f in fields(kind) if f.name in keywords}

        return cls(**among(cls), options=Options.of(**among(Options)))

    def keys(self) -> dict[str, Any]:
        """The same, as the keys of a ``[[table]]``."""
        joins = assignments(self.join, "--join", "NAME=COLUMN,COLUMN,COLUMN")
        said = {
            "check": assignments(self.check, "--check", "'COLUMN = FORMULA'"),
            "join": {
                name: [c.strip() for c in parts.split(",")]
                if isinstance(parts, str)
                else list(parts)
                for name, parts in joins.items()
            },
            "notation": assignments(self.notation, "--notation", None),
            "let": _texts(assignments(self.let, "--let", "NAME=VALUE")),
            "fit": _texts(assignments(_with_starts(self.fit), "--fit", "NAME or NAME=START")),
            "rounded": _listed(self.rounded),
            "exact": _listed(self.exact),
            "across": self.across,
            "sheet": self.sheet,
            "table": self.table,
            "columns": self.names,
            "panels": self.panels,
            "encoding": self.encoding,
        }
        return {key: value for key, value in said.items() if value or value == 0}


def _listed(names: str | Sequence[str]) -> list[str]:
    texts = [names] if isinstance(names, str) else names or ()
    return [name.strip().strip("`") for text in texts for name in text.split(",")]


def _with_starts(fit: Assignments) -> Assignments:
    if isinstance(fit, Mapping):
        return {name: UNKNOWN if start is None else start for name, start in fit.items()}
    texts = [fit] if isinstance(fit, str) else fit
    return [text if "=" in text else f"{text}={UNKNOWN}" for text in texts]


def _texts(values: Mapping[str, Any]) -> dict[str, str]:
    """A float counts as it prints."""
    return {name: str(value) for name, value in values.items()}


def is_frame(target: object) -> bool:
    """Without importing pandas: whoever has a DataFrame has done so."""
    return "pandas" in sys.modules and isinstance(target, sys.modules["pandas"].DataFrame)


def assignments(given: Assignments, option: str, form: str | None) -> dict[str, Any]:
    """Texts like ``NAME = VALUE`` as a mapping. With no ``form``, a bare value goes under ``*``."""
    if isinstance(given, Mapping):
        return dict(given)
    found = {}
    for text in [given] if isinstance(given, str) else given:
        name, equals, value = (piece.strip() for piece in text.rpartition("="))
        if not equals and form is None:
            name = "*"
        if not name or not value:
            raise InputError(f"{option} {quoted(text)}: write it as {form or 'COLUMN=NOTATION'}")
        name = re.sub(r"^`(.*)`$", r"\1", name)
        if name in found:
            raise InputError(f"{option}: {quoted(name)} is given twice")
        found[name] = value
    return found


def bundled_folders() -> dict[str, Path]:
    root = Path(tables.__file__).parent
    return {folder.name: folder for folder in sorted(root.iterdir()) if any(folder.glob("*.toml"))}


def bundled_parts() -> list[Part]:
    return [part for folder in bundled_folders().values() for part in _folder(folder)]


def resolve(target: Data, request: Request | None = None) -> list[Part]:
    """The parts that a target stands for. A bundled name wins; ``./encke`` names a folder."""
    keys = (request or Request()).keys()
    if is_frame(target):
        return [replace(data_file(FRAME, keys), frame=target)]
    if not isinstance(target, str | os.PathLike):
        raise InputError(f"a target is a name, a path or a DataFrame, not {type(target).__name__}")
    name, path = os.fspath(target), Path(target)
    work = name.partition("/")[0]
    bundled = isinstance(target, str) and work in bundled_folders()
    piped = "check" in keys and os.path.exists(path) and not os.path.isdir(path)
    if (
        (piped or os.path.isfile(path))
        and path.suffix.lower() != ".toml"
        and (keys or name != work or not bundled)
    ):
        return [data_file(name, keys)]
    if bundled and (name == work or not os.path.exists(path)):
        parts = _folder(bundled_folders()[work])
        parts = parts if name.rstrip("/") == work else _pick(parts, name.partition("/")[2], work)
    elif os.path.exists(path):
        parts = _described(path)
    elif (
        name.count("/")
        and (os.path.isfile(path.parent) or any(path.parent.glob("*.toml")))
        and not path.suffix
    ):
        parts = _pick(_described(path.parent), path.name, str(path.parent))
    else:
        known = [*bundled_folders(), *(part.name for part in bundled_parts())]
        raise InputError(f"{name}: there is no such file or bundled work{hint(name, known)}")
    return [_overridden(part, keys, name) for part in parts]


def data_file(name: str, keys: dict[str, Any]) -> Part:
    return Part("table", Path(name).name, "", Entry("", {"file": name, **keys}), Path(), Work(""))


def _overridden(part: Part, keys: dict[str, Any], target: str) -> Part:
    if others := [key for key in keys if key not in ("notation", "let", "fit", "rounded", "exact")]:
        raise InputError(f"{target}: --{others[0]} goes with a data file, not a description")
    said = dict(part.entry.keys)
    for key, values in keys.items():
        if key in kind_named(part.kind).overridable:
            listed = isinstance(values, list)
            said[key] = (
                [*part.entry.texts(key), *values]
                if listed
                else {**part.entry.table(key).keys, **values}
            )
        elif key != "notation":
            raise InputError(f"{part.name}: --{key} goes with a table, and this is none")
    for key, other in ("let", "fit"), ("fit", "let"):  # the command line has the last word
        if key in keys and isinstance(said.get(other), dict):
            said[other] = {
                n: x
                for n, x in said[other].items()
                if n not in keys[key] or n in keys.get(other, ())
            }
    for key, other in ("rounded", "exact"), ("exact", "rounded"):
        if key in keys and other not in keys and other in said:
            said[other] = [name for name in part.entry.texts(other) if name not in keys[key]]
    return replace(part, entry=replace(part.entry, keys=said))


def _described(path: Path) -> list[Part]:
    return _folder(path) if path.is_dir() else load_description(path)


def _folder(folder: Path) -> list[Part]:
    files = [path for path in sorted(folder.glob("*.toml")) if path.name != "pyproject.toml"]
    files = files or sorted(folder.glob("*/*.toml"))
    if not files:
        raise InputError(f"{folder}: the folder holds no description (*.toml)")
    return [part for path in files for part in load_description(path)]


def _pick(parts: list[Part], name: str, owner: str) -> list[Part]:
    names = [part.name.partition("/")[2] for part in parts]
    if name not in names:
        raise InputError(f"{owner} has no part {quoted(name)}; it has {', '.join(names)}")
    return [parts[names.index(name)]]
