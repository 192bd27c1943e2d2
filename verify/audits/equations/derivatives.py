"""The ``diff``, ``sum`` and ``solve`` of a description, which see through its definitions.

In a printed formula each derivative of a symbol becomes a symbol itself, such as dx/dt, so that a
reader can give it a value. Whatever is not given is computed as the audit computes it.
"""

from dataclasses import dataclass, replace

from mpmath import mp

from ...formula import Value, tree
from ...formula.functions import FORMS
from ...formula.slopes import slope
from ..formulas.scope import DERIVATIVE_ORDER, Scope
from ..formulas.setting import Setting

_ORDERS = " ²³⁴⁵⁶"


@dataclass(frozen=True)
class Form:
    """One such call, as a function of the names that it does not vary."""

    call: tree.Call
    setting: Setting
    inputs: tuple[str, ...]

    @classmethod
    def of(cls, call: tree.Call, setting: Setting) -> "Form":
        reached = {name for free in _names(call) for name in setting.reach(free)}
        roots = [call, *(setting.definitions[n].root for n in reached if n in setting.definitions)]
        calls = [node for root in roots for node in tree.walk(root) if _is_form(node)]
        varied = {tree.form_variable(node) for node in calls if isinstance(node, tree.Call)}
        inputs: dict[str, None] = {}
        seen: set[tuple[str, frozenset[str]]] = set()

        def visit(node: tree.Node, bound: frozenset[str]) -> None:
            if own := tree.bound_name(node):
                visit(node.operands[0], bound | {own})
            for operand in node.operands[2 * bool(own) :]:
                visit(operand, bound)
            if not isinstance(node, tree.Name) or node.name in bound or (node.name, bound) in seen:
                return
            seen.add((node.name, bound))
            definition = setting.definitions.get(node.name)
            if definition and any(varied & setting.reach(n) for n in definition.all_names):
                visit(definition.root, bound)
            else:
                inputs[node.name] = None

        visit(call, frozenset())
        return cls(call, setting, tuple(inputs))

    def __call__(self, *values: Value) -> Value:
        scope = Scope(self.setting, 0, mp.prec, nudge=False)
        scope.fixed = dict(zip(self.inputs, values, strict=True))
        return scope.evaluate(self.call)


def _is_form(node: tree.Node) -> bool:
    return isinstance(node, tree.Call) and node.function in FORMS


def _names(node: tree.Node) -> list[str]:
    return list(dict.fromkeys(tree.free_names(node)))


class Derivatives:
    """Puts names in place of the calls that ball arithmetic cannot take. ``sign`` is d or ∂."""

    def __init__(self, setting: Setting, sign: str) -> None:
        self.setting, self.sign = setting, sign
        self.calls: dict[str, tree.Call] = {}
        self.of: dict[str, tuple[str, tuple[str, ...]]] = {}  # a symbol, and by what

    def named(self, node: tree.Node, *, printed: bool) -> tree.Node:
        """A tree without such calls. Only in a ``printed`` one do derivatives become symbols."""
        if not (isinstance(node, tree.Call) and _is_form(node)):
            operands = tuple(self.named(operand, printed=printed) for operand in node.operands)
            return replace(node, operands=operands) if operands else node
        variable = tree.form_variable(node)
        if node.function != "diff":
            body = node.operands[0]
            hidden = any(variable in self.setting.reach(n) for n in _names(body) if n != variable)
            if not hidden and not any(map(_is_form, tree.walk(body))):
                ends = (self.named(end, printed=printed) for end in node.operands[2:])
                return replace(node, operands=(*node.operands[:2], *ends))
        elif printed and (expanded := self._expanded(node, variable)):
            return expanded
        name = f"{node.function} `{len(self.calls)}"  # no symbol can be written so
        self.calls[name] = node
        return tree.Name((), name)

    def _expanded(self, call: tree.Call, variable: str) -> tree.Node | None:
        """By the chain rule, in the derivatives of its symbols."""
        order = getattr(call.operands[2], "value", 0) if call.operands[2:] else 1
        if order not in range(1, DERIVATIVE_ORDER + 1):
            return None
        node = self.named(call.operands[0], printed=True)
        for _ in range(int(order)):
            terms = []
            for name in _names(node):
                symbol, by = self.of.get(name, (name, ()))
                if name in self.calls and not by:
                    return None
                alone = isinstance(node, tree.Name)
                if (
                    symbol in self.setting
                    and variable not in self.setting.reach(symbol)
                    and not alone
                ):
                    continue
                if (factor := slope(node, name)) is None or len(by) == DERIVATIVE_ORDER:
                    return None
                if name != variable:
                    rate = self._symbol(symbol, (*by, variable))
                    factor = rate if alone else tree.Chain((factor, rate), ("*",))
                terms.append(factor)
            if not terms:
                return None
            node = tree.Chain(tuple(terms), ("+",) * len(terms[1:])) if terms[1:] else terms[0]
        return node

    def _symbol(self, symbol: str, by: tuple[str, ...]) -> tree.Name:
        order = _ORDERS[len(by) - 1].strip()
        top = f"({symbol})" if "/" in symbol else symbol
        for d in self.sign, "∂", "d", "δ":  # the work may use one for another derivative
            below = f"{d}{by[0]}{order}" if len(set(by)) == 1 else "".join(d + x for x in by)
            if (name := f"{d}{order}{top}/{below}") not in self.setting:
                break
        node: tree.Node = tree.Name((), symbol)
        for variable in by:
            node = self.calls[name] = tree.Call((node, tree.Name((), variable)), "diff")
        self.of[name] = symbol, by
        return tree.Name((), name)
