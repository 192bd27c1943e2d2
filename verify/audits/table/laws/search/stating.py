"""The laws that were found, in words and as the options that state them."""

import re
import shlex
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from .....formula.lexer import NAME
from ....model import FoundLaw
from ...plan import Plan
from ...plan.two_way import header_values
from ...relations import Model, Relation

_NAMED = 28  # characters of a header that a law's words quote
_TWO_WAY = 3  # columns under numbers, from which on their laws are one
_AGREES = 0.9  # of the cells, which a formula for a whole two-way table has to give


def stated(plan: Plan, totals: list[Relation], others: list[Relation]) -> list[Relation]:
    for row in sorted({int(each.cells[0, 0]) // each.numbers.width for each in totals}):
        group = [each for each in totals if each.cells[0, 0] // each.numbers.width == row]
        first, last = (
            plan.sheet.lines[n // group[0].numbers.width] for n in group[0].cells[0, [1, -1]]
        )
        _share(
            group, f"line {plan.sheet.lines[row]} is the total of lines {first} to {last}", "total"
        )
    if sideways := [
        r for r in others if r.kind == "proportion" and np.ptp(r.cells[0] // r.numbers.width)
    ]:
        _share(sideways, "the rows are in proportion to each other", "two-way")
    _as_two_way(plan, others)
    for each in (each for each in others if each.law is None):
        y, *xs = (each.numbers.columns[n % each.numbers.width].name for n in each.cells[0])
        words = [name if len(name) <= _NAMED else name[: _NAMED - 1] + "…" for name in (y, *xs)]
        words = [f"“{word}”" if word[:1].isdigit() else word for word in words]
        if each.kind == "running sum":
            words[1] += " above"
            words[2] += " above" * bool(
                each.cells[0, 2] // each.numbers.width < each.cells[0, 0] // each.numbers.width
            )
        keys = {} if each.kind == "running sum" else _keys(plan, each, y, xs)
        kind = each.kind
        if kind == "quotient" and each.model.factors[0] == 100:
            kind = "percentage"
        elif kind == "linear" and not each.model.constant:
            kind = "proportion"
        _share([each], f"{words[0]} = {_formula(each.model, words[1:], ' × ')}", kind, keys)
    return [*totals, *others]


def _share(
    group: Sequence[Relation], text: str, kind: str, keys: dict[str, Any] | None = None
) -> None:
    """A cell obeys if a relation of the group holds for it."""
    pairs = [
        (each.cells if len(group) > 1 and kind != "total" else each.cells[:, :1], each.holds)
        for each in group
    ]
    every = {cell for cells, _ in pairs for cell in cells.ravel().tolist()}
    sound = {cell for cells, holds in pairs for cell in cells[holds].ravel().tolist()}
    law = FoundLaw(text, kind, len(sound), len(every), _options(keys) if keys else None, keys or {})
    for each in group:
        each.law = law


def _number(x: float) -> str:
    return np.format_float_positional(x, 15, fractional=False, trim="-")


def _formula(model: Model, xs: Sequence[str], times: str) -> str:
    factor = _number(model.factors[0])
    scaled = {"1": "", "-1": "-"}.get(factor, f"{factor}{times}")
    if model.function:
        text = model.function.format(xs[0])
        text = scaled + text if scaled or text[0] != "(" else text[1:-1]
    elif model.base:
        text = f"{scaled}{_number(model.base)}^{xs[0]}"
    elif model.powers:
        above, below = (
            [_power(x, side * p) for x, p in zip(xs, model.powers, strict=True) if side * p > 0]
            for side in (1, -1)
        )
        text = " / ".join([scaled + times.join(above) if above else factor, *below])
    else:
        text = (
            scaled
            + xs[0]
            + "".join(
                f" {'+' if f > 0 else '-'} {x}"
                for f, x in zip(model.factors[1:], xs[1:], strict=True)
            )
        )
    if model.constant:
        text += f" {'+' if model.constant > 0 else '-'} {_number(abs(model.constant))}"
    return f"mod({text}, {model.circle})" if model.circle else text


def _power(x: str, power: float) -> str:
    exponent = Fraction(power).limit_denominator(3)
    return (
        x if power == 1 else f"{x}^{exponent}" if exponent.denominator == 1 else f"{x}^({exponent})"
    )


def _keys(plan: Plan, relation: Relation, y: str, xs: list[str]) -> dict[str, Any]:
    """By the headers if those name the columns; else by letters for their places. Empty if no
    formula reads the cells as the search did."""
    if relation.numbers.blank.ravel()[relation.cells].any():
        return {}
    sheet, sources = plan.sheet, [plan.sources[name] for name in (y, *xs)]
    keys: dict[str, Any] = {"table": sheet.origin.number} if sheet.origin.tables > 1 else {}
    own = {
        s.name: s.name
        for s in sources
        if sheet.under(s.name) == [s.columns]
        and not s.columns[1:]
        and "`" not in s.name
        and "=" not in s.name
        and "," not in s.name
    }
    if len(own) < len(sources):
        if sheet.origin.absent or any("s " in s.texts[-1] for s in sources):
            return {}
        letters = [f"c{n + 1}" for n in range(max(s.columns[-1] for s in sources) + 1)]
        own = {s.name: "_".join(letters[n] for n in s.columns) for s in sources}
        keys["columns"] = letters
        for source in (source for source in sources if source.columns[1:]):
            radices = plan.notations[source.name].radices or [60] * len(source.columns)
            fields = [
                f"{letters[n]}:{radix}"
                for n, radix in zip(source.columns[1:], radices, strict=False)
            ]
            keys.setdefault("join", {})[own[source.name]] = [letters[source.columns[0]], *fields]
    # Of a comma that may part thousands, the search took it so.
    points = {c.name: c.notation.point for c in relation.numbers.columns}
    if open_marks := [name for name in (y, *xs) if plan.readings[name][1:]]:
        keys["notation"] = {own[n]: "comma" if points[n] == "," else "point" for n in open_marks}
    names = [own[x] if re.fullmatch(NAME, own[x]) else f"`{own[x]}`" for x in xs]
    keys["check"] = {own[y]: _formula(relation.model, names, "*")}
    if relation.slack[-1]:
        keys["rounded"] = [own[x] for x in xs]
    return keys


def _options(keys: dict[str, Any]) -> str:
    words: list[str] = []
    for key, value in keys.items():
        if key == "check":
            words += [word for y, f in value.items() for word in ("--check", f"{y} = {f}")]
        elif key == "notation":
            words += [word for y, mark in value.items() for word in ("--notation", f"{y}={mark}")]
        elif key == "join":
            words += [word for y, f in value.items() for word in ("--join", f"{y}={','.join(f)}")]
        else:
            words += [f"--{key}", ",".join(value) if isinstance(value, list) else str(value)]
    return shlex.join(words)


def _as_two_way(plan: Plan, relations: list[Relation]) -> None:
    """The laws between columns that have numbers for their headers are one law of the table."""
    if not relations:
        return
    numbers = relations[0].numbers
    headed = {each.columns: float(each.value) for each in header_values(plan.sheet, "", None)}
    across = {
        n: headed[at]
        for n, c in enumerate(numbers.columns)
        if (at := plan.sources[c.name].columns) in headed
    }
    group = [
        each for each in relations if set((each.cells[0] % numbers.width).tolist()) <= {0, *across}
    ]
    linked = sorted({n for each in group for n in (each.cells[0] % numbers.width).tolist()} - {0})
    if len(linked) < _TWO_WAY:
        return
    values, units, x = numbers.values[:, linked], numbers.units[:, linked], numbers.values[:, :1]
    h = np.array([across[n] for n in linked])
    for p, q in ((p, q) for p in (1, -1, 2, 3, 0.5) for q in (1, -1, 2, 3, 0.5)):
        shape = x**p * h**q
        weights = np.nan_to_num(abs(values) / np.maximum(units, 1e-9) * np.isfinite(values / shape))
        if not weights.any():
            break
        factor = np.nanmedian((values / shape)[weights >= np.median(weights[weights > 0])])
        for k in (float(f"{factor:.{digits}g}") for digits in range(1, 10)):
            if (abs(values - k * shape) <= units).sum() >= _AGREES * np.isfinite(values).sum():
                model = Model((k,), powers=(p, q))
                keys: dict[str, Any] = (
                    {"table": plan.sheet.origin.number} if plan.sheet.origin.tables > 1 else {}
                )
                keys |= {
                    "columns": ["row"],
                    "across": "column",
                    "check": {"cell": _formula(model, ["row", "column"], "*")},
                }
                return _share(
                    group,
                    f"each cell = {_formula(model, ['row', 'column'], ' × ')}",
                    "two-way",
                    keys,
                )
    proportional = all(each.kind in ("proportion", "power", "reciprocal") for each in group)
    _share(
        group,
        "the columns are in proportion to each other"
        if proportional
        else "the columns follow from each other by fixed steps",
        "two-way",
    )
