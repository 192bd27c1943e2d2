"""Degrees, minutes and seconds: with marks in every cell, or in sub-columns far apart."""

import math

import pytest

from tafelwerk.verify import InputError, scan


def sind(degrees):
    return math.sin(math.radians(degrees))


def three_panels(n):
    x = 90 + 350 * (n // 30)
    return x, x + 220, 70 + 38 * (n % 30)


@pytest.mark.parametrize(
    ("form", "font"),
    [
        ("{}°{:02}′{:02}″", "STIXGeneral"),
        ("{}° {:02}′ {:02}″", "DejaVuSerif"),
        ("{}ʰ{:02}ᵐ{:02}ˢ", "DejaVuSerif"),
        ("{}°{:02}′", "STIXGeneral"),
    ],
)
def test_marks_in_every_cell(upright, form, font):
    per_one = 60 ** (form.count("{") - 1)
    units = [round(per_one * 9.915 * sind(m)) for m in range(1, 91)]
    units[40] += per_one
    units[70] -= per_one // 6
    texts = [form.format(u // per_one, u * 60 // per_one % 60, u % 60) for u in units]
    page = upright(texts, 1, (1150, 1250), three_panels, ("STIXGeneralBol", font))
    result = scan(page, over="M=1:90:1", check="q=9.915*sind(M)", like=texts[50])
    assert [text for _, text in result.table.rows] == texts
    assert [cell.row for cell in result.findings] == ["41", "71"]


def test_sub_columns_far_apart(printed):
    seconds = {n: round(120 * 3600 * sind(n / 2)) for n in range(11, 51)}
    keywords = {"over": "n=11:50:1", "check": "c=120*sind(n/2)", "like": "1;2,50"}

    def page(width):
        form = f"{{}};{{:{width}}},{{:{width}}}"
        return printed(
            {n: form.format(s // 3600, s // 60 % 60, s % 60) for n, s in seconds.items()}
        )

    assert [text for _, text in scan(page(9), **keywords).table.rows] == [
        f"{s // 3600};{s // 60 % 60},{s % 60}" for s in seconds.values()
    ]
    with pytest.raises(InputError, match="places should stand in sub-columns"):
        scan(page(16), **keywords)
