"""A refusal gives the true cause, and following its advice gives the right answer."""

import ast
import re
import zipfile
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from ssdlib import read_census, read_matrix, read_transitions
from ssdlib.fielddata.files.opening import Options, open_table

CASES = Path(__file__).parents[2] / "cases" / "census"
SHEET = "xl/worksheets/sheet1.xml"
LONG = {"id": "tag", "time": "year", "size": "dbh"}


def edited(source, target, edit):
    """A copy of a workbook, with the XML of its sheet edited."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name).decode()) if name == SHEET else old.read(name))
    return target


def read_formulas(folder, edit):
    path = edited(CASES / "prefixed_formulas.xlsx", folder / "a.xlsx", edit)
    return read_census(path, id="tag", size=["2020", "2021"], absent="dead")


def yearly_growth(census):
    intervals = census.intervals
    return ((intervals.next_size - intervals["size"]) / intervals.years).mean()


@pytest.mark.parametrize(
    "edit",
    [
        lambda xml: xml,
        lambda xml: xml.replace("x:", "").replace("xmlns:x", "xmlns"),
        lambda xml: xml.replace("<x:v />", ""),
        lambda xml: xml.replace("<x:v />", "<!-- no value --><x:v\n></x:v>"),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r'(r="C\d")>(<x:f>.*?</x:f>)<x:v />', r'\1 t="str">\2', xml),
        lambda xml: ('<?xml version="1.0" encoding="UTF-16"?>' + xml).encode("utf-16"),
    ],
    ids=["prefix", "no prefix", "no v", "comment", "no places", "typed as text", "utf-16"],
)
def test_a_formula_with_no_value_is_not_a_death(tmp_path, edit):
    with pytest.raises(ValueError, match=r"Row 2 .*=B2\+1 \(a formula, saved without its value"):
        read_formulas(tmp_path, edit)


def test_formulas_that_were_worked_out(tmp_path):
    census = read_formulas(tmp_path, lambda xml: xml.replace("<x:v />", "<x:v>12</x:v>"))
    assert census.intervals.fate.tolist() == ["survived"] * 10


def test_a_formula_whose_answer_is_empty_text_is_a_blank(tmp_path):
    census = read_formulas(tmp_path, lambda xml: re.sub(r'(r="C[234]")', r'\1 t="str"', xml))
    assert census.intervals.fate.tolist() == ["died"] * 3 + ["survived"] * 7


@pytest.mark.parametrize("calendar", ["1900", "1904", "iso"])
def test_each_kind_of_cell(tmp_path, calendar):
    book = Workbook(iso_dates=calendar == "iso")
    if calendar == "1904":
        book.epoch = CALENDAR_MAC_1904
    book.active.append(["007", 7, -0.25, True, False, "#DIV/0!", datetime(2020, 4, 3, 12)])
    book.save(tmp_path / "a.xlsx")
    runs = "<r><t>0</t></r><r><rPr><b/></rPr><t>07</t></r><rPh><t>sound</t></rPh>"
    path = edited(tmp_path / "a.xlsx", tmp_path / "b.xlsx", lambda x: x.replace("<t>007</t>", runs))
    cells = open_table(path, Options()).cells.loc[1].tolist()
    assert cells == ["007", "7", "-0.25", "True", "False", "#DIV/0!", "2020-04-03T12:00:00"]


def test_a_number_that_is_not_one_is_damage(tmp_path):
    with pytest.raises(ValueError, match="damaged"):
        read_formulas(tmp_path, lambda xml: xml.replace("<x:v>10<", "<x:v>ten<"))


def test_logarithms_in_a_table_of_intervals():
    names = ("log_size", "log_size_next", "survival")
    with pytest.raises(ValueError, match=r"Row 2 .*logarithms\?.*np.exp") as refusal:
        read_transitions(CASES / "logarithms.csv", *names)
    assert "missing=" not in str(refusal.value)
    table = pd.read_csv(CASES / "logarithms.csv")
    table[list(names[:2])] = np.exp(table[list(names[:2])])
    assert read_transitions(table, *names).survival_matrix([0, np.inf]).item() == 0.8


@pytest.mark.parametrize(
    ("name", "sizes", "advice"),
    [
        ("dbh", [-0.3, 0.2, 1.1, 1.4], "logarithms"),
        ("dbh", [-3, -2, -1, 1], "logarithms"),
        ("log10_dbh", [-1, 0.2, 1.1, 1.4], "logarithms"),
        ("dbh", [-999, 0.2, 1.1, 1.4], "missing="),
        ("dbh", [-9, 0.2, 1.1, 1.4], "missing="),
        ("log_dbh", [-9, 0.2, 1.1, 1.4], "missing="),
        ("dbh", [-9.9, 0.2, 1.1, 1.4], "missing="),
        ("dbh", [-1, 0.2, 1.1, 1.4], "missing="),
        ("dbh", [-0.3, -999, 1.1, 1.4], "'-999'.*missing="),
        ("dbh", [-20.5, 21, 30, 31], "missing="),
        ("dbh", [-2.5, 3, 30, 31], "Correct it"),
    ],
)
def test_logarithms_are_told_from_codes(name, sizes, advice):
    table = pd.DataFrame({"tag": [1, 1, 2, 2], "year": [2020, 2021] * 2, name: sizes})
    with pytest.raises(ValueError, match=advice) as refusal:
        read_census(table, "tag", "year", name)
    assert ("logarithms" in str(refusal.value)) == (advice == "logarithms")


def read_twice(layout="years"):
    table = pd.read_csv(CASES / "read_twice.csv").assign(plot="A")
    if layout == "blank":
        table["reading"] = table.reading.map({1: "", 2: "check"})
    if layout == "dates":
        table["year"] = [date(y, 6, 3 * r) for y, r in zip(table.year, table.reading, strict=True)]
    if layout == "all twice":
        first = table[table.reading == 1]
        table = pd.concat([first, first.assign(reading=2, dbh=50)])
    return table


@pytest.mark.parametrize("layout", ["years", "blank", "all twice"])
@pytest.mark.parametrize("plot", [None, "plot"])
def test_a_second_reading(layout, plot):
    table = read_twice(layout)
    with pytest.raises(ValueError, match=r"differ in 'reading'.*where=.*plot=") as refusal:
        read_census(table, **LONG, plot=plot)
    where = ast.literal_eval(re.search(r"where=(\{.*\})", str(refusal.value))[1])
    assert yearly_growth(read_census(table, **LONG, plot=plot, where=where)) == 0.25


@pytest.mark.parametrize("layout", ["years", "dates"])
@pytest.mark.parametrize("plot", [None, "plot"])
def test_keeping_the_first_reading_loses_nobody(layout, plot):
    census = read_census(read_twice(layout), **LONG, plot=plot, where={"reading": 1})
    assert len(census.intervals) == 6 and yearly_growth(census) == 0.25


@pytest.mark.parametrize("layout", ["years", "dates"])
@pytest.mark.parametrize("plot", [None, "plot"])
@pytest.mark.parametrize("row", [6, 7])
def test_a_reading_with_no_first_is_lost(layout, plot, row):
    table = read_twice(layout)
    table.loc[row, "reading"] = 2
    with pytest.warns(UserWarning, match=r"rows of 1 tags, such as '(A/)?3'.*vanish"):
        read_census(table, **LONG, plot=plot, where={"reading": 1})


def test_second_readings_in_a_wide_table():
    text = "tag,reading,2010,2014\n1,1,20,21\n2,1,22,23\n2,2,,23.1\n"
    options = {"id": "tag", "size": ["2010", "2014"], "where": {"reading": 1}}
    assert yearly_growth(read_census(text, **options)) == 0.25
    with pytest.warns(UserWarning, match="'2'.*vanish"):
        read_census(text.replace("22,23", "22,"), **options)


def test_no_choice_is_advised_that_would_lose_records():
    table = read_twice().assign(reading=[1, 2] * 6 + [3])
    with pytest.raises(ValueError, match=r"differ in 'reading'\. No one value"):
        read_census(table, **LONG)


HEADER = "plot,tag,year,dbh,status\n"
RECORDS = "A,1,2010,20,alive\nA,1,2014,21,alive\nA,2,2010,22,alive\nA,2,2014,23,alive\n"


@pytest.mark.parametrize("options", [{}, {"status": "status"}])
@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        (HEADER + ",,,cm,\n" + RECORDS, 2, "row of units"),
        (HEADER + ",,,-,\n" + RECORDS, 2, "row of units"),
        (HEADER + RECORDS + "Total,,,86,\n", 6, "summary"),
        (HEADER + ",,yr,,\n" + RECORDS, 2, "row of units"),
        (HEADER + "-,-,(Jahr),[mm],-\n" + RECORDS, 2, "row of units"),
        (HEADER + "name,number,yyyy,inches,code\n" + RECORDS, 2, "row of units"),
        (HEADER + "---,---,---,---,---\n" + RECORDS, 2, "Markdown"),
        ("```csv\n" + HEADER + RECORDS + "```\n", 7, "Markdown"),
    ],
)
def test_a_row_that_is_not_a_record(text, row, cause, options):
    with pytest.raises(ValueError, match=f"Row {row} .*{cause}.*Remove that row"):
        read_census(text, **LONG, plot="plot", **options)
    lines = text.splitlines()
    del lines[row - 1]
    assert yearly_growth(read_census("\n".join(lines), **LONG, plot="plot", **options)) == 0.25


def test_units_among_the_rows_that_are_left_out():
    with pytest.raises(ValueError, match=r"Row 2 .*row of units"):
        read_census(HEADER + ",,yr,cm,\n" + RECORDS, **LONG, plot="plot", where={"plot": "A"})


@pytest.mark.parametrize(("rows", "cause"), [("cm,cm\n2,3\n", "units"), ("2,3\n```\n", "Markdown")])
def test_stray_rows_in_a_table_of_intervals(rows, cause):
    with pytest.raises(ValueError, match=cause):
        read_transitions("size,next\n" + rows, "size", "next")


def test_a_treatment_is_not_a_total():
    text = HEADER + RECORDS.replace("A,", "Total exclusion,").replace(",21,", ",2l,")
    with pytest.raises(ValueError, match="'2l', which is not a number"):
        read_census(text, **LONG, status="status")


def test_a_code_is_not_a_unit():
    text = "tag,2020,2021\nA,m,m\nB,2,3\n"
    assert yearly_growth(read_census(text, "tag", size=["2020", "2021"], missing="m")) == 1
    with pytest.raises(ValueError, match="missing="):
        read_census(text.replace("A,m", "A,4"), "tag", size=["2020", "2021"])


PLAIN = "0,1.6\n0.3,0.8\n"
NAMED = "seed,0,1.6\nadult,0.3,0.8\n"


@pytest.mark.parametrize(
    ("heading", "units", "rows"),
    [
        ("seed,adult\n", "1/yr,1/yr\n", PLAIN),
        ("seed,adult\n", "mm,cm\n", PLAIN),
        ("seed,adult\n", "-,-\n", PLAIN),
        ("seed adult\n", "(n) (%)\n", PLAIN.replace(",", " ")),
        ("stage,seed,adult\n", ",,cm\n", NAMED),
        ("stage,seed,adult\n", ",-,-\n", NAMED),
        ("stage,seed,adult\n", "unit,-,-\n", NAMED),
        (",seed,adult\n", ",%,%\n", NAMED),
    ],
)
def test_a_matrix_with_a_row_of_units(heading, units, rows):
    with pytest.raises(ValueError, match=r"row of units\. Remove that row"):
        read_matrix(heading + units + rows)
    assert read_matrix(heading + rows).stages == ("seed", "adult")


def test_units_do_no_harm_where_the_names_run_down_the_side():
    assert read_matrix(",seed,adult\n,1/yr,1/yr\n" + NAMED).stages == ("seed", "adult")


def test_a_first_row_of_dashes_is_not_a_row_of_units():
    assert read_matrix("f,m\n-,-\n0.3,0.8\n", blanks_are_zero=True).A[0].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("0,1.6,seed\n0.3,0.8,adult\n", "last column .*'seed'.*first column"),
        ("0 1.6 seed\n0.3 0.8 adult\n", "last column .*'seed'.*first column"),
        ("seed,adult,stage\n0,1.6,seed\n0.3,0.8,adult\n", "last column .*'seed'.*first column"),
        (PLAIN + "seed,adult\n", "last row .*'seed'.*above the entries"),
        (NAMED + ",seed,adult\n", "last row .*'seed'.*above the entries"),
    ],
)
def test_a_matrix_with_its_names_last(text, advice):
    with pytest.raises(ValueError, match=advice):
        read_matrix(text)
