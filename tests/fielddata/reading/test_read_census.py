import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from ssdlib import examples, fit_stand, read_census

LONG = """tag,year,size,state,flowers
007,2020,1.5,alive,0
007,2021,2.5,alive,0
7,2020,2.5,alive,1
7,2021,0,dead,
a,2020,3.5,alive,3
a,2021,NA,missing,
b,2020,1,alive,0
c,2020,3,alive,0
c,2021,2.25,alive,0
d,2021,0.5,alive,0
e,2020,1.25,alive,0
e,2021,1,alive,0
"""
COLUMNS = {"id": "tag", "time": "year", "size": "size", "status": "state"}
WIDE = {"size": ["a", "b"], "time": [2020, 2021], "status": None}
FRAME = pd.DataFrame(
    [line.split(",") for line in LONG.split()[1:]], columns=LONG.split()[0].split(",")
)


def read(source=LONG, **options):
    return read_census(source, **COLUMNS | options)


def test_fates_recruits_and_the_matrix():
    census = read()
    assert dict(zip(census.intervals.id, census.intervals.fate, strict=True)) == {
        **dict.fromkeys(["007", "c", "e"], "survived"),
        **{"7": "died", "a": "unknown", "b": "unknown"},
    }
    assert census.intervals.columns.tolist() == ["id", "time", "years", "size", "next_size", "fate"]
    assert census.intervals.next_size.count() == 3 and census.recruits.id.tolist() == ["d"]
    assert census.survival_matrix([0, 2, 4]).tolist() == [[0.5, 0], [0.5, 0.5]]
    assert_allclose(census.matrix([0, 2, 4], "flowers").F, [[0, 1 / 3], [0, 0]])
    assert_allclose(census.matrix([0, 2, 4], "equal").F, [[1 / 6, 1 / 6], [0, 0]])
    assert_allclose(census.growth_moments([0, 2, 4]), [[0.375, -0.375], [0.53125, 0.28125]])
    assert census.mortality() == pytest.approx(-np.log(3 / 4))
    assert read(absent="dead").intervals.fate.tolist().count("died") == 2
    assert read(size_factor=10).intervals["size"].max() == 35


def test_a_threshold_turns_ingrowth_into_recruits():
    model = read().matrix([2, np.inf], "equal")
    assert (model.U.item(), model.F.item()) == (0.5, 1 / 3)


def test_the_three_layouts_agree(tmp_path):
    wide = (
        "tag,s 2020,s 2021\n007,1.5,2.5\n7,2.5,Dead\na,3.5,missing\n"
        "b,1,\nc,3,2.25\nd,,0.5\ne,1.25,1\n"
    )
    FRAME.assign(size=pd.to_numeric(FRAME["size"], errors="coerce")).to_excel(
        tmp_path / "a.xlsx", index=False, startrow=3
    )
    by_year = [rows for _, rows in FRAME.groupby("year")]
    for census in (
        read(FRAME),
        read(tmp_path / "a.xlsx"),
        read(by_year),
        read([rows.drop(columns="year") for rows in by_year[::-1]], time=[2021, 2020]),
        read_census(wide, "tag", size=["s 2020", "s 2021"]),
        read_census(wide, "tag", size={2020: "s 2020", 2021: "s 2021"}),
    ):
        pd.testing.assert_frame_equal(
            census.intervals.sort_values("id", ignore_index=True),
            read().intervals.sort_values("id", ignore_index=True),
        )
        assert census.recruits.id.tolist() == ["d"]


@given(
    marks=st.sampled_from([",.", ";,", "\t.", "\t,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    nothing=st.sampled_from(["", "NA", "NULL", ".", "-"]),
    spelling=st.sampled_from(
        [
            "%Y-%m-%d",
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d.%m.%Y",
            "%d %b %Y",
            "%B %d %Y",
            "%d-%b-%y",
            "%Y%m%d",
            "%Y-%m-%d %H:%M",
        ]
    ),
    case=st.sampled_from([str.upper, str.title, lambda text: f" {text}\u00a0"]),
    padded=st.booleans(),
)
def test_files_as_people_save_them(
    tmp_path_factory, marks, encoding, end, nothing, spelling, case, padded
):
    clean = FRAME.assign(
        year=pd.to_datetime(FRAME.year + "-05-17") + pd.to_timedelta(FRAME.index, "D")
    )
    messy = clean.assign(
        year=clean.year.dt.strftime(spelling),
        state=clean.state.replace("dead", "décédé").map(case),
        size=clean["size"].str.replace(".", marks[1]).replace("NA", nothing),
    )
    lines = messy.rename(columns=case).to_csv(sep=marks[0], index=False).splitlines()
    if padded:
        lines = [
            "Plot 4, north",
            "",
            *(marks[0] + line + marks[0] for line in lines[:5]),
            "",
            *(marks[0] + line for line in lines[5:]),
        ]
    path = tmp_path_factory.mktemp("census") / "a.csv"
    path.write_bytes(end.join(lines).encode(encoding))
    pd.testing.assert_frame_equal(read(path, dead="décédé").intervals, read(clean).intervals)


def test_ambiguous_times_name_the_argument_that_settles_them():
    dates = LONG.replace("2020", "03/04/2020").replace("2021", "03/05/2020")
    with pytest.raises(ValueError, match=r"Row 2 .*no date has a day above 12.*day_first"):
        read(dates)
    assert [
        read(dates, day_first=flag).intervals.years[0] * 365.25 for flag in (True, False)
    ] == pytest.approx([30, 1])
    with pytest.raises(ValueError, match="time_unit"):
        read_census(examples.path("sitka_spruce"), "tree", "day", "log_size")
    spruce = read_census(examples.path("sitka_spruce"), "tree", "day", "log_size", time_unit="day")
    assert len(spruce.increments) == 4 * 79 and spruce.intervals.years[0] == pytest.approx(
        22 / 365.25
    )


@pytest.mark.parametrize("dates", [("25-06-99", "25-06-00"), ("06-25-20", "06-25-21")])
def test_one_date_can_show_that_the_year_is_last(dates):
    census = read(LONG.replace(",2020", f",{dates[0]}").replace(",2021", f",{dates[1]}"))
    assert census.intervals.years[0] == pytest.approx(1, abs=0.01)


def test_warnings_have_counts():
    with pytest.warns(UserWarning, match="^1 times.*Row 14"):
        read(LONG + "7,2022,3,alive,0\n")
    pines = read_census(
        examples.path("white_pines"), "tree", size=["height_1990", "height_1996", "height_1997"]
    )
    with (
        pytest.warns(UserWarning, match="807 of 1,661 intervals"),
        pytest.warns(UserWarning, match="9 individuals"),
    ):
        pines.survival_matrix([0, 200, np.inf])


def test_a_mistyped_year_is_named():
    rows = pd.DataFrame(
        [(tag, year, 1, "alive") for year in (2015, 2020) for tag in range(30)],
        columns=FRAME.columns[:4],
    )
    rows.loc[3, "year"] = 2005
    with pytest.warns(UserWarning, match="Row 4 .*only 1 records"):
        read(rows)


def test_a_dwindling_cohort_and_tags_like_sum_draw_no_alarm():
    rows = [(f"SUM-{chr(65 + k % 26) * (1 + k // 26)}", 2000, 1, "alive") for k in range(60)]
    rows += [(tag, 2001, 1, "alive" if k < 2 else "dead") for k, (tag, *_) in enumerate(rows)]
    rows += [(tag, 2002, 2, "alive") for tag, *_ in rows[:2]]
    assert len(read(pd.DataFrame(rows, columns=FRAME.columns[:4])).intervals) == 62


def test_excel_errors_are_not_tags_and_are_ignored_below_the_data(tmp_path):
    pd.DataFrame({"tag": [1, None], "a": [10, None], "b": [11, "#DIV/0!"]}).to_excel(
        tmp_path / "a.xlsx", index=False
    )
    assert len(read(tmp_path / "a.xlsx", **WIDE).intervals) == 1
    pd.DataFrame({"tag": [1, "#REF!"], "a": [10, 4], "b": [11, 5]}).to_excel(
        tmp_path / "a.xlsx", index=False
    )
    with pytest.raises(ValueError, match=r"Row 3 .*no 'tag'"):
        read(tmp_path / "a.xlsx", **WIDE)


def test_codes_are_matched_however_a_spreadsheet_writes_them():
    died = read("tag;a;b\n1;10,0;0,0\n2;11,0;12,5\n", **WIDE, dead=0)
    assert died.intervals.fate.tolist() == ["died", "survived"]
    for word in ("-999", "n.a."):
        unmeasured = (
            read(LONG.replace("2.25", word), missing=word).intervals.set_index("id").loc["c"]
        )
        assert unmeasured.fate == "survived" and np.isnan(unmeasured.next_size)


def test_columns_may_be_named_by_their_dates():
    dates = ["01.10.2015", "01.04.2017"]
    census = read_census(f"id;{';'.join(dates)}\n1;10;11\n", size=dates, time=dates)
    assert census.intervals.years[0] == pytest.approx(1.5, abs=0.01)


def test_a_note_of_two_lines_is_only_a_note():
    assert len(read(LONG.replace("alive,3", 'alive,"leaning,\nbut sound"')).intervals) == 6


@pytest.mark.parametrize("cell", ["=35/PI()", "#VALUE!"])
def test_a_failed_formula_is_not_a_death(tmp_path, cell):
    pd.DataFrame({"tag": [1, 2], "a": [10, 11], "b": [cell, 12]}).to_excel(
        tmp_path / "a.xlsx", index=False
    )
    with pytest.raises(ValueError, match=f"Row 2 .*'{cell[:3]}.*not a number"):
        read(tmp_path / "a.xlsx", **WIDE, absent="dead")


def test_mortality_over_unequal_intervals():
    rng = np.random.default_rng(1)
    years = rng.uniform(3, 12, 20_000)
    first = pd.DataFrame({"tag": range(len(years)), "year": 2000, "size": 1, "state": "alive"})
    second = first.assign(
        year=2000 + years, state=np.where(rng.exponential(10, len(years)) < years, "dead", "alive")
    )
    assert read([first, second]).mortality() == pytest.approx(0.1, rel=0.025)


def test_the_bootstrap_interval_has_the_binomial_width():
    first = pd.DataFrame({"tag": range(400), "year": 2000, "size": 1, "state": "alive"})
    census = read([first, first.assign(year=2001, state=["alive"] * 320 + ["dead"] * 80)])
    assert_allclose(
        census.growth_rate_interval([0, 2], "equal", rng=1),
        [0.8 - 0.0392, 0.8 + 0.0392],
        atol=0.005,
    )


def test_a_census_of_a_known_stand_gives_back_its_mortality():
    stand = examples.stands()["concave"]
    d = stand.rvs(4000, 1)
    first = pd.DataFrame({"tag": range(len(d)), "year": 2000, "size": d, "state": "alive"})
    second = first.assign(year=2002, size=[stand.growth.diameter_after(x, 2) for x in d])
    fit = fit_stand(**read([first, second]).stand_data(5, census=0), d_inf=stand.growth.d_inf)
    assert fit.mortality.rate == pytest.approx(0.019, rel=0.04)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read(LONG.replace("missing", "gone")), "Row 7 .*'gone'.*dead="),
        (lambda: read(LONG + "c,2021,2,alive,0\n"), "Row 14 .*duplicate of row 10.*'c'"),
        (lambda: read(LONG.replace("3.5", "big")), "Row 6 .*'big'.*not a number"),
        (lambda: read(LONG.replace("3.5", "-999")), "Row 6 .*negative"),
        (lambda: read(LONG.replace("3.5", "3,5")), "Row 6 .*more cells"),
        (lambda: read(LONG.replace("3.5,alive", "3.5,")), "Row 6 .*needs a status"),
        (lambda: read(LONG.replace("b,2020", ",2020")), "Row 8 .*no 'tag'"),
        (lambda: read(LONG.replace("b,2020", "b,")), "Row 8 .*no time"),
        (lambda: read(LONG.replace("2021", "2020").split("007,2020,2.5")[0]), "only one census"),
        (lambda: read(LONG + "Total,2021,9,alive,0\n"), "Row 14 .*summary"),
        (lambda: read(LONG.replace(",202", ",06.202")), "a month and a year"),
        (lambda: read(LONG + "Grand Total,2021,9,alive,0\n"), "Row 14 .*summary"),
        (
            lambda: read(LONG.replace("2020", "202006").replace("2021", "202106")),
            "If they are dates",
        ),
        (
            lambda: read(LONG.replace("2020", "20-06-01").replace("2021", "21-06-03")),
            "first or last",
        ),
        (lambda: read(LONG.replace("2020", "2019/20").replace("2021", "2020/21")), "not a date"),
        (
            lambda: read(LONG.replace(",", ";").replace(".", ",").replace("3,5", "n.a.")),
            "not a number.*missing=",
        ),
        (
            lambda: read_census("id;Oct 2015;Apr 2016\n1;10;11\n", size=["Oct 2015", "Apr 2016"]),
            "time=",
        ),
        (lambda: read([FRAME, FRAME]), "Each file.* one census"),
        (lambda: read(id=["tag", "flowers"]), "Row 5 .*no 'flowers'"),
        (lambda: fit_stand(read()), r"\*\*census.stand_data"),
        (lambda: read(size="dbh"), "no column named 'dbh'.*'flowers'"),
        (lambda: read(status=None), "Row 5 .*code for death"),
        (lambda: read(alive="x", dead="X"), "two meanings"),
        (lambda: read(where={"flowers": 99}), "no rows"),
        (lambda: read().survival_matrix([0, 2, 3.2, 4]), "class 3.2–4 is empty"),
        (lambda: read().survival_matrix([0, 2, 3]), "above the last edge"),
        (lambda: read().survival_matrix([0, 4, 2]), r"edges\[2\]"),
        (lambda: read().matrix([0, 2, 4]), "reproduction="),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LONG.replace("c,2020", "09,2020").replace("c,2021", "9,2021"), {}, "1 tags.*'09' and '9'"),
        (LONG.replace("0,dead", "2,dead"), {"status": None}, "'state' holds the word 'dead'"),
        (LONG, {"where": {"flowers": [0, 1]}}, "some of the rows of 1 tags, such as '7'"),
        (LONG.replace("c,2021", "C,2021"), {}, "1 tags.*'c' and 'C'"),
        (
            LONG.replace("state", "status").replace("0,dead", "2,D"),
            {"status": None},
            "'status' is not used",
        ),
        (LONG, {"where": {"year": [2020, 2021, 2202]}}, "No row has '2202'"),
        (
            "plot,tag,a,b\nA,1,4,5\n,2,4,5\n",
            WIDE | {"where": {"plot": "A"}},
            "1 tags, such as '2', have no value",
        ),
        ("tag;a;b\n1;980;1,020\n2;500;520\n", WIDE, "1 sizes.*Row 2 .*980 to 1.02"),
        (
            LONG.replace("2.25", "999").replace("dead", "2"),
            {"missing": 999, "dead": 2},
            "999 is never a status|have the size 999",
        ),
        (LONG.replace("NA,missing", "NA,"), {"absent": "dead"}, "1 individuals .*Row 7"),
        (
            LONG.replace("alive,3", 'alive,"').replace("1,alive,0\nc", '1,alive,"\nc'),
            {},
            "Row 6 .*2 more lines",
        ),
    ],
)
def test_suspicious_files_draw_a_warning(text, options, message):
    with pytest.warns(UserWarning, match=message):
        read(text, **options)


# Only the living are listed, and the last elm is gone by 2022.
ELMS = pd.DataFrame(
    [
        (1, 2020, 5, "elm"),
        (1, 2021, 6, "elm"),
        (2, 2020, 5, "oak"),
        (2, 2021, 6, "oak"),
        (2, 2022, 7, "oak"),
    ],
    columns=["tag", "year", "size", "species"],
)
LIVING = {"status": None, "absent": "dead"}


@pytest.mark.parametrize(
    "source",
    [
        ELMS,
        ELMS.assign(year=ELMS.year.astype(str) + "-06-15"),
        [rows for _, rows in ELMS.groupby("year")],
    ],
    ids=["years", "dates", "files"],
)
def test_a_last_census_that_where_empties_draws_a_warning(source):
    with pytest.warns(UserWarning, match="as late as '2022.*1 individuals .* not counted as dead"):
        read(source, where={"species": "elm"}, **LIVING)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("source", "options"),
    [
        (ELMS, LIVING | {"where": {"species": "oak"}}),
        (ELMS, LIVING | {"where": {"species": "elm"}, "absent": "unknown"}),
        (ELMS.replace({2022: 2021.2}), LIVING | {"where": {"species": "elm"}}),
        (ELMS.replace({2022: "lost"}), LIVING | {"where": {"species": "elm"}}),
        (ELMS.assign(tag=[1, 1, 2, 2, 3]), LIVING | {"where": {"Year": [2020, 2021]}}),
    ],
    ids=[
        "last census kept",
        "no deaths at stake",
        "same census",
        "no time in a dropped row",
        "years chosen",
    ],
)
def test_other_selections_draw_no_warning(source, options):
    assert set(read(source, **options).intervals.fate) == {"survived"}
