"""1,000 futures of the Lyford plot, and the hindcasts of Mount Rainier."""

import os
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import best_times

from ssdlib import Census, forecast, hindcast, read_census

if "SSDLIB_FIELD_DATA" not in os.environ:
    print("A forecast: skipped. Set SSDLIB_FIELD_DATA, as docs/data.md describes.")
    sys.exit()
warnings.simplefilter("ignore")
FILE = Path(os.environ["SSDLIB_FIELD_DATA"], "lyford_trees.csv")
VISITS = ["69", "75", "91", "01", "11"]


def read(source: Path | pd.DataFrame) -> Census:
    return read_census(
        source,
        id="treeid",
        plot="block",
        time=[1969, 1975, "meas3yr", 2001, 2011],
        size=[f"dbh{visit}" for visit in VISITS],
        status=[f"cond{visit}" for visit in VISITS],
        alive="L",
        dead=["D", "G", "RB", "SN", "ST", "W", "WC"],
    )


def futures(census: Census) -> np.ndarray:
    return forecast(census, [5, 10, 15, 20, 30, 40, 50, np.inf], 19, rng=1)


rows = pd.read_csv(FILE).filter(regex="block|meas3yr|treeid|dbh|cond")
copies = pd.concat(rows.assign(treeid=rows.treeid + 10_000 * k) for k in range(100))
small, large = read(FILE).select(until=1992), read(copies).select(until=1992)
np.testing.assert_allclose(
    np.median(futures(large).sum(1)), 100 * np.median(futures(small).sum(1)), rtol=0.1
)
reading, few, many = best_times(
    lambda: read(FILE), lambda: futures(small), lambda: futures(large), rounds=5
)
print(f"A forecast: {few:.2f} s, or {few / reading:.1f}× reading the file (target 3×)")
print(f"A hundred times the trees: {many / few:.1f}× (target 3×)")

coarse, fine = best_times(
    *(partial(forecast, small, [*np.linspace(5, 50, k), np.inf], 19, rng=1) for k in (7, 70))
)
print(f"Ten times the classes: {fine / coarse:.1f}× (target 15×)")

trees = FILE.with_name("rainier_trees.csv")
rainier = read_census(trees, "tree_id", "year", "dbh", plot="stand_id", absent="dead")
edges = [15, 20, 30, 40, 60, 80, 130, np.inf]
trials = hindcast(rainier, edges, 10, replicates=1)


def one_by_one() -> None:
    for (plot, start), years in trials.years.items():
        forecast(rainier.select(until=start), edges, years, plot=plot, rng=1)


together, apart = best_times(lambda: hindcast(rainier, edges, 10, rng=1), one_by_one, rounds=2)
print(f"{len(trials)} hindcasts: {together:.1f} s, against {apart:.1f} s one by one")
