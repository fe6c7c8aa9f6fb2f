"""What the words of a census mean."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ..files.sheets import cell_text
from ..files.values import code, plain

Words = object | Iterable[object]

# The state of a record. A BLANK one says nothing. An UNCHOSEN one belongs to an individual that
# `where` left out, and shows only that its plot was visited.
ALIVE, DEAD, CUT, MISSING, UNBORN, BLANK, UNCHOSEN = range(7)

USUAL_WORDS = {"alive": ALIVE, "dead": DEAD, "missing": MISSING}
YES = {"true", "t", "1", "yes", "y", "x"}
NO = {"false", "f", "0", "no", "n"}


@dataclass(frozen=True)
class Codes:
    """The user's words for each state, and what it means when an individual has no record."""

    alive: Words = ()
    dead: Words = ()
    cut: Words = ()
    missing: Words = ()
    not_recruited: Words = ()
    absent: str = "unknown"

    def __post_init__(self) -> None:
        if self.absent not in ("unknown", "dead"):
            raise ValueError(f'absent must be "unknown" or "dead", not {self.absent!r}.')

    @cached_property
    def meanings(self) -> dict[str, int]:
        """The state that each tidied word stands for."""
        given = {ALIVE: self.alive, DEAD: self.dead, CUT: self.cut, MISSING: self.missing}
        meanings: dict[str, int] = {}
        for state, listed in (given | {UNBORN: self.not_recruited}).items():
            for word in words(listed):
                if meanings.setdefault(word, state) != state:
                    raise ValueError(
                        f"The status {word!r} is given two meanings. List it only once."
                    )
        return USUAL_WORDS | meanings

    def meaning(self, state: int) -> set[str]:
        return {word for word, meant in self.meanings.items() if meant == state}


def words(given: Words) -> set[str]:
    """One word or several, tidied as a file's cells are."""
    if given is None:
        return set()
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return {code(plain(cell_text(word))) for word in (given if several else [given])}  # type: ignore[attr-defined]
