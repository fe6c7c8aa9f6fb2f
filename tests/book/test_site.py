"""Every built page, in Chromium, opened from a file on a screen the size of a phone's."""

import re
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from axe_playwright_python.sync_playwright import Axe
from chapters import LABS, PAGES, address

OVERFLOWING = """() => [...document.querySelectorAll("article *")].filter((element) => {
  if (element.closest("svg, mjx-assistive-mml")) return false;
  if (element.getBoundingClientRect().right <= innerWidth + 0.5) return false;
  for (let box = element.parentElement; box.tagName !== "ARTICLE"; box = box.parentElement)
    if (getComputedStyle(box).overflowX === "auto") return false;
  return true;
}).map((element) => element.outerHTML.slice(0, 120))"""

PROSE = """() => {
  const article = document.querySelector("article").cloneNode(true);
  article.querySelectorAll("pre, code, .math, script, svg").forEach((element) => element.remove());
  return article.textContent;
}"""

CLIPPED_LABELS = """(figure) => [...figure.querySelectorAll(".ssd-panel > svg")].flatMap((svg) => {
  const frame = svg.getBoundingClientRect();
  return [...svg.querySelectorAll("text")].filter((text) => {
    const box = text.getBoundingClientRect();
    return box.left < frame.left - 2 || box.right > frame.right + 2
      || box.top < frame.top - 3 || box.bottom > frame.bottom + 3;
  }).map((text) => text.textContent);
})"""

EQUATIONS = """() => [...document.querySelectorAll("article div.math mjx-container")].map((box) => [
  box.textContent.slice(0, 60),
  box.scrollWidth <= box.clientWidth + 1,
  parseFloat(getComputedStyle(box.querySelector("mjx-math")).fontSize),
])"""

# A picture has alt text, and MathJax speaks for itself. Their many parts would only slow axe down.
SET_ASIDE = """() => {
  const boxes = document.querySelectorAll(".ssd-panel > svg, mjx-math, mjx-assistive-mml");
  window.setAside = [...boxes].map((box) => [box, [...box.childNodes]]);
  boxes.forEach((box) => box.replaceChildren());
}"""

WITH_CONTROLS = ":not(.ssd-walk) > .ssd-demo"  # Walk-throughs have tests of their own.

# A page is slow to open, so one worker makes all the checks on it.
EACH_PAGE = [
    pytest.param(path, id=path.stem, marks=pytest.mark.xdist_group(path.stem))
    for path in PAGES + LABS
]


@pytest.fixture(scope="module", params=EACH_PAGE)
def page(browser, request):
    page = browser.new_page(viewport={"width": 375, "height": 700}, reduced_motion="reduce")
    page.source, page.errors, page.requested = request.param.read_text("utf-8"), [], []
    page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("request", lambda sent: page.requested.append(sent.url))
    page.goto(address(request.param))
    page.evaluate("() => window.MathJax?.startup?.promise")
    page.add_style_tag(content="* { scroll-behavior: auto !important; }")
    page.evaluate("document.querySelectorAll('.ssd-optional').forEach((f) => (f.open = true))")
    yield page
    page.close()


def state(demo):
    return demo.evaluate(
        "d => ['.ssd-panels', '.ssd-readout'].map((part) => d.querySelector(part).innerHTML)"
    )


def test_each_control_changes_the_picture_and_the_readout_by_keyboard(page):
    assert page.locator(".ssd-demo").count() == page.source.count("@demo(")
    for demo in page.locator(WITH_CONTROLS).all():
        start = state(demo)
        for control in demo.locator("input, select").all():
            name = control.evaluate("c => c.labels[0].textContent")
            control.press("Home")
            low = state(demo)
            assert not demo.evaluate(CLIPPED_LABELS), name
            control.press(
                "ArrowDown" if control.evaluate("c => c.tagName") == "SELECT" else "ArrowRight"
            )
            assert control.input_value() == "1" and state(demo)[0] != low[0], name
            control.press("End")
            high = state(demo)
            assert not demo.evaluate(CLIPPED_LABELS), name
            assert low[0] != high[0] and low[1] != high[1], name
            demo.get_by_role("button", name="Reset").press("Enter")
            assert state(demo) == start, name


def test_every_figure_is_drawn_whole(page):
    figures = page.locator("figure.ssd-figure").all()
    assert len(figures) == len(re.findall(r"^@(?:demo|figure)\(", page.source, re.MULTILINE))
    assert not [label for figure in figures for label in figure.evaluate(CLIPPED_LABELS)]


def test_maths_is_rendered(page):
    assert (
        page.locator("article .math").count()
        == page.locator("article .math:has(mjx-container)").count()
    )
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert ("$$" not in page.source) or page.locator("article div.math mjx-container").count() > 0
    assert not re.findall(r"\$|\\[a-z]{3,}|\{[a-z:]+\}`", page.evaluate(PROSE))


def test_nothing_overflows_a_phone(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert not page.evaluate(OVERFLOWING)


def test_no_equation_is_cut_off_or_too_small_to_read(page):
    page.evaluate("""() => {
      const all = (selector) => document.querySelectorAll(`article ${selector}`);
      all(".toggle-hidden > .admonition-title").forEach((title) => title.click());
      all("details.sd-dropdown").forEach((fold) => (fold.open = true));
    }""")
    page.wait_for_timeout(500)
    found = page.evaluate(EQUATIONS)
    assert not [tex for tex, inside, size in found if not inside or size < 12]


def test_a_demos_plot_is_in_view_with_its_controls(page):
    for demo in page.locator(WITH_CONTROLS).all():
        for panel in demo.locator(".ssd-panel").all():
            panel.evaluate("panel => panel.scrollIntoView({block: 'end'})")
            controls, plot = demo.locator(".ssd-controls").bounding_box(), panel.bounding_box()
            assert 40 <= controls["y"] <= controls["y"] + controls["height"] <= plot["y"] + 1
            assert plot["y"] + plot["height"] <= 701


def test_each_answer_to_a_question_gets_its_own_reply_by_keyboard(page):
    questions = page.locator(".ssd-question").all()
    assert len(questions) == page.source.count(":::{question}")
    for question in questions:
        replies = question.locator("details .ssd-reply").all()
        for k, reply in enumerate(replies):
            field = question.locator("input").nth(0 if question.get_attribute("data-within") else k)
            if question.get_attribute("data-within"):
                field.fill(reply.get_attribute("data-number") or "-98765")
            else:
                field.press("Space")
            field.press("Enter")
            assert question.get_by_role("status").text_content() == reply.text_content()


@pytest.mark.slow
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(page, theme):
    page.add_style_tag(content="* { transition: none !important; }")
    page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
    options = {"resultTypes": ["violations"], "preload": False}
    if theme == "dark":  # Only the colours differ.
        options["runOnly"] = ["color-contrast", "link-in-text-block"]
    page.evaluate(SET_ASIDE)
    found = Axe().run(page, "article", options).response["violations"]
    page.evaluate("window.setAside.forEach(([box, parts]) => box.append(...parts))")
    serious = [rule for rule in found if rule["impact"] in ("serious", "critical")]
    assert not [
        (rule["id"], len(rule["nodes"]), rule["nodes"][0]["html"][:150]) for rule in serious
    ]


def test_no_errors_and_no_other_host(page):
    assert not page.errors
    assert not [url for url in page.requested if not url.startswith(("file:", "data:"))]


def test_a_page_with_its_frames_weighs_under_6_mb(page):
    frames = page.locator("[data-frames]").evaluate_all(
        "demos => demos.map((demo) => new URL(demo.dataset.frames, location).href)"
    )
    own = {
        Path(url2pathname(urlparse(url).path))
        for url in page.requested + frames
        if "/_static/" not in url and url.startswith("file:")
    }
    assert 0 < sum(path.stat().st_size for path in own) <= 6_000_000


def first_demo(browser, **options):
    page = browser.new_page(**options)
    page.goto(address(next(path for path in PAGES if path.stem == "index")))
    return page, page.locator(".ssd-demo[data-name=fig-first-look]")


@pytest.mark.parametrize("touch", [False, True])
def test_a_slider_answers_to_mouse_and_touch(browser, touch):
    page, demo = first_demo(browser, has_touch=touch)
    before, slider = state(demo), demo.locator("input")
    (slider.tap if touch else slider.click)(position={"x": 30, "y": 15})
    assert state(demo)[0] != before[0] and "declines" in state(demo)[1]
    page.close()


@pytest.mark.parametrize("printing", [False, True])
def test_without_javascript_and_in_print_a_demo_is_a_still_with_its_settings(browser, printing):
    page, demo = first_demo(browser, java_script_enabled=printing)
    page.emulate_media(media="print" if printing else "screen")
    assert (
        demo.locator(".ssd-frame path").first.is_visible()
        and not demo.locator("input").is_visible()
    )
    assert (
        demo.locator(".ssd-settings").is_visible()
        and "82 %" in demo.locator(".ssd-settings").inner_text()
    )
    page.close()


def test_figures_follow_the_dark_theme(browser):
    page, demo = first_demo(browser, color_scheme="dark")
    assert (
        demo.locator("svg text").first.evaluate("text => getComputedStyle(text).fill")
        == "rgb(228, 231, 234)"
    )
    page.close()
