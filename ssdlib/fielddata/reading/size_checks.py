"""Doubts about sizes, and about changes of size that no organism could have made."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..._arrays import FloatArray
from ..files.values import plain
from ..records.codes import ALIVE, Codes
from ..records.fates import Fates
from ..records.layout import stacked
from ..records.sightings import Records
from .measurements import number_the_heights
from .sightings import Units

HEIGHT_LIKE = re.compile(
    r"(^|[\W_])([hp]om|htdmp)($|[\W_])|(height|point).?of.?meas|meas\w*.(at|height)"
)
NINES = re.compile(r"9{2,}(\.9+)?")
FEWEST = 5  # With fewer changes there is no telling what is usual.
NEIGHBOURS = 100  # A change is judged against those of this many individuals of similar size.
# How many times the usual spread a change must lie beyond it, in size and in its logarithm. The
# real leaps of a herb that can treble or collapse in a year stay within these.
FAR, FAR_IN_PROPORTION = 10, 3
SMALLEST_FACTOR = 2.3  # Just under that from inches to centimetres.


def wrong_sizes(fates: Fates, codes: Codes, units: Units) -> Iterator[str]:
    """Only the likeliest cause is given, since one wrong unit or code makes many wild changes."""
    if fates.records.columns.staged:
        return
    wholesale = [*changed_units(fates), *slipped_marks(fates)]
    if wholesale:
        yield wholesale[0]
    yield from narrow_limits(fates)
    yield from unused_heights(fates)
    yield from codes_as_sizes(fates, codes, units)
    if units.growth_limits is None and not wholesale:
        yield from wild_changes(fates)


def changed_units(fates: Fates) -> Iterator[str]:
    """Everyone at one visit has grown by much the same large factor, whatever their size."""
    pairs = fates.pairs[(fates.pairs["size"] > 0) & (fates.pairs.recorded > 0)]
    logs = pd.DataFrame({"size": pairs["size"], "ratio": pairs.recorded / pairs["size"]})
    visits = logs.apply(np.log).groupby(pairs.visit)
    middle = visits.ratio.median()
    # Among many visits, a few would by chance.
    fewest = FEWEST if len(middle) < FEWEST else 3 * FEWEST
    suspects = middle.index[(middle.abs() > np.log(SMALLEST_FACTOR)) & (visits.size() >= fewest)]
    for visit in suspects:
        low, high = visits.get_group(visit).quantile([0.25, 0.75]).to_numpy()
        spread_of_sizes, spread_of_ratios = high - low
        if spread_of_ratios < min(0.15, spread_of_sizes / 3):
            i = pairs.index[pairs.visit == visit][0]
            yield (
                f"From one census to the next, sizes are multiplied by about "
                f"{np.exp(middle[visit]):.3g}. {_change(fates, i)}. The units seem to differ. "
                "Write every census in the same units."
            )
            return


def slipped_marks(fates: Fates) -> Iterator[str]:
    """A mark for thousands that is read as a decimal one changes a size a thousandfold."""
    before, after = fates.pairs["size"], fates.pairs.next_size
    less, more = np.minimum(before, after), np.maximum(before, after)
    leaps = fates.pairs.index[(less > 0) & (more > 500 * less)]
    if len(leaps):
        yield (
            f"{len(leaps):,} sizes change more than 500-fold. {_change(fates, leaps[0])}. Check "
            "the units, and give decimal= if a mark was misread. growth_limits= sets such changes "
            "aside."
        )


def narrow_limits(fates: Fates) -> Iterator[str]:
    outside, kept = fates.pairs.outside.sum(), fates.pairs.next_size.count()
    if outside >= FEWEST and outside > 0.1 * (outside + kept):
        yield (
            f"growth_limits sets aside {outside:,} of {outside + kept:,} changes, which is enough "
            "to bias growth. The limits are for one year, in the units that size_factor gives. "
            "Widen them."
        )


def unused_heights(fates: Fates) -> Iterator[str]:
    records = fates.records
    for name in records.unused():
        if records.columns.measured_at or not HEIGHT_LIKE.search(plain(name)):
            continue
        rows = records.rows
        cells = stacked(records.pieces, name)[rows.index]
        heights = pd.Series(number_the_heights(cells, (rows.state == ALIVE).to_numpy()), rows.index)
        measured = fates.pairs.index[fates.pairs.next_size.notna() & fates.pairs["size"].notna()]
        moved = (heights.diff(-1) != 0)[measured]
        if moved.any():
            yield (
                f"The column {name!r} changes between {moved.sum():,} pairs of measurements. "
                f"{_change(fates, measured[moved][0])}. If it is the point of measurement, those "
                f"changes are not growth. Give measured_at={name!r}."
            )


def codes_as_sizes(fates: Fates, codes: Codes, units: Units) -> Iterator[str]:
    """A 0 far below every other size, or a row of nines far above, stands for no measurement."""
    screened = fates.pairs.who[fates.pairs.outside]
    sizes = fates.living["size"][~fates.living.who.isin(screened)].dropna()
    values = np.unique(sizes)
    if len(values) < 3:
        return
    suspects = []
    if values[0] == 0 and "0" not in codes.meanings and values[1] > 3 * np.diff(values[1:]).min():
        suspects.append(values[0])
    if NINES.fullmatch(f"{values[-1] / units.size_factor:g}") and values[-1] > 2 * values[-2]:
        suspects.append(values[-1])
    for value in suspects:
        written, holders = f"{value / units.size_factor:g}", sizes.index[sizes == value]
        yield (
            f"{len(holders):,} living individuals have the size {written}, which is far from all "
            f"the others. {fates.records.place(holders.min())} is one. If it means no measurement, "
            f"give missing={written}."
            + (' If it is a true size, give alive="0".' * bool(value == 0))
        )


def wild_changes(fates: Fates) -> Iterator[str]:
    """Changes that are far beyond those of individuals of about the same size."""
    pairs = fates.pairs[["size", "next_size", "years"]].dropna()
    if len(pairs) < FEWEST:
        return
    pairs = pairs.iloc[np.argsort(pairs["size"].to_numpy(), kind="stable")]
    before, after, years = pairs.to_numpy().T
    # The least change that could have been recorded.
    step = _step(np.append(before, after)) / years
    increments = (after - before) / years
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.nan_to_num(np.log(after / before) / years, posinf=1e3, neginf=-1e3)
    wild = (_excess(increments, step) > FAR) & (_excess(ratios, 0) > FAR_IN_PROPORTION)
    if wild.any():
        order = pd.Series(increments[wild], pairs.index[wild]).sort_values()
        worst = [*order[order < 0].index[:3], *order[order > 0].index[::-1][:3]]
        yield (
            f"{wild.sum():,} changes of size are far beyond those of similar individuals, and can "
            f"distort every estimate of growth. The worst: "
            f"{'; '.join(_change(fates, i) for i in worst)}. Correct them, or give the least and "
            "greatest change that you believe in a year, as growth_limits=(least, greatest)."
        )


def _excess(values: FloatArray, least_spread: FloatArray | float) -> FloatArray:
    """How far each value lies outside the middle 80 % of its neighbours, in units of that range."""
    width = len(values) if len(values) < 2 * NEIGHBOURS else NEIGHBOURS
    blocks = len(values) // width
    # The last block is the largest individuals, so the remainder joins the smallest.
    block = np.maximum(np.arange(len(values)) - len(values) % width, 0) // width
    ordered = np.sort(values[-blocks * width :].reshape(blocks, width), axis=1)
    tail = max(1, width // 10)
    low, middle, high = ordered[:, [tail, width // 2, -1 - tail]][block].T
    spread = np.maximum(np.maximum(high - low, abs(middle)), np.maximum(least_spread, 1e-12))
    return np.asarray(np.maximum(low - values, values - high) / spread)


def _step(sizes: FloatArray) -> float:
    gaps = np.diff(np.unique(sizes))
    return float(gaps.min() if len(gaps) else sizes[0])


def _change(fates: Fates, i: int) -> str:
    """The interval that starts at record i, with the row of its second measurement."""
    records: Records = fates.records
    following = records.rows.index[int((records.rows.index == i).argmax()) + 1]
    return (
        f"{records.place(following)} ({records.name(i)}) goes from {fates.pairs['size'][i]:g} to "
        f"{fates.pairs.recorded[i]:g}"
    )
