"""The table that `write_matrix` saves, whose corner shows that its names are meant as written."""

import re

from ...files.sheets import Sheet
from ...files.values import plain
from .table import MOST_MARGIN
from .written import Written, check_size

CORNER = "stage (to row from column)"
# A name that begins with apostrophes gets one more, so that it is not mistaken for a guarded one.
FORMULA = re.compile(r"'*[=+\-@\t\r]")


def read_saved(sheet: Sheet) -> Written | None:
    """None if the table has been rearranged since, and must be read like any other."""
    if sheet.cells.iloc[0, 0] != CORNER:
        return None
    top = sheet.cells.iloc[0, 1:].tolist()
    side = sheet.cells.iloc[1:, 0].tolist()
    if not top or top != side or not all(top):
        return None
    check_size(len(top), sheet.name)
    entries = sheet.cells.iloc[1:, 1:].to_numpy().tolist()
    return Written(entries, top, side, sheet.separator)


def was_saved(sheet: Sheet) -> bool:
    """Whether it has the corner, perhaps under a title. Then even 1, 2, 3 are names."""
    return CORNER in map(plain, sheet.cells.iloc[:MOST_MARGIN, 0])


def guarded(name: str) -> str:
    """The name for a CSV file, with an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{name}" if FORMULA.match(name) else name


def unguarded(name: str) -> str:
    return name[1:] if name.startswith("'") and FORMULA.match(name) else name
