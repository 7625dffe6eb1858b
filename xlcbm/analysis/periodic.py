"""The benchmark: periodic replacement at the best multiple of τ, or run to failure (Eqs. 15-16)."""

from dataclasses import dataclass

import numpy as np

from xlcbm.analysis.rates import cheapest
from xlcbm.analysis.tables import schedule
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class PmBenchmark:
    """The best policy without monitoring, and the candidates that it was chosen from."""

    pm_best_interval: float | None
    """None where running to failure is cheapest."""
    pm_cost_rate: float
    run_to_failure_cost_rate: float
    intervals: Floats
    cost_rates: Floats
    """The cost per running hour of replacing at each of `intervals`."""


def pm_benchmark(behaviour: Behaviour, costs: Costs) -> PmBenchmark:
    """Minimise (C_O + C_F M(kτ)) / kτ over k, against C_F / mean life. A tie goes to the longer interval."""
    candidates = schedule(behaviour)
    failure_cost = costs.replacement_cost + costs.travel_cost + costs.breakdown_cost
    periodic = (costs.replacement_cost + failure_cost * candidates.failures) / candidates.interval
    rates = np.append(periodic, failure_cost / candidates.mean_life)
    best = cheapest(rates)
    interval = float(candidates.interval[best]) if best < len(periodic) else None
    return PmBenchmark(interval, float(rates[best]), float(rates[-1]), candidates.interval.copy(), periodic)
