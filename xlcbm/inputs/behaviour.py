"""A failure behaviour: every input that the probability table depends on."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlcbm.errors import InputError
from xlcbm.inputs.distribution import check_distribution, is_distribution
from xlcbm.inputs.vocabulary import (
    BEHAVIOUR,
    FURTHER_BEHAVIOUR,
    INPUTS,
    LIFE_INPUTS,
    applying_inputs,
    foreign_to_policy,
    model_inputs,
    policy_inputs,
    shape_input,
)
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.lives import LIVES, ScipyLife
from xlcbm.model.machine import Machine
from xlcbm.model.marks import Mark
from xlcbm.model.monitoring import Monitoring
from xlcbm.model.policy import LEVEL, POLICIES
from xlcbm.model.timing import RANDOM, TIMINGS, Timing
from xlcbm.words import listed

_FURTHER = frozenset(item.name for item in FURTHER_BEHAVIOUR)


@dataclass(frozen=True, kw_only=True, repr=False)
class Behaviour:
    """How a component wears out, how it is watched, and the machine around it. Times are running hours.

    An input that is missing, out of range, or foreign to the degradation model raises `InputError`.
    `machine_mtbf` and `sudden_mtbf` may be `math.inf` or "never".
    """

    degradation: str = "linear"
    life: Any = None
    """The name of a life, "weibull" if left out; or a frozen scipy.stats distribution, with no scale or shape."""
    life_scale: float | None = None
    life_shape: float | None = None
    curvature: float | None = None
    wear_curve: Any = None
    """Text or a list of levels. It becomes text, such as "0.05 0.1 0.3"."""
    wear_time: float | None = None
    wear_spread: float | None = None
    pm_interval: float
    machine_mtbf: float | str
    preparation_time: float
    pm_timing: str = RANDOM
    unit_spread: float | None = None
    """This and `wear_curvature` become 0 for a random process, and stay None for a path of fixed shape."""
    wear_curvature: float | None = None
    reading_interval: float = 0.0
    reading_error: float = 0.0
    reading_offset: float = 0.0
    sudden_mtbf: float | str = math.inf
    policy: str = LEVEL
    forecast_weight: float | None = None
    """None under the level policy, and where xlcbm is to choose it."""
    pm_tolerance: float = 0.0

    def __post_init__(self) -> None:
        applying = applying_inputs(INPUTS["degradation"].choice(self.degradation))
        own_life = "life" in applying and is_distribution(self.life)
        if own_life:
            check_distribution(self.life, self.life_scale, self.life_shape)
        for item in BEHAVIOUR:
            if own_life and item.name in LIFE_INPUTS:
                continue
            value = getattr(self, item.name)
            if item.name in _FURTHER and (_blank(value) or (item.name not in applying and value == item.default)):
                object.__setattr__(self, item.name, item.default if item.name in applying else None)
            elif item.name in applying:
                declared = shape_input(self.life) if item.name == "life_shape" else item
                value = declared.check(item.choices[0] if item.name == "life" and value is None else value)
                object.__setattr__(self, item.name, value)
            elif value is not None:
                raise InputError(
                    f"{item.name} does not apply to {self.degradation} degradation; "
                    "leave it out, or choose a degradation that takes it."
                )
        if self.reading_error and not self.reading_interval:
            raise InputError(
                f"reading_error is {self.reading_error:g} with no reading_interval; "
                "give the time between readings, or leave the error out."
            )
        for name in foreign_to_policy(self.policy):
            if getattr(self, name) is not None:
                takers = listed([policy for policy in POLICIES if name in policy_inputs(policy)], "or")
                raise InputError(
                    f"{name} does not apply to the {self.policy} policy; leave it out, or set policy to {takers}."
                )

    def __repr__(self) -> str:
        values = behaviour_values(self)
        chosen = [name for name, value in values.items() if value != INPUTS[name].default]
        return f"Behaviour({', '.join(f'{name}={values[name]!r}' for name in chosen)})"


def _blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def behaviour_from(values: Mapping[str, object], *, skip_foreign: bool = False) -> Behaviour:
    """The behaviour among `values`. A choice that is not named takes its default, as does a blank further input.

    With `skip_foreign`, inputs that the degradation model or the policy does not take are ignored, as in a sheet
    that has a cell for every input.
    """
    degradation = INPUTS["degradation"].choice(values.get("degradation", "linear"))
    applying = applying_inputs(degradation)
    given: dict[str, Any] = {}
    for item in BEHAVIOUR:
        if item.name in applying and item.name not in _FURTHER:
            # A blank choice is an error like any blank, so it must not reach the default.
            value = values.get(item.name, item.choices[0] if item.choices else None)
            given[item.name] = "" if value is None else value
        elif item.name in applying or not skip_foreign:
            given[item.name] = values.get(item.name)
    if skip_foreign:
        for name in foreign_to_policy(LEVEL if _blank(given["policy"]) else INPUTS["policy"].choice(given["policy"])):
            del given[name]
    return Behaviour(**given)


def behaviour_values(behaviour: Behaviour) -> dict[str, Any]:
    """The inputs that apply, by name."""
    values = {item.name: getattr(behaviour, item.name) for item in BEHAVIOUR}
    return {name: value for name, value in values.items() if value is not None}


def degradation_of(behaviour: Behaviour) -> Degradation:
    return degradation_from(vars(behaviour))


def degradation_from(values: Mapping[str, Any]) -> Degradation:
    """`values` are a behaviour's or a fit's. They are not checked, since a fit may lie outside a table's range."""
    names = model_inputs(values["degradation"])
    arguments = {name: values[name] for name in names if name in values and name not in LIFE_INPUTS}
    if is_distribution(values.get("life")):
        arguments["life"] = ScipyLife(values["life"])
    elif "life" in names:
        arguments["life"] = LIVES[values["life"]](values["life_scale"], values["life_shape"])
    return DEGRADATIONS[values["degradation"]](**arguments)


def timing_of(behaviour: Behaviour) -> Timing:
    return TIMINGS[behaviour.pm_timing]


def mark_of(behaviour: Behaviour) -> Mark:
    """The kind of mark that its policy acts on."""
    return POLICIES[behaviour.policy].mark


def monitoring_of(behaviour: Behaviour) -> Monitoring:
    """A policy that needs no sensor takes no readings, whatever is said of them."""
    sudden_rate = 1 / float(behaviour.sudden_mtbf)
    if not mark_of(behaviour).needs_sensor:
        return Monitoring(sudden_rate=sudden_rate)
    return Monitoring(behaviour.reading_interval, behaviour.reading_error, sudden_rate, behaviour.reading_offset)


def machine_of(behaviour: Behaviour) -> Machine:
    failure_rate = 1 / float(behaviour.machine_mtbf)
    return Machine(behaviour.pm_interval, failure_rate, behaviour.preparation_time, behaviour.pm_tolerance)
