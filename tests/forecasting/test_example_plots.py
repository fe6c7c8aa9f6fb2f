"""The simulated census of Part VII. Run this file to write it again."""

import numpy as np
import pandas as pd
import pytest
from worlds import World

from ssdlib import examples, hindcast, read_census
from ssdlib.examples.records import FOLDER

NAMES = [f"{group}{number}" for group in "AB" for number in range(1, 6)]


def simulated(seed=1):
    world = World(plots=10, trees=50, visits=tuple(range(0, 26, 5)), own_years=0.5, lasting=0.5)
    rows = world.live(seed)[0].sort_values(["plot", "tag", "year"], ignore_index=True)
    return rows.assign(plot=rows["plot"].map(dict(enumerate(NAMES))), dbh=rows.dbh.round(1))


def test_the_file_is_the_simulation():
    saved = pd.read_csv(examples.path("example_plots"))
    pd.testing.assert_frame_equal(saved, simulated(), check_dtype=False)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:This model does not fit")
def test_the_model_usually_wins_in_such_plots_as_the_chapter_says():
    edges, ratios = [10, 15, 20, 30, np.inf], []
    for seed in range(1, 31):
        census = read_census(simulated(seed), "tag", "year", "dbh", plot="plot", absent="dead")
        trials = hindcast(census, edges, 10, replicates=100, rng=1)
        ratios.append(trials.error.sum() / trials.rival_error.sum())
    assert sum(ratio < 1 for ratio in ratios) == 29


if __name__ == "__main__":
    simulated().to_csv(FOLDER.with_name("files") / "example_plots.csv", index=False)
