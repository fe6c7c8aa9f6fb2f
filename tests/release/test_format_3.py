"""What commit b01a409 stored still opens, and the names that it offered still work.

The archive was written by that commit. It is a record of a release, so it is never written again.

browser.json        what Chromium held after a visit: progress, a saved lab and a draft of it
chapters/, source/  the notebooks that were new or rewritten, with their outputs as text
copy/               part of a lecturer's copy, with a slide of their own
files/              what `write_matrix` and `census.table` saved
lab-data.json       the `summary` of Lab 12's data, for three students
public_names.txt    the released list of names
"""

import io
import json
import zipfile
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import test_format_2 as earlier
from released import cells_then_and_now, stream, text
from served import SUB_PATH, Notebook, chromium
from test_keeping import STORE_AS_RELEASED, shows

from ssdbook import start_lab
from ssdbook.publishing.cli import main
from ssdlib import examples, forecast, read_census, read_matrix

ARCHIVE = zipfile.ZipFile(Path(__file__).with_name("format-3.zip"))
NOTEBOOKS = [name for name in ARCHIVE.namelist() if name.endswith(".ipynb")]
LISTED = ARCHIVE.read("public_names.txt").decode().splitlines()
NAMES = [line for line in LISTED if line not in earlier.LISTED and not earlier.TASK.fullmatch(line)]
RESULTS = ["ssdlib.stages.changes.RateContributions", "ssdlib.stages.vital_rates.RateSensitivities"]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_released_notebook_runs(name, tmp_path):
    """The results of `forecast` and `growth_memory` have been corrected. The others stand."""
    corrected = False
    for then, now in cells_then_and_now(ARCHIVE, name, tmp_path):
        corrected = corrected or "forecast(" in then.source
        if "check(" in then.source:
            assert stream(now, "stdout").startswith("Right") == ("Right" in stream(then, "stdout"))
        elif not corrected and ".growth_memory(" not in then.source:
            assert text(now) == text(then), then.source


@pytest.mark.parametrize("line", NAMES, ids=lambda line: line.partition("(")[0])
def test_a_released_name_is_called_as_it_was(line, monkeypatch):
    monkeypatch.setattr(earlier, "NAMES", [*earlier.NAMES, *NAMES, *RESULTS])
    earlier.test_a_released_name_is_called_as_it_was(line)


@pytest.mark.parametrize(
    "path",
    [
        "census.Census",
        "matrices.read_matrix",
        "reading.read_census",
        "saving.write_matrix",
        "transitions.read_transitions",
    ],
)
def test_a_module_that_the_reference_named_is_still_there(path):
    module, name = path.split(".")
    found = getattr(import_module(f"ssdlib.fielddata.{module}"), name)
    assert found is getattr(import_module("ssdlib"), name)


def test_the_same_name_gives_the_same_data():
    for student, data in json.loads(ARCHIVE.read("lab-data.json"))["12"].items():
        lab = start_lab(12, student)
        for name, stored in data.items():
            found = earlier.summary(name, getattr(lab, name))
            assert found == {part: pytest.approx(stored[part], rel=1e-6) for part in stored}


@pytest.mark.parametrize("name", ["matrix.csv", "matrix.xlsx"])
def test_a_saved_matrix_opens_whole(name, tmp_path):
    model = read_matrix(ARCHIVE.extract(f"files/{name}", tmp_path))
    assert list(model.stages) == ["10–20", "=Adult, old"]
    assert model.A.tolist() == [[0.1, 1.6], [0.3, 0.8]]


def test_a_saved_table_gives_the_forecast_of_a_new_one():
    saved = pd.read_csv(io.BytesIO(ARCHIVE.read("files/table.csv")))
    file = examples.path("example_plots")
    census = read_census(file, "tag", "year", "dbh", plot="plot", absent="dead")
    then, now = (
        forecast(table, [10, 20, np.inf], 10, sources=[], replicates=1)
        for table in (saved, census.table([*range(10, 40, 2), np.inf]))
    )
    assert then == pytest.approx(now, rel=0.005)


def test_progress_a_notebook_and_its_draft_open_whole(server):
    held = json.loads(ARCHIVE.read("browser.json"))
    server.replaced["lite/static/pyodide/pyodide.mjs"] = "absent"
    with chromium() as browser:
        page = browser.new_page()
        page.goto(f"{server.address}404.html")
        page.evaluate("items => Object.assign(localStorage, items)", held["localStorage"])
        (file,) = held["files"]
        page.evaluate(STORE_AS_RELEASED, [f"JupyterLite Storage - {SUB_PATH}lite/", file])

        page.goto(f"{server.address}progress.html")
        assert page.inner_text("nav.bd-links .ssd-mark") == "✓ 1/5"
        assert "Go on with 2. The long run" in page.inner_text(".ssd-next")
        assert "A fish spawns" in page.inner_text(".ssd-missed")

        page.goto(f"{server.address}lite/notebooks/index.html?path={file['path']}")
        notebook = Notebook(page).opened()
        shows(notebook, "Ada Lovelace")
        sources = ["".join(cell["source"]) for cell in file["content"]["cells"]]
        drafted = [source.replace('= "Ada"', '= "Ada Lovelace"') for source in sources]
        assert [cell["source"] for cell in notebook.cells] == drafted != sources


def test_a_lecturers_copy_builds_with_their_own_slide(tmp_path):
    ARCHIVE.extractall(tmp_path, [name for name in ARCHIVE.namelist() if name.startswith("copy/")])
    main(["book", str(tmp_path / "site"), "--source", str(tmp_path / "copy")])
    deck = (tmp_path / "site/slides/currency.html").read_text("utf-8")
    assert "Our field trip is in week three" in deck and "Take names for the bus" in deck
    assert (
        deck.count("<h2>")
        > (tmp_path / "copy/book/stages/currency.md").read_text("utf-8").count("{slide}") - 1
    )
