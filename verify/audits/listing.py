"""What there is to audit, and what a formula may call."""

import inspect

from ..formula.functions import FORMS, Function, builtins, lookup, reference_functions
from ..formula.tree import BINDING
from ..output.tabulation import Table
from .targets import Target, bundled_parts, resolve

_FORMS = {
    "diff": "The derivative of f by x; in [[formulas]] only.",
    "sum": "The sum of f over the whole numbers k from first to last.",
    "solve": "The one x between low and high at which f is zero.",
    "integral": "The integral of f over t from a to b.",
}


def list_works(work: Target | None = None) -> Table:
    """Every table, worked example and set of formulas of one work, or of all bundled works."""
    parts = bundled_parts() if work is None else resolve(work)
    works = {part.work.name: part.work.title for part in reversed(parts) if part.work.title}
    rows: list[tuple[str, str, str]] = []
    for name in dict.fromkeys(part.work.name for part in parts):
        rows.append((name, "work", works.get(name, "")))
        rows += [(part.name, part.kind, part.title) for part in parts if part.work.name == name]
    inputs = tuple(path for part in parts for path in part.inputs)
    return Table("works", ["target", "kind", "title"], rows, align="l", inputs=inputs)


def list_functions() -> Table:
    """Every function of the formula language."""
    rows = []
    for name, target in reference_functions().items():
        gives = (inspect.getdoc(target) or "").partition("\n")[0]
        rows.append(_row(lookup(name), gives))
    rows += [_row(lookup(name), _FORMS[name]) for name in FORMS]
    for _, function in sorted(builtins().items()):
        rules = (rule.says(function.names[rule.argument]) for rule in function.rules)
        rows.append(_row(function, "; ".join(filter(None, rules))))
    note = "An argument that ends in ? may be left out. The manual's page on formulas has more."
    return Table("functions", ["function", "gives", "digits"], rows, (note,), align="l")


def _row(function: Function, words: str) -> tuple[str, str, str]:
    parameters = ", ".join(function.names if function.structured else function.parameters.split())
    proved = function.ball or function.spelled or function.name in BINDING
    return f"{function.name}({parameters})", words, "proved" if proved else "estimated"
