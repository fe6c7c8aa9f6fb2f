"""MyST as the ordinary Markdown that Jupyter shows. What cannot be written so is refused."""

import csv
import mimetypes
import re
from base64 import b64encode
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from markdown_it.token import Token

from ...questions import Question, folded
from .citations import Works
from .contents import Contents, words_and_target
from .marks import unmarked
from .myst import Directive, Myst, SourceError, directive_of, rows_of

ADMONITIONS = {
    *("admonition", "attention", "caution", "danger", "error", "hint", "important", "note"),
    *("seealso", "tip", "warning", "margin", "sidebar", "topic", "epigraph"),
}
# Boxes of which only the content matters, and those that have a title too.
HOLDERS = {"container", "div", "grid", "grid-item", "tab-set", "card-carousel", "glossary"}
TITLED = {"card", "grid-item-card", "tab-item", "rubric"}
LEFT_OUT = {
    *("drawing", "slide", "only", "index", "tabularcolumns", "tableofcontents", "bibliography"),
    *("exercise-end", "solution-end"),
}
REFERENCES = {"eq", "numref", "ref", "prf:ref", "math:numref"}
TAGS = {"sub": "sub", "subscript": "sub", "sup": "sup", "superscript": "sup", "kbd": "kbd"}
HOW_TO_STEP = "*Set the slider above the picture to each step as you read it.*"


class Markdown:
    """Writes the parts of one page in their order, and notes the works that they cite."""

    def __init__(self, book: Contents, works: Works, page: str = "") -> None:
        self._book, self._works, self._page = book, works, page
        self.cited: set[str] = set()
        self._counts: Counter[str] = Counter()

    def of(self, text: Myst, start: int = 0, end: int | None = None) -> str:
        """The lines from `start` to `end`, which must not divide a block."""
        lines = text.text.split("\n")
        end = len(lines) if end is None else end
        written: list[str] = []
        for token in text.tokens:
            first, last = rows_of(token)
            if start <= first < end:
                source = "\n".join(lines[first:last])
                block = self._block(text, token, source)
                if block is not None:
                    written += [*lines[start:first], *([block] if block else [])]
                    start = last
        return "\n".join([*written, *lines[start:end]]).strip("\n")

    def words(self, text: str) -> str:
        """A paragraph, or a title."""
        if not re.search(r"\{[\w:+-]+\}`|\]\(|\\(?:part|value)\{", text):
            return text
        written = ""
        for span in self._book.read("").spans(text):
            source = span.content if span.type == "math_inline" else span.meta.get("source")
            # A role within a link has gone with the link, and is not found again.
            if source and source in text:
                before, _, text = text.partition(source)
                written += before + self._span(span, source)
        return written + text

    def _block(self, text: Myst, token: Token, source: str) -> str | None:
        """What replaces the lines of a block, or None if they stay."""
        if token.type in ("myst_target", "myst_line_comment", "front_matter"):
            return ""
        if token.type == "inline":
            return self.words(source)
        if token.type in ("math_block", "math_block_label"):
            if token.type == "math_block" and unmarked(source) == source:
                return None
            return _in_place(source, "$$", self._equation(token.content, token.info))
        if directive := directive_of(token):
            first_step = directive.name == "step" and not _follows_a_step(text, token)
            if first_step:
                self._counts["step"] = 0
            written = f"{HOW_TO_STEP}\n\n" * first_step + self._directive(directive)
            return written and _in_place(source, token.markup, written)
        return None

    def _directive(self, directive: Directive) -> str:
        name = directive.name
        writers: dict[str, Callable[[Directive], str]] = {
            **dict.fromkeys(ADMONITIONS, self._admonition),
            **dict.fromkeys(["dropdown", "toggle", "solution"], self._folded),
            **dict.fromkeys(["code", "code-block", "sourcecode", "code-cell"], self._code),
            **dict.fromkeys(["table", "list-table", "csv-table"], self._table),
            **dict.fromkeys(["figure", "image"], self._picture),
            "question": self._question,
        }
        if name in LEFT_OUT:
            return ""
        if name in writers:
            return writers[name](directive)
        if name == "math":
            return self._equation(directive.content.text, directive.label)
        if name == "raw":
            return directive.content.text if directive.argument == "html" else ""
        if name == "step":
            return f"**Step {self._next('step')}.** {self.of(directive.content)}"
        if name == "optional":
            return _quoted(f"**Optional section.** {self.of(directive.content)}")
        if name in HOLDERS:
            return self.of(directive.content)
        if name in TITLED or name.startswith(("exercise", "prf:")):
            return _paragraphs(self._heading(directive), self.of(directive.content))
        raise SourceError(
            f"{self._page or 'A page'} uses the directive {{{name}}}, which has no form in a "
            "notebook. Use another, or put it inside {only} html, which notebooks leave out."
        )

    def _next(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]

    def _heading(self, directive: Directive, title: str | None = None) -> str:
        """In bold: its number if it has one, and then its title."""
        title = self.words(directive.argument if title is None else title)
        kind = directive.name.removeprefix("prf:").removesuffix("-start").capitalize()
        number = self._book.number_of(directive) or ("" if directive.name in TITLED else kind)
        words = ". ".join(filter(None, [number, title]))
        return f"**{words}**" if words else ""

    def _equation(self, tex: str, label: str) -> str:
        tag = f"\\tag{{{self._book.number(label).strip('()')}}}\n" if label else ""
        return f"$$\n{unmarked(tex).strip()}\n{tag}$$"

    def _admonition(self, directive: Directive) -> str:
        usual = {"seealso": "See also", "margin": "", "epigraph": ""}
        title = self.words(directive.argument) or usual.get(directive.name, directive.name.title())
        if "dropdown" in str(directive.options.get("class")):
            return folded(title, self.of(directive.content))
        return _quoted(_paragraphs(title and f"**{title}**", self.of(directive.content)))

    def _folded(self, directive: Directive) -> str:
        title = "Solution" if directive.name == "solution" else self.words(directive.argument)
        return folded(title or "Show", self.of(directive.content))

    def _question(self, directive: Directive) -> str:
        try:
            question = Question.parse(self.of(directive.content), directive.options.get("within"))
        except ValueError as error:
            raise SourceError(f"In {self._page}: {error}") from None
        return question.as_markdown(f"Question {self._next('question')}")

    def _code(self, directive: Directive) -> str:
        if "remove-cell" in directive.tags:
            return ""
        language = "python" if directive.name == "code-cell" else directive.argument
        caption = directive.options.get("caption")
        code = f"```{language}\n{directive.content.text}\n```"
        return _paragraphs(self._heading(directive, caption) if caption else "", code)

    def _table(self, directive: Directive) -> str:
        content = directive.content
        if directive.name == "table":
            table = self.of(content)
        elif directive.name == "csv-table":
            lines = [directive.options.get("header"), *content.text.split("\n")]
            rows = csv.reader(filter(None, lines), skipinitialspace=True)
            table = _table([list(map(self.words, row)) for row in rows])
        else:
            table = _table([list(map(self.words, row)) for row in _listed_rows(content)])
        return _paragraphs(self._heading(directive) if directive.argument else "", table)

    def _picture(self, directive: Directive) -> str:
        """A notebook travels alone, so it carries the picture with it."""
        address = directive.argument
        folder = self._book.paths[self._page].parent if self._page else Path()
        path = self._book.root / address[1:] if address.startswith("/") else folder / address
        if path.is_file():
            kind = mimetypes.guess_type(path)[0]
            address = f"data:{kind};base64,{b64encode(path.read_bytes()).decode()}"
        number, caption = self._book.number_of(directive), self.of(directive.content)
        picture = f"![{directive.options.get('alt', '')}]({address})"
        return _paragraphs(picture, f"**{number}** {caption}" if number else caption)

    def _span(self, span: Token, source: str) -> str:
        if span.type == "math_inline":
            return unmarked(source)
        if span.type == "myst_role":
            return self._role(span.meta["name"], span.content)
        address = str(span.attrs.get("href", ""))
        if span.type != "link_open" or re.match(r"\w+:", address):
            return source
        # A link within the book would lead nowhere from a notebook.
        words, label = self.words(source[1 : source.rindex("](")]), address.lstrip("#")
        home = self._book.homes.get(label, "")
        words = words or (self._book.number(label) if home else address)
        return f"{words} (see the book's appendix)" if label.startswith("refresher") else words

    def _role(self, name: str, content: str) -> str:
        words, target = words_and_target(content)
        if name in REFERENCES:
            return self._reference(words, target)
        if name.startswith("cite"):
            self.cited.update(self._works.keys(content))
            return self._works.citation(name, content)
        if name == "math":
            return f"${unmarked(content)}$"
        if name in TAGS:
            return f"<{TAGS[name]}>{content}</{TAGS[name]}>"
        if name in ("code", "literal"):
            return f"`{content}`"
        return self.words(unmarked(words or target))

    def _reference(self, words: str, label: str) -> str:
        if not words:
            return self._book.number(label)
        text = self._book.number(label) if re.search(r"%s|\{number\}", words) else words
        page = self._book.homes.get(label, "")
        linked = page in self._book.chapters and self._book.number(label).startswith("Chapter ")
        return f"[{text}]({self._book.file_name(page)})" if linked else text


def _in_place(source: str, opening: str, written: str) -> str:
    """Within a list or a quotation, the new lines need the margin that the old ones had."""
    margin = source[: source.index(opening)]
    later = re.sub(r"[^>\s]", " ", margin)
    return margin + written.replace("\n", f"\n{later}")


def _follows_a_step(text: Myst, token: Token) -> bool:
    before = [one for one in text.tokens if one.map and one.map < (token.map or [])]
    last = next((one for one in reversed(before) if one.type != "myst_target"), None)
    directive = last and directive_of(last)
    return bool(directive and directive.name == "step")


def _listed_rows(text: Myst) -> list[list[str]]:
    """The cells of a `list-table`, which is a list of lists."""
    rows: list[list[str]] = []
    for token in text.tokens:
        if token.type == "list_item_open" and token.level == 1:
            rows.append([])
        elif token.type == "list_item_open" and token.level == 3:
            rows[-1].append("")
        elif token.type == "inline" and rows and rows[-1]:
            rows[-1][-1] += " " + token.content.replace("\n", " ")
    return rows


def _table(rows: list[list[str]]) -> str:
    ruled = [*rows[:1], ["---"] * max(map(len, rows), default=0), *rows[1:]]
    return "\n".join(f"| {' | '.join(cell.strip() for cell in row)} |" for row in ruled)


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))


def _quoted(text: str) -> str:
    return "\n".join(f"> {line}".rstrip() for line in text.split("\n"))
