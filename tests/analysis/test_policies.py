"""The remaining-life policy, the costs of monitoring, and the comparisons."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.support.paper import EXAMPLE, example, ratios
from tests.support.real_world import FORECAST, GAMMA, NOISY, UNEVEN, WANDERING, WEEKLY, WEIGHTED
from xlcbm import (
    Behaviour,
    Downtimes,
    InputError,
    calendar_check,
    compare_policies,
    cost_landscape,
    evaluate,
    optimise,
    pareto,
    probability_table,
    reading_study,
    sensitivity,
    simulate,
)
from xlcbm.analysis import comparisons
from xlcbm.analysis.policies import PolicyComparison
from xlcbm.analysis.rates import cost_error, cost_rates
from xlcbm.analysis.reading_study import usual_intervals
from xlcbm.analysis.system import policy_of, remaining_life_policy, system_of
from xlcbm.model.routes import table_of

COSTS = ratios(0.5, 2.5)
PAID = replace(COSTS, reading_cost=0.0168, monitoring_cost=2e-4)
FORESEEN = example(**FORECAST)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(
    ("inputs", "best"),
    [(EXAMPLE, 7.62e-4), (EXAMPLE | WEEKLY, 8.91e-4), (EXAMPLE | NOISY, 9.60e-4), (UNEVEN, 6.11e-4)],
    ids=["continuous", "weekly", "noisy", "uneven"],
)
def test_the_best_horizons_are_as_good_as_those_of_the_reference_search(inputs, best):
    found = optimise(Behaviour(**inputs | FORECAST), COSTS)
    # That search has steps of 40 hours and one weight, so this one may do a little better.
    assert 0.96 * best < found.cost_rate < 1.01 * best
    assert found.opportunistic_threshold is None and found.pair[0] >= found.pair[1] > 150
    assert (found.forecast_weight > 0) == ("reading_error" in inputs)


@pytest.mark.slow
def test_the_policy_loses_with_too_small_a_weight_and_says_so():
    comparison = compare_policies(Behaviour(**WANDERING | WEIGHTED), COSTS)
    assert [comparison.level.cost_rate, comparison.remaining_life.cost_rate] == pytest.approx(
        [8.56e-4, 8.78e-4], rel=0.005
    )
    assert "loses" in comparison.verdict and not comparison.gain_is_upper_bound
    assert policy_of(Behaviour(**WANDERING | FORECAST)).forecast_weight > 0.1
    assert "about the same" in PolicyComparison(comparison.level, comparison.level, 0.002, False).verdict


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"preparation_time": 0},
        {"preparation_time": 1e6},
        {"life_scale": 3e-4},
        {"life_scale": 1e9},
        {"life_shape": 0.3},
    ],
    ids=str,
)
def test_horizons_are_round_and_fall_from_new_to_never(changes):
    system = system_of(example(**FORECAST | changes))
    horizons = system.policy.marks(system.machine)
    assert len(horizons) == 101 and (horizons[0], horizons[-1]) == (math.inf, 0) and (np.diff(horizons) < 0).all()
    assert all(float(f"{horizon:.3g}") == horizon for horizon in horizons)


def test_the_rule_is_the_cell_formula():
    rule = remaining_life_policy(Behaviour(**GAMMA | WEIGHTED, wear_curvature=2))
    used = math.log(1 + 0.4 * math.expm1(2)) / 2
    left = (1 - used) * (900 + 0.03 * 2062.5) / (used + 0.03)
    assert rule.remaining_life(0.4, 900) == pytest.approx(left)
    assert list(remaining_life_policy(FORESEEN).remaining_life([0, 0, 0.25, 1.2], [0, 5, 500, 500])) == pytest.approx(
        [1805.49, math.inf, 1500, 0], abs=0.01
    )


def test_every_analysis_speaks_in_horizons():
    best, landscape = optimise(FORESEEN, COSTS), cost_landscape(FORESEEN, COSTS)
    assert (
        best.pair == (520, 155)
        and best.opportunistic_only_threshold is None
        and best.opportunistic_only_horizon == 1000
    )
    assert landscape.opportunistic_range[0] < 520 < landscape.opportunistic_range[1]
    assert landscape.intervention_range[0] == 155
    grids = sensitivity(FORESEEN, [0.5], [2.5])
    assert grids.opportunistic_horizon.item() == 520 and np.isnan(grids.opportunistic_threshold.item())
    assert (
        pareto(FORESEEN, COSTS, Downtimes(replacement_downtime=1, extra_downtime=0, breakdown_downtime=9))[0].pair
        == best.pair
    )
    free = optimise(FORESEEN, ratios(0, 0))
    assert free.pair == (0, 0) and free.saving == 0


def test_a_horizon_no_longer_than_the_preparation_comes_too_late():
    assert evaluate(FORESEEN, COSTS, opportunistic_horizon=500, intervention_horizon=150).p_extra == 0


def test_monitoring_costs_add_to_the_policy_alone():
    weekly = example(**WEEKLY)
    free, paid = optimise(weekly, COSTS), optimise(weekly, PAID)
    assert free.cost_rate == pytest.approx(1.255e-3, rel=0.003)
    assert (paid.cost_rate, paid.pm_cost_rate, paid.pair) == (
        pytest.approx(free.cost_rate + 3e-4),
        free.pm_cost_rate,
        free.pair,
    )
    assert sensitivity(weekly, [0.5], [2.5], PAID).saving.item() == paid.saving
    downtimes = Downtimes(replacement_downtime=1, extra_downtime=0, breakdown_downtime=9)
    one, other = (pareto(weekly, costs, downtimes)[-1] for costs in (COSTS, PAID))
    assert (other.cost_rate, other.downtime_rate) == (pytest.approx(one.cost_rate + 3e-4), one.downtime_rate)
    one, other = (simulate(weekly, 0.6, 0.8, costs=costs, cycles=1000).cost_rate for costs in (COSTS, PAID))
    assert other == pytest.approx(one + 3e-4)


@pytest.mark.parametrize("analysis", [optimise, cost_landscape, calendar_check, compare_policies])
def test_a_reading_cost_needs_readings(analysis):
    with pytest.raises(InputError, match=r"reading_cost is 0\.0168 with no reading_interval"):
        analysis(example(), PAID)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reading_error": 0.05}, "reading_error is 0.05 with no reading_interval"),
        ({"forecast_weight": 0.1}, "forecast_weight does not apply to the level policy"),
        ({"wear_curvature": 2}, "wear_curvature does not apply to linear"),
        ({"sudden_mtbf": 0}, "sudden_mtbf is 0"),
        ({"policy": "hunch"}, "policy is 'hunch'"),
    ],
)
def test_a_bad_combination_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        example(**changes)


def test_blanks_and_defaults_are_the_papers_behaviour():
    assert example(unit_spread=0, reading_interval=None, sudden_mtbf="never", policy=" ") == example()


def test_the_most_that_a_reading_may_cost_leaves_no_saving():
    continuous, weekly = reading_study(example(), PAID, [168])
    assert continuous.best.cost_rate == pytest.approx(1.13402802e-3 + 2e-4) and continuous.most_reading_cost is None
    assert continuous.most_monitoring_cost == pytest.approx(2.183156e-3 - 1.13402802e-3, rel=1e-6)
    assert optimise(example(**WEEKLY), replace(PAID, reading_cost=weekly.most_reading_cost)).saving == 0
    assert usual_intervals(example(**WEEKLY)) == [20, 50, 100, 168, 500, 1000]


def test_the_stated_errors_hold_the_true_values_and_are_not_much_wider():
    behaviour, levels = Behaviour(**GAMMA), np.array([0.4, 0.55, 0.7, 0.8, 0.9])
    exact = table_of(system_of(behaviour), levels)
    # Sudden failures that never come only force the sample.
    sampled = table_of(system_of(replace(behaviour, sudden_mtbf=1e20)), levels)
    for costs in (COSTS, ratios(1, 200)):
        misses = np.abs(cost_rates(sampled, costs) / cost_rates(exact, costs) - 1)
        assert 0.1 < (misses / [cost_error(sampled, costs, row) for row in range(len(exact))]).max() < 1.5
    assert cost_error(exact, COSTS, 3) == 0


def test_a_front_holds_the_best_at_any_costs():
    random = np.random.default_rng(2)
    for table in (probability_table(example()), probability_table(FORESEEN)):
        front = comparisons.front(table)
        assert len(front) == comparisons.FRONT_ROWS
        for costs in (ratios(*row) for row in 10 ** random.uniform([-2, -1], [2, 3], (60, 2))):
            assert cost_rates(front, costs).min() == pytest.approx(cost_rates(table, costs).min(), rel=0.003)


def test_the_quick_comparisons_are_near_the_full_ones():
    fronts = comparisons.reading_fronts(example(reading_interval=200))
    assert [front.reading_interval for front in fronts] == [0, 20, 50, 100, 200, 500, 1000]
    rough = cost_rates(comparisons.reading_fronts(example())[4], COSTS).min()
    assert rough == pytest.approx(cost_rates(fronts[4], COSTS).min(), rel=0.003)
    assert cost_rates(comparisons.other_policy_front(example()), COSTS).min() == pytest.approx(7.599e-4, rel=0.001)
