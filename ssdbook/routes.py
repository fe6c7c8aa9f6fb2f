"""What each chapter needs, the routes through the book, and the front page's map of them.

"For instructors" gives the same needs and syllabuses in words, and a test keeps the two alike.
"""

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ssdlib.plots import FAINT, INK, MODEL, MUTED


class Place(NamedTuple):
    name: str
    needs: tuple[int, ...]
    across: float
    down: float


PLACES = {
    1: Place("stages", (), 3, 0),
    2: Place("long run", (1,), 2.5, 1),
    3: Place("stasis", (2,), 2.5, 2),
    4: Place("sensitivity", (3,), 0, 3),
    5: Place("census", (3,), 2, 3),
    6: Place("diffusion", (1,), 3.5, 1),
    7: Place("jumps", (6,), 4, 3),
    8: Place("moments", (6, 7), 4, 7),
    9: Place("flux", (6,), 1.5, 2),
    10: Place("shape", (9,), 3, 3),
    11: Place("beta", (10,), 0.5, 5),
    12: Place("basal area", (11, 4), 0, 6),
    13: Place("estimation", (11, 5), 3.5, 6),
    14: Place("experiment", (13,), 3, 7),
    15: Place("four models", (3, 6, 11, 13), 3.5, 8),
    16: Place("own data", (5, 8, 13, 15), 4, 9),
    17: Place("ages", (3,), 1, 3),
    18: Place("integral", (4, 5), 0.5, 4),
    19: Place("extinction", (4, 6, 5), 3.5, 4),
    20: Place("curves", (12, 13), 2, 7),
    21: Place("crowding", (9, 12, 20), 2.25, 8),
    22: Place("harvest", (15, 21), 3, 9),
    23: Place("memory", (3, 6, 10), 2.5, 6),
    24: Place("comparing", (4, 5), 0, 8),
    25: Place("forecast", (5, 9), 1.5, 6),
}
CORE = range(1, 17)
ROUTES = {
    "The core course": [*CORE],
    "Population ecology": [1, 2, 3, 21, 4, 5, 18, 6, 7, 17, 19, 9, 10, 11, 13, 15, 8, 16, 24, 25],
    "Forest biometrics": [
        *range(1, 5),
        6,
        7,
        9,
        10,
        11,
        12,
        5,
        13,
        14,
        15,
        23,
        8,
        16,
        20,
        21,
        22,
        25,
    ],
    "Mathematical biology": [
        1,
        2,
        3,
        17,
        4,
        5,
        6,
        7,
        8,
        9,
        18,
        19,
        10,
        11,
        12,
        13,
        15,
        23,
        20,
        21,
        22,
    ],
}
WIDTH, HEIGHT = 0.94, 0.62  # Of a chapter's box.


def all_needs(chapter: int) -> set[int]:
    return {one for need in PLACES[chapter].needs for one in {need, *all_needs(need)}}


def draw_map(ax: Axes, route: list[int]) -> None:
    """Every chapter, with lines down to those on the route from what they need."""
    for number, place in PLACES.items():
        taken = number in route
        implied = {one for need in place.needs for one in all_needs(need)}
        for need in set(place.needs) - implied if taken else ():
            if need in route:
                across = [PLACES[need].across, place.across]
                down = [PLACES[need].down + HEIGHT / 2, place.down - HEIGHT / 2]
                ax.plot(across, down, color=MODEL, lw=0.8, zorder=1)
        corner = place.across - WIDTH / 2, place.down - HEIGHT / 2
        box = Rectangle(corner, WIDTH, HEIGHT, facecolor=FAINT, zorder=2)
        box.set(edgecolor=MODEL if taken else "none", linewidth=1.6)
        box.set(linestyle="-" if number in CORE else (0, (2, 1)))
        ax.add_patch(box)
        words = f"{number}\n{place.name}"
        colour = INK if taken else MUTED
        ax.text(place.across, place.down, words, ha="center", va="center", size=8, color=colour)
    ax.set(xlim=(-0.52, 4.52), ylim=(10.4, -0.4))
    ax.set_axis_off()
