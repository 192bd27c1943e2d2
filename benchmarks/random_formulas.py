"""Random formulas, rich in cancellation, edges of domains and jumps, against 2,000 digits.

    python benchmarks/random_formulas.py [COUNT [SEED]]

The other side is plain mpmath, which shares no code with the product. It takes what is left of a
cancellation, or a distance from a whole number, for zero if it is lost in the last tenth of its
digits. Where the two differ it is asked again at 6,000 digits, as 2,000 may be too few.
"""

import random
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from mpmath import mp

from tafelwerk.verify import InputError, audit, evaluate

Tree = Any  # a text, or a tuple of a pattern and its operands

LEAVES = ["x", "x", "x", "0", "1", "2", "3", "0.5", "0.1", "30", "45", "90", "180", "pi", "pi"]
LEAVES += ["1e-20", "1e-45", "1e-70", "1e-300", "1e25", "75", "12", "400"]
POINTS = ["0", "1", "-1", "0.5", "2", "90", "180", "0.001", "-2.5", "37", "0.125", "150"]


def noise() -> Any:
    return mp.mpf(10) ** (-mp.dps * 9 // 10)


def whole(x: Any, parts: int = 1) -> Any:
    """x, or the multiple of 1/parts other than zero that it cannot be told from."""
    if abs(x) > 10**200:
        raise OverflowError
    near = mp.nint(x * parts) / parts
    return near if near and abs(x - near) < noise() * abs(near) else x


def add(a: Any, b: Any) -> Any:
    return a + b if abs(a + b) > noise() * abs(a) else mp.zero


def turns(function: Callable[[Any], Any], half_turn: Callable[[], Any]) -> Callable[[Any], Any]:
    return lambda x: function(whole(x / half_turn(), 2))


def bounded(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def call(x: Any) -> Any:
        if abs(x) > 1000:
            raise OverflowError
        return function(x)

    return call


def power(a: Any, b: Any) -> Any:
    if abs(b) > 1000:
        raise OverflowError
    return a ** whole(b)


def tangent(half_turns: Any) -> Any:
    return mp.sinpi(half_turns) / mp.cospi(half_turns)


OPERATIONS: dict[str, Callable[..., Any]] = {
    "({} + {})": add,
    "({} - {})": lambda a, b: add(a, -b),
    "({}*{})": lambda a, b: a * b,
    "({}/{})": lambda a, b: a / b,
    "({})^({})": power,
    "({})^2": lambda a: a * a,
    "(-{})": lambda a: -a,
    "sqrt({})": mp.sqrt,
    "cbrt({})": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "exp({})": bounded(mp.exp),
    "ln({})": lambda x: mp.ln(whole(x)),
    "log10({})": lambda x: mp.log10(whole(x)),
    "sin({})": turns(mp.sinpi, lambda: mp.pi),
    "cos({})": turns(mp.cospi, lambda: mp.pi),
    "tan({})": turns(tangent, lambda: mp.pi),
    "sind({})": turns(mp.sinpi, lambda: 180),
    "cosd({})": turns(mp.cospi, lambda: 180),
    "tand({})": turns(tangent, lambda: 180),
    "radians({})": mp.radians,
    "asin({})": lambda x: mp.asin(whole(x)),
    "acos({})": lambda x: mp.acos(whole(x)),
    "acosd({})": lambda x: mp.degrees(mp.acos(whole(x))),
    "atan({})": mp.atan,
    "acot({})": mp.acot,
    "atan2({}, {})": mp.atan2,
    "atan2d({}, {})": lambda y, x: mp.degrees(mp.atan2(y, x)),
    "cosh({})": bounded(mp.cosh),
    "tanh({})": bounded(mp.tanh),
    "acosh({})": lambda x: mp.acosh(whole(x)),
    "atanh({})": lambda x: mp.atanh(whole(x)),
    "erf({})": bounded(lambda x: mp.erf(x) if abs(x) < 30 else mp.sign(x) * (1 - mp.erfc(abs(x)))),
    "abs({})": abs,
    "sign({})": mp.sign,
    "floor({})": lambda x: mp.floor(whole(x)),
    "ceil({})": lambda x: mp.ceil(whole(x)),
    "nint({})": lambda x: mp.nint(whole(x, 2)),
    "frac({})": lambda x: add(whole(x), -mp.floor(whole(x))),
    "mod({}, {})": lambda x, y: add(x, -y * mp.floor(whole(x / y))),
    "max({}, {})": max,
}


def random_tree(chance: random.Random, depth: int) -> Tree:
    if depth == 0 or chance.random() < 0.1:
        return chance.choice(LEAVES)
    a, b = random_tree(chance, depth - 1), random_tree(chance, depth - 1)
    if chance.random() < 0.55:
        pattern = chance.choice(list(OPERATIONS))
        return (pattern, a, b)[: 1 + pattern.count("{}")]
    plus, minus, square = "({} + {})", "({} - {})", "({})^2"
    bounded_by_one = (chance.choice(["tanh({})", "erf({})", "cos({})", "sind({})"]), a)
    one = (plus, (square, ("sin({})", a)), (square, ("cos({})", a)))
    return chance.choice(
        [
            (minus, "1", bounded_by_one),
            (minus, "1", chance.choice(["1e-20", "1e-45", "1e-70", "1e-300"])),
            (minus, (plus, a, b), b),
            (minus, ("exp({})", a), "1"),
            (square, ("sqrt({})", a)),
            ("ln({})", ("exp({})", a)),
            ("sin({})", ("({}*{})", "pi", a)),
            ("cos({})", ("radians({})", a)),
            (chance.choice(["acos({})", "floor({})", "acosh({})", "ln({})"]), one),
            ("({}*{})", one, b),
        ]
    )


def text_of(tree: Tree) -> str:
    return tree if isinstance(tree, str) else tree[0].format(*map(text_of, tree[1:]))


def plain(tree: Tree, x: str) -> Any:
    if isinstance(tree, str):
        return +mp.pi if tree == "pi" else mp.mpf(x if tree == "x" else tree)
    value = OPERATIONS[tree[0]](*(plain(operand, x) for operand in tree[1:]))
    if not isinstance(value, mp.mpf) or not mp.isfinite(value):
        raise ZeroDivisionError
    if value and abs(mp.mag(value)) > 5000:
        raise OverflowError
    return value


def true_value(tree: Tree, x: str, digits: int) -> Decimal | None:
    """To half its digits, so that a tie shows as one; None if there is no real value."""
    with mp.workdps(digits):
        try:
            return Decimal(mp.nstr(plain(tree, x), digits // 2, min_fixed=0, max_fixed=0))
        except ZeroDivisionError:
            return None


def compare(tree: Tree, x: str, digits: int) -> str:
    """What came of one formula at one point. Raises ``AssertionError`` for a wrong digit."""
    try:
        result = evaluate(text_of(tree), {"x": x}, digits=digits)
        ours, outcome = Decimal(result.value or ""), "proved" if result.proved else "taken to lie"
    except InputError as error:
        ours, outcome = None, "no value"
        if "does not settle" in str(error):
            return "declined"
        if "only a bound" in str(error):
            return "only a bound"
    for working in (2000, 6000):
        true = true_value(tree, x, working)
        if ours == (true and Context(digits, ROUND_HALF_UP).plus(true)):
            return outcome if working == 2000 else "right where 2,000 digits are not"
    raise AssertionError(f"{text_of(tree)} at x = {x} is {true and f'{true:.40g}'}, not {ours}")


def verdicts(tree: Tree, chance: random.Random) -> int:
    """Audit a rightly rounded table at several digits. Gives the number of its cells."""
    places = chance.choice([0, 1, 3, 7, 14, 40])
    points = chance.sample(POINTS, 4)
    try:
        return _audited(tree, points, places, 2000)
    except AssertionError:
        return _audited(tree, points, places, 6000)


def _audited(tree: Tree, points: list[str], places: int, digits: int) -> int:
    values = {x: true_value(tree, x, digits) for x in points}
    rows = [f"{x}\t{y:.{places}f}" for x, y in values.items() if y is not None and abs(y) < 1e30]
    if len(rows) < 2:
        return 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.tsv")
        path.write_text("\n".join(["x\ty", *rows]))
        options = {"check": {"y": text_of(tree)}, "notation": "decimal,full,own-signs"}
        runs = [audit(path, **options, all_cells=True, digits=n) for n in (3, 30, 300)]
    each = [([(c.verdict, c.corrected) for c in run.cells], run.proved) for run in runs]
    assert each[0] == each[1] == each[2], f"{text_of(tree)}: the verdicts depend on the digits"
    assert not runs[0].findings, f"{text_of(tree)}: {runs[0].findings}"
    return len(rows)


def run(count: int, seed: int) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    for number in range(count):
        chance = random.Random(f"{seed}/{number}")
        tree, x = random_tree(chance, chance.choice([2, 3, 3, 4])), chance.choice(POINTS)
        try:
            outcomes[compare(tree, x, chance.choice([1, 2, 5, 15, 30, 100]))] += 1
            if number % 5 == 0:
                outcomes["cells audited at 3, 30 and 300 digits"] += verdicts(tree, chance)
        except (OverflowError, InvalidOperation):  # the latter for an exponent of 19 digits
            outcomes["too large for the plain evaluation"] += 1
        except AssertionError as error:
            outcomes["WRONG"] += 1
            print(f"{seed}/{number}: {error}"[:600], flush=True)
    return outcomes


if __name__ == "__main__":
    given = [int(word) for word in sys.argv[1:]]
    for outcome, times in run(*given, *(1000, 1)[len(given) :]).most_common():
        print(f"{times:8,}  {outcome}")
