"""Show that time grows in proportion to the columns of a table, and to the tables of a file.

python benchmarks/wide_tables.py
"""

import tempfile
from math import sqrt
from pathlib import Path

from large_table import Run, show, timed

ROWS = 20


def two_way(path: Path, columns: int) -> Run:
    across = range(1, columns + 1)
    rows = [["x", *across]]
    rows += [[x, *(f"{sqrt(x * k):.5f}" for k in across)] for x in range(1, ROWS + 1)]
    rows[7][9] = "9" + str(rows[7][9])
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    return timed("-m", "tafelwerk.verify", "audit", str(path), "--check", "y = sqrt(x*k)")


def many_tables(path: Path, tables: int) -> Run:
    """Each has ten rows, and one misprint to correct."""
    with path.open("w") as file:
        for table in range(tables):
            file.write(f"Table {table + 1}. Roots\n\n    n   root\n")
            for n in range(10 * table + 1, 10 * table + 11):
                file.write(f"{n:5}   {sqrt(n) + 0.003 * (n % 10 == 5):.5f}\n")
            file.write("\n\n")
    command = "correct", str(path), "--check", "root = sqrt(n)", "-o", f"{path}.txt"
    return timed("-m", "tafelwerk.verify", *command)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.txt")
        show("audit, 50 columns", first := two_way(path, 50))
        runs = {"audit, 500 columns": two_way(path, 500)}
        runs |= {f"correct, {n} tables": many_tables(path, n) for n in (50, 200, 500)}
        for name, run in runs.items():
            show(name, run, f"{run.seconds / first.seconds:.1f} times the first")


if __name__ == "__main__":
    main()
