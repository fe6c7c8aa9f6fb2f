"""The book's walk-throughs, in Chromium, opened from a file."""

import pytest
from chapters import ROOT, SITE, address
from walking import WALKS, Reader, centre

from ssdbook.publishing.slides.decks import deck_of
from ssdlib import examples

PHONE = {"viewport": {"width": 390, "height": 760}, "reduced_motion": "reduce"}
CRD = ROOT / "book/stands/chapman-richards.md"
EACH = pytest.mark.parametrize("path, index", WALKS, ids=lambda x: getattr(x, "stem", x))

CLIPPED = """(svg) => [...svg.querySelectorAll("text")].filter((text) => {
  const [box, frame] = [text, svg].map((element) => element.getBoundingClientRect());
  return box.left < frame.left - 2 || box.right > frame.right + 2
    || box.top < frame.top - 3 || box.bottom > frame.bottom + 3;
}).map((text) => text.textContent)"""


@pytest.fixture
def new_page(browser):
    pages, errors = [], []

    def opened(**options):
        pages.append(browser.new_page(**PHONE | options))
        pages[-1].on("pageerror", lambda error: errors.append(str(error)))
        return pages[-1]

    yield opened
    for page in pages:
        page.close()
    assert not errors


def values(step):
    return step.locator("span.ssd-value").all_inner_texts()


def test_the_book_has_its_nine():
    assert len(WALKS) == 9


@EACH
def test_on_a_phone_each_step_is_read_under_its_own_picture(new_page, path, index):
    reader, pictures = Reader(new_page(), path, index), []
    for number in range(1, len(reader.steps) + 1):
        words = reader.go(number).locator(".ssd-words").bounding_box()
        picture = reader.walk.locator(".ssd-demo").bounding_box()
        assert picture["y"] >= 0 and picture["height"] <= 760 / 2
        assert picture["y"] + picture["height"] <= words["y"] <= 760 - words["height"], number
        assert reader.picture() not in pictures
        pictures.append(reader.picture())
    for number in range(len(reader.steps) - 1, 0, -1):
        reader.go(number)
        assert reader.picture() == pictures[number - 1]


@EACH
def test_at_both_ends_of_each_drag_the_picture_is_whole(new_page, path, index):
    reader, drags = Reader(new_page(), path, index), 0
    svg = reader.walk.locator(".ssd-panel > svg")
    for number in range(1, len(reader.steps) + 1):
        reader.go(number)
        assert not svg.evaluate(CLIPPED), number
        if reader.handle.is_visible():
            drags, ends = drags + 1, []
            for key in ("Home", "End"):
                reader.handle.press(key)
                assert reader.walk.get_attribute("data-step") == str(number)
                assert not svg.evaluate(CLIPPED), (number, key)
                ends.append(reader.picture())
            assert ends[0] != ends[1]
    assert drags


def slice_from(age):
    """What the second step should say, by the library."""
    stand = examples.stands()["rotated sigmoid"]
    shares = stand.survival(stand.growth.diameter_after(0, [age, age + 25]))
    return [f"{age}", f"{age + 25}", f"{stand.stems * (shares[0] - shares[1]):.0f}"]


@pytest.mark.parametrize("way", ["mouse", "finger", "keys"])
def test_the_numbers_follow_a_drag_which_lasts_into_later_steps(new_page, way):
    page = new_page(has_touch=way == "finger")
    reader = Reader(page, CRD)
    step = reader.go(2)
    assert values(step) == slice_from(50)
    (x, y), scrolled = reader.grip(), page.evaluate("scrollY")
    further = 50 * 0.58 * reader.walk.locator(".ssd-frame > g").first.bounding_box()["width"] / 200
    if way == "mouse":
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + further, y + 30, steps=5)
        page.mouse.up()
    elif way == "finger":
        touches = page.context.new_cdp_session(page)
        for kind, share in [("Start", 0), ("Move", 0.5), ("Move", 1), ("End", None)]:
            points = [] if share is None else [{"x": x + share * further, "y": y + share * 30}]
            touches.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
            )
    else:
        for _ in range(10):
            reader.handle.press("ArrowRight")
    assert values(step) == slice_from(100)
    assert page.evaluate("scrollY") == scrolled and page.url == address(CRD)
    assert "100 to 125 years" in reader.handle.get_attribute("aria-valuetext")
    in_formula = reader.go(4).locator("mjx-math .ssd-value").first
    assert in_formula.inner_text() == slice_from(100)[2]


def test_a_term_and_its_marks_light_each_other(new_page):
    page = new_page(has_touch=True)
    reader = Reader(page, CRD)
    step = reader.go(3)

    def lit(side):
        return set(side.locator(".ssd-lit").evaluate_all("all => all.map((x) => x.dataset.part)"))

    frame = reader.walk.locator(".ssd-frame")
    step.locator("span[data-part=growth]").hover()
    assert lit(frame) == lit(step) == {"growth"}
    step.locator("mjx-math [data-part=slice]").focus()
    assert lit(frame) == lit(step) == {"slice"}
    page.touchscreen.tap(*centre(frame.locator("[data-part=way-across]")))
    assert lit(frame) == lit(step) == {"way-across"}


def test_individuals_move_unless_the_reader_would_rather_they_did_not(new_page):
    shape = ROOT / "book/stands/shape.md"
    for motion, button in [("no-preference", "Pause"), ("reduce", "Play")]:
        reader = Reader(new_page(reduced_motion=motion), shape)
        reader.go(1)
        before = reader.picture()
        reader.page.wait_for_timeout(500)
        assert (reader.picture() != before) == (motion == "no-preference")
        reader.walk.get_by_role("button", name=button).click()
        before = reader.picture()
        reader.page.wait_for_timeout(500)
        assert (reader.picture() != before) == (motion == "reduce")


@pytest.mark.parametrize("printing", [False, True])
def test_without_javascript_and_in_print_it_is_a_strip(new_page, printing):
    page = new_page(java_script_enabled=printing)
    page.goto(address(CRD))
    page.emulate_media(media="print" if printing else "screen")
    assert not page.locator(".ssd-walk > .ssd-demo").is_visible()
    pictures = page.locator(".ssd-step img").all()
    assert len(pictures) == page.locator(".ssd-step").count() > 5
    assert all(picture.bounding_box()["height"] > 200 for picture in pictures)
    assert "holds 154 trees" in pictures[1].get_attribute("alt")


def test_frames_are_fetched_only_when_the_reader_is_near(new_page):
    page, asked = new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address(CRD))
    page.evaluate("() => MathJax.startup.promise")
    assert not [url for url in asked if "fig-ages-to-sizes.js" in url]
    page.locator(".ssd-step").first.scroll_into_view_if_needed()
    page.locator(".ssd-walk .ssd-ready").wait_for()
    assert [url for url in asked if "fig-ages-to-sizes.js" in url]


@EACH
def test_on_a_slide_the_clicker_takes_one_step_at_a_time(new_page, path, index):
    page = new_page(viewport={"width": 1280, "height": 720})
    chapter = path.relative_to(ROOT).with_suffix("").as_posix()
    page.goto((SITE / deck_of(chapter)).as_uri())
    page.locator("body.ssd-deck-ready").wait_for()
    walk = page.locator(".ssd-walk").nth(index)
    place = walk.evaluate("walk => Reveal.getIndices(walk.closest('section')).h")
    page.evaluate("place => Reveal.slide(place, 0, -1)", place)
    walk.locator(".ssd-ready").wait_for()
    count = walk.locator(".ssd-step").count()
    for number in range(1, count + 1):
        assert walk.get_attribute("data-step") == str(number)
        (shown,) = walk.locator(".ssd-step:visible").all()
        words = shown.locator(".ssd-words")
        assert words.evaluate("words => words.scrollWidth <= words.clientWidth + 1"), number
        box, title = words.bounding_box(), page.locator("section.present h2").bounding_box()
        assert title["y"] + title["height"] <= box["y"] <= 720 - box["height"], number
        page.keyboard.press("PageDown")
    assert page.evaluate("Reveal.getIndices().h") == place + 1
    page.keyboard.press("PageUp")
    assert walk.get_attribute("data-step") == str(count)


@pytest.mark.parametrize(
    "chapter, name",
    [
        ("stages/currency", "one-arrow"),
        ("stages/long-run", "zigzag"),
        ("diffusion/one-step", "triangle"),
        ("diffusion/jumps", "lagrange"),
        ("stands/chapman-richards", "shape-map"),
    ],
)
def test_dragging_a_point_of_an_ordinary_demo_moves_its_sliders(new_page, chapter, name):
    page = new_page()
    page.goto(address(ROOT / f"book/{chapter}.md"))
    page.evaluate("() => MathJax.startup.promise")
    page.add_style_tag(content="* { scroll-behavior: auto !important; }")
    demo = page.locator(f".ssd-demo[data-name=fig-{name}]")
    demo.scroll_into_view_if_needed()
    handle, slider = demo.locator(".ssd-handle").first, demo.locator("input").first
    handle.hover()
    before, (x, y) = (
        (slider.input_value(), demo.locator(".ssd-readout").inner_text()),
        centre(handle),
    )
    page.mouse.down()
    page.mouse.move(x - 35, y - 35, steps=4)
    page.mouse.up()
    assert slider.input_value() != before[0]
    assert demo.locator(".ssd-readout").inner_text() != before[1]
    demo.get_by_role("button", name="Reset").click()
    assert slider.input_value() == before[0]
