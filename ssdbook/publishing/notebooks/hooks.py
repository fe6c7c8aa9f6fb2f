"""Running the pages, as a build starts."""

from pathlib import Path

from sphinx.application import Sphinx

from ..order import Starting
from ..source.contents import is_lab
from . import execution
from .labs import page_text
from .settings import quote_off


def connect(app: Sphinx) -> None:
    app.connect("config-inited", execution.withdraw_cache)
    app.connect("builder-inited", execution.offer_cache, Starting.BEFORE_MYST_NB)
    app.connect("builder-inited", execution.withdraw_cache, Starting.AFTER_MYST_NB)
    app.connect("env-get-outdated", execution.outdated_pages)
    app.connect("env-before-read-docs", execution.run_chapters)
    app.connect("source-read", _lay_out_lab)
    app.connect("source-read", quote_off)


def _lay_out_lab(app: Sphinx, page: str, source: list[str]) -> None:
    if is_lab(page):
        source[0] = page_text(Path(app.env.doc2path(page)), printed=app.builder.format != "html")
