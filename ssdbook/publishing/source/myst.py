"""MyST text as myst-parser's own tokens, so that every edition reads a page as the site does."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from textwrap import dedent
from typing import Any

import yaml
from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.rules_inline import StateInline, backtick, link
from markdown_it.token import Token
from mdit_py_plugins.myst_role.index import myst_role
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser
from myst_parser.parsers.options import TokenizeError, options_to_items
from sphinx.errors import SphinxError

EXTENSIONS = ("colon_fence", "deflist", "dollarmath")
OPENING = re.compile(r"\s*\{([^}\s]+)\}\s*(.*)")
# Directives whose content is not MyST.
VERBATIM = {
    *("code", "code-block", "sourcecode", "code-cell", "raw-cell"),
    *("csv-table", "eval-rst", "math", "raw"),
}
# Directives with no argument, so that words on their first line begin their content.
NO_ARGUMENT = {
    *("attention", "caution", "danger", "error", "hint", "important", "note", "seealso"),
    *("tip", "warning", "epigraph", "math", "optional", "question", "step"),
}
InlineRule = Callable[[StateInline, bool], bool]


class SourceError(SphinxError):
    category = "The book's source has a fault"


@dataclass(frozen=True, eq=False)
class Directive:
    name: str
    argument: str
    options: dict[str, Any]
    content: Myst

    @property
    def label(self) -> str:
        return str(self.options.get("label") or self.options.get("name") or "")

    @property
    def tags(self) -> list[str]:
        return list(self.options.get("tags") or [])


@dataclass(frozen=True)
class Myst:
    """A page, or a part of one. Make it with `parsed`, which keeps it for the next reader."""

    text: str
    extensions: tuple[str, ...]

    @cached_property
    def tokens(self) -> list[Token]:
        """The blocks. A directive's token holds it, as `meta["directive"]`."""
        tokens = _parser(self.extensions).parse(self.text)
        for token in tokens:
            if token.type in ("fence", "colon_fence") and (opening := OPENING.match(token.info)):
                token.meta["directive"] = self._directive(opening[1], opening[2], token.content)
        return tokens

    @cached_property
    def title(self) -> str:
        headings = (k for k, token in enumerate(self.tokens) if token.tag == "h1")
        return next((self.tokens[k + 1].content for k in headings), "")

    def walk(self) -> Iterator[Token]:
        """Every block in order, with those inside directives."""
        for token in self.tokens:
            yield token
            if (directive := directive_of(token)) and directive.name not in VERBATIM:
                yield from directive.content.walk()

    def directives(self, name: str) -> list[Directive]:
        found = map(directive_of, self.walk())
        return [directive for directive in found if directive and directive.name == name]

    def spans(self, text: str) -> list[Token]:
        """The tokens within a paragraph. Roles, links and code hold their own source in `meta`."""
        tokens: list[Token] = []
        parser = _parser(self.extensions)
        parser.inline.parse(text, parser, {}, tokens)
        return tokens

    def without(self, name: str) -> str:
        """The text with no directive of this name, nor a comment that introduces one."""
        lines: list[str | None] = list(self.text.split("\n"))
        for k, token in enumerate(self.tokens):
            if (directive := directive_of(token)) and directive.name == name:
                introduced = k and self.tokens[k - 1].type == "myst_line_comment"
                start, _ = rows_of(self.tokens[k - 1] if introduced else token)
                _, end = rows_of(token)
                while end < len(lines) - 1 and not lines[end]:
                    end += 1
                lines[start:end] = [None] * (end - start)
        return "\n".join(line for line in lines if line is not None)

    def _directive(self, name: str, argument: str, content: str) -> Directive:
        block, content = _options_and_rest(content)
        try:
            as_yaml = name in ("code-cell", "raw-cell")
            options = (yaml.safe_load(block) or {}) if as_yaml else options_to_items(block)[0]
            options = dict(options)
        except (yaml.YAMLError, TokenizeError, TypeError, ValueError) as error:
            raise SourceError(f"The options of a {{{name}}} cannot be read: {error}") from None
        if name in NO_ARGUMENT:
            argument, content = "", f"{argument}\n{content}"
        inside = Myst(content.strip("\n"), self.extensions)
        return Directive(name, argument.strip(), options, inside)


@lru_cache(maxsize=256)
def parsed(text: str, extensions: tuple[str, ...] = EXTENSIONS) -> Myst:
    return Myst(text, extensions)


def directive_of(token: Token) -> Directive | None:
    found: Directive | None = token.meta.get("directive")
    return found


def rows_of(token: Token) -> tuple[int, int]:
    """The first line of a block, and the one after its last."""
    start, end = token.map or (0, 0)
    return start, end


def _options_and_rest(content: str) -> tuple[str, str]:
    """Options stand between two lines of dashes, or else each on a line after a colon."""
    lines = content.split("\n")
    if content.startswith("---"):
        ends = (k for k, line in enumerate(lines) if k and line.startswith("---"))
        end = next(ends, len(lines))
        return dedent("\n".join(lines[1:end])), "\n".join(lines[end + 1 :])
    end = next((k for k, line in enumerate(lines) if not re.match(r"\s*:(?!::)", line)), len(lines))
    return "\n".join(line.lstrip()[1:] for line in lines[:end]), "\n".join(lines[end:])


@cache
def _parser(extensions: tuple[str, ...]) -> MarkdownIt:
    known = set(extensions) - {"linkify", "smartquotes", "replacements"}  # These change no label.
    parser = create_md_parser(MdParserConfig(enable_extensions=known), RendererHTML)
    parser.core.ruler.enableOnly(["normalize", "block"])  # Most readers need no more: see `spans`.
    for name, rule in {"myst_role": myst_role, "link": link, "backticks": backtick}.items():
        parser.inline.ruler.at(name, _keeping_source(rule))
    return parser


def _keeping_source(rule: InlineRule) -> InlineRule:
    """Markdown-it does not record where in a paragraph a token was written."""

    def keeping(state: StateInline, silent: bool) -> bool:
        start, count = state.pos, len(state.tokens)
        matched = rule(state, silent)
        if matched and (made := [one for one in state.tokens[count:] if one.type != "text"]):
            made[0].meta["source"] = state.src[start : state.pos]
        return matched

    return keeping
