"""Writing the source, notebooks, site or PDF into a folder that may hold a reader's work."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .project import LEFT_OUT, PROJECT, SOURCES, digest

RECORD = ".ssdlib-files.json"  # The files of an earlier site, which a later one may replace.
NOTEBOOK_RECORD = ".ssdlib-notebooks.json"
PDF = "from-stages-to-sizes.pdf"
JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]


def write_source(folder: Path) -> None:
    paths = (path for name in SOURCES for path in [PROJECT / name, *(PROJECT / name).rglob("*")])
    names = (path.relative_to(PROJECT) for path in paths if path.is_file())
    files = {
        str(name): (PROJECT / name).read_bytes() for name in names if not LEFT_OUT & set(name.parts)
    }
    _write_unless_changed(
        folder, files, "files", force=False, advice="Delete it to get the book's."
    )
    print(f"Edit {folder / '_toc.yml'}, and then run: ssdlib book site --source {folder}")


def write_notebooks(folder: Path, source: Path, force: bool, instructor: bool) -> None:
    from sphinx.errors import SphinxError

    try:
        files = {name: text.encode() for name, text in _notebooks(source, instructor)}
    except SphinxError as error:
        sys.exit(f"ssdlib: nothing was written. {error}")
    ours = _Record(folder, force, NOTEBOOK_RECORD)
    kinds = ("source/",) if instructor else ("chapters/", "labs/")
    ours.delete([name for name in ours.digests if name.startswith(kinds)])
    _write_unless_changed(folder, files, "notebooks", force, advice="--force would overwrite it.")
    ours.note(files)


def write_site(folder: Path, source: Path, force: bool) -> None:
    from .site.edition import FOR_THE_HOST

    ours = _Record(folder, force)
    ours.protect("index.html")
    with _built(source) as build:
        site = build / "html"
        paths = (path for path in site.rglob("*") if path.is_file())
        files = {path.relative_to(site).as_posix(): path.read_bytes() for path in paths}
        for name in FOR_THE_HOST:  # A lecturer's own will do as well as ours.
            if ours.is_the_readers(name):
                files.pop(name, None)
        ours.write(files)
        ours.delete([name for name in ours.digests if name not in files and name != PDF])
    print(
        f"Open {folder / 'index.html'}. To run its code as well, serve it: "
        f"python -m http.server -d {folder}"
    )


def write_pdf(folder: Path, source: Path, force: bool) -> None:
    if not (shutil.which("xelatex") and shutil.which("latexmk")):
        sys.exit("ssdlib: the PDF needs xelatex and latexmk. Install TeX Live, and try again.")
    ours = _Record(folder, force)
    ours.protect(PDF)
    with _built(source, "--builder", "latex") as build:
        tex = Path(PDF).with_suffix(".tex").name
        _run(
            ["latexmk", "-xelatex", "-halt-on-error", "-interaction=nonstopmode", tex],
            build / "latex",
        )
        ours.write({PDF: (build / "latex" / PDF).read_bytes()})
    print(f"The book is {folder / PDF}")


class _Record:
    """The files that were written here before. Any other, or a changed one, is the reader's."""

    def __init__(self, folder: Path, force: bool, name: str = RECORD) -> None:
        self.folder, self.force, self.path = folder, force, folder / name
        try:
            self.digests = dict(json.loads(self.path.read_text("utf-8")))
        except (OSError, ValueError, TypeError):
            self.digests = {}

    def is_the_readers(self, name: str, new: bytes | None = None) -> bool:
        path, ours = self.folder / name, (self.digests.get(name), new is not None and digest(new))
        return path.exists() and digest(path.read_bytes()) not in ours

    def protect(self, name: str, new: bytes | None = None) -> None:
        if not self.force and self.is_the_readers(name, new):
            sys.exit(
                f"ssdlib: {self.folder / name} is yours, and the book would overwrite it. "
                "Choose another folder, or add --force."
            )

    def write(self, files: dict[str, bytes]) -> None:
        for name, data in files.items():
            self.protect(name, data)
        for name, data in files.items():
            _write(self.folder / name, data)
        self.note(files)

    def note(self, files: dict[str, bytes]) -> None:
        self.digests |= {name: digest(data) for name, data in files.items()}
        _write(self.path, json.dumps(self.digests).encode())

    def delete(self, names: list[str]) -> None:
        """Those of them that are still as we wrote them, and any folder that this leaves empty."""
        top = self.folder.resolve()
        for name in names:
            path = top / name
            inside = path.resolve() == path and path.is_relative_to(top)
            if inside and path.is_file() and not self.is_the_readers(name):
                path.unlink()
                while (path := path.parent) != top and not any(path.iterdir()):
                    path.rmdir()
            del self.digests[name]
        self.note({})


def _notebooks(source: Path, instructor: bool) -> Iterator[tuple[str, str]]:
    from .notebooks.caches import stills_cache
    from .notebooks.chapters import Book
    from .notebooks.execution import fill, outputs_of
    from .notebooks.labs import lab_notebook
    from .notebooks.settings import Settings

    book = Book(source)
    for lab in book.labs.values():
        place = f"source/{lab.stem.partition('-')[0]}" if instructor else "labs"
        yield f"{place}/{lab.stem}.ipynb", lab_notebook(lab, book, with_solutions=instructor)
    if not instructor:
        for page in book.chapters:
            book.notebook(page)  # A mistyped label is found now, and not after the slow part.
        print("Drawing the chapters' figures. The first time, this takes some minutes.", flush=True)
        cache = stills_cache()
        settings = Settings.of_source(source)
        texts = {book.paths[page]: text for page, text in book.chapters.items()}
        fill(cache, texts, settings, "still")
        for page, text in book.chapters.items():
            outputs = outputs_of(cache, book.paths[page], text, settings)
            yield f"chapters/{book.file_name(page)}", book.notebook(page, outputs)


@contextmanager
def _built(source: Path, *options: str) -> Iterator[Path]:
    """The folder of a build. A lecturer's copy keeps it, so that the next build is quick."""
    print("Building the book. The first time, this takes some minutes.", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        if source == PROJECT:
            source = Path(scratch)
            for name in SOURCES:
                copy = shutil.copytree if (PROJECT / name).is_dir() else shutil.copy
                copy(PROJECT / name, source / name)
        _run([*JUPYTER_BOOK, "build", ".", "--warningiserror", "--keep-going", *options], source)
        yield source / "_build"


def _run(command: list[str], folder: Path) -> None:
    result = subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False
    )
    if result.returncode:
        with tempfile.NamedTemporaryFile(prefix="ssdlib-", suffix=".log", delete=False) as log:
            log.write(result.stdout)
        lines = result.stdout.decode(errors="replace").splitlines()
        faults = [line for line in lines if "WARNING" in line or "ERROR" in line]
        summary = (
            f"ssdlib: the build failed, and nothing was written. Its messages are in {log.name}"
        )
        sys.exit("\n".join([summary, *list(dict.fromkeys(faults))[:5]]))


def _write_unless_changed(
    folder: Path, files: dict[str, bytes], kind: str, force: bool, advice: str
) -> None:
    skipped = 0
    for name, data in files.items():
        path = folder / name
        if path.exists() and path.read_bytes() != data and not force:
            print(f"Skipped {path}: it differs from the book's. {advice}")
            skipped += 1
        else:
            _write(path, data)
    print(f"{len(files) - skipped} {kind} are up to date in {folder}, and {skipped} were skipped.")


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
