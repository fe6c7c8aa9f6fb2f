"""The timetable: a row for each visit, in the order of the plots and then of time.

So an interval that starts at `visit` ends at `visit + 1`.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..._arrays import BoolArray
from .sightings import Numbers, Records

ONLY_PLOT = "all"  # The name of the plot in a census that has no column of plots.
OUT_OF_STEP = 0.1  # The share of intervals that may pass over a round, if plots go together.


def numbered(timetable: pd.DataFrame) -> pd.DataFrame:
    """These visits, which are in order, numbered afresh."""
    timetable = timetable.reset_index(drop=True)
    _, first, which, visits = np.unique(
        timetable["plot"], return_index=True, return_inverse=True, return_counts=True
    )
    visit = np.arange(len(timetable))
    return timetable.assign(visit=visit, census=visit - first[which], visits=visits[which])


def years_to_next(timetable: pd.DataFrame) -> "pd.Series[float]":
    return -timetable.groupby("plot").year.diff(-1)


def stamped(rows: pd.DataFrame, visit: Numbers, timetable: pd.DataFrame) -> pd.DataFrame:
    """The `rows`, moved to these visits of a new timetable."""
    names = [name for name in ("visit", "plot", "census", "visits", "gap") if name in rows]
    return rows.assign(**{name: timetable[name].to_numpy()[visit] for name in names})


def at_visits(rows: pd.DataFrame, kept: BoolArray, timetable: pd.DataFrame) -> pd.DataFrame:
    """The `rows` of the `kept` visits, in the `timetable` that holds only those."""
    rows = rows[kept[rows.visit]]
    return stamped(rows, (kept.cumsum() - 1)[rows.visit], timetable)


def rounds(timetable: pd.DataFrame) -> Numbers:
    """A number for each visit, shared by those of one round of all the plots.

    A round ends at a pause of half the shortest usual interval. This raises if the plots keep
    separate schedules, since an interval of one then overlaps several of another.
    """
    years, which = np.unique(timetable.year, return_inverse=True)
    pause = timetable.gap.quantile(0.1) / 2
    number = np.append(0, np.cumsum(np.diff(years) > pause))[which]
    single = timetable.gap.notna() & ~timetable.skips
    steps = np.diff(number, append=0)[single]
    spans = timetable.year.groupby(number).agg(np.ptp)
    if (steps == 0).any() or (steps > 1).sum() > OUT_OF_STEP * len(steps) or spans.max() > pause:
        raise ValueError(
            'by="time" needs plots that are visited together, but these keep different schedules, '
            'so their intervals overlap. Use by="plot", or select plots that share their dates.'
        )
    return np.asarray(number)


def is_in_whole_years(records: Records, timetable: pd.DataFrame) -> bool:
    return records.unit == "year" and bool((timetable.clock % 1 == 0).all())


def plot_names(records: Records, plots: ArrayLike) -> NDArray[np.object_]:
    names = records.plots if records.columns.plot else np.array([ONLY_PLOT], dtype=object)
    return np.asarray(names[np.asarray(plots)])


def time_labels(records: Records, clock: ArrayLike) -> "pd.Index[Any]":
    """Times as the file gave them: dates, whole numbers if they all are, or else floats."""
    times = np.asarray(clock, dtype=float)
    labels: pd.Index[Any] = pd.Index(times.astype(int) if (times % 1 == 0).all() else times)
    if records.unit == "date":
        labels = pd.to_datetime(np.floor(times), unit="D")
    return labels
