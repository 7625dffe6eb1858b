import math

import numpy as np
import pytest
from scipy import stats

from tests.support.paper import example, ratios
from tests.support.policy_reference import cost_rate, outcomes, under_calendar, under_restart
from xlcbm import evaluate, optimise, probability_table
from xlcbm.analysis.tables import single_row

COSTS = [(0, 0), (10, 0), (1, 5), (0, 30)]
OWN_LIFE = {"life_scale": None, "life_shape": None}


def row(behaviour, xi, eps):
    return outcomes(single_row(behaviour, float(xi), float(eps)), xi, eps)


def assert_same_costs(found, expected):
    for costs in COSTS:
        assert cost_rate(found, *costs) == pytest.approx(cost_rate(expected, *costs), rel=1e-3), costs
    assert found[:4] == pytest.approx(expected[:4], abs=1e-3)


# By an independent simulation of 8e7 cycles: ± 0.0002, and ± 0.3 hours.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"pm_timing": "calendar"}, [0.4161, 0.1525, 0.2662, 0.1651, 1388.2]),
        ({"pm_timing": "restart"}, [0.4096, 0.1524, 0.2499, 0.1882, 1388.0]),
        ({"pm_timing": "calendar", "life_scale": 1000, "life_shape": 3}, [0.2499, 0.1251, 0.3829, 0.2422, 785.9]),
    ],
)
def test_reference_rows(changes, expected):
    found = outcomes(probability_table(example(**changes)), 0.6, 0.8)
    assert found[:4] == pytest.approx(expected[:4], abs=2e-4)
    assert found[4] == pytest.approx(expected[4], abs=0.3)


def test_the_papers_thresholds_can_cost_a_tenth_too_much():
    paper, real = optimise(example(life_shape=3), ratios(4, 2)), example(life_shape=3, pm_timing="calendar")
    assert (paper.opportunistic_threshold, paper.intervention_threshold) == (0.40, 0.87)
    assert evaluate(real, ratios(4, 2), 0.40, 0.87).cost_rate == pytest.approx(1.471e-3, rel=1e-3)
    best = optimise(real, ratios(4, 2))
    assert (best.opportunistic_threshold, best.cost_rate) == (0.5, pytest.approx(1.317e-3, rel=1e-3))


EDGES = [
    ({}, 0, 0.5),
    ({}, 0.35, 0.35),
    ({}, 0.5, 1),
    ({}, 0.6173, 0.8049),
    ({"preparation_time": 0}, 0.5, 0.7),
    ({"preparation_time": 2500}, 0.7, 0.8),
    ({"machine_mtbf": "never", "life_shape": 3}, 0.5, 0.85),
    ({"machine_mtbf": 60}, 0.8, 0.9),
    ({"life_shape": 0.5}, 0.3, 0.6),
    ({"life_shape": 20}, 0.48, 0.55),
    ({"life_scale": 1310, "life_shape": 17, "preparation_time": 1.2}, 0.38, 0.92),
    ({"life_scale": 250, "life_shape": 20, "preparation_time": 20, "machine_mtbf": "never"}, 0.7, 0.9),
    ({"life_scale": 100, "life_shape": 20, "preparation_time": 5}, 0.5, 0.8),
    ({"life_scale": 9000, "life_shape": 8}, 0.9, 0.98),
    ({"life": "lognormal", "life_shape": 0.15}, 0.45, 0.9),
    ({"life": "gamma", "life_scale": 500, "life_shape": 4}, 0.6, 0.85),
    ({"degradation": "exponential", "curvature": 3}, 0.3, 0.5),
    ({"degradation": "exponential", "curvature": -6}, 0.9, 0.99),
    (OWN_LIFE | {"life": stats.uniform(1500, 900)}, 0.6, 0.92),
]


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(("changes", "xi", "eps"), EDGES)
def test_calendar_against_a_plain_chain(changes, xi, eps):
    behaviour = example(pm_timing="calendar", **changes)
    assert_same_costs(row(behaviour, xi, eps), under_calendar(behaviour, xi, eps))


@pytest.mark.parametrize(
    ("changes", "xi", "eps"),
    [
        *EDGES,
        ({}, 0, 0),
        ({"preparation_time": 1000}, 0, 0),
        ({"machine_mtbf": 5}, 0.8, 0.9),
        *(
            ({"life_scale": scale, "life_shape": shape}, xi, eps)
            for scale in (10, 2e4, 1e6)
            for shape in (0.5, 1, 20)
            for xi, eps in ((0.01, 0.02), (0.95, 0.99))
        ),
    ],
)
def test_restart_against_the_integral_over_every_interval(changes, xi, eps):
    behaviour = example(pm_timing="restart", **changes)
    assert_same_costs(row(behaviour, xi, eps), under_restart(behaviour, xi, eps))


@pytest.mark.parametrize("scale", [10, 300, 1e6])
@pytest.mark.parametrize("mtbf", [5, 2000, math.inf])
def test_a_life_without_memory_that_every_visit_replaces(scale, mtbf):
    behaviour = example(life_scale=scale, life_shape=1, machine_mtbf=mtbf, pm_timing="calendar")
    events = np.array([1, 1000 / mtbf, 0, 1000 / scale])
    assert_same_costs(row(behaviour, 0, 1), [*events / events.sum(), 1000 / events.sum()])


@pytest.mark.parametrize(("preparation", "extra_visits"), [(250, 3), (249.99, 4), (100, 9), (1000, 0), (0.7, 1428)])
def test_a_pm_visit_at_the_moment_of_the_extra_visit_takes_its_place(preparation, extra_visits):
    behaviour = example(
        life_scale=1e5, life_shape=20, machine_mtbf="never", preparation_time=preparation, pm_timing="calendar"
    )
    cycles = 1 + extra_visits
    assert row(behaviour, 0, 0) == pytest.approx(
        [1 / cycles, 0, extra_visits / cycles, 0, 1000 / cycles], rel=1e-6, abs=1e-9
    )


def test_pairs_that_never_book_a_visit_in_time_tie_exactly():
    table = probability_table(example(pm_timing="calendar"))
    assert outcomes(table, 0.5, 0.95) == pytest.approx(outcomes(table, 0.5, 1), rel=1e-14)


@pytest.mark.parametrize("timing", ["calendar", "restart"])
@pytest.mark.parametrize("changes", [{"life_scale": 1e-30}, {"pm_interval": 1e30}, {"machine_mtbf": 1e-30}], ids=str)
def test_no_clock_matters_where_no_cycle_waits_for_a_visit(timing, changes):
    for pair in [(0, 0), (0, 1), (0.6, 0.8)]:
        assert row(example(pm_timing=timing, **changes), *pair) == row(example(**changes), *pair)
