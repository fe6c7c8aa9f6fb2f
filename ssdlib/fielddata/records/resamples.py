"""A census in which each individual, plot or interval appears as often as it was drawn."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from ..files.values import DAYS_IN_A_YEAR, Texts
from .fates import Fates
from .sightings import Numbers
from .visits import numbered, stamped

Unit: TypeAlias = Literal["individual", "plot", "time"]


def copied(fates: Fates, by: Unit, times: Numbers) -> Fates:
    """`times` counts the copies of each individual, or else of the interval from each visit.

    A second copy is another individual, with a tag of its own. It lives in a plot of its own if
    plots were drawn, and after the end of the study if intervals were.
    """
    records = fates.records
    if by == "individual":
        copier = _Copier(fates, by, times, np.ones(len(fates.timetable), dtype=np.intp))
        seen = starting = ending = None
    else:
        starting = np.where(fates.timetable.gap.notna(), times, 0)
        ending = np.roll(starting, 1)
        seen = times if by == "plot" else np.maximum(starting, ending)
        most = np.zeros(len(records.tags), dtype=np.intp)
        np.maximum.at(most, records.rows.who.to_numpy(), seen[records.rows.visit])
        copier = _Copier(fates, by, most, seen, starting)

    rows = copier.copy(records.rows, seen)
    return Fates(
        records=replace(records, rows=rows, tags=copier.tags, plots=copier.plots),
        timetable=copier.timetable,
        rules=None if by == "time" else fates.rules,
        pairs=copier.copy(fates.pairs, starting),
        newcomers=copier.copy(fates.newcomers, ending),
        living=copier.copy(fates.living, seen),
        peaks=copier.copy(fates.peaks, ending),
        returns=fates.returns,
    )


class _Copier:
    """The new tags, plots and timetable, from the number of copies of each individual and visit."""

    def __init__(
        self,
        fates: Fates,
        by: Unit,
        individuals: Numbers,
        visits: Numbers,
        intervals: Numbers | None = None,
    ) -> None:
        records, old = fates.records, fates.timetable
        self._individuals = individuals
        self.tags, self.plots = _labels(records.tags, individuals), records.plots
        self._first_copy_of_who, self._first_copy_of_visit = _firsts(individuals), _firsts(visits)
        self._delay: dict[str, float] = {}

        visit, copy = _repeats(visits)
        new = old.take(visit)
        if by == "plot":
            plots = np.zeros(len(records.plots), dtype=np.intp)
            plots[old["plot"]] = visits
            self.plots = _labels(records.plots, plots)
            new = new.assign(plot=_firsts(plots)[new["plot"]] + copy)
        elif intervals is not None:
            years = np.ceil(np.ptp(old.year.to_numpy())) + 1
            clock = years if records.unit == "year" else round(years * DAYS_IN_A_YEAR)
            self._delay = {"year": years, "clock": clock}
            new = self._delayed(new, copy).assign(gap=new.gap.where(copy < intervals[visit]))
        order = np.lexsort((visit, copy, new["plot"]))
        self.timetable = numbered(new.take(order))
        self._new_visit = np.argsort(order)

    def copy(self, table: pd.DataFrame, by_visit: Numbers | None) -> pd.DataFrame:
        """Each row, as often as its visit says, or if that is None, as often as its individual."""
        who, visit = table.who.to_numpy(), table.visit.to_numpy()
        row, copy = _repeats(self._individuals[who] if by_visit is None else by_visit[visit])
        table = table.take(row).assign(who=self._first_copy_of_who[who[row]] + copy)
        if by_visit is None:
            return table
        new_visit = self._new_visit[self._first_copy_of_visit[visit[row]] + copy]
        return stamped(self._delayed(table, copy), new_visit, self.timetable)

    def _delayed(self, table: pd.DataFrame, copy: Numbers) -> pd.DataFrame:
        delays = {name: delay for name, delay in self._delay.items() if name in table}
        return table.assign(**{name: table[name] + copy * delays[name] for name in delays})


def _firsts(counts: Numbers) -> Numbers:
    return np.asarray(counts.cumsum() - counts)


def _repeats(counts: Numbers) -> tuple[Numbers, Numbers]:
    """Each position as often as its count, and which copy that is, from 0."""
    position = np.repeat(np.arange(len(counts)), counts)
    return position, np.arange(len(position)) - _firsts(counts)[position]


def _labels(names: Texts, counts: Numbers) -> Texts:
    position, copy = _repeats(counts)
    later = [f" (copy {k + 1})" for k in range(1, counts.max())]
    return np.asarray(names[position] + np.array(["", *later], dtype=object)[copy])
