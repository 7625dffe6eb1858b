"""Every input, declared once."""

import math
from collections.abc import Container, Mapping
from dataclasses import fields
from functools import cache
from typing import Any

from xlcbm.inputs.declaration import Curve, Input, Registered, TimeMark
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.lives import LIVES
from xlcbm.model.marks import AGE
from xlcbm.model.policy import LEVEL, POLICIES
from xlcbm.model.timing import RANDOM, TIMINGS

HOURS = "hours"
MONEY = "money"
LIFE_INPUTS = ("life", "life_scale", "life_shape")

COMPONENT = (
    Input(
        "degradation",
        "Degradation",
        "How the level climbs from new to failed: "
        + "; ".join(f"{name}, {model.summary}" for name, model in DEGRADATIONS.items())
        + ".",
        example="linear",
        choices=Registered(DEGRADATIONS),
    ),
    Input(
        "life",
        "Life distribution",
        "The distribution of the time from new to failure.",
        example="weibull",
        choices=Registered(LIVES),
    ),
    Input(
        "life_scale",
        "Life scale",
        "Weibull: the age by which 63% have failed. Lognormal: the median. Gamma: the mean over the shape.",
        "α",
        HOURS,
        2000.0,
    ),
    Input(
        "life_shape",
        "Life shape",
        "Weibull and gamma: above 1 for wear-out. Lognormal: σ of the logarithm of the life.",
        "β",
        example=1.5,
    ),
    Input(
        "curvature",
        "Curvature",
        "How much an exponential path speeds up: its last wear is exp(κ) times as fast as its first.",
        "κ",
        example=3.0,
    ).between(-20, 20),
    Curve(
        "wear_curve",
        "Wear curve",
        "The levels at equal steps of the life, between the implied 0 and 1. "
        "0 0 0 is a P-F curve: nothing shows until the last quarter.",
        example="0.05 0.1 0.3",
    ),
    Input(
        "wear_time",
        "Wear time",
        "The time in which the mean level of a random process reaches the failure level.",
        "T",
        HOURS,
        2000.0,
    ),
    Input(
        "wear_spread",
        "Wear spread",
        "The standard deviation of the level at the wear time, as a fraction of the failure level.",
        "s",
        example=0.25,
    ).between(0.03, 1),
)

MACHINE = (
    Input("pm_interval", "PM interval", "The time between the machine's periodic visits.", "τ", HOURS, 1000.0),
    Input(
        "machine_mtbf",
        "Machine MTBF",
        "The mean time between corrective visits for the rest of the machine.",
        "1/λ",
        HOURS,
        2000.0,
        never_allowed=True,
    ),
    Input(
        "preparation_time",
        "Preparation time",
        "The time from booking an extra visit to the visit itself.",
        "tp",
        HOURS,
        150.0,
        low_allowed=True,
    ),
    Input(
        "pm_timing",
        "PM timing",
        "When the next periodic visit comes: random (the paper's approximation), on a fixed calendar, "
        "or on a clock that restarts at each replacement.",
        example=RANDOM,
        choices=Registered(TIMINGS),
    ),
)

WEAR = (
    Input(
        "unit_spread",
        "Unit spread",
        "How much components differ in pace, for a random process: σ of the logarithm of their own wear times.",
        "u",
        example=0.0,
        default=0.0,
    ).between(0, 2),
    Input(
        "wear_curvature",
        "Wear curvature",
        "How much a random process speeds up: its last wear is exp(κ) times as fast as its first.",
        "κ",
        example=0.0,
        default=0.0,
    ).between(-20, 20),
)

MONITORING = (
    Input(
        "reading_interval",
        "Reading interval",
        "The time between two readings of the level, counted from the replacement; 0 is continuous monitoring.",
        "h",
        HOURS,
        0.0,
        low_allowed=True,
        default=0.0,
    ),
    Input(
        "reading_error",
        "Reading error",
        "The standard deviation of a reading's error, as a fraction of the failure level. It needs a reading interval.",
        "σ",
        example=0.0,
        default=0.0,
    ).between(0, 1),
    Input(
        "reading_offset",
        "Reading offset",
        "How much components' readings differ by a constant: its standard deviation, "
        "as a fraction of the failure level.",
        example=0.0,
        default=0.0,
    ).between(0, 1),
    Input(
        "sudden_mtbf",
        "Sudden-failure MTBF",
        "The mean time between failures of this component that its wear does not show.",
        unit=HOURS,
        example=math.inf,
        never_allowed=True,
        default=math.inf,
    ),
)

POLICY = (
    Input(
        "policy",
        "Policy",
        "What the two thresholds look at: the level, the remaining life forecast from the level and the age, "
        "or the age alone, which needs no sensor.",
        example=LEVEL,
        choices=Registered(POLICIES),
        default=LEVEL,
    ),
    Input(
        "forecast_weight",
        "Forecast weight",
        "For the remaining-life policy: how strongly a young component's pace is drawn towards the fleet's. "
        "Left out, it is chosen.",
        "w",
    ).between(0, 100),
    Input(
        "pm_tolerance",
        "PM tolerance",
        "How much earlier a PM visit may be held, so that it and an extra visit make one trip.",
        unit=HOURS,
        example=0.0,
        low_allowed=True,
        default=0.0,
    ),
)

BASIC_BEHAVIOUR = COMPONENT + MACHINE
"""The inputs that worksheet functions take one by one, in their released order."""
FURTHER_BEHAVIOUR = WEAR + MONITORING + POLICY
"""The inputs that go beyond the paper's model. Each may be left out or blank."""
BEHAVIOUR = BASIC_BEHAVIOUR + FURTHER_BEHAVIOUR

COSTS = (
    Input(
        "replacement_cost",
        "Replacement cost",
        "The part and the wrenching time, at a visit that takes place anyway.",
        "CO",
        MONEY,
        200.0,
    ),
    Input(
        "travel_cost",
        "Travel cost",
        "What a visit for this component alone adds: an extra visit, or one after a failure.",
        "ρE·CO",
        MONEY,
        100.0,
        low_allowed=True,
    ),
    Input(
        "breakdown_cost",
        "Breakdown cost",
        "What a failure adds on top of replacement and travel, such as damage or lost output.",
        "ρF·CO",
        MONEY,
        500.0,
        low_allowed=True,
    ),
)

MONITORING_COSTS = (
    Input(
        "reading_cost",
        "Reading cost",
        "What each reading costs. It needs a reading interval.",
        unit=MONEY,
        example=0.0,
        low_allowed=True,
        default=0.0,
    ),
    Input(
        "monitoring_cost",
        "Monitoring cost",
        "What monitoring costs per running hour, apart from its readings: the sensor, the link, the licence.",
        unit=MONEY,
        example=0.0,
        low_allowed=True,
        default=0.0,
    ),
)

BUSINESS_CASE = (
    Input(
        "current_interval",
        "Current interval",
        "How often the component is replaced today: a multiple of the PM interval, or never if it runs to failure.",
        unit=HOURS,
        never_allowed=True,
    ),
    Input("sensor_price", "Sensor price", "The price of fitting one sensor.", unit=MONEY, low_allowed=True),
)
"""Today's practice, and what it takes to leave it. Each may be left out or blank, and no table depends on them."""

DECISION = MACHINE + MONITORING + POLICY + COSTS + MONITORING_COSTS + BUSINESS_CASE
"""What thresholds and their business case take beside a fitted component."""

DOWNTIMES = (
    Input(
        "replacement_downtime",
        "Replacement downtime",
        "How long the machine stands still for the replacement itself.",
        unit=HOURS,
        example=0.5,
    ),
    Input(
        "extra_downtime",
        "Extra-visit downtime",
        "The downtime that a visit for this component alone adds: an extra visit, or one after a failure.",
        unit=HOURS,
        example=0.0,
        low_allowed=True,
    ),
    Input(
        "breakdown_downtime",
        "Breakdown downtime",
        "The downtime that a failure adds on top of the other two.",
        unit=HOURS,
        example=8.0,
        low_allowed=True,
    ),
)

THRESHOLDS = (
    Input(
        "opportunistic_threshold",
        "Opportunistic threshold",
        "Past this fraction of the failure level, the component is replaced at the next visit.",
        "ξ",
        example=0.6,
    ).between(0, 1),
    Input(
        "intervention_threshold",
        "Intervention threshold",
        "Past this fraction of the failure level, an extra visit is booked.",
        "ε",
        example=0.8,
    ).between(0, 1),
)

HORIZONS = (
    TimeMark(
        "opportunistic_horizon",
        "Opportunistic horizon",
        "Once the forecast remaining life is this short, the component is replaced at the next visit.",
        unit=HOURS,
        example=520.0,
        low_allowed=True,
    ),
    TimeMark(
        "intervention_horizon",
        "Intervention horizon",
        "Once the forecast remaining life is this short, an extra visit is booked.",
        unit=HOURS,
        example=160.0,
        low_allowed=True,
    ),
)

AGES = (
    TimeMark(
        "opportunistic_age",
        "Opportunistic age",
        "From this age, the component is replaced at the next visit.",
        unit=HOURS,
        example=1400.0,
        low_allowed=True,
        mark=AGE,
    ),
    TimeMark(
        "intervention_age",
        "Intervention age",
        "At this age, an extra visit is booked.",
        unit=HOURS,
        example=1800.0,
        low_allowed=True,
        mark=AGE,
    ),
)

PAIR_INPUTS = THRESHOLDS + HORIZONS + AGES
"""The two marks of every kind."""

INPUTS = {item.name: item for item in BEHAVIOUR + COSTS + MONITORING_COSTS + BUSINESS_CASE + DOWNTIMES + PAIR_INPUTS}


def model_inputs(degradation: str) -> tuple[str, ...]:
    """The inputs that a degradation model takes."""
    own = [field.name for field in fields(DEGRADATIONS[degradation])]  # type: ignore[arg-type]
    return tuple(name for field in own for name in (LIFE_INPUTS if field == "life" else (field,)))


def policy_inputs(policy: str) -> tuple[str, ...]:
    """The inputs that a policy takes."""
    return tuple(field.name for field in fields(POLICIES[policy]) if field.name != "wear")


def foreign_to_policy(policy: str) -> list[str]:
    """The inputs that only other policies take."""
    taken = dict.fromkeys(name for other in POLICIES for name in policy_inputs(other))
    return [name for name in taken if name not in policy_inputs(policy)]


@cache
def applying_inputs(degradation: str) -> tuple[str, ...]:
    """The inputs that make up a failure behaviour with this degradation model, under any policy."""
    own = {"degradation", *model_inputs(degradation)}
    return tuple(item.name for item in BEHAVIOUR if item in MACHINE + MONITORING + POLICY or item.name in own)


def with_examples(values: Mapping[str, Any]) -> dict[str, Any]:
    """`values`, with the paper's example for each input that applies, is left out and has no default."""
    degradation = INPUTS["degradation"].choice(values.get("degradation", "linear"))
    basic = [name for name in applying_inputs(degradation) if INPUTS[name] in BASIC_BEHAVIOUR]
    names = [*basic, *(item.name for item in COSTS + DOWNTIMES)]
    return {name: INPUTS[name].example for name in names} | dict(values)


def left_out(given: Container[str]) -> list[Input]:
    """The machine's and the costs' numbers, none of which has a default, whose names are not in `given`."""
    return [item for item in MACHINE + COSTS if not item.choices and item.name not in given]


def shape_input(life: str) -> Input:
    """`life_shape`, with the limits that hold for this life."""
    return INPUTS["life_shape"].between(*LIVES[life].shape_range)
