import importlib.util
import math
import random
from pathlib import Path

import pytest
from PIL import Image, ImageDraw, ImageFont, ImageOps

BENCHMARK = Path(__file__).parents[3] / "benchmarks" / "scanned_pages.py"


@pytest.fixture(scope="session")
def press():
    """The benchmark's typesetter, which shares no code with the reader."""
    spec = importlib.util.spec_from_file_location("scanned_pages", BENCHMARK)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def printed(press, tmp_path):
    """Set rows of texts, by their arguments, on a slightly skew page; gives its path."""

    def make(rows, panels=2, font="STIXGeneral", name="page.png"):
        cells = [[row] if isinstance(row, str) else row for row in rows.values()]
        ink = press.typeset(
            press.Sheet([*map(str, rows)], cells, {}, panels), font, random.Random(1)
        )
        ink = ink.rotate(1.5, Image.Resampling.BICUBIC, expand=True).reduce(2)
        ImageOps.invert(ink).save(tmp_path / name)
        return tmp_path / name

    return make


@pytest.fixture
def upright(press, tmp_path):
    """Draw texts plainly, with a hyphen for the minus; gives the page's path.

    ``place(n)`` gives the right ends of the nth argument and cell, and their baseline.
    """

    def make(texts, first, size, place, fonts=("STIXGeneral", "STIXGeneral")):
        page = Image.new("L", size, 255)
        pen = ImageDraw.Draw(page)
        arguments, cells = (ImageFont.truetype(press.font_file(font), 28) for font in fonts)
        for n, text in enumerate(texts):
            argument, cell, y = place(n)
            pen.text((argument, y), str(first + n), 0, arguments, "rs")
            pen.text((cell, y), text, 0, cells, "rs")
        page.save(tmp_path / "page.png")
        return tmp_path / "page.png"

    return make


@pytest.fixture
def roots():
    return {n: f"{math.sqrt(n):.5f}" for n in range(11, 41)}
