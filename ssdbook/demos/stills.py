"""A figure as a notebook stores it, so that it shows with no kernel, and when not trusted."""

import re
from base64 import b64encode
from html import escape
from typing import Any

SCALE = 1.45  # Pixels to a point.


def still(pictures: list[str], alt: str, readout: str) -> dict[str, str]:
    images = "".join(_image(svg, "" if k else alt) for k, svg in enumerate(pictures))
    words = f'<p class="mathjax_ignore">{escape(readout)}</p>' if readout else ""
    return {"text/html": f'<div class="ssd-still">{images}{words}</div>', "text/plain": alt}


def strip(pictures: list[str], alts: list[str]) -> dict[str, str]:
    """Every step's picture over its sentence, as a notebook stores a walk-through."""
    panes = "".join(
        f'<div style="display: inline-block; width: 300px; margin: 0 8px; vertical-align: top">'
        f'{_image(svg, "")}<p class="mathjax_ignore"><b>Step {k}.</b> {escape(alt)}</p></div>'
        for k, (svg, alt) in enumerate(zip(pictures, alts, strict=True), 1)
    )
    return {"text/html": f'<div class="ssd-still">{panes}</div>', "text/plain": " ".join(alts)}


def still_of(record: dict[str, Any]) -> dict[str, str]:
    """From what a demo gives to a build."""
    if "steps" in record:
        return strip(record["pictures"], [step["alt"] for step in record["steps"]])
    return still(record["pictures"], record["alt"], record["readout"])


def _image(svg: str, alt: str) -> str:
    """Jupyter strips SVG from HTML that it does not trust, but not from the address of an image."""
    return (
        f'<img src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}" '
        f'width="{width_of(svg)}" style="max-width: 100%" alt="{escape(alt)}">'
    )


def width_of(svg: str) -> int:
    return round(SCALE * float(re.findall(r'viewBox="0 0 (\S+)', svg[:200])[0]))
