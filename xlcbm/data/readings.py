"""Degradation readings from a user's file, as paths that each start from new."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.readings import Readings, checked_readings
from xlcbm.data.attempts import Reader
from xlcbm.data.column import Codes
from xlcbm.data.dates import moment
from xlcbm.data.endings import Ending
from xlcbm.data.grid import IN_MEMORY, Data
from xlcbm.data.groups import Groups, members
from xlcbm.data.levels import Levels, Points, level_unit, read_levels
from xlcbm.data.meaning.evidence import joint
from xlcbm.data.meaning.readings import ROLES, TIME, TITLES, ReadingColumns, reading_columns
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.options import Options
from xlcbm.data.paths import PathFinder
from xlcbm.data.spelling import note_misspellings
from xlcbm.data.table import Table, open_table
from xlcbm.data.values import Values
from xlcbm.errors import InputError, Question
from xlcbm.inputs.field import FAILURE_LEVEL, NEW_LEVEL
from xlcbm.inputs.vocabulary import HOURS
from xlcbm.model.arrays import Floats
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame
from xlcbm.words import some

T = TypeVar("T")
_NO_READING = "None of its rows gives a reading."


@dataclass(frozen=True, repr=False)
class ReadingsFile:
    """Readings as `fit_degradation` takes them, with an account of how they were read."""

    readings: Readings
    time_unit: str
    level_title: str
    account: list[str]
    notes: list[str]
    level_unit: str
    assets: list[str]
    """In the order of `readings.names`, as are the next six: the file's own name for each unit."""
    in_service: list[bool]
    last_read: list[datetime | None]
    endings: list[str] = field(kw_only=True)
    """running, failed or removed; or replaced, where a new part follows and nothing says why."""
    age_unknown: list[bool] = field(kw_only=True)
    """Its times were counted from its first reading, when it need not have been new."""
    installed: list[datetime | None] = field(kw_only=True)
    next_pm: list[datetime | None] = field(kw_only=True)
    days: Floats = field(kw_only=True)
    """In the order of `readings.times`: each reading's date in days since 1970, or NaN."""
    sensor_given: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    """Those of failure_level and new_level that were given, and not estimated."""
    last_point: Sequence[int] = field(default=(), kw_only=True)
    """For each unit, the place in `levels.points` of its last reading."""
    values: Values | None = field(default=None, compare=False, kw_only=True)
    """With the next two: what was read, before any cleaning, for a workbook that is to hold it."""
    columns: ReadingColumns | None = field(default=None, compare=False, kw_only=True)
    levels: Levels | None = field(default=None, compare=False, kw_only=True)
    questions: Sequence[Question] = ()
    """What the reader left open."""
    source: Data = IN_MEMORY

    @property
    def preventive_ages(self) -> Floats:
        """Of the units that the file says were removed before they failed."""
        known = (np.array(self.endings) == "removed") & ~np.array(self.age_unknown)
        return self.readings.ages.compress(known)

    @classmethod
    def of(cls, readings: Readings) -> "ReadingsFile":
        """For readings that were given as columns."""
        undated: list[datetime | None] = [None] * len(readings.names)
        endings = np.select([readings.failed, readings.removed], ["failed", "removed"], "running").tolist()
        return cls(
            *(readings, HOURS, "", [], [], "", readings.names, readings.running.tolist(), undated),
            endings=endings,
            age_unknown=[False] * len(undated),
            installed=undated,
            next_pm=undated,
            days=np.full(len(readings.times), np.nan),
        )

    def __repr__(self) -> str:
        return brief(self, "time_unit", units=len(self.readings.names), readings=len(self.readings.times))

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each reading."""
        readings = self.readings
        units = [readings.names[unit] for unit in readings.unit]
        return frame({"unit": units, "time": readings.times, "level": readings.levels})


def read_readings(
    data: Data,
    options: Options,
    failure_level: float | None = None,
    new_level: float | None = None,
    progress: Progress = silent,
) -> ReadingsFile:
    return _reader(data, lambda table: _file(data, _Paths(table, failure_level, new_level))).read(options, progress)


def read_reading_groups(
    data: Data,
    options: Options,
    failure_level: float | None = None,
    new_level: float | None = None,
    progress: Progress = silent,
) -> Groups[ReadingsFile]:
    return _reader(data, lambda table: _groups(data, _Paths(table, failure_level, new_level))).read(options, progress)


def _reader(data: Data, interpreted: Callable[[Table], T]) -> Reader[T]:
    return Reader(data, partial(open_table, data, TITLES, TIME, across=True), lambda table, _: interpreted(table))


def _file(data: Data, reader: "_Paths") -> ReadingsFile:
    file = reader.file(reader.levels.points)
    account, notes = reader.values.account(), reader.values.notes()
    return replace(file, account=account, notes=notes, questions=reader.meaning.questions, source=data)


def _groups(data: Data, reader: "_Paths") -> Groups[ReadingsFile]:
    values, points = reader.values, reader.levels.points
    if (column := values.meaning.group) is None:
        raise InputError("--group-by is missing; it must name the column that divides the readings.")
    found, empty = members(column, points.at, values.chosen)
    files, refused = {}, dict.fromkeys(empty, _NO_READING)
    for name, own in found.items():
        try:
            files[name] = reader.file(points.take(own))
        except InputError as error:
            refused[name] = str(error)
    account = values.account()
    files = {name: replace(file, account=account, source=data) for name, file in files.items()}
    return Groups(
        column.key, files, refused, reader.levels.time_unit, account, values.notes(), values.meaning.questions, data
    )


class _Paths:
    """A table of readings, whose rows can be put into paths all together or group by group."""

    def __init__(self, table: Table, failure_level: float | None, new_level: float | None) -> None:
        self.meaning = Meaning(table, ROLES)
        self.columns = reading_columns(self.meaning)
        self.values = Values(self.meaning)
        self.levels = read_levels(self.values, self.columns)
        for column in dict.fromkeys(filter(None, [self.columns.unit, *self.meaning.selecting])):
            note_misspellings(self.meaning, column)
        given = {FAILURE_LEVEL: failure_level, NEW_LEVEL: new_level}
        self.sensor = {item.name: None if level is None else item.number(level) for item, level in given.items()}
        self.finder = PathFinder(self.values, self.levels, self.columns.time, **self.sensor)

    def file(self, points: Points) -> ReadingsFile:
        if not points.is_read.any():
            raise InputError(_NO_READING)
        paths = self.finder.paths(points)
        points, levels = paths.points, self.levels
        ends = np.diff(joint(points.asset, paths.replacements), append=-1) != 0
        last, path = np.flatnonzero(ends), np.cumsum(ends) - ends
        assets = [levels.names[unit] for unit in points.asset[last]]
        numbers = paths.replacements[last]
        named = [f"{asset} #{n + 1}" if n else asset for asset, n in zip(assets, numbers, strict=True)]
        names = np.array(named, dtype=object)
        endings = self._endings(points, path, last)
        try:
            readings = checked_readings(
                names[path],
                points.times,
                points.levels,
                self.sensor["failure_level"],
                self.sensor["new_level"],
                self.meaning.table.rows[points.at],
                failed=names[endings == Ending.FAILED],
                removed=names[endings > Ending.FAILED],
                unknown_age=names[paths.age_unknown[last]],
                ended_after=dict(zip(names, points.overruns[last].tolist(), strict=True)),
            )
        except InputError as error:
            raise self.values.placed(error) from None
        places = {name: place for place, name in enumerate(names)}
        order = np.array([places[name] for name in readings.names])
        by_name = np.argsort(np.argsort(order)[path], kind="stable")
        return ReadingsFile(
            readings,
            levels.time_unit,
            self.columns.levels[0].full_title if len(self.columns.levels) == 1 else "",
            [],
            [],
            level_unit(self.columns, points),
            [assets[place] for place in order],
            readings.running.tolist(),
            _moments(points.days[last][order]),
            endings=[Ending(ending).name.lower() for ending in endings[order]],
            age_unknown=paths.age_unknown[last][order].tolist(),
            installed=_moments(_last_given(levels.installed[points.at], last)[order]),
            next_pm=_moments(_last_given(levels.next_pm[points.at], last)[order]),
            days=points.days[by_name],
            sensor_given={name: level for name, level in self.sensor.items() if level is not None},
            last_point=points.number[last][order].tolist(),
            values=self.values,
            columns=self.columns,
            levels=levels,
        )

    def _endings(self, points: Points, path: Codes, last: Codes) -> Codes:
        """Of each path."""
        endings = points.endings[last].astype(np.intp)
        followed: Flags = np.diff(points.asset[last], append=-1) == 0
        endings[followed & (endings == Ending.RUNNING)] = Ending.REPLACED
        overruled = (points.endings != Ending.RUNNING) & (endings[path] == Ending.RUNNING)
        if overruled.any():
            rows = np.unique(self.meaning.table.rows[points.at[overruled]]).tolist()
            self.meaning.notes.append(
                f"Row {some(rows)} marks a failure or a removal, but later readings go on from the same level, "
                "so the unit is taken as still running."
            )
        return endings


def _last_given(days: Floats, last: Codes) -> Floats:
    """For each path, the date on its last row that has one."""
    given = np.maximum.accumulate(np.where(np.isnan(days), -1, np.arange(len(days))))[last]
    return np.where(given > np.append(-1, last[:-1]), days[given], np.nan)


def _moments(days: Floats) -> list[datetime | None]:
    return [None if math.isnan(day) else moment(day) for day in days.tolist()]
