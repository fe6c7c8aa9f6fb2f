"""Previews, solutions, questions, and demos that play and fill the screen."""

import pytest
from chapters import LABS, ROOT, address


@pytest.fixture
def opened(browser):
    page, errors = browser.new_page(viewport={"width": 1200, "height": 800}), []
    page.on("pageerror", lambda error: errors.append(str(error)))

    def open_page(path):
        page.goto(address(ROOT / path))
        page.evaluate("() => window.MathJax.startup.promise")
        page.add_style_tag(content="* { scroll-behavior: auto !important; }")
        return page

    yield open_page
    page.close()
    assert not errors


@pytest.mark.parametrize(
    ("link", "shown"),
    [
        ("a[href='#equation-eq-closed']", "mjx-math"),
        ("a[href$='stasis.html#equation-eq-residence']", "mjx-math"),
        ("a.reference[href='#fig-whole-book']", ".ssd-panel svg path"),
        ("a.ssd-term[href$='term-Fundamental-matrix']", "dd"),
    ],
)
def test_a_reference_shows_what_it_refers_to(opened, link, shown):
    page = opened("book/synthesis/four-models.md")
    page.locator(f"article p {link}").first.hover()
    page.locator(f"#ssd-preview {shown}").last.wait_for(state="attached")
    page.locator("[aria-describedby=ssd-preview]").wait_for()
    box = page.locator("#ssd-preview").bounding_box()
    assert box["height"] > 40 and 0 <= box["y"] < box["y"] + box["height"] <= 800
    page.keyboard.press("Escape")
    assert not page.locator("#ssd-preview").count()


def test_a_click_on_any_part_of_a_solutions_title_opens_it(opened):
    solution = opened("book/stages/currency.md").locator(".solution").first
    title = solution.locator(".admonition-title")
    assert title.inner_text().strip() == "Solution to Exercise 1.1 (Read a column)"
    for x in (60, 220, title.bounding_box()["width"] - 20):
        for shown in (True, False):
            title.click(position={"x": x, "y": 15})
            assert ("toggle-hidden" not in solution.get_attribute("class")) == shown


def test_a_number_may_be_written_in_several_ways(opened):
    question = opened("book/stages/currency.md").locator(".ssd-question[data-within]").last
    for typed, reply in [
        ("0,8", "Right"),
        (" .80 ", "Right"),
        ("4/5", "Right"),
        ("0.7", "No"),
        ("80%", "Right"),
        ("80 per cent", "Right"),
        ("0.8%", "No"),
        ("0.8 eggs", "Right"),
        ("8e-1", "Right"),
        ("0.8/yr.", "Right"),
        ("0.8 m²/ha", "Right"),
        ("0.8 lower", "Type a"),
        ("–0.8", "No"),
        ("0.8 thousand", "Type a"),
        ("0.8 or 20", "Type a"),
        ("0.8 x 2", "Type a"),
        ("lots", "Type a"),
        ("about 0.8", "Right"),
        ("F = 0.8", "Right"),
        ("≈0.8 yr⁻¹", "Right"),
        ("0.8 inches", "No"),
        ("0.8 a month", "No"),
    ]:
        question.get_by_label("Your answer").fill(typed)
        question.get_by_role("button", name="Check").click()
        assert question.get_by_role("status").inner_text().strip().startswith(reply)


def test_a_unit_may_have_powers(opened):
    page = opened("book/forest/curves.md")
    page.locator("details.ssd-optional").evaluate_all(
        "all => all.forEach((one) => (one.open = true))"
    )
    question = page.locator(".ssd-question", has_text="With a BAF")
    for typed in ("24 m² ha⁻¹", "24 m^2 ha^-1", "24 m2/ha", "24 square metres"):
        question.get_by_label("Your answer").fill(typed)
        question.get_by_role("button", name="Check").click()
        assert question.get_by_role("status").inner_text().startswith("Right"), typed


def test_a_dash_is_a_minus_and_a_percentage_is_read_as_the_question_asks(opened):
    question = opened("book/diffusion/jumps.md").locator("#question-1")
    for typed, as_percent in [("–1.2", False), ("−120 %", False), ("-1.2%", True)]:
        question.evaluate("(form, on) => form.toggleAttribute('data-percent', on)", as_percent)
        question.get_by_label("Your answer").fill(typed)
        question.get_by_role("button", name="Check").click()
        assert question.get_by_role("status").inner_text().startswith("Right")


def test_the_keyboard_skips_formulas_and_shows_where_it_is(opened):
    page = opened("book/diffusion/jumps.md")
    assert not page.locator("span.math mjx-container[tabindex='0']").count()
    page.keyboard.press("Tab")
    button = page.locator(".dropdown-download-buttons > button")
    button.focus()
    assert button.evaluate("button => getComputedStyle(button).outlineStyle") == "solid"


def test_the_way_in_is_on_the_first_screen(opened):
    box = opened("book/index.md").get_by_role("link", name="Start reading").bounding_box()
    assert box["y"] + box["height"] < 800


def test_on_a_phone_wide_code_says_so_and_the_contents_close_after_a_tap(opened):
    page = opened("book/stages/currency.md")
    page.set_viewport_size({"width": 390, "height": 700})
    wide = page.locator(".highlight.ssd-wide").first
    assert "scroll" in wide.evaluate("code => getComputedStyle(code, '::after').content")
    for toggle, link in [(".secondary-toggle", "#many-years"), (".primary-toggle", "#")]:
        page.locator(f"{toggle}:visible").first.click()
        page.locator(f"dialog[open] a.reference[href='{link}']").click()
        assert not page.locator("dialog[open]").count()


def test_a_plain_plot_is_dark_in_the_dark(opened):
    plot = opened("book/stages/currency.md").locator(".cell_output img").first
    plot.evaluate("() => (document.documentElement.dataset.theme = 'dark')")
    assert "invert" in plot.evaluate("plot => getComputedStyle(plot).filter")


def test_the_first_picture_plays_by_itself_and_can_be_paused(opened):
    page = opened("book/index.md")
    demo = page.locator(".ssd-demo").first
    demo.locator(".ssd-readout", has_text="After 1").wait_for()
    demo.get_by_role("button", name="Pause").click()
    stopped = demo.locator("input").input_value()
    page.wait_for_timeout(600)
    assert demo.locator("input").input_value() == stopped
    demo.get_by_role("button", name="Play").click()
    demo.locator(".ssd-readout", has_text="After 250 years").wait_for()
    demo.get_by_role("button", name="Play").wait_for()


def test_a_demo_fills_the_screen(opened):
    demo = opened("book/stages/currency.md").locator(".ssd-demo").last
    demo.get_by_role("button", name="Expand").scroll_into_view_if_needed()
    small = demo.locator(".ssd-panel > svg").bounding_box()
    demo.get_by_role("button", name="Expand").click()
    large = demo.locator(".ssd-panel > svg").bounding_box()
    assert large["height"] > 1.3 * small["height"] and large["y"] + large["height"] <= 800
    demo.get_by_role("button", name="Close").click()
    demo.page.wait_for_function("!document.fullscreenElement")
    assert demo.locator(".ssd-panel > svg").bounding_box() == pytest.approx(small, abs=2)


def test_an_equation_that_cannot_be_made_to_fit_says_that_it_scrolls(opened):
    page = opened("book/stages/currency.md")
    box = page.locator("div.math").first
    box.evaluate("box => { box.style.width = '9rem' }")
    page.locator("div.math.ssd-scrolls").wait_for()
    assert "scroll" in box.evaluate("box => getComputedStyle(box, '::before').content")


def test_from_a_file_the_link_to_run_says_what_to_do(opened):
    page = opened("book/stages/currency.md")
    page.click(".ssd-run")
    assert page.url.endswith("currency.html") and "python -m http.server" in page.inner_text(
        ".ssd-note"
    )


def test_a_labs_model_answers_are_folded(opened):
    page = opened(LABS[0])
    text = page.inner_text("article")
    assert (
        "def stable_shares(A):" in text
        and "np.linalg.eig(A)" not in text
        and "SOLUTION" not in text
    )
    assert page.locator(".dropdown.toggle-hidden").count() == 2
    page.locator("details.hide summary").nth(2).click()
    assert "np.linalg.eig(A)" in page.inner_text("article")


def test_an_optional_section_is_folded_until_it_is_clicked_or_linked_to(opened):
    page = opened("book/stages/stasis.md")
    fold, equation = page.locator(".ssd-optional"), page.locator("#equation-eq-lifespan-variance")
    assert not equation.is_visible() and page.locator("#offspring-in-a-lifetime").is_visible()
    for shown in (True, False):
        fold.locator("> summary").click()
        assert equation.is_visible() == shown
    page.evaluate("location.hash = 'equation-eq-lifespan-variance'")
    equation.wait_for()


@pytest.mark.parametrize("chapter", ["stages/currency", "diffusion/jumps", "stands/shape"])
def test_no_formula_in_a_solution_is_cut_on_a_phone(opened, chapter):
    page = opened(f"book/{chapter}.md")
    page.set_viewport_size({"width": 390, "height": 800})
    unfold = "boxes => boxes.forEach((box) => box.classList.remove('toggle-hidden'))"
    page.locator(".solution").evaluate_all(unfold)
    page.evaluate("ssdFitted()")
    beyond = """(formulas) => formulas.filter((formula) => {
      const edge = formula.closest(".solution").getBoundingClientRect().right;
      const letters = [...formula.querySelectorAll("mjx-c")];
      return letters.some((letter) => letter.getBoundingClientRect().right > edge);
    }).map((formula) => formula.parentElement.textContent)"""
    formulas = page.locator(".solution span.math mjx-math")
    assert formulas.count() > 5 and not formulas.evaluate_all(beyond)


def test_a_formula_is_drawn_when_it_is_reached_and_all_can_be_read_aloud(browser):
    with browser.new_page(viewport={"width": 390, "height": 800}) as page:
        page.goto(address(ROOT / "book/diffusion/jumps.md"))
        last = page.locator("#what-to-remember .math").first
        last.scroll_into_view_if_needed()
        last.locator("mjx-math").wait_for()
        page.evaluate("MathJax.startup.promise")
        assert page.locator(".math mjx-assistive-mml math").count() == page.locator(".math").count()
