"""Links from the library's names, in a page's code and prose, to their pages in the reference.

A name is linked only if the page's imports and the library's annotations say what it stands for.
"""

import ast
import inspect
import pkgutil
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from html import unescape
from typing import Any

from sphinx.application import Sphinx

from ssdlib.examples.records import table_credits

from ..memory import keep
from ..project import PACKAGES
from .reference import FOLDER, Names

CODE = re.compile(r'(class="highlight-(?:ipython3|python|default)\b.*?<pre>)(.*?)(?=</pre>)', re.S)
TOKEN = re.compile(r'<span class="\w+">[^<]*</span>|<[^>]*>|[^<]+')
# A link or a heading is matched whole, so that no link is put inside it.
PROSE = re.compile(
    r"<(a|h\d|summary|label)\b.*?</\1>"
    r'|<code class="docutils literal notranslate">'
    r'<span class="pre">([\w.]+)(?:\(\))?</span></code>',
    re.DOTALL,
)


def link_names(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if doctree is None and not page.startswith(f"{FOLDER}/"):
        return
    linker = Linker(Names(app), context["content_root"])
    body = CODE.sub(lambda found: found[1] + linker.code(found[2]), context["body"])
    context["body"] = PROSE.sub(linker.prose, body)
    if doctree is not None:
        keep(app, "uses", page, sorted(linker.used))


class Linker:
    """Reads a page's cells in order. Its `scope` holds what each name stands for."""

    def __init__(self, names: Names, root: str) -> None:
        self.names, self.root = names, root
        self.things = _things(frozenset(names.pages))
        self.public = {id(thing): name for name, thing in self.things.items()}
        self.scope: dict[str, object] = {}
        self.used: set[str] = set()

    def code(self, html: str) -> str:
        try:
            tree = ast.parse(_text(html))
        except SyntaxError:
            return html
        ends = dict(self._names_in(tree))
        pieces, line, column = [], 1, 0
        for token in TOKEN.findall(html):
            *earlier, last = _text(token).split("\n")
            line += len(earlier)
            column = (0 if earlier else column) + len(last.encode())  # As the parser counts.
            name = ends.pop((line, column), None) if last.isidentifier() else None
            # Out of the order of tabbing, or a keyboard would stop dozens of times in a cell.
            pieces.append(self._link(name, token, ' tabindex="-1"') if name else token)
        return "".join(pieces)

    def prose(self, found: re.Match[str]) -> str:
        if not found[2]:
            return found[0]
        name = None
        with suppress(SyntaxError):
            name = self._name(ast.parse(found[2], mode="eval").body)
        name = name or self._only_one_called(found[2])
        return self._link(name, found[0]) if name else found[0]

    def _link(self, name: str, html: str, more: str = "") -> str:
        self.used.add(self.names.page(name))
        address = f"{self.root}{self.names.address(name)}"
        return f'<a class="ssd-name" href="{address}" title="{name}"{more}>{html}</a>'

    def _only_one_called(self, words: str) -> str | None:
        """A bare word may be a variable or an argument, unless it looks like one of our names."""
        if words in table_credits():  # A table may share its name with a method.
            return None
        names = [name for name in self.names.described if f".{name}".endswith(f".{words}")]
        distinctive = words != words.lower() or "_" in words or f"ssdlib.{words}" in names
        return names[0] if len(names) == 1 and distinctive and words not in self.scope else None

    def _names_in(self, node: ast.AST) -> Iterator[tuple[tuple[int | None, int | None], str]]:
        """Where each of the library's names ends, and what it is called in the reference."""
        outer = self.scope
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            outer[getattr(node, "name", "")] = None
            self.scope = outer | dict.fromkeys(argument.arg for argument in node.args.args)
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                thing = _ours(f"{node.module}.{alias.name}")
                self.scope[alias.asname or alias.name] = thing
                if id(thing) in self.public:
                    yield (alias.end_lineno, alias.end_col_offset), self.public[id(thing)]
        elif isinstance(node, ast.Assign):
            yield from self._names_in(node.value)
            value = self._value(node.value)
            for target in node.targets:
                yield from self._names_in(target)
                if isinstance(target, ast.Name):
                    self.scope[target.id] = Instance(value) if inspect.isclass(value) else value
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            self.scope[node.id] = None
        else:
            if isinstance(node, ast.Name | ast.Attribute) and (name := self._name(node)):
                yield (node.end_lineno, node.end_col_offset), name
            for child in ast.iter_child_nodes(node):
                yield from self._names_in(child)
        self.scope = outer

    def _name(self, node: ast.expr) -> str | None:
        if isinstance(node, ast.Name):
            return self.public.get(id(self.scope.get(node.id)))
        if not isinstance(node, ast.Attribute):
            return None
        owner = self._value(node.value)
        if inspect.ismodule(owner):
            return self.public.get(id(getattr(owner, node.attr, None)))
        member = f"{self.public.get(id(owner))}.{node.attr}"
        return member if member in self.names.described else None

    def _value(self, node: ast.expr) -> object:
        """The module, function or class that an expression gives, as far as we can tell."""
        if isinstance(node, ast.Name):
            thing = self.scope.get(node.id)
            return thing.kind if isinstance(thing, Instance) else thing
        if isinstance(node, ast.Attribute):
            member = getattr(self._value(node.value), node.attr, None)
            if isinstance(member, property | cached_property):
                return self._returned(member.fget if isinstance(member, property) else member.func)
            return member
        if isinstance(node, ast.Call):
            called = self._value(node.func)
            made = isinstance(node.func, ast.Name) and self._name(node.func)
            return called if made and inspect.isclass(called) else self._returned(called)
        return None

    def _returned(self, function: object) -> object:
        if not inspect.isroutine(function):
            return None
        kind = getattr(function, "__annotations__", {}).get("return")
        named = (thing for name, thing in self.things.items() if name.endswith(f".{kind}"))
        return kind if inspect.isclass(kind) else next(named, None)


class Instance:
    """What a variable holds. Its members are linked, and the variable itself is not."""

    def __init__(self, kind: type) -> None:
        self.kind = kind


@cache
def _things(names: frozenset[str]) -> dict[str, object]:
    return {name: thing for name in names if (thing := _ours(name)) is not None}


def _ours(name: str) -> object:
    if name.partition(".")[0] in PACKAGES:
        with suppress(ImportError, AttributeError, ValueError):
            return pkgutil.resolve_name(name)
    return None


def _text(html: str) -> str:
    return unescape(re.sub(r"<[^>]*>", "", html))
