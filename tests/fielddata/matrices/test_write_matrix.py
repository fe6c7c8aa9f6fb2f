import csv
import io
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from openpyxl import load_workbook

from ssdlib import StageMatrix, read_matrix
from ssdlib.fielddata.matrices.writing import write_matrix

ENDINGS = [".csv", ".xlsx"]
PLANT = StageMatrix(
    U=[[0, 0], [0.3, 0.8]], F=[[0, 1.234], [0, 0]], C=[[0, 0], [0, 0.1]], stages=["Seed", "Adult"]
)
FORMULAS = ("=1+1", "+5", "-5 cm", "@home", "\ttab", "'=1+1", "''-2")
TEXTS = [
    ("Stage 1", "Stage 2"),
    ("1-2", "10–20", "5+"),
    ("007", "TRUE", "1", "na"),
    ("TRUE", "FALSE"),
    ("0.5", "1.5", "10"),
    ("a,b", 'the "large"', "a;b;c", "back\\", "# 4"),
    ("Plántula", "成木", "'tis", "[,1]", "1 ... 2", "#N/A"),
    ("only",),
]
POSITIONS = [("1", "2", "3"), ("0", "1"), ("V1", "V2"), ("1",)]
SPACED = [(" a", "b ", "two\nlines", "a\n\nb")]
# The shortest digits of the first three are misread by R, in the last bit.
AWKWARD = [0.002877, 0.005754, 0.011227, 1.234, 1e-300, 1 / 3, 0.1 + 0.2, 0, 1234.5, 1e22]

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed.")
THROUGH_R = """
paths <- commandArgs(trailingOnly = TRUE)
for (path in paths) {
  A <- as.matrix(read.csv(path, row.names = 1, check.names = FALSE))
  writeBin(as.double(t(A)), paste0(path, ".entries"))
  writeBin(c(rownames(A), colnames(A)), paste0(path, ".names"))
  write.csv(A, paste0(path, ".back.csv"))
}
"""


def model_with(names):
    return StageMatrix(np.resize(AWKWARD, (len(names), len(names))), names)


def assert_comes_back(model, path):
    back = read_matrix(path)
    assert back.stages == model.stages
    if path.suffix == ".csv":
        assert back.A.tobytes() == model.A.tobytes()
    else:
        np.testing.assert_allclose(back.A, model.A, rtol=1e-15, atol=0)


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("names", [*TEXTS, *POSITIONS, *SPACED, FORMULAS, (" a", "a ", "a")])
def test_awkward_names_come_back(tmp_path, names, ending):
    write_matrix(model_with(names), tmp_path / f"a{ending}")
    assert_comes_back(model_with(names), tmp_path / f"a{ending}")


@pytest.mark.filterwarnings("ignore:.*(sums of the others|sample sizes)")
@pytest.mark.parametrize("ending", ENDINGS)
@given(data=st.data())
def test_any_model_comes_back_or_is_refused(tmp_path_factory, ending, data):
    name = st.text("a1 ,;|\"'=-.\n\té", min_size=1, max_size=6) | st.text(min_size=1)
    names = data.draw(st.lists(name, min_size=1, max_size=4, unique=True))
    entries = data.draw(arrays(float, (len(names), len(names)), elements=st.floats(0, 1e300)))
    model = StageMatrix(entries, names)
    path = tmp_path_factory.mktemp("matrix") / f"a{ending}"
    try:
        write_matrix(model, path)
    except ValueError as error:
        assert "name" in str(error) or "sample sizes" in str(error)
        assert not path.exists()
    else:
        assert_comes_back(model, path)


@pytest.mark.parametrize("ending", [*ENDINGS, ".CSV"])
def test_the_parts(tmp_path, ending):
    paths = {part: tmp_path / f"{part}{ending}" for part in "UFC"}
    for part, path in paths.items():
        write_matrix(PLANT, str(path), part)
    back = read_matrix(**paths)
    assert back.stages == PLANT.stages
    assert all(np.array_equal(getattr(back, part), getattr(PLANT, part)) for part in "AUFC")


def test_the_text_of_a_file(tmp_path):
    write_matrix(PLANT, tmp_path / "a.csv", "F")
    assert (tmp_path / "a.csv").read_bytes() == (
        b'"stage (to row from column)","Seed","Adult"\n"Seed",0,1.234\n"Adult",0,0\n'
    )


@pytest.mark.slow
def test_the_largest_model(tmp_path):
    model = StageMatrix(np.diag(np.linspace(0.1, 0.9, 1_999), -1))
    write_matrix(model, tmp_path / "a.csv")
    assert_comes_back(model, tmp_path / "a.csv")
    with pytest.raises(ValueError, match=r"limit for a workbook is 1,800.*\.csv"):
        write_matrix(model, tmp_path / "a.xlsx")


def test_no_name_is_a_formula(tmp_path):
    write_matrix(model_with(FORMULAS), tmp_path / "a.csv")
    heading, *rows = csv.reader(io.StringIO((tmp_path / "a.csv").read_text()))
    assert heading[1:] == [row[0] for row in rows] == [f"'{name}" for name in FORMULAS]
    write_matrix(model_with(FORMULAS), tmp_path / "a.xlsx")
    sheet = load_workbook(tmp_path / "a.xlsx").active
    for cells in (sheet[1][1:], sheet["A"][1:]):
        assert [(cell.value, cell.data_type) for cell in cells] == [(x, "s") for x in FORMULAS]


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (("NA", "b"), "no name at all"),
        (("007", "010"), "numbers"),
        (("1.0", "2.0"), "numbers"),
        (("T", "F"), "TRUE and FALSE"),
        (("\rb", "a\r\nb"), "carriage return"),
    ],
)
def test_names_that_only_a_workbook_keeps(tmp_path, names, cause):
    with pytest.raises(ValueError, match=rf"{cause}.*\.xlsx"):
        write_matrix(model_with(names), tmp_path / "a.csv")
    write_matrix(model_with(names), tmp_path / "a.xlsx")
    assert_comes_back(model_with(names), tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("model", "file", "part", "cause"),
    [
        (model_with(["a", "Dead"]), "a.csv", "A", "stage 2, 'Dead'.*not a stage of life"),
        (model_with(["Total", "a"]), "a.xlsx", "A", "stage 1, 'Total'"),
        (model_with(["a", " "]), "a.csv", "A", "blank"),
        (model_with(["a\0"]), "a.xlsx", "A", "control character"),
        (model_with(["a" * 40_000]), "a.xlsx", "A", "32,767"),
        (model_with(["a_x000D_"]), "a.xlsx", "A", "would not come back"),
        (model_with(["a;b\nc;d\ne;f\ng;h"]), "a.csv", "A", "would not come back"),
        (StageMatrix([[0, 2, 2], [2, 0.5, 0], [2, 0, 0.5]]), "a.csv", "A", "sample sizes"),
        (StageMatrix([[1.7e308]]), "a.xlsx", "A", "cannot hold"),
        (StageMatrix([[0.5]]), "a.csv", "U", "Only A was given"),
        (PLANT, "a.csv", "stages", "part must be"),
        (PLANT, "a.xls", "A", r"end in \.csv or \.xlsx"),
        (PLANT, "results/a.csv", "A", "no folder"),
        (PLANT, "results\new.csv", "A", "backslash"),
        (PLANT.A, "a.csv", "A", r"StageMatrix\(A\)"),
    ],
)
def test_refusals_leave_nothing(tmp_path, model, file, part, cause):
    with pytest.raises(ValueError, match=cause):
        write_matrix(model, tmp_path / file, part)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("ending", ENDINGS)
def test_nothing_is_overwritten(tmp_path, ending):
    path = tmp_path / f"a{ending}"
    path.write_text("a season's work")
    with pytest.raises(ValueError, match="exists already") as refusal:
        write_matrix(PLANT, path)
    assert isinstance(refusal.value, FileExistsError)
    assert path.read_text() == "a season's work"


def test_a_full_disk_leaves_no_half_of_a_file(tmp_path, monkeypatch):
    class Full(io.FileIO):
        def write(self, data):
            super().write(data[:10])
            raise OSError("No space left on device")

    monkeypatch.setattr(Path, "open", lambda path, mode: Full(path, mode))
    with pytest.raises(OSError, match="No space"):
        write_matrix(PLANT, tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


def test_numbers_are_still_names_under_a_title(tmp_path):
    write_matrix(model_with(["1", "2"]), tmp_path / "a.csv")
    assert read_matrix("Ages\n\n" + (tmp_path / "a.csv").read_text()).stages == ("1", "2")


def test_totals_added_to_a_saved_file_are_refused(tmp_path):
    write_matrix(PLANT, tmp_path / "a.csv", "U")
    heading, seed, adult = (tmp_path / "a.csv").read_text().splitlines()
    with pytest.raises(ValueError, match="not a stage"):
        read_matrix(f"{heading},Total\n{seed},0\n{adult},1.1\nTotal,0.3,0.8,1.1\n")


@needs_r
def test_to_r_and_back(tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    random = StageMatrix(np.random.default_rng(1).lognormal(0, 10, (150, 150)))
    models = [random, *map(model_with, [*TEXTS, *POSITIONS, *SPACED, FORMULAS])]
    paths = [tmp_path / f"{k}.csv" for k in range(len(models))]
    for model, path in zip(models, paths, strict=True):
        write_matrix(model, path)
    (tmp_path / "through.R").write_text(THROUGH_R)
    subprocess.run(["Rscript", tmp_path / "through.R", *paths], check=True)

    for model, path in zip(models, paths, strict=True):
        assert Path(f"{path}.entries").read_bytes() == model.A.tobytes()
        names = [f"'{name}" if name in FORMULAS else name for name in model.stages]
        assert Path(f"{path}.names").read_bytes().decode().split("\0")[:-1] == names * 2
        back = read_matrix(f"{path}.back.csv")
        np.testing.assert_allclose(back.A, model.A, rtol=1e-14, atol=0)  # R writes 15 digits.
        if model.stages not in POSITIONS + SPACED:  # Which only our own corner vouches for.
            assert back.stages == model.stages
