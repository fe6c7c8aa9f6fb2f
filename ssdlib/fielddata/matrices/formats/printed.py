"""What R and pandas print: labelled rows, with each entry ending under the end of its heading.

Names may hold spaces, commas and digits, so only that alignment tells them from entries. A wide
matrix comes in several blocks, each with all the rows and some of the columns.
"""

import re
from itertools import pairwise

from ....stages.checks import MOST_STAGES
from ...files.sheets import Sheet
from .console import output_lines
from .written import Rows, Written, are_positions, is_entry, is_mostly_numbers, is_prose, is_text

MOST_TITLES = 10  # Lines above the headings. With more, the columns are told apart by spaces alone.
LEFT_OUT = re.compile(r"^\.\.+ +\.\.\. |\d +\.\.\. +-?\d|^ *\[ reached .*max\.print", re.MULTILINE)
QUOTED = re.compile(r'"[^"]*"')  # A name in a CSV file, which may hold anything.


def read_printed(sheet: Sheet) -> Written | None:
    if "\t" in sheet.text:
        return None
    # pandas ends a heading with a backslash when another block follows.
    lines = [line.removesuffix("\\").rstrip() for line in output_lines(sheet.text)]
    if LEFT_OUT.search(QUOTED.sub("", "\n".join(lines))):
        raise ValueError(
            f"Some rows or columns were left out when {sheet.name} was printed. Save the matrix "
            "with to_csv in pandas or write.csv in R, and read that file.",
        )
    lines = [line for line in lines if line]
    while len(lines) > 1 and len(lines[-1]) != len(lines[-2]) and is_prose(lines[-1]):
        lines.pop()
    for start, line in enumerate(lines[:MOST_TITLES]):
        written = _read_blocks(_without_titles(lines, start))
        lines_up = start > 0 and len(line) == len(lines[start - 1]) and not is_prose(line)
        if written is not None or lines_up or is_mostly_numbers(line):  # A row is no title.
            return written
    return None


def _without_titles(lines: list[str], start: int) -> list[str]:
    """The names of the two axes stand on lines of their own, and are repeated in every block."""
    titles = set(lines[:start])
    if len(lines) > start + 2:
        heading, below, row = lines[start : start + 3]
        if len(below) < len(heading) == len(row) and is_text(below.split()[-1]):
            titles.add(below)
    return [line for line in lines if line not in titles]


def _read_blocks(lines: list[str]) -> Written | None:
    """Of the ways to cut the lines into equal blocks, the one that makes a square matrix."""
    for height in range(min(len(lines), MOST_STAGES + 1), 1, -1):
        count, spare = divmod(len(lines), height)
        if spare or count >= height:
            continue
        blocks = [lines[i : i + height] for i in range(0, len(lines), height)]
        # Copying often misses the spaces before the first heading. But a title may line up too.
        blocks[0][0] = lines[0].rjust(len(lines[1]))
        written = _join(blocks)
        if written and (blocks[0][0] == lines[0] or count > 1 or written.top == written.side):
            return written
    return None


def _join(blocks: Rows) -> Written | None:
    top: list[str] = []
    side: list[str] = []
    entries: Rows = [[] for _ in blocks[0][1:]]
    for heading, *rows in blocks:
        block = _read_block(heading, rows)
        if block is None or (side and block.side != side):
            return None
        top += block.top
        side = block.side
        for row, part in zip(entries, block.entries, strict=True):
            row += part
    if len(top) != len(side):
        return None
    # Names that are numbers could be the entries of a matrix that has lost its first.
    believed = top == side or are_positions(side) or any(map(is_text, top + side))
    return Written(entries, top, side) if believed else None


def _read_block(heading: str, rows: list[str]) -> Written | None:
    if any(len(row) != len(heading) for row in rows):
        return None
    words = [{word.end(): word[0] for word in re.finditer(r"\S+", row)} for row in rows]
    ends = [word.end() for word in re.finditer(r"\S+", heading)]
    edges = [end for end in ends if all(end in row and is_entry(row[end]) for row in words)]
    if not edges or edges[-1] != len(heading):
        return None
    side = [row[: edges[0]].rpartition(" ")[0].rstrip() for row in rows]
    start = max(len(heading.split(" ")[0]), *map(len, side))
    corner = heading[:start].strip()
    cuts = list(pairwise([start, *edges]))
    top, *entries = ([line[a:b].strip() for a, b in cuts] for line in (heading, *rows))
    side = [name.strip() for name in side]
    if not all(top + side) or any(" " in cell or not cell for row in entries for cell in row):
        return None
    is_a_row = all(is_entry(name.split()[-1]) for name in top) and not set(top) <= set(side)
    if corner and (is_a_row or not is_text(corner) or len(rows) == 1):
        return None
    return Written(entries, top, side)
