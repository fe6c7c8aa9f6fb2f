"""A walk-through's one picture, where each axes has a fixed place and each mark has a name."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from io import BytesIO
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ssdlib.plots.style import STYLE

from .marks import PART_OF, Handle
from .scenery import KeptAxes, SceneryChanged
from .svg import PieceRenderer

WIDTH, USUAL_HEIGHT = 4.0, 3.6  # Inches. On a phone that is less than half of the window.
UNSTRESSED = 0.3  # The opacity of the other parts, in a step that stresses some.

Box = tuple[float, float, float, float]  # Left, bottom, width and height, as shares of the picture.


class Piece(NamedTuple):
    key: str  # The same from frame to frame, so that the page can move a mark and not replace it.
    part: str
    svg: str


class Drawing(NamedTuple):
    marks: list[list[Piece]]  # Of each axes.
    handles: dict[str, list[float]]  # The place of each control's.
    numbers: dict[str, str]


class Sheet:
    """The picture for one `scene`, which is a setting of the arguments that are not controls."""

    def __init__(
        self,
        draw: Callable[..., Any],
        boxes: Sequence[Box],
        height: float,
        scene: dict[str, Any],
        defaults: dict[str, Any],
    ) -> None:
        self._draw, self._scene = draw, scene
        self.renderer = PieceRenderer(72 * WIDTH, 72 * height)
        self.colours: dict[str, str] = {}
        with mpl.rc_context(STYLE):
            self._figure = Figure((WIDTH, height), dpi=72)
            self._figure.set_layout_engine("none")
            self._axes = [KeptAxes(self._figure, box, facecolor="none") for box in boxes]
            for ax in self._axes:
                self._figure.add_axes(ax)
            self._mark(defaults)
            self._paper = Piece("paper", "", self.renderer.piece(self._figure.patch))
            self._scenery = []
            for k, ax in enumerate(self._axes):
                ax.autoscale_view()
                ax.keep_scenery()
                ax.clear_marks()
                self._scenery.append(Piece(f"axes-{k}", "", self.renderer.piece(ax)))

    def drawing(self, values: dict[str, Any]) -> Drawing:
        with mpl.rc_context(STYLE):
            try:
                numbers = self._mark(values)
                for ax in self._axes:
                    ax.check_scenery()
            except SceneryChanged:
                raise ValueError(
                    f"In {self._draw.__name__}, the limits, ticks or titles of the axes follow a "
                    "control. In a walk-through, only a step's other settings may change them."
                ) from None
            handles = {
                mark.controls[0]: mark.place_on(self.renderer)
                for ax in self._axes
                for mark in ax.artists
                if isinstance(mark, Handle)
            }
            marks = [self._pieces(k, ax) for k, ax in enumerate(self._axes)]
        return Drawing(marks, handles, numbers)

    def visible(self, drawing: Drawing, shown: Collection[str]) -> list[Piece]:
        """The pieces of the parts that are shown. An axes with nothing on it is left out."""
        pieces = [self._paper]
        for scenery, marks in zip(self._scenery, drawing.marks, strict=True):
            if kept := [piece for piece in marks if not piece.part or piece.part in shown]:
                pieces += [scenery, *kept]
        return pieces

    def pdf(
        self, values: dict[str, Any], shown: Collection[str], stressed: Collection[str]
    ) -> bytes:
        file = BytesIO()
        with mpl.rc_context(STYLE):
            self._mark(values)
            for ax in self._axes:
                for mark in ax.marks():
                    name = _part_name(mark)
                    if isinstance(mark, Handle) or (name and name not in shown):
                        mark.remove()
                    elif name and stressed and name not in stressed:
                        mark.set_alpha(UNSTRESSED * (mark.get_alpha() or 1))
                ax.set_visible(bool(ax.marks()))
            self._figure.savefig(file, format="pdf", metadata={"CreationDate": None})
            for ax in self._axes:
                ax.set_visible(True)
        return file.getvalue()

    def _mark(self, values: dict[str, Any]) -> dict[str, str]:
        for ax in self._axes:
            ax.clear_marks()
            ax.set_prop_cycle(None)
            ax.begin_frame()
        numbers = self._draw(*self._axes, **self._scene, **values) or {}
        for ax in self._axes:
            ax.end_frame()
        if not isinstance(numbers, dict) or not all(isinstance(x, str) for x in numbers.values()):
            raise ValueError(
                f"{self._draw.__name__} has steps, so it must return the numbers that they quote, "
                'each as text under its name, as in {"count": f"{count:.0f}"}.'
            )
        return {name: text.replace("-", "−") for name, text in numbers.items()}

    def _pieces(self, panel: int, ax: KeptAxes) -> list[Piece]:
        pieces = []
        counts: Counter[tuple[str, str]] = Counter()
        for mark in sorted(ax.marks(), key=lambda mark: mark.get_zorder()):
            if not isinstance(mark, Handle):
                name, kind = _part_name(mark), type(mark).__name__
                counts[name, kind] += 1
                key = f"{panel} {name} {kind} {counts[name, kind]}"
                pieces.append(Piece(key, name, self.renderer.piece(mark)))
                if name:
                    self.colours.setdefault(name, PART_OF[mark].colour)
        return pieces


def _part_name(mark: Artist) -> str:
    return PART_OF[mark].name if mark in PART_OF else ""
