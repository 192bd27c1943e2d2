"""Where a table's values come from: one column of the file, or several joined."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ....files import Edit, Sheet
from ....files.layout.labels import is_whole
from ....notation import Notation
from ....notation.column import BLANK, resolve_dittos
from ....notation.mixed import with_wholes
from ....notation.parse import rough_value
from ....notation.precision import without_float_noise
from ....notation.spec import SEXAGESIMAL

_MARKS = "°º˚′'’″\"”‴hmspʰᵐˢᵖ "


@dataclass(frozen=True)
class Source:
    name: str
    columns: tuple[int, ...]  # of the sheet
    parts: tuple[list[str], ...]  # their texts, with ditto marks spelled out
    texts: list[str]
    copies: dict[int, int]  # the rows that take figures from a row above, and that row
    carried: tuple[Edit, ...]
    sexagesimal: bool = True
    parted: bool = False  # one decimal number, in two fields that meet at its point
    denoised: bool = False  # some texts have lost the tail that a binary float gave them

    def printed(self, sheet: Sheet, row: int) -> str:
        """The cell as it stands in reports."""
        return sheet.columns[self.columns[0]][row] if len(self.columns) == 1 else self.texts[row]

    def edits(self, row: int, text: str) -> tuple[Edit, ...]:
        """The fields that hold a row's value, each with its share of ``text``."""
        if len(self.columns) == 1:
            return (Edit(row, self.columns[0], text),)
        if self.sexagesimal:
            pieces = re.split("[;,]|s ", text.removesuffix("°"))
        elif self.parted:
            pieces = re.split("(?=[.,·][^.,·]*$)", text)
        else:
            pieces = text.rsplit(" ", len(self.columns) - 1)
        return tuple(
            Edit(row, column, self._like(piece, part, row))
            for column, part, piece in zip(self.columns, self.parts, pieces, strict=False)
        )

    def _like(self, piece: str, part: list[str], row: int) -> str:
        """A field of a joined value with the decimal mark and the unit mark that it had."""
        if not self.sexagesimal:
            return piece
        figures, mark = _split_mark(part[row])
        return (piece.replace(".", ",") if "," in figures else piece) + mark


def _split_mark(text: str) -> tuple[str, str]:
    figures = text.rstrip(_MARKS)
    return (figures, text[len(figures) :]) if figures[-1:].isdigit() else (text, "")


def parted_at_point(columns: Sequence[list[str]]) -> bool:
    """Whether the second of two columns holds the point and the decimals of the first."""
    some = [text for text in columns[-1][:: len(columns[-1]) // 200 + 1] if text not in BLANK]
    pointed = sum(bool(re.match(r"[.,·]\d", text)) for text in some)
    return len(columns) == 2 and 2 * pointed > len(some) and is_whole(columns[0])


def source(
    sheet: Sheet, name: str, columns: Sequence[int], notation: Notation, higher: str = ""
) -> Source:
    """In a joined value, a blank before the first figures repeats the row above, like a ditto."""
    parts, carried = [], []
    copies: dict[int, int] = {}
    raw = [sheet.columns[column] for column in columns]
    for n, (column, texts) in enumerate(zip(columns, raw, strict=True)):
        continued = None
        if raw[n + 1 :] and "" in texts:
            continued = [any(later) for later in zip(*raw[n + 1 :], strict=True)]
        spelled, copied = resolve_dittos(texts, continued)
        if n == 0 and continued and _headed_from_below(raw):
            spelled = [_one_less(t) if row in copied else t for row, t in enumerate(spelled)]
        parts.append(spelled)
        copies |= copied
        carried += [Edit(row, column, spelled[row]) for row in copied]
    parted = len(parts) == 2 and parted_at_point(parts)
    sexagesimal = notation.kind in (None, *SEXAGESIMAL) and not parted
    denoised = False
    if len(parts) == 1:
        texts = with_wholes(parts[0])
        clean = texts if notation.figures == 0 else without_float_noise(texts)
        texts, denoised = clean, clean is not texts
    elif parted:
        texts = list(map(str.__add__, *parts))
    else:
        texts = [_joined(row, sexagesimal) for row in zip(*parts, strict=True)]
    if higher and sexagesimal:
        texts = [_with_higher(text, higher) for text in texts]
    return Source(
        name,
        tuple(columns),
        tuple(parts),
        texts,
        copies,
        tuple(carried),
        sexagesimal,
        parted,
        denoised,
    )


def with_heads_carried(
    sources: Mapping[str, Source], checked: Collection[str]
) -> dict[str, Source]:
    """The arguments that stand only where the next one starts over, as degrees beside minutes,
    with each spelled out in the rows under it."""
    single = {
        s.columns[0]: s for s in sources.values() if s.name not in checked and not s.columns[1:]
    }
    found = {}
    for column, each in single.items():
        if column + 1 not in single or "" not in each.texts or not each.texts[0]:
            continue
        minutes = single[column + 1].texts
        heads = [row for row, text in enumerate(each.texts) if text]
        values = [rough_value(text) or 0 for text in minutes]
        falls = [row for row in range(1, len(values)) if values[row] < values[row - 1]]
        rising = pairwise(rough_value(each.texts[row]) or 0 for row in heads)
        if falls == heads[1:] and all(a < b for a, b in rising):
            texts, copies = resolve_dittos(each.texts, list(map(bool, minutes)))
            carried = (*each.carried, *(Edit(row, column, texts[row]) for row in copies))
            found[each.name] = replace(
                each, parts=(texts,), texts=texts, copies=each.copies | copies, carried=carried
            )
    return found


def _with_higher(text: str, mark: str) -> str:
    """``3;12,30`` as ``3s 12;30``, or as ``3,12;30``."""
    first, *others = re.split("[;,]", text)
    if not others:
        return text
    ending = "°" if mark != "," and not others[1:] else ";" + ",".join(others[1:])
    return first + mark + others[0] + ending


def _headed_from_below(raw: list[list[str]]) -> bool:
    """Whether the degrees fall and stand only at their 0′, as in a column that is read upwards."""
    heads = [row for row, text in enumerate(raw[0]) if _split_mark(text)[0].isdecimal()]
    if len(heads) < 2 or not all(re.fullmatch(r"0+\D*", raw[1][row]) for row in heads):
        return False
    first, last = (_split_mark(raw[0][row])[0] for row in (heads[0], heads[-1]))
    return (len(first), first) > (len(last), last)


def _one_less(text: str) -> str:
    return re.sub("^[0-9]{1,9}", lambda figures: str(int(figures[0]) - 1), text)


def _joined(fields: tuple[str, ...], sexagesimal: bool) -> str:
    if not sexagesimal:
        return " ".join(fields).strip()
    if not all(map(str.isdigit, fields)):
        fields = tuple("" if f in BLANK else _split_mark(f)[0].replace(",", ".") for f in fields)
        if fields[0].endswith(".0"):  # whole numbers that went through a spreadsheet as floats
            fields = tuple(field.removesuffix(".0") for field in fields)
    return f"{fields[0]};{','.join(fields[1:])}".rstrip(",;")
