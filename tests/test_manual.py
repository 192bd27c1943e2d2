"""The examples in the manual and in the docstrings, and the errata page, are true."""

import contextlib
import doctest
import importlib
import io
import pkgutil
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tafelwerk import reference, verify
from tafelwerk.verify.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = [
    module.name
    for package in (reference, verify)
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + ".")
]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(console|pycon)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def output_of(command):
    program, *words = shlex.split(command.replace("\\\n", " "), comments=True)
    if program == "cat":
        return "".join(text_of(Path(word)) for word in words)
    assert program == "tafelwerk"
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        status = main(words)
    assert status != 2 or out.getvalue().startswith("tafelwerk: ")
    return out.getvalue()


def shows(expected, output):
    """A line of three dots stands for any lines."""
    lines = [line.rstrip() for line in expected.splitlines()]
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in lines)
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in output.splitlines()))


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=name_of)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in blocks(page):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert not runner.run(test, clear_globs=False).failed
            names = test.globs
            continue
        for command, expected in re.findall(
            r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M
        ):
            output = output_of(command)
            assert shows(expected, output), f"{command}\n{output}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"(?<!\\)\]\(([^)#:]+\.\w+)(?:#[^)]*)?\)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_examples_in_docstrings():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.attempted for result in results) > 20
    assert not any(result.failed for result in results)


@pytest.fixture(scope="module")
def everything():
    return verify.audit()


def test_the_errata_page_is_current(everything):
    """If this fails, run `make errata` and read the difference."""
    assert text_of(ROOT / "docs" / "errata.md") == everything.render("markdown", errata=True)


def test_the_errata_are_in_the_books_own_terms(everything):
    page = everything.render("markdown", errata=True)
    order = "No. 1. Sappho, 23 II", " read 176 0", "faults of the reading", "restored, inferred"
    assert sorted(order, key=page.index) == list(order)
    numbers = list(map(int, re.findall(r"(?m)^- No\. (\d+)\.", page)))
    assert numbers == list(range(1, int(re.search(r"(\d+) faults", page)[1]) + 1))
    assert page.count(". 92.3 (2), ") == 2  # found by the example and as formulas, listed once
    assert not re.search(r"diff\(|sun\b|\bline \d|\\\*[a-z(]", page)


def test_without_a_target_one_screen_is_printed(everything, monkeypatch):
    monkeypatch.setattr("tafelwerk.verify.audits.audit.audit", lambda *_, **__: everything)
    screen = output_of("tafelwerk audit")
    assert len(screen.splitlines()) <= 60
    assert "for 175 0 read 176 0" in screen and "tafelwerk audit --errata" in screen


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_errata_compile(everything, tmp_path):
    (tmp_path / "errata.tex").write_text(everything.render("latex", errata=True))
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "errata.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    assert "[}U+" not in (tmp_path / "errata.tex").read_text()
