"""The tables of Part VII, from the field censuses. Run this file to write them again."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from summaries import FIELD_DATA, lyford, rainier

from ssdlib import read_census
from ssdlib.examples.records import FOLDER

INF = np.inf
DIAMETERS = [15, 20, 25, 30, 40, 50, 60, 80, INF]
SHOOTS = [1, 2, 3, 5, INF]
TREES = {"ABAM": "silver fir", "TSHE": "western hemlock"}
INTERVALS = 7  # Every stand on Mount Rainier has had so many.
FEWEST = 50  # Trees, for a stand to be given on its own.
NARROW = {
    "lyford": [*range(5, 12), 12, 13.5, 15, 17.5, *range(20, 50, 5), 50, 60, INF],
    "rainier": [*range(15, 30), *range(30, 60, 2), *range(60, 130, 5), 130, 150, INF],
    "heliconia": [*range(1, 9), 10, INF],
}


def heliconia_rows():
    files = [Path(FIELD_DATA, f"heliconia_{name}.csv") for name in ("survey", "fragments")]
    return pd.concat([pd.read_csv(file, low_memory=False) for file in files], ignore_index=True)


def all_heliconia(rows=None, size="shts"):
    columns = {"plot": "plot_id", "newborn": "recorded_sdlg", "alive": "measured"}
    rows = heliconia_rows() if rows is None else rows
    return read_census(rows, "plant_id", "year", size, "census_status", **columns)


def departures(species):
    """Each tree's intervals, numbered within its stand, with its growth less its class's mean."""
    trees = rainier(where={"species": species}).intervals
    trees["interval"] = trees.groupby("plot").time.rank(method="dense").astype(int)
    trees = trees.query("size >= 15").sort_values("time", kind="stable")
    trees["class"] = np.digitize(trees["size"], DIAMETERS)
    growth = (trees.next_size - trees["size"]) / trees.years
    return trees.assign(
        growth=growth, departure=growth - growth.groupby(trees["class"]).transform("mean")
    )


def rainier_covariances():
    tables = []
    for code, species in TREES.items():
        trees = departures(code).query(f"interval <= {INTERVALS}")
        wide = (
            trees.assign(change=trees.departure * trees.years)
            .pivot(index=["plot", "id"], columns="interval", values=["change", "years"])
            .dropna()
        )
        stands = [(name, rows) for name, rows in wide.groupby("plot") if len(rows) >= FEWEST]
        for stand, rows in [("all", wide), *stands]:
            table = rows["change"].cov().round(3).add_prefix("with_").rename_axis(columns=None)
            labels = {"species": species, "stand": stand, "trees": len(rows)}
            first = pd.DataFrame(labels, table.index).assign(years=rows["years"].mean().round(2))
            tables.append(first.join(table).reset_index())
    return pd.concat(tables, ignore_index=True)


def growth_memory():
    found = {}
    for code, species in TREES.items():
        census = rainier(where={"species": code})
        found[species, "all"] = census.growth_memory(DIAMETERS)
        for stand in rainier_covariances().query("species == @species").stand.unique()[1:]:
            found[species, stand] = census.select(plots=stand).growth_memory(DIAMETERS)
    rows = heliconia_rows()
    with warnings.catch_warnings(action="ignore"):  # Some plants are cut down to a stump.
        census = all_heliconia(rows.assign(size=np.log(rows.ht.where(rows.ht >= 1))), "size")
    tenths = [*census.intervals["size"].quantile(np.arange(10) / 10), INF]
    found["Heliconia", "all"] = census.growth_memory(tenths)
    for plot in rows.plot_id.unique():
        found["Heliconia", plot] = census.select(plots=plot).growth_memory(tenths)
    table = pd.concat(found, names=["species", "plot"]).round(3).reset_index()
    return table.query("lag <= 6").reset_index(drop=True)


def fir_quarters():
    """Ties, which are common among the slowest, are broken at random."""
    firs = departures("ABAM").sample(frac=1, random_state=1)
    alike = firs.groupby(["plot", "interval", "class"]).growth
    rank = (alike.rank(method="first") - 0.5) / alike.transform("count")
    firs["quarter"] = np.ceil(4 * rank).where(alike.transform("count") >= 8)
    firs = firs.sort_values("time")
    firs["before"] = firs.groupby("id").quarter.shift()
    firs = firs.dropna(subset="before")
    fate = firs.quarter.map("to_{:.0f}".format).mask(firs.quarter.isna(), "unranked")
    fate = fate.mask(firs.fate == "died", "died")
    counts = pd.crosstab([firs["plot"], firs.before.astype(int)], fate)
    counts = counts[["to_1", "to_2", "to_3", "to_4", "unranked", "died"]]
    return counts.rename_axis(index=["stand", "quarter"], columns=None).reset_index()


def heliconia_moves():
    rows = heliconia_rows()
    census = all_heliconia(rows)
    table = census.table(SHOOTS).query("years == 1")
    keys = ["plot", "time", "lower"]
    plants = census.intervals.query("size >= 1 and years == 1")
    flowers = rows.assign(id=rows.plant_id.astype(str), time=rows.year)[["id", "time", "infl"]]
    plants = plants.astype({"time": int}).merge(flowers)
    plants["lower"] = np.array(SHOOTS)[np.digitize(plants["size"], SHOOTS) - 1]
    to = pd.cut(plants.next_size, [0, *SHOOTS[1:]], right=False, labels=SHOOTS[:-1])
    moves = pd.crosstab([plants[key] for key in keys], to).add_prefix("to_")
    flowers = plants.groupby(keys).infl.sum().rename("inflorescences")
    table = table.join(moves, on=keys).join(flowers, on=keys).fillna(0)
    names = {"time": "year", "lower": "shoots", "living": "plants", "newcomers": "seedlings"}
    table = table.rename(columns=names).set_index("plot")
    kept = ["year", "shoots", "plants", *moves, "dead", "unknown", "inflorescences", "seedlings"]
    return table[kept].astype(int).reset_index()


def for_forecasts(census, edges):
    """Empty rows are left out, but for the first class's, so that no visit is lost."""
    table = census.table(edges).query("living > 0 or newcomers > 0 or lower == @edges[0]")
    columns = ["plot", "time", "lower", "upper", "living", "years", "dead", "cut", "unknown"]
    columns += ["measured", "growth", "growth_sd", "newcomers"]
    return table[columns].round({"growth": 3, "growth_sd": 3}).reset_index(drop=True)


def lyford_table():
    with warnings.catch_warnings(action="ignore"):  # One block had no diameters taken in 1975.
        return for_forecasts(lyford(), NARROW["lyford"])


def rainier_table():
    return for_forecasts(rainier(), NARROW["rainier"])


def heliconia_table():
    return for_forecasts(all_heliconia().select(since=2001), NARROW["heliconia"])


def aquilegia_table():
    file = Path(FIELD_DATA, "aquilegia_census.csv")
    rows = pd.read_csv(file).replace({"status": {"recruit0": "recruit", "recruit1": "recruit"}})
    census = read_census(rows, "plant", "year", stage="status", plot="plot")
    return census.table(["recruit", "vegetative", "flower", "dormant"])


TABLES = [
    aquilegia_table,
    fir_quarters,
    growth_memory,
    heliconia_moves,
    heliconia_table,
    lyford_table,
    rainier_covariances,
    rainier_table,
]

if __name__ == "__main__":
    for make in TABLES:
        make().to_csv(FOLDER / f"{make.__name__}.csv", index=False, float_format="%g")
