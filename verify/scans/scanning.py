"""``scan``: read the pages, have the audit judge what they show, and compare a transcription."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING

from ..audits.audit import audit_parts
from ..audits.model import Cell
from ..audits.ranges import exact_number
from ..audits.reasons import Lines, Why
from ..audits.report.wording import likely_cause
from ..audits.result import Audit
from ..audits.targets import Assignments, Request, Target, data_file, resolve
from ..errors import InputError, number_of
from ..files import Sheet
from ..notation import Style, Unreadable, read_number
from ..output.tabulation import Table
from .expected import Expected, expect
from .result import Scan, Seen

if TYPE_CHECKING:
    from .volume import Volume

_PAGES = "pages.tsv"  # the name in reports of the table that is read
Place = tuple[int, int]  # row and column


def scan(
    *images: Target,
    over: Assignments,
    check: Assignments,
    like: Assignments,
    notation: Assignments = (),
    let: Assignments = (),
    tolerance: int = 1,
    pages: str | None = None,
    crop: str | None = None,
    rotate: int = 0,
    transcription: Target | None = None,
    join: Assignments = (),
) -> Scan:
    """Read a table from images of its pages. The keywords are the options of ``tafelwerk scan``.

    A page that cannot be read reliably raises ``InputError``, whose ``picture`` is a PNG of the
    grid that was tried.
    """
    if not all(map(find_spec, ("PIL", "scipy", "pypdfium2"))):
        raise InputError("scan needs image libraries: install tafelwerk with the extra 'scan'")
    from .images import page_images
    from .volume import read_volume

    if not images:
        raise InputError("name the images of the pages")
    if join and transcription is None:
        raise InputError("--join goes with --transcription")
    inputs = tuple(map(Path, images))
    expected = expect(over, check, like, notation, let)
    request = Request.of(locals())
    keyed = None if transcription is None else _audit_transcription(transcription, request)
    volume = read_volume(page_images(inputs, pages, crop, rotate), expected)

    seen = dict(_every_cell(volume, expected))
    table = _table(expected, {place: cell.read for place, cell in seen.items()})
    part = data_file(_PAGES, replace(request, join=(), across=expected.across).keys())
    sheet = Sheet.of(_PAGES, table.headers, table.rows)
    judged = audit_parts([replace(part, sheet=sheet)], request.options)

    wrong = {place: cell for place, cell in _placed(judged.findings, expected) if place in seen}
    errors = {place: float(cell.deviation or "inf") for place, cell in wrong.items()}
    departing = [cell for cell in judged.cells if cell.why is Why.OTHER_RULE]
    errors |= {p: _units_apart(seen[p]) for p, _ in _placed(departing, expected) if p in seen}
    volume.require_match(expected, {p: off for p, off in errors.items() if not seen[p].remark})
    cite = partial(_as_rows, expected)
    doubtful = [cell for cell in seen.values() if cell.remark]
    findings = [
        replace(
            seen[place],
            expected=cell.corrected or seen[place].expected,
            remark="; ".join([likely_cause(cell), *(each.words(cite) for each in cell.reasons)]),
        )
        for place, cell in wrong.items()
        if not seen[place].remark
    ]
    notes = [*judged.misfits, *volume.notes(expected)]
    left = _placed([cell for cell in judged.cells if cell.verdict == "unchecked"], expected)
    unchecked = sum(place in seen and not seen[place].remark for place, _ in left)
    compared = None
    if keyed is not None:
        compared = tuple(
            _compare(
                cell,
                seen[place],
                expected.columns[place[1]].style,
                place in wrong or bool(judged.misfits),
            )
            for place, cell in _placed(keyed.findings, expected)
            if place in seen
        )
        notes += _about_transcription(keyed, len(compared))
        inputs += keyed.inputs
    return Scan(
        table,
        judged,
        tuple(findings),
        tuple(doubtful),
        compared,
        tuple(notes),
        tuple((name, proof.grid("JPEG", wrong)) for name, proof in volume.proofs),
        inputs,
        unchecked,
    )


def _units_apart(cell: Seen) -> float:
    try:
        read, due = read_number(cell.read), read_number(cell.expected)
    except Unreadable:
        return inf
    return float((read.value - due.value) / due.unit) if due.unit else inf


def _audit_transcription(file: Target, request: Request) -> Audit:
    described = Path(file).suffix.lower() == ".toml"
    parts = resolve(file, None if described else request)
    try:
        return audit_parts(parts, request.options)
    except InputError as error:
        advice = (
            ". If it needs reading options, such options go into a description as --transcription"
        )
        raise InputError(f"{error}{advice * (not described)}") from None


def _about_transcription(keyed: Audit, compared: int) -> Iterator[str]:
    yield from (f"In the transcription: {misfit}" for misfit in keyed.misfits)
    if unchecked := sum(cell.verdict == "unchecked" for cell in keyed.cells):
        yield (
            f"{number_of(unchecked, 'cell')} of the transcription could not be checked; "
            "'tafelwerk audit' says why."
        )
    yield (
        f"The {'rest of the ' * bool(unchecked)}transcription has "
        f"{number_of(len(keyed.findings), 'finding')}, {compared:,} of them in these cells."
    )


def _as_rows(expected: Expected, lines: Lines) -> str:
    """The audit names lines of the transcription, whose first is the header."""
    first = expected.place(lines.first - 2)
    return f"rows {first} to {expected.rows[lines.last - 2]}" if lines.last else f"row {first}"


def _every_cell(volume: "Volume", expected: Expected) -> Iterator[tuple[Place, Seen]]:
    """Each cell that has a value. Only those in doubt have a remark."""
    for row, label in enumerate(expected.rows):
        for n, column in enumerate(volume.padded):
            if found := volume.cells.get((row, n)):
                text = found.text + "?" * bool(found.doubt)
                cell = Seen(found.page, label, column.name, text, column.texts[row], found.doubt)
                yield (row, n), replace(cell, crop=found.crop)
            elif column.texts[row]:
                yield (
                    (row, n),
                    Seen("", label, column.name, "?", column.texts[row], "it was not found"),
                )


def _table(expected: Expected, texts: dict[Place, str]) -> Table:
    columns = range(len(expected.columns))
    rows = [
        (label, *(texts.get((row, n), "") for n in columns))
        for row, label in enumerate(expected.rows)
    ]
    return Table("pages", [expected.argument, *(column.name for column in expected.columns)], rows)


def _placed(cells: list[Cell], expected: Expected) -> Iterator[tuple[Place, Cell]]:
    """Those of an audit's cells that lie in the table, however their labels are spelt."""
    rows = {_meaning(label): n for n, label in enumerate(expected.rows)}
    columns = {_meaning(column.name): n for n, column in enumerate(expected.columns)}
    for cell in cells:
        row, column = rows.get(_meaning(cell.row)), columns.get(_meaning(cell.column))
        if row is not None and column is not None:
            yield (row, column), cell


def _meaning(label: str) -> Fraction | str:
    try:
        return exact_number(label.rpartition("=")[2].strip().rstrip("%"))[0]
    except InputError:
        return label


def _compare(finding: Cell, page: Seen, style: Style, page_is_wrong: bool) -> Seen:
    keyed, sexagesimal = finding.printed, len(style.marks) > 1
    ours, read, due = (_figures(text, sexagesimal) for text in (keyed, page.read, page.expected))
    # The transcription may have leading figures that the page leaves out.
    completed = len(read) < min(len(ours), len(due)) and ours.endswith(read)
    if completed:
        same, lead, lead_due = True, ours.removesuffix(read), due[: len(due) - len(read)]
        beyond = int(lead) != int(lead_due)
    else:
        signs = {text.lstrip()[:1] in ("-", "−", "–") for text in (keyed, page.read)}
        same, beyond = len(signs) == 1 and ours.lstrip("0") == read.lstrip("0"), False
    if not sexagesimal and (point := style.point.strip()) and point in keyed and point in page.read:
        places = {len(_figures(text.rpartition(point)[2], False)) for text in (keyed, page.read)}
        same = same and len(places) == 1
    if page.remark:
        fault = "unsettled"
    elif same and (beyond or not page_is_wrong):
        fault = "unsettled"
        page = replace(page, remark="the page agrees with the transcription as far as it is read")
    elif page_is_wrong:
        fault = "book" if same else "both"
    else:
        fault = "transcriber"
    return replace(page, transcribed=keyed, fault=fault)


def _figures(text: str, sexagesimal: bool) -> str:
    return "".join(run.zfill(2 * sexagesimal) for run in re.findall("[0-9]+", text))
