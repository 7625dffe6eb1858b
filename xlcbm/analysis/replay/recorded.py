"""The recorded paths: when each first passes a mark, and where the model must take over from them."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.degradation import FittedWear
from xlcbm.analysis.forecast.histories import histories_of
from xlcbm.analysis.forecast.passage_times import follow
from xlcbm.analysis.forecast.states import States, draw_states, even_points
from xlcbm.model.arrays import Floats, Random
from xlcbm.model.policy.base import LEVEL_DIGITS, Policy
from xlcbm.model.race import Moments
from xlcbm.model.system import System

_FUTURES, _MOST_FUTURES = 20_000, 256
_BATCH = 1000
_ALIKE = 1.25
"""Within this ratio of the usual gap, a reading interval means the readings as they were taken."""


class Recorded:
    """Arrays run over units, or over units × futures. An age is inf for what never comes."""

    def __init__(self, fit: FittedWear) -> None:
        self.wear = fit.wear
        self.histories = histories_of(fit.readings, fit.reading_error, fit.reading_offset)
        self._usual_gap = fit.reading_interval
        self.end = self.histories.age
        """The age at the last reading."""
        self.failed = fit.readings.lives
        self.running = np.isinf(self.failed)
        """Not seen to fail, so the model continues it, even if it has been removed."""
        self.exits = np.where(self.running, fit.readings.ages, self.failed)
        self.futures = int(np.clip(_FUTURES // len(self.end), 1, _MOST_FUTURES))

    @cached_property
    def _steady(self) -> Floats:
        """The nearest levels that never go back, for a sensor that is taken to be exact."""
        from scipy.optimize import isotonic_regression

        levels = self.histories.levels
        if (np.diff(levels) < 0)[np.diff(self.histories.unit) == 0].any():
            each = np.split(levels, self.histories.first[1:])
            levels = np.concatenate([isotonic_regression(own).x for own in each])
        return np.round(levels, LEVEL_DIGITS)

    def _first(self, chosen: Flags) -> np.ndarray:
        """Each unit's first chosen reading after age 0; -1 without one."""
        histories = self.histories
        rows = np.where(chosen & (histories.times > 0), np.arange(len(chosen)), len(chosen))
        first = np.minimum.reduceat(rows, histories.first)
        return np.where(first < len(chosen), first, -1)

    def _passing(self, policy: Policy, urgency: Floats, bar: float) -> Floats:
        """The age at which straight lines between the readings, and on to a failure after them, first reach the bar."""
        row, times = self._first(urgency >= bar), self.histories.times
        seen, new = row >= 0, np.zeros(len(row))
        opening, earlier = seen & (row <= self.histories.first), np.where(seen, row - 1, self.histories.last)
        start = np.where(opening, 0.0, times[earlier])
        before = np.where(opening, policy.judge(new, new), urgency[earlier])
        end = np.where(seen, times[row], self.exits)
        after = np.where(seen, urgency[row], policy.judge(new + 1, self.exits))
        share = np.clip((bar - before) / np.maximum(after - before, 1e-12), 1e-9, 1.0)
        return np.where(seen | ~self.running, start + share * (end - start), np.inf)

    def acted(self, system: System, bar: float) -> Floats:
        """The age at which a reading first reaches a policy's bar, were the paths read at the system's interval."""
        if np.isinf(bar) or not system.policy.mark.needs_sensor:
            return np.full(len(self.end), max(bar, 0.0))
        times, interval = self.histories.times, system.monitoring.interval
        urgency = system.policy.judge(self.histories.levels if system.monitoring.error else self._steady, times)
        if interval * _ALIKE < self._usual_gap:
            ages = self._passing(system.policy, urgency, bar)
            return np.ceil(ages / interval - 1e-9) * interval if interval else ages
        reached = urgency >= bar
        if interval > _ALIKE * self._usual_gap:
            # The reading nearest to each multiple of the interval.
            rounds = np.floor((times + self._usual_gap / 2) / interval)
            reached &= (rounds > 0) & (
                (np.diff(rounds, prepend=0) != 0) | (np.diff(self.histories.unit, prepend=0) > 0)
            )
        row = self._first(reached)
        return np.where(row < 0, np.inf, times[row])

    @cached_property
    def _states(self) -> States:
        """Of the running units, from the model and each one's own readings."""
        number, points = np.cumsum(self.running) - 1, even_points(max(self.futures, 16))
        batches = [self.running & (number // _BATCH == batch) for batch in range(number[-1] // _BATCH + 1)]
        drawn = [draw_states(self.histories.of(batch).thinned(), self.wear, points) for batch in batches]
        # With few futures, every unit would otherwise draw the same chances.
        picks = (np.arange(number[-1] + 1)[:, None] + np.arange(self.futures)) % points.shape[1]
        return States(*(np.take_along_axis(np.vstack(parts), picks, 1) for parts in zip(*drawn, strict=True)))

    def lives(self) -> Floats:
        """The ages at failure: as recorded, or else by the model from where the record ends."""
        lives = np.repeat(self.failed[:, None], self.futures, axis=1)
        if self.running.any():
            lives[self.running] = self.end[self.running, None] + self._states.wear_left
        return lives

    def continued(self, random: Random, system: System, pair: tuple[float, float], seen: Moments) -> Moments:
        """The ages that were `seen` in each record, and the others by the model from where it ends."""
        ages = np.repeat(np.array(seen)[:, :, None], self.futures, axis=2)
        if self.running.any():
            end, level = (np.repeat(now[self.running], self.futures) for now in (self.end, self.histories.level))
            used, pace, _ = self._states
            later = end + np.array(
                follow(random, replace(system, wear=self.wear), pair, end, level, used.ravel(), pace.ravel())
            )
            ages[:, self.running] = np.minimum(ages[:, self.running], later.reshape(3, -1, self.futures))
        return Moments(*ages)
