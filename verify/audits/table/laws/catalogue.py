"""Guessing a column's formula among the usual models, which ``tables/models.toml`` lists."""

import re
import shlex
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np

from ..... import tables
from ....files.sheet import same_name
from ....formula import Formula
from ....formula.lexer import NAME, respelled
from ....notation import Notation
from ....notation.column import Column
from ....notation.decimals import fixed
from ....notation.shapes import Shapes
from ....rows import evenly_spaced
from ...description import read_toml
from ...model import Options
from ..evaluate.residuals import Residuals
from ..law import FormulaLaw
from ..statistics.constants import Fit, estimate
from ..statistics.robust import deviation
from ..statistics.search import Point, search

_SAMPLE = 40  # rows; few, since every model is fitted to them
_FITS = 2.5  # times the column's own scatter
_TELLING = 30  # times that scatter, which the values have to span
_SCALE = "R"


@dataclass(frozen=True)
class Model:
    """A formula of ``x``, and the values from which the search for its constants starts."""

    name: str
    text: str
    starts: dict[str, Fraction]
    quick: str = ""

    def scaled(self) -> "Model":
        """For any radius, any principal, or a table without its decimal point."""
        return Model(self.name, f"{_SCALE}*{self.text}", {_SCALE: Fraction(1), **self.starts})


@cache
def models() -> list[Model]:
    """Those with the fewest constants first."""
    found = []
    for entry in read_toml(Path(tables.__file__).with_name("models.toml"), "it", 1).tables("model"):
        starts = {name: Fraction(text) for name, text in entry.table("start").keys.items()}
        for text in entry.texts("formula"):
            own = {name: x for name, x in starts.items() if name in Formula(text).names}
            found.append(
                model := Model(entry.get("name", str), text, own, entry.get("quick", str, ""))
            )
            found += [model.scaled()] * entry.get("scaled", bool, False)
    return sorted(found, key=lambda model: len(model.starts))


def guess(column: Column, argument: Column, noise: float, options: Options) -> str | None:
    """The model with the fewest constants that leaves no more than the column's own scatter."""
    plain = _plain_sample(column, argument, options)
    samples = Fit.of((), [plain], _SAMPLE).samples if plain else ()
    if not samples or len(samples[0].rows) < 8 or np.ptp(samples[0].printed) < _TELLING * noise:
        return None
    best = None
    for model in models():
        if best and (len(model.starts) > len(best[1].starts) or best[0] < 1.3 * noise):
            break
        if (found := _fitted(model, samples[0])) and found[0] < (
            0.7 * best[0] if best else _FITS * noise
        ):
            best = found[0], model, found[1], found[2]
    return best and _words(*best[1:], argument.name)


def _plain_sample(column: Column, argument: Column, options: Options) -> FormulaLaw | None:
    """Some rows with every figure and sign written out, so that the quick passes take them."""
    rows = evenly_spaced(range(len(column)), 2 * _SAMPLE)
    cells = zip(map(argument.readable, rows), map(column.readable, rows), strict=True)
    pairs = [(x, y) for x, y in cells if x and y and y.unit and not y.by_logarithm]
    if not pairs:
        return None
    xs = [fixed(x.value, 9 if abs(x.value) < 10**5 else 2) for x, _ in pairs]
    ys = [y.write(y.value) for _, y in pairs]
    notation = replace(column.notation, blocks=False, carried_signs=False)
    inputs = {"x": Column("x", xs, Shapes(xs), Notation("decimal", "."))}
    plain = Column(column.name, ys, Shapes(ys), notation)
    return FormulaLaw(
        column=plain, inputs=inputs, arguments=("x",), options=options, formula=Formula("x")
    )


def _fitted(model: Model, sample: Residuals) -> tuple[float, Fit, Point] | None:
    """The scatter that is left, and the fit."""
    fit = Fit(
        list(model.starts),
        [sample],
        [replace(sample.law, formula=Formula(model.quick or model.text))],
    )
    point = tuple(model.starts.values())
    if not sample.is_quick(next(fit.at(point))[1]):
        return None
    if _SCALE in model.starts:  # its order of magnitude comes from the middle of the table
        with np.errstate(all="ignore"):
            ratios = sample.printed / (sample.printed - fit(point))
        if (
            not (ratios := ratios[np.isfinite(ratios)]).size
            or not 1e-30 < abs(np.median(ratios)) < 1e30
        ):
            return None
        at = fit.names.index(_SCALE)
        point = (*point[:at], point[at] * Fraction(np.median(ratios)), *point[at + 1 :])
    if point and (fit.names != [_SCALE] or fit.is_near(point)):
        if not (found := search(fit, fit.sizes, point, steps=8)):
            return None
        point = found.point
    for name, value in zip(fit.names, point, strict=True):
        # With a negative radius or a rate of 500%, a model only imitates another.
        start = model.starts[name]
        if start and not (value > 0 if name == _SCALE else 0.1 < value / start < 10):
            return None
    left = fit(point)
    known = np.isfinite(left)
    return (float(deviation(left[known])), fit, point) if known.mean() > 0.8 else None


def _words(model: Model, fit: Fit, point: Point, argument: str) -> str:
    own = argument if re.fullmatch(NAME, argument) else f"`{argument}`"
    names = {name: name + "0" * same_name(name, argument) for name in fit.names} | {"x": own}
    text = respelled(model.text, "name", names)
    words = ["--check", f"{fit.laws[0].column.name} = {text}"]
    for name, found in estimate(fit, point, 30).constants.items() if point else ():
        words += ["--fit", f"{names[name]}={found.as_written(found.used)}"]
    return f"a guess: it may hold {model.name}; test that with {shlex.join(words)}"
