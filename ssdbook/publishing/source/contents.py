"""Which pages a book has, and what its labels stand for, including those of pages that it drops."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import jupytext
import yaml

from ...contents import CHAPTERS
from ..project import PROJECT
from .labels import EQUATION, Item, items
from .myst import EXTENSIONS, Directive, Myst, SourceError, parsed

ELSEWHERE = "in the full book"
UNNUMBERED = ("exercises/", "book/appendix/")


class Entry(NamedTuple):
    page: str
    numbered: bool
    part_of: str  # The page itself, unless it is listed as a section of another.


class Contents:
    """The pages that `_toc.yml` lists under `root`. The `chapters` are those in numbered parts."""

    def __init__(self, root: Path) -> None:
        entries = list(_entries(yaml.safe_load((root / "_toc.yml").read_text("utf-8"))))
        self.root = root
        self.extensions = _extensions(root)
        self.paths = {entry.page: _path(root, entry.page) for entry in entries}
        self.pages = {page: self.read(_source(path)) for page, path in self.paths.items()}
        numbered = [entry.page for entry in entries if entry.numbered]
        self.order = {page: n for n, page in enumerate(numbered, 1)}
        self.labs = {page: root / f"{page}.md" for page in self.pages if is_lab(page)}
        self.chapters = {
            page: self.pages[page].without("slide") for page in numbered if page not in self.labs
        }

        self.numbers: dict[str, str] = {}
        self.homes: dict[str, str] = {}
        self._by_directive: dict[Directive, str] = {}
        counts: dict[int | None, Counter[str]] = {}  # The pages with no number share one count.
        for page, _, part_of in entries:
            chapter = self.order.get(part_of)
            count = counts.setdefault(chapter, Counter())
            for item, words in _named(page, self.pages[page], chapter, count):
                if item.label:
                    self.numbers[item.label], self.homes[item.label] = words, page
                if item.kind and item.directive:
                    self._by_directive[item.directive] = words

        # A dropped page may have been deleted too, so the package's own copy is consulted as well.
        self.absent: dict[str, str] = {}
        for folder in {PROJECT: None, root: None}:
            for path in [*folder.glob("book/**/*.md"), *folder.glob("exercises/*.md")]:
                page = path.relative_to(folder).with_suffix("").as_posix()
                if page not in self.pages and ".ipynb_checkpoints" not in path.parts:
                    self.absent |= _absent_labels(page, self.read(path.read_text("utf-8")))
        self.absent = {k: text for k, text in self.absent.items() if k not in self.numbers}

    @property
    def is_a_selection(self) -> bool:
        return not set(CHAPTERS) <= {Path(page).name for page in self.chapters}

    def read(self, text: str) -> Myst:
        return parsed(text, self.extensions)

    def number(self, label: str) -> str:
        """What a reference to the label says, such as "Fig. 3.2"."""
        if text := self.numbers.get(label) or self.absent.get(label):
            return text
        raise SourceError(
            f"A page refers to {label!r}, but nothing has that label. Check its spelling."
        )

    def number_of(self, directive: Directive) -> str:
        """A directive's number, if it has one. It needs no label for that."""
        return self._by_directive.get(directive, "")

    def labs_for(self, page: str) -> list[str]:
        """The labs that go with a chapter. Each names its own, in a paragraph that begins "For"."""

        def chapters_of(lab: Myst) -> list[str | None]:
            paragraphs = (token.content for token in lab.tokens if token.type == "inline")
            opening = next((text for text in paragraphs if text.startswith("For {numref}")), "")
            roles = (span for span in lab.spans(opening) if span.type == "myst_role")
            return [self.homes.get(words_and_target(role.content)[1]) for role in roles]

        return [lab for lab in self.labs if page in chapters_of(self.pages[lab])]

    def numbered(self, page: str, title: str) -> str:
        """The title, after the page's number if it is a chapter."""
        return f"{self.order[page]}. {title}" if page in self.chapters else title

    def file_name(self, page: str) -> str:
        """The name of the page's notebook."""
        number = "" if page in self.labs else f"{self.order[page]:02}-"
        return f"{number}{Path(page).name}.ipynb"


def is_lab(page: str) -> bool:
    return page.startswith("exercises/")


def lab_label(page: str) -> str:
    return f"lab-{Path(page).name.partition('-')[0].removeprefix('lab')}"


def words_and_target(role: str) -> tuple[str, str]:
    """The two parts of a role such as `Chapter %s <ch-ages>`. The words may be left out."""
    both = re.fullmatch(r"(.*?)\s*<([^<>]+)>", role, re.DOTALL)
    return (both[1], both[2]) if both else ("", role)


def _extensions(root: Path) -> tuple[str, ...]:
    path = root / "_config.yml"
    config = yaml.safe_load(path.read_text("utf-8")) if path.is_file() else {}
    return tuple((config.get("parse") or {}).get("myst_enable_extensions") or EXTENSIONS)


def _entries(toc: Any) -> Iterator[Entry]:
    yield Entry(_page(toc["root"]), False, _page(toc["root"]))
    shared = toc.get("defaults", {}) | toc.get("options", {})
    for part in toc.get("parts", [toc]):
        listed = part.get("chapters") or []
        # The book's chapters refer to their own numbers, so a list that holds one is numbered.
        needs_numbers = any(_is_a_chapter(_page(entry.get("file", ""))) for entry in listed)
        for entry in listed:
            if "glob" in entry:
                raise SourceError("List each page in _toc.yml by name, since a glob has no order.")
            if "file" in entry:
                page = _page(entry["file"])
                anyway = needs_numbers and not page.startswith(UNNUMBERED)
                yield Entry(page, bool((shared | part).get("numbered")) or anyway, page)
                sections = (one for one in entry.get("sections", []) if "file" in one)
                yield from (Entry(_page(one["file"]), False, page) for one in sections)


def _is_a_chapter(page: str) -> bool:
    return Path(page).name in CHAPTERS and (PROJECT / f"{page}.md").is_file()


def _page(name: str) -> str:
    return re.sub(r"\.(md|ipynb|rst)$", "", name)


def _source(path: Path) -> str:
    if path.suffix == ".ipynb":
        return str(jupytext.writes(jupytext.read(path), "md:myst"))
    return path.read_text("utf-8")


def _path(root: Path, page: str) -> Path:
    for path in (root / f"{page}{suffix}" for suffix in (".md", ".rst", ".ipynb")):
        if path.exists():
            return path
    raise SourceError(f"_toc.yml lists {page}, but there is no such file in {root}.")


def _named(
    page: str, text: Myst, chapter: int | None, counts: Counter[str]
) -> Iterator[tuple[Item, str]]:
    """Each item of a page, with its number as Sphinx gives it, or else with some words."""
    title = f"“{text.title}”"
    if is_lab(page):
        yield Item("", lab_label(page)), text.title.partition(".")[0]
    for item in items(text):
        if item.kind:
            counts[item.kind] += not item.again
            count = counts[item.kind]
            number = f"{chapter}.{count}" if chapter else f"{count} of {title}"
            yield item, f"({number})" if item.kind == EQUATION else f"{item.kind} {number}"
        elif chapter and item.words == text.title:
            yield item, f"Chapter {chapter}"
        else:
            yield item, f"“{item.words}”" if item.words else title


def _absent_labels(page: str, text: Myst) -> dict[str, str]:
    """The words that stand for a dropped page, and for each of its labels."""
    name = Path(page).name
    chapter = CHAPTERS.index(name) + 1 if name in CHAPTERS else None
    named = _named(page, text, chapter, Counter())
    labels = {item.label: words for item, words in named if item.label}
    labels[page] = f"“{text.title}”"
    return {
        label: f"{words[:-1]} {ELSEWHERE})" if words.endswith(")") else f"{words} {ELSEWHERE}"
        for label, words in labels.items()
    }
