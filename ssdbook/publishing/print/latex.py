"""What the printed book does differently from the site."""

from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx_exercise.nodes import exercise_enumerable_node, solution_node

from ..notebooks.chapters import Book

LAST_PAGE = "book/appendix/bibliography"
NUMBERED_BY_LATEX = {"figure", "table", "code-block", "displaymath"}


def leave_folded_code_out(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        for cell in list(doctree.findall(nodes.container)):
            if "tag_hide-input" in cell["classes"]:
                for code in [
                    part
                    for part in cell.findall(nodes.container)
                    if "cell_input" in part["classes"]
                ]:
                    code.parent.remove(code)


def write_exercise_numbers(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """In LaTeX, sphinx-exercise loses a reference to another chapter, so write it as text."""
    if app.builder.format == "latex":
        numbers = Book.at(Path(app.srcdir)).numbers
        for link in list(doctree.findall(nodes.reference)):
            label = link.get("refuri", "").partition("#")[2]
            if (number := numbers.get(label, "")).startswith("Exercise "):
                link.parent.replace(link, nodes.Text(number))


def number_by_chapter(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """In LaTeX, theorems and exercises would have their section in their number."""
    if app.builder.format == "latex":
        for page, chapter in Book.at(Path(app.srcdir)).order.items():
            for kind, numbers in env.toc_fignumbers.get(page, {}).items():
                if kind not in NUMBERED_BY_LATEX:
                    numbers.update({label: (chapter, k) for k, label in enumerate(numbers, 1)})
    return []


def box_theorems(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """The box itself is defined in `_config.yml`."""
    if app.builder.format == "latex":
        for box in list(doctree.findall(nodes.Element)):
            if "theorem" in box["classes"]:
                begin, end = (
                    nodes.raw("", f"\n\\{word}{{boxedtheorem}}\n", format="latex")
                    for word in ("begin", "end")
                )
                box.parent.replace(box, [begin, box, end])


def gather_solutions(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Paper cannot fold a solution, so move them to the back. Number exercises as the site does."""
    if app.builder.format != "latex" or not any(doctree.findall(exercise_enumerable_node)):
        return
    names = {
        label: "Exercise " + ".".join(map(str, number))
        for page in app.env.toc_fignumbers.values()
        for label, number in page.get("exercise", {}).items()
    }
    for exercise in doctree.findall(exercise_enumerable_node):
        title = exercise[0]
        title.replace(title[0], nodes.Text(names[exercise["ids"][0]]))
    back: list[nodes.Node] = [
        nodes.raw("", "\n\\chapter{Solutions to the exercises}\n", format="latex")
    ]
    for solution in list(doctree.findall(solution_node)):
        solution.parent.remove(solution)
        name = names.get(solution["target_label"], "an exercise")
        solution.replace(solution[0], nodes.title("", f"Solution to {name}"))
        # Labels are named by page.
        back.append(addnodes.start_of_file("", solution, docname=solution["docname"]))
    files = {file["docname"]: file for file in doctree.findall(addnodes.start_of_file)}
    if LAST_PAGE in files:
        files[LAST_PAGE].insert(0, back)
    else:
        doctree.extend(back)
