"""The size, place and colour in which text is set. A change within a number may mark a footnote,
or hide a figure that is there only to fill the line."""

import re
from typing import NamedTuple

_NESTED = 4  # changes of size or place, one within another, that are told apart
_INKS = {
    **{"black": "000000", "red": "ff0000", "blue": "0000ff", "green": "008000", "gray": "808080"},
    **{"grey": "808080", "maroon": "800000", "navy": "000080", "purple": "800080"},
    **{"teal": "008080", "olive": "808000", "brown": "a52a2a", "magenta": "ff00ff"},
    **{"darkred": "8b0000", "darkblue": "00008b", "darkgreen": "006400", "orange": "ffa500"},
}
_DARK = 0x80  # an ink has one of red, green and blue no lighter than this
_GROUND = re.compile(
    r"(?i)(?:background(?:-color)?\s*:|bgcolor\s*=)([^;{}<>|\n]{1,80})"
    r"|\\(?:(?:cell|row|column|page)color|colorbox|fcolorbox\{\w{1,40}\})(?:\[\w{1,9}\])?\{(\w+)"
    r"|\\rowcolors([^\n]{1,80})"
)


class Face(NamedTuple):
    """Each field names the markup that set it."""

    setting: tuple[str, ...] = ()  # changes of size or place, the innermost last
    colour: str = ""  # only one that may be that of the background

    def set(self, *markup: str) -> "Face":
        return self._replace(setting=(*self.setting, *filter(None, markup))[-_NESTED:])


def _rgb(colour: str) -> str:
    """Six hexadecimal figures, or none if the colour is not known."""
    colour = colour.lower().removeprefix("#")
    if re.fullmatch(r"[0-9a-f]{3}", colour):
        return "".join(2 * figure for figure in colour)
    return colour if re.fullmatch(r"[0-9a-f]{6}", colour) else _INKS.get(colour, "")


class Palette:
    """Tells the colours that surely show from those that may not."""

    def __init__(self, source: str) -> None:
        said = (found[found.lastindex or 0] for found in _GROUND.finditer(source))
        self.grounds = {_rgb(word) for text in set(said) for word in re.findall(r"\w+", text)}

    def coloured(self, face: Face, colour: str) -> Face:
        rgb = _rgb(colour)
        shows = rgb and rgb not in self.grounds and min(bytes.fromhex(rgb)) <= _DARK
        return face._replace(colour="" if shows else f"the colour {colour[:40]}")
