"""A walk-through: a demo with one picture, which follows the steps of a derivation."""

import inspect
import itertools
from base64 import b64encode
from collections.abc import Sequence
from functools import cached_property
from string import Formatter
from typing import Any, NamedTuple

from .controls import Control
from .frames import MOST_FRAMES, Demo, Draw
from .sheet import UNSTRESSED, USUAL_HEIGHT, Box, Drawing, Piece, Sheet
from .steps import Step, View, check_known, views_of

WHOLE: Box = (0.16, 0.14, 0.8, 0.82)  # Leaves room for the labels of one axes.


class Picture(NamedTuple):
    pieces: list[Piece]
    handle: list[float] | None
    numbers: dict[str, str]
    alt: str


class Walk(Demo):
    """Steps that differ only in the parts that they show share their frames."""

    def __init__(
        self,
        draw: Draw,
        controls: dict[str, Control],
        alt: str,
        panels: int | Sequence[Box],
        height: float | None,
        steps: Sequence[Step],
    ) -> None:
        super().__init__(draw, controls, alt, 1, height)
        if isinstance(panels, int) and panels != 1:
            raise ValueError(
                f"{draw.__name__} is one picture, so give each of its panels a place in that: "
                "panels=[(left, bottom, width, height), ...], in shares of the whole."
            )
        self._boxes = [WHOLE] if isinstance(panels, int) else list(panels)
        self._height, self._steps = height or USUAL_HEIGHT, steps
        scene = {
            name: argument.default
            for name, argument in inspect.signature(draw).parameters.items()
            if argument.default is not argument.empty and name not in controls
        }
        self.views = views_of(steps, controls, scene, draw.__name__)
        self._sheets: dict[str, Sheet] = {}
        self._drawings: dict[tuple[str, tuple[int, ...]], Drawing] = {}

    def picture(self, view: View, moved: dict[str, int] | None = None) -> Picture:
        """A step's picture, with any controls `moved` from where the step has them."""
        drawing = self._drawing(view, view.positions | (moved or {}))
        quoted = [name for _, name, _, _ in Formatter().parse(view.alt) if name is not None]
        check_known(quoted, drawing.numbers, f"A step of {self._draw.__name__} quotes", "numbers")
        pieces = self._sheet(view).visible(drawing, view.shown)
        alt = view.alt.format_map(drawing.numbers)
        return Picture(pieces, drawing.handles.get(view.drag), drawing.numbers, alt)

    def svg(self, view: View, picture: Picture) -> str:
        def stressed(piece: Piece) -> str:
            faint = piece.part and view.stressed and piece.part not in view.stressed
            return f'<g opacity="{UNSTRESSED}">{piece.svg}</g>' if faint else piece.svg

        marks = "".join(map(stressed, picture.pieces))
        return self._sheet(view).renderer.document(f'<g class="ssd-frame">{marks}</g>')

    @cached_property
    def stills(self) -> list[Picture]:
        """Each step as the reader first meets it. Making them finds any mistake in the steps."""
        stills = [self.picture(view) for view in self.views]
        for k, (step, view, still) in enumerate(zip(self._steps, self.views, stills, strict=True)):
            where = f"Step {k + 1} of {self._draw.__name__}"
            named = [*step.show, *step.hide, *step.stress]
            check_known(named, self._colours, f"{where} names the part", "parts")
            if view.drag and still.handle is None:
                raise ValueError(f'{where} drags {view.drag!r}: draw handle(…, "{view.drag}").')
            before = self.views[k - 1], stills[k - 1]
            if k and self.svg(view, still) == self.svg(*before) and view.drag == before[0].drag:
                raise ValueError(f"{where} changes nothing in the picture. Join it to the last.")
        return stills

    @property
    def readout(self) -> str:
        return "".join(f"\n{k}. {still.alt}" for k, still in enumerate(self.stills, 1))

    def all_frames(self) -> dict[str, Any]:
        """For each step, a frame for each place of what is dragged, and each of what is played."""
        wanted = {
            (repr(view.scene), *(view.positions | moved).values())
            for view in self.views
            for row in self._moves(view)
            for moved in row
        }
        if len(wanted) > MOST_FRAMES:
            raise ValueError(
                f"{self._draw.__name__} asks for {len(wanted):,} frames, and the limit is "
                f"{MOST_FRAMES:,}. Give its controls fewer values."
            )
        pieces: dict[Piece, int] = {}
        numbers: dict[tuple[tuple[str, str], ...], int] = {}

        def frame(picture: Picture) -> list[Any]:
            drawn = [pieces.setdefault(piece, len(pieces)) for piece in picture.pieces]
            quoted = numbers.setdefault(tuple(picture.numbers.items()), len(numbers))
            return [drawn, picture.handle, quoted]

        steps = [self._step(view) for view in self.views]
        for view, step in zip(self.views, steps, strict=True):
            rows = self._moves(view)
            step["frames"] = [[frame(self.picture(view, moved)) for moved in row] for row in rows]
        return {"pieces": list(pieces), "numbers": list(map(dict, numbers)), "steps": steps}

    def for_build(self, form: str) -> dict[str, Any]:
        steps = [
            {
                "alt": still.alt,
                "numbers": still.numbers,
                "parts": sorted({piece.part for piece in still.pieces} - {""}),
            }
            for still in self.stills
        ]
        record: dict[str, Any] = {"name": self.name, "caption": self.caption, "alt": self.alt}
        record |= {"readout": "", "steps": steps, "colours": self._colours}
        if form == "print":
            return record | {"pdfs": [b64encode(self._pdf(view)).decode() for view in self.views]}
        if form == "site":
            record["frames"] = self.all_frames()
        return record | {"pictures": list(map(self.svg, self.views, self.stills))}

    @property
    def _colours(self) -> dict[str, str]:
        """Of every part that has been drawn."""
        sheets = reversed(self._sheets.values())
        return dict(itertools.chain(*(sheet.colours.items() for sheet in sheets)))

    def _step(self, view: View) -> dict[str, Any]:
        step: dict[str, Any] = {"alt": view.alt, "stressed": sorted(view.stressed)}
        step |= {
            "start": view.positions.get(view.drag, 0),
            "time": view.positions.get(view.play, 0),
        }
        if not view.drag:
            return step
        control = self.controls[view.drag]
        drag = {"name": f"{view.drag} {view.since}", "label": control.label, "texts": control.texts}
        return step | {"drag": drag}

    def _moves(self, view: View) -> list[list[dict[str, int]]]:
        def moves(name: str) -> list[dict[str, int]]:
            return [{name: k} for k in range(len(self.controls[name].values))] if name else [{}]

        return [[dragged | played for played in moves(view.play)] for dragged in moves(view.drag)]

    def _values(self, positions: dict[str, int]) -> dict[str, Any]:
        return self._values_at(tuple(positions.values()))

    def _sheet(self, view: View) -> Sheet:
        scene = repr(view.scene)
        if scene not in self._sheets:
            defaults = self._values(view.positions)
            self._sheets[scene] = Sheet(self._draw, self._boxes, self._height, view.scene, defaults)
        return self._sheets[scene]

    def _drawing(self, view: View, positions: dict[str, int]) -> Drawing:
        key = repr(view.scene), tuple(positions.values())
        if key not in self._drawings:
            self._drawings[key] = self._sheet(view).drawing(self._values(positions))
        return self._drawings[key]

    def _pdf(self, view: View) -> bytes:
        return self._sheet(view).pdf(self._values(view.positions), view.shown, view.stressed)
