"""What the registry knows of one function."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mpmath import mp
from mpmath.libmp import NoConvergence

from ...errors import InputError
from ..values import Pole, Undefined, Value
from .rules import Rule


@dataclass(frozen=True)
class Function:
    """A function, the rules of its arguments, and its form in each way of evaluating.

    Only ``call`` is needed. Without ``ball`` the error of its values is estimated.
    """

    name: str
    parameters: str  # as they are listed; one that may be left out ends in ?
    call: Callable[..., Value]  # in mpmath
    # In Arb. It holds every value that the function takes on the balls, or is not finite.
    ball: Callable[..., Any] | None = None
    rules: tuple[Rule, ...] = ()  # its domain, poles, jumps and cuts, and its whole numbers
    rational: Callable[..., Fraction | int | None] | None = None  # of rationals, if it is one too
    floats: Callable[[Any], Any] | None = None  # makes it from the parts in formula.intervals
    slope: str = ""  # the derivative by its last parameter, as a formula
    # Of the arguments, with None for one that is not rational: more arguments for ``ball``.
    relations: Callable[..., tuple[bool, ...]] | None = None
    analytic: Callable[..., Any] | None = None  # see analytic.py
    trend: Callable[..., int] | None = None  # see trends.py
    spelled: Callable[..., Value] | None = None  # from other operations of a given evaluator
    undoes: str = ""  # an odd function of which it is the inverse
    nearby: Callable[..., Any] | None = None  # makes a cheap stand-in next to one point
    takes_exact: bool = False  # ``call`` gets rationals as they are, not rounded to an mpf
    structured: bool = False  # it may be handed lists and results with fields, and give them
    cheap_up_to: float | None = None  # past arguments of this size its time is watched

    @property
    def names(self) -> list[str]:
        return [word.rstrip("?") for word in self.parameters.split() if word != "..."]

    def accept(self, count: int) -> None:
        words = self.parameters.split()
        least = sum(word[-1] not in "?." for word in words)
        most = (1000 if self.structured else 100) if "..." in words else len(words)
        if not least <= count <= most:
            wanted = str(least) if least == most else f"{least} to {most}"
            raise InputError(f"{self.name} takes {wanted} argument{'s' * (most != 1)}, not {count}")

    def computed(self, *arguments: Value) -> Value:
        """``call``, with what it may raise as ``Undefined``."""
        try:
            result = self.call(*arguments)
        except Undefined:
            raise
        except ZeroDivisionError:
            raise Pole(f"{self.name} has a pole there") from None
        except (
            ValueError,
            ArithmeticError,
            NoConvergence,
            NotImplementedError,
            RecursionError,
        ) as error:
            if not self.structured:  # mpmath's own words are advice to a programmer
                if "pole" in str(error):
                    raise Pole(f"{self.name} has a pole there") from None
                raise Undefined(f"{self.name} cannot be computed there") from None
            reason = " ".join(str(error).split())[:300] or "it cannot be computed there"
            raise Undefined(f"{self.name}: {reason.removeprefix(self.name + ': ')}") from None
        except (TypeError, AttributeError, IndexError) as error:
            raise InputError(f"{self.name} cannot take these arguments ({error})") from None
        return +result if type(result) is type(mp.pi) else result
