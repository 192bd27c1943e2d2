"""``tafelwerk check-port``"""

import shlex
from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """A command gets one line per vector on stdin: the inputs, with spaces between them.
Its output, like a results file, has one line per vector: decimal, hexadecimal or Fortran floats.

examples:
  tafelwerk check-port vectors.csv results.txt --max-ulp 2
  tafelwerk check-port vectors.csv --run ./port --max-ulp 4 --scaled --plot errors.png
  tafelwerk check-port kepler/eccentric-anomaly --run ./solver --period '2*pi'"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "vectors", metavar="VECTORS", help="a vectors file, or the name of a ready-made set"
    )
    parser.add_argument("results", nargs="?", metavar="RESULTS", help="the port's results")
    options.add(parser, "--run 'COMMAND'", "run this in the shell for the results")
    options.add(
        parser,
        "--max-ulp N",
        "exit with status 1 if an error is over N units in the last place",
        type=float,
    )
    options.add(
        parser,
        "--scaled",
        "multiply that limit by each value's condition number, where it is above 1",
    )
    options.add(
        parser,
        "--floor X",
        "measure values smaller than X in units of X's last place: an absolute error",
        type=float,
        default=0,
    )
    options.add_repeated(
        parser,
        "--period [NAME=]PERIOD",
        "whole turns are no error, in all results or in the one named: 2*pi, node=360",
    )
    options.add(
        parser,
        "--timeout SECONDS",
        "the time limit of the command (default 30)",
        type=float,
        default=30,
    )
    options.add(parser, "--plot FILE", "draw the error against the inputs: .png, .svg or .pdf")
    options.add_digits(parser)
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..output.pictures import picture_format
    from ..ports import check_port

    inputs = [name for name in (arguments.vectors, arguments.results) if name]
    if arguments.plot:
        picture_format(arguments.plot)
    options.check_outputs(arguments, [*inputs, *_words(arguments.run or "")])
    keywords = options.keywords(check_port, arguments)
    report = check_port(arguments.vectors, arguments.results, **keywords)
    if arguments.plot:
        report.plot(arguments.plot)
    options.emit(arguments, report.render(options.chosen_format(arguments)), inputs)
    return int(not report.within_limits)


def _words(command: str) -> list[str]:
    """A file that the command names, the port itself for instance, is an input too."""
    try:
        return shlex.split(command)
    except ValueError:
        return command.split()
