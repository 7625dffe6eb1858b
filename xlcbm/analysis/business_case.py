"""A policy's cost against today's practice: the saving in a year, and when the sensor is paid for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from xlcbm.analysis.periodic import periodic_cost_rate
from xlcbm.analysis.rates import saving
from xlcbm.inputs.behaviour import Behaviour, mark_of
from xlcbm.inputs.costs import Costs
from xlcbm.inputs.practice import Practice
from xlcbm.model.arrays import Floats
from xlcbm.model.marks import ROLES, mark_in

if TYPE_CHECKING:
    from xlcbm.analysis.optimum import Evaluation

Result = TypeVar("Result", bound="Evaluation")

LEAST_SAVING = 0.0005
"""Less than this shows as 0.0%."""
_FEWEST_PREVENTIVE = 3
_SAME_AGE = 1.1
"""Within this ratio, two replacements were planned for the same age."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BusinessCase:
    """Each result is None without the inputs that it needs."""

    yearly_saving: float | None = None
    """The fleet's, over the best periodic replacement."""
    current_cost_rate: float | None = None
    saving_over_current: float | None = None
    yearly_saving_over_current: float | None = None
    payback_years: float | None = None
    """Also None where the sensor is never paid for, or the policy needs none."""


def business_case(
    behaviour: Behaviour, costs: Costs, practice: Practice, cost_rate: float, pm_cost_rate: float
) -> dict[str, Any]:
    """The results of `BusinessCase` by name. With no current interval, the best periodic one stands for today's."""
    practice.check_against(behaviour.pm_interval)
    year, today = practice.hours_per_year, pm_cost_rate
    found: dict[str, Any] = vars(BusinessCase())

    def yearly(rate: float) -> float | None:
        return None if year is None else saving(cost_rate, rate) * rate * (practice.fleet_size * year)

    found["yearly_saving"] = yearly(pm_cost_rate)
    if practice.current_interval is not None:
        today = found["current_cost_rate"] = periodic_cost_rate(behaviour, costs, practice.current_interval)
        found["saving_over_current"] = saving(cost_rate, today)
        found["yearly_saving_over_current"] = yearly(today)
    if practice.sensor_price is not None and mark_of(behaviour).needs_sensor and year and saving(cost_rate, today) > 0:
        found["payback_years"] = practice.sensor_price / ((today - cost_rate) * year)
    return found


def with_business_case(result: Result, behaviour: Behaviour, costs: Costs, practice: Practice) -> Result:
    return replace(result, **business_case(behaviour, costs, practice, result.cost_rate, result.pm_cost_rate))


def age_wins(results: Mapping[str, Any]) -> bool:
    """Whether the results hold the cost of going by age, and that beats the best periodic replacement."""
    return "age_cost_rate" in results and saving(results["age_cost_rate"], results["pm_cost_rate"]) >= LEAST_SAVING


def unmonitored_cost_rate(results: Mapping[str, Any]) -> float:
    return float(results["age_cost_rate" if age_wins(results) else "pm_cost_rate"])


def pays(results: Mapping[str, Any]) -> bool:
    """Whether a policy beats the best without a sensor by enough to show."""
    return saving(results["cost_rate"], unmonitored_cost_rate(results)) >= LEAST_SAVING


def has_payback(results: Mapping[str, Any]) -> bool:
    """Whether there is a sensor with a price, which may or may not be paid back."""
    return results.get("sensor_price") is not None and mark_in(results, ROLES[0])[0].needs_sensor


def suggested_interval(preventive_ages: Floats, pm_interval: float | None) -> float | None:
    """Today's interval, as the ages at preventive replacement suggest it: a multiple of the PM interval, if known.

    A component that was put in after a failure comes out younger than the interval, and one whose visit was skipped
    comes out older. So it is the age at which most of the replaced components' running time ends.
    """
    ages = np.sort(preventive_ages[preventive_ages > 0])
    first, last = np.searchsorted(ages, ages / _SAME_AGE), np.searchsorted(ages, ages * _SAME_AGE)
    running = np.where(last - first >= _FEWEST_PREVENTIVE, (last - first) * ages, 0.0)
    if not running.any():
        return None
    crowd = int(np.argmax(running))
    usual = float(np.median(ages[first[crowd] : last[crowd]]))
    return max(round(usual / pm_interval), 1) * pm_interval if pm_interval else float(f"{usual:.3g}")
