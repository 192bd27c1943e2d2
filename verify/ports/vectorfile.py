"""Test vectors, and their stored forms in CSV and JSON."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from .. import limits
from ..errors import InputError, quoted
from ..files import read_text
from ..files.formats.fields import Separated
from ..output.document import Block, Grid
from ..output.result import Renderable, Writers
from .floats import (
    UNCERTAINTY,
    FloatType,
    float_type,
    is_minus_zero,
    read_float,
    significant_digits,
)

if TYPE_CHECKING:
    import pandas

FORMAT = 1
INFINITIES = ("inf", "-inf")  # as true values
_ABOUT = (
    *("formula", "set", "title", "over", "version", "seed"),
    *("uncertainty", "left_out", "proved", "estimated"),
)
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,30})?")
_LONGEST = limits.DIGITS + 50


@dataclass(frozen=True)
class Vector:
    """One point. An output that does not exist there, a third root for instance, is ``None``."""

    inputs: tuple[int | float, ...]
    expected: tuple[str | None, ...]
    conditions: tuple[str | None, ...]
    case: str = ""


@dataclass(frozen=True)
class Vectors(Renderable):
    """Inputs with their true results. ``inputs`` and ``outputs`` name the columns."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    rows: tuple[Vector, ...] = field(repr=False)
    type: str
    digits: int | None  # None in a file that does not say; its values are then taken as exact
    about: Mapping[str, str]  # what made them: formula, version, seed and the like

    def render(self, format: str = "csv") -> str:
        """The text of a vectors file, as ``csv`` or ``json``."""
        if format not in self._writers():
            raise InputError(f"vectors are written as csv or json, not as {quoted(format)}")
        return super().render(format)

    def _writers(self) -> Writers:
        return super()._writers() | {"csv": self._commented}

    def _about(self) -> dict[str, str]:
        about = {**self.about, "type": self.type, "digits": str(self.digits or "")}
        return {key: text for key, text in about.items() if text}

    def _record(self) -> dict[str, Any]:
        about, (headers, rows) = self._about(), self._table()
        numbers = {key: int(text) for key, text in about.items() if key in ("seed", "digits")}
        names = {"inputs": self.inputs, "outputs": self.outputs}
        records = [dict(zip(headers, row, strict=True)) for row in rows]
        return {"schema": FORMAT, **about, **numbers, **names, "vectors": records}

    def _grid(self) -> Grid:
        headers, rows = self._table()
        return Grid(headers, [[text or "" for text in row] for row in rows])

    def _blocks(self) -> list[Block]:
        return [self._grid()]

    def _commented(self) -> str:
        grid = self._grid()
        lines = ["# Tafelwerk test vectors", f"# format: {FORMAT}"]
        lines += [f"# {key}: {text}" for key, text in self._about().items()]
        return "\n".join([*lines, *map(",".join, [grid.headers, *grid.rows])]) + "\n"

    def to_dataframe(self) -> "pandas.DataFrame":
        """The columns of the file. Inputs are numbers; true values stay decimal strings."""
        import pandas

        headers, rows = self._table()
        frame = pandas.DataFrame(rows, columns=headers)
        for n, name in enumerate(self.inputs):
            frame[name] = [row.inputs[n] for row in self.rows]
        return frame

    def _table(self) -> tuple[list[str], list[list[str | None]]]:
        cases = any(row.case for row in self.rows)
        headers = [
            *self.inputs,
            *self.outputs,
            *map(_condition_of, self.outputs),
            *["case"] * cases,
        ]
        return headers, [
            [*map(repr, row.inputs), *row.expected, *row.conditions, *[row.case] * cases]
            for row in self.rows
        ]


def _condition_of(output: str) -> str:
    return "condition" + output.removeprefix("expected")


def read_vectors(path: str | Path) -> Vectors:
    """Read a vectors file of either form."""
    text = read_text(path)
    reader = _from_json if text.lstrip().startswith("{") else _from_csv
    about, headers, records = reader(text, str(path))
    if (version := about.get("format", str(FORMAT))) != str(FORMAT):
        _fail(path, f"it has format {quoted(version)}, and this Tafelwerk reads format {FORMAT}")
    digits = about.get("digits")
    if digits is not None and not re.fullmatch("[1-9][0-9]{0,4}", digits):
        _fail(path, f"its digits are {quoted(digits)}, which is not a count")
    if not re.fullmatch("[0-9]{1,20}", about.get("seed", "0")):
        _fail(path, f"its seed is {quoted(about['seed'])}, which is not a whole number")
    if not UNCERTAINTY.fullmatch(about.get("uncertainty", "0")):
        _fail(path, f"its uncertainty is {quoted(about['uncertainty'])}, which is not a decimal")
    try:
        type = float_type(about.get("type", "binary64"))
    except InputError as error:
        _fail(path, str(error))
    outputs = tuple(name for name in headers if re.fullmatch(r"expected(?:_\w+)?", name))
    others = {*outputs, *map(_condition_of, outputs), "case"}
    inputs = tuple(name for name in headers if name not in others)
    if not outputs or not inputs:
        _fail(path, "it is not a vectors file: it needs columns of inputs and one named 'expected'")
    if not all(inputs) or len(set(headers)) < len(headers):
        _fail(path, "every column needs a name of its own")
    if late := [name for name in headers[headers.index(outputs[0]) :] if name in inputs]:
        _fail(path, f"the column {quoted(late[0])} is unknown; inputs stand before 'expected'")
    shown = int(digits) if digits else None
    rows = tuple(
        Vector(
            tuple(_input(record[name], type, place, name) for name in inputs),
            tuple(_number(record[name], shown, place, name) for name in outputs),
            tuple(_number(record.get(n, ""), 0, place, n) for n in map(_condition_of, outputs)),
            record.get("case", ""),
        )
        for place, record in records
    )
    if not rows:
        _fail(path, "it holds no vectors")
    said = {key: about[key] for key in _ABOUT if key in about}
    return Vectors(inputs, outputs, rows, type.name, shown, said)


_Read = tuple[dict[str, str], Sequence[str], Iterator[tuple[str, dict[str, str]]]]


def _from_csv(text: str, path: str) -> _Read:
    about, lines = {}, []
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        if line.lstrip(' "').startswith("#"):
            if said := re.match(r'[ "]*# *(\w+):(.*)', line):
                about[said[1]] = said[2].strip(' \t,;"')
        elif line.strip(" \t,;"):
            lines.append((number, line))
    if not lines:
        _fail(path, "it holds no vectors")
    cutter = Separated(max(",;\t", key=lines[0][1].count))
    headers = cutter.texts(lines[0][1].rstrip(" \t,;"))

    def records() -> Iterator[tuple[str, dict[str, str]]]:
        for number, line in lines[1:]:
            place, fields = f"{path}, line {number}", cutter.texts(line)
            if len(fields) < len(headers) or any(fields[len(headers) :]):
                _fail(place, f"it has {len(fields)} fields, and the header has {len(headers)}")
            yield place, dict(zip(headers, fields, strict=False))

    return about, headers, records()


def _from_json(text: str, path: str) -> _Read:
    try:
        data = json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError) as error:
        _fail(path, f"it is not valid JSON: {error}")
    about = {key: value for key, value in data.items() if isinstance(value, str)}
    about["format"] = about.get("schema", str(FORMAT))
    if about["format"] != str(FORMAT):
        return about, (), iter(())
    lists: list[Any] = [data.get(key) for key in ("inputs", "outputs", "vectors")]
    if not all(isinstance(item, list) for item in lists):
        _fail(path, "it is not a vectors file: it needs the lists inputs, outputs and vectors")
    headers = [str(name) for name in (*lists[0], *lists[1])]

    def records() -> Iterator[tuple[str, dict[str, str]]]:
        for number, record in enumerate(lists[2], 1):
            place = f"{path}, vector {number}"
            if not isinstance(record, dict) or not all(name in record for name in headers):
                _fail(place, f"it must have the keys {quoted(', '.join(headers))}")
            yield place, {key: "" if x is None else str(x) for key, x in record.items()}

    return about, headers, records()


def _input(text: str, type: FloatType, place: str, column: str) -> int | float:
    x = read_float(text)
    if x is None or not math.isfinite(x) or type.narrowed(x) != x:
        _fail(f"{place}, column {quoted(column)}", f"{quoted(text)} is not a {type.name} number")
    return int(x) if re.fullmatch("-?[0-9]+", text) and not is_minus_zero(x) else x


def _number(text: str, digits: int | None, place: str, column: str) -> str | None:
    if not text:
        return None
    if text in INFINITIES and column.startswith("expected"):
        return text
    if len(text) > _LONGEST or not _NUMBER.fullmatch(text):
        _fail(f"{place}, column {quoted(column)}", f"{quoted(text)} is not a decimal number")
    if digits and 0 < (significant_digits(text) or 0) < digits:
        _fail(
            f"{place}, column {quoted(column)}",
            f"{quoted(text)} has lost some of its {digits} digits, as happens in a spreadsheet; "
            "write the vectors again",
        )
    return text


def _fail(place: str | Path, cause: str) -> NoReturn:
    raise InputError(f"{place}: {cause}")
