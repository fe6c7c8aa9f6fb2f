"""The template of the chapter on your own data, as it is downloaded, with its one cell changed."""

import contextlib
import io
import json
import re
import warnings
from pathlib import Path

import pytest
import summaries
from chapters import ROOT
from inventories import CASES

from ssdbook.publishing.notebooks.chapters import Book

PAGE = "book/synthesis/own-data"
needs_field_files = pytest.mark.skipif(
    not summaries.FIELD_DATA, reason="Set SSDLIB_FIELD_DATA: see docs/data.md."
)


def printed_call(file):
    """The call that the chapter itself gives for a file."""
    calls = re.findall(r"```python\n(census = read_.*?)\n```", Book(ROOT).chapters[PAGE], re.DOTALL)
    return next(call for call in calls if file in call)


def run(folder, cell):
    """The template's variables, what it printed, and its warnings."""
    cells = [
        "".join(c["source"])
        for c in json.loads(Book(ROOT).notebook(PAGE))["cells"]
        if c["cell_type"] == "code"
    ]
    (yours,) = [k for k, source in enumerate(cells) if "# your file" in source]
    names, printed = {}, io.StringIO()
    for source in cells[:yours]:
        if re.search(r"^(from|import) ", source, re.MULTILINE):
            exec(source, names)
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(printed),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", UserWarning)
        for source in [cell, *cells[yours + 1 :]]:
            exec(source, names)
        assert names["your_stand"].panels.first_frame
    return names, printed.getvalue(), [str(warning.message) for warning in caught]


def cell(call, edges, reproduction="size", trees=True, by="individual"):
    return (
        f"{call}\nby = {by!r}\nedges = [*{edges}, np.inf]\n"
        f"reproduction = {reproduction!r}\ntrees = {trees}"
    )


def test_counted_and_implied_mortality_are_for_the_same_trees():
    call = 'census = read_census("saplings_below_threshold.csv", "tag", "year", "dbh", "status")'
    _, printed, _ = run(CASES / "census", cell(call, [10, 25]))
    assert "counted mortality 0.0138" in printed


def test_the_spread_allows_for_unequal_intervals():
    call = """
from ssdlib import read_transitions
census = read_transitions("unequal_intervals.csv", "size", "next", years="years")"""
    names, _, _ = run(CASES / "census", cell(call, [0, 20], trees=False))
    assert names["yearly"].spread.tolist() == [0, 0]


@needs_field_files
def test_rhode_island():
    names, printed, doubts = run(
        summaries.FIELD_DATA, cell(printed_call("fia_"), [12.7, 20, 30, 40, 50], by="plot")
    )
    assert names["census"].intervals.fate.value_counts().tolist() == [2431, 233, 20]
    assert (
        "mortality 0.0271, cutting 0.002749" in printed
        and "from 12.7 up: mortality 0.01515" in printed
    )
    assert "does not look steady" in doubts[0] and len(doubts) <= 2


@needs_field_files
def test_heliconia():
    call = printed_call("HDP_").replace("HDP_survey", "heliconia_survey")
    _, printed, doubts = run(summaries.FIELD_DATA, cell(call, [1, 2, 3, 5], "infl", trees=False))
    assert "yearly λ = 1.024" in printed and all("no value for 'infl'" in doubt for doubt in doubts)


@needs_field_files
def test_scbi():
    call = printed_call("scbi_")
    names, printed, doubts = run(
        Path(summaries.FIELD_DATA), cell(call, [10, 15, 20, 25, 30, 35, 40])
    )
    assert "yearly λ = 1.000" in printed  # As the chapter says.
    assert names["above"] == pytest.approx(0.0074, abs=1e-4) and any(
        "does not look steady" in one for one in doubts
    )
    unscreened = re.sub(r"\n    (where|missing|measured_at|growth_limits)=.*", "", call)
    _, _, doubts = run(Path(summaries.FIELD_DATA), cell(unscreened, [5, 10, 20, 40, 60]))
    assert any("(tag 2817) goes from 70.56 to 22.19" in doubt for doubt in doubts)
