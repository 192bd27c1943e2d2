"""The likely slip between a true series and a printed one."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from ...notation.slips import slip
from ..model import Cause
from .power_series import Letters, Powers, Terms
from .printed import PrintedSeries, SeriesStyle, Term, write_powers

_LISTED = 3
_LOOK_AHEAD = 4  # orders beyond the printed one, in which a wrong exponent may belong


@dataclass(frozen=True)
class Diagnosis:
    """A cause, the words for it, and the terms the entry should have."""

    cause: Cause
    note: str
    terms: Terms


def differences(printed: Terms, true: Terms) -> list[Powers]:
    """The powers whose coefficients differ."""
    return sorted(p for p in printed.keys() | true.keys() if printed.get(p) != true.get(p))


def _coefficient_cause(term: Term, true: Fraction) -> Cause:
    if not term.coefficient:
        return "unexplained"
    ratio = true / term.coefficient
    if ratio < 0:
        return "sign" if ratio == -1 else "unexplained"
    for number, side in term.numbers:
        due = number * ratio**side
        if due.denominator == 1 and (cause := slip(str(number), str(due))) != "unexplained":
            return cause
    sides = [side for _, side in term.numbers]
    if not sides or (-1 not in sides and term.coefficient == true.numerator):
        return "dropped"  # the whole coefficient, or its denominator
    if len(sides) > len(set(sides)):  # a product: one factor too many, or too few
        if any(ratio == Fraction(number) ** -side for number, side in term.numbers):
            return "added"
        if 1 in (ratio.numerator, ratio.denominator):
            return "dropped"
    return "unexplained"


def _wrong_exponent(
    printed: PrintedSeries, letters: Letters, style: SeriesStyle, further: Terms
) -> Diagnosis | None:
    """One term with the right coefficient, whose removal to another power mends the entry."""
    counts = Counter(term.powers for term in printed.terms)
    for position, term in enumerate(printed.terms):
        if further.get(term.powers) == term.coefficient and counts[term.powers] == 1:
            continue
        for powers in (p for p, c in further.items() if c == term.coefficient):
            changed = [(a, b) for a, b in zip(term.powers, powers, strict=True) if a != b]
            terms = list(printed.terms)
            terms[position] = replace(term, powers=powers)
            order = max(letters.order(other.powers) for other in terms)
            mended = PrintedSeries(tuple(terms), order).coefficients
            if len(changed) == 1 and mended == letters.up_to(order, further):
                seen, due = changed[0]
                cause = "dropped" if seen in (0, 1) and due > seen else slip(str(seen), str(due))
                cause = "added" if due in (0, 1) and seen > due else cause
                names = [write_powers(p, letters, style) or "1" for p in (powers, term.powers)]
                note = (
                    f"the coefficient {term.coefficient} belongs to {names[0]}, not to {names[1]}"
                )
                return Diagnosis(cause, note, mended)
    return None


def diagnose(
    printed: PrintedSeries,
    letters: Letters,
    style: SeriesStyle,
    truth: Callable[[int], Terms | None],
) -> Diagnosis:
    """Explain a wrong entry by itself. ``truth`` gives the true terms up to an order."""
    true, seen = truth(printed.order) or {}, printed.coefficients
    further = truth(printed.order + _LOOK_AHEAD) or true
    if moved := _wrong_exponent(printed, letters, style, further):
        return moved
    causes, notes = set[Cause](), []
    for powers in differences(seen, true):
        name = write_powers(powers, letters, style)
        where = f"the term in {name}" if name else "the constant term"
        standing = [term for term in printed.terms if term.powers == powers]
        if not standing:
            causes.add("dropped")
            notes.append(f"{where}, with the coefficient {true[powers]}, is missing")
        elif powers not in true:
            causes.add("added")
            notes.append(f"{where} does not exist")
        elif len(standing) > 1:
            causes.add(
                "added" if true[powers] in (t.coefficient for t in standing) else "unexplained"
            )
            notes.append(f"{where} stands more than once; its coefficient is {true[powers]}")
        else:
            causes.add(_coefficient_cause(standing[0], true[powers]))
            notes.append(f"{where} has the coefficient {true[powers]}, not {seen.get(powers, 0)}")
    # One slip is a likely story. Several are not, unless all the signs were turned.
    cause = causes.pop() if len(notes) == 1 or causes == {"sign"} else "unexplained"
    if len(notes) > _LISTED:
        notes[_LISTED:] = [f"{len(notes) - _LISTED} more differ"]
    return Diagnosis(cause, "; ".join(notes), true)
