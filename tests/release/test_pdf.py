import re
import shutil
import subprocess

import pytest
from chapters import LABS, NOTEBOOKS, ROOT

from ssdbook.publishing.notebooks.chapters import Book


@pytest.mark.skipif(
    not (shutil.which("xelatex") and shutil.which("latexmk")),
    reason="Install LaTeX: see docs/commands.md.",
)
def test_the_printed_book_is_whole_and_stays_on_its_pages():
    subprocess.run(["make", "pdf"], cwd=ROOT, check=True)
    book = ROOT / "_build/latex/from-stages-to-sizes"
    log, source = (
        book.with_suffix(suffix).read_text("utf-8", "replace") for suffix in (".log", ".tex")
    )
    assert book.with_suffix(".pdf").stat().st_size > 1e6
    assert not re.findall(
        r"Missing character.*|Reference .* undefined|Hyper reference .* undefined", log
    )
    # The margin is 65 points wide. Anything that goes more than a few points into it looks wrong.
    assert not [
        found for found in re.findall(r"Overfull \\[hv]box \(([\d.]+)pt", log) if float(found) > 10
    ]
    assert set(re.findall(r"Theorem [\d.]*\d", source)) == {
        number for label, number in Book(ROOT).numbers.items() if label.startswith("thm-")
    }
    pages = [*Book(ROOT).chapters.values(), *(lab.read_text("utf-8") for lab in LABS)]
    questions = [text.count(":::{question}") for text in pages]
    in_turn = [
        str(k) for count in questions for _ in ("asked", "answered") for k in range(1, count + 1)
    ]
    assert re.findall(r"\{Question (\d+)\.\}", source) == in_turn
    assert source.count(r"\begin{boxedtheorem}") == source.count("{note}{Theorem") > 3
    front, back = source.split("Solutions to the exercises")
    asked = re.findall(r"\{note\}\{Exercise ([\d.]+) ", front)
    assert asked == re.findall(r"Solution to Exercise ([\d.]+)", back) and len(asked) > 60
    assert "Solution to" not in front and all(number.count(".") == 1 for number in asked)
    drawn = sum(
        len(re.findall(r"^@(?:demo|figure)\(", page.read_text("utf-8"), re.MULTILINE))
        for page in NOTEBOOKS
    )
    assert len(re.findall(r"\\sphinxincludegraphics.*-0\}", source)) == drawn
