"""``tafelwerk correct``"""

import sys
from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """examples:
  tafelwerk correct logs.csv --check 'log = log10(n)' -o logs-corrected.csv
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
        required=True,
        metavar="OUT",
        help="the corrected file, or a folder for a work with several; an ending such as .md "
        "or .tex converts the table",
    )
    options.add_table_options(parser)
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

    correction = correct(arguments.target, arguments.output, **options.keywords(correct, arguments))
    sys.stdout.write(correction.render(arguments.format))
    return 0
