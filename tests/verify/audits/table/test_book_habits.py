"""Further habits of old books: each table gets a misprint, and has to come back clean."""

import math

import pytest

from tafelwerk.verify import InputError, audit, correct


def signs_at_heads(texts):
    signs = ["-" if text[0] == "-" else "+" for text in texts]
    return [
        (sign if n % 5 == 0 or sign != signs[n - 1] else "") + text.lstrip("-")
        for n, (sign, text) in enumerate(zip(signs, texts, strict=True))
    ]


def mantissas():
    last = None
    for n in range(1000, 1005):
        full = [f"{math.log10(10 * n + d):.7f}"[2:] for d in range(10)]
        head = "" if full[0][:3] == last else full[0][:3] + " "
        last = full[0][:3]
        yield n, head + full[0][3:], *("*" * (t[:3] != last) + t[3:] for t in full[1:])


def log_gamma(x):
    return f"{math.lgamma(x) / math.log(10) + 10:.5f}"


def gamma_in_blocks(characteristic):
    return [("x", "y")] + [
        (x, characteristic * (x % 5 == 1) + log_gamma(x / 100)[2:]) for x in range(101, 121)
    ]


HALF_DEGREES = [("x", "y")] + [
    ("30′" if n % 2 else f"{n // 2}°", f"{math.sin(math.radians(n / 2)):.5f}")
    for n in range(80, 92)
]
GAMMA = "y = log10(gamma(x/100))"
COSINES = signs_at_heads([f"{math.cos(n / 4):.4f}" for n in range(25)])
SIGNED = [("x", "y"), *enumerate(COSINES)]
BOOKS = {
    "signs at the heads": (SIGNED, "y = cos(x/4)", (10, 1, "0.6822")),
    "a misprinted characteristic": (
        [("x", "y"), *((x, f"{math.log10(x):.4f}") for x in range(1, 20))],
        "y = log10(x)",
        (12, 1, "11.0792"),
    ),
    "grouped mantissas with leading zeros": (
        [("N", *range(10)), *mantissas()],
        "L = 10^7*frac(log10(10*N + d))",
        (4, 1, "001 3090"),
    ),
    "digits in pairs": (
        [
            ("n", "y"),
            *((n, f"4 {n * n // 100 % 100:02} {n * n % 100:02}") for n in range(200, 220)),
        ],
        "y = n^2",
        (4, 1, "4 12 90"),
    ),
    "heads with a barred characteristic": (gamma_in_blocks("1\u0304."), GAMMA, (3, 1, "99820")),
    "a head that lost a figure": (gamma_in_blocks("9."), GAMMA, (6, 1, "9.9621")),
    "a garbled first head": (gamma_in_blocks("9."), GAMMA, (1, 1, "9.9l753")),
    "a wrong characteristic near zero": (gamma_in_blocks("9."), GAMMA, (1, 1, "1.99753")),
    "a short cell with a figure added": (gamma_in_blocks("9."), GAMMA, (3, 1, "992380")),
    "a garbled short cell": (gamma_in_blocks("9."), GAMMA, (3, 1, "992B0")),
    "ten added in the heads of a two-way table": (
        [
            ("x", 0, 1, 2),
            *(
                (x, log_gamma(x / 10), *(log_gamma(x / 10 + d / 100)[2:] for d in (1, 2)))
                for x in range(11, 17)
            ),
        ],
        "y = log10(gamma(x/10 + d/100))",
        (2, 2, "96465"),
    ),
    "half degrees under whole ones": (HALF_DEGREES, "y = sind(x)", (4, 1, "0.66562")),
    "wrong degrees over a block": (HALF_DEGREES, "y = sind(x)", (7, 0, "48°")),
    "vulgar fractions": (
        [
            ("x", "y"),
            *((f"{n // 2}{'½' * (n % 2)}", f"{math.pi * n / 2:.4f}") for n in range(2, 12)),
        ],
        "y = pi*x",
        (6, 0, "8½"),
    ),
    "hyphenated fractions": (
        [("x", "y"), *((f"{n}-1/2", f"{math.pi * (n + 0.5):.4f}") for n in range(1, 9))],
        "y = pi*x",
        (4, 0, "9-1/2"),
    ),
    "a footnote": (
        [("x", "y"), (2, "1.4142"), (3, "1.7321†"), (5, "2.2361[1]"), ("[Pg 7]",), (6, "2.4495")],
        "y = sqrt(x)",
        (2, 1, "1.7231†"),
    ),
    "two hyphens for a minus": (
        [("x", "y"), (2, "--.4161"), (3, "--.9900"), (5, ".2837")],
        "y = cos(x)",
        (2, 1, "--.9090"),
    ),
    "proportional parts, and the argument again": (
        [("x", 1, 2, 1, 2, "x"), (3, "0.33", "0.67", 4, 8, 3), (7, "0.14", "0.29", 4, 8, 7)],
        "y = d/x",
        (2, 1, "0.41"),
    ),
    "rates with fractions in the header": (
        [("n", "2½%", "3%"), (1, "1.0250", "1.0300"), (2, "1.0506", "1.0609")],
        "y = (1 + i/100)^n",
        (2, 1, "1.0560"),
    ),
    "words round the numbers of the header": (
        [("x", "k = sin 30°", "k = sin 90°"), (1, "0.50", "1.00"), (3, "1.50", "3.00")],
        "y = x*sind(a)",
        (2, 1, "1.80"),
    ),
}


def planted(rows, row, column, text):
    rows = [list(each) for each in rows]
    rows[row][column] = text
    return rows


@pytest.mark.parametrize("book", BOOKS)
def test_the_one_misprint_is_found_and_mended(table, tmp_path, book):
    rows, check, misprint = BOOKS[book]
    clean = table(*rows).read_bytes()
    result = correct(
        table(*planted(rows, *misprint)), tmp_path / "mended", check=check, unsafe=True
    )
    assert [cell.printed for cell in result.changes] == [misprint[2]]
    assert (tmp_path / "mended").read_bytes() == clean


@pytest.mark.parametrize("misprint", [(11, 1, "+0.8011"), (8, 1, "0.1782")])
def test_a_wrong_sign_is_blamed_once(table, tmp_path, misprint):
    clean = table(*SIGNED).read_bytes()
    path = table(*planted(SIGNED, *misprint))
    first, *others = audit(path, check="y = cos(x/4)").findings
    assert (first.cause, {cell.verdict for cell in others}) == ("sign", {"inherited"})
    correct(path, tmp_path / "mended", check="y = cos(x/4)")
    assert (tmp_path / "mended").read_bytes() == clean


def test_joined_degrees_that_are_read_upwards(table, tmp_path):
    rows = [("d", "m", "y")] + [
        ("" if n % 60 else n // 60, n % 60, f"{math.sin(math.radians(n / 60)):.5f}")
        for n in range(47 * 60, 44 * 60 - 1, -20)
    ]
    clean = table(*rows).read_bytes()
    path = table(*planted(rows, 2, 2, "0.77237"))
    correct(path, tmp_path / "mended", check="y = sind(x)", join="x=d,m")
    assert (tmp_path / "mended").read_bytes() == clean


def test_lost_minus_signs_are_not_taken_for_a_habit(table):
    rows = [
        (x, f"{abs(math.cos(x / 9)) if x in (17, 20) else math.cos(x / 9):.4f}") for x in range(25)
    ]
    result = audit(table(("x", "y"), *rows), check="y = cos(x/9)")
    assert [(cell.row, cell.cause) for cell in result.findings] == [("17", "sign"), ("20", "sign")]


def test_a_file_without_a_header_is_no_two_way_table(table):
    with pytest.raises(InputError, match="there is no column"):
        audit(table((2, "1.4142"), (3, "1.7321")), check="y = sqrt(x)")


def test_a_two_way_table_fits_its_formula_or_not_as_a_whole(table):
    rows = [(x, *(f"{math.sqrt(x + d):.4f}" for d in range(4))) for x in range(10, 90, 10)]
    result = audit(table(("x", *range(4)), *rows), check="y = sqrt(x + 9*d)")
    assert (len(result.misfits), result.summary["unchecked"]) == (1, 32)


def test_rows_that_never_mark_new_leading_figures_are_not_accused(table):
    """Though in most of them the change falls on the head, which is printed in any case."""
    rows = {n: [f"{1.01 * (n + d / 10):.3f}" for d in range(10)] for n in range(1, 14)}
    short = [(n, row[0], *(text[-3:] for text in row[1:])) for n, row in rows.items()]
    result = audit(table(("n", *range(10)), *short), check="y = 1.01*(n + d/10)")
    assert result.summary["exact"] == 130
