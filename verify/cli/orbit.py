"""``tafelwerk orbit``"""

from argparse import ArgumentParser, Namespace

from . import options

EXAMPLES = """The table has four rows and the columns t (days), longitude, latitude (blank where
missing), earth_longitude, and earth_distance or log_earth_distance. The latitudes of rows 2
and 3, or of rows 1 and 4, are needed. For equatorial places the angles are headed
right_ascension, declination, earth_right_ascension and earth_declination.

examples:
  tafelwerk orbit bellona.tsv --epoch 0
  tafelwerk orbit bellona.tsv --first gauss --hypotheses
  tafelwerk orbit bellona.tsv --method outer --light-time --format json"""


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the table of four observations")
    add(
        "--method",
        choices=("gauss", "neighbours", "middle", "outer"),
        help="default: gauss if the middle latitudes are there, else outer",
    )
    add(
        "--first",
        choices=("gauss", "bruhns", "two-radii", "three-radii", "four-radii"),
        default="bruhns",
        help="the first hypothesis (default bruhns); the orbit does not depend on it",
    )
    add("--hypotheses", action="store_true", help="show each hypothesis as the book sets it out")
    add("--light-time", action="store_true", help="take the light time off the times")
    add("--epoch", metavar="T", help="of the mean anomaly, counted like t (default: the first t)")
    add("--obliquity", metavar="ANGLE", help="refer equatorial data's elements to this ecliptic")
    add("--solution", type=int, default=1, metavar="N", help="which orbit, where several fit")
    add("--estimate", metavar="AU", help="follow only the root from this distance to the Sun")
    add("--min-separation", metavar="ANGLE", help="refuse closer longitudes (default 1′)")
    add("--max-hypotheses", type=int, metavar="N", help="give up after so many hypotheses")
    options.add_notation(parser)
    add("--sheet", metavar="NAME", help="the sheet of an xlsx workbook")
    options.add_digits(parser)
    options.add_output(parser, options.ALL_FORMATS)


def run(arguments: Namespace) -> int:
    from ..works.orbit import orbit

    options.check_outputs(arguments, [arguments.file])
    report = orbit(arguments.file, **options.keywords(orbit, arguments))
    options.emit(arguments, report.render(options.chosen_format(arguments)), report.inputs)
    return 0
