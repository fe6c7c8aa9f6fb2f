import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from ssdlib import read_matrix
from ssdlib.fielddata.matrices import reading as matrices

CASES = Path(__file__).parents[2] / "cases" / "matrices"
A, NAMES = (
    np.array([[0, 1.6, 3], [0.3, 0.35, 0], [0, 0.3, 0.82]]),
    ("Seed", "Young plant", "Adult 2"),
)
PLAIN = "0,1.6,3\n0.3,0.35,0\n0,0.3,0.82\n"
R_PRINTED = """> A
            Seed Young plant Adult 2
Seed         0.0        1.60    3.00
Young plant  0.3        0.35    0.00
Adult 2      0.0        0.30    0.82
"""
R_WRAPPED = """            Seed Young plant
Seed         0.0        1.60
Young plant  0.3        0.35
Adult 2      0.0        0.30
            Adult 2
Seed           3.00
Young plant    0.00
Adult 2        0.82
"""


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "  "),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", " ").replace(".", ","),
        "My matrix\n\n" + PLAIN + "\nSource: me\n",
        "[0 1.6 3; 0.3 0.35 0; 0 0.3 0.82]",
        "[0, 1.6, 3; .3, .35, 0; 0, 3e-1, 0.82]",
        "A =\n\n   0  1.6  3\n   0.3  0.35  0\n   0  0.3  0.82\n",
        "A = [0 1.6 3; 0.3 0.35 0; 0 0.3 0.82];",
        "    1    2    3\n1 0.0 1.60 3.00\n2 0.3 0.35 0.00\n3 0.0 0.30 0.82\n",
        "    1    2\n1 0.0 1.60\n2 0.3 0.35\n3 0.0 0.30\n     3\n1 3.00\n2 0.00\n3 0.82\n",
        "[0 1.6 3 0.3 0.35 0 0 0.3 0.82]",
        "[[0, 1.6, 3],\n [0.3, 0.35, 0],\n [0, 0.3, 0.82]]",
        "     [,1] [,2] [,3]\n[1,]  0.0 1.60 3.00\n[2,]  0.3 0.35 0.00\n[3,]  0.0 0.30 0.82\n",
        '"","V1","V2","V3"\n"1",0,1.6,3\n"2",0.3,0.35,0\n"3",0,0.3,0.82\n',
        '"1" "2" "3"\n"1" 0 1.6 3\n"2" 0.3 0.35 0\n"3" 0 0.3 0.82\n',
        "A = [0 1.6 ...\n 3; 0.3 0.35 0; ... \n 0 0.3 0.82];",
        "A = [0 1.6 3 % seeds\n 0.3 0.35 0\n 0 0.3 0.82];",
        ">> A = [0 1.6 3; 0.3 0.35 0; 0 0.3 0.82];",
        ">> A = [0 1.6 3\n0.3 0.35 0\n0 0.3 0.82]\nA =\n 0 1.6 3\n 0.3 0.35 0\n 0 0.3 0.82\n>> ",
        " Columns 1 and 2:\n\n 0 1.6\n 0.3 0.35\n 0 0.3\n\n Column 3:\n\n 3\n 0\n 0.82\n",
        "1.0e-03 *\nColumns 1 through 2\n0 1600\n300 350\n0 300\nColumn 3\n3000\n0\n820\n",
        str(A),
        repr(A),
        f">>> A\n{A.astype('float32')!r}\n>>> ",
        f"np.array({A.tolist()})",
        str([list(row) for row in A]),
        np.array_repr(A, max_line_width=22),
        str(pd.DataFrame(A)),
        pd.DataFrame(A).to_csv(),
        pd.DataFrame(A).to_csv(index=False),
    ],
)
def test_without_names(text):
    model = read_matrix(text)
    assert np.array_equal(model.A, A) and model.stages[0] == "Stage 1"


FRAME = pd.DataFrame(A, NAMES, NAMES)


@pytest.mark.parametrize(
    "source",
    [
        R_PRINTED,
        R_WRAPPED,
        "\n".join("## " + line for line in R_WRAPPED.splitlines()),
        "Seed 0 1.6 3\nYoung plant 0.3 0.35 0\nAdult 2 0 0.3 0.82\n",
        FRAME,
        FRAME.set_axis(range(3), axis=1),
        FRAME.assign(stage=NAMES)[["stage", *NAMES]].set_index("stage", drop=False),
        FRAME.assign(comment=["counted in May", "", "few plants"]).to_csv(),
        str(FRAME),
        str(FRAME.rename_axis(index="to", columns="from")),
        FRAME.rename_axis("stage").to_string(line_width=30),
        R_WRAPPED.strip(),
        "> A * 1\n$matA\n" + R_WRAPPED + "\nAfter Smith 2020\n> ",
        "|  |Seed|Young plant|Adult 2|\n|:---|---:|---:|---:|\n"
        + "".join(f"|{row}|\n" for row in FRAME.to_csv(sep="|", header=False).splitlines()),
        FRAME.to_csv(),
        FRAME.to_csv(index=False),
        FRAME.to_csv(header=False),
        FRAME.to_csv(index_label="to/from", sep=";", decimal=","),
        FRAME.to_csv(index_label=False, sep=" "),
        "Table 2\n,From\n" + FRAME.to_csv(),
    ],
)
def test_with_names(source):
    model = read_matrix(source)
    assert np.array_equal(model.A, A) and model.stages == NAMES


@pytest.mark.filterwarnings("ignore:.*accents")
@given(
    size=st.integers(2, 7),
    seed=st.integers(0, 10**6),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    top=st.booleans(),
    side=st.booleans(),
    padded=st.booleans(),
)
def test_files_as_people_save_them(
    tmp_path_factory, size, seed, marks, encoding, end, top, side, padded
):
    values = np.random.default_rng(seed).exponential(1, (size, size)).round(2)
    names = [f"Plántula {k}" for k in range(size)]
    lines = (
        pd.DataFrame(values, names, names)
        .to_csv(sep=marks[0], decimal=marks[1], header=top, index=side)
        .splitlines()
    )
    if padded:
        lines = ["A title", "", *(marks[0] + line + marks[0] for line in lines), marks[0] * 3]
    path = tmp_path_factory.mktemp("matrix") / "a.csv"
    path.write_bytes(end.join(lines).encode(encoding))
    model = read_matrix(path)
    assert np.array_equal(model.A, values) and (model.stages == tuple(names)) == (top or side)


def test_a_cyrillic_code_page(tmp_path):
    (tmp_path / "a.csv").write_bytes("Проросток;0;2\nВзрослое растение;0,3;0,8\n".encode("cp1251"))
    with pytest.warns(UserWarning, match="encoding="):
        assert read_matrix(tmp_path / "a.csv").stages[0] == "Проросток"


def test_workbooks(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        (FRAME + 1.234).to_excel(book, sheet_name="one", startrow=2, startcol=1)
        FRAME.to_excel(book, sheet_name="two")
    assert np.allclose(read_matrix(tmp_path / "a.xlsx", sheet="one").A, A + 1.234)
    with pytest.raises(ValueError, match=r"\['one', 'two'\].*sheet="):
        read_matrix(tmp_path / "a.xlsx")


def test_a_file_that_unpacks_too_large(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("sheet.xml", bytes(201_000_000))
    with pytest.raises(ValueError, match="201 MB"):
        read_matrix(tmp_path / "a.xlsx")


@pytest.mark.parametrize("survival", [",a,b\na,,\nb,0.5,\n", ",\n0.5,\n"])
def test_u_and_f_with_blanks_for_zeros(survival):
    model = read_matrix(U=survival, F="[0 4; 0 0]", blanks_are_zero=True)
    assert model.U.tolist() == [[0, 0], [0.5, 0]] and model.net_reproductive_rate == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b\na,0,2\nb,,0.8\n", r"Row 2, column 1 .*from 'a' to 'b'.* empty.*blanks_are_zero"),
        (",1.6,3\n0.3,0.35,0\n0,0.3,0.82\n", "Row 1, column 1"),
        ("0,2\n0.3\n", "Row 2, column 2"),
        ("0,2\n0.3,O.8\n", "Row 2, column 2.*'O.8'"),
        ("[0 NA 1 1]", "'NA'"),
        (",a,Total\na,1,1\nTotal,1,1\n", "not a stage"),
        (",a,b,stable\na,0,1.6,.57\nb,.3,.8,.43\nvalue,1,4,0\n", "last column is 'stable'"),
        ("1.0e+03 *\n 0 1.6\n 0.0003\n", r"\[2, 1\] entries"),
        ("0 1.6\n1.0e+03 *\n 0 1.6\n 0.0003 0\n", "numbers above"),
        ("Columns 1 through 2\n0 1\n1 0\n0 1\nColumn 4\n1\n1\n1\n", "'Column 4'.*column 3"),
        ("Columns 1 through 2\n0 1\n1 0\n0 1\n", "3 rows and 2 columns"),
        ("U =\n 0 0\n 0.3 0.8\nF =\n 0 1.6\n 0 0\n", "4 rows and 2 columns"),
        ("[0 1 ... 3; 1 0 ... 3]", "left out"),
        ("seed 0 0 4 120\njuv 0.3 0.5 0 40\nadult 0 0.2 0.9 25\n", "square"),
        ("seed 0 0 4\njuv 0.3 0.5 0 7\nadult 0 0.2 0.9\n", "square"),
        ("      a   b   c\na   1.8 2.4 1.6\nb   O.5 0.0 0.5\nc   1.7 0.0 0.9", "Row 2, column 1"),
        ("    a   b\na 0.0 1.6\nb 0.3 0.3\n    c\na 3.0\nb 0.0\n", "square"),
        ("    a   b\na 0.0 1.6\nb 0.3 0.3\nc 0.0 0.3\n    c\nb 3.0\na 0.0\nc 0.8\n", "square"),
        ("Age 0 0 1.6 3\nAge 1 0.3 0.35\nAge 2 0 0.3 0.8\n", "Row 2 .*even if it is 0"),
        ("0 1.6 3\n0.3 0.35 0\n0.3 0.8\n", "Row 3 .*even if it is 0"),
        ("0,1\n" * 3_000, "limit is 2,000"),
        ("0 1\n" * 3_000, "limit is 2,000"),
        ("[1 2 3]", "3 numbers"),
        ("[1 2; 3]", r"\[2, 1\] entries"),
        ("0,2,3\n0.3,0.8,1\n", "2 rows and 3 columns"),
        ("a,0,2\nb,0.3,0.8\nTotal,0.3,2.8\n", "totals"),
        (",a,b\nb,0,2\na,0.3,0.8\n", "one order"),
        ("0\t1,250\n1\t0\n", "decimal="),
        ("no-such-file.csv", "no file"),
        ("  ", "nothing"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        read_matrix(text)


@pytest.mark.parametrize("names", [(1, 2, 3), (10, 20, 30)])
def test_numbered_stages_with_blanks_for_zeros(names):
    text = pd.DataFrame(np.where(A > 0, A, np.nan), names, names).to_csv()
    assert np.array_equal(read_matrix(text, blanks_are_zero=True).A, A)


def test_numbered_stages_in_two_orders():
    with pytest.raises(ValueError, match="in order"):
        read_matrix(U=",1,2\n1,0,0\n2,.3,.8\n", F=",2,1\n2,0,0\n1,1.6,0\n")


def test_twelve_stages_as_r_prints_them():
    values, lines = np.random.default_rng(1).random((12, 12)).round(3), []
    for block in (range(7), range(7, 12)):
        lines.append(" " * 5 + "".join(f"[,{j + 1}]".rjust(6) for j in block))
        lines += [
            f"[{i + 1},]".rjust(5) + "".join(f"{values[i, j]:6.3f}" for j in block)
            for i in range(12)
        ]
    assert np.array_equal(read_matrix("\n".join(lines)).A, values)


def test_a_formula_with_no_value_is_not_a_zero(tmp_path):
    pd.DataFrame([[0, "=8/5"], [0.3, 0.8]], ["a", "b"], ["a", "b"]).to_excel(tmp_path / "a.xlsx")
    with pytest.raises(ValueError, match=r"Row 1, column 2.*=8/5"):
        read_matrix(tmp_path / "a.xlsx", blanks_are_zero=True)


def test_totals_in_any_language():
    with pytest.warns(UserWarning, match="sums of the others"):
        read_matrix(";a;b;Yhteensä\na;0;1,6;1,6\nb;0,3;0,8;1,1\nYhteensä;0,3;2,4;2,7\n")


def test_a_corner_that_says_rows_are_from():
    with pytest.warns(UserWarning, match="transpose"):
        read_matrix("from/to,a,b\na,0,0.3\nb,1.6,0.8\n")


@pytest.mark.parametrize("corner", ["from/to", "From \\ To"])
def test_a_workbook_whose_rows_are_from(tmp_path, corner):
    FRAME.T.to_excel(tmp_path / "a.xlsx", index_label=corner)
    with pytest.warns(UserWarning, match="transpose"):
        read_matrix(tmp_path / "a.xlsx")


def test_a_printed_crosstab_whose_rows_are_from():
    crosstab = FRAME.T.rename_axis(index="from", columns="to")
    with pytest.warns(UserWarning, match="transpose"):
        read_matrix(str(crosstab))
    assert np.array_equal(read_matrix(str(crosstab.T)).A, A)


@pytest.mark.parametrize(
    ("file", "growth_rate", "last_stage"),
    [
        ("r_colnames.txt", 1.191374, "A3"),
        ("r_greater.txt", 1.191374, "> 5 cm"),
        ("r_wrapped.txt", 1.191374, "Flowering plants with one or more stalks"),
        ("numpy_repr.txt", 1.191374, "Stage 3"),
        ("matlab_scale.txt", 4.6430, "Stage 3"),
        ("matlab_prompt.txt", 0.4 + np.sqrt(0.52), "Stage 2"),
    ],
)
def test_printed_cases(file, growth_rate, last_stage):
    for source in (CASES / file, (CASES / file).read_text()):
        model = read_matrix(source)
        assert model.growth_rate == pytest.approx(growth_rate, abs=5e-5)
        assert model.stages[-1] == last_stage


@pytest.mark.parametrize(
    "file",
    ["tiny", "over_U", "over_F", "trap_U", "trap_F", "not_transposed_U", "negative"],
)
def test_awkward_numbers_are_handed_over_exactly(monkeypatch, file):
    monkeypatch.setattr(matrices, "StageMatrix", lambda A, stages: A)
    path = CASES / f"{file}.csv"
    assert np.array_equal(read_matrix(path), np.loadtxt(path, delimiter=","))


@pytest.mark.parametrize(
    "names",
    [
        ("1 year", "2 years", "3 years"),
        ("0-5 cm", "5-10 cm", "> 10 cm"),
        ("1st", "2nd", "3rd"),
        ("1", "2", "3+"),
        ("10", "20", "30"),
        ("Age 0", "Age 1", "Age 2"),
    ],
)
def test_names_with_digits(names):
    frame = pd.DataFrame(A, names, names)
    typed = [" ".join(names), *(" ".join(map(str, row)) for row in frame.itertuples())]
    forms = [str(frame), frame.to_string(line_width=20), frame.to_csv(), "\n".join(typed)]
    for text in forms:
        model = read_matrix(text)
        assert np.array_equal(model.A, A) and model.stages == names, text


def test_headings_that_r_has_made_into_names():
    names = ("seed", "young", "> 5 cm")
    text = pd.DataFrame(A, names, ["seed", "young", "X..5.cm"]).to_csv()
    assert read_matrix(text).stages == names


def test_a_scale_factor_is_exact():
    text = "A =\n\n   1.0e+03 *\n\n   0  1.6\n   0.0003  0.0007\n"
    assert read_matrix(text).A.tolist() == [[0, 1600], [0.3, 0.7]]


def test_a_rate_that_the_scale_factor_hides():
    with pytest.warns(UserWarning, match=r"Row 2, column 1 .*mat2str"):
        read_matrix("1.0e+03 *\n 0 1.6000\n 0.0000 0.0008\n")
    assert read_matrix(">> disp(mat2str(A))\n[0 1600;0.002 0.8]\n").A[1, 0] == 0.002


LARGE = np.random.default_rng(1).random((70, 70))


@pytest.mark.parametrize("show", [repr, str])
def test_an_array_that_numpy_cut_short(show):
    with pytest.raises(ValueError, match=r"left out.*tolist"):
        read_matrix(show(LARGE))
    assert np.array_equal(read_matrix(str(LARGE.tolist())).A, LARGE)


@pytest.mark.parametrize("limits", [{"max_rows": 4, "max_cols": 4}, {"max_cols": 4}])
def test_a_frame_that_pandas_cut_short(limits):
    with pytest.raises(ValueError, match=r"left out.*to_csv"):
        read_matrix(pd.DataFrame(LARGE).to_string(**limits))
    assert np.array_equal(read_matrix(pd.DataFrame(LARGE).to_csv()).A, LARGE)


@pytest.mark.parametrize(("label", "corner"), [("n", "185"), ("Anzahl", ""), ("plants", "0")])
def test_sample_sizes_are_not_a_stage(label, corner):
    text = re.sub(r"\bn\b", label, (CASES / "with_n.csv").read_text()).replace("185", corner)
    with pytest.raises(ValueError, match=rf"Row 4 and column 4 \('{label}'\).*remove them"):
        read_matrix(text)
    without = "\n".join(line.rpartition(",")[0] for line in text.splitlines()[:-1])
    assert read_matrix(without).growth_rate == pytest.approx(1.191374)


def test_sample_sizes_that_come_first_or_differ():
    with pytest.raises(ValueError, match="Row 1 and column 1 of"):
        read_matrix("[65 40 25; 38 0 1.6; 27 0.3 0.8]")
    with pytest.warns(UserWarning, match="Row 3 and column 3 .*sample sizes"):
        read_matrix("[0 1.6 38; 0.3 0.8 21; 40 25 0]")


def test_whole_numbers_of_seeds_are_not_sample_sizes():
    assert read_matrix("[0 20 300; 0.1 0.5 0; 0 0.2 0.9]").A[0].tolist() == [0, 20, 300]


@pytest.mark.parametrize("place", ["XFD1", "XFD3", "XFD1048576", "A1048576", "F2"])
@pytest.mark.parametrize("named", [True, False])
def test_a_note_beside_a_matrix(tmp_path, place, named):
    FRAME.to_excel(tmp_path / "a.xlsx", header=named, index=named)
    book = load_workbook(tmp_path / "a.xlsx")
    book.active[place] = "checked by Ana"
    book.save(tmp_path / "a.xlsx")
    model = read_matrix(tmp_path / "a.xlsx")
    assert np.array_equal(model.A, A) and (model.stages == NAMES) == named


def test_a_stage_with_a_blank_row_may_pass_for_a_note():
    text = "seed,,1.6,\nadult,0.3,0.8,\nold,,,\n"
    with pytest.warns(UserWarning, match="'old' .*names along the top"):
        read_matrix(text, blanks_are_zero=True)
    model = read_matrix(",seed,adult,old\n" + text, blanks_are_zero=True)
    assert model.A.tolist() == [[0, 1.6, 0], [0.3, 0.8, 0], [0, 0, 0]]


def test_a_stage_with_a_blank_row_may_pass_for_a_title():
    with pytest.warns(UserWarning, match="'seed' .*names along the top"):
        read_matrix("seed,,\nadult,,0.8\n", blanks_are_zero=True)
    titled = read_matrix("Rates\nseed,,1.6\nadult,0.3,0.8\n", blanks_are_zero=True)
    assert titled.growth_rate == pytest.approx(1.2)


def test_the_parts_as_compadre_prints_them():
    model = read_matrix(
        U="      U1  U2\n[1,] 0.0 0.0\n[2,] 0.3 0.8\n",
        F="   F1  F2\nF1  0 1.6\nF2  0 0.0\n",
    )
    assert model.growth_rate == pytest.approx(1.2) and model.stages == ("Stage 1", "Stage 2")


def test_clones_count_as_offspring():
    model = read_matrix(U="[0 0 0.3 0.8]", F="[0 1 0 0]", C=",a,b\na,0,0.6\nb,0,0\n")
    assert model.stages == ("a", "b") and model.growth_rate == pytest.approx(1.2)
    assert model.net_reproductive_rate == pytest.approx(0.3 / 0.2 * 1.6)


def test_clones_with_their_stages_in_another_order():
    with pytest.raises(ValueError, match=r"U has .* but C has .*in order"):
        read_matrix(U="a,b\n0,0\n0.3,0.8\n", F="[0 1 0 0]", C="b,a\n0,0\n0.6,0\n")
