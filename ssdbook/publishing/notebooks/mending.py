"""Giving a student's notebook the cells that nbgrader expects, each once and of the right kind.

The student's code stays as it is, and in their order. Only checks and written answers carry marks,
so those are made afresh from the copy that was handed out.
"""

import re
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from difflib import SequenceMatcher

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell

from .handed_in import Cell

ALIKE = 0.6  # With this share of its lines in common, a cell is taken for an edited given one.
HIDDEN = re.compile(r"\n?### BEGIN HIDDEN TESTS.*?### END HIDDEN TESTS", re.DOTALL)
DEFINES = re.compile(r"^(?:def (\w+)|(\w+) *=[^=])", re.MULTILINE)
HIDES_CHECK = re.compile(r"^(?:\s*def check\b|check *=[^=]|.*\b(?:as|for) check\b)", re.MULTILINE)
TAMPERS = re.compile(r"\blab\.check *=|\bssdbook\.(?:tasks|labs)|\bTASKS\b|\bset_custom_exc\b")
NEW: dict[str, Callable[..., NotebookNode]] = {
    "code": new_code_cell,
    "markdown": new_markdown_cell,
    "raw": new_raw_cell,
}


@dataclass(eq=False)
class Part:
    """A cell of the student's, and the position in the handout of the one that it stands for."""

    cell: Cell
    slot: int | None
    marked: bool = False


class Handout:
    """The notebook that the class was given."""

    def __init__(self, notebook: NotebookNode) -> None:
        self.notebook, self.cells = notebook, notebook.cells
        self.page = notebook.metadata.get("ssdlib", {}).get("page", "")
        marks = [cell.metadata.get("nbgrader", {}) for cell in self.cells]
        self.by_mark = {mark["grade_id"]: k for k, mark in enumerate(marks) if "grade_id" in mark}
        self.answers = [k for k, mark in enumerate(marks) if mark.get("solution")]
        graded = (k for k, mark in enumerate(marks) if mark.get("grade"))
        self.checks = [k for k in graded if k not in self.answers]
        sources = [cell.source.strip() for cell in self.cells]
        self.by_source = {text: k for k, text in enumerate(sources) if sources.count(text) == 1}

    def slot_of(self, cell: Cell) -> int | None:
        return self.by_mark.get(cell.mark, self.by_source.get(cell.source.strip()))

    def is_of(self, cells: Sequence[Cell], page: str) -> bool:
        """Whether a notebook is of this lab. If it does not say, its text shows."""
        if page and self.page:
            return bool(page == self.page)
        return 3 * len({cell.source.strip() for cell in cells} & self.by_source.keys()) >= len(
            self.by_source
        )

    def is_untouched(self, cells: Sequence[Cell]) -> bool:
        return {cell.source.strip() for cell in cells} <= {"", *self._sources()}

    def _sources(self) -> list[str]:
        return [cell.source.strip() for cell in self.cells]


def mended(cells: Sequence[Cell], handout: Handout) -> tuple[NotebookNode, list[str]]:
    """The notebook for nbgrader, and what had to be done or should be looked at."""
    mender = _Mender(cells, handout)
    for slot, given in enumerate(handout.cells):
        if slot in handout.checks:
            mender.check(slot)
        elif slot in handout.answers and given.cell_type == "markdown":
            mender.written_answer(slot)
        elif slot in handout.answers:
            mender.code_answer(slot)
        elif given.cell_type == "code":
            mender.given_code(slot)
    mender.keep_the_checker()
    return mender.notebook(), list(dict.fromkeys(mender.notes))


class _Mender:
    def __init__(self, cells: Sequence[Cell], handout: Handout) -> None:
        self.handout, self.notes = handout, list[str]()
        self.parts = [Part(cell, handout.slot_of(cell)) for cell in cells]

    def given_code(self, slot: int) -> None:
        """Such as the imports. A student may edit it, but without it nothing else would run."""
        given = self.handout.cells[slot].source
        if self._as_code(self._claims(slot)):
            return
        code = [part for part in self.parts if part.cell.kind == "code"]
        if edited := [part for part in code if _stands_for(part.cell.source, given)]:
            if edited[0].slot is None:  # Otherwise it has been merged with another.
                edited[0].slot = slot
        else:
            self.parts.insert(self._gap(slot).start, Part(Cell("code", given), slot))
            self.notes.append("restored a given cell that was deleted")

    def code_answer(self, slot: int) -> None:
        claims, stub = self._claims(slot), self.handout.cells[slot].source
        worked = self._as_code([part for part in claims if self._is_worked(part)])
        others = [part for part in self.parts if part not in claims and part.cell.kind == "code"]
        anew = [part for part in others if _defines(part, stub)]
        for part in anew:
            part.slot = slot if part.slot is None else part.slot
        blanks = [part for part in claims if not self._is_worked(part)]
        if worked or anew:  # A blank that came later would undo the answer.
            self.parts = [part for part in self.parts if part not in blanks]
        if len(claims) > 1:
            self.notes.append("an answer's cell was copied or split")
        if kept := [part for part in self._claims(slot) if part.cell.kind == "code"]:
            kept[0].marked = True

    def written_answer(self, slot: int) -> None:
        claims, gap = self._claims(slot), self._gap(slot)
        worked = [part for part in claims if self._is_worked(part)]
        beside = [one for one in self.parts[gap] if one.slot is None and one.cell.kind != "code"]
        pieces = [part for part in self.parts if part in worked or part in beside]
        texts = dict.fromkeys(filter(None, (part.cell.source.strip() for part in pieces)))
        pictures = [part.cell.attachments for part in pieces if part.cell.attachments]
        text = "\n\n".join(texts) or self.handout.cells[slot].source
        whole = Part(Cell("markdown", text, attachments=_joined(pictures)), slot, marked=True)
        self.parts.insert(self.parts.index(claims[0]) if claims else gap.stop, whole)
        self.parts = [part for part in self.parts if part not in [*claims, *beside]]
        if beside or [part.cell.kind for part in claims] != ["markdown"]:
            self.notes.append("put a written answer back in its own cell")

    def check(self, slot: int) -> None:
        claims, given = self._claims(slot), self.handout.cells[slot]
        fresh = Part(Cell(given.cell_type, given.source), slot, marked=True)
        before = self._place_for_a_check(slot)
        moved = bool(claims) and self.parts[before - 1] not in claims
        self.parts.insert(before, fresh)
        for part in claims:  # Whatever else was typed there is the student's own.
            own = HIDDEN.sub("", part.cell.source).replace(given.source.strip(), "").strip()
            part.cell, part.slot = part.cell._replace(source=own), None
            if not own:
                self.parts.remove(part)
        if len(claims) != 1 or claims[0].cell.source or claims[0].cell.kind != given.cell_type:
            self.notes.append(f"restored the check {given.metadata.nbgrader.grade_id}")
        elif moved:
            self.notes.append(
                f"moved the check {given.metadata.nbgrader.grade_id} after its answer"
            )

    def _place_for_a_check(self, slot: int) -> int:
        """After the student's last use of it on a try at the answer, and never before the first."""
        check, cells = self.handout.cells[slot].source.strip(), self.handout.cells
        answer = max((k for k in self.handout.answers if k < slot), default=slot)
        tries, uses, in_its_place = [], [], True
        for k, part in enumerate(self.parts):
            redefines = part.cell.kind == "code" and _defines(part, cells[answer].source)
            if part.slot == answer or redefines:
                tries.append(k)
                in_its_place = True
            elif part.slot is not None and part.slot not in self.handout.checks:
                in_its_place = False  # A copy among later work may see other values.
            is_used = part.slot == slot or (part.cell.kind == "code" and check in part.cell.source)
            if is_used and tries and in_its_place:
                uses.append(k)
        return (
            uses[-1] + 1 if uses else max(self._gap(slot).stop, *(k + 1 for k in [-1, *tries[:1]]))
        )

    def keep_the_checker(self) -> None:
        """A student's own `check` would take the place of ours, whether or not that was meant."""
        code = "\n".join(part.cell.source for part in self.parts if part.cell.kind == "code")
        given = "\n".join(cell.source for cell in self.handout.cells)
        if HIDES_CHECK.search(code) and not HIDES_CHECK.search(given):
            for part in [part for part in self.parts if part.cell.source.startswith("check(")]:
                ours = Part(Cell("code", "from ssdbook import check"), None)
                self.parts.insert(self.parts.index(part), ours)
            self.notes.append("it has a `check` of its own, so ours is brought back for marking")
        if TAMPERS.search(code) and not TAMPERS.search(given):
            self.notes.append("READ IT: its code reaches into the checker")

    def notebook(self) -> NotebookNode:
        cells = []
        for number, part in enumerate(self.parts):
            cell = NEW[part.cell.kind](part.cell.source, id=f"cell-{number}")
            if part.marked and part.slot is not None:
                cell.metadata = deepcopy(self.handout.cells[part.slot].metadata)
            if part.cell.kind == "markdown" and (pictures := _joined([part.cell.attachments])):
                cell.attachments = pictures
            cells.append(cell)
        notebook: NotebookNode = nbformat.v4.new_notebook(cells=cells)
        notebook.metadata = self.handout.notebook.metadata
        return notebook

    def _claims(self, slot: int) -> list[Part]:
        return [part for part in self.parts if part.slot == slot]

    def _is_worked(self, part: Part) -> bool:
        given = "" if part.slot is None else self.handout.cells[part.slot].source
        return part.cell.source.strip() not in ("", given.strip())

    def _as_code(self, parts: list[Part]) -> list[Part]:
        """Those that are code. If none is, they were made into text by a slip of the keys."""
        if parts and not any(part.cell.kind == "code" for part in parts):
            for part in parts:
                part.cell = part.cell._replace(kind="code")
            self.notes.append("made a cell code again")
        return [part for part in parts if part.cell.kind == "code"]

    def _gap(self, slot: int) -> slice:
        """The cells between those of the handout that come before this one, and after."""
        slots = [-1 if part.slot is None else part.slot for part in self.parts]
        nearest = max((one for one in slots if 0 <= one < slot), default=None)
        start = 0 if nearest is None else slots.index(nearest) + 1
        later = (k for k in range(start, len(slots)) if slots[k] not in (-1, nearest, slot))
        return slice(start, next(later, len(slots)))


def _stands_for(code: str, given: str) -> bool:
    if given.strip() in code:
        return True
    alike = SequenceMatcher(None, given.splitlines(), code.splitlines()).ratio() > ALIKE
    return alike or bool(_names(given) and _names(given) <= _names(code))


def _names(code: str) -> set[str]:
    return {function or variable for function, variable in DEFINES.findall(code)}


def _defines(part: Part, stub: str) -> bool:
    functions = re.findall(r"^def (\w+)", stub, re.MULTILINE)
    return any(re.search(rf"^def {name}\b", part.cell.source, re.MULTILINE) for name in functions)


def _joined(attachments: list[object]) -> dict[str, dict[str, str]]:
    """The pictures that were pasted into some text, less anything that is not one."""
    return {
        name: {kind: data for kind, data in forms.items() if isinstance(data, str)}
        for some in attachments
        if isinstance(some, dict)
        for name, forms in some.items()
        if isinstance(forms, dict)
    }
