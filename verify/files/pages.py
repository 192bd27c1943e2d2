"""Where the pages of a book begin, as far as its file marks them."""

import re
from bisect import bisect_right
from functools import cached_property

_NUMBER = r"(?:[A-Z]_)?[0-9]{1,5}[a-z]?|[ivxlc]{1,9}"
_MARK = re.compile(
    r"""<pb\b(?:[^<>]{0,200}?\sn=["']([^"'<>]{1,20}))?"""  # TEI; a page may have no number
    rf"""|\s(?:id|name)=["'](?:[Pp]age[_-]?|[Pp]g_?|p(?=0))({_NUMBER})["']"""  # an HTML anchor
    rf"|\[(?:[Pp]g|[Pp]age) ?({_NUMBER})\]"
    rf"|-Folio ({_NUMBER})-"  # a separator in LaTeX or text
)


class Pages:
    def __init__(self, text: str = "") -> None:
        self._text = text

    @cached_property
    def _starts(self) -> tuple[list[int], list[str]]:
        lines, numbers, line, done = [0], [""], 1, 0
        for mark in _MARK.finditer(self._text):
            line, done = line + self._text.count("\n", done, mark.start()), mark.start()
            lines.append(line)
            numbers.append("".join(mark.groups("")).lstrip("0").replace("_", "-"))
        return lines, numbers

    def of(self, line: int) -> str:
        """The number of the page on which a line of the file stands; empty if it is not known."""
        lines, numbers = self._starts
        at = bisect_right(lines, line) - 1
        return "" if at and lines[at - 1] == lines[at] == line else numbers[at]
