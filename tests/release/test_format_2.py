"""What commit 80d5ae3 wrote still opens, and the names that it offered still work.

The archive was written by that commit. It is a record of a release, so it is never written again.

chapters/           the exported notebooks, with their outputs as text
source/             the instructor's labs for nbgrader, run under the name Ada Lovelace
lab-data.json       the `summary` of each lab's data, for three students
public_names.txt    the released list of names
teaching_names.txt  a list of the same kind, for the modules inside `ssdlib.teaching`
copy/               part of a lecturer's copy, from `ssdlib source`, with a selection of their own
site/               the `.ssdlib-files.json` of the site built from that copy, and its front pages
"""

import dataclasses
import inspect
import json
import pkgutil
import re
import zipfile
from functools import cached_property
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from released import cells_then_and_now, stream, text

from ssdlib import ChapmanRichards, CRDistribution, StageMatrix
from ssdlib.publishing.cli import main
from ssdlib.teaching import start_lab

ARCHIVE = zipfile.ZipFile(Path(__file__).with_name("format-2.zip"))
NOTEBOOKS = [name for name in ARCHIVE.namelist() if name.endswith(".ipynb")]
LAB_DATA = json.loads(ARCHIVE.read("lab-data.json"))
LISTED = [
    line
    for name in ("public_names.txt", "teaching_names.txt")
    for line in ARCHIVE.read(name).decode().splitlines()
]
TASK = re.compile(r"lab task (\w+), of (\d+) arguments")
NAMES = [line for line in LISTED if not TASK.fullmatch(line)]

# The cells whose output has been corrected: by notebook, some words of their code, and the reason.
CORRECTED = {}

# The list gives a member as "Class.member". These are the classes that only a function returns.
RESULTS = [
    "ssdlib.fielddata.census.Census",
    "ssdlib.forest.curves.CurveFit",
    "ssdlib.forest.harvest.HarvestPlan",
    "ssdlib.stages.ages.Arrival",
    "ssdlib.stages.ages.LifeTable",
    "ssdlib.stages.eigen.EigenAnalysis",
    "ssdlib.stages.lives.Lives",
    "ssdlib.stages.short_run.Transients",
    "ssdlib.stands.experiment.Experiment",
    "ssdlib.stands.growth_fit.GrowthFit",
    "ssdlib.stands.mortality.MortalityEstimate",
    "ssdlib.stands.stand_fit.Bootstrap",
    "ssdlib.stands.stand_fit.StandFit",
]


def test_the_archive_is_whole():
    assert ARCHIVE.testzip() is None
    assert len(NOTEBOOKS) == 22 + 11
    assert [len(students) for students in LAB_DATA.values()] == [3] * 11
    assert len(LISTED) == 251 + 25


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_released_notebook_runs_as_it_did(name, tmp_path):
    corrected = CORRECTED.get(Path(name).stem, [])
    for then, now in cells_then_and_now(ARCHIVE, name, tmp_path):
        assert stream(now, "stderr") == stream(then, "stderr"), then.source
        if not any(code in then.source for code in corrected):
            assert text(now) == text(then), then.source


def summary(name, value):
    """A lab's datum as lists of numbers, by name. They change if its values or their order do."""
    if isinstance(value, StageMatrix):
        parts = {"U": value.U, "F": value.F, "C": value.C} if value.is_split else {"A": value.A}
    elif isinstance(value, ChapmanRichards):
        parts = {key: getattr(value, key) for key in ("rate", "m", "d_inf")}
    elif isinstance(value, CRDistribution):
        parts = {key: getattr(value, key) for key in ("growth", "mortality", "recruitment", "d0")}
    elif isinstance(value, dict | pd.DataFrame):
        parts = dict(value.items())
    elif isinstance(value, tuple):
        parts = dict(enumerate(value))
    else:
        return {name: sums(np.asarray(value))}
    found = {}
    for key, part in parts.items():
        found |= summary(f"{name}.{key}", part)
    return found


def sums(array):
    """The shape, the number of gaps, the sum, and a sum that is weighted by position."""
    values = array.ravel()
    if values.dtype.kind not in "biuf":
        values = np.array([sum(str(word).encode()) for word in values])
    known = np.isfinite(values)
    values = np.where(known, values, 0).astype(float)
    return [*array.shape, int((~known).sum()), values.sum(), values @ np.arange(1, len(values) + 1)]


@pytest.mark.parametrize("number", LAB_DATA)
def test_the_same_name_gives_the_same_data(number):
    for student, data in LAB_DATA[number].items():
        lab = start_lab(int(number), student)
        for name, stored in data.items():
            found = summary(name, getattr(lab, name))
            for part, numbers in stored.items():
                # Eight figures are stored. Some data are fitted, and so known to fewer.
                assert found[part] == pytest.approx(numbers, rel=1e-6), (student, part)


def find(name):
    """What a listed name stands for. A dataclass's field without a default has no attribute."""
    if name.startswith(("ssdlib.", "ssdbook.")):
        return pkgutil.resolve_name(name)
    owner, member = name.split(".")
    paths = [*RESULTS, *(line.partition("(")[0] for line in NAMES)]
    kind = pkgutil.resolve_name(next(path for path in paths if path.endswith(f".{owner}")))
    if dataclasses.is_dataclass(kind):
        fields = {field.name: field for field in dataclasses.fields(kind)}
        if member in fields:
            return fields[member]
    return getattr(kind, member)


def listed_parameters(line):
    """The name, kind and default of each parameter in a line of the list."""
    code = f"def listed{line[line.index('(') :]}: pass".replace("<factory>", "'<factory>'")
    namespace = {}
    exec(code, namespace)
    return [described(one) for one in inspect.signature(namespace["listed"]).parameters.values()]


def described(parameter):
    default = repr(parameter.default).replace("'<factory>'", "<factory>")
    return parameter.name, parameter.kind, default


@pytest.mark.parametrize("line", NAMES, ids=lambda line: line.partition("(")[0])
def test_a_released_name_is_called_as_it_was(line):
    name, bracket, _ = line.partition("(")
    thing = find(name)
    if not bracket:
        assert not inspect.isroutine(thing) or isinstance(thing, cached_property)
        return
    then = listed_parameters(line)
    parameters = inspect.signature(thing).parameters.values()
    now = [described(one) for one in parameters]
    assert [one for one in now if one in then] == then
    by_position = [one for one in then if one[1] <= inspect.Parameter.VAR_POSITIONAL]
    assert now[: len(by_position)] == by_position
    for one in parameters:
        optional = one.default is not one.empty or one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
        assert optional or described(one) in then, f"{one.name} is new, and has no default"


def test_every_released_task_takes_as_many_arguments_as_it_did():
    tasks = find("ssdlib.teaching.tasks.TASKS")
    then = {found[1]: int(found[2]) for found in map(TASK.fullmatch, LISTED) if found}
    assert len(then) == 35
    assert {name: len(tasks[name].inputs[0]) for name in then} == then


def test_a_lecturers_copy_builds_over_the_site_that_it_built_before(tmp_path):
    stored = [name for name in ARCHIVE.namelist() if name.startswith(("copy/", "site/"))]
    ARCHIVE.extractall(tmp_path, stored)
    copy, site = tmp_path / "copy", tmp_path / "site"
    # The page changes, so only the old record can tell that the old page is not the lecturer's.
    (copy / "book/welcome.md").write_text("# Welcome back\n", "utf-8")
    (site / ".nojekyll").write_text("\n")  # The hosting guide of that release asked for one.
    (site / "404.html").write_text("Our own")
    main(["book", str(site), "--source", str(copy)])

    def page(name):
        return (site / f"{name}.html").read_text("utf-8")

    assert "Welcome back" in page("book/welcome")
    assert page("404") == "Our own"
    assert all(f"ssd-slide-{kind}" in page("slides/currency") for kind in ("vote", "demo"))
    assert "42 frogs" in page("book/mine")
    assert "Chapter 7 in the full book" in page("book/mine")
    assert 'class="ssd-demo' in page("book/stages/currency")
    assert "Show a model answer" in page("exercises/lab1-tortoise")
    for name in ("01-currency", "02-mine", "lab1-tortoise"):
        assert nbformat.read(site / f"lite/files/{name}.ipynb", 4).cells
