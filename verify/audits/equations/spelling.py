"""Symbols and places as they can be typed on any keyboard."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import islice, product

from ...errors import InputError, hint, quoted
from ...formula.parser import DOUBLE_SIGN
from ...output.letters import as_printed
from ...output.typeset import Math

# The first spelling of each is the one that reports show.
_SPELLINGS = {
    "′": ("'", "p"),
    "″": ("''", "pp"),
    "‴": ("'''", "ppp"),
    "’": ("'",),
    '"': ("''",),
    "ε": ("eps", "epsilon", "varepsilon"),
    "λ": ("lambda", "lam"),
    "Λ": ("Lambda",),
    "ϖ": ("varpi", "pi"),
    "ϱ": ("rho", "varrho"),
    "ϑ": ("theta", "vartheta"),
    "ϰ": ("kappa", "varkappa"),
    "φ": ("phi", "varphi"),
    "ς": ("varsigma",),
    "∂": ("d", "D"),
    "∫": ("int",),
    "☉": ("sun",),
    "∞": ("inf",),
    "°": ("0",),
    "±": ("pm",),
    "−": ("-",),
    "͵": ("1",),
    **{bracket: (bracket, "") for bracket in "()[]"},
}
_IGNORED = re.compile(r"[\s_/^`\\{}]")
_MOST_SPELLINGS = 256  # of one name; each of its signs may double their number


def _ways(character: str) -> tuple[str, ...]:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    title = unicodedata.name(character, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", title):
        return (greek[2].lower() if greek[1] == "SMALL" else greek[2].title(),)
    plain = unicodedata.normalize("NFKC", character)
    return ("frak" * ("FRAKTUR" in title or "BLACK-LETTER" in title) + plain,)


def _written(text: str) -> Iterable[str]:
    return map("".join, islice(product(*map(_ways, text)), _MOST_SPELLINGS))


def in_ascii(text: str) -> str:
    """A name or a place in the characters of a plain keyboard.

    >>> in_ascii("τ′0"), in_ascii("ℨ1"), in_ascii("∂Ω/∂t")
    ("tau'0", 'frakZ1', 'dOmega/dt')
    """
    return next(iter(_written(text)))


@lru_cache(maxsize=4096)
def _spellings(name: str) -> frozenset[str]:
    """With the primes before an index or after it."""
    orders = name, re.sub(r"([′″‴]+)([0-9]+)", r"\2\1", name)
    return frozenset(_IGNORED.sub("", text) for order in orders for text in _written(order))


class Speller:
    """Finds the symbol that a user means. ``own`` are preferred to the ``others``."""

    def __init__(
        self, own: Sequence[str], others: Sequence[str], printed: Mapping[str, str]
    ) -> None:
        self.own, self.others, self.printed = own, others, printed

    def matches(self, typed: str) -> list[str]:
        if typed in self.own or typed in self.others:
            return [typed]
        wanted = _IGNORED.sub("", in_ascii(typed))
        for names in self.own, self.others:
            found = [
                name
                for name in names
                if wanted in _spellings(name) | _spellings(as_printed(name, self.printed))
            ]
            if found:
                return [name for name in found if in_ascii(name) == typed] or found
        return []

    def symbol(self, typed: str) -> str:
        found = self.matches(typed)
        if found[1:]:
            raise InputError(f"{quoted(typed)} may be {' or '.join(map(self.shown, found))}")
        if not found:
            ending = hint(in_ascii(typed), list(map(self.ascii, self.own)))
            known = ending or f"; its symbols are {', '.join(map(self.shown, self.own))}"
            raise InputError(f"it has no symbol {quoted(typed)}{known * bool(self.own)}")
        return found[0]

    def ascii(self, name: str) -> str:
        """The first spelling that stands for this symbol alone."""
        return next((text for text in _written(name) if self.matches(text) == [name]), name)

    def shown(self, name: str) -> str:
        """As the work prints it, with what to type if that differs."""
        printed = "±" if name == DOUBLE_SIGN else Math(f"`{name}`", self.printed).plain()
        typed = self.ascii(name)
        return printed if printed == typed else f"{printed} (type {typed})"


def spells(words: Sequence[str], name: str) -> bool:
    """Whether the words of a place are a name in one of the spellings of symbols.

    >>> spells(["mup"], "μ′"), spells(["N", "44"], "N₄⁴"), spells(["mu"], "μ′")
    (True, True, False)
    """
    return any("".join(place_words(text)) == "".join(words) for text in _spellings(name))


def place_words(place: str) -> list[str]:
    """What tells one place from another; brackets, commas and points do not.

    >>> place_words("IV (19*), V₁") == place_words("IV.19* V1")
    True
    """
    text = re.sub("(var)?epsilon", "eps", in_ascii(re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", place)))
    return re.findall(r"[^\W\d_]+|(?<![^ ,])-\d+|\d+|'+|\*", text)
