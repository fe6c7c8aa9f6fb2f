"""What the search page looks through: sections, terms, symbols and the library's names."""

import json
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from ..memory import keep, recall
from ..notebooks.chapters import Book
from ..pages.questions import QuestionNode
from .reference import Names
from .spelling import LEFT_OUT, spelt

NOTATION = "book/appendix/notation"
ABOUT_OTHER_PAGES = ("book/appendix/bibliography",)
ASIDES = ("Exercises", "Further reading")
MENTIONING = ("book/index", "book/appendix/instructors")  # They name subjects, and explain none.
Entry = dict[str, Any]


def note_entries(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format == "html" and page not in ABOUT_OTHER_PAGES:
        keep(app, "search", page, [*_sections(doctree), *_terms(doctree), *_symbols(doctree, page)])


def write_index(app: Sphinx, error: Exception | None) -> None:
    """As a script, because a page that is opened from a file may not fetch data."""
    if error or app.builder.format != "html":
        return
    book, names = Book.at(Path(app.srcdir)), Names(app)
    symbols = {one for entry in recall(app, "search", NOTATION) for one in entry.get("defines", [])}
    entries = []
    for page in [*book.chapters, *sorted(app.env.found_docs - set(book.chapters))]:
        where = book.numbered(page, app.env.titles[page].astext())
        for entry in recall(app, "search", page):
            # A symbol is explained in the first section of a chapter that uses it.
            first_used = symbols.intersection(entry.pop("symbols", []) * (page in book.chapters))
            symbols -= first_used
            entry["defines"] += sorted(first_used)
            if page in MENTIONING or page in book.labs:
                entry["kind"] = "aside"
            anchor = entry.pop("anchor")
            address = names.address(anchor) or f"{page}.html#{anchor}".rstrip("#")
            entries.append(entry | {"address": address, "page": where})
    _share_terms(entries)
    static = Path(app.outdir, "_static")
    data = json.dumps(entries, ensure_ascii=False)
    (static / "ssdlib-entries.js").write_text(f"const ssdEntries = {data};\n", "utf-8")


def _share_terms(entries: list[Entry]) -> None:
    """A term of the glossary names its chapter. One section there is its home."""
    sections = [entry for entry in entries if entry["kind"] == "section"]
    for term in entries:
        for chapter in term.pop("chapters", []):
            own = [one for one in sections if f"/{chapter}.html" in one["address"]]
            if own:
                home = max(own, key=partial(_claim_to, term["title"].lower()))
                home.setdefault("explains", []).append(term["title"])


def _claim_to(words: str, section: Entry) -> tuple[bool, int]:
    """The best claim is to set the words in bold, and the next is to use them most."""
    uses = f"{section['title']} {section['text']}".lower().count(words)
    return words in map(str.lower, section["defines"]), uses


def _text(node: nodes.Node) -> str:
    if isinstance(node, nodes.math | nodes.math_block):
        return spelt(node.astext())
    if isinstance(node, nodes.Text):
        return re.sub(r"\s+", " ", node.astext())
    return "" if isinstance(node, nodes.raw) else "".join(map(_text, node.children))


def _prose(node: nodes.Element) -> Iterator[nodes.Element]:
    """Its own paragraphs, equations and captions, without those that would give an answer away."""
    apart = (addnodes.desc, addnodes.glossary, nodes.citation, QuestionNode)
    for child in node.children:
        if isinstance(child, nodes.paragraph | nodes.caption | nodes.math_block):
            yield child
        elif isinstance(child, apart) or _has_heading(child):
            continue
        elif isinstance(child, nodes.Element) and "solution" not in child["classes"]:
            yield from _prose(child)


def _is_a_theorem(node: nodes.Node) -> bool:
    return isinstance(node, nodes.Element) and "theorem" in node["classes"]


def _has_heading(node: nodes.Node) -> bool:
    """The body of an exercise or a theorem is a section too, but has none."""
    return isinstance(node, nodes.section) and isinstance(node.next_node(), nodes.title)


def _entry(kind: str, title: str, anchor: str, text: str, defines: list[str]) -> Entry:
    return {"kind": kind, "title": title, "anchor": anchor, "text": text, "defines": defines}


def _sections(doctree: nodes.document) -> Iterator[Entry]:
    """A section defines the words that it sets in bold."""
    for section in filter(_has_heading, doctree.findall(nodes.section)):
        prose = list(_prose(section))
        bold = [_text(one) for part in prose for one in part.findall(nodes.strong)]
        anchor = "" if section.parent is doctree else section["ids"][0]
        terms = [words for words in bold if len(words.split()) <= 5 and not words.endswith(".")]
        boxes = (box for box in section.children if _is_a_theorem(box))
        terms += [_text(box.children[0]).rpartition("(")[2].strip(" )") for box in boxes]
        kind = "aside" if _text(section[0]) in ASIDES else "section"
        entry = _entry(kind, _text(section[0]), anchor, " ".join(map(_text, prose)), terms)
        formulas = (one for part in prose for one in part.findall(nodes.math))
        yield entry | {"symbols": list(map(_text, formulas))}


def _terms(doctree: nodes.document) -> Iterator[Entry]:
    for glossary in doctree.findall(addnodes.glossary):
        for term in glossary.findall(nodes.term):
            meaning = term.parent[-1]
            entry = _entry("term", _text(term), term["ids"][0], _text(meaning), [_text(term)])
            links = [str(link.get("refuri")) for link in meaning.findall(nodes.reference)]
            yield entry | {"chapters": [Path(link.partition("#")[0]).stem for link in links[-1:]]}
    for signature in doctree.findall(addnodes.desc_signature):
        content = next(signature.parent.findall(addnodes.desc_content))
        if signature["ids"]:
            summary = "".join(map(_text, list(_prose(content))[:1]))
            yield _entry("name", signature["fullname"], signature["ids"][0], summary, [])


def _symbols(doctree: nodes.document, page: str) -> Iterator[Entry]:
    for number, row in enumerate(doctree.findall(nodes.row) if page == NOTATION else []):
        symbols = [_text(formula) for formula in row[0].findall(nodes.math)]
        if symbols := [symbol for symbol in symbols if symbol != LEFT_OUT]:
            anchor = f"symbol-{number}"
            row["ids"].append(anchor)
            yield _entry("symbol", ", ".join(symbols), anchor, _text(row[1]), symbols)
