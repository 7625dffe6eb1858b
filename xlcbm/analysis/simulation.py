"""A Monte Carlo simulation of the policy itself: clocks and events, and none of the table's formulas.

A fleet of independent machines runs side by side. Under `calendar` timing the cycles of one machine depend on
each other, so confidence intervals come from the spread between machines.
"""

from dataclasses import dataclass

import numpy as np

from xlcbm.analysis.pair import policy_pair
from xlcbm.analysis.rates import cost_rates, monitoring_overhead, require_readings, spending
from xlcbm.analysis.system import system_of
from xlcbm.analysis.tables import single_row
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, degradation_of
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.sampling import CYCLES, DEFAULT_CYCLES, DEFAULT_SEED, SEED
from xlcbm.model.arrays import Floats
from xlcbm.model.marks import HORIZON, THRESHOLD, OnePair
from xlcbm.model.race import Moments, first_visits, play_race
from xlcbm.model.simulated_ages import draw_ages
from xlcbm.model.system import System
from xlcbm.progress import Progress, silent
from xlcbm.results import brief

MACHINES = 200
_STUDENT = 1.9720
"""The 97.5% point of Student's t with MACHINES - 1 degrees of freedom."""
_UNSEEN = 3.69
"""The same confidence allows this many events where none was seen."""
_ROUNDS_AT_ONCE = 128
_LEAST_WARM_UP = 256
_MOST_INTERVALS = 1e9

PROBABILITIES = ("p_pm", "p_cm", "p_extra", "p_failure")
LABELS = {
    "p_pm": "At a PM visit",
    "p_cm": "At a CM visit",
    "p_extra": "At an extra visit",
    "p_failure": "By failure",
    "cycle_length": "Cycle length, hours",
    "cost_rate": "Cost per running hour",
}
"""Each estimate in plain words."""


@dataclass(frozen=True, repr=False)
class Simulation(OnePair):
    """What the simulated cycles gave. `_low` and `_high` bound a 95% confidence interval."""

    cycles: int
    seed: int
    p_pm: float
    p_pm_low: float
    p_pm_high: float
    p_cm: float
    p_cm_low: float
    p_cm_high: float
    p_extra: float
    p_extra_low: float
    p_extra_high: float
    p_failure: float
    p_failure_low: float
    p_failure_high: float
    cycle_length: float
    cycle_length_low: float
    cycle_length_high: float
    cost_rate: float | None = None
    """None, like its bounds, where no costs were given."""
    cost_rate_low: float | None = None
    cost_rate_high: float | None = None
    forecast_weight: float | None = None

    def __repr__(self) -> str:
        return brief(self, *self.mark.names, "cycles", "p_failure", "cycle_length", "cost_rate")

    def interval(self, name: str) -> tuple[float, float, float]:
        """An estimate by its name, and its two bounds."""
        return getattr(self, name), getattr(self, f"{name}_low"), getattr(self, f"{name}_high")


def simulate(
    behaviour: Behaviour,
    opportunistic_threshold: float | None = None,
    intervention_threshold: float | None = None,
    *,
    opportunistic_horizon: float | str | None = None,
    intervention_horizon: float | str | None = None,
    costs: Costs | None = None,
    cycles: int = DEFAULT_CYCLES,
    seed: int = DEFAULT_SEED,
    progress: Progress = silent,
    **marks: float | str | None,
) -> Simulation:
    """Play out a pair of thresholds cycle by cycle, with none of the table's formulas.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    opportunistic_threshold
        Past this fraction of the failure level, replace at the next visit.
    intervention_threshold
        Past this one, book an extra visit.
    opportunistic_horizon
        In place of the thresholds, under the remaining-life policy: hours, "from new" or "never".
    intervention_horizon
        The same for the extra visit.
    costs
        With these, the cost rate is estimated too.
    cycles
        How many replacements. Memory does not grow with them.
    seed
        The same seed gives the same result.
    progress
        Called with the step in hand, the units done and the units in all.
    **marks
        The two marks of any other policy, by name: `opportunistic_age` and `intervention_age`.

    Returns
    -------
    Each estimate with its 95% confidence interval.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> round(xlcbm.simulate(pump, 0.6, 0.8, cycles=200_000).p_pm, 2)
    0.42
    """
    marks |= zip(THRESHOLD.names, (opportunistic_threshold, intervention_threshold), strict=True)
    marks |= zip(HORIZON.names, (opportunistic_horizon, intervention_horizon), strict=True)
    pair = policy_pair(behaviour, marks)
    if costs:
        require_readings(behaviour, costs)
    cycles, seed = CYCLES.integer(cycles), SEED.integer(seed)
    intervals = degradation_of(behaviour).implied_life.mean / behaviour.pm_interval
    if intervals > _MOST_INTERVALS:
        raise InputError(
            f"pm_interval is {behaviour.pm_interval:g}, and a life lasts {intervals:.3g} of them; "
            f"a simulation keeps its place among at most {_MOST_INTERVALS:g}."
        )
    system = system_of(behaviour)
    fleet = _Fleet(system, pair, seed)
    if system.timing.keeps_phase:
        # The machines must forget where on the calendar they were put.
        warm_up = max(_LEAST_WARM_UP, min(cycles // MACHINES // 10, 20 * _LEAST_WARM_UP))
        for _ in range(warm_up // _ROUNDS_AT_ONCE):
            progress("Simulating cycles", 0, cycles)
            fleet.run(_ROUNDS_AT_ONCE)

    totals = np.zeros((5, MACHINES))
    for done in range(0, cycles, _ROUNDS_AT_ONCE * MACHINES):
        progress("Simulating cycles", done, cycles)
        count = min(cycles - done, _ROUNDS_AT_ONCE * MACHINES)
        records = fleet.run(-(-count // MACHINES))
        records.reshape(5, -1)[:, count:] = 0.0
        totals += records.sum(axis=1)
    progress("Simulating cycles", cycles, cycles)
    found = system.policy.mark.named_pair(*pair) | _estimates(totals, behaviour, costs)
    return Simulation(cycles=cycles, seed=seed, forecast_weight=system.forecast_weight, **found)


def computed_beside(behaviour: Behaviour, simulation: Simulation, costs: Costs | None) -> dict[str, float | None]:
    """The table's value for each estimate; None for the cost rate where there are no costs."""
    table = single_row(behaviour, *simulation.pair)
    values = table.row(0) | ({"cost_rate": float(cost_rates(table, costs)[0])} if costs else {})
    return {name: values.get(name) for name in LABELS}


class _Fleet:
    """The machines, and the time to each one's next PM visit."""

    def __init__(self, system: System, pair: tuple[float, float], seed: int) -> None:
        self._system, self._pair = system, pair
        self._random = np.random.default_rng(seed)
        self._due = first_visits(self._random, system, MACHINES)

    def run(self, rounds: int) -> Floats:
        """Round × machine: a 1 for the way in which each cycle ended, as in `Endings`, and then its length."""
        ages = draw_ages(self._system, self._pair, rounds * MACHINES, self._random).reshape(3, rounds, MACHINES)
        endings, self._due = play_race(self._random, self._system, Moments(*ages), self._due)
        return np.array(endings)


def _estimates(totals: Floats, behaviour: Behaviour, costs: Costs | None) -> dict[str, float]:
    counts, hours = totals[:4], totals[4]
    cycles = counts.sum(axis=0)
    estimates = _ratio("cycle_length", hours, cycles, hours.sum() / cycles.sum())
    for name, count in zip(PROBABILITIES, counts, strict=True):
        estimates |= _ratio(name, count, cycles, 1.0)
        estimates[f"{name}_high"] = min(estimates[f"{name}_high"], 1.0)
    if costs:
        _, _, extra, failure = counts
        spent = spending(costs, cycles, extra, failure)
        spent += monitoring_overhead(behaviour, costs) * hours
        estimates |= _ratio("cost_rate", spent, hours, costs.travel_cost + costs.breakdown_cost)
    return estimates


def _ratio(name: str, above: Floats, below: Floats, event: float) -> dict[str, float]:
    """A ratio of sums over the machines. `event` is what one rare event, which may not have been seen, would add."""
    total = max(float(below.sum()), 1e-300)
    value = float(above.sum()) / total
    error = float(np.std(above - value * below, ddof=1)) * MACHINES**0.5
    margin = max(_STUDENT * error, _UNSEEN * event) / total
    return {name: value, f"{name}_low": max(value - margin, 0.0), f"{name}_high": value + margin}
