"""Axes that keep their scenery from frame to frame, and notice when a frame wants other scenery.

The marks are the lines, patches and texts that a drawing function adds. The scenery is the rest:
ticks, scales, labels, titles and the legend. It takes far longer to make than the marks do.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.container import Container
from matplotlib.legend import Legend
from matplotlib.spines import Spine
from matplotlib.text import Text
from matplotlib.ticker import Locator

# The methods of an axes that make scenery, or hand it out to be changed.
SCENERY_METHODS = (
    *("legend", "set_title", "set_xlabel", "set_ylabel"),
    *("set_xticks", "set_xticklabels", "get_xticklabels"),
    *("set_yticks", "set_yticklabels", "get_yticklabels"),
    *("minorticks_on", "minorticks_off", "tick_params", "ticklabel_format", "locator_params"),
    *("set_xscale", "set_yscale", "invert_xaxis", "invert_yaxis", "set_aspect", "set_box_aspect"),
    *("grid", "set_facecolor", "set_frame_on", "set_axis_on", "set_axis_off"),
)
# What a legend's key copies from a mark.
KEY_PROPERTIES = ("label", "color", "facecolor", "edgecolor", "linestyle", "linewidth", "marker")


class SceneryChanged(Exception):
    """This frame cannot be drawn on the first frame's scenery."""


class KeptAxes(Axes):
    """The first frame's calls for scenery are made. Later frames' are only compared with them."""

    _calls: list[tuple[object, Any]] | None = None  # None, unless a frame is being drawn.
    _first_calls: list[tuple[object, Any]] | None = None

    def set(self, **properties: Any) -> Any:
        """Defined only because Matplotlib is slow to generate it for a subclass."""
        return super().set(**properties)

    def begin_frame(self) -> None:
        self._calls = []
        self._tickers = self._current_tickers()
        self._tickers_given: list[tuple[Any, Any]] = []

    def end_frame(self) -> None:
        self._note_tickers()
        self._last_calls = self._calls or []
        self._calls = None

    def keep_scenery(self) -> None:
        """Call this after the first frame, once the figure has been laid out."""
        self._first_calls = self._last_calls
        self._first_scenery = self._scenery()
        self.set_autoscale_on(False)

    def check_scenery(self) -> None:
        if self._scenery() != self._first_scenery:
            raise SceneryChanged

    def marks(self) -> list[Artist]:
        shapes = [*self.collections, *self.patches, *self.lines, *self.images]
        return [*shapes, *self.artists, *self.texts]

    def clear_marks(self) -> None:
        for mark in self.marks():
            mark.remove()
        self.containers.clear()

    def is_plain(self) -> bool:
        """Whether the figure has only these axes, with no inset, table or second legend."""
        alone = self.figure.get_children() == [self.figure.patch, self]
        more_legends = any(isinstance(artist, Legend) for artist in self.artists)
        return alone and not (self.child_axes or self.tables or more_legends)

    def _call(self, name: str, args: tuple[Any, ...], options: dict[str, Any]) -> Any:
        method = getattr(super(), name)
        calls = self._calls
        if calls is None:
            return method(*args, **options)
        args = tuple(map(_reusable, args))
        options = {key: _reusable(value) for key, value in options.items()}
        keys = self._legend_keys(args, options) if name == "legend" else None
        request = _described([name, args, options, keys])
        self._note_tickers()
        if self._first_calls is None:
            self._calls = None  # What Matplotlib calls on its own behalf will not be repeated.
            try:
                result = method(*args, **options)
            finally:
                self._calls = calls
            self._tickers = self._current_tickers()
        elif len(calls) < len(self._first_calls) and self._first_calls[len(calls)][0] == request:
            result = self._first_calls[len(calls)][1]
        else:
            raise SceneryChanged
        calls.append((request, result))
        return result

    def _legend_keys(self, args: tuple[Any, ...], options: dict[str, Any]) -> object:
        """The marks that a legend would find for itself."""
        if len(args) == 2 or "handles" in options:
            return None
        if args or "labels" in options:
            return self.marks()
        return self.get_legend_handles_labels()

    def _current_tickers(self) -> list[tuple[Any, Any]]:
        return [
            (axis, ticker)
            for axis in (self.xaxis, self.yaxis)
            for ticker in (
                axis.get_major_locator(),
                axis.get_major_formatter(),
                axis.get_minor_locator(),
                axis.get_minor_formatter(),
            )
        ]

    def _note_tickers(self) -> None:
        """Locators and formatters can be given straight to an axis, with no call to the axes."""
        tickers = self._current_tickers()
        self._tickers_given += [pair for pair in tickers if pair not in self._tickers]
        self._tickers = tickers

    def _scenery(self) -> object:
        """What a frame may have changed by other means than the calls that are compared."""
        # Names and dates bring their own tickers, once, and a new name then changes their ticks.
        tickers = [pair for pair in self._tickers_given if not pair[0].have_units()]
        tickers += [pair for pair in self._tickers if pair[0].have_units()]
        ticks = [
            ticker() if isinstance(ticker, Locator) else ticker.format_ticks(axis.get_ticklocs())
            for axis, ticker in tickers
        ]
        results = [result for _, result in self._last_calls]
        fixtures = [self.title, self.xaxis.label, self.yaxis.label, *self.spines.values()]
        shown = [self.get_visible(), self.xaxis.get_visible(), self.yaxis.get_visible()]
        colours = [self.get_facecolor(), self.figure.get_facecolor()]
        limits = [self.get_xlim(), self.get_ylim()]
        return _described([ticks, results, fixtures, self.get_legend()]), shown, colours, limits


def _compared(name: str) -> Callable[..., Any]:
    def method(self: KeptAxes, *args: Any, **options: Any) -> Any:
        return self._call(name, args, options)

    method.__doc__ = getattr(Axes, name).__doc__
    return method


for _name in SCENERY_METHODS:
    setattr(KeptAxes, _name, _compared(_name))


def _reusable(value: Any) -> Any:
    return list(value) if isinstance(value, Iterator) else value


def _described(value: Any) -> Any:
    """A copy in plain values, which is equal to another if the two would look alike."""
    if value is None or isinstance(value, str | float | int):
        return value
    if isinstance(value, Container):  # Bars, for which a legend shows the first.
        return _described([value.get_label(), value.get_children()[:1]])
    if isinstance(value, list | tuple):
        return [_described(item) for item in value]
    if isinstance(value, Artist):
        return _described(_look(value))
    if isinstance(value, Mapping):
        return {key: _described(item) for key, item in value.items()}
    return value.tolist() if hasattr(value, "tolist") else value


def _look(artist: Artist) -> list[Any]:
    look: list[Any] = [artist.get_visible(), artist.get_alpha()]
    if isinstance(artist, Text):
        font = [artist.get_fontsize(), artist.get_fontweight(), artist.get_rotation()]
        return [*look, artist.get_text(), artist.get_color(), *font]
    if isinstance(artist, Spine):
        return [*look, artist.get_edgecolor(), artist.get_linewidth()]
    if isinstance(artist, Legend):
        return [*look, artist.get_title(), *artist.get_texts()]
    getters = (getattr(artist, f"get_{name}", None) for name in KEY_PROPERTIES)
    return [*look, *(getter() for getter in getters if getter)]
