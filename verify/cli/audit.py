"""``tafelwerk audit``"""

from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """examples:
  tafelwerk audit book.html
  tafelwerk audit encke
  tafelwerk audit logs.csv --check 'log = log10(n)'
  tafelwerk audit chords.tsv --join chord=p,min,sec --check 'chord = 120*sind(arc/2)'
  tafelwerk audit sun.tsv --check 'decl = asind(sind(x)*sind(eps))' --fit eps=23.5"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="TARGET",
        help="a bundled work or table, a description, a folder of them, or a data "
        "file (default: a summary of every bundled work)",
    )
    options.add_table_options(parser)
    options.add(parser, "--all", "list the exact cells too, and the counter-examples to formulas")
    options.add(parser, "--errata", 'list only the findings, as "for ... read ..."')
    options.add(
        parser,
        "--strict",
        "exit with status 1 if there are findings, or a formula does not fit its column",
    )
    options.add(parser, "--save FILE.toml", "save the checks, or the laws found, as a description")
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..audits.audit import audit
    from ..audits.report import Overview

    result = audit(
        *arguments.targets, **options.keywords(audit, arguments), all_cells=arguments.all
    )
    chosen = options.chosen_format(arguments)
    in_full = arguments.targets or arguments.all or arguments.errata or arguments.output
    if in_full or chosen != "text":
        report = result.render(chosen, errata=arguments.errata)
    else:
        report = Overview(result).render()
    options.emit(arguments, report, result.inputs)
    return int(arguments.strict and bool(result.findings or result.misfits))
