"""Taking the slides out of a chapter, and writing its deck."""

from sphinx.application import Sphinx

from ..order import Resolving, Writing
from . import decks


def connect(app: Sphinx) -> None:
    app.add_directive("slide", decks.SlideDirective)
    app.connect("doctree-resolved", decks.take_slides_out, Resolving.SLIDES)
    app.connect("html-page-context", decks.write_deck, Writing.BARE)
    app.connect("build-finished", decks.copy_reveal)
