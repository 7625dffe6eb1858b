"""What to do with a component today, given its level and thresholds, its level, age and horizons, or its age alone."""

from dataclasses import dataclass

import numpy as np

from xlcbm.analysis.pair import checked_pair, given_marks
from xlcbm.analysis.system import policy_of, under_policy
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.field import CURRENT_AGE, CURRENT_LEVEL, FAILURE_LEVEL, NEW_LEVEL
from xlcbm.model.marks import AGE, HORIZON, MARKS, THRESHOLD
from xlcbm.model.policy import POLICIES
from xlcbm.model.policy.base import LEVEL_DIGITS

RUN, NEXT_VISIT, EXTRA_VISIT = "run", "replace at the next visit", "schedule an extra visit"
ACTIONS = (RUN, NEXT_VISIT, EXTRA_VISIT)
"""By the number of marks that a reading has reached."""
HIGHEST_FRACTION = 1.5
"""A larger fraction is far likelier to be a percentage or a sensor's reading."""
LOWEST_FRACTION = 1 - HIGHEST_FRACTION
"""A reading further from failure than this cannot be right."""


@dataclass(frozen=True)
class Sensor:
    """The readings of a new and of a failed component, which the model calls 0 and 1."""

    new_level: float
    failure_level: float

    @property
    def span(self) -> float:
        return self.failure_level - self.new_level

    def level(self, fraction: float) -> float:
        return float(f"{self.new_level + fraction * self.span:.15g}")

    def threshold_levels(self, opportunistic: float | None, intervention: float | None) -> dict[str, float | None]:
        """None under a policy that has no thresholds."""
        fractions = {"opportunistic_level": opportunistic, "intervention_level": intervention}
        return {name: None if fraction is None else self.level(fraction) for name, fraction in fractions.items()}


def checked_sensor(failure_level: object, new_level: object = None) -> Sensor:
    sensor = Sensor(NEW_LEVEL.number(0 if new_level is None else new_level), FAILURE_LEVEL.number(failure_level))
    if sensor.span == 0:
        raise InputError(f"failure_level is {sensor.failure_level:g}; it must differ from new_level.")
    return sensor


def optional_sensor(failure_level: object, new_level: object) -> Sensor | None:
    return None if failure_level is None and new_level is None else checked_sensor(failure_level, new_level)


def action(
    current_level: float | None = None,
    opportunistic_threshold: float | None = None,
    intervention_threshold: float | None = None,
    failure_level: float | None = None,
    new_level: float | None = None,
    *,
    current_age: float | None = None,
    opportunistic_horizon: float | str | None = None,
    intervention_horizon: float | str | None = None,
    behaviour: Behaviour | None = None,
    **marks: float | str | None,
) -> str:
    """Say what to do with a component today. A value exactly at a threshold or horizon has reached it.

    Parameters
    ----------
    current_level
        A fraction of the failure level or, with `failure_level`, the sensor's own reading. Ages need none.
    opportunistic_threshold
        Past this fraction of the failure level, replace at the next visit.
    intervention_threshold
        Past this one, book an extra visit.
    failure_level
        The sensor's reading at failure.
    new_level
        Its reading when new.
    current_age
        Running hours since new, for a policy that looks at more than the level.
    opportunistic_horizon
        In place of the thresholds, under the remaining-life policy: hours, "from new" or "never".
    intervention_horizon
        The same for the extra visit.
    behaviour
        For such a policy: the behaviour that it was made for.
    **marks
        The two marks of any other policy, by name: `opportunistic_age` and `intervention_age`.

    Returns
    -------
    "run", "replace at the next visit" or "schedule an extra visit".

    Examples
    --------
    >>> import xlcbm
    >>> xlcbm.action(0.7, 0.65, 0.77)
    'replace at the next visit'
    """
    marks |= zip(THRESHOLD.names, (opportunistic_threshold, intervention_threshold), strict=True)
    marks |= zip(HORIZON.names, (opportunistic_horizon, intervention_horizon), strict=True)
    given = given_marks(marks)
    kind, *others = [kind for kind in MARKS if given.keys() & kind.names] or [THRESHOLD]
    if others:
        raise InputError(
            f"Both {kind.name}s and {others[0].name}s are given; leave out the two that the policy does not use."
        )
    pair = checked_pair(kind, given)
    if kind == AGE:
        failed = current_level is not None and level_fraction(current_level, failure_level, new_level) >= 1
        return EXTRA_VISIT if failed else ACTIONS[sum(CURRENT_AGE.number(current_age) >= age for age in pair)]
    level = level_fraction(current_level, failure_level, new_level)
    if behaviour is None and kind != THRESHOLD:
        raise InputError(f"The {kind.name}s need the behaviour's inputs, from which the remaining life is forecast.")
    if behaviour is None:
        return ACTIONS[sum(round(level, LEVEL_DIGITS) >= threshold for threshold in pair)]
    # The marks decide the policy, so that one behaviour serves for a pair of either kind.
    name = next(name for name in (behaviour.policy, *POLICIES) if POLICIES[name].mark == kind)
    policy = policy_of(under_policy(behaviour, name))
    age = 0.0 if policy.level_only else CURRENT_AGE.number(current_age)
    return ACTIONS[policy.marks_reached(pair, np.array([level]), np.array([age]))[0]]


def level_fraction(current_level: object, failure_level: object = None, new_level: object = None) -> float:
    reading, sensor = CURRENT_LEVEL.number(current_level), optional_sensor(failure_level, new_level)
    level = reading
    if sensor:
        level = max((level - sensor.new_level) / sensor.span, 0.0)
        if new_level is None and level > HIGHEST_FRACTION:
            raise InputError(
                f"current_level is {reading:g}, far past failure_level; give new_level, since readings may fall."
            )
    elif not 0 <= level <= HIGHEST_FRACTION:
        raise InputError(
            f"current_level is {level:g}; without a failure_level it must be a fraction "
            f"from 0 to {HIGHEST_FRACTION:g}, such as 0.7 or 70%."
        )
    return level
