"""Lab 12. A forecasting contest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ssdlib import crps

from .checking import Task
from .hints import as_numbers
from .investigation import Lab, Result, Rng

STANDS, TREES = 300, 60
VISITS, FUTURE = (2000, 2005, 2010, 2015, 2020, 2025), 2035
# The marks of the contest. With so many stands, luck moves a share held by about 0.02.
BEATS_NO_CHANGE = 0.9  # The most error, as a share of that of "no change".
HONEST = 0.8, 0.97  # The least and the greatest share of the counts that the intervals may hold.
NEAR_HINDSIGHT = 1.25  # The worst score, as a multiple of one that is fitted to the answers.
PENALTY = 20  # For each tree by which a 90 % interval misses: 2 over the 10 % that it leaves out.


def _interval_score(low: Any, high: Any, truth: Any) -> Any:
    return high - low + PENALTY * (np.maximum(low - truth, 0) + np.maximum(truth - high, 0))


def _mean_miss(samples: Any, truth: float) -> Any:
    return abs(samples - truth).mean()


TASKS = {
    "share_held": Task(
        [
            (
                np.array([10.0, 20, 30, 40]),
                np.array([15.0, 25, 35, 45]),
                np.array([12.0, 25, 29, 50]),
            ),
            (np.array([1.0, 2, 3]), np.array([4.0, 5, 6]), np.array([1.0, 3, 9])),
        ],
        lambda low, high, truth: np.mean((low <= truth) & (truth <= high)),
        "Compare the truth with both ends, and take the mean.",
        {
            "A count that lies on an end is held.": lambda low, high, truth: np.mean(
                (low < truth) & (truth < high)
            ),
            "That is a number of stands, and we want a share.": lambda low, high, truth: np.sum(
                (low <= truth) & (truth <= high)
            ),
        },
        hidden=[(np.arange(5.0), np.arange(5.0) + 2, np.array([2.0, 0, 3, 3, 7]))],
    ),
    "score_futures": Task(
        [(np.array([10.0, 14]), 13.0), (np.array([3.0, 8, 8, 20, 5]), 4.0)],
        crps,
        "Take the mean miss, less half of the mean gap over all pairs, each with itself too.",
        {
            "That is the first term alone.": _mean_miss,
            "Subtract only half of the mean gap.": lambda samples, truth: (
                2 * crps(samples, truth) - _mean_miss(samples, truth)
            ),
        },
        hidden=[(np.array([50.0, 41, 47, 62]), 70.0)],
    ),
    "interval_score": Task(
        [
            (np.array([10.0, 20, 30]), np.array([15.0, 28, 35]), np.array([12.0, 30, 29])),
            (np.array([0.0, 5]), np.array([100.0, 5]), np.array([50.0, 8])),
        ],
        _interval_score,
        "Give one score for each stand: its width, and 20 for each tree by which it misses.",
        {
            "Give one score for each stand, and not their mean.": lambda low, high, truth: (
                _interval_score(low, high, truth).mean()
            ),
            "A count can miss on either side.": lambda low, high, truth: (
                high - low + PENALTY * np.maximum(truth - high, 0)
            ),
        },
        hidden=[(np.array([4.0, 9, 1]), np.array([6.0, 19, 2]), np.array([0.0, 19, 3]))],
    ),
}


@dataclass(frozen=True)
class _Region:
    """How much the stands differ, and their years, as standard deviations of logarithms."""

    stands: float
    years: float
    mortality: float
    recruits: float


def _factors(sd: float, shape: Any, rng: np.random.Generator) -> Any:
    return rng.lognormal(-(sd**2) / 2, sd, shape)


def _live(region: _Region, rng: np.random.Generator) -> tuple[pd.DataFrame, Any]:
    """The living trees at each visit, and each stand's total at the last year."""
    risk, arrivals = _factors(region.stands, (2, STANDS), rng)
    stand = np.repeat(np.arange(STANDS), TREES)
    size, tag = 10 + rng.exponential(10, len(stand)), np.arange(len(stand))
    pace, tagged, rows = _factors(0.5, len(stand), rng), len(stand), []
    for year in range(VISITS[0], FUTURE):
        if year in VISITS:
            seen = {"stand": stand + 1, "tag": tag, "year": year, "dbh": size.round(1)}
            rows.append(pd.DataFrame(seen))
        bad, good = _factors(region.years, (2, STANDS), rng)
        mortality = region.mortality * (risk * bad)[stand] * np.sqrt(15 / size / pace)
        lives = rng.random(len(stand)) < np.exp(-mortality)
        size = size + 0.25 * pace * rng.exponential(1, len(stand))
        recruits = rng.poisson(region.recruits * arrivals * good)
        new = np.repeat(np.arange(STANDS), recruits.astype(np.intp))  # A browser has 32 bits.
        stand = np.append(stand[lives], new)
        size = np.append(size[lives], np.full(len(new), 10.0))
        tag = np.append(tag[lives], tagged + np.arange(len(new)))
        tagged += len(new)
        pace = np.append(pace[lives], _factors(0.5, len(new), rng))
    return pd.concat(rows, ignore_index=True), np.bincount(stand, minlength=STANDS)


def data(rng: Rng) -> dict[str, Any]:
    """Stands that share no years, so that a score over them all is hardly a matter of luck."""
    rng = rng or np.random.default_rng(12)
    region = _Region(0.5, rng.uniform(0.6, 0.8), rng.uniform(0.016, 0.02), rng.uniform(3, 3.5))
    trees, future = _live(region, rng)
    return {"trees": trees, "_future": future}


def _totals(lab: Lab) -> Any:
    """A row for each visit, and a column for each stand."""
    return lab.trees.groupby(["year", "stand"]).size().unstack(fill_value=0).to_numpy()


def _hindsight(lab: Lab) -> Any:
    """Guesses, lows and highs from a regression of the later counts themselves on the earlier."""
    earlier = np.column_stack([np.ones(STANDS), *_totals(lab)])
    guess = earlier @ np.linalg.lstsq(earlier, lab._future)[0]
    return np.outer([1, *np.percentile(lab._future / guess, [5, 95])], guess)


def _judge_guesses(lab: Lab, guess: Any) -> tuple[bool, str]:
    share = abs(guess - lab._future).sum() / abs(_totals(lab)[-1] - lab._future).sum()
    remark = f'Your error is {share:.2f} times that of "no change".'
    if share > BEATS_NO_CHANGE:
        return False, f"{remark} It must be {BEATS_NO_CHANGE} or less. Are your stands in order?"
    return True, remark


def _judge_coverage(lab: Lab, ends: Any) -> tuple[bool, str]:
    held = TASKS["share_held"].solution(*ends, lab._future)
    remark = f"Your intervals hold {held:.0%} of the counts."
    if held < HONEST[0]:
        return False, f"{remark} They are too narrow, or off centre. What doubt have you left out?"
    if held > HONEST[1]:
        return False, f"{remark} They are wider than a 90 % interval should be."
    return True, remark


def _judge_score(lab: Lab, ends: Any) -> tuple[bool, str]:
    score, best = (
        _interval_score(low, high, lab._future).mean() for low, high in (ends, _hindsight(lab)[1:])
    )
    remark = f"You score {score:.1f}, and a forecaster with hindsight scores {best:.1f}."
    if score > NEAR_HINDSIGHT * best:
        return False, f"{remark} Come within a quarter of that. Width costs, and so does each miss."
    return True, remark


@dataclass(frozen=True, kw_only=True)
class _Entry(Result):
    """A forecast, which has no one right value. `find` gives one that would pass."""

    verdict: Callable[[Lab, Any], tuple[bool, str]]

    def _judge(self, lab: Lab, value: object) -> tuple[bool, str]:
        entry = as_numbers(value)
        if entry is None or entry.shape != self.find(lab).shape or not np.isfinite(entry).all():
            return False, self.advice
        if entry.ndim == 2 and (entry.real[0] > entry.real[1]).any():
            return False, "Some lows are above their highs. Give the lows first."
        return self.verdict(lab, entry.real)


BOTH_ENDS = f"Give [low, high], each with a number for every one of the {STANDS} stands."
RESULTS = {
    "rival_error": Result(
        lambda lab: abs(_totals(lab)[-1] - _totals(lab)[-3]).mean(),
        "Take the mean, over all the stands, of the size of the change from 2015 to 2025.",
        within=1e-4,
    ),
    "guess": _Entry(
        lambda lab: _hindsight(lab)[0],
        f"Give one number for each of the {STANDS} stands.",
        verdict=_judge_guesses,
    ),
    "coverage_of": _Entry(lambda lab: _hindsight(lab)[1:], BOTH_ENDS, verdict=_judge_coverage),
    "score_of": _Entry(lambda lab: _hindsight(lab)[1:], BOTH_ENDS, verdict=_judge_score),
}
