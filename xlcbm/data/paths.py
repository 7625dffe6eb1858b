"""Readings put into paths, one for each part: in order, without strays, and with times that count from its start."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data import anomalies
from xlcbm.data.column import Codes, Column
from xlcbm.data.endings import Ending
from xlcbm.data.levels import Levels, Points
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.titles import says
from xlcbm.data.values import Values
from xlcbm.errors import Question, UnclearError
from xlcbm.model.arrays import Floats
from xlcbm.words import counted, some

_SPLIT = "--split-at-replacements"
_ASK_SPLIT = Question(
    "Count a new part from each fall?", _SPLIT, ("yes",), offer="Parts were replaced where the level falls back"
)


@dataclass(frozen=True)
class Paths:
    points: Points
    """In order of asset, part and age."""
    replacements: Codes
    """For each reading, as is the next: how many its unit had had."""
    age_unknown: Flags
    """Its time counts from its path's first reading, when the part need not have been new."""


class PathFinder:
    def __init__(
        self, values: Values, levels: Levels, time: Column | None, failure_level: float | None, new_level: float | None
    ) -> None:
        self.values, self.meaning, self.levels, self.time = values, values.meaning, levels, time
        self.failure_level, self.new_level, self.rows = failure_level, new_level, values.table.rows

    def paths(self, points: Points) -> Paths:
        codes = np.zeros(len(points.at), dtype=bool)
        codes[points.is_read] = anomalies.dropout_codes(points.levels[points.is_read])
        points = self._without(points, codes, "a code for no reading")
        points = self._in_runs(points)
        points = self._without_strays(points.take(np.lexsort((points.times, points.unit))))
        points = _with_events_folded(points)
        opens = _opens(points.unit)
        births = self._births(points)
        replaced = self._replacements(points, births)
        starts = opens | replaced
        path = np.cumsum(starts) - 1

        # After a replacement, and on a calendar or a machine's meter, ages count from the first reading.
        first = _opens(points.asset)
        born = starts & ~np.isnan(births) & (first | (births != np.roll(births, 1)))
        uncounted = opens & ~born & (self.levels.from_first or self._is_a_meter(points, opens))
        zeros = np.where(born, np.minimum(births, points.times), np.where(replaced | uncounted, points.times, 0.0))
        times = points.times - zeros[starts][path]
        points = replace(points, times=np.round(times, 9) if zeros.any() else times)
        kept = self._single(points, path)
        replacements = path - path[first][np.cumsum(first) - 1]
        return Paths(points.take(kept), replacements[kept], uncounted[starts][path][kept])

    def _fractions(self, points: Points) -> Floats:
        """Of the way from new to failure; near enough for telling strays and replacements."""
        opens, new, failure = _opens(points.unit), self.new_level, self.failure_level
        if failure is None:
            ends = np.roll(opens, -1)
            failed = ends & (points.endings == Ending.FAILED)
            failure = float(np.median(points.levels[failed if failed.any() else ends]))
        if new is None:
            at_zero = points.levels[points.times == 0]
            opening = points.levels[opens]
            new = float(np.median(at_zero)) if len(at_zero) else anomalies.level_when_new(opening, failure)
        fractions = (points.levels - new) / ((failure - new) or math.inf)
        changes = np.diff(fractions)[~opens[1:]]
        # Readings that move away from failure are refused for that later, and not as replacements.
        return fractions if np.sum(changes < 0) <= 0.75 * len(changes) else np.zeros(len(fractions))

    def _without(self, points: Points, bad: Flags, cause: str) -> Points:
        def why(index: int) -> str:
            column = self.meaning.table.columns[points.column[index]]
            return f"the level under {column} is {points.levels[index]:.15g}, which looks like {cause}"

        kept = self.values.without(bad, points.at, why)
        # What a row says of its unit's end holds without its reading.
        points = replace(points, levels=np.where(kept, points.levels, np.nan))
        return points.take(kept | (points.endings != Ending.RUNNING))

    def _without_strays(self, points: Points) -> Points:
        read = points.take(points.is_read)
        ages = None if self.levels.from_first else read.times
        wrong, odd = anomalies.strays(read.unit, self._fractions(read), ages)
        # A leap at a path's end may be the failure itself.
        last, before_a_new_part = np.roll(_opens(read.unit), -1), np.roll(self._announced(read), -1)
        wrong &= ~before_a_new_part
        odd &= ~(before_a_new_part | (last & (read.endings == Ending.FAILED)))
        if self.meaning.options.skip_bad_rows:
            wrong |= odd & ~last
        if (odd := odd & ~wrong).any():
            where = self._places(read, odd)
            self.meaning.notes.append(f"Check for a typo, as the level stands out from its path: {where}.")
        bad = np.zeros(len(points.at), dtype=bool)
        bad[points.is_read] = wrong
        return self._without(points, bad, "a typo or a dropout, being so far from the unit's other readings")

    def _places(self, points: Points, chosen: Flags) -> str:
        columns, wide = self.meaning.table.columns, np.ptp(points.column) > 0
        found = sorted(zip(self.rows[points.at[chosen]], points.column[chosen], points.levels[chosen], strict=True))
        return some([f"{level:g} in row {row}" + (f" under {columns[at]}" if wide else "") for row, at, level in found])

    def _in_runs(self, points: Points) -> Points:
        """With a new unit wherever an asset's time starts again."""
        dated = not self.levels.from_first and not np.isnan(points.days).any()
        points = points.take(np.lexsort((points.at, *([points.days] if dated else []), points.unit)))
        steps = np.diff(points.times)[np.diff(points.unit) == 0]
        if not dated and np.sum(steps < 0) > np.sum(steps > 0):
            # The newest rows come first.
            points = points.take(np.lexsort((-points.at, points.unit)))
        read = points.take(points.is_read)
        if self.levels.from_first or not len(read.at):
            return points
        announced = self._announced(read)
        expected = announced | self.meaning.options.split_at_replacements
        again = anomalies.restarts(read.unit, read.times, self._fractions(read), read.days if dated else None, expected)
        if not again.any():
            return points
        self._require_split(read, again, announced)
        restarts = np.zeros(len(points.at), dtype=bool)
        restarts[points.is_read] = again
        return replace(points, unit=np.cumsum(restarts | _opens(points.unit)))

    def _announced(self, points: Points) -> Flags:
        """Where the file itself says that a new part may begin: after an ending, or at a new date of installation."""
        after_an_end = (np.roll(points.endings, 1) != Ending.RUNNING) & (points.endings == Ending.RUNNING)
        installed = self.levels.installed[points.at]
        return np.asarray(~_opens(points.unit) & (after_an_end | (installed > np.roll(installed, 1))))

    def _births(self, points: Points) -> Floats:
        """For each reading, the time of its part's installation. One row of the part is enough to give it."""
        own, places = self.levels.births[points.at], np.arange(len(points.at))
        given = ~np.isnan(own)
        before = np.maximum.accumulate(np.where(given, places, 0))
        after = np.minimum.accumulate(np.where(given, places, places[-1])[::-1])[::-1]
        earlier, later = (np.where(points.unit[at] == points.unit, own[at], np.nan) for at in (before, after))
        return np.where(given | (later <= points.times), later, earlier)

    def _replacements(self, points: Points, births: Floats) -> Flags:
        certain, likely = anomalies.falls(points.unit, self._fractions(points))
        refitted = ~_opens(points.unit) & ~np.isnan(births) & (births != np.roll(births, 1))
        told: Flags = refitted | (self._announced(points) & likely)
        if self.meaning.options.split_at_replacements:
            self._require_split(points, likely | told, told)
            return likely | told
        # Two readings at one time are two units under one name, which is refused for that.
        twice = (certain[1:] & (np.diff(points.times) == 0)).any()
        self._require_split(points, told if twice else certain | told, told)
        if (likely & ~told).any():
            where = self._places(points, likely & ~told)
            self.meaning.suggest(_ASK_SPLIT, f"The level falls back, to {where}; if parts were replaced, add {_SPLIT}.")
        return told

    def _require_split(self, points: Points, replaced: Flags, told: Flags) -> None:
        if not replaced.any():
            return
        if self.meaning.options.split_at_replacements or told[replaced].all():
            rows = sorted(self.rows[points.at[replaced]].tolist())
            self.meaning.remark(f"{counted(len(rows), 'replacement')}: a new unit starts in row {some(rows)}.")
            return
        at = int(np.argmax(replaced & ~told))
        row, (before, after) = self.rows[points.at[at]], points.levels[at - 1 : at + 1]
        fall = f"goes back from {before:g} to {after:g}, too far for noise"
        if points.times[at] < points.times[at - 1]:
            fall = f"goes back from {before:g} to {after:g}, and its time starts again"
        fall = f"unit {self._name(points, at)} {fall}"
        raise UnclearError(
            f"{self.meaning.table.label}, row {row}: {fall}; if the part was replaced, add {_SPLIT}.",
            Question(f"In row {row}, {fall}. Was the part replaced?", _SPLIT, ("yes",)),
        )

    def _name(self, points: Points, index: int) -> str:
        return self.levels.names[int(points.asset[index])]

    def _single(self, points: Points, path: Codes) -> Flags:
        """The readings that are their path's first at that time."""
        return self.values.without(
            np.append(False, (np.diff(path) == 0) & (np.diff(points.times) == 0)),
            points.at,
            lambda at: (
                f"unit {self._name(points, at)} has a second reading at time {points.times[at]:g}, "
                f"after row {self.rows[points.at[at - 1]]}; keep one, or give each component a unit name of its own"
            ),
        )

    def _is_a_meter(self, points: Points, opens: Flags) -> bool:
        """Its title says so, and the units are as new when it already shows a long time."""
        if self.time is None:
            return False
        if not np.isnan(self.levels.births).all():
            return True
        if not says(said.METER, self.time.title):
            return False
        last = np.roll(opens, -1)
        fractions, spans = self._fractions(points), points.times[last] - points.times[opens]
        due = points.times[opens] * (fractions[last] - fractions[opens]).sum() / (spans.sum() or math.inf)
        if (
            np.median(points.times[opens]) < np.median(spans) / 2
            or np.median(due) < 0.1
            or np.median(fractions[opens]) > np.median(due) / 10
        ):
            return False
        self.meaning.notes.append(
            f"{self.time} is taken as the machine's meter, so ages count from each unit's first reading."
        )
        return True


def _opens(unit: Codes) -> Flags:
    return np.asarray(np.diff(unit, prepend=-1) != 0)


def _with_events_folded(points: Points) -> Points:
    """A failure or a removal on a row without a reading goes to the reading before it."""
    read = points.is_read
    if read.all():
        return points
    before = np.maximum.accumulate(np.where(read, np.arange(len(read)), 0))
    events = np.flatnonzero(~read & read[before] & (points.unit[before] == points.unit))
    endings, overruns = points.endings.copy(), points.overruns.copy()
    endings[before[events]] = points.endings[events]
    overruns[before[events]] = points.overruns[events] + points.times[events] - points.times[before[events]]
    return replace(points, endings=endings, overruns=overruns).take(read)
