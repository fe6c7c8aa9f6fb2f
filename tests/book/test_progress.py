"""Answers and finished chapters, as the browser remembers them."""

import json

import pytest
from chapters import SITE
from served import SUB_PATH, Handler, serving

CHAPTER = "book/stages/currency"
STORE = f"ssdlib-progress:{SUB_PATH}"
BLOCKED = """Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("The operation is insecure.", "SecurityError"); },
})"""


@pytest.fixture
def page(browser, server):
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        page = context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        page.visit = lambda name: page.goto(f"{server.address}{name}.html")
        yield page


def answer(question, text):
    question.get_by_label("Your answer").fill(text)
    question.get_by_role("button", name="Check").click()
    return question.get_by_role("status").inner_text()


def mark(page):
    return "".join(page.locator("nav.bd-links .ssd-mark").all_inner_texts())


def test_progress_is_remembered_shown_brought_back_and_erased(page, server):
    page.visit(CHAPTER)
    page.wait_for_load_state("networkidle")
    asked = len(server.asked)
    answer(page.locator("#question-1"), "34")
    answer(page.locator("#question-5"), "20")
    answer(page.locator("#question-5"), "0.8")
    page.get_by_label("I have finished this chapter").check()
    assert mark(page) == "✓ 2/5"
    assert not [path for path in server.asked[asked:] if "mathjax" not in path]
    page.reload()
    page.locator("#question-1 .ssd-verdict", has_text="Right").wait_for()
    assert page.input_value("#question-1 input") == "34"

    page.click(".ssd-to-progress")
    page.wait_for_url("**/progress.html")
    page.wait_for_load_state()
    assert "Go on with 2. The long run" in page.inner_text(".ssd-next")
    (missed,) = page.locator(".ssd-question").all()
    assert "A fish spawns" in missed.inner_text() and not missed.locator("input").input_value()
    assert missed.locator("legend a").get_attribute("href") == f"{CHAPTER}.html#question-5"
    missed.locator("mjx-math").first.wait_for(state="attached")
    assert answer(missed, "0.8").startswith("Right")
    page.reload()
    assert not page.locator(".ssd-question").count() and mark(page) == "✓ 2/5"

    page.get_by_role("button", name="Erase my progress").click()
    assert not mark(page) and page.evaluate("name => localStorage.getItem(name)", STORE) is None


def test_an_answer_to_a_question_that_has_changed_is_not_shown(page, server, tmp_path):
    page.visit(CHAPTER)
    key = page.get_attribute("#question-1", "data-key")
    answer(page.locator("#question-1"), "34")
    for name in (f"{CHAPTER}.html", "_static/ssdlib-course.js"):
        server.replaced[name] = changed = tmp_path / name.replace("/", "-")
        changed.write_text((SITE / name).read_text("utf-8").replace(key, "another"), "utf-8")
    page.route("**/*", lambda route: route.continue_())  # This turns the browser's cache off.
    page.reload()
    page.evaluate("MathJax.startup.promise")
    assert not mark(page) and not page.inner_text("#question-1 .ssd-verdict")


def test_two_courses_on_one_host_do_not_mix(page):
    class TwoCourses(Handler):
        def translate_path(self, path):
            return super().translate_path(path.replace("/forestry/", SUB_PATH))

    with serving(SITE, TwoCourses) as server:
        page.goto(f"{server.address}{CHAPTER}.html")
        answer(page.locator("#question-1"), "34")
        assert mark(page) == "1/5"
        page.goto(f"{server.address.replace(SUB_PATH, '/forestry/')}progress.html")
        assert not mark(page) and "Nothing is recorded" in page.inner_text(".ssd-next")


@pytest.mark.parametrize(
    ("stored", "kept"),
    [('{"version": 2, "pages": 7}', True), ("{", False), ('{"version": 1, "pages": []}', False)],
)
def test_a_newer_record_is_left_alone_and_a_broken_one_is_replaced(page, stored, kept):
    page.visit("404")
    page.evaluate("([name, text]) => localStorage.setItem(name, text)", [STORE, stored])
    page.visit(CHAPTER)
    assert answer(page.locator("#question-1"), "34").startswith("Right")
    now = page.evaluate("name => localStorage.getItem(name)", STORE)
    assert now == stored if kept else json.loads(now)["last"] == CHAPTER


def test_the_pages_work_where_storage_is_blocked(page):
    page.add_init_script(BLOCKED)
    page.visit(CHAPTER)
    assert answer(page.locator("#question-1"), "34").startswith("Right")
    assert page.locator(".ssd-demo.ssd-ready").count() == 3
    page.get_by_label("I have finished this chapter").check()
    assert "cannot keep" in page.inner_text(".ssd-finish")
    page.visit("progress")
    assert "cannot be kept" in page.inner_text(".ssd-next")


def test_the_place_is_the_section_last_read_whatever_else_is_done(page):
    page.visit("book/stands/shape")
    section = page.locator("article section[id]:has(> h2)").nth(2)
    anchor = section.get_attribute("id")
    page.evaluate("MathJax.startup.promise")
    section.evaluate("section => section.scrollIntoView({behavior: 'instant'})")
    page.wait_for_function("anchor => ssdProgress.read().place.section === anchor", arg=anchor)
    page.visit("exercises/lab1-tortoise")
    page.get_by_label("I have finished this lab").check()
    page.goto(page.url.replace("exercises/lab1-tortoise.html", f"{CHAPTER}.html#question-1"))
    answer(page.locator("#question-1"), "34")
    page.visit("progress")
    assert page.get_attribute(".ssd-next a", "href") == f"book/stands/shape.html#{anchor}"


def test_a_score_does_not_fall_and_can_be_saved_and_brought_back(page, tmp_path):
    page.visit(CHAPTER)
    answer(page.locator("#question-1"), "34")
    assert answer(page.locator("#question-1"), "30").startswith("No") and mark(page) == "1/5"
    page.visit("progress")
    assert not page.locator(".ssd-question").count()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save to a file").click()
    page.get_by_role("button", name="Erase my progress").click()
    page.visit(CHAPTER)
    answer(page.locator("#question-5"), "0.8")
    page.visit("progress")
    (tmp_path / "other.json").write_text("[1]")
    for file, said in [(tmp_path / "other.json", "Nothing was"), (download.value.path(), "added")]:
        page.set_input_files("#ssd-progress input[type=file]", file)
        page.locator(".ssd-loaded", has_text=said).wait_for()
    assert mark(page) == "2/5"
