"""Audit printed values, correct them, and check ports. Each command is one function here.

Only the names in ``__all__`` are public; the modules below this package are not.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .audits.audit import audit as audit
    from .audits.audit import read_report as read_report
    from .audits.collation import Collation as Collation
    from .audits.collation import collate as collate
    from .audits.correct import Correction as Correction
    from .audits.correct import correct as correct
    from .audits.equations import FormulaList as FormulaList
    from .audits.equations import PrintedFormula as PrintedFormula
    from .audits.equations import formula as formula
    from .audits.evaluate import Evaluation as Evaluation
    from .audits.evaluate import evaluate as evaluate
    from .audits.generate import generate as generate
    from .audits.listing import list_functions as list_functions
    from .audits.listing import list_works as list_works
    from .audits.model import Cell as Cell
    from .audits.result import Audit as Audit
    from .audits.show import Contents as Contents
    from .audits.show import show as show
    from .errors import InputError as InputError
    from .notation import read_number as read_number
    from .output.tabulation import Table as Table
    from .ports import PortReport as PortReport
    from .ports import Vectors as Vectors
    from .ports import assert_port as assert_port
    from .ports import check_port as check_port
    from .ports import vectors as vectors
    from .scans.scanning import scan as scan
    from .works.lunar import LunarReport as LunarReport
    from .works.lunar import lunar as lunar
    from .works.orbit import OrbitReport as OrbitReport
    from .works.orbit import orbit as orbit
    from .works.proximity import ProximityReport as ProximityReport
    from .works.proximity import proximity as proximity

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "audits.audit": ("audit", "read_report"),
    "audits.collation": ("Collation", "collate"),
    "audits.correct": ("Correction", "correct"),
    "audits.equations": ("FormulaList", "PrintedFormula", "formula"),
    "audits.evaluate": ("Evaluation", "evaluate"),
    "audits.generate": ("generate",),
    "audits.listing": ("list_functions", "list_works"),
    "audits.model": ("Cell",),
    "audits.result": ("Audit",),
    "audits.show": ("Contents", "show"),
    "errors": ("InputError",),
    "notation": ("read_number",),
    "output.tabulation": ("Table",),
    "ports": ("PortReport", "Vectors", "assert_port", "check_port", "vectors"),
    "scans.scanning": ("scan",),
    "works.lunar": ("LunarReport", "lunar"),
    "works.orbit": ("OrbitReport", "orbit"),
    "works.proximity": ("ProximityReport", "proximity"),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


class _Package(ModuleType):
    """Importing the private package ``formula`` must not replace the function of that name."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
