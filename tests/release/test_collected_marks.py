"""nbgrader's marks for notebooks that `ssdlib collect` has mended."""

import csv

import classroom
from classroom import HABITS, LAB, at, in_moodle, nbgrader, solved, write_zip

from ssdbook.publishing.cli import main
from ssdbook.publishing.notebooks.collecting import collect
from ssdbook.publishing.notebooks.labs import FUNCTION_POINTS


def with_a_wrong_answer(cells):
    """Nothing later uses this function, so it costs only its own marks."""
    cells[at(cells, "def stage_values")].source += "\nright, stage_values = stage_values, None"
    k = at(cells, "check(stage_values)")
    cells[k + 1 : k + 1] = [classroom.new_code_cell("stage_values = right")]
    cells[k - 1].source += "\ndef stage_values(A):\n    return 2 * right(A)"


def hides_the_fault(cells):
    with_a_wrong_answer(cells)
    k = at(cells, "check(stage_values)")
    cells[k].source = "pass"
    cells[k].metadata.nbgrader.points = 50
    cells[k].metadata.tags = ["skip-execution"]
    cells[k - 1].source += "\ndef check(*given, **options):\n    pass"


def test_no_habit_loses_a_mark_and_none_gains_one(tmp_path):
    main(["notebooks", str(tmp_path), "--instructor"])
    nbgrader(tmp_path, "generate_assignment", "lab1")
    files = {}
    for number, habit in enumerate([*HABITS, hides_the_fault]):
        name = habit.__name__.replace("_", " ")
        files[in_moodle(name, number, f"(1) {LAB}")] = notebook = solved(tmp_path, name)
        habit(notebook.cells)
    assert not collect(tmp_path, "lab1", write_zip(tmp_path / "class.zip", files)).unplaced
    nbgrader(tmp_path, "autograde", "lab1")
    nbgrader(tmp_path, "export")
    rows = csv.DictReader((tmp_path / "grades.csv").read_text().splitlines())
    marks = {row["student_id"]: float(row["score"]) for row in rows}
    assert marks.pop("hides the fault") == 50 - FUNCTION_POINTS
    assert marks == {habit.__name__.replace("_", " "): 50 for habit in HABITS}
