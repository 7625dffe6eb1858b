"""Cost against downtime (Section 6): the provider's optimum, the user's, and the pairs between them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlcbm.analysis.periodic import pm_benchmark
from xlcbm.analysis.rates import TIE_TOLERANCE, cheapest, cost_rates, require_readings, saving
from xlcbm.analysis.tables import probability_table
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs, Downtimes, downtime_costs
from xlcbm.inputs.declaration import Input
from xlcbm.model.marks import OnePair
from xlcbm.progress import Progress, silent
from xlcbm.results import Rows, brief

WANTED_SAVING = Input(
    "wanted_downtime_saving",
    "Wanted downtime saving",
    "The least reduction of downtime, against periodic maintenance, that the compromise must reach.",
).between(-1, 1)

DOWNTIME_WEIGHT = 1e-6
"""Between pairs of equal cost, this much regard for downtime picks the one that is not dominated."""
ROW_NUDGE = 1e-13
"""Between pairs equal in both, this picks the last row; over all rows it stays within the tie tolerance."""


@dataclass(frozen=True, repr=False)
class TradeOff(OnePair):
    """A pair of thresholds on both objectives. Each saving is against the best PM interval for that objective."""

    cost_rate: float
    downtime_rate: float
    """Hours of downtime per running hour."""
    saving: float
    downtime_saving: float

    def __repr__(self) -> str:
        return brief(self, *self.mark.names, "saving", "downtime_saving")


class _Objectives:
    def __init__(self, behaviour: Behaviour, costs: Costs, downtimes: Downtimes, progress: Progress) -> None:
        require_readings(behaviour, costs)
        self._table, hours = probability_table(behaviour, progress=progress), downtime_costs(downtimes)
        self.cost, self.downtime = cost_rates(self._table, costs), cost_rates(self._table, hours)
        self._pm_cost = pm_benchmark(behaviour, costs).pm_cost_rate
        self.pm_downtime = pm_benchmark(behaviour, hours).pm_cost_rate
        nudge = 1 + ROW_NUDGE * np.arange(1, len(self.cost) + 1)
        self._score = nudge / self.cost / self.downtime**DOWNTIME_WEIGHT

    def cheapest_of(self, allowed: NDArray[np.bool_]) -> TradeOff:
        return self.scored(int(np.argmax(allowed * self._score)))

    def scored(self, row: int) -> TradeOff:
        cost, downtime = float(self.cost[row]), float(self.downtime[row])
        return TradeOff(
            **self._table.pair(row),
            cost_rate=cost,
            downtime_rate=downtime,
            saving=saving(cost, self._pm_cost),
            downtime_saving=saving(downtime, self.pm_downtime),
        )


def stakeholder_optima(
    behaviour: Behaviour, costs: Costs, downtimes: Downtimes, *, progress: Progress = silent
) -> tuple[TradeOff, TradeOff]:
    """Find the pair with the least cost, and the pair with the least downtime.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    downtimes
        The same three in hours of downtime.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    The service provider's optimum, and the equipment user's.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> hours = xlcbm.Downtimes(replacement_downtime=0.5, extra_downtime=0, breakdown_downtime=8)
    >>> provider, user = xlcbm.stakeholder_optima(pump, costs, hours)
    >>> provider.pair, user.pair
    ((0.65, 0.77), (0.56, 0.56))
    """
    both = _Objectives(behaviour, costs, downtimes, progress)
    return both.scored(cheapest(both.cost)), both.scored(cheapest(both.downtime))


def pareto(behaviour: Behaviour, costs: Costs, downtimes: Downtimes, *, progress: Progress = silent) -> Rows[TradeOff]:
    """Find the pairs that no other beats on both cost and downtime (Figure 10).

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    downtimes
        The same three in hours of downtime.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    A list from least cost to least downtime, with `to_frame()`.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> hours = xlcbm.Downtimes(replacement_downtime=0.5, extra_downtime=0, breakdown_downtime=8)
    >>> xlcbm.pareto(pump, costs, hours)[0].pair
    (0.65, 0.77)
    """
    both = _Objectives(behaviour, costs, downtimes, progress)
    frontier = Rows[TradeOff]()
    allowed = np.isfinite(both.downtime)
    while allowed.any():
        frontier.append(both.cheapest_of(allowed))
        allowed = both.downtime < frontier[-1].downtime_rate * (1 - TIE_TOLERANCE)
    return frontier


def compromise(
    behaviour: Behaviour,
    costs: Costs,
    downtimes: Downtimes,
    wanted_downtime_saving: float,
    *,
    progress: Progress = silent,
) -> TradeOff:
    """Find the cheapest pair that cuts downtime by at least a wanted fraction.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    downtimes
        The same three in hours of downtime.
    wanted_downtime_saving
        Against periodic replacement. One out of reach raises `InputError`.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    That pair, on both objectives.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> hours = xlcbm.Downtimes(replacement_downtime=0.5, extra_downtime=0, breakdown_downtime=8)
    >>> xlcbm.compromise(pump, costs, hours, 0.70).pair
    (0.65, 0.72)
    """
    wanted = WANTED_SAVING.number(wanted_downtime_saving)
    both = _Objectives(behaviour, costs, downtimes, progress)
    allowed = both.downtime <= both.pm_downtime * (1 - wanted) * (1 + TIE_TOLERANCE)
    if not allowed.any():
        most = np.floor(1e4 * saving(float(both.downtime.min()), both.pm_downtime)) / 1e4
        raise InputError(f"{WANTED_SAVING.name} is {wanted:g}; the most that any pair reaches is {most:.4f}.")
    return both.cheapest_of(allowed)
