"""Each lab's model answer, on many students' data. Its hidden last cell says what must hold."""

import os
import re
import warnings
from itertools import pairwise

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest
from chapters import LABS

from ssdbook import Lab, Result, start_lab
from ssdbook.labs import NotYet
from ssdbook.labs.catalogue import lab_module

SEEDS = int(os.environ.get("SSDLIB_LAB_SEEDS", "10"))
SLOW = {5: 2, 7: 5, 10: 3, 11: 3, 12: 5}  # These get so many times fewer.
BY_NUMBER = {int(re.search(r"\d+", lab.stem)[0]): lab for lab in LABS if lab.match("lab*")}


def code_of(number):
    return [
        cell.source for cell in jupytext.read(BY_NUMBER[number]).cells if cell.cell_type == "code"
    ]


def test_the_first_hours_model_answers_pass_their_checks(capsys):
    plt.switch_backend("agg")
    (page,) = set(LABS) - set(BY_NUMBER.values())
    names = {}
    with warnings.catch_warnings(action="ignore"):  # That there is no screen for the plot.
        for cell in jupytext.read(page).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
    assert capsys.readouterr().out.count("Right: ") == 4


@pytest.mark.parametrize("number", BY_NUMBER)
@pytest.mark.slow
def test_the_model_answer_passes_its_checks_and_makes_sense(number):
    plt.switch_backend("agg")
    named, *cells = code_of(number)
    assert named == 'student = "Your name"'
    for student in ["Your name", *range(SEEDS // SLOW.get(number, 1))]:
        names = {"student": student}
        for source in cells:
            exec(source, names)
        plt.close("all")


@pytest.mark.parametrize("number", BY_NUMBER)
def test_every_result_is_checked_and_copied_numbers_fail(number):
    steps = [
        re.findall(r"(\w+)=", source)
        for source in code_of(number)
        if source.startswith("lab.check(")
    ]
    results = lab_module(number).RESULTS
    assert [name for step in steps for name in step] == list(results)
    labs = [start_lab(number, f"student {k}") for k in range(5)]
    found = [{name: result.find(lab) for name, result in results.items()} for lab in labs]
    for theirs, ours in pairwise(found):
        passed = [
            all(
                np.allclose(theirs[name], ours[name], rtol=results[name].within, atol=1e-9)
                for name in step
            )
            for step in steps
        ]
        assert not all(passed)
    with pytest.raises(NotYet):
        labs[0].check(**found[1])


def test_a_name_gives_the_same_data_however_it_is_typed():
    assert start_lab(1, "Zoë O'Neil").costs.tolist() == start_lab(1, "zoe_oneil").costs.tolist()
    assert start_lab(1, 7).wild == start_lab(1, "7").wild != start_lab(1, 8).wild
    assert start_lab(1).wild == start_lab(1, " ").wild == 500 != start_lab(1, "李明").wild


def test_a_student_cannot_spoil_the_data():
    lab = start_lab(4, "Ada")
    lab.changes[:] = 0
    assert lab.changes.any()
    with pytest.raises(AttributeError, match="heights, changes"):
        lab.pines  # noqa: B018


def test_names_can_be_held_to_the_folder_that_is_being_marked(tmp_path, monkeypatch):
    (folder := tmp_path / "autograded/ada_lovelace/lab1").mkdir(parents=True)
    monkeypatch.chdir(folder)
    start_lab(1, "Somebody else")
    monkeypatch.setenv("SSDLIB_MATCH_NAMES", "1")
    start_lab(1, "Ada Lovelace")
    with pytest.raises(NotYet, match="handed in by ada_lovelace"):
        start_lab(1, "Somebody else")


@pytest.mark.parametrize(
    ("found", "hint"),
    [
        ({"share": 0.2}, "It is too low for your data. Think."),
        ({"share": 37.123}, "per cent"),
        ({"share": 0.4}, "rounded"),
        ({"share": np.nan}, "not a number"),
        ({"share": None}, "not a number"),
        ({"share": "37 %"}, "single number"),
        ({"share": 0.371, "pair": [1, 3]}, r"for pair. The value at \[1\] is too high"),
    ],
)
def test_a_hint_never_gives_the_result_away(found, hint):
    lab = Lab({}, {"share": Result(lambda _: 0.37123, "Think."), "pair": Result(lambda _: [1, 2])})
    with pytest.raises(NotYet, match=hint) as error:
        lab.check(**found)
    assert "371" not in str(error.value)
    with pytest.raises(ValueError, match="share, pair"):
        lab.check(shear=1)
