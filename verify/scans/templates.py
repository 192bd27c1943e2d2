"""The page's own type: learnt from the figures whose value the formula tells, then looked for."""

from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, ndimage
from scipy.spatial import cKDTree

from .. import limits
from .expected import Column
from .grid import Panel
from .ink import CROWDED, HEIGHT, Floats, Ints, Leaf, Unfit

DOWN, ACROSS = 3 * HEIGHT // 4, 5 * HEIGHT // 8  # from the centre of a patch to its edges
_TILE = 128
_LEAST_GAIN = 0.15  # of what a shape saves where it fits perfectly
_FEWEST = 2  # examples of a digit


@dataclass(frozen=True)
class Lessons:
    """Glyphs with the digit that each should be."""

    glyph: Ints
    digit: Ints
    cell: Ints
    weight: Floats
    following: Ints  # the next glyph, if it is in the same field; else -1

    @classmethod
    def of(cls, found: list[tuple[Column, list[Panel]]]) -> "Lessons":
        """All but the rounded last digit of each cell. A run of one digit down a slot counts
        little, so that a leading figure which is wrong throughout does not teach its own shape."""
        lessons, cell = [], 0
        for column, panels in found:
            digits = column.digits
            runs = np.cumsum(np.diff(digits, axis=0, prepend=-2) != 0, axis=0)
            for panel in panels:
                own = runs[[placed.row for placed in panel]]
                for placed in panel:
                    cell += 1
                    lengths = (own == runs[placed.row]).sum(axis=0)
                    lessons += [
                        (
                            glyph,
                            digits[placed.row, slot],
                            cell,
                            lengths[slot],
                            placed.glyphs.get(slot + 1, -1) if column.slots[slot][1] else -1,
                        )
                        for slot, glyph in placed.glyphs.items()
                        if column.exact or slot < len(column.slots) - 1
                    ]
        glyph, digit, cells, length, following = np.array(lessons, int).reshape(-1, 5).T
        return cls(glyph, digit, cells, 1 / length, following)

    def where(self, chosen: NDArray[np.bool_]) -> "Lessons":
        return Lessons(*(values[chosen] for values in vars(self).values()))

    def require_every_digit(self) -> None:
        counts = np.bincount(self.digit, minlength=10)
        if rare := [str(digit) for digit in np.flatnonzero(counts < _FEWEST)]:
            raise Unfit(
                "either it does not match the formula and --over, or it shows too few examples "
                f"of {', '.join(rare)} to learn its type from (last digits do not count)"
            )


def patches_at(image: Floats, x: Floats, y: Floats, slack: int = 0) -> Floats:
    """The patches round some points, interpolated between pixels."""
    down, across = DOWN + slack, ACROSS + slack
    padded = np.pad(image, ((down, down + 1), (across, across + 1)))
    centres = np.clip(np.stack([y, x], axis=1), 0, np.subtract(image.shape, 1))
    low, aside = (centres % 1).astype(np.float32).T[:, :, None, None]
    whole = sliding_window_view(padded, (2 * down + 2, 2 * across + 2))[
        tuple(centres.astype(int).T)
    ]
    rows = whole[:, :-1] * (1 - low) + whole[:, 1:] * low
    return np.asarray(rows[:, :, :-1] * (1 - aside) + rows[:, :, 1:] * aside)


def _unit(patches: Floats) -> Floats:
    flat = patches.reshape(len(patches), (2 * DOWN + 1) * (2 * ACROSS + 1))
    return np.asarray(flat / (np.linalg.norm(flat, axis=1, keepdims=True) + 1e-6))


@dataclass(frozen=True)
class Templates:
    """The mean shape of each digit, its box, and how far its centre lies under the line's."""

    shapes: Floats
    boxes: Ints  # top, bottom, left, right, from the centre
    drop: Floats

    @classmethod
    def learn(cls, leaf: Leaf, x: Floats, y: Floats, lessons: Lessons) -> "Templates":
        """``x`` and ``y`` are the centres of the glyphs."""
        lessons.require_every_digit()
        steps = (x[lessons.following] - x[lessons.glyph])[lessons.following >= 0]
        pitch = max(HEIGHT / 2, float(np.median(steps))) if steps.size else HEIGHT
        x, y = x[lessons.glyph], y[lessons.glyph]
        cell = np.unique(lessons.cell, return_inverse=True)[1]
        shapes, boxes = [], []
        for digit in range(10):
            own = lessons.digit == digit
            shape, box, y[own] = _mean_shape(leaf.ink, x[own], y[own], lessons.weight[own], pitch)
            shapes.append(shape)
            boxes.append(box)
        drop = np.zeros(10)
        for _ in range(5):
            line = np.bincount(cell, y - drop[lessons.digit]) / np.bincount(cell)
            drop = np.array([np.median((y - line[cell])[lessons.digit == d]) for d in range(10)])
        return cls(np.array(shapes, np.float32), np.array(boxes), drop - drop.mean())

    @property
    def width(self) -> float:
        return float(np.median(self.boxes[:, 3] - self.boxes[:, 2] + 1))

    @property
    def height(self) -> float:
        return float(np.percentile(self.boxes[:, 1] - self.boxes[:, 0] + 1, 75))

    def search(self, leaf: Leaf, slots: Floats) -> tuple[Floats, Floats, Ints]:
        """Again and again the shape that explains most of the ink that is still unexplained.

        Shapes that stand in ``slots``, points where the grid has a figure, come first: else one
        that straddles two faint figures might. Gives their centres and digits.
        """
        gain, digit, y, x = self._peaks(leaf)
        favour = np.ones(len(gain))
        if len(slots):
            apart = cKDTree(slots).query(np.stack([x, y - self.drop[digit]], axis=1))[0]
            favour = np.interp(apart, (0.15 * HEIGHT, 0.3 * HEIGHT), (1, 0.5))
        margin = ((DOWN, DOWN + 1), (ACROSS, ACROSS + 1))
        rest, known = np.pad(leaf.ink, margin), np.pad(leaf.known, margin)
        barred = np.zeros(np.add(leaf.ink.shape, (4 * DOWN + 1, 4 * ACROSS + 1)), np.uint16)
        bars, least = self._bars(), _LEAST_GAIN * (self.shapes**2).sum(axis=(1, 2))
        rows, columns = np.clip(np.round([y, x]).T, 0, leaf.ink.shape).T.astype(int).tolist()
        digits, kept = digit.tolist(), []
        queue = sorted(zip((-gain * favour).tolist(), range(len(gain)), strict=True))
        while queue:
            loss, n = heappop(queue)
            row, column = rows[n], columns[n]
            if barred.item(row + 2 * DOWN, column + 2 * ACROSS) >> digits[n] & 1:
                continue
            shape = self.shapes[digits[n]]
            box = np.s_[row : row + 2 * DOWN + 1, column : column + 2 * ACROSS + 1]
            seen = shape * known[box]
            now = float(_gain(np.vdot(seen, rest[box]), np.vdot(seen, shape)))
            if now * favour[n] >= -0.98 * loss:
                around = barred[row : row + 4 * DOWN + 1, column : column + 4 * ACROSS + 1]
                around |= bars[digits[n]]
                rest[box] = np.maximum(rest[box] - 1.5 * shape, 0)
                kept.append(n)
            elif now > least[digits[n]]:
                heappush(queue, (-now * favour[n], n))
        if len(kept) > limits.GLYPHS_ON_A_PAGE:
            raise Unfit(CROWDED)
        if not kept:
            raise Unfit("its figures have no common shapes")
        return x[kept], y[kept], digit[kept]

    def _bars(self) -> Ints:
        """For each digit and each place round it, a bit for every digit that cannot stand there.

        Two figures may touch, but the middles of their bodies do not overlap.
        """
        body = np.round(np.array([-0.45, 0.45]) * self.height - self.drop[:, None])
        cores = np.hstack([body, self.boxes[:, 2:] + (2, -1)])
        cores = np.clip(cores, (-DOWN, 1, -ACROSS, 3), (0, DOWN, -2, ACROSS))
        top, bottom, left, right = cores.T[:, :, None, None]
        down, across = np.ogrid[-2 * DOWN : 2 * DOWN + 1, -2 * ACROSS : 2 * ACROSS + 1]
        level = (down + top < bottom[:, None]) & (down + bottom > top[:, None])
        near = (across + left < right[:, None]) & (across + right > left[:, None])
        bits = 1 << np.arange(10)[:, None, None]
        return np.asarray(((level & near) * bits).sum(axis=1), np.uint16)

    def _peaks(self, leaf: Leaf) -> tuple[Floats, Ints, Floats, Floats]:
        """The local maxima of the squared error that each shape saves, tile by tile."""
        tile = (_TILE, _TILE)
        inner = (_TILE - 2 * DOWN - 2, _TILE - 2 * ACROSS - 2)
        shapes, squares = (fft.rfft2(s, tile).conj() for s in (self.shapes, self.shapes**2))
        least = _LEAST_GAIN * (self.shapes**2).sum(axis=(1, 2), keepdims=True)
        margin = ((DOWN + 1, _TILE), (ACROSS + 1, _TILE))
        ink, known = (
            sliding_window_view(np.pad(image, margin), tile)[:: inner[0], :: inner[1]]
            for image in (leaf.ink * leaf.known, leaf.known)
        )
        found = [np.zeros((4, 0))]
        for row, column in np.argwhere(ink.sum(axis=(2, 3)) > HEIGHT):
            gains = _gain(
                fft.irfft2(fft.rfft2(ink[row, column]) * shapes, tile),
                fft.irfft2(fft.rfft2(known[row, column]) * squares, tile),
            )
            gain, up, down, left, right = (
                gains[:, y : y + inner[0], x : x + inner[1]]
                for y, x in ((1, 1), (0, 1), (2, 1), (1, 0), (1, 2))
            )
            peak = (gain > least) & (gain > up) & (gain >= down) & (gain > left) & (gain >= right)
            digit, y, x = at = np.unravel_index(np.flatnonzero(peak), peak.shape)
            fine = [
                (b[at] - a[at]) / (2 * ((gain[at] - a[at]) + (gain[at] - b[at])))
                for a, b in ((up, down), (left, right))
            ]
            places = (y + fine[0] + row * inner[0], x + fine[1] + column * inner[1])
            found.append(np.array([gain[at], digit, *places]))
        gain, digits, y, x = np.hstack(found)
        return gain, digits.astype(int), y, x


def _gain(overlap: Floats, energy: Floats) -> Floats:
    """The squared error that a shape saves, inked as lightly or heavily as suits the place."""
    strength = np.minimum(np.maximum(overlap / (energy + 1e-3), 0.55), 1.3)
    return strength * (2 * overlap - strength * energy)


def _mean_shape(
    ink: Floats, x: Floats, y: Floats, weight: Floats, pitch: float
) -> tuple[Floats, list[int], Floats]:
    """The mean of some glyphs, brought into register; its box; the heights of their centres."""
    slack = HEIGHT // 5
    wide = patches_at(ink, x, y, slack)
    moved = sliding_window_view(wide, (2 * DOWN + 1, 2 * ACROSS + 1), axis=(1, 2))
    down = across = np.full(len(x), slack)
    for again in (True, True, False):
        own = moved[np.arange(len(x)), down, across]
        fit = _unit(own) @ np.average(_unit(own), axis=0, weights=weight)
        typical = fit >= np.percentile(fit, 20)
        shape, box = _alone(np.average(own[typical], axis=0, weights=weight[typical]), pitch)
        if again:
            fits = np.einsum("ndaij,ij->nda", moved, shape.astype(np.float32))
            down, across = np.divmod(fits.reshape(len(x), -1).argmax(axis=1), 2 * slack + 1)
    low, aside = int((box[0] + box[1]) / 2), int((box[2] + box[3]) / 2)
    centred = [box[0] - low, box[1] - low, box[2] - aside, box[3] - aside]
    return ndimage.shift(shape, (-low, -aside), order=0), centred, y + down - slack + low


def _alone(shape: Floats, pitch: float) -> tuple[Floats, list[int]]:
    """A mean shape without the haze of its neighbours, and its box."""
    # Hollows count as ink: else a 0 that always has a ′ after it would be cut in half.
    filled = np.minimum(np.maximum.accumulate(shape), np.maximum.accumulate(shape[::-1])[::-1])
    across, profile = np.arange(-ACROSS, ACROSS + 1), (filled**2).sum(axis=0)
    centre = min(
        np.arange(-3, 3.1, 0.5),
        key=lambda c: (
            np.interp([c - pitch / 2, c + pitch / 2], across, profile).sum()
            + 0.02 * abs(c) * profile.max()
        ),
    )
    shape = shape * np.clip(pitch / 2 + 0.5 - np.abs(across - centre), 0, 1)
    labels, _ = ndimage.label(shape > 0.3 * shape.max(), np.ones((3, 3)))
    middle = np.zeros(shape.shape, bool)
    middle[DOWN // 2 : -DOWN // 2, np.abs(across - centre) < 0.4 * min(pitch, HEIGHT)] = True
    own = np.isin(labels, labels[middle]) & (labels > 0)
    if not own.any():
        raise Unfit("its figures have no common shapes")
    rows, columns = np.nonzero(own)
    box = [rows.min() - DOWN, rows.max() - DOWN, columns.min() - ACROSS, columns.max() - ACROSS]
    return shape * ndimage.binary_dilation(own, iterations=2), box
