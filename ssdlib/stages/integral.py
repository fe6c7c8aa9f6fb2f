"""An integral projection model, as a matrix of narrow classes."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import FloatArray, as_increasing, check_limit, warn
from .checks import MOST_STAGES
from .eigen import analyse, growth_rates
from .kernels import Kernel, NextSize, OfSize, at_sizes
from .matrix import StageMatrix

Kernels = Callable[[FloatArray], list[Kernel]]

NOTABLE_COARSE = 0.05  # Of the population, in classes that are wider than the kernel.
NOTABLE_EVICTED = 0.01  # Of the population, in one step.
NOTABLE_CHANGE = 0.0005  # In λ, which is then wrong in the third decimal place.
NOTABLE_ERROR = 0.001  # In λ, from the width of the classes.
NEGLIGIBLE = 1e-7  # A share of evicted value so small that wider limits are not even tried.


def integral_model(
    edges: ArrayLike,
    *,
    survival: OfSize,
    growth: NextSize,
    fecundity: OfSize | None = None,
    offspring: NextSize | None = None,
) -> StageMatrix:
    """The matrix of the kernel survival × growth + fecundity × offspring.

    Each entry is the chance of landing between two edges, averaged over the starting class. With
    classes of one width, that keeps the mean growth however thin the kernel is. Those that would
    leave the outer edges stay in the end classes, so nobody is lost.

    It warns if classes are wider than the standard deviation of growth, since they then add spread,
    or if λ depends on their width. It also warns if many reach the limits, or if λ changes when the
    limits are moved out by a quarter of their range. To find that out, it tries your functions
    beyond the limits.

    Parameters
    ----------
    edges
        The boundaries of the classes, on the scale of size that the functions use. If sizes are
        whole numbers, put the edges halfway between them.
    survival
        A function of an array of sizes: the chance of surviving one step.
    growth
        A function of an array of sizes, which returns the distribution of a survivor's next size
        (not of its increment), as a frozen distribution of `scipy.stats`.
    fecundity
        A function of an array of sizes: the offspring that are alive at the next census.
    offspring
        Like `growth`, for the size of those offspring. Give both of these, or neither.

    Returns
    -------
    StageMatrix
        With a stage for each class. `U` is survival × growth, and `F` is fecundity × offspring.

    References
    ----------
    Easterling et al. (2000). Size-specific sensitivity: applying a new structured population model.

    Examples
    --------
    >>> from scipy import stats
    >>> herb = integral_model(
    ...     np.linspace(-3, 9, 101),
    ...     survival=lambda x: 0.8,
    ...     growth=lambda x: stats.norm(2 + 0.5 * x, 0.5),
    ...     fecundity=lambda x: 0.3,
    ...     offspring=lambda x: stats.norm(1, 0.5),
    ... )
    >>> print(f"{herb.growth_rate:.3f}")
    1.100
    """
    bounds = as_increasing(edges, "edges", least=2)
    check_limit(len(bounds) - 1, MOST_STAGES, "The number of classes", "Use wider ones.")
    if (fecundity is None) != (offspring is None):
        raise ValueError(
            "Give both fecundity, the number of offspring, and offspring, the distribution of "
            "their sizes. For a model of survivors alone, give neither."
        )

    def kernels(bounds: FloatArray) -> list[Kernel]:
        parts = [Kernel(bounds, survival, growth, ("survival", "growth"))]
        if fecundity is not None:
            parts.append(Kernel(bounds, fecundity, offspring, ("fecundity", "offspring")))
        return parts

    parts = kernels(bounds)
    U = parts[0].matrix
    F = parts[1].matrix if len(parts) > 1 else np.zeros_like(U)
    model = StageMatrix(U=U, F=F, stages=_class_names(bounds))
    shares, values = _importance(model)
    _check_whole_numbers(bounds, growth)
    if not _too_coarse(parts[0], shares) and F.any():
        _check_convergence(model, bounds, kernels)
    evicted = np.sum([part.evicted for part in parts], axis=0) @ shares
    _check_limits(model, bounds, evicted, evicted * values[[0, -1]], kernels)
    return model


def _importance(model: StageMatrix) -> tuple[FloatArray, FloatArray]:
    """Each class's share and relative value in the long run. If there is none, they count alike."""
    if model.F.any():
        long_run = analyse(model.A, np.asarray(model.growth_rate))
        w, v = long_run.stable_distribution, long_run.reproductive_value
        if np.isfinite(w).all():
            return w, v / (v @ w) if np.isfinite(v).all() else np.ones(len(w))
    return np.full(len(model.A), 1 / len(model.A)), np.zeros(len(model.A))


def _check_whole_numbers(edges: FloatArray, growth: NextSize) -> None:
    frozen = at_sizes(growth, "growth", edges[1:] - np.diff(edges) / 2)
    if hasattr(frozen, "pmf") and not np.allclose(edges[1:-1] % 1, 0.5):
        warn(
            "Next sizes are whole numbers, but individuals are taken to be spread through their "
            "class. With these edges that shifts their sizes at every step, and λ with them. Put "
            "the edges halfway between whole numbers, as in np.arange(0.5, 41)."
        )


def _check_convergence(model: StageMatrix, edges: FloatArray, kernels: Kernels) -> None:
    """The error goes as the square of the width, so merging pairs adds three times as much."""
    merged = np.append(edges[:-1:2], edges[-1])
    error = abs(_growth_rate(merged, kernels) - model.growth_rate) / 3
    if error > NOTABLE_ERROR:
        warn(
            f"λ depends on the width of the classes. It is {model.growth_rate:.4f}, and may be out "
            f"by {error:.1g} or more. Double the number of classes until it settles."
        )


def _too_coarse(growth: Kernel, shares: FloatArray) -> bool:
    """Whether the classes are wider than the kernel, with a warning if they are."""
    widths = np.diff(growth.edges)
    coarse = shares * (widths > growth.spread * (1 + 1e-3))  # The spread is known to three digits.
    if coarse.sum() > NOTABLE_COARSE:
        worst = coarse.argmax()
        mean = "is kept" if growth.resolved else "may be wrong too, as the kernel is so very thin"
        if not np.allclose(widths, widths[0]):
            mean = "is distorted too, where the width of the classes changes"
        warn(
            f"The classes are wider than the kernel, so they add spread of their own. Near size "
            f"{growth.edges[worst]:.4g} they are {widths[worst]:.3g} wide, and next size has a "
            f"standard deviation of {growth.spread[worst]:.3g}. Mean growth {mean}. Use classes "
            "narrower than that standard deviation, or for a slow tree, solve_size_pde."
        )
    return bool(coarse.sum() > NOTABLE_COARSE)


def _check_limits(
    model: StageMatrix,
    edges: FloatArray,
    evicted: FloatArray,
    evicted_value: FloatArray,
    kernels: Kernels,
) -> None:
    for end, (name, limit) in enumerate([("lower", edges[0]), ("upper", edges[-1])]):
        wider = np.nan
        if evicted_value[end] > NEGLIGIBLE:
            wider = _growth_rate_beyond(edges, end, kernels)
        if abs(wider - model.growth_rate) > NOTABLE_CHANGE:
            warn(
                f"λ depends on the {name} limit, {limit:.4g}, where the evicted are held in the "
                f"end class. It is {model.growth_rate:.4f}, and {wider:.4f} with that limit moved "
                "out. Move it until λ settles. If that takes you beyond the data, report both."
            )
        elif max(evicted[end], evicted_value[end]) > NOTABLE_EVICTED:
            warn(
                f"In each step {evicted[end]:.1%} of the population would pass the {name} limit, "
                f"{limit:.4g}. These evicted individuals are held in the end class, so sizes pile "
                "up there. Move the limit out."
            )


def _growth_rate_beyond(edges: FloatArray, end: int, kernels: Kernels) -> float:
    """λ with one limit moved out."""
    extra = np.linspace(0, np.ptp(edges) / 4, len(edges) // 4 + 2)[1:]
    wider = np.append(edges, edges[-1] + extra) if end else np.append(edges[0] - extra[::-1], edges)
    return _growth_rate(wider, kernels)


def _growth_rate(edges: FloatArray, kernels: Kernels) -> float:
    """λ on other edges, or NaN if the rates make no sense there."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return float(growth_rates(np.sum([part.matrix for part in kernels(edges)], axis=0)))
    except (ValueError, IndexError, ArithmeticError):
        return np.nan


def _class_names(edges: FloatArray) -> list[str]:
    """With as few digits, from four up, as tell the edges apart."""
    texts = ([f"{edge:.{digits}g}" for edge in edges] for digits in range(4, 18))
    distinct = next(text for text in texts if len(set(text)) == len(edges))
    return [f"{lower} to {upper}" for lower, upper in pairwise(distinct)]
