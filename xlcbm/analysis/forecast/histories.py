"""What a component's own readings say of the share of its life that it has used by the last of them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.fitting.trends import roughness
from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.policy.base import LEVEL_DIGITS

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
    offset: float = 0.0
    """The standard deviation of the constant that each unit adds to all its readings."""

    @property
    def blur(self) -> float:
        """How far a single reading lies from the true level."""
        return math.hypot(self.error, self.offset)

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
        return Histories(unit, self.times[kept], self.levels[kept], self.error, self.counts[kept], self.offset)

    def thinned(self) -> "Histories":
        """A long record's older readings in means of several, so that hourly readings take no longer than weekly."""
        place, size = np.arange(len(self.unit)) - self.first[self.unit], self.sizes[self.unit]
        opens = (place == 0) | (place >= size - _RECENT) | ((place - 1) % -(-size // _OLDER) == 0)
        row = np.cumsum(opens) - 1
        counts = np.bincount(row, self.counts).astype(float)
        times, levels = (np.bincount(row, self.counts * values) / counts for values in (self.times, self.levels))
        return Histories(self.unit[opens], times, levels, self.error, counts, self.offset)


def histories_of(readings: Readings, error: float, offset: float = 0.0) -> Histories:
    return Histories(readings.unit, readings.times, readings.fractions, error, np.ones(len(readings.times)), offset)


def own_error(histories: Histories, wear: Degradation) -> float:
    """The error of reading that the records themselves show, for a model that names none."""
    unit, times, levels = histories.unit, histories.times, histories.levels
    inner = np.flatnonzero(unit[2:] == unit[:-2]) + 1
    if wear.flat_levels:
        # A level on a flat does not say where the path is, unless its neighbours rest there too.
        rests = np.isin(np.round(levels, LEVEL_DIGITS), wear.flat_levels)
        inner = inner[(levels[inner - 1] == levels[inner + 1]) | ~(rests[inner - 1] | rests[inner + 1])]
    if not len(inner):
        return 0.0
    share = (times[inner] - times[inner - 1]) / (times[inner + 1] - times[inner - 1])
    if not wear.wander and (histories.offset or wear.flat_levels):
        # The readings do not place a unit on the curve, so the path is taken as straight between neighbours.
        return roughness(unit, times, levels, inner)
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
    start, slack = head_starts(histories, wear), 3 * histories.blur + 1e-3
    least, most = (np.maximum(wear.used_at(histories.level + side * slack) - start, 0.0) for side in (-1, 1))
    quick, slow = wear.chance_used_by(histories.age, least) < _ODD, wear.chance_used_by(histories.age, most) > 1 - _ODD
    return np.where(histories.age > 0, quick * 1.0 - slow, 0.0)


def head_starts(histories: Histories, wear: Degradation) -> Floats:
    """The share already used when new, as far as the readings at age 0 differ by more than their error."""
    seen = histories.times[histories.first] == 0
    levels = np.where(seen, histories.levels[histories.first], 0.0)
    variance = float(np.mean(levels[seen] ** 2)) if seen.any() else 0.0
    noise = histories.blur**2
    # Where the curve starts flat, the least reading above new would pass for most of a life.
    if 0.0 in wear.flat_levels or variance <= noise * (1 + 3 * np.sqrt(2 / max(seen.sum(), 1))):
        return np.zeros(len(levels))
    levels *= 1 - noise / variance
    return np.sign(levels) * np.minimum(wear.used_at(np.abs(levels)), 0.9)


def log_likelihood(histories: Histories, wear: Degradation, start: Floats, used: Floats) -> Floats:
    """Unit × candidate: of the readings, given the share `used` at the last one.

    Between its two ends a path wanders nearly as a Brownian bridge does, whatever its scale; a Kalman filter does
    the rest. Run on a row of ones as well, it gives the unit's offset as a regression would.
    """
    order = np.argsort(-histories.sizes, kind="stable")
    first, age, start = histories.first[order], np.maximum(histories.age[order], 1e-100), start[order, None]
    rise = used[order] - start
    wander = wear.wander**2 * np.maximum(rise, 0.0)
    ahead, variance, total, echo, pull, weight = np.zeros((6, *rise.shape))
    before = np.zeros((len(order), 1))
    still_read = np.searchsorted(-histories.sizes[order], -np.arange(histories.sizes.max()))
    for step, count in enumerate(still_read):
        rows = first[:count] + step
        share = (histories.times[rows] / age[:count])[:, None]
        kept = (1 - share) / (1 - before[:count])
        ahead = ahead[:count] * kept
        variance = (variance[:count] * kept + wander[:count] * (share - before[:count])) * kept
        expected = start[:count] + rise[:count] * share + ahead
        level, slope = wear.tangent(expected)
        surprise = histories.levels[rows, None] - level
        noise = histories.error**2 / histories.counts[rows, None]
        scatter = slope**2 * variance + noise
        total[:count] -= (surprise**2 / scatter + np.log(scatter)) / 2
        ahead += variance * slope * surprise / scatter
        if histories.offset:
            echo = echo[:count] * kept
            unexplained = 1 - slope * echo
            pull[:count] += unexplained * surprise / scatter
            weight[:count] += unexplained**2 / scatter
            echo += variance * slope * unexplained / scatter
        variance *= noise / scatter
        before = share
    if histories.offset:
        weight += histories.offset**-2
        total += (pull**2 / weight - np.log(weight)) / 2
    return np.asarray(total[np.argsort(order)])


def plausible_range(histories: Histories, wear: Degradation, start: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each unit can have used, given that it still runs."""
    reach = REACH * histories.blur
    level = np.clip(histories.level, 0.0, 1.0)
    low, high = wear.used_at(level - reach), wear.used_at(level + reach)
    for _ in range(3 if histories.offset else 2):
        heights = log_likelihood(histories, wear, start, low[:, None] + (high - low)[:, None] * _NODES)
        likely = heights > heights.max(axis=1, keepdims=True) - REACH**2 / 2
        step = (high - low) * _NODES[1]
        low = low + step * np.maximum(likely.argmax(axis=1) - 1, 0)
        high = high - step * np.maximum(likely[:, ::-1].argmax(axis=1) - 1, 0)
    return low, high
