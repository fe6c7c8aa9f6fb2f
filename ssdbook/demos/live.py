"""A demo in a running notebook: real widgets, with each frame computed when it is asked for."""

import secrets
from html import escape
from typing import Any

from .controls import Slider
from .frames import Demo
from .stills import still_of, width_of

WIDGET = "application/vnd.jupyter.widget-view+json"
PLAY_STEP_MS = 250

# A saved notebook keeps a widget's place but not the widget, and would show an error there. So a
# still is saved too. It hides while the widget lives, and hides the error when it does not.
EITHER = """<style class="ssd-either-{key}">
body:has(.ssd-live-{key}) .ssd-either-{key} + .ssd-still {{ display: none; }}
.jp-OutputArea-child:has(+ * .ssd-either-{key}):not(:has(.ssd-live-{key})) {{ display: none; }}
</style>"""


def live_form(demo: Demo, box: Any) -> list[dict[str, Any]]:
    """What to display, as MIME bundles: any `box` of widgets, the still figure, and the caption."""
    saved = still_of(demo.for_build("still"))
    caption = {"text/markdown": demo.caption, "text/plain": demo.caption}
    if box is None:
        return [saved, caption]
    key = secrets.token_hex(4)
    box.add_class(f"ssd-live-{key}")
    saved["text/html"] = EITHER.format(key=key) + saved["text/html"]
    return [{WIDGET: box.get_view_spec(), "text/plain": ""}, saved, caption]


def widgets_of(demo: Demo) -> Any:
    import ipywidgets as widgets  # Only here, because a still figure need not wait for it.

    inputs = [
        selector(
            widgets.SelectionSlider if isinstance(control, Slider) else widgets.Dropdown,
            control.label,
            control.texts,
            control.default,
        )
        for control in demo.controls.values()
    ]
    picture = widgets.HTML(picture_html(demo.panels.pictures(demo.panels.first_frame), demo.alt))
    readout = widgets.HTML(readout_html(demo.panels.readout))
    button = widgets.Button(description="Reset")

    def redraw(_: object) -> None:
        try:
            pieces, text = demo.frame(tuple(widget.index for widget in inputs))
        except Exception as error:
            # Jupyter would only log it, and leave the last picture beside the new settings.
            picture.value = ""
            readout.value = readout_html(f"{type(error).__name__}: {error}")
            raise
        picture.value = picture_html(demo.panels.pictures(pieces), demo.alt)
        readout.value = readout_html(text)

    def reset(_: object) -> None:
        for widget, control in zip(inputs, demo.controls.values(), strict=True):
            widget.index = control.default

    buttons = [button]
    for widget, control in zip(inputs, demo.controls.values(), strict=True):
        widget.observe(redraw, "index")
        if control.plays:
            buttons.append(
                widgets.Play(
                    value=control.default, max=len(control.texts) - 1, interval=PLAY_STEP_MS
                )
            )
            widgets.jslink((buttons[-1], "value"), (widget, "index"))
    button.on_click(reset)
    return widgets.VBox([*inputs, widgets.HBox(buttons), picture, readout])


def selector(kind: Any, label: str, texts: list[str], index: int) -> Any:
    return kind(
        options=texts,
        index=index,
        description=label,
        style={"description_width": "initial"},
        layout={"width": "36em", "max_width": "98%"},
    )


def picture_html(pictures: list[str], alt: str) -> str:
    panels = "".join(f'<div style="flex: 0 1 {width_of(svg)}px">{svg}</div>' for svg in pictures)
    return (
        f'<div class="ssd-panels mathjax_ignore" role="img" aria-label="{escape(alt)}" '
        f'style="display: flex; flex-wrap: wrap">{panels}</div>'
    )


def readout_html(text: str) -> str:
    return f'<p class="ssd-readout mathjax_ignore" role="status">{escape(text)}</p>'
