"""The cheapest pair of thresholds (Eq. 3), and the cost of any other pair."""

from dataclasses import dataclass

import numpy as np

from xlcbm.analysis.periodic import pm_benchmark
from xlcbm.analysis.rates import cheapest, cost_rates, extra_cost, saving
from xlcbm.analysis.tables import checked_pair, probability_table, require_pause, single_row
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.costs import Costs
from xlcbm.model.table import threshold_grid

INTERVENTION_ONLY = np.flatnonzero(np.equal(*threshold_grid()))
"""The rows with ξ = ε (Section 4.1)."""
OPPORTUNISTIC_ONLY = np.flatnonzero(threshold_grid()[1] == 1)
"""The rows with ε = 1 (Section 4.2)."""


@dataclass(frozen=True)
class Evaluation:
    """One pair of thresholds: how its cycles end, what it costs, and what it saves over PM."""

    opportunistic_threshold: float
    intervention_threshold: float
    p_pm: float
    p_cm: float
    p_extra: float
    p_failure: float
    cycle_length: float
    cost_rate: float
    pm_best_interval: float | None
    """None where running to failure beats every PM interval."""
    pm_cost_rate: float
    run_to_failure_cost_rate: float
    saving: float


@dataclass(frozen=True)
class Optimum(Evaluation):
    """The cheapest pair, and the best that either threshold can do alone."""

    intervention_only_threshold: float
    intervention_only_cost_rate: float
    intervention_only_extra_cost: float
    opportunistic_only_threshold: float
    opportunistic_only_cost_rate: float
    opportunistic_only_extra_cost: float


def optimise(behaviour: Behaviour, costs: Costs) -> Optimum:
    """The cheapest pair of whole percents.

    Among pairs within 1e-9 (relative) of the least cost, it is the one with the highest
    intervention threshold, and then the highest opportunistic threshold.
    """
    table = probability_table(behaviour)
    rates = cost_rates(table, costs)
    best = cheapest(rates)
    alone = {}
    for policy, rows in (
        ("intervention_only", INTERVENTION_ONLY),
        ("opportunistic_only", OPPORTUNISTIC_ONLY),
    ):
        row = rows[cheapest(rates[rows])]
        alone[f"{policy}_threshold"] = float(table.opportunistic_threshold[row])
        alone[f"{policy}_cost_rate"] = float(rates[row])
        # Two tied pairs may differ by a speck in either direction.
        alone[f"{policy}_extra_cost"] = max(extra_cost(float(rates[row]), float(rates[best])), 0.0)
    return Optimum(**vars(_against_pm(behaviour, costs, table.row(best), float(rates[best]))), **alone)


def evaluate(
    behaviour: Behaviour, costs: Costs, opportunistic_threshold: float, intervention_threshold: float
) -> Evaluation:
    """Any pair with 0 ≤ opportunistic ≤ intervention ≤ 1, whole percents or not."""
    first, second = checked_pair(opportunistic_threshold, intervention_threshold)
    require_pause(second, behaviour)
    table = single_row(behaviour, first, second)
    return _against_pm(behaviour, costs, table.row(0), float(cost_rates(table, costs)[0]))


def _against_pm(behaviour: Behaviour, costs: Costs, row: dict[str, float], rate: float) -> Evaluation:
    periodic = pm_benchmark(behaviour, costs)
    return Evaluation(
        **row,
        cost_rate=rate,
        pm_best_interval=periodic.pm_best_interval,
        pm_cost_rate=periodic.pm_cost_rate,
        run_to_failure_cost_rate=periodic.run_to_failure_cost_rate,
        saving=saving(rate, periodic.pm_cost_rate),
    )
