"""Writing a site's notebooks, to download or to run in the browser, once its pages are built."""

from pathlib import Path

from sphinx.application import Sphinx

from ..notebooks.caches import build_cache
from ..notebooks.chapters import Book
from ..notebooks.execution import outputs_of
from ..notebooks.labs import lab_notebook, page_text
from ..notebooks.settings import Settings
from .application import write_browser_edition


def connect(app: Sphinx) -> None:
    app.connect("build-finished", write_notebooks)


def write_notebooks(app: Sphinx, error: Exception | None) -> None:
    book = Book.at(Path(app.srcdir))
    if error or app.builder.format != "html" or not (book.chapters or book.labs):
        return
    cache = build_cache(app)
    settings = Settings.of_build(app)
    notebooks = {}
    for page, text in book.chapters.items():
        if "{code-cell}" in text:
            outputs = outputs_of(cache, book.paths[page], text, settings)
            notebooks[book.file_name(page)] = book.notebook(page, outputs)
    for page, path in book.labs.items():
        outputs = outputs_of(cache, path, page_text(path, printed=False), settings)
        notebooks[book.file_name(page)] = lab_notebook(
            path, book, with_solutions=False, outputs=outputs
        )
    for name, text in notebooks.items():
        Path(app.outdir, "_sources", name).write_text(text, "utf-8")
    if notebooks:
        write_browser_edition(notebooks, Path(app.outdir, "lite"))
