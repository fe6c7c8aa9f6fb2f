"""Yearly rates of growth, death, cutting and ingrowth, from intervals of any lengths."""

import contextlib

import numpy as np
import pandas as pd

from ..._arrays import FloatArray, warn
from ..._estimates import rate_from_spans
from ..records.fates import DIED, SURVIVED, UNKNOWN, WAS_CUT, Fates
from .transitions import Counts


def yearly_rate(pairs: pd.DataFrame, fate: int, whose: str) -> float:
    """The rate of one `fate`, when death and cutting are constant, competing risks.

    The likelihood then falls into two parts. Who was lost, and over what interval, gives the sum
    of the two rates. How the losses divide between the two fates gives each one's share of it.
    """
    pairs = pairs[(pairs.fate != UNKNOWN) & (pairs.weight > 0)]
    lived, lost = pairs[pairs.fate == SURVIVED], pairs[pairs.fate != SURVIVED]
    if pairs.empty:
        raise ValueError(
            f"The {whose} is empty: it has nobody whose fate is known. Merge it with a neighbour, "
            "or check status= and absent=."
        )
    if not (lost.fate == fate).any():
        return 0.0
    if lived.empty:
        raise ValueError(
            f"Everyone in the {whose} died or was cut, so its rate has no upper limit. Use wider "
            "classes, or check status=, absent= and plot=."
        )
    years_lived = float(lived.weight @ lived.years)
    both = rate_from_spans(lost.years.to_numpy(), lost.weight.to_numpy(), years_lived)
    return both * float(lost.weight[lost.fate == fate].sum() / lost.weight.sum())


def yearly_rates(counts: Counts) -> pd.DataFrame:
    pairs, names = counts.pairs, counts.classes.names
    rates, sizes = {}, {}
    if not counts.fates.records.columns.staged:
        change, years = (pairs.next_size - pairs["size"]).to_numpy(), pairs.years.to_numpy()
        weights, change = counts.weights * ~np.isnan(change), np.nan_to_num(change)
        growth = ratio(counts.total(weights * change), counts.total(weights * years))
        squares = (change - np.nan_to_num(growth)[counts.start] * years) ** 2 / years
        rates["growth"] = growth
        rates["spread"] = ratio(counts.total(weights * squares), counts.total(weights))
        sizes["measured"] = counts.total(weights > 0)

    risks = np.full((len(names), 2), np.nan)
    fates = pairs[["fate", "years", "weight"]]
    for i, name in enumerate(names):
        with contextlib.suppress(ValueError):  # It is NaN, with the one warning below.
            risks[i] = [yearly_rate(fates[counts.start == i], k, name) for k in (DIED, WAS_CUT)]
    rates["mortality"], rates["cutting"] = risks.T
    counted, fate = counts.weights > 0, pairs.fate.to_numpy()
    sizes["followed"] = counts.total(counted & (fate != UNKNOWN))
    sizes["dead"] = counts.total(counted & (fate == DIED))
    sizes["cut"] = counts.total(counted & (fate == WAS_CUT))

    table = pd.DataFrame(rates, pd.Index(names, name="class"))
    if len(empty := table.index[table.isna().any(axis=1)]):
        warn(
            f"Some rates of {list(empty)} are NaN, because the class is empty, or has no survivor "
            "that was measured again. Merge it with a neighbour."
        )
    return table.assign(**{name: size.astype(int) for name, size in sizes.items()})


def yearly_ingrowth(fates: Fates, recruits: pd.DataFrame) -> float:
    """Each plot's recruits over its own years, summed."""
    years = fates.timetable.groupby("plot").gap.sum()
    arrived = recruits.weight.groupby(recruits["plot"].to_numpy()).sum()
    return float((arrived / years[arrived.index]).sum())


def ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    """A mean, which is NaN where there is nobody to average."""
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))
