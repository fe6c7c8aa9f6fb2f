"""Numbered references, quickly resolved, and the check that every edition has the same numbers."""

import re
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from docutils.nodes import make_id
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import ReferencesResolver, SphinxPostTransform

from ..memory import has_changed
from ..notebooks.chapters import Book
from ..source.labels import EQUATION, items
from ..source.myst import SourceError

CITATION = re.compile(r"\{cite:?\w*\}`[^`]+`")


class KeptPages:
    """Sphinx's environment, except that each page is unpickled once. Nothing may change them."""

    def __init__(self, builder: Builder) -> None:
        self._env, self.get_doctree = builder.env, cache(builder.env.get_doctree)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._env, name)


pages_of = lru_cache(maxsize=1)(KeptPages)


class NumberedReferences(SphinxPostTransform):
    """Any reference that this cannot resolve is left for Sphinx to report."""

    default_priority = ReferencesResolver.default_priority - 1

    def run(self, **options: Any) -> None:
        builder, resolve = self.app.builder, self.env.get_domain("std").resolve_xref
        pages: Any = pages_of(builder)
        for link in list(self.document.findall(pending_xref)):
            if link["reftype"] == "numref":
                source, words = link.get("refdoc", self.env.docname), link.children[0].deepcopy()
                found = resolve(pages, source, builder, "numref", link["reftarget"], link, words)  # type: ignore[arg-type]
                if found is not None:
                    link.replace_self(found)


def check_editions_agree(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Sphinx numbers the site and the PDF from a page's tree, and we number its notebook from its
    source. They differ if a thing is made in a way that the source does not show.
    """
    book = Book.at(Path(app.srcdir))
    for page in book.chapters:
        # Each kind is in the order of the page. The PDF's own numbers also name the section.
        by_sphinx = {
            anchor: f"{number[0]}.{number[-1]}" if app.builder.format == "html" else f".{place}"
            for kind in env.toc_fignumbers.get(page, {}).values()
            for place, (anchor, number) in enumerate(kind.items(), 1)
        }
        for item in items(book.pages[page]):
            anchor = f"equation-{item.label}" if item.kind == EQUATION else item.label
            theirs = by_sphinx.get(anchor) or by_sphinx.get(make_id(anchor))
            ours = book.numbers.get(item.label, "").strip("()").rpartition(" ")[2]
            if item.kind and not item.again and theirs and not ours.endswith(theirs):
                raise SourceError(
                    f"In {page}, {item.label} would be number {ours} in the notebook, but "
                    f"{book.order[page]}.{theirs.rpartition('.')[2]} on the page. Something of its "
                    "kind before it is made by code, or by {include} or {eval-rst}. Write that "
                    "with a MyST directive, or with @figure at the top level of a cell."
                )
    return []


def write_every_page_if_renumbered(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Sphinx writes only the edited page, but others may quote its titles, numbers or citations."""
    outline: list[object] = []
    for page in Book.at(Path(app.srcdir)).pages.values():
        headings = [b.content for a, b in pairwise(page.tokens) if a.type == "heading_open"]
        labels = [(item.kind, item.label) for item in items(page)]
        outline.append([headings, labels, CITATION.findall(page.text)])
    return sorted(env.found_docs) if has_changed(env, "outline", outline) else []
