"""The JSON report: writing it, and reading it back."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...files import read_text
from ...output.document import Grid
from ..description import KINDS
from ..model import (
    AUTO,
    VERDICTS,
    Audited,
    Cell,
    ColumnSummary,
    Constant,
    FoundLaw,
    Options,
    Section,
    Work,
)
from ..origin import UNKNOWN
from ..reasons import Reason, Why
from .faults import count, faults_of

if TYPE_CHECKING:
    from pandas import DataFrame

SCHEMA = 1
_LAW = ("text", "kind", "holds", "of", "check")
_KEYS = (
    "table",
    "row",
    "column",
    "printed",
    "corrected",
    "value",
    "deviation",
    "verdict",
    "cause",
    "note",
)


def cell_record(cell: Cell) -> dict[str, Any]:
    record = {key: getattr(cell, key) for key in _KEYS}
    if cell.line is not None:
        record["line"] = cell.line
    if cell.verdict == "error":
        record["origin"] = cell.origin
    return record | dict(cell.extra or {})


def _keys(rows: Iterable[dict[str, Any]]) -> list[str]:
    """The keys of some records, the fixed ones first."""
    return list(dict.fromkeys([*_KEYS, "line", *(key for row in rows for key in row)]))


def dataframe(cells: Iterable[Cell]) -> "DataFrame":
    import pandas

    rows = [cell_record(cell) for cell in cells]
    keys = _keys(rows)
    return pandas.DataFrame(
        [[row.get(key) for key in keys] for row in rows], columns=keys, dtype=object
    )


def grid(cells: Iterable[Cell]) -> Grid:
    rows = [cell_record(cell) for cell in cells]
    keys = _keys(rows)
    return Grid(keys, [[str(row.get(key) or "") for key in keys] for row in rows])


def report_record(audit: Audited) -> dict[str, Any]:
    options = audit.options
    return {
        "schema": SCHEMA,
        "summary": audit.summary,
        "proved": audit.proved,
        "faults": count(faults_of(audit.sections)),
        "digits": options.digits,
        "tolerance": AUTO if options.auto else options.tolerance,
        "all": options.all_cells,
        "constants": _constants_record(audit.constants),
        "works": [asdict(work) for work in audit.works],
        "tables": [_section_record(section) for section in audit.sections],
        "cells": [cell_record(cell) for cell in audit.cells],
    }


def _section_record(section: Section) -> dict[str, Any]:
    names = ("name", "kind", "title", "work", "notes", "misfits", "proved", "assumed", "symbols")
    record = {name: getattr(section, name) for name in names}
    record["constants"] = _constants_record(section.constants)
    if section.unreached:
        record["unreached"] = section.unreached
    if section.laws is not None:
        record["laws"] = [{key: getattr(law, key) for key in _LAW} for law in section.laws]
    return record | {"summary": section.counts, "columns": [asdict(c) for c in section.columns]}


def _constants_record(constants: Mapping[str, Constant]) -> dict[str, Any]:
    return {name: asdict(constant) for name, constant in constants.items()}


def _constants(records: Mapping[str, Any]) -> dict[str, Constant]:
    return {
        name: Constant(**{**record, "candidates": tuple(record["candidates"])})
        for name, record in records.items()
    }


def read_report(path: Path) -> tuple[tuple[Section, ...], tuple[Work, ...], Options]:
    text = read_text(path)
    try:
        report = json.loads(text)
        if report["schema"] != SCHEMA:
            raise InputError(
                f"{path}: it has schema {report['schema']!r}, and this Tafelwerk reads {SCHEMA}"
            )
        options = Options.of(report["digits"], report["tolerance"], all_cells=report["all"])
        cells = map(_cell, report["cells"])
        sections = tuple(_section(record, cells, options) for record in report["tables"])
        return sections, tuple(map(_work, report["works"])), options
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"the key {error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{path}: it is not the JSON report of an audit: {cause}") from None


def _work(record: dict[str, Any]) -> Work:
    return Work(*(record[field.name] for field in fields(Work)))


def _cell(record: dict[str, Any]) -> Cell:
    extra = {key: value for key, value in record.items() if key not in (*_KEYS, "line")}
    if list(extra.items()) == [("origin", UNKNOWN)]:  # which a cell need not be told
        extra = {}
    keys = {key: record[key] for key in _KEYS}
    return Cell(
        **keys, line=record.get("line"), extra=extra or None, reasons=_reasons(keys["note"])
    )


def _reasons(note: str) -> tuple[Reason, ...]:
    """A stored report has only the words. These are the reasons that change how it is shown."""
    for why in Why.MISFIT, Why.FROM_DITTO, Why.FROM_COLUMN:
        if found := re.fullmatch(why.value.format("(.*)"), note):
            return (why(*found.groups()),)
    return ()


def _section(record: dict[str, Any], cells: Iterable[Cell], options: Options) -> Section:
    if record["kind"] not in KINDS:
        raise ValueError(f"there is no kind {record['kind']!r}")
    counts = {verdict: int(record["summary"][verdict]) for verdict in VERDICTS}
    listed = sum(counts.values()) - (0 if options.all_cells else counts["exact"])
    columns = tuple(
        ColumnSummary(
            **{**column, "units_off": {int(k): n for k, n in column["units_off"].items()}}
        )
        for column in record["columns"]
    )
    return Section(
        record["name"],
        record["kind"],
        record["title"],
        counts,
        tuple(islice(cells, listed)),
        tuple(record["notes"]),
        columns,
        tuple(record["misfits"]),
        record["work"],
        int(record.get("proved", 0)),
        assumed=tuple(record.get("assumed", ())),
        constants=_constants(record.get("constants", {})),
        unreached=int(record.get("unreached", 0)),
        laws=tuple(FoundLaw(*(law[key] for key in _LAW)) for law in record["laws"])
        if "laws" in record
        else None,
        symbols=dict(record.get("symbols", {})),
    )
