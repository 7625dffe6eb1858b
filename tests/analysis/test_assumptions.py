import heapq
import math

import numpy as np
import pytest
from scipy import stats

from tests.support.paper import example
from xlcbm.analysis.machine_failures import distance, draw_gaps, machine_failures, told_apart
from xlcbm.analysis.timing_comparison import compare_timings

# In percent, by an independent simulation of 1e6 cycles a pair: about ± 0.2.
TABLES = {
    "calendar": [
        [0.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.8, 0.2, 0.1, 0.1],
        [0.0, 1.2, 0.9, 0.5, 0.3],
        [0.1, 0.8, 1.8, 0.5, 0.4],
        [4.2, 4.8, 5.4, 4.9, 2.8],
    ],
    "restart": [
        [0.0, -0.1, -0.1, -0.1, -0.1],
        [0.0, 0.8, -3.9, 0.1, 0.0],
        [0.0, 0.9, -0.1, 0.5, 0.2],
        [0.1, 0.8, 1.8, -3.4, 0.2],
        [4.2, 4.8, 5.4, 4.9, 2.8],
    ],
}


@pytest.mark.parametrize("timing", TABLES)
def test_tables_2_and_3(timing):
    found = 100 * np.array(compare_timings(example(pm_timing="restart")).extra_cost_over(timing))
    assert found == pytest.approx(np.array(TABLES[timing]), abs=0.2)


@pytest.mark.parametrize(("shape", "components"), [(0.5, 2), (1.5, 3), (3, 4), (100, 10)])
def test_the_exact_distance_and_the_drawn_gaps_against_a_machine_that_has_run_for_long(shape, components):
    lives = iter(np.random.default_rng(0).weibull(shape, 150_000).tolist())
    due, failures = sorted(next(lives) for _ in range(components)), []
    for life in lives:
        failures.append(heapq.heapreplace(due, due[0] + life))
    gaps = np.diff(failures)[30_000:] * components / math.gamma(1 + 1 / shape)
    assert distance(shape, components) == pytest.approx(stats.kstest(gaps, "expon").statistic, abs=0.015)
    drawn = draw_gaps(np.random.default_rng(1), shape, 200)[components - 1].ravel()
    assert distance(shape, components) == pytest.approx(stats.kstest(drawn, "expon").statistic, abs=0.01)


def test_the_test_is_scipys():
    random = np.random.default_rng(2)
    one, other = random.exponential(1, (120, 1000)), random.exponential(1.12, (120, 1000))
    expected = [stats.ks_2samp(*pair, method="exact").pvalue <= 0.05 for pair in zip(one, other, strict=True)]
    assert 20 < sum(expected) < 100
    assert told_apart(one, other).tolist() == expected


def test_exponential_components_are_rejected_one_time_in_twenty():
    machine = machine_failures(1, samples=230, seed=0)
    assert machine.distance == pytest.approx([0] * 10, abs=1e-12)
    assert np.mean(machine.rejection_rate) == pytest.approx(0.05, abs=0.015)
    assert machine.verdict.endswith("from 1 component on.")
