"""A page made ready for reading: evenly lit, upright, at one size of type, without its rules."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]

HEIGHT = 16  # of a figure, in the pixels of a straightened page; all lengths here are multiples
LEAST_HEIGHT = 7  # in the pixels of the image
CROWDED = "it holds too much small print; give a part of it with --crop"
_MOST_SKEW = np.radians(8)
_MOST_PIXELS = 16e6  # of a straightened page
_SURVEY_PIXELS = 10e6


class Unfit(Exception):
    """A page that cannot be read reliably, with the reason."""


@dataclass(frozen=True)
class Leaf:
    """A straightened page."""

    picture: Image.Image  # as a person sees it
    ink: Floats  # 0 is paper, 1 the full stroke of a figure
    known: Floats  # 0 where a rule hides the paper, else 1


@dataclass(frozen=True)
class Blots:
    """Connected patches of ink: their centres, sizes and areas."""

    x: Floats
    y: Floats
    width: Floats
    height: Floats
    area: Floats

    @classmethod
    def of(cls, inked: NDArray[np.bool_]) -> "Blots":
        labels, _ = ndimage.label(inked, np.ones((3, 3)))
        edges = [(x.start, x.stop, y.start, y.stop) for y, x in ndimage.find_objects(labels)]
        left, right, top, bottom = np.array(edges, float).reshape(-1, 4).T
        area = np.bincount(labels[inked])[1:].astype(float)
        return cls((left + right - 1) / 2, (top + bottom - 1) / 2, right - left, bottom - top, area)

    def where(self, chosen: NDArray[np.bool_]) -> "Blots":
        return Blots(*(values[chosen] for values in vars(self).values()))


def window(image: Floats, left: float, right: float, y: float, half: float) -> Floats:
    """A piece of a line, ``half`` a figure's height to either side of ``y``."""
    top, start = max(0, round(y - half * HEIGHT)), max(0, round(left))
    return image[top : round(y + half * HEIGHT) + 1, start : max(start, round(right)) + 1]


def survey(image: Image.Image) -> list[tuple[float, Blots]]:
    """The likely heights of the figures in the image, the likeliest first, each with its blots."""
    factor = int(np.ceil(np.sqrt(image.width * image.height / _SURVEY_PIXELS)))
    small = image.reduce(factor)
    paper = ndimage.grey_closing(
        np.asarray(small.reduce(3), np.float32), max(5, min(small.size) // 75)
    )
    paper = np.asarray(Image.fromarray(paper).resize(small.size, Image.Resampling.BILINEAR))
    ink = ndimage.gaussian_filter(_darkness(np.asarray(small, np.float32), paper), 0.6)
    blots = Blots.of(ink > _parting(ink))
    blots = blots.where(
        (blots.height >= 5)
        & (blots.width > blots.height / 5)
        & (blots.width < blots.height * 8)
        & (blots.area > blots.width * blots.height / 6)
    )
    blots = Blots(*(values * factor for values in vars(blots).values()))
    heights: list[tuple[float, Blots]] = []
    while len(heights) < 3 and len(blots.x) >= 20:
        sizes = np.log(blots.height)
        trials = np.unique(sizes)
        near = np.abs(trials[:, None] - sizes) < 0.25
        best = near[np.argmax(near @ np.sqrt(blots.width * blots.height))]
        if best.sum() < 20:
            break
        usual = np.median(blots.height[best])
        kin = np.abs(sizes - np.log(usual)) < 0.4  # old-style figures are of two heights
        heights.append((float(np.percentile(blots.height[kin], 75)), blots.where(kin)))
        blots = blots.where(~best)
    return heights


def straighten(image: Image.Image, height: float, blots: Blots) -> Leaf:
    """The page with rows level, columns upright, and figures of this height scaled to HEIGHT."""
    if height < LEAST_HEIGHT:
        raise Unfit(f"its figures are less than {LEAST_HEIGHT} pixels high")
    scale = HEIGHT / height
    size = (max(1, round(image.width * scale)), max(1, round(image.height * scale)))
    if size[0] * size[1] > _MOST_PIXELS:
        raise Unfit(CROWDED)
    x, y = blots.x / height, blots.y / height
    rows = _slope(x, y, 0, _MOST_SKEW)
    columns = _slope(y, x, -rows, np.radians(2))
    forward = np.array([[1, -columns], [-rows, 1]])
    corners = forward @ np.array([[0, size[0], 0, size[0]], [0, 0, size[1], size[1]]])
    back = np.linalg.inv(forward)
    shift = back @ corners.min(axis=1)
    extent = np.ceil(np.ptp(corners, axis=1)).astype(int)

    def upright(picture: Image.Image, fill: int) -> Image.Image:
        terms = (*back[0], shift[0], *back[1], shift[1])
        whole = (int(extent[0]), int(extent[1]))
        return picture.transform(
            whole, Image.Transform.AFFINE, terms, Image.Resampling.BICUBIC, fillcolor=fill
        )

    scaled = image.resize(size, Image.Resampling.LANCZOS)
    grey = np.asarray(scaled, np.float32)
    paper = ndimage.grey_closing(ndimage.uniform_filter(grey, 3), 2 * HEIGHT + 1)
    ink = np.asarray(upright(Image.fromarray(_darkness(grey, paper)), 0))
    return Leaf(upright(scaled, 255), *_without_rules(ink))


def _darkness(grey: Floats, paper: Floats) -> Floats:
    """How much darker each pixel is than the paper round it. Black surroundings are not ink."""
    darkest = max(1.0, 0.3 * float(np.percentile(paper[::4, ::4], 95)))
    return np.asarray(np.clip((paper - grey) / np.maximum(paper, darkest), 0, 1), np.float32)


def _parting(ink: Floats) -> float:
    """The darkness that best parts ink from paper (Otsu's criterion)."""
    counts, edges = np.histogram(ink[::2, ::2], 64, (0, 1))
    below, moment = np.cumsum(counts) / counts.sum(), np.cumsum(counts * edges[1:]) / counts.sum()
    between = (moment[-1] * below - moment) ** 2 / np.maximum(below * (1 - below), 1e-9)
    return float(edges[1 + np.argmax(between)])


def _slope(along: Floats, across: Floats, near: float, reach: float) -> float:
    """The slope at which points, measured in figure heights, fall into the sharpest lines."""

    def sharpness(slope: float) -> float:
        places = (across - slope * along) * 16
        counts = np.bincount((places - places.min()).astype(int)).astype(float)
        return float(np.sum(ndimage.gaussian_filter1d(counts, 2.5, mode="constant") ** 2))

    return float(max(np.arange(near - reach, near + reach, np.radians(0.05)), key=sharpness))


def _without_rules(ink: Floats) -> tuple[Floats, Floats]:
    """The ink, each stroke brought to full strength, and where the rules leave it known."""
    full = _strength(ink)
    ink = ink / full
    rules = np.zeros_like(ink)
    for axis, length in ((0, 5 * HEIGHT // 2), (1, 4 * HEIGHT)):
        wavy = ndimage.maximum_filter1d(ink, 3, 1 - axis)
        long = ndimage.maximum_filter1d(
            ndimage.minimum_filter1d(wavy, length + 1, axis), length + 1, axis
        )
        core = ndimage.maximum_filter1d(long, 3, 1 - axis) > 0.3
        rules = np.maximum(rules, np.minimum(long, ink) * core)
    known = np.clip(1.25 - 3 * rules, 0, 1)
    ink = np.clip(ink - rules, 0, None) * (known > 0)
    coarse = ndimage.maximum_filter(ndimage.uniform_filter(ink, 2), 4)[::4, ::4]
    local = ndimage.uniform_filter(ndimage.maximum_filter(coarse, HEIGHT // 2), HEIGHT // 4)
    spread = Image.fromarray(np.clip(local, 0.5, None)).resize(
        ink.shape[::-1], Image.Resampling.BILINEAR
    )
    return np.clip((ink / np.asarray(spread) - 0.1) / 0.9, 0, 1), known


def _strength(ink: Floats) -> float:
    dark = ink[ink > _parting(ink)]
    return float(np.percentile(dark, 80)) if dark.size else 1.0
