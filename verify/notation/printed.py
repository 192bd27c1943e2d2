"""A printed number: what it stands for, how far it is from a true value, and its right text."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, trunc

from mpmath import mp

from ...reference.precision import Real, real
from .decimals import decimal, exact
from .marks import marked_like
from .spec import Notation
from .style import Style

_NEAR_ZERO = Fraction(1, 100)
_LONGEST_NUMBER = 4000  # digits; Python refuses to write much longer integers


@dataclass(frozen=True)
class Printed:
    """One printed number, read exactly."""

    text: str
    style: Style
    notation: Notation
    value: Fraction  # of the figures as they stand; for a bracketed number, its logarithm
    negative: bool = False  # a minus sign stands before the figures, even if they are all zeros
    negated: bool = False  # a logarithm of a negative number: an n, or a minus before the bracket

    @property
    def unit(self) -> Fraction:
        """One in the last printed place."""
        return self.style.unit

    @property
    def by_logarithm(self) -> bool:
        """Whether the cell stands for the number whose logarithm its figures are."""
        return self.notation.kind == "by-logarithm" or bool(self.style.brackets[0])

    def tens(self, near: Real = None) -> int:
        """The multiple of ten that is understood to be subtracted from the figures.

        ``near`` is the recomputed logarithm, which decides; without it the figures do, a
        logarithm from 5 upwards being taken as negative.
        """
        kind = self.notation.kind
        if self.negative or self.style.tens:
            return 0
        if kind == "plus-ten":
            return 10
        if kind != "logarithm" and not self.by_logarithm:
            return 0
        shown = 10 if self.value >= 5 else 0
        if near is None or abs(near := exact(near)) < self.unit:
            return shown
        # So near zero the cell may be on its other side, unless its figures are far from there.
        if abs(near) < _NEAR_ZERO and abs(self.value - shown) < 10 * _NEAR_ZERO:
            return shown
        return 10 * max(0, ceil(-near / 10))

    def quantity(self, near: Real = None, *, units: Real = 0) -> Real:
        """The number the cell stands for in a formula, moved by so many units of its last place.

        Exact, except for a number given by its logarithm, which is an ``mpf`` at the current
        precision. ``near`` is a recomputed value of the same quantity (see :meth:`tens`).
        """
        if self.by_logarithm and near is not None:
            near = mp.log10(abs(real(near))) if near else None
        figures = self.value - self.tens(near) + exact(units) * self.unit
        if not self.by_logarithm:
            return figures
        return (-1 if self.negated else 1) * mp.power(10, real(figures))

    def figures_of(self, true: Real) -> Fraction:
        """What the figures would be, unrounded, if the cell stood for ``true``."""
        if self.by_logarithm:
            if not true:
                raise ValueError("zero has no logarithm")
            true = mp.log10(abs(real(true)))
        return exact(true) + self.tens(true)

    def deviation(self, true: Real) -> Fraction:
        """Printed minus true, in units of the last place. A fraction has no units: see ``unit``."""
        return (self.value - self.figures_of(true)) / self.unit

    def rewrite(self, true: Real) -> str:
        """The text that a cell in this style has when it stands for ``true``."""
        if self.unit:
            negated = true < 0 if self.by_logarithm else self.negated
            text = self.write(self.figures_of(true), negated=negated)
        else:
            text = self.style.write_fraction(exact(true))
        return marked_like(self.text, text, self.notation.plain)

    def write(self, figures: Fraction, *, negated: bool = False) -> str:
        """Unrounded figures (see :meth:`figures_of`), rounded and written in this style."""
        style = self._scaled_to(figures)
        if self.notation.figures or self.notation.floats:  # a float is written to all its places
            style = _to_figures(
                style, figures, 0 if self.notation.floats else self.notation.figures
            )
        if style.tens:
            figures += int(style.tens.strip()[-2:])
        scaled = figures / style.unit
        if abs(scaled) > 10**_LONGEST_NUMBER:
            return decimal(figures, 15)
        units = trunc(scaled) if self.notation.truncated else round(scaled)
        inner = replace(style, plus=None) if style.brackets[0] else style
        text = inner.write(
            units,
            negative=self.negative and not self.value and not units,
            rounded_up=abs(units) > abs(scaled),
        )
        opening, closing = style.brackets
        if opening and not style.negation:
            return style.sign(negated) + opening + text + style.tens + closing
        return opening + text + ((style.negation or "n") if negated else "") + style.tens + closing

    def to_figures(self, count: int, size: Fraction) -> "Printed":
        """With the unit that so many figures give a number of this size."""
        return self.restyled(_to_figures(self.style, size, count))

    def restyled(self, style: Style) -> "Printed":
        return replace(self, style=style)

    def _scaled_to(self, figures: Fraction) -> Style:
        """The style; in scientific notation, with the exponent that these figures need."""
        style = self.style
        if not style.power or not figures or not self.value:
            return style
        mantissa = abs(self.value) / Fraction(10) ** style.exponent
        lead = _decade(mantissa)
        scaled = replace(style, exponent=_decade(abs(figures)) - lead)
        carries = round(abs(figures) / scaled.unit) >= Fraction(10) ** (style.places + lead + 1)
        if carries and not self.notation.truncated:
            return replace(scaled, exponent=scaled.exponent + 1)
        return scaled


def _to_figures(style: Style, size: Fraction, count: int | None) -> Style:
    spare = _decade(abs(size)) + 1 - count - style.exponent + style.places if size and count else 0
    return replace(style, spare=max(0, spare)) if style.kind == "decimal" else style


def _decade(x: Fraction) -> int:
    """The whole part of the common logarithm."""
    decade = (x.numerator.bit_length() - x.denominator.bit_length()) * 30103 // 100000 - 1
    while Fraction(10) ** (decade + 1) <= x:
        decade += 1
    return decade
