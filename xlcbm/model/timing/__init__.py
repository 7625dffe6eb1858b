"""When PM visits come. A timing joins every command, sheet and function by a line in `TIMINGS`."""

from xlcbm.model.timing.base import Timing
from xlcbm.model.timing.calendar import CalendarTiming
from xlcbm.model.timing.random import RandomTiming
from xlcbm.model.timing.restart import RestartTiming

RANDOM, CALENDAR, RESTART = "random", "calendar", "restart"
TIMINGS: dict[str, Timing] = {RANDOM: RandomTiming(), CALENDAR: CalendarTiming(), RESTART: RestartTiming()}

__all__ = ["CALENDAR", "RANDOM", "RESTART", "TIMINGS", "Timing"]
