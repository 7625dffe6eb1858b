"""What a forecast's workbook is written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlcbm.analysis.forecast.fleet import FleetForecast
from xlcbm.data.held import Held
from xlcbm.data.options import Options
from xlcbm.data.readings import ReadingsFile

FRONT, COMPONENTS = "Forecast", "Components"


@dataclass(frozen=True)
class Contents:
    forecast: FleetForecast
    file: ReadingsFile
    given: Mapping[str, Any]
    """The inputs as the user gave them."""
    options: Options
    """How an export is read."""
    held: Held | None
    """None where the readings are too many, and stay in their file."""
    last_rows: Sequence[int]
    """For each unit of the file, the row of its last reading on the sheet."""
    changes: Sequence[str]
    """Since the last refresh."""
    memory: Mapping[str, Sequence[Any]]
    """What the job wants to find again at the next one."""
