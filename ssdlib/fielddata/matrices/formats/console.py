"""Telling what R, MATLAB or Python printed from the commands that were copied with it."""

import re

from .written import is_entry

OUTPUT_MARK = re.compile(r"^(## ?|#> |Out\[\d+\]: ?)")  # From knitr, reprex and IPython.
PROMPT = re.compile(r"^(>>>?|>(?= |$)|In \[\d+\]:|octave:\d+>) *", re.MULTILINE)
VARIABLE = re.compile(r"\w+ *= *$")  # MATLAB's first line.
OPERATOR = re.compile(r"(<-|[=*/%^+])$")


def output_lines(text: str) -> list[str]:
    """The lines that hold something, without commands."""
    lines = [OUTPUT_MARK.sub("", line).rstrip(" ") for line in text.split("\n")]
    lines = [line for line in lines if line.strip()]
    echoes = [i for i, line in enumerate(lines) if VARIABLE.match(line)]
    if len(echoes) == 1 and lines[0].startswith(">>"):  # The command may run over several lines.
        lines = lines[echoes[0] :]
    return [line for line in lines if not _is_command(line) and not VARIABLE.match(line)]


def without_prompts(text: str) -> str:
    return PROMPT.sub("", text)


def _is_command(line: str) -> bool:
    """R's prompt is also how a stage such as "> 5 cm" begins, but a row ends in its entries."""
    if not line.startswith("> "):
        return bool(PROMPT.match(line))
    *_, before, last = re.split(r"[\s;|]+|,(?=\S)", line.rstrip(",;|\t"))
    return not (last and is_entry(last)) or bool(OPERATOR.search(before))
