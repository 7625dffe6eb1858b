"""When PM visits come. Each timing turns a degradation model and a machine into table rows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.degradation.fixed_shape import FixedShapePath
from xlcbm.model.machine import Machine
from xlcbm.model.table import ProbabilityTable
from xlcbm.model.timing.calendar import calendar_outcomes
from xlcbm.model.timing.cycles import corrected_table
from xlcbm.model.timing.restart import restart_outcomes


@dataclass(frozen=True)
class Timing:
    rows: Callable[[Degradation, Machine, Floats, Floats], ProbabilityTable]
    """The rows for the given opportunistic and intervention thresholds."""
    covers: type
    """The models that `rows` can compute."""


def _random(model: Degradation, machine: Machine, first: Floats, second: Floats) -> ProbabilityTable:
    return model.race(machine, first, second)


TIMINGS: dict[str, Timing] = {
    "random": Timing(_random, Degradation),
    "calendar": Timing(partial(corrected_table, calendar_outcomes), FixedShapePath),
    "restart": Timing(partial(corrected_table, restart_outcomes), FixedShapePath),
}
