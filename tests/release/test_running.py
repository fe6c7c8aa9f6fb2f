"""Python in the browser: its files, its failures, and stopping it. One kernel does for all."""

from pathlib import Path

import pytest
from chapters import SITE
from served import PANEL, Notebook, chromium, need_pyodide, serving

pytestmark = pytest.mark.xdist_group("running")


@pytest.fixture(scope="module")
def notebook():
    need_pyodide(SITE)
    with chromium() as browser, serving(SITE) as server:
        page = browser.new_page(viewport={"width": 390, "height": 800})
        page.goto(f"{server.address}lite/notebooks/index.html?path=01-currency.ipynb")
        notebook = Notebook(page).opened()
        notebook.scratch = notebook.find("find_spec")  # The first cell, which no other needs.
        # An impatient reader's failure must not keep Python from getting ready.
        notebook.write(notebook.scratch, "too_soon")
        notebook.click("run")
        notebook.says("Python is ready, but this cell failed, with NameError")
        yield notebook


def run(notebook, code):
    notebook.write(notebook.scratch, code)
    return notebook.run(notebook.scratch)


def test_any_file_that_code_writes_can_be_downloaded(notebook):
    files = {
        "notes.txt": "λ = 1.05\n".encode(),
        "a.json": b'{"a":1.0}',
        "out/b.bin": bytes(range(256)),
    }
    code = "import os, pathlib\nos.mkdir('out')\n"
    code += "".join(
        f"pathlib.Path({name!r}).write_bytes({data!r})\n" for name, data in files.items()
    )
    assert "ename" not in run(notebook, code)
    notebook.click("files")
    for name, data in files.items():
        with notebook.page.expect_download() as download:
            notebook.page.get_by_role("button", name=f"Download {name}").click()
        assert Path(download.value.path()).read_bytes() == data
    notebook.page.get_by_role("button", name="Close").click()


def test_a_traceback_quotes_compiled_packages(notebook):
    shown = run(notebook, "import numpy\nnumpy.linalg.inv(numpy.ones((2, 3)))")
    assert "_assert_stacked_square" in shown and "raise" in shown
    code = "import json, os\nprint(json.__file__, os.path.exists(numpy.__cached__))"
    assert "__init__.pyc True" in run(notebook, code)


def test_run_all_shows_the_cell_that_failed(notebook):
    notebook.write(notebook.scratch, "1 / 0")
    notebook.page.locator("#ssd-bar[data-state=ready]").wait_for()
    notebook.click("run")
    notebook.says("this cell failed, with ZeroDivisionError")
    notebook.page.wait_for_timeout(1000)
    box = notebook.page.locator(".jp-OutputArea", has_text="ZeroDivisionError").bounding_box()
    assert 100 < box["y"] + box["height"] <= 801


def test_a_loop_that_prints_can_be_stopped_and_leaves_no_dead_slider(notebook):
    page = notebook.page
    notebook.write(notebook.scratch, "pass")
    assert not notebook.run_all()
    assert page.locator(".noUi-target").first.bounding_box()["width"] > 200
    track = page.locator(".noUi-target").first.bounding_box()
    assert track["x"] > 0 and track["x"] + track["width"] < 380

    notebook.write(notebook.scratch, "while True:\n    print('again')")
    page.evaluate(f"k => {{ {PANEL}.content.activeCellIndex = k }}", notebook.scratch)
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-cell') }")  # Not awaited.
    notebook.says("Python is busy")
    page.locator(".jp-OutputArea", has_text="too much to show").wait_for()
    page.context.set_offline(True)
    notebook.click("stop")
    notebook.says("you seem to be offline")
    page.context.set_offline(False)
    notebook.click("stop")
    notebook.says("Restarting Python")
    assert "Run the cells again" in notebook.ready().status
    assert not page.locator(".noUi-target").count()
    assert page.locator(".ssd-still:visible").count() == page.locator(".ssd-still").count()
    assert "42" in run(notebook, "print(6 * 7)")
    assert "forgotten" not in notebook.status
