import numpy as np
import pandas as pd
import pytest
from inventories import CASES, TREES, Forest
from numpy.testing import assert_allclose

from ssdlib import read_census, read_transitions

INF = np.inf


def test_one_row_for_each_interval():
    census = read_transitions(CASES / "census/transitions.csv", size="size", next_size="next")
    assert census.survival_matrix([0, INF]).tolist() == [[0.75]]
    assert census.intervals.id.tolist() == ["row 2", "row 3", "row 4", "row 5"]


@pytest.mark.parametrize("unmeasured", [0, -999])
@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("yes", "no"), ("alive", "dead")])
def test_a_code_for_no_size_leaves_the_deaths_alone(yes, no, unmeasured):
    rows = [(2, 3, yes), (3, "", no), (4, unmeasured, yes), (unmeasured, 5, yes), ("", 1, "")]
    source = "z,z1,surv\n" + "".join("{},{},{}\n".format(*row) for row in rows)
    census = read_transitions(source, "z", "z1", "surv", missing=unmeasured)
    assert census.intervals.fate.tolist() == ["survived", "died", "survived"]
    assert_allclose(census.intervals.next_size, [3, np.nan, np.nan])
    assert census.recruits["size"].tolist() == [1]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Total,5,7,", "Row 5 .* 'total' for 'plant'"),
        ("d,,4,yes", "Row 5 .* unlike other recruits"),
    ],
)
def test_a_row_that_may_not_be_what_it_seems_draws_a_warning(row, message):
    rows = "plant,z,z1,surv\na,2,3,yes\nb,3,,no\nc,,1,\n"
    read_transitions(rows, "z", "z1", "surv")
    with pytest.warns(UserWarning, match=message):
        read_transitions(rows + row, "z", "z1", "surv")


def test_missing_zero_with_no_such_size_is_refused():
    with pytest.raises(ValueError, match="Leave out missing=0"):
        read_transitions("z,z1,surv\n2,3,1\n3,0,0\n", "z", "z1", "surv", missing=0)


def test_a_zero_may_mean_missing_where_another_number_means_dead():
    source = "z,z1,surv\n2,3,1\n3,,2\n4,,0\n5,6,1\n"
    census = read_transitions(source, "z", "z1", "surv", dead=2, missing=0)
    assert census.intervals.fate.tolist() == ["survived", "died", "unknown", "survived"]


@pytest.mark.parametrize(
    ("yes", "no"), [("1", "0"), ("TRUE", "FALSE"), ("y", "n"), ("alive", "dead"), ("", "0")]
)
def test_a_column_of_survival(yes, no):
    source = f"z,z1,surv,seeds\n0,1,{yes},0\n1,NA,{no},0\n2,0,{yes},4\n3,NA,NA,4\nNA,1,NA,NA\n"
    census = read_transitions(source, "z", "z1", "surv", years=2)
    assert census.intervals.fate.tolist() == ["survived", "died", "survived", "unknown"]
    assert census.mortality() == pytest.approx(np.log(3 / 2) / 2)
    assert census.matrix([0, INF], "seeds").F.item() == 0.25
    assert_allclose(census.increments.increment, [0.5, -1])


def test_it_agrees_with_the_census_that_it_was_made_from():
    rows = Forest(cutting=0.01, waits=(4, 5), visits=(2, 3)).inventory(1)
    rows["n"] = 1 + rows.tag % 3
    census = read_census(rows, **TREES, plot="plot", cut="cut", weight="n")
    starts = census.intervals[["plot", "time", "years"]].drop_duplicates()
    born = census.recruits.rename(columns={"size": "next_size", "time": "end"})
    born = born.merge(starts.assign(end=starts.time + starts.years), on=["plot", "end"]).drop(
        columns="end"
    )
    table = pd.concat([census.intervals, born.assign(fate="survived")]).sample(
        frac=1, random_state=1
    )
    names = {"id": "id", "time": "time", "plot": "plot", "weight": "weight"}
    again = read_transitions(
        table,
        "size",
        "next_size",
        "fate",
        "years",
        alive="survived",
        dead="died",
        cut="cut",
        **names,
    )

    edges = [10, 20, 35, INF]
    for estimate in (
        lambda c: c.matrix(edges, "size").A,
        lambda c: c.growth_moments(edges),
        lambda c: [c.mortality(), c.cutting_rate()],
        lambda c: np.sort(c.stand_data(10)["diameters"]),
        lambda c: np.sort(c.stand_data(10, 1)["diameters"]),
        lambda c: c.recruits.time.sort_values(),
    ):
        assert_allclose(estimate(again), estimate(census))
    with pytest.raises(ValueError, match="time="):
        read_transitions(
            table.drop(columns=["fate", "weight"]),
            "size",
            "next_size",
            id=["plot", "id"],
            absent="dead",
        ).stand_data(10)


def test_a_dormant_plant_that_returns_is_not_a_recruit():
    source = "id,a,b\n1,4,alive\n1,,5\n2,,1\n3,2,3\n"
    assert read_transitions(source, "a", "b", id="id").recruits.id.tolist() == ["2"]


def test_stages_and_selections():
    source = "sp,from,to\nx,seed,adult\nx,seed,dead\nx,adult,adult\ny,adult,dead\n"
    census = read_transitions(source, stage="from", next_stage="to", where={"sp": "x"})
    assert census.survival_matrix(["seed", "adult"]).tolist() == [[0, 0], [0.5, 1]]


def test_deaths_that_are_only_blanks():
    source = "a,b,surv\n2,3,1\n3,,0\n"
    with pytest.warns(UserWarning, match="survived="):
        read_transitions(source, "a", "b")
    assert read_transitions(source, "a", "b", "surv").mortality() == pytest.approx(np.log(2))
    assert read_transitions(source, "a", "b", absent="dead").mortality() == pytest.approx(np.log(2))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"next_size": None}, "Name two columns"),
        ({"years": 0}, "above 0"),
        ({"years": "t"}, "Row 3 .*length of the interval"),
        ({"survived": "t"}, "Row 2 .*not known"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        read_transitions("a,b,t\n2,3,5\n3,4,\n", **{"size": "a", "next_size": "b"} | options)


def test_the_order_of_rows_does_not_decide_who_was_born():
    source = "id,year,a,b\n1,2021,1,2\n2,2020,3,4\n1,2020,,1\n"
    for time in (None, "year"):
        assert read_transitions(source, "a", "b", id="id", time=time).recruits.id.tolist() == ["1"]
    with pytest.raises(ValueError, match=r"Row 5 .*plot="):
        read_transitions(source + "2,2020,5,6\n", "a", "b", id="id", time="year")
