"""Degradation readings, put in order and on the model's scale: 0 when new, 1 when failed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlcbm.analysis.action import Sensor, checked_sensor
from xlcbm.analysis.fitting.columns import Flags, Rows, check_length, column, require, require_times, row_of
from xlcbm.analysis.fitting.sensor_levels import estimate_failure_level, estimate_new_level
from xlcbm.analysis.fitting.unrecorded_ages import unrecorded_ages
from xlcbm.errors import InputError
from xlcbm.inputs.declaration import LARGEST
from xlcbm.inputs.field import FAILURE_LEVEL, NEW_LEVEL
from xlcbm.model.arrays import Floats, Indices
from xlcbm.model.policy.base import LEVEL_DIGITS
from xlcbm.results import is_missing
from xlcbm.words import some

_FEWEST_STEPS = 3


@dataclass(frozen=True, eq=False)
class Steps:
    """The change from each reading to the next within a unit, starting from new."""

    ends: Floats
    durations: Floats
    rises: Floats
    levels: Floats
    """At the step's end, measured from where its unit started."""
    first: Flags
    """The step is its unit's first."""
    from_exact: Flags
    """It starts from the level when new itself, and not from a reading that may hold noise."""
    survivors_only: bool = False

    @cached_property
    def unit(self) -> NDArray[np.intp]:
        """Numbers the units that have a step."""
        return np.cumsum(self.first) - 1

    @cached_property
    def last(self) -> NDArray[np.intp]:
        """Each unit's last step."""
        return np.flatnonzero(np.roll(self.first, -1))

    def take(self, chosen: Flags | NDArray[np.intp]) -> "Steps":
        """Those of some units, each from its first step on."""
        columns = [item.name for item in fields(self) if item.name != "survivors_only"]
        return replace(self, **{name: getattr(self, name)[chosen] for name in columns})


@dataclass(frozen=True, eq=False)
class Readings:
    """Sorted by unit and time. `unit` indexes `names`; `levels` are in the sensor's own unit."""

    names: list[str]
    unit: NDArray[np.intp]
    times: Floats
    levels: Floats
    sensor: Sensor
    notes: list[str]
    failed: Flags
    """For each unit, as are the next three: its record ends in a failure, whatever its last reading was."""
    removed: Flags
    """It left service, and is not known to have failed."""
    ended_after: Floats
    """The time from its last reading to its failure or removal."""
    unrecorded: Floats
    """The estimated age at which a record that starts in mid-life begins, and else 0. `times` include it."""
    failure_level_spread: float | None = None
    """The standard deviation of the last readings of the failed units, where `failure_level` is their mean."""
    survivors_only: bool = False
    """The records of components that failed have been left out."""
    runs_in: bool = False
    """The way to each unit's first reading after time 0 is a run-in, which says nothing of its pace."""

    @property
    def running(self) -> Flags:
        return ~self.failed & ~self.removed

    @cached_property
    def last(self) -> NDArray[np.intp]:
        """Each unit's last reading."""
        return np.flatnonzero(np.diff(self.unit, append=-1))

    @cached_property
    def first(self) -> NDArray[np.intp]:
        return np.append(0, self.last[:-1] + 1)

    @property
    def ages(self) -> Floats:
        """Each unit's, where its record ends."""
        return self.times[self.last] + self.ended_after

    @cached_property
    def lives(self) -> Floats:
        """Each unit's age at failure; inf if it has not failed.

        Where no record is marked as failed, a unit fails as its readings pass the failure level.
        """
        if self.failed.any():
            return np.where(self.failed & (self.ages > 0), self.ages, np.inf)
        lives = np.full(len(self.names), np.inf)
        for unit in np.unique(self.unit[np.round(self.fractions, LEVEL_DIGITS) >= 1]):
            own = slice(self.first[unit], self.last[unit] + 1)
            lives[unit] = _passing(self.times[own], self.fractions[own])
        return lives

    def keeping(self, kept: Flags) -> "Readings":
        """Some of the readings. A record that loses its last one no longer says how it ended."""
        whole = kept[self.last]
        cut = replace(self, failed=self.failed & whole, ended_after=self.ended_after * whole)
        cut = replace(cut, unit=self.unit[kept], times=self.times[kept], levels=self.levels[kept])
        return cut.of(np.unique(cut.unit))

    def of(self, units: NDArray[np.intp]) -> "Readings":
        """The records of some units, whose numbers are in order."""
        kept = np.isin(self.unit, units)
        return replace(
            self,
            names=[self.names[unit] for unit in units],
            unit=np.searchsorted(units, self.unit[kept]),
            times=self.times[kept],
            levels=self.levels[kept],
            failed=self.failed[units],
            removed=self.removed[units],
            ended_after=self.ended_after[units],
            unrecorded=self.unrecorded[units],
        )

    @cached_property
    def fractions(self) -> Floats:
        return (self.levels - self.sensor.new_level) / self.sensor.span

    @cached_property
    def own_start(self) -> Flags:
        """For each unit: it is measured from its own reading at time 0, since those readings differ from new."""
        at_zero = self.times == 0
        return (np.bincount(self.unit, at_zero) > 0) & bool(self.fractions[at_zero].any())

    @cached_property
    def skips_first(self) -> Flags:
        """For each unit: the way to its first reading after time 0 is no evidence, being a run-in or an estimate."""
        return (self.unrecorded > 0) | self.runs_in

    @cached_property
    def ends_step(self) -> Flags:
        """For each reading: it is one that a fit explains, and not only a starting point."""
        later = self.times > 0
        follows = np.roll(later, 1) & (np.diff(self.unit, prepend=-1) == 0)
        return np.asarray(later & (follows | ~self.skips_first[self.unit]))

    @cached_property
    def steps(self) -> Steps:
        opening = np.diff(self.unit, prepend=-1) != 0
        before, level_before = (np.where(opening, 0.0, np.roll(values, 1)) for values in (self.times, self.fractions))
        later = self.ends_step
        first = np.diff(self.unit[later], prepend=-1) != 0
        rises = (self.fractions - level_before)[later]
        levels = (self.fractions - (self.fractions[opening] * self.own_start)[self.unit])[later]
        from_exact = first & ~(self.own_start | self.skips_first)[self.unit[later]]
        durations = (self.times - before)[later]
        return Steps(self.times[later], durations, rises, levels, first, from_exact, self.survivors_only)


def _passing(times: Floats, fractions: Floats) -> float:
    """When straight lines between the readings pass 1. One high reading among noisy ones is no failure."""
    if (np.diff(fractions) < 0).any():
        from scipy.optimize import isotonic_regression

        fractions = isotonic_regression(fractions).x
    past = np.flatnonzero((np.round(fractions, LEVEL_DIGITS) >= 1) & (times > 0))
    if not len(past):
        return np.inf
    row = past[0]
    start, before = (times[row - 1], fractions[row - 1]) if row else (0.0, 0.0)
    share = np.clip((1 - before) / max(fractions[row] - before, 1e-12), 1e-9, 1.0)
    return float(start + share * (times[row] - start))


def checked_readings(
    units: ArrayLike,
    times: ArrayLike,
    levels: ArrayLike,
    failure_level: object = None,
    new_level: object = None,
    rows: Rows = None,
    *,
    failed: Collection[str] = (),
    removed: Collection[str] = (),
    unknown_age: Collection[str] = (),
    ended_after: Mapping[str, float] | None = None,
) -> Readings:
    """The last four name units. The times of those of `unknown_age` count from their own first readings."""
    ages = column("times", times)
    values, labels = column("levels", levels, len(ages)), np.asarray(units, dtype=object)
    check_length("units", labels, len(ages))
    if len(ages) == 0:
        raise InputError("There are no readings to fit.")
    require_times("time", ages, rows)
    require(np.abs(values) <= LARGEST, "level", values, "a number", rows)
    if (missing := next((at for at, label in enumerate(labels) if is_missing(label)), None)) is not None:
        raise InputError(f"Row {row_of(missing, rows)}: the unit is missing; it must be a name or a number.")
    # In order of name, so that the order of rows and columns cannot change the result.
    names = list(map(str, labels))
    numbers = {name: number for number, name in enumerate(sorted(set(names), key=lambda name: (len(name), name)))}
    unit = np.fromiter(map(numbers.__getitem__, names), np.intp, len(names))

    order = np.lexsort((ages, unit))
    unit, ages, values = unit[order], ages[order], values[order]
    has_failed, was_removed, unknown = (
        np.array([name in named for name in numbers]) for named in map(set, (failed, removed, unknown_age))
    )
    after = np.array([(ended_after or {}).get(name, 0.0) for name in numbers])
    sensor, spread, notes = _sensor((unit, ages, values), failure_level, new_level, has_failed, after, unknown)
    ends = has_failed, was_removed & ~has_failed, after, np.zeros(len(numbers))
    readings = Readings(list(numbers), unit, ages, values, sensor, notes, *ends, spread)
    _check_paths(readings, order + 1 if rows is None else rows[order])
    return _with_ages(readings, unknown) if unknown.any() else readings


def _sensor(
    columns: tuple[Indices, Floats, Floats],
    failure_level: object,
    new_level: object,
    failed: Flags,
    ended_after: Floats,
    unknown_age: Flags,
) -> tuple[Sensor, float | None, list[str]]:
    """With the spread of an estimated failure level, and notes on what was estimated."""
    spread, notes = None, []
    if failure_level is None:
        if not failed.any():
            raise InputError(
                "failure_level is missing; it must be given, unless a status column or --all-failed says which "
                "units failed."
            )
        failure_level, spread, note = estimate_failure_level(*columns, failed, ended_after)
        notes.append(note)
    failure = FAILURE_LEVEL.number(failure_level)
    if new_level is None:
        new_level, said = estimate_new_level(*columns, failure, unknown_age)
        notes += said
    if spread is not None and failure == NEW_LEVEL.number(new_level):
        # The lives are still known, and any scale will do for readings that tell nothing.
        failure += float(np.ptp(columns[2])) or 1.0
        notes[0] = f"The failed units read as new ones do, so failure_level is set to {failure:g} only as a scale."
    return checked_sensor(failure, new_level), spread, notes


def _with_ages(readings: Readings, unknown: Flags) -> Readings:
    """Records that start in mid-life, moved to their estimated ages."""
    ages = unrecorded_ages(readings.unit, readings.times, readings.fractions, unknown)
    if not ages.any():
        return readings
    names = [readings.names[unit] for unit in np.flatnonzero(ages)]
    note = (
        f"Already worn when first read: {some(names, 5)}. Their ages are estimated from their levels and their "
        "pace; give dates of installation if you have them."
    )
    return replace(readings, times=readings.times + ages[readings.unit], unrecorded=ages, notes=[*readings.notes, note])


def require_wear(readings: Readings) -> None:
    """Refuses readings that are too few for a fit, or that do not move towards failure."""
    steps = readings.steps
    if len(steps.rises) < _FEWEST_STEPS:
        raise InputError(f"A fit needs at least {_FEWEST_STEPS} readings after time 0; these have {len(steps.rises)}.")
    # A wrong new_level can hide in the first steps, so the readings must also move that way by themselves.
    own = np.diff(readings.fractions)[np.diff(readings.unit) == 0]
    if steps.rises.sum() <= 0 or (len(own) >= _FEWEST_STEPS and own.sum() <= 0):
        raise away_from_failure(readings.sensor)


def away_from_failure(sensor: Sensor) -> InputError:
    return InputError(
        f"There is no estimate: the readings do not move from new_level, {sensor.new_level:g}, "
        f"towards failure_level, {sensor.failure_level:g}; check both."
    )


def _check_paths(readings: Readings, rows: NDArray[np.int64]) -> None:
    def place(index: int) -> str:
        return f"Row {row_of(index, rows)}: unit {readings.names[readings.unit[index]]}"

    same_unit = np.diff(readings.unit) == 0
    twice = np.flatnonzero(same_unit & (np.diff(readings.times) == 0))
    if len(twice):
        raise InputError(
            f"{place(twice[0] + 1)} has a second reading at time {readings.times[twice[0]]:g}, after row "
            f"{rows[twice[0]]}; keep one, or give each component a unit name of its own."
        )
    if readings.failed.sum() > 1:
        # Observed lives stand by themselves, however little the readings tell.
        return
    if len(readings.steps.rises) >= _FEWEST_STEPS:
        require_wear(readings)
    changes = np.diff(readings.fractions)
    usual = np.median(np.abs(changes[same_unit] - np.median(changes[same_unit]))) if same_unit.any() else 0.0
    renewed = np.flatnonzero(same_unit & (-changes > max(0.5, 10 * usual)))
    if len(renewed):
        before, after = readings.levels[renewed[0] : renewed[0] + 2]
        raise InputError(
            f"{place(renewed[0] + 1)} goes back from {before:g} to {after:g}, too far for noise; "
            "after a replacement, give the new component its own unit name and count its time from 0."
        )
