"""The chapters and labs in JupyterLite, under a sub-path, with no other host in reach."""

import json
import re

import nbformat
import pandas as pd
import pytest
from chapters import ROOT, SITE
from playwright.sync_api import expect
from served import PANEL, Notebook, chromium, need_pyodide

from ssdbook.publishing.browser.application import KERNEL_PLUGIN, kernel_settings
from ssdbook.publishing.notebooks.chapters import Book
from ssdlib import StageMatrix, examples

BOOK = Book(ROOT)


@pytest.fixture
def browser():
    """One for each test: only one Playwright can run at a time, and others start their own."""
    with chromium() as browser:
        yield browser


@pytest.fixture
def run_from(browser, server):
    need_pyodide(SITE)
    context, asked = browser.new_context(viewport={"width": 1100, "height": 900}), []
    context.on("request", lambda request: asked.append(request.url))

    def click_run(page_name):
        page = context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{server.address}{page_name}.html")
        assert not [path for path in server.asked if "/lite/" in path]
        page.click(".ssd-run")
        return Notebook(page)

    yield click_run
    context.close()
    assert not [url for url in asked if not url.startswith(("http://127.0.0.1:", "data:", "blob:"))]


def test_every_chapter_and_lab_has_a_link_to_its_notebook():
    for page in [*BOOK.chapters, *BOOK.labs]:
        name = BOOK.file_name(page)
        assert f'index.html?path={name}">Run' in (SITE / f"{page}.html").read_text("utf-8")
        assert nbformat.read(SITE / "lite/files" / name, 4).metadata.kernelspec.name == "python"


def test_python_comes_from_pyodides_own_cdn_unless_the_site_carries_it():
    default = kernel_settings([], local=False)
    assert default["pyodideUrl"] == "https://cdn.jsdelivr.net/pyodide/v314.0.3/full/pyodide.mjs"
    built = json.loads((SITE / "lite/jupyter-lite.json").read_text())["jupyter-config-data"]
    assert (
        default["disablePyPIFallback"]
        and built["litePluginSettings"][KERNEL_PLUGIN]["disablePyPIFallback"]
    )


def test_a_chapter_runs_and_an_edit_outlives_a_reload_and_a_new_edition(run_from, server, tmp_path):
    notebook = run_from("book/stages/currency")
    page = notebook.page
    page.locator(".ssd-still img").first.wait_for()
    assert not notebook.ready().run_all()
    assert not [path for path in server.asked if "scipy" in path or "pandas" in path]
    page.locator(".ssd-readout", has_text="year 25: 84,").wait_for()
    page.locator(".widget-hslider", has_text="Fecundity").locator(".noUi-handle").press(
        "ArrowRight"
    )
    plant = examples.matrix("perennial")
    total = StageMatrix(plant.U + 1.1 * plant.F).project([100, 0, 0, 0], 25)[-1].sum()
    page.locator(".ssd-readout", has_text=f"year 25: {total:.0f},").wait_for()
    assert page.locator(".ssd-still:visible").count() == page.locator(".ssd-still").count() - 3

    k = notebook.find("print(A @ n)")
    notebook.write(k, "print('mine')")
    notebook.saved()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert nbformat.read(download.value.path(), 4).cells[k].source == "print('mine')"

    newer = nbformat.read(SITE / "lite/files/01-currency.ipynb", 4)
    newer.cells[k].source, newer.metadata.ssdlib.edition = "print('second edition')", "2"
    (tmp_path / "newer.ipynb").write_text(json.dumps(newer), "utf-8")
    server.replaced["lite/files/01-currency.ipynb"] = tmp_path / "newer.ipynb"
    page.reload()
    assert (
        "the book has changed" in notebook.ready().status
        and notebook.cells[k]["source"] == "print('mine')"
    )
    assert page.locator(".ssd-still:visible").count() == page.locator(".ssd-still").count() > 5
    assert not re.search(r"(Loading|displaying) widget", page.inner_text(".jp-Notebook"))

    page.get_by_role("button", name="Book's copy").click()
    page.locator("#ssd-bar", has_text="Yours is 01-currency-mine.ipynb").wait_for()
    assert notebook.cells[k]["source"] == "print('second edition')"
    kept = page.evaluate(
        "jupyterapp.serviceManager.contents.get('01-currency-mine.ipynb', {content: true})"
    )
    assert kept["content"]["cells"][k]["source"] == "print('mine')"


def test_a_walk_throughs_slider_appears_at_the_step_that_drags_it(run_from):
    notebook = run_from("book/stands/chapman-richards").ready()
    assert not notebook.run_all()
    next_step = notebook.page.get_by_role("button", name="Next")
    walk = notebook.page.locator(".widget-vbox", has=next_step)
    handles, readout = walk.locator(".noUi-handle:visible"), walk.locator(".ssd-readout")
    expect(readout).to_contain_text("falls exponentially with age")
    expect(handles).to_have_count(1)
    next_step.click()
    expect(readout).to_contain_text("from 50 to 75 years")
    expect(handles).to_have_count(2)
    handles.last.press("Home")
    expect(readout).to_contain_text("from 0 to 25 years")


def test_a_labs_check_fails_and_then_passes_and_uploaded_files_are_read(run_from, tmp_path):
    notebook = run_from("exercises/lab1-tortoise").ready()
    assert "error" not in notebook.run(notebook.find("student ="))
    assert "error" not in notebook.run(notebook.find("import check"))
    k = notebook.find("def project")
    for body, verdict in [("n0 @ P", "transposed"), ("P @ n0", "Right: project")]:
        notebook.write(
            k,
            "def project(A, n0, years):\n"
            f"    P = np.linalg.matrix_power(A, years)\n    return {body}",
        )
        notebook.run(k)
        assert verdict in notebook.run(k + 1)

    (tmp_path / "a.csv").write_bytes(
        examples.path("example_census").read_text("utf-8").replace("Tag", "Nº").encode("cp1252")
    )
    pd.DataFrame({"Nº": [1, 2], "2020": [5, 6], "2021": [6, "dead"]}).to_excel(
        tmp_path / "b.xlsx", index=False
    )
    for files, said in [(["a.csv", "b.xlsx"], '"b.xlsx"'), (["a.csv"], 'this one is "a-2.csv"')]:
        with notebook.page.expect_file_chooser() as chooser:
            notebook.page.get_by_role("button", name="Upload a file").click()
        chooser.value.set_files([tmp_path / name for name in files])
        notebook.page.locator("#ssd-bar", has_text=said).wait_for()
    code = """from ssdlib import read_census
a = read_census("a.csv", "Nº", "Date", "DBH (mm)", "Status", missing="not found")
b = read_census("b.xlsx", "Nº", size=["2020", "2021"])
print(f"{a.mortality():.4f} {b.mortality():.4f}")"""
    notebook.write(k, code)
    assert "0.0240 0.6931" in notebook.run(k)
    assert notebook.page.evaluate(f"{PANEL}.context.path") == "lab1-tortoise.ipynb"


def test_when_python_cannot_be_fetched_the_page_says_so(run_from, server, tmp_path):
    config = json.loads((SITE / "lite/jupyter-lite.json").read_text())
    config["jupyter-config-data"]["litePluginSettings"][KERNEL_PLUGIN]["pyodideUrl"] = (
        "./absent/pyodide.mjs"
    )
    (tmp_path / "config.json").write_text(json.dumps(config))
    server.replaced["lite/jupyter-lite.json"] = tmp_path / "config.json"
    notebook = run_from("book/stages/currency")
    notebook.page.locator("#ssd-bar progress").wait_for()
    notebook.page.locator(
        "#ssd-bar[data-state=failed]", has_text="Python could not be loaded"
    ).wait_for()
