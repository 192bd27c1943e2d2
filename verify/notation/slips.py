"""Slips in the figures of one cell: naming the one that was made, and listing the possible ones."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

from .marks import agrees, is_illegible
from .parse import BARS, MINUS, POINTS
from .scripts import western

Slip = Literal["sign", "digit", "transposition", "dropped", "added", "unexplained"]

# How often a kind of slip gives one particular text, beside a wrong digit: the fewer texts it can
# give, the likelier is each.
_ODDS: dict[Slip, float] = {"digit": 1, "transposition": 2, "sign": 5, "dropped": 1, "added": 0.3}
_LOOKALIKE_ODDS = 100  # a letter for the digit that it looks like leaves hardly any doubt
_DIGITS = "0123456789"
_LOOKALIKES = str.maketrans("OoQDlI|iSsBZzGbgq•", "000011115582266990")
_NEGATIVE = re.compile(rf"^\s*[{MINUS}]|[nₙ]\W*$|[{BARS}][{POINTS}]")


def figures_in(text: str) -> str:
    """The digits, with one dot for each run of other characters among them."""
    return re.sub("[^0-9]+", ".", re.sub(rf"[{BARS}\[\]]", "", western(text)[0])).rstrip(".")


def slip(printed: str, right: str) -> Slip:
    """The one slip that turns the right text into the printed one.

    >>> slip("175 0", "176 0"), slip("0,4717", "0,4771"), slip(".25", "-.25")
    ('digit', 'transposition', 'sign')
    """
    seen, due = (figures_in(text).replace(".", "") for text in (printed, right))
    if bool(_NEGATIVE.search(printed)) != bool(_NEGATIVE.search(right)):
        close = seen and due and len(seen) == len(due) and abs(int(seen) - int(due)) <= 1
        return "sign" if close else "unexplained"
    if len(seen) == len(due):
        differ = [n for n, (a, b) in enumerate(zip(seen, due, strict=True)) if a != b]
        if len(differ) == 1:
            return "digit"
        if len(differ) == 2:
            first, second = differ
            if second == first + 1 and (seen[first], seen[second]) == (due[second], due[first]):
                return "transposition"
        marks = [len(re.findall(f"[{POINTS}]", text)) for text in (printed, right)]
        if not differ and marks[0] != marks[1]:
            return "dropped" if marks[0] < marks[1] else "added"
        if not differ and figures_in(printed) != figures_in(right):
            return "transposition"  # of a digit and the point
    if _one_short(seen, due):
        return "dropped"
    return "added" if _one_short(due, seen) else "unexplained"


def is_slip(printed: str, right: str) -> bool:
    return slip(printed, right) != "unexplained"


def slip_odds(printed: str, right: str) -> float:
    """How likely one slip, or illegible figures, made the printed text of the right one."""
    if is_illegible(printed):
        return agrees(printed, right)
    if with_digits_for_letters(printed) == right != printed:
        return _LOOKALIKE_ODDS
    kind, same = (
        slip(printed, right),
        figures_in(printed).strip(".") == figures_in(right).strip("."),
    )
    return _ODDS.get(kind, 0) * (kind != "sign" or same)


def legible_figures_agree(printed: str, right: str) -> bool:
    """Whether a text that is no number has the right one's figures wherever it has any, and only
    gaps, letters in the place of figures, or stray stops besides.

    >>> [legible_figures_agree(text, "8.25") for text in ("8.2•", "8.Z5", "8..25", "8¼", "n.s.")]
    [True, True, True, False, False]
    """
    if is_illegible(printed):
        legible = any(map(str.isdigit, printed)) and not re.search(r"[^\W\d]{2}", printed)
        return legible and agrees(printed, right)
    seen, due = (re.sub(rf"[\s'{POINTS}]", "", western(text)[0]) for text in (printed, right))
    if with_digits_for_letters(seen) == due:
        return True
    differ = [(a, b) for a, b in zip(seen, due, strict=False) if a != b]
    letters = all((a.isalpha() or a in "?_□") and b.isdigit() for a, b in differ)
    return len(seen) == len(due) and letters and 2 * len(differ) <= sum(map(str.isdigit, due))


def _one_short(short: str, long: str) -> bool:
    return len(short) + 1 == len(long) and any(
        long[:n] + long[n + 1 :] == short for n in range(len(long))
    )


def one_slip_from(text: str, *, same_shape: bool = False, plus: str = "") -> Iterator[str]:
    """What a text may have been before one slip; the text itself is among them.

    With ``same_shape`` only its digits and its sign change. ``plus`` is how its table writes a
    positive sign.

    >>> "0,4771" in one_slip_from("0,4717"), "0,471" in one_slip_from("0,4717", same_shape=True)
    (True, False)
    """
    places = [n for n, c in enumerate(text) if c in _DIGITS or not same_shape]
    figures = _DIGITS if same_shape else _DIGITS + ".,"
    yield from (text[:n] + figure + text[n + 1 :] for n in places for figure in figures)
    for m, n in pairwise(places):
        yield text[:m] + text[n] + text[m + 1 : n] + text[m] + text[n + 1 :]
    for n in () if same_shape else range(len(text) + 1):
        yield text[:n] + text[n + 1 :]
        yield from (text[:n] + figure + text[n:] for figure in figures)
    if text[:1] in MINUS:
        yield plus + text[1:].lstrip()
    elif (bare := re.sub(r"\s?_?[nₙ]$", "", text)) != text:
        yield bare
    else:
        yield text + "n"
        yield "-" + text.lstrip("+")


def with_digits_for_letters(text: str) -> str:
    """The text with each letter that looks like a digit read as that digit."""
    return text.translate(_LOOKALIKES)
