"""The cheapest pair of thresholds (Eq. 3), and the cost of any other pair."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from xlcbm.analysis.business_case import BusinessCase, Result, with_business_case
from xlcbm.analysis.pair import policy_pair
from xlcbm.analysis.periodic import pm_benchmark
from xlcbm.analysis.rates import cheapest, cost_rates, extra_cost, require_readings, saving
from xlcbm.analysis.tables import is_sampled, probability_table, reporting, single_row, table_with
from xlcbm.inputs.behaviour import Behaviour, timing_of
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.practice import IN_HOURS, practice_from
from xlcbm.model.marks import HORIZON, THRESHOLD, OnePair, SingleTimes
from xlcbm.model.table import ProbabilityTable, mark_places, threshold_grid
from xlcbm.progress import Progress, silent
from xlcbm.results import brief

INTERVENTION_ONLY = np.flatnonzero(np.equal(*threshold_grid()))
"""The rows with ξ = ε (Section 4.1)."""
OPPORTUNISTIC_ONLY = np.flatnonzero(threshold_grid()[1] == 1)
"""The rows with ε = 1 (Section 4.2)."""
_LIKELY = 1.02
"""Within this ratio of the least cost of a rough sample, a pair may be the cheapest."""


@dataclass(frozen=True, repr=False)
class Evaluation(BusinessCase, OnePair):
    """One pair of thresholds: how its cycles end, what it costs, and what it saves over PM."""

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
    _: KW_ONLY
    forecast_weight: float | None = None
    """Given or chosen; None under the level policy."""
    sampled: bool = False
    sampling_error: float = 0.0
    """The half-width of the 95% confidence interval of the table's least sure probability."""

    def __repr__(self) -> str:
        return brief(self, *self.mark.names, "cost_rate", "saving", "saving_over_current", "payback_years")


@dataclass(frozen=True, repr=False)
class Optimum(SingleTimes, Evaluation):
    """The cheapest pair, and the best that either threshold can do alone."""

    intervention_only_threshold: float | None
    intervention_only_cost_rate: float
    intervention_only_extra_cost: float
    opportunistic_only_threshold: float | None
    opportunistic_only_cost_rate: float
    opportunistic_only_extra_cost: float


def optimise(
    behaviour: Behaviour,
    costs: Costs,
    *,
    current_interval: float | str | None = None,
    sensor_price: float | None = None,
    hours_per_year: float | None = None,
    fleet_size: float | None = None,
    progress: Progress = silent,
) -> Optimum:
    """Find the two thresholds with the least long-run cost.

    Thresholds are whole percents, and horizons those of the table. Among pairs within 1e-9 (relative) of the least
    cost, it takes the latest intervention, and then the latest opportunistic replacement.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    current_interval
        How often the component is replaced today: a multiple of the PM interval, or "never".
    sensor_price
        The price of fitting one sensor.
    hours_per_year
        How long one component runs in a year; 8760 if left out.
    fleet_size
        How many are in service; 1 if left out. With any of these four, the result holds its business case.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    The pair, how its cycles end, its saving over periodic replacement, and the best of either threshold alone.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.optimise(pump, costs)
    Optimum(opportunistic_threshold=0.65, intervention_threshold=0.77, cost_rate=0.22681, saving=0.48056)
    >>> round(xlcbm.optimise(pump, costs, current_interval=3000, sensor_price=500).payback_years, 2)
    0.27
    """
    require_readings(behaviour, costs)
    table = probability_table(behaviour, progress=progress)
    rates = cost_rates(table, costs)
    best = cheapest(rates)
    alone: dict[str, Any] = {}
    for policy, rows in (
        ("intervention_only", INTERVENTION_ONLY),
        ("opportunistic_only", OPPORTUNISTIC_ONLY),
    ):
        row = rows[cheapest(rates[rows])]
        alone |= table.mark.named(policy, float(table.pair_columns[0][row]))
        alone[f"{policy}_cost_rate"] = float(rates[row])
        # Two tied pairs may differ by a speck in either direction.
        alone[f"{policy}_extra_cost"] = max(extra_cost(float(rates[row]), float(rates[best])), 0.0)
    found = Optimum(**vars(_against_pm(behaviour, costs, table, best, float(rates[best]))), **alone)
    return _with_practice(found, behaviour, costs, current_interval, sensor_price, hours_per_year, fleet_size)


def cheapest_pair(behaviour: Behaviour, costs: Costs) -> Evaluation:
    """`optimise`'s pair, sooner: a sample has the same paths whatever the marks, so only the likely ones are raced."""
    require_readings(behaviour, costs)
    if not is_sampled(behaviour) or timing_of(behaviour).keeps_phase:
        return optimise(behaviour, costs)
    rough = cost_rates(table_with(behaviour, "rough"), costs)
    table = table_with(behaviour, "full", mark_places(rough <= rough.min() * _LIKELY))
    rates = cost_rates(table, costs)
    best = cheapest(rates)
    return _against_pm(behaviour, costs, table, best, float(rates[best]))


def evaluate(
    behaviour: Behaviour,
    costs: Costs,
    opportunistic_threshold: float | None = None,
    intervention_threshold: float | None = None,
    *,
    opportunistic_horizon: float | str | None = None,
    intervention_horizon: float | str | None = None,
    current_interval: float | str | None = None,
    sensor_price: float | None = None,
    hours_per_year: float | None = None,
    fleet_size: float | None = None,
    progress: Progress = silent,
    **marks: float | str | None,
) -> Evaluation:
    """Find the long-run cost of any pair of thresholds, whole percents or not.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    opportunistic_threshold
        Past this fraction of the failure level, replace at the next visit.
    intervention_threshold
        Past this one, book an extra visit.
    opportunistic_horizon
        In place of the thresholds, under the remaining-life policy: hours, "from new" or "never".
    intervention_horizon
        The same for the extra visit.
    current_interval
        How often the component is replaced today: a multiple of the PM interval, or "never".
    sensor_price
        The price of fitting one sensor.
    hours_per_year
        How long one component runs in a year; 8760 if left out.
    fleet_size
        How many are in service; 1 if left out. With any of these four, the result holds its business case.
    progress
        Called with the step in hand, the units done and the units in all.
    **marks
        The two marks of any other policy, by name: `opportunistic_age` and `intervention_age`.

    Returns
    -------
    How its cycles end, what it costs, and what it saves over periodic replacement.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> xlcbm.evaluate(pump, costs, 0.6, 0.8)
    Evaluation(opportunistic_threshold=0.6, intervention_threshold=0.8, cost_rate=0.23084, saving=0.47132)
    """
    require_readings(behaviour, costs)
    marks |= zip(THRESHOLD.names, (opportunistic_threshold, intervention_threshold), strict=True)
    marks |= zip(HORIZON.names, (opportunistic_horizon, intervention_horizon), strict=True)
    with reporting(progress):
        table = single_row(behaviour, *policy_pair(behaviour, marks))
    found = _against_pm(behaviour, costs, table, 0, float(cost_rates(table, costs)[0]))
    return _with_practice(found, behaviour, costs, current_interval, sensor_price, hours_per_year, fleet_size)


def _with_practice(found: Result, behaviour: Behaviour, costs: Costs, *values: object) -> Result:
    """`values` are those of `IN_HOURS`, in its order."""
    given = {item.name: item.check(value) for item, value in zip(IN_HOURS, values, strict=True) if value is not None}
    return with_business_case(found, behaviour, costs, practice_from(given)) if given else found


def _against_pm(behaviour: Behaviour, costs: Costs, table: ProbabilityTable, row: int, rate: float) -> Evaluation:
    periodic = pm_benchmark(behaviour, costs)
    return Evaluation(
        **table.pair(row) | table.row(row),
        forecast_weight=table.forecast_weight,
        sampled=table.sampled,
        sampling_error=table.sampling_error,
        cost_rate=rate,
        pm_best_interval=periodic.pm_best_interval,
        pm_cost_rate=periodic.pm_cost_rate,
        run_to_failure_cost_rate=periodic.run_to_failure_cost_rate,
        saving=saving(rate, periodic.pm_cost_rate),
    )
