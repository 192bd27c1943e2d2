"""``tafelwerk show``"""

from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """examples:
  tafelwerk show book.tex
  tafelwerk show book.tex --table 'Table IV.' --columns u,_,log_sinh
  tafelwerk show book.tex --table 3 --why
  tafelwerk show book.html --table 12 -o table.csv"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a data file or a whole book")
    options.add_reading(parser)
    parser.add_argument(
        "--why",
        action="store_true",
        help="print each guess about headers, panels and notation, with its evidence",
    )
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..audits.show import show

    contents = show(arguments.file, **options.keywords(show, arguments))
    options.emit(arguments, contents.render(options.chosen_format(arguments)), [arguments.file])
    return 0
