"""Plant seeded misprints of every kind in clean tables, and count what the audit makes of them.

    python benchmarks/planted_misprints.py [ROUNDS]

The clean tables are computed and set here in float64, without Tafelwerk's own writer. A misprint
counts if it leaves the cell two or more of its own units from the correctly rounded value.
"""

import math
import random
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tabulate import tabulate

from tafelwerk.verify import audit, correct, read_number

ROWS = 80
KINDS = "digit transposition dropped added sign swap repeat shift label unreadable".split()  # noqa: SIM905


def sexagesimal(x: float, form: str, places: int = 0) -> str:
    units, decimals = divmod(round(x * 3600 * 10**places), 10**places)
    return form.format(units // 3600, units // 60 % 60, units % 60, decimals)


def sind(x: float) -> float:
    return math.sin(math.radians(x))


def grouped(x: float) -> str:
    return re.sub(r"\.(...)", r",\1 ", f"{x:.7f}")


@dataclass(frozen=True)
class Design:
    formula: str
    cell: Callable[[int], str]


DESIGNS = {
    "decimal point": Design("sqrt(x)", lambda x: f"{math.sqrt(x):.5f}"),
    "grouped, comma": Design("log10(x + 10)", lambda x: grouped(math.log10(x + 10))),
    "no leading zero": Design("cos(x/9)", lambda x: f"{math.cos(x / 9):.4f}".replace("0.", ".")),
    "logarithm + 10": Design(
        "log10(sind(x))", lambda x: f"{10 + math.log10(sind(x)):.6f}".replace(".", ",")
    ),
    "angle": Design(
        "asind(0.9*sind(x))",
        lambda x: sexagesimal(math.degrees(math.asin(0.9 * sind(x))), "{}° {}′ {}″,{}", 1),
    ),
    "base 60": Design("120*sind(x/2)", lambda x: sexagesimal(120 * sind(x / 2), "{};{},{}")),
    "time": Design("x^(2/3)", lambda x: sexagesimal(x ** (2 / 3), "{}h {:02}m {:02}s")),
    "thousands": Design("1000*x^1.5", lambda x: f"{1000 * x**1.5:,.2f}"),
    "scientific": Design("exp(-x/3)", lambda x: f"{math.exp(-x / 3):.5e}"),
}


def garbled(text: str, kind: str, chance: random.Random) -> str:
    """One slip within a cell."""
    digits = [n for n, c in enumerate(text.partition("e")[0]) if c.isdigit()]
    at = chance.choice(digits)
    before, digit, after = text[:at], text[at], text[at + 1 :]
    other = chance.choice([c for c in "0123456789" if c != digit])
    return {
        "digit": before + other + after,
        "transposition": before + after[:1] + digit + after[1:] if at + 1 in digits else text,
        "dropped": before + after,
        "added": before + digit + other + after,
        "sign": text[1:] if text[0] == "-" else "-" + text,
        "unreadable": before + chance.choice("OlISB") + after,
    }[kind]


def changes(clean: list[str], row: int, kind: str, chance: random.Random) -> dict[int, str]:
    if kind == "swap":
        return {row: clean[row + 1], row + 1: clean[row]}
    if kind == "shift":
        step = chance.choice((-1, 1))
        return {n: clean[n + step] for n in range(row, row + chance.randint(3, 4))}
    if kind == "repeat":
        return {row: clean[row + chance.choice((-1, 1))]}
    return {row: garbled(clean[row], kind, chance)}


def size(text: str, clean: str) -> float | None:
    """Own units from the clean cell; None if the slip has left no number of the same notation."""
    try:
        cell, right = read_number(text), read_number(clean)
    except ValueError:
        return None
    if (cell.style.kind, len(cell.style.marks)) != (right.style.kind, len(right.style.marks)):
        return None
    if right.style.thousands and not cell.style.thousands and "," in text:
        return None
    doubt = 0 if cell.unit == right.unit else 0.5 + right.unit / cell.unit / 2
    return float(abs(cell.value - right.value) / cell.unit - doubt)


def planted(design: Design, chance: random.Random) -> tuple[list[str], list[str], dict[int, str]]:
    """Arguments, cells, and the kind of misprint in each row that has one."""
    arguments = [str(x) for x in range(1, ROWS + 1)]
    clean = [design.cell(x) for x in range(1, ROWS + 1)]
    cells, kinds = list(clean), {}
    for start, kind in zip(range(2, ROWS - 5, 7), chance.sample(KINDS, len(KINDS)), strict=False):
        row = start + chance.randint(0, 1)
        if kind == "label":
            arguments[row], kinds[row] = garbled(arguments[row], "digit", chance), kind
            continue
        for _ in range(20):
            new = changes(clean, row, kind, chance)
            if kind == "unreadable" or all(
                (size(text, clean[n]) or 0) >= 2 for n, text in new.items()
            ):
                for n, text in new.items():
                    cells[n], kinds[n] = text, kind
                break
    return arguments, cells, kinds


def measure(rounds: int) -> Counter[tuple[str, str, str]]:
    """Counts by design, kind of misprint and outcome."""
    counts: Counter[tuple[str, str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.tsv")
        for name, design in DESIGNS.items():
            for seed in range(rounds):
                arguments, cells, kinds = planted(design, random.Random(f"{name} {seed}"))
                rows = "".join(f"{x}\t{y}\n" for x, y in zip(arguments, cells, strict=True))
                path.write_text("x\ty\n" + rows, encoding="utf-8")
                findings = audit(path, check={"y": design.formula}).findings
                fixed = {
                    (c.line or 0) - 2 for c in correct(path, check={"y": design.formula}).changes
                }
                said = {(cell.line or 0) - 2: cell.cause or cell.verdict for cell in findings}
                counts[name, "none", "false"] += len(findings) - len(said.keys() & kinds.keys())
                for row, kind in kinds.items():
                    counts[name, kind, "planted"] += 1
                    counts[name, kind, "found"] += row in said
                    counts[name, kind, "corrected"] += row in fixed
                    counts[name, kind, "explained"] += said.get(row) == kind
    return counts


def main(rounds: int) -> None:
    counts = measure(rounds)
    outcomes = ("planted", "found", "false", "explained", "corrected")
    headers = ["planted", "found", "falsely flagged", "rightly explained", "corrected by default"]

    def line(name: str) -> list[int]:
        chosen = [(key[2], n) for key, n in counts.items() if name in (*key[:2], "all")]
        return [sum(n for its, n in chosen if its == outcome) for outcome in outcomes]

    for title, names in (("notation", list(DESIGNS)), ("misprint", KINDS)):
        print(tabulate([[name, *line(name)] for name in [*names, "all"]], [title, *headers]), "\n")
    total, found, false, explained, corrected = line("all")
    print(f"found {found / total:.2%}, invented {false}, rightly explained {explained / total:.2%}")
    print(f"corrected by default {corrected / total:.2%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
