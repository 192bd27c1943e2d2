"""The commands, and the parser of their arguments."""

import argparse
import re
from importlib import import_module
from typing import NoReturn

from ..errors import InputError

COMMANDS = {
    "show": "list the tables in a file, or print one as it is read",
    "audit": "recompute printed values and report the wrong ones",
    "correct": "write a table with its misprints corrected",
    "collate": "compare several witnesses of a table, and write its edition",
    "generate": "compute a table in a given notation",
    "scan": "read a table from images of its pages, and report its errata",
    "eval": "evaluate a formula to any number of digits",
    "formula": "list a work's equations by their numbers, or evaluate one",
    "list": "name the bundled works, the parts of one, or the functions",
    "orbit": "find an ellipse from four observations (Klinkerfues)",
    "proximity": "find all closest points of two orbits, and their MOID (Grunert)",
    "lunar": "run Oppolzer's lunar theory",
    "vectors": "write test vectors for a port of a formula",
    "check-port": "measure a port's error against test vectors",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def make_parser(chosen: str | None) -> _Parser:
    parser = _Parser(
        prog="tafelwerk",
        description="Recompute printed tables at any precision, find their misprints, "
        "and write them corrected.",
        epilog="Exit status: 0 when the job ran; 1 for findings under 'audit --strict' or a port "
        "over its limit; 2 for bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary[0].upper() + summary[1:] + ".",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if name == chosen:
            module = import_module("." + name.replace("-", "_"), __package__)
            module.configure(command)
            command.epilog = getattr(module, "EXAMPLES", None)
            command.set_defaults(run_command=module.run)
            # A formula or a number may begin with a minus sign and still be no option.
            command._negative_number_matcher = re.compile("^-[^-]")
    return parser
