"""Options that several commands share, and where their output goes."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError

FORMATS = ("text", "markdown", "csv", "json")
ALL_FORMATS = (*FORMATS, "latex", "html")


def add(parser: ArgumentParser, usage: str, summary: str, **more: Any) -> None:
    """An option with a value, as ``--step STEP``, or a switch."""
    flag, _, value = usage.partition(" ")
    kind: dict[str, Any] = {"metavar": value} if value else {"action": "store_true"}
    parser.add_argument(flag, help=summary, **kind, **more)


def add_repeated(parser: ArgumentParser, usage: str, summary: str) -> None:
    add(parser, usage, summary, action="append", default=[])


def keywords(function: Callable[..., Any], arguments: Namespace) -> dict[str, Any]:
    """The options that are keywords of a public function, which names them alike."""
    from inspect import signature

    said = vars(arguments) | {"fast": not getattr(arguments, "no_fast", False), "progress": True}
    named = signature(function).parameters.values()
    return {p.name: said[p.name] for p in named if p.kind is p.KEYWORD_ONLY and p.name in said}


def add_digits(parser: ArgumentParser) -> None:
    add(
        parser,
        "--digits N",
        "significant digits of the computed values (default 30)",
        type=int,
        default=30,
    )


def add_jobs(parser: ArgumentParser) -> None:
    add(parser, "--jobs N", "spread the work over N processes", type=int, default=1)


def add_notation(parser: ArgumentParser) -> None:
    add_repeated(
        parser,
        "--notation [COLUMN=]WORDS",
        "how to read one column, or all: decimal, logarithm, plus-ten, by-logarithm, angle, "
        "time, base60, fraction or roman; comma or point (the decimal mark); truncated or rounded; "
        "blocks or full; carried-signs or own-signs; floats or all-figures",
    )


def add_let(parser: ArgumentParser) -> None:
    add_repeated(
        parser,
        "--let NAME=VALUE",
        "the value of a name: a number in any notation, or a formula; repeat for more",
    )


def add_output(parser: ArgumentParser, formats: Sequence[str] = FORMATS) -> None:
    parser.add_argument(
        "--format",
        choices=formats,
        help=f"default: by the ending of the -o file, else {formats[0]}",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write here instead of to stdout")
    parser.set_defaults(formats=formats)


def add_reading(parser: ArgumentParser) -> None:
    """The options that say which table of a file is read, and how."""
    add(
        parser,
        "--table T",
        "which table of the file: its number in 'tafelwerk show', or words of its caption",
    )
    add(parser, "--sheet NAME", "the sheet of a workbook")
    add(
        parser,
        "--columns A,_,B",
        "names for the first columns of a panel, by position; _ names none",
    )
    add(parser, "--panels N", "how many panels stand side by side", type=int)
    add(parser, "--encoding NAME", "of a text file, such as cp1251")


def add_checking(parser: ArgumentParser) -> None:
    """The options that say how a table is read, and what it should equal."""
    add_repeated(
        parser,
        "--check 'COLUMN = FORMULA'",
        "what a column of a data file should equal; repeat for more columns. Without it, "
        "each column is checked by its differences",
    )
    add_repeated(
        parser,
        "--join NAME=COL,COL,COL",
        "read several columns as one value, in base 60 or as in A=l,s:20,d:12",
    )
    add_notation(parser)
    add(parser, "--across NAME", "the argument that runs across the header of a two-way table")
    add_reading(parser)
    add_let(parser)
    add_repeated(
        parser,
        "--fit NAME[=START]",
        "a constant of the formulas to estimate from the table; repeat for more",
    )
    add_repeated(parser, "--rounded X,Y", "these inputs are rounded to their last place")
    add_repeated(parser, "--exact X,Y", "these inputs are exact as printed")
    add(
        parser,
        "--tolerance N|auto",
        "units from the correctly rounded value that count as rounding (default 1); auto "
        "judges by each column's own scatter, and is the default with --fit",
        type=lambda text: int(text) if text.lstrip("+-").isdecimal() else text,
    )


def add_table_options(parser: ArgumentParser) -> None:
    add_checking(parser)
    add(parser, "--no-fast", "recompute every cell with mpmath, without the quick passes")
    add_jobs(parser)
    add_digits(parser)


def add_recomputing(parser: ArgumentParser) -> None:
    add(parser, "--step STEP", "recompute the table at this step of its argument: 0.01, 1/6, 10′")
    add(
        parser,
        "--places N",
        "compute to N decimal places; a table's angles gain as many as its decimals do",
        type=int,
    )


def chosen_format(arguments: Namespace) -> str:
    from ..output.tabulation import ENDINGS

    ending = Path(arguments.output or "").suffix.lower()
    implied = ENDINGS.get(ending, ending[1:])
    return str(
        arguments.format or (implied if implied in arguments.formats else arguments.formats[0])
    )


def check_outputs(
    arguments: Namespace, inputs: Iterable[str | None] = (), second: str = "plot"
) -> None:
    """Before work that may be long: refuse an -o or --plot file that could not be written."""
    from ..files.storage import refuse_overwriting

    sources = [name for name in inputs if name]
    given = (arguments.output, getattr(arguments, second, None))
    outputs = [name for name in given if name and name != "-"]
    for name in outputs:
        refuse_overwriting(name, sources)
        if os.path.isdir(name):
            raise InputError(f"{name}: cannot be written: is a directory")
        if not os.path.isdir(os.path.dirname(name) or "."):
            raise InputError(f"{name}: cannot be written: no such file or directory")
    if len({os.path.realpath(name) for name in outputs}) < len(outputs):
        raise InputError(f"{outputs[0]}: -o and --{second} name the same file")


def emit(arguments: Namespace, text: str, inputs: Iterable[str | Path] = ()) -> None:
    """Print a result, or write it to the -o file: atomically, and never over an input."""
    if arguments.output in (None, "-"):
        sys.stdout.write(text)
        sys.stdout.flush()
    else:
        from ..files import write_file

        write_file(arguments.output, text, inputs)
