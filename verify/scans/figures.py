"""Which digit each glyph is, and how clearly. The expected digit has no say in the reading."""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.spatial import cKDTree

from .ink import HEIGHT, Floats, Ints, Leaf
from .sketches import Glyphs, odds_of
from .templates import ACROSS, DOWN, Lessons, Templates, patches_at

_SLACK = HEIGHT // 5  # how far a glyph may be from where it was sighted
_PATCH = (2 * DOWN + 1, 2 * ACROSS + 1)
_EXAMPLES = 200  # of each digit, at most
_NEIGHBOURS = 3
_CLEAN = 0.015  # below this distance glyphs differ by chance alone


class Figures:
    """The glyphs sighted on a page, and the distance of each from each digit."""

    digit: Ints  # the nearest
    oddness: Floats  # how many times as far from it the glyph is as the page's figures are
    x: Floats  # its centre, taken as that digit
    y: Floats
    line: Floats  # the height of its line

    def __init__(self, templates: Templates, leaf: Leaf, x: Floats, y: Floats, digit: Ints) -> None:
        self.templates, self._sighted = templates, (x, y)
        self._known = patches_at(leaf.known, x, y, _SLACK)
        self._ink = _sharpened(
            patches_at(leaf.ink, x, y, _SLACK) * _own(templates, leaf, x, y, digit)
        )
        body = (templates.shapes.max(axis=0) > 0.25).astype(np.float32)
        self._body = ndimage.gaussian_filter(ndimage.maximum_filter(body, 3), 0.7)
        shifts = np.array(list(product(range(2 * _SLACK + 1), repeat=2)))
        means = _sharpened(templates.shapes)
        distances = _distances(
            self._ink,
            self._known,
            np.vstack([_framed(means, *shift) for shift in shifts]),
            np.vstack([_framed(self._body[None], *shift) for shift in shifts]),
        ).reshape(len(x), len(shifts), 10)
        self._shifts, self._from_means = shifts[distances.argmin(axis=1)], distances.min(axis=1)
        self._bars = np.full((10, 10), 2.0)
        self._sides = np.zeros((2, 10))
        self._judge(self._from_means, np.arange(len(x)))

    def _judge(self, distances: Floats, figures: Ints) -> None:
        self.digit = distances.argmin(axis=1)
        self._distances = distances + _CLEAN
        nearest, second = np.sort(self._distances, axis=1)[:, :2].T
        self.oddness, self.lead = nearest / np.median(nearest[figures]), second / nearest
        down, across = (self._shifts[np.arange(len(nearest)), self.digit] - _SLACK).T
        self.x, self.y = self._sighted[0] + across, self._sighted[1] + down
        self.line = self.y - self.templates.drop[self.digit]

    def glyphs(self) -> Glyphs:
        nearest = self._distances.min(axis=1)
        odds = odds_of(-6 * np.log(self._distances + np.median(nearest) / 2))
        odds[nearest > 0.35] /= 3
        return Glyphs(self.x, self.line, odds)

    def study(self, lessons: Lessons, slots: Floats) -> None:
        """Judge each glyph anew, by the nearest examples in other cells than its own.

        Near one of the ``slots`` its height counts too: an old-style 6 rises, and a 9 sinks.
        """
        cell = np.full(len(self.x), -1)
        cell[lessons.glyph] = lessons.cell
        # A misprint is a plain figure, and no example of the one that should stand there.
        # A worn 4 is an example, although it is a little more like a 1.
        apart = self._distances[lessons.glyph]
        worn = self._plainness(lessons)[lessons.digit, self.digit[lessons.glyph]] ** 0.5
        own = apart[np.arange(len(apart)), lessons.digit]
        sound = lessons.where(own <= np.maximum(1.3, worn) * apart.min(axis=1))
        sound.require_every_digit()
        distances = np.empty(self._from_means.shape)
        for digit in range(10):
            down, across = self._shifts[:, digit].T
            ink, known = (
                sliding_window_view(patches, _PATCH, axis=(1, 2))[
                    np.arange(len(cell)), down, across
                ]
                for patches in (self._ink, self._known)
            )
            own = sound.glyph[sound.digit == digit]
            own = own[np.unique(np.linspace(0, len(own) - 1, _EXAMPLES).astype(int))]
            apart = _distances(ink, known, ink[own], self._body[None])
            apart[cell[:, None] == cell[own]] = np.nan
            nearest = np.sort(apart, axis=1)[:, :_NEIGHBOURS]
            count = np.isfinite(nearest).sum(axis=1)
            distances[:, digit] = np.where(count, np.nansum(nearest, 1) / np.maximum(count, 1), 1)
        distances = distances**0.75 * self._from_means**0.25
        apart, slot = cKDTree(slots).query(np.stack([self.x, self.line], axis=1))
        lines = self._sighted[1][:, None] + self._shifts[:, :, 0] - _SLACK - self.templates.drop
        astray = np.abs(lines - slots[slot, 1:]) / HEIGHT * (apart < 0.6 * HEIGHT)[:, None]
        self._judge(distances + np.interp(astray, (0.15, 0.35), (0, 0.15)), sound.glyph)
        self._set_bars(lessons)
        self._measure_sides(lessons)

    def _set_bars(self, lessons: Lessons) -> None:
        """How many times nearer to one digit than to another a glyph must be to make a finding.

        Misprints and carries are plain figures. Where a digit is often taken for another, as worn
        4s are for 1s, a glyph must be as plain as the page's own 1s; if very often, none is.
        """
        usual, taken = self._plainness(lessons), np.zeros((10, 10))
        np.add.at(taken, (lessons.digit, self.digit[lessons.glyph]), 1)
        self._bars = np.where(taken < 3, np.maximum(2, usual**0.4), np.maximum(4, 0.6 * usual))
        self._bars[taken >= np.maximum(3, 0.1 * taken.sum(axis=1, keepdims=True))] = np.inf

    def _plainness(self, lessons: Lessons) -> Floats:
        """At [a, b], how many times nearer the page's usual b is to b than to a."""
        usual = np.ones((10, 10))
        right = lessons.glyph[self.digit[lessons.glyph] == lessons.digit]
        for digit in np.unique(self.digit[right]):
            own = self._distances[right[self.digit[right] == digit]]
            usual[:, digit] = np.median(own / own[:, digit, None], axis=0)
        return usual

    def _measure_sides(self, lessons: Lessons) -> None:
        """The room that each digit takes to the right of its centre, and to the left."""
        pairs = np.stack([lessons.glyph, lessons.following])[:, lessons.following >= 0]
        if pairs.size:
            self._sides += np.median(self.gaps(*pairs)) / 2
        for side, digit in [*product((0, 1), range(10))] * 4:
            own = self.digit[pairs[side]] == digit
            if own.sum() >= _NEIGHBOURS:
                self._sides[side, digit] += np.median(self.gaps(*pairs[:, own]))

    def gaps(self, left: ArrayLike, right: ArrayLike) -> Floats:
        """How much farther apart glyphs stand than such figures do within a number."""
        a, b = np.asarray(left), np.asarray(right)
        room = self._sides[0, self.digit[a]] + self._sides[1, self.digit[b]]
        return np.asarray(self.x[b] - self.x[a] - room)

    def is_figure(self, glyph: int) -> bool:
        """Whether it is a figure on its own showing, even where none is looked for."""
        return bool(self.oddness[glyph] < 2.5 and self.lead[glyph] > 1.4)

    def is_clear(self, glyph: int) -> bool:
        return bool(self.lead[glyph] > 1.12 and self.oddness[glyph] < 7)

    def is_clearly_not(self, glyph: int, digit: int) -> bool:
        """Whether it is plain enough to make a finding where this digit should stand."""
        distances = self._distances[glyph]
        # A blot is far from every digit: the odder it is, the less a lead says.
        bar = max(self._bars[digit, self.digit[glyph]], 1.25 * self.oddness[glyph])
        return bool(
            self.lead[glyph] > 1.3
            and self.oddness[glyph] < 3.5
            and (digit < 0 or distances[digit] > bar * distances.min())
        )

    def on_line(self, y: float, left: float, right: float) -> list[int]:
        """The glyphs between two places on a line, from left to right."""
        x = self.x
        found = np.flatnonzero((np.abs(self.line - y) < 0.3 * HEIGHT) & (x > left) & (x < right))
        return [int(glyph) for glyph in found[np.argsort(x[found])]]


def _own(templates: Templates, leaf: Leaf, x: Floats, y: Floats, digit: Ints) -> Floats:
    """For each glyph, 0 at the pixels round it that belong to another."""
    size = np.add(_PATCH, 2 * _SLACK)
    reach = ndimage.gaussian_filter(_framed(templates.shapes, _SLACK, _SLACK), (0, 1, 1))
    claim = np.full(np.add(leaf.ink.shape, size), 0.03, np.float32)
    owner = np.full(claim.shape, -1, np.int32)
    corners = np.clip(np.round([y, x]).T, 0, leaf.ink.shape).astype(int)
    for n, (row, column) in enumerate(corners):
        box = np.s_[row : row + size[0], column : column + size[1]]
        better = reach[digit[n]] > claim[box]
        claim[box][better], owner[box][better] = reach[digit[n]][better], n
    owners = sliding_window_view(owner, tuple(size))[tuple(corners.T)]
    return np.asarray((owners < 0) | (owners == np.arange(len(x))[:, None, None]), np.float32)


def _framed(patches: Floats, down: int, across: int) -> Floats:
    return np.pad(patches, ((0, 0), (down, 2 * _SLACK - down), (across, 2 * _SLACK - across)))


def _sharpened(patches: Floats) -> Floats:
    """Less of what all digits have in common, a blob of ink; and more of their hairlines."""
    patches = patches**0.7
    fine = ndimage.gaussian_filter(patches, (0, 0.7, 0.7))
    return np.asarray(fine - 0.7 * ndimage.gaussian_filter(patches, (0, 2, 2)))


def _distances(ink: Floats, known: Floats, shapes: Floats, bodies: Floats) -> Floats:
    """One less the correlation of each patch with each shape, on the known pixels of its body.

    Each of the ``bodies`` serves as many shapes in turn.
    """
    ink, known, shapes, bodies = (a.reshape(len(a), -1) for a in (ink, known, shapes, bodies))
    each = len(shapes) // len(bodies)
    weighted = shapes * np.repeat(bodies, each, axis=0)
    sizes = (known @ (weighted * shapes).T) * np.repeat((known * ink**2) @ bodies.T, each, axis=1)
    return np.asarray(np.clip(1 - (known * ink) @ weighted.T / (np.sqrt(sizes) + 1e-6), 1e-4, 1))
