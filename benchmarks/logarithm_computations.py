"""Plant slips in computations in logarithms, and count what is found and what is falsely accused.

python benchmarks/logarithm_computations.py [BOOKS [SEED]]

Each book has its own places, language, notation, layout and file format. Its author looks up
logarithms with a little noise, adds them as written, and looks up the result.
"""

import math
import random
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from tafelwerk.verify.audits.reasons import Why
from tafelwerk.verify.audits.table.laws.logarithms import discover
from tafelwerk.verify.files import Choice, read_sheets

COMPUTATIONS, PLANTED = 40, 0.25  # in a book; the share of them that get a slip
NOISE = 0.5  # units, the standard deviation of a look-up before it is rounded
VISIBLE = 5  # units of its last place by which a slip changes a value at least; less is rounding
FUNCTIONS = {"": float, "sin": math.sin, "cos": math.cos, "tan": math.tan}
FUNCTIONS["cot"] = lambda x: 1 / math.tan(x)
INVERSES = {"sin": math.asin, "cos": math.acos, "tan": math.atan, "cot": lambda y: math.atan(1 / y)}
# The names of a number, its sine, cosine, tangent and cotangent, and of the complement.
LANGUAGES = {
    "English": ("side", "sine of", "cosine of", "tangent of", "cotangent of", "co. ar."),
    "Latin": ("latus", "sinus", "cosinus", "tangens", "cotangens", "compl. arith."),
    "German": ("lg", "lg sin", "lg cos", "lg tg", "lg ctg", "Erg."),
    "Italian": ("lato", "seno di", "coseno di", "tangente di", "cotangente di", "colog"),
    "Russian": ("сторона", "синус", "косинус", "тангенс", "котангенс", "доп."),
    "letters": ("", "", "", "", "", ""),
}
# For each sum the factors of its terms. A later sum of a computation starts from the last result.
SUMS = [(1, 1), (1, -1), (-1, 1, 1), (1, 1, -1), (1, 1, 1), (2, 1), (0.5, 0.5), (0.5,) * 4]


@dataclass
class Line:
    name: str
    number: str
    logarithm: str


class Book:
    def __init__(self, chance: random.Random) -> None:
        self.chance, self.places = chance, chance.choice([5, 6, 7])
        self.names = LANGUAGES[chance.choice(list(LANGUAGES))]
        self.point = chance.choice([".", ",", ". ", "·", ""])
        self.angles = chance.choice(["{}° {:02}′ {:02}″", "{} {:02} {:02}", "{}. {:02}. {:02}", ""])
        self.layout = chance.choice(["three columns", "number in name", "number last"])
        self.format = chance.choice(["html", "md"])

    def number(self, function: str, x: float) -> tuple[str, float]:
        """Its text, and the value of that."""
        mark = "," if self.point == "," else "."
        if function and self.angles:
            minutes, seconds = divmod(round(x * 3600), 60)
            return self.angles.format(*divmod(minutes, 60), seconds), round(x * 3600) / 3600
        places = self.places - 2 if function else max(0, self.places - 1 - int(math.log10(x)))
        return f"{x:.{places}f}".replace(".", mark), round(x, places)

    def logarithm(self, units: int) -> str:
        whole, rest = divmod(units, 10**self.places)
        return f"{whole}{self.point}{rest:0{self.places}}"

    def line(self, function: str, number: str, units: int, complement: bool = False) -> Line:
        words = self.names[list(FUNCTIONS).index(function)], self.names[5] * complement
        name = f"{words[1]} {words[0]} {self.chance.choice('ABCFGHKLPQ')}".strip()
        return Line(name, number, self.logarithm(units))

    def term(self) -> tuple[Line, int]:
        chance, one = self.chance, 10**self.places
        function, complement = chance.choice([*FUNCTIONS, "", ""]), chance.random() < 0.2
        text, x = self.number(
            function, chance.uniform(3, 85) if function else 10 ** chance.uniform(0, 4)
        )
        true = math.log10(FUNCTIONS[function](math.radians(x) if function else x))
        units = round((true + 10 * bool(function)) * one + chance.gauss(0, NOISE))
        units = (10 * one - units) % (10 * one) if complement else units
        return self.line(function, text * (chance.random() > 0.05), units, complement), units

    def result(self, units: int) -> Line:
        true = (units / 10**self.places + 5) % 10 - 5
        functions = ["tan", "cot", *["sin", "cos"] * (true < -0.01)] if abs(true) < 1.2 else [""]
        function = self.chance.choice(functions)
        x = math.degrees(INVERSES[function](10**true)) if function else 10**true
        return self.line(function, self.number(function, x)[0], units)

    def computation(self, carry: bool) -> tuple[list[Line], tuple[int, str] | None]:
        """With ``carry`` the author miscopies one logarithm and goes on: its row and right text."""
        lines: list[Line] = []
        carried, last, one = None, [], 10**self.places
        for _ in range(self.chance.choice([1, 1, 2, 3])):
            factors = self.chance.choice(SUMS)
            kept = last if self.chance.random() < 0.5 else []
            terms = [self.term() for _ in factors[len(kept) :]]
            values = [units for _, units in terms]
            if carry and not carried and terms[0][0].number:
                line, right = terms[0][0], terms[0][0].logarithm
                decimals = slipped(right[-self.places :], self.chance, VISIBLE, resize=False)
                line.logarithm, carried = right[: -self.places] + decimals, (len(lines), right)
                values[0] += int(decimals) - values[0] % one
            signed = [(v + 5 * one) % (10 * one) - 5 * one for v in (*kept, *values)]
            total = round(sum(f * v for f, v in zip(factors, signed, strict=True)))
            if not -3 * one < total < 5 * one:
                return self.computation(carry)
            last = [total % (10 * one)]
            lines += [*(line for line, _ in terms), self.result(last[0])]
        return lines, carried

    def cells(self, line: Line) -> list[str]:
        if self.layout == "number in name":
            return [f"{line.name} {line.number}".strip(), line.logarithm]
        cells = [line.name, line.number, line.logarithm]
        return cells if self.layout == "three columns" else [cells[0], cells[2], cells[1]]

    def text(self, computations: list[list[Line]]) -> str:
        parts = []
        for n, lines in enumerate(computations, 1):
            rows = [self.cells(line) for line in lines]
            head = self.cells(
                Line(f"Example {'abcdefghij'[n % 10]}{'klmno'[n // 10]}", "value", "log")
            )
            if self.format == "md":
                rows = [head, ["---"] * len(head), *rows]
                parts.append(f"## Table {n}\n\n" + "".join(f"| {' | '.join(r)} |\n" for r in rows))
            else:
                body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>\n" for row in rows)
                parts.append(f"<table><tr><th>{'</th><th>'.join(head)}</th></tr>\n{body}</table>")
        return "\n".join(parts)


def digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))


def slipped(text: str, chance: random.Random, least: int, resize: bool) -> str:
    """With a wrong digit, two exchanged or one dropped, which changes it by ``least`` units."""
    while True:
        at = chance.choice([n for n, c in enumerate(text) if c.isdigit()])
        kind, new = chance.random(), text
        if kind < 0.75:
            new = text[:at] + chance.choice("0123456789") + text[at + 1 :]
        elif kind < 0.9 and text[at : at + 2].isdigit():
            new = text[:at] + text[at : at + 2][::-1] + text[at + 2 :]
        elif resize and at and text[at - 1].isdigit() and text[at + 1 : at + 3].isdigit():
            new = text[:at] + text[at + 1 :]
        if abs(int(digits(new)) - int(digits(text))) >= least:
            return new


def trial(seed: int, folder: Path) -> Counter[str]:
    chance, tally = random.Random(seed), Counter[str]()
    book, computations, planted = Book(chance), [], {}
    for n in range(COMPUTATIONS):
        kind = chance.choice(["print", "print", "carried", "number"]) * (chance.random() < PLANTED)
        lines, carried = book.computation(kind == "carried")
        row = chance.randrange(len(lines))
        line = lines[row]
        column = 2 if book.layout == "three columns" else 1
        if carried:
            planted[n, carried[0], column] = kind, carried[1], "computation"
        elif kind == "print":
            planted[n, row, column] = kind, line.logarithm, "print-or-reading"
            line.logarithm = slipped(line.logarithm, chance, VISIBLE, bool(book.point))
        elif kind == "number" and line.number:
            column = {"three columns": 1, "number in name": 0, "number last": 2}[book.layout]
            planted[n, row, column] = kind, book.cells(line)[column], "print-or-reading"
            line.number = slipped(line.number, chance, VISIBLE, resize=False)
        computations.append(lines)
    path = folder / f"book.{book.format}"
    path.write_text(book.text(computations), encoding="utf-8")
    sheets = read_sheets(path, (), Choice())
    judged = {}
    for sheet, found in zip(sheets, discover(sheets), strict=True):
        name = next((h for h in sheet.headers if h.startswith("Example ")), "Example ak")[8:10]
        n = "abcdefghij".index(name[0]) + 10 * "klmno".index(name[1]) - 1
        lost = len(computations[n]) - len(sheet)
        judged |= {(n, r + lost, c): j for (r, c), j in (found.judged if found else {}).items()}
    for place, (kind, right, origin) in planted.items():
        found = judged.get(place)
        hit = found is not None and found.verdict == "error"
        tally.update({"planted": 1, "found": hit, f"planted {kind}": 1, f"found {kind}": hit})
        tally["left open"] += found is not None and found.why in (Why.EITHER_WRONG, Why.SUM_FAILS)
        if found and hit:
            tally.update(
                {"right text": found.right == right, "right origin": found.origin == origin}
            )
    values = sum(1 + bool(line.number) for lines in computations for line in lines)
    sound = [judgement for place, judgement in judged.items() if place not in planted]
    tally["sound"] = values - len(planted)
    tally["accused"] = sum(each.verdict == "error" for each in sound)
    tally["sound with a verdict"] = sum(each.verdict != "unchecked" for each in sound)
    return tally


def main(books: int = 60, seed: int = 1) -> None:
    start, tally = time.process_time(), Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        for n in range(books):
            tally += trial(1000 * seed + n, Path(folder))
    shares = [(f"found{kind}", f"planted{kind}") for kind in ("", " print", " carried", " number")]
    shares += [("left open", "planted"), ("right text", "found"), ("right origin", "found")]
    for part, whole in (*shares, ("accused", "sound"), ("sound with a verdict", "sound")):
        print(f"{part:22}{tally[part]:7,} of {tally[whole]:7,}  {tally[part] / tally[whole]:.2%}")
    print(f"{time.process_time() - start:.0f} s of processor time")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
