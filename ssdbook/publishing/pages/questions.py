"""A question as a form on the site, and as text in print."""

import re
from html import escape
from string import ascii_lowercase
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from docutils.statemachine import StringList
from sphinx.addnodes import start_of_file
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from ...questions import OTHER, Question
from . import raw


class QuestionNode(nodes.General, nodes.Element):
    """Its children are the prompt, and then the text and the reply of each answer."""


def _key(text: str | None) -> str:
    """The key that a question had before it was reworded, so that stored answers still count."""
    if not re.fullmatch(r"[0-9a-f]{12}", text or ""):
        raise ValueError("copy the twelve characters of the question's data-key on the site")
    return str(text)


class QuestionDirective(SphinxDirective):
    has_content = True
    option_spec: ClassVar[dict[str, Any]] = {
        "within": directives.unchanged_required,
        "label": directives.unchanged_required,
        "key": _key,
    }

    def run(self) -> list[nodes.Node]:
        try:
            question = Question.parse("\n".join(self.content), self.options.get("within"))
        except ValueError as error:
            raise self.error(str(error)) from None
        texts = [text for answer in question.answers for text in (answer.text, answer.reply)]
        parts = map(self._parsed, [question.prompt, *texts])
        label, key = self.options.get("label", ""), self.options.get("key", question.key)
        return [QuestionNode("", *parts, question=question, label=label, key=key)]

    def _parsed(self, text: str) -> nodes.container:
        holder = nodes.container()
        self.state.nested_parse(StringList(text.split("\n")), self.content_offset, holder)
        return holder


def lay_out_questions(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """On the site each becomes a form. In print the replies wait at the end of the chapter."""
    for section, questions in _by_chapter(doctree).items():
        replies: list[nodes.Node] = []
        for k, node in enumerate(questions, 1):
            title = f"Question {k}"
            parts = [part.children for part in node.children]
            if app.builder.format == "html":
                node.replace_self(_form(node, title, f"question-{k}", parts))
            else:
                node.replace_self(_printed(node["question"], title, parts))
                replies += _printed_replies(node["question"], title, parts)
        if replies:
            section += [nodes.rubric(text="Answers to the questions"), *replies]


def _by_chapter(doctree: nodes.document) -> dict[nodes.Element, list[QuestionNode]]:
    """The questions under each page's top section. In print, one tree holds all the pages."""
    found: dict[nodes.Element, list[QuestionNode]] = {}
    for node in doctree.findall(QuestionNode):
        top: nodes.Element = node
        while not isinstance(top.parent, start_of_file | nodes.document):
            top = top.parent
        found.setdefault(top, []).append(node)
    return found


def _form(node: QuestionNode, title: str, name: str, parts: list[Any]) -> list[nodes.Node]:
    question: Question = node["question"]
    data = f'data-key="{node["key"]}" data-label="{escape(node["label"])}"'
    if question.within is not None:
        data += f' data-within="{question.within:g}"' + " data-percent" * question.in_percent
    form = [
        raw.html(
            f'<form class="ssd-question" id="{name}" {data}>'
            f'<fieldset aria-describedby="{name}-prompt">'
        ),
        raw.html(f'<legend>{title}</legend><div id="{name}-prompt">'),
        *parts[0],
        raw.html("</div>"),
    ]
    replies = []
    for i, answer in enumerate(question.answers):
        text, reply = parts[1 + 2 * i][0].children, parts[2 + 2 * i]
        if question.within is None:
            button = f'<input type="radio" name="answer" value="{i}">'
            letter = f'<span class="ssd-letter">({ascii_lowercase[i]})</span>'
            form += [
                raw.html(f"<label>{button}{letter} <span>"),
                *text,
                raw.html("</span></label>"),
            ]
        number = "" if question.within is None or answer.text == OTHER else f"{answer.number:g}"
        reply[0].insert(0, [nodes.strong(text=answer.verdict), nodes.Text(" ")])
        replies += [
            raw.html(
                f'<div class="ssd-reply" data-right="{answer.right:d}" data-number="{number}">'
            ),
            raw.html('<span class="ssd-given">'),
            *(part.deepcopy() for part in text),
            raw.html("</span>"),
            *reply,
            raw.html("</div>"),
        ]
    if question.within is not None:
        form.append(
            raw.html(
                '<label>Your answer <input type="text" name="answer" autocomplete="off"></label>'
            )
        )
    return [
        *form,
        raw.html(
            '<button type="submit">Check</button></fieldset>'
            '<div class="ssd-verdict" role="status"></div>'
        ),
        raw.html('<details class="ssd-replies"><summary>Show the answer</summary>'),
        *replies,
        raw.html("</details></form>"),
    ]


def _printed(question: Question, title: str, parts: list[Any]) -> list[nodes.Node]:
    parts[0][0].insert(0, [nodes.strong(text=f"{title}."), nodes.Text(" ")])
    if question.within is not None:
        return list(parts[0])
    choices = nodes.enumerated_list(enumtype="loweralpha", prefix="(", suffix=")")
    choices += [nodes.list_item("", *text) for text in parts[1::2]]
    return [*parts[0], choices]


def _printed_replies(question: Question, title: str, parts: list[Any]) -> list[nodes.Node]:
    line = nodes.paragraph("", "", nodes.strong(text=f"{title}."))
    ordered = sorted(enumerate(question.answers), key=lambda pair: not pair[1].right)
    for i, answer in ordered:
        name = f"({ascii_lowercase[i]})" if question.within is None else answer.text
        lead = (
            f"{name} is right."
            if answer.right
            else "Otherwise:"
            if name == OTHER
            else f"Not {name}."
        )
        line += [
            nodes.Text(" "),
            nodes.emphasis(text=lead),
            nodes.Text(" "),
            *parts[2 + 2 * i][0].children,
        ]
    return [line]
