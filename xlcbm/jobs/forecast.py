"""The forecast job: from a file of readings to each component's remaining life, and the fleet's year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT
from xlcbm.analysis.forecast.backtest import backtest_results
from xlcbm.analysis.forecast.fleet import FleetForecast, forecast_readings
from xlcbm.data.held import Held, fits_a_workbook
from xlcbm.data.options import Options
from xlcbm.data.readings import ReadingsFile, read_readings
from xlcbm.errors import InputError, Question
from xlcbm.inputs.behaviour import behaviour_values
from xlcbm.inputs.field import IN_A_YEAR
from xlcbm.inputs.forecast import SENSOR, TAKEN, YEAR
from xlcbm.inputs.vocabulary import HOURS
from xlcbm.jobs.forecast_model import setting_of
from xlcbm.jobs.plan import Calendar, State, change_lines, states
from xlcbm.model.marks import MARK_NAMES
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame
from xlcbm.xlsx.atomic import require_xlsx, write_file

if TYPE_CHECKING:
    from xlcbm.workbook.forecast.contents import Contents

__all__ = ["TAKEN", "Forecast", "forecast_fleet"]

_MISSED = 3
"""A unit that has missed this many usual readings, and a month's, may have left service."""


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(FleetForecast):
    """`units` has a dictionary for each component in service, the most urgent first, and `months` one for each of
    the next twelve months. Their keys are those of `xlcbm forecast --json`. `notes` are sentences for the reader."""

    _file: ReadingsFile = field(kw_only=True)
    _given: Mapping[str, Any] = field(kw_only=True)
    _as_read: ReadingsFile = field(kw_only=True)
    """Before its dates were turned into running time."""

    def __repr__(self) -> str:
        actions = [unit["action"] for unit in self.units]
        year = self.months[-1]["total_replacements"] if self.months else None
        due = {"extra_visits": actions.count(EXTRA_VISIT), "at_next_visit": actions.count(NEXT_VISIT)}
        return brief(self, units=len(actions), **due, replacements_in_a_year=year)

    @property
    def summary(self) -> dict[str, Any]:
        """What all rows share: the model, the marks in force, the confidence, the unit of time and the self-test."""
        setting = self._setting
        marks = {name: getattr(setting.evaluation, name) for name in (*MARK_NAMES, "forecast_weight")}
        about = {"confidence": setting.confidence, "time_unit": self._file.time_unit}
        return behaviour_values(setting.behaviour) | marks | about | backtest_results(setting.backtest)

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
        """Write the plan, with the inputs and the readings, so that it can be refreshed."""
        from xlcbm.data.held_readings import export_options, held_readings
        from xlcbm.workbook.forecast.book import forecast_book
        from xlcbm.workbook.weekly.layout import Earlier

        require_xlsx(Path(path))
        file = self._as_read
        fits = fits_a_workbook(len(file.levels.points.at if file.levels else file.readings.times), 1)
        contents = self._contents(export_options(file), *(held_readings(file) if fits else (None, ())))
        write_file(Path(path), forecast_book(contents, Earlier(), progress).finished().to_bytes(), overwrite=overwrite)

    def _contents(
        self,
        options: Options,
        held: Held | None,
        last_rows: Sequence[int],
        last: Sequence[State] = (),
        before_last: Sequence[State] = (),
    ) -> "Contents":
        """The last two are the fleet as earlier refreshes left it."""
        from xlcbm.workbook.forecast.contents import Contents

        now = states(self._file, self.units)
        # A refresh that changes nothing, as before a report, keeps the week's news.
        before = before_last if sorted(last) == sorted(now) else last
        given, memory = {**self._given, **self._file.sensor_given}, {"fleet": now, "fleet before": before}
        return Contents(self, self._file, given, options, held, last_rows, change_lines(before, now), memory)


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
    given = {name: value for name, value in inputs.items() if value is not None}
    file, year, notes = _in_running_time(readings, YEAR.number(given[YEAR.name]) if YEAR.name in given else None)
    stale = _stale(file)
    removed = sum(unread or not running for running, unread in zip(file.in_service, stale, strict=True))
    setting = setting_of(file.readings, given | ({YEAR.name: year} if year else {}), removed, progress)
    calendar = Calendar(file, year)
    to_pm = calendar.times_to_pm(setting.behaviour.pm_interval)
    forecast = forecast_readings(file.readings, setting, file.in_service, stale, progress, to_pm)
    if calendar.today is None:
        notes.append("The file has no dates, so each unit's last reading is taken as today's.")
    notes += calendar.month_notes() if forecast.months else []
    notes = [*file.notes, *setting.notes, *forecast.notes, *notes, *calendar.pace_note(), *calendar.notes]
    units, months = calendar.dated(forecast.units, to_pm), calendar.named(forecast.months)
    return Forecast(units, months, notes, setting, _file=file, _given=given, _as_read=readings)


def _in_running_time(file: ReadingsFile, year: float | None) -> tuple[ReadingsFile, float | None, list[str]]:
    """The readings, the running time in a year, and notes. Where dates are the only clock, each sets the other."""
    whole = IN_A_YEAR.get(file.time_unit)
    if file.values and file.levels and file.levels.from_first:
        options = file.values.options
        if options.hours_per_unit:
            return file, year or options.hours_per_unit * IN_A_YEAR[HOURS], []
        if year and year < IN_A_YEAR[HOURS]:
            running = replace(options, hours_per_unit=year / IN_A_YEAR[HOURS])
            note = f"The readings have only dates, which count as {year:,g} running hours a year."
            failure, new = (file.sensor_given.get(item.name) for item in SENSOR)
            return read_readings(file.source, running, failure, new), year, [note]
    if year:
        return file, year, []
    if whole:
        return file, whole, ["The months take each component to run all year; give hours_per_year if it does not."]
    return file, None, [f"For a forecast by month, give hours_per_year: the {file.time_unit} that one runs in a year."]


def _stale(file: ReadingsFile) -> list[bool]:
    dates = [date for date in file.last_read if date]
    durations = file.readings.steps.durations
    if not dates or not len(durations):
        return [False] * len(file.last_read)
    oldest = max(dates) - timedelta(hours=min(max(_MISSED * float(np.median(durations)), 744.0), 87_600.0))
    return [date is not None and date < oldest for date in file.last_read]
