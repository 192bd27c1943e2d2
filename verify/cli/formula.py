"""``tafelwerk formula``"""

from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """symbols may be typed in ASCII: r' or rp for r′, tau0 for τ₀, dx/dt for a derivative

examples:
  tafelwerk formula grunert
  tafelwerk formula grunert 'IV (21), F'
  tafelwerk formula grunert 'IV (21), F' --let eps=0.6 --let U=0.4 --let V=2 --digits 50"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("work", metavar="WORK", help="a bundled work or a description")
    parser.add_argument(
        "place", nargs="?", metavar="PLACE", help="the book's number; without it, all are listed"
    )
    options.add_let(parser)
    options.add(parser, "--as-printed", "evaluate a misprinted formula as it stands")
    options.add_digits(parser)
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..audits.equations import formula
    from ..audits.targets import resolve

    inputs = [str(path) for part in resolve(arguments.work) for path in part.inputs]
    options.check_outputs(arguments, inputs)
    keywords = options.keywords(formula, arguments)
    result = formula(arguments.work, arguments.place, arguments.let, **keywords)
    options.emit(arguments, result.render(options.chosen_format(arguments)), inputs)
    return 0
