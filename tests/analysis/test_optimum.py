from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.paper import EXAMPLE_COSTS, example, ratios
from tests.support.strategies import behaviours, costs
from xlcbm import InputError, evaluate, optimise, pm_benchmark
from xlcbm.analysis.optimum import cheapest_pair
from xlcbm.model.lives import Weibull
from xlcbm.model.renewal import renewal_function


@pytest.mark.parametrize(
    ("travel", "breakdown", "pair", "rate", "interval", "pm_rate", "saving"),
    [
        (0.5, 2.5, (0.65, 0.77), 1.13402802e-3, 2000, 2.183156e-3, 0.4806),
        (0.625, 3.125, (0.63, 0.76), 1.24067954e-3, 2000, 2.498748e-3, 0.5035),
        (2, 4, (0.52, 0.78), 1.75403301e-3, 1000, 3.311889e-3, 0.4704),
        (0, 16, (0.56, 0.56), 1.70676699e-3, 1000, 6.614587e-3, 0.7420),
        (1, 1, (0.64, 0.86), 1.11697451e-3, None, 1.661598e-3, 0.3278),
        (0, 0, (1, 1), 5.53866084e-4, None, 5.538661e-4, 0),
    ],
)
def test_reference_optima(travel, breakdown, pair, rate, interval, pm_rate, saving):
    best = optimise(example(), ratios(travel, breakdown))
    assert (best.opportunistic_threshold, best.intervention_threshold) == pair
    assert best.cost_rate == pytest.approx(rate, abs=5e-12)
    assert best.pm_best_interval == interval
    assert best.pm_cost_rate == pytest.approx(pm_rate, rel=1e-6)
    assert best.saving == pytest.approx(saving, abs=5e-5)


def test_reference_one_threshold_policies():
    best = optimise(example(), ratios(2, 4))
    assert (best.intervention_only_threshold, best.opportunistic_only_threshold) == (0.77, 0.49)
    assert best.intervention_only_extra_cost == pytest.approx(0.2041, abs=5e-5)
    assert best.opportunistic_only_extra_cost == pytest.approx(0.1332, abs=5e-5)


def test_a_tie_goes_to_the_highest_intervention_threshold():
    best = optimise(example(), ratios(10, 0))
    assert best.intervention_threshold == 1
    tied = evaluate(example(), ratios(10, 0), best.opportunistic_threshold, 0.92)
    assert tied.cost_rate == pytest.approx(best.cost_rate, rel=1e-9)


@given(behaviours(), costs(), st.sampled_from([1e-6, 1 / 24, 60, 3.6e9]))
def test_a_change_of_time_unit_changes_no_threshold(behaviour, prices, unit):
    times = ("life_scale", "pm_interval", "machine_mtbf", "preparation_time")
    scaled = optimise(replace(behaviour, **{name: getattr(behaviour, name) * unit for name in times}), prices)
    best = optimise(behaviour, prices)
    assert scaled.opportunistic_threshold == best.opportunistic_threshold
    assert scaled.intervention_threshold == best.intervention_threshold
    assert scaled.cost_rate * unit == pytest.approx(best.cost_rate, rel=1e-9)
    assert scaled.pm_cost_rate * unit == pytest.approx(best.pm_cost_rate, rel=1e-6)


@given(behaviours(), costs())
def test_two_thresholds_never_lose_to_one_or_to_none(behaviour, prices):
    best = optimise(behaviour, prices)
    others = (
        best.intervention_only_cost_rate,
        best.opportunistic_only_cost_rate,
        best.run_to_failure_cost_rate,
    )
    assert best.cost_rate <= min(others) * (1 + 1e-9)


@settings(max_examples=40)
@given(behaviours(), costs())
def test_no_multiple_beats_the_pm_benchmark(behaviour, prices):
    life = Weibull(behaviour.life_scale, behaviour.life_shape)
    intervals = behaviour.pm_interval * np.arange(1.0, 200 + 60 * life.mean / behaviour.pm_interval)
    failure = 1 + prices.travel_cost + prices.breakdown_cost
    everything = (1 + failure * renewal_function(life, intervals)) / intervals
    expected = min(everything.min(), failure / life.mean)
    assert pm_benchmark(behaviour, prices).pm_cost_rate == pytest.approx(expected, rel=1e-6)


def test_the_pm_cost_has_several_local_minima():
    result = pm_benchmark(example(life_scale=900, life_shape=20), ratios(5, 20))
    assert result.cost_rates[1] < result.cost_rates[0]
    assert result.pm_cost_rate == min(result.cost_rates.min(), result.run_to_failure_cost_rate)
    assert np.count_nonzero(np.diff(np.sign(np.diff(result.cost_rates))) > 0) > 1


@pytest.mark.parametrize("shape", [0.5, 1])
def test_pm_cannot_help_without_wear_out(shape):
    assert pm_benchmark(example(life_shape=shape), ratios(10, 1000)).pm_best_interval is None


def test_thresholds_in_the_wrong_order_are_refused():
    with pytest.raises(InputError, match="must not exceed intervention_threshold"):
        evaluate(example(), ratios(1, 1), 0.9, 0.5)


def test_a_cycle_of_no_length_is_refused():
    with pytest.raises(InputError, match="without pause"):
        evaluate(example(preparation_time=0), ratios(1, 1), 0, 0)


def test_the_short_cut_finds_the_same_pair_in_a_sampled_table():
    behaviour = example(reading_interval=168)
    found, best = cheapest_pair(behaviour, EXAMPLE_COSTS), optimise(behaviour, EXAMPLE_COSTS)
    assert found.pair == best.pair and found.cost_rate == pytest.approx(best.cost_rate, rel=1e-6)
