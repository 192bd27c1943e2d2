"""What LaTeX's own commands, and those of the usual packages, put into a cell."""

import re
import unicodedata


def _each(names: str, value: str) -> dict[str, str]:
    return {"\\" + name: value for name in names.split()}


def _greek(name: str) -> dict[str, str]:
    letter = unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}")
    return {f"\\{name}": letter, f"\\var{name}": letter, f"\\{name.title()}": letter.upper()}


_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
_NAMED = "sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan log ln lg exp min max"

SIGNS = {
    **{k: v for name in f"{_GREEK} phi chi psi omega".split() for k, v in _greek(name).items()},
    **{f"\\{name}": f" {name} " for name in _NAMED.split()},
    **{f"\\{sign}": sign for sign in "%$&#_{}"},
    **_each(", ; : > quad qquad enspace enskip thinspace space hfill hfil dotfill hrulefill", " "),
    **_each("circ degree textdegree deg", "°"),
    **_each("cdot textperiodcentered cdotp", "·"),
    **_each("dots ldots cdots vdots textellipsis", "…"),
    **_each("pounds textsterling", "£"),
    **_each("textemdash", "—"),
    **_each("textminus textendash", "−"),
    **_each("dag dagger", "†"),
    **_each("ddag ddagger", "‡"),
    **{"\\ ": " ", "\\\n": " ", "~": " ", "\\prime": "′", "\\times": "×", "\\infty": "∞"},
    **{"\\pm": "±", "\\ast": "*", "\\bullet": "•", "\\S": "§", "\\sqrt": "√", "\\ss": "ß"},
    **{"\\textquotedbl": '"', "\\textonehalf": "½", "\\backslash": "\\", "\\textbackslash": "\\"},
    **{"\\textasciitilde": "~", "\\textasciicircum": "^", "\\textless": "<", "\\textgreater": ">"},
    **{"\\arcmin": "′", "\\arcsec": "″", "\\ae": "æ", "\\oe": "œ"},
}
ACCENTS = {'\\"': "\u0308", "\\'": "\u0301", "\\`": "\u0300", "\\^": "\u0302", "\\~": "\u0303"}

# Commands that show nothing of these arguments (see Tokens.skip); any that follow are text.
SILENT = {
    **_each(
        "hline relax protect centering raggedright raggedleft arraybackslash noindent indent tiny "
        "small large Large LARGE huge Huge bf it rm sc sl tt sf em cal text textbf textit textrm "
        "textsc textsl texttt textsf textup textnormal emph mathrm mathbf mathit mathsf mathtt "
        "mathcal mathnormal boldsymbol bm mbox hbox vbox fbox ensuremath underline left right big "
        "Big bigl bigr llap rlap clap mathord mathbin mathop operatorname mathllap mathrlap "
        "MakeUppercase MakeLowercase uppercase oldstylenums unskip ignorespaces null nobreak "
        "boldmath nonumber vline ! / - @ ( ) [ ] newpage clearpage cleardoublepage vfill limits "
        "lefteqn centerline selectfont xspace allowbreak phantomsection scriptsize footnotesize "
        "normalsize normalfont bfseries mdseries itshape scshape slshape upshape rmfamily sffamily "
        "ttfamily displaystyle textstyle scriptstyle scriptscriptstyle strut mathstrut smallskip "
        "medskip bigskip negthinspace leavevmode hss unboldmath uline boxed textmd Centering "
        "RaggedRight RaggedLeft begingroup endgroup thicklines thinlines",
        "",
    ),
    **_each("toprule midrule bottomrule addlinespace pagebreak nopagebreak footnotemark", "o"),
    **_each("shortstack linebreak smash bigstrut hdashline hyperref", "o"),
    **_each("thead makecell", "*o"),
    **_each("label index cline hhline noalign vphantom pagestyle thispagestyle href", "m"),
    **_each("extracolsep hyperlink hypertarget Xhline cdashline rowfont", "m"),
    **_each("markright enlargethispage tnote", "*m"),
    **_each("vspace color cellcolor footnote footnotetext rotatebox cite tablefootnote", "*om"),
    **_each("usepackage documentclass marginpar textcolor colorbox arrayrulecolor", "*om"),
    **_each("rowcolor columncolor", "omoo"),
    **_each("setlength addtolength settowidth setcounter fontsize resizebox markboth", "*mm"),
    **_each("addcontentsline specialrule", "mmm"),
    **_each("makebox framebox", "oo"),
    **{"\\rule": "omm", "\\cmidrule": "o(m", "\\parbox": "ooom", "\\scalebox": "mo"},
    **{"\\addtocontents": "mm", "\\pdfbookmark": "omm", "\\fcolorbox": "omom"},
}
# Of those, the ones that set the rest of their group, or their text, in another size or place.
SIZES = _each(
    "tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge fontsize "
    "scriptstyle scriptscriptstyle",
    "",
).keys()
BOXES = _each(
    "llap rlap clap mathllap mathrlap lefteqn makebox scalebox resizebox rotatebox", ""
).keys()
SPACES = _each("phantom hphantom hspace mspace", "*m")
# Commands that show something which only LaTeX could supply.
UNSEEN = {**_each("ref pageref eqref input include", "*m"), "\\includegraphics": "*oom"}
STRUCK = _each("sout xout st cancel bcancel xcancel", "m")
# By their names these are struts, spaces and changes of type, and so no words of a header.
TYPOGRAPHY = re.compile(r"(?i).*(?:strut|skip|size|style|shape|series|family|font|rule|hline)")
# The options of siunitx that leave the figures as they are typed.
_LAYOUT = re.compile(
    r"(?:table-(?!auto-round|omit)|group-|detect-|text-|input-|mode|print-zero).*|"
)


def changes_figures(options: str) -> str:
    """The first option of siunitx that may round a number or rewrite it."""
    keys = (
        each.partition("=")[0].strip() for each in re.sub(r"\{[^{}]*\}", "", options).split(",")
    )
    return next((f"the option {key[:40]}" for key in keys if not _LAYOUT.fullmatch(key)), "")
