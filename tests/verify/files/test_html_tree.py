"""Random HTML tables are read as html5lib parses them and the standard lays them out."""

import html5lib
from hypothesis import given, settings
from hypothesis import strategies as st

from tafelwerk.verify.files.formats import html
from tafelwerk.verify.files.grid import MERGED
from tafelwerk.verify.files.storage import Decoded

WRAPPERS = ["b", "i", "span", "span hidden", "b hidden", "s", "del", "ins", "font size=2"]
figures = st.from_regex(r"[0-9]{1,3}|&#x3[0-9];|&minus;|<!--7-->|<wbr>", fullmatch=True)
contents = st.recursive(
    figures,
    lambda inner: st.builds(
        lambda tag, texts: f"<{tag}>{''.join(texts)}</{tag.split()[0]}>",
        st.sampled_from(WRAPPERS),
        st.lists(inner, max_size=2),
    ),
    max_leaves=3,
)


@st.composite
def group(draw, width):
    """Rows that cells of any span fill, with such tags left out as may be."""
    name, height = draw(st.sampled_from(["thead", "tbody", "tfoot"])), draw(st.integers(1, 3))
    source, taken, closed = f"<{name}>", set(), True
    for row in range(height):
        cells = ""
        for column in (n for n in range(width) if (row, n) not in taken):
            free = column + 1 < width and (row, column + 1) not in taken
            across = 1 + (free and draw(st.booleans()))
            down = draw(st.sampled_from([1, 1, 1, 2, 0, 9])) if column else 1
            taken |= {(row + r, column + c) for r in range(down or 9) for c in range(across)}
            tag, slash = draw(st.sampled_from(["td", "TH"])), draw(st.sampled_from(["", " /"]))
            left_open = draw(st.sampled_from(["", "", "<i>", "<span hidden>4", "<span hidden />4"]))
            cells += f"<{tag} colspan={across} rowspan='{down}'{slash}>1{draw(contents)}{left_open}"
            cells += draw(st.sampled_from(["", f"</{tag}>", f"</{tag}>\n", f"</{tag}></td>"]))
        source += ("" if closed and draw(st.booleans()) else "<tr>") + cells
        closed = draw(st.booleans())
        source += "</tr>" * closed
    return source + draw(st.sampled_from(["", f"</{name}>"]))


def seen(element):
    if (
        not isinstance(element.tag, str)
        or element.tag in ("s", "del")
        or "hidden" in element.attrib
    ):
        return ""
    return (element.text or "") + "".join(seen(child) + (child.tail or "") for child in element)


def laid_out(table):
    for part in sorted(table, key=lambda each: ["thead", "tbody", "tfoot"].index(each.tag)):
        slots = [{} for _ in part]
        for n, row in enumerate(part):
            for cell in row:
                start = next(k for k in range(99) if k not in slots[n])
                for below in slots[n : n + (int(cell.get("rowspan")) or 99)]:
                    below |= dict.fromkeys(range(start, start + int(cell.get("colspan"))), "")
                    below[start] = seen(cell).strip() if below is slots[n] else MERGED
        yield from ([row[k] for k in sorted(row)] for row in slots)


@settings(max_examples=120)
@given(st.integers(2, 4).flatmap(lambda width: st.lists(group(width), min_size=1, max_size=3)))
def test_the_tree_of_a_table(groups):
    source = f"<!doctype html><table>{''.join(groups)}</table>"
    [table] = html5lib.parse(source, namespaceHTMLElements=False).iter("table")
    [grid] = html.read(Decoded(source, "utf-8")).grids
    assert [row.texts for row in grid.rows] == list(laid_out(table))
