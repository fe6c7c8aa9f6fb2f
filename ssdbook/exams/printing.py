"""A paper as a web page, which any browser can print."""

import re
from html import escape

from .marking import ANSWER

STYLE = """
body { max-width: 42rem; margin: 2rem auto; padding: 0 1rem; font: 12pt/1.5 Georgia, serif; }
h1 { font-size: 16pt; }
h1:not(:first-child) { break-before: page; }
h2 { float: left; margin: 0; font-size: inherit; }
section { margin-top: 1.5em; break-inside: avoid; }
section p { margin: 0 0 0.4em 2.2em; }
@page { margin: 2cm; }
"""


def as_page(markdown: str) -> str:
    """A paper has only titles, numbered questions, paragraphs and answers in bold."""
    body = []
    for part in filter(str.strip, re.split(r"^(?=##? )", markdown, flags=re.MULTILINE)):
        heading, *paragraphs = ANSWER.sub(r"<b>\1</b>", escape(part.strip())).split("\n\n")
        text = "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs)
        level, _, title = heading.partition(" ")
        numbered = f"<section><h2>{title}.</h2>{text}</section>"
        body.append(numbered if level == "##" else f"<h1>{title}</h1>{text}")
    head = f'<meta charset="utf-8"><title>Examination</title><style>{STYLE}</style>'
    return "\n".join(
        [f'<!doctype html><html lang="en"><head>{head}</head><body>', *body, "</html>"]
    )
