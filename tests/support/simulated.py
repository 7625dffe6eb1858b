"""Holding computed values to the simulator."""

from tests.support.paper import ratios
from xlcbm.analysis.simulation import computed_beside, simulate
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.vocabulary import with_examples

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
