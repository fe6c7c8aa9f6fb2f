"""What can be checked in a chapter's source."""

import ast
import re
import subprocess
import sys

import jupytext
import pytest
from chapters import LABS, NOTEBOOKS, OPTIONAL, PAGES, ROOT

from ssdbook.publishing.notebooks.chapters import Book
from ssdbook.publishing.source.myst import parsed
from ssdlib.examples.records import FOLDER

BOOK = Book(ROOT)
PAGE_WIDTH = 79


@pytest.fixture(params=NOTEBOOKS, ids=lambda path: path.stem)
def cells(request):
    text = parsed(request.param.read_text("utf-8")).without("slide")
    return jupytext.reads(text, "md:myst").cells


def test_each_checked_number_is_really_in_the_text(cells):
    text = " ".join(
        cell.source for cell in cells if "remove-cell" not in cell.metadata.get("tags", [])
    )
    written = set(re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", text.replace("{,}", ",")))
    checked = [
        word.lstrip("−-+")
        for cell in cells
        if cell.cell_type == "code"
        for node in ast.walk(ast.parse(cell.source))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") == "says"
        and isinstance(node.args[1], ast.Constant)
        for word in node.args[1].value.split()
    ]
    assert not set(checked) - written


def test_every_exercise_has_a_solution(cells):
    text = "\n".join(cell.source for cell in cells)
    assert re.findall(r":label: (ex-\S+)", text) == re.findall(r"\{solution-start\} (\S+)", text)


def readers_code(text):
    """The cells that a reader can see, whether or not they are folded."""
    cells = jupytext.reads(text, "md:myst").cells
    return [
        cell.source
        for cell in cells
        if cell.cell_type == "code" and "remove-cell" not in cell.metadata.get("tags", [])
    ]


def ruff_faults(sources, rules):
    command = [sys.executable, "-m", "ruff", "check", "--select", rules, "--quiet", "-"]
    return subprocess.run(
        command, input="\n".join(sources), capture_output=True, encoding="utf-8"
    ).stdout


def test_the_code_passes_ruff(cells):
    assert not ruff_faults([c.source for c in cells if c.cell_type == "code"], "F,E9,NPY")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_cell_depends_on_a_hidden_check_or_on_an_optional_section(path):
    text = path.read_text("utf-8")
    assert not ruff_faults(readers_code(text), "F821")
    assert not ruff_faults(readers_code(OPTIONAL.sub("", text)), "F821")


@pytest.mark.parametrize("path", PAGES + LABS, ids=lambda path: path.stem)
def test_no_line_of_code_wraps_on_the_page(path):
    text = path.read_text("utf-8")
    blocks = re.findall(r"^```(?:python|r)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    lines = "\n".join(readers_code(text) + blocks).splitlines()
    assert not [line for line in lines if len(line) > PAGE_WIDTH]


@pytest.mark.parametrize("page", BOOK.chapters)
def test_a_chapter_shows_its_code_asks_questions_and_leads_on(page):
    text = BOOK.chapters[page].partition("\n## Exercises")[0]
    code = [cell for cell in jupytext.reads(text, "md:myst").cells if cell.cell_type == "code"]
    shown = [
        cell
        for cell in code
        if not {"hide-input", "remove-cell"} & set(cell.metadata.get("tags", []))
    ]
    lengths = [len([line for line in cell.source.splitlines() if line.strip()]) for cell in shown]
    assert sum(lengths) >= 40
    plots = [cell for cell in shown if "plt.show()" in cell.source]
    assert plots and all(cell.metadata["mystnb"]["image"]["alt"] for cell in plots)
    assert text.count(":::{question}") >= 5 and "\n## Further reading" in text
    named = re.findall(r"\]\(lab-(\d+)\)", text.partition("## What to remember")[2])
    assert named == [re.search(r"lab(\d+)", lab)[1] for lab in BOOK.labs_for(page)]


@pytest.mark.parametrize("path", PAGES + LABS, ids=lambda path: path.stem)
def test_no_percent_sign_starts_a_line_and_so_hides_it(path):
    assert not re.findall(r"\S\n%.*", path.read_text("utf-8"))


def test_the_appendix_lists_every_table():
    listed = (ROOT / "book/appendix/data.md").read_text("utf-8")
    assert not [file for file in FOLDER.parent.glob("*/*.csv") if f"`{file.stem}`" not in listed]
