"""What a business case sets a policy against: today's practice, the sensor's price, and the fleet's year."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlcbm.errors import InputError
from xlcbm.inputs.field import FLEET_SIZE, HOURS_PER_YEAR, IN_A_YEAR, USER_UNITS
from xlcbm.inputs.vocabulary import BUSINESS_CASE, HOURS

YEAR_AND_FLEET = tuple(item for item in USER_UNITS if item.name in ("hours_per_year", "fleet_size"))
IN_HOURS = (*BUSINESS_CASE, HOURS_PER_YEAR, FLEET_SIZE)
"""The four inputs where times are known to be hours, which limits the year."""
_SAME_INTERVAL = 1e-9


@dataclass(frozen=True)
class Practice:
    current_interval: float | None = None
    """Infinite for running to failure."""
    sensor_price: float | None = None
    hours_per_year: float | None = None
    """In the unit of the other times. None where nobody has said how much of that unit makes a year."""
    fleet_size: float = 1.0

    def check_against(self, pm_interval: float) -> None:
        """Periodic replacement takes place at PM visits, so its interval must be a multiple of theirs."""
        if self.current_interval is None or self.current_interval == math.inf:
            return
        visits = self.current_interval / pm_interval
        if abs(visits - round(visits)) > _SAME_INTERVAL * visits:
            shorter = max(math.floor(visits), 1) * pm_interval
            raise InputError(
                f"current_interval is {self.current_interval:.12g}; it must be never, or a multiple of pm_interval, "
                f"of which the nearest are {shorter:.12g} and {shorter + pm_interval:.12g}."
            )


def practice_from(values: Mapping[str, Any]) -> Practice:
    """Each input may be left out or blank. The year is then a whole one, in the `time_unit` among `values`."""
    declared = (*BUSINESS_CASE, *(item.between(0, item.high) for item in YEAR_AND_FLEET))
    given = [item for item in declared if values.get(item.name) not in (None, "")]
    whole_year: dict[str, Any] = {"hours_per_year": IN_A_YEAR.get(values.get("time_unit") or HOURS)}
    return Practice(**whole_year | {item.name: item.number(values[item.name]) for item in given})
