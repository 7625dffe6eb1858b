import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.simulated import assert_matches_simulation, sample_behaviour
from tests.support.strategies import behaviours, log_uniform
from xlcbm import InputError
from xlcbm.analysis.simulation import LABELS, computed_beside, simulate
from xlcbm.model.timing import TIMINGS

PAIRS = st.lists(st.integers(0, 100).map(lambda percent: percent / 100), min_size=2, max_size=2).map(sorted)
PATHS = st.just({}) | st.builds(dict, degradation=st.just("exponential"), curvature=st.floats(-20, 20).map(round))
LIVES = st.sampled_from([{}, {"life": "gamma"}]) | st.builds(
    dict, life=st.just("lognormal"), life_shape=log_uniform(0.05, 1.5)
)


@pytest.mark.slow
@pytest.mark.parametrize("timing", TIMINGS)
@settings(max_examples=40)
@given(behaviours(), PATHS, LIVES, PAIRS)
def test_fixed_shapes_match_their_tables(timing, behaviour, path, life, pair):
    if pair[1] or behaviour.preparation_time:
        assert_matches_simulation(replace(behaviour, pm_timing=timing, **path, **life), *pair, cycles=200_000)


@pytest.mark.slow
@pytest.mark.parametrize("degradation", ["gamma", "inverse-gaussian", "compound-poisson"])
@settings(max_examples=12)
@given(behaviours(), st.sampled_from([0.03, 1]) | st.floats(0.03, 1), log_uniform(100, 1e5), PAIRS)
def test_processes_match_their_tables(degradation, other, spread, wear_time, pair):
    machine = {"machine_mtbf": other.machine_mtbf, "preparation_time": other.preparation_time}
    behaviour = sample_behaviour(degradation, wear_time=wear_time, wear_spread=spread, **machine)
    if pair[1] or behaviour.preparation_time:
        assert_matches_simulation(behaviour, *pair, cycles=40_000)


@pytest.mark.parametrize(
    ("changes", "xi", "eps"),
    [
        ({"life_scale": 10, "life_shape": 20, "preparation_time": 1}, 0.5, 0.8),
        ({"life_scale": 33, "life_shape": 20, "preparation_time": 0, "machine_mtbf": "never"}, 0.5, 0.95),
        ({"life_scale": 10, "life_shape": 0.5}, 0.3, 1),
        ({"life_scale": 1e6, "life_shape": 20}, 0.01, 0.01),
        ({"life_scale": 1e6, "life_shape": 0.5}, 0.99, 0.99),
        ({"preparation_time": 100}, 0, 0),
        ({"preparation_time": 250}, 0, 0.01),
        ({"machine_mtbf": 5}, 0.8, 0.9),
    ],
)
def test_the_edges_of_the_calendar(changes, xi, eps):
    assert_matches_simulation(example(pm_timing="calendar", **changes), xi, eps, cycles=1_000_000)


@pytest.mark.slow
def test_the_intervals_cover_the_truth_19_times_in_20_where_cycles_depend_on_each_other():
    behaviour = example(life_scale=1100, life_shape=10, pm_timing="calendar")
    runs = [simulate(behaviour, 0.8, 0.85, costs=EXAMPLE_COSTS, cycles=10_000, seed=seed) for seed in range(200)]
    for name, truth in computed_beside(behaviour, runs[0], EXAMPLE_COSTS).items():
        assert 0.90 <= np.mean([run.interval(name)[1] <= truth <= run.interval(name)[2] for run in runs]) < 0.995, name


def test_an_event_that_was_never_seen_is_not_ruled_out():
    result = simulate(example(life_shape=8), 0.3, 0.4, cycles=1000)
    assert result.interval("p_failure") == (0, 0, pytest.approx(-np.log(0.025) / 1000, rel=1e-3))


def test_exactly_the_cycles_asked_for_are_counted():
    counts = [getattr(simulate(example(), 0.6, 0.8, cycles=26_003), name) * 26_003 for name in list(LABELS)[:4]]
    assert counts == pytest.approx(np.round(counts), abs=1e-8)
    assert sum(counts) == pytest.approx(26_003)


def test_the_seed_decides_the_result():
    runs = [simulate(example(pm_timing="calendar"), 0.6, 0.8, cycles=2000, seed=seed) for seed in (7, 7, 8)]
    assert runs[0] == runs[1]
    assert runs[0].cycle_length != runs[2].cycle_length
    assert runs[0].cost_rate is None


def test_memory_does_not_grow_and_progress_is_reported():
    peaks, reports = [], []
    for cycles in (100_000, 2_000_000):
        reports.clear()
        tracemalloc.start()
        simulate(example(), 0.6, 0.8, cycles=cycles, progress=lambda step, done, total: reports.append(done / total))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]
    assert reports == sorted(reports) and len(reports) > 20 and reports[-1] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cycles": 10}, "cycles is 10; it must be a whole number from 1,000 to"),
        ({"cycles": 1000.5}, "cycles is 1000.5; it must be a whole number"),
        ({"seed": -1}, "seed is -1; it must be a whole number from 0"),
        ({"opportunistic_threshold": 0.9}, "must not exceed intervention_threshold"),
        ({"opportunistic_threshold": 0, "intervention_threshold": 0}, "without pause"),
    ],
)
def test_bad_input(arguments, message):
    thresholds = {"opportunistic_threshold": 0.6, "intervention_threshold": 0.8}
    with pytest.raises(InputError, match=message):
        simulate(example(preparation_time=0), **thresholds | arguments)


def test_a_life_too_long_for_the_clock_is_refused():
    with pytest.raises(InputError, match="keeps its place"):
        simulate(example(life_scale=1e30, pm_timing="calendar"), 0.6, 0.8)
