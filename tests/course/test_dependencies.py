"""What publishing needs of other libraries, beyond what they promise. Each test names its user."""

import json

import pytest
from docutils import nodes
from jupyterlite_pyodide_kernel import constants
from sphinx.application import Sphinx

from ssdbook.publishing.browser import application as browser
from ssdbook.publishing.browser import runtime
from ssdbook.publishing.notebooks.wheels import write_wheel
from ssdbook.publishing.pages import numbering
from ssdbook.publishing.pages.docstrings import lay_out_docstring
from ssdbook.publishing.print import latex as printing
from ssdbook.publishing.project import HOME, folder_of
from ssdbook.publishing.slides import decks as slides

PAGE = """\
Page
====

.. prf:theorem:: Growth
   :label: thm-a

   It grows.

.. exercise:: Show it
   :label: ex-a

   Do.

.. solution:: ex-a

   Done.

.. table:: Sizes
   :name: sizes

   = =
   1 2
   = =

See :numref:`sizes`.
"""


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    (folder / "index.rst").write_text(PAGE)
    config = {"extensions": ["sphinx_exercise", "sphinx_proof"], "numfig": True}
    app = Sphinx(folder, None, folder / "out", folder / "trees", "dummy", config, status=None)
    app.build()
    return app


def test_printing_finds_a_theorem_and_its_number(app):
    assert any("thm-a" in kind for kind in app.env.toc_fignumbers["index"].values())
    boxes = app.env.get_doctree("index").findall(nodes.Element)
    assert any("theorem" in box["classes"] for box in boxes)


def test_printing_finds_an_exercise_and_its_solution(app):
    page = app.env.get_doctree("index")
    (exercise,) = page.findall(printing.exercise_enumerable_node)
    (solution,) = page.findall(printing.solution_node)
    assert exercise["label"] == solution["target_label"] == "ex-a"
    assert solution["docname"] == "index"


def test_numbering_can_stand_in_for_sphinxs_environment(app):
    pages = numbering.KeptPages(app.builder)
    (link,) = pages.get_doctree("index").findall(numbering.pending_xref)
    resolve = app.env.get_domain("std").resolve_xref
    found = resolve(pages, "index", app.builder, "numref", "sizes", link, link[0].deepcopy())
    assert found.astext() == "Table 1"
    assert pages.get_doctree.cache_info().hits, "Sphinx no longer loads the page: drop KeptPages."


def test_slides_find_reveal_inside_sphinx_revealjs():
    folder = folder_of("sphinx_revealjs") / slides.REVEAL_FOLDER
    assert [name for name in slides.REVEAL if not (folder / name).is_file()] == []


def test_browser_can_have_the_kernels_addon_index_its_wheels(tmp_path):
    wheel = write_wheel("comm", tmp_path)
    index = browser.write_wheel_index(tmp_path)
    assert index.name == "all.json" and wheel.name in index.read_text()
    assert browser.KERNEL_PLUGIN == constants.PYODIDE_KERNEL_PLUGIN_ID


def test_browser_names_a_pyodide_of_the_kernels_series():
    """Pyodide's ABI changes with the first part of its version."""
    assert runtime.PYODIDE_VERSION.split(".")[0] == constants.PYODIDE_VERSION.split(".")[0]
    hosting = (HOME / "docs/hosting.md").read_text("utf-8")
    assert (
        f"release {runtime.PYODIDE_VERSION} " in hosting and f"`{runtime.PYODIDE_ABI}`" in hosting
    )


@pytest.fixture
def release(tmp_path, monkeypatch):
    monkeypatch.setenv("SSDLIB_PYODIDE", str(tmp_path))
    (tmp_path / "pyodide.mjs").write_text('var version = "314.0.6";')
    return tmp_path


def test_any_pyodide_of_the_kernels_abi_is_accepted(release):
    (release / "pyodide-lock.json").write_text(json.dumps({"info": {"abi_version": "2026_0"}}))
    assert runtime.local_pyodide() == release


@pytest.mark.parametrize(
    ("lock", "message"),
    [('{"info": {"abi_version": "2025_0"}}', "ABI 2025_0.*needs 2026_0"), ("", "does not hold")],
)
def test_another_pyodide_is_refused(release, lock, message):
    (release / "pyodide-lock.json").write_text(lock)
    with pytest.raises(runtime.BrowserEditionError, match=message):
        runtime.local_pyodide()


def test_napoleon_keeps_a_propertys_summary_whole_and_the_sections_apart():
    lines = ["R0: offspring in a life.", ""]
    for heading, item in [("Other Parameters", "**options"), ("Returns", "array")]:
        lines += [heading, "-" * len(heading), item, "    Words.", ""]
    lay_out_docstring(None, "property", "R0", None, None, lines)
    assert [line for line in lines if line] == [
        "R0: offspring in a life.",
        r":Other Parameters: **\*\*options** -- Words.",
        ":returns: *array* -- Words.",
    ]
