"""Signs that a square table of numbers is not the stage matrix that it seems to be."""

import re
from collections.abc import Iterator

import numpy as np

from ..._arrays import FloatArray
from ..files.sheets import Sheet
from ..files.values import plain
from .formats.written import are_positions

NOT_STAGES = {"total", "totals", "grand total", "sum", "mean", "average", "dead", "death"}
FEWEST_FOR_A_MARGIN = 3  # With two stages, one entry each way is too little to judge by.
# A corner that says from/to, or "to" over the columns and "from" over the rows.
ROWS_ARE_FROM = re.compile(
    r"^[^\w\n]*(from[^\w\n]+to\b|to\b.*\n[^\w\n]*from\b)",
    re.IGNORECASE | re.MULTILINE,
)
CORNER_ROWS = 10  # Of a workbook, in which the corner is looked for.


def check_same_order(top: list[str], side: list[str]) -> None:
    across, down = list(map(_bare, top)), list(map(_bare, side))
    if not (are_positions(top) or are_positions(side)):
        for name, one, other in zip(top, across, down, strict=True):
            if one != other and one in down:
                raise ValueError(
                    f"The stage {name!r} has different places along the top and down the side. "
                    "Use one order for the rows and the columns.",
                )
    if len(top) > 2 and across[:-1] == down[:-1] and across[-1][:1] != down[-1][:1]:
        raise ValueError(
            f"The last column is {top[-1]!r}, but the last row is {side[-1]!r}. If they are one "
            "stage, name them alike. If they are not stages, remove them.",
        )


def _bare(name: str) -> str:
    """A name without what R changes in a heading, where "> 5 cm" becomes "X..5.cm"."""
    return re.sub(r"\W", "", plain(re.sub(r"^X(?=[\d.])", "", name)))


def check_are_stages(names: list[str], source: str) -> None:
    for name in names:
        if plain(name) in NOT_STAGES:
            raise ValueError(
                f"{name!r} in {source} is not a stage of life. Remove its row and its column.",
            )


def sample_sizes(matrix: FloatArray, names: list[str], source: str) -> Iterator[str]:
    """A first or last row and column of counts, beside rates. If the counts agree, it is refused.

    No real stage both gets several individuals from every other and gives several to every other.
    """
    if len(matrix) < FEWEST_FOR_A_MARGIN:
        return
    for k in (len(matrix) - 1, 0):
        others = np.arange(len(matrix)) != k
        row, column, corner = matrix[k, others], matrix[others, k], matrix[k, k]
        margins = np.concatenate([row, column])
        rates = np.nan_to_num(matrix[others][:, others])
        if (margins != margins.round()).any() or (rates == rates.round()).all():
            continue
        repeated = np.array_equal(row, column) and (row > 1).sum() > 1
        if not repeated and not (margins > 1).all():
            continue
        name = f" ({names[k]!r})" if names else ""
        finding = (
            f"Row {k + 1} and column {k + 1}{name} of the matrix in {source} hold whole numbers "
            "that look like sample sizes, not rates. If they are not a stage, remove them."
        )
        if repeated or np.isnan(corner) or corner in (row.sum(), column.sum()):
            raise ValueError(f"{finding} If they are, give the numbers to StageMatrix directly.")
        yield finding


def totals(matrix: FloatArray, source: str) -> Iterator[str]:
    def ends_in_sums(rows: FloatArray) -> bool:
        return bool(rows[-1].any() and np.allclose(rows[-1], rows[:-1].sum(axis=0)))

    if len(matrix) >= FEWEST_FOR_A_MARGIN and ends_in_sums(matrix) and ends_in_sums(matrix.T):
        yield (
            f"The last row and column of {source} are the sums of the others. "
            "If they are totals and not a stage, remove them."
        )


def transposed(sheet: Sheet) -> Iterator[str]:
    text = sheet.text or "\n".join(map(",".join, sheet.cells.head(CORNER_ROWS).to_numpy()))
    if ROWS_ARE_FROM.search(text):
        yield (
            f"The corner of {sheet.name} suggests that rows are 'from'. Columns were taken as "
            "'from': if that is wrong, transpose the table."
        )


def garbled_names(names: list[str], sheet: Sheet) -> Iterator[str]:
    if sheet.guessed_encoding and not "".join(names).isascii():
        yield (
            f"{sheet.name} does not say how its accents are encoded, so it was read as "
            f"{sheet.guessed_encoding}, giving the stages {names}. If they look wrong, give "
            "encoding=."
        )
