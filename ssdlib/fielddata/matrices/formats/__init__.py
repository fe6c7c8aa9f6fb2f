"""One parser for each way of writing a matrix down. Each returns None for the other ways."""

from dataclasses import replace

from ...files.sheets import Sheet
from .brackets import read_brackets
from .matlab import read_matlab
from .printed import read_printed
from .saved import read_saved, unguarded
from .spaced import read_spaced
from .table import read_table
from .written import Written


def read_written(sheet: Sheet, blanks_are_zero: bool) -> Written:
    """The entries and names. In text, a name loses the apostrophe that kept it from being run."""
    written = read_saved(sheet) or _first_that_fits(sheet, blanks_are_zero)
    if not sheet.text:
        return written
    top = list(map(unguarded, written.top))
    side = list(map(unguarded, written.side))
    return replace(written, top=top, side=side)


def _first_that_fits(sheet: Sheet, blanks_are_zero: bool) -> Written:
    """The most distinctive formats come first."""
    if sheet.text:
        for read in (read_brackets, read_matlab, read_printed, read_spaced):
            written = read(sheet)
            if written is not None:
                return written
    return read_table(sheet, blanks_are_zero)
