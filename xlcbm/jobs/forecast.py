"""The forecast job: from a file of readings to each component's remaining life, and the fleet's year."""

from dataclasses import dataclass, field
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT
from xlcbm.analysis.forecast.fleet import FleetForecast, forecast_readings
from xlcbm.data.readings import ReadingsFile
from xlcbm.errors import InputError, Question
from xlcbm.inputs.behaviour import behaviour_values
from xlcbm.inputs.field import CURRENCY, IN_A_YEAR
from xlcbm.inputs.forecast import CERTAINTY, NEXT_PM, YEAR
from xlcbm.inputs.vocabulary import BEHAVIOUR, COSTS, MONITORING_COSTS, PAIR_INPUTS
from xlcbm.jobs.forecast_model import setting_of
from xlcbm.model.marks import MARK_NAMES
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame
from xlcbm.xlsx.atomic import require_xlsx, write_file

TAKEN = (*BEHAVIOUR, *COSTS, *MONITORING_COSTS, *PAIR_INPUTS, CERTAINTY, NEXT_PM, YEAR, CURRENCY)
_MISSED = 3
"""A unit that has missed this many usual readings, and a month's, may have left service."""


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(FleetForecast):
    """`units` has a dictionary for each component in service, the most urgent first, and `months` one for each of
    the next twelve months. Their keys are those of `xlcbm forecast --json`. `notes` are sentences for the reader."""

    _file: ReadingsFile = field(kw_only=True)

    def __repr__(self) -> str:
        actions = [unit["action"] for unit in self.units]
        year = self.months[-1]["total_replacements"] if self.months else None
        due = {"extra_visits": actions.count(EXTRA_VISIT), "at_next_visit": actions.count(NEXT_VISIT)}
        return brief(self, units=len(actions), **due, replacements_in_a_year=year)

    @property
    def summary(self) -> dict[str, Any]:
        """What all rows share: the model, the marks in force, the confidence and the unit of time."""
        setting = self._setting
        marks = {name: getattr(setting.evaluation, name) for name in (*MARK_NAMES, "forecast_weight")}
        about = {"confidence": setting.confidence, "time_unit": self._file.time_unit}
        return behaviour_values(setting.behaviour) | marks | about

    @property
    def advice(self) -> str:
        """The policy as a sentence, in the sensor's unit."""
        return self._setting.advice(self._file.readings.sensor, self._file.time_unit, self._file.level_unit)

    @property
    def questions(self) -> list[Question]:
        """Reading options that might change the answer."""
        return list(self._file.questions)

    def to_frame(self, rows: Literal["units", "months"] = "units") -> Any:
        """A pandas DataFrame of the components, or of the months."""
        if rows not in ("units", "months"):
            raise InputError(f"rows is {rows!r}; it must be units or months.")
        return frame(getattr(self, rows))

    def to_workbook(self, path: str | PathLike[str], *, overwrite: bool = False, progress: Progress = silent) -> None:
        """Write the list, the paths and the months."""
        from xlcbm.workbook.forecast.book import forecast_workbook

        require_xlsx(Path(path))
        write_file(Path(path), forecast_workbook(self, self._file, progress), overwrite=overwrite)


def forecast_fleet(readings: ReadingsFile, *, progress: Progress = silent, **inputs: Any) -> Forecast:
    """Forecast each component's remaining useful life and action, and the fleet's next twelve months.

    Parameters
    ----------
    readings
        What `read_readings` returns.
    progress
        Called with the step in hand, the units done and the units in all.
    **inputs
        Those of `xlcbm forecast`; at least the machine and the costs. Unless they hold a model, one is fitted.

    Returns
    -------
    `units`, `months` and `notes`, with `to_frame()` and `to_workbook()`.

    Examples
    --------
    >>> import xlcbm
    >>> rows = [["Hours", "A", "B", "C"], [500, 3.4, 1.3, 2.2], [1000, 6.6, 2.7, 4.5], [1500, 10.2, 3.9, 6.6]]
    >>> readings = xlcbm.read_readings(rows, failure_level=10)
    >>> machine = dict(pm_interval=1000, machine_mtbf=2000, preparation_time=150)
    >>> costs = dict(replacement_cost=200, travel_cost=100, breakdown_cost=500)
    >>> forecast = xlcbm.forecast_fleet(readings, life_scale=2500, life_shape=3, **machine, **costs)
    >>> [(unit["unit"], unit["action"]) for unit in forecast.units if unit["unit"] == "B"]
    [('B', 'run')]
    """
    if not isinstance(readings, ReadingsFile):
        raise InputError("readings must be what read_readings returns, for one group.")
    if unknown := inputs.keys() - {item.name for item in TAKEN}:
        raise InputError(f"{min(unknown)} is not an input of a forecast; see xlcbm forecast --help.")
    file, values = readings, {name: value for name, value in inputs.items() if value is not None}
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
    notes = [*file.notes, *setting.notes, *forecast.notes, *notes]
    return Forecast(forecast.units, forecast.months, notes, setting, _file=file)


def _stale(file: ReadingsFile) -> list[bool]:
    dates = [date for date in file.last_read if date]
    durations = file.readings.steps.durations
    if not dates or not len(durations):
        return [False] * len(file.last_read)
    oldest = max(dates) - timedelta(hours=min(max(_MISSED * float(np.median(durations)), 744.0), 87_600.0))
    return [date is not None and date < oldest for date in file.last_read]
