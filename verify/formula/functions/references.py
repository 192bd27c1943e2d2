"""The reference functions, which are found by looking into ``tafelwerk.reference``."""

import inspect
import pkgutil
from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from mpmath import mp

from .... import reference
from ..values import Value
from .function import Function


@cache
def _namespaces() -> dict[str, str]:
    """The module behind each prefix: a work's ``formulas``, or a shared module of ``reference``."""
    found = {}
    for module in pkgutil.iter_modules(reference.__path__):
        name = f"{reference.__name__}.{module.name}"
        found[module.name] = f"{name}.formulas" if module.ispkg else name
    return found


def _module(name: str | None) -> ModuleType | None:
    return import_module(name) if name and find_spec(name) else None


def _functions(prefix: str) -> dict[str, Callable[..., Value]]:
    module = _module(_namespaces().get(prefix))
    things = {name: getattr(module, name) for name in (module.__all__ if module else ())}
    return {name: thing for name, thing in things.items() if inspect.isfunction(thing)}


def reference_functions() -> dict[str, Callable[..., Value]]:
    """Every reference function by the name it has in formulas."""
    return {
        f"{prefix}.{name}": function
        for prefix in _namespaces()
        for name, function in _functions(prefix).items()
    }


def reference_function(name: str) -> Function | None:
    """Its namesakes in the work's modules ``enclosures`` and ``nearby`` go with it; for a shared
    module such as ``kepler``, those in ``kepler_enclosures``."""
    prefix, _, inner = name.partition(".")
    if (target := _functions(prefix).get(inner)) is None:
        return None
    home = _namespaces()[prefix]
    stem = home.removesuffix("formulas") if home.endswith(".formulas") else f"{home}_"
    ball, nearby = (getattr(_module(stem + kind), inner, None) for kind in ("enclosures", "nearby"))
    parameters = " ".join(
        "..." if p.kind is p.VAR_POSITIONAL else p.name + "?" * (p.default is not p.empty)
        for p in inspect.signature(target).parameters.values()
        if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)
    )

    # Several columns usually pick their values from one result.
    @lru_cache(maxsize=1024, typed=True)
    def remembered(_precision: int, *arguments: Value) -> Value:
        return target(*arguments)

    def call(*arguments: Value) -> Value:
        arguments = _whole_numbers(arguments)
        try:
            hash(arguments)
        except TypeError:
            return target(*arguments)
        return remembered(mp.prec, *arguments)

    return Function(name, parameters, call, ball, nearby=nearby, takes_exact=True, structured=True)


def _whole_numbers(value: Value) -> Value:
    if type(value) is tuple:
        return tuple(map(_whole_numbers, value))
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else value
