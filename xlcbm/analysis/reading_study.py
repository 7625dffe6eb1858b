"""How often to read the level: the best cost at several intervals, and what monitoring may cost."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from xlcbm.analysis.optimum import Optimum, optimise
from xlcbm.analysis.rates import monitoring_rate
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour, degradation_of, mark_of
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.declaration import Input
from xlcbm.inputs.vocabulary import HOURS
from xlcbm.progress import Progress, silent
from xlcbm.results import Rows, brief

READING_INTERVALS = Input(
    "reading_intervals", "Reading intervals", "The times between readings to compare.", unit=HOURS, low_allowed=True
)
USUAL_COUNT = 6
_ROUND = (1, 2, 5)


@dataclass(frozen=True, repr=False)
class ReadingOption:
    """One way of reading the level, at its own best pair."""

    reading_interval: float
    """0 stands for continuous monitoring, which has no random error and no readings to pay for."""
    best: Optimum
    """Its `cost_rate` includes the costs of monitoring, and its `pm_cost_rate` is that of no monitoring at all."""
    most_monitoring_cost: float
    """Per running hour, readings included. Above this, periodic replacement is cheaper."""
    most_reading_cost: float | None
    """For each reading, once `monitoring_cost` is paid. None for continuous monitoring."""

    def __repr__(self) -> str:
        return brief(self, "reading_interval", cost_rate=self.best.cost_rate, saving=self.best.saving)


def reading_study(
    behaviour: Behaviour, costs: Costs, reading_intervals: Iterable[float] | None = None, *, progress: Progress = silent
) -> Rows[ReadingOption]:
    """Find the best cost at several reading intervals, and the most that monitoring may cost.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    costs
        What a replacement, a trip and a breakdown cost.
    reading_intervals
        Running hours between readings. Left out, six are chosen to suit the life.
    progress
        Called with the step in hand, the units done and the units in all.

    Returns
    -------
    Continuous monitoring, and then each interval in rising order; a list with `to_frame()`.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> costs = xlcbm.Costs(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> [round(option.best.saving, 2) for option in xlcbm.reading_study(pump, costs, [168])]
    [0.48, 0.42]
    """
    if not mark_of(behaviour).needs_sensor:
        raise InputError(
            f"{READING_INTERVALS.name} does not apply to the {behaviour.policy} policy, which reads nothing."
        )
    chosen = (
        usual_intervals(behaviour) if reading_intervals is None else map(READING_INTERVALS.number, reading_intervals)
    )
    intervals = sorted({0.0, *chosen})
    if len(intervals) == 1:
        raise InputError(f"{READING_INTERVALS.name} must hold at least one number above 0.")
    options = Rows[ReadingOption]()
    for interval in intervals:
        paid = costs if interval else replace(costs, reading_cost=0.0)
        best = optimise(read_every(behaviour, interval), paid, progress=progress)
        most = max(best.pm_cost_rate - best.cost_rate + monitoring_rate(paid, interval), 0.0)
        each = max(most - costs.monitoring_cost, 0.0) * interval if interval else None
        options.append(ReadingOption(interval, best, most, each))
    return options


def read_every(behaviour: Behaviour, interval: float) -> Behaviour:
    return replace(behaviour, reading_interval=interval, reading_error=behaviour.reading_error if interval else 0.0)


def usual_intervals(behaviour: Behaviour) -> list[float]:
    """Round numbers up to about half a mean life. The behaviour's own interval takes the place of the nearest."""
    longest = 0.6 * degradation_of(behaviour).implied_life.mean
    power = math.floor(math.log10(longest))
    steps = [float(f"{digit}e{exponent}") for exponent in range(power - 3, power + 1) for digit in _ROUND]
    intervals = [step for step in steps if step <= longest][-USUAL_COUNT:]
    if own := behaviour.reading_interval:
        intervals.remove(min(intervals, key=lambda step: abs(math.log(step / own))))
        intervals = sorted([*intervals, own])
    return intervals
