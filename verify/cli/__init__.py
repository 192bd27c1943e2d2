"""The command line. A command's module is imported only when it is run, so that help is quick.

Each has ``configure(parser)`` and ``run(arguments) -> exit status``; perhaps ``EXAMPLES``.
"""

import errno
import sys
from collections.abc import Sequence

from ..errors import InputError, quoted
from .commands import make_parser
from .process import Ended, guarded_process

__all__ = ["main"]

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    with guarded_process():
        try:
            status = _run(sys.argv[1:] if argv is None else argv)
            sys.stdout.flush()
            return status
        except InputError as error:
            message, status = str(error), 2
        except KeyboardInterrupt:
            message, status = "interrupted", 130
        except Ended as ended:
            message, status = "terminated", 128 + ended.number
        except OSError as error:
            if error.errno not in _NO_ROOM:
                raise
            file = error.filename or "a temporary file"
            message, status = f"{file} cannot be written: {str(error.strerror).lower()}", 2
        print(f"tafelwerk: {message}", file=sys.stderr, flush=True)
        return status


def _run(words: Sequence[str]) -> int:
    parser = make_parser(words[0] if words else None)
    try:
        arguments, unknown = parser.parse_known_args(words)
    except SystemExit as done:  # --help
        return int(done.code or 0)
    if unknown:
        where = " ".join(filter(None, ["tafelwerk", arguments.command, "--help"]))
        raise InputError(f"unrecognized arguments: {quoted(' '.join(unknown))}; see '{where}'")
    if arguments.version:
        from ..version import version

        print(f"tafelwerk {version()}")
    elif arguments.command is None:
        parser.print_help()
    else:
        return int(arguments.run_command(arguments))
    return 0
