"""The correlation of an individual's growth over time."""

import numpy as np
import pandas as pd
import pytest
import summaries
from numpy.testing import assert_allclose

from ssdlib import examples, read_census, read_transitions

INF = np.inf


def grown(increments, error=0.0, start=100, **columns):
    """A census of one row for each tree, from its increments."""
    sizes = np.reshape(start, (-1, 1)) + np.cumsum(np.insert(increments, 0, 0, axis=1), axis=1)
    sizes += np.random.default_rng(2).normal(0, error, sizes.shape)
    years = [str(2000 + year) for year in range(sizes.shape[1])]
    rows = pd.DataFrame(sizes, columns=years).assign(**columns).reset_index(names="id")
    return read_census(rows, size=years, weight=next(iter(columns), None))


def test_a_lasting_share_of_the_variance_is_the_correlation_at_every_lag():
    rng = np.random.default_rng(1)
    increments = 5 + rng.normal(0, 1, (20_000, 1)) + rng.normal(0, 1, (20_000, 4))
    memory = grown(increments, start=rng.uniform(100, 900, 20_000)).growth_memory([0, INF])
    assert list(memory.index) == [1, 2, 3]
    assert_allclose(memory, 0.5, atol=0.02)


def test_errors_of_measurement_alone_give_minus_a_half_and_then_nothing():
    census = grown(np.full((5000, 4), 5.0), error=1, start=np.linspace(100, 900, 5000))
    memory = census.growth_memory([0, INF])
    assert_allclose(memory, [-0.5, 0, 0], atol=0.03)


@pytest.mark.parametrize("edges", [[0, INF], [10, 15, 20, 30, INF], np.arange(10, 62, 2)])
def test_growth_that_depends_only_on_size_shows_no_memory_in_any_classes(edges):
    rng, curve = np.random.default_rng(1), examples.stands()["rotated sigmoid"].growth
    size = start = rng.uniform(10, 40, 4000)
    increments = []
    for _ in range(5):
        increments.append(5 * rng.normal(curve(size), 0.05))
        size = size + increments[-1]
    memory = grown(np.transpose(increments), start=start).growth_memory(edges)
    assert_allclose(memory, 0, atol=0.04)


def test_a_weight_counts_like_so_many_copies():
    increments, copies = np.random.default_rng(1).normal(5, 1, (30, 3)), 1 + np.arange(30) % 3
    weighted, copied = grown(increments, n=copies), grown(np.repeat(increments, copies, axis=0))
    assert_allclose(weighted.growth_memory([0, 104, INF]), copied.growth_memory([0, 104, INF]))


def test_what_has_no_memory_to_show_is_refused():
    with pytest.raises(ValueError, match="three visits"):
        grown(np.arange(20.0)[:, None]).growth_memory([0, INF])
    with pytest.raises(ValueError, match="grows alike"):
        grown(np.full((20, 3), 0.1)).growth_memory([0, INF])
    with pytest.raises(ValueError, match="time="):
        read_transitions("id,a,b\n1,1,2\n1,2,4\n", "a", "b", id="id").growth_memory([0, INF])


@pytest.mark.skipif(not summaries.FIELD_DATA, reason="Set SSDLIB_FIELD_DATA: see docs/data.md.")
def test_silver_firs_keep_their_pace():
    firs = summaries.rainier(where={"species": "ABAM"})
    memory = firs.growth_memory([15, 20, 25, 30, 40, 50, 60, 80, INF])
    assert_allclose(memory[:6], [0.60, 0.65, 0.65, 0.56, 0.54, 0.47], atol=0.01)
