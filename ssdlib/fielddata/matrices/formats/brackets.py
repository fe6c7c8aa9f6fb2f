"""A matrix in brackets: MATLAB's [a b; c d], Python's [[a, b], [c, d]], COMPADRE's [a b c d]."""

import math
import re

from ...files.sheets import Sheet
from .console import output_lines, without_prompts
from .written import Rows, Written, check_rows

LITERAL = re.compile(
    r"""(\w+\ *=\s*)?
    (?P<call>(np\.|numpy\.)?(array|matrix)\(\s*)?
    "?(?P<brackets>\[.*\])"?
    (?(call)(,\s*(dtype=[\w.']+|shape=\([\d,\ ]+\)))*\s*\))
    ;?""",
    re.DOTALL | re.VERBOSE,
)
COMMENT = re.compile(r"(^|(?<=[\s;,\]]))(%|# ).*")
R_LABEL = re.compile(r"\[,\d+\]")
CONTINUATION = re.compile(r"(?<=\S) *\.\.\. *\n")  # NumPy's dots for lost rows stand alone.
INNERMOST = re.compile(r"\[[^\[\]]*\]")
DECIMAL_COMMA = re.compile(r"\d,\d+ +\d|\d +\d+,\d")
NUMPY_SCALAR = re.compile(r"np\.(?:float|int)\d+\(([^()]*)\)")


def read_brackets(sheet: Sheet) -> Written | None:
    text = _find_literal(sheet.text)
    if text is None:
        return None
    text = CONTINUATION.sub(" ", NUMPY_SCALAR.sub(r"\1", text))
    if "..." in text:
        raise ValueError(
            f'In {sheet.name}, "..." stands for entries that were left out. Give the array itself '
            "to StageMatrix, or paste what print(A.tolist()) shows.",
        )
    if len(INNERMOST.findall(text)) > 1:  # Each holds a row, which NumPy may have wrapped.
        text = INNERMOST.sub(lambda row: row[0].replace("\n", " "), text)
    decimal_commas = "." not in text and DECIMAL_COMMA.search(text)
    between = r"\s+" if decimal_commas else r"[\s,]+"
    pieces = [piece.strip(' ,"\t') for piece in re.split(r"[;\n\[\]]", text)]
    rows = [re.split(between, piece) for piece in pieces if piece]
    if ";" not in text and text.count("[") == 1:
        rows = _fold([cell for row in rows for cell in row])
    check_rows(rows, sheet.name)
    return Written(rows, separator=sheet.separator if decimal_commas else ",")


def _find_literal(text: str) -> str | None:
    """The brackets that were printed, or else those that were typed."""
    if "[" not in text or R_LABEL.search(text):
        return None
    for candidate in ("\n".join(output_lines(text)), without_prompts(text)):
        if match := LITERAL.fullmatch(COMMENT.sub("", candidate).strip()):
            return match["brackets"]
    return None


def _fold(entries: list[str]) -> Rows:
    """COMPADRE writes one row after another, with nothing between them."""
    size = math.isqrt(len(entries))
    if size**2 != len(entries) or not entries:
        raise ValueError(
            f"{len(entries)} numbers cannot fill a square matrix, with one row for each stage. "
            "Check that none was lost in copying.",
        )
    return [entries[i : i + size] for i in range(0, len(entries), size)]
