"""The inputs of a fleet forecast."""

from dataclasses import replace

from xlcbm.inputs.declaration import Input
from xlcbm.inputs.field import CONFIDENCE, CURRENCY, FAILURE_LEVEL, NEW_LEVEL, USER_UNITS
from xlcbm.inputs.vocabulary import (
    COMPONENT,
    COSTS,
    HOURS,
    MACHINE,
    MONITORING,
    MONITORING_COSTS,
    PAIR_INPUTS,
    POLICY,
    WEAR,
)

NEXT_PM = Input(
    "next_pm",
    "Next PM visit",
    "The running time to the next PM visit; left out, it is as likely at any moment of one PM interval.",
    unit=HOURS,
)
YEAR = replace(
    next(item for item in USER_UNITS if item.name == "hours_per_year"),
    help="How long one component runs in a year, in the readings' unit of time; all year if left out.",
    default=None,
)
CERTAINTY = replace(CONFIDENCE, help="The confidence level of the intervals and of the bound on spares.", default=0.95)

SENSOR = (FAILURE_LEVEL, NEW_LEVEL)
"""These go to the reader, and all others to the job."""
SECTIONS = {
    "The sensor": SENSOR,
    "The machine": MACHINE,
    "The costs": (*COSTS, *MONITORING_COSTS, CURRENCY),
    "The forecast": (YEAR, NEXT_PM, CERTAINTY),
    "The policy": POLICY,
    "Your own pair, in place of the cheapest": PAIR_INPUTS,
    "Monitoring, if not as the readings show it": MONITORING,
    "The wear, if it is not to be fitted": (*COMPONENT, *WEAR),
}
TAKEN = tuple(item for items in SECTIONS.values() for item in items if item not in SENSOR)
