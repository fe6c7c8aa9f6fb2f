"""The directives, and what is done to a page's tree in every edition."""

from sphinx.application import Sphinx
from sphinxcontrib.bibtex.plugin import register_plugin

from ..order import Configuring, Numbering, Reading, Resolving
from . import citations, numbering, selection, steps
from .docstrings import lay_out_docstring
from .drawings import DrawingDirective
from .figures import Pictures, write_pictures
from .optional import OptionalDirective, fold_optional
from .questions import QuestionDirective, lay_out_questions
from .walks import lay_out_walks


def connect(app: Sphinx) -> None:
    styles = "sphinxcontrib.bibtex.style.referencing"
    register_plugin(styles, "author_year_round", citations.RoundBrackets, force=True)
    app.add_node(Pictures, html=(write_pictures, None))
    app.add_directive("question", QuestionDirective)
    app.add_directive("drawing", DrawingDirective)
    app.add_directive("optional", OptionalDirective)
    app.add_directive("step", steps.StepDirective, override=True)  # Sphinx Design has one too.
    app.add_role("part", steps.MarkRole())
    app.add_role("value", steps.MarkRole())
    app.add_post_transform(numbering.NumberedReferences)
    app.connect("autodoc-process-docstring", lay_out_docstring)
    app.connect("env-updated", numbering.write_every_page_if_renumbered)
    app.connect("env-get-updated", numbering.check_editions_agree, Numbering.CHECK)
    app.connect("config-inited", selection.number_the_chapters, Configuring.AFTER_THE_CONTENTS)
    app.connect("source-read", selection.supply_a_bibliography)
    app.connect("doctree-read", selection.describe_the_selection, Reading.BEFORE_THE_HEADINGS)
    app.connect("doctree-read", selection.spell_out_absent_references)
    app.connect("doctree-read", steps.name_walks_by_their_steps)
    app.connect("doctree-resolved", lay_out_walks, Resolving.WALKS)
    app.connect("doctree-resolved", lay_out_questions, Resolving.QUESTIONS)
    app.connect("doctree-resolved", fold_optional, Resolving.FOLDS)
