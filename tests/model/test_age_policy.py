"""Age replacement with opportunities. The reference values were computed apart from xlcbm."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.support.paper import EXAMPLE_COSTS, example, ratios
from tests.support.real_world import GAMMA, NOISY, SUDDEN
from tests.support.simulated import assert_agrees_with_the_simulator, row_of
from xlcbm import Behaviour, action, calendar_check, compare_policies, evaluate, optimise, simulate
from xlcbm.analysis.rates import cost_rates
from xlcbm.analysis.system import system_of
from xlcbm.analysis.tables import table_with
from xlcbm.model.routes import table_of

AGES = {"opportunistic_age": 1400, "intervention_age": 1800}


def by_age(**changes):
    return example(policy="age", **changes)


def test_the_reference_values():
    exact = evaluate(by_age(), EXAMPLE_COSTS, **AGES)
    assert row_of(exact) == approx([0.22611, 0.08531, 0.13052, 0.55806, 1295.05], abs=1e-5, rel=1e-5)
    *chances, length = row_of(evaluate(by_age(pm_timing="calendar"), EXAMPLE_COSTS, **AGES))
    assert chances == approx([0.1582, 0.0921, 0.1820, 0.5678], abs=0.002) and length == approx(1308.6, abs=3)


def test_it_reads_nothing_and_pays_for_no_monitoring():
    dear = replace(EXAMPLE_COSTS, reading_cost=5, monitoring_cost=1)
    watched = by_age(**NOISY, reading_offset=0.1)
    assert optimise(watched, dear) == optimise(by_age(), dear) == optimise(by_age(), EXAMPLE_COSTS)
    simulated = [simulate(watched, costs=costs, cycles=1000, **AGES) for costs in (dear, EXAMPLE_COSTS)]
    assert simulated[0] == simulated[1]


def test_it_is_the_rival_of_a_sensor():
    found = compare_policies(example(), EXAMPLE_COSTS)
    assert found.age.saving == approx(0.052, abs=5e-4) and found.age.intervention_age == math.inf
    assert found.age.opportunistic_threshold is None
    assert found.sensor_gain == approx(1 - 0.226806 / 0.41378, abs=1e-4)
    blind = compare_policies(example(), replace(EXAMPLE_COSTS, monitoring_cost=0.2))
    assert blind.level.saving > 0 and "only under the remaining-life policy" in blind.sensor_verdict
    dear = compare_policies(example(), replace(EXAMPLE_COSTS, monitoring_cost=0.3))
    assert "a sensor does no better" in dear.sensor_verdict


@pytest.mark.parametrize(
    "life", [{}, {"life_scale": 2300, "life_shape": 8}, {"life_scale": 40_000, "life_shape": 4}], ids=str
)
def test_the_optimum_is_within_half_a_percent_of_a_finer_search(life):
    behaviour = by_age(**life)
    fine = table_of(system_of(behaviour), np.append(np.linspace(0, 1.3 * behaviour.life_scale, 200), np.inf))
    for costs in (ratios(0.5, 2.5), ratios(2, 4), ratios(0, 16), ratios(1, 100)):
        assert optimise(behaviour, costs).cost_rate < 1.005 * cost_rates(fine, costs).min()


@settings(max_examples=50)
@given(st.floats(1, 1e7), st.floats(0.3, 100), st.integers(0, 3000), st.integers(0, 1500))
def test_the_marks_always_rise(scale, shape, preparation, tolerance):
    changes = {"life_scale": scale, "life_shape": shape, "preparation_time": preparation, "pm_tolerance": tolerance}
    system = system_of(by_age(**changes))
    marks = system.policy.marks(system.machine)
    assert (len(marks), marks[0], marks[-1]) == (101, 0, math.inf) and (np.diff(marks) > 0).all()


@pytest.mark.parametrize(
    ("behaviour", "pair"),
    [
        # The flag, and then the extra visit, fall exactly on a PM visit.
        (by_age(pm_timing="calendar", life_shape=3), (1000, 1850)),
        (by_age(pm_timing="restart", **SUDDEN), (1200, 1850)),
        (Behaviour(**GAMMA, policy="age", unit_spread=0.3), (0, math.inf)),
    ],
    ids=repr,
)
def test_it_agrees_with_the_simulator(behaviour, pair):
    assert_agrees_with_the_simulator(behaviour, pair)


def test_ages_chosen_for_random_visits_cost_more_on_the_calendar(monkeypatch):
    # A smaller sample than a table of record takes.
    monkeypatch.setattr("xlcbm.analysis.calendar_check.probability_table", lambda one, **_: table_with(one, "rough"))
    check = calendar_check(by_age(life_shape=4), ratios(2, 4))
    assert check.calendar_gap > 0.01 and check.calendar_opportunistic_threshold is None
    best = {"opportunistic_age": check.calendar_opportunistic_age, "intervention_age": check.calendar_intervention_age}
    simulated = simulate(by_age(life_shape=4, pm_timing="calendar"), costs=ratios(2, 4), cycles=50_000, **best)
    assert simulated.cost_rate < 0.99 * check.calendar_cost_rate


def test_the_action_needs_only_the_age():
    actions = [action(current_age=age, **AGES) for age in (1399, 1400, 1800)]
    assert actions == ["run", "replace at the next visit", "schedule an extra visit"]
    assert action(current_age=9e9, opportunistic_age=0, intervention_age="never") == "replace at the next visit"
