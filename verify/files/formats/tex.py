"""LaTeX as a stream of tokens, in which the file's own macros stand for their text.

Nothing is run: there are no conditionals, counters or other files, and the text that macros
may stand for is limited.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from ... import limits
from ...errors import InputError

_TOKEN = re.compile(
    r"(%[^\r\n]*(?:\r?\n[ \t]*(?![\r\n]))?)|(\\[a-zA-Z@]+)[ \t]*(?:\r?\n[ \t]*(?![\r\n]))?"
    r"|\\.|#[1-9#]|\s+|[0-9]+|[^\W\d_]+|.",
    re.DOTALL,
)
_DEEPEST = 12  # macros within macros
_FORECAST = 50_000  # tokens from macros, beyond the size of the file, after which the rest is sized
_LENGTH = (
    r"\s*=?\s*[-+]?\s*(?:[0-9.]+\s*(?:pt|em|ex|mm|cm|in|mu|sp|bp|pc|fil+)|[0-9.]*\\[a-zA-Z@]+)"
)
LENGTH = re.compile(rf"{_LENGTH}(?:\s*(?:plus|minus){_LENGTH})*")
RULE_SIZE = re.compile(rf"(?:\s*(?:width|height|depth){_LENGTH})+")


class Token(NamedTuple):
    text: str
    start: int
    end: int
    depth: int = 0  # of the macros from whose text it comes


@dataclass(frozen=True)
class Macro:
    body: list[Token]
    count: int = 0
    default: list[Token] | None = None


def joined(tokens: Iterable[Token] | None) -> str:
    return "".join(token.text for token in tokens or ()).strip()


class Tokens:
    def __init__(self, source: str) -> None:
        self.limit = limits.MACRO_TOKENS
        self.stack = [
            Token(found[2] or found[0], found.start(), found.end(2 if found[2] else 0))
            for found in _TOKEN.finditer(source)
            if not found[1]
        ][::-1]
        self.macros: dict[str, Macro] = {}
        self.last = Token("", 0, 0)
        self._spent = -len(self.stack)
        self._forecast = _FORECAST

    def take(self) -> Token:
        self.last = self.stack.pop() if self.stack else Token("", -1, -1)
        return self.last

    def push(self, tokens: list[Token], times: int = 1) -> None:
        self._spent += times * len(tokens) + 1
        self.stack += tokens[::-1] * times if self._spent <= self.limit else []
        coming = 0
        if self._spent > self._forecast:
            coming, self._forecast = self._coming(), 2 * self._spent
        if self._spent + coming > self.limit:
            raise InputError(f"its macros stand for more than the limit of {self.limit:,} tokens")

    def _coming(self) -> int:
        """How many tokens the macros still to be read stand for, apart from their arguments."""

        @cache
        def size(name: str, depth: int) -> int:
            if name not in self.macros or depth > _DEEPEST:
                return 0
            return sum(1 + size(token.text, depth + 1) for token in self.macros[name].body)

        return sum(size(token.text, token.depth) for token in self.stack)

    def _next_is(self, text: str) -> bool:
        """Whether this comes next, after any space; which is then taken."""
        spaced = bool(self.stack) and self.stack[-1].text.isspace()
        if len(self.stack) > spaced and self.stack[-1 - spaced].text == text:
            del self.stack[-1 - spaced :]
            return True
        return False

    def _until(self, closing: str) -> list[Token]:
        found, depth = [], 0
        while self.stack and ((token := self.take()).text != closing or depth > 0):
            depth += (token.text == "{") - (token.text == "}")
            found.append(token)
        return found

    def argument(self) -> list[Token]:
        if self._next_is("{"):
            return self._until("}")
        while self.stack and self.stack[-1].text.isspace():
            self.stack.pop()
        if not self.stack or self.stack[-1].text in ("}", "&", "\\\\", "\\end"):
            return []
        if self.stack[-1].text.isalnum():
            self._split(1)
        return [self.take()]

    def enter(self) -> None:
        """Go into the next argument, which then ends with a closing brace."""
        if not self._next_is("{"):
            self.push([*self.argument(), Token("}", -1, -1)])

    def optional(self) -> list[Token] | None:
        return self._until("]") if self._next_is("[") else None

    def word(self) -> str:
        return joined(self.argument())

    def skip(self, signature: str) -> None:
        """Pass over arguments: ``*`` a star, ``o`` an optional one, ``m`` another, ``(`` a trim."""
        for kind in signature:
            if kind == "m":
                self.argument()
            elif kind == "o":
                self.optional()
            elif self._next_is(kind) and kind == "(":
                self._until(")")

    def skip_matching(self, pattern: re.Pattern[str]) -> bool:
        found = pattern.match("".join(token.text for token in self.stack[:-40:-1]))
        left = found.end() if found else 0
        while left > 0:
            self._split(left)
            left -= len(self.take().text)
        return bool(found)

    def skip_false(self) -> None:
        """Pass over what follows ``\\iffalse``."""
        depth = 0
        while self.stack and ((text := self.take().text) not in ("\\fi", "\\else") or depth):
            depth += (text.startswith("\\if") and text not in ("\\iff", "\\ifthenelse")) - (
                text == "\\fi"
            )

    def _split(self, length: int) -> None:
        """Cut the next token after so many characters."""
        token = self.stack[-1]
        if len(token.text) > length and not token.text.startswith("\\"):
            cut = token.start + length if token.start >= 0 and not token.depth else -1
            self.stack[-1:] = [
                Token(token.text[length:], cut, token.end if cut >= 0 else -1, token.depth),
                Token(token.text[:length], token.start if cut >= 0 else -1, cut, token.depth),
            ]

    def define(self, command: str) -> None:
        """Take a definition. A macro with delimited arguments stays unknown."""
        self.skip("*")
        name = self.word()
        if command == "\\let":
            self._next_is("=")
            meaning = self.argument()
            self.macros[name] = self.macros.get(joined(meaning), Macro(meaning))
            return
        if command == "\\newcolumntype":
            name = "column " + name
        if command.endswith("def"):
            pattern = ""
            while self.stack and self.stack[-1].text != "{" and len(pattern) < 100:
                pattern += self.take().text.strip()
            body = self.argument()
            if re.fullmatch(r"(?:#[1-9])*", pattern):
                self.macros[name] = Macro(body, len(pattern) // 2)
            return
        count = joined(self.optional())
        default = self.optional()
        body = self.argument() + [Token(" ", -1, -1)] * command.endswith("Operator")
        macro = Macro(body, int(count) if re.fullmatch("[0-9]", count) else 0, default)
        if command.endswith("environment"):
            self.macros["begin " + name], self.macros["end " + name] = macro, Macro(self.argument())
        elif command != "\\providecommand" or name not in self.macros:
            self.macros[name] = macro

    def expand(self, name: str, call: Token) -> bool:
        """Put a macro's text in its place. Only what comes from its arguments can be corrected,
        or a single character for which it stands."""
        macro = self.macros.get(name)
        if macro is None or call.depth > _DEEPEST:
            return False
        given = []
        if macro.default is not None:
            own = self.optional()
            given.append(
                [t._replace(start=-1, end=-1) for t in macro.default] if own is None else own
            )
        given += [self.argument() for _ in range(macro.count - len(given))]
        place = (-1, -1) if given else (call.start, call.end)
        text: list[Token] = []
        for token in macro.body:
            if re.fullmatch("#[1-9]", token.text) and int(token.text[1]) <= len(given):
                text += [
                    t._replace(depth=call.depth + 1) if t.text[:1] == "\\" else t
                    for t in given[int(token.text[1]) - 1]
                ]
            else:
                text.append(Token(token.text, *place, call.depth + 1))
            if len(text) > self.limit:
                break
        self.push(text)
        return True
