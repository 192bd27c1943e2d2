"""What CSS, and the names of classes and renditions, do to the text of a cell.

Rules are matched by element, class, id and attribute, with descendant and child combinators, in the
order of the cascade. A rule with any other selector, if it could change the text, leaves a doubt.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple


class Look(NamedTuple):
    """How an element shows its content."""

    absent: bool = False  # it takes no room, so a cell or a row is gone
    blank: bool | None = None  # it takes room, but is hidden or struck out; None as its parent
    shift: Literal["", "raised", "lowered", "barred"] = ""
    block: bool = False  # it has a line of its own
    unknown: str = ""  # markup that is not understood
    unsure: str = ""  # likewise, but harmless where it is round all the text of a cell
    size: str = ""  # the markup that gives it another size
    colour: str = ""


class Node(NamedTuple):
    """An element as a selector sees it."""

    name: str
    marks: frozenset[str] = frozenset()  # ``.class``, ``#id`` and ``[attribute``


class _Rule(NamedTuple):
    rank: tuple[int, int, int, int]  # the specificity, then the place in the file
    steps: list[tuple[Node, bool]]  # from the subject outwards; whether the next is its parent
    declarations: dict[str, str]
    unread: str  # the selector, if only part of it is understood


# Properties that leave the characters, and their order, as they are.
_HARMLESS = re.compile(
    r"(?:margin|padding|background|outline|page-break|break|column|list-style|overflow|box|flex"
    r"|grid|align|justify|transition|word|table|caption|mso|-\w+|-)(?:-.*)?|min-(?:width|height)"
    r"|font-(?!size|variant-position|feature).*|text-(?:align.*|indent|transform|shadow|rendering|wrap|justify|autospace"
    r"|underline.*|decoration-(?:color|style|thickness))|border(?!-top$|-bottom$).*|line-height"
    r"|letter-spacing|white-space.*|hyphens|clear|cursor|z-index|empty-cells|orphans|widows|gap"
    r"|writing-mode|user-select|left|right|inset|order|tab-size|pointer-events|appearance"
    r"|text-(?:size-adjust|overflow|decoration-skip.*)|(?:animation|scroll|object|color-|print-).*"
)
_ZERO = re.compile(r"0*\.?0+(?:[a-z]+|%)?")
_IN_LINE = re.compile(r"inline.*|table.*|contents|initial|inherit|unset|revert")
_UNCHANGED = ("inherit", "unset", "currentcolor", "normal", "none", "100%", "1em", "1")
_HIDING = ("hidden", "hide", "invisible", "phantom")
_MARKS = r"page|page-?n(?:um\w*|o)|fnanch(?:or)?|sortkey|reference|noteref"
_NAMED = {
    _MARKS: Look(absent=True),
    r"small(?:er)?|larger?": Look(size="a style"),
    "|".join(_HIDING): Look(absent=True),
    r"strike\w*|struck|overstrike|line-through|crossed-?out": Look(blank=True),
    r"sup|super|sup(?:er)?script": Look(shift="raised"),
    r"sub|subscript": Look(shift="lowered"),
    r"over|overbar|overlined?|ov": Look(shift="barred"),
    r"b|i|u|it|sc|aq|bold|italics?|roman|normal|underlined?|small-?caps|smcap"
    r"|red|left|right|cent(?:er|re)|nowrap|math|inline|texhtml": Look(),
}
_COMPOUND = re.compile(r"(\*|[a-zA-Z][\w-]*)?((?:[.#\[][\w-]+)*)(.*)", re.DOTALL)
# Selectors of what is no text of a cell, or holds only while the user does something.
_PASSING = re.compile(
    r":(?:hover|focus|active|target|visited|checked|root|empty|selection|first-l|marker|place|-\w)"
)
_SCREEN = re.compile(
    r"(?s)@media\s(?:.*,)?\s*(?:only\s+)?(?:screen|all)\s*(?:,.*)?|@(?:layer|supports)\b.*"
)


def declarations(text: str) -> dict[str, str]:
    pairs = (each.partition(":") for each in re.sub(r"(?s)/\*.*?\*/", "", text).lower().split(";"))
    return {name.strip(): value.strip() for name, colon, value in pairs if colon}


def _declared(look: Look, name: str, value: str) -> Look:
    """A look with one more declaration."""
    said = f"the style {name}: {value}"[:60]
    if _HARMLESS.fullmatch(name):
        return look
    match name:
        case "direction" if value == "ltr":
            return look
        case "display" if value == "none":
            return look._replace(absent=True)
        case "display":
            return look if _IN_LINE.fullmatch(value) else look._replace(block=True, unsure=said)
        case "visibility":
            return look._replace(blank=value in ("hidden", "collapse") or look.blank or False)
        case "opacity" | "font-size" | "color" if value == "transparent" or _ZERO.fullmatch(value):
            return look._replace(blank=True)
        case "opacity":
            return _unsure(look, said, bool(re.match(r"0?\.[01]", value)))
        case "color":
            return look if value in _UNCHANGED else look._replace(colour=value)
        case "font" | "font-size" | "font-size-adjust" | "zoom" | "font-variant-position":
            return look._replace(size="" if value in _UNCHANGED else said)
        case "font-feature-settings":
            return look._replace(size=said) if re.search("su[pb]s|sinf|numr|dnom", value) else look
        case "width" | "height" | "max-width" | "max-height":
            return _unsure(look, said, bool(_ZERO.fullmatch(value)))
        case "text-decoration" | "text-decoration-line":
            look = look._replace(shift="barred") if "overline" in value else look
            return look._replace(blank=True) if "line-through" in value else look
        case "vertical-align" if value in ("super", "sub"):
            return look._replace(shift="raised" if value == "super" else "lowered")
        case "vertical-align" | "position" | "float" | "top" | "bottom":
            still = value in ("baseline", "middle", "static", "relative", "none", "auto")
            return _unsure(look, said, not still and not _ZERO.fullmatch(value))
        case "border-top" | "border-bottom":  # a bar, or the stroke of a fraction
            return _unsure(look, said, True)
        case "content" if re.fullmatch(
            r"none|normal|([\"'])(?:\s|\\0*a0|\\200\w|\.\s?\.[. ]*)*\1", value
        ):
            return look
    return look._replace(unknown=said)


def _unsure(look: Look, said: str, applies: bool) -> Look:
    return look._replace(unsure=said) if applies else look


def _blocks(sheet: str) -> Iterator[tuple[str, str]]:
    """The selectors and the body of each rule that holds on any screen."""
    sheet, at, within = re.sub(r"(?s)/\*.*?(?:\*/|\Z)|<!--|-->|<!\[CDATA\[|\]\]>", "", sheet), 0, []
    for brace in re.finditer("[{}]", sheet):
        text, at = sheet[at : brace.start()], brace.end()
        if brace[0] == "{":
            within.append(text.rpartition(";")[2].strip())
        elif within:
            selectors = within.pop()
            if not selectors.startswith("@") and all(map(_SCREEN.fullmatch, within)):
                yield selectors, text


class StyleSheet:
    """The rules of a file. Only those that can change what a cell says are kept."""

    def __init__(self) -> None:
        self.named: set[str] = set()  # the elements, classes and ids that some rule mentions
        self._rules: dict[str, list[_Rule]] = defaultdict(list)  # by a mark or name of the subject
        self._count = 0

    def read(self, sheet: str) -> None:
        for selectors, body in _blocks(sheet):
            self.add(selectors, body)

    def add(self, selectors: str, body: str) -> None:
        kept = {k: v for k, v in declarations(body).items() if not _HARMLESS.fullmatch(k)}
        for selector in filter(None, map(str.strip, re.split(r",(?![^(]*\))", selectors))):
            self.named.update(re.findall(r"[.#]?[\w-]+", selector))
            if kept and not _PASSING.search(selector):
                self._add(selector, kept)

    def _add(self, selector: str, kept: dict[str, str]) -> None:
        bare = re.sub(r"\([^()]*\)", "", selector)
        bare = re.sub(r"(\[[\w-]+)([^\[\]]*)\]", lambda m: m[1] + ":" * bool(m[2]), bare)
        steps, unread, direct = list[tuple[Node, bool]](), "", False
        for word in re.findall(r"[>+~]|[^\s>+~]+", bare):
            if word in "+~":
                steps, unread = [], selector
            elif word != ">" and (found := _COMPOUND.fullmatch(word)):
                marks = frozenset(re.findall(r"[.#\[][\w-]+", found[2]))
                steps.insert(0, (Node((found[1] or "*").lower(), marks), direct))
                unread = selector if found[3] else unread
            direct = word == ">"
        if steps:
            signs = [mark[0] for node, _ in steps for mark in node.marks]
            self._count += 1
            names = sum(node.name != "*" for node, _ in steps)
            rank = signs.count("#"), len(signs) - signs.count("#"), names, self._count
            subject = steps[0][0]
            key = min(subject.marks, default=subject.name)
            self._rules[key].append(_Rule(rank, steps, kept, unread))

    def look(self, path: Sequence[Node], style: str, names: Sequence[str], inline: bool) -> Look:
        """The look of the last element of a path, with its own ``style`` and the ``names`` of its
        classes."""
        look, node = Look(), path[-1]
        found = (rule for key in ("*", node.name, *node.marks) for rule in self._rules.get(key, ()))
        rules = sorted(rule for rule in found if _matches(rule.steps, path))
        for rule in (rule for rule in rules if rule.unread):
            if _changes_text(_applied(Look(), rule.declarations)):
                look = look._replace(unknown=f"the style rule {rule.unread[:40]}")
        cascade = [rule.declarations for rule in rules if not rule.unread]
        winning: dict[str, str] = {}
        for each in [*cascade, declarations(style)] if style else cascade:
            winning |= {k: v for k, v in each.items() if "!" in v or "!" not in winning.get(k, "")}
        if not inline:  # what stands within sets its own
            winning.pop("font-size", None)
        for name in names:
            look = self._by_name(look, name, winning, inline)
        look = _applied(look, winning)
        strange = [name for name in names if _meant(name) is None and f".{name}" not in self.named]
        if inline and look.absent and strange and any(n.lower() in _HIDING for n in names):
            return Look(unknown=f'the style "{" ".join(names)[:40]}"')  # as in "hidden md:inline"
        return look

    def _by_name(self, look: Look, name: str, declared: Mapping[str, str], inline: bool) -> Look:
        """The usual names speak for themselves, unless the file's own rules say otherwise."""
        meant, defined, said = _meant(name), f".{name}" in self.named, f'the style "{name[:40]}"'
        if not inline and not (meant and meant.blank):  # a cell of the class ``page`` is no mark
            hiding = name.lower().rpartition(":")[2] in _HIDING
            return look._replace(unknown=said) if hiding and not defined else look
        if meant is None:
            return _unsure(look, said, not defined)
        if not _changes_text(meant):
            return look._replace(size=said) if meant.size else look
        if not re.fullmatch(_MARKS, name.lower()):
            styled = _applied(Look(), declared)
            if not styled.unsure and declared.keys() & _properties(meant):
                return _unsure(look, said, not defined)
            if defined and not styled.unsure:
                return _unsure(look, said, True)
        return look._replace(
            absent=look.absent or meant.absent,
            blank=look.blank or meant.blank,
            shift=meant.shift or look.shift,
        )


def _changes_text(look: Look) -> bool:
    return look._replace(unsure="", block=False, size="", colour="") != Look()


def _meant(name: str) -> Look | None:
    """What a class is for, going by its name."""
    plain = name.lower().removeprefix("simple:")
    return next((look for names, look in _NAMED.items() if re.fullmatch(names, plain)), None)


def _properties(look: Look) -> set[str]:
    """Those by which a style sheet would give this look, or deny it."""
    if look.absent:
        return {"display", "visibility"}
    if look.shift in ("raised", "lowered"):
        return {"vertical-align"}
    return {"text-decoration", "text-decoration-line"}


def _applied(look: Look, declared: Mapping[str, str]) -> Look:
    for name, value in declared.items():
        look = _declared(look, name, value.partition("!")[0].strip())
    return look


def _matches(steps: Sequence[tuple[Node, bool]], path: Sequence[Node]) -> bool:
    places = [len(path) - 1]  # where the next step may stand
    for wanted, direct in steps:
        found = [
            n
            for n in places
            if n >= 0 and wanted.name in ("*", path[n].name) and wanted.marks <= path[n].marks
        ]
        if not found:
            return False
        places = [n - 1 for n in found] if direct else list(range(max(found)))
    return True
