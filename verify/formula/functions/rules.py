"""Where a function has no value, and the points on whose two sides it behaves differently."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ..values import Value, ball_of, middle

POLE = "has a pole there"
NOT_REAL = "has no real value there"


@dataclass(frozen=True, kw_only=True)
class Rule:
    """Something that holds of one argument. A ball must not reach across its critical points."""

    argument: int = -1
    unless: Callable[[Sequence[arb]], bool] | None = None  # of all arguments: it does not apply
    only: str = ""  # where it does apply then, in words

    sharp = False  # the value jumps at the critical points, so that no rounding error is harmless

    @property
    def endless(self) -> bool:
        """Whether there are critical points of any size."""
        return False

    def nearest(self, x: Fraction) -> Fraction:
        """The critical point nearest to x."""
        return x + 1

    def touched(self, ball: arb) -> bool:
        return bool(ball.overlaps(ball_of(self.nearest(middle(ball)))))

    def refusal(self, x: Fraction, name: str) -> str | None:
        """Why the function has no value with the argument ``name`` at x."""
        return None

    def admits(self, ball: arb) -> bool:
        """Whether the function is surely smooth throughout a ball, or has a value at its point."""
        if not ball.is_finite() or (self.touched(ball) and not ball.is_exact()):
            return False
        return not self.refusal(middle(ball), "")

    def says(self, name: str) -> str:
        return ""


@dataclass(frozen=True)
class Between(Rule):
    """The domain, with ``poles`` at the ends that do not belong to it."""

    low: int | None = None
    high: int | None = None
    poles: bool = False
    outside: bool = False  # the domain is what lies outside the two ends

    def nearest(self, x: Fraction) -> Fraction:
        ends = (end for end in (self.low, self.high) if end is not None)
        return Fraction(min(ends, key=lambda end: abs(x - end)))

    def refusal(self, x: Fraction, name: str) -> str | None:
        if x in (self.low, self.high):
            return POLE if self.poles else None
        inside = (self.low is None or x > self.low) and (self.high is None or x < self.high)
        return NOT_REAL if inside == self.outside else None

    def admits(self, ball: arb) -> bool:
        if self.high is None and ball > (self.low or 0):  # the commonest case, quickly
            return True
        return super().admits(ball)

    def says(self, name: str) -> str:
        below, above = ("<", ">") if self.poles else ("≤", "≥")
        if self.outside:
            return f"|{name}| {above} {self.high}"
        if self.high is None:
            return f"{name} {above} {self.low} {self.only}".strip()
        start = f"{self.low} {below} " * (self.low is not None)
        return f"{start}{name} {below} {self.high} {self.only}".strip()


@dataclass(frozen=True)
class Points(Rule):
    """The points ``first``, ``first + step``, ...; with ``both_ways`` also those before."""

    first: Fraction | int
    step: int = 0
    both_ways: bool = False

    called = "a branch point"

    @property
    def endless(self) -> bool:
        return bool(self.step)

    def nearest(self, x: Fraction) -> Fraction:
        steps = round((x - self.first) / self.step) if self.step else 0
        return Fraction(self.first + self.step * (steps if self.both_ways else max(0, steps)))

    def admits(self, ball: arb) -> bool:
        beyond = ball - float(self.first)
        if self.step and not self.both_ways and beyond * self.step < 0:
            return True
        touched = (beyond / self.step).contains_integer() if self.step else beyond.contains(0)
        return not touched or super().admits(ball)

    def says(self, name: str) -> str:
        points = f"{self.first}, {self.first + self.step}, …" if self.step else f"{self.first}"
        return f"{self.called} at {name} = {'…, ' * self.both_ways}{points} {self.only}".strip()


class Poles(Points):
    called = "a pole"

    def refusal(self, x: Fraction, name: str) -> str | None:
        return POLE if x == self.nearest(x) else None


class Jumps(Points):
    called, sharp = "a jump", True


class Cut(Jumps):
    called = "a cut"


@dataclass(frozen=True)
class Whole(Rule):
    least: int | None = 0

    sharp = endless = True

    def nearest(self, x: Fraction) -> Fraction:
        return Fraction(round(x))

    def refusal(self, x: Fraction, name: str) -> str | None:
        fits = x.denominator == 1 and (self.least is None or x >= self.least)
        return None if fits else f"needs {self.says(name)}"

    def says(self, name: str) -> str:
        return f"a whole number {name}" + f" ≥ {self.least}" * (self.least is not None)


@dataclass(frozen=True)
class Irrational(Rule):
    """Critical points that only a ball can touch, with the ``value`` there; None at a pole."""

    words: str
    within: Callable[[arb], bool]
    value: Value = None

    def touched(self, ball: arb) -> bool:
        return self.within(ball)

    def says(self, name: str) -> str:
        return self.words.format(name)
