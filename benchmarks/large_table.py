"""Audit long tables beside a plain pandas and mpmath loop.

    python benchmarks/large_table.py [ROWS]

Each contender is a whole process, and its time is that of the processor, the least of three runs.
Tafelwerk is first compiled to bytecode, as pip does on installing it and has done for the loop's
libraries. Unix only, since it asks for the peak memory.
"""

import compileall
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from fractions import Fraction
from math import floor
from pathlib import Path
from typing import NamedTuple

from flint import arb, ctx

from tafelwerk import reference, verify

MISPRINTS = 20
RUNS = 3

PLAIN_LOOP = """
import sys, mpmath, pandas
mpmath.mp.dps = 30
table = pandas.read_csv(sys.argv[1], dtype=str)
function, scale, wrong = getattr(mpmath, sys.argv[2]), 10 ** int(sys.argv[3]), 0
for x, printed in zip(table["x"], table["y"]):
    right = int(mpmath.nint(function(mpmath.mpf(x)) * scale))
    wrong += abs(int(printed.replace(".", "")) - right) > 1
print(wrong, "error")
"""

FUNCTIONS: dict[str, tuple[Callable[[int], str], Callable[[arb], arb]]] = {
    "log10": (str, lambda x: x.log_base(10)),
    "erf": (lambda n: f"{n // 10**5}.{n % 10**5:05}", arb.erf),
}


class Run(NamedTuple):
    seconds: float
    megabytes: float
    errors: str


def write_table(path: Path, name: str, places: int, rows: int, *, rounded: bool = True) -> Path:
    argument, function = FUNCTIONS[name]
    wrong = set(random.Random(7).sample(range(1, rows), MISPRINTS))
    with path.open("w") as file, ctx.workprec(128):
        file.write("x,y\n")
        for n in range(1, rows + 1):
            mantissa, exponent = map(int, function(arb(x := argument(n))).mid().man_exp())
            scaled = mantissa * 10**places * Fraction(2) ** exponent
            units = floor(scaled + Fraction(rounded, 2)) + 300 * (n in wrong)
            file.write(f"{x},{units // 10**places}.{units % 10**places:0{places}}\n")
    return path


def timed(*arguments: str) -> Run:
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        errors = re.search(r"([\d,]+) error", child.stdout.read())
        usage = os.wait4(child.pid, 0)[2]
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(usage.ru_utime + usage.ru_stime, megabytes, errors[1] if errors else "no")


def audit(path: Path, formula: str, *more: str, runs: int = RUNS) -> Run:
    command = "-m", "tafelwerk.verify", "audit", str(path), "--check", f"y = {formula}", *more
    return min(timed(*command) for _ in range(runs))


def show(name: str, run: Run, remark: str = "") -> None:
    print(f"{name:44}{run.seconds:7.2f} s{run.megabytes:6.0f} MB{run.errors:>5} errors  {remark}")


def beside_the_loop(path: Path, name: str, places: int, rows: int) -> Run:
    write_table(path, name, places, rows)
    # In turns, so that a change in the machine's load falls on both.
    loops, audits = [], []
    for _ in range(RUNS):
        loops.append(timed("-c", PLAIN_LOOP, str(path), name, str(places)))
        audits.append(audit(path, f"{name}(x)", runs=1))
    loop, ours = min(loops), min(audits)
    show(f"{name}, {places} places, {rows:,} rows: loop", loop)
    show("  tafelwerk", ours, f"{loop.seconds / ours.seconds:.1f} times the loop")
    return ours


def main(rows: int) -> None:
    for package in (reference, verify):
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        beside_the_loop(path, "log10", 14, rows // 5)
        beside_the_loop(path, "erf", 14, rows // 5)
        clean = beside_the_loop(path, "log10", 7, rows)
        misfit = audit(path, "sqrt(x)")
        truncated = audit(write_table(path, "log10", 7, rows, rounded=False), "log10(x)")
        for name, run in ("  a formula that does not fit", misfit), ("  truncated", truncated):
            show(name, run, f"{run.seconds / clean.seconds:.1f} times the clean table's time")
        write_table(path, "log10", 7, rows // 50)
        show(f"--no-fast, {rows // 50:,} rows", audit(path, "log10(x)", "--no-fast"))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
