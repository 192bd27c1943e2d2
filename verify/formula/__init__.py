"""The formula language. A formula is parsed into a tree and never executed as Python."""

from .formula import Formula, Settled, given_value, value_of
from .precision import Unsettled
from .values import Indistinct, Pole, TooCostly, TooLarge, Undefined, Value, flatten

__all__ = [
    "Formula",
    "Indistinct",
    "Pole",
    "Settled",
    "TooCostly",
    "TooLarge",
    "Undefined",
    "Unsettled",
    "Value",
    "flatten",
    "given_value",
    "value_of",
]
