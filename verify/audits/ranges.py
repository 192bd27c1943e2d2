"""The arguments of a generated table: ``START:STOP:STEP``, exactly, and how they are written."""

from dataclasses import dataclass
from fractions import Fraction

from .. import limits
from ..errors import InputError, quoted
from ..formula import Formula, Undefined
from ..notation import Printed, Style, Unreadable, read_number

_MOST_PLACES = 30  # a step that needs more is written as a fraction
_MARKS = ("°", "′", "″", "‴")


@dataclass(frozen=True)
class ArgumentRange:
    start: Fraction
    step: Fraction
    count: int
    like: Printed | None = None  # the step, where it was given as a printed number

    @classmethod
    def between(
        cls, start: Fraction, stop: Fraction, step: Fraction, like: Printed | None
    ) -> "ArgumentRange":
        if not step or (stop - start) / step < 0:
            raise InputError("the step does not lead from the start to the stop")
        count = int((stop - start) / step) + 1
        if count > limits.ROWS_GENERATED:
            raise InputError(f"that makes more rows than the limit of {limits.ROWS_GENERATED:,}")
        return cls(start, step, count, like)

    @classmethod
    def parse(cls, name: str, text: str) -> "ArgumentRange":
        try:
            if text.count(":") != 2:
                raise InputError("write it as NAME=START:STOP:STEP")
            (start, _), (stop, _), (step, like) = map(exact_number, text.split(":"))
            return cls.between(start, stop, step, like)
        except InputError as error:
            raise InputError(f"--over {quoted(f'{name}={text}')}: {error}") from None

    def values(self) -> list[Fraction]:
        return [self.start + n * self.step for n in range(self.count)]

    def texts(self, style: Style | None, point: str) -> list[str]:
        """The values in the given style or the step's, refined until it shows them exactly."""
        style = self._exact_style(style or Style(), point)
        if style is None:
            return [str(value) for value in self.values()]
        return [style.write(int(value / style.unit)) for value in self.values()]

    def _exact_style(self, style: Style, point: str) -> Style | None:
        step = self.like.style if self.like and self.like.unit else style
        styles = [style]
        if {style.kind, step.kind} & {"angle"} and not style.places:
            styles += [_angle(fields) for fields in (2, 3) if fields > len(style.marks)]
        elif step.kind in ("time", "base60") and not step.first:
            styles.append(step)
        least = step.places if step.kind == style.kind else 0
        if least > style.places:
            styles = []
        styles += [
            style.with_places(n, point) for n in range(max(least, style.places), _MOST_PLACES)
        ]
        exact = (s for s in styles if s.unit and self.start % s.unit == 0 == self.step % s.unit)
        return next(exact, None)


def _angle(fields: int) -> Style:
    marks = (*(mark + " " for mark in _MARKS[: fields - 1]), _MARKS[fields - 1])
    return Style("angle", marks, (1,) * fields)


def exact_number(text: str) -> tuple[Fraction, Printed | None]:
    """A number in any notation (``10′``, ``0,5``), or a formula with a rational value (``1/6``)."""
    try:
        printed = read_number(text)
        if not printed.by_logarithm:
            return printed.value, printed
    except Unreadable:
        pass
    try:
        value = Formula(text).evaluate()
    except Undefined as why:
        raise InputError(f"{quoted(text)} has no value: {why}") from None
    if not isinstance(value, Fraction):
        raise InputError(f"{quoted(text)} is not an exact number; put its factor into the formula")
    return value, None
