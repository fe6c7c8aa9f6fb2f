"""Keeping together, on a page or a slide, what a browser would split across lines."""

import re

from docutils import nodes
from sphinx.application import Sphinx

UNIT = re.compile(r"(?<=\d) (?=%|cm\b)")
CLOSING = re.compile(r"[.,;:?)]+|th\b")


def keep_together(app: Sphinx, doctree: nodes.Element, page: str) -> None:
    """A number stays with its unit, and a formula with the punctuation after it."""
    if app.builder.format != "html":
        return
    for text in list(doctree.findall(nodes.Text)):
        if isinstance(text.parent, nodes.paragraph | nodes.caption) and UNIT.search(text):
            text.parent.replace(text, nodes.Text(UNIT.sub("\u00a0", text)))
    for formula in list(doctree.findall(nodes.math)):
        line, at = formula.parent, formula.parent.index(formula)
        after = line[at + 1] if at + 1 < len(line) else None
        if isinstance(after, nodes.Text) and (mark := CLOSING.match(after)):
            joined = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["ssd-unbroken"])
            line[at : at + 2] = [joined, nodes.Text(after[mark.end() :])]
