"""Each exam question, solved afresh from the numbers in its text, by the library if it can."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, special, stats

import ssdlib as s
from ssdbook import says
from ssdbook.contents import CHAPTERS
from ssdbook.exams import exam
from ssdbook.exams.bank import BANK
from ssdbook.exams.marking import ALSO_ASKED
from ssdbook.exams.papers import drawn
from ssdbook.publishing.cli import main
from ssdlib import ChapmanRichards, CRDistribution, StageMatrix

KAPPA = np.pi / 40_000
QUESTIONS = {question.__name__: question for questions in BANK.values() for question in questions}


def two(grow, adult, young, stay=0):
    return StageMatrix(U=[[stay, 0], [grow, adult]], F=[[0, young], [0, 0]])


def growing_at(grow, adult, rate):
    return two(
        grow,
        adult,
        optimize.brentq(lambda young: two(grow, adult, young).growth_rate - rate, 0.01, 20),
    )


def constant(growth, mortality, recruits=1, d0=0):
    return CRDistribution(ChapmanRichards(growth, 0, 0), mortality, recruits, d0)


def root(function, low=1e-4, high=100):
    return optimize.brentq(function, low, high, xtol=1e-12)


def column_moments(chances, width=1, order=2):
    U = np.eye(len(chances))
    U[:, len(chances) // 2] = chances
    return s.growth_moments(U, width, order=order)[:, len(chances) // 2]


def jumps(*pairs):
    return stats.rv_discrete(values=tuple(zip(*pairs, strict=True)))


def the_missing(stayed, grew, died, lost):
    def survival(missing_fate):
        after = ["1"] * int(stayed + grew) + ["dead"] * int(died) + [missing_fate] * int(lost)
        return s.read_transitions(pd.DataFrame({"a": 1, "b": after}), "a", "b").survival_matrix(
            [0, 9]
        )[0, 0]

    return [survival(fate) for fate in ("missing", "dead", "1")]


def death_and_cutting(trees, died, cut, years):
    after = ["dead"] * int(died) + ["cut"] * int(cut) + ["1"] * int(trees - died - cut)
    census = s.read_transitions(
        pd.DataFrame({"a": 1, "b": after}), "a", "b", years=years, cut="cut"
    )
    return census.mortality(), census.cutting_rate()


def survival_or_growth(survival, move, other_survival, other_move, sensitivity):
    """Each change is made with the other at each of its two values, and the effects averaged."""
    entries = np.outer([survival, other_survival], [move, other_move])
    return [sensitivity * np.diff(entries, axis=axis).mean() for axis in (0, 1)]


def selective_death(small, short, large, tall, dying, gain):
    selected = np.average([short, tall], weights=[small * (1 - dying), large])
    by_death = selected - np.average([short, tall], weights=[small, large])
    return by_death + gain, by_death


def where_sizes_settle(intercept, slope, sd):
    edges = np.linspace(-2, 12, 1401)
    x, w = edges[1:] - 0.005, np.ones(1400) / 1400
    U = stats.norm.pdf(x[:, None], intercept + slope * x, sd) / 100
    for _ in range(80):
        w = U @ w
    return np.average(x, weights=w), np.cov(x, aweights=w, bias=True) ** 0.5


def the_closed_form(free, full, mortality, recruits):
    edges = np.linspace(0, 150, 1501)
    stand = s.CompetingStand(
        edges,
        growth=lambda d, above, _: free * (1 - above / full),
        mortality=mortality,
        recruitment=recruits,
        weight=1,
    )
    below = stand.steady_state().cumsum() / 10
    return below[-1], np.interp(below[-1] / 2, below, edges[1:])


def an_exponential_fit(trees, threshold, mean, _):
    fit = s.fit_curve(
        "exponential", np.linspace(threshold, 2 * mean - threshold, int(trees)), d0=threshold
    )
    return fit.scale, fit.aic


def from_one_visit(trees, threshold, mean, growth):
    d, curve = (
        np.linspace(threshold, 2 * mean - threshold, int(trees)),
        ChapmanRichards(growth, 0, 0),
    )
    right = s.estimate_mortality(d, curve, threshold)
    return right.rate, right.stderr, s.estimate_mortality(d, curve).rate


def weighted_trees(small, young, weight, large, old):
    d, w = np.repeat([[young, old], [weight, 1]], [int(small), int(large)], axis=1)
    found = s.estimate_mortality(d, ChapmanRichards(1, 0, 0), weights=w)
    return found.rate, found.sample_size


def the_flux_test(small, slow, large, fast, cores):
    """The error comes from a Poisson count, and a mean of exponential increments."""
    stems, growth = np.array([small, large]), np.array([slow, fast])
    flux = stems * growth / 10
    count, mean = stats.poisson(stems), stats.gamma(cores, scale=growth / cores)
    variance = sum(part.var() / part.mean() ** 2 for part in (count, mean))
    return *flux, np.diff(np.log(flux))[0], variance.sum() ** 0.5


def a_thin_kernel(growth, width):
    up = s.integral_model(
        width * np.arange(4), survival=1, growth=lambda x: stats.norm(x + growth, 0.01)
    ).U[1, 0]
    return up, width**2 * stats.bernoulli.var(up)


def a_life_table(stay, grow, adult, young):
    table = s.life_table(two(grow, adult, young, stay), ages=400)
    return (
        table.survivorship[2],
        table.fertility[2],
        1 - table.survivorship[-1] / table.survivorship[-2],
    )


def first_breeding(stay, grow, wait, mature):
    found = s.first_arrival(
        StageMatrix(U=[[stay, 0, 0], [grow, wait, 0], [0, mature, 0]], F=np.zeros((3, 3))), 2
    )
    return found.probability, found.mean_steps


def chain_rule(alive, grows, staying, growing):
    def change(alive, grows):
        return staying * alive * (1 - grows) + growing * alive * grows

    return change(alive + 1, grows) - change(alive, grows), change(alive, grows + 1) - change(
        alive, grows
    )


def a_carrying_capacity(grow, adult, young, scale):
    adults = root(lambda n: two(grow, adult, young / (1 + n / scale)).growth_rate - 1, high=1e5)
    return young / (1 + adults / scale), adults


def an_annual_that_overshoots(most, scale):
    def next_year(n):
        return most * n * np.exp(-n / scale)

    rest = root(lambda n: next_year(n) - n, 1, 1e4)
    return rest, (next_year(rest + 1e-3) - next_year(rest - 1e-3)) / 2e-3


def a_jacobian(grow, adult, fall):
    return abs(np.linalg.eigvals([[0, -fall], [grow, adult]])).max()


def a_full_population(lifetime, scale):
    def settled(young):
        n = 100.0
        for _ in range(300 if young != 1 else 0):
            n *= young * np.exp(-n / scale)
        return n * (young != 1)

    return settled(lifetime), settled(lifetime / 2)


SOLVERS = {
    "one_year": lambda g, a, f, *n: two(g, a, f).project(n, 1)[1],
    "census_timing": lambda young, *survivals: young * np.array(survivals),
    "read_a_column": lambda _, *U: (1 - sum(U), U[2] / sum(U)),
    "two_stages": lambda *r: (
        (m := two(*r)).growth_rate,
        np.divide(*m.stable_distribution),
        m.reproductive_value[1],
    ),
    "forgetting": lambda a, b: (
        ratio := StageMatrix(np.diag([a, b])).damping_ratio,
        root(lambda t: ratio**t - 10),
    ),
    "worth_of_a_release": lambda v1, v2, n1, n2, rate: (
        np.dot([v1, v2], [n1, n2]) * rate ** np.array([0, 10])
    ),
    "length_of_a_stay": lambda stay, g: (
        (m := two(g, 0, 0, stay)).residence_times[0],
        s.first_arrival(m, 1).probability,
    ),
    "a_whole_life": lambda stay, *r: (
        (m := two(*r, stay)).life_expectancy[0],
        m.net_reproductive_rate,
    ),
    "fixed_duration": lambda years, alive: s.fixed_duration_rates(alive, years)[::-1],
    "from_the_vectors": lambda *r: ((m := growing_at(*r)).sensitivity[1, 1], m.elasticity[1, 1]),
    "varying_years": lambda a, b, p: [
        mean([a, b], weights=[1 - p, p]) for mean in (np.average, stats.gmean)
    ],
    "sharing_recruits": lambda n1, f1, n2, f2, new: np.linalg.solve(
        [[n1, n2], [n1 * f2, -n2 * f1]], [new, 0]
    ),
    "yearly_survival": lambda n, dead, t: (
        root(lambda p: n * p**t - n + dead),
        stats.binom.std(n, dead / n) / n,
    ),
    "two_moments": lambda h, up, down: (
        *column_moments([down, 1 - up - down, up], h),
        jumps((-h, down), (0, 1 - up - down), (h, up)).var(),
    ),
    "possible_widths": lambda *M: [
        root(lambda h, k=k: s.km_generator(np.tile(np.c_[list(M)], 3), h)[k, 1] + k, 1)
        for k in (1, 0)
    ],
    "unordered_spread": lambda g, h, years: h * stats.binom.std(years, g / h),
    "four_moments": lambda a, b, c: column_moments([0, c, 1 - a - b - c, b, a], order=4),
    "rates_from_moments": lambda *M: (s.km_coefficients(2).astype(float) @ M)[[0, 4]],
    "a_better_slope": lambda *y: (
        np.gradient(y)[2],
        np.gradient(y[::2], 2)[1],
        -s.km_coefficients(2)[:, 0].astype(float) @ y,
    ),
    "fading_skewness": lambda up, j, down, t: (
        (stats.poisson.stats(up * t, moments="s") * (up * t) ** 1.5 - j**3 * down * t)
        / (up * t + j**2 * down * t) ** 1.5
    ),
    "step_count": lambda g, h, t: np.array([1, 2]) * ((h - 1e-9 + g * t) // h),
    "growing_ripples": lambda M2, M4: (
        2 * np.pi / root(lambda w: s.ripple_growth([0, M2, 0, M4], w).item())
    ),
    "filling_a_plot": lambda R, mu, t: s.solve_size_pde(
        0, [0, 1], [0, t, 900], growth=0, mortality=mu, recruitment=R
    )[:0:-1],
    "one_step_by_hand": lambda a, b, h, g, mu, R: (
        two(g / h, 1 - mu, 0, 1 - g / h - mu).project([a, b], 1)[1] + [R, 0]
    ),
    "constant_rates": lambda R, g, mu, d: ((c := constant(g, mu, R)).stems, c.density(d)),
    "slowing_growth": lambda g, top, d: (
        (curve := ChapmanRichards(g, 0, g / top)).years_to_grow(0, d),
        root(lambda mu: np.diff(CRDistribution(curve, mu, 1).pdf([5, 30]))[0], high=0.1),
    ),
    "mortality_from_shape": lambda a, b, g: root(
        lambda mu: constant(g, mu).survival(10) - b / a, high=1
    ),
    "the_curve": lambda eta, gamma, d: (
        (g := ChapmanRichards(eta, 0.5, gamma)).d_inf,
        g.years_to_grow(0, d),
    ),
    "name_the_shape": lambda m, gamma, mu: (
        CRDistribution(ChapmanRichards(0.3, m, gamma), mu, 1).as_gb1()[0].args[::2]
    ),
    "share_of_large_trees": lambda top, q, d0, d: CRDistribution(
        ChapmanRichards(top, 0, 1), q, 1, d0
    ).survival(d),
    "two_sizes": lambda n1, d1, n2, d2: (
        (areas := np.pi * (np.repeat([d1, d2], [int(n1), int(n2)]) / 200) ** 2).sum(),
        200 * (areas.mean() / np.pi) ** 0.5,
        areas[int(n1) :].sum() / areas.sum(),
    ),
    "an_exponential_stand": lambda R, g, mu: (
        B := constant(g, mu, R).basal_area,
        np.log2(constant(g, 2 * mu, R).basal_area / B),
    ),
    "an_inherent_weibull": lambda eta, m, mu: (
        1 - m,
        CRDistribution(ChapmanRichards(eta, m, 0), mu, 1).ppf(1 - 1 / np.e),
    ),
    "rings": lambda mm, rings, d: (
        g := mm / 5 / rings,
        s.estimate_mortality([d, d], ChapmanRichards(g, 0, 0)).rate,
    ),
    "is_it_a_pass": lambda n, caught: (
        error := 100 * stats.binom.std(n, 0.95) / n,
        (95 - caught) / error,
    ),
    "enough_trees": lambda times, wanted: root(lambda n: 196 * times / n**0.5 - wanted, 1, 1e4),
    "a_fixed_bias": lambda bias, n: np.diff(
        stats.norm.cdf([-1.96 / n**0.5, 1.96 / n**0.5], bias / 100, n**-0.5)
    ),
    "translate": lambda h, up, stay: (up * h, 1 - up - stay, stay - up),
    "open_equilibrium": lambda R, stay, g, a: R * two(g, a, 0, stay).fundamental_matrix[:, 0],
    "a_spreading_species": lambda mu, implied: (
        implied - mu,
        root(lambda t: np.exp((implied - mu) * t) - 2, 1, 500),
    ),
    "moments_for_an_equation": lambda t, p, M1, M2: (
        M1 / p,
        (M2 * t / p - (M1 * t / p) ** 2) / t,
        root(lambda mu: np.exp(-mu * t) - p),
    ),
    "euler_lotka": lambda a, b: (
        (m := StageMatrix(U=[[0, 0], [0.5, 0]], F=[[a, 2 * b], [0, 0]])).net_reproductive_rate,
        m.growth_rate,
    ),
    "one_column": lambda a, b, x, young: special.expit(a + b * x) + np.array([0, young]),
    "how_many_founders": lambda P, n: (
        stats.binom.pmf(0, n, 1 - P),
        np.argmax(P ** np.arange(99) < 0.05),
    ),
    "ever_falling": lambda M1, M2, n, least: (
        np.exp(-2 * M1 * np.log(n / least) / M2),
        (M2 / 10) ** 0.5,
    ),
    "a_start_of_adults": lambda *r: (
        (found := s.transients(growing_at(*r), 1)).reactivity,
        found.inertia,
    ),
    "a_prism": lambda baf, points, n1, d1, n2, d2: (  # By the hectares in which each is seen.
        (stems := np.array([n1, n2]) / (KAPPA * np.array([d1, d2]) ** 2 / baf) / points)
        @ [KAPPA * d1**2, KAPPA * d2**2],
        stems.sum(),
    ),
    "is_it_steady": lambda n, g, above, mu: (n * g - above * mu, n * g / above),
    "in_the_shade": lambda a, b, c, g, k: g * np.exp(-k * np.array([a / 2 + b + c, a / 2 + b])),
    "a_target": lambda B, q, *_: s.bdq([10, 30, 50, 70], B, q)[[2, 0]],
    "can_it_be_kept": lambda g, mu, q: (
        1 / constant(g, mu).survival(5),
        root(lambda loss: constant(g, loss).survival(5) - 1 / q, high=1) - mu,
    ),
    "cut_or_leave": lambda R, stay, g, *values: (
        s.best_harvest([[stay, 0], [g, 0.9]], R, values).value
    ),
    "adding_intervals": lambda k, variance, correlation: (
        k * variance,
        (variance * (np.eye(int(k)) * (1 - correlation) + correlation)).sum(),
    ),
    "a_fan_of_tracks": lambda sd, memory, years: (
        2
        * integrate.dblquad(
            lambda a, b: sd**2 * np.exp((a - b) / memory), 0, years, 0, lambda b: b
        )[0],
        2 * integrate.quad(lambda lag: sd**2 * np.exp(-lag / memory), 0, np.inf)[0],
    ),
    "who_gets_there": lambda slow, fast, mu, distance: (
        (each := np.array([constant(g, mu).survival(distance) for g in (slow, fast)])).mean(),
        each[1] / each.sum(),
    ),
    "plots_and_plants": lambda plots, years, plot_sd, plant_sd: (
        plant_sd / np.sqrt(plots * years),
        np.hypot(plot_sd, plant_sd / np.sqrt(years)) / np.sqrt(plots),
    ),
    "enough_plots": lambda sd, difference, plots: (
        root(lambda k: sd * np.sqrt(2 / k) * 8**0.5 - difference, high=1e4),
        sd * np.sqrt(2 / plots) * 8**0.5,
    ),
    "a_total_ahead": lambda n, mu, R, years: integrate.solve_ivp(
        lambda _, total: R - mu * total, (0, years), [n], rtol=1e-10
    ).y[0, -1],
    "three_futures": lambda a, b, c, seen, now: (s.crps([a, b, c], seen), s.crps([now], seen)),
    "a_budget_of_doubt": lambda R, fitted, sd, ahead: (
        stats.poisson(R * ahead).std(),
        stats.nbinom(sd**-2, 1 / (1 + R * sd**2)).std() * np.sqrt(ahead + ahead**2 / fitted),
    ),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_worked_answers_are_right(name):
    solve, texts = SOLVERS.get(name) or globals()[name], set()
    for seed in range(3 if name in ("the_closed_form", "where_sizes_settle") else 12):
        question, working = drawn(QUESTIONS[name], seed)
        given = map(float, re.findall(r"-?[0-9]+(?:\.[0-9]+)?", question))
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            found = np.ravel(solve(*given)).astype(float)
        printed = re.findall(r"\*\*(.*?)\*\*", working)
        assert len(printed) == len(found)
        for value, text in zip(found, printed, strict=True):
            # An answer that lies on a half may be rounded either way by a numerical solver.
            says(value + np.clip(float(text) - value, -2e-5 * abs(value), 2e-5 * abs(value)), text)
        assert not re.search(r"[0-9]{9}|\bnan\b|e-0", question + working)
        texts.add(question)
    assert len(texts) > 1


def test_only_a_gross_rise_of_the_flux_speaks_against_a_steady_state():
    seen = set()
    for seed in range(60):
        question, working = drawn(QUESTIONS["the_flux_test"], seed)
        *_, rise, error = the_flux_test(*map(float, re.findall(r"[0-9]+(?:\.[0-9]+)?", question)))
        assert ("speaks against" in working) == (rise > 2 * error)
        seen.add((rise > 0, rise > 2 * error))
    assert len(seen) == 3  # A fall, a rise within chance, and a rise beyond it.


def test_every_chapter_has_three_questions():
    topics = [*CHAPTERS, "density-dependence"]
    assert {name: len(questions) for name, questions in BANK.items()} == dict.fromkeys(topics, 3)
    assert len(QUESTIONS) == 3 * len(topics)


def test_the_command(capsys):
    main(["exam", "1-2", "harvest", "--seed", "5"])
    paper, answers = capsys.readouterr().out.split("# Answers")
    assert paper.count("## ") == answers.count("## ") == 9 and "**" not in paper
    assert exam([22], seed=5).questions.split("\n\n")[-1] in paper  # Whatever else is on the paper.
    main(["exam", "3", "--only", "questions"])
    assert "Answers" not in capsys.readouterr().out
    for wrong in ("26", "stasys", "4-2"):
        with pytest.raises(SystemExit, match="There is no chapter"):
            main(["exam", wrong])


def test_a_paper_has_marks_and_a_name_line_and_keeps_its_seed(capsys):
    paper = exam(BANK, seed=2027)
    assert "2027" not in paper.questions and "Name: ." in paper.questions
    each = list(map(int, re.findall(r"\((\d+) marks\)", paper.questions)))
    schemes = re.findall(r"^Marks: .*", paper.answers, re.MULTILINE)
    assert each == [sum(map(int, re.findall(r"(\d) for ", scheme))) for scheme in schemes]
    assert len(each) == len(QUESTIONS) and ALSO_ASKED.keys() <= QUESTIONS.keys()
    assert f"There are {sum(each)} marks" in paper.questions
    main(["exam", "1", "--versions", "2", "--only", "questions", "--html"])
    page = capsys.readouterr().out
    assert page.count("<h1>") == 2 and page.count("<section>") == 6 and "##" not in page


@pytest.mark.parametrize("seed", range(3))
def test_versions_share_no_question_and_the_first_is_the_seeds_own(seed):
    paper = exam(BANK, seed, versions=6)
    asked = re.findall(r"^## \d+\n\n(.*) \(\d+ marks\)", paper.questions, re.MULTILINE)
    assert len(set(asked)) == 6 * len(QUESTIONS)
    assert asked[: len(QUESTIONS)] == [drawn(one, seed)[0] for one in QUESTIONS.values()]
    assert len(set(re.findall(r"There are \d+ marks", paper.questions))) == 1
