"""Who counts as born, which changes count as growth, and stages that are words."""

import re

import numpy as np
import pandas as pd
import pytest
from inventories import CASES, TREES, Forest
from numpy.testing import assert_allclose

from ssdlib import read_census

INF = np.inf
FLAGGED = ("id", [2020, 2021], ["h20", "h21"], ["dead20", "dead21"])
DORMANT = ("id", [2020, 2021, 2022], ["h1", "h2", "h3"], ["s1", "s2", "s3"])


def text(name):
    return (CASES / "census" / f"{name}.csv").read_text("utf-8")


def case(name, *arguments, **options):
    return read_census(text(name), *arguments, **options)


def summary(census):
    return dict(re.split(" {2,}", line) for line in repr(census).splitlines())


@pytest.mark.parametrize(
    ("yes", "no"), [("yes", "no"), ("TRUE", "FALSE"), ("1.0", "0"), ("x", ""), ("X", "NA")]
)
def test_only_the_marked_are_born(yes, no):
    source = text("late_adults").replace(",yes", f",{yes}").replace(",no", f",{no}")
    census = read_census(source, "id", "year", "size", "status", newborn="seedling")
    assert census.matrix([1, INF], "equal").growth_rate == pytest.approx(0.9)
    assert (
        census.recruits.id.tolist() == ["s1"] and summary(census)["of those, marked as born"] == "1"
    )
    with pytest.warns(UserWarning, match="newborn='seedling'"):
        read_census(source, "id", "year", "size", "status").matrix([1, INF], "equal")


@pytest.mark.parametrize("column", [{}, {"overlooked": lambda rows: rows.id.str.startswith("o")}])
def test_overlooked_adults_are_noticed_by_their_size(column):
    rows = pd.read_csv(CASES / "census/late_adults.csv").drop(columns="seedling").assign(**column)
    rows.loc[rows.id.str.startswith("o"), "size"] = 5
    with pytest.warns(UserWarning, match="3 of 4 recruits are as large.*newborn=.*plot="):
        read_census(rows, "id", "year", "size", "status").growth_rate_interval(
            [1, INF], "equal", rng=1
        )


@pytest.mark.parametrize("blank", ["", "NA"])
def test_a_column_that_flags_only_the_dead(blank):
    source = pd.read_csv(CASES / "census/dead_flag.csv").to_csv(index=False, na_rep=blank)
    assert read_census(source, *FLAGGED, dead="1", alive="").matrix(
        [0, INF], "equal"
    ).growth_rate == pytest.approx(1.1)


def test_a_flag_of_zero_for_the_unborn():
    rows = pd.read_csv(CASES / "census/dead_flag.csv").fillna({"dead20": 0, "dead21": 0})
    with pytest.warns(UserWarning, match="3 individuals .* leave their status blank"):
        read_census(rows, *FLAGGED, dead=1, alive=0).matrix([0, INF], "equal")
    rows["dead20"] = rows.dead20.where(rows.h20.notna())
    assert read_census(rows, *FLAGGED, dead=1, alive=0).matrix(
        [0, INF], "equal"
    ).growth_rate == pytest.approx(1.1)


def test_deaths_of_the_dormant():
    census = case("dormant_then_dead", *DORMANT, alive="dormant")
    assert census.mortality() == pytest.approx(-np.log(16 / 20))
    with pytest.warns(UserWarning, match="misses 4 deaths.*stage="):
        census.survival_matrix([0, INF])
    staged = case(
        "dormant_then_dead", "id", [2020, 2021, 2022], stage=["s1", "s2", "s3"], dead="dead"
    )
    assert staged.mortality() == pytest.approx(census.mortality())


def test_a_census_in_which_nobody_dies():
    with pytest.warns(UserWarning, match='2 individuals .*unknown.*absent="dead"'):
        case("no_deaths", "id", size=["h2020", "h2021"]).matrix([0, INF], "equal")
    mended = case("no_deaths", "id", size=["h2020", "h2021"], absent="dead")
    assert mended.matrix([0, INF], "equal").growth_rate == pytest.approx(1.1)


@pytest.mark.parametrize("blank", ["dead", "missing"])
def test_a_blank_before_the_first_record_is_no_record(blank):
    assert len(case("no_deaths", "id", size=["h2020", "h2021"], **{blank: ""}).recruits) == 3


def test_columns_may_be_given_as_pandas_gives_them():
    frame = pd.read_csv(CASES / "census/no_deaths.csv")
    assert len(read_census(frame, frame.columns[:1], size=frame.columns[1:]).intervals) == 10


def test_stages_as_words():
    with pytest.raises(ValueError, match="give it as stage="):
        case("stages_as_words", "id", "year", "stage")
    census = case("stages_as_words", "id", "year", stage="stage")
    assert census.survival_matrix(["seedling", "adult"]).tolist() == [[0, 0], [0.5, 0.75]]
    assert census.survival_matrix(["Adult", "Seedling"]).tolist() == [[0.75, 0.5], [0, 0]]
    model = census.matrix(["seedling", "adult"], "equal")
    assert model.stages == ("seedling", "adult")
    assert_allclose(model.F, [[1 / 6, 1 / 6], [0, 0]])
    assert_allclose(census.mortality(["seedling", "adult"]), -np.log([0.5, 0.75]))
    assert census.intervals.loc[1, ["stage", "next_stage"]].tolist() == ["seedling", "adult"]
    assert summary(census)["stages"] == "seedling, adult"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda census: census.survival_matrix(["seedling"]), "Row 5 .*'adult'.*not among"),
        (lambda census: census.survival_matrix([0, 1, INF]), "names of all the stages"),
        (lambda census: census.survival_matrix({"seedling", "adult"}), "in order"),
        (
            lambda census: census.survival_matrix(["seedling", "juvenile", "adult"]),
            "juvenile is empty",
        ),
        (lambda census: census.matrix(["seedling", "adult"], "size"), "no sizes"),
        (lambda census: census.growth_moments(["seedling", "adult"]), "no moments"),
        (lambda census: census.stand_data(0), "no diameters"),
    ],
)
def test_what_stages_cannot_give(call, message):
    with pytest.raises(ValueError, match=message):
        call(case("stages_as_words", "id", "year", stage="stage"))


def test_mortality_from_a_threshold():
    assert (
        round(case("saplings_below_threshold", **TREES).mortality([10, INF]).item(), 6) == 0.013799
    )


@pytest.mark.parametrize("usual", ["1.3", "1.30", ""])
def test_a_new_point_of_measurement_gives_no_increment(usual):
    source = text("height_of_measurement").replace(
        ",1.3\n", f",{usual}\n", 39 if usual == "" else 7
    )
    census = read_census(source, **TREES, measured_at="hom")
    assert_allclose(census.growth_moments([10, INF]), [[0.2], [0.2]])
    last = census.intervals.iloc[-1]
    assert (last.id, last.fate) == ("20", "survived") and np.isnan(last.next_size)
    assert summary(census)["set aside by measured_at"] == "1"
    with (
        pytest.warns(UserWarning, match="measured_at='hom'"),
        pytest.warns(UserWarning, match="growth_limits"),
    ):
        read_census(source, **TREES)


def test_a_code_among_the_sizes():
    with (
        pytest.warns(UserWarning, match="Row 13 .*missing=999"),
        pytest.warns(UserWarning, match="Row 13 .*limits"),
    ):
        case("code_999", **TREES)
    assert case("code_999", **TREES, missing=999).increments.increment.mean() == pytest.approx(0.2)
    screened = case("code_999", **TREES, growth_limits=(-0.5, 5))
    assert screened.increments.increment.mean() == pytest.approx(0.2) and screened.mortality() == 0
    assert summary(screened)["set aside by growth_limits"] == "1"
    with pytest.warns(UserWarning, match=r"largest diameter, 999 \(Row 13"):
        screened.stand_data(10)
    assert (
        read_census(text("code_999").replace("999.0", "NA"), **TREES)
        .stand_data(10)["diameters"]
        .max()
        == 59
    )


def test_a_numeric_status_is_not_looked_for_among_the_sizes():
    source = "tag,year,dbh,status\n1,2000,8,1\n1,2005,9,1\n2,2000,9,1\n2,2005,,9\n"
    intervals = read_census(source, **TREES, alive=1, missing=9).intervals
    assert intervals["size"].tolist() == [8, 9] and intervals.next_size[0] == 9


def test_a_living_tree_of_size_zero():
    with (
        pytest.warns(UserWarning, match="Row 13 .*missing=0"),
        pytest.warns(UserWarning, match="growth_limits"),
    ):
        case("alive_with_zero", **TREES)
    assert case("alive_with_zero", **TREES, missing=0).increments.increment.mean() == pytest.approx(
        0.2
    )


@pytest.mark.parametrize("factor", [10, 2.54, 0.01])
def test_a_change_of_units(factor):
    rows = pd.read_csv(CASES / "census/second_census_in_mm.csv")
    rows["dbh"] = np.where(rows.year == 2005, rows.dbh / 10 * factor, rows.dbh)
    with pytest.warns(UserWarning, match="units"):
        read_census(rows, **TREES)


@pytest.mark.parametrize("count", [12, 150, 5000])
def test_growth_in_proportion_to_very_unequal_sizes_is_not_wild(count):
    rng = np.random.default_rng(count)
    before = rng.lognormal(3, 1.5, count)
    rows = pd.DataFrame(
        {"id": range(count), "2020": before, "2021": before * rng.lognormal(0.2, 0.4, count)}
    )
    assert len(read_census(rows, size=["2020", "2021"]).increments) == count


def test_limits_in_the_wrong_units_are_noticed():
    with pytest.warns(UserWarning, match="sets aside 19 of 19.*Widen"):
        case("code_999", **TREES, missing=999, growth_limits=(-0.01, 0.1))
    assert len(case("code_999", **TREES, missing=999, growth_limits=(-INF, 0.2)).increments) == 19


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"growth_limits": 5}, "least and the greatest"),
        ({"growth_limits": (5, -1)}, "least and the greatest"),
        ({"newborn": "status"}, "Row 2 .*TRUE, 1, yes or x"),
        ({"stage": "status"}, "not both"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        case("code_999", **TREES | options)


def steady_forest():
    rows = Forest(plots=1, trees=600, births=20, waits=(5,), visits=(4,)).inventory(1)
    return rows, read_census(rows, **TREES).matrix([13, 30, INF], "size")


def test_crossing_the_threshold_is_counted_whatever_the_measurement():
    rows, true = steady_forest()
    moved = read_census(
        rows.assign(hom=np.where(rows.dbh < 13, 0.3, 1.3)), **TREES, measured_at="hom"
    )
    assert_allclose(moved.matrix([13, 30, INF], "size").F, true.F)
    unsized = read_census(
        rows.assign(dbh=rows.dbh.mask((rows.dbh < 13) & (rows.tag >= 600))), **TREES
    )
    with (
        pytest.warns(UserWarning, match="never measured"),
        pytest.warns(UserWarning, match="had no size"),
    ):
        assert_allclose(unsized.matrix([13, 30, INF], "size").F, true.F)


def test_one_recorded_death_does_not_vouch_for_the_rest():
    rows, true = steady_forest()
    few = rows.drop(rows.index[rows.status == "dead"][1:])
    with pytest.warns(UserWarning, match='Only 1 deaths.*absent="dead"'):
        read_census(few, **TREES).mortality()
    assert_allclose(
        read_census(few, **TREES, absent="dead").matrix([13, 30, INF], "size").A, true.A
    )


def test_many_missed_parents():
    rows, _ = steady_forest()
    missed = (rows.year > rows.year.min()) & (np.random.default_rng(1).random(len(rows)) < 0.3)
    with pytest.warns(UserWarning, match="missed and turned up later"):
        read_census(rows.assign(status=rows.status.mask(missed, "missing")), **TREES).matrix(
            [10, INF], "size"
        )
