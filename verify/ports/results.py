"""A port's results: from the text it printed, or from a Python function."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any

from ..errors import InputError, number_of, quoted
from ..files.formats.fields import Separated
from .floats import float_type, read_float, significant_digits
from .vectorfile import Vector, Vectors

_ABSENT = {"", "-", "none", "null", "na", "n/a"}

Row = tuple[float | None, ...]


@dataclass(frozen=True)
class PortResults:
    rows: list[Row]
    digits: int | None = None  # the most that any result shows, if all are printed in decimal
    raised: Mapping[int, Exception] = field(default_factory=dict)  # by the row, counted from 0


def read_results(text: str, source: str, vectors: Vectors) -> PortResults:
    """One line per vector. A header, ``#`` comments and repeated inputs are passed over."""
    lines = [
        (number, _fields(line, f"{source}, line {number}"))
        for number, line in enumerate(re.split(r"\r*\n|\r", text.removesuffix("\n")), 1)
        if not line.lstrip().startswith("#")
    ]
    lines = _one_per_vector(lines, source, vectors)
    rows = [
        tuple(_value(text, f"{source}, line {number}") for text in texts) for number, texts in lines
    ]
    if len(rows) != len(vectors.rows):
        raise InputError(
            f"{source}: it has {number_of(len(rows), 'line')} of results for "
            f"{number_of(len(vectors.rows), 'vector')}; each vector needs one line"
        )
    skipped = len(vectors.inputs) if _repeats_inputs(rows, vectors) else 0
    rows = [row[skipped:] for row in rows]
    width = len(vectors.outputs)
    wide = [n for n, row in enumerate(rows) if any(x is not None for x in row[width:])]
    if wide and (width == 1 or len(wide) == len(rows)):
        raise InputError(
            f"{source}, line {lines[wide[0]][0]}: it has {len(rows[wide[0]])} values where "
            f"{width} should stand; print the results alone, with a point as the decimal mark"
        )
    shown = [
        17 if "x" in text.lower() else significant_digits(text) or 0
        for _, texts in lines
        for text in texts[skipped:]
    ]
    return PortResults(rows, max(shown, default=None))


def _fields(line: str, place: str) -> list[str]:
    line = line.strip(" \r\x1a")
    if line[:1] + line[-1:] in ("[]", "()"):
        line = line[1:-1].strip()
    if not line.strip(" \t,;"):
        return []
    if re.search("[0-9],[0-9]", line) and re.search(r';|[0-9]\s+[-+0-9]|"[-+0-9]+,[0-9]', line):
        raise InputError(f"{place}: the decimal mark of a result is the point, not the comma")
    if re.search("[,;]", line):
        return Separated(",").texts(line.replace(";", ","))
    return [text.strip('"') for text in line.split()]


def _one_per_vector(
    lines: list[tuple[int, list[str]]], source: str, vectors: Vectors
) -> list[tuple[int, list[str]]]:
    """Without the header, and without empty lines unless they stand for vectors with no result."""
    wanted = len(vectors.rows)
    filled = [line for line in lines if line[1]]
    if len(filled) > wanted and all(_is_word(text) or not text for text in filled[0][1]):
        header = filled.pop(0)
        lines = lines[lines.index(header) + 1 :]
    if len(filled) >= wanted or not filled:
        return filled
    # Empty lines at the end are more likely a short file than results that were not found.
    ends_empty = not any(vectors.rows[-1].expected)
    if len(lines) >= wanted and filled[-1][0] <= lines[wanted - 1][0]:
        return lines[:wanted] if lines[wanted - 1][1] or ends_empty else filled
    return filled


def _is_word(text: str) -> bool:
    return read_float(text) is None and text.lower() not in _ABSENT and text[0].isalpha()


def _value(text: str, place: str) -> float | None:
    value = read_float(text)
    if value is None and text.lower() not in _ABSENT:
        raise InputError(f"{place}: {quoted(text)} is not a decimal, hexadecimal or Fortran number")
    return value


def _repeats_inputs(rows: list[Row], vectors: Vectors) -> bool:
    narrowed = float_type(vectors.type).narrowed
    return any(len(row) > len(vectors.outputs) for row in rows) and all(
        tuple(x and narrowed(x) for x in row[: len(vector.inputs)]) == vector.inputs
        for row, vector in zip(rows, vectors.rows, strict=True)
    )


def call_function(function: Callable[..., Any], vectors: Vectors, vectorized: bool) -> PortResults:
    """Call a port with the inputs of each row, or once with an array for each input."""
    if vectorized:
        try:
            results = _with_arrays(function, vectors.rows, vectors.type)
        except Exception:  # row by row, then, to learn at which inputs
            pass
        else:
            return given_results(results, vectors)
    results, raised = [], {}
    for n, row in enumerate(vectors.rows):
        try:
            result = (
                _with_arrays(function, [row], vectors.type) if vectorized else function(*row.inputs)
            )
        except Exception as error:
            result, raised[n] = (), error.with_traceback(None)
        results.append(result)
    return replace(given_results(results, vectors), raised=raised)


def _with_arrays(function: Callable[..., Any], rows: Sequence[Vector], type: str) -> Any:
    import numpy

    dtype = numpy.float32 if type == "binary32" else numpy.float64
    columns = zip(*(row.inputs for row in rows), strict=True)
    result = function(
        *(numpy.array(c, int if all(isinstance(x, int) for x in c) else dtype) for c in columns)
    )
    several = isinstance(result, tuple)  # an array for each output, as from a ufunc
    return zip(*result, strict=True) if several else result


def given_results(results: Iterable[Any], vectors: Vectors) -> PortResults:
    """From one item per vector: a number, or any nesting of sequences and dataclasses."""
    if not isinstance(results, Iterable):
        raise InputError("the results must be a sequence with one item for each vector")
    rows = [tuple(_flat(result)) for result in results]
    if len(rows) != len(vectors.rows):
        counts = number_of(len(rows), "result"), number_of(len(vectors.rows), "vector")
        raise InputError("the port gave {} for {}".format(*counts))
    return PortResults(rows)


def _flat(result: Any) -> Iterable[float | None]:
    if hasattr(result, "tolist"):
        result = result.tolist()
    if is_dataclass(result):
        result = [getattr(result, each.name) for each in fields(result)]
    if isinstance(result, Mapping):
        result = list(result.values())
    if isinstance(result, Iterable) and not isinstance(result, str | bytes):
        return [x for item in result for x in _flat(item)]
    try:
        return [None if result is None else float(result)]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"the port gave {quoted(repr(result))}, which is no float") from None
