"""What every command needs of its process: streams that may fail, and signals that end it."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, NoReturn, TextIO

from ..errors import InputError
from ..parallel import ENDINGS

# New objects between two searches for cycles. At Python's 700, the searches through the modules
# being imported and the columns of a long table take a tenth of an audit's time.
_UNSEARCHED = 100_000


class Ended(BaseException):
    """A signal asked the process to end. Like Ctrl-C, this lets every ``finally`` run first."""

    def __init__(self, number: int) -> None:
        self.number = number


class _Stream:
    """Stdout or stderr. Once its reader has gone the rest is dropped, and the command goes on.

    Any other failure to write is an ``InputError``, if the stream has a ``name`` for that.
    """

    def __init__(self, stream: TextIO, name: str | None) -> None:
        self._stream, self._name = stream, name
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._watched():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._watched():
            self._stream.flush()

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # What is still buffered would fail again as Python exits.
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._name and not isinstance(error, BrokenPipeError):
                reason = str(error.strerror or error).lower()
                raise InputError(f"{self._name} cannot be written: {reason}") from None


@contextmanager
def guarded_process() -> Iterator[None]:
    """Within this, the streams are ``_Stream``s, and SIGTERM and SIGHUP raise ``Ended``."""
    with ExitStack() as stack:
        stack.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(_UNSEARCHED)
        output: Any = _Stream(sys.stdout or io.StringIO(), "the output")
        messages: Any = _Stream(sys.stderr or io.StringIO(), None)
        stack.enter_context(redirect_stdout(output))
        stack.enter_context(redirect_stderr(messages))
        for number in ENDINGS:
            if signal.getsignal(number) == signal.SIG_DFL:  # not under nohup, for instance
                with suppress(ValueError):  # only the main thread has signals
                    stack.callback(signal.signal, number, signal.signal(number, _end))
        yield


def _end(number: int, _frame: object) -> NoReturn:
    for ending in ENDINGS:  # a second signal must not cut the clearing up short
        if signal.getsignal(ending) is _end:
            signal.signal(ending, lambda *_: None)
    raise Ended(number)
