"""What a published site says of itself: its edition, how to cite it, and where errors go."""

import os
import shutil
from html import escape
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote, urlencode, urlparse

from sphinx.application import Sphinx
from sphinx.config import Config

import ssdlib

from ..memory import has_changed
from ..notebooks.chapters import Book

REPOSITORY_VARIABLE = "SSDLIB_REPOSITORY"
ADDRESS_VARIABLE = "SSDLIB_ADDRESS"
FOR_THE_HOST = (".nojekyll", "404.html")
NOT_FOUND = Path(__file__).with_name("templates") / "not-found.html"


def take_addresses(app: Sphinx, config: Config) -> None:
    """An address in `_config.yml` prevails over one in the environment."""
    options = config.html_theme_options
    repository = options.get("repository_url") or os.environ.get(REPOSITORY_VARIABLE, "")
    buttons = {"use_repository_button": bool(repository), "use_issues_button": bool(repository)}
    config.html_theme_options = options | buttons | {"repository_url": repository}
    address = config.html_baseurl or os.environ.get(ADDRESS_VARIABLE, "")
    config.html_baseurl = address and address.rstrip("/") + "/"


def forget_dropped_pages(app: Sphinx) -> None:
    """Sphinx deletes nothing, so a dropped page would stay, with its slides and its answers."""
    site, pages = Path(app.outdir), list(Book.at(Path(app.srcdir)).pages)
    if site.parts[-2:] == ("_build", "html") and has_changed(app.env, "pages", pages):
        for path in site.iterdir():
            if path.name != "lite":  # It is slow to make, and clears its own notebooks.
                (shutil.rmtree if path.is_dir() else os.remove)(path)


def add_footer(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    config = app.config
    edition = escape(config.version or ssdlib.__version__)
    title = f"“{escape(app.env.titles[page].astext())}”, in " if doctree is not None else ""
    address = config.html_baseurl and f" {escape(config.html_baseurl + quote(page))}.html"
    citation = (
        f"{escape(config.author)} ({escape(config.copyright)}). "
        f"{title}<cite>{escape(config.html_title)}</cite>, edition {edition}.{address}"
    )
    report = _how_to_report(config.html_theme_options["repository_url"], f"{page}, {edition}")
    context["theme_extra_footer"] = (
        f"{config.html_theme_options.get('extra_footer', '')}"
        f'<div class="ssd-edition"><p>Edition {edition}. To cite this page: {citation}</p>'
        f"<p>Found an error? {report}</p></div>"
    )


def write_files_for_the_host(app: Sphinx, error: Exception | None) -> None:
    """Without `.nojekyll`, GitHub Pages drops every folder whose name starts with `_`."""
    if error or app.builder.format != "html":
        return
    Path(app.outdir, ".nojekyll").touch()
    if "404" not in app.env.found_docs:
        page = Template(NOT_FOUND.read_text("utf-8")).safe_substitute(
            title=escape(app.config.html_title), root=escape(app.config.html_baseurl)
        )
        Path(app.outdir, "404.html").write_text(page, "utf-8")


def _how_to_report(repository: str, place: str) -> str:
    if not repository:
        return f"Tell whoever gave you this book, and quote “{escape(place)}”."
    if urlparse(repository).hostname == "github.com":
        repository = f"{repository.rstrip('/')}/issues/new?{urlencode({'title': f'{place}: '})}"
    return f'<a href="{escape(repository)}">Report it</a>, and quote “{escape(place)}”.'
