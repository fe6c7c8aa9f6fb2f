"""The `ssdlib` command, which writes the book out of the installed package."""

import argparse
import io
import re
import sys
from importlib.util import find_spec
from pathlib import Path

from .project import PROJECT

BOOK_EXTRA = (
    *("jupyter_book", "jupytext", "ipywidgets", "sympy", "jupyterlite_core"),
    *("sphinx_exercise", "sphinx_proof", "sphinx_revealjs"),
)
PURPOSES = {
    "book": "Build the site, with its index.html in DIR. It leaves your own files alone.",
    "notebooks": "Write the chapters and the students' labs into DIR as Jupyter notebooks.",
    "pdf": "Write the printed book into DIR. It needs xelatex and latexmk.",
    "source": "Write an editable copy of the book into DIR. It overwrites nothing.",
    "exam": "Print an exam paper and its worked answers, with three questions on each chapter.",
    "collect": "Put the notebooks that were handed in for a lab where nbgrader will mark them.",
}


def main(arguments: list[str] | None = None) -> None:
    given = _parser().parse_args(arguments)
    if given.command == "exam":
        return _print_exam(given.chapters, given.seed, given.versions, given.only, given.html)
    if given.command != "source" and not all(map(find_spec, BOOK_EXTRA)):
        sys.exit(
            'ssdlib: this needs the "book" extra. Install from the same place again, as in: '
            'pip install ".[book]"'
        )
    if given.command == "collect":
        return _collect(given.lab, given.folder)
    if given.command != "source" and not (given.source / "_toc.yml").is_file():
        sys.exit(
            f"ssdlib: {given.source} has no _toc.yml. Name a folder that `ssdlib source` wrote."
        )
    from . import writing

    try:
        given.folder.mkdir(parents=True, exist_ok=True)
        if given.command == "source":
            writing.write_source(given.folder)
        elif given.command == "notebooks":
            writing.write_notebooks(
                given.folder, given.source.resolve(), given.force, given.instructor
            )
        else:
            write = writing.write_site if given.command == "book" else writing.write_pdf
            write(given.folder, given.source.resolve(), given.force)
    except OSError as error:
        place = error.filename or given.folder
        sys.exit(f"ssdlib: cannot write {place}: {error.strerror}. Choose another folder.")


def _parser() -> argparse.ArgumentParser:
    description = "Write out the textbook From Stages to Sizes."
    parser = argparse.ArgumentParser(prog="ssdlib", description=description)
    commands = parser.add_subparsers(dest="command", required=True)
    options = {
        name: commands.add_parser(name, help=purpose, description=purpose).add_argument
        for name, purpose in PURPOSES.items()
    }
    for name in ("book", "notebooks", "pdf", "source"):
        options[name]("folder", metavar="DIR", type=Path)
    for name in ("book", "notebooks", "pdf"):
        options[name]("--force", action="store_true", help="overwrite files that you have changed")
        options[name](
            "--source", type=Path, default=PROJECT, help="your copy, from `ssdlib source`"
        )
    options["notebooks"](
        "--instructor",
        action="store_true",
        help="write only the labs, with solutions, for nbgrader",
    )
    options["exam"](
        "chapters", nargs="+", help="numbers in the full book, ranges such as 1-5, or file names"
    )
    options["exam"]("--seed", type=int, default=1, help="another seed gives other numbers")
    options["exam"]("--only", choices=["questions", "answers"], help="print one half alone")
    options["exam"]("--versions", type=int, default=1, help="how many, each with other numbers")
    options["exam"]("--html", action="store_true", help="a web page, to print from a browser")
    options["collect"]("lab", help="such as lab1")
    options["collect"]("folder", metavar="FOLDER", type=Path, help="a folder or a zip")
    return parser


def _collect(lab: str, folder: Path) -> None:
    from .notebooks.collecting import collect

    try:
        _print(str(collect(Path(), lab, folder)))
    except (ValueError, OSError) as error:
        sys.exit(f"ssdlib: {error}")


def _print_exam(words: list[str], seed: int, versions: int, only: str | None, html: bool) -> None:
    from ..exams import exam
    from ..exams.printing import as_page

    chapters: list[int | str] = []
    for word in " ".join(words).replace(",", " ").split():
        ends = re.fullmatch(r"(\d{1,3})-(\d{1,3})", word)
        chapters += (ends and range(int(ends[1]), int(ends[2]) + 1)) or [word]
    try:
        paper = exam(chapters, seed, versions)
    except ValueError as error:
        sys.exit(f"ssdlib: {error}")
    text = getattr(paper, only) if only else f"{paper.questions}\n{paper.answers}"
    _print(as_page(text) if html else text)


def _print(text: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # On Windows, a redirected file could not hold λ.
    print(text)
