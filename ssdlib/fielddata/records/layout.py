"""Which column of the user's file holds what, so that a message can name a record's row."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..files.headed import Headed
from ..files.sheets import cell_text
from ..files.values import Texts, is_blank, plain
from .codes import Words

Names = str | Sequence[str] | None


@dataclass(frozen=True)
class Columns:
    """The user's names for the columns. `size` holds words if `staged`.

    A table is `of_intervals` if each row has a start and an end, as for `read_transitions`.
    """

    id: list[str]
    plot: list[str]
    size: Names
    staged: bool
    time: object = None
    status: Names = None
    census: str | None = None
    weight: Names = None
    newborn: Names = None
    measured_at: Names = None
    where: Mapping[str, Words] = field(default_factory=dict)
    of_intervals: bool = False

    @property
    def shared(self) -> list[str]:
        """The columns that have the same name at every census. Tags come first."""
        return [*self.id, *self.plot, *self.where, *filter(None, [self.census])]


@dataclass(frozen=True)
class Piece:
    """Some rows, and the columns that describe them at one census, or at all if the table is long.

    `time` is a column, or the one time of the whole census. `label` is the census's number.
    """

    table: Headed
    label: int
    size: str
    time: str
    status: str | None = None
    weight: str | None = None
    newborn: str | None = None
    measured_at: str | None = None

    def __len__(self) -> int:
        return len(self.table.rows)

    @property
    def named(self) -> list[str]:
        """The columns that it uses, apart from the time."""
        names = (self.size, self.status, self.weight, self.newborn, self.measured_at)
        return [name for name in names if name]

    @property
    def blank(self) -> NDArray[np.bool_]:
        """Whether each row has neither a size nor a status."""
        names = filter(None, (self.size, self.status))
        return np.asarray(np.all([is_blank(self.table.texts(name)) for name in names], axis=0))

    @property
    def times(self) -> Texts:
        is_a_heading = self.time != self.size and plain(self.time) in self.table.names
        if is_a_heading and not re.fullmatch(r"[\d./-]+", self.time):
            return self.table.texts(self.time)
        return np.full(len(self), self.time, dtype=object)


def tables_of(pieces: list[Piece]) -> list[Headed]:
    """Each table once, although the pieces of a wide one all share it."""
    return list(dict.fromkeys(piece.table for piece in pieces))


def stacked(pieces: list[Piece], name: str) -> Texts:
    """One column, through all the pieces."""
    return np.concatenate([piece.table.texts(name) for piece in pieces])


def listed(given: object) -> list[str]:
    """No name, one name or several, as a list of texts."""
    if given is None:
        return []
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [cell_text(given)]
    return [cell_text(item) for item in given]


def each(given: object, count: int, name: str) -> list[str | None]:
    """One entry for each of `count` censuses, from a list or from one name for them all."""
    if given is None or isinstance(given, str):
        return [given] * count
    entries: list[str | None] = [*listed(given)]
    if len(entries) != count:
        raise ValueError(
            f"{name} has {len(entries)} entries, but there are {count} censuses. Give one for each."
        )
    return entries
