"""Where a corrected formula differs from the printed one, in pieces that a reader can find."""

from difflib import SequenceMatcher
from itertools import accumulate

from ...errors import InputError
from ...formula.lexer import Token
from .equation import Equation

_NEAR = 5  # tokens between two changes that are shown as one
_LEAST = 3  # tokens in a piece
_DEPTH = {"(": 1, "[": 1, ")": -1, "]": -1}


def changes(printed: Equation, corrected: Equation) -> list[tuple[str, str]]:
    """Each stretch that differs, widened to whole factors that stand only once in the formula.

    >>> changes(Equation("y = 2*a + 2*(c + d)^2"), Equation("y = 2*a + 4*(c + d)^2"))
    [('2*(c + d)^2', '4*(c + d)^2')]
    """
    old, new = printed.tokens, corrected.tokens
    matcher = SequenceMatcher(None, _texts(old), _texts(new), autojunk=False)
    edits = [opcode[1:] for opcode in matcher.get_opcodes() if opcode[0] != "equal"]
    for n in reversed(range(len(edits) - 1)):
        if edits[n + 1][0] - edits[n][1] <= _NEAR:
            edits[n : n + 2] = [(edits[n][0], edits[n + 1][1], edits[n][2], edits[n + 1][3])]
    pieces: list[tuple[int, int, int, int]] = []  # each as tokens a:b of the old, c:d of the new
    while edits:
        a, b, c, d = edits.pop(0)
        while True:
            first, stop = _widened(old, a, b)
            stretch = new[max(0, c - a + first) : d + stop - b]
            if pieces and first < pieces[-1][1]:
                a, _, c, _ = pieces.pop()
            elif edits and (stop > edits[0][0] or any(_lacking(stretch))):
                _, b, _, d = edits.pop(0)
            else:
                break
        pieces.append((first, stop, max(0, c - a + first), d + stop - b))
    return [(_piece(printed, a, b), _piece(corrected, c, d)) for a, b, c, d in pieces]


def replacements(printed: str, corrected: str) -> frozenset[tuple[str, str]]:
    """The tokens that a correction replaces; none if no name is among them, as with a sign.

    >>> replacements("x/r^3 + y/r^3", "x/r1^3 + y/r1^3"), replacements("x + y", "x - y")
    (frozenset({('r', 'r1')}), frozenset())
    """
    try:
        old, new = Equation(printed).tokens, Equation(corrected).tokens
    except InputError:
        return frozenset()
    opcodes = SequenceMatcher(None, _texts(old), _texts(new), autojunk=False).get_opcodes()
    edits = [(old[a:b], new[c:d]) for change, a, b, c, d in opcodes if change != "equal"]
    named = any(_has_name(before + after) for before, after in edits)
    return frozenset((" ".join(_texts(a)), " ".join(_texts(b))) for a, b in edits if named)


def _texts(tokens: list[Token]) -> list[str]:
    return [token.text for token in tokens]


def _piece(equation: Equation, first: int, stop: int) -> str:
    tokens = equation.tokens[first:stop]
    return equation.text[tokens[0].start : tokens[-1].end] if tokens else ""


def _lacking(tokens: list[Token]) -> tuple[int, int]:
    """How many opening and how many closing brackets a stretch lacks."""
    depths = [0, *accumulate(_DEPTH.get(token.text, 0) for token in tokens)]
    return -min(depths), depths[-1] - min(depths)


def _widened(tokens: list[Token], first: int, stop: int) -> tuple[int, int]:
    texts = [
        "=",
        *_texts(tokens),
        "=",
    ]  # so the token before is texts[first], and after texts[stop + 1]
    while (first, stop) != (0, len(tokens)):
        inside, before, after = tokens[first:stop], texts[first], texts[stop + 1]
        opening, closing = _lacking(inside)
        called = first > 0 and tokens[first - 1].kind == "function"
        if not inside:
            rightwards = after not in ("=", ")", "]", ",", "*", "/", "^")
        elif closing or after in ("(", "^") or _is_operator(inside[-1]):
            rightwards = True
        elif opening or before in ("^", "/") or inside[0].text in ("*", "/", "^", "=") or called:
            rightwards = False
        elif len(inside) >= _LEAST and _stands_once(texts, inside) and _has_name(inside):
            break
        else:
            rightwards = after in ("*", "/") or (before in ("=", "(") and after not in ("=", ")"))
        if first == 0 or (rightwards and stop < len(tokens)):
            stop += 1
        else:
            first -= 1
    return first, stop


def _has_name(tokens: list[Token]) -> bool:
    return any(token.kind == "name" for token in tokens)


def _is_operator(token: Token) -> bool:
    return token.kind == "sign" and token.text not in (")", "]")


def _stands_once(texts: list[str], inside: list[Token]) -> bool:
    whole, piece = (f" {' '.join(each)} " for each in (texts, _texts(inside)))
    return whole.find(piece) == whole.rfind(piece)
