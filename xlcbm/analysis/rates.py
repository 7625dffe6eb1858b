"""Cost per running hour, and the one rule for choosing among equal costs."""

import numpy as np

from xlcbm.inputs.costs import Costs
from xlcbm.model.arrays import Floats
from xlcbm.model.table import ProbabilityTable

TIE_TOLERANCE = 1e-9
SAVING_DIGITS = 12


def cost_rates(table: ProbabilityTable, costs: Costs) -> Floats:
    """Eq. 3 for each row; infinite where a cycle takes no time."""
    per_cycle = (
        costs.replacement_cost
        + costs.travel_cost * (table.p_extra + table.p_failure)
        + costs.breakdown_cost * table.p_failure
    )
    with np.errstate(divide="ignore"):
        return per_cycle / table.cycle_length


def cheapest(rates: Floats) -> int:
    """The last index among those within the tie tolerance of the least rate."""
    return int(np.flatnonzero(rates <= rates.min() * (1 + TIE_TOLERANCE))[-1])


def saving(rate: float, benchmark: float) -> float:
    """The fraction saved, rounded so that equal costs give 0 and not a speck below it."""
    return round(1 - rate / benchmark, SAVING_DIGITS) + 0.0


def extra_cost(rate: float, best: float) -> float:
    return 0.0 - saving(rate, best)
