"""The inputs that tie the model to the field: a sensor's scale, a fleet, and how sure a fit must be."""

from dataclasses import replace

from xlcbm.inputs.declaration import LARGEST, Input, Label
from xlcbm.inputs.vocabulary import HOURS


class _Signed(Input):
    @property
    def allowed(self) -> str:
        return "a number"


FAILURE_LEVEL = _Signed(
    "failure_level", "Failure level", "The sensor's reading at which the component has failed.", example=10.0
).between(-LARGEST, LARGEST)
NEW_LEVEL = _Signed(
    "new_level",
    "Level when new",
    "The sensor's reading for a new component; above the failure level if readings fall.",
    example=0.0,
).between(-LARGEST, LARGEST)
CURRENT_LEVEL = _Signed(
    "current_level",
    "Current level",
    "Today's degradation: the sensor's reading if a failure level is given, otherwise a fraction of that level.",
    example=0.7,
).between(-LARGEST, LARGEST)
CURRENT_AGE = Input(
    "current_age",
    "Current age",
    "The component's running time since it was new, for the remaining-life policy.",
    unit=HOURS,
    example=1200.0,
    low_allowed=True,
)

CONFIDENCE = Input(
    "confidence", "Confidence", "The confidence level of a fit's intervals and region; 0.95 if left out.", example=0.95
).between(0.5, 0.999)
HOURS_PER_UNIT = Input(
    "hours_per_unit",
    "Hours per unit of time",
    "The running hours in one unit of the file's times, such as 24 for days; 1 if left out.",
    unit=HOURS,
)

FLEET_SIZE = Input("fleet_size", "Fleet size", "How many of this component are in service; 1 if left out.")
IN_A_YEAR = {
    "hours": 8760.0,
    "days": 365.0,
    "weeks": 365 / 7,
    "months": 12.0,
    "years": 1.0,
    "minutes": 525_600.0,
    "seconds": 31_536_000.0,
}
"""A whole year in each unit of time."""
HOURS_PER_YEAR = Input(
    "hours_per_year", "Running hours a year", "How long each of them runs in a year; 8760 if left out.", unit=HOURS
).between(0, 8784)

TIME_UNIT = Label(
    "time_unit",
    "Unit of time",
    "The word for the unit of every time, such as days or km. It converts nothing.",
    default=HOURS,
)
CURRENCY = Label("currency", "Currency", "The word or sign for the unit of every cost, such as € or USD.", default="")
LEVEL_UNIT = Label("level_unit", "Unit of the level", "The word for the sensor's unit, such as mm.", default="")

USER_UNITS = (
    TIME_UNIT,
    CURRENCY,
    LEVEL_UNIT,
    replace(NEW_LEVEL, default=0.0),
    replace(FAILURE_LEVEL, default=1.0),
    Input(
        "hours_per_year",
        "Running time a year",
        "How long one component runs in a year, in the unit of time.",
        unit=HOURS,
        default=8760.0,
    ),
    replace(FLEET_SIZE, help="How many of this component are in service.", default=1.0),
)
"""What puts a calculator's answer into its user's words. No table depends on these."""
