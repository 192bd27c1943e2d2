"""``tafelwerk list``"""

from argparse import ArgumentParser, Namespace

from . import options


def configure(parser: ArgumentParser) -> None:
    options.add(parser, "--functions", "list the functions of the formula language instead")
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..audits.listing import list_functions, list_works

    table = list_functions() if arguments.functions else list_works()
    options.emit(arguments, table.render(options.chosen_format(arguments)))
    return 0
