"""Markup is read as its specification says, and what is not understood is never accused."""

import math
import re

import pytest

from tafelwerk.verify import InputError, audit, correct, show
from tafelwerk.verify.files.formats.tex import Tokens

ROOTS = [(n, f"{math.sqrt(n):.4f}") for n in (2, 3, 5, 6, 7, 8, 10, 11)]
FRAMES = {
    "html": ("{}<table><tr><th>n<th>r\n{}</table>", "<tr><td>{}<td>{}\n"),
    "xml": (
        "<TEI><teiHeader>{}</teiHeader><table>"
        "<row><cell>n</cell><cell>r</cell></row>{}</table></TEI>",
        "<row><cell>{}</cell><cell>{}</cell></row>\n",
    ),
    "tex": ("{}\\begin{{tabular}}{{rr}}n & r\\\\\n{}\\end{{tabular}}", "{} & {}\\\\\n"),
    "wiki": ("{}\n{{|\n! n !! r\n{}|}}", "|-\n| {} || {}\n"),
    "md": ("{}| n | r |\n|---|---|\n{}", "| {} | {} |\n"),
}
HEADS = {
    "html": "<style>/**/ .z {visibility: hidden} td .n, q {vertical-align: super} .c {color: red}"
    "@media print {.c {display: none}} .m::before {content: '-'} .z.on {visibility: visible}"
    "[hidden], td:empty, ::-webkit-scrollbar, a[rel=x] {display: none} td {font-size: 0}"
    "tr > .g {display: none} .c:hover {display: none} #x {display: none !important}"
    ".hide {display: inline} .struck {text-decoration: none} .sub {font-weight: bold}</style>",
    "xml": '<rendition xml:id="r1" scheme="css">vertical-align: super</rendition>'
    '<rendition xml:id="r2">letter-spacing: 2pt</rendition>',
    "tex": r"\let\Z=\phantom \renewcommand{\S}{2.}",
}


@pytest.fixture
def saved(tmp_path):
    def write(text, ending):
        (path := tmp_path / f"book.{ending}").write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def roots(saved):
    """A table of square roots, with this source for that of 5."""

    def write(ending, source):
        frame, row = FRAMES[ending]
        rows = "".join(row.format(n, source if n == 5 else root) for n, root in ROOTS)
        return saved(frame.format(HEADS.get(ending, ""), rows), ending)

    return write


UNDERSTOOD = [
    ("html", "<span hidden>9</span>2.2361", "2.2361"),
    ("html", "<b hidden>9</b><span class=z>0</span>2.2361", "2.2361"),
    ("html", "<span class=z>0<span class='z on'>2.2361</span></span>", "2.2361"),
    ("html", "<s>2.2631</s> 2.23<del>9</del><ins>6</ins>1", "2.2361"),
    ("html", "<span style='text-decoration: line-through'>7</span>2.2361", "2.2361"),
    (
        "html",
        "<span style='color:transparent'>0</span>2.2361<div style='display:none'>1</div>",
        "2.2361",
    ),
    ("html", "2.23<span class=c>6</span><span class=g>1</span>", "2.2361"),
    ("html", "<i id=x style='display: inline'>4</i>2.2361", "2.2361"),
    ("html", "2.2361<span class=n>1</span>", "2.2361¹"),
    ("html", "2.2361<a href='#f'>[1]</a>", "2.2361"),
    ("html", "<span class=elsewhere>2.2361</span>", "2.2361"),
    ("html", "<span style='page-break-inside: avoid'>2.2361</span>", "2.2361"),
    ("html", r"$2.236\,1$", "2.236 1"),
    ("html", r"\(22.361\times10^{-1}\)", "22.361×10⁻¹"),
    ("html", "<script type='math/tex'>2.2361</script>", "2.2361"),
    (
        "html",
        "<math><semantics><mn>2.2361</mn><annotation>5</annotation></semantics></math>",
        "2.2361",
    ),
    ("html", "<a href='#a'>2</a>, <a href='#b'>3</a>", "2, 3"),
    ("html", "$2 to $3", "$2 to $3"),
    ("xml", '2.2361<hi rendition="#r1">1</hi>', "2.2361¹"),
    ("xml", '2.2361<hi rendition="simple:superscript">1</hi>', "2.2361¹"),
    ("xml", '2.2361<hi rend="vertical-align: super">1</hi>', "2.2361¹"),
    ("xml", '2.23<hi rendition="#r2 #b">61</hi>', "2.2361"),
    ("xml", '<ref target="#e">2.2361</ref><ref type="noteAnchor">1</ref>', "2.2361"),
    ("xml", "<app><rdg>2.2381</rdg><rdgGrp><lem>2.2361</lem></rdgGrp></app>", "2.2361"),
    ("xml", "<choice><reg>2.24</reg> <orig>2.2361</orig></choice>", "2.2361"),
    ("xml", "2.23<subst> <del>8</del> <add>6</add> </subst>1", "2.2361"),
    ("xml", "2.23<surplus>3</surplus>6<lb break='no'/>1", "2.2361"),
    ("xml", r'<formula notation="TeX">2{,}2361</formula>', "2,2361"),
    ("tex", r"\cellcolor[gray]{.9}\textcolor[rgb]{1,0,0}{2.2361}", "2.2361"),
    ("tex", r"\makecell[r]{\num[group-digits=false]{2.2361}}\bigstrut[t]", "2.2361"),
    ("tex", r"\parbox[t][2ex][b]{1cm}{\scalebox{1}[2]{2.2361}}", "2.2361"),
    ("tex", r"\multicolumn{1}{D{!}{\cdot}{4}}{2!2361}", "2·2361"),
    ("tex", r"\sout{2.2631}2.2361\textsuperscript{1}", "2.2361¹"),
    ("tex", r"\Z{9}\iffalse 1\ifx ab\fi 2\fi\S2361", "2.2361"),
    ("wiki", "{{gaps|22.3|61|e=-1}}", "22.361e-1"),
    ("wiki", "{{val|u=m|2=0.0001|1= 2.2361 }}", "2.2361"),
    ("wiki", "{{val|p=-|2.2361}}", "-2.2361"),
    ("wiki", "2.236{{nbsp}}1", "2.236 1"),
    ("wiki", "2.23'''61'''", "2.2361"),
    ("wiki", "'''{{nts|2.2''3''}}''6''1'''", "2.2361"),
    ("wiki", "'''2.2361", "2.2361"),
    ("wiki", "2° 14' 10'' 30'''", "2° 14' 10'' 30'''"),
    ("wiki", "{{ts|ar}} | {{s|7}}{{color|red|2.2361}}{{sup|1}}", "2.2361¹"),
    ("wiki", r"<math>2.236\,1</math>", "2.236 1"),
    ("md", "&minus;2.2361", "−2.2361"),
    ("html", "<span class=hide>1</span>2.2361", "12.2361"),
    ("html", "2.236<span class=struck>1</span>", "2.2361"),
    ("html", "<span class=hidden>1</span>2.2361", "2.2361"),
    ("html", "<small><font color=white>2.$2361$</font></small>", "2.2361"),
    ("html", "2.2361<sup><small>1</small></sup>", "2.2361¹"),
    ("html", "<small>+</small>2.2361", "+2.2361"),
    ("xml", '<add place="margin">2.2361</add>', "2.2361"),
    ("tex", r"\color{white}\small 2.2361", "2.2361"),
    ("tex", r"{\small}$\color{white}$\llap{+}2.23\textcolor{red}{61}", "+2.2361"),
    ("tex", r"\llap{2}.2361", "2.2361"),
    ("wiki", "{{smaller|{{color|white|2.2361}}}}", "2.2361"),
]


@pytest.mark.parametrize(("ending", "source", "text"), UNDERSTOOD)
def test_understood_markup(roots, ending, source, text):
    [table] = show(roots(ending, source)).tables
    assert table.rows == [(str(n), text if n == 5 else root) for n, root in ROOTS]
    assert not [guess for guess in table.guesses if "in doubt" in guess.guess]


UNKNOWN = [
    ("html", "<blink>@</blink>", "<blink>"),
    ("html", "<b when=1>@</b>", "attribute when"),
    ("html", "<span style='unicode-bidi: bidi-override'>@</span>", "unicode-bidi"),
    ("html", "<span class=m>@</span>", ".m::before"),
    ("html", "<span class=minus></span>@", "minus"),
    ("html", "<img src=a.png>@", "<img>"),
    ("html", "<table><tr><td><svg/>@</table>", "<svg>"),
    ("html", "<b class=c><s></b></s>@", "</b>"),
    ("html", r"$\foo@$", r"\foo"),
    ("xml", "<mystery>@</mystery>", "<mystery>"),
    ("xml", '<hi rendition="#r9"/>@', "r9"),
    ("xml", '<seg copyOf="#a">@</seg>', "copyof"),
    ("xml", '<g ref="#minus"/>@', "#minus"),
    ("xml", "<app><rdg>@</rdg></app>", "<app>"),
    ("tex", r"\mystyle{@}", r"\mystyle"),
    ("tex", r"\includegraphics[width=1em]{minus}@", r"\includegraphics"),
    ("tex", r"\num[round-precision=2]{@}", "round-precision"),
    ("tex", r"\begin{turn}@\end{turn}", "turn"),
    ("tex", r"\multicolumn{1}{Z}{@}", "column type Z"),
    ("tex", r"\multicolumn{1}{>{\foo}r}{@}", r"\foo"),
    ("wiki", "{{round|@|2}}", "{{round}}"),
    ("wiki", "{{gaps|@|base=2}}", "base of {{gaps}}"),
    ("wiki", "{{nowrap|@|5}}", "2 of {{nowrap}}"),
    ("wiki", "[[File:Minus.svg]]@", "Minus.svg"),
]


@pytest.mark.parametrize(("ending", "source", "named"), UNKNOWN)
def test_unknown_markup_may_pass_but_is_never_accused(roots, tmp_path, ending, source, named):
    right = audit(roots(ending, source.replace("@", "2.2361")), check="r = sqrt(n)")
    assert right.sections[0].counts["exact"] == len(ROOTS)
    path = roots(ending, source.replace("@", "2.2631"))
    report = audit(path, check="r = sqrt(n)")
    assert not report.findings
    assert named in " ".join(report.render("text").split())
    assert not correct(path, tmp_path / f"out.{ending}", check="r = sqrt(n)").changes


UNEVEN = [
    ("tex", r"\textcolor{white}{@}.2361", "colour white"),
    ("tex", r"{\color{paper}@}.2361", "colour paper"),
    ("tex", r"\color[gray]{1}@\color{black}.2361", "colour [gray]1"),
    ("tex", r"$\color{white}@$.2361", "colour white"),
    ("tex", r"\cellcolor{red}\textcolor{red}@.2361", "colour red"),
    ("tex", r"2.236\llap{#}", r"\llap"),
    ("tex", r"2.236\rlap{#}", r"\rlap"),
    ("tex", r"2.236\makebox[0pt][l]{#}", r"\makebox"),
    ("tex", r"\small 2.236\tiny #", r"\tiny"),
    ("wiki", "{{color|white|@}}.2361", "colour white"),
    ("wiki", "<font color=ivory>@</font>.2361", "colour ivory"),
    ("wiki", "2.236[http://example.org/a #]", "a link"),
    ("wiki", "2.236{{smaller|#}}", "{{smaller}}"),
    ("html", "<span style='color:#fefefe'>@<font color=black>.2361</font></span>", "#fefefe"),
    ("html", "<span style='color:navy; background:#000080'>@</span>.2361", "colour navy"),
    ("html", "2.236<small>#</small>", "<small>"),
    ("html", "<small>2.236<small>#</small></small>", "<small>"),
    ("html", "2.236<font size=1>#</font>", "size=1"),
    ("html", "2.236<span style='font-size:60%'>$#$</span>", "font-size: 60%"),
    ("html", "2.236<span style='display:inline-block; width:0'>#</span>", "width: 0"),
    ("html", "2.236<a href=notes.html>#</a>", "a link"),
    ("html", "2.236<span class='hidden md:inline'>#</span>", "hidden md:inline"),
    ("html", "2.236<span class='md:hidden'>#</span>", "md:hidden"),
    ("html", "2.236<span class=sub>#</span>", '"sub"'),
    ("xml", '2.236<add place="above">#</add>', '<add place="above">'),
    ("xml", '2.236<hi rend="small">#</hi>', '"small"'),
]


@pytest.mark.parametrize(("ending", "source", "named"), UNEVEN)
def test_a_change_of_colour_size_or_place_in_a_number(roots, tmp_path, ending, source, named):
    """``@`` is the first figure, and ``#`` the last."""

    def path(first, last):
        return roots(ending, re.sub("#(?![0f])", last, source.replace("@", first)))

    assert audit(path("2", "1"), check="r = sqrt(n)").sections[0].counts["exact"] == len(ROOTS)
    report = audit(wrong := path("7", "7"), check="r = sqrt(n)")
    assert (report.findings, report.sections[0].counts["unchecked"]) == ([], 1)
    assert named in " ".join(report.render("text").split())
    assert not correct(wrong, tmp_path / f"out.{ending}", check="r = sqrt(n)").changes


@pytest.mark.parametrize(
    ("columns", "cell", "errors"),
    [
        (r"r@{.}l", r"\small 2&\small 2631", 1),
        (r">{\small}r@{.}>{\small}l", "2&2631", 1),
        (r"r@{}>{\tiny}l", "2.2361&9", 0),
    ],
)
def test_the_sizes_of_joined_columns(saved, columns, cell, errors):
    rows = "".join(
        f"{n}&{cell if n == 5 else r.replace('.', '.' * (not errors) + '&')}\\\\" for n, r in ROOTS
    )
    head = rf"\large\begin{{tabular}}{{r{columns}}}n&\multicolumn{{2}}{{c}}{{r}}\\"
    path = saved(head + rows + r"\end{tabular}", "tex")
    report = audit(path, check="r = sqrt(n)")
    assert (len(report.findings), report.sections[0].counts["exact"]) == (errors, len(ROOTS) - 1)


def test_a_white_figure_in_preformatted_text(saved):
    white = {5: "<font color=white>1</font>"}
    rows = "".join(f"{n:2}  {white.get(n, ' ')}{root}\n" for n, root in ROOTS)
    report = audit(saved(f"<pre> n   r\n{rows}</pre>", "html"), check="r = sqrt(n)")
    assert (report.findings, report.sections[0].counts["unchecked"]) == ([], 1)


@pytest.mark.parametrize(
    ("ending", "source", "text"),
    [
        ("xml", "<app><rdg>2.2361</rdg><rdg>2.2381</rdg></app>", "{2.2361|2.2381}"),
        ("xml", "2.23<choice><unclear>6</unclear><unclear>8</unclear></choice>1", "2.23{6|8}1"),
        ("html", "2.2361<span class=fn>9</span>", "2.23619"),
        ("html", "2.236<sup>l</sup>", "2.236l"),
        ("html", "<a href='#f'>1</a>2.2361", "12.2361"),
        ("tex", r"2.2361\raisebox{1ex}{99}", "2.236199"),
        ("html", "2.2361<br>9", "2.2361 9"),
        ("md", "~~2.2631~~ 2.2361", "~~2.2631~~ 2.2361"),
    ],
)
def test_a_cell_with_several_readings_is_unchecked(roots, ending, source, text):
    path = roots(ending, source)
    assert show(path).tables[0].rows[2] == ("5", text)
    report = audit(path, check="r = sqrt(n)")
    assert (report.findings, report.sections[0].counts["exact"]) == ([], len(ROOTS) - 1)


@pytest.mark.parametrize(
    ("ending", "source"),
    [
        ("html", "<span hidden>63</span>$2.2@1$<s>63</s>"),
        ("xml", "<app><lem>2.2@1</lem><rdg>63</rdg></app>"),
        ("xml", '<formula notation="TeX">\\mathbf{2.2@1}</formula>'),
        ("tex", r"\textcolor[rgb]{1,0,0}{2.2@1}"),
        ("wiki", "{{val|2=0.0063|1= 2.2@1 }}"),
        ("wiki", "2.2'''@1'''"),
        ("wiki", "<math>2.2@1</math>"),
    ],
)
def test_a_correction_goes_where_the_figures_stand(roots, tmp_path, ending, source):
    out = tmp_path / f"out.{ending}"
    correct(roots(ending, source.replace("@", "63")), out, check="r = sqrt(n)")
    assert out.read_bytes() == roots(ending, source.replace("@", "36")).read_bytes()


@pytest.mark.parametrize(
    "body",
    [
        "<tr><td>1<td>2<tr hidden><td>9<td>9<tr><td>3<td style='display:none'>9<td>4",
        "<tfoot><tr><td>3<td>4<tbody><td>1<td/>2",
        "<tr><td>1<td>2</tr><td>3<td>4<tr style='visibility:hidden'><td>9<td>9",
    ],
)
def test_rows_of_html(saved, body):
    [table] = show(saved(f"<table><thead><th>a<th>b</thead>{body}</table>", "html")).tables
    assert (table.headers, table.rows) == (("a", "b"), [("1", "2"), ("3", "4")])


def test_readings_that_are_whole_cells(saved):
    cells = "<app><lem><cell>2</cell></lem><rdg><cell>9</cell></rdg></app>"
    source = f"<TEI><table><row><cell>1</cell>{cells}</row></table></TEI>"
    assert show(saved(source, "xml")).tables[0].rows == [("1", "2")]


@pytest.mark.parametrize(("header", "argument"), [("<q>4</q>", "7"), ("3", "<q>8</q>")])
def test_a_doubt_about_an_argument_reaches_all_its_cells(saved, header, argument):
    rows = [f"<tr><td>{a}<td>{a + 1}.0<td>{a + 2}.0<td>{a + 3}.0" for a in range(10, 200, 10)]
    rows += [f"<tr><td rowspan=2>{argument}<td>8.0<td>9.0<td>10.0", "<tr><td>8.0<td>9.0<td>10.0"]
    path = saved(f"<table><tr><th>a<th>1<th>2<th>{header}{''.join(rows)}</table>", "html")
    report = audit(path, check="s = a + b")
    assert not report.findings
    assert "<q>" in report.render("text")


def test_a_doubt_about_a_name_does_not_shield_its_column(saved):
    rows = "".join(f"<tr><td>{n}<td>{'2.2631' if n == 5 else root}" for n, root in ROOTS)
    path = saved(f"<table><tr><th>n<th>1·<q>r</q>{rows}</table>", "html")
    report = audit(path, columns="n,r", check="r = sqrt(n)")
    assert [cell.printed for cell in report.findings] == ["2.2631"]


def test_markup_in_preformatted_text(saved):
    lines = [f"{n:3}  {math.sqrt(n):.4f}" for n in range(2, 60)]
    lines[3], lines[50] = "  5  2.2631", " 52  <q>7.2411</q>"
    path = saved("<p>Roots</p><pre>\n  n  r\n" + "\n".join(lines) + "\n</pre>", "txt")
    report = audit(path, check="r = sqrt(n)")
    assert [cell.printed for cell in report.findings] == ["2.2631"]
    assert "<q>" in report.render("text")


@pytest.mark.parametrize(
    ("preamble", "row"),
    [
        (r"r>{$-}r<{$}l", ("1", "-25", "5")),
        (r"r@{\quad 0.}l|l", ("1", "0.25", "5")),
        (r"r*{2}{r<{0}}", ("1", "250", "50")),
        (r"rN!{\vrule}r@{\%}", ("1", "+25", "5%")),
        (r"rr@{$^\circ$\,}r@{$'$}", ("1", "25°", "5'")),
        (r"rr@{\hspace{0pt}.}l", ("1", "25", ".5")),
        (r"rr@{$\cdot$}l", ("1", "25·5")),
        (r"rr@{ }l", ("1", "25", "5")),
        (r"r@{${}={}$}p{2cm}@{$\pm$}S[table-format=1.0]", ("1", "25", "5")),
    ],
)
def test_text_from_the_preamble(saved, preamble, row):
    source = (
        r"\newcolumntype{N}{>{+}r}\begin{tabular}{@} x & y & \\ 1 & 25 & 5\\ 2 & &\end{tabular}"
    )
    [table] = show(saved(source.replace("@", preamble), "tex")).tables
    assert (table.headers[0], table.rows[0], set(table.rows[1])) == ("x", row, {"2", ""})
    assert not [guess for guess in table.guesses if "in doubt" in guess.guess]


@pytest.mark.parametrize(
    "source",
    [
        r"\begin{longtable}{rr}9&9\\\endfoot 3&4\\\endlastfoot a&b\\\endhead 1&2\\\end{longtable}",
        r"\begin{longtable}{rr}c&d\\\endhead a&b\endfirsthead 3&4\\\endfoot 1&2\end{longtable}",
        r"\tablehead{a&b\\}\tablelasttail{3&4\\}\begin{supertabular}{rr}1&2\\\end{supertabular}",
        r"\begin{tblr}{hlines, colspec={Q[r]X}}a&b\\1&2\\3&4\end{tblr}",
    ],
)
def test_the_parts_of_a_long_table(saved, source):
    [table] = show(saved(source, "tex")).tables
    assert (table.headers, table.rows) == (("a", "b"), [("1", "2"), ("3", "4")])


def test_macros_past_the_limit_are_refused_before_they_are_read(saved, monkeypatch):
    calls, expand = [], Tokens.expand
    monkeypatch.setattr(Tokens, "expand", lambda *given: calls.append(1) or expand(*given))
    chain = zip("abcdefgh", "bcdefghi", strict=True)
    macros = "".join(rf"\def\m{a}{{" + rf"\m{b} " * 10 + "}" for a, b in chain)
    with pytest.raises(InputError, match="macros stand for more"):
        show(saved(macros + r"\begin{tabular}{rr}1&\ma\end{tabular}", "tex"))
    assert len(calls) < 100_000  # of the two million that the limit allows


def test_wiki_text_that_begins_with_a_link_and_indents_its_table(saved):
    [table] = show(saved("[[File:a.png]]\n:{|\n! a !! b\n|-\n| 1 || 2\n|}", "txt")).tables
    assert table.rows == [("1", "2")]


def test_markdown_that_was_written_is_read_back(saved, tmp_path):
    name = r"R&D <x> &amp; a_b *c* \ [d] $e$ f|g"
    rows = "".join(f"{n},{'2.2631' if n == 5 else root},1\n" for n, root in ROOTS)
    correct(saved(f"n,r,{name}\n{rows}", "csv"), tmp_path / "out.md", check="r = sqrt(n)")
    assert show(tmp_path / "out.md").tables[0].headers == ("n", "r", name)
