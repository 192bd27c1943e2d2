"""``tafelwerk scan``"""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import mkstemp

from ..errors import InputError
from . import options

EXAMPLES = """examples:
  tafelwerk scan page.png --over n=1:100:1 --check 'log = log10(n)' --like log=0.30103 \\
      -o logs.tsv --report logs.html
  tafelwerk scan book.pdf --pages 12-13 --over n=100:199:1 --over d=0:9:1 \\
      --check 'log = log10(n + d/10)' --like 2.0043 --transcription keyed.csv"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "images",
        nargs="+",
        metavar="PAGE",
        help="PNG, JPEG, TIFF or PDF files, in the table's order",
    )
    for name, form, summary in (
        ("over", "NAME=START:STOP:STEP", "the rows; given again, the columns of a two-way table"),
        ("check", "'COLUMN = FORMULA'", "what a column should equal; repeat for more columns"),
        ("like", "[COLUMN=]CELL", "a cell of the column, for its notation and places"),
        ("join", "NAME=COL,COL,COL", "read several columns of the transcription as one value"),
    ):
        options.add_repeated(parser, f"--{name} {form}", summary)
    options.add_notation(parser)
    options.add_let(parser)
    options.add(parser, "--tolerance N", "as in audit (default 1)", type=int, default=1)
    options.add(parser, "--pages 3,5-7", "which pages of a PDF or TIFF file")
    options.add(parser, "--rotate DEGREES", "turn clockwise: 90, 180 or 270", type=int, default=0)
    options.add(
        parser, "--crop LEFT,TOP,RIGHT,BOTTOM", "read only this part; in percent of the page"
    )
    options.add(
        parser,
        "--transcription FILE",
        "a data file or description: say of each of its findings what the page shows",
    )
    options.add(parser, "--report FILE.html", "also write the report with the cells' pictures")
    options.add_output(parser, ("text", "tsv", "csv", "markdown", "json", "latex", "html"))


def run(arguments: Namespace) -> int:
    from ..files import write_file
    from ..scans.result import Refusal
    from ..scans.scanning import scan

    given = [*arguments.images, *filter(None, [arguments.transcription])]
    options.check_outputs(arguments, given, "report")
    output = None if arguments.output == "-" else arguments.output
    try:
        result = scan(*arguments.images, **options.keywords(scan, arguments))
    except Refusal as refusal:
        path = _picture_path(arguments.report or output)
        write_file(path, refusal.picture, given)
        raise InputError(f"{refusal}. The grid that was tried is in {path}") from None
    format = options.chosen_format(arguments)
    options.emit(arguments, result.render(format), result.inputs)
    if arguments.report:
        write_file(arguments.report, result.render("html"), result.inputs)
    if output or format in ("tsv", "csv"):
        print(result.render(), end="", file=sys.stdout if output else sys.stderr)
    return 0


def _picture_path(output: str | None) -> Path:
    if output and (os.path.isfile(output) or not os.path.exists(output)):
        return Path(output).with_suffix(".grid.png")
    handle, name = mkstemp(".grid.png", "tafelwerk-")
    os.close(handle)
    return Path(name)
