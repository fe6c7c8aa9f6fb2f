"""Cutting a census by plot and time, and its counts, rates, ingrowth, table and matrices."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from inventories import CASES, LIVING, TREES, Forest, living
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from ssdlib import DataWarning, read_census, read_transitions

INF = np.inf
EDGES = [12, 20, 35, INF]
ROWS = Forest(plots=8, trees=60, cutting=0.005, visits=(3, 4, 5)).inventory(1).sort_values("plot")
TOGETHER = Forest(plots=5, trees=80, waits=(5,), starts=1, visits=(4,)).inventory(2)


def read(rows=ROWS, **options):
    return read_census(rows, **TREES | {"plot": "plot", "cut": "cut"} | options)


def case(name, **options):
    return read_census(CASES / "census" / f"{name}.csv", "tag", "year", **options)


def pairs_of(rows):
    """Each living tree beside its next record, made with pandas alone."""
    rows = rows.sort_values(["plot", "tag", "year"])
    following = rows.groupby(["plot", "tag"])[["year", "dbh", "status"]].shift(-1)
    pairs = rows.join(following.add_suffix("_next")).dropna(subset="year_next")
    return pairs.assign(years=pairs.year_next - pairs.year, change=pairs.dbh_next - pairs.dbh)


def assert_same(one, other):
    for name in ("intervals", "recruits"):
        tables = [getattr(census, name) for census in (one, other)]
        assert_frame_equal(
            *(t.sort_values(["plot", "id", "time"], ignore_index=True) for t in tables)
        )
    tables = [c.table(EDGES).sort_values(["plot", "time", "lower"]) for c in (one, other)]
    assert_frame_equal(*(table.reset_index(drop=True) for table in tables))
    assert one.ingrowth(15) == pytest.approx(other.ingrowth(15))


@pytest.mark.parametrize(
    "plots, since, until", [(["P1", "P5"], 0, 3000), (None, 2003, 3000), (None, 0, 2012)]
)
def test_a_selection_is_what_reading_those_rows_would_give(plots, since, until):
    rows = ROWS[ROWS.year.between(since, until) & ROWS["plot"].isin(plots or ROWS["plot"])]
    assert_same(read().select(plots=plots, since=since, until=until), read(rows))


def test_a_tree_that_is_found_later_does_not_leak_into_the_past():
    text = "tag,year,dbh\n1,2000,10\n1,2005,11\n1,2010,12\n2,2000,20\n2,2010,22\n"
    census = read_census(text, **LIVING)
    assert census.intervals.query("id == '2'").fate.tolist() == ["unknown"]
    assert census.select(until=2005).intervals.query("id == '2'").fate.tolist() == ["died"]
    assert census.select(since=2005).recruits.id.tolist() == ["2"]


def test_dates_are_selected_by_year_or_by_day_and_visits_stay_whole():
    days = pd.to_timedelta(TOGETHER.tag % 20, unit="D")
    rows = TOGETHER.assign(year=pd.to_datetime(TOGETHER.year.astype(str) + "-06-01") + days)
    census = read(rows)
    for until in (
        2005,
        "2005",
        "2005-06-20",
        pd.Timestamp("2005-06-20"),
        np.datetime64("2006-01-01"),
    ):
        assert_same(census.select(until=until), read(rows[rows.year.dt.year <= 2005]))
    with pytest.warns(DataWarning, match="5 visits lie only partly.*2005-06-01 to 2005-06-20"):
        part = census.select(until="2005-06-10")
    assert_same(part, census.select(until=2000))
    assert [time.year for time in census.matrices(EDGES, "size")] == [1995, 2000, 2005]


@pytest.mark.parametrize(
    "choice, cause",
    [
        ({"plots": ["P1", "Q"]}, "no plot 'Q'.*'P0'"),
        ({"plots": ["P1", "P1"]}, "twice"),
        ({"plots": []}, "plots is empty"),
        ({"until": 1900}, "No plot has two visits.*run from"),
        ({"since": 2010, "until": 2000}, "Swap"),
        ({"until": "2005-01-01"}, "timed in years"),
        ({"until": np.nan}, "finite"),
    ],
)
def test_a_wrong_selection_is_refused(choice, cause):
    with pytest.raises(ValueError, match=cause):
        read().select(**choice)


def test_plots_may_be_numbers_or_tuples():
    rows = ROWS.assign(plot=ROWS["plot"].str[1:].astype(int), county=7)
    assert set(read(rows).select(plots=3).intervals["plot"]) == {"3"}
    part = read(rows, plot=["county", "plot"]).select(plots=[(7, 3), "7/4"])
    assert set(part.intervals["plot"]) == {"7/3", "7/4"}
    assert set(part.select(plots=(7, 3)).intervals["plot"]) == {"7/3"}


def test_counts_are_weighted_and_a_species_that_is_absent_counts_as_none():
    rows = ROWS.assign(n=1 + ROWS.tag % 3)
    alive = rows[(rows.status == "alive") & (rows.species == "elm")]
    classes = pd.cut(alive.dbh, EDGES, right=False)
    expected = alive.n.groupby([alive["plot"], alive.year, classes], observed=False).sum().unstack()
    visits = pd.MultiIndex.from_frame(rows[["plot", "year"]].drop_duplicates()).sort_values()
    counts = read(rows, weight="n", where={"species": "elm"}).counts(EDGES)
    assert counts.index.names == ["plot", "time"]
    assert list(counts) == ["12–20", "20–35", "35+"]
    assert counts.sort_index().index.tolist() == visits.tolist()
    assert_allclose(counts.sort_index(), expected.reindex(visits, fill_value=0))


def test_counts_refuse_to_put_a_large_tree_in_a_closed_class_and_warn_of_the_unmeasured():
    with pytest.raises(ValueError, match="largest size is 31"):
        read_census("tag,year,dbh\n1,2000,29\n1,2005,31\n", **LIVING).counts([10, 30])
    rows = ROWS.assign(dbh=ROWS.dbh.mask(ROWS.tag % 4 == 0))
    with pytest.warns(DataWarning, match="of the living have no size"):
        read(rows).counts(EDGES)


def test_rates_are_the_plain_sums_with_each_interval_at_its_own_length():
    noise = np.random.default_rng(1).normal(0, 0.3, len(ROWS))
    rows = ROWS.assign(dbh=ROWS.dbh + noise, n=1 + ROWS.tag % 3)
    census, pairs = read(rows, weight="n"), pairs_of(rows)
    rates = census.rates(EDGES)
    for name, (_, trees) in zip(
        rates.index,
        pairs.groupby(pd.cut(pairs.dbh, EDGES, right=False), observed=True),
        strict=True,
    ):
        grown = trees.dropna(subset="change")
        growth = (grown.n @ grown.change) / (grown.n @ grown.years)
        spread = np.average(
            (grown.change - growth * grown.years) ** 2 / grown.years, weights=grown.n
        )
        sizes = [len(grown), len(trees), *(sum(trees.status_next == s) for s in ("dead", "cut"))]
        assert_allclose(rates.loc[name, ["growth", "spread"]], [growth, spread])
        assert rates.loc[name, ["measured", "followed", "dead", "cut"]].tolist() == sizes
    assert_allclose(rates.mortality, census.mortality(EDGES))
    assert_allclose(rates.cutting, census.cutting_rate(EDGES))


def test_steady_growth_has_no_spread_when_intervals_differ():
    file = CASES / "census" / "unequal_intervals.csv"
    rates = read_transitions(file, "size", "next", years="years").rates([0, 20, INF])
    assert rates.growth.tolist() == [0.5, 0.5]
    assert rates.spread.tolist() == [0, 0]


def test_an_empty_class_has_no_rates():
    with pytest.warns(DataWarning, match=r"\['200\+'\] are NaN"):
        rates = read().rates([12, 200, INF])
    assert rates.iloc[0].notna().all()
    assert rates.iloc[1, :4].isna().all()


def test_ingrowth_counts_each_tree_once_and_each_plot_by_its_own_years():
    text = """plot,tag,year,dbh
a,1,2000,9\na,1,2002,11\na,1,2004,9.5\na,1,2006,12
a,2,2004,15\na,2,2006,16\na,3,2006,5
b,1,2000,20\nb,1,2010,22\nb,2,2010,10\n"""
    census = read_census(text, **LIVING, plot="plot")
    assert census.ingrowth(10) == pytest.approx(2 / 6 + 1 / 10)
    assert census.ingrowth() == pytest.approx(2 / 6 + 1 / 10)
    assert census.ingrowth(21) == pytest.approx(1 / 10)
    assert census.ingrowth(100) == 0


def test_the_table_is_the_plain_sums_and_balances():
    rows = ROWS.copy()
    rows.loc[(rows.tag % 11 == 0) & (rows.year % 3 == 0), ["status", "dbh"]] = "missing", np.nan
    table, pairs = read(rows).table(EDGES), pairs_of(rows)
    assert table.groupby("plot").tail(3).iloc[:, 8:].isna().all(axis=None)

    pairs = pairs.assign(lower=pd.cut(pairs.dbh, EDGES, right=False, labels=EDGES[:-1]))
    cells = table.set_index(["plot", "time", "lower"])
    for key, trees in pairs.groupby(["plot", "year", "lower"], observed=True):
        growth, fates = (trees.change / trees.years).dropna(), trees.status_next
        expected = {
            "living": len(trees),
            "size": trees.dbh.mean(),
            "years": trees.years.mean(),
            "dead": sum(fates == "dead"),
            "cut": sum(fates == "cut"),
            "unknown": sum(fates == "missing"),
            "growth": growth.mean(),
            "growth_sd": growth.std(ddof=0),
            "measured": len(growth),
        }
        assert cells.loc[key, list(expected)].to_dict() == pytest.approx(expected, nan_ok=True)

    totals = table.groupby(["plot", "time"]).sum(numeric_only=True, min_count=1)
    change = totals.newcomers + totals.found - totals.dead - totals.cut - totals.unknown
    assert totals.found.sum() > 0
    assert_allclose(-totals.living.groupby("plot").diff(-1), change)


def test_stages_have_counts_deaths_and_moves_but_no_growth():
    stage = np.where(TOGETHER.dbh < 25, "small", "large")
    rows = TOGETHER.assign(stage=stage).drop(columns="dbh")
    staged = read(rows, size=None, stage="stage")
    sized, names = read(TOGETHER), ["small", "large"]
    assert_allclose(staged.counts(names), sized.counts([0, 25, INF]))
    assert_allclose(staged.rates(names).mortality, sized.mortality([0, 25, INF]))
    assert "growth" not in staged.rates(names)
    assert staged.ingrowth() == sized.ingrowth(0)
    pairs = pairs_of(TOGETHER)
    moved = sum((pairs.dbh < 25) & (pairs.dbh_next >= 25))
    assert staged.table(names).query("`class` == 'small'")["to large"].sum() == moved
    with pytest.raises(ValueError, match="stages has no sizes"):
        staged.ingrowth(10)


def test_each_matrix_is_that_of_its_own_plot_or_interval():
    census, edges = read(TOGETHER), [10, 25, INF]
    by_time, by_plot = census.matrices(edges, "size"), census.matrices(edges, "size", by="plot")
    assert list(by_time) == [1995, 2000, 2005]
    for year, model in by_time.items():
        alone = read(TOGETHER[TOGETHER.year.between(year, year + 5)]).matrix(edges, "size")
        assert_allclose([model.U, model.F], [alone.U, alone.F])
    assert sorted(by_plot) == ["P0", "P1", "P2", "P3", "P4"]
    for plot, model in by_plot.items():
        assert_allclose(model.A, read(TOGETHER[TOGETHER["plot"] == plot]).matrix(edges, "size").A)


def test_a_plot_with_an_empty_class_is_named():
    rows = TOGETHER[(TOGETHER["plot"] != "P3") | (TOGETHER.tag >= 80)]
    with pytest.warns(DataWarning, match=r"class 25\+ in P3.*every plot together"):
        read(rows).matrices([10, 25, INF], "size", by="plot")


def test_a_table_of_intervals_gives_what_the_census_gives():
    pairs = pairs_of(TOGETHER)
    firsts = TOGETHER.sort_values("year").groupby(["plot", "tag"]).head(1).query("year > 1995")
    born = firsts.assign(dbh_next=firsts.dbh, dbh=np.nan, year=firsts.year - 5, status_next="alive")
    rows = pd.concat([pairs, born])[["plot", "tag", "year", "dbh", "dbh_next", "status_next"]]
    table = read_transitions(
        rows, "dbh", "dbh_next", "status_next", 5, id="tag", time="year", plot="plot"
    )
    for choice in ({}, {"plots": ["P1", "P2"]}, {"until": 2005}, {"since": 2000}):
        assert_same(table.select(**choice), read(TOGETHER).select(**choice))
    with pytest.raises(ValueError, match="time="):
        read_transitions(rows, "dbh", "dbh_next", "status_next").select(until=2005)


def test_a_table_of_intervals_may_leave_years_out():
    text = "year,size,next\n2000,1,2\n2000,2,dead\n2005,3,4\n"
    counts = read_transitions(text, "size", "next", time="year").counts([0, INF])
    assert counts.droplevel("plot").iloc[:, 0].to_dict() == {2000: 2, 2001: 1, 2005: 1, 2006: 1}


@pytest.mark.filterwarnings("ignore:Nobody in these classes died")
def test_an_unsearched_plot_is_no_parent():
    census = case(
        "plot_not_searched", size="size", status="status", plot="plot", newborn="seedling"
    )
    assert census.matrix([0, INF], "equal").A.item() == pytest.approx(1.4)
    assert "dropped: visits with nearly all missing 1" in " ".join(repr(census).split())
    assert census.counts([0, INF]).index.tolist() == [("a", 2020), ("a", 2021), ("b", 2020)]
    assert "dropped" not in repr(census.select(plots="a"))


@pytest.mark.parametrize("years", [[2000], [2000, 2005]])
@pytest.mark.parametrize("written", ["missing", "", None])
def test_an_interval_over_unsearched_visits_counts_in_yearly_rates_but_in_no_matrix(years, written):
    skipped = (TOGETHER["plot"] == "P0") & TOGETHER.year.isin(years)
    rows = TOGETHER.copy()
    rows.loc[skipped & (rows.status == "dead"), "year"] = max(years) + 5
    skipped &= rows.status == "alive"
    reference = read(rows[~skipped])

    # Newcomers have no row until they are found, and one tree is seen in passing.
    skipped &= rows.tag != rows.tag[skipped & (rows.year == max(years))].min()
    unborn = skipped & (rows.tag >= 80)
    rows.loc[skipped, ["status", "dbh"]] = written, np.nan
    census = read(rows[~(skipped if written is None else unborn)])

    assert_frame_equal(census.rates(EDGES), reference.rates(EDGES))
    assert census.ingrowth(10) == reference.ingrowth(10)
    single_steps = TOGETHER[(TOGETHER["plot"] != "P0") | (TOGETHER.year > max(years))]
    assert_allclose(census.matrix(EDGES, "size").A, read(single_steps).matrix(EDGES, "size").A)


def test_a_death_that_is_noted_at_an_unsearched_visit_still_counts():
    rows = [f"{tag},{year},5,alive" for tag in range(40) for year in (2000, 2002)]
    rows += [f"{tag},2001,,missing" for tag in range(40)] + ["40,2000,5,alive", "40,2001,,dead"]
    census = read_census("\n".join(["tag,year,dbh,status", *rows]), **TREES)
    assert census.mortality() == pytest.approx(-np.log(40 / 41) / 2)
    with pytest.raises(ValueError, match="none is a single step"):
        census.matrix([0, INF], "equal")


def test_a_small_plot_or_a_catastrophe_is_still_a_visit():
    rows = living(TOGETHER)
    rows = rows[(rows["plot"] != "P0") | (rows.year == 1995) | (rows.tag == rows.tag.min())]
    rows = pd.concat([rows, pd.DataFrame([{"plot": "P0", "tag": 999, "year": 2000, "dbh": 10}])])
    deaths = read_census(rows, **LIVING, plot="plot").select(plots="P0").intervals.fate == "died"
    assert deaths.sum() >= 79

    few = "plot,tag,year,dbh,status\na,1,2000,5,alive\na,1,2001,,missing\na,1,2002,6,alive\n"
    assert len(read(few).counts([0, INF])) == 3


def test_a_class_that_nobody_left_is_named():
    census = case("nobody_left_the_top", size="dbh", status="status")
    interval = partial(census.growth_rate_interval, replicates=20, rng=1)
    for estimate in (census.matrix, census.matrices, interval):
        with pytest.warns(DataWarning, match=r"class 30\+.*Merge it"):
            estimate([10, 30, INF], "size")
    assert census.matrix([10, INF], "size").growth_rate == pytest.approx(34 / 40)


def test_two_classes_that_only_trade_members_are_named_too():
    text = "size,next\n1,dead\n1,2\n2,3\n3,2\n"
    with pytest.warns(DataWarning, match=r"class 2–3 or 3\+"):
        read_transitions(text, "size", "next").matrix([1, 2, 3, INF], "equal")


def test_a_selection_can_be_pickled_and_leaves_the_census_as_it_was():
    census = read()
    before = census.table(EDGES)
    part = pickle.loads(pickle.dumps(census.select(until=2012)))
    assert_same(part.select(plots="P1"), census.select(plots="P1", until=2012))
    assert_frame_equal(census.table(EDGES), before)


def test_a_sapling_that_joins_the_wide_plot_takes_its_weight_whoever_else_does():
    text = """plot,tag,year,dbh,n
a,1,2000,4,75\na,1,2005,5.5,6\na,2,2000,5,6\na,2,2005,5.5,6\na,3,2000,5,6\na,3,2005,5.5,6
b,1,2000,9,6\nb,1,2005,10,6\nb,2,2005,5.5,6\n"""
    census = read_census(text, **LIVING, plot="plot", weight="n")
    assert census.select(plots="a").ingrowth(5) == pytest.approx(6 / 5)
    assert census.ingrowth(5) == pytest.approx(12 / 5)
    assert census.ingrowth(5.1) == pytest.approx(24 / 5)


def test_a_table_of_intervals_warns_when_its_visits_are_unclear():
    text = "id,year,size,next\n1,2000,2,3\n1,2001,3,4\n2,2001,,2\n"
    with pytest.warns(DataWarning, match="several intervals.*time="):
        read_transitions(text, "size", "next", id="id").ingrowth(1)
    assert read_transitions(text, "size", "next", id="id", time="year").ingrowth(1) == 0.5
    with pytest.warns(DataWarning, match="very different lengths"):
        read_transitions("size,next,t\n1,2,1\n1,3,5\n", "size", "next", years="t").counts([0, INF])


def test_a_table_of_intervals_forgets_the_sizes_before_a_selection():
    text = "id,year,size,next\n1,2000,6,4\n1,2001,4,4.5\n1,2002,4.5,6\n"
    census = read_transitions(text, "size", "next", id="id", time="year")
    assert (census.ingrowth(5), census.select(since=2001).ingrowth(5)) == (0, 0.5)


def test_yearly_matrices_of_staggered_plots_come_with_a_warning():
    rows = TOGETHER.assign(year=TOGETHER.year + TOGETHER["plot"].isin(["P0", "P1"]))
    with pytest.warns(DataWarning, match="not visited together.*1996"):
        assert len(read(rows).matrices([10, INF], "size")) == 6
