"""Files as other studies keep them: new tags, spans of years, and stages that come and go."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from ssdlib import ChapmanRichards, DataWarning, estimate_mortality, read_census, read_transitions

ALL = [0, np.inf]


def test_tags_whose_rows_begin_later_are_recruits_as_in_a_census():
    first = [(tag, 2000, 5, "dead" if tag < 2 else 6) for tag in range(10)]
    second = [(tag, 2001, 6 if tag < 10 else 2, 7) for tag in range(2, 12)]
    rows = pd.DataFrame(first + second, columns=["tag", "year", "size", "next"])
    with pytest.warns(DataWarning, match="2 tags begin after.*last interval"):
        intervals = read_transitions(rows, "size", "next", id="tag", time="year")
    ends = rows.assign(year=rows.year + 1, size=rows["next"])
    sightings = pd.concat([rows, ends]).drop_duplicates(["tag", "year"]).drop(columns="next")
    census = read_census(sightings, "tag", "year", "size")
    assert_allclose(intervals.matrix(ALL, "equal").A, census.matrix(ALL, "equal").A)
    assert intervals.select(until=2001).matrix(ALL, "equal").growth_rate == pytest.approx(1)
    assert intervals.table(ALL).newcomers.tolist()[:2] == [2, 0]
    assert intervals.counts(ALL).to_numpy().ravel().tolist() == [10, 10, 10]
    assert intervals.select(since=2001).recruits.empty


@pytest.mark.parametrize("usual, other", [(2, 3), (4, 6), (3, 2)])
def test_intervals_of_whole_years_that_are_half_as_long_again_draw_the_warning(usual, other):
    rows = pd.DataFrame({"a": 5, "b": ["dead", *[6] * 9] * 10, "gap": [other] * 30 + [usual] * 70})
    with pytest.warns(DataWarning, match="30 of 100 intervals are far from the usual"):
        read_transitions(rows, "a", "b", years="gap").survival_matrix(ALL)


def test_a_stage_that_is_empty_in_one_year_takes_its_column_from_them_all():
    first = [("up", "up")] * 6 + [("up", "dormant")] * 3 + [("up", "dead"), ("", "up")]
    second = [*first, *[("dormant", "up")] * 3, ("dormant", "dead")]
    rows = [(year, *fate) for year, fates in [(2000, first), (2001, second)] for fate in fates]
    table = pd.DataFrame(rows, columns=["year", "was", "is"])
    census = read_transitions(table, stage="was", next_stage="is", time="year")
    with pytest.warns(DataWarning, match="class dormant in 2000.*every time together"):
        models = census.matrices(["up", "dormant"], "equal")
    assert_allclose(models[2000].U, [[0.6, 0.75], [0.3, 0]])
    assert_allclose(models[2000].F[0], [1 / 10, 2 / 24])


@pytest.mark.parametrize("dash", ["-", "–", "/", " to "])
def test_a_span_of_years_starts_at_the_first(dash):
    text = "when,a,b\n" + "".join(
        f"{year}{dash}{year + 1},5,{fate}\n" for year in (2002, 2003) for fate in (6, "dead")
    )
    assert read_transitions(text, "a", "b", time="when").intervals.time.unique().tolist() == [
        2002,
        2003,
    ]
    with pytest.raises(ValueError, match="not the length of the interval"):
        read_transitions(text, "a", "b", time="when", years=3)


def test_a_status_of_true_and_false_gets_the_words_to_add():
    text = "tag,year,size,lives\n1,2000,5,TRUE\n1,2001,6,TRUE\n2,2000,5,TRUE\n2,2001,,FALSE\n"
    with pytest.raises(ValueError, match='add alive="TRUE", dead="FALSE"'):
        read_census(text, "tag", "year", "size", "lives")
    census = read_census(text, "tag", "year", "size", "lives", alive="TRUE", dead="FALSE")
    assert census.survival_matrix(ALL) == 0.5


def test_logarithms_are_refused_with_advice_that_gives_the_sizes_back():
    logs = pd.DataFrame(np.random.default_rng(1).normal(0.5, 0.6, (200, 2)), columns=["a", "b"])
    with pytest.raises(ValueError, match=r"logarithms.*np\.exp"):
        read_transitions(logs, "a", "b")
    assert_allclose(read_transitions(np.exp(logs), "a", "b").intervals["size"], np.exp(logs.a))


def test_sizes_beyond_the_limit_are_refused_in_words_that_suit_a_fish():
    lengths = np.append(np.linspace(20, 49, 197), [51, 52, 55])
    with pytest.raises(
        ValueError, match=r"1\.5% of the sizes.*above the largest size, 55"
    ) as error:
        estimate_mortality(lengths, ChapmanRichards.from_limit(0.3, 0, 50), d0=20)
    assert "tree" not in str(error.value)
