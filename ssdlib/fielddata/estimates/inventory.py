"""One visit to each plot, and the growth of all of them, in the form that `fit_stand` takes."""

from typing import Any

import pandas as pd

from ..records.fates import Fates


def inventory(fates: Fates, d0: float, census: int) -> pd.DataFrame:
    """The trees from `d0` up, at the visit in position `census` of each plot that had so many."""
    living = fates.counted
    count = int(living.visits.max())
    if census not in range(-count, count):
        raise ValueError(
            f"There are {count} censuses, so census must be from 0 to {count - 1}, not {census}."
        )
    trees = living[living.census == (census if census >= 0 else living.visits + census)]
    if trees.who.duplicated().any():
        raise ValueError(
            "Some individuals have several intervals, and an inventory counts each once. Give "
            "read_transitions the column in which each interval starts, as time=, "
            "and any plots as plot=."
        )
    return trees[(trees["size"] >= d0) & (trees["size"] > 0)]


def stand_arguments(
    trees: pd.DataFrame, grown: pd.DataFrame, d0: float, weighted: bool
) -> dict[str, Any]:
    grown = grown[(grown["size"] >= d0) & (grown["size"] > 0) & (grown.next_size > 0)]
    data = {
        "diameters": trees["size"].to_numpy(),
        "growth_diameters": ((grown["size"] + grown.next_size) / 2).to_numpy(),
        "increments": grown.increment.to_numpy(),
        "d0": d0,
    }
    if weighted:
        data |= {"weights": trees.weight.to_numpy(), "growth_weights": grown.weight.to_numpy()}
    return data
