"""A lab's one source, as a notebook for nbgrader, a notebook for a student, and a page."""

import re
from pathlib import Path

import jupytext
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from ..source.contents import lab_label
from .chapters import Book, Outputs, as_text

FUNCTION_POINTS, RESULT_POINTS = 5, 10  # For each check. So the functions are never over half.
FUNCTION_CHECK = re.compile(r"check\((\w+)(?:, [^\n]*)?\)")
RESULT_CHECK = re.compile(r"lab\.check\(\s*(\w+)=.*\)", re.DOTALL)
RUBRIC = re.compile(r"^- (\d+) marks?:", re.MULTILINE)
HIDDEN_TEST = "\n### BEGIN HIDDEN TESTS\n{}, hidden=True)\n### END HIDDEN TESTS"
ANSWER = re.compile(r"( *)[#=]+ BEGIN SOLUTION.*?END SOLUTION(?: =+)?", re.DOTALL)
MARKS = re.compile(r" *[#=]+ (?:BEGIN|END) SOLUTION(?: =+)?\n?")
CODE_STUB = r"\1# YOUR CODE HERE\n\1raise NotImplementedError()"
FOLDED = {
    "tags": ["hide-cell"],
    "mystnb": {"code_prompt_show": "Show a model answer", "code_prompt_hide": "Hide it"},
}


def lab_notebook(
    source: Path, book: Book, *, with_solutions: bool, outputs: Outputs | None = None
) -> str:
    """The instructor's notebook or the student's, with the `outputs` of the given cells."""
    cells = jupytext.read(source).cells
    cells = [cell for cell in cells if "remove-cell" not in cell.metadata.get("tags", [])]
    page = f"exercises/{source.stem}"
    markdown = book.writer(page)
    for number, cell in enumerate(cells):
        cell.metadata, written = {}, cell.cell_type == "markdown"
        if written:
            cell.source = markdown.of(book.read(cell.source))
        if "BEGIN SOLUTION" in cell.source and written:
            marks = sum(map(int, RUBRIC.findall(cell.source)))
            cell.source = f"*Marks: {marks}.*\n\n{cell.source}" if marks else cell.source
            _mark(cell, f"answer-{number}", solution=True, grade=True, points=marks)
        elif "BEGIN SOLUTION" in cell.source:
            _mark(cell, f"answer-{number}", solution=True)
        elif task := FUNCTION_CHECK.fullmatch(cell.source):
            _mark(cell, task[1], grade=True, locked=True, points=FUNCTION_POINTS)
            cell.source += HIDDEN_TEST.format(cell.source[:-1]) * with_solutions
        elif result := RESULT_CHECK.fullmatch(cell.source):
            _mark(cell, f"result-{result[1]}", grade=True, locked=True, points=RESULT_POINTS)
        elif outputs and not written:
            cell.outputs = book.shown(outputs.get(cell.source.strip(), []))
        if not with_solutions:
            cell.source = as_handed_out(cell)
    return as_text(cells, page)


def as_handed_out(cell: NotebookNode) -> str:
    """The cell's source, with a blank in place of each model answer."""
    return ANSWER.sub(
        "YOUR ANSWER HERE" if cell.cell_type == "markdown" else CODE_STUB, cell.source
    )


def page_text(path: Path, printed: bool) -> str:
    """The MyST of any page. In a lab the model answers are folded, or in print left out."""
    text = path.read_text("utf-8")
    if path.parent.name != "exercises":
        return text
    notebook, cells = jupytext.reads(text, "md:myst"), []
    for cell in notebook.cells:
        if "BEGIN SOLUTION" in cell.source:
            cells += _folded(cell, printed)
        elif not (FUNCTION_CHECK.fullmatch(cell.source) or RESULT_CHECK.fullmatch(cell.source)):
            cells.append(cell)
    cells[0].source = f"({lab_label(path.stem)})=\n{cells[0].source}"
    notebook.cells = cells
    # Jupytext would drop the settings that say how the page is run.
    notebook.metadata.setdefault("jupytext", {})["notebook_metadata_filter"] = "all"
    return str(jupytext.writes(notebook, "md:myst"))


def _folded(cell: NotebookNode, printed: bool) -> list[NotebookNode]:
    answer = MARKS.sub("", cell.source).strip()
    if cell.cell_type == "markdown":
        return (
            []
            if printed
            else [
                new_markdown_cell(
                    f":::{{admonition}} A model answer\n:class: dropdown\n\n{answer}\n:::"
                )
            ]
        )
    given = ANSWER.sub(r"\1...", cell.source)
    stub = [new_markdown_cell(f"```python\n{given}\n```")] * (given.strip() != "...")
    return [*stub, new_code_cell(answer, metadata={"tags": ["remove-cell"]} if printed else FOLDED)]


def _mark(cell: NotebookNode, name: str, **kind: int) -> None:
    plain = {"grade": False, "solution": False, "locked": False, "task": False}
    cell.metadata["nbgrader"] = {"schema_version": 3, "grade_id": name, **plain, **kind}
