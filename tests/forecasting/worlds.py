"""Simulated populations whose later counts are known. They share no code with the library."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

EDGES = [10, 15, 20, 30, 45, np.inf]


@dataclass(frozen=True)
class World:
    """Trees live a year at a time. Each kind of variation is the s.d. of the log of a factor.

    Growth varies a third as much as deaths and recruits do.
    """

    plots: int = 8
    trees: int = 200
    visits: tuple[int, ...] = (0, 5, 10, 15, 20)
    horizon: int = 15
    between_plots: float = 0.3
    own_years: float = 0
    shared_years: float = 0
    lasting: float = 0  # Between trees, in growth. The slow also die sooner.
    trend: float = 0  # The yearly rise in the log of mortality.
    other_trends: tuple[float, float] = (0, 0)  # Those in the logs of growth and recruitment.
    wander: float = 0  # Each year the log of mortality takes a random step, with this s.d.

    def live(self, seed, future_seed=None):
        """The rows of the census, and the later counts by plot and class."""
        rng = np.random.default_rng(seed)
        plot = np.repeat(np.arange(self.plots), self.trees)
        size = 10 + rng.exponential(12, len(plot))
        tag, vigour = np.arange(len(plot)), factors(self.lasting, len(plot), rng)
        levels, rows, tags = self._factors(self.between_plots, self.plots, rng), [], len(plot)
        strayed = 0
        for year in range(self.visits[-1] + self.horizon):
            if year in self.visits:
                rows.append(
                    pd.DataFrame({"plot": plot, "tag": tag, "year": 2000 + year, "dbh": size})
                )
            if year == self.visits[-1] and future_seed is not None:
                rng = np.random.default_rng([seed, future_seed])
            risk, speed, arrivals = (
                levels
                * self._factors(self.own_years, self.plots, rng)
                * self._factors(self.shared_years, 1, rng)
            )
            strayed += rng.normal(0, self.wander) if self.wander else 0
            risk = risk * np.exp(strayed)
            speed, arrivals = np.exp(year * np.c_[list(self.other_trends)]) * [speed, arrivals]
            mortality = (0.01 + 0.15 / size) * risk[plot] * np.exp(self.trend * year) / vigour
            lives = rng.random(len(size)) < np.exp(-mortality)
            growth = (0.15 + 0.004 * size) * speed[plot] * vigour
            size = size + growth * rng.exponential(1, len(size))
            new = np.repeat(np.arange(self.plots), rng.poisson(0.015 * self.trees * arrivals))
            plot = np.append(plot[lives], new)
            size = np.append(size[lives], rng.uniform(10, 10.2, len(new)))
            vigour = np.append(vigour[lives], factors(self.lasting, len(new), rng))
            tag, tags = np.append(tag[lives], tags + np.arange(len(new))), tags + len(new)
        later = np.histogram2d(plot, size, [np.arange(self.plots + 1), EDGES])[0]
        return pd.concat(rows, ignore_index=True), later

    @staticmethod
    def _factors(sd, count, rng):
        return np.array([factors(sd * share, count, rng) for share in (1, 1 / 3, 1)])


def skewed(size, rng):
    return np.exp(0.7 * np.log(size) + 0.6 + rng.normal(0, 0.8, len(size)))


def ageing(age, rng):
    return np.minimum(age + 1, 4)


def shrinking(size, rng):
    return size + rng.normal(-0.5, 0.3, len(size))


def compounding(size, rng):
    return size * rng.normal(1.1, 0.03, len(size))


@dataclass(frozen=True)
class Herbs:
    """One plot, counted every year. `founders` and `newborn` draw sizes, given a count."""

    grow: Callable = skewed
    newborn: Callable = lambda count, rng: rng.lognormal(0, 0.5, count)
    founders: Callable | None = None
    count: int = 400
    survival: float = 0.8
    recruits: float = 400
    per_parent: float = 0
    settling: int = 20  # Years before the first visit.
    visits: int = 6
    horizon: int = 4

    def live(self, seed, future_seed=None):
        """The rows of the census, and the later sizes."""
        rng = np.random.default_rng(seed)
        size = (self.founders or self.newborn)(self.count, rng)
        tag, tags, rows = np.arange(self.count), self.count, []
        for year in range(-self.settling, self.visits - 1 + self.horizon):
            if 0 <= year < self.visits:
                rows.append(pd.DataFrame({"tag": tag, "year": 2000 + year, "size": size}))
            if year == self.visits - 1 and future_seed is not None:
                rng = np.random.default_rng([seed, future_seed])
            lives = rng.random(len(size)) < self.survival
            new = rng.poisson(self.recruits + self.per_parent * len(size))
            size = np.append(self.grow(size[lives], rng), self.newborn(new, rng))
            tag, tags = np.append(tag[lives], tags + np.arange(new)), tags + new
        return pd.concat(rows, ignore_index=True), size


SKEWED = Herbs()
AGES = Herbs(grow=ageing, newborn=lambda count, rng: np.ones(count), survival=0.6, horizon=5)
SHRINKING = Herbs(
    grow=shrinking,
    founders=lambda count, rng: rng.uniform(20, 45, count),
    count=3000,
    survival=0.97,
    recruits=0,
    settling=0,
    horizon=10,
)
COMPOUNDING = replace(
    SHRINKING, grow=compounding, founders=lambda count, rng: 10 + rng.exponential(12, count)
)
HALVING = Herbs(count=8000, survival=0.3, recruits=0, per_parent=0.2, settling=0, horizon=5)
SPREADING = replace(HALVING, count=200, survival=0.8, per_parent=0.7)


def factors(sd, count, rng):
    return rng.lognormal(-(sd**2) / 2, sd, count)
