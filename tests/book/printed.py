"""Check, or refresh, the stored text of what every chapter prints.

    python tests/book/printed.py check [CHAPTER.md ...]
    python tests/book/printed.py refresh [CHAPTER.md ...]

Chapters hold no outputs. To check one, its stored text is put back, and nbval reruns it.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat
from chapters import NOTEBOOKS

from ssdbook.demos import FORM_VARIABLE
from ssdbook.publishing.notebooks.execution import run

STORE = Path(__file__).with_name("printed")
HEADING = re.compile(r"^--- cell (\d+) (prints|returns|draws) ---\n", re.MULTILINE)

# A table's HTML says what its text says. Everything else is compared exactly.
CONFTEST = """
def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
"""


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def refresh(chapter):
    text = ""
    for number, cell in enumerate(code_cells(run(jupytext.read(chapter), chapter.parent)), 1):
        if printed := "".join(out.text for out in cell.outputs if out.get("name") == "stdout"):
            text += f"--- cell {number} prints ---\n{printed}"
        for output in cell.outputs:
            if output.output_type == "execute_result":
                text += f"--- cell {number} returns ---\n{output.data['text/plain']}\n"
            elif output.output_type == "display_data" and "image/png" in output.data:
                text += f"--- cell {number} draws ---\n{output.data['text/plain']}\n"
    (STORE / f"{chapter.stem}.txt").write_text(text, "utf-8")


def with_stored_outputs(chapter):
    notebook = jupytext.read(chapter)
    cells = code_cells(notebook)
    for number, cell in enumerate(cells, 1):
        # Without one, nbval would take the cell as never run, and not compare it.
        cell.execution_count = number
    stored = STORE / f"{chapter.stem}.txt"
    if not stored.exists():
        sys.exit(
            f"Nothing is stored for {chapter.name}. Read its output, then run: make refresh-printed"
        )
    parts = HEADING.split(stored.read_text("utf-8"))[1:]
    for number, kind, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if int(number) > len(cells):
            sys.exit(
                f"{chapter.name} has lost cells. If that is intended, run: make refresh-printed"
            )
        if kind == "prints":
            output = nbformat.v4.new_output("stream", name="stdout", text=text)
        elif kind == "draws":
            output = nbformat.v4.new_output("display_data", {"text/plain": text[:-1]})
        else:
            output = nbformat.v4.new_output(
                "execute_result", {"text/plain": text[:-1]}, execution_count=int(number)
            )
        cells[int(number) - 1].outputs.append(output)
    return notebook


def check(chapters):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "conftest.py").write_text(CONFTEST)
        for chapter in chapters:
            nbformat.write(with_stored_outputs(chapter), Path(folder, f"{chapter.stem}.ipynb"))
        workers = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadscope"] * (len(chapters) > 1)
        command = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env", *workers]
        return subprocess.run(command, cwd=folder, check=False).returncode


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=["check", "refresh"])
    parser.add_argument("chapters", nargs="*", type=Path, default=NOTEBOOKS)
    arguments = parser.parse_args()
    os.environ.update({FORM_VARIABLE: "text", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    if arguments.action == "check":
        sys.exit(check(arguments.chapters))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(refresh, arguments.chapters))
