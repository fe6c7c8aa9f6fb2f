"""How often each 95 % interval for λ holds the truth, when plots differ, and when years do.

The plant is the two-stage one of the book's first chapter. Its survival and its fecundity vary
from plot to plot, or from year to year, enough to give λ a standard deviation of about 0.06. The
truth is the λ that a study of endlessly many plots and years would find.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from ssdlib import StageMatrix, read_transitions
from ssdlib.fielddata.estimates.bootstrap import resampled_growth_rates, widened

warnings.simplefilter("ignore")
STUDIES = int(sys.argv[1]) if len(sys.argv) > 1 else 500
REPLICATES = 400
EDGES = [1, 2, np.inf]
PLANTS = 100  # Of each stage, in each plot or year.
SURVIVAL, FECUNDITY = np.array([0.3, 0.8]), 0.8
SURVIVAL_SD, FECUNDITY_SD = 0.2, 0.15  # Of the logit and of the logarithm.


def vital_rates(units: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    survival = expit(logit(SURVIVAL) + rng.normal(0, SURVIVAL_SD, (units, 1)))
    return survival, FECUNDITY * rng.lognormal(0, FECUNDITY_SD, units)


def study(units: int, rng: np.random.Generator) -> pd.DataFrame:
    survival, fecundity = vital_rates(units, rng)
    unit, stage = np.repeat(np.arange(units), 2 * PLANTS), np.tile([0, 1], units * PLANTS)
    lived = rng.random(len(unit)) < survival[unit, stage]
    old = pd.DataFrame({"unit": unit, "size": stage + 1, "next": np.where(lived, "2", "dead")})
    born = np.repeat(np.arange(units), rng.poisson(PLANTS * fecundity))
    rows = pd.concat([old, pd.DataFrame({"unit": born, "next": "1"})], ignore_index=True)
    return rows.assign(year=2000 + rows.unit, flowers=(rows["size"] == 2).astype(int))


def intervals(rows: pd.DataFrame, rng: np.random.Generator) -> dict[str, tuple[float, float]]:
    """The units are read as plots. Read as years, they are resampled in just the same way."""
    census = read_transitions(rows, "size", "next", plot="unit")
    counts = census._counts(EDGES)
    # These are the values of census.bootstrap, found more quickly.
    rates, units = resampled_growth_rates(counts, counts.start * 1.0, "plot", REPLICATES, rng)
    return {
        "individuals": census.growth_rate_interval(
            EDGES, "flowers", 0.95, REPLICATES, rng, "individual"
        ),
        "plain percentiles": tuple(np.percentile(rates, [2.5, 97.5])),
        "widened": tuple(np.quantile(rates, widened([0.025, 0.975], units))),
    }


rng = np.random.default_rng(1)
survival, fecundity = vital_rates(2_000_000, rng)
truth = StageMatrix([[0, fecundity.mean()], survival.mean(axis=0)]).growth_rate
each = (survival[:, 1] + np.sqrt(survival[:, 1] ** 2 + 4 * survival[:, 0] * fecundity)) / 2
print(f"λ is {truth:.3f}, and its standard deviation among plots is {each.std():.3f}.")
print(f"Of {STUDIES} studies, the percentage whose interval holds it:")
for units in (3, 6, 12, 40):
    found = pd.DataFrame(intervals(study(units, rng), rng) for _ in range(STUDIES))
    held = 100 * found.map(lambda ends: ends[0] <= truth <= ends[1]).mean()
    print(f"{units} plots:", ", ".join(f"{name} {share:.0f}" for name, share in held.items()))
