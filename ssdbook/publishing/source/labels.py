"""What a page numbers, and what it labels. A thing's directive decides its kind, not its label."""

import ast
import re
from collections.abc import Iterator
from typing import NamedTuple

from markdown_it.token import Token

from .myst import Directive, Myst, SourceError, directive_of

EQUATION, FIGURE = "Equation", "Fig."
# These are numbered if they have a caption, which is in the place named here.
CAPTIONED = {
    "figure": (FIGURE, "content"),
    "figure-md": (FIGURE, "content"),
    "glue:figure": (FIGURE, "content"),
    "table": ("Table", "argument"),
    "list-table": ("Table", "argument"),
    "csv-table": ("Table", "argument"),
    "code-block": ("Listing", "caption"),
    "literalinclude": ("Listing", "caption"),
}
NOT_SHOWN = {"remove-cell", "remove-output"}
MAGIC = re.compile(r"^(\s*)[%!].*", re.MULTILINE)


class Item(NamedTuple):
    """A thing that has a number, a label or both. One with no `kind` has no number."""

    kind: str
    label: str
    words: str = ""  # What it is called instead, such as the heading that it marks.
    again: bool = False  # Whether it is only another name for the last item of its kind.
    directive: Directive | None = None


def items(page: Myst) -> Iterator[Item]:
    targets: list[str] = []
    tokens = list(page.walk())
    for k, token in enumerate(tokens):
        if token.type == "myst_target":
            targets.append(token.content)
            continue
        own = list(_items_of(token))
        yield from own
        # A target is another name for what follows it. For a step, that is its walk-through.
        directive = directive_of(token)
        kind = FIGURE if directive and directive.name == "step" else own[0].kind if own else ""
        heading = tokens[k + 1].content if token.type == "heading_open" else ""
        for target in targets:
            yield Item("" if kind == EQUATION else kind, target, heading, again=True)
        targets = []
    yield from (Item("", target) for target in targets)


def drawings(code: str) -> list[ast.FunctionDef]:
    """The functions that a cell makes into figures or demos."""
    if "demo" not in code and "figure" not in code:
        return []
    try:
        tree = ast.parse(MAGIC.sub(r"\1pass", code))
    except SyntaxError:  # Running the cell will report it.
        return []
    return [
        node
        for node in tree.body
        if isinstance(node, ast.FunctionDef)
        and {"demo", "figure"} & set(map(_name_called, node.decorator_list))
    ]


def figure_label(function: str) -> str:
    return "fig-" + function.replace("_", "-")


def _name_called(decorator: ast.expr) -> str:
    return ast.unparse(decorator.func).rpartition(".")[2] if isinstance(decorator, ast.Call) else ""


def _items_of(token: Token) -> Iterator[Item]:
    if token.type == "math_block_label":
        yield Item(EQUATION, token.info)
    elif token.type == "amsmath" and token.meta["numbered"] != "*":
        yield Item(EQUATION, "")
    elif directive := directive_of(token):
        if directive.name == "code-cell":
            yield from _figures_of(directive)
        elif directive.name == "only" and any(item.kind for item in items(directive.content)):
            raise SourceError(
                "An {only} holds something that has a number, so the site and the printed book "
                "would number differently. Move it out of the {only}."
            )
        elif (kind := _kind_of(directive)) or directive.label:
            yield Item(kind, directive.label, directive=directive)


def _kind_of(directive: Directive) -> str:
    name = directive.name
    if name == "math":
        return EQUATION if directive.label else ""
    if name in CAPTIONED:
        kind, place = CAPTIONED[name]
        places = {"content": directive.content.text, "argument": directive.argument}
        return kind if (directive.options | places).get(place) else ""
    if "nonumber" in directive.options or name == "prf:proof":
        return ""
    if name in ("exercise", "exercise-start"):
        return "Exercise"
    return name.removeprefix("prf:").capitalize() if name.startswith("prf:") else ""


def _figures_of(cell: Directive) -> Iterator[Item]:
    if NOT_SHOWN.isdisjoint(cell.tags):
        for function in drawings(cell.content.text):
            yield Item(FIGURE, figure_label(function.name))
        figure = (cell.options.get("mystnb") or {}).get("figure") or {}
        if figure.get("caption"):
            yield Item(FIGURE, figure.get("name", ""))
