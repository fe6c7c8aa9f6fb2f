"""How long, wide and many-file censuses become one list of rows, and which of those are chosen."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..files.headed import Headed
from ..files.sheets import Sheet
from ..files.values import Texts, code, distinct, plain
from ..records.codes import Words, words
from ..records.layout import Columns, Piece, each, listed, stacked, tables_of

CHANGEABLE = 0.2  # Even a species' name is corrected now and then, but in far fewer rows than this.


def lay_out(sheets: list[Sheet], columns: Columns) -> list[Piece]:
    """One piece for a long table, and otherwise one for each census."""
    time, wide = columns.time, not isinstance(columns.size, str)
    if wide and len(sheets) > 1:
        raise ValueError("Give either several files or several size columns, not both.")
    count = len(listed(columns.size)) if wide else len(sheets)
    if time is None and wide and count:
        time = _years_in([plain(name) for name in listed(columns.size)])
    if time is None or not count:
        raise ValueError(
            "Give time=, and size= or stage=: "
            "a column's name for each, or a list with one entry for each census."
        )
    if wide and (isinstance(time, str) or isinstance(columns.status, str)):
        raise ValueError(
            "With one size column for each census, "
            "time and status must be lists of the same length."
        )
    roles = ("size", "status", "weight", "newborn", "measured_at")
    named = [each(getattr(columns, role), count, role) for role in roles]
    if wide:
        wanted = [name for names in named for name in names if name]
        tables = [Headed(sheets[0], [*columns.shared, *wanted])] * count
    else:
        dated = [time] if isinstance(time, str) else []
        tables = [
            Headed(sheet, [*columns.shared, *filter(None, names), *dated])
            for sheet, *names in zip(sheets, *named, strict=True)
        ]
    described = zip(tables, each(time, count, "time"), *named, strict=True)
    return [
        Piece(table, label, str(size), str(when), *others)
        for label, (table, when, size, *others) in enumerate(described)
    ]


def select(pieces: list[Piece], where: Mapping[str, Words]) -> tuple[list[Piece], list[Piece]]:
    """The rows that `where` chooses, and the rest."""
    parts = {}
    for table in tables_of(pieces):
        chosen = np.ones(len(table.rows), dtype=bool)
        for name, wanted in where.items():
            codes, texts = distinct(table.texts(name))
            chosen &= np.isin(list(map(code, texts)), list(words(wanted)))[codes]
        parts[table] = table.only(chosen), table.only(~chosen)
    kept, rest = ([replace(one, table=parts[one.table][k]) for one in pieces] for k in (0, 1))
    if not sum(map(len, kept)):
        raise ValueError(
            "There are no rows to read. "
            "Check that the table has some, and that where= matches them."
        )
    return kept, rest


def choices_of_time(pieces: list[Piece], columns: Columns) -> dict[str, Words]:
    """The part of `where` that chooses among visits: its columns vary within an individual."""
    pieces, found = once_each(pieces), {}
    for name, wanted in columns.where.items():
        rows = pd.DataFrame({"tag": tags_in(pieces, columns), "value": stacked(pieces, name)})
        repeats = rows.tag.duplicated()
        changes = repeats & ~rows.duplicated()
        is_the_time = plain(name) in (plain(pieces[0].time), plain(columns.census or ""))
        if is_the_time or changes.sum() > CHANGEABLE * repeats.sum():
            found[name] = wanted
    return found


def once_each(pieces: list[Piece]) -> list[Piece]:
    """One piece for each table."""
    return pieces[: len(tables_of(pieces))]


def tags_in(pieces: list[Piece], columns: Columns) -> Texts:
    """Each row's plot and tag, as one text."""
    tags, *more = (stacked(pieces, name) for name in (*columns.plot, *columns.id))
    for part in more:
        tags = tags + "/" + part
    return tags


def _years_in(names: list[str]) -> list[str]:
    """The year in each name, if they differ in nothing else, as "Oct 2015" and "Apr 2016" do."""
    parts = [re.split(r"(?<!\d)([12]\d{3})(?!\d)", name) for name in names]
    if all(len(part) == 3 for part in parts):
        remainders = {re.sub(r"[\W_]", "", before + after) for before, _, after in parts}
        if len(remainders) == 1:
            return [year for _, year, _ in parts]
    raise ValueError(
        f"The times cannot safely be read from the names {names}, which must differ only in their "
        "years. Give time= as a list, with the year or date of each."
    )
