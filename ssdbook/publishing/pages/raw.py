"""Text that goes straight into one edition, and is left out of the others."""

from docutils import nodes


def html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def latex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")
