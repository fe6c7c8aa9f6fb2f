"""NumPy-style docstrings, laid out for the library's reference."""

import re
from typing import Any

from sphinx.application import Sphinx
from sphinx.ext.napoleon import Config
from sphinx.ext.napoleon.docstring import NumpyDocstring

# A heading among the parameters, which takes the place of the usual one.
GROUP = re.compile(r"^(?:(?:Other )?Parameters\n-+\n)?\*\*([A-Z].*)\*\*$", re.MULTILINE)


def lay_out_docstring(
    app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]
) -> None:
    """Napoleon is not told what is described, or a colon in a property's summary marks a type."""
    text = "\n".join(lines)
    # Plain fields, which keep "Other Parameters" apart and do not try to link each type.
    config: Any = Config(
        napoleon_use_param=False,
        napoleon_use_keyword=False,
        napoleon_use_rtype=False,
        napoleon_use_ivar=True,
        napoleon_custom_sections=[(group, "params_style") for group in GROUP.findall(text)],
    )
    text = GROUP.sub(lambda group: f"\n{group[1]}\n{'-' * len(group[1])}", text)
    lines[:] = NumpyDocstring(text, config).lines()
