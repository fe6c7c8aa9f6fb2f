"""Drawing frames: only their marks if the scenery stays the same, and otherwise the whole."""

import re
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ssdlib.plots.style import STYLE

from .scenery import KeptAxes, SceneryChanged
from .svg import PieceRenderer

ALONE, BESIDE = (4.6, 2.9), (3.6, 2.8)  # Inches, chosen so that 9-point type is legible on a phone.

Frame = tuple[list[list[str]], str]  # The pieces of SVG in each panel, and the readout.
Range = tuple[str, float, float]  # An axis's scale and its ends.


class Panels:
    """The panels of one figure. Each is its own picture, so they can stack on a narrow screen.

    `draw` is first called with `defaults`, and that call fixes the limits of the axes. Frames share
    its scenery too, until one needs its own. From then on `drawn_whole` is true, and pieces that
    were taken earlier no longer fit `pictures`.
    """

    def __init__(
        self,
        draw: Callable[..., str | None],
        defaults: dict[str, Any],
        count: int,
        height: float | None,
    ) -> None:
        self._draw, self._defaults, self._count = draw, defaults, count
        width, usual_height = ALONE if count == 1 else BESIDE
        self._size = (width, height or usual_height)
        self.renderer = PieceRenderer(72 * self._size[0], 72 * self._size[1])
        self.drawn_whole = False
        with mpl.rc_context(STYLE):
            self._axes, self.readout = self._new_axes(defaults)
            _lay_out(self._axes)
            self._ranges = [[_ranges(one) for one in _with_others(ax)] for ax in self._axes]
            if all(ax.is_plain() for ax in self._axes):
                self._share_scenery()
            else:
                self._share_nothing(self._axes)

    def frames(self, settings: list[dict[str, Any]]) -> list[Frame]:
        """A frame for each setting of the controls."""
        with mpl.rc_context(STYLE):
            if not self.drawn_whole:
                with suppress(SceneryChanged):
                    return [self._marks_alone(values) for values in settings]
                self._share_nothing(self._afresh(self._defaults)[0])
            drawn = map(self._afresh, settings)
            return [(self._whole(axes), readout) for axes, readout in drawn]

    def pictures(self, pieces: list[list[str]]) -> list[str]:
        return [
            self.renderer.document(f'{background}<g class="ssd-frame">{"".join(drawn)}</g>{legend}')
            for background, drawn, legend in zip(
                self._backgrounds, pieces, self._legends, strict=True
            )
        ]

    def pdfs(self) -> list[bytes]:
        """Each panel at the default values, for print."""
        files = []
        with mpl.rc_context(STYLE):
            for ax in self._afresh(self._defaults)[0]:
                file = BytesIO()
                _figure_of(ax).savefig(file, format="pdf", metadata={"CreationDate": None})
                files.append(file.getvalue())
        return files

    def _new_axes(self, values: dict[str, Any]) -> tuple[list[KeptAxes], str]:
        figures = [Figure(self._size, dpi=72) for _ in range(self._count)]
        axes: list[Any] = [figure.add_subplot(axes_class=KeptAxes) for figure in figures]
        return axes, self._draw_on(axes, values)

    def _draw_on(self, axes: list[KeptAxes], values: dict[str, Any]) -> str:
        for ax in axes:
            ax.begin_frame()
        readout = self._draw(*axes, **values)
        for ax in axes:
            ax.end_frame()
        return _typeset(readout)

    def _share_scenery(self) -> None:
        self.first_frame = [self._take_marks(ax) for ax in self._axes]
        self._backgrounds, self._legends = [], []
        for ax in self._axes:
            ax.keep_scenery()
            # A legend is scenery, but belongs on top of the marks.
            legend = ax.get_legend()
            on_top = self.renderer.piece(legend) if legend else ""
            self._legends.append(on_top)
            self._backgrounds.append(self.renderer.piece(ax.figure).replace(on_top, ""))

    def _marks_alone(self, values: dict[str, Any]) -> Frame:
        for ax in self._axes:
            ax.clear_marks()  # Left by a frame that raised.
            ax.set_prop_cycle(None)
        readout = self._draw_on(self._axes, values)
        for ax in self._axes:
            if not ax.is_plain():
                raise SceneryChanged
            ax.check_scenery()
        return [self._take_marks(ax) for ax in self._axes], readout

    def _take_marks(self, ax: KeptAxes) -> list[str]:
        marks = sorted(ax.marks(), key=lambda mark: mark.get_zorder())
        pieces = [piece for mark in marks if (piece := self.renderer.piece(mark))]
        ax.clear_marks()
        return pieces

    def _share_nothing(self, default_axes: list[KeptAxes]) -> None:
        self.drawn_whole = True
        self.first_frame = self._whole(default_axes)
        self._backgrounds = self._legends = [""] * self._count

    def _whole(self, axes: list[KeptAxes]) -> list[list[str]]:
        """Each element is a piece, so that those which recur are still stored once."""
        return [self.renderer.elements(ax.figure) for ax in axes]

    def _afresh(self, values: dict[str, Any]) -> tuple[list[KeptAxes], str]:
        axes, readout = self._new_axes(values)
        for ax, first in zip(axes, self._ranges, strict=True):
            everyone = _with_others(ax)
            # If a twin or an inset comes or goes, the others cannot be matched with the default's.
            matched = everyone if len(everyone) == len(first) else [ax]
            for one, ranges in zip(matched, first, strict=False):
                _hold_limits(one, ranges)
            self._check_limits(ax, first[0])
        _lay_out(axes)
        return axes, readout

    def _check_limits(self, ax: Axes, first: list[Range]) -> None:
        for name, before, now in zip("xy", first, _ranges(ax), strict=True):
            if now[0] == before[0] and now != before:
                raise ValueError(
                    f"The {name} limits of {self._draw.__name__} changed from {before[1:]} to "
                    f"{now[1:]}. Limits must not depend on a control: the reader should see the "
                    "curve move. Set limits that suit every frame."
                )


def _figure_of(ax: Axes) -> Figure:
    assert isinstance(ax.figure, Figure)
    return ax.figure


def _lay_out(axes: list[KeptAxes]) -> None:
    for figure in map(_figure_of, axes):
        figure.draw_without_rendering()
        figure.set_layout_engine("none")


def _with_others(ax: Axes) -> list[Axes]:
    """The axes, and then its twins, colour bars and insets."""
    return [*ax.figure.axes, *(inset for inset in ax.child_axes if isinstance(inset, Axes))]


def _ranges(ax: Axes) -> list[Range]:
    left, right = map(float, ax.get_xbound())
    bottom, top = map(float, ax.get_ybound())
    return [(ax.get_xscale(), left, right), (ax.get_yscale(), bottom, top)]


def _hold_limits(ax: Axes, first: list[Range]) -> None:
    """Limits that were left to Matplotlib stay as in the default frame, if the scale does."""
    (x_scale, left, right), (y_scale, bottom, top) = first
    if ax.get_autoscalex_on() and ax.get_xscale() == x_scale:
        ax.set_xbound(left, right)
        ax.set_autoscalex_on(False)
    if ax.get_autoscaley_on() and ax.get_yscale() == y_scale:
        ax.set_ybound(bottom, top)
        ax.set_autoscaley_on(False)


def _typeset(readout: str | None) -> str:
    """Python's number formats, with the minus sign and the spaced per cent sign of the prose."""
    signed = re.sub(r"(?<=\s)-(?=\d)", "−", readout or "")
    return re.sub(r"(?<=\d) ?%", "\N{NO-BREAK SPACE}%", signed)
