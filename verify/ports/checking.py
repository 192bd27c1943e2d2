"""``check_port`` and ``assert_port``: a port's results against test vectors."""

import os
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import Any, TypeAlias

from ..audits.targets import Target
from ..errors import InputError, number_of
from ..files import read_text
from ..limits import require_digits
from . import making
from .command import run_command
from .floats import BINARY32, FloatType, float_type, is_minus_zero
from .hints import hints, swapped_inputs
from .judging import FEW, LARGEST, Checked, judge
from .periods import Periods, read_periods
from .report import PortReport
from .results import PortResults, call_function, given_results, read_results
from .sets import bundled_sets
from .vectorfile import Vectors, read_vectors

Port: TypeAlias = Target | Callable[..., Any] | Iterable[Any]


def check_port(
    vectors: Vectors | Target,
    results: Port | None = None,
    *,
    run: str | Sequence[str] | None = None,
    max_ulp: float | None = None,
    scaled: bool = False,
    floor: float = 0,
    period: Periods = (),
    timeout: float = 30,
    digits: int = 30,
    vectorized: bool = False,
) -> PortReport:
    """Measure a port's error in units in the last place (ulp).

    ``vectors`` is the result of :func:`vectors`, a vectors file, or the name of a ready-made set.
    ``results`` is a file, a sequence with one item per vector, or a function of the inputs (of
    one array per input, if ``vectorized``). In its place, ``run`` is a command to run for at most
    ``timeout`` seconds. With ``scaled``, the limit ``max_ulp`` is multiplied by each condition
    number above 1. A value smaller than ``floor`` is measured in ulp of ``floor``. Whole
    multiples of a ``period`` are no error: ``"2*pi"`` for all results, ``{"node": 360}`` for some.
    The true values are reported to at most ``digits``; the errors do not depend on that.

    >>> import math
    >>> check_port(making.vectors("sqrt(x)", "x=0:9", count=20), math.sqrt, max_ulp=0.5).passed
    True
    """
    if (results is None) == (run is None):
        raise InputError("give either a file of results or a command to --run")
    for option, value in {
        "--max-ulp": max_ulp or 0,
        "--floor": floor,
        "--timeout": timeout,
    }.items():
        if not isinstance(value, Real) or not 0 <= value < LARGEST:
            raise InputError(f"{option} must be a finite number and not negative, not {value}")
    if scaled and max_ulp is None:
        raise InputError("--scaled says how to apply --max-ulp, which is not given")
    truth, source = _open(vectors, max(require_digits(digits), 30))
    type = float_type(truth.type)
    if truth.digits and truth.digits < type.digits:
        raise InputError(
            f"{source}: {truth.digits} digits are too few to measure errors in {type.name}; "
            f"write the vectors with --digits {type.digits + 3} or more"
        )
    periods = read_periods(period, truth)
    if run is not None:
        found = read_results(run_command(run, truth, timeout), "the command's output", truth)
    elif isinstance(results, str | os.PathLike):
        found = read_results(read_text(os.fspath(results)), os.fspath(results), truth)
    elif callable(results):
        found = call_function(results, truth, vectorized)
    else:
        found = given_results(results if results is not None else (), truth)
    rows = judge(truth, type, found, float(floor), periods)
    notes = (*hints(rows, periods), *swapped_inputs(truth, rows), *_notes(truth, type, found, rows))
    limit = None if max_ulp is None else float(max_ulp)
    said = {output: one.text for output, one in periods.items()}
    return PortReport(truth, tuple(rows), limit, scaled, float(floor), notes, digits, said)


def assert_port(
    function: Callable[..., Any],
    vectors: Vectors | Target,
    *,
    max_ulp: float,
    scaled: bool = False,
    floor: float = 0,
    period: Periods = (),
    vectorized: bool = False,
) -> PortReport:
    """For a test suite: raise ``AssertionError``, with the report, unless the function passes."""
    __tracebackhide__ = True  # pytest then shows the caller's line
    limit: dict[str, Any] = {"max_ulp": max_ulp, "scaled": scaled, "floor": floor, "period": period}
    report = check_port(vectors, function, **limit, vectorized=vectorized)
    if not report.passed:
        raise AssertionError(f"{report.conclusion}\n\n{report.render()}")
    return report


def _open(vectors: Vectors | Target, digits: int) -> tuple[Vectors, str]:
    if isinstance(vectors, Vectors):
        return vectors, "the vectors"
    name = os.fspath(vectors)
    if name.lower().endswith(".toml") or (name in bundled_sets() and not os.path.isfile(name)):
        return making.vectors(name, digits=digits), name
    return read_vectors(name), name


def _notes(
    vectors: Vectors, type: FloatType, results: PortResults, rows: list[Checked]
) -> Iterable[str]:
    """Likely reasons for large errors, and what limits the measurement."""
    errors = sorted(row.scaled_ulp for row in rows if not row.failure)
    numbers = [x for row in results.rows for x in row if x and x == x]
    if errors and errors[len(errors) // 2] > FEW and numbers:
        if type != BINARY32 and all(BINARY32.narrowed(x) == x for x in numbers):
            yield "Every result is a binary32 number: the port seems to work in single precision."
        elif results.digits and results.digits < type.digits - 1:
            yield (
                f"No result is printed with more than {results.digits} digits, and {type.name} "
                f"needs {type.digits}: print them with %.{type.digits}g or %a."
            )
    zeros = (miss for row in rows for miss in row.misses if miss.expected == "-0")
    if unsigned := sum(miss.result == 0 and not is_minus_zero(miss.result) for miss in zeros):
        yield f"The port gives 0.0 for -0.0 in {number_of(unsigned, 'result')}: no error in ulp."
    if not any(text for row in vectors.rows for text in row.conditions):
        yield "The vectors have no condition numbers, so each is taken as 1."
    if uncertainty := vectors.about.get("uncertainty"):
        yield f"The truth is sure to {uncertainty} only, so that much of an error is not counted."
    if vectors.digits is None:
        yield "The vectors do not say how many digits they have, so they are taken as exact."
    elif vectors.digits < type.digits + 3:
        unseen = 2**type.bits * 10.0 ** (1 - vectors.digits)
        yield f"The vectors have {vectors.digits} digits, which can hide {unseen:.1g} ulp of error."
