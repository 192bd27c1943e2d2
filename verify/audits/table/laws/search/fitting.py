"""From a guess to a law: its constants are refined, and then made as round as they can be."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...relations import Numbers, Relation
from .guesses import FEWEST, LIKELY, Guess
from .surprise import as_law, middle, tightest

_MANY, _BY_HAND = 50, 2.0  # rows, which show a proportion even if it is so many units rough
_REACHES = 8, 3, 1.5  # times the rounding, within which cells count as the fit closes in
_KEPT = 0.95  # of the cells that fit, which round constants have to fit too
_ROUNDING = 0.3  # the mean square, in units, that truncation leaves


def fitted_law(numbers: Numbers, guess: Guess, cells: Any) -> Relation | None:
    """With its constants refined on the cells that fit, and then as round as the fit allows."""
    cells = cells[np.isfinite(numbers.values.ravel()[cells]).all(1)]
    inputs = (cells[0, 1:] % numbers.width).tolist() if len(cells) else []
    exact = guess.kind in ("mean motion", "geometric", "catalogue") or (
        not guess.lags and all(map(numbers.in_step, inputs))
    )
    slack = (1.0, *[0.5 * (not exact)] * (cells.shape[1] - 1))
    if len(cells) < FEWEST:
        return None
    relation = Relation(numbers, guess.model, cells, slack, guess.kind)
    exactly = Relation(numbers, guess.model, cells, (0.0,) * len(slack), guess.kind)
    if abs(guess.model.factors[0]) == 1 and guess.model.constant and (law := as_law(exactly, 1)):
        return law
    if guess.lags or guess.model.function:
        return as_law(tightest(relation), 0)
    shifted = bool(guess.model.constant or guess.model.base or guess.model.circle)
    if guess.model.circle:
        start = guess.model._replace(constant=middle(relation.residuals[:5]))
        relation = Relation(numbers, start, cells, slack, guess.kind)
    if (
        not shifted
        and np.mean(abs(relation.residuals) <= _REACHES[0] * relation.bounds) < LIKELY / 2
    ):
        return None
    # First with exact inputs, which are the sharper if they do.
    tight = _refined(
        Relation(numbers, relation.model, cells, (1.0, *[0.0] * (len(slack) - 1)), guess.kind),
        shifted,
        relation,
    )
    if tight.holds.mean() < 0.95 and not exact:
        loose = _refined(relation, shifted, relation)
        tight = tight if tight.holds.sum() >= 0.9 * loose.holds.sum() - 1 else loose
    law = _plainest(tight)
    if not law and guess.kind == "proportion" and len(cells) >= _MANY:
        return _plainest(_refined(replace(relation, slack=(_BY_HAND, 0.5)), shifted, relation))
    return law


def _plainest(relation: Relation) -> Relation | None:
    """As a law, with round constants and the least slack."""
    if relation.holds.mean() < LIKELY:
        return None
    relation, digits = _rounded(relation)
    plain = digits == 1 and len(relation.slack) > 2  # a product as it stands, or a percentage
    fitted = 1 + bool(relation.model.constant or relation.model.base) - plain
    return as_law(tightest(relation), fitted)


def _refined(relation: Relation, shifted: bool, first: Relation) -> Relation:
    """Least squares, on the cells within a reach that closes in."""
    for reach in _REACHES:
        model, given, width = relation.model, relation.given, relation.bounds
        near = abs(relation.residuals) <= reach * (
            first.bounds if reach > 1.5 else np.maximum(width, middle(abs(relation.residuals)))
        )
        term = model.term(given[1:])
        design = np.array([term, term * given[1] if model.base else term * 0 + 1][: 1 + shifted])
        near &= np.isfinite(design.sum(0) / width)
        if near.sum() <= len(design):
            break
        weighted = (design / width)[:, near].T
        size = np.linalg.norm(weighted, axis=0) + 1e-300
        scale, *shift = (
            np.linalg.lstsq(weighted / size, (relation.residuals / width)[near])[0] / size
        )
        model = model._replace(factors=(model.factors[0] * (1 + scale),))
        if shift and model.base:
            model = model._replace(base=model.base * np.exp(shift[0]))
        elif shift:
            model = model._replace(constant=model.constant + shift[0])
        relation = Relation(relation.numbers, model, relation.cells, relation.slack, relation.kind)
    return relation


def _rounded(relation: Relation) -> tuple[Relation, int]:
    """With the fewest figures in its constants that fit as closely; and how many those are."""

    def cut(x: float, digits: int) -> float:
        return float(f"{x:.{digits}g}")

    holds, model = relation.holds, relation.model
    spread = np.mean((relation.residuals / relation.bounds)[holds] ** 2)
    for digits in range(1, 15):
        trial = model._replace(
            factors=(cut(model.factors[0], digits),), base=cut(model.base, digits + 1)
        )
        apart = trial.residual(relation.given[0], relation.given[1:])
        start = trial.constant + np.mean(apart[holds])
        for constant in (0, cut(start, digits), cut(start, digits + 3)) if model.constant else (0,):
            own = (apart + trial.constant - constant) / relation.bounds
            enough = (abs(own) <= 1).sum() >= _KEPT * holds.sum()
            if enough and np.mean(own[holds] ** 2) <= min(
                max(_ROUNDING, 1.3 * spread), 0.01 + 8 * spread
            ):
                plain = trial._replace(constant=constant)
                return Relation(
                    relation.numbers, plain, relation.cells, relation.slack, relation.kind
                ), digits
    return relation, 15
