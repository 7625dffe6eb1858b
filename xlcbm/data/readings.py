"""Degradation readings from a user's file, as paths that each start from new."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from xlcbm.analysis.action import checked_sensor
from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.readings import Readings, checked_readings
from xlcbm.data import anomalies
from xlcbm.data.column import Codes
from xlcbm.data.dates import moment
from xlcbm.data.grid import IN_MEMORY, Data
from xlcbm.data.groups import Groups, members
from xlcbm.data.levels import Points, level_unit, read_levels
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import joint
from xlcbm.data.meaning.readings import ROLES, TIME, reading_columns
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.options import Options
from xlcbm.data.table import open_table
from xlcbm.data.titles import says
from xlcbm.data.values import Values
from xlcbm.errors import InputError, Question, UnclearError
from xlcbm.inputs.vocabulary import HOURS
from xlcbm.model.arrays import Floats
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame
from xlcbm.words import counted, some

_SPLIT = "--split-at-replacements"
_ASK_SPLIT = Question(
    "Count a new part from each fall?", _SPLIT, ("yes",), offer="Parts were replaced where the level falls back"
)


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
    """In the order of `readings.names`, as are the next two: the file's own name for each unit."""
    in_service: list[bool]
    """False where the path ended in a replacement."""
    last_read: list[datetime | None]
    questions: Sequence[Question] = ()
    """What the reader left open."""
    source: Data = IN_MEMORY

    @classmethod
    def of(cls, readings: Readings) -> "ReadingsFile":
        """For readings that were given as columns."""
        units = len(readings.names)
        return cls(readings, HOURS, "", [], [], "", readings.names, [True] * units, [None] * units)

    def __repr__(self) -> str:
        return brief(self, "time_unit", units=len(self.readings.names), readings=len(self.readings.times))

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each reading."""
        readings = self.readings
        units = [readings.names[unit] for unit in readings.unit]
        return frame({"unit": units, "time": readings.times, "level": readings.levels})


def read_readings(
    data: Data, options: Options, failure_level: float, new_level: float | None = None, progress: Progress = silent
) -> ReadingsFile:
    reader = _Reader(data, options, failure_level, new_level, progress)
    file = reader.file(reader.cleaned(reader.levels.points))
    account, notes = reader.values.account(), reader.values.notes()
    return replace(file, account=account, notes=notes, questions=reader.meaning.questions, source=data)


def read_reading_groups(
    data: Data, options: Options, failure_level: float, new_level: float | None = None, progress: Progress = silent
) -> Groups[ReadingsFile]:
    reader = _Reader(data, options, failure_level, new_level, progress)
    values, points = reader.values, reader.levels.points
    if (column := values.meaning.group) is None:
        raise InputError("--group-by is missing; it must name the column that divides the readings.")
    found, empty = members(column, points.at, values.chosen)
    files, refused = {}, dict.fromkeys(empty, "None of its rows gives a reading.")
    for name, own in found.items():
        try:
            files[name] = reader.file(reader.cleaned(points.take(own)))
        except InputError as error:
            refused[name] = str(error)
    account = values.account()
    files = {name: replace(file, account=account, source=data) for name, file in files.items()}
    return Groups(
        column.key, files, refused, reader.levels.time_unit, account, values.notes(), values.meaning.questions, data
    )


class _Reader:
    def __init__(
        self, data: Data, options: Options, failure_level: float, new_level: float | None, progress: Progress
    ) -> None:
        self.meaning = Meaning(open_table(data, ROLES, TIME, options, progress, across=True), ROLES)
        self.columns = reading_columns(self.meaning)
        self.values = Values(self.meaning)
        self.levels = read_levels(self.values, self.columns)
        self.failure_level, self.new_level, self.rows = failure_level, new_level, self.meaning.table.rows

    def cleaned(self, points: Points) -> tuple[Points, Codes]:
        """In order and without strays; and for each reading, how many replacements its unit had had."""
        points = self._without(points, anomalies.dropout_codes(points.levels), "a code for no reading")
        points = points.take(np.lexsort((points.at, points.unit)))
        restarts = self._restarts(points)
        points = replace(
            points, unit=points.unit * len(restarts) + np.cumsum(restarts) if restarts.any() else points.unit
        )
        order = np.lexsort((points.times, points.unit))
        points = points.take(order)
        wrong, odd = anomalies.strays(points.unit, self._fractions(points))
        if self.meaning.options.skip_bad_rows:
            # A leap at a path's end may be the failure itself.
            wrong |= odd & (np.diff(points.unit, append=-1) == 0)
        if (odd := odd & ~wrong).any():
            self.meaning.notes.append(
                f"Check for a typo, as the level stands out from its path: {self._places(points, odd)}."
            )
        points = self._without(points, wrong, "a typo or a dropout, being so far from the unit's other readings")
        opens = np.diff(points.unit, prepend=-1) != 0
        replaced = self._replacements(points)
        if restarts.any():
            points = replace(points, unit=points.unit // len(restarts))
        first = np.diff(points.unit, prepend=-1) != 0
        # After a replacement, and on a calendar or a machine's meter, ages count from the first reading.
        afresh = replaced | (opens & (self.levels.from_first or self._is_a_meter(points, opens)))
        path = np.cumsum(opens | replaced) - 1
        times = points.times - np.where(afresh, points.times, 0.0)[opens | replaced][path]
        points = replace(points, times=np.round(times, 9) if afresh.any() else times)
        kept = self.values.without(
            np.append(False, (np.diff(path) == 0) & (np.diff(points.times) == 0)),
            points.at,
            lambda at: (
                f"unit {self.levels.names[points.unit[at]]} has a second reading at time {points.times[at]:g}, "
                f"after row {self.rows[points.at[at - 1]]}; keep one, or give each component a unit name of its own"
            ),
        )
        return points.take(kept), (path - path[first][np.cumsum(first) - 1])[kept]

    def file(self, cleaned: tuple[Points, Codes]) -> ReadingsFile:
        points, replacements = cleaned
        path = joint(points.unit, replacements)
        last = np.flatnonzero(np.diff(path, append=-1) != 0)
        assets = [self.levels.names[unit] for unit in points.unit[last]]
        names = [f"{asset} #{n + 1}" if n else asset for asset, n in zip(assets, replacements[last], strict=True)]
        labels = np.array(names, dtype=object)[np.searchsorted(last, np.arange(len(path)))]
        try:
            levels = self.failure_level, self.new_level
            readings = checked_readings(labels, points.times, points.levels, *levels, self.rows[points.at])
        except InputError as error:
            raise self.values.placed(error) from None
        places = {name: place for place, name in enumerate(names)}
        order = [places[name] for name in readings.names]
        in_service, days = np.diff(points.unit[last], append=-1) != 0, points.days[last].tolist()
        return ReadingsFile(
            readings,
            self.levels.time_unit,
            self.columns.levels[0].full_title if len(self.columns.levels) == 1 else "",
            [],
            [],
            level_unit(self.columns, points),
            [assets[place] for place in order],
            in_service[order].tolist(),
            [None if math.isnan(days[place]) else moment(days[place]) for place in order],
        )

    def _fractions(self, points: Points) -> Floats:
        """Near enough for telling strays and replacements."""
        new = self.new_level
        if new is None:
            opening = points.levels[np.diff(points.unit, prepend=-1) != 0]
            at_zero = opening if self.levels.from_first else points.levels[points.times == 0]
            new = float(np.median(at_zero)) if len(at_zero) else 0.0
        sensor = checked_sensor(self.failure_level, new)
        fractions = (points.levels - sensor.new_level) / sensor.span
        changes = np.diff(fractions)[np.diff(points.unit) == 0]
        # Readings that move away from failure are refused for that later, and not as replacements.
        return fractions if np.sum(changes < 0) <= 0.75 * len(changes) else np.zeros(len(fractions))

    def _without(self, points: Points, bad: Flags, cause: str) -> Points:
        def why(index: int) -> str:
            column = self.meaning.table.columns[points.column[index]]
            return f"the level under {column} is {points.levels[index]:.15g}, which looks like {cause}"

        return points.take(self.values.without(bad, points.at, why))

    def _places(self, points: Points, chosen: Flags) -> str:
        rows, levels = self.rows[points.at[chosen]], points.levels[chosen]
        return some([f"{level:g} in row {row}" for row, level in sorted(zip(rows, levels, strict=True))])

    def _restarts(self, points: Points) -> Flags:
        """In the file's order: where a unit's time and level both start again, as a new part's do."""
        same = np.diff(points.unit) == 0
        back = np.append(False, same & (np.diff(points.times) < 0))
        if back.any() and not self.levels.from_first and 3 * back.sum() <= same.sum():
            opens = np.append(True, ~same)
            earliest = points.times[opens][np.cumsum(opens) - 1]
            early = points.times <= earliest + np.median(np.abs(np.diff(points.times)[same]))
            # Rows that were only added out of order do not go on from there, and back.
            goes_on = np.append(same, False) & ~np.roll(back, -1)
            fell = anomalies.falls(points.unit, self._fractions(points))[1]
            if (early & goes_on & fell)[back].all() and not (points.times < earliest)[back].all():
                self._require_split(points, back)
                return back
        return np.zeros(len(back), dtype=bool)

    def _replacements(self, points: Points) -> Flags:
        certain, likely = anomalies.falls(points.unit, self._fractions(points))
        if self.meaning.options.split_at_replacements:
            self._require_split(points, likely)
            return likely
        # Two readings at one time are two units under one name, which is refused for that.
        if not (certain[1:] & (np.diff(points.times) == 0)).any():
            self._require_split(points, certain)
        if likely.any():
            where = self._places(points, likely)
            self.meaning.suggest(_ASK_SPLIT, f"The level falls back, to {where}; if parts were replaced, add {_SPLIT}.")
        return np.zeros(len(likely), dtype=bool)

    def _require_split(self, points: Points, replaced: Flags) -> None:
        if not replaced.any():
            return
        rows, at = self.rows[points.at[replaced]].tolist(), int(np.argmax(replaced))
        if self.meaning.options.split_at_replacements:
            self.meaning.remark(f"{counted(len(rows), 'replacement')}: a new unit starts in row {some(sorted(rows))}.")
            return
        before, after = points.levels[at - 1 : at + 1]
        fall = f"unit {self.levels.names[points.unit[at]]} goes back from {before:g} to {after:g}, too far for noise"
        raise UnclearError(
            f"{self.meaning.table.label}, row {rows[0]}: {fall}; if the part was replaced, add {_SPLIT}.",
            Question(f"In row {rows[0]}, {fall}. Was the part replaced?", _SPLIT, ("yes",)),
        )

    def _is_a_meter(self, points: Points, opens: Flags) -> bool:
        """Its title says so, and the units are as new when it already shows a long time."""
        time, last = self.columns.time, np.roll(opens, -1)
        if time is None or not says(said.METER, time.title):
            return False
        fractions, spans = self._fractions(points), points.times[last] - points.times[opens]
        due = points.times[opens] * (fractions[last] - fractions[opens]).sum() / (spans.sum() or math.inf)
        if (
            np.median(points.times[opens]) < np.median(spans) / 2
            or np.median(due) < 0.1
            or np.median(fractions[opens]) > np.median(due) / 10
        ):
            return False
        self.meaning.notes.append(
            f"{time} is taken as the machine's meter, so ages count from each unit's first reading."
        )
        return True
