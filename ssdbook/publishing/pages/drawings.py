"""The small drawings of organisms, which ornament the site but not the notebooks or the PDF."""

from pathlib import Path

from docutils import nodes
from sphinx.util.docutils import SphinxDirective


class DrawingDirective(SphinxDirective):
    """Its argument names a file in `book/drawings`. Several names make a row of drawings."""

    required_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        paths = [
            Path(self.env.srcdir, "book", "drawings", f"{name}.svg")
            for name in self.arguments[0].split()
        ]
        for path in paths:
            if not path.is_file():
                raise self.error(f"There is no drawing {path.name}.")
            self.env.note_dependency(str(path))
        pictures = "".join(path.read_text("utf-8") for path in paths)
        kind = "ssd-drawing" if len(paths) == 1 else "ssd-drawings"
        return [nodes.raw("", f'<div class="{kind}">{pictures}</div>', format="html")]
