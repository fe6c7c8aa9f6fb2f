"""What is added to the pages on the site, and the pages that only the site has."""

from sphinx.application import Sphinx

from ..order import Describing, Resolving, Writing
from ..pages.typography import keep_together
from . import edition, examples, previews, progress, reference, searching, theme, ways
from .linking import link_names


def connect(app: Sphinx) -> None:
    for part in (_looks, _reference, _reading):
        part(app)


def _looks(app: Sphinx) -> None:
    theme.add_files(app)
    app.connect("config-inited", theme.configure)
    app.connect("config-inited", edition.take_addresses)
    app.connect("builder-inited", edition.forget_dropped_pages)
    app.connect("doctree-resolved", keep_together, Resolving.TYPOGRAPHY)
    app.connect("doctree-resolved", theme.unlink_solution_titles, Resolving.SOLUTION_TITLES)
    app.connect("html-page-context", theme.mend_citation_roles)
    app.connect("html-page-context", edition.add_footer, Writing.FOOTER)
    app.connect("build-finished", theme.write_dark_colours)
    app.connect("build-finished", edition.write_files_for_the_host)


def _reading(app: Sphinx) -> None:
    app.connect("source-read", ways.name_the_wheel)
    app.connect("env-updated", ways.write_every_page_if_python_moves)
    app.connect("html-page-context", ways.offer_notebook, Writing.LINKS)
    app.connect("doctree-resolved", previews.link_terms)
    app.connect("html-page-context", previews.write_previews)
    app.connect("html-page-context", progress.note_questions, Writing.BARE)
    app.connect("html-collect-pages", progress.progress_page)
    app.connect("doctree-resolved", searching.note_entries, Resolving.SEARCH)
    app.connect("build-finished", searching.write_index)


def _reference(app: Sphinx) -> None:
    app.setup_extension("sphinx.ext.viewcode")
    app.connect("viewcode-follow-imported", reference.true_module)
    app.connect("autodoc-process-docstring", examples.add_to_docstring, Describing.BEFORE_LAYOUT)
    app.connect("html-page-context", reference.split_appendix, Writing.APPENDIX)
    app.connect("html-page-context", reference.point_to_pages, Writing.LINKS)
    app.connect("html-page-context", link_names, Writing.LINKS)
    app.connect("html-collect-pages", reference.reference_pages)
