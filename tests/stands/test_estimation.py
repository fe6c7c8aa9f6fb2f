import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import optimize, stats

from ssdlib import (
    ChapmanRichards,
    CRDistribution,
    estimate_mortality,
    examples,
    fit_growth,
    fit_stand,
    plots,
)
from ssdlib.stands.mortality import estimate_mortality_from_classes

SIGMOID = examples.stands()["rotated sigmoid"]
G = SIGMOID.growth
ABOVE_10 = CRDistribution(G, 0.019, 20, d0=10)


def sample(stand, trees, seed, noise=0.1):
    rng = np.random.default_rng(seed)
    d = stand.rvs(trees, rng)
    return d, stand.growth(d) + rng.normal(0, noise, trees)


@pytest.mark.parametrize("limit", [None, 60])
@pytest.mark.parametrize("m", [-2, -0.3, 0, 0.26, 0.9999, 1, 1.001, 1.7, 3])
def test_an_exact_curve_is_recovered(m, limit):
    true, d = ChapmanRichards.from_limit(0.012, m, 60), np.linspace(4, 55, 25)
    curve = fit_growth(d, true(d), limit).curve
    assert_allclose([curve.m, curve.rate, curve.d_inf], [m, 0.012, 60], rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_weighted_fits_with_negative_increments_match_curve_fit(seed):
    d, y = sample(SIGMOID, 150, seed, 0.15)
    assert y.min() < 0
    w = np.random.default_rng(seed).uniform(0.2, 3, 150)
    options = {"sigma": w**-0.5, "xtol": 1e-13, "ftol": 1e-13}
    free = optimize.curve_fit(
        lambda d, e, m, g: e * d**m - g * d, d, y, (0.33, 0.26, 0.019), **options
    )[0]
    bound = optimize.curve_fit(
        lambda d, e, m: e * (d**m - 48 ** (m - 1) * d), d, y, (0.33, 0.26), **options
    )[0]
    ours, constrained = fit_growth(d, y, weights=w).curve, fit_growth(d, y, 48, 100 * w).curve
    assert_allclose([ours.eta, ours.m, ours.gamma], free, rtol=1e-5)
    assert_allclose([constrained.eta, constrained.m], bound, rtol=1e-5)


def test_the_scan_finds_the_lowest_minimum_when_some_trees_are_tiny():
    stand = examples.stands()["U-shaped"]
    exponents = np.linspace(-1.5, 1.7, 1600)[:, None]
    for seed in range(60):
        d, y = sample(stand, 25, seed, 0.16)
        x = d**exponents - stand.growth.d_inf ** (exponents - 1) * d
        least = (y @ y - (x @ y) ** 2 / (x**2).sum(axis=1)).min()
        assert 25 * fit_growth(d, y, stand.growth.d_inf).residual_sd ** 2 <= least + 1e-9


def test_a_free_curve_may_never_stop():
    assert fit_growth([2, 5, 10, 20, 30], [0.3, 0.2, 0.18, 0.2, 0.25]).curve.d_inf == np.inf


def test_mortality_is_equation_15_and_allows_for_a_threshold():
    d = ABOVE_10.ppf((np.arange(20_000) + 0.5) / 20_000)
    from_zero = estimate_mortality(d, G)
    assert from_zero.rate == pytest.approx(
        len(d) * G.gamma * (G.m - 1) / np.log(1 - (d / G.d_inf) ** 0.74).sum()
    )
    assert (round(from_zero.rate, 4), round(estimate_mortality(d, G, 10).rate, 5)) == (
        0.0125,
        0.019,
    )
    assert from_zero.stderr == pytest.approx(from_zero.rate / len(d) ** 0.5)


def test_weights_are_relative_and_never_raise_the_sample_size():
    plain, scaled = (
        estimate_mortality([5, 20, 20, 30], G),
        estimate_mortality([5, 20, 20, 30], G, weights=[250] * 4),
    )
    weighted = estimate_mortality([5, 20, 30], G, weights=[10, 20, 10])
    assert (
        plain == scaled and weighted.rate == pytest.approx(plain.rate) and weighted.sample_size < 3
    )
    with pytest.raises(ValueError, match="unweighted"):
        weighted.interval(method="exact")


def test_the_exact_interval_is_exact_for_five_trees():
    intervals = np.array(
        [estimate_mortality(d, G, 10).interval(0.9, "exact") for d in ABOVE_10.rvs((1500, 5), 1)]
    )
    assert np.mean(intervals[:, 0] > 0.019) == pytest.approx(0.05, abs=0.017)
    assert np.mean(intervals[:, 1] < 0.019) == pytest.approx(0.05, abs=0.017)


@pytest.mark.parametrize(
    "edges", [[10, 15, 25, 40, np.inf], [10, 15, 25, 40, 45], [10, 15, 25, 40, 50, 60]]
)
def test_class_counts_maximise_the_multinomial_likelihood(edges):
    counts = np.array([30, 41, 0, 12, 0][: len(edges) - 1])

    def log_likelihood(rate):
        return counts[:4] @ np.log(np.diff(CRDistribution(G, rate, 1, 10).cdf(edges))[:4])

    found = estimate_mortality_from_classes(edges, counts, G)
    near = [log_likelihood(found.rate + k * 1e-5) for k in (-1, 0, 1)]
    assert abs(near[2] - near[0]) < 1e-7 and found.stderr == pytest.approx(
        1e-5 / (-np.diff(near, 2)[0]) ** 0.5, rel=1e-4
    )


def test_the_silver_fir():
    fir = examples.table("silver_fir")
    with pytest.warns(UserWarning, match="does not look steady"):
        fit = fit_stand(
            edges=[*fir.lower_cm, 145],
            counts=fir.stems_first_census,
            growth_diameters=fir.mean_diameter_cm,
            increments=fir.mean_increment_cm_per_year,
            growth_weights=fir.growth_intervals,
            d_inf=150.5,
        )
    curve = fit.growth.curve
    assert [f"{x:.4g}" for x in (curve.eta, curve.m, curve.gamma)] == [
        "0.05373",
        "0.876",
        "0.02886",
    ]
    assert round(fit.mortality.rate, 5) == 0.0077 and round(fit.goodness_of_fit()[0]) == 88
    assert round(fit.compare()[2][-1]) == 49 and "rejected" in repr(fit)
    assert (
        round(
            estimate_mortality(np.repeat(fir.mean_diameter_cm, fir.stems_first_census), curve).rate,
            4,
        )
        == 0.0019
    )
    low, high = fit.bootstrap(200, rng=1).interval()
    assert low < 0.0077 < high
    assert plots.stand_diagnostics(fit)[1].get_ylabel() == "Trees per cm"


def test_a_prism_sample_needs_its_weights():
    d = ABOVE_10.size_biased(2).rvs(4000, random_state=1)
    fit = fit_stand(d, G(d), d0=10, d_inf=G.d_inf, weights=d**-2.0, stems=500)
    assert fit.mortality.rate == pytest.approx(
        0.019, rel=0.06
    ) and fit.distribution.stems == pytest.approx(500)
    assert "recruits" in fit._repr_html_()


def test_the_bootstrap_covers_where_the_normal_interval_does_not():
    caught = []
    for seed in range(120):
        fit = fit_stand(
            ABOVE_10.rvs(400, seed),
            d0=10,
            d_inf=G.d_inf,
            check_shape=False,
            **dict(
                zip(
                    ("growth_diameters", "increments"),
                    sample(ABOVE_10, 60, 500 + seed, 0.12),
                    strict=True,
                )
            ),
        )
        caught.append(
            [
                low < 0.019 < high
                for low, high in (fit.mortality.interval(), fit.bootstrap(100, seed).interval())
            ]
        )
    normal, bootstrap = np.sum(caught, axis=0)
    assert stats.binomtest(normal, 120, 0.95).pvalue < 1e-4 and bootstrap >= 105


def test_a_forgotten_threshold_is_noticed():
    with pytest.warns(UserWarning, match="threshold"):
        fit_stand(*sample(ABOVE_10, 200, 1))


def test_empty_classes_at_either_end():
    d, y = sample(ABOVE_10, 300, 1)

    def fit(low, high):
        edges = np.arange(low, high + 1, 5)
        return fit_stand(
            edges=edges, counts=np.histogram(d, edges)[0], growth_diameters=d, increments=y
        )

    assert fit(10, 100).mortality.rate == pytest.approx(fit(10, 50).mortality.rate)
    with pytest.warns(UserWarning, match="threshold"):
        fit(0, 50)


def test_a_guessed_limit_that_matters_is_noticed():
    crowded = examples.stands()["U-shaped"]
    with pytest.warns(UserWarning, match="guess at d_inf"):
        assert fit_stand(*sample(crowded, 1000, 1, 0.02)).mortality.rate > 1.1 * crowded.mortality
    assert "assumed" in repr(fit_stand(*sample(SIGMOID, 300, 1)))


def test_whole_centimetres_do_not_condemn_a_true_shape():
    samples = np.round(CRDistribution(G, 0.019, 20, 9.5).rvs((40, 1000), 1))
    samples[:, 0] += 0.1  # One tree was measured more finely.
    verdicts = [
        fit_stand(d, G(d), d0=9.5, d_inf=G.d_inf, check_shape=False).goodness_of_fit()[2] < 0.05
        for d in samples
    ]
    assert sum(verdicts) <= 6


def test_the_interval_covers_when_small_trees_are_oversampled():
    rng, caught = np.random.default_rng(1), []
    for trees in ABOVE_10.rvs((600, 500), 1):
        chance = np.where(trees < 25, 1, 0.2)
        kept = rng.random(len(trees)) < chance
        low, high = estimate_mortality(trees[kept], G, 10, 1 / chance[kept]).interval()
        caught.append(low < 0.019 < high)
    assert np.mean(caught) > 0.925


def test_the_diagnostics_take_an_array_of_axes():
    axes = Figure().subplots(1, 2)
    plots.stand_diagnostics(fit_stand(*sample(SIGMOID, 50, 1)), axes)
    assert axes[1].get_ylabel() == "Trees per cm"


D, Y = sample(SIGMOID, 20, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_growth(D, Y[:-1]), "19 increments for 20"),
        (lambda: fit_growth(D[:2], Y[:2], 50), "too few"),
        (lambda: fit_growth([5] * 9, Y[:9], 50), "different diameters"),
        (lambda: fit_growth([0, *D], [0, *Y]), "dead stems"),
        (lambda: fit_growth(D, [np.nan, *Y[1:]]), r"increments\[0\] is missing"),
        (lambda: fit_growth(D, Y, D.max()), "above the largest size"),
        (lambda: fit_growth(D, -Y, 50), "later minus earlier"),
        (lambda: fit_growth(D, 0 * Y, 50), "do not grow"),
        (lambda: fit_growth([10, 11, 20, 30], [5, 0, 0, 0], 50), "does not converge"),
        (lambda: fit_growth(D, Y, 50, -D), r"weights\[0\]"),
        (lambda: estimate_mortality(10 * D, G), "in cm"),
        (lambda: estimate_mortality(D, G, 10), "threshold d0 is 10"),
        (lambda: estimate_mortality([], G), "too few"),
        (lambda: estimate_mortality(D, fit_growth(D, Y, 50)), r"\.curve"),
        (lambda: estimate_mortality_from_classes([10, 20, 30], [1.5, 2], G), "per hectare"),
        (lambda: estimate_mortality_from_classes([10, 20, 30], [5, 0], G), "one end class"),
        (lambda: estimate_mortality_from_classes([10, 50, 60], [5, 1], G), "above d_inf"),
        (lambda: estimate_mortality_from_classes([10, 20, 30], [5, 1, 1], G), "need 4 edges"),
        (lambda: estimate_mortality_from_classes([10, 20, 30], [0, 0], G), "Every count is 0"),
        (lambda: fit_stand(D[:3], Y[:3], d_inf=50).goodness_of_fit(), "three classes"),
        (lambda: fit_stand(D, Y, growth_weights=-D), r"growth_weights\[0\]"),
        (lambda: fit_stand(D), "increments"),
        (lambda: fit_stand(D, Y, counts=[1, 2]), "either"),
        (lambda: fit_stand(D, Y).recruitment, "stems per hectare"),
    ],
)
def test_bad_input_says_what_to_do(call, message):
    with pytest.raises(ValueError, match=message):
        call()
