"""The tables of Part VII are those of the field files, and give the files' own results."""

import later_summaries as made
import numpy as np
import pandas as pd
import plot_summaries
import pytest
import summaries
from numpy.testing import assert_allclose

from ssdlib import DataWarning, examples, forecast

INF = np.inf
pytestmark = [
    pytest.mark.skipif(not summaries.FIELD_DATA, reason="Set SSDLIB_FIELD_DATA: see docs/data.md."),
    pytest.mark.slow,
]


@pytest.mark.parametrize(
    "make", made.TABLES + plot_summaries.TABLES, ids=lambda make: make.__name__
)
def test_a_table_is_that_of_its_file(make):
    found, stored = make(), examples.table(make.__name__)
    names = {"plot": str} if "plot" in stored else {}  # A file cannot say that 903 is a name.
    pd.testing.assert_frame_equal(found.astype(names), stored.astype(names), check_dtype=False)


@pytest.mark.filterwarnings("ignore::ssdlib.DataWarning")
@pytest.mark.parametrize(
    "name, read, edges, since, until, years",
    [
        ("lyford", summaries.lyford, [5, 10, 15, 20, 30, 40, 50, INF], None, 1992, 19),
        ("rainier", summaries.rainier, [15, 20, 30, 40, 60, 80, 130, INF], None, 2000, 17),
        ("heliconia", made.all_heliconia, [1, 2, 3, 4, 5, 7, INF], 2001, 2005, 4),
    ],
)
def test_a_table_forecasts_as_its_file_does(name, read, edges, since, until, years):
    table = examples.table(f"{name}_table")
    ours, theirs = (
        forecast(past, edges, years, rng=1)
        for past in (table[table.time <= until], read().select(since=since, until=until))
    )
    # The two have different cells, so they agree only to well within the forecast's own spread.
    close = abs(ours.mean(axis=0) - theirs.mean(axis=0)) < 0.6 * theirs.std(axis=0)
    if name == "heliconia":  # Shoots do not change by normal amounts, as a table must assume.
        with pytest.warns(DataWarning, match="into the class from 1,"):
            forecast(table[table.time <= until], edges, years, replicates=1)
        close = close[2:]
    assert close.all()
    assert_allclose(ours.sum(axis=1).mean(), theirs.sum(axis=1).mean(), rtol=0.01)
    assert_allclose(ours.sum(axis=1).std(), theirs.sum(axis=1).std(), rtol=0.2)


@pytest.mark.filterwarnings("ignore:.*no value for 'infl'")
@pytest.mark.parametrize("group, rate", [("CF", 1.0326), ("FF", 1.0401)])
def test_the_file_gives_the_growth_rates_that_the_counts_give_in_the_book(group, rate):
    plots = [name for name in made.heliconia_rows().plot_id.unique() if name.startswith(group)]
    census = made.all_heliconia().select(plots=plots, until=2006)
    assert round(census.matrix(made.SHOOTS, "infl").growth_rate, 4) == rate
