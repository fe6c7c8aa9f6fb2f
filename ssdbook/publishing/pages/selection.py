"""What a course needs if it lists only some of the book's pages."""

from dataclasses import replace
from itertools import groupby
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import docname_join

from ..notebooks.chapters import Book

MAP = "three-ways-in"  # The section of the front page that describes the whole book.
FIRST = "ch-currency"
BIBLIOGRAPHY = "\n\n## Bibliography\n\n```{bibliography}\n:style: plain\n```\n"
DEPTH = 2  # Chapters and their sections have numbers.


def number_the_chapters(app: Sphinx, config: Config) -> None:
    """Tell Sphinx of the chapters that `Contents` numbers although `_toc.yml` does not ask."""
    numbered, root = Book.at(Path(app.srcdir)).order, config.external_site_map.root
    lists = []
    for listed in root.subtrees:
        if listed.numbered:
            lists.append(listed)
            continue
        runs = groupby(listed.items, lambda page: str(page).removesuffix(".md") in numbered)
        for k, (chapters, pages) in enumerate(runs):
            caption = None if k else listed.caption
            depth = DEPTH if chapters else False
            lists.append(replace(listed, items=list(pages), numbered=depth, caption=caption))
    root.subtrees = lists


def supply_a_bibliography(app: Sphinx, page: str, source: list[str]) -> None:
    """A citation needs one. If no page has it, it ends the front page."""
    texts = {name: myst.text for name, myst in Book.at(Path(app.srcdir)).pages.items()}
    home = next((name for name in texts if str(app.env.doc2path(name)).endswith(".md")), None)
    if page == home:
        whole = "\n".join(texts.values())
        if "{cite" in whole and "{bibliography}" not in whole and ".. bibliography::" not in whole:
            source[0] += BIBLIOGRAPHY


def describe_the_selection(app: Sphinx, doctree: nodes.document) -> None:
    """The front page leads to this course's first chapter, and has no map of the whole book."""
    book = Book.at(Path(app.srcdir))
    if app.env.docname != app.config.root_doc or not book.chapters:
        return
    first = next(iter(book.chapters))
    own = [label for label, page in book.homes.items() if page == first]
    for link in doctree.findall(addnodes.pending_xref):
        if link["reftarget"] == FIRST and link.astext() == "Start reading":
            link["reftarget"] = next(
                (label for label in own if label.startswith("ch-")), f"/{first}"
            )
    for section in list(doctree.findall(nodes.section)):
        if MAP in section["ids"] and book.is_a_selection:
            words = (
                "This course is a selection from the book. Read it in the order of its contents."
            )
            section[:] = [nodes.title("", "This course"), nodes.paragraph("", words)]


def spell_out_absent_references(app: Sphinx, doctree: nodes.document) -> None:
    """A reference to a dropped page becomes text. One to an unknown label is left to fail."""
    absent = Book.at(Path(app.srcdir)).absent
    for link in list(doctree.findall(addnodes.pending_xref)):
        target = link["reftarget"]
        if target.endswith(".md"):  # A link by path, to a file that has been deleted.
            target = docname_join(app.env.docname, target.removesuffix(".md"))
        if target in absent:
            numbered = "%s" in link.astext() or target.startswith("lab-")
            own_words = link.get("refexplicit") and not numbered
            link.replace_self(nodes.inline("", link.astext() if own_words else absent[target]))
