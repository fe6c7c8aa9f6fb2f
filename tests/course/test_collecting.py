"""`ssdlib collect`, on what an invented class hands in. tests/release marks the results."""

import json
import shutil

import nbformat
import pytest
from classroom import (
    FILE_NAMES,
    HABITS,
    LAB,
    in_canvas,
    in_moodle,
    name_of,
    nbgrader,
    solved,
    write_zip,
)

from ssdbook.publishing.cli import main
from ssdbook.publishing.notebooks import handed_in
from ssdbook.publishing.notebooks.collecting import collect


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    main(["notebooks", str(folder), "--instructor"])
    nbgrader(folder, "generate_assignment", "lab[12]")
    return folder


@pytest.fixture
def course(released, tmp_path):
    return shutil.copytree(released, tmp_path / "course")


def students(course):
    return {path.parents[1].name for path in course.glob(f"submitted/*/lab1/{LAB}")}


def graded(notebook):
    marks = ((cell, cell.metadata.get("nbgrader", {})) for cell in notebook.cells)
    return [(mark["grade_id"], cell.cell_type) for cell, mark in marks if mark.get("grade")]


@pytest.mark.parametrize("platform", [in_moodle, in_canvas])
def test_a_class_of_two_hundred(course, tmp_path, platform):
    files = {"__MACOSX/._x.ipynb": b"\0", "index.html": "<html>"}
    for number in range(200):
        notebook = solved(course, name_of(number))
        HABITS[number % len(HABITS)](notebook.cells)
        files[platform(name_of(number), number, FILE_NAMES[number % 4])] = notebook
    files[platform(name_of(3), 3, "second try.ipynb")] = solved(course, "Someone Else")
    files[platform(name_of(4), 4, "again.ipynb")] = files[platform(name_of(4), 4, LAB)]
    files[platform("Wrong Lab", 300, LAB)] = solved(course, "Wrong Lab", "lab2")
    files[platform("No Notebook", 301, LAB)] = b"%PDF-1.7"
    source = write_zip(tmp_path / "class.zip", files)
    before = source.read_bytes()

    report = collect(course, "lab1", source)
    assert len(students(course)) == len(report.placed) == 199 and source.read_bytes() == before
    reasons = ("2 attempts", "it is not lab1", "not a notebook")
    assert [sum(reason in line for line in report.unplaced) for reason in reasons] == [1, 1, 2]
    expected = graded(nbformat.read(course / "release/lab1" / LAB, 4))
    for path in course.glob("submitted/*/lab1/*"):
        notebook = nbformat.read(path, 4)
        nbformat.validate(notebook)
        assert graded(notebook) == expected
        written = [cell for cell in notebook.cells if "thinks so" in cell.source]
        assert [cell.metadata.nbgrader.grade for cell in written] == [True, True]
    tidy = [student for student in report.placed if student not in " ".join(report.notes)]
    assert len(tidy) >= 200 // len(HABITS)
    assert collect(course, "lab1", source) == report


@pytest.mark.parametrize(
    ("places", "names"),
    [
        (["ada/lab1/x.ipynb", "bob/my work/deep/y.ipynb"], {"ada", "bob"}),
        (["Biology 301/ada/x.ipynb", "Biology 301/bob/x.ipynb"], {"ada", "bob"}),
        (
            ["monday/ada/x.ipynb", "monday/bob/x.ipynb", "friday/cy k/x.ipynb"],
            {"ada", "bob", "cy k"},
        ),
        (["lab1_ada.ipynb", "lab1-tortoise (2).ipynb"], {"ada", "Bob J"}),
        (["../../ada/x.ipynb", "/bob/x.ipynb", "..\\..\\=cy*/x.ipynb"], {"ada", "bob", "cy"}),
        ([in_moodle("Li Na", k, LAB) for k in (1, 2)], {"Li Na 4001", "Li Na 4002"}),
        (["ada/x.ipynb"], {"ada"}),
        (["Ada L.ipynb", "Bob J.ipynb", "extensions/Cy K.ipynb"], {"Ada L", "Bob J", "Cy K"}),
        (["Ada L/lab1_20261001_1530_final.ipynb"], {"Ada L"}),
        ([f"Lab 1_al7_attempt_2026-10-01-12-00-00_{LAB}"], {"al7"}),
    ],
)
def test_whose_each_notebook_is(course, tmp_path, places, names):
    typed = ["Ada L", "Bob J", "Cy K"]
    files = {place: solved(course, name) for place, name in zip(places, typed, strict=False)}
    source = write_zip(tmp_path / "class.zip", files)
    assert not collect(course, "lab1", source).unplaced and students(course) == names
    assert {path.name for path in tmp_path.iterdir()} == {"class.zip", "course"}


def test_a_name_that_may_be_anothers_is_never_taken_in_silence(course, tmp_path):
    files = {"Bob Jones.ipynb": solved(course, "Ann Lee"), "cy/x.ipynb": solved(course, "Di Wu")}
    first = {in_moodle("Li Na", 1, LAB): solved(course, "Li Na")}
    notes = collect(course, "lab1", write_zip(tmp_path / "a.zip", files | first)).notes
    assert len(notes) == 2 and "Bob Jones.ipynb" in notes[0] and "'Di Wu'" in notes[1]
    both = write_zip(tmp_path / "b.zip", first | {in_moodle("Li Na", 2, LAB): solved(course, "Li")})
    assert "may be the same work" in str(collect(course, "lab1", both))


def test_a_written_answer_is_found_after_code_in_a_new_cell(course, tmp_path):
    notebook = solved(course, "Ada", "lab2")
    for cell in notebook.cells:
        cell.metadata = {}
    collect(course, "lab2", write_zip(tmp_path / "a.zip", {"ada/x.ipynb": notebook}))
    (path,) = (course / "submitted/ada/lab2").iterdir()
    marked = [cell for cell in nbformat.read(path, 4).cells if "nbgrader" in cell.metadata]
    assert {cell.source for cell in marked if cell.cell_type == "markdown"} == {"Ada thinks so."}


def test_a_folder_with_zips_links_and_damage(course, tmp_path, monkeypatch):
    folder = tmp_path / "in"
    folder.mkdir()
    write_zip(folder / "ada.zip", {f"work/{LAB}": solved(course, "Ada")})
    (folder / "bob.zip").write_bytes((folder / "ada.zip").read_bytes()[:500])
    (folder / "cy.ipynb").write_text(json.dumps({"cells": [7]}))
    (folder / "di.ipynb").symlink_to(course / "source/lab1" / LAB)
    (folder / "ed.ipynb").write_bytes(b" " * 300_000)
    monkeypatch.setattr(handed_in, "LARGEST_FILE", 200_000)
    report = collect(course, "lab1", folder)
    assert students(course) == {"ada"} and len(report.unplaced) == 4
    monkeypatch.setattr(handed_in, "MOST_FILES", 2)
    with pytest.raises(ValueError, match="over 2 files"):
        collect(course, "lab1", folder)


def test_the_command_replaces_nothing_and_needs_no_release(course, tmp_path, monkeypatch, capsys):
    first, second = (
        str(write_zip(tmp_path / f"{name}.zip", {"ada/x.ipynb": solved(course, name)}))
        for name in ("Ada", "Ada L")
    )
    shutil.rmtree(course / "release")
    monkeypatch.chdir(course)
    main(["collect", "lab1", first])
    assert capsys.readouterr().out == "Ready to mark: 1. Not placed: 0.\n"
    kept = (course / "submitted/ada/lab1" / LAB).read_text("utf-8")
    main(["collect", "lab1", second])
    assert "is already there" in capsys.readouterr().out and "hidden=True" not in kept
    assert (course / "submitted/ada/lab1" / LAB).read_text("utf-8") == kept
    for arguments, message in [
        (["../lab1", first], "Choose from"),
        (["lab1", "x"], "There is no x"),
    ]:
        with pytest.raises(SystemExit, match=message):
            main(["collect", *arguments])
