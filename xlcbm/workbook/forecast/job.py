"""A forecast from readings as a reader gives them, for every door."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from xlcbm.errors import InputError
from xlcbm.inputs.field import CURRENCY, IN_A_YEAR
from xlcbm.inputs.forecast import CERTAINTY, NEXT_PM, YEAR
from xlcbm.inputs.vocabulary import BEHAVIOUR, COSTS, HORIZONS, MONITORING_COSTS, THRESHOLDS
from xlcbm.progress import Progress, silent

if TYPE_CHECKING:
    from xlcbm.analysis.forecast.fleet import Forecast
    from xlcbm.data.readings import ReadingsFile

TAKEN = (*BEHAVIOUR, *COSTS, *MONITORING_COSTS, *THRESHOLDS, *HORIZONS, CERTAINTY, NEXT_PM, YEAR, CURRENCY)
_MISSED = 3
"""A unit that has missed this many usual readings, and a month's, may have left service."""


def forecast_fleet(readings: "ReadingsFile", **inputs: Any) -> "Forecast":
    """Each component's remaining life and action, and the fleet's next twelve months.

    `readings` come from `read_readings`. `inputs` are those of `xlcbm forecast`: the machine and the costs, and any of
    the others. Unless they hold a model, such as `wear_time` and `wear_spread`, the readings are fitted.
    """
    if unknown := inputs.keys() - {item.name for item in TAKEN}:
        raise InputError(f"{min(unknown)} is not an input of a forecast; see xlcbm forecast --help.")
    return forecast_job(readings, inputs)


def forecast_job(file: "ReadingsFile", values: Mapping[str, Any], progress: Progress = silent) -> "Forecast":
    from xlcbm.analysis.forecast.fleet import forecast_readings
    from xlcbm.analysis.forecast.setting import setting_of

    values = {name: value for name, value in values.items() if value is not None}
    notes = []
    if YEAR.name not in values and file.time_unit in IN_A_YEAR:
        values[YEAR.name] = IN_A_YEAR[file.time_unit]
        notes.append("The months take each component to run all year; give hours_per_year if it does not.")
    elif YEAR.name not in values:
        notes.append(f"For a forecast by month, give hours_per_year: the {file.time_unit} that one runs in a year.")
    stale = _stale(file)
    removed = sum(unread or not running for running, unread in zip(file.in_service, stale, strict=True))
    setting = setting_of(file.readings, values, removed, progress)
    forecast = forecast_readings(file.readings, setting, file.in_service, stale, progress)
    if not any(file.last_read):
        notes.append("The file has no dates, so each unit is taken to be in service, and its last reading as today's.")
    return replace(forecast, notes=[*file.notes, *setting.notes, *forecast.notes, *notes])


def _stale(file: "ReadingsFile") -> list[bool]:
    dates = [date for date in file.last_read if date]
    durations = file.readings.steps.durations
    if not dates or not len(durations):
        return [False] * len(file.last_read)
    oldest = max(dates) - timedelta(hours=min(max(_MISSED * float(np.median(durations)), 744.0), 87_600.0))
    return [date is not None and date < oldest for date in file.last_read]
