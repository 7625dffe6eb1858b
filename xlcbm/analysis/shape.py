"""The shape of the wear, where only lives are known. They say nothing of it, so it is given, or taken to be linear."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlcbm.errors import InputError
from xlcbm.inputs.vocabulary import INPUTS, model_inputs
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.policy import LEVEL, POLICIES

SHAPE = (
    replace(
        INPUTS["degradation"],
        help="How the level climbs over a life. Until that is known, thresholds are shares of the life.",
        choices=tuple(name for name in DEGRADATIONS if "life" in model_inputs(name)),
    ),
    INPUTS["curvature"],
    INPUTS["wear_curve"],
)
SHAPE_UNKNOWN = (
    "Lives say nothing of how the readings climb, so wear is taken to be linear, and the thresholds are shares of the "
    "life, not of the reading. Where wear shows late, the readings to act on are far lower. Give the shape "
    "(degradation, with curvature or wear_curve), or fit readings, before you set a sensor by them."
)


def check_shape(values: Mapping[str, Any]) -> None:
    """Refuse a shape that lacks its input, or has another's."""
    degradation = values.get("degradation", "linear")
    for item in SHAPE[1:]:
        if item.name in model_inputs(degradation):
            item.check(values.get(item.name))
        elif item.name in values:
            taker = next(name for name in SHAPE[0].choices if item.name in model_inputs(name))
            raise InputError(f"{item.name} does not apply to {degradation} degradation; set degradation to {taker}.")


def shape_assumed(values: Mapping[str, Any]) -> bool:
    """Whether a policy would act on readings whose shape is not among these inputs."""
    policy = INPUTS["policy"].choice(values.get("policy") or LEVEL)
    return not values.get("degradation") and POLICIES[policy].mark.needs_sensor
