"""What a link shows when it is pointed at, and the links from a page's terms to the glossary."""

import json
import re
from copy import copy
from functools import lru_cache
from pathlib import Path
from typing import Any

from bs4 import Tag
from docutils import nodes
from sphinx.application import Sphinx

from ..pages.pictures import WithoutPictures

# Words of the glossary that the book also uses in their everyday sense, or on every page.
UNLINKED = {
    "bias",
    "census",
    "characteristic",
    "coverage",
    "density",
    "growth rate",
    "mortality",
    "threshold",
}


def write_previews(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """A script for each page, because a page that is opened from a file may not fetch another."""
    body = WithoutPictures(context.get("body", ""))
    soup = body.soup
    for extra in soup.select(
        ".headerlink, .ssd-controls, .ssd-foot, .ssd-settings, .ssd-bar, script"
    ):
        extra.decompose()
    for link in soup.select("a"):  # Its address is relative to its own page.
        link.unwrap()
    found = {}
    for box in soup.select("div.math[id], figure[id], .theorem[id], dt[id^='term-']"):
        name, meaning = box.attrs.pop("id"), box.find_next_sibling("dd")
        if box.select(".ssd-steps"):
            box = _without_steps(box)
        html = f"<dl>{box}{meaning}</dl>" if box.name == "dt" else str(box).replace("ssd-demo", "")
        found[str(name)] = body.restored(html)
    if found:
        path = Path(app.outdir, "_previews", f"{page}.js")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"ssdPreviews({json.dumps(page)},{json.dumps(found)});\n", "utf-8")


def _without_steps(walk: Tag) -> Tag:
    """A walk-through without its steps. Their equations have previews of their own."""
    bare = copy(walk)
    bare["class"] = "ssd-figure"
    bare.select(".ssd-steps")[0].decompose()
    return bare


def link_terms(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link the first use of each term, unless the page defines it itself, in bold."""
    if app.builder.format != "html":
        return
    defined = {bold.astext().lower() for bold in doctree.findall(nodes.strong)}
    terms = {
        name.lower(): f"{app.builder.get_relative_uri(page, home)}#{anchor}"
        for name, _, kind, home, anchor, _ in app.env.get_domain("std").get_objects()
        if kind == "term" and home != page and name.lower() not in UNLINKED | defined
    }
    for paragraph in doctree.findall(nodes.paragraph):
        if isinstance(paragraph.parent, nodes.section):
            _link(paragraph, terms)


@lru_cache(maxsize=1)
def _any_of(terms: tuple[str, ...]) -> re.Pattern[str]:
    longest_first = sorted(terms, key=len, reverse=True)
    choices = "|".join(re.escape(term).replace(r"\ ", r"\s") for term in longest_first)
    return re.compile(rf"\b(?:{choices})\b(?!-)", re.IGNORECASE)


def _link(paragraph: nodes.paragraph, terms: dict[str, str]) -> None:
    at = 0
    while terms and at < len(paragraph):
        text, at = paragraph[at], at + 1
        if isinstance(text, nodes.Text) and (found := _any_of(tuple(terms)).search(text)):
            address = terms.pop(" ".join(found[0].lower().split()))
            link = nodes.reference(
                "", found[0], refuri=address, internal=True, classes=["ssd-term"]
            )
            before, after = found.string[: found.start()], found.string[found.end() :]
            paragraph[at - 1 : at] = [nodes.Text(before), link, nodes.Text(after)]
