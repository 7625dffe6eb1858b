"""What a component's own readings say of the share of its life that it has used by the last of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlcbm.analysis.fitting.readings import Readings
from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.base import Degradation

REACH = 4.8
"""Standard deviations beyond which a chance is taken as none."""
_ODD = 1e-5
_RECENT, _OLDER = 24, 72
_NODES = np.linspace(0.0, 1.0, 20)


@dataclass(frozen=True, eq=False)
class Histories:
    """Readings sorted by unit and time; `unit` counts from 0 without gaps, and levels are fractions."""

    unit: NDArray[np.intp]
    times: Floats
    levels: Floats
    error: float
    """The standard deviation of a reading's error."""
    counts: Floats
    """How many readings each row is the mean of."""

    @cached_property
    def sizes(self) -> NDArray[np.intp]:
        return np.bincount(self.unit)

    @cached_property
    def last(self) -> NDArray[np.intp]:
        return np.cumsum(self.sizes) - 1

    @property
    def first(self) -> NDArray[np.intp]:
        return self.last - self.sizes + 1

    @property
    def age(self) -> Floats:
        return self.times[self.last]

    @property
    def level(self) -> Floats:
        return self.levels[self.last]

    def of(self, wanted: NDArray[np.bool_]) -> "Histories":
        kept = wanted[self.unit]
        unit = (np.cumsum(wanted) - 1)[self.unit[kept]]
        return Histories(unit, self.times[kept], self.levels[kept], self.error, self.counts[kept])

    def thinned(self) -> "Histories":
        """A long record's older readings in means of several, so that hourly readings take no longer than weekly."""
        place, size = np.arange(len(self.unit)) - self.first[self.unit], self.sizes[self.unit]
        opens = (place == 0) | (place >= size - _RECENT) | ((place - 1) % -(-size // _OLDER) == 0)
        row = np.cumsum(opens) - 1
        counts = np.bincount(row).astype(float)
        times, levels = (np.bincount(row, values) / counts for values in (self.times, self.levels))
        return Histories(self.unit[opens], times, levels, self.error, counts)


def histories_of(readings: Readings, error: float) -> Histories:
    return Histories(readings.unit, readings.times, readings.fractions, error, np.ones(len(readings.times)))


def own_error(histories: Histories, wear: Degradation) -> float:
    """The error of reading that the records themselves show, for a model that names none."""
    unit, times, levels = histories.unit, histories.times, histories.levels
    inner = np.flatnonzero(unit[2:] == unit[:-2]) + 1
    if not len(inner):
        return 0.0
    share = (times[inner] - times[inner - 1]) / (times[inner + 1] - times[inner - 1])
    if not wear.wander:
        on_path = wear.level_at(wear.used_at(levels[inner - 1]) * (1 - share) + wear.used_at(levels[inner + 1]) * share)
        return float(np.sqrt(np.mean((levels[inner] - on_path) ** 2 / (1 + share**2 + (1 - share) ** 2))))
    before, after = levels[inner] - levels[inner - 1], levels[inner + 1] - levels[inner]
    if min(before.min(), after.min()) >= 0:
        return 0.0
    # Wear never goes back, and an error adds to one step what it takes from the next.
    pace = (histories.level / np.maximum(histories.age, 1e-100))[unit[inner]] * (times[inner + 1] - times[inner - 1])
    shared = -np.mean((before - pace * share) * (after - pace * (1 - share)))
    return float(np.sqrt(max(shared, np.mean(np.minimum(after, 0.0) ** 2))))


def oddities(histories: Histories, wear: Degradation) -> Floats:
    """For each unit: 1 if it wears far quicker than the model allows, -1 if far slower, and else 0."""
    start, slack = head_starts(histories, wear), 3 * histories.error + 1e-3
    least, most = (np.maximum(wear.used_at(histories.level + side * slack) - start, 0.0) for side in (-1, 1))
    quick, slow = wear.chance_used_by(histories.age, least) < _ODD, wear.chance_used_by(histories.age, most) > 1 - _ODD
    return np.where(histories.age > 0, quick * 1.0 - slow, 0.0)


def head_starts(histories: Histories, wear: Degradation) -> Floats:
    """The share already used when new, as far as the readings at age 0 differ by more than their error."""
    seen = histories.times[histories.first] == 0
    levels = np.where(seen, histories.levels[histories.first], 0.0)
    variance = float(np.mean(levels[seen] ** 2)) if seen.any() else 0.0
    noise = histories.error**2
    if variance <= noise * (1 + 3 * np.sqrt(2 / max(seen.sum(), 1))):
        return np.zeros(len(levels))
    levels *= 1 - noise / variance
    return np.sign(levels) * np.minimum(wear.used_at(np.abs(levels)), 0.9)


def log_likelihood(histories: Histories, wear: Degradation, start: Floats, used: Floats) -> Floats:
    """Unit × candidate: of the readings, given the share `used` at the last one.

    Between its two ends a path wanders nearly as a Brownian bridge does, whatever its scale; a Kalman filter does
    the rest.
    """
    order = np.argsort(-histories.sizes, kind="stable")
    first, age, start = histories.first[order], np.maximum(histories.age[order], 1e-100), start[order, None]
    rise = used[order] - start
    wander = wear.wander**2 * np.maximum(rise, 0.0)
    offset, variance, total = np.zeros((3, *rise.shape))
    before = np.zeros((len(order), 1))
    still_read = np.searchsorted(-histories.sizes[order], -np.arange(histories.sizes.max()))
    for step, count in enumerate(still_read):
        rows = first[:count] + step
        share = (histories.times[rows] / age[:count])[:, None]
        kept = (1 - share) / (1 - before[:count])
        offset = offset[:count] * kept
        variance = (variance[:count] * kept + wander[:count] * (share - before[:count])) * kept
        expected = start[:count] + rise[:count] * share + offset
        level, slope = wear.tangent(expected)
        surprise = histories.levels[rows, None] - level
        noise = histories.error**2 / histories.counts[rows, None]
        scatter = slope**2 * variance + noise
        total[:count] -= (surprise**2 / scatter + np.log(scatter)) / 2
        offset += variance * slope * surprise / scatter
        variance *= noise / scatter
        before = share
    return np.asarray(total[np.argsort(order)])


def plausible_range(histories: Histories, wear: Degradation, start: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each unit can have used, given that it still runs."""
    reach = REACH * histories.error
    level = np.clip(histories.level, 0.0, 1.0)
    low, high = wear.used_at(level - reach), wear.used_at(level + reach)
    for _ in range(2):
        heights = log_likelihood(histories, wear, start, low[:, None] + (high - low)[:, None] * _NODES)
        likely = heights > heights.max(axis=1, keepdims=True) - REACH**2 / 2
        step = (high - low) * _NODES[1]
        low = low + step * np.maximum(likely.argmax(axis=1) - 1, 0)
        high = high - step * np.maximum(likely[:, ::-1].argmax(axis=1) - 1, 0)
    return low, high
