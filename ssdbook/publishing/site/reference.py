"""A page for each of the library's names.

The appendix describes them all, and print keeps it so. On the site it becomes a list, and each
description moves to a page of its own.
"""

import posixpath
import re
from collections.abc import Iterator
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx

import ssdlib

from ..memory import keep, recall
from ..notebooks.chapters import Book

LIBRARY = "book/appendix/library"
FOLDER = "reference"
LINK_TO_LIBRARY = re.compile(r'href="(?:[\w./]*/)?library\.html#(ssd[\w.]+)"')


class Names:
    """The `described` names, and those of them that have `pages`. Members are on their class's."""

    def __init__(self, app: Sphinx) -> None:
        self.described = {
            name
            for name, _, kind, page, _, priority in app.env.get_domain("py").get_objects()
            if page == LIBRARY and kind != "module" and priority >= 0  # Not an alias.
        }
        self.pages = {name for name in self.described if _owner(name) not in self.described}

    def page(self, name: str) -> str:
        return name if name in self.pages else _owner(name)

    def address(self, name: str) -> str | None:
        """From the site's root."""
        if name not in self.described:
            return None
        return f"{FOLDER}/{self.page(name)}.html" + ("" if name in self.pages else f"#{name}")


def true_module(app: Sphinx, module: str | None, name: str) -> str | None:
    """For the listing of source, where Sphinx cannot tell which module holds a name."""
    if name == "DataWarning":  # It gives the package as its module, for tracebacks.
        return "ssdlib._arrays"
    owner, _, member = name.partition(".")
    kind = module and getattr(import_module(module), owner, None)
    return kind.__module__ if isinstance(kind, type) and member in vars(kind) else None


def split_appendix(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if page != LIBRARY:
        return
    soup, names, descriptions = BeautifulSoup(context["body"], "html.parser"), Names(app), []
    for description in soup.select("dl.py"):
        name = str(description.select("dt")[0].get("id"))
        if name in names.pages:
            description.replace_with(BeautifulSoup(_row(description, names), "html.parser"))
            descriptions.append([name, _moved(description, names)])
    keep(app, "descriptions", page, descriptions)
    context["body"] = str(soup)
    for stale in Path(app.outdir, FOLDER).glob("ssd*.html"):
        stale.unlink()


def point_to_pages(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Sphinx's own links to a name, as from a listing of source, lead to the appendix."""
    names = Names(app)

    def link(found: re.Match[str]) -> str:
        # A listing may take a class of results to be in the package, where it has a longer name.
        ending = "." + found[1].partition(".")[2]
        longer = (name for name in sorted(names.described) if name.endswith(ending))
        address = names.address(found[1]) or names.address(next(longer, ""))
        return f'href="{context["content_root"]}{address}"' if address else found[0]

    if "body" in context:
        context["body"] = LINK_TO_LIBRARY.sub(link, context["body"])


def reference_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Those that are missing, or whose list of chapters is out of date."""
    book = Book.at(Path(app.srcdir))
    uses = {page: recall(app, "uses", page) for page in [*book.chapters, *book.labs]}
    for name, description in recall(app, "descriptions", LIBRARY):
        used = _used_in(app, book, [page for page in uses if name in uses[page]])
        path = Path(app.outdir, FOLDER, f"{name}.html")
        if not path.exists() or used not in path.read_text("utf-8"):
            back = f'<p><a href="../{LIBRARY}.html">All the library’s names</a></p>'
            heading = f"<h1>{name.rpartition('.')[2]}</h1>"
            inside = f"{heading}{description}{used}{back}"
            for title in _addresses(name):
                anchor = f' id="{title}"' * (title != name)
                body = f'<section class="ssd-reference"{anchor}>{inside}</section>'
                yield f"{FOLDER}/{title}", {"title": title, "body": body}, "page.html"


def _addresses(name: str) -> list[str]:
    """A class that is described under its module's name may be one of the package's own too."""
    last = name.rpartition(".")[2]
    is_own = name.startswith("ssdlib.fielddata.") and last in dir(ssdlib)
    return [name, f"ssdlib.{last}"] if is_own else [name]


def _owner(name: str) -> str:
    return name.rpartition(".")[0]


def _row(description: Tag, names: Names) -> str:
    """The name and its summary. Each anchor stays, and says where its name has gone."""
    name, *members = (str(term["id"]) for term in description.select("dt.sig[id]"))
    root = "../" * LIBRARY.count("/")
    anchors = "".join(
        f'<span id="{member}" data-moved="{root}{names.address(member)}"></span>'
        for member in members
    )
    summary = "".join(first.decode_contents() for first in description.select("dd > p", limit=1))
    return (
        f'<dl class="ssd-name"><dt id="{name}" data-moved="{root}{names.address(name)}">'
        f'<a href="{root}{names.address(name)}"><code>{name.rpartition(".")[2]}</code></a>'
        f"{anchors}</dt><dd>{summary}</dd></dl>"
    )


def _moved(description: Tag, names: Names) -> str:
    """The description, with its links made good from the folder of reference pages."""
    for link in description.select("a[href]:not(.headerlink)"):
        address = str(link["href"])
        if address.startswith("#"):
            link["href"] = "../" + (names.address(address[1:]) or f"{LIBRARY}.html{address}")
        elif "://" not in address:
            link["href"] = posixpath.normpath(f"../{posixpath.dirname(LIBRARY)}/{address}")
    return str(description)


def _used_in(app: Sphinx, book: Book, pages: list[str]) -> str:
    def item(page: str) -> str:
        kind = "Chapter " if page in book.chapters else ""
        title = escape(book.numbered(page, app.env.titles[page].astext()))
        return f'<li><a href="../{page}.html">{kind}{title}</a></li>'

    listed = f"<ul>{''.join(map(item, pages))}</ul>" if pages else "<p>No page names it.</p>"
    return f'<section id="used-in"><h2>Where the book uses it</h2>{listed}</section>'
