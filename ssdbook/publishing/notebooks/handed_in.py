"""Finding the notebooks among what a class handed in. Nothing is unpacked, changed or run."""

import io
import json
import os
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

MEGABYTE = 1_000_000
LARGEST_FILE = 100 * MEGABYTE  # A notebook, or a zip inside the folder or the zip that was given.
MOST_BYTES = 4000 * MEGABYTE  # Of all of them together, unpacked.
MOST_FILES = 20_000
MOST_CELLS = 2000
DEEPEST_ZIP = 3
CLUTTER = ("__MACOSX", ".ipynb_checkpoints", ".DS_Store", "Thumbs.db", "desktop.ini")
Place = tuple[str, ...]  # The folders and zips that lead to a file, and then its own name.


class TooMuch(ValueError):
    """More than any class hands in."""


class Cell(NamedTuple):
    """What is kept of a student's cell. `mark` is the name that nbgrader knows it by, if any."""

    kind: str
    source: str
    mark: str = ""
    attachments: Any = None


@dataclass(frozen=True, eq=False)
class HandedIn:
    """One file. It has `cells` if it is a notebook, and otherwise a `fault`."""

    place: Place
    cells: tuple[Cell, ...] = ()
    page: str = ""  # The page of the book that it says it came from.
    fault: str = ""

    def __str__(self) -> str:
        return "".join(letter if letter.isprintable() else "?" for letter in "/".join(self.place))


def handed_in(path: Path) -> list[HandedIn]:
    """Every file in a folder or a zip, at any depth, or else the one file that was named."""
    search = _Search()
    if path.is_dir():
        return list(search.folder(path))
    if zipfile.is_zipfile(path):
        try:
            return list(search.archive(path, (), depth=1))
        except zipfile.BadZipFile as error:
            raise ValueError(f"{path} is damaged ({error}). Download it again.") from None
    return list(search.file(partial(io.FileIO, path), (path.name,), depth=0))


class _Search:
    def __init__(self) -> None:
        self._files = self._bytes = 0

    def folder(self, root: Path) -> Iterator[HandedIn]:
        for folder, inner, names in os.walk(root):
            inner[:] = sorted(set(inner) - set(CLUTTER))
            links = [name for name in inner if Path(folder, name).is_symlink()]
            for path in (Path(folder, name) for name in sorted([*names, *links])):
                place = path.relative_to(root).parts
                if path.is_symlink() or not path.is_file():
                    yield HandedIn(place, fault="it is a link, and not a file")
                else:
                    yield from self.file(partial(io.FileIO, path), place, depth=0)

    def archive(self, source: Path | IO[bytes], within: Place, depth: int) -> Iterator[HandedIn]:
        with zipfile.ZipFile(source) as archive:
            for entry in archive.infolist():
                parts = entry.filename.replace("\\", "/").split("/")
                if parts[-1]:
                    place = (*within, *(part for part in parts if part.strip(".")))
                    yield from self.file(partial(archive.open, entry), place or ("?",), depth)

    def file(self, opener: Callable[[], IO[bytes]], place: Place, depth: int) -> Iterator[HandedIn]:
        if set(place) & set(CLUTTER) or place[-1].startswith("._"):
            return
        try:
            data = self._read(opener)
            if data.startswith(b"PK") and place[-1].lower().endswith(".zip"):
                if depth >= DEEPEST_ZIP:
                    raise ValueError(f"it is a zip inside {DEEPEST_ZIP} others")
                yield from self.archive(io.BytesIO(data), place, depth + 1)
            else:
                yield notebook_in(data, place)
        except TooMuch:
            raise
        except Exception as error:  # A damaged zip can raise almost anything.
            yield HandedIn(place, fault=str(error) or type(error).__name__)

    def _read(self, opener: Callable[[], IO[bytes]]) -> bytes:
        with opener() as file:
            data = file.read(LARGEST_FILE + 1)
        self._files, self._bytes = self._files + 1, self._bytes + len(data)
        if self._files > MOST_FILES or self._bytes > MOST_BYTES:
            raise TooMuch(
                f"There are over {MOST_FILES:,} files, or over {MOST_BYTES // MEGABYTE:,} MB. "
                "Name a folder that holds only this lab, or collect the class in parts."
            )
        if len(data) > LARGEST_FILE:
            raise ValueError(
                f"it is over {LARGEST_FILE // MEGABYTE} MB. Ask for it without outputs"
            )
        return data


def notebook_in(data: bytes, place: Place) -> HandedIn:
    """A notebook is known by what it holds, since a browser may have added .txt or .json."""
    try:
        content = json.loads(data)
        cells = tuple(map(_cell, content["cells"]))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is not a notebook, or is damaged") from None
    if len(cells) > MOST_CELLS:
        raise ValueError(f"it has over {MOST_CELLS:,} cells")
    return HandedIn(place, cells, _text_at(content, "metadata", "ssdlib", "page"))


def _cell(cell: Any) -> Cell:
    kind = cell["cell_type"] if cell["cell_type"] in ("code", "markdown") else "raw"
    source = "".join(cell.get("source") or "").encode(errors="replace").decode()
    mark = _text_at(cell, "metadata", "nbgrader", "grade_id")
    return Cell(kind, source.replace("\r\n", "\n"), mark, cell.get("attachments") or None)


def _text_at(content: Any, *keys: str) -> str:
    for key in keys:
        content = content.get(key) if isinstance(content, dict) else None
    return content if isinstance(content, str) else ""
