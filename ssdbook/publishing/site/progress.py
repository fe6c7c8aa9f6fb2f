"""The list of chapters and questions that a reader's progress is kept against, and its page."""

import json
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from ..memory import keep, recall
from ..notebooks.chapters import Book

PAGE = "progress"
QUESTION = re.compile(r'<form class="ssd-question".*?</form>', re.DOTALL)
KEY = re.compile(r'data-key="(\w+)"')


def note_questions(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if doctree is not None:
        keep(app, "questions", page, QUESTION.findall(context["body"]))


def progress_page(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """It holds every question, unseen, because a page opened from a file may not fetch another."""
    book = Book.at(Path(app.srcdir))
    course, templates = [], []
    for page in [*book.chapters, *book.labs]:
        forms = recall(app, "questions", page)
        course.append(
            {
                "page": page,
                "title": book.numbered(page, app.env.titles[page].astext()),
                "lab": page in book.labs,
                "questions": KEY.findall("".join(forms)),
            }
        )
        templates += [_away_from_home(form, page, len(course)) for form in forms]
    script = Path(app.outdir, "_static", "ssdlib-course.js")
    script.parent.mkdir(exist_ok=True)
    script.write_text(f"const ssdCourse = {json.dumps(course)};\n", "utf-8")
    if PAGE not in app.env.found_docs:
        context = {"title": "Your progress", "questions": "".join(templates)}
        yield PAGE, context, "ssd-progress.html"


def _away_from_home(form: str, page: str, number: int) -> str:
    """The question with ids of its own, and its links made good from the site's root."""
    folder = page.rpartition("/")[0] or "."
    form = re.sub(r'(id|aria-describedby)="question-', rf'\1="page-{number}-question-', form)
    form = re.sub(r'(href|src)="(?!#|\w+:)', lambda found: f'{found[1]}="{escape(folder)}/', form)
    form = form.replace('href="#', f'href="{escape(page)}.html#')
    return f'<template data-page="{escape(page)}">{form}</template>'
