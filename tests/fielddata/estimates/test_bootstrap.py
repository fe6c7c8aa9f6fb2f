"""Resampling a census by individual, plot and time."""

import numpy as np
import pandas as pd
import pytest
from inventories import TREES, Forest
from numpy.testing import assert_allclose

from ssdlib import DataWarning, read_census

INF = np.inf
EDGES = [12, 25, INF]
ROWS = Forest(plots=6, trees=50, waits=(5,), starts=1, visits=(7,)).inventory(3)
ROWS = ROWS.sort_values(["plot", "tag", "year"]).assign(flowers=lambda rows: rows.tag % 4)


def read(rows=ROWS, **options):
    return read_census(rows, **TREES | {"plot": "plot"} | options)


def growth_rate(census):
    return census.matrix(EDGES, "flowers").growth_rate


def resamples(census, by, replicates=4):
    seen = []
    census.bootstrap(lambda one: seen.append(one) or 0, by, replicates, rng=1)
    return seen[1:]


def original(label):
    return label.split(" (copy")[0]


def summary(census):
    rates = census.rates(EDGES).to_numpy().ravel()
    return [growth_rate(census), census.ingrowth(12), *census.counts(EDGES).sum(), *rates]


def test_a_resample_of_plots_is_what_reading_their_rows_again_would_give():
    for resample in resamples(read(), "plot"):
        plots = resample.counts(EDGES).index.unique("plot")
        rows = pd.concat(ROWS[ROWS["plot"] == original(plot)].assign(plot=plot) for plot in plots)
        assert len(plots) == 6
        assert_allclose(summary(resample), summary(read(rows)), atol=1e-12)
        early = resample.select(plots=plots[1:], until=2010)
        again = read(rows[(rows.year <= 2010) & (rows["plot"] != plots[0])])
        assert_allclose(summary(early), summary(again), atol=1e-12)
        assert "plots 6" in " ".join(repr(resample).split())


def test_a_resample_of_individuals_keeps_each_one_whole():
    for resample in resamples(read(), "individual"):
        drawn = pd.concat([resample.intervals, resample.recruits])[["plot", "id"]].drop_duplicates()
        drawn["tag"] = drawn.id.map(original).astype(int)
        rows = drawn.merge(ROWS)
        assert (
            len(drawn)
            == ROWS.groupby(["plot", "tag"]).ngroups
            > len(drawn.groupby(["plot", "tag"]))
        )
        assert_allclose(summary(resample), summary(read(rows, id="id")), atol=1e-12)
        stands = [one.stand_data(12)["diameters"] for one in (resample, read(rows, id="id"))]
        assert_allclose(*np.sort(stands))


def test_a_resample_of_times_is_made_of_whole_intervals():
    census = read()
    models, table = census.matrices(EDGES, "flowers"), census.table(EDGES).dropna(subset="years")
    for resample in resamples(census, "time"):
        drawn = resample.matrices(EDGES, "flowers")
        years = [1995 + (time - 1995) % 31 for time in drawn]  # Each copy is a study later.
        assert len(drawn) == 6
        assert_allclose([model.A for model in drawn.values()], [models[year].A for year in years])
        expected = pd.concat(table[table.time == year] for year in years)
        found = resample.table(EDGES).dropna(subset="years")
        totals = ["living", "years", "dead", "newcomers", "found"]
        assert_allclose(found[totals].sum(), expected[totals].sum())
        assert resample.ingrowth(12) == pytest.approx(expected.newcomers.sum() / 30)
        assert len(resample.select(plots="P2").matrices([12, INF], "flowers")) == 6


@pytest.mark.slow
@pytest.mark.parametrize("by", ["plot", "time"])
def test_the_interval_for_lambda_is_the_general_bootstrap_widened_as_students_is(by):
    census = read()
    rates = census.bootstrap(growth_rate, by, 100, rng=5)
    interval = census.growth_rate_interval(EDGES, "flowers", 0.8, 100, rng=5, by=by)
    share = 0.052967  # Φ(−t √(6/5)), where t = 1.4759 is the 90 % point on 5 degrees of freedom.
    assert_allclose(interval, np.quantile(rates, [share, 1 - share]), rtol=1e-6)
    assert interval.to_frame().value.to_dict() == {"low": interval[0], "high": interval[1]}


@pytest.mark.slow
def test_the_spread_of_a_total_is_that_of_the_sampling_formula():
    census = read()
    totals = census.counts([12, INF]).groupby("plot").sum().to_numpy()
    found = census.bootstrap(lambda one: one.counts([12, INF]).sum(), "plot", 400, rng=1)
    assert found.shape == (400, 1)
    assert found.std() == pytest.approx(totals.std() * np.sqrt(6), rel=0.1)


def test_with_a_few_plots_the_usual_interval_says_what_it_is_for():
    census = read()
    with pytest.warns(DataWarning, match='these 6 plots alone.*by="plot"'):
        usual = census.growth_rate_interval(EDGES, "size", replicates=50, rng=1)
    assert usual == census.growth_rate_interval(EDGES, "size", 0.95, 50, 1, "individual")


def test_refused_resamples_are_nan_with_one_warning():
    def fussy(census):
        if "P0" not in set(census.intervals["plot"]):
            raise ValueError("No P0.")
        return [1, 2]

    with pytest.warns(DataWarning, match="of 30 resamples gave no value.*No P0") as caught:
        found = read().bootstrap(fussy, "plot", 30, rng=1)
    assert len(caught) == 1
    assert str(caught[0].message).startswith(f"{np.isnan(found).all(axis=1).sum()} of")


def test_doubts_are_raised_once_and_progress_is_reported():
    rows, steps = ROWS.assign(flowers=ROWS.flowers.mask(ROWS.tag == 1)), []
    with pytest.warns(DataWarning, match="no value for 'flowers'") as caught:
        read(rows).bootstrap(growth_rate, "plot", 3, 1, lambda *step: steps.append(step))
    assert len(caught) == 1
    assert steps == [(1, 3), (2, 3), (3, 3)]


def test_under_five_units_draw_a_warning():
    with pytest.warns(DataWarning, match="only 4 plots"):
        read().select(plots=["P0", "P1", "P2", "P3"]).bootstrap(growth_rate, "plot", 2)
    with pytest.warns(DataWarning, match="only 3 intervals of time"):
        read().select(until=2010).growth_rate_interval(EDGES, "size", replicates=5, by="time")


@pytest.mark.parametrize(
    "statistic, by, cause",
    [
        (1.02, "plot", "must be a function"),
        (growth_rate, "year", "by must be one of"),
        (lambda census: census.matrix(EDGES, "size"), "plot", "not a StageMatrix"),
        (lambda census: None, "plot", "not a NoneType"),
        (lambda census: census.intervals.years, "plot", "for a resample"),
        (lambda census: census.matrix([12, 500, INF], "size").A, "plot", "is empty"),
    ],
)
def test_a_wrong_request_is_refused(statistic, by, cause):
    with pytest.raises(ValueError, match=cause):
        read().bootstrap(statistic, by, 5, rng=1)


def test_what_cannot_be_resampled_is_refused():
    one_plot = ROWS[ROWS["plot"] == "P0"]
    with pytest.raises(ValueError, match="no plots"):
        read(one_plot, plot=None).bootstrap(growth_rate, "plot")
    with pytest.raises(ValueError, match="this census follows one"):
        read(one_plot).bootstrap(growth_rate, "plot")
    with pytest.raises(ValueError, match="visited together"):
        read(Forest().inventory(1)).bootstrap(lambda census: census.mortality(), "time")
    with pytest.raises(ValueError, match="limit is 1,000,000"):
        read().bootstrap(growth_rate, "plot", 10**7)


def test_plots_that_were_seen_once_do_not_make_a_sample_of_plots():
    rows = ROWS[(ROWS["plot"] == "P0") | (ROWS.year == 1995)]
    with pytest.raises(ValueError, match="this census follows one"):
        read(rows).bootstrap(lambda census: census.mortality(), "plot")


def test_a_resample_by_time_cannot_be_cut_by_date():
    with pytest.warns(DataWarning, match="3 of 3 resamples.*Select before you resample"):
        read().bootstrap(lambda census: census.select(since=2005).mortality(), "time", 3)
