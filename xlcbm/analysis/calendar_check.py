"""What thresholds chosen under another PM timing really cost when visits stand on a fixed calendar."""

from dataclasses import dataclass, replace

from xlcbm.analysis.rates import cheapest, cost_rates, extra_cost, require_readings
from xlcbm.analysis.tables import probability_table
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.model.marks import CalendarTimes
from xlcbm.model.timing import CALENDAR
from xlcbm.progress import Progress, silent
from xlcbm.results import brief

WARNING_GAP = 0.01


@dataclass(frozen=True, repr=False)
class CalendarCheck(CalendarTimes):
    """The recommended pair and the best pair, both costed on a fixed PM calendar."""

    calendar_cost_rate: float
    """What the recommended pair costs there."""
    calendar_opportunistic_threshold: float | None
    calendar_intervention_threshold: float | None
    calendar_best_cost_rate: float
    calendar_gap: float
    """The fraction by which the recommended pair costs more than the best one there."""

    def __repr__(self) -> str:
        return brief(self, "calendar_cost_rate", "calendar_best_cost_rate", "calendar_gap")


def calendar_check(behaviour: Behaviour, costs: Costs, *, progress: Progress = silent) -> CalendarCheck:
    """Cost the optimum on a fixed PM calendar, beside the best pair there.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    Both cost rates, and the gap between them.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> round(xlcbm.calendar_check(pump, costs).calendar_gap, 3)
    0.001
    """
    require_readings(behaviour, costs)
    recommended = cheapest(cost_rates(probability_table(behaviour, progress=progress), costs))
    table = probability_table(replace(behaviour, pm_timing=CALENDAR), progress=progress)
    rates = cost_rates(table, costs)
    best = cheapest(rates)
    return CalendarCheck(
        calendar_cost_rate=float(rates[recommended]),
        calendar_best_cost_rate=float(rates.min()),
        calendar_gap=extra_cost(float(rates[recommended]), float(rates.min())),
        **{f"calendar_{name}": value for name, value in table.pair(best).items()},
    )
