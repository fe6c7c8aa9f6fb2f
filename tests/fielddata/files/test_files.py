import re
import subprocess
import sys
import tracemalloc
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from ssdlib import read_census
from ssdlib.fielddata.files import delimited, sheets
from ssdlib.fielddata.files.encodings import decode
from ssdlib.fielddata.files.opening import Options, open_table

HEADER = ["tag", "year", "size"]
ROWS = [[tag, 2020 + k, 10 + 2 * k] for tag in range(5_000) for k in (0, 1)]
LINES = [",".join(map(str, row)) for row in (HEADER, *ROWS)]
SMALL = "\n".join(LINES[:5])
WIDE = [f"Column{j}" for j in range(16_381)]


def cells(source, **options):
    return open_table(source, Options(**options)).cells


def growth(source):
    intervals = read_census(source, *HEADER).intervals
    return (intervals.next_size - intervals["size"]).tolist()


@contextmanager
def memory_below(megabytes):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < megabytes * 1e6
    finally:
        tracemalloc.stop()


def workbook(folder, rows, **strays):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for place, value in strays.items():
        book.active[place] = value
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


@pytest.mark.parametrize(("stray", "last_row"), [(" ", 5), ("checked by Ana", 1_048_576)])
def test_the_last_cell_of_a_workbook(tmp_path, stray, last_row):
    path = workbook(tmp_path, [HEADER, *ROWS[:4]], XFD1048576=stray)
    with memory_below(20):
        assert growth(path) == [2, 2]
    assert cells(path).index[-1] == last_row


@pytest.mark.slow
def test_a_note_in_the_last_column_above_many_rows(tmp_path):
    path = workbook(tmp_path, [HEADER, *ROWS], XFD1="a note")
    with memory_below(50):
        assert growth(path) == [2] * 5_000


@pytest.mark.slow
def test_one_very_wide_row_in_a_workbook(tmp_path):
    path = workbook(tmp_path, [HEADER, *ROWS[:600], ROWS[600] + WIDE, *ROWS[601:2_000]])
    with memory_below(150):
        assert growth(path) == [2] * 1_000


@pytest.mark.slow
@pytest.mark.parametrize(
    "lines",
    [
        [LINES[0] + "," * 16_381, *LINES[1:]],
        [LINES[0] + "," * 16_381 + "a note", *LINES[1:]],
        [",".join(HEADER + WIDE), *LINES[1:]],
        [",".join(WIDE), *LINES],
        [*LINES[:7_000], LINES[7_000] + "," * 100_000, *LINES[7_001:]],
        [*[""] * 200_000, *LINES],
    ],
    ids=["commas", "note", "wide header", "wide title", "commas far down", "empty lines"],
)
def test_long_text_with_little_in_most_of_it(lines):
    with memory_below(150):
        assert growth("\n".join(lines)) == [2] * 5_000


def test_a_very_wide_row_keeps_its_number_and_its_text():
    text = "\n".join([*LINES[:7_000], ",".join([LINES[7_000], *WIDE]), *LINES[7_001:]])
    assert " ".join(cells(text).loc[7_001]).split()[3:] == WIDE
    with pytest.raises(ValueError, match=r"Row 7,?001 .*more cells"):
        growth(text)


def test_text_with_a_note_far_off_in_both_directions():
    with memory_below(20):
        table = cells(SMALL + "\n" * 100_000 + "," * 16_383 + "a note")
    assert table.index.tolist() == [1, 2, 3, 4, 5, 100_005]
    assert table.loc[100_005].tolist() == ["", "", "", "", "a note"]
    assert table.loc[5].tolist() == ["1", "2021", "12", "", ""]


@given(
    rows=st.lists(
        st.lists(st.sampled_from(["", "", "a", "1.5", '"b, c"', '5"', '"d""e"']), max_size=6),
        max_size=6,
    ),
    separator=st.sampled_from(",;\t| "),
)
def test_both_ways_of_splitting_text_agree(rows, separator):
    text = "\n".join(separator.join(row) for row in [*rows, ["long enough for a grid" * 9]])
    quick = delimited._read_as_grid(text, separator, "it")
    plain = delimited._read_cell_by_cell(text, separator, "it")
    pd.testing.assert_frame_equal(quick, plain)


def test_an_open_quotation_mark_is_found():
    with pytest.raises(ValueError, match="row 3 for a quotation mark"):
        cells(SMALL.replace("0,2021", '0,"2021'))


NOTES = {
    "cp932": ["ブナの大木", "幹が折れている", "ミズナラ", "枯れた枝が多い", "斜面の下"],
    "gbk": ["马尾松", "树干折断", "生长良好", "有很多枯枝", "位于山坡下部"],
    "cp949": ["소나무", "줄기가 부러짐", "신갈나무", "죽은 가지가 많음", "비탈 아래"],
    "cp1251": ["сосна", "ствол сломан", "дуб черешчатый"],
    "cp1252": ["hêtre", "tronc cassé", "chêne pédonculé"],
}


@pytest.mark.parametrize("encoding", NOTES)
@pytest.mark.parametrize("between", ["\n", ","])
def test_code_pages_wherever_the_sample_ends(encoding, between):
    notes = NOTES[encoding]
    body = between.join(f"{k},{notes[k % len(notes)]}" for k in range(2_000))
    for shift in range(8):
        text = "tag,note\n" + "0" * shift + body
        assert decode(text.encode(encoding), "it", None) == (text, encoding)


def test_a_long_japanese_file(tmp_path):
    (tmp_path / "a.csv").write_bytes(("tag,note\n" + "1,幹が折れている\n" * 2_000).encode("cp932"))
    sheet = open_table(tmp_path / "a.csv", Options())
    assert (sheet.guessed_encoding, sheet.cells.loc[2_001, 1]) == ("cp932", "幹が折れている")


def test_a_file_that_is_not_in_the_encoding_given(tmp_path):
    (tmp_path / "a.csv").write_bytes("tag,note\n1,hêtre\n".encode("cp850"))
    with pytest.raises(ValueError, match="encoding="):
        cells(tmp_path / "a.csv", encoding="utf-8")
    assert cells(tmp_path / "a.csv", encoding="cp850").loc[2, 1] == "hêtre"


def test_a_plain_file_needs_no_guesser_and_no_openpyxl(tmp_path):
    (tmp_path / "a.csv").write_text("é,b\n0,1\n1,0\n", encoding="utf-8")
    code = (
        "import sys; sys.modules.update(charset_normalizer=None, openpyxl=None); "
        "import ssdlib; print(ssdlib.read_matrix(sys.argv[1]).A.tolist())"
    )
    result = subprocess.run([sys.executable, "-c", code, tmp_path / "a.csv"], capture_output=True)
    assert result.stdout.strip() == b"[[0.0, 1.0], [1.0, 0.0]]", result.stderr


@pytest.mark.parametrize("kind", [str, Path])
@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("data\new_plot.csv", "new_plot.csv"),
        ("data\trees.csv", "trees.csv"),
        ("data\raw 2020.csv", "raw 2020.csv"),
        ("data\ash.csv", "ash.csv"),
        ("data\beech.txt", "beech.txt"),
        ("data\fir.CSV", "fir.CSV"),
        ("data\new\\plot, east.csv", "new/plot, east.csv"),
    ],
)
def test_a_path_typed_without_r(tmp_path, monkeypatch, kind, typed, name):
    monkeypatch.chdir(tmp_path)
    Path("data", name).parent.mkdir(parents=True)
    Path("data", name).write_text(SMALL)
    with pytest.raises(ValueError, match="backslash") as refusal:
        growth(kind(typed))
    assert growth(re.search(r'as in "(.*)"', str(refusal.value))[1]) == [2, 2]


def test_pasted_text_may_end_in_the_name_of_a_file():
    assert growth("tag,year,size,from\n1,2020,10,a.csv\n1,2021,12,b.csv") == [2]


@pytest.mark.parametrize("index", ["tag", ["tag", "year"]])
@pytest.mark.parametrize("drop", [True, False])
def test_an_index_that_is_also_a_column(index, drop):
    assert growth(pd.DataFrame(ROWS[:4], columns=HEADER).set_index(index, drop=drop)) == [2, 2]


def test_an_index_that_disagrees_with_its_column():
    frame = pd.DataFrame(ROWS[:4], columns=HEADER).rename_axis("tag")
    with pytest.raises(ValueError, match="2 columns named 'tag'"):
        growth(frame)


def test_a_column_of_lists_does_no_harm():
    assert growth(pd.DataFrame(ROWS[:2], columns=HEADER).assign(stems=[[1, 2], [1]])) == [2]


def test_a_sheet_of_spaces_is_not_a_second_table(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame([[" "]]).to_excel(book, sheet_name="blank", header=False, index=False)
        pd.DataFrame(ROWS[:2], columns=HEADER).to_excel(book, sheet_name="trees", index=False)
    assert growth(tmp_path / "a.xlsx") == [2]


def test_a_workbook_whose_sheet_is_cut_short(tmp_path):
    whole = zipfile.ZipFile(workbook(tmp_path, [HEADER, *ROWS[:4]]))
    with whole, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as cut:
        for name in whole.namelist():
            cut.writestr(name, whole.read(name)[: -200 if "worksheets/" in name else None])
    with pytest.raises(ValueError, match="damaged"):
        cells(tmp_path / "b.xlsx")


def test_too_many_bytes(tmp_path):
    with open(tmp_path / "a.csv", "wb") as file:
        file.truncate(201_000_000)
    with memory_below(1), pytest.raises(ValueError, match="201 MB, and the limit is 200"):
        cells(tmp_path / "a.csv")


def test_too_many_columns():
    with pytest.raises(ValueError, match=r"16,385 columns.*16,384"):
        cells(("1," * 16_385 + "\n") * 2)


@pytest.mark.parametrize("source", [SMALL, pd.DataFrame(ROWS[:5])])
def test_too_many_cells(monkeypatch, source):
    monkeypatch.setattr(sheets, "MOST_CELLS", 14)
    with pytest.raises(ValueError, match=r"5 rows and 3 columns.* 14 cells"):
        cells(source)


def test_too_many_empty_cells():
    text = "\n".join([",".join(WIDE), ",".join(WIDE), *LINES])
    with memory_below(20), pytest.raises(ValueError, match=r"20,000,000 empty.*Row 1 is"):
        cells(text)
    assert growth("\n".join(",".join(line.split(",")[:3]) for line in text.split())) == [2] * 5_000
