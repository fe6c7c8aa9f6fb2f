"""Whatever a reader does with tabs, names and the book's copy, nothing that they typed is lost."""

import json
import zipfile
from pathlib import Path

import nbformat
import pytest
from served import PANEL, SUB_PATH, Notebook, chromium

LAB = "lab1-tortoise.ipynb"
NAME_CELL = "student ="

# A notebook as the JupyterLite of commit 80d5ae3 left it in a browser.
STORE_AS_RELEASED = """([database, file]) => new Promise((resolve, reject) => {
  const opening = indexedDB.open(database);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files");
  opening.onerror = () => reject(opening.error);
  opening.onsuccess = () => {
    const change = opening.result.transaction("files", "readwrite");
    change.objectStore("files").put(file, file.path);
    change.oncomplete = () => resolve(opening.result.close());
  };
})"""


@pytest.fixture
def context(server):
    """Python is kept from loading, since none of this needs it."""
    server.replaced["lite/static/pyodide/pyodide.mjs"] = "absent"
    with chromium() as browser:
        yield browser.new_context(viewport={"width": 1100, "height": 900})


@pytest.fixture
def tab(context, server):
    def open_tab(path=LAB):
        page = context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{server.address}lite/notebooks/index.html?path={path}")
        notebook = Notebook(page)
        page.set_default_timeout(60_000)
        return notebook

    return open_tab


def shows(notebook, words):
    holds = f"words => JSON.stringify({PANEL}.model.toJSON()).includes(words)"
    notebook.page.wait_for_function(holds, arg=words)


def downloaded(notebook):
    with notebook.page.expect_download() as download:
        notebook.click("download")
    return Path(download.value.path()).read_text("utf-8")


def rename(notebook, name):
    notebook.page.click("#jp-title h1")
    notebook.page.fill(".jp-Dialog input", name)
    notebook.page.click(".jp-Dialog .jp-mod-accept")


def test_a_tab_follows_another_and_the_books_copy_keeps_the_work_of_both(tab):
    a, b = tab().opened(), tab().opened()
    k = b.find(NAME_CELL)
    b.write(k, "student = 'typed in B'")
    b.saved()
    b.page.close()
    assert "typed in B" in downloaded(a)

    a.page.locator(".jp-CodeCell .cm-content", has_text="typed in B").click()
    a.page.keyboard.type("\n# and then in A, with spaces", delay=30)
    a.page.keyboard.press("Control+s")
    a.click("restore")
    a.says("Yours is lab1-tortoise-mine.ipynb")
    kept = a.stored("lab1-tortoise-mine.ipynb")[k]
    assert "typed in B" in kept and "# and then in A, with spaces" in kept
    assert "Your name" in a.stored(LAB)[k] and not a.page.locator(".jp-Dialog").count()
    a.page.locator(".jp-CodeCell .cm-line span", has_text="Your name").wait_for()  # In colour.


def test_two_tabs_that_change_at_once_are_both_kept(tab):
    a, b = tab().opened(), tab().opened()
    k = a.find(NAME_CELL)
    # While the lock is held, neither tab can save, or hear of the other's change.
    lock = f"ssdlib-files:{SUB_PATH}lite/"
    hold = "name => { navigator.locks.request(name, () => new Promise((r) => (self.letGo = r))) }"
    a.page.evaluate(hold, lock)
    a.page.wait_for_function("!!self.letGo")
    a.write(k, "from A")
    b.write(k, "from B")
    a.page.evaluate("letGo()")
    for notebook in (a, b):
        notebook.says("lab1-tortoise-other-tab.ipynb")
    both = {a.stored(name)[k] for name in (LAB, "lab1-tortoise-other-tab.ipynb")}
    assert both == {"from A", "from B"}


def test_the_last_letters_outlive_a_tab_that_is_left_at_once(tab):
    notebook = tab().opened()
    k = notebook.find(NAME_CELL)
    notebook.page.evaluate(
        f"""k => {{
          navigator.locks.request("ssdlib-files:{SUB_PATH}lite/", () => new Promise(() => {{}}));
          {PANEL}.model.cells.get(k).sharedModel.setSource("never saved");
        }}""",
        k,
    )
    notebook.page.reload()
    shows(notebook.opened(), "never saved")
    notebook.saved()
    assert notebook.stored(LAB)[k] == "never saved"


def test_a_renamed_notebook_reloads_is_found_again_and_replaces_no_other(tab):
    notebook = tab().opened()
    k = notebook.find(NAME_CELL)
    notebook.write(k, "my work")
    notebook.saved()
    for name, refusal in [("01-currency.ipynb", "There is already"), ("50%.ipynb", "with % in")]:
        rename(notebook, name)
        notebook.page.locator(".jp-Dialog", has_text=refusal).wait_for()
        notebook.page.click(".jp-Dialog-button")
    rename(notebook, "Ada's lab #1.ipynb")
    notebook.page.wait_for_url("**/index.html?path=Ada*")
    notebook.page.reload()
    assert notebook.opened().cells[k]["source"] == "my work"

    tab().opened().says("You have worked on it as Ada's lab #1.ipynb")
    notebook.click("restore")
    notebook.says("Yours is Ada's lab #1-mine.ipynb")
    assert "Your name" in notebook.cells[k]["source"]
    assert notebook.stored("Ada's lab #1-mine.ipynb")[k] == "my work"


def test_a_save_that_fails_says_so_until_one_succeeds(tab):
    notebook = tab().opened()
    files, k = "jupyterapp.serviceManager.contents", notebook.find(NAME_CELL)
    notebook.page.evaluate(f"() => {{ {files}.save = () => Promise.reject(Error('no room')) }}")
    notebook.write(k, "first")
    notebook.says("could NOT be saved: no room")
    assert "first" in downloaded(notebook)
    notebook.page.evaluate(f"delete {files}.save")
    notebook.write(k, "second")
    notebook.page.locator(".ssd-warning:empty").wait_for(state="attached")
    assert notebook.stored(LAB)[k] == "second"


def test_one_click_is_enough_to_write_an_answer(tab):
    notebook = tab().opened()
    before = notebook.cells
    notebook.page.locator(".jp-RenderedMarkdown", has_text="YOUR ANSWER HERE").first.click()
    notebook.page.keyboard.type("a bad index adds")
    assert len(notebook.cells) == len(before)
    (changed,) = (
        now
        for now, was in zip(notebook.cells, before, strict=True)
        if now["source"] != was["source"]
    )
    assert "a bad index adds" in changed["source"] and "YOUR ANSWER" not in changed["source"]


def test_a_missing_notebook_says_so_and_an_uploaded_one_opens(tab, context, tmp_path):
    notebook = tab("gone.ipynb")
    notebook.says("There is no notebook “gone.ipynb”")
    cells = [nbformat.v4.new_code_cell("'from home'")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "<b>.ipynb")
    notebook.page.set_input_files("#ssd-bar input", tmp_path / "<b>.ipynb")
    with context.expect_page() as opened:
        notebook.page.get_by_role("link", name="<b>.ipynb").click()
    assert Notebook(opened.value).opened().cells[0]["source"] == "'from home'"


def test_a_notebook_that_a_browser_holds_from_the_second_release_opens_whole(tab, context, server):
    archive = zipfile.ZipFile(Path(__file__).with_name("format-2.zip"))
    held = json.loads(archive.read("chapters/01-currency.ipynb"))
    held["metadata"]["ssdlib"]["edition"] = "earlier"
    held["metadata"]["kernelspec"]["name"] = "python"
    held["cells"][2]["source"] = "# my own note"
    when = "2026-01-01T00:00:00.000Z"
    file = {"name": "01-currency.ipynb", "path": "01-currency.ipynb", "content": held}
    file |= {"type": "notebook", "format": "json", "mimetype": "application/json"}
    file |= {"created": when, "last_modified": when, "size": 1, "writable": True}
    page = context.new_page()
    page.goto(f"{server.address}404.html")
    page.evaluate(STORE_AS_RELEASED, [f"JupyterLite Storage - {SUB_PATH}lite/", file])

    notebook = tab("01-currency.ipynb").opened()
    notebook.says("the book has changed since")
    assert [(cell["source"], len(cell.get("outputs", []))) for cell in notebook.cells] == [
        ("".join(cell["source"]), len(cell.get("outputs", []))) for cell in held["cells"]
    ]


def test_following_another_tab_keeps_the_cursor_and_takes_in_new_cells(tab):
    a, b = tab().opened(), tab().opened()
    k = a.find("def release_worth")
    a.page.evaluate(f"k => {{ {PANEL}.content.activeCellIndex = k }}", k)
    a.page.evaluate(f"() => {{ self.mine = {PANEL}.content.activeCell }}")
    b.write(b.find(NAME_CELL), "typed in B")
    b.page.evaluate(
        f"() => {{ {PANEL}.model.sharedModel.insertCell(1, {{cell_type: 'code', source: 'new'}}) }}"
    )
    b.page.evaluate(f"{PANEL}.model.sharedModel.deleteCell(6)")
    b.write(0, "last of all")
    shows(a, "last of all")
    assert [cell["source"] for cell in a.cells] == [cell["source"] for cell in b.cells]
    assert a.page.evaluate(f"mine === {PANEL}.content.activeCell")


def test_a_name_gets_its_ending_and_a_copy_leaves_the_tab_as_it_is(tab, context):
    notebook = tab().opened()
    rename(notebook, "Ada final")
    notebook.page.wait_for_url("**/index.html?path=Ada%20final.ipynb")
    notebook.page.reload()
    notebook.opened().page.evaluate(
        "window.prompt = () => 'Spare'; jupyterapp.commands.execute('docmanager:save-as')"
    )
    notebook.says("The copy is Spare.ipynb")
    assert notebook.stored("Spare.ipynb") == [cell["source"] for cell in notebook.cells]
    assert notebook.page.locator(".jp-Notebook").is_visible()

    context.set_offline(True)
    notebook.click("files")
    notebook.page.get_by_role("button", name="Delete Spare.ipynb").click()
    notebook.page.get_by_role("link", name="Spare.ipynb").wait_for(state="detached")
    assert not notebook.page.evaluate("ssdKeeping.exists('Spare.ipynb')")
    assert notebook.page.get_by_role("button", name="Delete Ada final.ipynb").is_disabled()


def test_a_notebook_that_lost_its_ending_still_opens(tab):
    notebook = tab().opened()
    file = f"{{type: 'notebook', format: 'json', content: {PANEL}.model.toJSON()}}"
    notebook.page.evaluate(
        f"jupyterapp.serviceManager.contents.save('Ada final', {file}).then(() => 0)"
    )
    other = tab("Ada%20final")
    other.page.wait_for_url("**/index.html?path=Ada%20final.ipynb")
    assert len(other.opened().cells) == len(notebook.cells)


def test_a_reader_is_reminded_of_work_until_it_is_downloaded(tab, context, server):
    context.add_init_script("navigator.storage.persist = async () => (self.asked = true)")
    notebook, page = tab().opened(), context.new_page()
    notebook.write(notebook.find(NAME_CELL), "my work")
    notebook.page.wait_for_function("self.asked")
    page.goto(f"{server.address}book/stages/currency.html")
    assert LAB in page.inner_text(".ssd-unsaved")
    downloaded(notebook)
    page.reload()
    assert not page.locator(".ssd-unsaved").count()
