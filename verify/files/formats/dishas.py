"""Tables as DISHAS exports them: JSON with each number as a list of its places."""

import json
from json.decoder import scanstring  # type: ignore[attr-defined]
from json.scanner import py_make_scanner  # type: ignore[attr-defined]
from typing import Any

from ...errors import InputError, quoted
from ..grid import Document
from ..storage import Decoded
from .atoms import Atom
from .markup import Builder

_BASE_60 = ("sexagesimal", "floating sexagesimal", "integer and sexagesimal", "historical")
_DECIMAL = ("decimal", "historical decimal")


class _Placed(str):
    """A string of the file that knows where it stands."""

    atom: Atom


def _placed(source: str, start: int, strict: bool) -> tuple[_Placed, int]:
    text, end = scanstring(source, start, strict)
    placed = _Placed(text)
    placed.atom = Atom(text, start, end - 1)
    return placed, end


def read(decoded: Decoded) -> Document:
    decoder: Any = json.JSONDecoder()
    decoder.parse_string = _placed
    decoder.scan_once = py_make_scanner(decoder)
    try:
        top = decoder.decode(decoded.text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON that can be read ({error})") from None
    builder = Builder(decoded, lambda text, _was: json.dumps(text)[1:-1])
    try:
        for record in top if isinstance(top, list) else [top]:
            _table(record.get("_source", record), builder)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            "it is JSON, but no table as DISHAS exports them, and Tafelwerk reads no other; "
            "save the table as CSV"
        ) from None
    return builder.document("DISHAS JSON")


def _table(record: dict[str, Any], builder: Builder) -> None:
    values = record.get("source_value_original") or record["value_original"]
    first, second = values["args"]["argument1"], values["args"].get("argument2")
    name = str(record.get("argument1_name") or "argument")
    builder.open_table(0)
    builder.open_caption()
    builder.atoms.append(Atom(str((record.get("edited_text") or {}).get("edited_text_title", ""))))
    headers = [_number(cell, record, "argument2") for cell in second or ()] or [[Atom("entry")]]
    rows = [[[Atom(name)], *headers]]
    for argument, entry in zip(first, values["entry"], strict=True):
        entries = [_number(cell, record, "entry") for cell in (entry if second else [entry])]
        rows.append([_number(argument, record, "argument1"), *entries])
    for row in rows:
        builder.open_row()
        for atoms in row:
            builder.open_cell(0, label=row is rows[0])
            builder.atoms += atoms
    builder.close_table()


def _number(cell: dict[str, Any], record: dict[str, Any], role: str) -> list[Atom]:
    """A number's places, with the marks between them that its type and precision call for."""
    places = [p.atom if isinstance(p, _Placed) else Atom(str(p)) for p in cell["value"]]
    if not any(place.text.strip() for place in places):
        return []
    places = [place if place.text.strip() else place._replace(text="•") for place in places]
    kind = record[f"{role}_type_of_number"].strip().lower()
    fractional = min(int(record.get(f"{role}_significant_fractional_place") or 0), len(places) - 1)
    whole = len(places) - fractional
    signs = kind == "historical" and whole == 2
    if kind in _DECIMAL:
        marks = [""] * (whole - 1) + ["."] + [""] * fractional
    elif kind in _BASE_60 and (kind != "historical" or whole < 3):
        marks = ["s " if signs else ","] * (whole - 1) + [";"] + [","] * fractional
    else:
        raise InputError(
            f"numbers of the type {quoted(kind)} with {whole} whole places are not read"
        )
    ending = "" if fractional or whole == 1 or kind in _DECIMAL else "°" if signs else ";"
    marks[len(places) - 1 :] = [ending]
    return [atom for place, mark in zip(places, marks, strict=True) for atom in (place, Atom(mark))]
