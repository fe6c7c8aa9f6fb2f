"""Citations, and references to pages that a course has dropped."""

from dataclasses import dataclass, field
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import docname_join
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from ..notebooks.chapters import Book


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Citations as ecologists write them: Crouse et al. (1987)."""

    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))
    bracket_parenthetical: BracketStyle = field(
        default_factory=lambda: BracketStyle("(", ")", sep="; ")
    )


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
