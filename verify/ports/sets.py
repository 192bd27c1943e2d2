"""What to make vectors of: a formula with its ranges, or a set described in a TOML file."""

import heapq
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ... import tables
from .. import limits
from ..audits.description import Entry, read_toml
from ..audits.targets import Assignments, Target, assignments
from ..errors import InputError, hint, quoted
from ..formula import Formula
from ..formula.lexer import NAME
from .draws import Case, Draw, needed_draws, read_draw
from .floats import UNCERTAINTY

if TYPE_CHECKING:
    from ..audits.equations import PrintedFormula

FORMAT = 1
MOST_VECTORS = 1_000_000
DEFAULT_COUNT = 100


@dataclass(frozen=True)
class VectorSet:
    formula: Formula
    inputs: tuple[str, ...]
    cases: tuple[Case, ...]
    name: str = ""  # empty for a formula given directly
    title: str = ""
    over: str = ""  # the ranges of a formula given directly
    uncertainty: str = ""  # how far the formula itself can be from what it stands for
    stands_alone: bool = True  # the formula's text is all that ``eval`` needs

    def shares(self, count: int | None) -> list[int]:
        """The rows of each case: its own count, or its part of ``count``."""
        if count is None:
            return [case.count for case in self.cases]
        shares = [0] * len(self.cases)
        turns = [(0.0, n) for n in range(len(self.cases))]
        for _ in range(count):
            if not turns:
                break
            n = heapq.heappop(turns)[1]
            shares[n] += 1
            if shares[n] != self.cases[n].size:
                heapq.heappush(turns, (shares[n] / self.cases[n].count, n))
        return shares


def bundled_sets() -> dict[str, Path]:
    """The ready-made sets by name: ``tables/WORK/vectors/NAME.toml`` is ``WORK/NAME``."""
    paths = sorted(Path(tables.__file__).parent.glob("*/vectors/*.toml"))
    return {f"{path.parents[1].name}/{path.stem}": path for path in paths}


def choose_set(target: "Target | PrintedFormula", over: Assignments) -> VectorSet:
    if not isinstance(target, str | os.PathLike):
        return _of_equation(target, over)
    text = os.fspath(target).strip()
    bundled = bundled_sets()
    if not isinstance(target, str) or text.lower().endswith(".toml"):
        name, path = Path(text).stem, Path(text)
    elif text in bundled:
        name, path = text, bundled[text]
    elif over:
        return _of_formula(Formula(text), over)
    elif near := [name for name in bundled if name.partition("/")[0] == text.partition("/")[0]]:
        raise InputError(f"there is no set {quoted(text)}; choose from {', '.join(near)}")
    else:
        raise InputError(
            f"{quoted(text)} is not a ready-made set, and a formula needs --over NAME=LOW:HIGH"
            + hint(text, list(bundled))
        )
    if over:
        raise InputError(f"{text}: --over goes with a formula; a set has its own ranges")
    return load_set(path, name)


def _read_draws(over: Assignments, option: str) -> dict[str, Draw]:
    given = assignments(over, option, "NAME=LOW:HIGH")
    return {name: read_draw(name, text) for name, text in given.items()}


def _case(name: str, own: dict[str, Draw], shared: dict[str, Draw], formula: Formula) -> Case:
    draws = needed_draws(shared | own, formula)
    for draw in own.values():
        if draw not in draws:
            raise InputError(f"{quoted(str(draw))}: the formula does not use {quoted(draw.name)}")
    size = Case(name, draws, 0).size
    return Case(name, draws, DEFAULT_COUNT if size is None else size)


def _of_formula(formula: Formula, over: Assignments) -> VectorSet:
    draws = _read_draws(over, "--over")
    inputs = tuple(name for name in draws if name in formula.all_names)
    case = _case("", draws, {}, formula)
    return VectorSet(formula, inputs, (case,), over="; ".join(map(str, draws.values())))


def _of_equation(equation: "PrintedFormula", over: Assignments) -> VectorSet:
    from ..audits.equations import PrintedFormula, as_formula

    if not isinstance(equation, PrintedFormula):
        raise InputError("vectors are made of a formula, a set, or an equation at one place")
    ranges = assignments(over, "--over", "NAME=LOW:HIGH")
    # A column needs a plain name, which r' and dx/dt are not.
    names = {name: re.sub(r"[^\w′″‴]+", "_", name.replace("'", "p")).strip("_") for name in ranges}
    if len({name for name in names.values() if re.fullmatch(NAME, name)}) < len(names):
        raise InputError(f"--over: {quoted(', '.join(names))} give no distinct names of columns")
    formula, title = as_formula(equation, names)
    made = _of_formula(formula, {names[name]: text for name, text in ranges.items()})
    return replace(made, name=formula.text, title=title, stands_alone=False)


def load_set(path: Path, name: str) -> VectorSet:
    top = read_toml(path, "a set of vectors", FORMAT)
    top.allow("format", "title", "formula", "uncertainty", "over", "case")
    formula = top.formula("formula")
    cases = [_read_case(entry, top, formula) for entry in top.tables("case")]
    if not cases:
        top.fail("a set needs at least one [[case]]")
    if len({case.name for case in cases}) < len(cases):
        top.fail("two cases have the same name")
    drawn = [{draw.name for draw in case.draws}.intersection(formula.all_names) for case in cases]
    if not drawn[0] or any(names != drawn[0] for names in drawn):
        top.fail("the formula needs inputs, and every case must give the same ones")
    inputs = tuple(name for name in formula.all_names if name in drawn[0])
    title, uncertainty = top.get("title", str, ""), top.get("uncertainty", str, "")
    if uncertainty and not UNCERTAINTY.fullmatch(uncertainty):
        top.fail('the uncertainty is a decimal number in quotes, such as "1e-9"')
    return VectorSet(formula, inputs, tuple(cases), name, title, uncertainty=uncertainty)


def _read_case(entry: Entry, top: Entry, formula: Formula) -> Case:
    entry.allow("name", "count", "over")
    name = entry.get("name", str)
    if not re.fullmatch(r"\w[\w′″‴ .-]{0,59}(?<! )", name):
        entry.fail("the name of a case is up to 60 letters, digits, spaces and hyphens")
    own, shared = entry.texts("over"), top.texts("over")
    count = entry.get("count", int, 0)
    try:
        case = _case(name, _read_draws(own, "over"), _read_draws(shared, "over"), formula)
        if "count" not in entry.keys:
            return case
        limits.require_range("count", count, 1, case.size or MOST_VECTORS)
    except InputError as error:
        entry.fail(str(error))
    return Case(name, case.draws, count)
