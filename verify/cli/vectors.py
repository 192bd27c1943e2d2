"""``tafelwerk vectors``"""

import sys
from argparse import ArgumentParser, Namespace

from ..errors import InputError
from . import options

EXAMPLES = """values of --over (ends and values are formulas, and may use the other names):
  x=0:2*pi         evenly at random
  x=1e-9:1:log     at random, evenly in the logarithm
  n=0..20          whole numbers at random
  e=0,0.5,1-eps    one of these

examples:
  tafelwerk vectors 'besselj(n, x)' --over n=0..10 --over x=0:50 --count 500 -o bessel.csv
  tafelwerk vectors grunert 'IV (21), F' --over eps=0:0.9 --over W=-1:1 --over V=-1:1
  tafelwerk vectors --list
  tafelwerk vectors WORK/SET -o vectors.json"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "target",
        nargs="?",
        metavar="FORMULA",
        help="a formula, the name of a ready-made set, a set's TOML file, or a work",
    )
    parser.add_argument(
        "place", nargs="?", metavar="PLACE", help="after a work: the number of one of its equations"
    )
    options.add(parser, "--as-printed", "with a PLACE: take a misprinted formula as it stands")
    options.add_repeated(
        parser, "--over NAME=LOW:HIGH", "the values of one input; repeat for more inputs"
    )
    options.add(parser, "--count N", "how many vectors (default 100, or the set's own)", type=int)
    options.add(parser, "--seed N", "of the random points (default 1)", type=int, default=1)
    parser.add_argument(
        "--type",
        choices=("binary64", "binary32"),
        default="binary64",
        help="the port's numbers (default binary64)",
    )
    options.add(parser, "--list", "name the ready-made sets")
    options.add_digits(parser)
    options.add_jobs(parser)
    options.add_output(parser, ("csv", "json"))


def run(arguments: Namespace) -> int:
    from ..ports import vectors

    if arguments.list:
        options.emit(arguments, _sets())
        return 0
    if arguments.target is None:
        raise InputError("name a formula or a ready-made set; 'tafelwerk vectors --list' has those")
    options.check_outputs(arguments, [arguments.target])
    target, inputs = arguments.target, [arguments.target]
    if arguments.place is not None:
        from ..audits.equations import formula
        from ..audits.targets import resolve

        inputs = [path for part in resolve(target) for path in part.inputs]
        target = formula(target, arguments.place, as_printed=arguments.as_printed)
    elif arguments.as_printed:
        raise InputError("--as-printed goes with a work and a place")
    made = vectors(target, arguments.over, **options.keywords(vectors, arguments))
    options.emit(arguments, made.render(options.chosen_format(arguments)), inputs)
    if "left_out" in made.about:
        print(f"tafelwerk: left out {made.about['left_out']}", file=sys.stderr)
    return 0


def _sets() -> str:
    from ..output.document import Grid, render
    from ..ports.sets import bundled_sets, load_set

    sets = [load_set(path, name) for name, path in bundled_sets().items()]
    rows = [[one.name, str(sum(one.shares(None))), one.title] for one in sets]
    return render([Grid(["set", "rows", "title"], rows, "lrl")], "text")
