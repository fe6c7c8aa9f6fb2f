"""The Sphinx extension that `_config.yml` loads. Each edition connects its own hooks."""

from typing import Any

from sphinx.application import Sphinx

from .browser import hooks as browser
from .notebooks import hooks as notebooks
from .pages import hooks as pages
from .print import hooks as printed
from .site import hooks as site
from .slides import hooks as slides


def setup(app: Sphinx) -> dict[str, Any]:
    for edition in (notebooks, pages, slides, browser, site, printed):
        edition.connect(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
