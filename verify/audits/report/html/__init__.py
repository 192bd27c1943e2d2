"""The HTML report: one file, with no script and nothing to fetch."""

from collections.abc import Iterator, Mapping
from importlib.resources import files

from ...kind import kind_named
from ...model import VERDICTS, Audited, Section, is_book, total
from .. import book
from ..errata import CAVEAT
from ..faults import counted_once, faults_of, in_words
from ..outline import remarks
from ..wording import counted, fitted, found_law, proof
from . import lists
from .cells import anchor, verdict_label
from .grid import printed_table
from .markup import Content, Markup, joined, tag
from .plots import plots

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
    "style-src 'unsafe-inline'\">"
)
_MEANINGS = {
    "exact": "correctly rounded",
    "rounding": "off by no more than rounding explains",
    "error": "further off",
    "inherited": "follows from an earlier error",
    "unreadable": "not a number",
    "unchecked": "an input, or not checkable",
}


def render_html(audit: Audited) -> str:
    names = [work.title or work.name for work in audit.works if work.name]
    names += [section.name for section in audit.sections if not section.work]
    noun = "work" if all(work.name for work in audit.works) else "table"
    title = names[0] if len(names) == 1 else f"Audit of {len(names)} {noun}s"
    title = book.title(audit) if is_book(audit.sections) else title
    style = Markup(files(__name__).joinpath("report.css").read_text(encoding="utf-8"))
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    several = len(names) > 1 and not is_book(audit.sections)
    body = tag("body", _opening(audit, title), _works(audit, several))
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def _opening(audit: Audited, title: str) -> Markup:
    legend = (tag("li", verdict_label(verdict), " ", words) for verdict, words in _MEANINGS.items())
    head = tag("p.kicker", "Tafelwerk audit"), tag("h1", title)
    if is_book(audit.sections):
        tables = tag("details", tag("summary", "All tables"), _contents(audit))
        return tag("header", head, _book_list(audit), tables, tag("ul.legend", legend))
    return tag(
        "header",
        head,
        _about(audit.works[0].citation, audit.works[0].transcription)
        if len(audit.works) == 1
        else None,
        tag("p.lead", counted(audit.summary, (s.kind for s in audit.sections)) + "."),
        tag("p", f"{in_words(faults)}. {counted_once(audit.sections, faults)}".strip())
        if (faults := faults_of(audit.sections))
        else None,
        tag("p.aside", proof(audit.proved, audit.summary, audit.sections)),
        _contents(audit) if len(audit.sections) > 1 else None,
        tag("ul.legend", legend),
        tag("p.aside", CAVEAT),
    )


def _book_list(audit: Audited) -> Iterator[Markup]:
    def item(entry: book.Entry) -> Markup:
        shown = audit.sections[entry.number].layout
        target = anchor(entry.number, entry.cell) if shown else f"s{entry.number}"
        under = (tag("div.aside", line) for line in entry.under if line)
        return tag("li", tag("a", entry.place, href=f"#{target}"), ": ", entry.finding, under)

    yield tag("p.lead", book.totals(audit))
    for heading, entries, more in book.listings(audit):
        yield joined(tag("h2", heading), tag("ol", map(item, entries)), more and tag("p", more))
    yield tag("p", book.not_checked(audit))


def _about(*sentences: str) -> Markup | None:
    return tag("p.about", " ".join(filter(None, sentences))) if any(sentences) else None


def _contents(audit: Audited) -> Markup:
    def row(name: Content, counts: Mapping[str, int]) -> Markup:
        return tag(
            "tr",
            tag("td", name),
            (tag("td.figure", f"{counts[v]:,}" if counts[v] else "·") for v in VERDICTS),
        )

    rows = [
        row(tag("a", s.title or s.name, href=f"#s{n}"), s.counts)
        for n, s in enumerate(audit.sections)
    ]
    if len(audit.works) > 1:
        rows = [
            row(
                tag("a", work.title or work.name or "files", href=f"#w{n}"),
                total(s.counts for s in audit.sections if s.work == work.name),
            )
            for n, work in enumerate(audit.works)
        ]
    return lists.listing("contents", ["", *(verdict + " " for verdict in VERDICTS)], rows)


def _works(audit: Audited, several: bool) -> Iterator[Markup]:
    for at, work in enumerate(audit.works):
        if several:
            yield joined(
                tag("h1.work", work.title or work.name, id=f"w{at}"),
                _about(work.citation, work.transcription),
            )
        for number, section in enumerate(audit.sections):
            if section.work == work.name:
                alone = len(audit.sections) == 1
                yield tag("section", _section(number, section, alone), id=f"s{number}")


def _section(number: int, section: Section, alone: bool) -> Iterator[Content]:
    if section.title or not alone:
        title = (
            section.title[:1].upper() + section.title[1:]
            if section.title[:2].isascii()
            else section.title
        )
        yield tag("h2", title or section.name, " ", tag("small", section.name) if title else None)
    if not alone:
        yield tag(
            "p",
            counted(section.counts, [section.kind]) + ". ",
            proof(section.proved, section.counts, [section]),
        )
    yield [tag("p", sentence) for sentence in fitted(section.constants)]
    yield [tag("p", found_law(law)) for law in section.laws or ()]
    kind = kind_named(section.kind)
    if said := remarks(section, unchecked=kind.view == "grid"):
        yield tag("ul.notes", (tag("li", remark) for remark in said))
    if section.findings:
        linked = bool(section.layout) or kind.view == "steps"
        yield [tag("h3", "Errata"), lists.errata(number, section, linked)]
    yield from _VIEWS[kind.view](number, section, kind.heading)


def _grid(number: int, section: Section, heading: str) -> Iterator[Content]:
    if figures := plots(section):
        yield [tag("h3", "Residuals"), figures]
    if section.sheet and section.layout:
        checks = "; ".join(dict.fromkeys(f"{c.name} = {c.formula}" for c in section.columns))
        yield [tag("h3", heading), printed_table(number, section, section.sheet)]
        yield checks and tag("p.aside", "Checked: ", tag("code", checks))


def _steps(number: int, section: Section, heading: str) -> Iterator[Content]:
    yield [tag("h3", heading), lists.steps(number, section)]


def _formulas(_number: int, section: Section, heading: str) -> Iterator[Content]:
    if len(section.cells) > len(section.findings):
        summary = tag("summary", "The other formulas" if section.findings else heading)
        yield tag("details", summary, lists.formulas(section))


_VIEWS = {"grid": _grid, "steps": _steps, "formulas": _formulas}
