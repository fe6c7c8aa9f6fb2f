"""The links under a page's title, to its notebook, its slides and its labs."""

import re
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from ..browser.runtime import CDN, local_pyodide
from ..memory import has_changed
from ..notebooks.chapters import Book
from ..notebooks.wheels import wheel_name
from ..slides.decks import deck_of

START = "book/appendix/start"


def name_the_wheel(app: Sphinx, page: str, source: list[str]) -> None:
    """A lecturer's copy may name an older wheel than the one that its site will carry."""
    if page == START:
        source[0] = re.sub(r"ssdlib-[\d.]+-py3-none-any\.whl", wheel_name("ssdlib"), source[0])


def offer_notebook(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Put links under the page's title. The theme's own download button gives the same notebook."""
    book = Book.at(Path(app.srcdir))
    if page not in book.chapters and page not in book.labs:
        return
    to, links, note = context["pathto"], [], ""
    if page in book.labs or "{code-cell}" in book.chapters[page]:
        context["ipynb_source"] = name = book.file_name(page)
        lite = to("lite/notebooks/index.html", 1)
        links.append(f'<a class="ssd-run" href="{lite}?path={name}">Run in your browser</a>')
        links.append(f'<a href="{to("_sources/" + name, 1)}" download>Download the notebook</a>')
        source = "this site" if local_pyodide() else urlparse(CDN).hostname
        note = f"Nothing to install. Running fetches Python, 30 to 50 MB, from {source}."
    if page in book.chapters:
        links.append(f'<a href="{to(deck_of(page), 1)}">Slides</a>')
    for lab in book.labs_for(page) if page in book.chapters else []:
        title = app.env.titles[lab].astext()
        links.append(
            f'<a href="{to(lab)}" title="{escape(title)}">{escape(title.partition(".")[0])}</a>'
        )
    if START in app.env.found_docs:
        links.append(f'<a href="{to(START)}">Getting started</a>')
    bar = (
        f'<div class="ssd-ways">{"".join(links)}<p class="ssd-note" role="status">{note}</p></div>'
    )
    context["body"] = context["body"].replace("</h1>", f"</h1>{bar}", 1)


def write_every_page_if_python_moves(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Every chapter says where Python comes from."""
    return sorted(env.found_docs) if has_changed(env, "pyodide", str(local_pyodide())) else []
