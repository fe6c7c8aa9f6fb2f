"""Builds of a one-page book against a private copy of both packages, which the tests spoil."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from chapters import ROOT

from ssdbook.publishing.notebooks.chapters import Book

pytestmark = pytest.mark.slow

PAGE = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3, language: python}
---

# A page

```{code-cell} ipython3
from ssdlib import examples
from ssdbook import Slider, demo

rate = examples.matrix("perennial").growth_rate

@demo(years=Slider("Years <ahead>", range(FRAMES), 1), alt="It grows.")
def ahead(ax, years):
    "The *caption*."
    ax.plot([years], [rate**years], "o")
    return f"grows by {rate**years:.4f}"
```
"""


@pytest.fixture
def project(tmp_path):
    for package in ("ssdlib", "ssdbook"):
        shutil.copytree(ROOT / package, tmp_path / package)
    shutil.copy(ROOT / "_config.yml", tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
    shutil.copytree(ROOT / "book/drawings", tmp_path / "book/drawings")
    (tmp_path / "book/references.bib").write_text("")
    (tmp_path / "book/index.md").write_text(PAGE.replace("FRAMES", "3"))
    return tmp_path


def run(project, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(project)}
    result = subprocess.run(
        [sys.executable, *arguments], cwd=project, env=environment, capture_output=True, text=True
    )
    return result.returncode, result.stdout + result.stderr


def build(project, *options):
    return run(
        project,
        "-c",
        "from jupyter_book.cli.main import main; main()",
        "build",
        ".",
        "-W",
        *options,
    )


def spoil(project):
    path = project / "ssdlib/examples/matrices.json"
    path.write_text(path.read_text().replace("0.25, 0.82]", "0.25, 0.72]"))


def test_a_change_to_the_library_reaches_the_next_build(project):
    page = project / "_build/html/book/index.html"
    assert build(project)[0] == 0
    assert "grows by 1.0489" in page.read_text() and "Years &lt;ahead&gt;" in page.read_text()
    assert "ran index.md" not in build(project)[1]
    spoil(project)
    assert build(project)[0] == 0
    A = [[0, 0, 1.6, 3], [0.3, 0.35, 0, 0], [0, 0.3, 0.45, 0], [0, 0, 0.25, 0.72]]
    assert f"grows by {np.linalg.eigvals(A).real.max():.4f}" in page.read_text()
    assert (
        "1.0489"
        not in page.read_text() + (project / "_build/html/_frames/fig-ahead.js").read_text()
    )


def test_the_build_runs_on_the_private_copy_of_both_packages(project):
    code = "import ssdlib, ssdbook.publishing.project as w; print(ssdlib.__file__, w.HOME)"
    assert run(project, "-c", code)[1].split() == [f"{project}/ssdlib/__init__.py", str(project)]


def test_a_build_follows_the_settings_of_the_book_and_of_each_page(project):
    config = project / "_config.yml"
    excluding = "  timeout: 600\n  exclude_patterns: [excluded.md]"
    config.write_text(config.read_text().replace("  timeout: 600", excluding))
    settings = {
        "index": "execution_mode: off",
        "allowed": "execution_allow_errors: true",
        "excluded": "execution_timeout: 60",
    }
    for name, setting in settings.items():
        front = PAGE.partition("\n---\n")[0]
        cell = f"```{{code-cell}} ipython3\n{name}_is_undefined\n```"
        page = f"{front}\nmystnb:\n  {setting}\n---\n\n# A page\n\n{cell}\n"
        (project / f"book/{name}.md").write_text(page)
    chapters = "chapters:\n- file: book/allowed\n- file: book/excluded\n"
    (project / "_toc.yml").write_text(f"format: jb-book\nroot: book/index\n{chapters}")
    status, output = build(project)
    assert status == 0, output
    pages = {name: (project / f"_build/html/book/{name}.html").read_text() for name in settings}
    assert [name for name, html in pages.items() if "NameError" in html] == ["allowed"]
    assert "Executing notebook" not in output  # MyST-NB found what it needed in our cache.


def test_a_new_equation_renumbers_a_reference_on_a_page_that_was_not_edited(project):
    parts = "parts:\n- numbered: 1\n  chapters:\n  - file: book/one\n  - file: book/two\n"
    (project / "_toc.yml").write_text(f"format: jb-book\nroot: book/index\n{parts}")
    (project / "book/index.md").write_text("# Start\n")
    (project / "book/two.md").write_text("# Two\n\nSee {eq}`eq-b`.\n")
    for earlier, number in [("", "(1.1)"), ("$$\na\n$$ (eq-a)\n\n", "(1.2)")]:
        (project / "book/one.md").write_text(f"# One\n\n{earlier}$$\nb\n$$ (eq-b)\n")
        status, output = build(project)
        assert status == 0 and number in (project / "_build/html/book/two.html").read_text()
    assert "0 added, 1 changed" in output


def test_search_still_knows_the_glossary_after_another_page_is_edited(project):
    (project / "_toc.yml").write_text(
        "format: jb-book\nroot: book/index\nchapters:\n- file: book/words\n"
    )
    (project / "book/words.md").write_text("# Words\n\n```{glossary}\nStasis\n  Staying.\n```\n")
    for text in ["One.", "Two."]:
        (project / "book/index.md").write_text(f"# Start\n\n{text}\n")
        status, output = build(project)
        entries = (project / "_build/html/_static/ssdlib-entries.js").read_text()
        assert status == 0 and "term-Stasis" in entries and text in entries
    assert "0 added, 1 changed" in output


def test_addresses_come_from_the_environment_and_a_slides_label_must_exist(project, monkeypatch):
    monkeypatch.setenv("SSDLIB_ADDRESS", "https://example.org/course")
    monkeypatch.setenv("SSDLIB_REPOSITORY", "https://github.com/example/fork")
    parts = "parts:\n- numbered: 1\n  chapters:\n  - file: book/one\n"
    (project / "_toc.yml").write_text(f"format: jb-book\nroot: book/index\n{parts}")
    (project / "book/index.md").write_text("# Start\n")
    (project / "book/one.md").write_text("# One\n\n:::{slide} A point\n:show: fig-typo\n:::\n")
    status, output = build(project, "--keep-going")
    assert status != 0 and "A slide shows 'fig-typo'" in output
    page = (project / "_build/html/book/one.html").read_text()
    assert " https://example.org/course/book/one.html</p>" in page
    assert '"https://github.com/example/fork/issues/new?title=book%2Fone' in page


def test_a_change_to_the_library_fails_nbval_on_its_printed_results(project):
    spoil(project)
    status, output = run(
        project, ROOT / "tests/book/printed.py", "check", ROOT / "book/stages/long-run.md"
    )
    assert status != 0 and "Cell outputs differ" in output


def test_a_demo_with_too_many_frames_fails_the_build(project):
    (project / "book/index.md").write_text(PAGE.replace("FRAMES", "5000"))
    status, output = build(project)
    assert status != 0 and "asks for 5,000 frames" in output


def test_latex_gets_the_still_figure_and_its_settings(project):
    assert build(project, "--builder", "latex")[0] == 0
    (source,) = (project / "_build/latex").glob("*.tex")
    assert "fig-ahead-0" in source.read_text() and ": 1. grows by 1.0489" in source.read_text()
    assert (project / "_build/latex/fig-ahead-0.pdf").exists()


CHAPTER = (
    PAGE.partition("# A page")[0]
    + """# One

```{code-cell} ipython3
print(1)
```

```{math}
:label: first
a = 1
```

:::{note}
Mind {eq}`first`.
:::

$$
b = 2
$$ (eq-second)

```{exercise} Stretch
:label: warm-up

Use {eq}`eq-second`.
```

```{exercise} Run
:label: ex-run

After {numref}`warm-up`.
```
"""
)


def with_chapter(project, text):
    parts = "parts:\n- numbered: 1\n  chapters:\n  - file: book/one\n"
    (project / "_toc.yml").write_text(f"format: jb-book\nroot: book/index\n{parts}")
    (project / "book/index.md").write_text("# Start\n")
    (project / "book/one.md").write_text(text, "utf-8")


def test_every_edition_numbers_by_directive_whatever_the_label(project):
    with_chapter(project, CHAPTER)
    assert build(project)[0] == 0
    page = BeautifulSoup((project / "_build/html/book/one.html").read_text("utf-8"), "html.parser")
    assert page.select_one("#equation-eq-second .eqno").text.startswith("(1.2)")
    assert page.select_one("#ex-run .caption-number").text.strip() == "Exercise 1.2"
    cells = nbformat.reads(Book(project).notebook("book/one"), 4).cells
    text = "\n".join(cell.source for cell in cells)
    assert "a = 1\n\\tag{1.1}" in text and "b = 2\n\\tag{1.2}" in text
    assert "Exercise 1.2. Run" in text and "After Exercise 1.1" in text and "> Mind (1.1)" in text
    assert "```" not in text and ":::" not in text
    assert build(project, "--builder", "latex")[0] == 0
    (source,) = (project / "_build/latex").glob("*.tex")
    assert re.findall(r"Exercise (1\.\d) \((\w+)", source.read_text("utf-8")) == [
        ("1.1", "Stretch"),
        ("1.2", "Run"),
    ]


@pytest.mark.parametrize(
    "extra, message",
    [
        ("```{hlist}\n- a\n```", "uses the directive {hlist}, which has no form in a notebook"),
        ("```{include} more.txt\n```", "on the page"),
    ],
)
def test_the_build_stops_before_a_notebook_can_differ_from_its_page(project, extra, message):
    with_chapter(project, CHAPTER.replace("# One\n", f"# One\n\n{extra}\n"))
    (project / "book/more.txt").write_text("$$\nc = 3\n$$ (eq-more)\n")
    status, output = build(project)
    assert status != 0 and message in output


def example_walk():
    """The one that CONTRIBUTING.md gives a lecturer."""
    guide = (ROOT / "CONTRIBUTING.md").read_text("utf-8").partition("### Walk-throughs")[2]
    return CHAPTER + "\n" + guide.split("````")[1].removeprefix("md\n")


def test_the_guides_walk_through_builds_for_the_site_and_for_print(project):
    with_chapter(project, example_walk())
    assert build(project)[0] == 0
    page = BeautifulSoup((project / "_build/html/book/one.html").read_text("utf-8"), "html.parser")
    (walk,) = page.select(".ssd-walk")
    assert len(walk.select(".ssd-demo")) == 1 and len(walk.select(".ssd-step")) == 2
    assert walk.select_one(".ssd-step [data-part=columns]").text == "a hundred plants"
    notebook = Book(project).notebook("book/one")
    assert "Of a hundred plants, 50 are there" in notebook and "\\part" not in notebook
    assert build(project, "--builder", "latex")[0] == 0
    assert len(list((project / "_build/latex").glob("fig-staircase-*.pdf"))) == 2


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("`50 <second>`", "`60 <second>`", "says that second is 60, but its picture gives 50"),
        ("plants <columns>", "plants <mean>", "Step 1 of fig-staircase marks the part 'mean'"),
        ('show="mean"', 'show="means"', "Step 2 of staircase names the part 'means'"),
        (":::{step}\nOf", "Words.\n\n:::{step}\nOf", "has 2 steps in its code, but 0"),
    ],
)
def test_a_step_that_disagrees_with_its_picture_stops_the_build(project, old, new, message):
    with_chapter(project, example_walk().replace(old, new))
    status, output = build(project)
    assert status != 0 and message in output
