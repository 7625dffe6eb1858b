"""A batch of components, each with its own way from new to failed, in shares of its life that are used."""

import math
from abc import ABC, abstractmethod
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from xlcbm.model.arrays import Floats, Indices, Random, special
from xlcbm.model.machine import Machine

if TYPE_CHECKING:
    from xlcbm.model.degradation.process import RandomProcess

QUANTILES = 2**16
_FEWEST_STEPS, _MOST_STEPS = 128, 2048
"""For each wear time."""


class Paths(ABC):
    """`unit` holds the components' numbers, in any shape that broadcasts with the other argument."""

    life: Floats

    @abstractmethod
    def used_at(self, unit: Indices, age: Floats) -> Floats: ...

    @abstractmethod
    def age_at(self, unit: Indices, used: Floats) -> Floats: ...


class SmoothPaths(Paths):
    def __init__(self, life: Floats) -> None:
        self.life = np.maximum(life, 1e-200)

    def used_at(self, unit: Indices, age: Floats) -> Floats:
        return age / self.life[unit]

    def age_at(self, unit: Indices, used: Floats) -> Floats:
        return used * self.life[unit]


class JumpPaths(Paths):
    """Stretches of one long path. They overlap, but each passes its later marks on a stretch of its own.

    The rise of each half step is drawn from its true law. What one half rises more than the other becomes a
    jump within that half, and the rest a steady climb, which keeps the variance right within a step too.
    """

    def __init__(self, process: "RandomProcess", random: Random, count: int, machine: Machine) -> None:
        per_wear_time, apart = steps_for(process, machine)
        steps = count * apart + math.ceil(per_wear_time * process.longest_life())
        one, other = drawn(_rises(process, 0.5 / per_wear_time), random, 2 * steps).reshape(2, steps)
        place = (random.random(steps) + (other > one)) / 2
        climb, jump = 2 * np.minimum(one, other), np.abs(one - other)
        self._times, self._levels = np.repeat(np.arange(steps) + place, 2), np.empty(2 * steps)
        self._levels[1::2] = np.cumsum(one + other) - climb * (1 - place)
        self._levels[::2] = self._levels[1::2] - jump

        self._start = 1.0 + apart * np.arange(count)
        self._new = np.interp(self._start, self._times, self._levels)
        self._step = np.full(count, process.wear_time / per_wear_time)
        if process.unit_spread:
            self._step *= np.exp(process.unit_spread * special().ndtri(stratified(random, count)))
        self.life = self.age_at(np.arange(count), np.ones(1))

    def used_at(self, unit: Indices, age: Floats) -> Floats:
        # The speck counts a jump at this very age as past.
        time = self._start[unit] + 1e-9 + age / self._step[unit]
        return np.asarray(np.maximum(np.interp(time, self._times, self._levels) - self._new[unit], 0.0))

    def age_at(self, unit: Indices, used: Floats) -> Floats:
        time = np.interp(self._new[unit] + used, self._levels, self._times)
        return np.asarray(np.maximum(time - self._start[unit], 1e-9) * self._step[unit])


def steps_for(process: "RandomProcess", machine: Machine) -> tuple[int, int]:
    """The steps in a wear time, and between the starts of two components.

    A step must be short beside the machine's times, unless it seldom holds two jumps that matter.
    """
    shortest = min(machine.pm_interval / 4, machine.preparation_time)
    wanted = 1 / max(shortest / process.wear_time / 3, process.wear_spread**2 / 16)
    steps = min(max(2 ** math.ceil(math.log2(wanted)), _FEWEST_STEPS), _MOST_STEPS)
    return steps, max(steps // 8, 64)


def stratified(random: Random, count: int) -> Floats:
    """One chance from each of `count` equal strata, in random order."""
    return np.clip((random.permutation(count) + random.random(count)) / count, 1e-15, 1 - 1e-15)


def midpoints() -> Floats:
    return (np.arange(QUANTILES) + 0.5) / QUANTILES


def drawn(quantiles: Floats, random: Random, count: int) -> Floats:
    """Looking up one of the quantiles at `midpoints` is ten times as fast as drawing from most laws."""
    return quantiles.take(random.integers(0, QUANTILES, count, dtype=np.uint16))


@lru_cache(maxsize=4)
def _rises(process: "RandomProcess", time: float) -> Floats:
    levels = np.geomspace(1e-10, 2.0, 2**13)
    below = np.maximum.accumulate(1 - process.reached(np.array(time), levels))
    return np.interp(midpoints(), below, levels, left=0.0)
