"""``tafelwerk proximity``"""

from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """An orbit is q=..,e=..,i=..,node=..,peri=.. with angles in degrees, 0 if left out. a
may stand for q, and peri_ecliptic (Grunert's angle, measured in the ecliptic) for peri. A table of
pairs has the columns q1, e1, i1, node1, peri1, q2, ...; a table of orbits has q, e, i, node, peri.
JPL's headers (om, w) and the MPC's (Peri., Node, Incl.) are read too, and so is MPCORB.DAT.

examples:
  tafelwerk proximity q=0.585,e=0.415,i=0,node=0,peri=8 q=0.462,e=0.615,i=80,node=0,peri=176
  tafelwerk proximity a=1,e=0.0167,peri=103 q=0.9,e=1,i=40,node=20,peri=30 --plot comet.svg
  tafelwerk proximity pairs.csv --jobs 4 -o moids.csv
  tafelwerk proximity a=1,e=0.0167,peri=103 comets.csv"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="ORBIT|FILE", help="an orbit, or a table of pairs")
    parser.add_argument(
        "second",
        nargs="?",
        metavar="ORBIT|FILE",
        help="the other orbit, or a table of orbits to compare the first with",
    )
    options.add(parser, "--all", "for a table, list every stationary point of each pair")
    options.add(parser, "--plot FILE", "draw the orbits and their proximities: .png, .svg or .pdf")
    options.add_notation(parser)
    options.add(parser, "--sheet NAME", "the sheet of an xlsx workbook")
    options.add_jobs(parser)
    options.add_digits(parser)
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..works.proximity import proximity

    options.check_outputs(arguments, (arguments.first, arguments.second))
    chosen = options.keywords(proximity, arguments)
    report = proximity(arguments.first, arguments.second, **chosen, all_points=arguments.all)
    options.emit(arguments, report.render(options.chosen_format(arguments)), report.inputs)
    return 0
