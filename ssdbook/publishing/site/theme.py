"""Our scripts and styles, and small mends to what the theme and other extensions write."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from ssdlib.plots.style import DARK

STYLES = ("ssdlib.css", "ssdlib-walks.css", "ssdlib-site.css", "ssdlib-dark.css")
SCRIPTS = (
    *("formulas", "handles", "demos", "stage", "terms", "walks"),
    *("questions", "equations", "previews", "running", "moving", "course", "progress"),
)


def add_files(app: Sphinx) -> None:
    for style in STYLES:
        app.add_css_file(style)
    for script in SCRIPTS:
        app.add_js_file(f"ssdlib-{script}.js", loading_method="defer")
    app.set_html_assets_policy("always")  # Any page may preview an equation, and so need MathJax.


def configure(app: Sphinx, config: Config) -> None:
    here = Path(__file__).parent
    config.html_static_path = [*config.html_static_path, str(here / "static")]
    config.templates_path = [*config.templates_path, str(here / "templates")]
    # Or the keyboard would stop at every formula.
    mathjax = config.mathjax3_config = config.mathjax3_config or {}
    mathjax.setdefault("options", {}).setdefault("menuOptions", {"settings": {"inTabOrder": False}})


def unlink_solution_titles(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """A click on the title should open the solution, and not go to the exercise just above."""
    for title in doctree.findall(nodes.title):
        if "solution" in title.parent["classes"] and app.builder.format == "html":
            title.children = [nodes.Text(title.astext())]
            title[0].parent = title


def mend_citation_roles(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Docutils gives a bibliography's entries a role that screen readers refuse in a list."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def write_dark_colours(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        rules = "".join(
            f'html[data-theme="dark"] .ssd-panels [{paint}="{light}"] {{ {paint}: {dark}; }}\n'
            for light, dark in DARK.items()
            for paint in ("fill", "stroke")
        )
        Path(app.outdir, "_static", "ssdlib-dark.css").write_text(
            f"@media screen {{\n{rules}}}\n", "utf-8"
        )
