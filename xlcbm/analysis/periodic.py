"""The benchmark: periodic replacement at the best multiple of τ, or run to failure (Eqs. 15-16)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcbm.analysis.rates import cheapest
from xlcbm.analysis.tables import life_of, schedule
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.model.arrays import Floats
from xlcbm.model.renewal import renewal_function
from xlcbm.results import brief, frame


@dataclass(frozen=True, eq=False, repr=False)
class PmBenchmark:
    """The best policy without monitoring, and the candidates that it was chosen from."""

    pm_best_interval: float | None
    """None where running to failure is cheapest."""
    pm_cost_rate: float
    run_to_failure_cost_rate: float
    intervals: Floats
    cost_rates: Floats
    """The cost per running hour of replacing at each of `intervals`."""

    def __repr__(self) -> str:
        return brief(self, pm_best_interval=self.pm_best_interval or "run to failure", pm_cost_rate=self.pm_cost_rate)

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each interval."""
        return frame({"interval": self.intervals, "cost_rate": self.cost_rates})


def pm_benchmark(behaviour: Behaviour, costs: Costs) -> PmBenchmark:
    """Find the best periodic (block) replacement, or run to failure.

    It minimises (C_O + C_F M(kτ)) / kτ over k, against C_F / mean life. A tie goes to the longer interval.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.

    Returns
    -------
    The best interval, and the cost of each that was tried.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.pm_benchmark(pump, costs)
    PmBenchmark(pm_best_interval=2000, pm_cost_rate=0.43663)
    """
    candidates = schedule(behaviour)
    periodic = _block_rates(costs, candidates.interval, candidates.failures)
    rates = np.append(periodic, _failure_cost(costs) / candidates.mean_life)
    best = cheapest(rates)
    interval = float(candidates.interval[best]) if best < len(periodic) else None
    return PmBenchmark(interval, float(rates[best]), float(rates[-1]), candidates.interval.copy(), periodic)


def periodic_cost_rate(behaviour: Behaviour, costs: Costs, interval: float) -> float:
    """Eq. 15 at one interval, which is infinite for running to failure."""
    if interval == math.inf:
        return _failure_cost(costs) / schedule(behaviour).mean_life
    return float(_block_rates(costs, np.array(interval), np.array(expected_failures(behaviour, interval))))


def expected_failures(behaviour: Behaviour, interval: float) -> float:
    """Eq. 16 at one interval."""
    candidates = schedule(behaviour)
    # The schedule's own figure where it has one, so that the best interval costs what the benchmark does.
    listed = candidates.failures[np.isclose(candidates.interval, interval, rtol=1e-9, atol=0.0)]
    return float((listed if len(listed) else renewal_function(life_of(behaviour), np.array([interval])))[0])


def _failure_cost(costs: Costs) -> float:
    return costs.replacement_cost + costs.travel_cost + costs.breakdown_cost


def _block_rates(costs: Costs, intervals: Floats, failures: Floats) -> Floats:
    return (costs.replacement_cost + _failure_cost(costs) * failures) / intervals
