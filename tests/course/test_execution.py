"""Which pages are run, how a failure is reported, and when results are kept."""

import sys

import nbformat
import pytest
from chapters import ROOT

from ssdbook.publishing.notebooks import caches
from ssdbook.publishing.notebooks.chapters import Book
from ssdbook.publishing.notebooks.execution import ChapterError, fill, outputs_of
from ssdbook.publishing.notebooks.labs import page_text
from ssdbook.publishing.notebooks.settings import Settings

PAGE = """---
jupytext:
  text_representation: {{extension: .md, format_name: myst}}
kernelspec: {{name: python3, display_name: Python 3, language: python}}
{front}
---

# A page

```{{code-cell}} ipython3
{code}
```
"""


def run_page(folder, code, front="", **book):
    path = folder / "chapter.md"
    text = PAGE.format(front=front, code=code)
    fill(folder / "cache", {path: text}, Settings(**book))
    return outputs_of(folder / "cache", path, text, Settings(**book))


@pytest.mark.parametrize(
    ("front", "book"),
    [
        ("mystnb: {execution_mode: off}", {}),
        ("mystnb: {execution_mode: 'off'}", {}),
        ("", {"mode": "off"}),
        ("", {"excludepatterns": ["chap*"]}),
    ],
)
def test_a_page_that_is_switched_off_is_not_run(tmp_path, front, book):
    assert run_page(tmp_path, "1 / 0", front, **book) == {}


def test_a_lab_keeps_its_settings(tmp_path):
    path = tmp_path / "exercises/lab1-trial.md"
    path.parent.mkdir()
    path.write_text(PAGE.format(front="mystnb: {execution_mode: off}", code="1 / 0"))
    assert fill(tmp_path / "cache", {path: page_text(path, printed=False)}, Settings()) == []


def test_an_error_is_shown_only_for_as_long_as_it_is_allowed(tmp_path):
    outputs = run_page(tmp_path, "1 / 0", "mystnb: {execution_allow_errors: true}")
    (error,) = Book.at(ROOT).shown(outputs["1 / 0"])
    assert error.ename == "ZeroDivisionError"
    with pytest.raises(ChapterError, match=r"chapter\.md stopped, because a cell raised"):
        run_page(tmp_path, "1 / 0")


def test_a_cell_that_times_out_is_reported_with_its_chapter(tmp_path):
    with pytest.raises(ChapterError, match=r"(?s)chapter\.md stopped.*timed out.*sleep\(20\)"):
        run_page(tmp_path, "import time; time.sleep(20)", "mystnb: {execution_timeout: 1}")


def test_a_cell_that_kills_its_kernel_is_reported_with_its_chapter(tmp_path):
    path = tmp_path / "chapter.ipynb"
    cell = nbformat.v4.new_code_cell("import os; os._exit(1)")
    text = nbformat.writes(nbformat.v4.new_notebook(cells=[cell]))
    with pytest.raises(ChapterError, match=r"chapter\.ipynb stopped.*killed its kernel"):
        fill(tmp_path / "cache", {path: text}, Settings())


def test_the_export_of_notebooks_has_the_books_settings(tmp_path):
    execute = "execute: {exclude_patterns: [slow.md], timeout: 7, allow_errors: true}"
    sphinx = "sphinx: {config: {nb_execution_mode: force}}"
    (tmp_path / "_config.yml").write_text(f"{execute}\n{sphinx}")
    assert Settings.of_source(tmp_path) == Settings("force", 7, True, False, ["slow.md"])


@pytest.mark.parametrize("package", ["pandas", "a-lecturers-own"])
def test_upgrading_any_package_names_another_cache(tmp_path, monkeypatch, package):
    about = tmp_path / "trial.dist-info/METADATA"
    about.parent.mkdir()
    monkeypatch.setattr(sys, "path", [str(tmp_path)])
    monkeypatch.setattr(caches, "_installed", caches._installed.__wrapped__)
    names = []
    for version in (1, 1, 2):
        about.write_text(f"Name: {package}\nVersion: {version}\n")
        names.append(caches.fingerprint.__wrapped__(tmp_path / "no library"))
    assert names[0] == names[1] != names[2]
