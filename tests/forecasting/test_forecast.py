"""Forecasts against closed forms, and against simulated stands whose futures are known."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from worlds import EDGES, World

from ssdlib import DataWarning, crps, forecast, read_census, read_transitions

INF = np.inf
WORLD = World(plots=4, trees=300, own_years=0.5)
ROWS = WORLD.live(1)[0]


def read(rows=ROWS, **options):
    usual = {"id": "tag", "time": "year", "size": "dbh", "plot": "plot", "absent": "dead"}
    return read_census(rows, **usual | options)


def expected(census, edges=EDGES, years=15, **options):
    return forecast(census, edges, years, sources=[], replicates=1, **options)[0]


def cohort(trees=4000, status="dead"):
    """Every tree grows by 2 cm in four years, in which a tenth of each size are lost."""
    size = np.repeat(np.linspace(10, 50, trees // 10), 10)
    lost = np.arange(trees) % 10 == 0
    rows = pd.DataFrame({"size": size, "next": np.where(lost, status, (size + 2).astype(str))})
    return read_transitions(rows, "size", "next", years=4, cut="cut"), size[~lost] + 2


@pytest.mark.parametrize("status", ["dead", "cut"])
@pytest.mark.parametrize("years", [1, 4, 10, 30])
def test_steady_growth_and_loss_give_the_closed_form(years, status):
    census, size = cohort(status=status)
    edges = [10, 30, 45, INF]
    right = np.histogram(size + years / 2, edges)[0] * 0.9 ** (years / 4)
    assert_allclose(expected(census, edges, years), right, rtol=0.02, atol=10)
    assert expected(census, edges, years).sum() == pytest.approx(right.sum(), rel=1e-3)


def test_chance_is_binomial_and_estimates_add_the_error_of_the_rate():
    census, size = cohort()
    totals = forecast(census, [10, INF], 4, sources=["chance"], replicates=4000, rng=1)
    assert (totals % 1 == 0).all()
    assert totals.std() == pytest.approx(stats.binom(len(size), 0.9).std(), rel=0.04)
    totals = forecast(census, [10, INF], 4, sources="estimates", replicates=4000, rng=1)
    assert totals.std() == pytest.approx(len(size) * np.sqrt(0.9 * 0.1 / 4000), rel=0.06)


def test_the_missing_are_not_dead():
    rows = "size,next\n" + "5,5\n" * 80 + "5,dead\n" * 20 + "5,missing\n" * 100
    with pytest.warns(DataWarning) as caught:
        found = expected(read_transitions(rows, "size", "next"), [0, INF], 1)
    assert found == pytest.approx(64)
    assert "80 were found and 100 went missing" in str(caught[0].message)


@pytest.mark.parametrize("visits", [(0, 1, 2, 3, 23), (0, 10, 11, 12, 13), (0, 20, 40)])
@pytest.mark.parametrize("years", [2, 22])
def test_recruits_that_die_unseen_in_a_long_interval_are_allowed_for(visits, years):
    """A steady population, of 500 recruits a year that die at 5 % a year."""
    rng = np.random.default_rng(1)
    born = rng.uniform(-200, 100, 150_000)
    died = born + rng.exponential(20, len(born))

    def living(year):
        tag = np.flatnonzero((born <= year) & (year < died))
        size = 10 + 0.3 * (year - born[tag])
        return pd.DataFrame({"plot": 1, "tag": tag, "year": 2000 + year, "dbh": size})

    census = read(pd.concat(map(living, visits)))
    assert expected(census, [10, INF], years) == pytest.approx(10_000, rel=0.035)


def test_wide_classes_and_nested_weights_draw_warnings():
    with pytest.warns(DataWarning, match="only 5 classes"):
        expected(read().table(EDGES))
    nested = read(ROWS.assign(n=np.where(ROWS.dbh < 15, 10, 1)), weight="n")
    with pytest.warns(DataWarning, match="nested plots"):
        expected(nested)
    assert_allclose(expected(nested, EDGES[1:]), expected(read(), EDGES[1:]))


def test_a_large_stand_is_forecast_closely_from_unequal_intervals():
    world = World(plots=1, trees=40_000, visits=(0, 3, 10, 14), between_plots=0, horizon=12)
    rows, later = world.live(2)
    assert_allclose(expected(read(rows), years=12), later[0], rtol=0.03)


def test_edges_only_say_how_to_report():
    wide, narrow = expected(read(), [10, 30, INF]), expected(read(), [10, 12, 14, 30, 31, 500, INF])
    assert_allclose(wide, [narrow[:3].sum(), narrow[3:].sum()], rtol=0.01)
    assert narrow[-1] == 0
    assert expected(read(), [0, 5, 10, 30, INF])[:2].tolist() == [0, 0]


def test_the_plots_add_up_and_one_seen_earlier_is_projected_for_longer():
    census = read(ROWS[(ROWS["plot"] != 0) | (ROWS.year < 2020)])
    each = [expected(census, years=15 + 5 * (plot == 0), plot=plot) for plot in range(4)]
    assert_allclose(expected(census), np.sum(each, axis=0), rtol=0.005)


def test_a_plot_keeps_its_own_recruitment_and_a_small_one_borrows_from_the_rest():
    rows = World(plots=6, trees=500, between_plots=0).live(3)[0]
    established = rows.tag < 6 * 500
    barren = read(rows[established | (rows["plot"] != 0)])
    now = barren.counts(EDGES).loc["0"].iloc[-1].sum()
    assert expected(barren, plot=0).sum() < 0.85 * now

    lucky = pd.DataFrame({"plot": 9, "tag": 0, "year": range(2000, 2021, 5), "dbh": 50.5})
    census = read(pd.concat([rows, lucky]))
    with pytest.warns(DataWarning, match="one individual"):
        found = expected(census, plot=9)
    assert found[-1] == pytest.approx(np.exp(-15 * 0.013), abs=0.05)


def test_weights_scale_the_counts_but_add_no_precision():
    plain = forecast(read(), EDGES, 15, rng=1)
    assert_allclose(forecast(read(ROWS.assign(n=6), weight="n"), EDGES, 15, rng=1), 6 * plain)
    census = read(ROWS.assign(n=1 + ROWS["plot"]), weight="n")
    assert_allclose(expected(census, plot=2), 3 * expected(read(), plot=2))


def test_counted_stages_follow_their_matrix():
    moves = {"seed": ["seed"] * 10 + ["herb"] * 30 + ["dead"] * 60, "": ["seed"] * 50}
    moves["herb"] = ["seed"] * 10 + ["herb"] * 80 + ["dead"] * 10
    rows = pd.DataFrame([(a, b) for a in moves for b in moves[a] * 20], columns=["was", "is"])
    census = read_transitions(rows, stage="was", next_stage="is")
    U, new, n = np.array([[0.1, 0.1], [0.3, 0.8]]), np.array([1000, 0]), np.array([1400, 2200])
    for _ in range(3):
        n = U @ n + new
    assert_allclose(expected(census, ["seed", "herb"], 3), n, rtol=0.005)
    assert_allclose(expected(census, ["herb", "tree", "seed"], 3), [n[1], 0, n[0]], rtol=0.005)
    assert_allclose(expected(census.table(["seed", "herb"]), ["seed", "herb"], 3), n, rtol=0.005)


def test_sizes_that_are_counts_stay_whole():
    rng = np.random.default_rng(1)
    size = rng.integers(6, 12, 20_000)
    after = (size + rng.integers(-1, 3, len(size))).astype(str)
    after[::10] = "dead"
    census = read_transitions(pd.DataFrame({"a": size, "b": after}), "a", "b")
    now = after[after != "dead"].astype(int)
    right = np.histogram(now + rng.integers(-1, 3, len(now)), [1, 8, 10, 12, INF])[0] * 0.9
    assert_allclose(expected(census, [1, 7.5, 10, 12, INF], 1), right, rtol=0.04)


@pytest.mark.parametrize("dated", [False, True])
def test_a_saved_table_gives_the_forecast_of_its_census_and_can_be_cut(dated):
    rows = ROWS.assign(year=ROWS.year.astype(str) + "-07-01") if dated else ROWS
    census = read(rows)
    table = census.table([*range(10, 60), INF]).query("living > 0 or newcomers > 0")
    table = pd.read_csv(io.StringIO(table.sample(frac=1, random_state=1).to_csv(index=False)))
    assert_allclose(expected(table), expected(census), rtol=0.02)
    early = table[table.time <= ("2010-12-31" if dated else 2010)]
    made_then = census.select(until=2010).table([*range(10, 60), INF])
    assert_allclose(expected(early), expected(made_then), rtol=1e-6)
    assert_allclose(expected(table, [20, 30, INF]).sum(), expected(table)[2:].sum())


def test_a_thousand_small_plots_on_their_own_schedules():
    world = World(plots=1000, trees=8, visits=(0, 5, 10, 15), horizon=10)
    rows, later = world.live(4)
    assert_allclose(expected(read(rows), years=10), later.sum(axis=0), rtol=0.06)
    shifted = read(rows.assign(year=rows.year + rows["plot"] / 200))
    futures = forecast(shifted, EDGES, 7.5, replicates=20, rng=1)
    assert futures.sum(axis=1).mean() == pytest.approx(later.sum(), rel=0.03)


@pytest.mark.parametrize("until, count", [(2005, "One interval"), (2010, "Two intervals")])
def test_too_few_intervals_cannot_show_how_years_vary(until, count):
    with pytest.warns(DataWarning, match=f"{count} cannot show"):
        futures = forecast(read().select(until=until), EDGES, 5, replicates=50, rng=1)
    assert np.isfinite(futures).all()


def test_a_census_with_no_death_says_so():
    census = read_transitions("size,next\n1.5,2\n2,3\n3,5\n", "size", "next")
    with pytest.warns(DataWarning, match="No death was seen"):
        futures = forecast(census, [0, INF], 5, sources=["chance", "estimates"], rng=1)
    assert (futures == 3).all()


def test_each_source_widens_the_futures_and_a_seed_repeats_them():
    sources = ["chance", "estimates", "years"]
    spreads = [
        forecast(read(), EDGES, 15, sources=sources[:k], rng=1).sum(1).std() for k in range(4)
    ]
    assert spreads[0] < 1e-9
    assert (np.diff(spreads) > 0.1 * spreads[1]).all()
    assert (forecast(read(), EDGES, 15, rng=1) == forecast(read(), EDGES, 15, rng=1)).all()


def test_years_that_are_shared_do_not_average_out_over_plots():
    def spread(**years):
        rows = World(plots=30, trees=100, visits=tuple(range(0, 31, 3)), **years).live(5)[0]
        return forecast(read(rows), [10, INF], 15, replicates=200, rng=1).std()

    assert spread(shared_years=0.6) > 2 * spread(own_years=0.6)


@pytest.mark.slow
def test_the_interval_holds_the_truth_when_years_vary_and_chance_alone_does_not():
    world, held = replace(WORLD, plots=6, trees=200, own_years=0.7, shared_years=0.3), []
    for seed in range(40):
        rows, later = world.live(seed)
        table = read(rows).table([*range(10, 50, 2), INF])
        for plot, truth in enumerate(later.sum(axis=1)):
            both = [
                forecast(table, [10, INF], 15, plot=plot, replicates=300, rng=seed, **sources)
                for sources in ({}, {"sources": ["chance"]})
            ]
            low, high = np.percentile(both, [5, 95], axis=(1, 2))
            held.append((low <= truth) & (truth <= high))
    every_doubt, chance_alone = np.mean(held, axis=0)
    assert 0.85 <= every_doubt <= 0.95
    assert chance_alone < 0.75


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"years": 0}, "above 0"),
        ({"years": 2030}, "looks like a date"),
        ({"years": 1e6}, "limit is 1,000"),
        ({"replicates": 10**8}, "limit is"),
        ({"sources": ["weather"]}, "not 'weather'"),
        ({"plot": "Z"}, "no plot 'Z'"),
        ({"edges": [10, 20]}, "Make that edge inf"),
        ({"edges": [900, INF]}, "Nobody is as large"),
        ({"edges": [20, 10]}, "Sort them"),
        ({"edges": range(10, 2000)}, "limit is 500"),
        ({"census": ROWS}, "no column 'time'"),
        ({"census": "file.csv"}, "not a str"),
        ({"census": read().table([10, 20, INF])}, "The edge 15 cuts"),
        ({"census": read().table([15, 20, 30, 45, INF])}, "starts at 15"),
        ({"census": pd.concat([read().table(EDGES)] * 2)}, "one row at most"),
        ({"census": read().table(EDGES).query("time == 2000")}, "No plot has two visits"),
        ({"census": read().table(EDGES).assign(dead=-1)}, "column dead"),
    ],
)
def test_bad_input_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        forecast(**{"census": read(), "edges": EDGES, "years": 10} | change)


def test_the_score_is_its_definition():
    rng = np.random.default_rng(1)
    samples, observed = rng.poisson(20, (50, 2, 3)), rng.poisson(20, (2, 3))
    spread = abs(samples[:, None] - samples).mean(axis=(0, 1))
    assert_allclose(crps(samples, observed), abs(samples - observed).mean(axis=0) - spread / 2)
    assert crps([3], 7.5) == 4.5


def test_the_score_of_a_normal_forecast_is_the_closed_form_and_honesty_pays():
    normal = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    closed = 1.3 * (2 * stats.norm.cdf(1.3) - 1) + 2 * stats.norm.pdf(1.3) - np.pi**-0.5
    assert crps(normal, 1.3) == pytest.approx(closed, abs=1e-3)
    truths = normal[5::10]
    scores = [crps(np.tile(sd * normal, (200, 1)).T, truths).mean() for sd in (0.7, 1, 1.4)]
    assert np.argmin(scores) == 1


@pytest.mark.parametrize(
    "samples, observed, cause",
    [(3, 3, "single guess"), (np.ones((5, 2)), [1, 2, 3], "first axis"), ([1, np.nan], 1, "NaN")],
)
def test_a_score_needs_futures_of_the_right_shape(samples, observed, cause):
    with pytest.raises(ValueError, match=cause):
        crps(samples, observed)
