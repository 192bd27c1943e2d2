"""``tafelwerk list``"""

from argparse import ArgumentParser, Namespace

from ..errors import InputError
from . import options


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "work", nargs="?", metavar="WORK", help="a bundled work or a description: list its parts"
    )
    options.add(parser, "--functions", "list the functions of the formula language instead")
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..audits.listing import list_functions, list_works

    if arguments.functions and arguments.work:
        raise InputError("--functions goes without a work")
    table = list_functions() if arguments.functions else list_works(arguments.work)
    options.emit(arguments, table.render(options.chosen_format(arguments)), table.inputs)
    return 0
