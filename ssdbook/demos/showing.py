"""One drawing function, shown in whichever form the place allows.

The environment variable SSDLIB_FORM names the form. A build sets it to "site" or "print", the
export of notebooks to "still", and the notebook tests to "text". When it is unset the reader has a
kernel, and the form is live.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any

from .controls import Control
from .frames import Demo, Draw
from .live import live_form, widgets_of
from .live_walks import LiveWalk
from .sheet import Box
from .steps import Step
from .walks import Walk

FORM_VARIABLE = "SSDLIB_FORM"
MIME_TYPE = "application/vnd.ssdlib.figure+json"


class ShownDemo(Demo):
    """A demo that Jupyter can display."""

    def widgets(self) -> Any:
        return widgets_of(self) if self.controls else None

    def _ipython_display_(self) -> None:
        from IPython.display import display

        form = os.environ.get(FORM_VARIABLE)
        if form == "text":
            print(f"[{self.name}] {self.readout}".replace(" \n", "\n").strip())
        elif form:
            display({MIME_TYPE: self.for_build(form)}, raw=True)
        else:
            for bundle in live_form(self, self.widgets()):
                display(bundle, raw=True)


class ShownWalk(Walk, ShownDemo):
    def widgets(self) -> Any:
        return LiveWalk(self).box


def demo(
    *steps: Step,
    alt: str,
    panels: int | Sequence[Box] = 1,
    height: float | None = None,
    **controls: Control,
) -> Callable[[Draw], Demo]:
    """Turn a drawing function into a demo with one to three controls, and show it.

    The function receives one Matplotlib axes for each panel, then each control's value by name. Its
    docstring is the caption, and it returns the readout.

    With steps, the demo is a walk-through. Its function then returns a dictionary of the numbers
    that the steps quote, each as text, and it may have more controls.

    Parameters
    ----------
    *steps
        A `Step` for each `{step}` that follows the cell.
    alt
        The finding, stated for a reader who cannot see the picture.
    panels
        The number of axes. In a walk-through, the place of each in the one picture, as its left,
        bottom, width and height, in shares of the whole.
    height
        The height of each, or of a walk-through's picture, in inches.
    **controls
        Each `Slider` or `Choice`, under the name of the argument that it sets.

    Examples
    --------
    >>> from ssdbook import Slider
    >>> @demo(rate=Slider("Growth rate", [1, 2, 3], 2), alt="The line steepens as the rate rises.")
    ... def steady_growth(ax, rate):
    ...     "Size against time."
    ...     ax.plot([0, 1], [0, rate])
    ...     ax.set(ylim=(0, 3))
    ...     return f"Size {rate} after a year"
    >>> steady_growth.name
    'fig-steady-growth'
    """
    allowed = bool(steps) or 1 <= len(controls) <= 3
    if not allowed or not all(isinstance(c, Control) for c in controls.values()):
        raise ValueError(
            "A demo takes one to three controls, each a Slider or a Choice. For none, use figure."
        )
    if steps:
        if len(steps) < 2 or not all(isinstance(step, Step) for step in steps):
            raise ValueError("A walk-through takes two or more steps, each a Step.")
        return lambda draw: _shown(ShownWalk(draw, controls, alt, panels, height, steps))
    if not isinstance(panels, Integral):
        raise ValueError("Only a walk-through places its panels. Give their number, or some steps.")
    return lambda draw: _shown(ShownDemo(draw, controls, alt, int(panels), height))


def figure(*, alt: str, panels: int = 1, height: float | None = None) -> Callable[[Draw], Demo]:
    """Turn a drawing function into a numbered figure, and show it: `demo` without controls.

    Parameters
    ----------
    alt
        The finding, stated for a reader who cannot see the picture.
    panels
        The number of axes.
    height
        The height of each, in inches.

    Examples
    --------
    >>> @figure(alt="Size rises in a straight line.")
    ... def straight(ax):
    ...     "Size against time."
    ...     ax.plot([0, 1], [0, 2])
    >>> straight.name
    'fig-straight'
    """
    return lambda draw: _shown(ShownDemo(draw, {}, alt, panels, height))


def _shown(made: ShownDemo) -> Demo:
    ipython = sys.modules.get("IPython")
    if ipython and ipython.get_ipython():
        made._ipython_display_()
    return made
