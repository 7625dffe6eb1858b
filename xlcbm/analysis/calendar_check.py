"""What thresholds chosen under another PM timing really cost when visits stand on a fixed calendar."""

from dataclasses import dataclass, replace

from xlcbm.analysis.rates import cheapest, cost_rates, extra_cost
from xlcbm.analysis.tables import computable, probability_table
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs

WARNING_GAP = 0.01


@dataclass(frozen=True)
class CalendarCheck:
    """The recommended pair and the best pair, both costed on a fixed PM calendar."""

    calendar_cost_rate: float
    """What the recommended pair costs there."""
    calendar_opportunistic_threshold: float
    calendar_intervention_threshold: float
    calendar_best_cost_rate: float
    calendar_gap: float
    """The fraction by which the recommended pair costs more than the best one there."""


def calendar_check(behaviour: Behaviour, costs: Costs) -> CalendarCheck:
    """Hold the result of `optimise(behaviour, costs)` against the table for `calendar` timing."""
    if not computable(behaviour.degradation, "calendar"):
        raise InputError(
            f"degradation is {behaviour.degradation!r}, which has no table on a fixed calendar; "
            "check a pair of thresholds with xlcbm simulate --pm-timing calendar."
        )
    recommended = cheapest(cost_rates(probability_table(behaviour), costs))
    table = probability_table(replace(behaviour, pm_timing="calendar"))
    rates = cost_rates(table, costs)
    best = cheapest(rates)
    return CalendarCheck(
        float(rates[recommended]),
        float(table.opportunistic_threshold[best]),
        float(table.intervention_threshold[best]),
        float(rates.min()),
        extra_cost(float(rates[recommended]), float(rates.min())),
    )
