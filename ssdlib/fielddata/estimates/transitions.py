"""From fates to the entries of a matrix."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._arrays import FloatArray
from ...stages.matrix import StageMatrix
from ..records.fates import DIED, SURVIVED, UNKNOWN, WAS_CUT, Fates
from .classes import Classes

SAME_WEIGHT = 0.9  # Weights differ by less than this ratio for reasons such as slope.


class Counts:
    """The intervals that began in a class, and the recruits into the classes.

    Each estimate takes a weight for every interval, and fecundity one for every recruit, so that
    a bootstrap can change them.
    """

    def __init__(
        self, fates: Fates, classes: Classes, pairs: pd.DataFrame, recruits: pd.DataFrame
    ) -> None:
        self.fates, self.classes, self.size = fates, classes, len(classes.names)
        self.pairs, self.recruits = pairs, recruits
        self.start = classes.of(pairs["size"])
        self.weights = pairs.weight.to_numpy()
        self._moves = classes.of(pairs.next_size) * self.size + self.start
        self._measured = pairs.next_size.notna().to_numpy()
        self._fates = pairs.fate.to_numpy() * self.size + self.start
        self._arrivals = classes.of(recruits["size"])

    def total(self, weights: ArrayLike) -> FloatArray:
        """The sum over the intervals that began in each class."""
        return np.bincount(self.start, np.asarray(weights, dtype=float), self.size).astype(float)

    def survival(self, weights: FloatArray) -> FloatArray:
        """U, with NaN in the column of a class that is empty.

        If death and cutting are constant risks, and a share s escapes both, then the share that
        would escape death alone is s to the power of death's part in the losses.
        """
        moves = np.bincount(self._moves, weights * self._measured, self.size**2)
        moves = moves.reshape(self.size, self.size)
        fates = np.bincount(self._fates, weights, 4 * self.size).reshape(4, self.size)
        lived, died, cut = fates[SURVIVED], fates[DIED], fates[WAS_CUT]
        with np.errstate(invalid="ignore"):
            deaths_part = np.where(cut > 0, died / (died + cut), 1)
            survival = np.where(lived + died > 0, lived / (lived + died + cut), np.nan)
            survival = np.where(survival > 0, survival**deaths_part, survival)
            return np.where(lived > 0, moves / moves.sum(axis=0), 0) * survival

    def checked_survival(self) -> FloatArray:
        U = self.survival(self.weights)
        empty = np.flatnonzero(np.isnan(U).any(axis=0))
        if len(empty):
            known = self.total(self.weights * (self.pairs.fate != UNKNOWN))[empty[0]]
            lack = "no survivor that was measured again" if known else "nobody whose fate is known"
            raise ValueError(
                f"The class {self.classes.names[empty[0]]} is empty: it has {lack}. "
                "Merge it with a neighbour."
            )
        return U

    def fecundity(self, effort: FloatArray, weights: FloatArray, new: FloatArray) -> FloatArray:
        """Recruits into each class × each class's share of the effort / the number in it."""
        if not new.any():
            return np.zeros((self.size, self.size))
        arrivals = np.bincount(self._arrivals, new, self.size)
        efforts = self.total(weights * effort)
        with np.errstate(invalid="ignore"):
            return np.outer(arrivals, efforts / efforts.sum() / self.total(weights))

    def checked_fecundity(self, effort: FloatArray) -> FloatArray:
        F = self.fecundity(effort, self.weights, self.recruits.weight.to_numpy())
        if np.isnan(F).any():
            raise ValueError(
                f"There are {len(self.recruits):,} recruits, but nobody has any reproduction to "
                "share them by. Check the column."
            )
        return F

    def matrix(self, effort: FloatArray) -> StageMatrix:
        U, F = self.checked_survival(), self.checked_fecundity(effort)
        return StageMatrix(U=U, F=F, stages=self.classes.names)

    def matrix_with_help(
        self, effort: FloatArray, whole: "Counts", whole_effort: FloatArray
    ) -> tuple[StageMatrix, list[str]]:
        """The `matrix`, with any empty column from the `whole`, and the names of those columns."""
        U = self.survival(self.weights)
        empty = np.isnan(U).any(axis=0)
        if not empty.any() or empty.all():
            return self.matrix(effort), []
        pooled = whole.matrix(whole_effort)
        F = self.fecundity(effort, self.weights, self.recruits.weight.to_numpy())
        vacant = self.total(self.weights) == 0
        if np.isnan(F[:, ~vacant]).any():
            self.checked_fecundity(effort)
        U, F = np.where(empty, pooled.U, U), np.where(vacant, pooled.F, F)
        names = self.classes.names
        return StageMatrix(U=U, F=F, stages=names), np.array(names)[empty].tolist()


def count(fates: Fates, classes: Classes, *, single_steps: bool) -> Counts:
    """With `single_steps`, intervals that span an unsearched visit are left out, as in a matrix."""
    wanted = ~(fates.timetable.skips.to_numpy() & single_steps)
    pairs, recruits = fates.pairs, recruits_at(fates, classes.threshold)
    if len(pairs) and not wanted[pairs.visit].any():
        raise ValueError(
            "Every interval spans a visit at which its plot was not searched, so none is a single "
            "step. Use rates(), or leave those visits out with where= and take the longer step."
        )
    pairs = pairs[(pairs["size"] >= classes.threshold) & wanted[pairs.visit]]
    return Counts(fates, classes, pairs, recruits[wanted[recruits.visit - 1]])


def recruits_at(fates: Fates, threshold: float) -> pd.DataFrame:
    """Each individual's first measurement from `threshold` up, if it was born or was once smaller.

    Its `visit` is the one at which it was found so.
    """
    peaks = fates.peaks
    first = peaks[(peaks["size"] >= threshold) & ~(peaks.before >= threshold)]
    grown = first.before.notna()

    # In nested plots, a sapling that crosses the threshold joins the newcomers of the wide plot,
    # and takes their weight. If they are not marked as born, it must stand for them too.
    weight = first.weight
    lighter_births = (weight[~grown] < SAME_WEIGHT * first.weight_before.max()).any()
    if fates.records.columns.newborn and not lighter_births:
        weight = weight.mask(grown, first.weight_before)
    size = first["size"].mask(grown & first.doubted, threshold)
    return first[["who", "plot", "visit"]].assign(size=size, weight=weight)
