"""Part of a census: some of its plots, and the visits within a span of time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from numbers import Real

import numpy as np
import pandas as pd

from ..._arrays import BoolArray, as_number, warn
from ..files.sheets import cell_text
from ..files.values import YEAR_FIRST, times
from .fates import Fates, follow, with_histories
from .visits import at_visits, numbered, plot_names, time_labels

MOST_SHOWN = 20  # Plots listed in a message.
EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class Span:
    """The numbers of some plots, and the first and last time on the census's own clock."""

    plots: list[int]
    first: float
    last: float

    def holds(self, visits: pd.DataFrame) -> BoolArray:
        within = visits.clock.between(self.first, self.last)
        return np.asarray(visits["plot"].isin(self.plots) & within)


def span_of(fates: Fates, plots: object, since: object, until: object) -> Span:
    first = -np.inf if since is None else _on_the_clock(fates, since, "since")
    last = np.inf if until is None else _on_the_clock(fates, until, "until")
    if first > last:
        raise ValueError(f"since is {since!r}, which is later than until, {until!r}. Swap them.")
    return Span(_plot_numbers(fates, plots), first, last)


def select(fates: Fates, span: Span) -> Fates:
    """The fates as they would be if nothing outside the span had been recorded."""
    kept = _whole_visits(fates, span)
    goes_on = kept & np.roll(kept, -1) & fates.timetable.gap.notna().to_numpy()
    if not goes_on.any():
        clock = fates.living.clock
        first, last = time_labels(fates.records, [clock.min(), clock.max()]).astype(str)
        raise ValueError(
            "No plot has two visits in that selection, and a fate takes two. The visits run from "
            f"{first} to {last}. Choose a longer span, or other plots."
        )
    timetable = numbered(fates.timetable.assign(gap=fates.timetable.gap.where(goes_on))[kept])
    rows = at_visits(fates.records.rows, kept, timetable)
    if fates.rules:
        in_order = rows.iloc[np.lexsort((rows.visit, rows.who))]
        return follow(replace(fates.records, rows=in_order), timetable, fates.rules)

    def of_intervals(table: pd.DataFrame, chosen: BoolArray) -> pd.DataFrame:
        return at_visits(table[chosen[table.visit]], kept, timetable)

    ends = np.roll(goes_on, 1)
    part = replace(
        fates,
        records=replace(fates.records, rows=rows),
        timetable=timetable,
        pairs=of_intervals(fates.pairs, goes_on),
        newcomers=of_intervals(fates.newcomers, ends),
        peaks=of_intervals(fates.peaks, ends),
        living=of_intervals(fates.living, goes_on | ends),
        returns=fates.returns.intersection(rows.index),
    )
    return with_histories(part) if span.first > -np.inf else part


def _whole_visits(fates: Fates, span: Span) -> BoolArray:
    """Half of a visit would make the other half seem to vanish, so it is kept or left whole."""
    timetable, living = fates.timetable, fates.living
    # The date on the record of a death may be copied from another visit, so go by the living.
    inside = np.bincount(living.visit, span.holds(living), len(timetable))
    seen = np.bincount(living.visit, minlength=len(timetable))
    if (split := (inside > 0) & (inside < seen)).any():
        dates = living.clock[living.visit == split.argmax()]
        first, last = time_labels(fates.records, [dates.min(), dates.max()]).astype(str)
        warn(
            f"{split.sum():,} visits lie only partly in that span, and are left out. One ran from "
            f"{first} to {last}. To keep it, move since= or until= to take in all of it."
        )
    return np.where(seen > 0, inside == seen, span.holds(timetable))


def _plot_numbers(fates: Fates, plots: object) -> list[int]:
    numbers = fates.timetable["plot"].unique()
    if plots is None:
        return list(numbers)
    if not fates.records.columns.plot:
        raise ValueError("This census has no plots. Name their column with plot= when you read it.")
    names = plot_names(fates.records, numbers)
    if isinstance(plots, str) or not isinstance(plots, Iterable) or plot_name(plots) in names:
        wanted = [plot_name(plots)]
    else:
        wanted = [plot_name(plot) for plot in plots]
    if not wanted:
        raise ValueError("plots is empty. Name one or more, or leave it out to keep them all.")
    if unknown := sorted(set(wanted) - set(names)):
        more = f", and {len(names) - MOST_SHOWN:,} more" if len(names) > MOST_SHOWN else ""
        raise ValueError(
            f"There is no plot {unknown[0]!r}. The plots are {list(names[:MOST_SHOWN])}{more}."
        )
    if len(set(wanted)) < len(wanted):
        raise ValueError("plots names a plot twice. To resample plots, use bootstrap.")
    return list(numbers[pd.Index(names).isin(wanted)])


def plot_name(plot: object) -> str:
    """A plot that several columns name may be given as a tuple."""
    parts = plot if isinstance(plot, tuple) else (plot,)
    return "/".join(cell_text(part).strip() for part in parts)


def _on_the_clock(fates: Fates, when: object, name: str) -> float:
    records = fates.records
    if records.columns.of_intervals and records.columns.time is None:
        raise ValueError(
            f"{name}= needs to know when each interval began. Give read_transitions that column, "
            "as time=."
        )
    if isinstance(when, str) and when.strip().isdigit() and len(when.strip()) == 4:
        when = int(when)
    if records.unit != "date":
        if isinstance(when, bool) or not isinstance(when, Real):
            raise ValueError(
                f"This census is timed in {records.unit}s, so {name} must be a number, "
                f"not {when!r}."
            )
        return as_number(when, name)
    if isinstance(when, Real) and float(when) in range(1000, 10_000):  # All of that year counts.
        month, day = (1, 1) if name == "since" else (12, 31)
        return (date(int(float(when)), month, day) - EPOCH).days
    text = cell_text(when).strip().lower()
    if not YEAR_FIRST.fullmatch(text):
        raise ValueError(
            f"This census is timed by dates, so {name} must be a year, or a date such as "
            f'"2020-04-03", not {when!r}.'
        )
    return float(times(np.array([text], dtype=object), lambda _: name, None, None)[0][0])
