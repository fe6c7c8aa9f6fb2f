r"""What a step of a walk-through marks in its mathematics: `\part{name}{…}`, `\value{name}{…}`."""

import re
from collections.abc import Callable

from .myst import SourceError

MARK = re.compile(r"\\(part|value)\{([\w-]*)\}\{")


def rewritten(tex: str, rewrite: Callable[[str, str, str], str]) -> str:
    """The formula with each mark replaced by `rewrite(kind, name, what it holds)`."""
    found = MARK.search(tex)
    if not found:
        return tex
    depth = 1
    for brace in re.finditer(r"\\.|[{}]", tex[found.end() :]):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            end = found.end() + brace.start()
            inside = rewritten(tex[found.end() : end], rewrite)
            mark = rewrite(found[1], found[2], inside)
            return tex[: found.start()] + mark + rewritten(tex[end + 1 :], rewrite)
    raise SourceError(f"In the formula {tex.strip()}, {found[0]} is never closed.")


def unmarked(tex: str) -> str:
    return rewritten(tex, lambda kind, name, inside: f"{{{inside}}}")
