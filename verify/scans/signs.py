"""The sign before a cell. The minus signs that the formula expects show what one is like here."""

from dataclasses import dataclass

import numpy as np

from .figures import Figures
from .ink import HEIGHT, Blots, Floats, Leaf, window

_REACH = (3, 10)  # figures' widths before a cell: for its own sign, and for a column of signs
_FEWEST = 3  # examples of a minus


@dataclass(frozen=True)
class Mark:
    """What stands before a cell and may be its sign."""

    sign: str  # "-", "+", or "" if it is like neither
    x: float
    y: float  # below the line
    width: float
    ink: float
    dark: bool
    alone: bool  # with nothing just above or below, as the rest of a broken plus would be
    far: bool


@dataclass(frozen=True)
class Margin:
    """The paper before a cell."""

    leaf: Leaf
    ends: tuple[float, float]  # where the first figure begins, and where the last stands
    y: float
    pitch: float
    mark: Mark | None

    @classmethod
    def of(
        cls, leaf: Leaf, figures: Figures, first: int, places: Floats, y: float, pitch: float
    ) -> "Margin":
        """``places`` are those of the cell's slots; none, if only an adjoining mark counts."""
        right = figures.x[first] + figures.templates.boxes[figures.digit[first], 2] - 2
        mark = None
        for reach in _REACH[: 1 + bool(places.size)]:
            left = max(0.0, places.min(initial=right) - reach * pitch)
            if mark := _nearest_mark(leaf, figures, left, right, y, far=reach > _REACH[0]):
                break
        return cls(leaf, (right, places.max(initial=right)), y, pitch, mark)

    @property
    def edge(self) -> float:
        return self.mark.x - self.mark.width / 2 if self.mark else np.inf

    def may_hold_minus(self) -> bool:
        """In a column that has no negative value."""
        near = self.ends[0] - self.edge < 2 * self.pitch
        return bool(self.mark and self.mark.sign == "-" and self.mark.dark and near)


def _nearest_mark(
    leaf: Leaf, figures: Figures, left: float, right: float, y: float, far: bool
) -> Mark | None:
    ink = window(leaf.ink, left, right, y, 0.6).copy()
    for glyph in filter(figures.is_figure, figures.on_line(y, left - HEIGHT, right)):
        ink[:, : max(0, round(figures.x[glyph] + 0.6 * figures.templates.width - left))] = 0
    blots = Blots.of(ink > 0.25)
    astray = np.abs(blots.y - ink.shape[0] / 2) / HEIGHT
    hyphen = (blots.width >= 0.25 * HEIGHT) & (blots.height <= 0.6 * blots.width)
    chosen = ((blots.width >= 0.4 * HEIGHT) & (astray < 0.4)) | (hyphen & (astray < 0.3))
    blots = blots.where(chosen & (blots.x > blots.width / 2))
    if not len(blots.x):
        return None
    x, row, width, height, area = (float(v[blots.x.argmax()]) for v in vars(blots).values())
    dash = height <= min(0.4 * HEIGHT, 0.6 * width)
    cross = 0.75 < height / width < 1.3 and area < 0.55 * width * height
    low = row - (ink.shape[0] - 1) / 2
    own = window(leaf.ink, left + x - width / 2, left + x + width / 2, y + low, 0.12)
    stem = [
        window(leaf.ink, left + x - 1.5, left + x + 1.5, y + low + way * 0.28 * HEIGHT, 0.07).sum()
        for way in (-1, 1)
    ]
    sign = "-" if dash else "+" if cross else ""
    dark, alone = own.max(initial=0) > 0.5, max(stem) < 0.5
    return Mark(sign, left + x, low, width, float(own.sum()), bool(dark), bool(alone), far)


class Signs:
    """The look and place of a page's minus signs."""

    def __init__(self, negative: list[Margin]) -> None:
        examples = [
            (m.ends[0] - m.mark.x, m.ends[1] - m.mark.x, m.mark.y, m.mark.width, m.mark.ink)
            for m in negative
            if m.mark and m.mark.sign == "-"
        ]
        known = np.array(examples).reshape(-1, 5)
        self._taught = len(known) >= _FEWEST
        if self._taught:
            # Signs either adjoin their figures, or stand in a column of their own.
            before = np.percentile(known[:, :2], (10, 90), axis=0)
            self._end = int(np.argmin(before[1] - before[0]))
            self._before = before[:, self._end]
            self._y, self._width, self._ink = np.median(known[:, 2:], axis=0)

    def span(self, margin: Margin) -> tuple[float, float]:
        """Where a minus would stand."""
        if not self._taught:
            return margin.ends[0] - 1.5 * margin.pitch, margin.ends[0]
        right, left = margin.ends[self._end] - self._before
        return left - self._width / 2, min(right + self._width / 2, margin.ends[0])

    def read(self, margin: Margin, negative: bool) -> tuple[str, bool]:
        """The sign, and whether it is clear. One that contradicts the formula must be plainer."""
        mark = margin.mark
        if mark is None:
            return "", not negative or self._is_blank(margin)
        if (mark.sign == "-") == negative:
            return mark.sign, mark.dark or not (negative and mark.far)
        if not self._taught:
            plain = mark.sign == "-" and mark.width > 0.45 * HEIGHT and not mark.far
        else:
            left, right = self.span(margin)
            plain = left < mark.x < right and abs(mark.y - self._y) < 0.15 * HEIGHT
            plain &= 0.7 < mark.width / self._width < (1.4 if mark.sign == "-" else 2.5)
        return mark.sign, plain and mark.dark and (
            mark.alone if mark.sign == "-" else mark.sign == "+"
        )

    def _is_blank(self, margin: Margin) -> bool:
        if not self._taught:
            return False
        ink = window(margin.leaf.ink, *self.span(margin), margin.y + self._y, 0.12)
        return bool(ink.sum() < 0.1 * self._ink)
