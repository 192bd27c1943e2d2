"""Spreading work over processes, and showing its progress on a terminal."""

import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any, TypeVar

from .errors import InputError

T = TypeVar("T")
R = TypeVar("R")

START = "fork" if sys.platform == "linux" else "spawn"
ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
"""The signals that ask a process to end."""

_BATCH = 200  # rows for one worker; fewer would not pay for sending them
_UNGUARDED = 86  # the exit status of a worker that was made to start workers of its own


@contextmanager
def held_signals() -> Iterator[None]:
    """Ctrl-C and the endings wait until after this, so that a process is never half started."""
    received: list[int] = []
    try:
        with ExitStack() as stack:
            for number in (signal.SIGINT, *ENDINGS):
                if callable(signal.getsignal(number)):
                    with suppress(ValueError):  # only the main thread has signals
                        before = signal.signal(number, lambda n, _: received.append(n))
                        stack.callback(signal.signal, number, before)
            yield
    finally:
        for number in received[:1]:
            signal.raise_signal(number)


def with_progress(
    items: Iterable[T], label: str, total: int | None = None, *, shown: bool = True, scale: int = 1
) -> Iterable[T]:
    """The items, with a bar on stderr if that is a terminal and they take more than a second."""
    if not (shown and sys.stderr.isatty()):
        return items
    from tqdm import tqdm

    return tqdm(items, label, total, leave=False, delay=1, unit_scale=scale if scale > 1 else False)


def in_batches(
    function: Callable[[Sequence[int]], list[R]], rows: Sequence[int], label: str, options: Any
) -> Iterator[R]:
    """The results for some rows, in order, with the ``jobs`` and ``progress`` of the options."""
    batches = [rows[start : start + _BATCH] for start in range(0, len(rows), _BATCH)]
    done = parallel_map(function, batches, max(1, min(options.jobs, len(batches))))
    for batch in with_progress(done, label, len(batches), shown=options.progress, scale=_BATCH):
        yield from batch


def parallel_map(function: Callable[[T], R], items: Iterable[T], jobs: int) -> Iterator[R]:
    """``map``, in order, over at most ``jobs`` processes. If one dies, the work ends.

    Pickling rounds an ``mpf`` to the receiver's precision, and a worker starts at 15 digits: send
    the precision along, and pass numbers as strings or fractions.
    """
    if jobs == 1:
        yield from map(function, items)
        return
    from multiprocessing.connection import wait

    workers: list[_Worker] = []
    busy: dict[Any, tuple[_Worker, int]] = {}  # by connection, with the number of the item
    done: dict[int, tuple[Any, Exception | None]] = {}
    waiting, due = enumerate(items), 0

    def assign(worker: _Worker, number: int, item: T) -> None:
        worker.send(item)
        busy[worker.connection] = worker, number

    try:
        first = list(islice(waiting, jobs))
        for _ in first:
            workers.append(_Worker(function, workers))
        for worker, task in zip(workers, first, strict=True):
            if START != "fork":  # not with the process, whose start would wait for a dead reader
                worker.send(function)
            assign(worker, *task)
        while busy:
            for connection in wait(list(busy)):
                worker, number = busy.pop(connection)
                done[number] = worker.receive()
                for task in islice(waiting, 1):
                    assign(worker, *task)
            while due in done:
                result, error = done.pop(due)
                if error:
                    raise error
                yield result
                due += 1
    finally:
        for worker in workers:
            worker.end()


class _Worker:
    """A process that answers each item with ``(result, exception)``."""

    def __init__(self, function: Callable[[Any], Any], others: list["_Worker"]) -> None:
        from multiprocessing import get_context

        context: Any = get_context(START)
        try:
            self.connection, theirs = context.Pipe()
            ours = [worker.connection for worker in (*others, self)]
            inherited = (function, ours) if START == "fork" else (None, [])
            self.process = context.Process(target=_serve, args=(theirs, *inherited), daemon=True)
            self.process.start()
        except OSError as error:
            raise InputError(f"--jobs: a process cannot be started: {error.strerror}") from None
        except RuntimeError as error:
            if "bootstrapping" not in str(error):
                raise
            # This is itself a worker, which ran the caller's script again while importing it.
            raise SystemExit(_UNGUARDED) from None
        theirs.close()

    def send(self, message: Any) -> None:
        try:
            self.connection.send(message)
        except OSError:
            raise self._died() from None

    def receive(self) -> Any:
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            raise self._died() from None

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()

    def _died(self) -> InputError:
        self.process.join(5)
        status = self.process.exitcode or 0
        if status == _UNGUARDED:
            return InputError(
                "with jobs above 1, each worker imports your script anew; put the script's work "
                "under the line: if __name__ == '__main__':"
            )
        how = signal.strsignal(-status) if status < 0 else f"status {status}"
        return InputError(
            f"a worker process died ({how}), so the work was stopped; if memory ran out, "
            "use fewer --jobs"
        )


def _serve(connection: Any, function: Callable[[Any], Any] | None, parents_ends: list[Any]) -> None:
    from traceback import format_exc

    # Ctrl-C is left to the parent, which ends the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in ENDINGS:
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    for end in parents_ends:
        end.close()  # or the parent's death would go unnoticed
    with suppress(EOFError, ConnectionError):
        work = function or connection.recv()
        while True:
            item = connection.recv()
            try:
                answer: tuple[Any, Exception | None] = work(item), None
            except Exception as error:
                if not isinstance(error, InputError):
                    error.add_note(f"In the worker:\n{format_exc()}")
                answer = None, error
            connection.send(answer)
