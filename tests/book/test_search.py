"""The search page, opened from a file."""

from pathlib import Path
from urllib.parse import quote

import pytest
from chapters import SITE

# What a student might type, and the page that should come first. A few subjects have two.
SEARCHES = [
    line.split(": ") for line in Path(__file__).with_name("searches.txt").read_text().splitlines()
]


@pytest.fixture(scope="module")
def search(browser):
    page = browser.new_page()

    def results_of(words):
        page.goto(f"{(SITE / 'search.html').as_uri()}?q={quote(words)}")
        page.locator("p.search-summary", has_text="finished").wait_for()
        return page.locator("#search-results")

    yield results_of
    page.close()


@pytest.mark.xdist_group("search")
@pytest.mark.parametrize(
    ("words", "explained_in"),
    [
        ("Lefkovich", "currency"),
        ("Wiebull", "basal-area"),
        ("elasticty", "sensitivity"),
        ("elasticity", "sensitivity"),
        ("lambda", "long-run"),
        ("λ", "long-run"),
        ("mu", "seasons"),
        ("R0", "stasis"),
        ("R_0", "stasis"),
        ("IPM", "integral"),
        ("syllabus", "instructors"),
        ("what is a residence time", "stasis"),
        ("read_census", "ssdlib.read_census"),
    ],
)
def test_the_page_that_explains_it_is_in_the_first_three(search, words, explained_in):
    results = search(words)
    links = results.locator("li a").evaluate_all("links => links.map((link) => link.href)")
    assert any(f"/{explained_in}.html" in link for link in links[:3]), links[:5]
    previews = results.locator("p.context").all_inner_texts()
    assert previews and not [text for text in previews if "\\" in text or "ipynb" in text]
    assert "Glossary" not in results.locator("li a").all_inner_texts()


@pytest.mark.xdist_group("search")
def test_a_correction_is_stated_and_what_was_typed_stays_text(search):
    assert "for “weibull”" in search("Wiebull").inner_text()
    results = search("<zzqx>*:^")
    assert (
        "Nothing matches “<zzqx>*:^”" in results.inner_text() and not results.locator("li").count()
    )


@pytest.mark.xdist_group("search")
@pytest.mark.parametrize(("words", "pages"), SEARCHES)
def test_a_students_question_finds_its_page_first(search, words, pages):
    links = (
        search(words).locator("li a").evaluate_all("links => links.map((link) => link.pathname)")
    )
    assert Path(links[0]).stem in pages.split(), links[:3]
    assert not [link for link in links if "bibliography" in link]


@pytest.mark.xdist_group("search")
def test_a_preview_keeps_its_equation_and_a_symbol_leads_to_its_row(search):
    assert "π d²/4" in search("basal area formula").inner_text()
    results = search("τ")
    results.locator("a[href*='notation.html']").first.click()
    assert "residence time" in results.page.inner_text("tr:target")
