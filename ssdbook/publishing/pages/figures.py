"""Turning the output of a figure or demo into a numbered figure, on the site or in print."""

import hashlib
import json
from base64 import b64decode
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer, create_figure_context
from sphinx.builders import Builder
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.util.osutil import relative_uri
from sphinx.writers.html5 import HTML5Translator

from ...demos import MIME_TYPE


class Pictures(nodes.General, nodes.Element):
    """The panels of a figure on the site, with a demo's controls and frames."""


class WalkPictures(nodes.General, nodes.Element):
    """A walk-through's pictures, until they are joined to its steps. In print it holds images."""


class FigurePlugin:
    """MyST-NB finds this through an entry point."""

    mime_priority_overrides: ClassVar[Sequence[tuple[str, str, int | None]]] = [("*", MIME_TYPE, 1)]

    @staticmethod
    def handle_mime(
        renderer: NbElementRenderer, data: MimeData, inline: bool
    ) -> list[nodes.Element] | None:
        if data.mime_type != MIME_TYPE:
            return None
        record: Any = data.content
        page, holder = renderer.renderer, nodes.Element()
        options = {"name": record["name"], "caption": record["caption"], "classes": "ssd-figure"}
        with (
            page.current_node_context(holder),
            create_figure_context(page, options, data.line or 0),
        ):
            if "steps" in record:
                images = _images(renderer, record, "100%")
                kept = json.dumps(record | {"pdfs": None})
                page.current_node.append(WalkPictures("", *images, record=kept))
            elif "pdfs" in record:
                page.current_node.extend(_printed(renderer, record))
            else:
                page.current_node.append(Pictures(record=json.dumps(record)))
        return [child for child in holder.children if isinstance(child, nodes.Element)]


def write_pictures(translator: HTML5Translator, node: Pictures) -> None:
    record = json.loads(node["record"])
    panels = "".join(f'<div class="ssd-panel">{svg}</div>' for svg in record["pictures"])
    alt = escape(record["alt"])
    html = f'<div class="ssd-panels mathjax_ignore" role="img" aria-label="{alt}">{panels}</div>'
    if record["controls"]:
        html = _demo(record, html, _write_frames(translator.builder, record))
    translator.body.append(html)
    raise nodes.SkipNode


def _write_frames(builder: StandaloneHTMLBuilder, record: dict[str, Any]) -> str:
    """Frames go in a script of their own, because a page opened from a file may not fetch data."""
    frames = json.dumps(record["frames"], separators=(",", ":"))
    script = f"ssdDemo({json.dumps(record['name'])},{frames});\n"
    return write_beside(builder, builder.current_docname, f"{record['name']}.js", script)


def write_beside(builder: Builder, page: str, name: str, text: str) -> str:
    """Write a file that a page's figure needs, and give its address from that page."""
    path = Path(builder.outdir, "_frames", name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    address = relative_uri(builder.get_target_uri(page), f"_frames/{name}")
    return f"{address}?v={hashlib.sha256(text.encode()).hexdigest()[:8]}"


def _demo(record: dict[str, Any], panels: str, script: str) -> str:
    name = escape(record["name"])
    controls = "".join(
        _control(control, f"{name}-{i}") for i, control in enumerate(record["controls"])
    )
    plays = any(control["plays"] for control in record["controls"])
    buttons = ["Play"] * plays + ["Reset", "Expand"]
    foot = "".join(
        f'<button type="button" class="ssd-{text.lower()}">{text}</button>' for text in buttons
    )
    return (
        f'<div class="ssd-demo mathjax_ignore" data-name="{name}">'
        f'<div class="ssd-controls">{controls}</div>{panels}'
        f'<div class="ssd-foot"><p class="ssd-readout" role="status" aria-live="polite">'
        f'{escape(record["readout"])}</p><div class="ssd-buttons">{foot}</div></div>'
        f'<p class="ssd-settings">{escape(_settings(record))}</p>'
        f'</div><script defer src="{script}"></script>'
    )


def _control(control: dict[str, Any], identifier: str) -> str:
    texts, default = control["texts"], control["default"]
    shared = (
        f'id="{identifier}" autocomplete="off" disabled data-default="{default}"'
        + " data-plays" * control["plays"]
    )
    if control["slider"]:
        field = (
            f'<span class="ssd-value" aria-hidden="true">{escape(texts[default])}</span>'
            f'<input type="range" {shared} min="0" max="{len(texts) - 1}" value="{default}" '
            f'aria-valuetext="{escape(texts[default])}" data-texts="{escape(json.dumps(texts))}">'
        )
    else:
        options = (
            f'<option value="{i}"{" selected" * (i == default)}>{escape(text)}</option>'
            for i, text in enumerate(texts)
        )
        field = f"<select {shared}>{''.join(options)}</select>"
    label = f'<label for="{identifier}">{escape(control["label"])}</label>'
    return f'<div class="ssd-control">{label}{field}</div>'


def _settings(record: dict[str, Any]) -> str:
    return " ".join(f"{c['label']}: {c['texts'][c['default']]}." for c in record["controls"])


def _printed(renderer: NbElementRenderer, record: dict[str, Any]) -> list[nodes.Element]:
    width = "72%" if len(record["pdfs"]) == 1 else "49%"
    row = nodes.paragraph()
    for image in _images(renderer, record, width):
        row += [image, nodes.Text("\n")]
    settings = f"{_settings(record)} {record['readout']}".strip()
    return [row, nodes.paragraph(text=settings)] if settings else [row]


def _images(renderer: NbElementRenderer, record: dict[str, Any], width: str) -> list[nodes.image]:
    images = []
    for i, pdf in enumerate(record.get("pdfs", [])):
        path = renderer.write_file([f"{record['name']}-{i}.pdf"], b64decode(pdf), overwrite=True)
        images.append(nodes.image(uri=path, alt=record["alt"], width=width, candidates={"*": path}))
    return images
