"""Sections that a first reading can skip. The site folds them, and print only says so."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from . import raw

NOTE = "ssd-optional-note"


class OptionalDirective(SphinxDirective):
    """Makes the rest of its section optional. Its text says what the reader would find there."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        text, messages = self.state.inline_text(" ".join(self.content), self.lineno)
        lead = nodes.strong("", "Optional section.")
        return [nodes.paragraph("", "", lead, nodes.Text(" "), *text, classes=[NOTE]), *messages]


def fold_optional(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        return
    for note in list(doctree.findall(nodes.paragraph)):
        if NOTE in note["classes"]:
            section = note.parent
            opening = raw.html('<details class="ssd-optional"><summary>')
            # A link inside the summary would take the click that should unfold it.
            for link in list(note.findall(nodes.reference)):
                link.replace_self(nodes.inline("", "", *link.children))
            section.replace(note, [opening, *note.children, raw.html("</summary>")])
            section.append(raw.html("</details>"))
