"""Holding computed values to the simulator."""

import numpy as np

from tests.support.paper import ratios
from tests.support.policy_reference import OUTCOMES
from tests.support.real_world import named
from xlcbm.analysis.simulation import computed_beside, simulate
from xlcbm.analysis.system import system_of
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.vocabulary import with_examples
from xlcbm.model.sampled.tally import sampled_outcomes

# Two 95% margins and a bit are 4.5 standard errors, which hundreds of comparisons can be held to.
MARGINS = 2.3


def sample_behaviour(degradation, **changes):
    """Each input of the model at its declared example."""
    return behaviour_from(with_examples({"degradation": degradation} | changes))


def assert_matches_simulation(behaviour, xi, eps, cycles):
    costs = ratios(2, 10)
    result = simulate(behaviour, xi, eps, costs=costs, cycles=cycles)
    for name, computed in computed_beside(behaviour, result, costs).items():
        value, low, high = result.interval(name)
        assert abs(computed - value) <= MARGINS * max(high - value, value - low), (name, xi, eps, computed, value)


def row_of(result):
    return [getattr(result, name) for name in OUTCOMES]


def assert_agrees_with_the_simulator(behaviour, pair, batches=40, cycles=25_000):
    found = sampled_outcomes(system_of(behaviour), np.array(pair, dtype=float), batches)
    simulated = simulate(behaviour, cycles=cycles, **named(behaviour, pair))
    for name, computed in zip(OUTCOMES, [*found.chances[:, 1], found.cycle_length[1]], strict=True):
        value, low, high = simulated.interval(name)
        # Both are estimates: this is about four standard errors of their difference.
        assert abs(computed - value) <= 2.5 * max(high - value, value - low), (name, computed, value)
