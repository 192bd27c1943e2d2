"""``tafelwerk lunar``"""

from argparse import ArgumentParser, Namespace

from ..works.lunar import ORDER, REAL_MOON, TERMS, lunar
from . import options

_CONSTANTS = {
    "m": "the Sun's mean motion over the Moon's sidereal one",
    "e": "the Moon's mean eccentricity, as Oppolzer defines it",
    "e1": "the Sun's eccentricity",
    "i": "the mean inclination, in degrees",
    "ratio": "a/a1, the Moon's semi-axis over the Sun's",
}

EXAMPLES = """The defaults are the real Moon's. The order decides how many digits are right: each
order adds about one, and doubles the time. --digits only limits how many are shown.

examples:
  tafelwerk lunar
  tafelwerk lunar --order 7 --terms 30
  tafelwerk lunar --e 0 --i 0 --e1 0 --ratio 0 --order 16      (Hill's case)"""


def configure(parser: ArgumentParser) -> None:
    for name, meaning in _CONSTANTS.items():
        parser.add_argument(
            f"--{name}",
            default=REAL_MOON[name],
            metavar="X",
            help=f"{meaning} (default %(default)s)",
        )
    options.add(
        parser,
        "--order N",
        "keep the terms up to this order of smallness, from 4 (default %(default)s)",
        type=int,
        default=ORDER,
    )
    options.add(
        parser,
        "--terms N",
        "list the N largest inequalities of each coordinate (default %(default)s)",
        type=int,
        default=TERMS,
    )
    options.add(
        parser,
        "--plain",
        "his approximations without acceleration; they do not settle for the real Moon",
    )
    options.add_digits(parser)
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    options.check_outputs(arguments)
    report = lunar(**options.keywords(lunar, arguments))
    options.emit(arguments, report.render(options.chosen_format(arguments)))
    return 0
