"""How good a forecast was."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import FloatArray, as_finite
from .._matching import in_one_order


def crps(samples: ArrayLike, observed: ArrayLike) -> FloatArray:
    """The continuous ranked probability score, mean abs(X − y) − ½ mean abs(X − X′).

    X and X′ run over all the samples, and y is what was observed. Lower is better. For a single
    guess the score is the absolute error. A spread of guesses scores best when it is as wide as the
    real doubt.

    Parameters
    ----------
    samples
        The futures, along the first axis, as `forecast` gives them.
    observed
        What happened, in the shape of one future. If both have labels, these are matched, and the
        scores are in the order of the samples' columns.

    Returns
    -------
    array
        A score for each observed number, in that number's unit.

    References
    ----------
    Gneiting and Raftery (2007). Strictly proper scoring rules, prediction, and estimation.

    Examples
    --------
    >>> print(crps([10], 13), crps([10, 14], 13))
    3.0 1.0
    """
    if len(getattr(samples, "axes", ())) == 2:  # The labels of a Series would be those of futures.
        samples, observed = in_one_order(samples=samples, observed=observed)
    futures, truth = as_finite(samples, "samples"), as_finite(observed, "observed")
    if futures.ndim == 0 or len(futures) == 0:
        raise ValueError("samples must hold one or more futures. Write a single guess as [guess].")
    if truth.shape != futures.shape[1:]:
        raise ValueError(
            f"Each of the {len(futures):,} samples has shape {futures.shape[1:]}, but observed has "
            f"shape {truth.shape}. Put the futures along the first axis, and give one observed "
            "number for each number in a future."
        )
    misses = np.sort(futures - truth, axis=0)
    # In order of size, the kth of n samples is the larger of k pairs and the smaller of n − 1 − k.
    count = len(misses)
    times_larger = 2 * np.arange(count) - (count - 1)
    half_spread = np.tensordot(times_larger, misses, axes=1) / count**2
    score: FloatArray = abs(misses).mean(axis=0) - half_spread
    return score
