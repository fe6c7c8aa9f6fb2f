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
    1: Place("stages", (), 2, 0),
    2: Place("long run", (1,), 1, 1),
    3: Place("stasis", (2,), 1, 2),
    4: Place("sensitivity", (3,), 0.2, 3),
    5: Place("census", (3,), 1.4, 3),
    6: Place("diffusion", (1,), 3, 1),
    7: Place("jumps", (6,), 4, 2),
    8: Place("moments", (6, 7), 4, 3),
    9: Place("flux", (6,), 2.7, 2),
    10: Place("shape", (9,), 2.7, 3),
    11: Place("beta", (10,), 2.7, 4),
    12: Place("basal area", (11, 4), 0.2, 5),
    13: Place("estimation", (11, 5), 1.9, 5),
    14: Place("experiment", (13,), 1.3, 6),
    15: Place("four models", (3, 6, 11, 13), 2.7, 6),
    16: Place("own data", (5, 8, 13, 15), 4, 7),
    17: Place("ages", (3,), 0.9, 8.2),
    18: Place("integral", (4, 5), 2.3, 8.2),
    19: Place("extinction", (4, 6, 5), 3.7, 8.2),
    20: Place("curves", (12, 13), 0.9, 9.05),
    21: Place("crowding", (9, 12, 20), 2.3, 9.05),
    22: Place("harvest", (15, 21), 3.7, 9.05),
    23: Place("memory", (3, 6, 10), 0.9, 9.9),
    24: Place("comparing", (4, 5), 2.3, 9.9),
    25: Place("forecast", (5, 9), 3.7, 9.9),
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
CORE_WIDTH, ELECTIVE_WIDTH, HEIGHT = 1.1, 1.3, 0.68  # Of a chapter's box.


def all_needs(chapter: int) -> set[int]:
    return {one for need in PLACES[chapter].needs for one in {need, *all_needs(need)}}


def nearest_needs(chapter: int) -> list[int]:
    """Those that are not already needed by another of its needs."""
    needs = PLACES[chapter].needs
    return sorted(set(needs).difference(*map(all_needs, needs)))


def draw_map(ax: Axes, route: list[int]) -> None:
    """The core as a graph, and under it the electives. Those on the route are outlined."""
    for number, place in PLACES.items():
        if number in CORE:
            words, width = f"{number}\n{place.name}", CORE_WIDTH
            for need in nearest_needs(number):
                across = [PLACES[need].across, place.across]
                down = [PLACES[need].down + HEIGHT / 2, place.down - HEIGHT / 2]
                ax.plot(across, down, color=MUTED, lw=0.9, zorder=1)
        else:
            needs = ", ".join(map(str, nearest_needs(number)))
            words, width = f"{number} {place.name}\nafter {needs}", ELECTIVE_WIDTH
        taken = number in route
        corner = place.across - width / 2, place.down - HEIGHT / 2
        edge = MODEL if taken else "none"
        ax.add_patch(Rectangle(corner, width, HEIGHT, fc=FAINT, ec=edge, lw=1.6, zorder=2))
        colour = INK if taken else MUTED
        ax.text(place.across, place.down, words, ha="center", va="center", size=9, color=colour)
    for first, part in [(17, "V"), (20, "VI"), (23, "VII")]:
        ax.text(0.1, PLACES[first].down, part, ha="right", va="center", size=9, color=INK)
    ax.text(-0.35, 7.55, "Electives, by part", va="center", size=9, color=INK)
    ax.set(xlim=(-0.4, 4.6), ylim=(10.3, -0.4))
    ax.set_axis_off()
