"""A hindcast is its forecasts, made with no knowledge of what came later."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from worlds import EDGES, World

import ssdlib
from ssdlib import forecast, hindcast, read_census

ROWS = World(plots=3, trees=200, visits=(0, 5, 10, 14, 20, 25)).live(1)[0]
EXPECTED = {"sources": [], "replicates": 1}


def read(rows=ROWS):
    return read_census(rows, "tag", "year", "dbh", plot="plot", absent="dead")


def test_each_row_is_a_forecast_from_what_was_then_known():
    census, done = read(), []
    trials = hindcast(census, EDGES, 9, progress=lambda *counts: done.append(counts), **EXPECTED)
    assert isinstance(census, ssdlib.Census)
    assert trials.index.names == ["plot", "time"] and done[-1] == (9, 9) == (len(done),) * 2
    assert trials.loc["1"].years.to_dict() == {2010: 10, 2014: 11, 2020: 5}
    counts = census.counts(EDGES)
    for (plot, start), trial in trials.iterrows():
        (guess,) = forecast(census.select(until=start), EDGES, trial.years, plot=plot, **EXPECTED)
        before, after = counts.loc[plot, start], counts.loc[plot, start + trial.years]
        assert trial.counted == after.sum() and trial.rival_error == abs(after - before).sum()
        assert_allclose([trial.error, trial.crps], abs(guess - after).sum())
        assert_allclose([trial.low, trial.high], guess.sum())


@pytest.mark.filterwarnings("ignore::ssdlib.DataWarning")
def test_a_tree_that_is_found_again_later_does_not_leak_in():
    overlooked = (ROWS.year == 2010) & (ROWS.tag % 20 == 0)
    gone = ROWS.tag.isin(ROWS.tag[overlooked]) & (ROWS.year >= 2010)
    one, other = (hindcast(read(ROWS[~rows]), EDGES, 4, **EXPECTED) for rows in (overlooked, gone))
    assert_allclose(one.low.xs(2010, level="time"), other.low.xs(2010, level="time"))


def test_a_table_and_dated_visits_that_take_days_give_the_same_trials():
    plain = hindcast(read(), EDGES, 5, **EXPECTED)
    table = hindcast(read().table([*range(10, 60), np.inf]), EDGES, 5, **EXPECTED)
    assert table.index.equals(plain.index) and (table.counted == plain.counted).all()
    assert_allclose(table.low, plain.low, rtol=0.01)
    days = pd.to_timedelta(ROWS.tag % 7, unit="D")
    dated = read(ROWS.assign(year=pd.to_datetime(ROWS.year.astype(str) + "-07-01") + days))
    found = hindcast(dated, EDGES, 5, **EXPECTED)
    assert_allclose(
        found[["years", "counted", "low"]], plain[["years", "counted", "low"]], rtol=0.01
    )
    assert hindcast(read(), EDGES, 5, plot=2, **EXPECTED).equals(plain.loc[["2"]])


def test_the_intervals_hold_and_the_rival_has_honest_doubt():
    rows = World(plots=25, trees=100, visits=tuple(range(0, 31, 5)), own_years=0.5).live(2)[0]
    trials = hindcast(read(rows), EDGES, 5, replicates=100, rng=1)
    assert (trials.held == trials.counted.between(trials.low, trials.high)).all()
    assert 0.8 < trials.held.mean() < 0.98
    total = trials.sum()
    assert 0.68 < total.rival_crps / total.rival_error < 0.82
    assert total.error < total.rival_error and total.crps < total.rival_crps


def test_too_few_visits_are_refused_with_the_number_needed():
    with pytest.raises(ValueError, match=r"needs a plot with 4 visits.*most here is 3"):
        hindcast(read().select(until=2010), EDGES, 5)


def test_a_table_that_may_have_used_later_visits_says_so():
    overlooked = (ROWS.year == 2010) & (ROWS.tag % 20 == 0)
    with warnings.catch_warnings(action="ignore"):
        table = read(ROWS[~overlooked]).table([*range(10, 60), np.inf])
    with pytest.warns(ssdlib.DataWarning) as caught:
        hindcast(table, EDGES, 5, **EXPECTED)
    assert "missed, and found later" in str(caught[0].message)


@pytest.mark.filterwarnings("ignore::ssdlib.DataWarning")
def test_a_table_that_lacks_some_visits_keeps_its_clock():
    table = read().table([*range(10, 60), np.inf])
    trials = hindcast(table[table.time.isin([2000, 2010, 2020, 2025])], EDGES, 5, **EXPECTED)
    assert set(trials.years) == {5}
