"""The sampled route, held to reference values, to quadrature and to the simulator."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.paper import EXAMPLE, ratios
from tests.support.policy_reference import cost_rate
from tests.support.real_world import (
    FIVE_YEARS,
    FORECAST,
    GAMMA,
    MACHINE,
    NOISY,
    REFERENCES,
    SUDDEN,
    WEEKLY,
    WEIGHTED,
    named,
)
from tests.support.simulated import assert_agrees_with_the_simulator, row_of, sample_behaviour
from xlcbm import Behaviour, evaluate, pm_benchmark, probability_table, simulate
from xlcbm.analysis.system import policy_of, system_of
from xlcbm.analysis.tables import is_sampled, life_of, single_row
from xlcbm.inputs.behaviour import machine_of
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.routes import table_of
from xlcbm.model.sampled.tally import sampled_outcomes
from xlcbm.model.timing import TIMINGS


@pytest.mark.slow
@pytest.mark.parametrize("case", REFERENCES)
def test_the_reference_values(case):
    inputs, pair, expected = REFERENCES[case]
    behaviour = Behaviour(**inputs)
    found = evaluate(behaviour, ratios(0.5, 2.5), **named(behaviour, pair))
    assert row_of(found)[:4] == pytest.approx(expected[:4], abs=0.002 if found.sampled else 6e-5)
    assert found.cost_rate == pytest.approx(cost_rate(expected, 0.5, 2.5), rel=0.003)
    assert found.sampled == is_sampled(behaviour) == (case != "foreseen")

    simulated = simulate(behaviour, cycles=50_000, **named(behaviour, pair))
    assert row_of(simulated)[:4] == pytest.approx(expected[:4], abs=0.009)
    assert simulated.cycle_length == pytest.approx(expected[4], rel=0.012)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        GAMMA | {"wear_curvature": 2},
        GAMMA | {"degradation": "inverse-gaussian", "wear_spread": 0.03},
        GAMMA | {"degradation": "compound-poisson", "wear_spread": 0.1, "preparation_time": 0},
        EXAMPLE | {"machine_mtbf": "never"},
        EXAMPLE | {"machine_mtbf": 30_000, "pm_timing": "restart"},
        EXAMPLE | {"life": "lognormal", "life_shape": 3},
        EXAMPLE | {"life_scale": 1000, "life_shape": 100, "pm_timing": "calendar"},
        EXAMPLE | {"life_scale": 50, "pm_timing": "calendar"},
        EXAMPLE | {"life_scale": 0.5, "preparation_time": 0.1},
    ],
    ids=str,
)
def test_the_sample_agrees_with_quadrature_where_both_reach(inputs):
    system, levels = system_of(Behaviour(**inputs)), np.array([0, 0.3, 0.6, 0.9, 0.99, 1])
    second, first = np.tril_indices(len(levels))
    exact = system.timing.table(system.wear, system.machine, levels[first], levels[second])
    found = sampled_outcomes(system, levels, 128)
    assert found.error < 0.004
    assert found.chances == pytest.approx(np.array(row_of(exact)[:4]), abs=2 * found.error + 2e-4)
    assert found.cycle_length == pytest.approx(exact.cycle_length, rel=0.004)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("policy", [{}, WEIGHTED], ids=["level", "remaining-life"])
@pytest.mark.parametrize(("place", "degradation"), list(enumerate(DEGRADATIONS)))
def test_every_wear_under_every_monitoring(place, degradation, policy):
    """The timings take turns, so that each meets every wear, monitoring and policy."""
    wear = {"unit_spread": 0.3, "wear_curvature": 1} if sample_behaviour(degradation).wear_time else {}
    for turn, monitoring in enumerate([SUDDEN, NOISY, {"reading_interval": 4, "reading_error": 0.02}]):
        timing = list(TIMINGS)[(place + turn) % 3]
        behaviour = sample_behaviour(degradation, pm_timing=timing, **wear, **monitoring, **policy)
        assert_agrees_with_the_simulator(behaviour, (700, 300) if policy else (0.5, 0.75), 20, 12_000)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    ("inputs", "pair"),
    [
        (FIVE_YEARS, (0.98, 0.99)),
        (FIVE_YEARS | WEIGHTED | {"reading_error": 0.001}, (700, 300)),
        (EXAMPLE | {"reading_interval": 1e-6, "reading_error": 0.03}, (0.7, 0.9)),
        # False alarms while the component is young, and horizons far shorter than its life.
        (EXAMPLE | FORECAST | {"reading_interval": 1, "reading_error": 0.01, "forecast_weight": 0.01}, (600, 300)),
        (EXAMPLE | {"reading_interval": 0.5, "reading_error": 0.1}, (0.2, 0.3)),
        (EXAMPLE | WEIGHTED | {"life_shape": 0.3, "preparation_time": 0, "reading_interval": 50}, (60, 30)),
        (EXAMPLE | {"reading_interval": 3000}, (0.1, 0.9)),
        (EXAMPLE | {"reading_interval": 100, "pm_timing": "calendar"}, (0.5, 0.7)),
        (EXAMPLE | {"reading_interval": 50, "reading_error": 1, "pm_timing": "restart"}, (0, 0.99)),
        (EXAMPLE | WEIGHTED | {"preparation_time": 0, "life_shape": 0.5}, (math.inf, 20)),
        (
            EXAMPLE | {"pm_interval": 700.7, "reading_interval": 100.1, "preparation_time": 0, "pm_timing": "calendar"},
            (0.7, 0.7),
        ),
        (EXAMPLE | FORECAST | {"pm_timing": "calendar"}, (500, 150)),
        (GAMMA | WEIGHTED | {"reading_interval": 8, "wear_curvature": -3}, (800, 400)),
        (MACHINE | NOISY | SUDDEN | {"life": stats.fisk(3, scale=2000)}, (0.6, 0.8)),
    ],
)
def test_corners_agree_with_the_simulator(inputs, pair):
    assert_agrees_with_the_simulator(Behaviour(**inputs), pair)


def test_the_simulator_agrees_with_drawing_every_reading():
    random, ages = np.random.default_rng(5), 20.0 * np.arange(1, 301)
    levels = np.cumsum(random.gamma(0.16, 0.0625, (12_000, len(ages))), axis=1)
    used = np.clip(levels + 0.04 * random.standard_normal(levels.shape), 0, 1)
    forecast = (1 - used) * (ages + 0.1 * 2062.5) / (used + 0.1)
    # With no opportunity and no preparation, a cycle ends at the alarm unless a failure came before that reading.
    stop = ((forecast <= 100) | (levels >= 1)).argmax(axis=1)
    failed = levels[np.arange(len(levels)), stop] >= 1
    sensor = {"reading_interval": 20, "reading_error": 0.04, "forecast_weight": 0.1, "preparation_time": 0}
    found = simulate(
        Behaviour(**GAMMA | FORECAST | sensor), opportunistic_horizon=100, intervention_horizon=100, cycles=40_000
    )
    assert found.p_failure == pytest.approx(failed.mean(), abs=0.016)
    assert found.cycle_length == pytest.approx((ages[stop] - 10 * failed).mean(), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"reading_interval": 1e9},
        {"reading_interval": 1e-20, "reading_error": 1e-20},
        {"sudden_mtbf": 1e-3},
        {"sudden_mtbf": 1e25, "machine_mtbf": "never", "preparation_time": 0},
        {"pm_interval": 1e9, "preparation_time": 1e7} | WEEKLY,
        {"pm_interval": 1e-3, "machine_mtbf": 1e-6} | NOISY,
        {"life_shape": 0.3, "degradation": "exponential", "curvature": -20, "reading_interval": 1, "reading_error": 1},
        {"life_shape": 100, "degradation": "exponential", "curvature": 20} | NOISY,
        GAMMA | {"wear_spread": 1, "unit_spread": 2, "wear_curvature": 20} | NOISY,
        GAMMA | {"degradation": "compound-poisson", "wear_spread": 0.03, "unit_spread": 1e-9},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("error")
def test_an_extreme_table_is_sound(changes):
    for policy, timing in (({}, "calendar"), (FORECAST | {"forecast_weight": 0}, "random"), (WEIGHTED, "restart")):
        inputs = changes if "wear_time" in changes else EXAMPLE | changes
        behaviour = Behaviour(**inputs | policy, pm_timing=timing)
        table = table_of(system_of(behaviour), policy_of(behaviour).marks(machine_of(behaviour))[::10], "rough")
        chances, mean = np.array(row_of(table)[:4]), life_of(behaviour).mean
        assert chances.min() >= 0 and chances.sum(axis=0) == pytest.approx(1, abs=1e-12)
        assert [column[-1] for column in row_of(table)] == pytest.approx([0, 0, 0, 1, mean], rel=1e-9, abs=1e-6)
        assert table.cycle_length[1:].min() > 0 and table.cycle_length.max() <= mean
        assert not table.p_extra[-11:].any()


@pytest.mark.slow
def test_a_table_repeats_itself_and_its_single_rows():
    behaviour = Behaviour(**EXAMPLE | WEEKLY)
    table = probability_table(behaviour)
    assert table.row(3300) == pytest.approx(single_row(behaviour, 0.6, 0.8).row(0), rel=1e-6)
    noisy = system_of(Behaviour(**GAMMA | NOISY, pm_timing="calendar"))
    one, other = (table_of(noisy, np.array([0.6, 0.8]), "rough").row(1) for _ in range(2))
    assert one == other


def test_a_reading_at_a_visit_is_acted_on_at_that_visit():
    behaviour = Behaviour(**EXAMPLE | {"reading_interval": 1000, "pm_timing": "restart"})
    row, survive = single_row(behaviour, 1e-6, 1).row(0), math.exp(-(0.5**1.5))
    assert [row["p_pm"], row["p_failure"]] == pytest.approx([survive, 1 - survive], abs=2e-4)
    assert_agrees_with_the_simulator(behaviour, (1e-6, 1))


def test_the_benchmark_suffers_sudden_failures_and_uneven_paces():
    sudden, paced = Behaviour(**EXAMPLE | SUDDEN), Behaviour(**GAMMA, unit_spread=0.3)
    assert [life_of(sudden).mean, life_of(paced).mean] == pytest.approx([1591.58, 2157.43], abs=0.006)
    one, other = (pm_benchmark(behaviour, ratios(0.5, 2.5)) for behaviour in (sudden, paced))
    assert (one.pm_best_interval, other.pm_best_interval) == (None, 1000)
    assert [one.pm_cost_rate, other.pm_cost_rate] == pytest.approx([2.513223e-3, 1.16956e-3], rel=1e-5)


@pytest.mark.parametrize(("spread", "unit_spread"), [(0.03, 1.0), (1.0, 0.01), (0.25, 2.0)])
def test_a_paced_life_is_the_mixture(spread, unit_spread):
    life = life_of(Behaviour(**GAMMA | {"wear_spread": spread}, unit_spread=unit_spread))
    scores = np.linspace(-8, 8, 4001)
    for age in (300, 2000, 5000):
        failed = stats.gamma.sf(1, age / 2000 / np.exp(unit_spread * scores) / spread**2, scale=spread**2)
        assert life.cdf(np.array(age)) == pytest.approx(
            integrate.trapezoid(failed * stats.norm.pdf(scores), scores), abs=2e-6
        )
