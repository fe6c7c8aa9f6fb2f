"""Words where a matrix cannot have them: a row of units, or names that follow the entries."""

from ...files.strays import is_unit
from .written import Rows, is_number, is_text


def check_units(above: Rows, rows: Rows, name: str) -> None:
    """`above` holds the rows of words over the `rows`, and its last is taken for the headings."""
    if not above or len(rows) < 2:
        return
    heading = [cell for cell in above[-1] if cell]
    has_names_above = len(above) > 1 and sum(map(bool, above[-2])) >= len(heading) > 1
    if has_names_above and all(map(is_unit, heading)):
        has_side_names = any(is_text(row[0]) for row in rows)
        if not has_side_names or set(heading) == {"%"}:
            raise _row_of_units(heading, name)
    first = rows[0]
    is_spare = not any(map(is_number, first)) and _is_square(rows[1:])
    if is_spare and (any(map(is_unit, first)) or not is_text(first[0])):
        raise _row_of_units([cell for cell in first if cell], name)


def check_names_come_first(rows: Rows, name: str) -> None:
    if len(rows) < 2:
        return
    column = [row[-1] for row in rows]
    if all(map(is_text, column)) and _is_square([row[:-1] for row in rows]):
        raise ValueError(
            f"The last column of {name} holds words, such as {column[0]!r}. If they are the names "
            "of the stages, move them to the first column. Otherwise remove that column.",
        )
    words = [cell for cell in rows[-1] if cell]
    if len(words) > 1 and all(map(is_text, words)) and _is_square(rows[:-1]):
        raise ValueError(
            f"The last row of {name} holds words, such as {words[0]!r}. If they are the names of "
            "the stages, move them above the entries. Otherwise remove that row.",
        )


def _is_square(rows: Rows) -> bool:
    """Whether the rows are a whole matrix, with or without names down its side."""
    has_names = all(is_text(row[0]) for row in rows if row)
    return len(rows[0]) - has_names == len(rows)


def _row_of_units(cells: list[str], name: str) -> ValueError:
    return ValueError(
        f"The row under the headings of {name} holds {cells[:5]}, which looks like a row of units. "
        "Remove that row, and write any percentages as proportions.",
    )
