"""Limits by cost: a call that may take long runs in a second process, which has a time limit.

Arb cannot be interrupted from within, and the size of an argument says little of the time needed.
"""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
from atexit import register
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from time import process_time
from typing import Any, Literal, NamedTuple

from flint import arb, ctx
from mpmath import mp, mpc, mpf

from ..errors import InputError
from .functions import Function, lookup
from .values import TooCostly, Undefined, Value

SECONDS = 2  # of the processor's time, for one call at up to 100 digits
_CHEAP_BITS = 500
_TINY = 1e-30
_PARENT_DEATH_SIGNAL = 1  # an option of prctl
_MEMORY = 4 * 2**30

Way = Literal["computed", "ball"]

_workers: dict[int, "subprocess.Popen[bytes]"] = {}  # by the process that each serves
_delegated = 0.0  # the seconds that they have worked


def clock() -> float:
    """The processor's time so far, with that of the second process."""
    return process_time() + _delegated


def patience(digits: int) -> float:
    """The seconds that one call may take when so many digits are asked for."""
    return SECONDS * max(1, digits / 100) ** 2


def is_cheap(function: Function, arguments: Sequence[Any], bits: int) -> bool:
    if (size := function.cheap_up_to) is None:
        return True
    return bits <= _CHEAP_BITS and all(
        _TINY < (x := abs(float(each))) <= size or (size > 0 and each == 0 == x)
        for each in arguments
    )


def run(function: Function, way: Way, arguments: Sequence[Any], seconds: float) -> Any:
    """The function in mpmath or in Arb, at the current precision. Raises ``TooCostly``."""
    bits = ctx.prec if way == "ball" else mp.prec
    if is_cheap(function, arguments, bits):
        return getattr(function, way)(*arguments)
    answer = _ask(function.name, way, bits, seconds, tuple(map(_packed, arguments)))
    if isinstance(answer, Exception):
        raise type(answer)(*answer.args)
    return _unpacked(answer)


class _Packed(NamedTuple):
    """Pickling would round an ``mpf``, and does not take a ball."""

    kind: str
    parts: tuple[Any, ...]


def _packed(x: Value) -> Value:
    if isinstance(x, arb):
        ends = (x.mid().man_exp(), x.rad().man_exp()) if x.is_finite() else ()
        return _Packed("arb", tuple((int(m), int(e)) for m, e in ends))
    if isinstance(x, mpc):
        return _Packed("mpc", x._mpc_)
    return _Packed("mpf", x._mpf_) if isinstance(x, mpf) else x


def _unpacked(x: Value) -> Value:
    if not isinstance(x, _Packed):
        return x
    if x.kind == "arb":
        return arb(*x.parts) if x.parts else arb.nan()
    return mp.make_mpc(x.parts) if x.kind == "mpc" else mp.make_mpf(x.parts)


@lru_cache(maxsize=256)
def _ask(name: str, way: Way, bits: int, seconds: float, arguments: tuple[Value, ...]) -> Value:
    global _delegated
    worker = _workers.pop(os.getpid(), None)
    if worker and worker.poll() is not None:
        _end(worker)
        worker = None
    worker = worker or _started()
    assert worker.stdin
    assert worker.stdout
    try:
        worker.stdin.write(pickle.dumps((name, way, bits, seconds, arguments)))
        worker.stdin.flush()
        answer, spent = pickle.load(worker.stdout)
    except (EOFError, OSError, pickle.UnpicklingError):
        _end(worker)
        _delegated += seconds
        return TooCostly(f"{name} takes more than {seconds:,.0f} s there, which is the limit")
    except BaseException:
        _end(worker)
        raise
    _workers[os.getpid()] = worker
    _delegated += spent
    return answer


def _started() -> "subprocess.Popen[bytes]":
    code = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import serve; serve()"
    pipe = subprocess.PIPE
    try:
        worker = subprocess.Popen(
            [sys.executable, "-c", code], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
    except OSError as error:
        raise InputError(f"the process for long computations cannot start: {error}") from None
    if not (worker.stdout and worker.stdout.read(1)):
        _end(worker)
        raise InputError(f"the process for long computations cannot start with {sys.executable}")
    return worker


def _end(worker: "subprocess.Popen[bytes]") -> None:
    worker.kill()
    with suppress(OSError), worker:
        pass


@register
def _end_own() -> None:
    if worker := _workers.pop(os.getpid(), None):
        _end(worker)


def serve() -> None:
    """The second process: it answers until its input ends, or dies when its time is up."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":  # end with the parent, even in the middle of a call
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PARENT_DEATH_SIGNAL, int(signal.SIGKILL))
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    requests, answers = sys.stdin.buffer, open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(2, 1)  # FLINT reports its troubles on standard output
    answers.write(b".")
    while True:
        answers.flush()
        try:
            name, way, bits, seconds, arguments = pickle.load(requests)
        except EOFError:
            return
        mp.prec = ctx.prec = bits
        started = process_time()
        if sys.platform == "win32":
            faulthandler.dump_traceback_later(seconds, exit=True)
        else:
            signal.setitimer(signal.ITIMER_PROF, seconds)
        try:
            answer = _packed(getattr(lookup(name), way)(*map(_unpacked, arguments)))
        except (Undefined, InputError) as error:
            answer = error
        faulthandler.cancel_dump_traceback_later()
        pickle.dump((answer, process_time() - started), answers)
