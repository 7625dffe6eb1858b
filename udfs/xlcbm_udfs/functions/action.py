"""The action for a component today."""

from dataclasses import replace
from typing import Any

from xlcbm.analysis.action import action
from xlcbm.inputs.behaviour import behaviour_from
from xlcbm.inputs.declaration import Input
from xlcbm.inputs.field import CURRENT_AGE, CURRENT_LEVEL, FAILURE_LEVEL, NEW_LEVEL
from xlcbm.inputs.vocabulary import AGES, HORIZONS, INPUTS, THRESHOLDS
from xlcbm_udfs.declaration import Argument, Example, Function, Rows, Spill, cell_range, scalar
from xlcbm_udfs.input_range import named_values

POSITION = 72

_PAPER = ("life_scale", "life_shape", "pm_interval", "machine_mtbf", "preparation_time")


def _of_one_policy(item: Input) -> Argument:
    """It may be blank, as the Calculator's results of the other policy are, so that one formula serves both."""
    return replace(scalar(item, optional=True), check=lambda value: None if value is None else item.check(value))


def _action(behaviour: Rows | None = None, **arguments: Any) -> Spill:
    if behaviour is not None and arguments.get("opportunistic_horizon") is not None:
        values = named_values(behaviour)
        arguments["behaviour"] = behaviour_from(values, skip_foreign="degradation" in values)
    now = action(**arguments)
    return Spill([[now]], {"action": now})


FUNCTIONS = (
    Function(
        name="CBM_ACTION",
        summary="What to do at today's level: run, replace at the next visit, or schedule an extra visit.",
        arguments=(
            _of_one_policy(CURRENT_LEVEL),
            *map(_of_one_policy, THRESHOLDS),
            scalar(FAILURE_LEVEL, optional=True),
            scalar(NEW_LEVEL, optional=True),
            *(_of_one_policy(item).later() for item in (CURRENT_AGE, *HORIZONS)),
            cell_range(
                "behaviour",
                "With horizons: the behaviour, as two columns of names and values, such as inputs_in_use.",
            ).later(),
            *(_of_one_policy(item).later() for item in AGES),
        ),
        results={"action": '"run", "replace at the next visit" or "schedule an extra visit".'},
        compute=_action,
        examples=(
            Example(
                "A level of 70% lies between the two thresholds.",
                {"current_level": 0.7, "opportunistic_threshold": 0.65, "intervention_threshold": 0.77},
            ),
            Example(
                "In the sensor's own unit: a pad of 4.8 mm, new at 12 mm and worn out at 3 mm.",
                {"current_level": 4.8, "opportunistic_threshold": 0.65, "intervention_threshold": 0.77}
                | {"failure_level": 3, "new_level": 12},
            ),
            Example(
                "By remaining life: 60% worn after 600 hours leaves 400, between the two horizons.",
                {"current_level": 0.6, "current_age": 600, "opportunistic_horizon": 520, "intervention_horizon": 160}
                | {"behaviour": [[name, INPUTS[name].example] for name in _PAPER]},
            ),
        ),
        remarks="It returns one cell, so it can be filled down. A level exactly at a threshold has reached it. "
        "Under the remaining-life policy, leave the thresholds empty and give the age, the horizons and the behaviour. "
        "Under the age policy, give only `current_age` and the last two arguments.",
    ),
)
