"""What a drawing function can say of its marks: which part they make, and which can be dragged."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from .svg import PieceRenderer

NAME = re.compile(r"[a-z][a-z0-9-]*")
GRIP = re.compile(r'<g data-handle="([^"]*)" data-at="(\S+) (\S+)"/>')


class Part(NamedTuple):
    name: str
    colour: str


PART_OF: WeakKeyDictionary[Artist, Part] = WeakKeyDictionary()


class Handle(Artist):
    """It draws nothing. It only tells the page where a control can be taken hold of."""

    def __init__(self, x: float, y: float, controls: tuple[str, ...]) -> None:
        super().__init__()
        self.place, self.controls = (x, y), controls
        self.set_in_layout(False)

    def place_on(self, renderer: PieceRenderer) -> list[float]:
        x, y = self.get_transform().transform(self.place)
        return [round(float(x), 1), round(renderer.height - float(y), 1)]

    def draw(self, renderer: Any) -> None:
        if isinstance(renderer, PieceRenderer):
            x, y = self.place_on(renderer)
            renderer.write(f'<g data-handle="{" ".join(self.controls)}" data-at="{x} {y}"/>')


def handle(ax: Axes, x: float, y: float, *controls: str) -> None:
    """Let the reader drag a point of a demo, and so set one or two of its sliders.

    A drag goes to the frame whose point is nearest to the pointer. So draw the point where this
    frame has it, and it can follow any path. In a notebook the sliders do the same job.

    Parameters
    ----------
    ax
        The axes that hold the point.
    x, y
        The point, in the units of the data.
    *controls
        The names of the arguments that dragging it sets.

    Examples
    --------
    >>> from ssdbook import Slider, demo
    >>> @demo(top=Slider("Top", [1, 2, 3], 2), alt="The bar rises.")
    ... def bar(ax, top):
    ...     "A bar that can be dragged."
    ...     ax.bar(0, top)
    ...     handle(ax, 0, top, "top")
    ...     ax.set(ylim=(0, 3))
    ...     return f"Height {top}"
    """
    if not 1 <= len(controls) <= 2:
        raise ValueError('A handle needs the names of one or two sliders: handle(ax, x, y, "age").')
    ax.add_artist(Handle(x, y, controls))


@contextmanager
def part(ax: Axes, name: str, colour: str) -> Iterator[str]:
    """Name the marks that are drawn in a `with` block, for the steps and terms of a walk-through.

    Parameters
    ----------
    ax
        The axes on which they are drawn. A part may go on in other blocks, and on other axes.
    name
        What the steps and the text call it, in small letters, digits and hyphens.
    colour
        The colour of its terms in the text. The block is given it, to draw with.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> ax = plt.gca()
    >>> with part(ax, "curve", "green") as green:
    ...     lines = ax.plot([0, 1], [0, 2], color=green)
    """
    if not NAME.fullmatch(name):
        raise ValueError(f"The part {name!r} needs a name of small letters, digits and hyphens.")
    before = set(ax.get_children())
    yield colour
    named = Part(name, to_hex(colour))
    for mark in set(ax.get_children()) - before:
        PART_OF.setdefault(mark, named)
