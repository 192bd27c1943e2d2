"""Several witnesses of one table: their apparatus, their edition, and their dependence."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase

from ... import limits
from ...errors import InputError, quoted
from ..model import AUTO, Options
from ..report.wording import fitted
from ..table.laws import find_laws
from ..table.noise import allow_for_noise
from ..table.plan import make_plan
from ..targets import Assignments, Data, Request, is_frame, resolve
from .comparing import Comparison
from .expecting import by_differences, by_formula
from .result import Collation
from .witnesses import Witness, aligned

__all__ = ["Collation", "collate"]

_TRIED = 3  # witnesses that a formula may fail on before it is given up
_GROSS_ONLY = "Without a formula only gross errors can be compared, so dependence may go unseen."


def collate(
    *files: Data,
    check: Assignments = (),
    join: Assignments = (),
    notation: Assignments = (),
    across: str | None = None,
    sheet: str | None = None,
    table: str | int | None = None,
    columns: str | Sequence[str] | None = None,
    panels: int | None = None,
    encoding: str | None = None,
    let: Assignments = (),
    fit: Assignments = (),
    rounded: str | Sequence[str] = (),
    exact: str | Sequence[str] = (),
    tolerance: int | str | None = None,
) -> Collation:
    """Compare the witnesses of one table. ``"V=venice.tsv"`` gives one a siglum.

    The keywords are those of ``audit``, but the tolerance is ``auto`` unless one is given. A
    witness that needs options of its own is named by a description of that one table.
    """
    if not 2 <= len(files) <= limits.WITNESSES:
        raise InputError(f"collate takes from 2 to {limits.WITNESSES} witnesses, not {len(files)}")
    tolerance = AUTO if tolerance is None else tolerance
    request = Request.of(locals())
    options = request.options
    witnesses, inputs, cells = list[Witness](), list[Path](), 0
    for siglum, name, file in _named(files):
        described = not is_frame(file) and Path(str(file)).suffix.lower() == ".toml"
        part, *others = resolve(file, None if described else request)
        if others or part.kind != "table":
            raise InputError(f"{name}: a witness is one table; name it as {name}/PART")
        witnesses.append(Witness(siglum, name, plan := make_plan(part)))
        inputs += part.inputs
        if (cells := cells + len(plan.sheet) * len(plan.checks)) > limits.COLLATED:
            raise InputError(f"{name}: the witnesses pass the limit of {limits.COLLATED:,} values")
    if len({witness.plan.argument is None for witness in witnesses}) > 1:
        raise InputError("some witnesses have a formula and some have none; give all the same")
    has_formula, notes = _tried(witnesses, options)
    for witness in witnesses:
        witness.read(options)
    keys, every = aligned(witnesses)
    comparison = Comparison(witnesses, keys, len(every))
    for series in every:
        expected = (
            by_formula(series, keys, options) if has_formula else by_differences(series, keys)
        )
        comparison.add(series, expected, has_formula)
    return replace(comparison.collation(notes), inputs=tuple(inputs))


def _named(files: Sequence[Data]) -> Iterator[tuple[str, str, Data]]:
    """The siglum and the name of each witness. Its name is its file's, if that is its own."""
    said: list[tuple[str, Data]] = []
    for file in files:
        given = isinstance(file, str) and re.fullmatch(r"(\w{1,8})=(.+)", file)
        said.append((given[1], given[2]) if given and not os.path.exists(given[0]) else ("", file))
    sigla = [siglum for siglum, _ in said]
    if twice := next((siglum for siglum in sigla if siglum and sigla.count(siglum) > 1), None):
        raise InputError(f"two witnesses have the siglum {quoted(twice)}")
    free = (letter for letter in ascii_uppercase if letter not in sigla)
    paths = ["DataFrame" if is_frame(file) else str(file) for _, file in said]
    short = [Path(path).name for path in paths]
    for (siglum, file), path, name in zip(said, paths, short, strict=True):
        siglum = siglum or next(free)
        if paths.count(path) > 1:
            name = f"{name} ({siglum})"
        yield siglum, path if short.count(name) > 1 else name, file


def _tried(witnesses: list[Witness], options: Options) -> tuple[bool, list[str]]:
    """Whether there is a formula that fits, and notes. The longest witness gives its constants."""
    if witnesses[0].plan.argument is not None:
        return False, [_GROSS_ONLY]
    for witness in sorted(witnesses, key=lambda each: -len(each.plan.sheet))[:_TRIED]:
        found = find_laws(witness.plan, replace(options, auto=True))
        if not (misfits := [c for c in allow_for_noise(found.plan, found.laws) if c.misfit]):
            break
    for other in witnesses:
        if other.plan.constants.unknown.keys() == found.constants.keys():
            other.plan = other.plan.with_fitted(found.plan.constants.unknown)
    if not misfits:
        return True, [*fitted(found.constants), *found.notes]
    first = misfits[0]
    said = f"column {quoted(first.name)}: {first.law.text} does not fit: {first.misfit}"
    if not all(each.near_fit for each in misfits):
        raise InputError(f"{witness.plan.sheet.path}, {said}")
    return False, [f"The differences decide, because of {said}.", _GROSS_ONLY]
