"""The Sphinx extension that `_config.yml` loads."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import docname_join
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from ssdlib.plots.style import DARK

from . import edition, execution, printing, progress, reference, running, searching, slides, steps
from .docstrings import lay_out_docstring
from .drawings import DrawingDirective
from .figures import Pictures, write_pictures
from .labs import page_text
from .linking import link_names
from .memory import has_changed
from .notebooks import Book
from .numbering import NumberedReferences, check_editions_agree
from .optional import OptionalDirective, fold_optional
from .previews import link_terms, write_previews
from .questions import QuestionDirective, lay_out_questions
from .runtime import local_pyodide
from .settings import quote_off
from .source.contents import is_lab
from .source.labels import items
from .typography import keep_together
from .walks import lay_out_walks

SCRIPTS = (
    *("handles", "demos", "stage", "terms", "walks"),
    *("questions", "equations", "previews", "running", "moving", "course", "progress"),
)
CITATION = re.compile(r"\{cite:?\w*\}`[^`]+`")


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Citations as ecologists write them: Crouse et al. (1987)."""

    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))
    bracket_parenthetical: BracketStyle = field(
        default_factory=lambda: BracketStyle("(", ")", sep="; ")
    )


def setup(app: Sphinx) -> dict[str, Any]:
    register_plugin(
        "sphinxcontrib.bibtex.style.referencing", "author_year_round", RoundBrackets, force=True
    )
    for set_up in (_running, _pages, _reference, _site, _print):
        set_up(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _running(app: Sphinx) -> None:
    app.connect("config-inited", execution.withdraw_cache)
    app.connect("builder-inited", execution.offer_cache, priority=400)  # MyST-NB's is 500.
    app.connect("builder-inited", execution.withdraw_cache, priority=600)
    app.connect("env-get-outdated", execution.outdated_pages)
    app.connect("env-before-read-docs", execution.run_chapters)
    app.connect("source-read", _lay_out_lab)
    app.connect("source-read", quote_off)
    app.connect("source-read", running.name_the_wheel)


def _pages(app: Sphinx) -> None:
    app.add_node(Pictures, html=(write_pictures, None))
    app.add_directive("question", QuestionDirective)
    app.add_directive("drawing", DrawingDirective)
    app.add_directive("optional", OptionalDirective)
    app.add_directive("slide", slides.SlideDirective)
    app.add_directive("step", steps.StepDirective, override=True)  # Sphinx Design has one too.
    app.add_role("part", steps.MarkRole())
    app.add_role("value", steps.MarkRole())
    app.add_post_transform(NumberedReferences)
    app.connect("env-updated", _write_every_page_if_renumbered)
    app.connect("env-get-updated", check_editions_agree, priority=550)  # Once Sphinx has numbered.
    app.connect("doctree-read", _spell_out_absent_references)
    app.connect("doctree-read", steps.name_walks_by_their_steps)
    app.connect("doctree-resolved", lay_out_walks, priority=250)  # Before anything reads the text.
    app.connect("doctree-resolved", slides.take_slides_out, priority=300)
    app.connect("doctree-resolved", searching.note_entries, priority=350)
    app.connect("doctree-resolved", lay_out_questions, priority=400)
    app.connect("doctree-resolved", fold_optional, priority=450)  # Its summary gets no links.
    app.connect("doctree-resolved", link_terms)
    app.connect("doctree-resolved", keep_together, priority=550)
    app.connect("doctree-resolved", _unlink_solution_titles, priority=900)
    app.connect("html-page-context", _mend_citation_roles)


def _reference(app: Sphinx) -> None:
    app.setup_extension("sphinx.ext.viewcode")
    app.connect("viewcode-follow-imported", reference.true_module)
    app.connect("autodoc-process-docstring", lay_out_docstring)
    app.connect("html-page-context", reference.split_appendix, priority=350)
    app.connect("html-page-context", reference.point_to_pages, priority=360)
    app.connect("html-page-context", link_names, priority=370)
    app.connect("html-collect-pages", reference.reference_pages)


def _site(app: Sphinx) -> None:
    app.add_css_file("ssdlib.css")
    app.add_css_file("ssdlib-walks.css")
    app.add_css_file("ssdlib-site.css")
    app.add_css_file("ssdlib-dark.css")
    for script in SCRIPTS:
        app.add_js_file(f"ssdlib-{script}.js", loading_method="defer")
    app.set_html_assets_policy("always")  # Any page may preview an equation, and so need MathJax.
    app.connect("config-inited", _configure)
    app.connect("config-inited", edition.take_addresses)
    app.connect("html-page-context", slides.write_deck, priority=300)  # Before links are added.
    app.connect("html-page-context", progress.note_questions, priority=300)
    app.connect("html-page-context", running.offer_notebook, priority=400)  # Before the theme's.
    app.connect("html-page-context", write_previews)
    app.connect("html-page-context", edition.add_footer, priority=600)
    app.connect("html-collect-pages", progress.progress_page)
    app.connect("build-finished", _write_dark_colours)
    app.connect("build-finished", running.write_notebooks)
    app.connect("build-finished", slides.copy_reveal)
    app.connect("build-finished", searching.write_index)
    app.connect("build-finished", edition.write_files_for_the_host)


def _print(app: Sphinx) -> None:
    # After Sphinx has numbered them.
    app.connect("env-get-updated", printing.number_by_chapter, priority=600)
    app.connect("doctree-resolved", printing.leave_folded_code_out)
    app.connect("doctree-resolved", printing.write_exercise_numbers)
    app.connect("doctree-resolved", printing.box_theorems)
    app.connect("doctree-resolved", printing.gather_solutions, priority=950)


def _configure(app: Sphinx, config: Config) -> None:
    here = Path(__file__).parent
    config.html_static_path = [*config.html_static_path, str(here / "static")]
    config.templates_path = [*config.templates_path, str(here / "templates")]
    # Or the keyboard would stop at every formula.
    mathjax = config.mathjax3_config = config.mathjax3_config or {}
    mathjax.setdefault("options", {}).setdefault("menuOptions", {"settings": {"inTabOrder": False}})


def _write_every_page_if_renumbered(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Sphinx writes only the edited page, but others may quote its titles, numbers or citations."""
    outline: list[object] = [str(local_pyodide())]  # Every chapter says where Python comes from.
    for page in Book.at(Path(app.srcdir)).pages.values():
        headings = [b.content for a, b in pairwise(page.tokens) if a.type == "heading_open"]
        labels = [(item.kind, item.label) for item in items(page)]
        outline.append([headings, labels, CITATION.findall(page.text)])
    return sorted(env.found_docs) if has_changed(env, "outline", outline) else []


def _lay_out_lab(app: Sphinx, page: str, source: list[str]) -> None:
    if is_lab(page):
        source[0] = page_text(Path(app.env.doc2path(page)), printed=app.builder.format != "html")


def _spell_out_absent_references(app: Sphinx, doctree: nodes.document) -> None:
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


def _unlink_solution_titles(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """A click on the title should open the solution, and not go to the exercise just above."""
    for title in doctree.findall(nodes.title):
        if "solution" in title.parent["classes"] and app.builder.format == "html":
            title.children = [nodes.Text(title.astext())]
            title[0].parent = title


def _mend_citation_roles(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Docutils gives a bibliography's entries a role that screen readers refuse in a list."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def _write_dark_colours(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        rules = "".join(
            f'html[data-theme="dark"] .ssd-panels [{paint}="{light}"] {{ {paint}: {dark}; }}\n'
            for light, dark in DARK.items()
            for paint in ("fill", "stroke")
        )
        Path(app.outdir, "_static", "ssdlib-dark.css").write_text(
            f"@media screen {{\n{rules}}}\n", "utf-8"
        )
