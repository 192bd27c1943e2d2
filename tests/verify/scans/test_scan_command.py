"""The files that `scan` takes and writes, and what it says of bad ones."""

import json
import math
import re
import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tafelwerk.verify import scan
from tafelwerk.verify.scans.expected import expect
from tafelwerk.verify.scans.images import page_images

ROOTS = ["--over", "n=11:40:1", "--check", "r=sqrt(n)", "--like", "3.31662"]


def test_whose_fault_a_finding_is(run, printed, roots, table, tmp_path):
    page = printed(roots | {13: "3.60855", 20: "4.47124", 35: "5.91908"}, name="<b>.png")
    keyed = roots | {13: "3.60855", 17: "4.72311", 20: "4.47914", 50: "7.17107"}
    transcription = table(("n", "r"), *keyed.items())
    out, report = tmp_path / "out.json", tmp_path / "report.html"
    status, said, _ = run(
        "scan", page, *ROOTS, "--transcription", transcription, "-o", out, "--report", report
    )
    record = json.loads(out.read_text("utf-8"))
    assert status == 0
    assert [(cell["row"], cell["fault"]) for cell in record["compared"]] == [
        ("13", "book"),
        ("17", "transcriber"),
        ("20", "both"),
    ]
    assert [cell["row"] for cell in record["findings"]] == ["13", "20", "35"]
    assert "4 findings, 3 of them in these cells" in said
    html = report.read_text("utf-8")
    assert html.count("data:image/png") == 6
    assert "3.60<mark>8</mark>55" in html
    assert "<b>" not in html


def test_a_transcribers_point_and_leading_figures(printed, table):
    full = {n: f"{math.log10(n):.6f}" for n in range(301, 361)}
    shown = {n: t[4 * (n % 5 != 1 and t[:4] == full[n - 1][:4]) :] for n, t in full.items()}
    assert (shown[313], shown[343]) == ("5544", "5294")
    page = printed(shown | {313: "5944", 343: "5794"})
    keyed = full | {311: "24.92760", 313: "2.495944", 322: "2.807856", 343: "2.935794"}
    keywords = {"over": "n=301:360:1", "check": "y=log10(n)", "like": "2.478566"}
    result = scan(page, **keywords, transcription=table(("n", "y"), *keyed.items()))
    assert {cell.row: cell.fault for cell in result.compared} == {
        "311": "transcriber",
        "313": "book",
        "322": "unsettled",
        "343": "unsettled",
    }


def test_a_transcription_that_could_not_be_checked_is_not_called_sound(printed, roots, table):
    keyed = table(("n", "r"), *((n, f"{math.log(n):.5f}") for n in roots))
    keywords = {"over": "n=11:40:1", "check": "r=sqrt(n)", "like": "3.31662"}
    misfit, count, _ = scan(printed(roots), **keywords, transcription=keyed).notes
    assert misfit.startswith("In the transcription: ")
    assert count.startswith("30 cells of the transcription could not be checked")


def test_options_of_audit_alone_go_into_a_description(run, table):
    keyed = table(("n", "r", "r"), (11, "3.31662", "1"), (12, "3.46410", "2"))
    _, _, said = run("scan", "page.png", *ROOTS, "--transcription", keyed)
    assert "--columns" in said
    assert "such options go into a description" in said


def test_a_refusal_leaves_its_picture_and_no_table(run, tmp_path):
    Image.new("L", (200, 200), 255).save(tmp_path / "blank.png")
    status, _, said = run("scan", tmp_path / "blank.png", *ROOTS, "-o", tmp_path / "out.tsv")
    assert status == 2
    assert "not upright needs --rotate" in said
    assert said.endswith(f"The grid that was tried is in {tmp_path / 'out.grid.png'}\n")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["blank.png", "out.grid.png"]


def png_header(side):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT")


@pytest.mark.parametrize(
    ("content", "words", "message"),
    [
        (b"n\tr\n", [], "no PNG, JPEG, TIFF or PDF"),
        (b"%PDF-1.4\n", [], "damaged, or needs a password"),
        (png_header(50), [], "it is damaged"),
        (png_header(11_000), [], "more pixels than the limit"),
        (png_header(90_000), [], "more pixels than the limit"),
        (png_header(50), ["--pages", "2"], "1 page, and no page 2"),
        (png_header(50), ["--pages", "3-1"], "write it as 3,5-7"),
        (png_header(50), ["--crop", "50,0,40,100"], "LEFT,TOP,RIGHT,BOTTOM"),
        (png_header(50), ["--rotate", "45"], "90, 180 or 270"),
        (png_header(50), ["--like", "r=3.3e0"], "exponents"),
        (png_header(50), ["--like", "rr=3.3"], "did you mean 'r'"),
        (png_header(50), ["--over", "d=1:9999:1"], "more cells than the limit"),
        (png_header(50), ["--report", "page"], "never overwritten"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input(run, tmp_path, monkeypatch, content, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "page").write_bytes(content)
    status, _, said = run("scan", "page", *ROOTS, *words)
    assert (status, said.count("\n")) == (2, 1)
    assert message in said


def test_every_kind_of_image_gives_the_same_page(tmp_path):
    grey = np.full((40, 60), 255, np.uint8)
    grey[8:16, 8:32] = 0
    page, turned = Image.fromarray(grey), Image.Exif()
    turned[274] = 6
    black = Image.new("L", page.size)
    page.convert("1").save(tmp_path / "fax.tif", compression="group4")
    page.convert("CMYK").save(tmp_path / "cmyk.tif")
    page.convert("P").save(tmp_path / "palette.png")
    Image.fromarray(grey.astype(np.uint16) * 257).save(tmp_path / "deep.png")
    Image.merge("LA", (black, Image.fromarray(255 - grey))).save(tmp_path / "clear.png")
    page.rotate(90, expand=True).save(tmp_path / "camera.jpg", exif=turned, quality=100)
    black.save(tmp_path / "book.tif", save_all=True, append_images=[page])
    for path in tmp_path.iterdir():
        *_, (_, image) = page_images([path], None, "0,0,50,100", 0)
        assert np.abs(np.asarray(image, int) - grey[:, :30]).max() < 4, path.name


@given(
    st.sampled_from(["0.301", ".3010", "9;24,54", "12° 05′ 7″,5", "1,234.5", "0,301 03", "17"]),
    st.integers(-2000, 2000),
)
def test_a_text_is_put_together_again_from_its_slots(like, start):
    column = expect(f"x={start}:{start + 700}:100", "y=x/7", like, ()).columns[0]
    for row, text in enumerate(column.texts):
        shown = {slot: int(d) for slot, d in enumerate(column.digits[row]) if d >= 0}
        assert column.written(shown, "", "", re.match("-?", text)[0]) == text
        last = max(shown)
        assert column.units_off(row, shown | {last: shown[last] ^ 1}, False) == 1


def test_without_the_extra_there_is_a_message():
    program = (
        "import sys; sys.modules.update(PIL=None, scipy=None, pypdfium2=None)\n"
        "from tafelwerk.verify.cli import main; main(['scan', 'page.png'])"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stderr.endswith("install tafelwerk with the extra 'scan'\n")
