"""``tafelwerk generate``"""

import sys
from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """examples:
  tafelwerk generate 'log10(sind(x))' --over x=30:31:10′ --like '9,6990'
  tafelwerk generate encke/minus --step 10′ --places 7"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="FORMULA|TABLE",
        help="a formula, or 'HEADER = FORMULA'; or one described table, to be recomputed",
    )
    options.add_repeated(
        parser,
        "--over NAME=START:STOP:STEP",
        "an argument's range, the stop included; repeat for more arguments",
    )
    options.add(parser, "--like CELL", "a printed number whose notation and places the values take")
    options.add(
        parser,
        "--notation WORDS",
        "how to read --like, for instance decimal, logarithm or truncated",
    )
    options.add_let(parser)
    options.add_recomputing(parser)
    options.add(parser, "--order N", "extend a table of series to this order", type=int)
    options.add_jobs(parser)
    options.add_digits(parser)
    options.add_output(parser, (*options.ALL_FORMATS, "tsv"))


def run(arguments: Namespace) -> int:
    from ..audits.generate import generate

    table = generate(arguments.source, **options.keywords(generate, arguments))
    format = options.chosen_format(arguments)
    options.emit(arguments, table.render(format), table.inputs)
    for note in table.notes if format in ("csv", "tsv") else ():
        print(note, file=sys.stderr)
    return 0
