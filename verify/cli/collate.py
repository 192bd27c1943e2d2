"""``tafelwerk collate``"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..errors import InputError
from . import options

EXAMPLES = """examples:
  tafelwerk collate first.tsv second.xlsx third.tex --check 'chord = 120*sind(arc/2)'
  tafelwerk collate V=venice.tsv P=paris.tsv -o edition.tex
  tafelwerk collate keyed.csv rekeyed.csv -o edition.csv"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="[SIGLUM=]FILE",
        help="two witnesses or more; by default they are called A, B, C ...",
    )
    options.add_checking(parser)
    options.add_output(parser, (*options.ALL_FORMATS, "tsv"))


def run(arguments: Namespace) -> int:
    from ..audits.collation import collate

    if Path(arguments.output or "").suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{arguments.output}: an edition is no workbook; write .csv or .tsv")
    result = collate(*arguments.files, **options.keywords(collate, arguments))
    options.emit(arguments, result.render(options.chosen_format(arguments)), result.inputs)
    return 0
