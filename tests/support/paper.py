"""The paper's example, from which most tests start."""

from xlcbm import Behaviour, Costs

EXAMPLE = {
    "life_scale": 2000,
    "life_shape": 1.5,
    "pm_interval": 1000,
    "machine_mtbf": 2000,
    "preparation_time": 150,
}
EXAMPLE_COSTS = Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)


def example(**changes):
    return Behaviour(**EXAMPLE | changes)


def ratios(travel, breakdown):
    """Costs in units of the replacement cost: ρ_E and ρ_F."""
    return Costs(replacement_cost=1, travel_cost=travel, breakdown_cost=breakdown)


def flags(values):
    """Inputs as command-line arguments."""
    return [part for name, value in values.items() for part in ("--" + name.replace("_", "-"), str(value))]
