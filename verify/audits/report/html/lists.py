"""The tables of the report that list cells: errata, steps of a worked example, formulas."""

from collections.abc import Iterable, Iterator, Sequence

from ....errors import number_of
from ....output.typeset import Math
from ...model import FINDINGS, Cell, Section
from ...steps import ShownStep, steps_of
from ..faults import GROUPS, Fault, faults_of, grouped, in_words
from ..stepwise import LEGEND
from ..wording import cited, erratum, is_formula, likely_cause, place
from .cells import anchor, printed_text, verdict_cell, verdict_label
from .markup import Content, Markup, differences, joined, tag
from .mathml import side_by_side

LISTED = 500
_HEADERS = ("place", "for ", "read ", "deviation ", "verdict", "likely cause")
_HEIRS = 3  # named beside a fault


def listing(style: str, headers: Sequence[str], rows: Iterable[Markup]) -> Markup:
    """A header that ends in a space stands over figures, on the right."""
    head = (tag("th.figure" if h.endswith(" ") else "th", h.strip(), scope="col") for h in headers)
    return tag(f"table.list.{style}", tag("thead", tag("tr", head)), tag("tbody", rows))


def _why(cell: Cell) -> Content:
    words = likely_cause(cell) if cell.cause else None
    return [words, "; " if words and cell.note else None, tag("span.aside", cell.note)]


def errata(number: int, section: Section, linked: bool) -> Iterator[Markup]:
    """Each fault as "for ... read ...", by origin, with its consequences folded under it."""
    faults = faults_of([section])
    groups = grouped(faults[:LISTED])
    yield tag("p", f"{in_words(faults)}.")
    for group, members in groups.items():
        if any(fault.cell.said("origin") for fault in faults):
            yield tag("h4", GROUPS[group])
        if numbers := [fault for fault in members if not is_formula(section, fault.cell)]:
            rows = (
                joined(
                    (_erratum(number, cell, linked) for cell in (fault.cell, *fault.again)),
                    tag("tr", tag("td", folded, colspan=6)) if folded else None,
                )
                for fault in numbers
                for folded in [_folded(number, fault, linked)]
            )
            yield listing("errata", _HEADERS, rows)
        for fault in members:
            if is_formula(section, fault.cell):
                pairs = (_formula_pair(section, cell) for cell in (fault.cell, *fault.again))
                yield joined(pairs, _folded(number, fault, linked))
    if rest := len(faults[LISTED:]):
        yield tag("p.aside", f"And {rest:,} more; the CSV and JSON reports list them all.")


def _erratum(number: int, cell: Cell, linked: bool) -> Markup:
    printed, right = erratum(cell)
    where = tag("a", cited(cell), href=f"#{anchor(number, cell)}") if linked else cited(cell)
    return tag(
        "tr",
        tag("td", where),
        tag("td.figure", printed_text(cell, printed, right or None)),
        tag("td.figure", differences(right, printed[:200])),
        tag("td.figure", cell.deviation),
        tag("td", verdict_label(cell.verdict)),
        tag("td", _why(cell)),
    )


def _folded(number: int, fault: Fault, linked: bool) -> Markup | None:
    if not (cells := fault.consequences[:LISTED]):
        return None
    rows = [_erratum(number, c, linked) for c in cells if not is_formula(fault.section, c)]
    return tag(
        "details.consequences",
        tag("summary", number_of(len(fault.consequences), "consequence")),
        listing("errata", _HEADERS, rows) if rows else None,
        (_formula_pair(fault.section, c) for c in cells if is_formula(fault.section, c)),
    )


def _formula_pair(section: Section, cell: Cell) -> Markup:
    printed, corrected = side_by_side(cell.printed, cell.corrected, section.symbols)
    if quote := cell.said("quote"):
        printed = tag("p", f"“{quote}”")
    return tag(
        "div.pair",
        tag("p", tag("b", cited(cell)), " ", verdict_label(cell.verdict)),
        tag("div.before", tag("i", "for"), printed),
        tag("div.after", tag("i", "read"), corrected or tag("p.aside", "No correction is known.")),
        tag("p.aside", cell.note),
    )


def steps(number: int, section: Section) -> Markup:
    """Every value in the order of the source, with where each fault enters and where it goes."""
    shown = steps_of(section)[: 10 * LISTED]
    cells = [step.cell for step in shown if step.cell]
    sources = {place(cell): cell for cell in section.findings}
    heirs: dict[str, list[Cell]] = {}
    for cell in cells:
        heirs.setdefault((cell.extra or {}).get("inherited_from", ""), []).append(cell)

    def link(cell: Cell) -> Markup:
        return tag("a", place(cell), href=f"#{anchor(number, cell)}")

    def story(cell: Cell) -> Iterator[Content]:
        if source := sources.get((cell.extra or {}).get("inherited_from", "")):
            yield ["from ", link(source)]
            return
        if cell.verdict == "error":
            yield [tag("b", "A fault enters: "), likely_cause(cell)]
        elif cell.verdict in (*FINDINGS, "unchecked"):
            yield _why(cell)
        own = heirs.get(place(cell), []) if cell.verdict in FINDINGS else []
        for n, heir in enumerate(own[:_HEIRS]):
            yield ["; " if n else ". Inherited by ", link(heir)]
        if own[_HEIRS:]:
            yield f" and {len(own) - _HEIRS} more"

    def values(step: ShownStep) -> Content:
        if not (cell := step.cell):
            rest = [tag("td")] * len(measures)
            return [tag("td"), tag("td.figure", step.recomputed), rest, tag("td", step.status)]
        printed = printed_text(cell, cell.printed, cell.corrected)
        return [
            verdict_cell(cell, printed, anchor(number, cell)),
            tag("td.figure", step.recomputed),
            [
                tag("td.figure", text)
                for text in (cell.deviation, cell.said("allowance"))
                if measures
            ],
            tag("td", story(cell)),
        ]

    def formula(step: ShownStep) -> Markup:
        math = Math(step.formula, section.symbols)
        return tag("td.working", Markup(math.mathml()) or step.formula)

    measures = ["deviation ", "allowance "] * any(cell.said("allowance") for cell in cells)
    formulas = ["formula"] * any(step.formula for step in shown)
    rows = [
        tag(
            "tr.opens" if opens else "tr",
            tag("td.place", step.place if opens else None),
            tag("td.name", step.label),
            formula(step) if formulas else None,
            values(step),
        )
        for n, step in enumerate(shown)
        for opens in [not n or step.place != shown[n - 1].place]
    ]
    headers = ["place", "quantity", *formulas, "printed ", "recomputed ", *measures, ""]
    return joined(tag("p.aside", LEGEND) if formulas else None, listing("steps", headers, rows))


def formulas(section: Section) -> Markup:
    """The formulas that are not findings."""
    rows = (
        tag(
            "tr",
            tag("td", cited(cell)),
            tag(
                "td",
                side_by_side(cell.printed, None, section.symbols)[0],
                joined(tag("p.aside", cell.note) if cell.note else None),
            ),
            tag("td", verdict_label(cell.verdict)),
        )
        for cell in section.cells[:LISTED]
        if cell.verdict not in FINDINGS
    )
    return listing("formulas", ["place", "as printed", "verdict"], rows)
