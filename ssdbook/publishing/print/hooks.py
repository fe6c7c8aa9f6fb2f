"""What is done to the book's tree before LaTeX is written."""

from sphinx.application import Sphinx

from ..order import Numbering, Resolving
from . import latex


def connect(app: Sphinx) -> None:
    app.connect("env-get-updated", latex.number_by_chapter, Numbering.FOR_PRINT)
    app.connect("doctree-resolved", latex.leave_folded_code_out)
    app.connect("doctree-resolved", latex.write_exercise_numbers)
    app.connect("doctree-resolved", latex.box_theorems)
    app.connect("doctree-resolved", latex.gather_solutions, Resolving.SOLUTIONS_TO_THE_BACK)
