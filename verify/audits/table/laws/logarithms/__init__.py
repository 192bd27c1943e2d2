"""Computations in logarithms: on each line a name, a number and its logarithm, and sums below."""

from collections.abc import Sequence

from .....files import Sheet
from ....model import FoundLaw
from ....reasons import Why
from ...law import Discovery, unchecked
from .blame import blame
from .book import Book
from .judgements import judgements
from .layout import computations
from .line import Line
from .sums import Sum, find_sums

_LEAST_EVIDENCE = 20  # bits; with thousands of columns in a book, chance then makes no computation
_LEAST_SHARE = 0.25  # of its lines; in a long column a few fit by chance
_UNEXPLAINED = 0.25  # of the numbers; with more, they may not belong to the logarithms beside them
_TEXT = "each logarithm is that of the number beside it, and the sums add up"


def discover(sheets: Sequence[Sheet]) -> list[Discovery | None]:
    """For each table of one file the verdicts on its computations; None if it holds none."""
    found = [
        (n, lines)
        for n, sheet in enumerate(sheets)
        for lines in computations(sheet)
        if _is_computation(lines)
    ]
    book = Book([lines for _, lines in found])
    discoveries: list[Discovery | None] = [None] * len(sheets)
    for (n, lines), sums in zip(found, book.sums, strict=True):
        discoveries[n] = discovery = discoveries[n] or Discovery([], {})
        _judge(sheets[n], lines, sums, book, discovery)
    return discoveries


def _is_computation(lines: list[Line]) -> bool:
    """Enough lines must fit their numbers, or sums. Sums alone are those of any account, unless the
    lines name logarithms."""
    fitting, least = {line for line in lines if line.evidence}, _LEAST_SHARE * len(lines)
    bits = sum(line.evidence for line in lines)
    if bits >= _LEAST_EVIDENCE and len(fitting) >= least:
        return True
    named = {line for line in lines if line.words.function or line.words.logarithm}
    if not lines or len(fitting | named) < least:
        return False
    sums = find_sums(lines, (lambda *_: False) if bits else None)
    explained = fitting.union(*(each.factors for each in sums))
    return len(explained) >= least and bits + sum(each.bits for each in sums) >= _LEAST_EVIDENCE


def _judge(sheet: Sheet, lines: list[Line], sums: list[Sum], book: Book, into: Discovery) -> None:
    outcomes = blame(lines, sums, book)
    verdicts = [outcomes[line].logarithm.verdict for line in lines if line.row is not None]
    judged = verdicts.count("exact") + verdicts.count("inherited")
    law = FoundLaw(_TEXT, "logarithms", judged, judged + verdicts.count("error"))
    into.laws.append(law)
    numbered = [outcomes[line].fit for line in lines if line.number and line.row is not None]
    understood = numbered.count(None) <= _UNEXPLAINED * len(numbered)
    for line in lines:
        if line.row is None:
            continue
        for column, judgement in judgements(line, outcomes[line], sums, law).items():
            known = sheet.origin.provenance.get((line.row, column))
            if known and known.doubt and not judgement.fits:
                reasons = (Why.MISREAD(known.doubt), *judgement.reasons)
                judgement = unchecked(reasons[0])._replace(reasons=reasons)
            elif not understood and judgement.verdict in ("error", "inherited"):
                judgement = unchecked(Why.NUMBERS_DISAGREE())
            into.judged[line.row, column] = judgement
