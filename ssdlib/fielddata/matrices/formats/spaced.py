"""A table typed with spaces between its entries, whose columns need not line up."""

import re
from itertools import takewhile
from statistics import mode

from ...files.delimited import find_separator
from ...files.sheets import Sheet
from .console import output_lines
from .table import MOST_MARGIN, read_rows
from .written import (
    Rows,
    Written,
    are_positions,
    check_size,
    is_entry,
    is_mostly_numbers,
    is_prose,
    is_text,
)

R_LABEL = re.compile(r"\[,\d+\]|^ *\[\d+,\] ", re.MULTILINE)
DECIMAL_COMMA = re.compile(r"\d +\d+,\d|\d,\d+ +\d+$")
BEFORE_A_BOUND = re.compile(r"[<>≤≥=–-]+|to|under|over")  # As in "dbh > 2.5".


def read_spaced(sheet: Sheet) -> Written | None:
    lines = output_lines(sheet.text)
    if not lines or not _is_spaced(lines):
        return None
    check_size(len(lines) - MOST_MARGIN, sheet.name)
    words = [line.split() for line in lines]
    runs = [len(list(takewhile(is_entry, reversed(row)))) for row in words]
    found = [i for i, run in enumerate(runs) if run > 1] or [len(lines) - 1]
    first, end = found[0], found[-1] + 1
    # A row too short to belong to the square is a heading of numbers.
    size = max(1, end - first - (runs[first] < end - first))
    rows = _join_names(words[first:end], size, above=" ".join(lines[:first]))
    _check_lengths(rows[1:] if len(rows) > size else rows, sheet.name)
    headings = [_heading(line, rows) for line in lines[:first]]
    notes = [[line.strip()] if is_prose(line) else line.split() for line in lines[end:]]
    return read_rows(headings + rows + notes, sheet.name, " ")


def _is_spaced(lines: list[str]) -> bool:
    """Commas may belong to decimals or to R's labels. Quoted names are left to the table parser."""
    text = "\n".join(lines)
    if '"' in text:
        return False
    separator = find_separator(text)
    decimal_commas = separator == "," and "." not in text and DECIMAL_COMMA.search(lines[-1])
    return bool(separator == " " or decimal_commas or R_LABEL.search(text))


def _join_names(rows: Rows, size: int, above: str) -> Rows:
    """All that comes before a row's entries is its name, unless that would hide a spare entry."""
    if _are_numbered(rows):
        return [[" ".join(row[:2]), *row[2:]] for row in rows]
    names = [row[:-size] for row in rows]
    stems = [name[:-1] for name in names]
    headings = f" {' '.join(above.split())} "

    def is_name(name: list[str]) -> bool:
        if not any(map(is_text, name)):
            return False
        if is_text(name[-1]) or f" {' '.join(name)} " in headings or stems.count(name[:-1]) > 1:
            return True
        return bool(re.fullmatch(r"[1-9]\d*", name[-1]) or BEFORE_A_BOUND.fullmatch(name[-2]))

    pairs = zip(names, rows, strict=True)
    return [[" ".join(name), *row[-size:]] if is_name(name) else row for name, row in pairs]


def _are_numbered(rows: Rows) -> bool:
    """Whether the rows begin "Age 0", "Age 1" and so on."""
    stems = {row[0] for row in rows}
    if len(rows) < 2 or len(stems) > 1 or not is_text(rows[0][0]):
        return False
    return are_positions(["".join(row[1:2]) for row in rows])


def _check_lengths(rows: Rows, name: str) -> None:
    """Between spaces, an entry that is left out leaves no trace of its column."""
    usual = mode(map(len, rows))
    for number, row in enumerate(rows, 1):
        if len(row) != usual:
            raise ValueError(
                f"Row {number} of the matrix in {name}, {' '.join(row)[:60]!r}, is not as long as "
                "the others. A matrix is square: write one entry for each stage, even if it is 0.",
            )


def _heading(line: str, rows: Rows) -> list[str]:
    """The names in a line above the entries, or else the whole line as a title."""
    side = [row[0] for row in rows]
    if all(map(is_text, side)) and " ".join(line.split()).endswith(" ".join(side)):
        return side
    for names in (line.split(), re.split(r"\s{2,}", line.strip())):
        if len(rows[0]) - 1 <= len(names) <= len(rows[0]) and len(names) >= len(rows):
            return names
    return line.split() if is_mostly_numbers(line) else [line.strip()]
