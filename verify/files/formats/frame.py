"""A pandas DataFrame as a table. Its header is line 1, as it would be in a file."""

from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ..grid import Document, Grid, Row, Run
from .numbers import restore_zeros, shown
from .worksheet import zeros_note

_FLOATS = (
    "Floats have lost their printed places: each is read to its last figure that is not zero, or "
    "to the places of most of its column. Pass texts to have them judged as printed."
)


def _text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else shown(float(str(value)), "General")
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None or value is pd.NA or value is pd.NaT else str(value).strip()


def read(frame: Any) -> Document:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"a table is a path or a DataFrame, not {type(frame).__name__}")
    series = [frame.iloc[:, n] for n in range(frame.shape[1])]
    names: list[tuple[Any, ...]]
    names = [name if isinstance(name, tuple) else (name,) for name in frame.columns]
    depth = frame.columns.nlevels
    counted = pd.api.types.is_integer_dtype(frame.index) and frame.index.name is None
    if not counted:  # else the index just numbers the rows
        series[:0] = [
            frame.index.get_level_values(n).to_series() for n in range(frame.index.nlevels)
        ]
        names[:0] = [(name, *[None] * (depth - 1)) for name in frame.index.names]
    columns, restored, floats = [], 0, False
    for values in (each.to_numpy(object if each.dtype.kind != "f" else None) for each in series):
        columns.append(list(map(_text, values)))
        loose = [n for n, value in enumerate(values) if isinstance(value, float | np.floating)]
        floats = floats or any(columns[-1][n] for n in loose)
        restored += restore_zeros(columns[-1], loose)
    rows: list[Row | Run] = []
    for level in range(depth):
        texts, spans, first = [_text(name[level]) for name in names], dict[int, int](), 0
        for n in range(1, len(names) * (level + 1 < depth)):
            if names[n][: level + 1] == names[first][: level + 1]:
                texts[n], spans[first] = "", n - first + 1
            else:
                first = n
        rows.append(Row(texts, 1, -2 - level, True, spans))
    if len(frame) and columns:
        fields = [text for row in zip(*columns, strict=True) for text in row]
        rows.append(Run(fields, len(columns), range(2, len(frame) + 2)))
    notes = (_FLOATS, *zeros_note(restored)) if floats else ()
    return Document("a DataFrame", [Grid(rows, notes=notes)])
