"""A chapter's deck, for reveal.js. Its words are the chapter's slides, and the rest is its page."""

import re
import shutil
from collections.abc import Iterator
from copy import copy
from html import escape
from pathlib import Path
from string import Template
from typing import Any, ClassVar, NamedTuple

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.util import docname_join, logging
from sphinx.util.docutils import SphinxDirective

from ..memory import keep, recall
from ..notebooks.chapters import Book
from ..pages.pictures import WithoutPictures
from ..pages.typography import keep_together
from ..project import folder_of

FOLDER = "slides"
DECK = Path(__file__).with_name("static")
REVEAL_FOLDER = "_static/revealjs"  # Inside sphinx-revealjs.
REVEAL = ("dist/reveal.js", "dist/reveal.css", "dist/reset.css", "plugin/notes/notes.js", "LICENSE")
NOTES = "Notes:"
PANELS_TO_A_SLIDE = 3  # With more, their labels cannot be read from the back.
KINDS = {
    "walk": ".ssd-walk",
    "vote": ".ssd-question",
    "theorem": ".theorem",
    "equation": "div.math[id]",
    "demo": "figure:has(.ssd-demo)",
    "figure": "figure, .cell_output img",
}
logger = logging.getLogger(__name__)


class Slide(NamedTuple):
    """Each part is HTML, but for the labels of what it shows."""

    headline: str
    lines: str
    notes: str
    labels: list[str]


class SlideNode(nodes.General, nodes.Element):
    """Its children are the headline, the lines and the speaker's notes."""


class SlideDirective(SphinxDirective):
    """Its argument is the headline. The notes start at a paragraph that begins with `Notes:`."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[dict[str, Any]] = {"show": directives.unchanged_required}

    def run(self) -> list[nodes.Node]:
        words, messages = self.state.inline_text(self.arguments[0], self.lineno)
        lines, _, notes = "\n".join(["", *self.content]).partition(f"\n{NOTES}")
        parts = [nodes.container("", *self.parse_text_to_nodes(text)) for text in (lines, notes)]
        labels = self.options.get("show", "").split()
        return [SlideNode("", nodes.inline("", "", *words), *parts, labels=labels), *messages]


def take_slides_out(app: Sphinx, doctree: nodes.document, page: str) -> None:
    slides = []
    for node in list(doctree.findall(SlideNode)):
        node.parent.remove(node)
        if isinstance(app.builder, StandaloneHTMLBuilder):
            keep_together(app, node, page)
            app.builder.post_process_images(node)
            app.builder.imgpath = f"../{app.builder.imagedir}"  # As a deck sees it.
            parts = (app.builder.render_partial(part)["fragment"] for part in list(node.children))
            slides.append([*parts, node["labels"]])
    if app.builder.format == "html":
        keep(app, "slides", page, slides)


def deck_of(page: str) -> str:
    return f"{FOLDER}/{Path(page).name}.html"


def write_deck(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    book = Book.at(Path(app.srcdir))
    if page not in book.chapters:
        return
    body = WithoutPictures(context["body"])
    soup = body.soup
    for extra in soup.select(".headerlink"):
        extra.decompose()
    for link in soup.select("a"):
        link.unwrap()
    for inner in soup.select(".theorem section"):  # reveal.js would take it for a slide.
        inner.name = "div"
    for name in ("src", "data-frames"):
        for part in soup.select(f"[{name}]"):  # The deck is in another folder than the page.
            part[name] = "../" + docname_join(page, str(part[name]))
    for step in soup.select(".ssd-step + .ssd-step"):  # So the clicker brings on one at a time.
        step["class"] = "ssd-step fragment custom"

    title = app.env.titles[page].astext()
    heading = f"<h1>{escape(book.numbered(page, title))}</h1><p>{escape(app.config.html_title)}</p>"
    written = [
        Slide(_linked(headline, page), _linked(lines, page), notes, labels)
        for headline, lines, notes, labels in recall(app, "slides", page)
    ]
    slides = _written(written, soup, page) if written else _unwritten(soup)
    sections = [f'<section class="ssd-slide-title">{heading}</section>', *slides]
    html = Template((DECK / "deck.html").read_text("utf-8")).substitute(
        title=escape(title),
        page=escape(f"../{page}.html"),
        slides=body.restored("\n".join(sections)),
    )
    Path(app.outdir, FOLDER).mkdir(exist_ok=True)
    Path(app.outdir, deck_of(page)).write_text(html, "utf-8")


def copy_reveal(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        reveal = folder_of("sphinx_revealjs") / REVEAL_FOLDER
        folder = Path(app.outdir, FOLDER, "reveal")
        folder.mkdir(parents=True, exist_ok=True)
        for path in [*(reveal / name for name in REVEAL), *DECK.glob("*.css"), *DECK.glob("*.js")]:
            shutil.copyfile(path, folder / path.name)


def _linked(html: str, page: str) -> str:
    """A link opens beside the talk. A number of an equation, a figure or a work is only text."""
    soup = BeautifulSoup(html, "html.parser")
    for link in soup.select("a"):
        address = str(link.get("href", ""))
        if "external" in link.get_attribute_list("class"):
            link["target"] = "_blank"
        elif link.select(".std-doc, .std-ref, .doc") and not address.startswith("#"):
            link.attrs |= {"href": "../" + docname_join(page, address), "target": "_blank"}
        else:
            link.unwrap()
    return str(soup)


def _written(slides: list[Slide], soup: BeautifulSoup, page: str) -> Iterator[str]:
    labelled = _by_label(soup)
    for slide in slides:
        if unknown := [label for label in slide.labels if label not in labelled]:
            message = "A slide shows %r, but no figure, equation or question here has that label."
            logger.warning(message, unknown[0], location=page)
        else:
            yield from _sections(slide, [labelled[label] for label in slide.labels])


def _unwritten(soup: BeautifulSoup) -> Iterator[str]:
    """For a chapter with no slides: its opening, all that could be shown, and its summary."""
    for aside in soup.select(".solution, .exercise, .sd-dropdown, .ssd-optional"):
        aside.decompose()
    if opening := soup.select_one(":root > p"):
        yield from _sections(Slide("The question", str(opening), "", []), [])
    for part in soup.select(", ".join(KINDS.values())):
        if not part.parent or not part.parent.css.closest(".ssd-question, .theorem, figure"):
            heading = part.find_previous(re.compile("^h[1-4]$"))
            headline = heading.decode_contents() if heading else ""
            yield from _sections(Slide(headline, "", "", []), [part])
    if summary := soup.select_one("#what-to-remember > p"):
        yield from _sections(Slide("What to remember", str(summary), "", []), [])


def _by_label(soup: BeautifulSoup) -> dict[str, Tag]:
    """A plain plot can have no name, so a class stands for its label."""
    found: dict[str, Tag] = {}
    for part in soup.select(", ".join(KINDS.values())):
        if part.name == "img":
            found |= dict.fromkeys(part.get_attribute_list("class"), part)
        else:
            found[str(part.get("data-label") or part.get("id")).removeprefix("equation-")] = part
    return found


def _sections(slide: Slide, parts: list[Tag]) -> Iterator[str]:
    kinds = (kind for kind in KINDS for part in parts if part.css.match(KINDS[kind]))
    kind = next(kinds, "words")
    words = f"<h2>{slide.headline}</h2>{slide.lines}"
    notes = f'<aside class="notes">{slide.notes}</aside>' if slide.notes else ""
    for shown in _in_halves(parts[0]) if len(parts) == 1 else ["".join(map(str, parts))]:
        yield f'<section class="ssd-slide-{kind}">{words}{shown}{notes}</section>'


def _in_halves(part: Tag) -> Iterator[str]:
    """The part, or its two halves if it is a still figure with too many panels."""
    count = len(part.select("ssd-picture"))
    if count <= PANELS_TO_A_SLIDE or part.select(".ssd-demo"):
        yield str(part)
        return
    for left_out in (slice(count // 2, None), slice(count // 2)):
        half = copy(part)
        del half["id"]
        for panel in half.select("ssd-picture")[left_out]:
            panel.decompose()
        yield str(half)
