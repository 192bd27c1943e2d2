"""The reasons for a table's verdicts, as data. Code tests ``Why``; only reports use the words."""

from collections.abc import Callable
from enum import Enum, unique
from typing import Any, NamedTuple


class Lines(NamedTuple):
    """A detail of a reason that a report may cite in another way, as a scan does by rows."""

    first: int
    last: int | None = None

    def __str__(self) -> str:
        return f"lines {self.first} to {self.last}" if self.last else f"line {self.first}"


@unique
class Why(Enum):
    """Each member is called with the details that its wording has places for."""

    # A cell has no verdict, or cannot be read.
    BLANK_ARGUMENT = "its argument {} is blank"
    UNREADABLE_ARGUMENT = "its argument {} cannot be read"
    ARGUMENT_OUT_OF_STEP = "its argument is out of step"
    UNEVEN_ARGUMENT = "its argument {} does not go by equal steps there"
    TOO_FEW = "a check by differences needs {} {} or more{}"
    TOO_ROUGH = "the column is too rough for a check by differences"
    NOT_PINNED = "the values round it do not pin it down: the column ends, bends or breaks there"
    NO_VALUE = "the formula has no value: {}"
    MISFIT = "the formula does not fit the column"
    MISREAD = "it may have been misread: {}"
    IN_MISREAD_RUN = "it is in a run that leaves the formula, and starts {}"
    UNREADABLE = "{}"  # the parser's own message
    LEGIBLE_FIGURES_OFF = "those that can be read are a little off {}"
    LEGIBLE_FIGURES_CONTRADICT = "those that can be read contradict {}"
    TOTAL = "it is the total or the mean of the rows above"
    OTHER_RULE = "it is in a run that leaves the formula"
    MAY_BE_ROUNDED = "it fits if {0} was rounded for print; say which with --rounded or --exact"
    INPUTS_ROUNDED = "the rounding of its inputs leaves its last figures open"
    IN_FAILING_LINE = "it is in a line that does not obey its law, and the wrong cell is not known"
    DOES_NOT_ADD_UP = "it is off by {} from what its law gives, and the wrong cell is not known"
    MAY_WRAP = "it is off by a whole circle, or by what a column carries into the one before it"
    MAY_BE_MEASURED = "it is off the course of its column, but that may be measured data"
    # Where a run of misread cells starts.
    AFTER_UNREAD_LINE = "after line {} ({}), which was not understood"
    AT_UNREAD_LINE = "at line {}, which was not understood"
    AT_CONTINUATION = "at line {}, which was taken to continue the table"
    AT_REPEATED_ARGUMENTS = "at line {}, where arguments come a second time"
    AT_OTHER_TABLE = "at line {}, with one of several tables that have these columns"
    # The rule that such a run follows.
    FOLLOWS = "the values there follow another rule: --check {}"
    FOLLOWS_WITH = "the values there follow another rule, with {}: {}"
    # What explains a finding.
    FALSE_BOUND = "the bound does not hold: the value is {}"
    OTHER_SIGN = "the number has the other sign"
    WRONG_ARGUMENT = "the argument is wrong; the row's values are right for {}"
    EXCHANGED = "exchanged with {}"
    SHIFTED = "{} hold the values of {} {}"
    OFFSET_RUN = "{} are one run, {:,} units {}: likely the author's arithmetic"
    REPEATED = "it is the value of {}"
    SLIP_FROM_ROUNDING = "the author may have had {}, a unit from the right value"
    MISSING_HEAD = "the leading figures change here and are not printed"
    FROM_COLUMN = "it follows from the wrong {}"
    FROM_DITTO = "it repeats the wrong figures above it"
    FROM_SIGN = "it stands under a wrong or missing sign"
    SUMS_WRONG_CELL = "it is the sum of cells of which one is wrong"
    RESTORED = "the formula itself gives {}"
    SEVERAL_READINGS = "the author may have had {}, so it is not restored"
    NO_READING = "no single slip explains it, so it is not restored"
    # A formula does not fit its column.
    NOT_NUMBERS = "its cells, such as {}, are not numbers in its notation; see --notation"
    NO_ROW_CHECKED = "in every row sampled {}"
    USUAL_MISTAKE = "{0}"  # as the list of such mistakes words it
    CONSTANT_OFFSET = "it is the formula plus a constant offset of {}"
    CONSTANT_FACTOR = "it is the formula times a constant factor of {}"
    COLUMN_SHIFTED = "each cell holds the value of the row {}"
    MOSTLY_OFF = "{} of {} cells sampled are wrong, and no simple change mends them; {}"
    WIDEN_TOLERANCE = "if the table is only that rough, give --tolerance {}"
    CHECK_FORMULA = "check the formula and the column's notation"
    FAR = f"its deviations are of the size of the values; {CHECK_FORMULA}"
    ROUGH = "the table is rough, and --tolerance auto judges it by its own scatter"
    CURVE = "its deviations follow a curve, which reaches {:,.0f} units"
    NO_FIT = "{}, and no change of one or two of its numbers removes that"
    WRONG_MODEL = "the model is wrong: with the best {} {}"
    CONSTANT_OFF = "a constant is slightly off"
    FITS_WITH = "{}; it fits with {}, as {} shows"
    CONSTANT_CHANGES = "at about line {}, {} changes from {} to {}"
    # A fix is unsafe.
    SPREADSHEET_FORMULA = "the cell holds a spreadsheet formula"
    FIGURES_DISAGREE = "it cannot be read, and its legible figures do not confirm the right text"
    IN_RUN = "the cell next to it is wrong too, and no one cause explains both"
    LAW_FAILS_BESIDE = "no sound cell beside it shows that the formula holds there"
    LAW_FAILS_IN_SEGMENT = "the formula holds for under three quarters of the rows round it"
    NEIGHBOURS_LEAN = "its neighbours are off in the same direction"
    COARSELY_ROUNDED = "it is the true value, only rounded more coarsely"
    OTHER_PLACES = "it has other places than its neighbours, and no single slip explains it"
    MISSING_VALUE = "it may be a code for a missing value"
    NO_SLIP_ESTIMATED = "the right value is an estimate, and no single slip clearly leads from it"
    NO_SLIP_AT_END = "it is in a first or last row, and no single slip clearly explains it"
    IN_COMPUTATION = "what its line stands for was inferred from the figures"
    FROM_UNSAFE = "it follows from {}, whose fix is unsafe"
    # Verdicts are not proved.
    ESTIMATED = "estimated, not proved{}, since {}"
    # A line of a computation in logarithms.
    TAKEN_FOR = "taken for {}"  # its function and its part in the sums: "log tan of 12.50°, added"
    STANDS_ELSEWHERE = "the same logarithm stands at {}"
    SUM_HAS_RIGHT = "the sum follows the right value"
    SUM_HAS_PRINTED = "the sum follows the printed value"
    SUM_GIVES = "the lines above give {}"
    LOGARITHM_GIVES = "its logarithm belongs to {}"
    SUM_FAILS = "the sum at {} does not add up, and nothing shows which of its lines is wrong"
    LINE_FAILS = "the number and the logarithm do not agree, and nothing shows which is wrong"
    EITHER_WRONG = "either the logarithm should be {}, or the number {}"
    NOT_LOOKED_UP = "the number does not agree with its logarithm, and no slip clearly explains it"
    NUMBERS_DISAGREE = "it may be wrong, but too many numbers here do not fit their logarithms"
    NO_WITNESS = "neither a number nor a sum confirms it"
    ILLEGIBLE = "some of its figures are illegible"

    def __call__(self, *details: Any) -> "Reason":
        return Reason(self, details)


class Reason(NamedTuple):
    why: Why
    details: tuple[Any, ...] = ()

    def words(self, cite: Callable[[Lines], str] = str) -> str:
        return self.why.value.format(*(cite(d) if type(d) is Lines else d for d in self.details))

    def __str__(self) -> str:
        return self.words()
