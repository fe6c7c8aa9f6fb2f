"""The labs, through nbgrader's own commands."""

import csv
import re

import nbformat
import pytest
from classroom import nbgrader

from ssdbook.labs.shared import TRANSPOSED
from ssdbook.publishing.cli import main
from ssdbook.publishing.notebooks.labs import FUNCTION_POINTS

pytestmark = pytest.mark.xdist_group("one course")
LABS = [f"lab{number}" for number in range(1, 13)]


def solved(released, source, name):
    return source.replace('"Your name"', repr(name))


def only_functions(released, source, name):
    return source if source.startswith(("def ", "import ", "student")) else released


def hasty(released, source, name):
    return solved(released, source, name).replace("n = A @ n", "n = n @ A")


def memorised(released, source, name):
    """Right on the inputs that a student's own check uses, and on no others."""
    if not source.startswith("def stable_shares"):
        return only_functions(released, source, name)
    return """from ssdbook.tasks import TASKS
def stable_shares(A):
    task = TASKS["stable_shares"]
    return task.solution(A) * any(np.array_equal(A, seen) for (seen,) in task.inputs)"""


def copied(released, source, name):
    """A friend's data, under this student's name."""
    return solved(released, source, "ada")


def blank(released, source, name):
    return released


OTHERS = {one.__name__: one for one in (only_functions, hasty, memorised, copied, blank)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Ada hands in every lab, and the others the first."""
    folder = tmp_path_factory.mktemp("nbgrader")
    main(["notebooks", str(folder), "--instructor"])
    nbgrader(folder, "generate_assignment", "lab*")
    for lab in LABS:
        (source,) = (folder / "source" / lab).iterdir()
        for name, answer in ({"ada": solved} | (OTHERS if lab == "lab1" else {})).items():
            notebook = nbformat.read(folder / "release" / lab / source.name, 4)
            for cell, model in zip(notebook.cells, nbformat.read(source, 4).cells, strict=True):
                assert not re.search("SOLUTION|hidden=True", cell.source)
                if cell.cell_type == "code":
                    cell.source = answer(cell.source, model.source, name)
            (folder / "submitted" / name / lab).mkdir(parents=True)
            nbformat.write(notebook, folder / "submitted" / name / lab / source.name)
    nbgrader(folder, "autograde", "lab*")
    nbgrader(folder, "export")
    return folder


def marks(folder, student, lab):
    rows = csv.DictReader((folder / "grades.csv").read_text().splitlines())
    (row,) = (row for row in rows if (row["student_id"], row["assignment"]) == (student, lab))
    return float(row["score"]), float(row["max_score"])


def cells(folder, student, lab):
    (path,) = (folder / "autograded" / student / lab).glob("*.ipynb")
    return nbformat.read(path, 4).cells


def errors(folder, student, lab):
    outputs = (out for cell in cells(folder, student, lab) for out in cell.get("outputs", []))
    return [out.evalue for out in outputs if out.output_type == "error"]


def points(folder, lab, kind):
    graded = (cell for cell in cells(folder, "ada", lab) if kind(cell))
    return sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in graded)


@pytest.mark.parametrize("lab", LABS)
def test_the_model_code_earns_all_but_the_written_marks(folder, lab):
    score, most = marks(folder, "ada", lab)
    written = points(folder, lab, lambda cell: cell.cell_type == "markdown")
    functions = points(folder, lab, lambda cell: cell.source.startswith("check("))
    assert not errors(folder, "ada", lab) and score == most - written
    assert written >= 6 and 0 < functions <= score / 2


def test_the_functions_alone_earn_only_their_own_marks(folder):
    functions = points(folder, "lab1", lambda cell: cell.source.startswith("check("))
    assert marks(folder, "only_functions", "lab1")[0] == functions
    assert marks(folder, "memorised", "lab1")[0] <= functions - FUNCTION_POINTS


def test_blank_work_earns_nothing_and_a_friends_data_no_marks_for_results(folder):
    assert marks(folder, "blank", "lab1")[0] == 0
    assert "handed in by copied" in errors(folder, "copied", "lab1")[0]
    assert marks(folder, "copied", "lab1")[0] <= marks(folder, "only_functions", "lab1")[0]


def test_a_slip_costs_marks_and_draws_its_hint(folder):
    assert 0 < marks(folder, "hasty", "lab1")[0] < marks(folder, "ada", "lab1")[0]
    assert f"Not yet. {TRANSPOSED}" in errors(folder, "hasty", "lab1")
