"""When a hook runs, wherever that matters. Sphinx calls those with lower numbers first.

A hook whose place does not matter gives no priority, and so has 500, as other extensions' do.
"""

from enum import IntEnum


class Configuring(IntEnum):
    """For `config-inited`."""

    AFTER_THE_CONTENTS = 950  # `_toc.yml` is read at 900.


class Starting(IntEnum):
    """For `builder-inited`, at which MyST-NB reads its settings."""

    BEFORE_MYST_NB = 400
    AFTER_MYST_NB = 600


class Describing(IntEnum):
    """For `autodoc-process-docstring`."""

    BEFORE_LAYOUT = 400  # While the docstring is still in NumPy's style.


class Reading(IntEnum):
    """For `doctree-read`, at which Sphinx gathers a page's headings for its contents."""

    BEFORE_THE_HEADINGS = 400


class Numbering(IntEnum):
    """For `env-get-updated`, at which Sphinx numbers the figures."""

    CHECK = 550  # Sphinx's own numbers are compared with the notebooks'.
    FOR_PRINT = 600  # Only then may print change them.


class Resolving(IntEnum):
    """For `doctree-resolved`, as a page's tree is made ready to be written."""

    WALKS = 250  # Their marks become ordinary text before anything reads it.
    SLIDES = 300  # They leave the page, so that search does not find them.
    SEARCH = 350  # It must still be able to tell a question, so as to leave out its answers.
    QUESTIONS = 400
    FOLDS = 450  # A fold's summary stops being a paragraph, so that no term is linked in it.
    TYPOGRAPHY = 550  # After terms are linked, since it cuts the text into pieces.
    SOLUTION_TITLES = 900  # After sphinx-exercise has written them.
    SOLUTIONS_TO_THE_BACK = 950  # Nothing that looks for them in a chapter may come later.


class Writing(IntEnum):
    """For `html-page-context`, at which a page's body is HTML."""

    BARE = 300  # For those that copy from the page, before the links below are added.
    APPENDIX = 350  # The library's descriptions move to pages of their own.
    LINKS = 400  # After that move, and before the theme reads which notebook to offer.
    FOOTER = 600  # After the theme has set its own.
