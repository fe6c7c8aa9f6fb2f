"""An invented class, with the habits that students have, as a course platform would export it."""

import json
import os
import subprocess
import sys
import zipfile
from copy import deepcopy
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

LAB = "lab1-tortoise.ipynb"


def solved(course, name, lab="lab1"):
    """The copy that was handed out, with the model answers, under this student's name."""
    (path,) = (course / "source" / lab).iterdir()
    notebook, model = (
        nbformat.read(course / top / lab / path.name, 4) for top in ("release", "source")
    )
    for cell, answer in zip(notebook.cells, model.cells, strict=True):
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = answer.source if cell.cell_type == "code" else f"{name} thinks so."
        cell.source = cell.source.replace('"Your name"', json.dumps(name, ensure_ascii=False))
    return notebook


def at(cells, text):
    return next(k for k, cell in enumerate(cells) if text in cell.source)


def copied_answer(cells):
    k = at(cells, "def project")
    cells.insert(k, deepcopy(cells[k]))


def blank_pasted_after(cells):
    k = at(cells, "def project")
    cells.insert(k + 1, deepcopy(cells[k]))
    cells[
        k + 1
    ].source = "def project(A, n0, years):\n    # YOUR CODE HERE\n    raise NotImplementedError()"


def second_try_with_its_own_check(cells):
    k = at(cells, "def project")
    cells[k + 2 : k + 2] = deepcopy(cells[k : k + 2])
    cells[k].source = "def project(A, n0, years):\n    return n0"


def answer_below_its_check(cells):
    k = at(cells, "def stable_shares")
    cells[k], cells[k + 1] = cells[k + 1], cells[k]


def split_answers(cells):
    for text in ("breeders =", "thinks so"):
        k = at(cells, text)
        cells.insert(k, deepcopy(cells[k]))
        cut = cells[k].source.index(text)
        cells[k].source, cells[k + 1].source = cells[k].source[:cut], cells[k].source[cut:]


def deleted_checks(cells):
    cells[:] = [cell for cell in cells if not cell.source.startswith(("check(", "lab.check("))]


def deleted_imports(cells):
    del cells[at(cells, "start_lab(")]


def retyped(cells):
    for text in ("def project", "check(stable_shares)", "start_lab("):
        k = at(cells, text)
        cells[k] = new_markdown_cell(cells[k].source, metadata=cells[k].metadata)
    k = at(cells, "thinks so")
    cells[k] = new_code_cell(cells[k].source, metadata=cells[k].metadata)


def answers_in_new_cells(cells):
    for text, new in (("def stage_values", new_code_cell), ("thinks so", new_markdown_cell)):
        k = at(cells, text)
        cells[k] = new(cells[k].source)


def answer_typed_in_the_check(cells):
    answer = cells.pop(k := at(cells, "def release_worth"))
    cells[k].source = f"{answer.source}\n\n{cells[k].source}"


def no_metadata(cells):
    for cell in cells:
        cell.metadata = {}


def a_variable_called_check(cells):
    cells[at(cells, "def project")].source += "\ncheck = project(lab.wild * np.eye(1), [1], 1)"


def second_try_in_a_new_cell(cells):
    k = at(cells, "breeders =")
    cells[k + 2 : k + 2] = [new_code_cell(cells[k].source), deepcopy(cells[k + 1])]
    cells[k].source += "\nleft = 0"
    k = at(cells, "def project")
    cells.insert(k + 2, new_code_cell(f"{cells[k].source}\n\ncheck(project)"))
    cells[k].source = "def project(A, n0, years):\n    return n0"


def merged_cells(cells):
    for first, second in (("find_spec", "student ="), ("def stage_values", "def release_worth")):
        moved = cells.pop(at(cells, second))
        cells[at(cells, first)].source += f"\n\n{moved.source}"


def tidy(cells):
    pass


HABITS = [
    *(tidy, copied_answer, blank_pasted_after, second_try_with_its_own_check, split_answers),
    *(answer_below_its_check, deleted_checks, deleted_imports, retyped, answers_in_new_cells),
    *(answer_typed_in_the_check, no_metadata, a_variable_called_check),
    *(second_try_in_a_new_cell, merged_cells),
]
FILE_NAMES = [LAB, "lab1-tortoise (1).ipynb", "My lab.ipynb.txt", "Untitled3.ipynb"]


def name_of(number):
    letters = (chr(ord("a") + int(digit)) for digit in f"{number:03}")
    return f"Zoë {''.join(letters).title()}"


def in_moodle(name, number, file):
    return f"{name}_{4000 + number}_assignsubmission_file_/{file}"


def in_canvas(name, number, file):
    late = "LATE_" * (number % 7 == 0)
    return f"{''.join(name.lower().split())}_{late}{4000 + number}_{91000 + number}_{file}"


def write_zip(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(
                name, content if isinstance(content, str | bytes) else json.dumps(content)
            )
    return path


def nbgrader(course, *arguments):
    """It looks for its own commands on the path."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    settings = os.environ | {"PATH": path, "SSDLIB_MATCH_NAMES": "1", "OMP_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "nbgrader", *arguments]
    subprocess.run(command, cwd=course, env=settings, check=True)
