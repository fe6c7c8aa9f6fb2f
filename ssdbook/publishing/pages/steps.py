"""The words of a walk-through: its steps, and the terms and numbers that they mark."""

from collections.abc import Callable
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective, SphinxRole

from ...demos.steps import check_known
from ..source.contents import words_and_target
from ..source.marks import rewritten


class StepNode(nodes.General, nodes.Element):
    """The text of one step."""


class Mark(nodes.Inline, nodes.Element):
    """A term, whose `kind` is "part", or a number, whose `kind` is "value"."""


class StepDirective(SphinxDirective):
    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        step = StepNode()
        self.state.nested_parse(self.content, self.content_offset, step)
        return [step]


class MarkRole(SphinxRole):
    """As in {part}`the slice <slice>` and {value}`154 <count>`."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        words, name = words_and_target(self.text)
        inliner: Any = self.inliner
        text, messages = inliner.parse(words or name, self.lineno, inliner, inliner.parent)
        return [Mark("", *text, kind=self.name, name=name)], messages


def name_walks_by_their_steps(app: Sphinx, doctree: nodes.document) -> None:
    """A label before a step leads to that step, and `{numref}` gives its walk-through's number."""
    labels = app.env.domaindata["std"]["labels"]
    figure = None
    for node in doctree.findall(nodes.Element):
        if isinstance(node, nodes.figure) and node["names"]:
            figure = node["names"][0]
        elif isinstance(node, StepNode) and figure in labels:
            labels.update(dict.fromkeys(node["names"], labels[figure]))


def write_marks(
    step: StepNode,
    pictured: dict[str, Any],
    where: str,
    in_words: Callable[[str, str], tuple[nodes.Node, nodes.Node]],
    in_tex: Callable[[str, str, str], str],
) -> None:
    """Check each mark against the step's picture, and give it the form that the edition needs."""

    def check(kind: str, name: str, text: str) -> None:
        if kind == "part":
            check_known([name], pictured["parts"], f"{where} marks the part", "parts in view")
            return
        check_known([name], pictured["numbers"], f"{where} quotes the number", "numbers")
        if text.replace("{,}", ",").replace("-", "−") != pictured["numbers"][name]:
            raise ValueError(
                f"{where} says that {name} is {text}, but its picture gives "
                f"{pictured['numbers'][name]}."
            )

    def checked_tex(kind: str, name: str, inside: str) -> str:
        check(kind, name, inside)
        return in_tex(kind, name, inside)

    for formula in [*step.findall(nodes.math), *step.findall(nodes.math_block)]:
        formula[:] = [nodes.Text(rewritten(formula.astext(), checked_tex))]
    for mark in list(step.findall(Mark)):
        check(mark["kind"], mark["name"], mark.astext())
        opening, closing = in_words(mark["kind"], mark["name"])
        mark.parent.replace(mark, [opening, *mark.children, closing])
