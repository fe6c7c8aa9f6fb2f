"""The counts of each plot, or of each interval of time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..records.fates import Fates
from ..records.sightings import Numbers
from ..records.visits import is_in_whole_years, plot_names, rounds, time_labels
from .transitions import Counts


def by_group(counts: Counts, by: str) -> Iterator[tuple[Any, Counts, Numbers]]:
    """The name of each group that has anybody, its counts, and their positions among the whole."""
    group, names = _groups(counts.fates, by)
    old = _positions(group[counts.pairs.visit])
    new = _positions(group[counts.recruits.visit - 1])
    nobody = np.array([], dtype=np.intp)
    for k in sorted(old.keys() | new.keys()):
        rows = old.get(k, nobody)
        pairs, recruits = counts.pairs.take(rows), counts.recruits.take(new.get(k, nobody))
        yield names[k], Counts(counts.fates, counts.classes, pairs, recruits), rows


def _groups(fates: Fates, by: str) -> tuple[Numbers, list[Any]]:
    """A number for each visit, and the name of each number."""
    records, timetable = fates.records, fates.timetable
    if by == "plot":
        return timetable["plot"].to_numpy(), list(plot_names(records, range(len(records.plots))))
    if is_in_whole_years(records, timetable):
        group = np.unique(timetable.clock, return_inverse=True)[1]
    else:
        group = rounds(timetable)
    middles = timetable.clock.groupby(group).quantile(0.5, interpolation="lower")
    return group, time_labels(records, middles).tolist()


def _positions(groups: Numbers) -> dict[Any, Any]:
    return pd.Series(groups).groupby(groups).indices
