"""``tafelwerk correct``"""

import sys
from argparse import ArgumentParser, Namespace

from ..errors import InputError
from . import options

EXAMPLES = """examples:
  tafelwerk correct logs.csv --check 'log = log10(n)' -o logs-corrected.csv
  tafelwerk correct logs.csv --check 'log = log10(n)' --propose fixes.csv
  tafelwerk correct encke -o encke-corrected
  tafelwerk correct encke/minus --step 10′ --places 7 -o finer.tsv"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "target",
        metavar="TARGET",
        help="a bundled work or table, a description, or a data file with --check",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="the corrected file, or a folder for a work with several; an ending such as .md "
        "or .tex converts the table",
    )
    options.add_table_options(parser)
    options.add(parser, "--unsafe", "also make the fixes that the evidence does not fully support")
    options.add(parser, "--propose FILE.csv", "list every fix, with a column in which to accept it")
    options.add(parser, "--accept FILE.csv", "make exactly the fixes that this list accepts")
    options.add(
        parser, "--round-all", "round every cell correctly, also those that are only a unit off"
    )
    options.add(
        parser,
        "--misprints-only",
        "correct just the slips that the author did not carry on; leave his computation",
    )
    options.add_recomputing(parser)
    parser.add_argument(
        "--format",
        choices=options.ALL_FORMATS,
        default="text",
        help="of the list of changes, which goes to stdout (default text)",
    )


def run(arguments: Namespace) -> int:
    from ..audits.correct import correct

    if arguments.output is None and arguments.propose is None:
        raise InputError("name the corrected file with -o, or a list of fixes with --propose")
    correction = correct(arguments.target, arguments.output, **options.keywords(correct, arguments))
    sys.stdout.write(correction.render(arguments.format))
    return 0
