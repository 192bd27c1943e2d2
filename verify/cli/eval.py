"""``tafelwerk eval``"""

import sys
from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """examples:
  tafelwerk eval 'besseljzero(0, 1)' --digits 50
  tafelwerk eval 'encke.roots(m, -q)' --let 'm=[9,902 1264]' --let 'q=32° 53′ 28″,5'"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA")
    options.add_let(parser)
    options.add_digits(parser)
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..audits.evaluate import evaluate

    result = evaluate(arguments.formula, arguments.let, digits=arguments.digits)
    format = options.chosen_format(arguments)
    options.emit(arguments, result.render(format))
    if (result.doubt or result.by_arb) and format in ("text", "csv"):
        print(result.assurance, file=sys.stderr)
    return 0
