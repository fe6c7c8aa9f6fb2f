"""`ssdlib collect`: from whatever a class handed in to the folders that nbgrader marks."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import nbformat

from .handed_in import HandedIn, handed_in
from .labs import as_handed_out
from .mending import HIDDEN, Handout, mended
from .owners import doubt_about, owners, typed_name


@dataclass
class Report:
    placed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unplaced: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lists = {"Mended, or worth a look": self.notes, "NOT PLACED": self.unplaced}
        parts = [
            "\n  ".join([f"{title}:", *sorted(lines)]) for title, lines in lists.items() if lines
        ]
        count = f"Ready to mark: {len(self.placed)}. Not placed: {len(self.unplaced)}."
        return "\n\n".join([*parts, count])


def collect(course: Path, lab: str, source: Path) -> Report:
    """Write `submitted/NAME/lab/` for each student. Nothing that is already there is replaced."""
    name, handout = _handout(course, lab)
    if not source.exists():
        raise ValueError(f"There is no {source}. Name the folder or the zip that was handed in.")
    report, files = Report(), handed_in(source)
    if not files:
        raise ValueError(f"There are no files in {source}.")
    report.unplaced += [f"{file}: {file.fault}" for file in files if file.fault]
    notebooks = [file for file in files if not file.fault]
    attempts = defaultdict(list)
    words = [Path(name).stem, *Path(name).stem.split("-")]
    for notebook, student in zip(notebooks, owners(notebooks, words), strict=True):
        if not handout.is_of(notebook.cells, notebook.page):
            other = f" It is {Path(notebook.page).name!r}." if notebook.page else ""
            report.unplaced.append(f"{notebook}: it is not {lab}.{other}")
        elif not student:
            report.unplaced.append(f"{notebook}: nothing says whose it is. Give it a folder")
        else:
            attempts[student].append(notebook)
    for student, found in attempts.items():
        try:
            notebook, notes = _the_one(found, handout)
            notes += _place(notebook, handout, course, Path("submitted", student, lab, name))
        except (ValueError, OSError) as error:
            report.unplaced.append(f"{student}: {error}")
        else:
            report.placed.append(student)
            notes += filter(None, [doubt_about(notebook, student)])
            namesake, _, number = student.rpartition(" ")
            if number.isdigit() and (course / "submitted" / namesake / lab).exists() and namesake:
                notes.append(f"submitted/{namesake}/{lab} may be the same work. If so, delete it")
            report.notes += [f"{student}: {note}" for note in notes]
    return report


def _handout(course: Path, lab: str) -> tuple[str, Handout]:
    """The copy that the class was given, or until there is one, what it will be."""
    labs = sorted(folder.name for folder in course.glob("source/*") if folder.is_dir())
    if not labs:
        raise ValueError("Run this in the folder where you ran: ssdlib notebooks . --instructor")
    if lab not in labs:
        raise ValueError(f"There is no {lab!r} in this course. Choose from: {', '.join(labs)}.")
    released = sorted((course / "release" / lab).glob("*.ipynb"))
    paths = released or sorted((course / "source" / lab).glob("*.ipynb"))
    if len(paths) != 1:
        raise ValueError(f"{lab} has {len(paths)} notebooks, and this needs it to have just one.")
    notebook = nbformat.read(paths[0], 4)
    for cell in [] if released else notebook.cells:
        cell.source = HIDDEN.sub("", as_handed_out(cell))
    return paths[0].name, Handout(notebook)


def _the_one(found: list[HandedIn], handout: Handout) -> tuple[HandedIn, list[str]]:
    worked = [one for one in found if not handout.is_untouched(one.cells)] or found[:1]
    texts = {tuple(filter(None, (cell.source.strip() for cell in one.cells))) for one in worked}
    if len(texts) > 1:
        raise ValueError(
            f"there are {len(worked)} attempts, which differ: {'; '.join(map(str, worked))}. "
            "Take out all but the one that counts, and collect again"
        )
    others = [one for one in found if one is not worked[0]]
    return worked[0], [f"passed over {one}, which is blank or the same" for one in others]


def _place(notebook: HandedIn, handout: Handout, course: Path, place: Path) -> list[str]:
    path = course / place
    if not path.resolve().is_relative_to((course / "submitted").resolve()):
        raise ValueError(f"{place.parent} is a link that leads out of the course")
    ready, notes = mended(notebook.cells, handout)
    text = nbformat.writes(ready).encode(errors="replace")
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text)
    elif path.read_bytes() != text:
        raise ValueError(f"{place} is already there, and differs. Move it away to use {notebook}")
    if handout.is_untouched(notebook.cells):
        return ["nothing has been answered"]
    if not typed_name(notebook) and any('"Your name"' in cell.source for cell in notebook.cells):
        notes.append("no name was typed, so it has the data of the model answer")
    return notes
