"""Joining a walk-through's picture to its steps: in one view on the site, as a strip in print."""

import json
from html import escape
from typing import Any

import numpy as np
from docutils import nodes
from matplotlib.colors import to_hex, to_rgb
from sphinx.application import Sphinx

from ssdlib.plots.style import DARK, PAPER

from ..source.marks import MARK
from ..source.myst import SourceError
from . import raw
from .figures import WalkPictures, write_beside
from .steps import Mark, StepNode, write_marks

LEAST_CONTRAST = 4.7  # For text. The guidelines on accessibility ask for 4.5.
Record = dict[str, Any]


def lay_out_walks(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for pictures in list(doctree.findall(WalkPictures)):
        figure, record = pictures.parent, json.loads(pictures["record"])
        figure.remove(pictures)
        steps = _take_steps(figure, record)
        try:
            if app.builder.format == "html":
                _for_the_site(figure, steps, record, app, page)
            else:
                _for_print(figure, steps, record, pictures.children)
        except ValueError as error:
            raise SourceError(str(error)) from None
    formulas = [*doctree.findall(nodes.math), *doctree.findall(nodes.math_block)]
    marked = [formula for formula in formulas if MARK.search(formula.astext())]
    for stray in [*doctree.findall(StepNode), *doctree.findall(Mark), *marked]:
        raise SourceError(
            f"In {page}, “{stray.astext()[:60]}” belongs to no walk-through. Steps must come "
            "straight after the cell of a demo that has them, and only steps can mark terms."
        )


def _take_steps(figure: nodes.Element, record: Record) -> list[StepNode]:
    """Take the steps that follow the figure's cell, and put the figure in their place."""
    cell = figure
    while cell.get("nb_element") != "cell_code":
        cell = cell.parent
    section, after = cell.parent, cell.parent.index(cell) + 1
    figure.parent.remove(figure)
    steps = []
    while after < len(section) and isinstance(section[after], StepNode | nodes.target):
        node = section.pop(after)
        steps += [node] if isinstance(node, StepNode) else []
    if len(steps) != len(record["steps"]):
        raise SourceError(
            f"{record['name']} has {len(record['steps'])} steps in its code, but {len(steps)} "
            "{step} blocks come straight after its cell."
        )
    section.insert(after, figure)
    for output in list(cell.findall(nodes.container)):
        if output.get("nb_element") == "cell_code_output" and not output.astext().strip():
            output.parent.remove(output)
    return steps


def _for_the_site(
    figure: nodes.Element, steps: list[StepNode], record: Record, app: Sphinx, page: str
) -> None:
    def in_words(kind: str, name: str) -> tuple[nodes.Node, nodes.Node]:
        marked = 'tabindex="0" data-part' if kind == "part" else 'class="ssd-value" data-value'
        return raw.html(f'<span {marked}="{name}">'), raw.html("</span>")

    def in_tex(kind: str, name: str, inside: str) -> str:
        """MathJax can give a class but no other attribute, so the page's script adds those."""
        return f"\\class{{ssd-{kind}-{name}}}{{{inside}}}"

    name = record["name"]
    frames = json.dumps(record["frames"], separators=(",", ":"), ensure_ascii=False)
    script = write_beside(app.builder, page, f"{name}.js", f'ssdWalk("{name}",{frames});\n')
    body: list[nodes.Node] = [raw.html(f'{_demo(record, script)}<div class="ssd-steps">')]
    for k, (step, pictured) in enumerate(zip(steps, record["steps"], strict=True), 1):
        write_marks(step, pictured, f"Step {k} of {name}", in_words, in_tex)
        still = write_beside(app.builder, page, f"{name}-{k}.svg", record["pictures"][k - 1])
        alt = escape(pictured["alt"])
        anchors = "".join(f'<span id="{anchor}"></span>' for anchor in step["ids"])
        opening = (
            f'<div class="ssd-step" id="{name}-step-{k}">{anchors}'
            f'<img class="ssd-strip" src="{still}" alt="{alt}">'
            f'<div class="ssd-words"><p class="ssd-count">Step {k} of {len(steps)}</p>'
        )
        closing = f'<p class="ssd-seen mathjax_ignore">The picture: {alt}</p></div></div>'
        body += [raw.html(opening), *step.children, raw.html(closing)]
    figure[:0] = [*body, raw.html("</div>")]
    figure["classes"].append("ssd-walk")


def _demo(record: Record, script: str) -> str:
    name, colours = record["name"], ""
    for part, colour in record["colours"].items():
        light, dark = _legible(colour, PAPER), _legible(DARK.get(colour, colour), DARK[PAPER])
        colours += f'#{name} [data-part="{part}"]{{--ssd-light:{light};--ssd-dark:{dark}}}'
    return (
        f'<style>{colours}</style><div class="ssd-demo mathjax_ignore" data-name="{name}" '
        f'data-frames="{script}"><div class="ssd-panels" role="group" '
        f'aria-label="{escape(record["alt"])}"><div class="ssd-panel">{record["pictures"][0]}</div>'
        "</div></div>"
    )


def _for_print(
    figure: nodes.Element, steps: list[StepNode], record: Record, images: list[nodes.Node]
) -> None:
    def coloured(name: str) -> str:
        return f"\\color[HTML]{{{_legible(record['colours'][name], PAPER)[1:].upper()}}}"

    def in_words(kind: str, name: str) -> tuple[nodes.Node, nodes.Node]:
        return raw.latex(f"\\leavevmode{{{coloured(name)}" if kind == "part" else "{"), raw.latex(
            "}"
        )

    def in_tex(kind: str, name: str, inside: str) -> str:
        return f"{{{coloured(name) if kind == 'part' else ''}{inside}}}"

    rows = []
    for k, (step, pictured, image) in enumerate(zip(steps, record["steps"], images, strict=True)):
        write_marks(step, pictured, f"Step {k + 1} of {record['name']}", in_words, in_tex)
        number = raw.latex(f"\\textbf{{Step {k + 1}}}\\par\\nobreak")
        opening = raw.latex("\n\\par\\medskip\\noindent\\begin{minipage}[c]{0.42\\linewidth}\n")
        between = raw.latex(
            "\n\\end{minipage}\\hfill\\begin{minipage}[c]{0.55\\linewidth}\\small\n"
        )
        closing = raw.latex("\n\\end{minipage}\\par\\medskip\n")
        rows.append([opening, image, between, number, *step.children, closing])
    # The first step stays with the caption, and the others may go on to the next page.
    figure += rows[0]
    place = figure.parent.index(figure) + 1
    figure.parent[place:place] = [node for row in rows[1:] for node in row]


def _legible(colour: str, background: str) -> str:
    """The colour, made darker or lighter until text in it can be read."""
    own, behind = np.array(to_rgb(colour)), _luminance(to_rgb(background))
    opposite = float(behind < 0.5)
    for share in np.linspace(0, 1, 51):
        mixed = (1 - share) * own + share * opposite
        darker, lighter = sorted([_luminance(mixed), behind])
        if (lighter + 0.05) / (darker + 0.05) >= LEAST_CONTRAST:
            break
    return to_hex(tuple(mixed))


def _luminance(rgb: Any) -> float:
    """As the Web Content Accessibility Guidelines define it."""
    channels = np.asarray(rgb)
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return float(linear @ [0.2126, 0.7152, 0.0722])
