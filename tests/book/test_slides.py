"""Every chapter's deck, paged through in Chromium from a file."""

import re

import pytest
from chapters import ROOT, SITE, main_path

from ssdbook.publishing.notebooks.chapters import Book
from ssdbook.publishing.slides.decks import deck_of
from ssdbook.publishing.source.labels import figure_label
from ssdbook.publishing.source.myst import parsed

BOOK = Book(ROOT)
NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")

# The slides whose text leaves the frame, or is too small for the back of a room.
FAULTY = """() => Reveal.getSlides().flatMap((slide, k) => {
  Reveal.slide(k);
  const frame = slide.getBoundingClientRect();
  const title = slide.querySelector("h2")?.getBoundingClientRect() ?? { bottom: 0, right: 0 };
  const parts = [...slide.querySelectorAll("p, li, label, mjx-math, .ssd-panel, img")]
    .filter((part) => part.getClientRects().length);
  const faulty = parts.filter((part) => {
    const box = part.getBoundingClientRect();
    const picture = part.matches(".ssd-panel, img");
    return box.bottom > frame.bottom + 2 || box.right > frame.right + 2
      || box.top < title.bottom - 2
      || (picture ? box.height < 200 : parseFloat(getComputedStyle(part).fontSize) < 20);
  });
  if (title.right > frame.right) return [[k, "its heading"]];
  return faulty.slice(0, 1).map((part) => [k, part.tagName, part.textContent.slice(0, 50)]);
})"""


@pytest.fixture
def opened(browser):
    page, problems = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("requestfailed", lambda request: problems.append(request.url))

    def open_deck(chapter):
        page.goto((SITE / deck_of(chapter)).as_uri())
        page.locator("body.ssd-deck-ready").wait_for()
        return page

    yield open_deck
    page.close()
    assert not problems


def slides_of(chapter):
    return parsed(BOOK.paths[chapter].read_text("utf-8")).directives("slide")


def shown_by(slide):
    return slide.options.get("show", "").split()


@pytest.mark.parametrize("chapter", BOOK.chapters)
def test_a_decks_numbers_are_the_chapters(chapter):
    in_chapter = set(NUMBER.findall(BOOK.chapters[chapter].replace("{,}", ",")))
    words = [f"{slide.argument} {slide.content.text}" for slide in slides_of(chapter)]
    on_slides = NUMBER.findall(" ".join(words))
    assert not set(on_slides) - in_chapter


@pytest.mark.parametrize("chapter", BOOK.chapters)
def test_a_deck_has_every_demo_and_refers_to_nothing_before_it_is_shown(chapter):
    text, shown = main_path(BOOK.chapters[chapter]), set()
    for slide in slides_of(chapter):
        words = f"\n{slide.content.text}"
        assert "\nNotes: " in words and words.count("\n- ") <= 4
        shown.update(shown_by(slide))
        for question in parsed(text).directives("question"):
            if question.label in shown_by(slide):
                prompt = question.content.text.partition("\n- [")[0]
                assert set(re.findall(r"`((?:eq|fig)-[\w-]+)`", prompt)) <= shown
    demos = set(
        map(figure_label, re.findall(r"^@demo.*?^def (\w+)", text, re.DOTALL | re.MULTILINE))
    )
    assert demos <= shown and sum(label.startswith("q-") for label in shown) >= 3


@pytest.mark.parametrize("chapter", BOOK.chapters)
def test_every_slide_is_in_the_deck_and_fits_and_is_not_on_the_page(opened, chapter):
    page, written = opened(chapter), slides_of(chapter)
    assert len(set(page.locator("h2").all_text_contents())) == len(written) > 10
    assert page.locator("aside.notes").count() == page.locator("h2").count()
    assert "Notes: " not in (SITE / f"{chapter}.html").read_text("utf-8") + BOOK.notebook(chapter)
    assert not page.locator("mjx-merror, .slides section section").count()
    assert not page.evaluate(FAULTY)


def test_a_vote_on_a_number_can_show_its_answer_and_records_nothing(opened):
    page = opened("book/stages/currency")
    while not page.locator("section.present [data-within]").count():
        page.keyboard.press("ArrowRight")
    page.get_by_role("button", name="Show the answer").click()
    assert page.input_value("section.present input") == "34"
    assert page.inner_text("section.present .ssd-verdict").startswith("Right")
    assert not page.evaluate("Object.keys(localStorage).some((name) => name.includes('ssdlib'))")


def test_a_vote_hides_its_answer_and_a_demo_is_live(opened):
    page = opened("book/stages/currency")

    def turn_to(selector):
        while not page.locator(f"section.present {selector}").count():
            assert not page.evaluate("Reveal.isLastSlide()")
            page.keyboard.press("PageDown")
        return page.locator("section.present")

    vote = turn_to("input[type=radio]")
    assert not vote.locator(".ssd-reply:visible").count()
    vote.locator("input").first.check()
    vote.get_by_role("button", name="Check").click()
    assert vote.get_by_role("status").inner_text().strip()
    place = page.evaluate("Reveal.getIndices().h")
    vote.locator("input").last.click()
    page.keyboard.press("ArrowRight")
    assert page.evaluate("Reveal.getIndices().h") == place + 1

    menu = page.locator("section.present select")
    menu.select_option(index=1)
    menu.press("ArrowRight")
    assert page.evaluate("Reveal.getIndices().h") == place + 2
    page.keyboard.press("ArrowLeft")
    assert menu.input_value() == "1"

    demo = turn_to("input[type=range]")
    before, place = (
        demo.locator(".ssd-readout").inner_text(),
        page.evaluate("Reveal.getIndices().h"),
    )
    demo.locator("input[type=range]").first.press("End")
    assert demo.locator(".ssd-readout").inner_text() != before
    assert page.evaluate("Reveal.getIndices().h") == place


def test_a_clicker_shows_a_vote_and_the_keys_never_stick(opened):
    page = opened("book/stages/currency")
    while not page.locator("section.present [data-within]").count():
        page.keyboard.press("PageDown")
    place = page.evaluate("Reveal.getIndices().h")
    page.click("section.present input")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("section.present .ssd-verdict").startswith("Right")
    page.keyboard.press("PageUp")
    assert not page.inner_text("section.present .ssd-verdict")
    for key in ("PageDown", "PageDown", *["Tab"] * 6):
        page.keyboard.press(key)
        assert not page.locator("section:not(.present) :focus").count()
    assert page.evaluate("Reveal.getIndices().h") == place + 1


def test_the_speakers_window_moves_the_projector(opened):
    page = opened("book/stages/currency")
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    speaker = popup.value.frame_locator("#current-slide iframe")
    speaker.locator("body.ssd-deck-ready").wait_for()

    def turn_to(selector):
        find = "Reveal.getSlides().findIndex((slide) => slide.querySelector(selector))"
        page.evaluate(f"selector => Reveal.slide({find})", selector)
        return speaker.locator(f"section.present {selector}").first

    turn_to("[data-within] button[type=button]").click()
    page.locator("section.present .ssd-verdict", has_text="Right").wait_for()
    slider = turn_to("[type=range]")
    slider.press("End")
    readout = speaker.locator("section.present .ssd-readout").inner_text()
    page.locator("section.present .ssd-readout", has_text=readout).wait_for()
    assert page.input_value("section.present [type=range]") == slider.get_attribute("max")


@pytest.mark.parametrize("chapter", ["book/stages/currency", "book/stands/chapman-richards"])
def test_a_handout_has_each_slide_whole_on_its_page(opened, chapter):
    page = opened(chapter)
    page.get_by_role("link", name="Handout").click()
    page.locator(".reveal-print .ssd-deck-ready").wait_for()
    page.emulate_media(media="print")
    outside = """pages => pages.filter((page) => {
      const frame = page.getBoundingClientRect();
      return [...page.querySelectorAll("h2, p, .ssd-panel, img")].some((part) => {
        const box = part.getBoundingClientRect();
        const small = part.matches(".ssd-panel, img") && box.width < 300;
        return box.height && (small || box.bottom > frame.bottom + 1 || box.top < frame.top - 1);
      });
    }).map((page) => page.querySelector("h2").textContent)"""
    assert not page.locator(".pdf-page").evaluate_all(outside)
    assert not page.locator(".ssd-reply:visible").count()
    sheets = len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))
    assert sheets == page.locator(".pdf-page").count() > len(slides_of(chapter))
