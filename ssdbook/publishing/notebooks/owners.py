"""Whose each notebook is: from the name that a course platform gave it, its folder, or itself."""

import re
import unicodedata
from collections import Counter, defaultdict
from pathlib import PurePath

from .handed_in import HandedIn, Place

PLATFORMS = [
    re.compile(r"(?P<name>.+?)_(?P<number>\d+)_assignsubmission_"),  # Moodle
    re.compile(r"(?P<name>[^\W\d_][^_\s]*)_(?:(?i:late)_)?(?P<number>\d{3,})_\d{3,}_"),  # Canvas
    re.compile(r".+_(?P<name>[^_]+)_attempt_\d{4}-(?P<number>)"),  # Blackboard
]
TYPED = re.compile(r"""^student\s*=\s*(["'])(.*?)\1""", re.MULTILINE)
NOBODY = {"", "yourname"}
# Words in the name of a file or a folder that do not say whose it is.
COMMON = (
    r"labs?[ _-]?\d*|submissions?|submitted|downloads?|files?|notebooks?|assignments?|answers?|"
    r"(?:attempt|version|v)[ _-]?\d*|final|copy|of|mine|my|work|late|new|old|untitled\d*|archive|"
    r"ipynb|json|txt|zip|\(\d+\)|\d{1,2}"
)
LONGEST = 80


def owners(notebooks: list[HandedIn], lab_words: list[str]) -> list[str]:
    """The name of a folder for each, which is empty if nothing says whose it is."""
    common = "|".join([*map(re.escape, lab_words), COMMON])
    filler = re.compile(rf"(?<![^\W_])(?:{common})(?![^\W_])", re.IGNORECASE)
    inside: dict[Place, list[HandedIn]] = defaultdict(list)
    for notebook in notebooks:
        for depth in range(len(notebook.place)):
            inside[notebook.place[:depth]].append(notebook)

    def telling(part: str) -> str:
        return filler.sub(" ", part).strip(" _-.()")

    def holds_several(folder: Place) -> bool:
        """Whether it is for a class or a group, and not for one student."""
        held = inside[folder]
        names = {plain(typed_name(one)) for one in held} - NOBODY
        folders = {one.place[len(folder)] for one in held if len(one.place) > len(folder) + 1}
        signs = [len(names) > 1, sum(map(bool, map(telling, folders))) > 1]
        return len(names) > 2 or (any if len(held) == len(notebooks) else all)(signs)

    # If one folder holds several files that bear their own students' names, folders are not people.
    signed = {one: plain(typed_name(one)) for one in notebooks if _is_signed(one)}
    shared = Counter(folder for folder, _ in {(one.place[:-1], signed[one]) for one in signed})
    by_file_name = max(shared.values(), default=0) > 1

    def owner(notebook: HandedIn) -> tuple[str, str]:
        typed, place = typed_name(notebook), notebook.place
        for found in (platform.match(part) for part in place for platform in PLATFORMS):
            if found and telling(found["name"]):
                return found["name"], found["number"]
        if notebook in signed and (by_file_name or len(place) == 1):
            return typed, ""
        folders = {
            place[:depth]: telling(part) if part.lower().endswith(".zip") else part
            for depth, part in enumerate(place[:-1], 1)
            if plain(telling(part))
        }
        agreeing = [name for name in folders.values() if plain(name) == plain(typed)]
        if names := agreeing or [folders[one] for one in folders if not holds_several(one)]:
            return names[0], ""
        on_file = telling(PurePath(place[-1]).stem)
        return (on_file if plain(on_file) in plain(typed) or not typed else "") or typed, ""

    found = [(_safe(name), number) for name, number in map(owner, notebooks)]
    numbers, spelling = defaultdict(set), dict[str, str]()
    for name, number in found:
        numbers[name.casefold()].add(number)
        spelling.setdefault(name.casefold(), name)
    # Two students may share a name, and then their platform's numbers tell them apart.
    return [
        f"{name} {number}".strip()
        if len(numbers[name.casefold()] - {""}) > 1
        else spelling[name.casefold()]
        for name, number in found
    ]


def doubt_about(notebook: HandedIn, student: str) -> str:
    """Why it may not be this student's, if the name typed in it is not on its file or folder."""
    typed = typed_name(notebook)
    words = [word for word in map(plain, typed.split()) if len(word) > 1]
    if not words or any(word in plain(str(notebook)) for word in words):
        return ""
    if plain(student) == plain(typed):
        return f"only the name typed in {notebook} says whose it is"
    return f"the name typed in it is {typed!r}"


def _is_signed(notebook: HandedIn) -> bool:
    typed = plain(typed_name(notebook))
    return bool(typed) and typed in plain(notebook.place[-1])


def typed_name(notebook: HandedIn) -> str:
    """The name that chose its data, unless that is still the book's."""
    names = [found[2] for cell in notebook.cells if (found := TYPED.search(cell.source))]
    return next((name for name in reversed(names) if plain(name) not in NOBODY), "")


def plain(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def _safe(name: str) -> str:
    """One folder's name, which no shell, spreadsheet or pattern of nbgrader's reads as more."""
    name = unicodedata.normalize("NFC", name)
    kept = (one if unicodedata.category(one)[0] in "LMN" or one in " .'-@" else "_" for one in name)
    return "".join(kept).encode()[: 2 * LONGEST].decode(errors="ignore").strip(" ._-@'")
