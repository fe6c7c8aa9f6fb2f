"""Putting a paper together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ssdlib._arrays import as_count

from ..contents import CHAPTERS
from . import density, diffusion, forest, matrices, prediction, stages, stands, synthesis  # noqa: F401
from .bank import BANK, Item, Pick, Question
from .marking import ANSWER, MARKS_FOR_EACH, scheme

VERSIONS = "ABCDEF"
MOST_DRAWS = 2000


@dataclass(frozen=True)
class Paper:
    """The `questions` and their worked `answers`, as Markdown that also reads as plain text."""

    questions: str
    answers: str


def exam(chapters: Iterable[int | str], seed: int = 1, versions: int = 1) -> Paper:
    """Three questions on each chapter. Their numbers depend on the seed alone.

    Parameters
    ----------
    chapters
        Their numbers in the full book, or the names of their files, such as "stasis". The
        name "density-dependence" gives three more, on the first section of "Crowding" alone.
    seed
        A whole number, 0 or more. It is printed on the answers, but not on the questions.
    versions
        How many papers, up to six. No question has the same numbers or answers in two of them.
        The first is the one that the seed gives alone.

    Examples
    --------
    >>> exam([3, "harvest"], seed=7).answers.count("## ")
    6
    """
    names, seed = dict.fromkeys(map(_name, chapters)), as_count(seed, "seed")
    if not names:
        raise ValueError("Name at least one chapter.")
    versions = as_count(versions, "versions", least=1, most=len(VERSIONS))
    chosen = [question for name in names for question in BANK[name]]
    by_question = [_unlike(question, seed, versions) for question in chosen]
    questions, answers = [], []
    for letter, items in zip(VERSIONS, zip(*by_question, strict=True), strict=False):
        version = f", version {letter}" if versions > 1 else ""
        schemes = list(map(scheme, chosen, items))
        questions.append(_questions(items, schemes, version))
        answers.append(_answers(items, schemes, f"{seed}{version}"))
    return Paper("\n".join(questions), "\n".join(answers))


def drawn(question: Question, seed: int, *again: int) -> Item:
    return question(_picker(np.random.default_rng([seed, *question.__name__.encode(), *again])))


def _unlike(question: Question, seed: int, count: int) -> list[Item]:
    """Draws that share none of their answers or, failing that, at least not all of them."""
    items = [drawn(question, seed)]
    for unlike in (all, any):
        for again in range(1, MOST_DRAWS):
            if len(items) == count:
                return items
            item = drawn(question, seed, again)
            own, others = ANSWER.findall(item[1]), (ANSWER.findall(one[1]) for one in items)
            if all(unlike(map(str.__ne__, own, other)) for other in others):
                items.append(item)
    raise ValueError(
        f"One question has only {len(items)} different answers. Ask for fewer versions."
    )


def _questions(items: Sequence[Item], schemes: list[list[str]], version: str) -> str:
    marks = [MARKS_FOR_EACH * len(parts) for parts in schemes]
    top = (
        f"# Examination{version}\n\nName: {'.' * 60}\n\nAnswer every question, and show your "
        f"working. You may use a calculator. There are {sum(marks)} marks in all.\n"
    )
    parts = (f"## {k}\n\n{item[0]} ({marks[k - 1]} marks)\n" for k, item in enumerate(items, 1))
    return "\n".join([top, *parts])


def _answers(items: Sequence[Item], schemes: list[list[str]], paper: str) -> str:
    marks = [f"Marks: {'; '.join(parts)}." for parts in schemes]
    top = (
        f"# Answers to paper {paper}\n\nAllow for rounding. A wrong number loses its own mark, but "
        "not those of later answers that follow rightly from it.\n"
    )
    parts = (f"## {k}\n\n{item[1]}\n\n{marks[k - 1]}\n" for k, item in enumerate(items, 1))
    return "\n".join([top, *parts])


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
