"""Fit simulated hand computations, and check clean tables by their differences.

    python benchmarks/hand_computed.py [TABLES [SEED]]

A simulated computer has short tables of sines, rounds or truncates every intermediate value, and
may compute only every few rows and interpolate. A copyist then makes one slip in some cells.
"""

import math
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from tafelwerk.verify import InputError, audit, read_number
from tafelwerk.verify.audits.table.laws import differences as difference_law
from tafelwerk.verify.notation.slips import one_slip_from


class Computer(NamedTuple):
    unit: float  # of his table of sines, for radius 1
    cut: Callable[[float], int]

    def keep(self, x: float) -> float:
        return self.cut(x / self.unit) * self.unit

    def sin(self, degrees: float) -> float:
        """Interpolated in a table for every ten minutes."""
        low, part = divmod(degrees * 6, 1)
        a, b = (round(math.sin(math.radians(n / 6)) / self.unit) for n in (low, low + 1))
        return self.keep((a + (b - a) * part) * self.unit)

    def tan(self, degrees: float) -> float:
        return self.keep(self.sin(degrees) / self.sin(90 - degrees))

    def asin(self, x: float) -> float:
        return math.degrees(math.asin(self.keep(x)))


def declination(he: Computer, x: int, eps: float) -> float:
    return he.asin(he.sin(x) * he.sin(eps))


def equation(he: Computer, x: int, r: float) -> float:
    across, along = he.keep(r / 60 * he.sin(x)), 1 + he.keep(r / 60 * he.sin(90 - x))
    return he.asin(across / he.keep(math.sqrt(he.keep(across**2) + he.keep(along**2))))


def day(he: Computer, x: int, eps: float) -> float:
    return 12 + 2 * he.asin(he.tan(x) * he.tan(eps)) / 15


def shadow(he: Computer, x: int, gnomon: float) -> float:
    return gnomon * he.tan(x)


def amount(he: Computer, x: int, rate: float) -> float:
    total = 1.0
    for _ in range(x):
        total = he.cut(total * (1 + rate) * 10 / he.unit) * he.unit / 10
    return total


OBLIQUITIES = "23;51,20 23;35 23;33 23;30 23;28 23;31,30 23;33,30 24;0 23;30,17"
SUBJECTS = [
    (declination, "asind(sind(x)*sind(c))", 90, OBLIQUITIES),
    (equation, "atand(c*sind(x)/(60 + c*cosd(x)))", 180, "2;30 2;4,45 5;15 2;6,20 11;30 6;30"),
    (day, "12 + 2*asind(tand(x)*tand(c))/15", 60, OBLIQUITIES),
    (shadow, "c*tand(x)", 80, "12;0 7;0 6;30 6;40"),
    (amount, "(1 + c)^x", 50, "0.06 0.045 0.05 0.0375 0.03"),
]


def simulated(chance: random.Random) -> tuple[str, str, dict[int, str]]:
    """A formula, its constant, and the cells as the computer wrote them."""
    compute, formula, last, constants = chance.choice(SUBJECTS)
    constant = chance.choice(constants.split())
    like = read_number(chance.choice(["0;10,10", "0;10"] if ";" in constant else ["1.00000"]))
    unit = float(like.unit)
    he = Computer(
        unit / 60 * chance.choice([0.1, 0.3, 1, 3, 10]), chance.choice([round, math.floor])
    )
    step = chance.choice([1, 1, 1, 2, 5, 10])
    nodes = range(0, last + 1, step)
    values = [
        he.cut(compute(he, x, float(read_number(constant).value)) / unit + 1e-9) for x in nodes
    ]
    rows = range(1, last + 1, 1 if step > 1 else chance.choice([1, 1, 3]))
    cells = {x: like.write(round(np.interp(x, nodes, values)) * like.unit) for x in rows}
    return formula, constant, cells


def copied(cells: dict[int, str], share: float, chance: random.Random) -> dict[int, str]:
    slips = {}
    for x in chance.sample(sorted(cells), round(share * len(cells))):
        texts = [
            t for t in one_slip_from(cells[x], same_shape=True) if t[0] != "-" and t[-1] != "n"
        ]
        slips[x] = chance.choice([text for text in texts if text != cells[x]])
    return cells | slips


def written(path: Path, cells: dict) -> Path:
    path.write_text("x\ty\n" + "".join(f"{x}\t{y}\n" for x, y in cells.items()))
    return path


def fits(path: Path, chance: random.Random) -> Counter[str]:
    formula, constant, cells = simulated(chance)
    check, true = {"y": formula}, read_number(constant).value
    honest = audit(written(path, cells), check=check, let={"c": constant}, tolerance=10**9)
    worst = max((abs(float(cell.deviation or 0)) for cell in honest.cells), default=0.5)
    copy = copied(cells, chance.choice([0, 0.03, 0.1, 0.2]), chance)
    result = audit(written(path, copy), check=check, fit="c")
    found, counts = result.constants["c"], Counter(tables=1, misfits=len(result.misfits))
    counts["interval holds it"] = Fraction(found.low or 0) <= true <= Fraction(found.high or 0)
    counts["among the first three"] = constant.removesuffix(";0") in [*found.written.values()][:3]
    counts["used"] = abs(Fraction(found.used) - true) < 1e-12
    accused = {int(cell.row): cell for cell in result.findings}
    for x, text in copy.items():
        if text == cells[x]:
            counts["sound cells"] += 1
            counts["false alarms"] += x in accused
            continue
        try:
            size = abs(read_number(text).value - (own := read_number(cells[x])).value) / own.unit
        except ValueError:
            size = math.inf
        if size > 3 * worst + 2:
            counts["plain slips"] += 1
            counts["plain slips found"] += x in accused
        if x in accused and accused[x].edits and not accused[x].risk and accused[x].column == "y":
            right = read_number(accused[x].corrected or "").value == read_number(cells[x]).value
            counts["restored rightly" if right else "restored wrongly"] += 1
    return counts


CURVES: list[tuple[Callable[[float], float], int, int]] = [
    (lambda x: math.sin(math.radians(x)), 0, 90),
    (lambda x: math.tan(math.radians(x / 2)), 0, 150),
    (lambda x: math.log10(x), 1, 300),
    (lambda x: math.log10(x), 1000, 1200),
    (lambda x: math.sqrt(x), 0, 200),
    (lambda x: 1 / x, 20, 200),
    (lambda x: math.exp(x / 40), 0, 120),
    (lambda x: math.erf(x / 40), 0, 120),
    (lambda x: math.asin(x / 100), 0, 100),
    (lambda x: abs(math.cos(math.radians(x))), 0, 180),
    (lambda x: 1.05**x, 1, 40),
]


def differences(path: Path, chance: random.Random) -> Counter[str]:
    curve, first, last = chance.choice(CURVES)
    places, scale = chance.randint(2, 6), chance.uniform(1, 3)
    units = {x: round(scale * curve(x) * 10**places) for x in range(first, last + 1)}
    planted = {
        chance.randint(x, min(last, x + 29)): chance.choice([3, 4, 6, 10, 10, 100, 5000])
        for x in range(first, last, 40)
    }
    units |= {x: units[x] + by * chance.choice([-1, 1]) for x, by in planted.items()}
    cells = {x: f"{n / 10**places:.{places}f}" for x, n in units.items()}
    with patch.object(
        difference_law, "guess", return_value=None
    ):  # which would take most of the time
        verdicts = {
            c.position: c.verdict
            for c in audit(written(path, cells), all_cells=True).cells
            if c.column == "y"
        }
    counts = Counter[str]()
    for row, verdict in verdicts.items():
        x = first + row
        kind = (
            "sound" if x not in planted else "3 to 9 off" if planted[x] < 10 else "10 or more off"
        )
        counts[f"{kind}: {verdict}"] += 1
    return counts


def run(trial: Callable[..., Counter[str]], count: int, seed: int) -> Counter[str]:
    totals = Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        for number in range(count):
            try:
                totals.update(trial(Path(folder, "table.tsv"), random.Random(f"{seed}/{number}")))
            except InputError:
                totals["refused"] += 1
    return totals


def long_fit() -> float:
    """The seconds for 5,000 rough cells, to the text report."""
    he = Computer(1e-6, round)
    cells = {x / 60: f"{declination(he, x / 60, 23.5):.5f}" for x in range(5000)}
    with tempfile.TemporaryDirectory() as folder:
        path, start = written(Path(folder, "long.tsv"), cells), time.process_time()
        audit(path, check={"y": "asind(sind(x)*sind(c))"}, fit="c").render()
    return time.process_time() - start


if __name__ == "__main__":
    given = [int(word) for word in sys.argv[1:]]
    for each in fits, differences:
        for outcome, times in sorted(run(each, *given, *(400, 1)[len(given) :]).items()):
            print(f"{each.__name__:12}{times:8,}  {outcome}")
    print(f"a fit of 5,000 cells: {long_fit():.1f} s")
