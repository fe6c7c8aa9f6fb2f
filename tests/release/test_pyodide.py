"""Chapters and solved labs under Pyodide, in the browser edition itself.

Every lab is run, since its whole numbers have only 32 bits there. Pyodide is slow, so only a sample
of the chapters is, unless SSDLIB_EVERY_PAGE is set. They use every package that the book needs.
"""

import os
from pathlib import Path

import nbformat
import pytest
from chapters import ROOT, SITE
from served import Notebook, chromium, need_pyodide, serving

from ssdbook.publishing.browser.application import for_the_browser
from ssdbook.publishing.notebooks.chapters import Book
from ssdbook.publishing.notebooks.labs import lab_notebook

BOOK = Book(ROOT)
SAMPLE = {"own-data", "jumps", "integral", "harvest"}
EVERY_PAGE = os.environ.get("SSDLIB_EVERY_PAGE")
CHAPTERS = [page for page in BOOK.chapters if EVERY_PAGE or Path(page).name in SAMPLE]
PAGES = [*CHAPTERS, *BOOK.labs]
KERNELS = 4 if EVERY_PAGE else 2  # Python is slow to start, so each runs several pages.


def printed(cell):
    return "".join(
        "".join(out["text"]) for out in cell.get("outputs", []) if out["output_type"] == "stream"
    )


def cells_of(page):
    if page in BOOK.labs:
        return nbformat.reads(lab_notebook(BOOK.labs[page], BOOK, with_solutions=True), 4).cells
    return nbformat.read(SITE / "lite/files" / BOOK.file_name(page), 4).cells


@pytest.mark.parametrize("first", range(KERNELS))
def test_the_pages_run_and_print_what_the_site_shows(first, tmp_path):
    need_pyodide(SITE)
    joined = nbformat.read(SITE / "lite/files/01-currency.ipynb", 4)
    joined.cells, expected = [], []
    for page in PAGES[first::KERNELS]:
        for cell in [nbformat.v4.new_code_cell("%reset -f"), *cells_of(page)]:
            if cell.cell_type == "code" and cell.source:
                joined.cells.append(nbformat.v4.new_code_cell(cell.source))
                expected.append(
                    printed(cell)
                    if page in BOOK.chapters
                    else "Right" * cell.source.startswith(("check(", "lab.check("))
                )
                joined.cells[-1].metadata.exact = page in BOOK.chapters
    (tmp_path / "joined.ipynb").write_text(for_the_browser(nbformat.writes(joined)), "utf-8")

    with chromium() as browser, serving(SITE) as server:
        server.replaced["lite/files/01-currency.ipynb"] = tmp_path / "joined.ipynb"
        page = browser.new_page()
        page.goto(f"{server.address}lite/notebooks/index.html?path=01-currency.ipynb")
        notebook = Notebook(page).ready()
        assert not notebook.run_all()
        for cell, text in zip(notebook.cells, expected, strict=True):
            assert not [out for out in cell["outputs"] if out.get("name") == "stderr"], cell[
                "source"
            ]
            shown = printed(cell) if cell["metadata"]["exact"] else printed(cell)[: len(text)]
            assert shown == text, cell["source"]
