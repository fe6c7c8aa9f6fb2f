"""Visits that a file lists, but at which the plot was not searched.

If such a visit counted, the plants before it would be parents who left no offspring, and two
intervals' recruits would be credited to the few who were seen.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._arrays import BoolArray
from ..records.codes import ALIVE, BLANK, CUT, DEAD, MISSING
from ..records.sightings import Records
from ..records.visits import at_visits, numbered, years_to_next

NEARLY_ALL = 0.95  # No search of a plot misses more than this share of it.
SIZEABLE = 10  # Fewer individuals than this may all be missed by chance.


def without_unsearched(
    records: Records, timetable: pd.DataFrame, absent_is_dead: bool
) -> tuple[Records, pd.DataFrame, pd.DataFrame]:
    """The records and the timetable without those visits, and the visits that were dropped."""
    rows, dropped = records.rows, timetable[:0]
    # One unsearched visit hides the next, since it leaves nobody to be missed there.
    while (unsearched := _unsearched(rows, timetable, absent_is_dead)).any():
        left = numbered(timetable[~unsearched])
        if not (left.visits > 1).any():
            break  # No interval would be left. The fates are unknown, and each estimate says so.
        skips = (timetable.skips | np.roll(unsearched, -1)).to_numpy()[~unsearched]
        left = left.assign(gap=years_to_next(left), skips=skips)
        rows = at_visits(_deaths_deferred(rows, timetable, unsearched), ~unsearched, left)
        dropped, timetable = pd.concat([dropped, timetable[unsearched]]), left
    return replace(records, rows=rows), timetable, dropped


def _unsearched(rows: pd.DataFrame, timetable: pd.DataFrame, absent_is_dead: bool) -> BoolArray:
    who, visit, state = rows.who.to_numpy(), rows.visit.to_numpy(), rows.state.to_numpy()
    has_next = np.append((np.diff(who) == 0) & (np.diff(visit) == 1), False)
    next_state = np.where(has_next, np.roll(state, -1), BLANK)
    lost = (next_state == MISSING) | ((next_state == BLANK) & (not absent_is_dead))
    lost &= (state == ALIVE) & timetable.gap.notna().to_numpy()[visit]
    never_seen = (state == MISSING) & (rows.census.to_numpy() == 0)

    missed = np.bincount(np.append(visit[lost] + 1, visit[never_seen]), minlength=len(timetable))
    found = np.bincount(visit[np.isin(state, [ALIVE, DEAD, CUT])], minlength=len(timetable))
    return np.asarray((missed >= SIZEABLE) & (missed > NEARLY_ALL * (missed + found)))


def _deaths_deferred(
    rows: pd.DataFrame, timetable: pd.DataFrame, unsearched: BoolArray
) -> pd.DataFrame:
    """A death that was noted in passing still happened, so it moves to the plot's next visit."""
    deferred = (unsearched & timetable.gap.notna().to_numpy())[rows.visit]
    deferred &= rows.state.isin([DEAD, CUT]).to_numpy()
    rows = rows.assign(visit=rows.visit + deferred, undated=rows.undated | deferred)
    # Where that makes two records of one visit, the later is kept only if it says something.
    clash = np.append(False, (np.diff(rows.who) == 0) & (np.diff(rows.visit) == 0))
    silent = rows.state.isin([MISSING, BLANK]).to_numpy()
    kept: BoolArray = ~(clash & silent) & ~np.roll(clash & ~silent, -1)
    return rows[kept]
