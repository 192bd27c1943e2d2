"""Correct seeded tables that are sound but awkward, and count the cells that are harmed.

    python benchmarks/awkward_tables.py [TABLES [SEED [all]]]

Every cell is what its maker meant, so any change is harm. The tables are computed and set in
float64, without Tafelwerk. The kinds in RESERVED run only with ``all``: they measure the rule on
what it was not tuned on.
"""

import math
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import openpyxl
from tabulate import tabulate

from tafelwerk.verify import InputError, audit, correct

CURVES: dict[str, Callable[[float], float]] = {
    "sqrt(x)": math.sqrt,
    "log10(x + 1)": lambda x: math.log10(x + 1),
    "100*1.04^x": lambda x: 100 * 1.04**x,
    "7.3*x": lambda x: 7.3 * x,
    "50*sin(x/45)": lambda x: 50 * math.sin(x / 45),
    "x^2/3": lambda x: x * x / 3,
}


class Table:
    """A plain table, which each kind makes awkward in its own way."""

    def __init__(self, chance: random.Random) -> None:
        self.chance, self.count = chance, chance.choice([8, 12, 20, 30, 45, 60])
        self.formula, self.curve = chance.choice(list(CURVES.items()))
        self.places = chance.randint(2, 5)
        self.options: dict[str, object] = {}
        self.workbook: openpyxl.Workbook | None = None
        self.tail = self.count - chance.randint(1, self.count // 3)  # where another rule may begin
        self.fill(self.curve)

    def fill(self, curve: Callable[[float], float], formula: str = "") -> None:
        self.formula = formula or self.formula
        self.values = [curve(x) for x in range(1, self.count + 1)]
        self.rows = [[str(x), self.text(y)] for x, y in enumerate(self.values, 1)]

    def text(self, value: float) -> str:
        return f"{value:.{self.places}f}"

    def some(self) -> list[list[str]]:
        return self.chance.sample(self.rows, self.chance.randint(1, 3))

    def save(self, folder: str) -> Path:
        if self.workbook:
            self.workbook.save(path := Path(folder, "table.xlsx"))
            return path
        lines = ["\t".join(row) + "\n" for row in [["x", "y"], *self.rows]]
        (path := Path(folder, "table.tsv")).write_text("".join(lines), encoding="utf-8")
        return path


def total(t: Table) -> None:
    share = t.chance.choice([1, t.count])
    label = t.chance.choice([f"{t.count * (t.count + 1) / 2 / share:g}", str(t.count), "Sum", ""])
    t.rows += [[]] * t.chance.randint(0, 1) + [[label, t.text(sum(t.values) / share)]]


def wrap(t: Table) -> None:
    circle = t.chance.choice([360, 24, 12, 60])
    rate = round(circle / (t.tail + 0.5), 4)
    t.fill(lambda x: rate * x % circle, f"{rate}*x")


def absolute(t: Table) -> None:
    t.fill(lambda x: abs(1.37 * (t.tail + 0.3 - x)), f"1.37*({t.tail + 0.3} - x)")


def cap(t: Table) -> None:
    most = float(f"{(t.curve(t.tail) + t.curve(t.tail + 1)) / 2:.{t.chance.randint(2, 4)}g}")
    t.fill(lambda x: min(t.curve(x), most))


def rough_constant(t: Table) -> None:
    pi, t.places = t.chance.choice([22 / 7, 3.14, 3.1416, 3.142]), t.chance.randint(1, 4)
    t.fill(lambda x: pi * x, "pi*x")


def bracket(t: Table) -> None:
    t.places, rate = 2, t.chance.choice([0.25, 0.3, 0.4])
    t.fill(lambda x: 0.2 * x + (rate - 0.2) * max(0, x - t.tail), "0.2*x")
    if t.chance.random() < 0.5:
        t.formula, t.options = "a*x", {"fit": "a"}


def second_table(t: Table) -> None:
    rate, first = t.chance.choice([1.041, 1.0425, 1.05, 1.06]), t.chance.choice([1, t.count + 1])
    t.fill(lambda x: 100 * 1.04**x, "100*1.04^x")
    t.rows += t.chance.choice([[], [[]], [["x", "y"]], [["Another rate"]]])
    t.rows += [[str(x), t.text(100 * rate**x)] for x in range(first, first + t.count - t.tail)]


def bound(t: Table) -> None:
    t.places, scale = 4, round(t.tail / 6.9, 2)
    t.fill(lambda x: math.exp(-x / scale), f"exp(-x/{scale})")
    for row, value in zip(t.rows, t.values, strict=True):
        row[1] = t.chance.choice(["<0.001", "< .001"]) if value < 0.001 else row[1]


def words(t: Table) -> None:
    for row in t.some():
        row[1] = t.chance.choice(["n.s.", "nil", "see note", "tr.", "?", "∞", "x", "do. p. 4"])


def vulgar_fraction(t: Table) -> None:
    t.places = 0
    t.fill(lambda x: 2.25 * x, "2.25*x")
    for row in t.some():
        whole, part = divmod(9 * int(row[0]), 4)
        row[1] = f"{whole}{['', '¼', '½', '¾'][part]}"


def progression(t: Table) -> None:
    parts = t.chance.choice([3, 6, 7, 8, 12, 16])
    t.rows = [[f"{n / parts:.2f}", t.text(t.curve(n / parts))] for n in range(1, t.count + 1)]


def measured_input(t: Table) -> None:
    xs = sorted(t.chance.uniform(1, 60) for _ in t.rows)
    places = t.chance.randint(1, 3)
    t.rows = [[f"{x:.{places}f}", t.text(t.curve(x))] for x in xs]


def significant_figures(t: Table) -> None:
    figures = t.chance.randint(3, 5)
    t.formula = "6.94*x^3"
    t.rows = [[str(x), f"{float(f'{6.94 * x**3:.{figures}g}'):.0f}"] for x in range(9, t.count + 9)]


def binary_floats(t: Table) -> None:
    scale = t.chance.choice([0, 1e-3, 1e-4])
    for row, y in zip(t.rows, t.values, strict=True):
        row[1] = repr(round(y / scale) * scale if scale else y)


def hidden_figures(t: Table) -> None:
    t.workbook, step = openpyxl.Workbook(), t.chance.choice([0.125, 1 / 3, 0.37251])
    sheet = t.workbook.worksheets[0]
    sheet.append(["x", "y"])
    for n in range(1, t.count + 1):
        sheet.append([n * step, t.curve(n * step)])
        sheet.cell(n + 1, 1).number_format = "0.0"
        sheet.cell(n + 1, 2).number_format = t.chance.choice(["0." + "0" * t.places, "General"])


def pole(t: Table) -> None:
    at, power = t.chance.uniform(2, t.count), t.chance.choice([1, 2])
    t.fill(lambda x: 10 / (x - at) ** power)
    t.formula = ""


def kink(t: Table) -> None:
    t.chance.choice([cap, absolute, wrap])(t)
    t.formula = ""


def subtotals(t: Table) -> None:
    for stop in range(t.count // 5 * 5, 0, -5):
        t.rows.insert(stop, [f"{stop - 4}-{stop}", t.text(sum(t.values[stop - 5 : stop]))])


def minimum_charge(t: Table) -> None:
    least = round(t.curve(t.count - t.tail + 0.6), t.chance.randint(0, 2))
    t.fill(lambda x: max(t.curve(x), least))


def other_unit(t: Table) -> None:
    factor = t.chance.choice([1000, 12, 60, 100])
    t.fill(lambda x: t.curve(x) / (factor if x > t.tail else 1))


def ranges_and_errors(t: Table) -> None:
    for row in t.some():
        form = t.chance.choice(["{0}±0.02", "{0}–{1}", "({0})", "{0}/{1}", "{0} or {1}", "{0}(3)"])
        row[1] = form.format(row[1], t.text(float(row[1]) + 0.1))


def carried_rounding(t: Table) -> None:
    t.places, t.formula, amount = 2, "100*1.04^x", 100.0
    for row in t.rows:
        row[1] = t.text(amount := math.floor(amount * 104) / 100)


def column_numbers(t: Table) -> None:
    t.rows.insert(0, t.chance.choice([["1", "2"], ["(1)", "(2)"], ["0", "100"], ["1850", "1860"]]))


def missing_value_code(t: Table) -> None:
    code = t.chance.choice(["-999", "9999", "0", "-1", "99.99"])
    for row in t.some():
        row[1] = code


def interpolated(t: Table) -> None:
    def between(x: float) -> float:
        low = x // 5 * 5
        return t.curve(low) + (t.curve(low + 5) - t.curve(low)) * (x - low) / 5

    t.fill(between)


def negative_in_brackets(t: Table) -> None:
    t.fill(lambda x: t.curve(t.tail + 0.4) - t.curve(x), f"{t.curve(t.tail + 0.4)!r} - {t.formula}")
    for row in t.rows:
        row[1] = f"({row[1][1:]})" if row[1][0] == "-" else row[1]


def rounded_to_fives(t: Table) -> None:
    grid = 5 * 10.0**-t.places
    t.fill(lambda x: round(t.curve(x) / grid) * grid if x > t.tail else t.curve(x))


def fewer_places_later(t: Table) -> None:
    for row, value in zip(t.rows[t.tail :], t.values[t.tail :], strict=True):
        row[1] = t.text(math.trunc(value * 10) / 10)


def labelled_by_intervals(t: Table) -> None:
    t.rows[-1] = [
        t.chance.choice(["{}+", "over {}", ">{}", "{} and up"]).format(t.count),
        t.text(t.curve(t.count + 9)),
    ]


def differences_between_rows(t: Table) -> None:
    for n in range(t.count - 1, 0, -t.chance.choice([1, 5])):
        t.rows.insert(
            n, [t.chance.choice(["", "diff.", "Δ"]), t.text(t.values[n] - t.values[n - 1])]
        )


TUNED = (total, wrap, absolute, cap, rough_constant, bracket, second_table, bound, words)
TUNED += (vulgar_fraction, progression, measured_input, significant_figures, binary_floats)
TUNED += (hidden_figures, pole, kink, subtotals, missing_value_code)
TUNED += (rounded_to_fives, fewer_places_later)
RESERVED = (minimum_charge, other_unit, ranges_and_errors, carried_rounding, column_numbers)
RESERVED += (interpolated, negative_in_brackets)
RESERVED += (labelled_by_intervals, differences_between_rows)


def measure(tables: int, seed: int, kinds: tuple[Callable[[Table], None], ...]) -> Counter:
    """Counts by kind and outcome."""
    counts: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for n in range(tables):
            kind, table = kinds[n % len(kinds)], Table(random.Random(f"{seed} {n}"))
            kind(table)
            path, name = table.save(folder), kind.__name__
            said = {"check": {"y": table.formula} if table.formula else {}, **table.options}
            counts[name, "tables"] += 1
            try:
                done = correct(path, **said)
            except InputError:
                counts[name, "refused"] += 1
                continue
            counts[name, "harmed"] += len(done.changes)
            counts[name, "accused"] += sum(cell.verdict == "error" for cell in done.left)
            if done.changes:
                cell, errors = done.changes[0], audit(path, **said).summary["error"]
                print(
                    f"{name} {n}: {cell.printed} to {cell.corrected}, line {cell.line} ({errors})"
                )
    return counts


def main(tables: int = 2000, seed: int = 1, reserved: bool = False) -> None:
    counts = measure(tables, seed, TUNED + RESERVED * reserved)
    outcomes = ("tables", "refused", "accused", "harmed")
    names = dict.fromkeys(name for name, _ in counts)
    rows = [[name, *(counts[name, each] for each in outcomes)] for name in names]
    rows.append(["all", *(sum(counts[name, each] for name in names) for each in outcomes)])
    print(tabulate(rows, ["kind", "tables", "refused", "cells accused and left", "cells harmed"]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), reserved="all" in sys.argv[3:])
