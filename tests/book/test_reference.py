"""A page for each public name, and the links to it."""

import inspect
import pkgutil
import re

import pytest
from bs4 import BeautifulSoup
from chapters import SITE

import ssdbook
import ssdlib
from ssdlib import examples, plots

NAMES = [
    f"{module.__name__}.{name}"
    for module in (ssdlib, examples, plots, ssdbook)
    for name in module.__all__
]


def article(name):
    text = (SITE / f"{name}.html").read_text("utf-8")
    return BeautifulSoup(re.search(r"<article.*</article>", text, re.DOTALL)[0], "html.parser")


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_has_a_page_with_its_arguments_example_and_source(name):
    page, thing = article(f"reference/{name}"), pkgutil.resolve_name(name)
    assert page.find(id=name) and page.find(id="used-in")
    if inspect.isfunction(thing) or inspect.isclass(thing):
        assert ">>>" in page.text
        source = page.select_one("a:has(.viewcode-link)")["href"].partition("#")[0]
        assert thing.__name__ in (SITE / "reference" / source).read_text("utf-8")
    if inspect.isfunction(thing):
        assert all(one in page.find(id=name).text for one in inspect.signature(thing).parameters)


def test_every_link_in_the_reference_leads_somewhere():
    for path in (SITE / "reference").glob("*.html"):
        for link in article(f"reference/{path.stem}").select("a[href]:not([href^='#'])"):
            target, _, anchor = link["href"].partition("#")
            text = (path.parent / target).read_text("utf-8")
            assert not anchor or f'id="{anchor}"' in text, (path.name, link["href"])


def test_a_chapters_names_lead_to_their_pages_and_back():
    chapter = article("book/stages/census")
    in_code = {(link.text, link["title"]) for link in chapter.select("pre a.ssd-name")}
    assert {
        ("read_census", "ssdlib.read_census"),
        ("matrix", "ssdlib.fielddata.census.Census.matrix"),
        ("growth_rate", "ssdlib.StageMatrix.growth_rate"),
        ("table", "ssdlib.examples.table"),
    } <= in_code
    assert not {text for text, _ in in_code} & {"mean", "sum", "model", "herb", "plot"}
    assert chapter.select("p a[href='../../reference/ssdlib.read_census.html'] code")
    used = article("reference/ssdlib.read_census").find(id="used-in").text
    assert "Chapter 5. From a census" in used and "Chapter 1." not in used


def test_an_address_in_the_appendix_leads_on_to_the_page(browser):
    with browser.new_page() as page:
        page.goto(f"{(SITE / 'book/appendix/library.html').as_uri()}#ssdlib.StageMatrix.project")
        page.wait_for_url("**/reference/ssdlib.StageMatrix.html#ssdlib.StageMatrix.project")
        assert page.locator("[id='ssdlib.StageMatrix.project']").is_visible()


def test_every_property_has_its_source_and_an_example():
    pages = (article(f"reference/{path.stem}") for path in (SITE / "reference").glob("*.html"))
    properties = [one for page in pages for one in page.select("dl.py.property")]
    assert len(properties) > 40
    assert not [one.dt["id"] for one in properties if not one.select(".viewcode-link")]
    assert not [one.dt["id"] for one in properties if ">>>" not in one.text]


def test_the_listings_lead_back_and_the_examples_are_named():
    for path in (SITE / "_modules").rglob("*.html"):
        for address in re.findall(r'class="viewcode-back" href="([^"#]+)', path.read_text("utf-8")):
            assert "/reference/" in address and (path.parent / address).exists(), path
    listed = article("reference/ssdlib.examples.matrix").text
    assert all(name in listed for name in examples.matrix_names())
    assert not article("book/appendix/data").select("a[title$=growth_memory]")
