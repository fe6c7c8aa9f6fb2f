"""A delimited table or a sheet, with any titles above it and notes below or beside it."""

import re
from dataclasses import replace
from itertools import pairwise

from ....stages.checks import MOST_STAGES
from ...files.delimited import split_rows
from ...files.sheets import Sheet
from ...files.strays import RULE
from ...files.values import NUMBER
from .misplaced import check_names_come_first, check_units
from .written import Rows, Written, are_positions, check_size, check_square, is_number, is_text

MOST_MARGIN = 100  # Rows of titles, names and notes, around the largest matrix.
OPEN_CLASS = re.compile(r"\d+ ?\+|[>≥]=? ?\d+")  # The last of the names 1, 2, 3+.


def read_table(sheet: Sheet, blanks_are_zero: bool) -> Written:
    check_size(len(sheet.cells) - MOST_MARGIN, sheet.name)
    rows = [[cell.strip() for cell in row] for row in sheet.cells.to_numpy().tolist()]
    if blanks_are_zero and sheet.text and all(is_number(c) for row in rows for c in row if c):
        square = _square_of_separators(sheet)
        if square:
            return Written(square, separator=sheet.separator)
    written = read_rows(rows, sheet.name, sheet.separator)
    has_blanks = not all(cell for row in written.entries for cell in row)
    if blanks_are_zero and has_blanks and not (written.top or written.side):
        raise ValueError(
            "With blanks for zeros and no stage names, a row or column of zeros at the edge of "
            f"{sheet.name} would be invisible. Add the names, or write the zeros.",
        )
    has_headings = len(written.top) > 1 or written.top == written.side
    if blanks_are_zero and written.side and not has_headings:
        return replace(written, doubts=_possible_stages(sheet, written.side))
    return written


def read_rows(rows: Rows, name: str, separator: str) -> Written:
    """Tell the square of entries from the names along its top and down its side."""
    width = max(map(len, rows))
    rows = _drop_distant_notes([row + [""] * (width - len(row)) for row in rows])
    rows = [row for row in rows if not all(RULE.fullmatch(cell) for cell in row if cell)]
    above, rows = _take_headings(rows)
    heading = above[-1] if above else []
    if _ends_in_comments(heading, rows):
        heading, rows = heading[:-1], [row[:-1] for row in rows]
    top = [cell for cell in heading if cell]
    rows = _drop_margins(rows, heading if len(top) > 1 else [])
    check_units(above, rows, name)
    check_names_come_first(rows, name)
    if len(top) < 2 and (numbered := _heading_of_numbers(rows)):
        top, rows = numbered, rows[1:]
    side = _side_names(rows, top)
    entries = [row[1:] for row in rows] if side else rows
    check_square(len(entries), len(entries[0]) if entries else 0, name)
    size = len(entries)
    is_title = len(top) == 1 and size > 1
    fits = len(top) in (size, size + 1) and not is_title  # The corner may have a label.
    return Written(entries, top[-size:] if fits else [], side, separator)


def _square_of_separators(sheet: Sheet) -> Rows:
    """With no names to mark it, a row or column of zeros is only a run of separators."""
    rows: Rows = []
    for row in split_rows(sheet.text, sheet.separator, sheet.name):
        if len(row) > 1 or "".join(row).strip():
            rows.append([cell.strip() for cell in row])
        if max(len(rows), len(row)) > MOST_STAGES:
            return []
    if len(rows) != max(map(len, rows), default=0) or not rows or _is_numbered(rows):
        return []
    return [row + [""] * (len(rows) - len(row)) for row in rows]


def _possible_stages(sheet: Sheet, side: list[str]) -> list[str]:
    """Just above or below the names, a stage whose row is blank looks like a title or a note."""
    if sheet.text:
        width = max(map(len, split_rows(sheet.text, sheet.separator, sheet.name)))
        if width == len(side) + 1:  # There is no column for another stage.
            return []
    cells = sheet.cells.map(str.strip)
    column = next(cells[j] for j in cells.columns if set(side) <= set(cells[j]))
    rows = column.index[column.isin(side)]
    beside = [column.get(rows[0] - 1, ""), column.get(rows[-1] + 1, "")]
    return [
        f"{words!r} in {sheet.name} was taken as a title or a note. If it is a stage whose entries "
        "are all 0, add the names along the top as well."
        for words in beside
        if words
    ]


def _is_numbered(rows: Rows) -> bool:
    """Whether the same rising numbers run along the top and down the side, from an empty corner."""
    corner, *top = rows[0]
    if corner or len(top) < 2 or top != [row[0] for row in rows[1:]]:
        return False
    labels = [cell.replace(",", ".") for cell in top]
    if not all(map(NUMBER.fullmatch, labels)):
        return False
    return all(float(a) < float(b) for a, b in pairwise(labels))


def _drop_distant_notes(rows: Rows) -> Rows:
    """Leave out any words that an empty column sets apart from the last of the numbers."""
    columns = list(zip(*rows, strict=True))
    end = len(columns)
    for j in reversed(range(len(columns))):
        if any(cell and not is_text(cell) for cell in columns[j]):
            return [row[:end] for row in rows]
        if not any(columns[j]):
            end = j
    return rows


def _take_headings(rows: Rows) -> tuple[Rows, Rows]:
    """The rows of words above the entries, and the rows below. All but the last are titles."""
    above: Rows = []
    while len(rows) > 1:
        first = rows[0]
        words = sum(map(is_text, first))
        named_but_empty = words == 1 and above and sum(map(bool, above[-1])) > 1
        if not words or any(map(is_number, first)) or named_but_empty:
            break
        above.append(first)
        rows = rows[1:]
    return above, rows


def _ends_in_comments(heading: list[str], rows: Rows) -> bool:
    """Whether the headings are the names down the side and one more, over words alone."""
    names = [next(filter(None, row)) for row in rows]
    if len(names) < 2 or heading[-len(names) - 1 : -1] != names:
        return False
    comments = [row[-1] for row in rows if row[-1]]
    return bool(comments) and all(is_text(cell) and cell[0].isalpha() for cell in comments)


def _drop_margins(rows: Rows, heading: list[str]) -> Rows:
    """The rows without empty columns, or notes underneath."""
    used = sorted({j for row in (heading, *rows) for j, cell in enumerate(row) if cell})
    rows = [[row[j] for j in used] for row in rows]
    while len(rows) >= len(used) > 1 and _is_note(rows[-1]):
        rows.pop()
    return rows


def _is_note(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return len(filled) == 1 and is_text(filled[0]) and (bool(row[0]) or filled[0][0].isalpha())


def _heading_of_numbers(rows: Rows) -> list[str]:
    """Names that are numbers look like entries, so they are believed only on other evidence."""
    if len(rows) < 2:
        return []
    first, down = rows[0], [row[0] for row in rows[1:]]
    if len(first) == len(rows) and (not first[0] or is_text(first[0])):
        named_rows = first[0] == "stage" or (not first[0] and any(map(is_text, down)))
        believed = first[1:] == down or are_positions(down)
        return first[1:] if believed or (named_rows and are_positions(first[1:])) else []
    if first == [*down, ""]:  # R's write.table leaves out the corner.
        return down
    believed = are_positions(first) or bool(OPEN_CLASS.fullmatch(first[-1]))
    return first if len(rows) == len(first) + 1 and believed else []


def _side_names(rows: Rows, top: list[str]) -> list[str]:
    side = [row[0] for row in rows]
    if all(map(is_text, side)):
        return side
    has_room = len(rows[0]) == len(rows) + 1
    believed = any(map(is_text, side)) or are_positions(side) or side == top[-len(side) :]
    return side if has_room and believed else []
