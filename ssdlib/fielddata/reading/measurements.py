"""From the cells of one piece of a census to states, sizes, weights and marks."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._arrays import FloatArray
from ..files.strays import naming_stray_rows
from ..files.values import NO_VALUE, NUMBER, Texts, code, distinct, is_blank, looks_numeric
from ..records.codes import ALIVE, BLANK, MISSING, NO, YES, Codes
from ..records.layout import Piece, tables_of

UNKNOWN_WORD = -1
SAY_WHAT_IT_MEANS = "Say what it means, with alive=, dead=, cut=, missing= or not_recruited=."
IF_NO_VALUE = "If it is a code for no value, give it as missing=."
NINES = (-9, -9.9, -9.99, -9.999)  # Codes for no value that are small enough to be logarithms.
LARGEST_LOGARITHM = 15  # That of three million, which is beyond sizes in any usual unit.
MOST_CODES = 2  # With more negative numbers than this in one column, they are measurements.
NAMED_AS_LOGARITHM = re.compile(r"(?<![a-z])(log|ln)", re.IGNORECASE)


def read_cells(
    pieces: list[Piece], codes: Codes, staged: bool, no_size: set[str] | None = None
) -> pd.DataFrame:
    """A row for each record: its state, its size or stage, and whether it is `silent` on both."""
    no_size = no_size or words_for_no_size(pieces, codes)
    with naming_stray_rows(tables_of(pieces)):
        frames = [_read_piece(piece, codes, staged, no_size) for piece in pieces]
    return pd.concat(frames, ignore_index=True)


def _read_piece(piece: Piece, codes: Codes, staged: bool, no_size: set[str]) -> pd.DataFrame:
    states, silent = _states(piece, codes)
    # Whatever is written as the size of the dead or the missing, it is not a size.
    cells = piece.table.texts(piece.size)
    measured = (states == ALIVE) & ~holds(cells, no_size | NO_VALUE)
    cells = np.where(measured, cells, "")
    frame: dict[str, np.ndarray] = {"state": states, "silent": silent}
    frame["size"] = cells if staged else _sizes(piece, cells, codes)
    if piece.weight:
        frame["weight"] = _weights(piece, piece.weight, states == ALIVE, measured)
    if piece.newborn:
        frame["newborn"] = marks(piece, piece.newborn)
    if piece.measured_at:
        frame["height"] = piece.table.texts(piece.measured_at)
    return pd.DataFrame(frame)


def words_for_no_size(pieces: list[Piece], codes: Codes) -> set[str]:
    """The words that mean "not measured" when they stand in place of a size.

    Where statuses are numbers, the 9 of `missing=9` is one of them, and a size of 9 is a size.
    """
    found = {word for word in codes.meaning(ALIVE) | codes.meaning(MISSING) if not _is_size(word)}
    if numeric := codes.meaning(MISSING) - found:
        statuses = (distinct(one.table.texts(one.status))[1] for one in pieces if one.status)
        if not any(looks_numeric(status) for texts in statuses for status in texts):
            return found | numeric
    return found


def marks(piece: Piece, name: str) -> NDArray[np.bool_]:
    """A column of yes and no. A blank is a no."""
    cells = piece.table.texts(name)
    advice = "Write TRUE, 1, yes or x for a true birth, and FALSE, 0, no or nothing for the rest."
    refuse(piece, name, ~holds(cells, YES | NO | NO_VALUE), advice)
    return holds(cells, YES)


def number_the_heights(cells: Texts, alive: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The same number for records that were measured at the same point, however it is written.

    A blank is the usual point: the one that is mostly written, or else one that never is.
    """
    codes, texts = distinct(cells)
    texts = ["" if text in NO_VALUE else text.replace(",", ".") for text in texts]
    keys = [repr(float(text)) if NUMBER.fullmatch(text) else text for text in texts]
    points, names = pd.factorize(np.array(keys, dtype=object))
    heights = points[codes]
    counts = np.bincount(heights[alive], minlength=len(names)) * (names != "")
    if counts.max() > alive.sum() / 4:
        heights[(names == "")[heights]] = counts.argmax()
    return heights


def refuse(piece: Piece, name: str, wrong: NDArray[np.bool_], fault: str) -> None:
    """Raise at the first `wrong` row, quoting its cell in the column `name`, and its status."""
    if not wrong.any():
        return
    table, i = piece.table, int(wrong.argmax())
    status = f", and the status {table.texts(piece.status)[i].strip()!r}" if piece.status else ""
    raise ValueError(
        f"Row {table.rows.index[i]} of {table.sheet.name} has {table.texts(name)[i].strip()!r} "
        f"for {name!r}{status}. {fault}"
    )


def _states(piece: Piece, codes: Codes) -> tuple[NDArray[np.int_], NDArray[np.bool_]]:
    meanings = codes.meanings
    which, texts = distinct(piece.table.texts(piece.status or piece.size))
    silent = np.array([text in NO_VALUE for text in texts], dtype=bool)[which]
    unlisted = UNKNOWN_WORD if piece.status else ALIVE
    # With a column that flags only the dead, any way of writing a blank means alive.
    blank = ALIVE if piece.status and meanings.get("") == ALIVE else BLANK
    known = [meanings.get(code(text), blank if text in NO_VALUE else unlisted) for text in texts]
    states = np.array(known, dtype=int)[which]
    if piece.status:
        fault = f"That status is not known. {_words_to_add(texts) or SAY_WHAT_IT_MEANS}"
        refuse(piece, piece.size, states == UNKNOWN_WORD, fault)
        silent[silent] = is_blank(piece.table.texts(piece.size)[silent])
        fault = f'A size needs a status. {SAY_WHAT_IT_MEANS} For a blank one, list "".'
        refuse(piece, piece.size, (states == BLANK) & ~silent, fault)
        states[silent & (states == ALIVE)] = BLANK  # No flag and no size is no record.
    return states, silent


def _words_to_add(statuses: Iterable[str]) -> str:
    """A column of yes and no could say who is alive, or who is dead, so the reader must choose."""
    words = {code(text) for text in statuses} - NO_VALUE
    if not words <= YES | NO or len(words & YES) > 1 or len(words & NO) > 1:
        return ""
    yes, no = min(words & YES, default="true").upper(), min(words & NO, default="false").upper()
    return (
        f'If {yes} means alive, add alive="{yes}", dead="{no}". '
        f'If it means dead, add alive="{no}", dead="{yes}".'
    )


def _sizes(piece: Piece, cells: Texts, codes: Codes) -> FloatArray:
    sample = [cell for cell in cells[:200] if cell]
    if sample and not any(map(looks_numeric, sample)):
        advice = "If the column holds the names of stages, give it as stage= in place of size=."
    elif piece.status:
        advice = f"Correct it. {IF_NO_VALUE}"
    else:
        advice = f"Correct it, or say what it means, with dead= or cut=. {IF_NO_VALUE}"
    sizes = piece.table.numbers(piece.size, cells, advice)
    if (sizes < 0).any():
        _refuse_negative_sizes(piece, sizes)
    refuse(piece, piece.size, np.isinf(sizes), "That is too large to be a size. Correct it.")
    if not piece.status and "0" not in codes.meanings:
        fault = 'That may be a size or a code for death. Say which, with alive="0" or dead="0".'
        refuse(piece, piece.size, sizes == 0, fault)
    return sizes


def _refuse_negative_sizes(piece: Piece, sizes: FloatArray) -> None:
    """Codes come first, since undoing a logarithm would turn -999 into a size of 0."""
    fault = "A size cannot be negative."
    is_code = np.isin(sizes, NINES) | (sizes < -LARGEST_LOGARITHM)
    refuse(piece, piece.size, is_code, f"{fault} {IF_NO_VALUE}")
    negatives = np.unique(sizes[sizes < 0])
    are_measured = len(negatives) > MOST_CODES or (negatives % 1 != 0).any()
    are_small = np.nanmax(sizes) <= LARGEST_LOGARITHM
    if are_small and (are_measured or NAMED_AS_LOGARITHM.search(piece.size)):
        advice = (
            "Are these logarithms? If so, turn every column of sizes back into sizes as measured, "
            "with np.exp(x), or 10**x for base 10. If not, correct it."
        )
    else:
        advice = f"Correct it. {IF_NO_VALUE}"
    refuse(piece, piece.size, sizes < 0, f"{fault} {advice}")


def _weights(
    piece: Piece, name: str, alive: NDArray[np.bool_], measured: NDArray[np.bool_]
) -> FloatArray:
    weights = piece.table.numbers(name, np.where(alive, piece.table.texts(name), ""))
    wrong = (weights < 0) | np.isinf(weights) | (measured & np.isnan(weights))
    fault = "Give the number of individuals that it stands for, or 0 to leave it out."
    refuse(piece, name, wrong, fault)
    return weights


def _is_size(word: str) -> bool:
    return looks_numeric(word) and not word.startswith("-")


def holds(cells: Texts, wanted: set[str]) -> NDArray[np.bool_]:
    codes, texts = distinct(cells)
    return np.array([code(text) in wanted for text in texts], dtype=bool)[codes]
