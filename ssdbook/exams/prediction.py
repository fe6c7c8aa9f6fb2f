"""Questions on Part VII."""

from itertools import product
from math import exp, sqrt

from .bank import Item, Pick, on


@on("memory")
def adding_intervals(pick: Pick) -> Item:
    count, variance, correlation = pick(3, 6, 1), pick(0.4, 1.2, 0.2), pick(0.2, 0.7, 0.1)
    others = count * (count - 1)
    return (
        f"Trees are followed for {count:g} intervals. In each, their departures from mean growth "
        f"have a variance of {variance:g} cm², and any two intervals have a correlation of "
        f"{correlation:g}. What variance of total growth would the diffusion equation give? What "
        "is it really?",
        f"Independent intervals would give the sum of the variances, **{count * variance:.2f}** "
        f"cm². The table of covariances also has {others:g} entries of "
        f"{correlation * variance:.2f}, so the whole is "
        f"**{variance * (count + others * correlation):.2f}** cm².",
    )


@on("memory")
def a_fan_of_tracks(pick: Pick) -> Item:
    sd, memory, years = pick(0.08, 0.2, 0.04), pick(10, 40, 10), pick(20, 80, 20)
    ratio = years / memory
    bracket = ratio - 1 + exp(-ratio)
    return (
        f"Growth rates have a standard deviation of {sd:g} cm a year, and a memory time of "
        f"{memory:g} years. Find the variance of a cohort's size after {years:g} years, and the "
        "variance that it will gain each year in the long run.",
        f"In Taylor's formula the bracket is {ratio:.3g} − 1 + exp(−{ratio:.3g}) = {bracket:.4f}. "
        f"Multiplying by 2 σ² τ² gives **{2 * (sd * memory) ** 2 * bracket:.2f}** cm². The final "
        f"slope is 2 σ² τ = **{2 * sd**2 * memory:.3f}** cm² a year.",
    )


@on("memory")
def who_gets_there(pick: Pick) -> Item:
    slow, fast = pick(0.1, 0.2, 0.05), pick(0.3, 0.5, 0.1)
    mortality, distance = pick(0.006, 0.012, 0.002), pick(20, 40, 10)
    of_slow, of_fast = (exp(-mortality * distance / growth) for growth in (slow, fast))
    return (
        f"Half of the recruits grow by {slow:g} cm a year for life, and half by {fast:g}. All have "
        f"a mortality of {mortality:g}. What share live to gain {distance:g} cm? What share of "
        "those are fast?",
        f"Survival is exp(−μ × distance/g), which is {of_slow:.4f} for the slow and {of_fast:.4f} "
        f"for the fast. Their mean is **{(of_slow + of_fast) / 2:.3f}**, of which the fast supply "
        f"**{of_fast / (of_slow + of_fast):.3f}**.",
    )


@on("comparing")
def plots_and_plants(pick: Pick) -> Item:
    plots, years = pick(4, 12, 2), pick(500, 2000, 500)
    plot_sd, plant_sd = pick(0.02, 0.05, 0.01), pick(0.3, 0.5, 0.1)
    of_plants, of_plots = plant_sd**2 / (plots * years), plot_sd**2 / plots
    return (
        f"A study has {plots:g} plots, with {years:g} plant-years in each. Over these years, the "
        f"plots' own growth rates have a standard deviation of {plot_sd:g}. One plant-year adds "
        f"noise with a standard deviation of {plant_sd:g}. What standard error will resampling "
        "plants give for the mean growth rate? What is the right one for the region?",
        f"Plants give {plant_sd:g}/√{plots * years:g} = **{sqrt(of_plants):.4f}**. The region's "
        f"variance also has the plots' own, over {plots:g}, which makes the standard error "
        f"**{sqrt(of_plants + of_plots):.4f}**.",
    )


@on("comparing")
def survival_or_growth(pick: Pick) -> Item:
    survival, move = pick(0.6, 0.75, 0.05), pick(0.3, 0.5, 0.1)
    other_survival, other_move = pick(0.8, 0.95, 0.05), pick(0.1, 0.2, 0.1)
    sensitivity = pick(0.4, 0.8, 0.2)
    mean_survival, mean_move = (survival + other_survival) / 2, (move + other_move) / 2
    by_survival = (other_survival - survival) * mean_move * sensitivity
    by_growth = (other_move - move) * mean_survival * sensitivity
    return (
        f"In a meadow, rosettes have a survival of {survival:g}, and {move:g} of the survivors "
        f"flower. In a wood the figures are {other_survival:g} and {other_move:g}. Halfway between "
        f"them, λ has a sensitivity of {sensitivity:g} to the entry from rosette to flowering. "
        "What do survival and growth contribute, through that entry, to the wood's λ less the "
        "meadow's?",
        f"Multiply each difference by the other rate's mean, which is {mean_move:g} for the move "
        f"and {mean_survival:g} for survival, and then by the sensitivity. Survival gives "
        f"**{by_survival:.4f}**, and growth **{by_growth:.4f}**.",
    )


@on("comparing")
def enough_plots(pick: Pick) -> Item:
    sd, difference, plots = pick(0.03, 0.06, 0.01), pick(0.01, 0.02, 0.01), pick(9, 25, 8)
    return (
        f"The growth rates of plots have a standard deviation of {sd:g}. How many plots does each "
        f"of two habitats need, to detect a difference of {difference:g} four times in five? What "
        f"difference could {plots:g} plots in each detect?",
        f"The rule is 16 (σ/Δλ)², which gives **{16 * (sd / difference) ** 2:.0f}** plots. Turned "
        f"round, Δλ = 4σ/√{plots:g} = **{4 * sd / sqrt(plots):.3f}**. Both hold only for a study "
        "as long as the one that gave σ, since much of it is each plot's own good and bad years.",
    )


@on("forecast")
def a_total_ahead(pick: Pick) -> Item:
    trees, mortality = pick(800, 1600, 200), pick(0.01, 0.025, 0.005)
    recruits, years = pick(3, 7, 1), pick(10, 30, 5)
    steady, left = recruits / mortality, exp(-mortality * years)
    return (
        f"A stand has {trees:g} trees, a mortality of {mortality:g}, and {recruits:g} recruits a "
        f"year. Forecast its total in {years:g} years.",
        f"It is heading for R/μ = {steady:.1f}, and a share {left:.4f} of its distance from there "
        f"will be left. That makes **{steady + (trees - steady) * left:.0f}** trees.",
    )


@on("forecast")
def three_futures(pick: Pick) -> Item:
    futures = pick(30, 38, 2), pick(40, 48, 2), pick(50, 60, 2)
    seen, now = pick(35, 55, 2), pick(56, 70, 2)
    miss = sum(abs(future - seen) for future in futures) / 3
    gap = sum(abs(one - other) for one, other in product(futures, futures)) / 9
    return (
        f"Your futures have {futures[0]:g}, {futures[1]:g} and {futures[2]:g} plants, and {seen:g} "
        f"are counted. There were {now:g} when you made the forecast. Find your CRPS, and that of "
        "no change.",
        f"The mean miss is {miss:.3f}, and the mean gap over the nine pairs is {gap:.3f}. The "
        f"first less half of the second is **{miss - gap / 2:.2f}**. No change is a single guess, "
        f"and scores its miss, **{abs(now - seen):.0f}**.",
    )


@on("forecast")
def a_budget_of_doubt(pick: Pick) -> Item:
    rate, fitted, sd, ahead = pick(20, 80, 20), pick(4, 10, 2), pick(0.3, 0.6, 0.1), pick(5, 15, 5)
    one_year, times = rate + (sd * rate) ** 2, ahead + ahead**2 / fitted
    return (
        f"Recruits have averaged {rate:g} a year for {fitted:g} years. Independent years multiply "
        f"their rate by a factor whose standard deviation is {sd:g}. You forecast the sum over the "
        f"next {ahead:g} years. Find the standard deviation of your miss from chance alone, and "
        "then from all three sources.",
        f"Chance gives √{rate * ahead:g} = **{sqrt(rate * ahead):.1f}**. One year's variance is "
        f"R + σ² R² = {one_year:g}, and the miss has t + t²/t_fit = {times:.2f} times that. Its "
        f"square root is **{sqrt(one_year * times):.1f}**.",
    )
