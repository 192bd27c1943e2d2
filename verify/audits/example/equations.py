"""Equations whose coefficients are printed values of a worked example."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from ...errors import InputError
from ...formula.lexer import respelled, tokenise
from ...notation.decimals import decimal, fixed
from ..description import Part
from .example import MOST_FIGURES, Example, expanded, read_example
from .scales import Scale


def written_equations(part: Part) -> Iterator[tuple[str, str, str, str]]:
    """Place, name, the equation with its printed numbers, and the same with their names."""
    if not (templates := part.entry.tables("equations")):
        return
    example = read_example(part)
    by_place: dict[str, list[tuple[str, str, str, str]]] = {}
    for template in templates:
        template.allow("for", "place", "name", "printed")
        for entry in expanded(template):
            place, text = entry.get("place", str), entry.get("printed", str)
            name = entry.get("name", str, "")
            try:
                by_place.setdefault(place, []).append(
                    (place, name, _filled(example, text, {}), text)
                )
            except InputError as error:
                entry.fail(str(error))
    for equations in by_place.values():
        yield from equations


def with_numbers(part: Part, template: str, texts: Mapping[str, str]) -> str:
    """The equation with other texts for some of its printed values."""
    return _filled(read_example(part), template, texts)


def _filled(example: Example, template: str, texts: Mapping[str, str]) -> str:
    """A name in backquotes stays a symbol, even if a printed value has that name."""
    numbers, tokens = {}, tokenise(template)
    for n, token in enumerate(tokens):
        figure = example.figures.get(token.text) if token.kind == "name" else None
        if figure and figure.scale:
            number = _written(figure.scale, texts.get(token.text, figure.text))
            in_power = "^" in (other.text for other in tokens[max(n - 1, 0) : n + 2])
            if in_power or token.text not in numbers:
                numbers[token.text] = f"({number})" if in_power else number
    return respelled(template, "name", numbers).replace("+ -", "- ")


def _written(scale: Scale, text: str) -> str:
    if (reading := scale.read(text)) is None:
        return f"`{text.replace('`', '')}`"  # a symbol without a value
    figures = reading.units * scale.unit
    if scale.held != "log":
        return _number(figures)
    places = len(_number(scale.unit).partition(".")[2])
    power = f"({fixed(figures + 10, places)} - 10)" if -10 < figures < 0 else fixed(figures, places)
    return f"{'-' * reading.negated}10^{power}"


def _number(value: Fraction) -> str:
    """As a decimal; an angle that is none, in degrees and minutes or as a plain fraction."""
    if Fraction(text := decimal(value, MOST_FIGURES)) == value:
        return text
    whole, part = divmod(abs(value), 1)
    minutes = decimal(60 * part, MOST_FIGURES)
    rest = f"{minutes}/60" if Fraction(minutes) == 60 * part else str(part)
    return f"{'-' * (value < 0)}({whole} + {rest})"
