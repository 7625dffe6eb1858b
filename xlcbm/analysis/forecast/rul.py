"""The remaining life of a single component."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from xlcbm.analysis.action import HIGHEST_FRACTION, optional_sensor
from xlcbm.analysis.fitting.columns import column, require, require_times
from xlcbm.analysis.forecast.histories import Histories, own_error
from xlcbm.analysis.forecast.remaining_lives import remaining_lives
from xlcbm.analysis.forecast.scenarios import Scenario
from xlcbm.analysis.system import remaining_life_policy, system_of
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.field import CONFIDENCE
from xlcbm.results import brief


@dataclass(frozen=True, repr=False)
class RemainingLife:
    """From the last reading to failure, if nothing is done: the median, and an interval."""

    remaining_life: float
    remaining_life_lower: float
    remaining_life_upper: float
    p_failure_before_pm: float
    rule_forecast: float

    def __repr__(self) -> str:
        return brief(self, "remaining_life", "remaining_life_lower", "remaining_life_upper")


def remaining_life(
    behaviour: Behaviour,
    age: ArrayLike,
    current_level: ArrayLike,
    failure_level: float | None = None,
    new_level: float | None = None,
    confidence: float = 0.95,
) -> RemainingLife:
    """Forecast the remaining useful life of one component, if nothing is done.

    Parameters
    ----------
    behaviour
        The component, its monitoring and its machine.
    age
        Running hours at one reading, or a list of those at all of the component's readings.
    current_level
        The reading or readings: fractions of the failure level or, with `failure_level`, the sensor's own.
    failure_level
        The sensor's reading at failure.
    new_level
        Its reading when new.
    confidence
        The confidence level of the intervals.

    Returns
    -------
    The median time from the last reading to failure, with its interval.

    Examples
    --------
    >>> import xlcbm
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> pump = xlcbm.Behaviour(life_scale=2000, life_shape=1.5, **machine)
    >>> xlcbm.remaining_life(pump, age=1500, current_level=0.6)
    RemainingLife(remaining_life=1000, remaining_life_lower=1000, remaining_life_upper=1000)
    """
    ages = column("age", np.atleast_1d(age))
    read = levels = column("current_level", np.atleast_1d(current_level), len(ages))
    require_times("age", ages, None)
    if not len(ages) or len(np.unique(ages)) < len(ages):
        raise InputError("age must hold at least one time, and no time twice.")
    if sensor := optional_sensor(failure_level, new_level):
        levels = (levels - sensor.new_level) / sensor.span
    allowed = "between new_level and failure_level, or near them" if sensor else "a fraction, such as 0.7 or 70%"
    require(np.abs(levels - 0.5) <= HIGHEST_FRACTION - 0.5, "current_level", read, allowed, None)

    order, system = np.argsort(ages), system_of(behaviour)
    columns = np.zeros(len(ages), np.intp), ages[order], levels[order]
    history = Histories(*columns, 0.0, np.ones(len(ages)), behaviour.reading_offset)
    history = replace(history, error=behaviour.reading_error or own_error(history, system.wear))
    left = remaining_lives(history, [Scenario(system.wear)], system, CONFIDENCE.number(confidence))
    lower, median, upper = left.quantiles[0].tolist()
    by_rule = float(remaining_life_policy(behaviour).remaining_life(history.level[0], history.age[0]))
    return RemainingLife(median, lower, upper, float(left.p_failure_before_pm[0]), by_rule)
