"""The syllabuses against the table of needs, and both against the front page's map."""

import re

import pytest
from chapters import ROOT

from ssdbook.publishing.notebooks.chapters import Book
from ssdbook.routes import PLACES, ROUTES

BOOK = Book(ROOT)
TEXT = (ROOT / "book/appendix/instructors.md").read_text("utf-8")
COURSES = [name for name in ROUTES if f"### {name}" in TEXT]


def rows_under(heading):
    section = TEXT.partition(f"# {heading}\n")[2].partition("\n#")[0]
    return [line.split("|")[1:-1] for line in section.splitlines() if line.startswith("| ")][1:]


def chapters_in(text, kind="ch"):
    return [BOOK.order[BOOK.homes[label]] for label in re.findall(rf"[<`]({kind}-[\w-]+)", text)]


def test_the_map_has_the_table_of_needs():
    rows = rows_under("What each chapter needs")
    listed = {chapters_in(row[0])[0]: tuple(chapters_in(row[1])) for row in rows}
    assert listed == {number: place.needs for number, place in PLACES.items()}
    assert len(listed) == len(BOOK.chapters) and len(COURSES) == 3


@pytest.mark.parametrize("course", COURSES)
def test_a_syllabus_is_complete_and_in_order_and_reaches_the_four_models(course):
    weeks, read = rows_under(course), []
    for _, lectures, practical in weeks:
        for chapter in chapters_in(lectures):
            first_section = chapter == 21 and "density-dependence" in lectures
            assert set([2] if first_section else PLACES[chapter].needs) <= set(read), chapter
            read.append(chapter)
        needed = chapters_in(practical, "ex")
        for number in re.findall(r"\(lab-(\d+)\)", practical):
            (lab,) = (page for page in BOOK.labs if f"/lab{number}-" in page)
            own = [BOOK.order[page] for page in BOOK.chapters if lab in BOOK.labs_for(page)]
            needed += own[-1:] if number == "12" else own
        assert (needed or "(python)" in practical) and set(needed) <= set(read), practical
    assert len(weeks) == 13 and 15 in read and read == ROUTES[course]
