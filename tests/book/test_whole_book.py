"""What joins the pages together: links, search, numbering and the downloadable notebooks."""

import os
import re
import socket
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlparse

import nbformat
import pytest
from bs4 import BeautifulSoup
from chapters import LABS, PAGES, ROOT, SITE

from ssdbook.contents import CHAPTERS
from ssdbook.publishing.notebooks.chapters import Book

BOOK = Book(ROOT)


@cache
def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def test_no_internal_link_is_broken():
    for page in (SITE / path.relative_to(ROOT).with_suffix(".html") for path in PAGES + LABS):
        for link in (urlparse(anchor["href"]) for anchor in parsed(page).select("a[href]")):
            if not link.scheme:
                target = (page.parent / unquote(link.path)).resolve() if link.path else page
                assert target.exists(), (page.name, link.path)
                assert not link.fragment or parsed(target).find(id=unquote(link.fragment)), (
                    page.name,
                    link.fragment,
                )


def test_every_published_address_within_a_chapter_still_leads_somewhere():
    """Add to the list at a release, and take nothing from it."""
    for line in Path(__file__).with_name("addresses.txt").read_text("utf-8").splitlines():
        page, *anchors = line.split()
        present = {element["id"] for element in parsed(SITE / f"{page}.html").select("[id]")}
        assert anchors and not set(anchors) - present, page


@pytest.mark.parametrize("page", BOOK.chapters)
def test_the_download_is_the_notebook_and_is_numbered_like_the_page(page):
    soup = parsed(SITE / f"{page}.html")
    download = (SITE / page).parent / soup.select_one("a[href$='.ipynb']")["href"]
    cells = nbformat.read(download, 4).cells
    assert [cell.source for cell in cells] == [
        cell.source for cell in nbformat.reads(BOOK.notebook(page), 4).cells
    ]
    stills = [
        out
        for cell in cells
        for out in cell.get("outputs", [])
        if "ssd-still" in str(out.get("data"))
    ]
    assert len(stills) == len(soup.select("figure.ssd-figure"))
    assert sum(not cell.source for cell in cells) == len(soup.select(".exercise"))
    assert (
        {Path(a["href"]).stem for a in soup.select(".ssd-ways a[title]")}
        == {Path(lab).name for lab in BOOK.labs_for(page)}
        != set()
    )
    shown = {
        box["id"].removeprefix("equation-"): box.select_one(".eqno").text.rstrip("#")
        for box in soup.select("div.math[id]")
    }
    shown |= {
        box["id"]: box.select_one(".caption-number").text.strip()
        for box in soup.select("figure, .exercise, .theorem")
    }
    assert len(shown) > 5 and shown == {label: BOOK.numbers[label] for label in shown}


def test_the_library_knows_the_order_of_the_chapters():
    assert tuple(Path(page).name for page in BOOK.chapters) == CHAPTERS


@pytest.mark.parametrize("page", [*BOOK.chapters, *BOOK.labs])
def test_a_notebook_holds_no_myst_and_gives_no_answer_away(page):
    notebook = nbformat.read(SITE / "_sources" / BOOK.file_name(page), 4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells)
    myst = r"\{[a-z:-]+\}`|```\{|:::|^\([\w-]+\)=|\$\$ \(|^:\w+:|says\(|SOLUTION| marks?:"
    assert not re.findall(myst, text, re.MULTILINE)
    linked = {Path(link).name for link in re.findall(r"[\w.]\]\(([^) ]+)\)", text)}
    assert linked <= {BOOK.file_name(other) for other in [*BOOK.chapters, *BOOK.labs]}
    assert ("<summary>Solution" if page in BOOK.chapters else "YOUR CODE HERE") in text
    first = next(cell.source for cell in notebook.cells if cell.cell_type == "code")
    bare = subprocess.run([sys.executable, "-S", "-I", "-c", first], capture_output=True, text=True)
    assert re.search(r"Getting started.*%pip install \./ssdlib-\S+\.whl", bare.stderr, re.DOTALL)


def test_a_downloaded_notebook_runs_in_jupyterlab_and_its_widgets_work(browser, tmp_path):
    (tmp_path / "a.ipynb").write_text(BOOK.notebook("book/stages/stasis"), "utf-8")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    private = {
        name: str(tmp_path / name)
        for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--IdentityProvider.token=test",
    ]
    options += [
        "--expose-app-in-browser",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
    ]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=os.environ | private
    ) as server:
        page = browser.new_page(viewport={"width": 1200, "height": 6000})
        page.set_default_timeout(90_000)
        try:
            for _ in range(300):
                with socket.socket() as probe:
                    if not probe.connect_ex(("127.0.0.1", port)):
                        break
                time.sleep(0.2)
            page.goto(f"http://127.0.0.1:{port}/lab/tree/a.ipynb?token=test")
            page.wait_for_function(
                "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
                "?.kernel?.status == 'idle'"
            )
            page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
            page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(0)")
            walk, demo = (page.locator(".jp-OutputArea:has(.noUi-handle)").nth(k) for k in (0, 1))
            for widgets, said, says in [
                (demo, "5.56 years", "5.88 years"),
                (walk, "100, 82, 67", "100, 83, 69"),
            ]:
                widgets.locator(".ssd-readout", has_text=said).wait_for()
                before = widgets.locator(".ssd-panels").inner_html()
                widgets.locator(".noUi-handle").last.press("ArrowRight")
                widgets.locator(".ssd-readout", has_text=says).wait_for()
                assert widgets.locator(".ssd-panels").inner_html() != before
            walk.get_by_role("button", name="Next").click()
            walk.locator(".ssd-readout", has_text="One row is marked").wait_for()
            assert not re.search(
                "Traceback",
                page.evaluate("JSON.stringify(jupyterapp.shell.currentWidget.model.toJSON())"),
            )
        finally:
            page.close()
            server.terminate()


def test_every_published_question_keeps_its_key_and_so_its_readers_answers():
    for line in Path(__file__).with_name("question_keys.txt").read_text("utf-8").splitlines():
        page, *keys = line.split()
        forms = parsed(SITE / f"{page}.html").select("form.ssd-question")
        assert keys and not set(keys) - {form["data-key"] for form in forms}, page
