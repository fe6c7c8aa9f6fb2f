"""Putting a paper together."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ssdlib._arrays import as_count

from ..contents import CHAPTERS
from . import density, diffusion, forest, matrices, prediction, stages, stands, synthesis  # noqa: F401
from .bank import BANK, Item, Pick, Question


@dataclass(frozen=True)
class Paper:
    """The `questions` and their worked `answers`, as Markdown that also reads as plain text."""

    questions: str
    answers: str


def exam(chapters: Iterable[int | str], seed: int = 1) -> Paper:
    """Three questions on each chapter. Their numbers depend on the seed alone.

    Parameters
    ----------
    chapters
        Their numbers in the full book, or the names of their files, such as "stasis". The
        name "density-dependence" gives three more, on the first section of "Crowding" alone.
    seed
        A whole number, 0 or more.

    Examples
    --------
    >>> exam([3, "harvest"], seed=7).answers.count("## ")
    6
    """
    names, seed = dict.fromkeys(map(_name, chapters)), as_count(seed, "seed")
    if not names:
        raise ValueError("Name at least one chapter.")
    items = [drawn(question, seed) for name in names for question in BANK[name]]

    def part(title: str, side: int) -> str:
        numbered = (f"## {k}\n\n{item[side]}\n" for k, item in enumerate(items, 1))
        return "\n".join([f"# {title} {seed}\n", *numbered])

    return Paper(part("Paper", 0), part("Answers to paper", 1))


def drawn(question: Question, seed: int) -> Item:
    return question(_picker(np.random.default_rng([seed, *question.__name__.encode()])))


def _picker(rng: np.random.Generator) -> Pick:
    def pick(low: float, high: float, step: float) -> float:
        return round(low + step * int(rng.integers(round((high - low) / step) + 1)), 10)

    return pick


def _name(chapter: int | str) -> str:
    if str(chapter).isdecimal() and 1 <= int(chapter) <= len(CHAPTERS):
        return CHAPTERS[int(chapter) - 1]
    if chapter in BANK:
        return str(chapter)
    raise ValueError(
        f"There is no chapter {chapter!r}. Give a number from 1 to {len(CHAPTERS)}, or one of: "
        f"{', '.join([*CHAPTERS, density.TOPIC])}."
    )
