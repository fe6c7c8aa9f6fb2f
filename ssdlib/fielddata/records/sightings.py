"""One row for each sighting: who was seen, where, when, and in what state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._arrays import FloatArray
from ..files.values import Texts, distinct
from .layout import Columns, Piece, each

Numbers = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Records:
    """The index of `rows` counts through the `pieces`, so that a message can name a record's row.

    `columns.py` says what each of its columns is.
    """

    rows: pd.DataFrame
    pieces: list[Piece]
    columns: Columns
    tags: Texts
    plots: Texts
    stages: list[str]
    unit: str

    def place(self, i: int) -> str:
        return place_in(self.pieces, i)

    def name(self, i: int) -> str:
        """The individual of record i, in words."""
        tag = ("tag " if self.columns.id else "") + str(self.tags[self.rows.who[i]])
        return f"{tag} in plot {self.plots[self.rows['plot'][i]]}" if self.columns.plot else tag

    def numbers(self, names: object, role: str) -> FloatArray:
        """Another column of the file, or one for each census, for every record."""
        named = zip(self.pieces, each(names, len(self.pieces), role), strict=True)
        return np.concatenate([piece.table.numbers(str(name)) for piece, name in named])

    def unused(self) -> list[str]:
        """The headings that every piece has, once, and that no argument names."""
        given = [name for piece in self.pieces for name in (*piece.named, piece.time)]
        used = set(distinct(np.array([*given, *self.columns.shared], dtype=object))[1])
        tables = [piece.table for piece in self.pieces]
        return [
            heading
            for heading, name in zip(tables[0].shown, filter(None, tables[0].names), strict=False)
            if name not in used and all(table.names.count(name) == 1 for table in tables)
        ]


def place_in(pieces: list[Piece], i: int) -> str:
    for piece in pieces:
        if i < len(piece):
            return f"Row {piece.table.rows.index[i]} of {piece.table.sheet.name}"
        i -= len(piece)
    raise IndexError(i)
