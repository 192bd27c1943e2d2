"""What each kind of markup puts into a cell, and that a correction leaves the markup alone."""

import pytest

from tafelwerk.verify import InputError, audit, correct, show


@pytest.fixture
def saved(tmp_path):
    def write(text, ending, encoding="utf-8"):
        path = tmp_path / f"book.{ending}"
        path.write_bytes(text.encode(encoding))
        return path

    return write


FRAMES = {
    "tex": "\\newcommand{\\Z}{\\phantom{0}}\\newcommand\\Typo[2]{#2}\\def\\Min{'}\n"
    "\\begin{tabular}{rr}x & y\\\\ 1 & @ \\\\[2ex] 2 & 5\\\\\\end{tabular}",
    "html": "<table><tr><th>x<th>y<tr><td>1<td>@<tr><td>2<td>5</table>",
    "xml": '<!DOCTYPE TEI SYSTEM "tei.dtd" [<!ENTITY half "½">]><TEI><table><row><cell>x</cell>'
    "<cell>y</cell></row><row><cell>1</cell><cell>@</cell></row>"
    "<row><cell>2</cell><cell>5</cell></row></table></TEI>",
    "wiki": "{|\n! x !! y\n|-\n| 1 || @\n|-\n| 2 || 5\n|}",
}
CELLS = [
    ("tex", r"$\phantom{-}0{,}301\,03$", "0,301 03"),
    ("tex", r"\Z\Typo{1.23}{1.32}\footnote{see p.~4} % 7" + "\n", "1.32"),
    ("tex", r"$12^\circ\;30\Min\,5''$", "12° 30' 5''"),
    ("tex", r"$\overline{1}.699\bar0$", "1̄.6990̄"),
    ("tex", r"\vrule width0pt height2.5ex 0 \cdot 85\rule[-1ex]{0pt}{3ex}", "0·85"),
    ("tex", r"$7\tfrac12$", "7 1/2"),
    ("tex", r"$1.5\times10^{-3}$", "1.5×10⁻³"),
    ("tex", r"\multicolumn{1}{|c|}{\textbf{\hspace*{2em}3.5}}", "3.5"),
    ("html", "&minus;0&#183;5&nbsp;<!-- 7 --><script>8</script>", "−0·5"),
    ("html", '<span style="visibility: hidden">0</span>1.5<a class="fnanchor">[3]</a>', "1.5"),
    ("html", '<span class="pagenum">[Pg 7]</span>3<sup>s</sup> 12&deg;', "3ˢ 12°"),
    ("html", '<span style="text-decoration:overline">1</span>.699', "1̄.699"),
    ("xml", '0.4<gap extent="2 letters">\n<desc>••</desc>\n</gap>1', "0.4••1"),
    ("xml", "<choice>\n<sic>1.23</sic>\n<corr>1.32</corr>\n</choice><note>4</note>", "1.23"),
    ("xml", '<supplied>65</supplied>;<pb n="4"/>52', "[65];52"),
    ("xml", "7&half;&deg;", "7½°"),
    ("wiki", "align=right | '''1.5'''<ref>p. 4</ref>", "1.5"),
    ("wiki", "{{0}}{{gaps|0.301|03}}", "0.30103"),
    ("wiki", "{{frac|7|1|2}}", "7 1/2"),
    ("wiki", "{{formatnum:1234.5}}", "1234.5"),
    ("wiki", "[[Degree|12°]] 30' 5''", "12° 30' 5''"),
]


@pytest.mark.parametrize(("ending", "source", "text"), CELLS)
def test_the_text_of_a_cell(saved, ending, source, text):
    [table] = show(saved(FRAMES[ending].replace("@", source), ending)).tables
    assert (table.headers, table.rows) == (("x", "y"), [("1", text), ("2", "5")])


@pytest.mark.parametrize(
    ("ending", "wrong", "formula", "right"),
    [
        ("tex", r"\Z\Typo{1.23}{\textbf{1.82}}", "1.32", r"\Z\Typo{1.23}{\textbf{1.32}}"),
        ("tex", r"$0{,}301\,93$", "0.30103", r"$0{,}301\,03$"),
        ("tex", r"$\phantom{0}.25$", "-0.25", r"$\phantom{0}-.25$"),
        ("tex", r"$1.53\bar{2}$", "1.5368", r"$1.53\bar{7}$"),
        ("tex", r"$12^\circ\,3\Min$", "12.5", r"$12^\circ\,30\Min$"),
        ("html", "<b>1</b>&#183;<i>82</i>", "1.32", "<b>1</b>&#183;<i>32</i>"),
        ("html", "1.5&times;10<sup>-4</sup>", "0.0015", "1.5&times;10<sup>-3</sup>"),
        ("xml", '<!-- é -->0.4<gap extent="1"><desc>•</desc></gap>1', "0.471", "<!-- é -->0.471"),
        ("wiki", "{{nts|1.82}}<ref>1.82</ref>", "1.32", "{{nts|1.32}}<ref>1.82</ref>"),
    ],
)
def test_a_correction_changes_just_the_figures(saved, tmp_path, ending, wrong, formula, right):
    frame = FRAMES[ending].replace("5", "").replace("\n", "\r\n")
    path, out = saved(frame.replace("@", wrong), ending), tmp_path / f"out.{ending}"
    correct(path, out, check=f"y = {formula}*x", unsafe=True)
    assert out.read_bytes() == frame.replace("@", right).encode()


def test_a_long_table_with_decimals_in_their_own_column(saved, tmp_path):
    source = r"""\begin{longtable}{r*{2}{r@{.}l}}\caption{Roots}\\
    \multirow{2}{*}{$n$} & \multicolumn{4}{c}{root}\\\cmidrule(lr){2-5}
     & \multicolumn{2}{c}{square} & \multicolumn{2}{c}{cube}\\\endfirsthead
    \multicolumn{5}{c}{continued}\\ n & 2 & & 3 & \\\endhead \multicolumn{5}{r}{page 2}\\\endfoot
    2 & 1&414 & 1&260\\ 3 & 1&723 & 1&442\\ 4 & 2&000 & & \\\end{longtable}"""
    [table] = show(saved(source, "tex")).tables
    assert (table.caption, table.headers) == ("Roots", ("n", "square", "cube"))
    assert table.rows == [("2", "1.414", "1.260"), ("3", "1.723", "1.442"), ("4", "2.000", "")]
    correct(tmp_path / "book.tex", tmp_path / "out.tex", check="square = sqrt(n)")
    assert (tmp_path / "out.tex").read_text() == source.replace("723", "732")


def test_a_caption_under_a_float(saved):
    source = "Words.\\begin{table}" + FRAMES["tex"] + "\\caption{The $\\beta$ table}\\end{table}"
    assert show(saved(source.replace("@", "4"), "tex")).tables[0].caption == "The β table"


@pytest.mark.parametrize(
    "source",
    [
        "<table><tr><th>n<th>root<tr><td>2<br>3<br>5<td>1.414<br>1.723<br>2.236</table>",
        "<html><h2>Roots</h2><pre>\nn    root\n2   <b>1.414</b>\n3   1.723\n5   2.236\n</pre>",
        "<table><tr><td><table><tr><td>n<td>root<tr><td>2<td>1.414<tr><td>3<td>1.723</table>"
        "<td><table><tr><td>n<td>root<tr><td>5<td>2.236</table></table>",
    ],
    ids=["a column in a cell", "preformatted", "tables in a table"],
)
def test_other_ways_to_set_a_table_in_html(saved, tmp_path, source):
    path = saved(source, "html")
    [section] = audit(path, check="root = sqrt(n)").sections
    assert (section.counts["exact"], section.counts["error"]) == (2, 1)
    correct(path, tmp_path / "out.html", check="root = sqrt(n)", unsafe=True)
    assert (tmp_path / "out.html").read_text() == source.replace("723", "732")


@pytest.mark.parametrize(
    ("ending", "source", "words"),
    [
        ("xml", '<!DOCTYPE a [<!ENTITY a "1"><!ENTITY b "&a;&a;">]><TEI>&b;</TEI>', "has another"),
        ("xml", "<TEI>" + "<p>" * 300 + "</p>" * 300 + "</TEI>", "nested deeper"),
        ("html", "<table><tr><td>" * 300, "nested deeper"),
        ("html", '<table><tr><td colspan="999999">1', "2,000 columns"),
        ("tex", r"\begin{document}" + r"\bar{" * 300, "nested deeper"),
        ("tex", r"\begin{document}\def\a#1{\a{#1#1#1#1#1#1}}\a x", "macros stand for more"),
    ],
    ids=lambda text: text[:20],
)
def test_markup_past_a_limit_is_refused(saved, monkeypatch, ending, source, words):
    monkeypatch.setattr("tafelwerk.verify.limits.MACRO_TOKENS", 200_000)
    with pytest.raises(InputError, match=f"book.*{words}"):
        show(saved(source, ending))


def test_no_other_file_is_read(saved, tmp_path):
    (tmp_path / "other").write_text("77")
    declared = FRAMES["xml"].replace('half "½"', f'half SYSTEM "{tmp_path / "other"}"')
    assert show(saved(declared.replace("@", "1&half;"), "xml")).tables[0].rows[0] == ("1", "1•")
    included = FRAMES["tex"].replace("@", r"1\input{other}")
    assert show(saved(included, "tex")).tables[0].rows[0] == ("1", "1")


def test_encodings(saved, tmp_path):
    path = saved("число,корень\n2,1.414\n3,1.723\n", "csv", "cp1251")
    correct(
        path, tmp_path / "out.csv", check="корень = sqrt(число)", encoding="cp1251", unsafe=True
    )
    assert (tmp_path / "out.csv").read_bytes() == path.read_bytes().replace(b"723", b"732")
    declared = '<meta charset="koi8-r">' + FRAMES["html"].replace("@", "4").replace(">y", ">корень")
    assert show(saved(declared, "html", "koi8-r")).tables[0].headers == ("x", "корень")
    with pytest.raises(InputError, match="no encoding 'klingon'"):
        show(path, encoding="klingon")
