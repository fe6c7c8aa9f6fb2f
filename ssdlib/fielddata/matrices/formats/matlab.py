"""What MATLAB and Octave print, when it has a scale factor or comes in blocks of columns."""

import re
from decimal import Decimal

from ...files.sheets import Sheet
from ...files.values import NUMBER
from .console import output_lines
from .written import Rows, Written, check_rows

SCALE = re.compile(r" *(1\.0+e[+-]\d{1,3}) +\*")
COLUMNS = re.compile(r" *Columns? (\d+)(?: (?:through|to|and) (\d+))?:?")
ROUNDED_AWAY = re.compile(r"-?0\.0+")  # MATLAB prints a true zero as 0.


def read_matlab(sheet: Sheet) -> Written | None:
    lines = output_lines(sheet.text)
    marked = [i for i, line in enumerate(lines) if SCALE.fullmatch(line) or COLUMNS.fullmatch(line)]
    if not marked:
        return None
    if any(NUMBER.fullmatch(line.split()[0]) for line in lines[: marked[0]]):
        raise ValueError(
            f"{sheet.name} has numbers above {lines[marked[0]].strip()!r}. Copy one matrix, from "
            "its first line to its last.",
        )
    lines = lines[marked[0] :]
    scale = SCALE.fullmatch(lines[0])
    rows = _join_blocks(lines[1:] if scale else lines, sheet.name)
    check_rows(rows, sheet.name)
    if not scale:
        return Written(rows)
    entries = [[_times(cell, scale[1]) for cell in row] for row in rows]
    return Written(entries, doubts=_lost_entries(rows, scale[1], sheet.name))


def _join_blocks(lines: list[str], name: str) -> Rows:
    starts = [i for i, line in enumerate(lines) if COLUMNS.fullmatch(line)]
    if starts[:1] != [0]:
        return [line.split() for line in lines]
    ends = [*starts[1:], len(lines)]
    rows: Rows = [[] for _ in lines[1 : ends[0]]]
    done = 0
    for start, end in zip(starts, ends, strict=True):
        columns = [int(number) for number in re.findall(r"\d+", lines[start])]
        block = [line.split() for line in lines[start + 1 : end]]
        expected = [columns[-1] - done] * len(rows)
        if columns[0] != done + 1 or [len(part) for part in block] != expected:
            raise ValueError(
                f"The block under {lines[start].strip()!r} in {name} should have {len(rows)} full "
                f"rows, and start at column {done + 1}. Copy the whole matrix again.",
            )
        for row, part in zip(rows, block, strict=True):
            row += part
        done = columns[-1]
    return rows


def _times(cell: str, scale: str) -> str:
    """In decimals, so that 0.0003 times 1000 is exactly 0.3."""
    if not re.fullmatch(r"-?\d+\.?\d*", cell):
        return cell
    return f"{Decimal(cell) * Decimal(scale):e}"


def _lost_entries(rows: Rows, scale: str, name: str) -> list[str]:
    for i, row in enumerate(rows, 1):
        for j, cell in enumerate(row, 1):
            if ROUNDED_AWAY.fullmatch(cell):
                return [
                    f"Row {i}, column {j} of the matrix in {name} is read as 0, but {cell} is a "
                    f"rate too small to show beside the factor {scale}. In MATLAB, paste what "
                    "disp(mat2str(A)) shows instead.",
                ]
    return []
