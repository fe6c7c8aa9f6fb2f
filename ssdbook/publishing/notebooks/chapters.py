"""A chapter as a notebook for plain Jupyter, which knows nothing of MyST."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from ...demos import MIME_TYPE
from ...demos.stills import still_of
from ...questions import folded
from ..source.citations import Works
from ..source.contents import Contents
from ..source.labels import drawings, figure_label
from ..source.markdown import Markdown
from ..source.myst import Directive, Myst, SourceError, directive_of, rows_of
from .wheels import wheel_name

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
Outputs = dict[str, list[NotebookNode]]

HOW_TO_RUN = (
    "*To run a cell, click it and press Shift+Enter. To run them all, "
    "choose Run ▸ Run All Cells. Sliders move once their cells have run.*"
)
CHECK_FOR_THE_LIBRARY = """# Check that the book's library is installed.
from importlib.util import find_spec

if not find_spec("ssdbook"):
    raise ImportError(
        "This notebook needs the book's library. Download its wheel from the page "
        "'Getting started' on the book's site, and put it beside this notebook. "
        "Then run this in a new cell:\\n\\n"
        "    %pip install ./{wheel} ipywidgets sympy\\n\\n"
        "Restart the kernel afterwards. Do not ask pip for the library by its name: "
        "any such package on PyPI is not ours."
    )"""


class Book(Contents):
    """A book's pages, as notebooks."""

    def __init__(self, root: Path) -> None:
        super().__init__(root)
        self.works = Works(root / "book" / "references.bib")

    @staticmethod
    @cache
    def at(root: Path) -> "Book":
        return Book(root)

    def writer(self, page: str = "") -> Markdown:
        return Markdown(self, self.works, page)

    def notebook(self, page: str, outputs: Outputs | None = None) -> str:
        """The chapter, with the `outputs` that its cells gave in a build."""
        markdown, cells = self.writer(page), []
        for part in _parts(self.pages[page], markdown):
            if isinstance(part, str):
                cells += [new_markdown_cell(part)] if part else []
            elif part is None:
                cells.append(new_code_cell(""))
            elif part.name == "raw-cell":
                cells.append(nbformat.v4.new_raw_cell(part.content.text))
            elif "remove-cell" not in part.tags:
                code = part.content.text
                hidden = {"jupyter": {"source_hidden": True}} if "hide-input" in part.tags else {}
                shown = self.shown((outputs or {}).get(code.strip(), []))
                source = self._captioned(code, markdown)
                cells.append(new_code_cell(source, metadata=hidden, outputs=shown))
        number = f"# {self.order[page]}. "
        cells[0].source = re.sub("^# ", number, cells[0].source, count=1, flags=re.MULTILINE)
        if cited := sorted(set(map(self.works.reference, markdown.cited))):
            cells.append(new_markdown_cell("## References\n\n" + "\n\n".join(cited)))
        return as_text(cells, page)

    def shown(self, outputs: list[NotebookNode]) -> list[NotebookNode]:
        """A cell's outputs in a build, with each figure as a still and its caption."""
        shown: list[NotebookNode] = []
        for output in outputs:
            if record := output.get("data", {}).get(MIME_TYPE):
                words = self.writer().words(record["caption"])
                caption = f"**{self.number(record['name'])}** {words}"
                bundles = [still_of(record), {"text/markdown": caption}]
                shown += [nbformat.v4.new_output("display_data", bundle) for bundle in bundles]
            elif output.output_type == "error":
                shown.append(output)
            elif output.output_type != "stream":
                sizes = output.get("metadata", {})
                shown.append(nbformat.v4.new_output("display_data", output.data, metadata=sizes))
            elif shown and shown[-1].get("name") == output.name:
                # How text is cut up depends on timing.
                shown[-1].text += output.text
            else:
                shown.append(nbformat.v4.new_output("stream", name=output.name, text=output.text))
        return shown

    def _captioned(self, code: str, markdown: Markdown) -> str:
        """The code, with each figure's docstring numbered and in plain words."""
        lines = code.split("\n")
        for function in reversed(drawings(code)):
            docstring = function.body[0]
            rows = slice(docstring.lineno - 1, docstring.end_lineno)
            number = self.number(figure_label(function.name))
            caption = markdown.words("\n".join(lines[rows]))
            lines[rows] = [caption.replace('"""', f'"""**{number}** ', 1)]
        return "\n".join(lines)


def as_text(cells: list[NotebookNode], page: str) -> str:
    """The notebook, with a line on how to run it under its title, and a check for the library."""
    title, _, opening = cells[0].source.strip().partition("\n")
    if cells[0].cell_type == "markdown":
        cells[0].source = f"{title}\n\n{HOW_TO_RUN}\n{opening}"
    check = CHECK_FOR_THE_LIBRARY.format(wheel=wheel_name("ssdlib"))
    first = next((k for k, cell in enumerate(cells) if cell.cell_type == "code"), len(cells))
    cells.insert(
        first, nbformat.v4.new_code_cell(check, metadata={"jupyter": {"source_hidden": True}})
    )
    for number, cell in enumerate(cells):
        # Not random, so that writing a notebook twice gives the same file.
        cell.id = f"cell-{number}"
    metadata = KERNEL | {"ssdlib": {"page": page}}
    return str(nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata=metadata))) + "\n"


def _parts(page: Myst, markdown: Markdown) -> Iterator[str | Directive | None]:
    """The page's text and its cells in turn. None is an empty cell, for a reader's own answer."""
    start, solution = 0, False
    for token in page.tokens:
        directive = directive_of(token)
        name = directive.name if directive else token.type
        first, last = rows_of(token)
        if token.level or (solution and name != "solution-end"):
            continue
        if name == "solution-end":
            # A solution becomes folded text, so that running the notebook does not give it away.
            yield folded("Solution", markdown.of(page, start, first))
            start, solution = last, False
        elif name in ("code-cell", "raw-cell", "solution-start", "myst_block_break"):
            yield markdown.of(page, start, first)
            start, solution = last, name == "solution-start"
            if directive:
                yield None if solution else directive
    if solution:
        raise SourceError(f"In “{page.title}”, a {{solution-start}} has no {{solution-end}}.")
    yield markdown.of(page, start)
