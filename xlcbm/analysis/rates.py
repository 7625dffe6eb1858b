"""Cost per running hour, and the one rule for choosing among equal costs."""

import numpy as np

from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, mark_of
from xlcbm.inputs.costs import Costs
from xlcbm.model.arrays import Floats
from xlcbm.model.table import ProbabilityTable

TIE_TOLERANCE = 1e-9
SAVING_DIGITS = 12


def spending(costs: Costs, replacements: Floats | float, extra_visits: Floats, failures: Floats) -> Floats:
    """What these replacements cost, of which some come at an extra visit and some after a failure."""
    travel = costs.travel_cost * (extra_visits + failures)
    return costs.replacement_cost * replacements + travel + costs.breakdown_cost * failures


def cost_rates(table: ProbabilityTable, costs: Costs) -> Floats:
    """Eq. 3 and the cost of monitoring, for each row; infinite where a cycle takes no time."""
    per_cycle = spending(costs, 1.0, table.p_extra, table.p_failure)
    with np.errstate(divide="ignore"):
        return per_cycle / table.cycle_length + _overhead(table, costs)


def cost_error(table: ProbabilityTable, costs: Costs, row: int) -> float:
    """The 95% bound on the sampling error of one row's cost rate, as a fraction of it."""
    if table.row_errors is None:
        return 0.0
    visits, failures, length = table.row_errors[row]
    rate = cost_rates(table, costs)[row]
    # Visits include the failures, so those two errors may add up in full.
    spent = (costs.travel_cost * visits + costs.breakdown_cost * failures) / table.cycle_length[row]
    return float(np.hypot(spent, length * (rate - _overhead(table, costs))) / rate)


def monitoring_rate(costs: Costs, reading_interval: float) -> float:
    return costs.monitoring_cost + (costs.reading_cost / reading_interval if reading_interval else 0.0)


def monitoring_overhead(behaviour: Behaviour, costs: Costs) -> float:
    """What the behaviour's policy pays for monitoring, per running hour."""
    return monitoring_rate(costs, behaviour.reading_interval) if mark_of(behaviour).needs_sensor else 0.0


def _overhead(table: ProbabilityTable, costs: Costs) -> float:
    return monitoring_rate(costs, table.reading_interval) if table.mark.needs_sensor else 0.0


def require_readings(behaviour: Behaviour, costs: Costs) -> None:
    if costs.reading_cost and not behaviour.reading_interval and mark_of(behaviour).needs_sensor:
        raise InputError(
            f"reading_cost is {costs.reading_cost:g} with no reading_interval; "
            "give the time between readings, or a monitoring_cost per running hour."
        )


def cheapest(rates: Floats) -> int:
    """The last index among those within the tie tolerance of the least rate."""
    return int(np.flatnonzero(rates <= rates.min() * (1 + TIE_TOLERANCE))[-1])


def saving(rate: float, benchmark: float) -> float:
    """The fraction saved, rounded so that equal costs give 0 and not a speck below it."""
    return round(1 - rate / benchmark, SAVING_DIGITS) + 0.0


def extra_cost(rate: float, best: float) -> float:
    return 0.0 - saving(rate, best)
