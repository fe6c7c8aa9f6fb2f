"""A drawing function with its controls, and every frame that they can give."""

import inspect
import itertools
import math
from base64 import b64encode
from collections.abc import Callable
from functools import cached_property
from typing import Any

from .controls import Control, Slider
from .marks import GRIP
from .panels import Frame, Panels
from .steps import check_known

MOST_FRAMES = 1000

Draw = Callable[..., Any]


class Demo:
    """A drawing function with its controls. A still figure is a demo that has none."""

    def __init__(
        self, draw: Draw, controls: dict[str, Control], alt: str, panels: int, height: float | None
    ) -> None:
        self.name = "fig-" + draw.__name__.replace("_", "-")
        self.caption = " ".join((inspect.getdoc(draw) or "").split())
        if not self.caption or not alt.strip():
            raise ValueError(
                f"{draw.__name__} needs a docstring, which is its caption, and alt text."
            )
        self.alt, self.controls = alt, controls
        self._draw, self._layout = draw, (panels, height)

    @cached_property
    def panels(self) -> Panels:
        defaults = {
            name: control.values[control.default] for name, control in self.controls.items()
        }
        panels = Panels(self._draw, defaults, *self._layout)
        if self.controls and not panels.readout:
            raise ValueError(
                f"{self._draw.__name__} must return its readout: "
                "a line with the numbers that matter."
            )
        return panels

    @property
    def readout(self) -> str:
        return self.panels.readout

    def frame(self, positions: tuple[int, ...]) -> Frame:
        return self.panels.frames([self._values_at(positions)])[0]

    def _values_at(self, positions: tuple[int, ...]) -> dict[str, Any]:
        controls = zip(self.controls.items(), positions, strict=True)
        return {name: control.values[i] for (name, control), i in controls}

    def all_frames(self) -> dict[str, Any]:
        """Every frame, with the last control varying fastest. Frames name pieces by position."""
        sizes = [len(control.values) for control in self.controls.values()]
        if math.prod(sizes) > MOST_FRAMES:
            raise ValueError(
                f"{self._draw.__name__} asks for {math.prod(sizes):,} frames "
                f"({' × '.join(map(str, sizes))}), and the limit is {MOST_FRAMES:,}. Give its "
                "controls fewer values."
            )
        known: dict[str, int] = {}
        frames, grips = [], []
        positions = itertools.product(*map(range, sizes))
        for panels, readout in self.panels.frames(list(map(self._values_at, positions))):
            frames.append(
                [readout, *([known.setdefault(p, len(known)) for p in panel] for panel in panels)]
            )
            drawn = enumerate(map("".join, panels))
            grips.append([(k, *grip) for k, svg in drawn for grip in GRIP.findall(svg)])
        return {"pieces": list(known), "frames": frames, "handles": self._handles(grips)}

    def _handles(self, grips: list[list[tuple[Any, ...]]]) -> list[dict[str, Any]]:
        """For each handle: its panel, the controls that it sets, and its place in every frame."""
        if len({tuple(grip[:2] for grip in frame) for frame in grips}) > 1:
            raise ValueError(f"{self._draw.__name__} must draw the same handles in every frame.")
        sliders = [name for name, control in self.controls.items() if isinstance(control, Slider)]
        handles = []
        for track in zip(*grips, strict=True):
            panel, names = track[0][0], track[0][1].split()
            check_known(names, sliders, f"A handle of {self._draw.__name__} drags", "sliders")
            controls = [list(self.controls).index(name) for name in names]
            places = [[float(x), float(y)] for _, _, x, y in track]
            handles.append({"panel": panel, "controls": controls, "places": places})
        return handles

    def for_build(self, form: str) -> dict[str, Any]:
        """What the Sphinx extension needs, in the form "site", "still" or "print"."""
        record: dict[str, Any] = {
            "name": self.name,
            "caption": self.caption,
            "alt": self.alt,
            "readout": self.panels.readout,
            "controls": [
                {
                    "label": c.label,
                    "texts": c.texts,
                    "default": c.default,
                    "slider": isinstance(c, Slider),
                    "plays": c.plays,
                }
                for c in self.controls.values()
            ],
        }
        if form == "print":
            return record | {"pdfs": [b64encode(pdf).decode() for pdf in self.panels.pdfs()]}
        if self.controls and form == "site":
            record["frames"] = self.all_frames()
        # After the frames, which decide how much of a picture is background.
        record["pictures"] = self.panels.pictures(self.panels.first_frame)
        return record
