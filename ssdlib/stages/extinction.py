"""The chance of dying out, by the luck of individuals or by the luck of years."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import MOST_VALUES, FloatArray, Seed, as_count, as_number, check_limit
from .changes import as_chances
from .checks import MOST_PRODUCTS, ROUND_OFF
from .eigen import group_growth_rates
from .lifetimes import without_excess
from .matrix import StageMatrix, by_stage, check_model
from .model_sets import ByLabel, Models, ModelSet
from .routes import among, group_numbers, reached_from

NEWTON_STEPS = 200  # Each at least halves the error in the end, and most square it.
MOST_YEARS = 1_000_000
MOST_TOGETHER = 100_000_000  # Working values, or 800 MB. Futures that need more go in batches.
BATCH = 1_000_000  # The working values of one batch, few enough to stay in the processor's cache.


def extinction_probabilities(model: StageMatrix) -> FloatArray:
    """The chance that the line of one individual dies out, by its stage.

    Each individual survives or dies by its own luck, and independently of that has a Poisson number
    of offspring. The chances q are then the least solution of

        q[j] = (1 − Σ U[i, j] (1 − q[i])) × exp(−Σ F[i, j] (1 − q[i])).

    Lines are independent, so for a population n the chance is `np.prod(q ** n)`. An individual that
    can never die has q = 0. Clones count as offspring, and a column of `U` that sums to over 1 is
    scaled down to 1.

    Returns
    -------
    array
        The chances q, of shape (stages,).

    References
    ----------
    Caswell (2001). Matrix Population Models: Construction, Analysis, and Interpretation.

    Examples
    --------
    >>> annual = StageMatrix(U=[[0]], F=[[2]])
    >>> extinction_probabilities(annual).round(3)
    array([0.203])
    """
    check_model(model)
    U, F = without_excess(model.U), model.F + model.C
    # Two kinds of stage are settled by the graph, and would stall the search for the others.
    undying = ~reached_from(U.T, U.sum(axis=0) < 1 - ROUND_OFF)
    groups = group_numbers(U + F)
    multiplying = group_growth_rates(U + F, groups)[groups] > 1 + ROUND_OFF
    hopeful = reached_from((U + F).T, undying | multiplying)
    unknown = hopeful & ~undying

    lasts = hopeful.astype(float)  # 1 − q. From above, Newton's method finds its greatest solution.
    for _ in range(NEWTON_STEPS):
        parent_lasts, lasting_offspring = lasts @ U, lasts @ F
        none_last = np.exp(-lasting_offspring)
        excess = lasts + np.expm1(-lasting_offspring) - parent_lasts * none_last
        slopes = (none_last * (U + F * (1 - parent_lasts))).T
        step = np.linalg.solve(np.eye(unknown.sum()) - among(slopes, unknown), excess[unknown])
        lasts[unknown] -= step
        if abs(step).max(initial=0) < 1e-13:
            break
    return np.asarray(np.clip(1 - lasts, 0, 1))


def quasi_extinction(
    models: Models,
    n0: ArrayLike,
    threshold: float,
    steps: int,
    chances: ByLabel | None = None,
    replicates: int = 10_000,
    rng: Seed = None,
    weights: ByLabel | None = None,
) -> FloatArray:
    """The chance that the total has been at or below `threshold` by each time from 0 to `steps`.

    Each future draws one of the `models` at random for every step. Individuals have no luck of
    their own, so choose a threshold at which that has not yet begun to matter.

    Parameters
    ----------
    models
        The matrices of the kinds of year, with the same stages, in a list or a dict.
    n0
        The numbers in each stage at time 0.
    threshold
        The total, over all stages, that counts as lost. A future that recovers still counts.
    steps
        How far to look ahead.
    chances
        The probability of each kind of year. By default they are equal. For a dict of models, a
        dict or a Series is matched by key.
    replicates
        The number of futures. A risk p has the standard error √(p (1 − p) / replicates).
    rng
        A seed, or a NumPy generator.
    weights
        What one individual of each stage counts for in the total, such as 0 for seeds. By default
        each counts as 1. The total at time 0 is weighted too, so a start of seeds alone is lost.

    Returns
    -------
    array
        The `steps` + 1 chances, which never fall.

    References
    ----------
    Morris and Doak (2002). Quantitative Conservation Biology: Theory and Practice of Population
    Viability Analysis.

    Examples
    --------
    >>> doubling, halving = StageMatrix([[2.0]]), StageMatrix([[0.5]])
    >>> quasi_extinction([doubling, halving], [100], 25, steps=2, rng=1).round(2)
    array([0.  , 0.  , 0.25])
    """
    years = ModelSet(models)
    matrices = years.stacked()
    kinds, stages, _ = matrices.shape
    p = as_chances(chances, years)
    start = by_stage(years.leader, n0, "n0", "count")
    worth = None if weights is None else by_stage(years.leader, weights, "weights")
    if worth is not None and not worth.any():
        raise ValueError("weights are all 0, so nobody counts. Give at least one stage a weight.")
    if as_number(threshold, "threshold") <= 0:
        raise ValueError(
            f"threshold is {threshold:g}, but a projection only approaches 0. Give the least total "
            "that you would call a population, or use extinction_probabilities."
        )
    steps = as_count(steps, "steps", most=MOST_YEARS)
    replicates, advice = as_count(replicates, "replicates", least=1), "Ask for fewer replicates."
    check_limit(replicates * kinds * stages, MOST_VALUES, "replicates × models × stages", advice)
    work = replicates * steps * matrices.size
    check_limit(work, MOST_PRODUCTS, "replicates × steps × models × stages²", advice)

    generator = np.random.default_rng(rng)
    # A future holds its next step under every model, three copies of its counts, and some scalars.
    values_each = (kinds + 3) * stages + 8
    fits = replicates * values_each <= MOST_TOGETHER
    batch = replicates if fits else max(BATCH // values_each, 1)
    losses = np.zeros(steps + 1)
    for done in range(0, replicates, batch):
        starts = np.tile(start, (min(batch, replicates - done), 1))
        losses += _losses(matrices, p, starts, worth, threshold, steps, generator)
    return losses / replicates


def _losses(
    matrices: FloatArray,
    chances: FloatArray,
    n: FloatArray,
    weights: FloatArray | None,
    threshold: float,
    steps: int,
    generator: np.random.Generator,
) -> FloatArray:
    """How many futures have been lost by each time. Each starts from a row of `n`."""
    kinds, stages, _ = matrices.shape
    every_kind = matrices.reshape(kinds * stages, stages).T
    futures = np.arange(len(n))
    doublings = np.zeros(len(n), dtype=int)
    lost = np.zeros(len(n), dtype=bool)
    losses = np.zeros(steps + 1)
    for t in range(steps + 1):
        # Powers of 2 are set aside, which loses no digit and keeps any future from overflowing.
        total, more = np.frexp(n.sum(axis=1))
        n = np.ldexp(n, -more[:, None])
        doublings += more
        counted = total if weights is None else n @ weights
        with np.errstate(over="ignore"):
            lost |= np.ldexp(counted, doublings) <= threshold
        losses[t] = np.count_nonzero(lost)
        drawn = generator.choice(kinds, len(n), p=chances)
        n = (n @ every_kind).reshape(-1, stages).take(futures * kinds + drawn, axis=0)
    return losses
